// Cells that no adder of ours has: an inverting gate, two outputs and a flip-flop, with delays in round
// numbers.

#include "circuit/lowering.hpp"
#include "support/fixtures.hpp"
#include "timing/delay_slopes.hpp"
#include "timing/static_timing.hpp"
#include "timing/wave_simulator.hpp"

namespace voltadd::test {
namespace {

enum ToyCell : std::uint8_t { toy_nand, toy_full_adder, toy_flip_flop };

/// Twice as slow at 0.5 V as at 1 V.
TimingArc toy_arc(int input, int input_edge, int output_edge, double delay_ps) {
  const auto tables = [](double value) {
    return std::vector<SlewLoadTable>{{{}, {}, {2 * value}}, {{}, {}, {value}}};
  };
  return {1U << input, input_edge, output_edge,
          std::make_shared<ArcFigures>(ArcFigures{tables(delay_ps), tables(1), tables(1)})};
}

OutputPin toy_output(const char* name, Truth function, int inputs, double rise_ps, double fall_ps) {
  OutputPin pin(name, function, inputs);
  for (int input = 0; input < inputs; ++input) {
    for (int edges = 0; edges < 4; ++edges) {
      if (states_after(function, inputs, 1U << input, edges / 2, edges % 2) != 0)
        pin.arcs.push_back(toy_arc(input, edges / 2, edges % 2, edges % 2 == rising ? rise_ps : fall_ps));
    }
  }
  return pin;
}

std::shared_ptr<const CellLibrary> toy_library() {
  OutputPin state("q", 0b10, 1);
  state.arcs = {toy_arc(0, rising, rising, 100), toy_arc(0, rising, falling, 110)};
  const FlipFlop flip_flop{
      .clock = 0, .data = 1, .setup = {toy_arc(1, rising, rising, 7), toy_arc(1, falling, falling, 9)}};
  return std::make_shared<const CellLibrary>(CellLibrary{
      {{"nand", {{"a"}, {"b"}}, {toy_output("y", 0b0111, 2, 10, 3)}},
       {"full", {{"a"}, {"b"}, {"c"}}, {toy_output("s", 0x96, 3, 50, 40), toy_output("co", 0xe8, 3, 20, 30)}},
       {"dff", {{"ck"}, {"d"}}, {state}, flip_flop}},
      {0.5, 1},
      {BySupply{1, 1}, BySupply{1, 1}},
      {BySupply{1, 1}, BySupply{1, 1}}});
}

/// s <= s + a, on three bits.
Netlist toy_accumulator() {
  Netlist netlist{.library = toy_library(), .outputs = {{"s"}}};
  netlist.add_input("a", 3);
  for (int k = 0; k < 3; ++k)
    netlist.outputs[0].nets.push_back(
        netlist.add("r" + std::to_string(k), toy_flip_flop, {clock_net, zero_net}).outputs[0]);
  NetId carry = zero_net;
  for (int k = 0; k < 3; ++k) {
    const std::vector<NetId> outputs =
        netlist
            .add("f" + std::to_string(k), toy_full_adder,
                 {netlist.inputs[0].nets[k], netlist.outputs[0].nets[k], carry})
            .outputs;
    netlist.instances[k].inputs[1] = outputs[0];
    carry = outputs[1];
  }
  return netlist;
}

}  // namespace

TEST_CASE("edges alternate along inverting gates") {
  Netlist netlist{.library = toy_library(), .outputs = {{"s"}}};
  netlist.add_input("a", 1);
  NetId net = netlist.inputs[0].nets[0];
  for (int i = 0; i < 5; ++i) net = netlist.add("n" + std::to_string(i), toy_nand, {net, one_net}).outputs[0];
  netlist.outputs[0].nets = {net};
  const Technology technology = load_technology("reference");
  const StepRule rule;
  CHECK(critical_path_ps(DelayModel(netlist, technology, rule, true).delays(Voltages(5, 1))) ==
        near(3 * 10 + 2 * 3));
}

TEST_CASE("a path between flip-flops has their delay and setup time, and feedback accumulates") {
  const Technology technology = load_technology("reference");
  const StepRule rule;
  const DelayModel model(toy_accumulator(), technology, rule, true);
  const ArcDelays delays = model.delays(Voltages(6, 1));
  CHECK(critical_path_ps(delays) == near(110 + 30 + 30 + 50 + 7));
  WaveSimulator simulator(delays, 230);
  Random random(1);
  unsigned long sum = 0;
  for (int word = 0; word < 3; ++word) {
    const Planes a{random.bits(), random.bits(), random.bits()};
    const Planes& read = simulator.run(std::array{&a});
    for (int lane = 0; lane < plane_rows; ++lane) {
      CHECK(word_at(read, lane).to_ulong() == sum);
      sum = (sum + word_at(a, lane).to_ulong()) % 8;
    }
  }
}

TEST_CASE("a flip-flop misses an edge that comes within its setup time") {
  Netlist netlist{.library = toy_library(), .outputs = {{"s"}}};
  netlist.add_input("a", 1);
  const NetId held = netlist.add("r0", toy_flip_flop, {clock_net, netlist.inputs[0].nets[0]}).outputs[0];
  const NetId inverted = netlist.add("n", toy_nand, {held, one_net}).outputs[0];
  netlist.outputs[0].nets = netlist.add("r1", toy_flip_flop, {clock_net, inverted}).outputs;
  const Technology technology = load_technology("reference");
  const StepRule rule;
  const ArcDelays delays = DelayModel(netlist, technology, rule, true).delays(Voltages(3, 1));
  // The second one's data needs 110 + 10 + 7 ps to rise, and 100 + 3 + 9 ps to fall.
  for (const double period_ps : {126.0, 128.0}) {
    WaveSimulator simulator(delays, period_ps);
    Random random(1);
    std::vector<bool> a(3);
    for (int word = 0; word < 3; ++word) {
      const std::uint64_t plane = random.bits();
      const std::uint64_t read = simulator.run_late({{plane}})[0];
      for (int lane = 0; lane < plane_rows; ++lane) {
        const bool wanted = a.size() > 3 && !a.end()[-2] && (period_ps > 127 || !a.end()[-3]);
        CHECK(((read >> lane & 1U) != 0) == wanted);
        a.push_back((plane >> lane & 1U) != 0);
      }
    }
  }
}

TEST_CASE("early times are those of the quickest way, and end at a flip-flop's pin") {
  const Technology technology = load_technology("reference");
  const StepRule rule;
  const ArcDelays delays =
      DelayModel(toy_accumulator(), technology, rule, true, Arrivals::early).delays(Voltages(6, 1));
  StaticTiming timing;
  timing.time(delays);
  CHECK(timing.arrival_ps(0) == near(100));
  CHECK(timing.shortest_path_ps() == near(40));
}

TEST_CASE("the slope of every arc is the difference quotient of its delay") {
  const Technology technology = load_technology("freepdk45");
  const StepRule rule;
  const DelayModel model(toy_accumulator(), technology, rule, true);
  const Voltages voltages{0.7, 0.72, 0.75, 0.8, 0.78, 0.74};
  const Modules modules = make_modules(model.netlist(), Grouping::cell);
  DelaySlopes slopes(model);
  slopes.linearize(voltages, modules);
  for (int arc = 0; arc < size_of(slopes.arcs); ++arc) {
    if (slopes.delays.ps[arc] < 0) continue;
    std::vector<double> gradient(voltages.size());
    slopes.add_gradient(arc, 1, gradient);
    for (std::size_t id = 0; id < voltages.size(); ++id) {
      const auto delay_ps = [&](double by_v) {
        Voltages moved = voltages;
        moved[id] += by_v;
        return model.delays(moved).ps[arc];
      };
      CHECK(gradient[id] == doctest::Approx((delay_ps(1e-6) - delay_ps(-1e-6)) / 2e-6).epsilon(1e-5));
    }
  }
}

}  // namespace voltadd::test
