#pragma once

#include "evaluate/dies/die_errors.hpp"

namespace voltadd {

/// For a netlist of standard cells: a clock period that the yield's share of dies meets, with room for the
/// noise of a sample. None of its dies is one that add_netlist_dies() draws.
double delay_at_yield_ps(const ElectricalModel& model, const Voltages& voltages, const Variation& variation);

/// How the words of a netlist count when its paths may be late.
struct LateJudge {
  int bits = 0;        ///< Of the widest output that count.
  double largest = 0;  ///< What nmed divides by.
  /// The errors on up to `rows` rows, which the seed chooses.
  std::function<SampledMetrics(const ArcDelays&, double period_ps, std::size_t rows, std::uint64_t seed)>
      errors;
};

/// One die of a netlist whose logic errs by `settled`. With a late path, its wce is a bound.
Die judge_die(const ArcDelays& delays, double period_ps, const LateJudge& judge, const ErrorMetrics& settled,
              std::uint64_t seed);

/// Turns the errors of its logic into those of all dies.
void add_netlist_dies(const ElectricalModel& model, const Voltages& voltages, const Variation& variation,
                      const LateJudge& judge, Evaluation& evaluation);

}  // namespace voltadd
