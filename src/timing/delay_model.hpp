#pragma once

#include "timing/arc_delays.hpp"

namespace voltadd {

/// Something about each output of one instance.
using PerOutput = std::array<double, max_cell_outputs>;

/// The load on each instance's outputs: pins, wires and the netlist's outputs.
std::vector<PerOutput> output_loads_ff(const Netlist& netlist, const Technology& technology);

/// A netlist in a technology: from the supply of each instance to the delay of each arc. The technology and
/// the step rule must outlive it.
class DelayModel {
 public:
  /// One arc where edges are timed, with its real load and the slew that its driver gives it.
  struct ArcModel {
    Curve delay_ps;  ///< With every driver on the cell's supply.
    ArcStep step;
    ArcStep side_step;
    int input_edge = rising;
    Curve hold_ps = {};  ///< As LoadedArc has it.
  };
  /// What a driver's supply does to the arcs of a cell that it drives.
  struct Step {
    double scale_ps = 0;
    double u = 0;
    double cell_v = 0;
    std::array<double, 2> shifter_ps = {};  ///< By edge.

    [[nodiscard]] double gain_ps(const ArcStep& step) const {
      return u == 0 ? 0 : scale_ps * step.gain(u, cell_v).value;
    }
    /// On an arc that starts at this driver.
    [[nodiscard]] double delay_ps(const ArcModel& arc) const {
      return gain_ps(arc.step) + shifter_ps[arc.input_edge];
    }
  };

  /// `by_edge` times each edge by itself, if the library has arcs. Otherwise each cell has one delay.
  DelayModel(Netlist netlist, const Technology& technology, const StepRule& step_rule, bool by_edge,
             Arrivals arrivals = Arrivals::late, PortTimes ports = {});

  [[nodiscard]] const std::shared_ptr<const TimingGraph>& graph() const { return graph_; }
  [[nodiscard]] const Netlist& netlist() const { return graph_->netlist; }
  [[nodiscard]] bool by_edge() const { return graph_->by_edge; }
  [[nodiscard]] const Technology& technology() const { return technology_; }
  [[nodiscard]] const std::vector<PerOutput>& loads_ff() const { return loads_ff_; }
  /// Whether a cell's delay or energy depends on its drivers' supplies.
  [[nodiscard]] bool coupled() const { return technology_.steps || step_rule_.shifter; }

  /// Throws unless there is a voltage in range for every cell, and every step is within the characterized
  /// range.
  void check(const Voltages& voltages) const;
  void delays(const Voltages& voltages, ArcDelays& result) const;
  [[nodiscard]] ArcDelays delays(const Voltages& voltages) const;
  /// Where edges are timed: sets `off`, and takes out the arcs that cannot switch.
  void drop_blocked_arcs(std::vector<char> off, ArcDelays& result) const;

  /// A cell's one delay, with its real load and a driver on the same supply.
  [[nodiscard]] const Curve& delay_curve(InstanceId id) const { return delay_curves_[id]; }
  /// The x of StepDelay.
  [[nodiscard]] const Curve& step_scale() const { return step_scale_; }
  /// What that one delay gains from a driver on another supply. `is_xor` is the cell's.
  [[nodiscard]] const StepDelay& step_law(bool is_xor) const;
  [[nodiscard]] double step_delay_ps(bool is_xor, double cell_v, double driver_v) const;

  /// The rest is for where edges are timed.
  [[nodiscard]] const ArcModel& arc(int index) const { return arcs_[index]; }
  [[nodiscard]] Step step(double cell_v, double driver_v) const;
  /// The energy inside a cell for one full swing of an output that this literal causes.
  [[nodiscard]] Curve swing_fj(InstanceId id, int output, PinLiteral literal) const;
  /// The same for one edge of a standard cell's input.
  [[nodiscard]] Curve pin_fj(InstanceId id, int input) const;

 private:
  void model_arcs();
  void edge_delays(const Voltages& voltages, ArcDelays& result) const;

  std::shared_ptr<const TimingGraph> graph_;
  const Technology& technology_;
  const StepRule& step_rule_;
  Arrivals arrivals_;
  PortTimes ports_;
  std::vector<PerOutput> loads_ff_;
  std::vector<Curve> delay_curves_;
  Curve step_scale_;
  std::vector<ArcModel> arcs_;
  std::vector<BySupply> arc_energies_fj_;
  std::vector<std::vector<BySupply>> pins_fj_;
  std::vector<int> always_blocked_;
};

}  // namespace voltadd
