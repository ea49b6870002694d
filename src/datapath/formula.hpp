#pragma once

#include <stdexcept>
#include <string>
#include <vector>

#include "datapath/operation.hpp"
#include "voltadd/error/chains.hpp"

namespace voltadd {

inline constexpr int max_formula_depth = 100;
inline constexpr std::string_view minus_sign = "\u2212";

/// A signal's formula, as it is written.
struct Formula {
  /// A delay's second operand is its enable. A slice's operands are its word, its highest bit, and perhaps
  /// its lowest.
  enum class Kind { number, name, sum, negation, product, left_shift, right_shift, delay, slice, logic };

  Kind kind = Kind::number;
  int offset = 0;  ///< Of the character that a message should point to.
  BigInt number = 0;
  std::string name = {};
  std::vector<Formula> operands = {};
  WordOperation operation = WordOperation::sum;  ///< For logic.
  WordType type = {};                            ///< For a saturation.

  /// Wherever the two are written.
  [[nodiscard]] bool is_like(const Formula& other) const;
};

class FormulaError : public std::invalid_argument {
 public:
  FormulaError(int at, const std::string& message) : std::invalid_argument(message), offset(at) {}

  int offset;
};

/// Operators bind as in C and Verilog. Throws FormulaError.
Formula parse_formula(std::string_view text);
/// Such as s16 or u8. Throws a FormulaError at `offset`.
WordType parse_type(std::string_view text, int offset = 0);

/// One signed power of two.
struct SignedDigit {
  int shift = 0;
  bool negative = false;
};

/// The fewest signed powers of two that add up to `value`, the highest first.
std::vector<SignedDigit> signed_digits(BigInt value);

}  // namespace voltadd
