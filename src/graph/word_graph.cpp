#include "graph/word_graph.hpp"

namespace voltadd {

std::vector<Literal> WordGraph::add_input(int width) {
  Port& port = inputs.emplace_back(Port{words[open_word].name});
  for (int place = 0; place < width; ++place) port.bits.push_back(add_bit(Operation::input, place));
  return port.bits;
}

std::vector<Literal> WordGraph::output_bits() const {
  std::vector<Literal> all;
  for (const Port& port : outputs) all.insert(all.end(), port.bits.begin(), port.bits.end());
  return all;
}

Netlist WordGraph::ports(std::shared_ptr<const CellLibrary> library) const {
  Netlist netlist{.library = std::move(library),
                  .module = module,
                  .clocked = clocked,
                  .header = header,
                  .latency = latency};
  netlist.nets[clock_net].name = clock;
  for (const Port& port : inputs) netlist.add_input(port.name, size_of(port.bits));
  for (const Port& port : outputs)
    netlist.outputs.push_back({port.name, std::vector<NetId>(port.bits.size())});
  return netlist;
}

}  // namespace voltadd
