#pragma once

#include "search/mapping/arrival_tree.hpp"
#include "search/mapping/quick_cells.hpp"
#include "search/mapping/toggle_counts.hpp"

namespace voltadd {

/// Twice a literal, plus 1 for its second copy. A copy takes some of the load, as a buffer or a twin gate.
using Signal = int;
constexpr int function_in(Signal signal) { return signal / 4; }
constexpr Literal literal_in(Signal signal) { return signal / 2; }

/// How a signal is made. A flip-flop has a recipe for each output of its QuickCell.
struct Recipe {
  int cell = -1;  ///< Negative for a primary input.
  int output = 0;
  int size = 0;
  std::array<Signal, max_cell_inputs> inputs = {};
  Signal other_output = -1;  ///< The signal on it, for a cell with two.
  int rail = 0;
  WindowChoice window = {};
};

/// A netlist that can be changed, weighed and changed back in a few microseconds: a recipe for each signal in
/// use, with its timing and an estimate of its energy.
class Cover {
 public:
  /// When a net switches. Times are from the clock's edge.
  struct Waveform {
    std::array<float, 2> arrivals_ps = {};  ///< The latest, by edge.
    std::array<float, 2> slews_ps = {};
    float rate = 0;  ///< Edges in each cycle, with glitches.
    float mean_ps = 0;
    float variance_ps2 = 0;
    float glitch_ps = 0;  ///< How long a glitch lasts.
  };
  struct Node {
    Signal signal = -1;  ///< Negative for a free slot.
    Recipe recipe = {};
    int output_uses = 0;
    int first_reader = -1;  ///< Four times a slot, plus a pin.
    std::array<int, max_cell_inputs> next_readers = {};
    std::array<int, max_cell_inputs> slots = {};  ///< Of its inputs.
    const ToggleCounts::Table* toggles = nullptr;
    std::array<std::uint8_t, max_cell_inputs> leaf_bits = {};  ///< By pin, in that table.
    int order = 0;
    float settled_rate = 0;
    float typical_fj = 0;  ///< Without glitches, slews and loads.
    std::array<float, 3> loads_ff = {};
    float fanout = 0;
    std::array<float, 2> tails_ps = {};  ///< The longest way on to an output, as of the last refresh().
    Waveform wave = {};
    float energy_fj = 0;
    float excess = 0;  ///< Over the library's limits and the step limit.

    /// When the longest path through it ends.
    [[nodiscard]] float end_ps() const {
      return std::max(wave.arrivals_ps[rising] + tails_ps[rising],
                      wave.arrivals_ps[falling] + tails_ps[falling]);
    }
  };
  struct Totals {
    double energy_fj = 0;
    double typical_fj = 0;
    double excess = 0;
    int gates = 0;  ///< Without flip-flops.
  };

  /// The first three arguments must outlive it. Its inputs are the network's. `levels` are those of the
  /// rails.
  Cover(const QuickCells& cells, const ChoiceNetwork& network, ToggleCounts& toggles,
        std::vector<int> levels);

  [[nodiscard]] const std::vector<Node>& nodes() const { return nodes_; }
  [[nodiscard]] int slot_of(Signal signal) const { return signal < size_of(slots_) ? slots_[signal] : -1; }
  [[nodiscard]] bool has(Signal signal) const { return slot_of(signal) >= 0; }
  /// One bit for each of a function's four signals that is in use.
  [[nodiscard]] unsigned versions(int function) const {
    return function < size_of(versions_) ? versions_[function] : 0;
  }
  [[nodiscard]] const Node& node(Signal signal) const { return nodes_[slots_[signal]]; }
  [[nodiscard]] const std::vector<Signal>& outputs() const { return outputs_; }
  [[nodiscard]] const std::vector<int>& levels() const { return levels_; }
  [[nodiscard]] const Totals& totals() const { return totals_; }
  /// How often a gate has been timed.
  [[nodiscard]] std::int64_t timings() const { return timings_; }
  [[nodiscard]] bool forbids(int cell_rail, int driver_rail) const {
    return step(cell_rail, driver_rail).forbidden;
  }
  [[nodiscard]] float arrival_ps(Signal output) const {
    if (function_in(output) == 0) return 0;
    const Node& own = node(output);
    const std::array<float, 2>& shifter_ps =
        ports_[own.recipe.cell < 0 ? ports_.size() - 1 : own.recipe.rail].shifter_ps;
    return output_ps_ + std::max(own.wave.arrivals_ps[rising] + shifter_ps[rising],
                                 own.wave.arrivals_ps[falling] + shifter_ps[falling]);
  }
  [[nodiscard]] bool is_flip_flop(const Recipe& recipe) const {
    return recipe.cell >= 0 && cells_.is_clocked[recipe.cell] != 0;
  }
  /// The paths into flip-flops, with their setup times.
  [[nodiscard]] const ArrivalTree::Summary& captures() const { return captures_.all(); }
  void sharpen(double on_time_ps, int doublings) { captures_.sharpen(on_time_ps, doublings); }
  /// The slots in use, drivers first.
  [[nodiscard]] std::vector<int> in_order() const;
  /// Calls visit(signal, pin) for each pin that a signal drives.
  template <class Visit>
  void for_readers(Signal signal, Visit visit) const {
    for (int pin = node(signal).first_reader; pin >= 0; pin = nodes_[pin / 4].next_readers[pin % 4])
      visit(nodes_[pin / 4].signal, pin % 4);
  }

  /// Its inputs must be in use.
  void set(Signal signal, const Recipe& recipe);
  void set_output(int k, Signal signal);
  /// Calls `step`, and takes back all that it has set if it gives false. Attempts may nest.
  template <class Step>
  bool attempt(Step step) {
    const Savepoint before = savepoint();
    if (step()) return true;
    roll_back(before);
    return false;
  }
  /// Drops what the changes so far have left unused.
  void sweep();
  /// When to give up on a change.
  struct Limits {
    float end_ps = 0;  ///< A path surely ends later.
    /// Or it has added this much energy beyond the cells that it replaced.
    double energy_fj = INFINITY;
    /// Or the cells that it touches seem to cost this much by themselves, at this price for a path's term.
    double local_fj = INFINITY;
    double term_fj = 0;
  };
  /// Brings timing and energy up to date. False if it gave up.
  bool propagate(const Limits& limits);
  /// Each ends a change.
  void keep();
  void undo();

  /// These cannot be undone. The first times everything afresh.
  void refresh();
  void set_levels(std::vector<int> levels);

 private:
  /// How long each list of the change was, and the totals then.
  struct Savepoint {
    std::size_t nodes = 0;
    std::size_t slots = 0;
    std::size_t outputs = 0;
    std::size_t released = 0;
    int last_changed_order = 0;
    Totals totals = {};
  };

  Savepoint savepoint();
  void roll_back(const Savepoint& to);
  [[nodiscard]] const QuickStep& step(int cell_rail, int driver_rail) const {
    return steps_[cell_rail * size_of(levels_) + driver_rail];
  }
  [[nodiscard]] const QuickCell& cell_of(const Node& node) const {
    return supplies_[node.recipe.rail]->cells[node.recipe.cell];
  }
  [[nodiscard]] const ChoiceNetwork::Register& register_of(const Node& node) const {
    return network_.registers()[network_[function_in(node.signal)].flip_flop];
  }
  /// Times only the cells that the change has touched. False if that shows it to be hopeless.
  bool screen(const Limits& limits);
  void enqueue_readers(int slot);
  Node& edit(int slot);
  void bind(Signal signal, int slot);
  void enqueue(int slot);
  void unlink(int slot);
  void find_typical_energy(Node& node);
  void look_up_toggles(Node& node);
  struct Loads {
    std::array<float, 3> ff = {};
    float fanout = 0;
  };
  [[nodiscard]] Loads loads_on(const Node& node) const;
  void find_loads(Node& node) const;
  struct PinFigures;
  template <class OnArc>
  void time_direct_arcs(const Node& node, const QuickOutput& output, const std::array<float, 3>& loads_ff,
                        OnArc on_arc) const;
  template <class OnArc>
  void time_arcs(const Node& node, OnArc on_arc) const;
  void count_edges(const Node& node, const PinFigures& pins, Waveform& wave, float& internal_fj) const;
  /// For a flip-flop's output, or for its input if that is a constant.
  void time_without_inputs(const Node& node, Waveform& wave, float& internal_fj) const;
  void time_gate(Node& node, Waveform& wave, float& internal_fj);
  void note_capture(const Node& node);
  /// Whether its readers would notice.
  bool evaluate(Node& node, bool exactly);

  const QuickCells& cells_;
  const ChoiceNetwork& network_;
  ToggleCounts& toggles_;
  std::vector<int> levels_;
  std::vector<const QuickSupply*> supplies_;
  std::vector<QuickStep> steps_;
  /// What a chip costs. By rail: the step to the outputs, and then none; and what is drawn for each fJ.
  std::vector<QuickStep> ports_;
  std::vector<float> drawn_;
  float clock_tree_fj_ = 0;
  float input_ps_;
  float output_ps_;
  float output_load_ff_;
  float tolerance_ps_;
  float coarseness_;  ///< A factor on the changes that are too small to pass on.
  ArrivalTree captures_;

  std::vector<Node> nodes_;
  std::vector<int> slots_;  ///< By signal.
  std::vector<std::uint8_t> versions_;
  std::vector<int> free_slots_;
  std::vector<Signal> outputs_;
  Totals totals_;
  std::int64_t timings_ = 0;

  /// The change so far, and what it takes to undo it.
  struct Marks {
    unsigned saved = 0;   ///< The value of `change_` when it was last saved.
    unsigned loaded = 0;  ///< Likewise: in which its readers changed.
    bool queued = false;
    bool remade = false;
  };
  std::vector<Marks> marks_;
  unsigned change_ = 1;  ///< It counts savepoints too, so that a node is saved again after each.
  std::vector<std::pair<int, Node>> saved_;
  std::vector<std::pair<Signal, int>> saved_slots_;
  std::vector<std::pair<int, Signal>> saved_outputs_;
  Totals saved_totals_;
  std::vector<int> released_;
  std::vector<int> noticed_;  ///< In screen().
  std::vector<std::uint64_t> queue_;
  int last_changed_order_ = 0;
};

}  // namespace voltadd
