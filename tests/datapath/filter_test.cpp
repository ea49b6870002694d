#include "datapath/filter_response.hpp"
#include "datapath/filter_text.hpp"
#include "datapath/other_rows.hpp"
#include "evaluate/datapath_errors.hpp"
#include "support/fixtures.hpp"

namespace voltadd::test {
namespace {

IdealFilter random_filter(Random& random) {
  IdealFilter filter;
  if (random.below(2) == 0) {
    filter.taps.resize(1 + random.below(24));
    for (double& tap : filter.taps) tap = random.uniform() - 0.4;
    filter.decimation = 1 + random.below(5);
    return filter;
  }
  for (int count = 1 + random.below(3); count > 0; --count) {
    const double radius = 0.97 * random.uniform();
    filter.sections.insert(filter.sections.end(),
                           {random.uniform() + 0.1, random.uniform() - 0.5, random.uniform(), 2,
                            4 * radius * (2 * random.uniform() - 1), 2 * radius * radius});
  }
  return filter;
}

}  // namespace

TEST_CASE(
    "a filter's finest design errs by little more than the rounding of its output, and has its response") {
  Random random(4);
  for (int round = 0; round < 40; ++round) {
    const IdealFilter filter = random_filter(random);
    const Datapath datapath(
        filter_text(filter, {{6 + random.below(11), round % 3 != 0}, {}, round % 2 == 0 ? "en" : ""}));
    const Precision exact(datapath);
    const DatapathJudge judge(datapath, std::make_shared<const Columns>(stress_rows(datapath, 4000, round)));
    INFO(round);
    CHECK(judge.errors(exact).metrics.mse < 2.0 / 12);
    CHECK(judge.errors(exact).metrics.wce < 1.5);
    const FilterResponse response(datapath);
    const std::vector<double> built = response.impulse_response(response.kept_terms(exact));
    for (std::size_t n = 0; n < response.asked.size(); ++n)
      REQUIRE(std::abs(built[n] - response.asked[n]) < 0.01);
  }
}

TEST_CASE("a loop must come to rest unless control clears it") {
  const auto silence_of = [](const std::string& formula) {
    const Datapath datapath({{{"x", "s8"}, {"keep", "u1"}}, {{"y", "s20"}}, {{"y", formula}}, {{"y"}}});
    Columns rows = uniform_rows(datapath, 300, 1);
    std::ranges::fill(rows[0], 100);
    return Silence(datapath, std::make_shared<const Columns>(rows), 65536);
  };
  CHECK(silence_of("reg(3*x)").rows == 0);
  CHECK_FALSE(silence_of("reg(x + keep*y)").keeps_state);
  CHECK_FALSE(silence_of("reg(keep ? y + x : x)").keeps_state);
  CHECK(silence_of("reg(x + (y >> 1), keep)").keeps_state);
  // It falls to a thirtieth in about 870 clocks, and its last steps are slower still.
  CHECK(silence_of("reg(x + y - (y >> 8))").rows >= 2048);
}

}  // namespace voltadd::test
