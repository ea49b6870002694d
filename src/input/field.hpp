#pragma once

#include <filesystem>
#include <optional>
#include <span>

#include "input/quantity.hpp"
#include "input/text_file.hpp"
#include "input/yaml_tree.hpp"
#include "support/text.hpp"

namespace voltadd {

inline constexpr std::size_t max_yaml_bytes = 16 * mebibyte;
/// The newest version of the YAML and JSON formats, which is also the oldest.
inline constexpr int file_format = 1;

/// A value in a YAML file that knows its file, line and key, so that every complaint can name them.
/// Keys match in any letter case. Every reader throws InputError.
class Field {
 public:
  static Field from_file(const std::filesystem::path& path);
  static Field from_text(const std::string& text, const std::filesystem::path& path);

  /// The message after its file, line and key.
  [[nodiscard]] std::string located(const std::string& message) const;
  [[noreturn]] void fail(const std::string& message) const;
  /// Also names the column of that character of text().
  [[noreturn]] void fail_at(int offset, const std::string& message) const;
  /// Runs `action`, and reports what it rejects as a fault of this field.
  template <class Action>
  auto check(Action action) const {
    try {
      return action();
    } catch (const std::invalid_argument& error) {
      fail(error.what());
    }
  }

  [[nodiscard]] bool is_map() const { return node_->kind == YamlNode::Kind::map; }
  [[nodiscard]] bool is_list() const { return node_->kind == YamlNode::Kind::list; }
  [[nodiscard]] bool is_scalar() const { return node_->kind == YamlNode::Kind::scalar; }
  [[nodiscard]] bool is_empty() const { return !is_scalar() && node_->entries.empty(); }
  [[nodiscard]] const std::filesystem::path& file() const { return *file_; }
  /// The key that holds this value, as written.
  [[nodiscard]] const std::string& key() const { return key_; }

  /// Refuses any other key. Keys that start with "x-" are the user's own, a place for anchors.
  void allow_keys(const std::vector<std::string>& keys) const;
  /// Refuses a `format` that is newer than this program.
  void check_format() const;
  [[nodiscard]] std::optional<Field> find(std::string_view key) const;
  [[nodiscard]] Field at(std::string_view key) const;
  /// A map's values.
  [[nodiscard]] std::vector<Field> entries() const;
  /// A list's items, of which there must be some; anything else is a list of one.
  [[nodiscard]] std::vector<Field> items() const;

  [[nodiscard]] std::string text() const;
  [[nodiscard]] bool boolean() const;
  [[nodiscard]] int integer(int least, int most) const;
  /// 0 or more.
  [[nodiscard]] double quantity(Unit unit) const;
  [[nodiscard]] double positive(Unit unit) const;
  [[nodiscard]] double signed_number() const;
  /// A share from 0 to 100%.
  [[nodiscard]] double share() const;
  [[nodiscard]] std::vector<double> quantities(Unit unit) const;
  /// The index of the name that this is.
  [[nodiscard]] std::size_t choice(std::span<const std::string_view> names) const;
  /// A file's path, from the folder of the file that names it.
  [[nodiscard]] std::filesystem::path path() const;

  [[nodiscard]] double quantity_or(std::string_view key, Unit unit, double fallback) const;
  /// The fallback stands in for an empty value too.
  [[nodiscard]] std::string text_or(std::string_view key, const std::string& fallback = "") const;
  [[nodiscard]] bool flag(std::string_view key) const;

 private:
  Field(YamlNode::Ptr node, std::shared_ptr<const std::filesystem::path> file)
      : node_(std::move(node)), file_(std::move(file)), line_(node_->line) {}
  [[nodiscard]] Field child(const YamlNode::Entry& entry, const std::string& step) const;

  YamlNode::Ptr node_;
  std::shared_ptr<const std::filesystem::path> file_;
  int line_;
  std::string key_;
  std::string trail_;  ///< Such as circuits[0].width.
};

}  // namespace voltadd
