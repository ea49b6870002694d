#include "datapath/datapath.hpp"

#include "datapath/construction.hpp"
#include "support/text.hpp"

namespace voltadd {

static void check_header(const Datapath& datapath) {
  const DatapathText& text = datapath.text;
  const ModuleHeader& header = text.source.value().header;
  std::multiset<std::string> ports;
  for (const DatapathText::Section* section : {&text.inputs, &text.outputs}) {
    for (const DatapathText::Entry& port : *section) ports.insert(port.name);
  }
  if (datapath.adds_reset_port()) ports.insert(text.reset.value().name);
  if (datapath.has_registers() || std::ranges::count(header.ports, text.clock) > 0) ports.insert(text.clock);
  if (ports != std::multiset(header.ports.begin(), header.ports.end()))
    reject("the source's ports are not the datapath's; expected each of {} once", fmt::join(ports, ", "));
  for (const ModuleHeader::Parameter& parameter : header.parameters) {
    const std::string& value = parameter.value;
    const bool is_string =
        value.size() > 1 && value[0] == '"' && value.find_first_of("\"\\", 1) == value.size() - 1;
    if (!is_identifier(parameter.name) || value != one_line(value) ||
        (!is_string && value.find_first_not_of("-0123456789'd") != std::string::npos))
      reject("parameter {} is {}; expected a plain name, and a whole number or a string",
             in_quotes(parameter.name), in_quotes(value));
  }
}

Datapath::Datapath(DatapathText given, Widths of_signals) : text(std::move(given)), widths(of_signals) {
  for (std::set<ProductPlace> ungated;;) {
    const std::vector<TermOrigin> origins = lower_formulas(*this, ungated);
    order_nodes(*this, origins);
    const std::set<ProductPlace> wide = find_ranges(*this, origins);
    if (wide.empty()) break;
    ungated.insert(wide.begin(), wide.end());
    nodes.clear();
    terms.clear();
    outputs.clear();
    stages.clear();
    product_rows = 0;
  }
  find_exact_nodes(*this);
  if (text.source) check_header(*this);
  if (!text.filter) return;
  text.filter->check();
  if (inputs() > 2 || has_products() || std::ranges::count(outputs, true, &Output::counts) != 1 ||
      !outputs[0].counts)
    reject(
        "a filter has one input and perhaps an enable, no product of words, and only its first output may "
        "err");
}

Datapath::Datapath(const Datapath& multiplier, LogicNetwork logic) : Datapath(multiplier) {
  gates = std::make_shared<const LogicNetwork>(std::move(logic));
  reference = std::make_shared<const Datapath>(multiplier);
  nodes[inputs()].operation = WordOperation::gates;
  nodes[inputs()].wraps = true;
  for (Node& node : nodes) std::tie(node.range, node.stays_exact) = std::pair(node.limits(), true);
}

int Datapath::widest_output() const {
  int width = 0;
  for (const Output& output : outputs) width = std::max(width, nodes[output.node].type.value().width);
  return width;
}

bool Datapath::is_multiplier() const {
  if (inputs() != 2) return false;
  const DatapathText plain = multiplier_text(text.inputs[0].text, text.inputs[1].text);
  return std::tie(text.inputs, text.types, text.signals, text.outputs) ==
         std::tie(plain.inputs, plain.types, plain.signals, plain.outputs);
}

void Datapath::fail(int node, const std::string& message, int offset) const {
  throw DatapathError(&DatapathText::signals, nodes[node].signal, offset, message);
}

DatapathText multiplier_text(const std::string& first_type, const std::string& second_type) {
  const WordType a = parse_type(first_type);
  const WordType b = parse_type(second_type);
  const WordType y{std::min(max_signal_bits, a.width + b.width), a.is_signed || b.is_signed};
  return {{{"a", a.name()}, {"b", b.name()}}, {{"y", y.name()}}, {{"y", "a*b"}}, {{"y"}}};
}

}  // namespace voltadd
