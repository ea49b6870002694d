#include "export/graphviz.hpp"

#include <cmath>

#include "circuit/output_words.hpp"
#include "export/datapath_sources.hpp"
#include "support/text.hpp"
#include "voltadd/circuit/graph.hpp"

namespace voltadd {

std::string graphviz_drawing(const Circuit& circuit, const Delays& delays, const Voltages& voltages) {
  std::string text =
      "// Draw with: dot -Tsvg adder.dot -o adder.svg\ndigraph adder {\n"
      "  layout=neato;\n  outputorder=edgesfirst;\n  node [fontname=Helvetica, fontsize=10, style=filled, "
      "fillcolor=white];\n"
      "  edge [color=gray50, arrowsize=0.6];\n";
  constexpr std::array<const char*, 4> looks = {"shape=box", "fillcolor=gray88",
                                                "fillcolor=gray25, fontcolor=white", "shape=hexagon"};
  for (CellId id = 0; id < circuit.size(); ++id) {
    const Cell& cell = circuit[id];
    const bool off = !std::isfinite(delays[id][0]);
    std::string label = off ? "off" : fmt::format("{:.4g} ps", std::max(delays[id][0], delays[id][1]));
    if (!off && !voltages.empty()) label += fmt::format("\\n{:.3f} V", voltages[id]);
    text += fmt::format("  \"{0}\" [label=\"{0}\\n{1}\", pos=\"{2:.1f},{3:.1f}!\", {4}];\n", cell.name, label,
                        1.5 * (circuit.width() - cell.hi), -1.3 * cell.level,
                        off ? "style=dashed, fontcolor=gray50"
                            : looks.at(takes_operands(cell.kind) ? 0 : static_cast<std::size_t>(cell.kind)));
  }
  const int below = circuit.size() == 0 ? 0 : circuit.cells().back().level + 1;
  for (int k = 0; k <= circuit.width(); ++k) {
    if (circuit.parts(k).sum != no_cell || (k == circuit.width() && circuit.carry(k) != no_cell)) continue;
    text += fmt::format("  \"s[{0}]\" [label=\"s{0} = {1}\", pos=\"{2:.1f},{3:.1f}!\", shape=plaintext];\n",
                        k, output_word(circuit, k), 1.5 * (circuit.width() - k), -1.3 * below);
    if (circuit.output(k) != no_cell)
      text += fmt::format("  \"{}\" -> \"s[{}]\";\n", circuit[circuit.output(k)].name, k);
  }
  const CellGraph::Dag& dag = circuit.graph().dag;
  for (const auto edge : boost::make_iterator_range(boost::edges(dag))) {
    text += fmt::format("  \"{}\" -> \"{}\";\n", dag[boost::source(edge, dag)].name,
                        dag[boost::target(edge, dag)].name);
  }
  return text + "}\n";
}

std::string graphviz_drawing(const Netlist& netlist, const Voltages& voltages) {
  std::string text =
      "// Draw with: dot -Tsvg adder.dot -o adder.svg\ndigraph adder {\n  node [fontname=Helvetica, "
      "fontsize=10, shape=plaintext];\n  edge [color=gray50, arrowsize=0.6];\n";
  const auto source = [&](NetId id) {
    return netlist.nets[id].driver == no_instance ? netlist.nets[id].name
                                                  : netlist.instances[netlist.nets[id].driver].name;
  };
  for (InstanceId id = 0; id < netlist.size(); ++id) {
    const Instance& instance = netlist.instances[id];
    text += fmt::format("  \"{0}\" [shape=box, label=\"{0}\\n{1}\\n{2:.3f} V\"];\n", instance.name,
                        replace_all(replace_all(one_line(netlist.cell(id).name), "\\", "\\\\"), "\"", "\\\""),
                        voltages[id]);
    for (const NetId net : instance.inputs)
      text += fmt::format("  \"{}\" -> \"{}\";\n", source(net), instance.name);
  }
  for (std::size_t k = 0; k < netlist.outputs[0].nets.size(); ++k)
    text += fmt::format("  \"{}\" -> \"s[{}]\";\n", source(netlist.outputs[0].nets[k]), k);
  return text + "}\n";
}

std::string graphviz_drawing(const Datapath& datapath, const Precision& precision) {
  const Layout layout = layout_of(datapath, precision).value();
  std::string text =
      "// A datapath, made by voltadd. Draw with: dot -Tsvg " + datapath.text.module +
      ".dot -o drawing.svg\ndigraph datapath "
      "{\n  rankdir=LR;\n"
      "  node [fontname=Helvetica, fontsize=10];\n  edge [fontname=Helvetica, fontsize=9, color=gray50, "
      "arrowsize=0.6];\n";
  for (const int id : nodes_in_use(datapath, precision)) {
    const Datapath::Node& node = datapath.nodes[id];
    text += fmt::format("  \"{0}\" [shape={1}, label=\"{0}\\n{3}{2}\"];\n", node.name,
                        node.registered ? "box"
                        : node.is_sum() ? "ellipse"
                                        : "hexagon",
                        layout[id].type.name(),
                        node.is_sum() ? "" : fmt::format("{} ", symbol_of(node.operation)));
    if (node.enable != no_node)
      text += fmt::format("  \"{}\" -> \"{}\" [style=dashed, label=enable];\n",
                          datapath.nodes[node.enable].name, node.name);
    for (int i = node.first_term; i < node.end_term; ++i) {
      const Datapath::Term& term = datapath.terms[i];
      const int drop = static_cast<std::uint8_t>(precision.terms[i].drop);
      if (drop == all_columns || is_number(datapath, precision, id, i)) continue;
      text += fmt::format("  \"{}\" -> \"{}\" [label=\"{}{}{}{}\"];\n", datapath.nodes[term.source].name,
                          node.name,
                          !node.is_sum() ? ""
                          : term.negated ? "-"
                                         : "+",
                          term.right > 0 ? fmt::format(" >>{}", term.right) : "",
                          term.left > 0 ? fmt::format(" <<{}", term.left) : "",
                          drop > 0 ? fmt::format(" from bit {}", drop) : "");
      if (term.gate != no_node || term.is_product())
        text +=
            fmt::format("  \"{}\" -> \"{}\" [{}];\n", datapath.nodes[std::max(term.gate, term.factor)].name,
                        node.name, term.is_product() ? "label=\"*\"" : "style=dashed");
    }
  }
  return text + "}\n";
}

}  // namespace voltadd
