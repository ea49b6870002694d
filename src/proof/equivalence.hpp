#pragma once

#include "proof/normal_sums.hpp"
#include "voltadd/error/inputs.hpp"

namespace voltadd {

/// Proves that a netlist gives a graph's outputs for every input and in every state, and that the graph's
/// reset clears the right flip-flops. Throws std::invalid_argument, with the name of a bit, if the two
/// differ, and ProofDeadline::Passed. False if the solver gave up.
[[nodiscard]] bool prove_equal(const Netlist& netlist, const WordGraph& graph, ProofDeadline deadline = {});

/// Proves that every output of a graph is always 0, where that compares two ways to write the same sums.
/// `hints` are by word. False if there is no proof, which need not mean that some output can be 1.
[[nodiscard]] bool prove_zero(const WordGraph& miter, const std::map<int, SumHint>& hints);

/// Operands for which some output is 1, if there are any. Throws std::invalid_argument if the solver gave up.
std::optional<Operands> operands_that_set(const LogicNetwork& logic);

}  // namespace voltadd
