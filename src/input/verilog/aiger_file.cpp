// And-inverter graphs in AIGER, as text or binary (Biere, "The AIGER And-Inverter Graph (AIG) Format", 2007).

#include <algorithm>
#include <charconv>

#include "input/verilog/netlist_file.hpp"
#include "input/verilog/other_formats.hpp"
#include "support/text.hpp"
#include "voltadd/experiment/load.hpp"

namespace voltadd {
namespace {

constexpr std::size_t max_aiger_ports = 4096;

class AigerReader {
 public:
  explicit AigerReader(std::string_view bytes) : rest_(bytes), is_binary_(bytes.starts_with("aig ")) {}

  std::string verilog() {
    if (!is_binary_ && !rest_.starts_with("aag ")) fail("a header such as 'aag 7 4 0 3 3'");
    rest_.remove_prefix(4);
    const std::vector<std::size_t> header = numbers(5, 9);
    const auto [variables, inputs, latches, outputs, ands] =
        std::tie(header[0], header[1], header[2], header[3], header[4]);
    if (latches > 0)
      reject("it has {}; expected a combinational adder", latches == 1 ? "a latch" : "latches");
    if (std::any_of(header.begin() + 5, header.end(), [](std::size_t count) { return count > 0; }))
      reject("it has properties or constraints; expected only inputs, outputs and gates");
    if (std::max(inputs, outputs) > max_aiger_ports || variables > 4 * max_netlist_nodes)
      reject("it has {} inputs, {} outputs and {} variables, which is too many for an adder", inputs, outputs,
             variables);
    variables_ = variables;
    std::vector<std::size_t> input_literals;
    std::vector<std::size_t> output_literals;
    input_literals.reserve(inputs);
    output_literals.reserve(outputs);
    for (std::size_t i = 0; i < inputs; ++i)
      input_literals.push_back(is_binary_ ? 2 * (i + 1) : numbers(1, 1)[0]);
    for (std::size_t i = 0; i < outputs; ++i) output_literals.push_back(numbers(1, 1)[0]);
    for (std::size_t i = 0; i < ands; ++i) {
      const std::vector<std::size_t> gate = is_binary_ ? binary_gate(2 * (inputs + i + 1)) : numbers(3, 3);
      define(gate[0], fmt::format("{} & {}", literal(gate[1]), literal(gate[2])));
    }
    std::array names{default_names('i', inputs), default_names('o', outputs)};
    read_symbols(names);
    for (std::size_t i = 0; i < inputs; ++i) define(input_literals[i], names[0][i]);
    for (std::size_t i = 0; i < outputs; ++i)
      body_ += fmt::format("assign {}= {};\n", names[1][i], literal(output_literals[i]));
    std::string wires;
    for (std::size_t variable = 1; variable <= variables_; ++variable)
      wires += fmt::format("wire {};\n", literal(2 * variable));
    return bit_module("adder ", names[0], names[1], wires + body_);
  }

 private:
  [[noreturn]] void fail(std::string_view expected) const {
    reject("{}expected {}", is_binary_ ? "" : fmt::format("line {}: ", std::max<std::size_t>(line_, 1)),
           expected);
  }

  std::string_view next_line() {
    const std::string_view line = rest_.substr(0, rest_.find('\n'));
    rest_.remove_prefix(std::min(rest_.size(), line.size() + 1));
    ++line_;
    return trimmed(line.substr(0, line.find('\r')));
  }

  std::size_t number(std::string_view word) const {
    std::size_t value = 0;
    const auto [end, error] = std::from_chars(word.data(), word.data() + word.size(), value);
    if (error != std::errc{} || end != word.data() + word.size())
      fail(word.empty() ? "a whole number; the file may be cut short"
                        : "a whole number, not " + in_quotes(word));
    return value;
  }

  std::vector<std::size_t> numbers(std::size_t least, std::size_t most) {
    std::vector<std::size_t> values;
    for (const std::string_view word : split(next_line(), ' ')) values.push_back(number(word));
    if (values.size() < least || values.size() > most) fail(counted(least, "number"));
    return values;
  }

  /// Each input is its distance below the last literal, in 7 bits a byte.
  std::vector<std::size_t> binary_gate(std::size_t output) {
    std::vector<std::size_t> gate{output};
    while (gate.size() < 3) {
      std::size_t distance = 0;
      for (unsigned shift = 0, byte = 0x80; byte >= 0x80; shift += 7) {
        if (rest_.empty() || shift > 28) fail("more gates; the file may be cut short");
        byte = static_cast<unsigned char>(rest_[0]);
        rest_.remove_prefix(1);
        distance |= std::size_t{byte & 0x7fU} << shift;
      }
      gate.push_back(gate.back() - distance);
    }
    return gate;
  }

  [[nodiscard]] std::string literal(std::size_t value) const {
    if (value / 2 > variables_) fail(fmt::format("literals up to {}", 2 * variables_ + 1));
    return value < 2 ? fmt::format("1'b{}", value)
                     : fmt::format("{}\\variable#{} ", value % 2 != 0 ? "~" : "", value / 2);
  }

  void define(std::size_t value, const std::string& function) {
    if (value < 2 || value % 2 != 0) fail("an even literal from 2 for each input and gate");
    body_ += fmt::format("assign {}= {};\n", literal(value), function);
  }

  static std::vector<std::string> default_names(char kind, std::size_t count) {
    std::vector<std::string> names;
    while (names.size() < count) names.push_back(fmt::format("{}{} ", kind, names.size()));
    return names;
  }

  void read_symbols(std::array<std::vector<std::string>, 2>& names) {
    while (!rest_.empty() && rest_[0] != 'c') {
      const std::string_view line = next_line();
      if (line.empty()) continue;
      const std::size_t space = line.find(' ');
      std::vector<std::string>& own = names[line[0] == 'o' ? 1 : 0];
      if ((line[0] != 'i' && line[0] != 'o') || space == std::string_view::npos ||
          number(line.substr(1, space - 1)) >= own.size())
        fail("the name of an input or output, such as 'i0 a[0]'");
      own[number(line.substr(1, space - 1))] = escaped_name(line.substr(space + 1));
    }
  }

  std::string_view rest_;
  bool is_binary_;
  std::size_t line_ = 0;
  std::size_t variables_ = 0;
  std::string body_;
};

}  // namespace

std::string aiger_as_verilog(std::string_view bytes, const std::string& file) {
  try {
    return AigerReader(bytes).verilog();
  } catch (const std::invalid_argument& error) {
    throw InputError(fmt::format("{}: {}", file, error.what()));
  }
}

}  // namespace voltadd
