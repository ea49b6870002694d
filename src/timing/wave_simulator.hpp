#pragma once

#include <cstdint>
#include <optional>
#include <span>

#include "timing/arc_delays.hpp"
#include "voltadd/timing/simulator.hpp"

namespace voltadd {

/// 64 consecutive additions, a word for each bit, the first addition in bit 0 of each word.
using Planes = std::vector<std::uint64_t>;
struct OperandPlanes {
  Planes a;
  Planes b;
};
/// The same for each input bus of any netlist.
using BusPlanes = std::vector<Planes>;
inline constexpr int plane_rows = 64;

Word word_at(const Planes& planes, int lane);
void set_row(OperandPlanes& planes, int lane, const Operands& operands);

/// A gate has several stages, so an edge in the last share of its delay can no longer be taken back. With
/// this share the words of overclocked adders agree best with SPICE's.
inline constexpr double committed_share = 0.2;
/// That time is at most this share of the opposite edge's delay, so that edges stay in order.
inline constexpr double most_committed_share = 0.5;

/// How far outputs move, in full swings. There is an entry for each literal of each output of each instance,
/// in that order, and a swing counts for the literal that caused it. A standard cell's entries end with the
/// edges of each of its inputs. Of the clock's edges, only those that a clock gate lets through are counted,
/// at that gate's output.
using Swings = std::vector<double>;

/// Simulates a netlist cycle after cycle, from inputs and flip-flops of 0. Flip-flops take the levels at
/// which their data would settle.
class WaveSimulator {
 public:
  /// `delays` needs a graph.
  WaveSimulator(const ArcDelays& delays, double clock_period_ps, bool count_swings = false);
  WaveSimulator(const Circuit& circuit, const ArcDelays& delays, double clock_period_ps)
      : WaveSimulator(delays.with_graph(circuit), clock_period_ps) {}

  /// Runs the next 64 cycles with these planes on each input bus, and gives the outputs at the end of each.
  const Planes& run(std::span<const Planes* const> buses);
  const Planes& run(const BusPlanes& buses);
  /// The same where a flip-flop takes what its data is a setup time before the clock, settled or not. Use it
  /// for every call or for none.
  const Planes& run_late(const BusPlanes& buses);
  const Planes& add(const OperandPlanes& operands) { return run(std::array{&operands.a, &operands.b}); }
  /// When output k changed during the last call, in clock periods from its start.
  [[nodiscard]] std::span<const double> edges(int k) const;
  /// As Simulator::waveform(), for an addition that follows another. All must settle within the clock period.
  std::vector<Simulator::Reading> waveform(const Operands& before, const Operands& operands);
  /// The sums since the last call of this.
  Swings take_swings();

 private:
  /// Rising times at which a net changes. The buffer only grows.
  struct Wave {
    std::vector<double> times;
    int count = 0;

    double* room(int needed);
  };
  /// A literal of a gate, which follows its net after a delay.
  struct DelayedInput {
    int net = 0;
    std::array<double, 2> delays = {};     ///< In periods, by the edge of the literal.
    std::array<double, 2> committed = {};  ///< The last part of each.
    unsigned level = 0;                    ///< Of the literal, before the delay.
    std::vector<double> pending = {};      ///< Edges that fall in a later call.
  };
  /// One output of one instance.
  struct Gate {
    int net = 0;
    const OutputPin* pin = nullptr;
    int first_swing = 0;
    std::vector<DelayedInput> inputs = {};
    unsigned levels = 0;  ///< Of the literals, after their delays.
    /// The output moves between the rails at a finite rate, so a short pulse costs less than a long one.
    double swings_per_period = 0;
    double to_go = 0;
    int last_cause = 0;

    /// The rest is for a standard cell, whose delay is at its output.
    bool is_standard = false;
    unsigned state = 0;  ///< Of its input pins.
    /// By input, and by whether the output follows it or its inverse: the literal's place.
    std::array<std::array<int, 2>, max_cell_inputs> literal_of = {};
    std::optional<double> due = {};  ///< An edge that falls in a later call.
  };

  /// A flip-flop's data or enable.
  struct Capture {
    NetId net = 0;
    std::array<double, 2> setups = {};  ///< In periods, by edge.
    bool level = false;                 ///< As the last call of run_late() ended.
    std::uint64_t taken = 0;            ///< At the end of each cycle of the last call.
  };

  /// A flip-flop, by the places of its captures. Its enables are its own and its clock gate's.
  struct Store {
    int data = 0;
    std::vector<int> enables = {};
    int tick_swing = -1;  ///< For a clock gate: its entry of Swings.
  };

  int add_capture(const ArcDelays& delays, InstanceId id, int pin);
  /// From what the captures take, and what they and the flip-flops had before.
  void apply_states(const std::vector<Capture>& before, const NetPlanes& last);
  /// Sets the inputs, and what the flip-flops take if all settles.
  void apply_inputs(std::span<const Planes* const> buses);
  const Planes& propagate();
  /// False if any flip-flop takes another level than it was given.
  bool read_captures(const std::vector<Capture>& before);
  void add_gate(const ArcDelays& delays, InstanceId id, int output, int first_swing);
  void apply(int net, std::uint64_t plane);
  void delay(DelayedInput& input, Wave& out);
  /// `Inputs` is their number, or 0 for any number.
  template <std::size_t Inputs>
  void combine(Gate& gate);
  void count_swings(Gate& gate);
  void switch_standard_cell(Gate& gate);
  void count_pin_edges();

  std::shared_ptr<const TimingGraph> graph_;
  std::vector<NetId> outputs_;
  double period_ps_;
  /// For each net, and then for the state of each flip-flop.
  std::vector<Wave> nets_;
  NetPlanes last_;
  std::vector<Capture> captures_;
  std::vector<Store> stores_;
  NetPlanes settled_;  ///< Empty without flip-flops.
  std::vector<InstanceId> settling_order_;
  std::vector<Gate> gates_;
  std::vector<std::pair<int, NetId>> pin_entries_;  ///< Of Swings, each with its net.
  std::array<Wave, std::size_t{2} * max_cell_inputs> delayed_;
  std::vector<int> causes_;
  Planes read_;
  Swings swings_;
};

}  // namespace voltadd
