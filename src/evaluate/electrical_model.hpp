#pragma once

#include "evaluate/activity.hpp"
#include "evaluate/conditions.hpp"
#include "voltadd/error/evaluator.hpp"

namespace voltadd {

/// One netlist under its conditions: from the supply of each instance to delays and energy. Copies are cheap.
class ElectricalModel {
 public:
  /// The last two arguments must outlive it.
  ElectricalModel(const std::shared_ptr<const Conditions>& conditions, const Circuit& circuit,
                  const SignalChances& chances);
  /// `netlist` is in the library of the conditions.
  ElectricalModel(const std::shared_ptr<const Conditions>& conditions, Netlist netlist);

  [[nodiscard]] const Conditions& conditions() const { return *conditions_; }
  [[nodiscard]] const DelayModel& timing() const { return *timing_; }
  [[nodiscard]] const Netlist& netlist() const { return timing_->netlist(); }

  /// Sets the energy that is reported, and its interval if it is sampled.
  void measure(const Voltages& voltages, const ArcDelays& delays, Evaluation& evaluation) const;
  /// The same, with the windows left open: a netlist is closed if all its paths are on time.
  [[nodiscard]] Evaluation evaluate_closed(const Voltages& voltages) const;
  /// For standard cells: that energy by instance. Each pays for the nets that it drives, and for the steps
  /// into it.
  [[nodiscard]] std::vector<double> instance_energies_fj(const Voltages& voltages) const;
  /// The part of that which is the clock's: in the flip-flops' clock pins, the clock gates and the tree.
  [[nodiscard]] double clock_energy_fj(const Voltages& voltages) const;
  /// The least clock period that every powered path meets, with no margin.
  [[nodiscard]] double delay_ps(const Voltages& voltages) const;
  /// The soonest after a clock that an output or a flip-flop's data can change.
  [[nodiscard]] double shortest_path_ps(const Voltages& voltages) const;
  /// Early delays, with which an endpoint's arrival is its slack against the hold time. Outputs have no such
  /// check, and only with a chip is it known how soon the inputs change. `share` scales the cells' delays.
  [[nodiscard]] ArcDelays hold_delays(const Voltages& voltages, double share = 1) const;
  /// The least clock period at which the flip-flops work, whatever their paths.
  [[nodiscard]] double least_period_ps(const Voltages& voltages) const;
  /// Of the cells that are on, with level shifters. Unset where the technology has no areas.
  [[nodiscard]] std::optional<double> area_um2(const Voltages& voltages) const;
  [[nodiscard]] bool closes(const Voltages& voltages) const;
  /// How often each output rises, in the model that measure() uses.
  [[nodiscard]] Activity rises(const Voltages& voltages) const;

  /// The rest is smooth in the supplies, for the solvers. From reset it is the reported energy. In a pipeline
  /// it is an estimate, from a copy whose activity is fitted to one simulation.
  [[nodiscard]] ElectricalModel fitted() const;
  [[nodiscard]] Activity activity(const Voltages& voltages) const;
  [[nodiscard]] Energy energy(const Voltages& voltages) const;
  /// A cell's energy without the cost of steps, with its derivatives by the supply.
  [[nodiscard]] Jet cell_energy_fj(InstanceId id, const PerOutput& activity, double volts) const;
  /// The curves behind that at one supply, which all instances of a type share.
  struct TypeEnergy {
    double volts = 0;
    Jet cycle_fj = {};
    std::array<Jet, max_cell_outputs> outputs_fj = {};
    Jet leakage_nw = {};
  };
  /// The same, sooner where many cells have one supply. `known` keeps the curves from call to call.
  [[nodiscard]] Jet cell_energy_fj(InstanceId id, const PerOutput& activity, double volts,
                                   std::vector<TypeEnergy>& known) const;
  /// What a flip-flop spends beyond its cycle energy, because it holds one level more often than the other.
  [[nodiscard]] double holding_energy_fj(InstanceId id, double volts) const;
  /// How many of the signals from one driver are high, on average.
  [[nodiscard]] double high_signals(const TimingGraph::Fanin& fanin, const Activity& activity) const;
  /// The energy that each high signal costs where it steps between two supplies.
  [[nodiscard]] double step_energy_fj(double cell_v, double driver_v) const;

 private:
  /// What the simulated swings of a design come to.
  struct Toggles {
    Activity rises;
    Activity internal_fj;
    std::vector<double>
        operands_ff;  ///< By standard cell: the load that it puts on primary inputs, times their rises.
  };
  struct ClockPlace {
    bool in_tree = false;
    InstanceId gate = no_instance;  ///< That its clock comes through.
  };
  [[nodiscard]] bool in_clock_tree(InstanceId id) const { return !clocks_.empty() && clocks_[id].in_tree; }
  [[nodiscard]] InstanceId gate_of(InstanceId id) const {
    return clocks_.empty() ? no_instance : clocks_[id].gate;
  }
  /// The share of cycles in which its clock ticks.
  [[nodiscard]] double sampled_ticks(InstanceId id) const;
  /// What it spends in each cycle whatever its data does. A clock gate's `rises` are its ticks.
  [[nodiscard]] double clocking_fj(InstanceId id, double volts, const Activity& rises) const;
  [[nodiscard]] Toggles mean_toggles(const Voltages& voltages) const;
  ElectricalModel(Netlist netlist, std::shared_ptr<const Conditions> conditions);
  [[nodiscard]] DelayModel early_timing() const;
  [[nodiscard]] Activity reset_activity(const Voltages& voltages) const;
  /// For each entry of Swings, the energy of a full one.
  [[nodiscard]] std::vector<double> swing_energies_fj(const Voltages& voltages) const;
  [[nodiscard]] Toggles toggles_of(const Swings& swings, const std::vector<double>& energies_fj) const;
  /// For standard cells.
  [[nodiscard]] std::vector<Energy> instance_energies(const Voltages& voltages, const Toggles& toggles) const;
  [[nodiscard]] Energy energy(const Voltages& voltages, const Activity& rises) const;
  /// Without the energy of outputs inside their cells. Static current flows while a signal is `high`.
  [[nodiscard]] Energy outer_energy(const Voltages& voltages, const Activity& rises,
                                    const Activity& high) const;
  [[nodiscard]] TypeEnergy type_energy(const LibraryCell& cell, double volts) const;
  [[nodiscard]] Jet cell_energy_fj(InstanceId id, const PerOutput& activity, const TypeEnergy& type) const;
  [[nodiscard]] double switched_ff(InstanceId id, const PerOutput& activity) const;

  std::shared_ptr<const Conditions> conditions_;
  std::shared_ptr<const DelayModel> timing_;
  std::vector<const LibraryCell*> cells_;
  std::vector<ClockPlace> clocks_;  ///< By instance, where there is a clock.
  bool switching_;
  double fj_per_nw_;  ///< Over one clock period.
  /// Activity comes from the first two, or else from the sample.
  const Circuit* circuit_ = nullptr;
  const SignalChances* chances_ = nullptr;
  std::shared_ptr<const ActivitySample> sample_;
  Activity activity_factors_;  ///< Empty unless fitted.
};

}  // namespace voltadd
