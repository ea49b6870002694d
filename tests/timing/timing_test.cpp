#include "error/readout.hpp"
#include "support/fixtures.hpp"
#include "timing/static_timing.hpp"
#include "voltadd/timing/simulator.hpp"

using namespace voltadd;
using namespace voltadd::test;

TEST_CASE("the paper's Kogge-Stone table comes out in all 11 rows") {
  const Circuit circuit({"ksa", 8});
  const Delays delays = paper_delays(circuit);
  const std::vector<unsigned> sums{0, 109, 109, 109, 105, 97, 97, 225, 241, 241, 145};
  for (int time_ps = 0; time_ps <= 10; ++time_ps) {
    CHECK(word_read(windows_at(circuit, delays, time_ps), {86, 59}).to_ulong() == sums[time_ps]);
    CHECK(Simulator(circuit, delays).add({86, 59}, time_ps).to_ulong() == sums[time_ps]);
  }
}

TEST_CASE("a ripple-carry chain can err downward") {
  const Circuit circuit({"rca", 3});
  Delays delays(circuit.size(), {1, 1});
  delays[circuit.find("sum2")] = {3, 3};
  CHECK(word_read(windows_at(circuit, delays, 4), {1, 7}).to_ulong() == 12);
}

TEST_CASE("windows predict the simulator's word, and the arrival table agrees with them") {
  Random random(1);
  for (const int width : {1, 2, 7, 16, 33, 256}) {
    for (const Circuit& circuit : all_circuits(width)) {
      const Delays delays = random_delays(circuit, random);
      const double clock_ps = random_clock_ps(circuit, delays, random);
      const Windows windows = windows_at(circuit, delays, clock_ps);
      CHECK(windows == ArrivalTable(circuit, delays).windows(clock_ps));
      // Mostly propagating bits make long chains.
      const Trace rows =
          sample_trace({std::vector(width, 0.95), std::vector(width, 0.08)}, width, 20, random.bits());
      for (std::size_t row = 0; row < rows.rows(); ++row)
        CHECK(Simulator(circuit, delays).add(rows.row(row), clock_ps) == word_read(windows, rows.row(row)));
    }
  }
}

TEST_CASE("the paper's walk along carry chains gives the arrivals of the shared timer") {
  Random random(7);
  for (const Circuit& circuit : all_circuits(9)) {
    Delays given(circuit.size());
    for (auto& pins : given) pins.fill(random.uniform(1, 50));
    const ArcDelays delays = ArcDelays(given).with_graph(circuit);
    const ArrivalTable table(circuit, given);
    StaticTiming timing;
    timing.time(delays);
    for (int k = 0; k <= circuit.width(); ++k) {
      const double carry_ps = circuit.reach(k) < k ? table.carry_ps(circuit.reach(k), k) : 0;
      if (circuit.parts(k).copy_of < 0)
        CHECK(std::max(0.0, timing.arrival_ps(k)) == near(std::max(carry_ps, table.propagate_ps(k))));
    }
  }
}

TEST_CASE("a signal is on time up to a billionth past the clock") {
  const Circuit circuit({"rca", 1});
  CHECK(windows_at(circuit, {{50, 50}, {50 + 9e-8, 0}}, 100)[0].propagate);
  CHECK_FALSE(windows_at(circuit, {{50, 50}, {50 + 2e-7, 0}}, 100)[0].propagate);
}

TEST_CASE("the margin's stages hold the windows of every slowdown within it") {
  Random random(2);
  for (const Circuit& circuit : all_circuits(9)) {
    const Delays delays = random_delays(circuit, random);
    const double clock_ps = random_clock_ps(circuit, delays, random);
    const std::vector<Windows> stages = windows_within_margin(circuit, delays, clock_ps, 0.3);
    auto stage = stages.begin();
    for (int step = 0; step <= 300; ++step) {
      stage = std::find(stage, stages.end(), windows_at(circuit, delays, clock_ps / (1 + step / 1000.0)));
      REQUIRE(stage != stages.end());
    }
    CHECK(stage == stages.end() - 1);
  }
}

TEST_CASE("back to back, a late path carries an earlier addition's bit") {
  const Circuit circuit({"rca", 1});
  Simulator simulator(circuit, {{4, 4}, {21, 21}});
  std::vector<unsigned long> words;
  for (const Operands& operands : {Operands{1, 0}, {1, 1}, {0, 0}, {0, 0}})
    words.push_back(simulator.add(operands, 10).to_ulong());
  CHECK(words == std::vector<unsigned long>{0, 2, 1, 0});
}
