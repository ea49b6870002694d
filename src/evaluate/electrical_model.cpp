#include "evaluate/electrical_model.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "circuit/lowering.hpp"
#include "evaluate/energy_parts.hpp"
#include "evaluate/sampling.hpp"
#include "netlist/control_nets.hpp"
#include "timing/static_timing.hpp"

namespace voltadd {

static Energy sum_of(const std::vector<Energy>& energies) {
  Energy sum;
  for (const Energy& own : energies) {
    for (const EnergyPart& part : energy_parts) sum.*part.field += own.*part.field;
  }
  return sum;
}

ElectricalModel::ElectricalModel(Netlist netlist, std::shared_ptr<const Conditions> conditions)
    : conditions_(std::move(conditions)),
      timing_(std::make_shared<const DelayModel>(
          std::move(netlist), *conditions_->technology, conditions_->step_rule,
          conditions_->clocking == Clocking::pipeline, Arrivals::late, conditions_->port_times())),
      switching_(conditions_->technology->switching_activity),
      fj_per_nw_(conditions_->margin.clock_period_ps * 1e-6) {
  for (InstanceId id = 0; id < timing_->netlist().size(); ++id)
    cells_.push_back(&timing_->netlist().cell(id));
  const Netlist& own = timing_->netlist();
  if (!own.clocked) return;
  const std::vector<ClockPhase> phases = clock_phases(own);
  for (InstanceId id = 0; id < own.size(); ++id) {
    const Instance& instance = own.instances[id];
    const bool in_tree = phases[instance.outputs[0]] != ClockPhase::none;
    const std::optional<FlipFlop>& flip_flop = cells_[id]->flip_flop;
    clocks_.push_back({in_tree, in_tree || flip_flop
                                    ? clock_gate_of(own, instance.inputs[flip_flop ? flip_flop->clock : 0])
                                    : no_instance});
  }
}

ElectricalModel::ElectricalModel(const std::shared_ptr<const Conditions>& conditions, const Circuit& circuit,
                                 const SignalChances& chances)
    : ElectricalModel(lower(circuit, conditions->library), conditions) {
  circuit_ = &circuit;
  chances_ = &chances;
}

ElectricalModel::ElectricalModel(const std::shared_ptr<const Conditions>& conditions, Netlist netlist)
    : ElectricalModel(std::move(netlist), conditions) {
  if (switching_)
    sample_ = std::make_shared<const ActivitySample>(sample_activity(timing_->netlist(), conditions->rows));
}

Activity ElectricalModel::reset_activity(const Voltages& voltages) const {
  if (!switching_) return Activity(voltages.size(), {1, 1});
  return sample_ ? sample_->mean : circuit_activity(*circuit_, *chances_, voltages);
}

Activity ElectricalModel::activity(const Voltages& voltages) const {
  Activity result = reset_activity(voltages);
  for (InstanceId id = 0; id < size_of(activity_factors_); ++id) {
    for (int output = 0; output < max_cell_outputs; ++output)
      result[id][output] *= activity_factors_[id][output];
  }
  return result;
}

ElectricalModel ElectricalModel::fitted() const {
  ElectricalModel model = *this;
  const ToggleSample* sample = conditions_->toggles();
  if (sample == nullptr) return model;
  // On one supply and a clock that lets all settle, toggles hardly depend on which supply it is.
  const double volts = std::midpoint(conditions_->technology->min_v, conditions_->technology->max_v);
  const Voltages uniform = on_one_supply(netlist(), volts);
  const ArcDelays delays = timing_->delays(uniform);
  const Toggles toggles =
      toggles_of(mean_of(sample->swings(delays, 1 + critical_path_ps(delays))), swing_energies_fj(uniform));
  const Activity from_reset = reset_activity(uniform);
  model.activity_factors_.assign(cells_.size(), {});
  for (std::size_t id = 0; id < cells_.size(); ++id) {
    for (std::size_t output = 0; output < cells_[id]->outputs.size(); ++output) {
      const double load_fj = timing_->loads_ff()[id][output] * volts * volts;
      const double reset_fj =
          from_reset[id][output] * (cells_[id]->outputs[output].energy_fj(volts) + load_fj);
      if (reset_fj > 0)
        model.activity_factors_[id][output] =
            (toggles.internal_fj[id][output] + toggles.rises[id][output] * load_fj +
             (output == 0 ? toggles.operands_ff[id] * volts * volts : 0)) /
            reset_fj;
    }
  }
  return model;
}

double ElectricalModel::switched_ff(InstanceId id, const PerOutput& activity) const {
  const PerOutput& loads_ff = timing_->loads_ff()[id];
  return switching_ ? activity[0] * loads_ff[0] + activity[1] * loads_ff[1] : 0;
}

ElectricalModel::TypeEnergy ElectricalModel::type_energy(const LibraryCell& cell, double volts) const {
  TypeEnergy type{.volts = volts, .leakage_nw = cell.leakage_nw.jet(volts)};
  if (!switching_ || cell.flip_flop) type.cycle_fj = cell.cycle_energy_fj.jet(volts);
  for (std::size_t i = 0; i < cell.outputs.size() && switching_; ++i)
    type.outputs_fj[i] = cell.outputs[i].energy_fj.jet(volts);
  return type;
}

Jet ElectricalModel::cell_energy_fj(InstanceId id, const PerOutput& activity, const TypeEnergy& type) const {
  Jet energy = type.cycle_fj;
  if (gate_of(id) != no_instance) (energy = {}).add(type.cycle_fj, sampled_ticks(id));
  for (int output = 0; output < max_cell_outputs; ++output)
    energy.add(type.outputs_fj[output], activity[output]);
  energy.add({type.volts * type.volts, 2 * type.volts, 2}, switched_ff(id, activity));
  energy.add(type.leakage_nw, fj_per_nw_);
  return energy;
}

Jet ElectricalModel::cell_energy_fj(InstanceId id, const PerOutput& activity, double volts) const {
  return cell_energy_fj(id, activity, type_energy(*cells_[id], volts));
}

Jet ElectricalModel::cell_energy_fj(InstanceId id, const PerOutput& activity, double volts,
                                    std::vector<TypeEnergy>& known) const {
  const auto type = static_cast<std::size_t>(netlist().instances[id].type);
  if (known.size() <= type) known.resize(type + 1);
  if (known[type].volts != volts) known[type] = type_energy(*cells_[id], volts);
  return cell_energy_fj(id, activity, known[type]);
}

double ElectricalModel::high_signals(const TimingGraph::Fanin& fanin, const Activity& activity) const {
  if (cells_[fanin.driver]->inputs.empty()) return 1;
  return fanin.pins[0] * activity[fanin.driver][0] + fanin.pins[1] * activity[fanin.driver][1];
}

double ElectricalModel::step_energy_fj(double cell_v, double driver_v) const {
  if (driver_v == 0 || cell_v <= driver_v) return 0;
  const StepRule& rule = conditions_->step_rule;
  if (rule.shifts(cell_v, driver_v)) return rule.shifter->energy_fj(cell_v);
  const std::optional<StepEffects>& steps = conditions_->technology->steps;
  return steps ? steps->static_na(cell_v - driver_v) * cell_v * fj_per_nw_ : 0;
}

double ElectricalModel::holding_energy_fj(InstanceId id, double volts) const {
  const LibraryCell& cell = *cells_[id];
  if (!cell.flip_flop || !sample_) return 0;
  const double above_even = sample_->high[id][0] - 0.5;
  return (cell.outputs[0].function == 0b10 ? above_even : -above_even) *
         cell.flip_flop->holding_one_fj(volts);
}

double ElectricalModel::sampled_ticks(InstanceId id) const {
  return gate_of(id) == no_instance ? 1 : sample_->high[gate_of(id)][0];
}

double ElectricalModel::clocking_fj(InstanceId id, double volts, const Activity& rises) const {
  const LibraryCell& cell = *cells_[id];
  // A clock net that has a driver, or a chip's port, is paid for there.
  const bool is_driven = cell.flip_flop && (conditions_->chip || gate_of(id) != no_instance);
  const double cycle_fj = (is_driven ? cell.flip_flop->inner_cycle_fj : cell.cycle_energy_fj)(volts) +
                          holding_energy_fj(id, volts);
  return gate_of(id) == no_instance ? cycle_fj : rises[gate_of(id)][0] * cycle_fj;
}

Energy ElectricalModel::outer_energy(const Voltages& voltages, const Activity& rises,
                                     const Activity& high) const {
  Energy energy;
  double leakage_nw = 0;
  for (InstanceId id = 0, cells = size_of(cells_); id < cells; ++id) {
    const double volts = voltages[id];
    if (volts == 0) continue;
    if (!switching_ || cells_[id]->flip_flop) energy.internal_fj += clocking_fj(id, volts, rises);
    if (switching_) energy.load_fj += switched_ff(id, rises[id]) * volts * volts;
    leakage_nw += cells_[id]->leakage_nw(volts);
  }
  energy.leakage_fj = leakage_nw * fj_per_nw_;
  if (!timing_->coupled()) return energy;
  for (const TimingGraph::Fanin& fanin : timing_->graph()->fanins) {
    const double cell_v = voltages[fanin.cell];
    const double driver_v = voltages[fanin.driver];
    if (cell_v <= driver_v) continue;
    const bool shifts = conditions_->step_rule.shifts(cell_v, driver_v);
    (shifts ? energy.shifter_fj : energy.step_fj) +=
        high_signals(fanin, shifts ? rises : high) * step_energy_fj(cell_v, driver_v);
  }
  return energy;
}

Energy ElectricalModel::energy(const Voltages& voltages, const Activity& rises) const {
  // In a circuit, a signal rises from reset just where it ends up high.
  Energy energy = outer_energy(voltages, rises, sample_ && activity_factors_.empty() ? sample_->high : rises);
  for (InstanceId id = 0; id < size_of(cells_) && switching_; ++id) {
    double internal_fj = 0;
    for (std::size_t output = 0; output < cells_[id]->outputs.size(); ++output) {
      if (voltages[id] > 0 && rises[id][output] != 0)
        internal_fj += rises[id][output] * cells_[id]->outputs[output].energy_fj.jet(voltages[id]).value;
    }
    energy.internal_fj += internal_fj;
  }
  return energy;
}

Energy ElectricalModel::energy(const Voltages& voltages) const {
  return energy(voltages, switching_ || timing_->coupled() ? activity(voltages) : Activity{});
}

std::vector<double> ElectricalModel::swing_energies_fj(const Voltages& voltages) const {
  std::vector<double> energies_fj;
  for (InstanceId id = 0; id < size_of(cells_); ++id) {
    for (int output = 0; output < size_of(cells_[id]->outputs); ++output) {
      const OutputPin& pin = cells_[id]->outputs[output];
      for (const PinLiteral literal : pin.literals)
        energies_fj.push_back(voltages[id] == 0    ? 0
                              : timing_->by_edge() ? timing_->swing_fj(id, output, literal)(voltages[id])
                                                   : pin.energy_fj(voltages[id]) / 2);
    }
    for (int input = 0; input < size_of(cells_[id]->inputs) && netlist().library->standard_cells; ++input)
      energies_fj.push_back(timing_->pin_fj(id, input)(voltages[id]));
  }
  return energies_fj;
}

ElectricalModel::Toggles ElectricalModel::toggles_of(const Swings& swings,
                                                     const std::vector<double>& energies_fj) const {
  Toggles toggles{Activity(cells_.size()), Activity(cells_.size()), std::vector<double>(cells_.size())};
  std::size_t entry = 0;
  for (std::size_t id = 0; id < cells_.size(); ++id) {
    // The simulation has no clock. A buffer in its tree rises and falls in every cycle that its gate lets
    // through.
    const auto own = static_cast<InstanceId>(id);
    const double ticks = gate_of(own) == no_instance ? 1 : toggles.rises[gate_of(own)][0];
    const auto edges = [&] {
      return in_clock_tree(own) && !cells_[id]->flip_flop ? 2 * ticks : swings[entry];
    };
    for (std::size_t output = 0; output < cells_[id]->outputs.size(); ++output) {
      for (const std::size_t end = entry + cells_[id]->outputs[output].literals.size(); entry < end;
           ++entry) {
        toggles.rises[id][output] += edges() / 2;
        toggles.internal_fj[id][output] += edges() * energies_fj[entry];
      }
    }
    for (std::size_t input = 0; input < cells_[id]->inputs.size() && netlist().library->standard_cells;
         ++input, ++entry) {
      toggles.internal_fj[id][0] += edges() * energies_fj[entry];
      const NetId net = netlist().instances[id].inputs[input];
      const double pin_ff = cells_[id]->inputs[input].load_ff + conditions_->technology->wire_ff;
      if (netlist().nets[net].bit >= 0 && cells_[id]->use != CellUse::wire)
        toggles.operands_ff[id] += edges() / 2 * pin_ff;
      if (net == clock_net && conditions_->chip) toggles.operands_ff[id] += pin_ff;
    }
  }
  return toggles;
}

ElectricalModel::Toggles ElectricalModel::mean_toggles(const Voltages& voltages) const {
  return toggles_of(
      mean_of(conditions_->toggles()->swings(timing_->delays(voltages), conditions_->margin.clock_period_ps)),
      swing_energies_fj(voltages));
}

Activity ElectricalModel::rises(const Voltages& voltages) const {
  return conditions_->toggles() == nullptr ? reset_activity(voltages) : mean_toggles(voltages).rises;
}

void ElectricalModel::measure(const Voltages& voltages, const ArcDelays& delays,
                              Evaluation& evaluation) const {
  const ToggleSample* sample = conditions_->toggles();
  std::vector<double> batches_fj;
  if (sample == nullptr) {
    evaluation.energy = energy(voltages);
    if (!sample_) return;
    for (const Activity& batch : sample_->batches) batches_fj.push_back(energy(voltages, batch).total_fj());
  } else {
    const Activity high = sample_ ? sample_->high : reset_activity(voltages);
    const std::vector<double> energies_fj = swing_energies_fj(voltages);
    const auto energy_of = [&](const Swings& swings) {
      const Toggles toggles = toggles_of(swings, energies_fj);
      if (conditions_->chip) return sum_of(instance_energies(voltages, toggles));
      Energy energy = outer_energy(voltages, toggles.rises, high);
      for (const PerOutput& own_fj : toggles.internal_fj) energy.internal_fj += own_fj[0] + own_fj[1];
      for (std::size_t id = 0; id < cells_.size(); ++id)
        energy.load_fj += toggles.operands_ff[id] * voltages[id] * voltages[id];
      return energy;
    };
    const std::vector<Swings> all = sample->swings(delays, conditions_->margin.clock_period_ps);
    evaluation.energy = energy_of(mean_of(all));
    for (const Swings& swings : all) batches_fj.push_back(energy_of(swings).total_fj());
  }
  if (batches_fj.size() < 2) return;
  evaluation.sampled_energy = {sample != nullptr ? sample->rows() : sample_->rows,
                               mean_of_batches(batches_fj)};
  evaluation.sampled_energy->total_fj.value = evaluation.energy.total_fj();
}

std::vector<Energy> ElectricalModel::instance_energies(const Voltages& voltages,
                                                       const Toggles& toggles) const {
  const std::optional<Chip>& chip = conditions_->chip;
  const double chip_v = chip ? chip->port_v(voltages) : 0;
  std::vector<Energy> energies(cells_.size());
  for (const TimingGraph::Fanin& fanin : timing_->graph()->fanins) {
    const bool shifts = conditions_->step_rule.shifts(voltages[fanin.cell], voltages[fanin.driver]);
    (shifts ? energies[fanin.cell].shifter_fj : energies[fanin.cell].step_fj) +=
        step_energy_fj(voltages[fanin.cell], voltages[fanin.driver]) *
        high_signals(fanin, shifts ? toggles.rises : sample_->high);
  }
  for (InstanceId id = 0; id < size_of(cells_); ++id) {
    const LibraryCell& cell = *cells_[id];
    const double volts = chip && cell.use == CellUse::wire ? chip_v : voltages[id];
    Energy& own = energies[id];
    own.internal_fj = toggles.internal_fj[id][0] + toggles.internal_fj[id][1];
    if (cell.flip_flop) own.internal_fj += clocking_fj(id, volts, toggles.rises);
    own.load_fj = switched_ff(id, toggles.rises[id]) * volts * volts;
    own.leakage_fj = cell.leakage_nw(volts) * fj_per_nw_;
    const double lost_fj = chip ? own.total_fj() * (chip->drawn(volts, chip_v) - 1) : 0;
    own.load_fj += toggles.operands_ff[id] * (chip ? chip_v * chip_v : volts * volts);
    if (!chip) continue;
    if (in_clock_tree(id)) own = {.clock_tree_fj = own.total_fj()};
    if (cell.use == CellUse::level_shifter) own = {.shifter_fj = own.total_fj()};
    if (netlist().instances[id].name.starts_with(hold_buffer_prefix)) own = {.hold_fj = own.total_fj()};
    own.regulator_fj = lost_fj;
  }
  return energies;
}

double ElectricalModel::clock_energy_fj(const Voltages& voltages) const {
  // Only a gate makes the clock depend on the rows.
  const std::vector<double> swings_fj = swing_energies_fj(voltages);
  const Toggles toggles =
      netlist().clock_gates() > 0 ? mean_toggles(voltages) : toggles_of(Swings(swings_fj.size()), swings_fj);
  const std::vector<Energy> energies = instance_energies(voltages, toggles);
  double sum_fj = 0;
  for (InstanceId id = 0; id < size_of(cells_); ++id) {
    if (in_clock_tree(id)) sum_fj += energies[id].total_fj() - energies[id].regulator_fj;
    if (cells_[id]->stores_data()) sum_fj += clocking_fj(id, voltages[id], toggles.rises);
  }
  return sum_fj;
}

std::vector<double> ElectricalModel::instance_energies_fj(const Voltages& voltages) const {
  const Toggles toggles = mean_toggles(voltages);
  std::vector<double> energies_fj(cells_.size());
  std::ranges::transform(instance_energies(voltages, toggles), energies_fj.begin(), &Energy::total_fj);
  return energies_fj;
}

double ElectricalModel::delay_ps(const Voltages& voltages) const {
  return critical_path_ps(timing_->delays(voltages));
}

DelayModel ElectricalModel::early_timing() const {
  return {netlist(), *conditions_->technology, conditions_->step_rule, timing_->by_edge(), Arrivals::early};
}

ArcDelays ElectricalModel::hold_delays(const Voltages& voltages, double share) const {
  const DelayModel early = early_timing();
  const TimingGraph& graph = *early.graph();
  ArcDelays delays = early.delays(voltages);
  for (double& delay_ps : delays.ps) delay_ps *= share;
  delays.input_ps = conditions_->chip ? conditions_->chip->times.input_ps : no_arc_ps;
  delays.ends_ps.assign(graph.endpoints.size(), never_ps);
  for (int arc = 0; arc < size_of(graph.arcs); ++arc) {
    if (graph.arcs[arc].output != no_pin) continue;
    const InstanceId id = graph.arcs[arc].cell;
    double& end_ps = delays.ends_ps[graph.endpoint_of(id)];
    end_ps =
        std::min(end_ps, -early.arc(arc).hold_ps(voltages[id]) - conditions_->port_times().uncertainty_ps);
  }
  return delays;
}

double ElectricalModel::least_period_ps(const Voltages& voltages) const {
  double period_ps = 0;
  for (std::size_t id = 0; id < cells_.size() && netlist().clocked; ++id) {
    if (const std::optional<FlipFlop>& own = cells_[id]->flip_flop)
      period_ps = std::max(period_ps, own->least_period_ps(voltages[id]));
  }
  return period_ps;
}

double ElectricalModel::shortest_path_ps(const Voltages& voltages) const {
  const ArcDelays delays = early_timing().delays(voltages);
  StaticTiming timing;
  timing.time(delays);
  return timing.shortest_path_ps();
}

std::optional<double> ElectricalModel::area_um2(const Voltages& voltages) const {
  if (std::ranges::none_of(netlist().library->cells,
                           [](const LibraryCell& cell) { return cell.area_um2 > 0; }))
    return std::nullopt;
  // Whole square nanometres add without rounding, so the same cells have the same area in any order.
  constexpr double nm2_per_um2 = 1e6;
  double sum_nm2 = 0;
  const auto add = [&](double cell_um2) { sum_nm2 += std::round(cell_um2 * nm2_per_um2); };
  for (std::size_t id = 0; id < cells_.size(); ++id) {
    if (voltages[id] > 0) add(cells_[id]->area_um2);
  }
  const StepRule& rule = conditions_->step_rule;
  for (InstanceId id = 0; id < netlist().size() && rule.shifter; ++id) {
    for (int pin = 0; pin < size_of(netlist().instances[id].inputs); ++pin) {
      const InstanceId driver = netlist().driver(id, pin);
      if (driver != no_instance && cells_[id]->use != CellUse::level_shifter &&
          rule.shifts(voltages[id], voltages[driver]))
        add(rule.shifter->area_um2);
    }
  }
  return sum_nm2 / nm2_per_um2;
}

bool ElectricalModel::closes(const Voltages& voltages) const {
  StaticTiming timing;
  const ArcDelays delays = timing_->delays(voltages);
  timing.time(delays);
  return timing.critical_path_ps() <= deadline_ps(conditions_->margin.on_time_ps()) &&
         least_period_ps(voltages) <= deadline_ps(conditions_->margin.clock_period_ps);
}

Evaluation ElectricalModel::evaluate_closed(const Voltages& voltages) const {
  Evaluation evaluation;
  evaluation.timing_closed = closes(voltages);
  measure(voltages, timing_->delays(voltages), evaluation);
  return evaluation;
}

}  // namespace voltadd
