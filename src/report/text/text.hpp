#pragma once

#include <string>

#include "study/datapath_explanation.hpp"
#include "study/design_report.hpp"
#include "study/explanation.hpp"
#include "study/results.hpp"
#include "study/spice_check.hpp"
#include "study/sta_check.hpp"

namespace voltadd {

/// What the commands print for people.

/// The answer, a short table and the caveats. `verbose` adds a few points of each front, and its gains.
std::string to_text(const Results& results, bool verbose);
/// With a `top`, it stands for an explanation, and has the histogram too.
std::string to_text(const DesignReport& report, int top = 0);
std::string to_text(const SimulationReport& report);
/// With the `top` chains and paths that matter most.
std::string to_text(const Explanation& explanation, int top);
std::string to_text(const SpiceCheck& check);
std::string to_text(const ClockedSpiceCheck& check);
std::string to_text(const DatapathExplanation& explanation, int top);
std::string to_text(const StaCheck& check);

inline std::string proof_text(bool proven) {
  return proven ? "The netlist is proven equal to its design, for every input and state.\n"
                : "The netlist is NOT proven equal to its design.\n";
}

/// A table of the stages. Empty for a design with none.
std::string pipeline_text(const Pipeline& pipeline);

/// A bar for each octave of the error that occurs.
std::string histogram_text(const ErrorHistogram& histogram, double error_rate, bool sampled);

/// What the terms of `evaluate` mean, and the further ones of `explain`.
std::string_view metrics_key();
std::string_view explanation_key();

}  // namespace voltadd
