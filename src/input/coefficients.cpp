#include "input/coefficients.hpp"

#include <cmath>

#include "datapath/formula.hpp"
#include "input/gzip.hpp"
#include "input/operands/formats.hpp"
#include "voltadd/experiment/load.hpp"

namespace voltadd {
namespace {

using NumberRows = std::vector<std::vector<double>>;

constexpr std::size_t max_coefficient_bytes = 4 * mebibyte;
constexpr std::size_t most_coefficients =
    65536;  ///< Far more than a filter may have; its own limit says more.

/// The words of a line, without its comment, its brackets, and the `name =` or `array(` before them.
std::vector<std::string> number_words(std::string_view line) {
  // A spreadsheet's #N/A is no comment, and an accountant's (0.25) no positive number.
  const bool has_fault =
      std::ranges::any_of(std::array{"#N/A", "#DIV/", "#NUM!", "#REF!", "#VALUE!", "#NAME?"},
                          [&](const char* fault) { return line.find(fault) != std::string_view::npos; });
  line = line.substr(
      0, std::min({line.find_first_of(has_fault ? "%" : "#%"), line.find("//"), line.find("dtype=")}));
  std::string text = replace_all(std::string(line.substr(line.find('=') + 1)), minus_sign, "-");
  for (const std::string_view call : {"np.float64(", "np.array(", "array("})
    text = replace_all(text, call, " ");
  if (const std::size_t open = text.find('(');
      open == std::string::npos || text.find(')', open) >= text.find_first_of(", ", open))
    text = replace_all(replace_all(text, "(", " "), ")", " ");
  for (const std::string_view blank : {"\u00a0", "\t", ",", ";", "[", "]", "{", "}", "\""})
    text = replace_all(text, blank, " ");
  std::vector<std::string> words;
  for (const std::string_view word : split(text, ' ')) {
    if (!word.empty()) words.emplace_back(word);
  }
  return words;
}

/// As a spreadsheet writes one: alone on its line, or between two separators before a number.
bool has_empty_cell(std::string_view line, bool has_words) {
  const std::string text = replace_all(replace_all(std::string(line), " ", ""), ";", ",");
  const std::size_t last_digit = text.find_last_of("0123456789");
  return text == "\"\"" ||
         (last_digit != std::string::npos && has_words &&
          replace_all(text.substr(0, last_digit), "\"", "").find(",,") != std::string::npos);
}

std::optional<double> number_in(const std::string& word) {
  const std::optional<BigInt> whole = parse_integer(word);
  return whole ? whole->convert_to<double>() : parse_number(word);
}

std::string no_number(const std::string& word) {
  return fmt::format("got {}; expected a number{}", in_quotes(word),
                     word == "..." ? ". NumPy has left some out; save them with numpy.save or numpy.savetxt"
                                   : ", such as -3 or 0.25");
}

double checked_number(const std::string& word) {
  const std::optional<double> value = number_in(word);
  if (!value) reject("{}", no_number(word));
  return value.value_or(0);
}

/// A tool that writes hex gives a negative tap as its bit pattern.
void doubt_hex(const std::vector<std::string>& words, const std::string& place, Warnings& warnings) {
  const auto is_pattern = [&](const std::string& word) {
    return lower_case(word).starts_with("0x") && word.size() == words[0].size();
  };
  const auto high =
      std::ranges::find_if(words, [](const std::string& word) { return word.size() > 2 && word[2] > '7'; });
  if (high != words.end() && std::ranges::all_of(words, is_pattern))
    warnings.push_back(
        fmt::format("{}{} is taken as the number {}, and not as a bit pattern; write a negative tap with its "
                    "sign, or give a .coe file",
                    place, one_line(*high), number_in(*high).value_or(0)));
}

class CoefficientFile {
 public:
  CoefficientFile(const std::filesystem::path& path, std::size_t row_length, Warnings& warnings)
      : name_(one_line(path.string())),
        row_length_(row_length),
        warnings_(warnings),
        bytes_(unpacked(read_bytes(path, max_coefficient_bytes), name_, max_coefficient_bytes)) {}

  NumberRows read() {
    try {
      if (bytes_.starts_with("\x93NUMPY")) return checked(npy_rows(bytes_, most_coefficients));
      const std::string text = decode_text(bytes_);
      if (text.find('\0') != std::string::npos)
        reject("this is binary data of no known format; expected text, CSV, .npy or .coe");
      return is_coe(text) ? from_coe(parse_coe(text)) : from_text(text);
    } catch (const std::invalid_argument& error) {
      throw InputError(
          fmt::format("{}{}: {}", name_, line_ > 0 ? fmt::format(":{}", line_) : "", error.what()));
    }
  }

 private:
  NumberRows from_text(std::string_view text) {
    NumberRows rows;
    std::vector<std::string> all;
    bool has_header = false;
    bool follows_gap = false;
    const bool has_index = text.starts_with(',');  // As pandas writes it.
    for (const std::string_view line : split(text, '\n')) {
      ++line_;
      std::vector<std::string> words = number_words(line);
      if (has_empty_cell(line, !words.empty()))
        warnings_.push_back(fmt::format(
            "{}:{}: a cell is empty, and was passed over; if a tap is 0, write that", name_, line_));
      else if (line.find_first_not_of(" \",;") == std::string_view::npos && (has_header || !rows.empty()))
        follows_gap = true;
      if (words.empty()) continue;
      if (std::exchange(follows_gap, false) && words.size() == 1)
        warnings_.push_back(fmt::format(
            "{}:{}: the line before is empty, and was passed over; if a tap is 0, write that", name_, line_));
      const bool is_header =
          has_index || std::ranges::none_of(words, [](const std::string& word) {
            return std::string_view("0123456789+-.(#").find(word[0]) != std::string_view::npos ||
                   lower_case(word) == "nan" || lower_case(word) == "inf";
          });
      if (rows.empty() && is_header && !std::exchange(has_header, true)) {
        constexpr std::array<std::string_view, 6> usual{"b0", "b1", "b2", "a0", "a1", "a2"};
        if (std::ranges::is_permutation(words, usual) && !std::ranges::equal(words, usual))
          reject("expected the columns in the order {}", fmt::join(usual, ", "));
        continue;
      }
      if (const std::string_view inner = line.substr(0, line.find_last_of("0123456789"));
          row_length_ == 1 && inner.find(';') != std::string_view::npos &&
          inner.find(',') != std::string_view::npos)
        reject("it has both commas and semicolons; write decimal points");
      rows.emplace_back();
      for (const std::string& word : std::span(words).subspan(has_index ? 1 : 0))
        rows.back().push_back(checked_number(all.emplace_back(word)));
    }
    line_ = 0;
    doubt_hex(all, name_ + ": ", warnings_);
    // An array that is printed in brackets has its lines broken anywhere.
    return text.find_first_of("[{") != std::string_view::npos ? rows : checked(std::move(rows));
  }

  NumberRows from_coe(const CoeFile& file) {
    if (file.radix == Radix::decimal) return {joined(file.words)};
    const int digit_bits = file.radix == Radix::hex ? 4 : 1;
    const std::vector<std::string> words = number_words(replace_all(file.words, "\n", " "));
    double width = parse_number(file.width).value_or(0);
    for (const std::string& word : words)
      width = file.width.empty() ? std::max(width, static_cast<double>(digit_bits * word.size())) : width;
    constexpr double widest = 48;
    if (width < 1 || width > widest)
      reject("expected some coefficients, and a coefficient_width from 1 to {}", widest);
    NumberRows rows(1);
    for (const std::string_view line : split(file.words, '\n')) {
      ++line_;
      for (const std::string& word : number_words(line)) {
        double value = 0;
        for (const char digit : lower_case(word))
          value = std::ldexp(value, digit_bits) +
                  static_cast<double>(
                      std::string_view("0123456789abcdef").substr(0, 1U << digit_bits).find(digit));
        if (value >= std::exp2(width))
          reject("got {}; expected a {} word of {} bits", in_quotes(word),
                 radix_names.at(static_cast<std::size_t>(file.radix)), width);
        rows[0].push_back(value >= std::exp2(width - 1) ? value - std::exp2(width) : value);
      }
    }
    return rows;
  }

  std::vector<double> joined(std::string_view text) {
    std::vector<double> values;
    for (const std::string_view line : split(text, '\n')) {
      ++line_;
      for (const std::string& word : number_words(line)) values.push_back(checked_number(word));
    }
    return values;
  }

  /// A table of two columns may be one with decimal commas, or have an index.
  [[nodiscard]] NumberRows checked(NumberRows rows) const {
    const auto has_length = [&](std::size_t length) {
      return std::ranges::all_of(rows, [&](const auto& row) { return row.size() == length; });
    };
    if (rows.size() > 1 && !has_length(1) && !has_length(row_length_))
      reject("it has {} rows, and the first has {}; expected {}", rows.size(),
             counted(rows[0].size(), "number"),
             row_length_ == 1 ? "one row or one column of taps, with decimal points"
                              : "rows of six: b0, b1, b2, a0, a1, a2");
    return rows;
  }

  std::string name_;
  std::size_t row_length_;
  Warnings& warnings_;
  std::string bytes_;
  int line_ = 0;
};

void add_words(const Field& field, std::size_t row_length, std::vector<std::string>& words, int depth = 0) {
  if (!field.is_list() || depth == 2) {
    for (const std::string& word : number_words(replace_all(field.text(), "\n", " "))) {
      if (!number_in(words.emplace_back(word))) field.fail(no_number(word));
    }
    return;
  }
  for (const Field& item : field.items()) {
    const std::size_t before = words.size();
    add_words(item, row_length, words, depth + 1);
    if (words.size() == before) item.fail("the value is missing");
    if (words.size() > most_coefficients)
      field.fail(fmt::format("there are more than {} numbers", most_coefficients));
    if (item.is_list() && row_length > 1 && words.size() - before != row_length)
      item.fail(fmt::format("got {}; expected six: b0, b1, b2, a0, a1, a2",
                            counted(words.size() - before, "number")));
  }
}

}  // namespace

std::vector<double> read_coefficients(const Field& field, std::size_t row_length, Warnings& warnings) {
  std::vector<double> values;
  const std::vector<std::string> given =
      field.is_list() ? std::vector<std::string>() : number_words(replace_all(field.text(), "\n", " "));
  std::error_code error;
  if (!given.empty() &&
      !std::ranges::all_of(given, [](const std::string& word) { return number_in(word).has_value(); }) &&
      (!number_in(given[0]) || std::filesystem::exists(field.path(), error))) {
    if (!std::filesystem::is_regular_file(field.path(), error))
      field.fail(fmt::format("there is no file {}; expected one, or a list of numbers",
                             in_quotes(field.path().string())));
    for (const std::vector<double>& row : CoefficientFile(field.path(), row_length, warnings).read())
      values.insert(values.end(), row.begin(), row.end());
  } else {
    std::vector<std::string> words;
    add_words(field, row_length, words);
    doubt_hex(words, field.located(""), warnings);
    for (const std::string& word : words) values.push_back(number_in(word).value_or(0));
  }
  if (values.empty()) field.fail("there are no numbers in it");
  return values;
}

}  // namespace voltadd
