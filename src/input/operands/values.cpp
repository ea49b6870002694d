#include <algorithm>
#include <charconv>
#include <cmath>

#include "input/operands/formats.hpp"
#include "support/text.hpp"

namespace voltadd {

Word operand_of_number(const BigInt& value, const TraceRequest& request) {
  if (!fits(value, request.width, request.is_signed)) {
    reject("does not fit {} {} bits{}{}", request.width, request.is_signed ? "signed" : "unsigned",
           request.format.fraction_bits
               ? fmt::format(", of which {} are a fraction", *request.format.fraction_bits)
               : "",
           value < 0 && !request.is_signed && request.inputs == 0
               ? "; for two's complement, set inputs.signed: true"
               : "");
  }
  return to_word(value);
}

Word operand_of_integer(std::int64_t value, const TraceRequest& request) {
  const int bits = std::min(request.width - (request.is_signed ? 1 : 0), 62);
  if (value >> bits != 0 && (value >> bits != -1 || !request.is_signed))
    return operand_of_number(value, request);
  const auto low = static_cast<std::uint64_t>(value);
  return value < 0 ? ~Word(~low) : Word(low);
}

Word operand_of_real(double value, const TraceRequest& request) {
  const std::optional<int>& fraction_bits = request.format.fraction_bits;
  const double whole = std::round(std::ldexp(value, fraction_bits.value_or(0)));
  if (!std::isfinite(whole)) reject("is not a finite number");
  if (!fraction_bits && whole != value)
    reject("is not a whole number; for fixed point, set inputs.fraction_bits");
  constexpr double small = 0x1p62;
  if (std::abs(whole) >= small) return operand_of_number(BigInt(whole), request);
  // A fraction just under the top of the range rounds to it, and is taken as the largest value. So is 1,
  // which any signal has that is scaled to its peak.
  const bool saturates = fraction_bits &&
                         whole == std::ldexp(1, request.width - (request.is_signed ? 1 : 0)) &&
                         (std::ldexp(value, *fraction_bits) < whole || value == 1);
  if (saturates && value == 1 && request.has_full_scale != nullptr) *request.has_full_scale = true;
  return operand_of_integer(static_cast<std::int64_t>(whole) - (saturates ? 1 : 0), request);
}

Word operand_of_pattern(std::string_view digits, int digit_bits, int bits, const TraceRequest& request) {
  const auto bit_at = [&](std::size_t k) {
    const std::size_t place = k / digit_bits;
    unsigned digit = 0;
    if (place < digits.size()) {
      const char* at = &digits[digits.size() - 1 - place];
      if (std::from_chars(at, at + 1, digit, 1 << digit_bits).ec != std::errc{})
        reject("is not a {} number", digit_bits == 1 ? "binary" : "hexadecimal");
    }
    return (digit >> (k % digit_bits) & 1U) != 0;
  };
  if (digits.empty()) reject("has no digits");
  const auto width = static_cast<std::size_t>(request.width);
  const auto own_bits = static_cast<std::size_t>(bits);
  const bool negative = request.is_signed && bit_at(own_bits - 1);
  const std::size_t value_bits = std::min(own_bits, request.is_signed ? width - 1 : width);
  Word word;
  for (std::size_t k = 0; k < std::max(width, digits.size() * digit_bits); ++k) {
    const bool bit = k < own_bits ? bit_at(k) : negative;
    if (k < width) word[k] = bit;
    if (k >= own_bits ? bit_at(k) : k >= value_bits && bit != negative)
      reject("does not fit {} bits", request.width);
  }
  return word;
}

bool is_chosen(const TraceRequest& request, const std::string& name) {
  return std::ranges::any_of(request.format.input_columns,
                             [&](const auto& entry) { return entry.second == name; });
}

int numbered_column(const TraceRequest& request, int column, int count, std::string_view noun,
                    const std::vector<std::string>& names) {
  const bool is_adder = request.inputs == 0;
  const auto stated_place = [&](const std::string& name) -> std::optional<int> {
    const auto named = std::ranges::find(names, lower_case(name));
    const double number =
        named != names.end() ? static_cast<double>(named - names.begin()) : parse_number(name).value_or(-1);
    if (number >= 0 && number < count && number == std::floor(number)) return static_cast<int>(number);
    // An input's own name chooses nothing, and in a file of one column no name can mislead.
    if (is_adder ? name == "a" || name == "b"
                 : !parse_number(name) && (count == 1 || !is_chosen(request, name)))
      return std::nullopt;
    reject("inputs.columns names {}; expected a {} from 0 to {}{}", in_quotes(name), noun, count - 1,
           names.empty() ? "" : fmt::format(", or {}", fmt::join(names, " or ")));
  };
  const std::string& name = request.name(column);
  if (const std::optional<int> place = stated_place(name)) return *place;
  if (!is_adder && count != request.inputs)
    reject("there {} {} for {}; choose by number from 0, as in 'columns: {{{}: 0}}'",
           count == 1 ? "is" : "are", counted(count, noun), counted(request.inputs, "input"), one_line(name));
  if (is_adder && count < request.columns()) reject("there is one {}; {}", noun, one_column_advice);
  if (is_adder && count > request.columns())
    reject("there are {}; choose by number from 0, as in 'columns: {{a: 0, b: 1}}'", counted(count, noun));
  const int place = !is_adder ? request.place : request.columns() == 2 && name == "b" ? 1 : 0;
  for (const std::string& other :
       is_adder&& request.columns() == 2 ? std::vector{request.name(1 - column)} : request.other_inputs) {
    if (stated_place(other) == place)
      reject("{} would read {} {}, which another input has chosen; give each input its {} in inputs.columns",
             in_quotes(name), noun, place, noun);
  }
  return place;
}

}  // namespace voltadd
