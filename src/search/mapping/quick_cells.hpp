#pragma once

#include <deque>

#include "evaluate/conditions.hpp"
#include "search/mapping/cuts.hpp"

namespace voltadd {

/// An arc's delay, slew and energy side by side, so that one interpolation gives all three.
using ArcValues = float __attribute__((vector_size(16)));

/// One output of one cell at one supply, with all its tables on one pair of axes.
struct QuickOutput {
  struct Place {
    int below = 0;
    float share = 0;
  };
  struct Axis {
    static constexpr int most_points = 16;
    std::array<float, most_points> inner = {};  ///< The points but for the ends, and then infinities.
    std::array<float, most_points> points = {};
    std::array<float, most_points> inverse_gaps = {};
    int size = 0;

    explicit Axis(std::vector<double> given);
    [[nodiscard]] Place locate(float value) const {
      int below = 0;
      for (const float point : inner) below += point <= value ? 1 : 0;
      return {below, (value - points[below]) * inverse_gaps[below]};
    }
  };
  struct Arc {
    int pin = 0;
    int input_edge = rising;
    int output_edge = rising;
    float weight = 0;  ///< In the mean over its pin's arcs.
    int first = 0;     ///< Among the values.
    ArcStep step = {};
    std::vector<std::pair<int, ArcStep>> side_steps = {};
  };

  Axis slews;
  Axis loads;
  std::vector<Arc> arcs = {};
  std::vector<Arc> chained_arcs = {};  ///< From the cell's other output.
  std::vector<ArcValues> values = {};
  float max_capacitance_ff = 0;
  float max_transition_ps = 0;
  float max_fanout = 0;
  float typical_fj = 0;  ///< Of one edge.

  [[nodiscard]] ArcValues at(const Arc& arc, Place slew, Place load) const {
    const ArcValues* near = &values[arc.first + slew.below * loads.size + load.below];
    const ArcValues* far = near + loads.size;
    const ArcValues low = near[0] + (near[1] - near[0]) * load.share;
    return low + (far[0] + (far[1] - far[0]) * load.share - low) * slew.share;
  }
};

/// A flip-flop has only its data pin, and then any enable. Its first output stands for the end of the paths
/// into it: the delay is the setup time. Its real outputs follow.
struct QuickCell {
  struct Pin {
    std::array<float, 3> loads_ff = {};  ///< With the wire: for a rise, for a fall, and for energy.
    float energy_fj = 0;                 ///< Inside the cell, for one edge.
    float max_transition_ps = 0;
    float fanout_load = 0;
  };
  std::array<Pin, max_cell_inputs> pins = {};
  std::vector<QuickOutput> outputs = {};
  float leakage_fj = 0;
  /// What a flip-flop's clock costs each time it ticks. A clock gate spends the first in every cycle, and the
  /// second on each tick that it lets through.
  float cycle_fj = 0;
  float tick_fj = 0;
};

/// Every cell at one supply.
struct QuickSupply {
  double volts = 0;
  float edge_fj_per_ff = 0;
  float input_slew_ps = 0;
  std::array<float, 2> step_slews_ps = {};
  std::vector<QuickCell> cells = {};
  float overload_fj =
      0;  ///< For each pin past a `max_fanout`: more than the buffer costs that a later pass would add.
};

/// No recipe has this cell.
inline constexpr int no_flip_flop = -2;

/// What a driver on another supply does to a cell.
struct QuickStep {
  bool forbidden = false;
  float u = 0;  ///< As StepDelay has it.
  float scale_ps = 0;
  float slew_factor = 1;  ///< From the driver's slews to those that it would have on the cell's supply.
  std::array<float, 2> shifter_ps = {};
  float idle_fj = 0;
  float edge_fj = 0;
};

/// A library as tables on a grid of supplies, for weighing millions of netlists. Any number of threads may
/// share it.
class QuickCells {
 public:
  /// The grid is `rails_v`, or else spans the technology. `conditions` must outlive it.
  QuickCells(const Conditions& of_conditions, const std::vector<double>& rails_v);

  const Conditions& conditions;
  const CellLibrary& library;
  int limit_levels = 0;          ///< How many levels of the grid make a step limit; 0 if there is none.
  int flip_flop = no_flip_flop;  ///< The cheapest.
  std::vector<char> is_clocked;  ///< By cell: whether it is a flip-flop or a clock gate.

  [[nodiscard]] int levels() const { return size_of(grid_v_); }
  [[nodiscard]] double volts(int level) const { return grid_v_[level]; }
  /// A typical delay, which falls as the level rises.
  [[nodiscard]] double pace_ps(int level) const { return step_scale_(grid_v_[level]); }
  [[nodiscard]] const QuickSupply& supply(int level) const;
  [[nodiscard]] QuickStep step(int cell_level, int driver_level) const;
  /// The rest is for a chip, with the highest rail at `top_level`. This is the step from a rail to the
  /// outputs.
  [[nodiscard]] QuickStep port_step(int level, int top_level) const;
  /// As Chip::drawn().
  [[nodiscard]] float drawn(int level, int top_level) const;
  /// What the clock tree spends for one flip-flop.
  [[nodiscard]] float clock_tree_fj(int top_level) const;
  /// Whether the library's full adder lets its carry rise in little more than half the time that it takes to
  /// fall.
  [[nodiscard]] bool has_quick_carry_rise() const;
  /// The cheapest with these pins, or `no_flip_flop`.
  [[nodiscard]] int cheapest_flip_flop(bool with_clear, bool with_enable) const;
  [[nodiscard]] const CutFinder& cuts() const { return cuts_; }

 private:
  struct Lazy {
    std::once_flag made;
    QuickSupply supply;
  };
  [[nodiscard]] std::vector<double> make_grid();
  void choose_flip_flop();
  [[nodiscard]] std::vector<float> typical_costs() const;

  Curve step_scale_;
  std::vector<double> grid_v_;
  mutable std::deque<Lazy> supplies_;
  CutFinder cuts_;
  float top_clock_tree_fj_ = 0;
};

}  // namespace voltadd
