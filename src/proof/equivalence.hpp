#pragma once

#include "graph/word_graph.hpp"
#include "voltadd/error/inputs.hpp"

namespace voltadd {

/// Proves that a netlist gives a graph's outputs for every input and in every state, and that the graph's
/// reset clears every flip-flop. Throws std::invalid_argument, with the name of a bit, if the two differ.
/// False if the solver gave up.
[[nodiscard]] bool prove_equal(const Netlist& netlist, const WordGraph& graph);

/// Operands for which some output is 1, if there are any. Throws std::invalid_argument if the solver gave up.
std::optional<Operands> operands_that_set(const LogicNetwork& logic);

}  // namespace voltadd
