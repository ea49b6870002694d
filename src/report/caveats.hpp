#pragma once

#include <optional>
#include <string>

#include "study/results.hpp"

namespace voltadd {

/// Sentences on how far a design's figures hold.

/// Such as "a median 95% interval of ±1.1%".
std::string typical_interval(const std::vector<Estimate>& estimates);
std::string describe_timing(bool timing_closed, Clocking clocking);
/// Set for figures from reset on a technology of real cells.
std::optional<std::string> reset_caveat(Clocking clocking, bool real_technology);
/// What is sampled among a pipeline's points, and how well.
std::vector<std::string> describe_sampling(const std::vector<const FrontResult*>& fronts);

std::string describe_variation(const Variation& variation);

/// Unset unless the design relies on its trace's range.
std::optional<std::string> trace_caveat(const Figures& figures);
/// A sentence each on its traces, on other signals, on silence and on its stop band, where it has those.
std::vector<std::string> describe_other_signals(const DatapathFigures& figures);

/// For a front that has `exact_period_ps`.
std::string describe_needed_period(const FrontResult& front);
/// What a user must know before building a design with these figures.
std::vector<std::string> warnings_about(const Figures& figures, Metric metric, const Target& target);
/// Those of each selected design, and of each exact one that misses its clock.
std::vector<std::string> warnings_about(const Results& results);

inline constexpr std::string_view chip_caveat =
    "Routed wires, the clock tree, hold buffers, port shifters and regulators are left out; 'chip: true' "
    "counts them.";
inline constexpr std::string_view registers_caveat =
    "Registers are left out, and often cost more than the adder; 'registers: true' counts them.";
inline constexpr std::string_view one_addition_caveat =
    "An adder's SNR is for one addition on exact operands. In a filter or an accumulator errors add up; a "
    "'datapath' counts that.";

/// The clock's share of the energy, and the energy for each sample. Empty without flip-flops.
std::string describe_clocking_energy(const Figures& figures);
/// Such as "y 41.2 dB (target 40), z 25.3 dB".
std::string output_snrs_text(const std::vector<OutputSnr>& outputs);

}  // namespace voltadd
