#include <climits>
#include <utility>

#include "evaluate/logic/errors.hpp"
#include "evaluate/row_planes.hpp"

#include "netlist/rewriting.hpp"
#include "search/supplies/closed_supplies.hpp"
#include "support/every_pair.hpp"
#include "technology/basic_mapping.hpp"
#include "technology/rails.hpp"

namespace voltadd::test {
namespace {

/// A ripple-carry adder in ANDs alone, with about one wire in `odds` crossed or inverted.
LogicNetwork mutated_adder(int width, int odds, Random& random) {
  LogicNetwork netlist{width};
  LogicBuilder build(netlist);
  const auto wire = [&](Literal literal) {
    return random.below(odds) == 0 ? random.below(2 * size_of(netlist.nodes)) : literal;
  };
  const auto xor_in_ands = [&](Literal x, Literal y) {
    return build.create_or(build.create_and(x, inverse(y)), build.create_and(inverse(x), y));
  };
  Literal carry = always_false;
  for (int k = 0; k < width; ++k) {
    const Literal a = wire(LogicNetwork::operand(k, false));
    const Literal b = wire(LogicNetwork::operand(k, true));
    netlist.outputs.push_back(xor_in_ands(xor_in_ands(a, b), carry));
    carry = wire(build.create_or(build.create_and(a, b),
                                 build.create_or(build.create_and(b, carry), build.create_and(a, carry))));
  }
  netlist.outputs.push_back(carry);
  for (Literal& output : netlist.outputs) output = wire(output);
  return netlist;
}

std::uint64_t word_of(const LogicNetwork& netlist, std::uint64_t a, std::uint64_t b) {
  std::vector<bool> values(netlist.nodes.size());
  const auto value = [&](Literal literal) { return values[literal / 2] != (literal % 2 == 1); };
  for (int i = 1; i < size_of(values); ++i) {
    const LogicNetwork::Node& node = netlist.nodes[i];
    values[i] = i < netlist.first_gate() ? ((i % 2 == 1 ? a : b) >> (i - 1) / 2 & 1U) != 0
                : node.is_xor            ? value(node.x) != value(node.y)
                                         : value(node.x) && value(node.y);
  }
  std::uint64_t word = 0;
  for (int k = 0; k < size_of(netlist.outputs); ++k)
    word |= std::uint64_t{value(netlist.outputs[k]) ? 1U : 0U} << k;
  return word;
}

ElectricalModel model_of(const LogicNetwork& logic, double clock_period_ps,
                         Packing packing = Packing::cells) {
  const auto conditions =
      std::make_shared<const Conditions>(load_technology("freepdk45"), Margin{clock_period_ps, 0},
                                         Clocking::pipeline, StepRule{}, Inputs{}, logic.width);
  return {conditions, map_to_basic_cells(logic, *conditions->technology, conditions->library, packing)};
}

/// The chance that each output is wrong, one addition at a time.
std::vector<double> wrong_bits_of(const LogicNetwork& logic, const Inputs& inputs) {
  std::vector<double> chances;
  for (int k = 0; k < size_of(logic.outputs); ++k) {
    const PortShape shape{logic.width, size_of(logic.outputs), logic.is_signed, logic.carry_in};
    chances.push_back(tally_pairs(shape, inputs, [&](std::uint64_t a, std::uint64_t b) {
                        const auto extended = [&](std::uint64_t x) {
                          return logic.is_signed ? x | (x >> (logic.width - 1) & 1U) << logic.width : x;
                        };
                        const std::uint64_t sum = (extended(a) + extended(b) + (logic.carry_in ? 1 : 0)) &
                                                  ((1U << logic.outputs.size()) - 1);
                        return sum ^ ((sum ^ word_of(logic, a, b)) & 1U << k);
                      }).metrics.er);
  }
  return chances;
}

}  // namespace

TEST_CASE("a netlist's errors equal enumeration in every engine, for every shape of sum") {
  Random random(3);
  for (int trial = 0; trial < 400; ++trial) {
    const int width = 1 + random.below(5);
    LogicNetwork netlist = mutated_adder(width, 2 + random.below(8), random);
    Inputs inputs = random_inputs(width, random);
    if (trial % 4 == 0) inputs.trace = std::make_shared<const Trace>(sample_trace(inputs, width, 700, trial));
    netlist.is_signed = inputs.is_signed;
    netlist.carry_in = random.below(4) == 0;
    netlist.outputs.resize(width + random.below(2));
    const PairTally expected =
        tally_pairs({width, size_of(netlist.outputs), netlist.is_signed, netlist.carry_in}, inputs,
                    [&](std::uint64_t a, std::uint64_t b) { return word_of(netlist, a, b); });
    std::vector<LogicErrors> found{logic_errors(rewritten(netlist), inputs)};
    if (!inputs.trace) found.push_back(errors_by_diagrams(netlist, inputs, max_diagram_nodes).value());
    const std::vector<double> wrong_bits = wrong_bits_of(netlist, inputs);
    for (const LogicErrors& got : found) {
      REQUIRE(got.wrong_bits.size() == wrong_bits.size());
      for (std::size_t k = 0; k < wrong_bits.size(); ++k) CHECK(got.wrong_bits[k] == near(wrong_bits[k]));
      for (const Metric metric : {Metric::mae, Metric::mse, Metric::wce, Metric::er, Metric::mred})
        CHECK(got.metrics[metric] == near(expected.metrics[metric]));
      CHECK(got.metrics.bias == doctest::Approx(expected.metrics.bias).epsilon(1e-9));
      CHECK(got.wcre == near(expected.wcre));
      CHECK(got.wcre_exact);
      check_histogram(got.histogram, expected.histogram);
      auto witness = std::make_shared<Trace>(width);
      witness->add(std::stoll(got.metrics.worst_case.a), std::stoll(got.metrics.worst_case.b));
      CHECK(errors_on_rows(netlist, *witness).metrics.bias == std::stod(got.metrics.worst_case.error));
      CHECK(std::abs(std::stod(got.metrics.worst_case.error)) == expected.metrics.wce);
    }
  }
}

TEST_CASE("past the node limit the errors are sampled, and their intervals hold the exact ones") {
  Random random(4);
  const LogicNetwork netlist = mutated_adder(26, 12, random);
  const LogicErrors exact = logic_errors(netlist, {});
  const LogicErrors sampled = logic_errors(netlist, {}, 1);
  CHECK_FALSE(exact.sampling);
  CHECK_FALSE(sampled.wcre_exact);
  const Estimate mae = sampled.sampling.value().mae;
  CHECK(std::abs(mae.value - exact.metrics.mae) < mae.high - mae.low);
  CHECK(mae.high - mae.low < 0.05 * mae.value);
}

TEST_CASE("mapped cells settle to the logic's words") {
  Random random(5);
  for (int trial = 0; trial < 100; ++trial) {
    const LogicNetwork netlist = mutated_adder(7, 2 + random.below(8), random);
    const ElectricalModel model =
        model_of(rewritten(netlist), 1e5, trial % 2 == 0 ? Packing::cells : Packing::gates);
    WaveSimulator simulator(model.timing().delays(on_one_supply(model.netlist(), 0.8)), 1e5);
    const OperandPlanes rows = random_planes({}, 7, random);
    CHECK(simulator.add(rows) == outputs_of(netlist, rows.a, rows.b, UINT64_MAX));
  }
}

TEST_CASE("a full adder is three cells however it is spelt, and its supplies keep every rule") {
  Random random(6);
  const LogicNetwork netlist = rewritten(mutated_adder(8, INT_MAX, random));
  const ElectricalModel model = model_of(netlist, 420);
  CHECK(model.netlist().size() == 1 + 7 * 3);
  const Moment start = std::chrono::steady_clock::now();
  double dearer_fj = INFINITY;
  for (const SupplyRules& rules :
       {SupplyRules{.rails_v = {0.8, 0.9, 1}}, {.rail_count = 1}, {.rail_count = 3}, {}}) {
    const Voltages voltages =
        search_supplies(model, Grouping::cell, {.supply = rules, .effort = 0.2}, start).voltages.value();
    const Evaluation evaluation = model.evaluate_closed(voltages);
    CHECK(evaluation.timing_closed);
    CHECK(size_of(rails_used(voltages)) <= rules.rail_count.value_or(rules.rails_v.empty() ? 30 : 3));
    for (const TimingGraph::Fanin& fanin : model.timing().graph()->fanins)
      CHECK(voltages[fanin.cell] - voltages[fanin.driver] < 0.1001);
    if (rules.rails_v.empty())
      CHECK(evaluation.energy.total_fj() < std::exchange(dearer_fj, evaluation.energy.total_fj()));
  }
  CHECK_FALSE(search_supplies(model_of(netlist, 100), Grouping::cell, {}, start).voltages);
}

}  // namespace voltadd::test
