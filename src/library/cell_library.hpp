#pragma once

#include <algorithm>
#include <bitset>
#include <cassert>
#include <functional>
#include <limits>
#include <memory>
#include <optional>
#include <string>

#include "library/tables.hpp"

namespace voltadd {

inline constexpr int max_cell_inputs = 4;
inline constexpr int max_cell_outputs = 2;
inline constexpr int no_pin = -1;
inline constexpr double no_limit = std::numeric_limits<double>::infinity();
inline constexpr double supply_tolerance_v = 1e-6;  ///< Supplies are printed to this step.

/// A function of a cell's inputs. Bit r is its value where input i is bit i of r.
using Truth = unsigned;

/// The states in which each input is 1.
inline constexpr std::array<Truth, max_cell_inputs> input_truths = {0xaaaa, 0xcccc, 0xf0f0, 0xff00};
constexpr Truth all_states(int inputs) {
  assert(inputs >= 0 && inputs <= max_cell_inputs);
  return (1U << (1U << inputs)) - 1;
}

/// One way in which an input's edge switches an output. Where several arcs have the same pins and edges, the
/// slowest gives the delay, and their mean gives the energy.
struct TimingArc {
  /// One bit for each related pin. Several pins share an arc only if they always switch at the same time.
  unsigned inputs = 0;
  int input_edge = rising;
  int output_edge = rising;
  std::shared_ptr<const ArcFigures> figures = {};
  ArcStep step = {};        ///< What the supply of the input's driver adds to the delay.
  int side_input = no_pin;  ///< An input that holds still, and whose driver's supply adds `side_step`.
  ArcStep side_step = {};
  bool generates = false;  ///< A propagate signal falls because both operands are now 1.
  double early_share = 1;  ///< Of the delay, with the other inputs at the levels that make it quickest.

  [[nodiscard]] bool has_edges_of(const TimingArc& other) const {
    return inputs == other.inputs && input_edge == other.input_edge && output_edge == other.output_edge;
  }
  /// Whether an arc to the other output and a chained arc from there together lead where this one does.
  [[nodiscard]] bool goes_through(const TimingArc& first, const TimingArc& chained) const {
    return first.inputs == inputs && first.input_edge == input_edge &&
           first.output_edge == chained.input_edge && chained.output_edge == output_edge;
  }
  [[nodiscard]] bool is_like(const TimingArc& other) const {
    return has_edges_of(other) && side_input == other.side_input;
  }
};

struct InputPin {
  std::string name;
  double load_ff = 0;
  std::array<BySupply, 2> edge_loads_ff = {};  ///< For timing, by edge. Empty to take `load_ff`.
  int generate_pin = no_pin;  ///< For a pin that takes a propagate signal: the pin for that span's generate.
  /// By edge and supply: what a standard cell spends inside when this pin switches, whatever its outputs do.
  std::array<std::vector<SlewLoadTable>, 2> energy_fj = {};
  BySupply max_transition_ps = {no_limit};
  std::optional<bool> tied_to = {};  ///< For a flip-flop's set or reset: the level at which it does nothing.
  double fanout_load = 1;            ///< What it counts for against its driver's `max_fanout`.
};

/// An input or its inverse.
struct PinLiteral {
  int input = 0;
  bool inverted = false;
};

struct OutputPin {
  /// A flip-flop's function is of its state, as if that were its only input.
  OutputPin(std::string pin_name, Truth truth, int inputs);

  std::string name;
  Truth function;
  /// The function as the sum of all its prime implicants. Waveform simulation gives each literal a delay of
  /// its own, so an input of an XOR can be slower at one level of the other input.
  std::vector<PinLiteral> literals;
  std::vector<unsigned> implicants;                                ///< One bit for each literal.
  std::bitset<std::size_t{1} << 2 * max_cell_inputs> of_literals;  ///< That sum's truth table.

  std::string formula = {};  ///< In Verilog, with @ before each input's name.
  std::vector<TimingArc> arcs = {};
  /// From the cell's other output, as in a full adder that makes its sum from its carry. Every way through
  /// one of them has an arc from the input too, whose delay the timer raises to that of the way.
  std::vector<TimingArc> chained_arcs = {};
  Curve energy_fj = {};  ///< Of a rise and a fall, where the cell has one delay.
  BySupply max_capacitance_ff = {no_limit};
  BySupply max_transition_ps = {no_limit};
  BySupply max_fanout = {no_limit};

  /// Sets `formula` to the sum of the prime implicants.
  void spell_formula(const std::vector<InputPin>& inputs);
};

/// It stores `data` as `clock` rises. A clock gate counts as one too: it stores its enable, and its output
/// ticks in the cycles in which it holds a 1.
struct FlipFlop {
  int clock = 0;
  int data = 0;
  int enable = no_pin;  ///< While that is 0, it keeps its value.
  int clear = no_pin;   ///< It stores a 0 at once, while that is not at the level that it would be tied to.
  bool gates_clock = false;
  /// Its library names the inverse of the data as the state. Here the state is the data all the same.
  bool state_is_inverse = false;
  /// One for each edge of the data, and then of the enable. The delay is the setup time.
  std::vector<TimingArc> setup = {};
  /// How much more a clock costs while it holds a 1 than a 0. Its cycle energy is the mean of the two.
  Curve holding_one_fj = {};
  std::vector<TimingArc> hold = {};  ///< Like `setup`. It is 0 where the library gives none.
  Curve min_period_ps = {};
  Curve min_pulse_ps = {};    ///< The clock must stay high, and low, for this long.
  Curve inner_cycle_fj = {};  ///< The cell's cycle energy without the load of its clock pin.

  /// Whether paths end at that pin.
  [[nodiscard]] bool samples(int pin) const { return pin == data || pin == enable; }
  [[nodiscard]] double least_period_ps(double volts) const {
    constexpr double least_duty = 0.45;  // A tree's buffers pass one edge sooner than the other.
    return std::max(min_period_ps(volts), min_pulse_ps(volts) / least_duty);
  }
};

enum class CellUse {
  free,           ///< A search may choose it.
  dont_use,       ///< Only a user's own netlist may have it.
  level_shifter,  ///< It is placed where a step between supplies needs one.
  wire,           ///< No cell at all: it gives an output that repeats an operand bit a supply.
};

struct LibraryCell {
  std::string name;
  std::vector<InputPin> inputs = {};
  std::vector<OutputPin> outputs = {};
  std::optional<FlipFlop> flip_flop = {};
  double area_um2 = 0;
  CellUse use = CellUse::free;
  Curve leakage_nw = {};
  /// Spent in every cycle: by a flip-flop's clock pin, and by any cell of a technology without activity.
  Curve cycle_energy_fj = {};

  /// The paper's model gives a cell one delay, from the heaviest load on its outputs. This throws for a load
  /// that was not characterized. It is unset for a cell that has only arcs.
  std::function<Curve(double load_ff)> delay_at = {};
  bool is_xor = false;  ///< In that model, a step into an XOR costs another delay than one into a carry gate.
  std::string impossible = {};  ///< What in its tables cannot be true, if anything.

  /// Whether it has one input and one output, which follows that input or is its inverse.
  [[nodiscard]] bool is_repeater() const {
    return inputs.size() == 1 && outputs.size() == 1 && (outputs[0].function == 0b10 || inverts());
  }
  [[nodiscard]] bool is_clock_gate() const { return flip_flop && flip_flop->gates_clock; }
  [[nodiscard]] bool stores_data() const { return flip_flop && !flip_flop->gates_clock; }
  /// Whether it stores its data at every clock, and has a pin to clear it if `with_clear`.
  [[nodiscard]] bool is_plain_flip_flop(bool with_clear = false) const {
    return stores_data() && flip_flop->enable == no_pin && (!with_clear || flip_flop->clear != no_pin);
  }
  /// Whether that pin may take its signal from a later instance.
  [[nodiscard]] bool samples(int pin) const { return flip_flop && flip_flop->samples(pin); }
  [[nodiscard]] bool inverts() const { return outputs[0].function == 0b01; }
};

/// The cells that a netlist may use.
struct CellLibrary {
  std::vector<LibraryCell> cells;
  BySupply supplies_v = {};                     ///< Of the arcs' tables. Empty if the cells have no arcs.
  std::array<BySupply, 2> input_slews_ps = {};  ///< By edge: of primary inputs and the clock.
  std::array<BySupply, 2> step_slews_ps = {};   ///< By edge: at which the steps were measured.
  /// Standard cells follow Liberty's rule for energy: each output has one inertial delay, and input pins and
  /// the nets of primary inputs cost energy too. They are always timed edge by edge.
  bool standard_cells = false;
  /// Whether paths that no operands can make slow count too, as they do in sign-off.
  bool false_paths = true;

  /// The place of a cell, if there is one of that name.
  [[nodiscard]] std::optional<int> find(std::string_view name) const;
  /// A pin's limit on a supply. Between two that were characterized, the stricter one holds.
  [[nodiscard]] double limit_at(const BySupply& limits, double volts) const;
};

/// The states of the inputs that follow `input_edge` on one of `inputs`, if that gives `output_edge`.
Truth states_after(Truth function, int input_count, unsigned inputs, int input_edge, int output_edge);

}  // namespace voltadd
