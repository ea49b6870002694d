#include "proof/equivalence.hpp"
#include "search/precision/datapath_search.hpp"
#include "search/precision/precision_search.hpp"
#include "search/precision/precision_shortlist.hpp"
#include "support/blocks.hpp"
#include "support/fixtures.hpp"

namespace voltadd::test {
namespace {

void check_precision_search(const Datapath& datapath, Metric metric) {
  const DatapathTrials trials(datapath, std::make_shared<const Columns>(stress_rows(datapath, 64, 1)));
  const HardwarePrices prices{std::vector<double>(datapath.size(), 5),
                              std::vector<double>(datapath.size(), 3), 1};
  TimeBudget unlimited({}, std::chrono::steady_clock::now());
  const PrecisionFronts fronts = search_precision(trials, prices, metric, {.effort = 0.004}, unlimited);
  for (const PrecisionFront* front : {&fronts.truncated, &fronts.textbook, &fronts.optimized}) {
    REQUIRE(front->back().tradeoff.error == 0);
    for (const GuessedPrecision& own : *front) {
      REQUIRE(layout_of(datapath, own.choice.precision));
      CHECK(own.tradeoff.error == doctest::Approx(trials.errors(own.choice.precision).metrics[metric]));
      CHECK(std::ranges::any_of(fronts.optimized, [&](const GuessedPrecision& best) {
        return best.tradeoff.energy_fj <= own.tradeoff.energy_fj && best.tradeoff.error <= own.tradeoff.error;
      }));
    }
  }
}

}  // namespace

TEST_CASE("every precision that the search finds can be built, and errs as it says") {
  Random random(1);
  for (int round = 0; round < 40; ++round)
    check_precision_search(random_datapath(5, random),
                           std::array{Metric::mse, Metric::mae, Metric::wce, Metric::er}[round % 4]);
}

TEST_CASE("a hurried shortlist stays near its target where the sample understates every error") {
  const Datapath datapath({{{"a", "s12"}, {"b", "s12"}}, {{"y", "s20"}}, {{"y", "45*a + 27*b"}}, {{"y"}}});
  const DatapathTrials trials(datapath, std::make_shared<const Columns>(uniform_rows(datapath, 256, 1)));
  const HardwarePrices prices{std::vector<double>(datapath.size(), 5),
                              std::vector<double>(datapath.size(), 3), 1};
  TimeBudget unlimited({}, std::chrono::steady_clock::now());
  const PrecisionFront truth =
      search_precision(trials, prices, Metric::mse, {.effort = 0.1}, unlimited).optimized;
  REQUIRE(truth.size() > 50);
  PrecisionFront sampled = truth;
  for (GuessedPrecision& own : sampled) own.tradeoff.error /= 20;
  const PrecisionShortlist shortlist{sampled, trials, Metric::mse, true};
  for (const GuessedPrecision& own : truth) {
    const double target = 1.1 * own.tradeoff.error;
    const Tradeoff& found = truth[shortlist.cheapest_within(target)].tradeoff;
    CHECK(found.error <= target);
    CHECK(found.energy_fj <= own.tradeoff.energy_fj);
  }
}

TEST_CASE("an output's constant fits beside a word that wraps and has no bits left") {
  const Datapath datapath({{{"c", "u2"}}, {{"y", "u2"}}, {{"y", "c + reg(y)"}}, {{"y"}}});
  const DatapathTrials trials(datapath, std::make_shared<const Columns>(uniform_rows(datapath, 64, 1)));
  const HardwarePrices prices{std::vector<double>(datapath.size()), std::vector<double>(datapath.size())};
  PrecisionChoice choice(datapath);
  for (int i = 0; i < datapath.nodes[datapath.outputs[0].node].first_term; ++i)
    choice.precision.terms[i].drop = all_columns;
  REQUIRE(Steering(trials, prices, Metric::mse).score(choice));
  CHECK(layout_of(datapath, choice.precision));
}

TEST_CASE("random datapaths give fronts of netlists with their designs' words, in every library") {
  Random random(2);
  for (int round = 0; round < 9; ++round) {
    MappingBench bench(Block(random_datapath(4, random), ""), round, 20000,
                       {.metric = Metric::mse, .supply = {.rail_count = 1 + round % 2}, .effort = 0.001});
    const Datapath& datapath = *bench.spec.block.datapath;
    const Columns rows = stress_rows(datapath, 256, 2);
    const DatapathTrials trials(datapath, bench.workload.rows);
    const FoundFronts found = library_fronts(bench.run.conditions, {}, bench.run.options, Grouping::cell,
                                             std::chrono::steady_clock::now(), 0,
                                             [&](MappingRun& run, const std::vector<FoundFront>& lower) {
                                               return search_datapath(run, trials, lower);
                                             });
    REQUIRE(found.fronts[0].points.back().tradeoff.error == 0);
    for (const FoundDesign& design : found.fronts[0].points) {
      CHECK(settled_words(design.netlist, datapath, rows) == outputs_of(datapath, *design.precision, rows));
      CHECK(prove_equal(design.netlist, graph_of(datapath, *design.precision)));
    }
  }
}

}  // namespace voltadd::test
