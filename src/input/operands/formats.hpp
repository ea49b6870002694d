#pragma once

#include "error/integers.hpp"
#include "input/operands/trace_file.hpp"

namespace voltadd {

/// One reader for each format, as read_trace() describes them.

Trace read_operand_table(std::string_view text, const TraceRequest& request, Warnings& warnings);
/// With `is_one_list`, line breaks say nothing of the pairs.
Trace read_memory_file(std::string_view text, const TraceRequest& request, Warnings& warnings,
                       bool is_one_list = false);
Trace read_coe(std::string_view text, const TraceRequest& request, Warnings& warnings);
Trace read_mif(std::string_view text, const TraceRequest& request, Warnings& warnings);
Trace read_vcd(std::string_view text, const TraceRequest& request, Warnings& warnings);
Trace read_npy(std::string_view bytes, const TraceRequest& request);
Trace read_wav(std::string bytes, const TraceRequest& request, Warnings& warnings);

struct CoeFile {
  Radix radix = Radix::decimal;
  std::string width = {};  ///< Of a filter's coefficients, as it is written.
  std::string words = {};  ///< On the lines that they have in the file, for messages.
};
CoeFile parse_coe(std::string_view text);
/// An array's rows, of up to `most` values in all.
std::vector<std::vector<double>> npy_rows(std::string_view bytes, std::size_t most);

bool is_coe(std::string_view text);
bool is_mif(std::string_view text);

inline constexpr std::string_view one_column_advice =
    "give a file for each operand, as 'trace: {a: FILE, b: FILE}', or set 'accumulate: true' to add each "
    "sample to their running sum";

std::string packed_words_warning(const TraceRequest& request);

/// These turn a value into an operand, and throw std::invalid_argument with the end of a sentence about the
/// value.

Word operand_of_number(const BigInt& value, const TraceRequest& request);
Word operand_of_integer(std::int64_t value, const TraceRequest& request);
/// It must be whole, unless there are fraction bits.
Word operand_of_real(double value, const TraceRequest& request);
/// Digits of `digit_bits` bits each, most significant first. If signed, a pattern of `bits` bits is two's
/// complement.
Word operand_of_pattern(std::string_view digits, int digit_bits, int bits, const TraceRequest& request);

/// The place of a wanted column among `count`. They go by numbers, and the first few by `names` too. Throws
/// std::invalid_argument.
int numbered_column(const TraceRequest& request, int column, int count, std::string_view noun,
                    const std::vector<std::string>& names = {});
/// Whether `columns` gives a datapath's input this name.
bool is_chosen(const TraceRequest& request, const std::string& name);

}  // namespace voltadd
