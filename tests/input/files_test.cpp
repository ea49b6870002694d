#include "input/design_file.hpp"
#include "input/experiment_file.hpp"
#include "support/fixtures.hpp"
#include "support/resources.hpp"

using namespace voltadd;
using namespace voltadd::test;

namespace {

Experiment experiment_with(const std::string& circuits, const std::string& more = "",
                           const std::string& clock = "250") {
  return read_experiment(Field::from_text(
      fmt::format("technology: reference\nclock_period: {}\ncircuits: {}\n{}", clock, circuits, more),
      "e.yaml"));
}

std::string experiment_fault(const std::string& more,
                             const std::string& circuits = "[{topology: ksa, width: 8}]") {
  return complaint([&] { experiment_with(circuits, more); });
}

Design design_with(const std::string& more) {
  return read_design(
      Field::from_text("circuit: {topology: KSA, width: 8}\nclock_period: 0.25 ns\n" + more, "d.yaml"),
      "d.yaml");
}

}  // namespace

TEST_CASE("a design gives each cell its voltage") {
  const Design design =
      design_with("Technology: Reference\nvoltages: {default: 1.2, G3_0: 800 mV, pg0: off}");
  CHECK(design.spec.clock_period_ps == 250);
  CHECK(design.voltages[design.spec.block.circuit->find("g3_0")] == 0.8);
  CHECK(design.voltages[0] == 0);
}

TEST_CASE("a faulty design names the file, line and key") {
  const auto fault = [](const std::string& more) { return complaint([&] { design_with(more); }); };
  check_mentions(fault("technology: reference\nvoltages:\n  default: 1\n  g3_9: 1"),
                 {"d.yaml:6: voltages.g3_9", "unknown cell", "did you mean"});
  check_mentions(fault("technology: reference\nvoltages: {default: 1.5}"),
                 {"d.yaml:4: voltages.default", "0.6 to 1.2 V"});
  check_mentions(fault("technology: reference\nvoltages: {pg0: 1}"), {"d.yaml:4", "missing key 'pg1'"});
  check_mentions(fault("technology: referense\nvoltages: 1"),
                 {"d.yaml:3: technology", "did you mean 'reference'"});
  check_mentions(fault("voltages: 1"), {"missing key 'technology'"});
  check_mentions(fault("delays: -1"), {"d.yaml:3: delays", "0 or more"});
  check_mentions(fault("delays: 1\nvoltages: 1"), {"d.yaml:4: voltages", "no effect"});
  check_mentions(fault("delays: 1\ninputs: {a: [0.5, 0.5]}"), {"d.yaml:4: inputs.a", "expected 8"});
  check_mentions(fault("delays: 1\nformat: 2"), {"d.yaml:4: format", "newer voltadd"});
}

TEST_CASE("a faulty experiment names the file, line and key") {
  check_mentions(experiment_fault("", "[{topology: ksa, width: 257}]"),
                 {"e.yaml:3: circuits[0].width", "1 to 256"});
  check_mentions(experiment_fault("", "[{topology: sklanski, width: 8}]"),
                 {"circuits[0].topology", "did you mean 'sklansky'"});
  check_mentions(experiment_fault(
                     "", "\n- topology: custom\n  width: 3\n  cells:\n    x: [pg1, pg0]\n    y: [pg2, pg0]"),
                 {"e.yaml:8: circuits[0].cells.y", "gap"});
  check_mentions(experiment_fault("metric: mea"), {"e.yaml:4: metric", "did you mean 'mae'"});
  check_mentions(experiment_fault("energy_budget: 80 ps"), {"e.yaml:4: energy_budget", "wrong unit"});
  check_mentions(experiment_fault("supply: {rails: [2, 3]}"), {"supply.rails[0]", "rail_count"});
  check_mentions(experiment_fault("supply: {max_step: 0.1, level_shifters: true, rails: 2}"),
                 {"supply.level_shifters", "has no level shifter"});
  check_mentions(experiment_fault("timing_margin: 5"), {"timing_margin", "0% to 100%"});
  check_mentions(experiment_fault("inputs: {trace: absent.csv}"), {"e.yaml:4: inputs.trace", "no file"});
}

TEST_CASE("lists expand into jobs with distinct labels") {
  const Experiment experiment = experiment_with(
      "[{topology: rca, width: [8, 16]}]", "metric: [mae, EP]\nsupply: {rail_count: [2, 3]}", "[200, 300]");
  REQUIRE(experiment.jobs.size() == 16);
  CHECK(experiment.jobs.back().label == "rca 16, 300 ps, 3 rails, er");
}

TEST_CASE("too many jobs are refused before any is built") {
  const std::string many = fmt::format("[{}]", fmt::join(std::vector(101, 200), ", "));
  check_mentions(
      complaint([&] { experiment_with(fmt::format("[{{topology: ksa, width: {}}}]", many), "", many); }),
      {"10201 jobs", "limit is 10000"});
}

TEST_CASE("a clock can be a share of a circuit's critical path") {
  const Experiment experiment =
      experiment_with("[{topology: rca, width: [4, 8]}, {topology: ksa, width: 8}]", "", "50% of rca");
  CHECK(experiment.jobs[0].spec.clock_period_ps == (30 + 2 * 25 + 30) / 2.0);
  CHECK(experiment.jobs[2].spec.clock_period_ps == (30 + 6 * 25 + 30) / 2.0);
}

TEST_CASE("cases replace top-level keys, and groups take names and patterns") {
  const Experiment experiment =
      experiment_with("[{topology: rca, width: 3}]",
                      "cases:\n- {name: x}\n- {name: y, modules: {sums: ['sum*'], low: [pg0, sum0]}}");
  CHECK(experiment.jobs[0].grouping == Grouping::cell);
  CHECK(experiment.jobs[1].options.modules->of_cell == std::vector{1, 2, 3, 4, 5, 1, 0, 0});
}

TEST_CASE("a technology can have load-dependent laws, and its faults are named") {
  const std::string text(resource("models/reference.yaml"));
  const auto with = [&](const char* from, const char* to) {
    return parse_technology(Field::from_text(replace_all(text, from, to), "t.yaml"));
  };
  CHECK(with("delay: 25 ps", "delay: {value: 25, per_ff: 2}").cell(CellKind::grey).delay_at(3)(1.2) ==
        near(31));
  check_mentions(complaint([&] { with("threshold: 0.4", "threshold: 0.6"); }),
                 {"t.yaml:5: alpha_power.threshold", "below the lowest supply"});
  check_mentions(complaint([&] { with("delay: 25 ps", "delay: [10, 20]"); }),
                 {"cells.grey.delay", "must not rise"});
  for (const std::string& name : builtin_technologies()) CHECK(load_technology(name).name == name);
}
