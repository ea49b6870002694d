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
  DatapathVerilog(const Datapath& datapath, const Precision& precision, const OutputDelay& delay)
      : datapath_(datapath),
        precision_(precision),
        delay_(delay),
        layout_(layout_of(datapath, precision).value()) {
    for (const Datapath::Node& node : datapath.nodes) names_.push_back(node.name);
    // An output's port has the name of its signal.
    for (const Datapath::Output& output : datapath.outputs) {
      std::string& inner = names_[datapath.terms[datapath.nodes[output.node].first_term].source];
      inner = unused_name(fmt::format("{}_word", inner));
      names_[output.node] = output.name;
    }
  }

  [[nodiscard]] std::string text() const {
    const DatapathText& text = datapath_.text;
    std::string registers;
    std::string body;
    for (const int id : nodes_in_use(datapath_, precision_)) {
      const NodeLayout& own = layout_[id];
      if (own.low < own.type.width && datapath_.nodes[id].registered)
        registers += fmt::format("  reg {} = {};\n", declaration(id, own.type, own.low), start_of(id));
      if (own.low < own.type.width || datapath_.is_output(id)) body += node_lines(id);
    }
    return fmt::format(
        "// A datapath, made by voltadd. {}A comment gives each exact signal.\nmodule "
        "{} (\n  {}\n);\n{}{}{}endmodule\n",
        text.reset ? fmt::format("{} resets it {}. ", text.reset->name,
                                 text.reset->is_async ? "at once" : "at a clock")
                   : "",
        text.module, fmt::join(ports(), ",\n  "), text.source ? parameters(text.source->header) : "",
        registers, body);
  }

 private:
  [[nodiscard]] std::vector<std::string> ports() const {
    const DatapathText& text = datapath_.text;
    std::vector<std::string> order{text.clock};
    if (text.reset && datapath_.adds_reset_port()) order.push_back(text.reset->name);
    std::map<std::string, std::string> declared;
    for (int id = 0; id < datapath_.size(); ++id) {
      if (id >= datapath_.inputs() && !datapath_.is_output(id)) continue;
      WordType type = datapath_.nodes[id].type.value();
      if (text.source) type.is_signed = std::ranges::count(text.source->header.signed_ports, names_[id]) > 0;
      declared[order.emplace_back(names_[id])] =
          fmt::format("{} {}", id < datapath_.inputs() ? "input" : "output", declaration(id, type, 0));
    }
    if (text.source) order = text.source->header.ports;
    for (std::string& port : order)
      port = declared.contains(port) ? declared[port] : fmt::format("input {}", port);
    return order;
  }

  /// The design is for these values alone, so another one stops a simulation.
  static std::string parameters(const ModuleHeader& header) {
    std::string checks;
    for (const auto& [name, value] : header.parameters) {
      // A sized value may stand for a negative one.
      const std::size_t mark = value.starts_with('"') ? std::string::npos : value.find('\'');
      const std::string differs = mark == std::string::npos
                                      ? fmt::format("{} != {}", verilog_name(name), value)
                                      : fmt::format("(({} ^ {}) & {{{}{{1'b1}}}}) != 0", verilog_name(name),
                                                    value, value.substr(0, mark));
      if (!value.empty())
        checks +=
            fmt::format("  initial if ({}) $fatal(1, \"%m was designed for another {}\");\n", differs, name);
    }
    return parameter_lines(header) +
           (checks.empty() ? "" : fmt::format("`ifndef SYNTHESIS\n{}`endif\n", checks));
  }

  [[nodiscard]] std::string start_of(int id) const {
    const std::int64_t start = datapath_.nodes[id].start;
    return start == 0 ? "0" : number(start >> layout_[id].low, layout_[id].type.width - layout_[id].low);
  }

  [[nodiscard]] std::string unused_name(std::string name) const {
    const DatapathText& text = datapath_.text;
    while (std::ranges::count(names_, name) > 0 || name == text.clock ||
           (text.reset && name == text.reset->name) ||
           (text.source &&
            std::ranges::count(text.source->header.parameters, name, &ModuleHeader::Parameter::name) > 0))
      name += '_';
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

  /// A whole word, with a sign.
  [[nodiscard]] std::string signed_word(int id) const {
    const NodeLayout& own = layout_[id];
    if (own.low >= own.type.width) return "1'sb0";
    return fmt::format("$signed({{{}{}{}}})", own.type.is_signed ? "" : "1'b0, ",
                       slice(id, own.type.width - 1, own.low),
                       own.low > 0 ? fmt::format(", {}'b0", own.low) : "");
  }

  /// The bits that are set, each in its column.
  static std::string concatenation(const std::map<int, std::string, std::greater<>>& bits, int width) {
    std::vector<std::string> parts;
    for (const auto& [column, bit] : bits) {
      if (column + 1 < width) parts.push_back(fmt::format("{}'b0", width - 1 - column));
      parts.push_back(bit);
      width = column;
    }
    if (width > 0) parts.push_back(fmt::format("{}'b0", width));
    return fmt::format("{{{}}}", fmt::join(parts, ", "));
  }

  /// Calls add(negated, word) for each row of the array. An exact product is left to synthesis, and needs a
  /// wire to keep its signs.
  template <class Add>
  void add_product(int id, int index, int width, std::string& wires, Add add) const {
    const Datapath::Term& term = datapath_.terms[index];
    if (ProductArray(datapath_, term).is_exact(precision_) && term.left < width) {
      const std::string name =
          unused_name(fmt::format("{}_product{}", names_[id], index - datapath_.nodes[id].first_term));
      const int own_width =
          std::max(width, layout_[term.source].type.width + layout_[term.factor].type.width + 1);
      wires += fmt::format("  wire signed [{}:0] {} = {} * {};\n", own_width - 1, name,
                           signed_word(term.source), signed_word(term.factor));
      return add(term.negated, fmt::format("{{{}[{}:0]{}}}", name, width - 1 - term.left,
                                           term.left > 0 ? fmt::format(", {}'b0", term.left) : ""));
    }
    std::map<std::pair<int, bool>, std::string> waiting;
    std::map<std::pair<int, bool>, std::map<int, std::string, std::greater<>>> rows;
    for_each_product_bit(datapath_, precision_, layout_, index, width, [&](const HeapBit& bit) {
      std::string& joined = waiting[{bit.column, bit.inverted}];
      const std::string own = std::exchange(joined, "") + slice(term.source, bit.bit, bit.bit) + " & " +
                              slice(term.factor, bit.factor_bit, bit.factor_bit);
      bit.joins_next ? joined = own + " | " : rows[{bit.factor_bit, bit.inverted}][bit.column] = own;
    });
    for (const auto& [row, bits] : rows) add(row.second, concatenation(bits, width));
  }

  /// An operand of logic, `width` bits wide.
  [[nodiscard]] std::string logic_operand(int id, int index, int width) const {
    if (is_number(datapath_, precision_, id, index))
      return number(precision_.nodes[datapath_.terms[index].source].constant, width);
    std::vector<HeapBit> bits;
    for_each_heap_bit(datapath_, precision_, layout_, id, index, std::min(width, all_columns),
                      [&](const HeapBit& bit) { bits.push_back(bit); });
    return bits.empty() ? number(0, width) : operand(index, bits, bits.back().inverted, width);
  }

  static std::string number(WideInt value, int width) {
    const WideInt size = std::max(value, -value) & ((WideInt{1} << width) - 1);
    return fmt::format("{}{}'d{}", value < 0 ? "-" : "", width, size);
  }

  [[nodiscard]] std::string logic_of(int id, int width) const {
    using enum WordOperation;
    const Datapath::Node& node = datapath_.nodes[id];
    int whole = node.operation == saturation ? node.type.value().width + 1 : 1;
    for (int i = node.first_term; i < node.end_term; ++i)
      whole = std::max({whole, layout_[datapath_.terms[i].source].type.width + 1,
                        precision_.terms[i].drop % all_columns + 1});
    const auto value = [&](int place) { return logic_operand(id, node.first_term + place, width); };
    const auto compared = [&](int place) {
      return fmt::format("$signed({})", logic_operand(id, node.first_term + place, whole));
    };
    switch (node.operation) {
      case select:
        return fmt::format(" {} ? {} : {}", condition(datapath_.terms[node.first_term]), value(1), value(2));
      case minimum:
      case maximum:
        return fmt::format(" {} {} {} ? {} : {}", compared(0), node.operation == minimum ? '<' : '>',
                           compared(1), value(0), value(1));
      case magnitude:
        return fmt::format(" {0} < 0 ? -{1} : {1}", compared(0), fmt::format("({})", value(0)));
      case saturation:
        return fmt::format("\n    {0} > $signed({1}) ? {2} :\n    {0} < $signed({3}) ? {4} : {5}",
                           compared(0), number(node.limits().high, whole), number(node.limits().high, width),
                           number(node.limits().low, whole), number(node.limits().low, width), value(0));
      default:
        return fmt::format(" {} {} {} ? {} : {}", compared(0), symbol_of(node.operation), compared(1),
                           number(1, width), number(0, width));
    }
  }

  /// One bit, which is 1 where the term is not 0.
  [[nodiscard]] std::string condition(const Datapath::Term& term) const {
    const NodeLayout& own = layout_[term.source];
    const int top = own.type.width - 1;
    if (own.low > top || (term.right > top && !own.type.is_signed)) return "1'b0";
    const int low = std::clamp(term.right, own.low, top);
    return (low < top ? "|" : "") + slice(term.source, top, low);
  }

  /// One line for each operand. A gated carry or OR is a line too, and so is each row of a product.
  [[nodiscard]] std::string sum_of(int id, int width, std::string& wires) const {
    const Datapath::Node& node = datapath_.nodes[id];
    std::string text;
    const auto add = [&](bool negated, const std::string& word) {
      text += fmt::format("\n    {} {}", negated ? '-' : text.empty() ? ' ' : '+', word);
    };
    std::map<int, std::vector<std::string>, std::greater<>> ors;
    for (int i = node.first_term; i < node.end_term; ++i) {
      const Datapath::Term& term = datapath_.terms[i];
      if (term.is_product()) {
        add_product(id, i, width, wires, add);
        continue;
      }
      std::vector<HeapBit> bits;
      for_each_heap_bit(datapath_, precision_, layout_, id, i, width, [&](const HeapBit& bit) {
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
      add(false, concatenation({{column, fmt::to_string(fmt::join(bits, " | "))}}, width));
    if (const std::int64_t constant = precision_.nodes[id].constant; constant != 0 || text.empty())
      add(constant < 0,
          fmt::format("{}'d{}", width, static_cast<std::uint64_t>(std::abs(constant)) & low_mask(width)));
    return std::ranges::count(text, '\n') > 1 ? text : " " + std::string(trimmed(text.substr(1)));
  }

  /// A user's multiplier, a gate at a time.
  [[nodiscard]] std::string gates_of(const Datapath::Term& product, std::string& wires) const {
    const LogicNetwork& logic = *datapath_.gates;
    const auto name = [&](Literal literal) {
      const int node = node_of(literal);
      const int bit = (node - 1) / 2;
      return (is_inverted(literal) ? "~" : "") +
             (node == 0 ? "1'b0"
              : node >= logic.first_gate()
                  ? unused_name(fmt::format("n{}", node))
                  : slice(node % 2 == 1 ? product.source : product.factor, bit, bit));
    };
    for (int node = logic.first_gate(); node < size_of(logic.nodes); ++node)
      wires += fmt::format("  wire {} = {} {} {};\n", name(2 * node), name(logic.nodes[node].x),
                           logic.nodes[node].is_xor ? '^' : '&', name(logic.nodes[node].y));
    std::vector<std::string> bits(logic.outputs.size());
    std::ranges::transform(logic.outputs, bits.rbegin(), name);
    return fmt::format(" {{{}}}", fmt::join(bits, ", "));
  }

  [[nodiscard]] std::string register_lines(int id, const std::string& next) const {
    const std::string name = verilog_name(names_[id]);
    std::string body =
        fmt::format("{} <= {}[{}:{}];", name, next, layout_[id].type.width - 1, layout_[id].low);
    if (const int enable = datapath_.nodes[id].enable; enable != no_node)
      body = fmt::format("if ({}) {}", condition({enable}), body);
    return clocked(body, name, start_of(id),
                   datapath_.nodes[id].is_unreset ? std::nullopt : datapath_.text.reset);
  }

  [[nodiscard]] std::string clocked(std::string body, const std::string& name, const std::string& start,
                                    const std::optional<DatapathText::Reset>& reset) const {
    std::string events = "posedge " + datapath_.text.clock;
    if (reset && reset->is_async)
      events += fmt::format(" or {} {}", reset->active_low ? "negedge" : "posedge", reset->name);
    if (reset)
      body = fmt::format("if ({}{}) {} <= {}; else {}", reset->active_low ? "!" : "", reset->name, name,
                         start, body);
    return fmt::format("  always @({}) {}\n", events, body);
  }

  /// A synchronous reset is delayed like any input, so only an asynchronous one clears these registers.
  [[nodiscard]] std::string output_lines(int id, const std::string& value) const {
    if (delay_.clocks == 0) return fmt::format("\n  assign {} ={};\n", verilog_name(names_[id]), value);
    const std::optional<DatapathText::Reset>& reset = datapath_.text.reset;
    const int width = datapath_.nodes[id].type.value().width;
    const std::string start = number(delay_.idle_words[id - datapath_.outputs[0].node], width);
    std::string last = unused_name(names_[id] + "_delay0");
    std::string text = fmt::format(
        "\n  // {} comes {} later than written. The mapped netlist has these registers inside its logic.\n  "
        "wire [{}:0] {} ={};\n",
        names_[id], counted(delay_.clocks, "clock"), width - 1, last, value);
    for (int clock = 1; clock <= delay_.clocks; ++clock) {
      const std::string name = unused_name(fmt::format("{}_delay{}", names_[id], clock));
      text += fmt::format("  reg [{}:0] {} = {};\n", width - 1, name, start) +
              clocked(fmt::format("{} <= {};", name, std::exchange(last, name)), name, start,
                      reset && reset->is_async ? reset : std::nullopt);
    }
    return fmt::format("{}  assign {} = {};\n", text, verilog_name(names_[id]), last);
  }

  [[nodiscard]] std::string node_lines(int id) const {
    const Datapath::Node& node = datapath_.nodes[id];
    const WordType type = datapath_.is_output(id) ? node.type.value() : layout_[id].type;
    std::string wires;
    const std::string value = node.is_sum() ? sum_of(id, type.width, wires)
                              : node.operation == WordOperation::gates
                                  ? gates_of(datapath_.terms[node.first_term], wires)
                                  : logic_of(id, type.width);
    if (datapath_.is_output(id)) return output_lines(id, value);
    const DatapathText::Entry& signal = datapath_.text.signals[node.signal];
    const std::string head = fmt::format("\n  // {}{} = {}\n{}", signal.name == node.name ? "" : "A part of ",
                                         signal.name, one_line(signal.text.substr(0, 200)), wires);
    if (!node.registered) return fmt::format("{}  wire {} ={};\n", head, declaration(id, type, 0), value);
    const std::string next = unused_name(node.name + "_next");
    return fmt::format("{}  wire [{}:0] {} ={};\n{}", head, type.width - 1, next, value,
                       register_lines(id, next));
  }

  const Datapath& datapath_;
  const Precision& precision_;
  const OutputDelay& delay_;
  Layout layout_;
  std::vector<std::string> names_;  ///< By node.
};

}  // namespace

bool is_number(const Datapath& datapath, const Precision& precision, int node, int term) {
  const Datapath::Term& own = datapath.terms[term];
  const bool is_condition =
      datapath.nodes[node].operation == WordOperation::select && datapath.decides(node, term);
  return !datapath.nodes[node].is_sum() && !is_condition && datapath.is_constant(own.source) &&
         !datapath.nodes[own.source].wraps && own.right == 0 && precision.terms[term].drop == 0;
}

std::vector<int> nodes_in_use(const Datapath& datapath, const Precision& precision) {
  std::vector<char> is_read(datapath.size());
  std::vector<int> open;
  open.reserve(datapath.outputs.size());
  for (const Datapath::Output& output : datapath.outputs) open.push_back(output.node);
  while (!open.empty()) {
    const int id = open.back();
    open.pop_back();
    if (std::exchange(is_read[id], 1) != 0) continue;
    datapath.for_each_source(id, [&](int source, Datapath::Reading, int term) {
      if (term < 0 || (precision.terms[term].drop < all_columns && !is_number(datapath, precision, id, term)))
        open.push_back(source);
    });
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

std::string datapath_verilog(const Datapath& datapath, const Precision& precision, const OutputDelay& delay) {
  return DatapathVerilog(datapath, precision, delay).text();
}

}  // namespace voltadd
