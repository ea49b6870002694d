#pragma once

#include <set>

#include "datapath/datapath.hpp"

namespace voltadd {

/// A formula, with the values that it can have.
struct Expression {
  /// How loosely it binds.
  enum class Level { name, product, sum, shift };

  std::string text;
  Range range;
  Level level = Level::name;
  int depth = 0;
  std::string label = {};  ///< What the user calls it, if anything.

  [[nodiscard]] bool is_constant() const { return range.low == range.high; }
  [[nodiscard]] bool is(WideInt value) const { return range == Range{value, value}; }
};

/// Builds formulas from whole numbers that never wrap, and gives signals to those that need one. Equal
/// formulas share a signal.
class FormulaWriter {
 public:
  /// `text` must have its ports, and outlive it.
  explicit FormulaWriter(DatapathText& text);

  /// Where in the source the next signals come from, such as "filter.v:12". Those that the user did not name
  /// are called after the line.
  std::string place;
  std::vector<std::string> places;    ///< By signal.
  std::set<std::string> reciprocals;  ///< The signals that multiply in order to divide.

  static Expression number(WideInt value);
  static Expression sum(const Expression& x, const Expression& y);
  Expression negated(const Expression& x);
  Expression product(const Expression& x, const Expression& y);
  Expression shifted_right(const Expression& x, int bits);
  Expression compared(const Expression& x, std::string_view relation, const Expression& y,
                      const std::string& label = "");
  Expression select(const Expression& condition, const Expression& if_true, const Expression& if_false,
                    const std::string& label = "");
  /// Both round towards 0, as Verilog does.
  Expression quotient(const Expression& x, const Expression& y);
  Expression remainder(const Expression& x, const Expression& y);

  /// The same modulo the type's size, and inside it if a constant can bring it there.
  static Expression brought_near(const Expression& x, WordType type);
  /// Its low bits, as a word of that type.
  Expression wrapped(const Expression& x, WordType type);
  Expression named(const Expression& x);

  /// A free name for a signal, after `label` if there is one.
  std::string new_name(const std::string& label);
  void define(const std::string& name, const std::string& formula, std::optional<WordType> type,
              const std::string& label);

 private:
  Expression signal(const std::string& formula, const Range& range, std::optional<WordType> type,
                    const std::string& label);
  Expression factor(const Expression& x);
  std::string plain(const Expression& x);
  std::pair<Expression, Expression> long_division(const Expression& x, const Expression& y);

  DatapathText& text_;
  std::set<std::string> taken_;  ///< In lower case.
  std::map<std::string, std::string> by_formula_;
};

}  // namespace voltadd
