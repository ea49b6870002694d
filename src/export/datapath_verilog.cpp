// Each operand is written as the slice of its source that the design adds, so the RTL shows which bits are
// left out. Sums are taken modulo their widths, which are wide enough for any input.

#include <map>
#include <utility>

#include "datapath/bit_heap.hpp"
#include "export/datapath_sources.hpp"
#include "export/structure.hpp"
#include "support/text.hpp"

namespace voltadd {
namespace {

class DatapathVerilog {
 public:
  DatapathVerilog(const Datapath& datapath, const Precision& precision)
      : datapath_(datapath), precision_(precision), layout_(layout_of(datapath, precision).value()) {
    for (const Datapath::Node& node : datapath.nodes) names_.push_back(node.name);
    // An output's port has the name of its signal.
    for (const Datapath::Output& output : datapath.outputs) {
      std::string& inner = names_[datapath.terms[datapath.nodes[output.node].first_term].source];
      inner = unused_name(fmt::format("{}_word", inner));
      names_[output.node] = output.name;
    }
  }

  [[nodiscard]] std::string text() const {
    std::vector<std::string> ports{"input clk"};
    if (datapath_.text.reset) ports.push_back(fmt::format("input {}", reset_port));
    for (int id = 0; id < datapath_.size(); ++id) {
      if (id < datapath_.inputs() || datapath_.is_output(id))
        ports.push_back(fmt::format("{} {}", id < datapath_.inputs() ? "input" : "output",
                                    declaration(id, datapath_.nodes[id].type.value(), 0)));
    }
    std::string registers;
    std::string body;
    for (const int id : sums_in_use(datapath_, precision_)) {
      const NodeLayout& own = layout_[id];
      if (own.low < own.type.width && datapath_.nodes[id].registered)
        registers += fmt::format("  reg {} = 0;\n", declaration(id, own.type, own.low));
      if (own.low < own.type.width || datapath_.is_output(id)) body += node_lines(id);
    }
    return fmt::format(
        "// A datapath, made by voltadd. Registers start at 0{}. A comment gives each exact signal.\nmodule "
        "datapath (\n  {}\n);\n{}{}endmodule\n",
        datapath_.text.reset ? ", and rst clears them at a clock" : "", fmt::join(ports, ",\n  "), registers,
        body);
  }

 private:
  [[nodiscard]] std::string unused_name(std::string name) const {
    while (std::ranges::count(names_, name) > 0) name += '_';
    return name;
  }

  [[nodiscard]] std::string declaration(int id, const WordType& type, int low) const {
    return fmt::format("{}[{}:{}] {}", type.is_signed ? "signed " : "", type.width - 1, low,
                       verilog_name(names_[id]));
  }

  [[nodiscard]] std::string slice(int id, int high, int low) const {
    return fmt::format("{}[{}{}]", verilog_name(names_[id]), high,
                       high == low ? "" : fmt::format(":{}", low));
  }

  /// As wide as the sum, so that no tool has to extend it. `bits` are in neighbouring columns.
  [[nodiscard]] std::string operand(int index, const std::vector<HeapBit>& bits, bool is_signed,
                                    int width) const {
    const Datapath::Term& term = datapath_.terms[index];
    std::vector<std::string> parts;
    const int above = width - 1 - bits.back().column;
    const std::string sign = slice(term.source, bits.back().bit, bits.back().bit);
    if (above > 0)
      parts.push_back(!is_signed   ? fmt::format("{}'b0", above)
                      : above == 1 ? sign
                                   : fmt::format("{{{}{{{}}}}}", above, sign));
    parts.push_back(slice(term.source, bits.back().bit, bits[0].bit));
    if (bits[0].column > 0) parts.push_back(fmt::format("{}'b0", bits[0].column));
    return gated(term, parts.size() == 1 ? parts[0] : fmt::format("{{{}}}", fmt::join(parts, ", ")), width);
  }

  [[nodiscard]] std::string gated(const Datapath::Term& term, const std::string& word, int width) const {
    if (term.gate == no_node) return word;
    return fmt::format("({} ? {} : {}'b0)", layout_[term.gate].low > 0 ? "1'b0" : slice(term.gate, 0, 0),
                       word, width);
  }

  /// One line for each operand. A gated carry or OR is a line too.
  [[nodiscard]] std::string sum_of(int id, int width) const {
    const Datapath::Node& node = datapath_.nodes[id];
    Layout layout = layout_;
    layout[id].type.width = width;
    std::string text;
    const auto add = [&](bool negated, const std::string& word) {
      text += fmt::format("\n    {} {}", negated ? '-' : text.empty() ? ' ' : '+', word);
    };
    std::map<int, std::vector<std::string>, std::greater<>> ors;
    for (int i = node.first_term; i < node.end_term; ++i) {
      const Datapath::Term& term = datapath_.terms[i];
      std::vector<HeapBit> bits;
      for_each_heap_bit(datapath_, precision_, layout, id, i, [&](const HeapBit& bit) {
        bit.ored ? ors[bit.column].push_back(gated(term, slice(term.source, bit.bit, bit.bit), 1))
                 : bits.push_back(bit);
      });
      const bool carries = bits.size() > 1 && bits[0].column == bits[1].column;
      if (!bits.empty())
        add(term.negated, operand(i, {bits.begin() + (carries ? 1 : 0), bits.end()},
                                  bits.back().inverted != term.negated, width));
      if (carries) add(term.negated, operand(i, {bits[0]}, false, width));
    }
    for (const auto& [column, bits] : ors)
      add(false,
          fmt::format("{{{}{}{}}}", column + 1 < width ? fmt::format("{}'b0, ", width - 1 - column) : "",
                      fmt::join(bits, " | "), column > 0 ? fmt::format(", {}'b0", column) : ""));
    if (const std::int64_t constant = precision_.nodes[id].constant; constant != 0 || text.empty())
      add(constant < 0,
          fmt::format("{}'d{}", width, static_cast<std::uint64_t>(std::abs(constant)) & low_mask(width)));
    return std::ranges::count(text, '\n') > 1 ? text : " " + std::string(trimmed(text.substr(1)));
  }

  [[nodiscard]] std::string node_lines(int id) const {
    const Datapath::Node& node = datapath_.nodes[id];
    const NodeLayout& own = layout_[id];
    if (datapath_.is_output(id))
      return fmt::format("\n  assign {} ={};\n", verilog_name(names_[id]),
                         sum_of(id, node.type.value().width));
    const DatapathText::Entry& signal = datapath_.text.signals[node.signal];
    const std::string comment =
        fmt::format("\n  // {}{} = {}\n", signal.name == node.name ? "" : "A part of ", signal.name,
                    one_line(signal.text.substr(0, 200)));
    if (!node.registered)
      return fmt::format("{}  wire {} ={};\n", comment, declaration(id, own.type, 0),
                         sum_of(id, own.type.width));
    const std::string next = unused_name(node.name + "_next");
    return fmt::format("{0}  wire [{1}:0] {2} ={3};\n  always @(posedge clk) {4} <= {5}{2}[{1}:{6}];\n",
                       comment, own.type.width - 1, next, sum_of(id, own.type.width),
                       verilog_name(names_[id]), datapath_.text.reset ? "rst ? 0 : " : "", own.low);
  }

  const Datapath& datapath_;
  const Precision& precision_;
  Layout layout_;
  std::vector<std::string> names_;  ///< By node.
};

}  // namespace

std::vector<int> sums_in_use(const Datapath& datapath, const Precision& precision) {
  std::vector<char> is_read(datapath.size());
  std::vector<int> open;
  open.reserve(datapath.outputs.size());
  for (const Datapath::Output& output : datapath.outputs) open.push_back(output.node);
  while (!open.empty()) {
    const int id = open.back();
    open.pop_back();
    if (id == no_node || std::exchange(is_read[id], 1) != 0) continue;
    for (int i = datapath.nodes[id].first_term; i < datapath.nodes[id].end_term; ++i) {
      if (precision.terms[i].drop < all_columns)
        open.insert(open.end(), {datapath.terms[i].source, datapath.terms[i].gate});
    }
  }
  std::vector<int> sums;
  for (const bool registered : {false, true}) {
    for (const std::vector<int>& stage : datapath.stages)
      std::ranges::copy_if(stage, std::back_inserter(sums), [&](int id) {
        return id >= datapath.inputs() && is_read[id] != 0 &&
               (datapath.nodes[id].registered || datapath.is_output(id)) == registered;
      });
  }
  return sums;
}

std::string datapath_verilog(const Datapath& datapath, const Precision& precision) {
  return DatapathVerilog(datapath, precision).text();
}

}  // namespace voltadd
