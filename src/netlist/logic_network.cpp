#include "netlist/logic_network.hpp"

namespace voltadd {

std::vector<int> LogicNetwork::readers() const {
  std::vector<int> counts(nodes.size());
  for (const Literal output : outputs) ++counts[node_of(output)];
  for (int i = size_of(nodes) - 1; i >= first_gate(); --i) {
    for (const Literal input : {nodes[i].x, nodes[i].y}) counts[node_of(input)] += counts[i] > 0 ? 1 : 0;
  }
  return counts;
}

Literal LogicBuilder::create_gate(bool is_xor, Literal x, Literal y) {
  const auto [place, is_new] =
      known_.try_emplace({is_xor, std::min(x, y), std::max(x, y)}, 2 * size_of(logic_.nodes));
  if (is_new) logic_.nodes.push_back({is_xor, x, y});
  return place->second;
}

}  // namespace voltadd
