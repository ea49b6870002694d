#pragma once

#include <map>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <vector>

namespace voltadd {

/// Some bits of a signal, which a dump changes under one code. A bus may be dumped in several.
struct VcdPiece {
  std::string_view code;
  std::size_t size;  ///< Of the values under that code.
  /// Where its lowest bit goes in the signal. Bits that fall outside are not wanted.
  std::ptrdiff_t low;
};

struct VcdSignal {
  std::string path;
  std::size_t depth;
  std::size_t size;
  std::vector<VcdPiece> pieces;
};

/// The `$var` definitions of a dump that some names could mean. Faults throw std::invalid_argument.
class VcdDefinitions {
 public:
  explicit VcdDefinitions(std::vector<std::string> wanted) : wanted_(std::move(wanted)) {}

  /// `words` are the type, the size, the code, the name and any indices.
  void define(const std::vector<std::string_view>& scopes, const std::vector<std::string_view>& words);
  /// Every signal whose path ends in `name`, outermost first; at least one. The name may select an array's
  /// word, as in `a[2]`, or a bus's bits, as in `bus[15:8]`.
  [[nodiscard]] std::vector<VcdSignal> meanings(const std::string& name) const;
  [[nodiscard]] bool has(const std::string& name) const;

 private:
  /// The indices of the first and the last bit that a value is written with.
  struct Range {
    std::ptrdiff_t left;
    std::ptrdiff_t right;
  };
  struct Variable {
    std::size_t depth = 0;
    bool is_vector = true;
    std::vector<std::pair<std::string_view, Range>> parts = {};  ///< With their codes.
  };

  static std::optional<Range> range_at_end(std::string_view name);
  static VcdSignal signal_of(const std::string& path, const Variable& variable,
                             std::optional<Range> selected);

  std::vector<std::string> wanted_;
  std::map<std::string, Variable> variables_;  ///< By path.
  std::set<std::string> names_;                ///< For suggestions.
};

}  // namespace voltadd
