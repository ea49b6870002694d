#include <numbers>

#include "error/engine.hpp"
#include "support/fixtures.hpp"
#include "technology/shifted_delay.hpp"

using namespace voltadd;
using namespace voltadd::test;

namespace {

double slower_than(double deviations) { return std::erfc(deviations / std::numbers::sqrt2) / 2; }

bool is_about(const Estimate& estimate, double value) {
  return std::abs(estimate.value - value) <= estimate.high - estimate.low;
}

}  // namespace

TEST_CASE("a die in a million is seen, with its exact chance") {
  // Only the path of p through two cells of 30 ps can be late, and then half of all sums are 1 too low.
  for (const double deviations : {0.5, 2.0, 5.0}) {
    const double clock_period_ps = 60 + deviations * 0.03 * 30 * std::numbers::sqrt2;
    const Evaluation evaluation = Evaluator({.circuit = Circuit({"rca", 1}),
                                             .technology = load_technology("reference"),
                                             .clock_period_ps = clock_period_ps,
                                             .variation = Variation{.delay = 0.03}})
                                      .evaluate({1.2, 1.2});
    const SampledDies& dies = evaluation.dies.value();
    CHECK(is_about(dies.metrics[0].mean, slower_than(deviations) / 2));
    CHECK(evaluation.error.mae == near(slower_than(deviations) / 2, 0.15));
    CHECK(is_about(dies.closed_share, 1 - slower_than(deviations)));
    CHECK(evaluation.nominal_error.mae == 0);
    CHECK(evaluation.error.wce == (slower_than(deviations) > 0.01 ? 1 : 0));
    CHECK(dies.metrics[0].p99 == evaluation.error.wce / 2);
  }
}

TEST_CASE("means over dies agree with plain draws of the alpha-power law") {
  const Circuit circuit({"sklansky", 6});
  Random random(1);
  Voltages voltages(circuit.size());
  for (double& volts : voltages) volts = random.uniform(0.75, 0.85);
  const Evaluator evaluator({.circuit = circuit,
                             .technology = load_technology("reference"),
                             .clock_period_ps = 285,
                             .variation = Variation{.threshold_v = 0.02}});
  constexpr int plain_dies = 20000;
  std::array<double, 2> sums{};
  for (int die = 0; die < plain_dies; ++die) {
    Delays delays = evaluator.delays(voltages);
    for (CellId id = 0; id < circuit.size(); ++id)
      delays[id].fill(delays[id][0] *
                      std::pow((voltages[id] - 0.4) / (voltages[id] - 0.4 - 0.02 * random.normal()), 1.5));
    const double mae = error_metric(windows_at(circuit, delays, 285), {}, Metric::mae);
    sums = {sums[0] + mae / plain_dies, sums[1] + mae * mae / plain_dies};
  }
  const Estimate mean = evaluator.evaluate(voltages).dies.value().metrics[0].mean;
  CHECK(sums[0] > 0.01);
  CHECK(std::abs(mean.value - sums[0]) <
        3 * std::hypot((mean.high - mean.low) / 4, std::sqrt(sums[1] / plain_dies)));
}

TEST_CASE("a pipeline's dies that hardly differ have the error of the undisturbed one") {
  const Circuit circuit({"rca", 8});
  Setting setting = pipeline_of(circuit, 300).setting();
  const Voltages voltages(circuit.size(), 0.85);
  const Estimate plain = Evaluator(setting).evaluate(voltages).late.value().seen.mae;
  setting.variation = Variation{.delay = 1e-6};
  const SampledDies dies = Evaluator(setting).evaluate(voltages).dies.value();
  const Estimate mean = dies.metrics[0].mean;
  CHECK(plain.low > 0);
  CHECK((mean.low < plain.high && mean.high > plain.low));
  CHECK(dies.closed_share.value == 0);
}

TEST_CASE("delays past the supply range are measured, and join the tables") {
  for (const char* name : {"freepdk45", "sky130"}) {
    Technology technology = load_technology(name);
    CHECK(lowest_known_v(technology) <= 0.8 * technology.min_v);
    const Curve inside = technology.cell(CellKind::grey).delay_at(1);
    const ShiftedDelay measured(technology, CellKind::grey, inside);
    CHECK(measured.delay_ps(technology.outside_v[0]) ==
          near(inside(technology.min_v) * technology.cell(CellKind::grey).outside_factors[0]));
    for (const double end_v : {technology.min_v, technology.max_v})
      CHECK(measured.delay_ps(end_v - 1e-9) == near(measured.delay_ps(end_v + 1e-9), 1e-6));
    for (int i = 1; i < 30; ++i) CHECK(measured.delay_ps(0.1 * i) > measured.delay_ps(0.1 * (i + 1)));
    technology.cells[0].outside_factors.clear();
    CHECK(lowest_known_v(technology) == technology.min_v);
  }
}
