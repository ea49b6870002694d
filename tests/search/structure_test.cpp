#include <algorithm>
#include <set>

#include "search/front/fronts.hpp"
#include "search/structure/annealer.hpp"
#include "search/structure/building.hpp"
#include "support/every_structure.hpp"
#include "support/fixtures.hpp"

using namespace voltadd;
using namespace voltadd::test;

namespace {

constexpr double brief = 0.02;

Setting open_setting(int width, double clock_period_ps, Clocking clocking = Clocking::reset) {
  return {.circuit = Circuit({"rca", width}),
          .technology = load_technology("freepdk45"),
          .clock_period_ps = clock_period_ps,
          .clocking = clocking};
}

void check_rules(const Point& point, const Setting& setting, const SearchOptions& options) {
  const Circuit& circuit = *point.circuit;
  const Modules modules = make_modules(circuit, options.structure.value());
  const std::set<double> rails_v(point.voltages.begin(), point.voltages.end());
  CHECK(size_of(rails_v) <= options.supply.rail_count.value_or(circuit.size()));
  CHECK((options.supply.rails_v.empty() || std::ranges::includes(options.supply.rails_v, rails_v)));
  bool obeys = true;
  for (CellId id = 0; id < circuit.size(); ++id) {
    const auto first = std::ranges::find(modules.of_cell, modules.of_cell[id]) - modules.of_cell.begin();
    obeys = obeys && point.voltages[id] == point.voltages[first];
    for (const CellId driver : circuit[id].drivers())
      obeys = obeys &&
              (driver == no_cell || !setting.step_rule.forbids(point.voltages[id], point.voltages[driver]));
  }
  CHECK(obeys);
}

}  // namespace

TEST_CASE("searched structures keep the rules, and have the errors of plain simulation") {
  Random random(1);
  const std::array supplies{SupplyRules{}, SupplyRules{.rail_count = 2},
                            SupplyRules{.rails_v = {0.6, 0.7, 0.9}}};
  for (int trial = 0; trial < 12; ++trial) {
    INFO("trial ", trial);
    Setting setting =
        open_setting(trial < 2 ? 1 + trial : 4, 230, trial % 2 == 0 ? Clocking::reset : Clocking::pipeline);
    setting.inputs = random_inputs(setting.circuit.width(), random);
    if (trial % 5 == 4)
      setting.inputs.trace = std::make_shared<const Trace>(sample_trace(setting.inputs, 4, 90, 1));
    const Evaluator evaluator(setting);
    const SearchOptions options{
        .metric = static_cast<Metric>(trial / 3),
        .supply = supplies[trial % 3],
        .effort = brief / 4,
        .structure = std::array{Grouping::cell, Grouping::bit, Grouping::all, Grouping::cell}[trial % 4]};
    const SearchResult result = search(evaluator, options);
    CHECK(result[Strategy::optimized].points.back().evaluation.error.wce == 0);
    for (const Point& point : result[Strategy::optimized].points) {
      CHECK(point.evaluation.timing_closed);
      check_rules(point, evaluator.setting(), options);
      const Evaluator again = evaluator.with_circuit(Circuit(point.circuit->spec()));
      CHECK(again.evaluate(point.voltages).energy.total_fj() == point.evaluation.energy.total_fj());
      check_same(point.evaluation.error,
                 simulated_metrics(*point.circuit, again.delays(point.voltages), 1e6, setting.inputs));
    }
  }
}

TEST_CASE("a searched structure loses neither to the textbook nor to a closed named adder") {
  for (const Clocking clocking : {Clocking::reset, Clocking::pipeline}) {
    const Evaluator evaluator(open_setting(8, 270, clocking));
    SearchOptions options{.supply = {.rail_count = 2, .gating = true},
                          .effort = 0.05,
                          .overclock = false,
                          .structure = Grouping::cell,
                          .textbook = true};
    const SearchResult result = search(evaluator, options);
    const std::vector<Tradeoff> own = tradeoffs_of(result[Strategy::optimized], Metric::mae);
    const Gain gain = gain_over(own, tradeoffs_of(result[Strategy::textbook], Metric::mae));
    CHECK(gain.baseline_wins == 0);
    CHECK(gain.energy_ratio.value().median > 1.05);
    options.structure.reset();
    options.textbook = false;
    for (const std::string& topology : exact_topologies()) {
      INFO(topology);
      const SearchResult named = search(evaluator.with_circuit(Circuit({topology, 8})), options);
      CHECK(gain_over(own, tradeoffs_of(named[Strategy::optimized], Metric::mae)).baseline_wins == 0);
    }
  }
}

TEST_CASE("the quick model of a carry network stays near the shared model") {
  for (const Clocking clocking : {Clocking::reset, Clocking::pipeline}) {
    const Evaluator base =
        Evaluator(open_setting(16, 600, clocking)).with_circuit(Circuit({"brent-kung", 16}));
    const SearchOptions options{.overclock = false};
    const Problem problem(base, options);
    const QuickModel model(problem, base);
    const Plan plan = Plan::narrow(16, 3, 15, CellKind::pg, false);
    for (const std::string_view topology : exact_topology_names) {
      const CarryNetwork network = closed_on_one_supply(model, plan, topology);
      const Evaluator own = evaluator_for(base, plan, network).value();
      const Voltages voltages = network_voltages(model, own.setting().circuit, network);
      const bool from_reset = clocking == Clocking::reset;
      CHECK(network.energy_fj == near(own.evaluate(voltages).energy.total_fj(), from_reset ? 0.001 : 0.15));
      if (network.rails[0] > 0)
        CHECK(own.model().delay_ps(voltages) ==
              near(problem.on_time_ps * (1 + network.lateness), from_reset ? 0.03 : 0.15));
    }
  }
}

TEST_CASE("a technology without lone gates gives structures without them") {
  Setting setting = open_setting(6, 250);
  setting.technology.lone_gates = {};
  const SearchResult result =
      search(Evaluator(setting), {.effort = brief, .structure = Grouping::cell, .textbook = true});
  CHECK(result[Strategy::optimized].points.size() > result[Strategy::textbook].points.size());
  for (const Point& point : result[Strategy::optimized].points) {
    CHECK(std::ranges::all_of(point.circuit->cells(),
                              [&](const Cell& cell) { return setting.technology.has(cell.kind); }));
  }
  setting.circuit = Circuit({.topology = "loa", .width = 6, .k = 2});
  check_mentions(complaint([&] { return Evaluator(setting); }), {"freepdk45", "characterize"});
}

TEST_CASE("the textbook's error is that of its formula") {
  Setting setting = open_setting(12, 400);
  setting.technology.lone_gates = {};
  const SearchResult result = search(Evaluator(setting), {.effort = brief, .textbook = true});
  const std::vector<Tradeoff> front = tradeoffs_of(result[Strategy::textbook], Metric::mae);
  for (int low = 0; low < 12; ++low)
    CHECK(front.rbegin()[low].error == near((std::pow(4, low) - 1) / (3 << low)));
}

TEST_CASE("no structure of three or four bits beats the search") {
  for (const auto& [width, metric] :
       {std::pair(3, Metric::er), std::pair(3, Metric::wce), std::pair(4, Metric::mae)}) {
    const Evaluator evaluator = evaluator_of({"rca", width}, 170);
    const SearchOptions options{
        .metric = metric, .supply = {.rails_v = {0.8, 1.2}}, .overclock = false, .structure = Grouping::cell};
    std::vector<Tradeoff> front = tradeoffs_of(search(evaluator, options)[Strategy::optimized], metric);
    CHECK(structures_that_beat(front, evaluator, options).empty());
    // The enumeration finds a point that is taken out.
    const Tradeoff taken = front[front.size() / 2];
    std::erase(front, taken);
    const std::vector<Tradeoff> found = structures_that_beat(front, evaluator, options);
    CHECK(std::ranges::any_of(found, [&](const Tradeoff& design) {
      return design.energy_fj == near(taken.energy_fj, 1e-5) && design.error == near(taken.error);
    }));
  }
}
