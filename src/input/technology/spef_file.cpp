// Only three kinds of statement matter: the unit, each net's total, and its connections.
#include "input/technology/spef_file.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <optional>
#include <vector>

#include "input/gzip.hpp"
#include "input/text_file.hpp"
#include "support/text.hpp"
#include "voltadd/experiment/load.hpp"

namespace voltadd {
namespace {

constexpr std::size_t max_spef_bytes = 2048 * mebibyte;

class SpefReader {
 public:
  SpefReader(std::string_view text, const std::string& file) : rest_(text), file_(file) {}

  double run() {
    if (next() != "*SPEF") fail("expected *SPEF, with which a file of parasitics starts");
    for (std::string_view word = next(); !word.empty(); word = next()) {
      if (word == "*C_UNIT") read_unit();
      if (word == "*D_NET") read_net();
      if (word.starts_with("\"PIN_CAP") && word.find("NONE") != std::string_view::npos)
        totals_have_pins_ = false;
    }
    if (pins_ == 0)
      fail("no *D_NET reaches a cell's input; expected the detailed parasitics of a routed block");
    return wires_ff_ / static_cast<double>(pins_);
  }

 private:
  [[noreturn]] void fail(const std::string& message) const {
    throw InputError(fmt::format("{}:{}: {}", file_, line_, message));
  }

  std::string_view take(std::size_t count) {
    const std::string_view taken = rest_.substr(0, count);
    rest_.remove_prefix(taken.size());
    line_ += std::ranges::count(taken, '\n');
    return taken;
  }

  std::string_view take_through(std::string_view end) {
    return take(std::min(rest_.find(end, 1), rest_.size()) + end.size());
  }

  /// A word, or a string with its quotes. Empty at the end.
  std::string_view next() {
    for (take(rest_.find_first_not_of(" \t\n")); rest_.starts_with("//") || rest_.starts_with("/*");
         take(rest_.find_first_not_of(" \t\n")))
      take_through(rest_[1] == '/' ? "\n" : "*/");
    return rest_.starts_with('"') ? take_through("\"") : take(rest_.find_first_of(" \t\n"));
  }

  /// Of a triplet for three corners, the typical one.
  double number() {
    const std::string_view word = next();
    const std::vector<std::string_view> corners = split(word, ':');
    const std::optional<double> value =
        word.empty() ? std::nullopt : parse_number(corners[corners.size() / 2]);
    if (!value || *value < 0) fail(fmt::format("got {}; expected a number of 0 or more", in_quotes(word)));
    return *value;
  }

  void read_unit() {
    const double scale = number();
    const std::string unit = lower_case(next());
    if (scale == 0 || (unit != "pf" && unit != "ff"))
      fail("expected a unit such as *C_UNIT 1 PF or *C_UNIT 1 FF");
    unit_ff_ = scale * (unit == "pf" ? 1000 : 1);
  }

  void read_net() {
    if (unit_ff_ == 0) fail("expected *C_UNIT before the first net");
    next();
    double total = number();
    int pins = 0;
    for (std::string_view word = next(); word != "*END"; word = next()) {
      if (word.empty() || word == "*D_NET") fail("expected *END; is the file cut short?");
      if (word == "*L") total -= totals_have_pins_ ? number() : 0;
      if (word != "*I") continue;
      next();
      pins += next() == "I" ? 1 : 0;
    }
    // A net that only goes to a port is an output's load.
    wires_ff_ += pins > 0 ? std::max(0.0, total) * unit_ff_ : 0;
    pins_ += pins;
  }

  std::string_view rest_;
  const std::string& file_;
  std::ptrdiff_t line_ = 1;
  double unit_ff_ = 0;
  bool totals_have_pins_ = true;
  double wires_ff_ = 0;
  std::int64_t pins_ = 0;
};

}  // namespace

double wire_per_pin_ff(std::string_view text, const std::string& file) {
  return SpefReader(text, file).run();
}

double wire_per_pin_ff(const std::filesystem::path& spef) {
  const std::string file = one_line(spef.string());
  return reading(spef, [&] {
    return wire_per_pin_ff(decode_text(unpacked(read_bytes(spef, max_spef_bytes), file, max_spef_bytes)),
                           file);
  });
}

}  // namespace voltadd
