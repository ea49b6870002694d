#include "voltadd/error/chains.hpp"

#include "support/fixtures.hpp"

using namespace voltadd;
using namespace voltadd::test;

namespace {

bool has_chain(unsigned a, unsigned b, int i, int j) {
  const unsigned passed = (1U << j) - (1U << i);
  return ((a & b) >> (i - 1) & 1U) != 0 && ((a ^ b) & passed) == passed && ((a ^ b) >> j & 1U) == 0;
}

}  // namespace

TEST_CASE("the chains of the paper's Example 1 err by +16 and -96") {
  const Circuit circuit({"ksa", 8});
  const ChainErrors errors(windows_at(circuit, paper_delays(circuit), 7));
  CHECK(errors.at(2, 4) == 16);
  CHECK(errors.at(5, 7) == -96);
}

TEST_CASE("the theorems agree with the general pass where no p bit is late") {
  Random random(1);
  for (const int width : {1, 3, 8, 17, 64}) {
    for (const Circuit& circuit : all_circuits(width)) {
      INFO(circuit.label());
      const Delays delays = random_delays(circuit, random);
      Windows windows = windows_at(circuit, delays, random_clock_ps(circuit, delays, random));
      for (Window& window : windows) window.propagate = true;
      Inputs inputs = random_inputs(width, random);
      if (random.below(3) == 0)
        inputs.trace = std::make_shared<const Trace>(sample_trace(inputs, width, 300, 1));
      const ErrorMetrics theorems = analyse_chains(ChainErrors(windows), inputs).metrics;
      const ErrorMetrics general = error_metrics(windows, inputs);
      check_same(theorems, general);
      CHECK(abs(BigInt(theorems.worst_case.error)) == abs(BigInt(general.worst_case.error)));
    }
  }
}

TEST_CASE("for any conservative table, the counts and metrics equal enumeration") {
  constexpr int width = 6;
  Random random(2);
  ChainErrors errors(width);
  for (int i = 1; i <= width; ++i) {
    for (int j = i; j <= width; ++j)
      errors.set(i, j, random.below(3) == 0 ? 0 : (1 << j) - (random.below(2 << (j - i)) << i));
  }
  const ChainAnalysis analysis = analyse_chains(errors, {});
  std::vector<std::array<int, 3>> counts(analysis.chains.size());
  ErrorMetrics expected;
  for (unsigned pair = 0; pair < 4096; ++pair) {
    double error = 0;
    for (const Chain& chain : analysis.chains)
      error += has_chain(pair / 64, pair % 64, chain.i, chain.j) ? chain.error.convert_to<double>() : 0;
    for (std::size_t c = 0; c < counts.size(); ++c) {
      if (has_chain(pair / 64, pair % 64, analysis.chains[c].i, analysis.chains[c].j))
        ++counts[c][error > 0 ? 0 : error < 0 ? 1 : 2];
    }
    expected = {expected.mae + std::abs(error) / 4096,
                expected.mse + error * error / 4096,
                std::max(expected.wce, std::abs(error)),
                expected.er + (error != 0 ? 1.0 / 4096 : 0),
                expected.bias + error / 4096,
                0,
                {}};
  }
  check_same(analysis.metrics, expected);
  for (std::size_t c = 0; c < counts.size(); ++c) {
    CHECK(analysis.chains[c].nu_plus == counts[c][0]);
    CHECK(analysis.chains[c].nu_minus == counts[c][1]);
    CHECK(analysis.chains[c].probability * 4096 == counts[c][0] + counts[c][1] + counts[c][2]);
  }
}

TEST_CASE("a pair of chains is counted as enumeration has it, not as the paper does") {
  ChainErrors errors(6);
  errors.set(5, 6, -32);
  const ChainAnalysis analysis = analyse_chains(errors, {});
  CHECK(analysis.chains[1].j == 2);
  CHECK(analysis.chains[1].nu_minus == 32);
}

TEST_CASE("an error that no conservative adder makes is refused") {
  check_mentions(complaint([] { ChainErrors(8).set(2, 4, 18); }), {"multiple of 2^2"});
  check_mentions(complaint([] { ChainErrors(8).set(2, 4, -16); }), {"above -2^4"});
  check_mentions(complaint([] { ChainErrors(8).set(0, 4, 0); }), {"no chain 0-4"});
}
