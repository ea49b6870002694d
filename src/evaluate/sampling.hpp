#pragma once

#include <algorithm>
#include <cmath>
#include <functional>

#include "error/readout.hpp"
#include "error/traced/traced.hpp"
#include "evaluate/sum_format.hpp"
#include "netlist/logic_network.hpp"
#include "timing/arc_delays.hpp"
#include "voltadd/error/evaluator.hpp"

namespace voltadd {

struct SampledField {
  std::string_view name;
  Estimate SampledMetrics::*estimate;
  double ErrorMetrics::*exact;
};
inline constexpr std::array<SampledField, 5> sampled_fields = {
    {{"mae", &SampledMetrics::mae, &ErrorMetrics::mae},
     {"mse", &SampledMetrics::mse, &ErrorMetrics::mse},
     {"er", &SampledMetrics::er, &ErrorMetrics::er},
     {"bias", &SampledMetrics::bias, &ErrorMetrics::bias},
     {"mred", &SampledMetrics::mred, &ErrorMetrics::mred}}};

/// The estimate of `metric`, or of the mae if a sample gives none of it.
inline const SampledField& sampled_field(Metric metric) {
  const auto* const found = std::ranges::find(sampled_fields, name_of(metric), &SampledField::name);
  return found == sampled_fields.end() ? sampled_fields[0] : *found;
}

inline constexpr std::size_t max_batches = 32;

/// Sums over consecutive rows.
struct ErrorSums {
  double rows = 0;
  double size = 0;
  double square = 0;
  double wrong = 0;
  double sum = 0;
  double ratio = 0;

  void add(double error, double truth) {
    *this = {rows + 1,
             size + std::abs(error),
             square + error * error,
             wrong + (error != 0 ? 1 : 0),
             sum + error,
             ratio + (truth == 0 ? 0 : std::abs(error / truth))};
  }
};

/// The means and their intervals, without the worst case.
SampledMetrics summarize(const std::vector<ErrorSums>& batches);

/// From the means of equal batches.
Estimate mean_of_batches(const std::vector<double>& means);

/// Keeps each metric's estimate from whichever sample has it worse.
void keep_worse(SampledMetrics& worst, const SampledMetrics& other);

struct Simulation {
  const Circuit& circuit;
  const ArcDelays& delays;  ///< Timed edge by edge only in a pipeline.
  double clock_period_ps;
  bool is_signed;
  Clocking clocking;
  std::size_t max_rows = SIZE_MAX;
};

using OnWord = std::function<void(const Operands&, const Word&)>;

/// Passes each row of `trace` and the word read to `on_word`.
void for_each_word(const Simulation& simulation, const Trace& trace, const OnWord& on_word);
/// The same for any adder's netlist whose edges are timed, back to back.
void for_each_word(const ArcDelays& delays, double clock_period_ps, const Trace& trace, const OnWord& on_word,
                   std::size_t max_rows = SIZE_MAX);
/// The same for logic that has time to settle.
void for_each_word(const LogicNetwork& logic, const Trace& trace, const OnWord& on_word);

/// The errors of the `rows` words that `run` passes to its argument. They go on to `on_word` if that is set.
/// Intervals come from the means of 32 consecutive batches, so they allow for rows that depend on their
/// neighbours.
SampledMetrics errors_of_words(const SumFormat& format, const Trace& trace, std::size_t rows,
                               const OnWord& on_word, const std::function<void(const OnWord&)>& run);
/// Those of a simulator.
SampledMetrics simulate(const Simulation& simulation, const Trace& trace, const OnWord& on_word = {});

/// Estimates from the exact metrics of equal parts of a trace that was drawn at random.
SampledMetrics metrics_of_parts(const Trace& trace,
                                const std::function<ErrorMetrics(traced::Blocks)>& metrics_of);

/// The sampling uncertainty of the metrics of `readout`, for inputs whose trace was drawn at random.
SampledMetrics sampling_error(const Readout& readout, const Inputs& inputs);

/// The same for each metric at whichever stage of a margin it is worst, as it is reported.
SampledMetrics sampling_error(const Circuit& circuit, const std::vector<Windows>& stages,
                              const Inputs& inputs);

/// The delays that a design has back to back, whichever clocking its setting names.
ArcDelays pipeline_delays(Setting setting, const Voltages& voltages);

}  // namespace voltadd
