#include <set>

#include "circuit/lowering.hpp"
#include "evaluate/datapath_errors.hpp"
#include "proof/equivalence.hpp"
#include "search/precision/sum_shapes.hpp"
#include "support/blocks.hpp"
#include "support/fixtures.hpp"

namespace voltadd::test {
namespace {

Netlist mapped_datapath(const MappingBench& bench, const Precision& precision, int moves, Random& random) {
  return bench.map(bench.goal(precision, random_shapes(*bench.spec.block.datapath, random)), moves).netlist;
}

/// Connects one pin to another net that comes before it.
Netlist miswired(Netlist netlist, Random& random) {
  const InstanceId id = random.below(netlist.size());
  const std::optional<FlipFlop>& flip_flop = netlist.cell(id).flip_flop;
  Instance& instance = netlist.instances[id];
  const int pin = !flip_flop ? random.below(size_of(instance.inputs))
                  : flip_flop->enable != no_pin && random.below(2) == 0 ? flip_flop->enable
                                                                        : flip_flop->data;
  instance.inputs[pin] = clock_net + 1 + random.below(instance.outputs[0] - clock_net - 1);
  return netlist;
}

/// One clock of a netlist, a bit at a time: its outputs, and then what its flip-flops take.
std::pair<std::vector<bool>, std::vector<bool>> clocked_once(const Netlist& netlist,
                                                             const std::vector<bool>& state,
                                                             unsigned inputs) {
  std::vector<bool> levels(netlist.nets.size());
  levels[one_net] = true;
  for (const Bus& bus : netlist.inputs) {
    for (const NetId net : bus.nets) levels[net] = (std::exchange(inputs, inputs / 2) & 1U) != 0;
  }
  std::vector<InstanceId> flip_flops;
  for (InstanceId id = 0; id < netlist.size(); ++id) {
    const Instance& instance = netlist.instances[id];
    const LibraryCell& cell = netlist.cell(id);
    unsigned pins = cell.stores_data() && state[flip_flops.size()] ? 1 : 0;
    if (cell.stores_data()) flip_flops.push_back(id);
    for (std::size_t pin = 0; pin < instance.inputs.size() && !cell.flip_flop; ++pin)
      pins |= (levels[instance.inputs[pin]] ? 1U : 0U) << pin;
    for (std::size_t i = 0; i < instance.outputs.size(); ++i)
      levels[instance.outputs[i]] = (cell.outputs[i].function >> pins & 1U) != 0;
  }
  std::pair<std::vector<bool>, std::vector<bool>> result;
  for (const NetId net : netlist.output_nets()) result.first.push_back(levels[net]);
  for (const InstanceId id : flip_flops) {
    const auto level = [&](InstanceId of, int pin) -> bool {
      return levels[netlist.instances[of].inputs[pin]];
    };
    const FlipFlop& pins = netlist.cell(id).flip_flop.value();
    const InstanceId gate = netlist.driver(id, pins.clock);
    const bool loads = (gate == no_instance || level(gate, netlist.cell(gate).flip_flop.value().data)) &&
                       (pins.enable == no_pin || level(id, pins.enable));
    result.second.push_back(loads ? level(id, pins.data) : state[result.second.size()]);
  }
  return result;
}

/// Visits every state that the two can reach together, with every input.
bool are_equal_by_enumeration(const Netlist& one, const Netlist& other) {
  int bits = 0;
  for (const Bus& bus : one.inputs) bits += size_of(bus.nets);
  std::vector open{std::pair(std::vector<bool>(one.flip_flops()), std::vector<bool>(other.flip_flops()))};
  std::set seen{open[0]};
  while (!open.empty()) {
    const auto state = open.back();
    open.pop_back();
    for (unsigned inputs = 0; inputs >> bits == 0; ++inputs) {
      const auto first = clocked_once(one, state.first, inputs);
      const auto second = clocked_once(other, state.second, inputs);
      if (first.first != second.first) return false;
      if (seen.emplace(first.second, second.second).second) open.emplace_back(first.second, second.second);
    }
  }
  return true;
}

std::string refusal_of(const Netlist& netlist, const WordGraph& graph) {
  return complaint([&] { REQUIRE(prove_equal(netlist, graph)); });
}

InstanceId flip_flop_behind(const Netlist& netlist, int output) {
  return netlist.nets[netlist.outputs[0].nets[output]].driver;
}

}  // namespace

TEST_CASE("a miswired adder is refused just when enumeration finds a difference") {
  Random random(1);
  std::array<int, 2> counts{};
  for (int round = 0; round < 9; ++round) {
    const MappingBench bench(Block(Circuit({"rca", 4})), round);
    const WordGraph graph = graph_of(random_readout(4, random), false);
    const Netlist netlist = bench.map(bench.run.goal(graph), 300).netlist;
    for (int fault = 0; fault < 25; ++fault) {
      const Netlist other = miswired(netlist, random);
      const bool is_equal = are_equal_by_enumeration(netlist, other);
      CHECK(refusal_of(other, graph).empty() == is_equal);
      ++counts[is_equal ? 1 : 0];
    }
  }
  CHECK(counts[0] > 100);
  CHECK(counts[1] > 5);
}

TEST_CASE("no miswired datapath that is proven differs in any state that it can reach") {
  Random random(2);
  std::array<int, 2> counts{};
  for (int round = 0; counts[1] < 12; ++round) {
    const MappingBench bench(Block(random_datapath(2, random), ""), round);
    const Datapath& datapath = *bench.spec.block.datapath;
    const Precision precision = random_precision(datapath, random);
    const WordGraph graph = graph_of(datapath, precision);
    const Netlist netlist = mapped_datapath(bench, precision, 300, random);
    for (int fault = 0; fault < 20 && netlist.flip_flops() > 0 && netlist.flip_flops() <= 8; ++fault) {
      const Netlist other = miswired(netlist, random);
      const bool is_proven = refusal_of(other, graph).empty();
      CHECK((!is_proven || are_equal_by_enumeration(netlist, other)));
      ++counts[is_proven ? 1 : 0];
    }
  }
  CHECK(counts[0] > 50);
}

TEST_CASE("no miswired block with products and enables that is proven differs in a state that it can reach") {
  Random random(6);
  std::array<int, 2> counts{};
  for (int round = 0; round < 18; ++round) {
    const MappingBench bench(Block(Datapath(random_block(2, random)), ""), round);
    const Datapath& datapath = *bench.spec.block.datapath;
    const Precision precision = random_precision(datapath, random);
    const Netlist netlist = mapped_datapath(bench, precision, 300, random);
    for (int fault = 0; fault < 20 && netlist.size() > 0; ++fault) {
      const Netlist other = miswired(netlist, random);
      const bool is_proven = refusal_of(other, graph_of(datapath, precision)).empty();
      CHECK((!is_proven || are_equal_by_enumeration(netlist, other)));
      ++counts[is_proven ? 1 : 0];
    }
  }
  CHECK(counts[0] > 100);
  CHECK(counts[1] > 5);
}

TEST_CASE("random designs are proven, and their netlists give the words that their errors are counted from") {
  Random random(3);
  int gated = 0;
  int enabled = 0;
  for (int round = 0; round < 96; ++round) {
    const MappingBench bench(
        Block(round < 60 ? random_datapath(12, random) : Datapath(random_block(7, random)), ""), round);
    const Datapath& datapath = *bench.spec.block.datapath;
    const Precision precision = random_precision(datapath, random);
    const Netlist netlist = mapped_datapath(bench, precision, 2000, random);
    const Columns rows = stress_rows(datapath, 256, 1);
    CHECK(refusal_of(netlist, graph_of(datapath, precision)).empty());
    CHECK(settled_words(netlist, datapath, rows) == outputs_of(datapath, precision, rows));
    gated += netlist.clock_gates();
    for (InstanceId id = 0; id < netlist.size(); ++id) enabled += netlist.cell(id).name == "edff" ? 1 : 0;
  }
  CHECK(gated > 0);
  CHECK(enabled > 0);
}

TEST_CASE("a sum of many words is proven in every order of its adders") {
  Random random(4);
  DatapathText text{{}, {}, {{"y", "77"}}, {{"y"}}};
  for (int i = 0; i < 12; ++i) {
    text.inputs.push_back({fmt::format("x{}", i), i % 3 == 0 ? "u10" : "s12"});
    text.signals[0].text += fmt::format(" + {}*x{}", random.below(200) - 100, i);
  }
  const MappingBench bench(Block(Datapath(text), ""), 1);
  const Datapath& datapath = *bench.spec.block.datapath;
  for (int shape = 0; shape < 8; ++shape) {
    const Precision precision = shape % 3 == 0 ? Precision(datapath) : random_precision(datapath, random);
    const MappingGoal goal = bench.goal(
        precision, std::vector(datapath.size(), SumShape{shape % 2 == 0, shape / 2 % 2 == 0, shape < 4}));
    CHECK(prove_equal(bench.map(goal, 20000).netlist, graph_of(datapath, precision)));
  }
}

TEST_CASE("a proof stops at its deadline, and gives no verdict") {
  const Netlist netlist = lower(Circuit({"ksa", 64}));
  const WordGraph graph = graph_of(Readout(65), false);
  const auto now = std::chrono::steady_clock::now();
  CHECK_THROWS_AS(static_cast<void>(prove_equal(netlist, graph, {now})), ProofDeadline::Passed);
  CHECK(prove_equal(netlist, graph, {now + std::chrono::hours(1)}));
}

TEST_CASE("a fault that no run could reach is found, and its bit is named") {
  Random random(5);
  const MappingBench bench(
      Block(Datapath({{{"x", "u2"}}, {{"y", "u60"}}, {{"y", "reg(y + x)"}}, {{"y"}}, DatapathText::Reset{}}),
            ""),
      0);
  const Precision exact(*bench.spec.block.datapath);
  const WordGraph graph = graph_of(*bench.spec.block.datapath, exact);
  const Netlist netlist = mapped_datapath(bench, exact, 0, random);
  CHECK(prove_equal(netlist, graph));
  const int data = netlist.cell(flip_flop_behind(netlist, 0)).flip_flop.value().data;
  for (const int bit : {59, 40}) {
    Netlist other = netlist;
    other.instances[flip_flop_behind(other, bit)].inputs[data] =
        other.instances[flip_flop_behind(other, bit - 1)].inputs[data];
    check_mentions(refusal_of(other, graph), {"not equal", fmt::format("y[{}]", bit)});
  }

  // It holds its 0 for ever, so only a start from another state shows that the reset misses it.
  Netlist stuck = netlist;
  Instance& spare =
      stuck.add_flip_flop("spare", netlist.instances[flip_flop_behind(netlist, 0)].type, zero_net);
  spare.inputs[data] = spare.outputs[0];
  check_mentions(refusal_of(stuck, graph), {"reset", "spare"});
}

TEST_CASE("every named adder is proven at 256 bits, and a carry that is cut once in 2^100 sums is not") {
  for (const std::string& topology : exact_topologies())
    CHECK(prove_equal(lower(Circuit({topology, 256})), graph_of(Readout(257), false)));
  Readout cut(129);
  cut[120].lowest = 20;
  check_mentions(refusal_of(lower(Circuit({"ksa", 128})), graph_of(cut, false)), {"s[120]", "a = ", "b = "});
}

TEST_CASE("products and squares of 32 bits are proven, and a miswired one is not") {
  for (const auto& [formula, shape] : {std::pair("a*b", 0), {"b*b", 1}}) {
    const MappingBench bench(
        Block(Datapath({{{"a", "u32"}, {"b", "s32"}}, {}, {{"y", formula}}, {{"y"}}}), ""), 0, 1e5);
    const Datapath& datapath = *bench.spec.block.datapath;
    const WordGraph graph = graph_of(datapath, Precision(datapath));
    const std::vector shapes(datapath.size(), shapes_to_try(datapath, bench.run.cells)[shape]);
    Netlist netlist = bench.map(bench.goal(Precision(datapath), shapes), 2000).netlist;
    CHECK(prove_equal(netlist, graph));
    std::swap(netlist.outputs[0].nets[40], netlist.outputs[0].nets[41]);
    check_mentions(refusal_of(netlist, graph), {"not equal", "y[4"});
  }
}

}  // namespace voltadd::test
