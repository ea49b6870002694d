#include "datapath/datapath.hpp"

#include "datapath/construction.hpp"

namespace voltadd {

Datapath::Datapath(DatapathText given) : text(std::move(given)) {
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
