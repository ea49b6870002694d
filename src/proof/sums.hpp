#pragma once

#include "graph/word_graph.hpp"
#include "proof/sweeper.hpp"

namespace voltadd {

/// The bits of a word's sum, from its heap in the network's literals. Where the network has those bits in
/// some form already, they are added in the same order.
std::vector<Literal> create_sum(Sweeper& network, const WordGraph::Word& word, BitHeap heap);

}  // namespace voltadd
