// Tables as people save them: a title, a header, any delimiter. Where the content could mean something else,
// a warning says so.

#include <algorithm>

#include "error/integers.hpp"
#include "input/operands/formats.hpp"
#include "input/operands/table_reader.hpp"
#include "input/operands/table_value.hpp"
#include "support/text.hpp"
#include "voltadd/experiment/load.hpp"

namespace voltadd {
namespace {

constexpr std::size_t max_title_lines = 100;
/// A comma comes late because the others allow it inside a field.
constexpr std::string_view delimiters = "\t;|, ";

using Fields = std::vector<std::string_view>;

/// Where the operands are.
struct TableLayout {
  TableReader reader;  ///< Its next row is the first of the data.
  std::size_t a = 0;
  std::size_t b = 1;
  std::size_t columns = 2;
  Fields header = {};
};

class TraceParser {
 public:
  TraceParser(std::string_view text, const TraceRequest& request, Warnings& warnings)
      : text_(text),
        file_(request.file),
        request_(request),
        warnings_(warnings),
        radix_(request.format.radix),
        names_{request.name(0), request.name(request.columns() - 1)} {}

  Trace parse() {
    // pandas names columns by number, after one for its index that has no name.
    if (text_.starts_with(",0,1\n") && names_ == std::array<std::string, 2>{"a", "b"}) names_ = {"0", "1"};
    std::optional<TableLayout> headed = find_header();
    if (!headed && request_.may_be_absent) return Trace(request_.width);
    if (!headed && request_.inputs > 1) {
      line_ = first_line();
      fail(fmt::format(
          "no header has a column {}; each input needs one, and inputs.columns chooses another name",
          in_quotes(names_[0])));
    }
    TableLayout layout = headed ? *headed : request_.columns() == 1 ? find_bare_column() : find_bare_data();
    if (headed) skip_units(layout);
    const TableLayout data = layout;
    if (radix_ == Radix::unstated) guess_radix(layout);
    if (!headed && request_.columns() == 2) doubt_pairs(layout);
    const bool header_repeats = radix_ != Radix::hex && !is_data(layout.header);  // Files joined end to end.
    Trace trace(request_.width);
    while (layout.reader.next()) {
      const Fields& fields = layout.reader.fields();
      line_ = layout.reader.line();
      if (layout.reader.unclosed()) fail("a quote is never closed");
      if (header_repeats && fields == layout.header) continue;
      check_columns(layout, fields);
      const auto a = small_table_operand(fields[layout.a], radix_, request_);
      const auto b = small_table_operand(fields[layout.b], radix_, request_);
      if (a && b) {
        trace.add(*a, *b);
      } else {
        trace.add({operand(fields[layout.a], names_[0], data), operand(fields[layout.b], names_[1], data)});
      }
    }
    if (trace.rows() == 0) fail("there are no rows of operands below the header");
    return trace;
  }

 private:
  /// Whether every row has both operands and passes `test`, and there are at least `least`.
  template <class Test>
  static bool all_rows(TableLayout layout, std::size_t least, Test test) {
    std::size_t rows = 0;
    for (; layout.reader.next(); ++rows) {
      const Fields& fields = layout.reader.fields();
      if (fields.size() <= std::max(layout.a, layout.b) || !test(fields[layout.a], fields[layout.b]))
        return false;
    }
    return rows >= least;
  }

  void warn(std::string_view message) { warnings_.push_back(fmt::format("{}: {}", file_, message)); }

  void guess_radix(const TableLayout& layout) {
    constexpr std::size_t least_digits = 3;
    std::size_t digits = 0;
    bool padded = false;
    const auto is_bits = [&](std::string_view field) {
      if (digits == 0) digits = field.size();
      padded = padded || field.starts_with('0');
      return field.size() == digits && digits >= least_digits &&
             field.find_first_not_of("01") == std::string_view::npos;
    };
    if (!all_rows(layout, 1,
                  [&](std::string_view a, std::string_view b) { return is_bits(a) && is_bits(b); }) ||
        !padded)
      return;
    radix_ = Radix::bin;
    warn(
        "every value is a zero-padded string of 0 and 1, so they were read as binary; inputs.radix says "
        "which is right");
  }

  void doubt_pairs(TableLayout layout) {
    const auto is_digits = [](std::string_view field) {
      return field.find_first_not_of("-0123456789") == std::string_view::npos;
    };
    const auto is_padded = [](std::string_view field) { return field.size() > 1 && field[0] == '0'; };
    bool padded = false;
    const auto may_be_one_number = [&](std::string_view a, std::string_view b) {
      padded = padded || is_padded(b);
      return is_digits(a) && is_digits(b) && !is_padded(a) && a.data() + a.size() + 1 == b.data() &&
             !b.starts_with('-');
    };
    if (layout.reader.delimiter() == ',' && radix_ != Radix::hex && radix_ != Radix::bin &&
        all_rows(layout, 1, may_be_one_number)) {
      const bool thousands = all_rows(layout, 2, [](std::string_view a, std::string_view b) {
        return a.size() <= 4 && a != "0" && b.size() == 3;
      });
      if (padded || thousands ||
          all_rows(layout, 2, [](std::string_view a, std::string_view) { return a == "0" || a == "-0"; }))
        warn(
            fmt::format("read as two columns, but it may be one with a {}; a header 'a,b' says that it is "
                        "two, and for one, {}",
                        thousands ? "thousands separator" : "decimal comma", one_column_advice));
    }
    if (layout.reader.next() && layout.reader.fields() == Fields{"0", "1"})
      warn(
          "the first row, 0 and 1, was read as operands; if it is the header that pandas writes, set "
          "'columns: {a: 0, b: 1}'");
  }

  /// Instruments write a row such as "s,mV,mV" below the names. A row of missing values is none.
  void skip_units(TableLayout& layout) {
    const auto is_unit = [&](std::string_view field) {
      const std::string word = lower_case(field);
      const std::array<std::string_view, 6> missing{"nan", "na", "n/a", "null", "inf", "-inf"};
      return word.empty() ||
             (!is_number(field) && std::isdigit(static_cast<unsigned char>(word[0])) == 0 && word[0] != '#' &&
              word.find_first_not_of("xz") != std::string::npos && std::ranges::count(missing, word) == 0);
    };
    TableReader below = layout.reader;
    if (!below.next() || below.fields() == layout.header || !std::ranges::all_of(below.fields(), is_unit))
      return;
    warn(fmt::format("line {} has no numbers, and was taken as the columns' units", below.line()));
    layout.reader = below;
  }

  /// The mark that groups thousands, or 0. One value such as 1,234,567 settles it for all. So does a comma
  /// between the fields, which no locale with a decimal comma uses.
  char thousands_separator(const TableLayout& data) {
    char certain = 0;
    bool has_decimal_comma = false;
    all_rows(data, 0, [&](std::string_view a, std::string_view b) {
      for (const std::string_view field : {a, b}) {
        const std::optional<DigitGroups> grouping = grouping_of(field);
        if (grouping && grouping->is_certain) certain = grouping->separator;
        has_decimal_comma = has_decimal_comma || (!grouping && field.find(',') != std::string_view::npos);
      }
      return certain == 0;
    });
    if (certain != 0 || data.reader.delimiter() != ',' || has_decimal_comma || request_.format.fraction_bits)
      return certain;
    return ',';
  }

  Word operand(std::string_view field, const std::string& column, const TableLayout& data) {
    const std::optional<DigitGroups> grouping =
        radix_ == Radix::hex || radix_ == Radix::bin ? std::nullopt : grouping_of(field);
    if (grouping && !grouping->is_certain && !thousands_) thousands_ = thousands_separator(data);
    try {
      if (grouping && (grouping->is_certain || grouping->separator == thousands_))
        return table_operand(grouping->number, radix_, request_);
      return table_operand(field, radix_, request_);
    } catch (const std::invalid_argument& error) {
      fail(fmt::format("column {}: {} {}", in_quotes(column), in_quotes(field), error.what()));
    }
  }

  /// A comma parts fields here only if it ends the row, so that it can be a decimal one. A title or a name
  /// may stand above the values.
  TableLayout find_bare_column() {
    const auto starts_with_number = [&](const Fields& fields) {
      return is_number(fields[0].substr(0, fields[0].find_first_of(",;")));
    };
    TableReader below(text_, ' ');
    std::size_t rows_above = 0;
    while (below.next() && rows_above < max_title_lines && !starts_with_number(below.fields())) ++rows_above;
    line_ = below.fields().empty() ? first_line() : below.line();
    const std::string_view first = below.fields().size() == 1 ? below.fields()[0] : std::string_view{};
    const std::string_view value = first.substr(0, first.find_last_not_of(",;") + 1);
    if (value.empty() || (!request_.format.fraction_bits &&
                          value.find_first_of(",;") != std::string_view::npos && !value.ends_with(",0")))
      fail(
          fmt::format("expected one column of whole numbers{}, or a header that names {}; inputs.columns "
                      "chooses another name",
                      hex_hint(radix_), in_quotes(names_[0])));
    TableReader reader(text_, value == first ? ' ' : first.back());
    for (TableReader ahead = reader; ahead.next() && ahead.line() < line_;) reader = ahead;
    if (rows_above > 1)
      warn(fmt::format("the {} rows above line {} were taken as a title", rows_above, line_));
    return {reader, 0, 0, 1};
  }

  [[noreturn]] void fail(const std::string& message) const {
    throw InputError(fmt::format("{}:{}: {}", file_, line_, message));
  }

  [[nodiscard]] bool is_number(std::string_view field) const {
    return parse_integer(field, radix_ == Radix::hex) || parse_number(field) || grouping_of(field) ||
           (field.size() > 2 &&
            field.find_first_not_of("01_", field.starts_with("0b") ? 2 : 0) == std::string_view::npos);
  }
  [[nodiscard]] bool is_data(const Fields& fields) const {
    return std::ssize(fields) >= request_.columns() &&
           std::ranges::all_of(fields, [&](std::string_view field) { return is_number(field); });
  }

  static std::optional<std::size_t> column_of(const Fields& fields, const std::string& name) {
    const auto matches = [&](std::string_view field) { return folded_name(field) == folded_name(name); };
    const auto found = std::ranges::find_if(fields, matches);
    if (found == fields.end()) return std::nullopt;
    return found - fields.begin();
  }

  /// Words in a title can pass for a header when spaces separate them, so there the row below must fit.
  static bool heads_rows(TableReader reader, std::size_t last_column) {
    return reader.delimiter() != ' ' || !reader.next() || reader.fields().size() > last_column;
  }

  /// The last row that names both columns before the numbers begin: a title may mention a and b too.
  std::optional<TableLayout> find_header() {
    std::optional<TableLayout> best;
    for (const char delimiter : delimiters) {
      for (TableReader reader(text_, delimiter);
           reader.next() && reader.line() <= first_line() + max_title_lines;) {
        const Fields& fields = reader.fields();
        const auto a = column_of(fields, names_[0]);
        const auto b = column_of(fields, names_[1]);
        if (!a || !b) {
          if (is_data(fields)) break;
          continue;
        }
        if (heads_rows(reader, std::max(*a, *b)) &&
            (!best || (best->reader.delimiter() == delimiter && delimiter == ' ')))
          best = TableLayout{reader, *a, *b, fields.size(), fields};
        if (radix_ == Radix::hex) break;  // There a second "a,b" is data.
      }
    }
    if (!best) return commented_header();
    line_ = best->reader.line();
    for (const std::size_t column : {best->a, best->b}) {
      const auto same = [&](std::string_view field) {
        return folded_name(field) == folded_name(best->header[column]);
      };
      if (std::ranges::count_if(best->header, same) > 1)
        fail(fmt::format("two columns are named {}", in_quotes(best->header[column])));
    }
    return best;
  }

  /// NumPy writes its header as a comment.
  [[nodiscard]] std::optional<TableLayout> commented_header() const {
    const std::size_t data_line = first_line();
    const auto lines = split(text_.substr(0, 65536), '\n');
    if (data_line < 2 || data_line > lines.size()) return std::nullopt;
    const std::string_view above = lines[data_line - 2];
    for (const char delimiter : delimiters) {
      TableReader names(above.substr(std::min(above.size(), above.find_first_not_of("#/ "))), delimiter);
      TableReader data(text_, delimiter);
      if (!names.next() || !data.next() || names.fields().size() != data.fields().size()) continue;
      const auto a = column_of(names.fields(), names_[0]);
      const auto b = column_of(names.fields(), names_[1]);
      if (a && b) return TableLayout{TableReader(text_, delimiter), *a, *b, names.fields().size()};
    }
    return std::nullopt;
  }

  [[nodiscard]] std::size_t first_line() const {
    TableReader reader(text_, ' ');
    return reader.next() ? reader.line() : 1;
  }

  TableLayout find_bare_data() {
    std::optional<TableLayout> best;
    std::size_t best_line = SIZE_MAX;
    for (const char delimiter : delimiters) {
      TableReader reader(text_, delimiter);
      for (TableReader before = reader;
           reader.next() && reader.line() < std::min(best_line, first_line() + max_title_lines);
           before = reader) {
        if (!is_data(reader.fields())) continue;
        best = TableLayout{before, 0, 1, reader.fields().size()};
        best_line = reader.line();
      }
    }
    const std::string names = fmt::format("columns {} and {}", in_quotes(names_[0]), in_quotes(names_[1]));
    line_ = first_line();
    if (TableReader lone(text_, ' '); !best && lone.next() && (is_number(lone.fields()[0]) || lone.next()) &&
                                      lone.fields().size() == 1 && is_number(lone.fields()[0]))
      fail(fmt::format("there is one column; {}", one_column_advice));
    if (!best)
      fail(fmt::format("found no header with {}, and no row of two numbers{}", names, hex_hint(radix_)));
    // What stands above the data may be a title, but not a faulty row or a header with other names.
    for (TableReader above(text_, best->reader.delimiter()); above.next() && above.line() < best_line;) {
      line_ = above.line();
      const Fields& fields = above.fields();
      if (is_number(fields.front()) || (fields.size() == best->columns && is_number(fields.back()))) {
        fail(fmt::format("expected two whole numbers{}", hex_hint(radix_)));
      }
      if (fields.size() == best->columns)
        fail(fmt::format("the header has no {}; name yours with inputs.columns{}", names, hex_hint(radix_)));
    }
    line_ = best_line;
    if (best->columns != 2)
      fail(fmt::format("there are {} columns and no header; add one that names {}", best->columns, names));
    return std::move(*best);
  }

  void check_columns(const TableLayout& layout, const Fields& fields) const {
    // With spaces between them, an empty field would shift the rest.
    const std::size_t least =
        layout.reader.delimiter() == ' ' ? layout.columns : std::max(layout.a, layout.b) + 1;
    if (fields.size() < least || fields.size() > layout.columns) {
      fail(fmt::format(
          "this row has {} values; expected {}{}", fields.size(), layout.columns,
          fields.size() > layout.columns ? ", with no thousands separator or decimal comma" : ""));
    }
  }

  std::string_view text_;
  const std::string& file_;
  const TraceRequest& request_;
  Warnings& warnings_;
  Radix radix_;
  std::array<std::string, 2> names_;
  std::size_t line_ = 1;
  std::optional<char> thousands_;  ///< Looked for once a value needs it.
};

}  // namespace

Trace read_operand_table(std::string_view text, const TraceRequest& request, Warnings& warnings) {
  return TraceParser(text, request, warnings).parse();
}

}  // namespace voltadd
