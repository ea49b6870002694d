#include "error/integers.hpp"

#include <charconv>

namespace voltadd {

BigInt power_of_two(int exponent) {
  BigInt value;
  bit_set(value, static_cast<unsigned>(exponent));
  return value;
}

BigInt to_integer(const Word& word, int bits, bool is_signed) {
  const Word low_limb(~std::uint64_t{0});
  const Word kept = word & (~Word() >> (word.size() - bits));
  BigInt value;
  for (int k = (bits - 1) / 64 * 64; k >= 0; k -= 64)
    value = (value << 64) | ((kept >> k) & low_limb).to_ullong();
  return is_signed && word[bits - 1] ? value - power_of_two(bits) : value;
}

Word to_word(const BigInt& value) {
  const BigInt bits = value < 0 ? value + power_of_two(max_width + 1) : value;
  Word word;
  for (unsigned k = 0; k <= max_width; ++k) word[k] = bit_test(bits, k);
  return word;
}

BigInt result_value(const Word& outputs, int width, bool is_signed) {
  return to_integer(outputs, is_signed ? width : width + 1, is_signed);
}

std::optional<BigInt> parse_integer(std::string_view text, bool hex) {
  const bool negative = text.starts_with('-');
  if (negative || text.starts_with('+')) text.remove_prefix(1);
  if (text.starts_with("0x") || text.starts_with("0X")) {
    hex = true;
    text.remove_prefix(2);
  }
  if (text.empty() || text.size() > 400) return std::nullopt;
  const int base = hex ? 16 : 10;
  BigInt value;
  for (const char& c : text) {
    int digit = 0;
    if (std::from_chars(&c, &c + 1, digit, base).ec != std::errc{}) return std::nullopt;
    value *= base;
    value += digit;
  }
  return negative ? -value : value;
}

bool fits(const BigInt& value, int width, bool is_signed) {
  const BigInt least = is_signed ? -power_of_two(width - 1) : BigInt(0);
  return value >= least && value < least + power_of_two(width);
}

Word true_sum(const Operands& operands, int width) {
  return to_word(to_integer(operands.a, width, false) + to_integer(operands.b, width, false));
}

}  // namespace voltadd
