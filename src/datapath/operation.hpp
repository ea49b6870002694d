#pragma once

#include <array>
#include <string_view>

#include "datapath/range.hpp"

namespace voltadd {

/// What a node makes of its terms. All but a sum are exact logic on the words that they are given.
enum class WordOperation : std::uint8_t {
  sum,
  less,
  at_least,
  equal,
  unequal,
  select,  ///< The second term where the first is not 0, and else the third.
  minimum,
  maximum,
  magnitude,
  saturation,  ///< The nearest value of the node's type.
  gates,       ///< A user's logic, on the two words of a product.
};
/// As a formula has them.
inline constexpr std::array<std::string_view, 11> word_operation_symbols = {
    "+", "<", ">=", "==", "!=", "?:", "min", "max", "abs", "sat", "gates"};
constexpr std::string_view symbol_of(WordOperation operation) {
  return word_operation_symbols[static_cast<std::size_t>(operation)];
}

constexpr bool compares(WordOperation operation) {
  return operation >= WordOperation::less && operation <= WordOperation::unequal;
}
/// Whether the term at that place only decides, so that its value never reaches the result.
constexpr bool decides(WordOperation operation, int place) {
  return compares(operation) || (operation == WordOperation::select && place == 0);
}

template <class Value>
using LogicOperands = std::array<Value, 3>;

/// `limits` are those of a saturation.
template <class Value = WideInt>
Value result_of(WordOperation operation, const LogicOperands<Value>& operands, const Range& limits) {
  using enum WordOperation;
  const auto [x, y, z] = operands;
  switch (operation) {
    case less:
      return x < y ? 1 : 0;
    case at_least:
      return x >= y ? 1 : 0;
    case equal:
      return x == y ? 1 : 0;
    case unequal:
      return x != y ? 1 : 0;
    case select:
      return x != 0 ? y : z;
    case minimum:
      return std::min(x, y);
    case maximum:
      return std::max(x, y);
    case magnitude:
      return std::max(x, -x);
    default:
      return std::min(std::max(x, static_cast<Value>(limits.low)), static_cast<Value>(limits.high));
  }
}

/// Every result that operands in those ranges can give.
inline Range range_of(WordOperation operation, const LogicOperands<Range>& operands, const Range& limits) {
  const auto& [x, y, z] = operands;
  if (compares(operation)) return {0, 1};
  if (operation == WordOperation::select) return y.joined(z);
  if (operation == WordOperation::magnitude) return {std::max<WideInt>({0, x.low, -x.high}), x.magnitude()};
  // The others never fall as an operand rises.
  return {result_of(operation, {x.low, y.low}, limits), result_of(operation, {x.high, y.high}, limits)};
}

/// How far the result can move if the operands move that far, and every decision stays as it was.
inline Range error_of(WordOperation operation, const LogicOperands<Range>& errors) {
  const auto& [x, y, z] = errors;
  if (compares(operation)) return {};
  if (operation == WordOperation::select) return y.joined(z);
  if (operation == WordOperation::magnitude) return x.joined(-x);
  return operation == WordOperation::saturation ? x.with_zero() : x.joined(y);
}

}  // namespace voltadd
