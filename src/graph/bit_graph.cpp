#include "graph/bit_graph.hpp"

#include <utility>

#include "support/random.hpp"

namespace voltadd {

void BitGraph::find_live_nodes() {
  for (std::vector<Literal> open = outputs; !open.empty();) {
    const int node = node_of(open.back());
    open.pop_back();
    if (!std::exchange(nodes[node].is_live, true))
      std::ranges::copy(nodes[cell_of(node)].inputs, std::back_inserter(open));
  }
}

Literal BitGraphMaker::add(const BitGraph::Node& node) {
  const Literal literal = 2 * graph_.size();
  graph_.nodes.push_back(node);
  if (node.kind == BitGraph::Kind::adder)
    graph_.nodes.push_back({.kind = BitGraph::Kind::carry, .word = node.word, .part = ~node.part});
  return literal;
}

Literal BitGraphMaker::shared(const BitGraph::Node& node) {
  const auto [place, is_new] =
      known_.try_emplace({node.kind, node.inputs[0], node.inputs[1], node.is_unreset});
  return is_new ? place->second = add(node) : place->second;
}

Literal BitGraphMaker::create_gate(bool is_xor, Literal x, Literal y) {
  const auto part_of = [&](Literal input) {
    const BitGraph::Node& own = graph_.nodes[node_of(input)];
    return Random::mix(own.part + Random::mix(own.word) + own.place);
  };
  return shared({.kind = is_xor ? BitGraph::Kind::exclusive_or : BitGraph::Kind::conjunction,
                 .word = word_,
                 .inputs = {std::min(x, y), std::max(x, y)},
                 .part = part_of(x) + part_of(y) + (is_xor ? 1 : 0)});
}

Literal BitGraphMaker::store(const BitGraph::Node& node) {
  return node.inputs[0] == always_false || node.inputs[1] == always_true ? always_false : shared(node);
}

}  // namespace voltadd
