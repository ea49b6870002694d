#pragma once

#include "graph/retiming.hpp"
#include "proof/deadline.hpp"

namespace voltadd {

/// Proves that `moved` gives the outputs of `written`, its latency later, for all inputs and from the first
/// clock on. Throws std::invalid_argument if it does not, and ProofDeadline::Passed. False if the solver gave
/// up.
[[nodiscard]] bool prove_retimed(const ExpandedGraph& written, const RetimedGraph& moved,
                                 ProofDeadline deadline = {});

}  // namespace voltadd
