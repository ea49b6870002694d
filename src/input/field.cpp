#include "input/field.hpp"

#include <algorithm>
#include <cmath>

#include "voltadd/experiment/load.hpp"

namespace voltadd {

Field Field::from_file(const std::filesystem::path& path) {
  return from_text(read_text(path, max_yaml_bytes), path);
}

Field Field::from_text(const std::string& text, const std::filesystem::path& path) {
  return {reading(path, [&] { return parse_yaml(text, one_line(path.string())); }),
          std::make_shared<const std::filesystem::path>(path)};
}

std::string Field::located(const std::string& message) const {
  return fmt::format("{}:{}: {}{}{}", one_line(file_->string()), line_, trail_, trail_.empty() ? "" : ": ",
                     message);
}

void Field::fail(const std::string& message) const { throw InputError(located(message)); }

void Field::fail_at(int offset, const std::string& message) const {
  const auto blanks = static_cast<int>(trimmed(node_->text).data() - node_->text.data());
  throw InputError(fmt::format("{}:{}:{}: {}: {}", one_line(file_->string()), node_->line,
                               node_->column + (trimmed(node_->text).empty() ? 0 : blanks) + offset, trail_,
                               message));
}

Field Field::child(const YamlNode::Entry& entry, const std::string& step) const {
  Field field(entry.value, file_);
  field.line_ = entry.line;
  field.key_ = entry.key;
  field.trail_ = trail_ + step;
  return field;
}

std::vector<Field> Field::entries() const {
  // A map whose every line is commented out reads as null.
  if (!is_map() && node_->kind != YamlNode::Kind::null) fail("expected a map of 'key: value' pairs");
  std::vector<Field> fields;
  for (const YamlNode::Entry& entry : node_->entries) {
    fields.push_back(child(entry, (trail_.empty() ? "" : ".") + one_line(entry.key.substr(0, 80))));
  }
  return fields;
}

std::vector<Field> Field::items() const {
  if (!is_list()) return {*this};
  if (node_->entries.empty()) fail("the list is empty");
  std::vector<Field> fields;
  for (const YamlNode::Entry& entry : node_->entries)
    fields.push_back(child(entry, fmt::format("[{}]", fields.size())));
  return fields;
}

void Field::allow_keys(const std::vector<std::string>& keys) const {
  for (const Field& entry : entries()) {
    const std::string key = folded_name(entry.key());
    if (key.starts_with("x_") || std::ranges::find(keys, key) != keys.end()) continue;
    entry.fail(key.find(':') != std::string::npos ? "unknown key; put a space after the colon"
                                                  : "unknown key; " + suggestion(key, keys));
  }
}

void Field::check_format() const {
  if (const auto format = find("format"); format && format->integer(1, 1000000) > file_format) {
    format->fail(fmt::format("this file needs a newer voltadd; this one reads format {}", file_format));
  }
}

std::optional<Field> Field::find(std::string_view key) const {
  for (Field& entry : entries()) {
    if (folded_name(entry.key()) == key) return std::move(entry);
  }
  return std::nullopt;
}

Field Field::at(std::string_view key) const {
  std::optional<Field> field = find(key);
  if (!field) fail(fmt::format("missing key '{}'", key));
  return std::move(*field);
}

std::string Field::text() const {
  if (!is_scalar()) fail(is_list() || is_map() ? "expected a single value" : "the value is missing");
  return std::string(trimmed(node_->text));
}

bool Field::boolean() const {
  const std::string word = lower_case(text());
  if (word == "true" || word == "yes" || word == "on") return true;
  if (word != "false" && word != "no" && word != "off")
    fail(fmt::format("{} is not true or false", in_quotes(text())));
  return false;
}

int Field::integer(int least, int most) const {
  const std::optional<double> value = parse_number(text());
  if (!value || *value != std::floor(*value) || *value < least || *value > most) {
    fail(fmt::format("got {}; expected a whole number from {} to {}", in_quotes(text()), least, most));
  }
  return static_cast<int>(*value);
}

double Field::signed_number() const {
  return check([&] { return parse_quantity(text(), Unit::none); });
}

double Field::quantity(Unit unit) const {
  const double value = check([&] { return parse_quantity(text(), unit); });
  if (value < 0) fail(fmt::format("got {}; expected 0 or more", in_quotes(text())));
  // No physical value comes near, and sums of larger ones could overflow.
  if (unit != Unit::none && value > 1e15) fail(fmt::format("{} is out of range", in_quotes(text())));
  return value;
}

double Field::positive(Unit unit) const {
  const double value = quantity(unit);
  if (value == 0) fail("got 0; expected more than 0");
  return value;
}

double Field::share() const {
  const double value = quantity(Unit::share);
  if (value > 1)
    fail(fmt::format("got {}; expected a share from 0 to 1, or from 0% to 100%", in_quotes(text())));
  return value;
}

std::vector<double> Field::quantities(Unit unit) const {
  std::vector<double> values;
  for (const Field& item : items()) values.push_back(item.quantity(unit));
  return values;
}

std::size_t Field::choice(std::span<const std::string_view> names) const {
  const auto found = std::ranges::find(names, folded_name(text()));
  if (found == names.end())
    fail(fmt::format("unknown value {}; {}", in_quotes(text()),
                     suggestion(text(), {names.begin(), names.end()})));
  return static_cast<std::size_t>(found - names.begin());
}

std::filesystem::path Field::path() const {
  std::error_code error;
  std::filesystem::path path = file_->parent_path() / text();
  if (!std::filesystem::exists(path, error)) {
    // As typed on Windows.
    std::filesystem::path other = file_->parent_path() / replace_all(text(), "\\", "/");
    if (std::filesystem::exists(other, error)) return other;
  }
  return path;
}

double Field::quantity_or(std::string_view key, Unit unit, double fallback) const {
  const std::optional<Field> field = find(key);
  return field ? field->quantity(unit) : fallback;
}

std::string Field::text_or(std::string_view key, const std::string& fallback) const {
  const std::optional<Field> field = find(key);
  return !field || field->node_->kind == YamlNode::Kind::null || field->text().empty() ? fallback
                                                                                       : field->text();
}

bool Field::flag(std::string_view key) const {
  const std::optional<Field> field = find(key);
  return field && field->boolean();
}

}  // namespace voltadd
