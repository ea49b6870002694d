#pragma once

#include <optional>
#include <vector>

#include "evaluate/datapath_trials.hpp"
#include "evaluate/energy_parts.hpp"
#include "evaluate/sampling.hpp"
#include "voltadd/error/evaluator.hpp"

namespace voltadd {

/// A design on the operands that were held back.
struct Validation {
  std::optional<double> energy_fj;
  ErrorMetrics error;
  std::optional<double> snr_db;
  std::optional<SampledEnergy> sampled_energy = {};
  std::optional<SampledMetrics> sampling = {};
  std::optional<SampledDies> dies = {};
  std::vector<OutputSnr> outputs = {};
};

struct WorstOverAll {
  double wce = 0;
  WorstCase worst_case;
};

/// What only a datapath has.
struct DatapathFigures {
  WorstRow worst;
  std::optional<double> wce_bound;                 ///< For any input. Unset where there is none.
  std::vector<std::string> constant_outputs = {};  ///< As DatapathErrors has them.
  std::vector<OutputSnr> outputs = {};
  double samples_per_clock = 1;
  std::vector<TraceErrors> traces = {};  ///< If there are several.
  std::optional<RestingError> silence = {};
  std::optional<OtherSignals> other_signals = {};
  std::vector<double> stop_bands_db = {};  ///< A filter's attenuation in each.
};

/// All that is reported about one design.
struct Figures {
  std::optional<Energy> energy;               ///< With a technology.
  ErrorMetrics error;                         ///< At its worst within the timing margin.
  std::optional<ErrorMetrics> nominal_error;  ///< With a margin or variation.
  std::vector<double> wrong_bits;     ///< The chance that each output is wrong, at the far end of the margin.
  std::optional<double> snr_db;       ///< For a trace; not finite without error or without signal.
  std::optional<bool> timing_closed;  ///< Unset for a table of chain errors, and in older results.
  std::optional<SampledEnergy> sampled_energy;
  std::optional<SampledMetrics> sampling;  ///< For Gaussian operands, and for a pipeline's late paths.
  std::optional<SampledMetrics> nominal_sampling;
  std::optional<double> wce_seen;   ///< Set where `wce` is a bound.
  std::optional<SampledDies> dies;  ///< Under variation. `error` then holds their means.
  std::optional<Validation> validation;
  std::optional<ErrorHistogram> histogram;  ///< Like `wrong_bits`.
  std::optional<double> wcre;       ///< The largest relative error. Set with mred, where it is known exactly.
  std::optional<double> wcre_seen;  ///< In its place where it is not.
  /// With a technology; unset in older results.
  std::optional<double> delay_ps;  ///< The least clock period that closes, with no margin.
  std::optional<double> power_uw;
  std::optional<double> area_um2;
  std::optional<WorstOverAll> all_operands;  ///< For a trace: over every pair of operands.
  std::optional<DatapathFigures> datapath;
  std::optional<int> flip_flops;  ///< Where registers are counted.
  std::optional<int> latency;  ///< Likewise: how many clocks later than as written. Unset in older results.
  /// Where there are flip-flops; unset in older results.
  std::optional<int> clock_gates;
  std::optional<double> clock_energy_fj;  ///< In their clock pins, the gates and the tree.
  std::vector<std::string>
      broken_limits;  ///< A sentence for each kind of the library's limits that it breaks.

  [[nodiscard]] double energy_fj() const { return energy ? energy->total_fj() : 0; }
  [[nodiscard]] double energy_per_sample_fj() const {
    return energy_fj() / (datapath ? datapath->samples_per_clock : 1);
  }
  /// Whether an adder errs far more on operands that its trace lacks, as one does that drops unused top bits.
  [[nodiscard]] bool relies_on_trace() const {
    constexpr double far_more = 8;
    return all_operands && all_operands->wce > far_more * error.wce;
  }
};

}  // namespace voltadd
