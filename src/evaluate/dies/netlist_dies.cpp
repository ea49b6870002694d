// A die that meets timing has the errors of the logic. One that does not runs some additions, and what they
// err by beyond their settled words is added to those.

#include "evaluate/dies/netlist_dies.hpp"

#include "error/metric_table.hpp"
#include "evaluate/sampling.hpp"
#include "support/parallel.hpp"
#include "support/random.hpp"
#include "timing/static_timing.hpp"

namespace voltadd {
namespace {

struct NetlistDieParams {
  int dies = 2000;
  double dies_per_loss = 40;            ///< A search draws this many for each that the yield may lose.
  double losses_allowed = 0.4;          ///< Of those, so that other dies seldom miss the yield.
  std::size_t late_rows = 1024;         ///< On each die with a late path.
  std::size_t late_clocked_rows = 256;  ///< Flip-flops need several passes over each.
};
constexpr NetlistDieParams netlist_die_params;

ArcDelays delays_on_die(const DieModel& model, ArcDelays delays, std::uint64_t seed, int die) {
  Random random(Random::mix(Random::mix(seed) + die));
  for (InstanceId id = 0; id < delays.cells(); ++id) delays.scale(id, model.factor(id, random.normal()));
  return delays;
}

/// The most that late paths can add to an error. A late flip-flop may spoil any output.
double weight_at_risk(const StaticTiming& timing, const TimingGraph& graph, double period_ps, int bits) {
  double most = 0;
  int endpoint = 0;
  for (const Bus& bus : graph.netlist.outputs) {
    double weight = 0;
    for (int k = 0; k < size_of(bus.nets); ++k, ++endpoint)
      weight += k < bits && timing.arrival_ps(endpoint) > deadline_ps(period_ps) ? std::ldexp(1.0, k) : 0;
    most = std::max(most, weight);
  }
  for (; endpoint < size_of(graph.endpoints); ++endpoint) {
    if (timing.arrival_ps(endpoint) > deadline_ps(period_ps)) return std::ldexp(1.0, bits) - 1;
  }
  return most;
}

}  // namespace

Die judge_die(const ArcDelays& delays, double period_ps, const LateJudge& judge, const ErrorMetrics& settled,
              std::uint64_t seed) {
  StaticTiming timing;
  timing.time(delays);
  if (timing.critical_path_ps() <= deadline_ps(period_ps)) return {settled, 1, true};
  const std::size_t rows =
      delays.graph->netlist.clocked ? netlist_die_params.late_clocked_rows : netlist_die_params.late_rows;
  // The simulation knows nothing of the time that a chip takes, so it gets a shorter clock.
  const double taken_ps = delays.ends_ps.empty() ? 0 : delays.input_ps + std::ranges::max(delays.ends_ps);
  const SampledMetrics late = judge.errors(delays, std::max(period_ps / 2, period_ps - taken_ps), rows, seed);
  const SampledMetrics slow = judge.errors(delays, 2 * timing.critical_path_ps(), rows, seed);
  const double at_risk = weight_at_risk(timing, *delays.graph, period_ps, judge.bits);
  Die die{settled, 1, false};
  for (const SampledField& field : sampled_fields)
    die.error.*field.exact += (late.*field.estimate).value - (slow.*field.estimate).value;
  die.error.wce = settled.wce + at_risk;
  const auto rows_run = static_cast<double>(std::max<std::size_t>(1, late.additions));
  die.one_word = {.mae = at_risk / rows_run,
                  .mse = at_risk * at_risk / rows_run,
                  .er = 1 / rows_run,
                  .bias = at_risk / rows_run,
                  .worst_case = {},
                  .mred = 1 / rows_run};
  for (ErrorMetrics* metrics : {&die.error, &die.one_word}) metrics->nmed = metrics->mae / judge.largest;
  return die;
}

double delay_at_yield_ps(const ElectricalModel& model, const Voltages& voltages, const Variation& variation) {
  constexpr double most_dies = 40000;
  const DieModel dies(nullptr, variation, model, voltages);
  const ArcDelays usual = model.timing().delays(voltages);
  std::vector<double> delays_ps(static_cast<std::size_t>(
      std::min(most_dies, netlist_die_params.dies_per_loss / (1 - variation.yield))));
  for (int die = 0; die < size_of(delays_ps); ++die)
    delays_ps[die] = critical_path_ps(delays_on_die(dies, usual, ~variation.seed, die));
  std::ranges::sort(delays_ps, std::greater{});
  return delays_ps[static_cast<std::size_t>(netlist_die_params.losses_allowed * (1 - variation.yield) *
                                            size_of(delays_ps))];
}

void add_netlist_dies(const ElectricalModel& model, const Voltages& voltages, const Variation& variation,
                      const LateJudge& judge, Evaluation& evaluation) {
  const DieModel factors(nullptr, variation, model, voltages);
  const ArcDelays usual = model.timing().delays(voltages);
  const std::vector<Die> dies = parallel_map(variation.dies.value_or(netlist_die_params.dies), [&](int die) {
    return judge_die(delays_on_die(factors, usual, variation.seed, die),
                     model.conditions().margin.on_time_ps(), judge, evaluation.error,
                     Random::mix(variation.seed + 1) + die);
  });
  evaluation.nominal_error = evaluation.error;
  summarize_dies(dies, variation, Clocking::pipeline, evaluation);
}

}  // namespace voltadd
