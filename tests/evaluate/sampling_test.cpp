#include "evaluate/sampling.hpp"

#include "error/integers.hpp"
#include "evaluate/dies/plain_dies.hpp"
#include "support/fixtures.hpp"

using namespace voltadd;
using namespace voltadd::test;

TEST_CASE("95% intervals cover the exact value about that often") {
  const Circuit circuit({"ksa", 8});
  const Delays delays = paper_delays(circuit);
  std::array<int, 2> covered{};
  for (int seed = 0; seed < 60; ++seed) {
    const auto trace = std::make_shared<const Trace>(sample_trace({}, 8, 2048, seed));
    const Estimate simulated = simulate({circuit, ArcDelays(delays), 7, false, Clocking::reset}, *trace).mae;
    const Estimate sliced = sampling_error(readout_of(windows_at(circuit, delays, 7)), {.trace = trace}).mae;
    CHECK(sliced.value == near(simulated.value));
    CHECK(simulated.high - simulated.low < 6);
    covered[0] += simulated.low <= 37.25 && simulated.high >= 37.25 ? 1 : 0;
    covered[1] += sliced.low <= 37.25 && sliced.high >= 37.25 ? 1 : 0;
  }
  CHECK(covered[0] >= 52);
  CHECK(covered[1] >= 52);
}

TEST_CASE("Gaussian operands have the mean and deviation asked for, and are clipped") {
  const Trace trace = gaussian_trace({-100, 50, 10000, 7}, 16, true);
  double sum = 0;
  double squares = 0;
  for (std::size_t row = 0; row < trace.rows(); ++row) {
    const auto value = to_integer(trace.row(row).a, 16, true).convert_to<double>();
    sum += value;
    squares += (value + 100) * (value + 100);
  }
  CHECK(sum / 10000 == near(-100, 0.02));
  CHECK(std::sqrt(squares / 10000) == near(50, 0.03));
  CHECK(gaussian_trace({1e6, 1, 1, 1}, 8, false).row(0).b.to_ulong() == 255);
}

TEST_CASE("variation fails a path one deviation from the clock on 16% of dies") {
  const Circuit circuit({"rca", 1});
  const auto errors_of = [&](const ArcDelays& delays, int) {
    return evaluate_delays(circuit, delays.slowest(circuit), 103, {}).error;
  };
  const auto spreads =
      vary_delays(ArcDelays(Delays{{0, 0}, {100, 100}}), errors_of, {}, {.delay = 0.03, .dies = 4000});
  const DieSpread& mae = spreads[static_cast<int>(Metric::mae)];
  CHECK(mae.share_low < 0.8413);
  CHECK(mae.share_high > 0.8413);
  CHECK(std::vector{mae.median, mae.p95, mae.p99} == std::vector{0.0, 0.5, 0.5});
}
