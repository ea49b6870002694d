// The files of $writememh and $writememb: bit patterns between blanks, with comments and @addresses. Nothing
// in them says which of the two wrote them, or how words make up pairs.

#include <charconv>
#include <functional>

#include "input/operands/formats.hpp"
#include "input/operands/table_value.hpp"
#include "input/operands/word_reader.hpp"
#include "support/text.hpp"
#include "voltadd/experiment/load.hpp"

namespace voltadd {
namespace {

struct MemoryWord {
  std::string digits;
  std::size_t line;
  std::uint64_t address;
};
using VisitWord = std::function<void(const MemoryWord&)>;

void for_each_memory_word(std::string_view text, const VisitWord& visit) {
  std::uint64_t address = 0;
  WordReader reader(text);
  for (std::string_view word; !(word = reader.next()).empty();) {
    const std::size_t line = reader.line();
    const std::size_t comment = std::min(word.find("//"), word.find("/*"));
    if (comment != std::string_view::npos)
      reader.skip_to(word[comment + 1] == '/' ? "\n" : "*/", comment + 2);
    word = word.substr(0, comment);
    if (word.starts_with("0x") && word.size() > 2 && std::isxdigit(static_cast<unsigned char>(word[2])) != 0)
      word.remove_prefix(2);
    const std::string digits = replace_all(std::string(word), "_", "");
    if (digits.empty()) continue;
    if (digits[0] != '@') {
      visit({digits, line, address++});
      continue;
    }
    const auto [end, error] = std::from_chars(&digits[1], digits.data() + digits.size(), address, 16);
    if (error != std::errc{} || end != digits.data() + digits.size())
      reject("line {}: {} is no hexadecimal address", line, in_quotes(digits));
  }
}

struct MemoryShape {
  std::size_t words = 0;
  std::size_t lines = 0;
  std::size_t shortest = SIZE_MAX;
  std::size_t longest = 0;
  bool only_bits = true;
  bool in_order = true;  ///< Whether the addresses count up from 0.
};

MemoryShape shape_of(std::string_view text) {
  MemoryShape shape;
  std::size_t last_line = 0;
  for_each_memory_word(text, [&](const MemoryWord& word) {
    shape.in_order = shape.in_order && word.address == shape.words;
    ++shape.words;
    shape.lines += word.line != last_line ? 1 : 0;
    last_line = word.line;
    shape.shortest = std::min(shape.shortest, word.digits.size());
    shape.longest = std::max(shape.longest, word.digits.size());
    shape.only_bits = shape.only_bits && word.digits.find_first_not_of("01xzXZ") == std::string::npos;
  });
  return shape;
}

/// As $readmemh leaves the memory: of two words for one address, the later one stays.
void for_each_by_address(std::string_view text, const TraceRequest& request, Warnings& warnings,
                         const VisitWord& visit) {
  std::map<std::uint64_t, MemoryWord> memory;
  for_each_memory_word(text, [&](const MemoryWord& word) { memory.insert_or_assign(word.address, word); });
  const bool has_partner = request.columns() == 1 && !request.format.accumulate;
  const std::uint64_t first = memory.begin()->first;
  const auto before_gap =
      std::ranges::adjacent_find(memory, [](const auto& x, const auto& y) { return x.first + 1 != y.first; });
  if (before_gap != memory.end()) {
    if (has_partner)
      reject(
          "there is no word at address @{:x}, so the rows cannot be matched with another file's; expected "
          "consecutive addresses",
          before_gap->first + 1);
    warnings.push_back(fmt::format("{}: there is no word at address @{:x}; gaps are passed over",
                                   request.file, before_gap->first + 1));
  }
  if (first != 0 && has_partner)
    warnings.push_back(fmt::format("{}: the word at its lowest address, @{:x}, was taken as the first row",
                                   request.file, first));
  for (const auto& entry : memory) visit(entry.second);
}

/// How many bits the memory's words had, which says where a signed word has its sign.
int word_bits_of(const MemoryShape& shape, int digit_bits, const TraceRequest& request, Warnings& warnings) {
  const int written = static_cast<int>(std::min<std::size_t>(shape.longest * digit_bits, 4096));
  if (request.is_signed && written > request.width + 3) return written;
  // Simulators pad every word to the memory's width. Other words get zeros in front, as from $readmemh.
  if (!request.is_signed || written >= request.width || shape.shortest != shape.longest) return request.width;
  warnings.push_back(
      fmt::format("{0}: every word has {1} bits, so each was read as a signed {1}-bit number; to have them "
                  "taken as they are, pad them to {2} bits",
                  request.file, written, request.width));
  return written;
}

}  // namespace

Trace read_memory_file(std::string_view text, const TraceRequest& request, Warnings& warnings,
                       bool is_one_list) {
  if (request.inputs > 1)
    reject("a memory file holds one input; give a file for each, as 'trace: {{{}: FILE, ...}}'",
           one_line(request.name(0)));
  const MemoryShape shape = shape_of(text);
  const auto width = static_cast<std::size_t>(request.width);
  const bool unstated = request.format.radix == Radix::unstated;
  const bool decimal = request.format.radix == Radix::decimal;
  const bool binary =
      unstated ? shape.only_bits && shape.longest > (width + 3) / 4 : request.format.radix == Radix::bin;
  if (unstated && shape.only_bits)
    warnings.push_back(
        fmt::format("{}: every digit is 0 or 1, and was read as {}; inputs.radix says which is right",
                    request.file, binary ? "binary" : "hexadecimal"));
  const int digit_bits = binary ? 1 : 4;
  const bool has_room = !decimal && shape.longest * digit_bits == 2 * width && width % digit_bits == 0;
  const bool packed = request.columns() == 2 && (is_one_list ? has_room : shape.words != 2 * shape.lines);
  if (is_one_list && request.columns() == 2 && !packed)
    warnings.push_back(fmt::format("{}: its words were read as a and b in turn; otherwise {}", request.file,
                                   one_column_advice));
  if (packed && !has_room)
    reject("this memory file has neither two words a line nor words of {} bits; {}", 2 * width,
           one_column_advice);
  if (packed) warnings.push_back(packed_words_warning(request));

  Trace trace(request.width);
  std::optional<Word> first;
  const int word_bits =
      packed || decimal ? request.width : word_bits_of(shape, digit_bits, request, warnings);
  const auto take = [&](std::string_view digits) {
    const Word word = decimal ? table_operand(digits, Radix::decimal, request)
                              : operand_of_pattern(digits, digit_bits, word_bits, request);
    if (request.columns() == 2 && !first) {
      first = word;
      return;
    }
    trace.add(first ? Operands{*first, word} : Operands{word, {}});
    first.reset();
  };
  const VisitWord visit = [&](const MemoryWord& word) {
    try {
      if (word.digits.find_first_of("xzXZ") != std::string::npos)
        reject("has x or z bits; write out only the words that were set");
      if (!packed) return take(word.digits);
      const std::string whole = std::string(shape.longest - word.digits.size(), '0') + word.digits;
      take(whole.substr(0, whole.size() / 2));
      take(whole.substr(whole.size() / 2));
    } catch (const std::invalid_argument& error) {
      throw InputError(
          fmt::format("{}:{}: {} {}", request.file, word.line, in_quotes(word.digits), error.what()));
    }
  };
  shape.in_order ? for_each_memory_word(text, visit) : for_each_by_address(text, request, warnings, visit);
  if (first) reject("its last operand has no partner; expected an even number of words");
  return trace;
}

std::string packed_words_warning(const TraceRequest& request) {
  return fmt::format("{}: each word was read as {{a, b}}, with a in its upper half; otherwise {}",
                     request.file, one_column_advice);
}

}  // namespace voltadd
