#pragma once

#include <optional>
#include <string_view>

#include "voltadd/error/chains.hpp"

namespace voltadd {

BigInt power_of_two(int exponent);
/// The lowest `bits` bits of `word` as a number.
BigInt to_integer(const Word& word, int bits, bool is_signed);
/// `value` in two's complement.
Word to_word(const BigInt& value);
/// The number that an adder's outputs stand for: all width + 1 bits, or `width` bits if signed.
BigInt result_value(const Word& outputs, int width, bool is_signed);
/// A whole number in decimal, or in hex after 0x or when `hex` is set. Leading zeros never mean octal.
std::optional<BigInt> parse_integer(std::string_view text, bool hex = false);
/// Whether `value` is an operand of `width` bits.
bool fits(const BigInt& value, int width, bool is_signed);
Word true_sum(const Operands& operands, int width);

}  // namespace voltadd
