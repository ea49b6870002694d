#include "evaluate/sampling.hpp"

#include <algorithm>

#include "error/traced/traced.hpp"
#include "error/witness.hpp"
#include "evaluate/row_planes.hpp"
#include "netlist/registered_adder.hpp"

namespace voltadd {
namespace {

using Batch = ErrorSums;

/// Student's t at 97.5%: exact for 1 and 2 degrees of freedom, and by its series to 0.2% beyond.
double t_quantile(double freedom) {
  if (freedom < 3) return freedom < 2 ? 12.706 : 4.303;
  return 1.95996 + (2.37228 + (2.8225 + (2.55585 + 1.5895 / freedom) / freedom) / freedom) / freedom;
}

Estimate estimate(const std::vector<Batch>& batches, double Batch::*field, double least) {
  double rows = 0;
  double total = 0;
  for (const Batch& batch : batches) {
    rows += batch.rows;
    total += batch.*field;
  }
  const double mean = total / rows;
  const auto count = static_cast<double>(batches.size());
  double spread = 0;
  for (const Batch& batch : batches) spread = std::hypot(spread, batch.*field - mean * batch.rows);
  const double half =
      count < 2 ? INFINITY : t_quantile(count - 1) * spread * std::sqrt(count / (count - 1)) / rows;
  return {mean, std::max(least, mean - half), mean + half};
}

}  // namespace

SampledMetrics summarize(const std::vector<Batch>& batches) {
  SampledMetrics metrics;
  for (const Batch& batch : batches) {
    metrics.additions += static_cast<std::size_t>(batch.rows);
    metrics.wrong += static_cast<std::size_t>(std::llround(batch.wrong));
  }
  metrics.mae = estimate(batches, &Batch::size, 0);
  metrics.mse = estimate(batches, &Batch::square, 0);
  metrics.bias = estimate(batches, &Batch::sum, -INFINITY);
  metrics.mred = estimate(batches, &Batch::ratio, 0);
  metrics.er = estimate(batches, &Batch::wrong, 0);
  // Where every batch agrees there is no spread to go by, so the rule of three gives the least width.
  const double unseen = 3 / static_cast<double>(metrics.additions);
  metrics.er.high = std::min(1.0, std::max(metrics.er.high, unseen));
  metrics.er.low = std::max(0.0, std::min(metrics.er.low, 1 - unseen));
  return metrics;
}

Estimate mean_of_batches(const std::vector<double>& means) {
  std::vector<Batch> batches;
  batches.reserve(means.size());
  for (const double mean : means) batches.push_back({.rows = 1, .sum = mean});
  return estimate(batches, &Batch::sum, -INFINITY);
}

void keep_worse(SampledMetrics& worst, const SampledMetrics& other) {
  for (const SampledField& field : sampled_fields) {
    if (std::abs((other.*field.estimate).value) > std::abs((worst.*field.estimate).value))
      worst.*field.estimate = other.*field.estimate;
  }
  worst.wrong = std::max(worst.wrong, other.wrong);
  if (other.wce > worst.wce) std::tie(worst.wce, worst.worst_case) = std::tie(other.wce, other.worst_case);
}

void for_each_word(const ArcDelays& delays, double clock_period_ps, const Trace& trace, const OnWord& on_word,
                   std::size_t max_rows) {
  const std::size_t rows = std::min(trace.rows(), max_rows);
  WaveSimulator simulator(delays, clock_period_ps);
  const std::size_t latency =
      delays.graph->netlist.clocked ? registered_latency + delays.graph->netlist.latency : 0;
  for (std::size_t first = 0; first < rows + latency; first += plane_rows) {
    OperandPlanes operands = planes_of(trace, std::min(first / plane_rows, words_of(trace) - 1));
    const Planes& read = simulator.run_late({std::move(operands.a), std::move(operands.b)});
    for (std::size_t row = std::max(first, latency); row < std::min(first + plane_rows, rows + latency);
         ++row)
      on_word(trace.row(row - latency), word_at(read, static_cast<int>(row - first)));
  }
}

void for_each_word(const Simulation& simulation, const Trace& trace, const OnWord& on_word) {
  const std::size_t rows = std::min(trace.rows(), simulation.max_rows);
  if (simulation.delays.by_edge())
    return for_each_word(simulation.delays, simulation.clock_period_ps, trace, on_word, rows);
  Simulator simulator(simulation.circuit, simulation.delays.slowest(simulation.circuit));
  for (std::size_t row = 0; row < rows; ++row) {
    if (simulation.clocking == Clocking::reset) simulator.reset();
    const Operands operands = trace.row(row);
    on_word(operands, simulator.add(operands, simulation.clock_period_ps));
  }
}

void for_each_word(const LogicNetwork& logic, const Trace& trace, const OnWord& on_word) {
  Planes read;
  for (std::size_t row = 0; row < trace.rows(); ++row) {
    if (row % plane_rows == 0) {
      const OperandPlanes operands = planes_of(trace, row / plane_rows);
      read = outputs_of(logic, operands.a, operands.b, UINT64_MAX);
    }
    on_word(trace.row(row), word_at(read, static_cast<int>(row % plane_rows)));
  }
}

SampledMetrics errors_of_words(const SumFormat& format, const Trace& trace, std::size_t rows,
                               const OnWord& on_word, const std::function<void(const OnWord&)>& run) {
  std::vector<Batch> batches(std::min(max_batches, rows));
  BigInt worst;
  Operands worst_operands = trace.row(0);
  std::size_t row = 0;
  run([&](const Operands& operands, const Word& word) {
    if (on_word) on_word(operands, word);
    const BigInt truth = format.true_sum(operands);
    const BigInt error = truth - format.value(word);
    batches[row++ * batches.size() / rows].add(error.convert_to<double>(), truth.convert_to<double>());
    if (abs(error) <= abs(worst)) return;
    worst = error;
    worst_operands = operands;
  });
  SampledMetrics metrics = summarize(batches);
  metrics.wce = abs(worst).convert_to<double>();
  metrics.worst_case = describe_case(worst, worst_operands, format.width, format.is_signed);
  return metrics;
}

SampledMetrics simulate(const Simulation& simulation, const Trace& trace, const OnWord& on_word) {
  return errors_of_words(SumFormat::usual(simulation.circuit.width(), simulation.is_signed), trace,
                         std::min(trace.rows(), simulation.max_rows), on_word,
                         [&](const OnWord& visit) { for_each_word(simulation, trace, visit); });
}

SampledMetrics metrics_of_parts(const Trace& trace,
                                const std::function<ErrorMetrics(traced::Blocks)>& metrics_of) {
  const std::size_t count = std::min(max_batches, trace.blocks());
  std::vector<Batch> batches;
  ErrorMetrics worst;
  for (std::size_t i = 0; i < count; ++i) {
    const traced::Blocks blocks{trace.blocks() * i / count, trace.blocks() * (i + 1) / count};
    const ErrorMetrics part = metrics_of(blocks);
    const auto rows = static_cast<double>(blocks.rows(trace));
    batches.push_back(
        {rows, rows * part.mae, rows * part.mse, rows * part.er, rows * part.bias, rows * part.mred});
    if (part.wce > worst.wce) worst = part;
  }
  SampledMetrics metrics = summarize(batches);
  metrics.wce = worst.wce;
  metrics.worst_case = worst.worst_case;
  return metrics;
}

SampledMetrics sampling_error(const Readout& readout, const Inputs& inputs) {
  return metrics_of_parts(
      *inputs.trace, [&](traced::Blocks blocks) { return traced::error_metrics(readout, inputs, blocks); });
}

SampledMetrics sampling_error(const Circuit& circuit, const std::vector<Windows>& stages,
                              const Inputs& inputs) {
  SampledMetrics worst = sampling_error(readout_of(circuit, stages.front()), inputs);
  for (std::size_t i = 1; i < stages.size(); ++i)
    keep_worse(worst, sampling_error(readout_of(circuit, stages[i]), inputs));
  return worst;
}

ArcDelays pipeline_delays(Setting setting, const Voltages& voltages) {
  setting.clocking = Clocking::pipeline;
  setting.inputs = {};
  return Evaluator(std::move(setting)).arc_delays(voltages);
}

}  // namespace voltadd
