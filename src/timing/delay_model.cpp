#include "timing/delay_model.hpp"

#include <algorithm>

#include "support/text.hpp"
#include "technology/overloaded.hpp"
#include "timing/slew_analysis.hpp"

namespace voltadd {

std::vector<PerOutput> output_loads_ff(const Netlist& netlist, const Technology& technology) {
  std::vector<PerOutput> loads_ff(netlist.size());
  const auto add = [&](NetId id, double load_ff) {
    if (const Net& net = netlist.nets[id]; net.driver != no_instance)
      loads_ff[net.driver][net.output] += load_ff;
  };
  for (InstanceId id = 0; id < netlist.size(); ++id) {
    const std::vector<NetId>& inputs = netlist.instances[id].inputs;
    for (std::size_t i = 0; i < inputs.size(); ++i)
      add(inputs[i], technology.wire_ff + netlist.cell(id).inputs[i].load_ff);
  }
  for (const NetId net : netlist.output_nets()) add(net, technology.output_load_ff);
  return loads_ff;
}

DelayModel::DelayModel(Netlist netlist, const Technology& technology, const StepRule& step_rule, bool by_edge,
                       Arrivals arrivals, PortTimes ports)
    : technology_(technology),
      step_rule_(step_rule),
      arrivals_(arrivals),
      ports_(ports),
      loads_ff_(output_loads_ff(netlist, technology)),
      delay_curves_(netlist.size()),
      step_scale_(technology.cell(CellKind::grey).delay_at(0)) {
  for (InstanceId id = 0; id < netlist.size(); ++id) {
    const auto located = [&](const std::exception& error) {
      return fmt::format("cell '{}' in technology {}: {}", netlist.instances[id].name,
                         in_quotes(technology.name), error.what());
    };
    try {
      if (netlist.cell(id).delay_at)
        delay_curves_[id] = netlist.cell(id).delay_at(std::ranges::max(loads_ff_[id]));
    } catch (const Overloaded& error) {
      throw Overloaded(located(error));
    } catch (const std::invalid_argument& error) {
      throw std::invalid_argument(located(error));
    }
  }
  by_edge = by_edge && !netlist.library->supplies_v.empty();
  graph_ = std::make_shared<const TimingGraph>(std::move(netlist), by_edge);
  if (by_edge) model_arcs();
}

void DelayModel::model_arcs() {
  const BySupply& supplies_v = netlist().library->supplies_v;
  LoadedGraph loaded_graph = analyse_slews(*graph_, technology_, step_scale_, arrivals_);
  pins_fj_ = std::move(loaded_graph.pins_fj);
  for (LoadedArc& loaded : loaded_graph.arcs) {
    const TimingGraph::Arc& arc = graph_->arcs[arcs_.size()];
    arcs_.push_back(
        {Curve::table(supplies_v, loaded.delay_ps), loaded.step, loaded.side_step, arc.first->input_edge});
    if (!loaded.hold_ps.empty()) arcs_.back().hold_ps = Curve::table(supplies_v, loaded.hold_ps);
    arc_energies_fj_.push_back(std::move(loaded.energy_fj));
    if (!netlist().cell(arc.cell).delay_at &&
        arcs_.back().delay_ps(supplies_v[0]) > delay_curves_[arc.cell](supplies_v[0]))
      delay_curves_[arc.cell] = arcs_.back().delay_ps;
  }
  always_blocked_ = graph_->blocked_arcs(std::vector<char>(netlist().size()));
}

Curve DelayModel::swing_fj(InstanceId id, int output, PinLiteral literal) const {
  const BySupply& supplies_v = netlist().library->supplies_v;
  BySupply mean_fj(supplies_v.size());
  for (const int edge : {rising, falling}) {
    const int arc = graph_->arc_of(id, output, literal, edge);
    for (std::size_t i = 0; i < mean_fj.size() && arc >= 0; ++i) mean_fj[i] += arc_energies_fj_[arc][i] / 2;
  }
  // A library may give one input a negative energy that its others make up for.
  if (!netlist().library->standard_cells) {
    for (double& energy_fj : mean_fj) energy_fj = std::max(0.0, energy_fj);
  }
  return Curve::table(supplies_v, mean_fj);
}

Curve DelayModel::pin_fj(InstanceId id, int input) const {
  return Curve::table(netlist().library->supplies_v, pins_fj_[id][input]);
}

void DelayModel::check(const Voltages& voltages) const {
  if (size_of(voltages) != netlist().size())
    reject("expected {} voltages, one for each cell, not {}", netlist().size(), voltages.size());
  for (const double volts : voltages) technology_.check_supply(volts);
  if (!technology_.steps) return;
  for (const TimingGraph::Fanin& fanin : graph_->fanins) {
    const double step_v = voltages[fanin.cell] - voltages[fanin.driver];
    if (step_v <= technology_.steps->largest_v + StepRule::allowance_v || voltages[fanin.driver] == 0 ||
        step_rule_.shifts(voltages[fanin.cell], voltages[fanin.driver]))
      continue;
    reject(
        "'{}' sits {:.4g} V above its driver '{}', but technology {} is characterized for steps up to {} V; "
        "lower the step or set supply.level_shifters",
        netlist().instances[fanin.cell].name, step_v, netlist().instances[fanin.driver].name,
        in_quotes(technology_.name), technology_.steps->largest_v);
  }
}

const StepDelay& DelayModel::step_law(bool is_xor) const {
  return technology_.steps->into(is_xor ? CellKind::sum : CellKind::grey);
}

double DelayModel::step_delay_ps(bool is_xor, double cell_v, double driver_v) const {
  if (step_rule_.shifts(cell_v, driver_v)) return step_rule_.shifter->delay_ps(driver_v);
  if (!technology_.steps || driver_v == 0 || driver_v == cell_v) return 0;
  const double scale_ps = step_scale_(cell_v);
  return scale_ps * step_law(is_xor).gain(step_scale_(driver_v) / scale_ps - 1).value;
}

DelayModel::Step DelayModel::step(double cell_v, double driver_v) const {
  if (step_rule_.shifts(cell_v, driver_v)) {
    const LevelShifter& shifter = *step_rule_.shifter;
    const double rise_ps = shifter.delay_ps(driver_v);
    return {.shifter_ps = {rise_ps, shifter.fall_delay_ps ? (*shifter.fall_delay_ps)(driver_v) : rise_ps}};
  }
  if (!technology_.steps || driver_v == 0 || driver_v == cell_v) return {};
  const double scale_ps = step_scale_(cell_v);
  return {scale_ps, step_scale_(driver_v) / scale_ps - 1, cell_v};
}

void DelayModel::drop_blocked_arcs(std::vector<char> off, ArcDelays& result) const {
  for (const int arc : std::ranges::count(off, 1) == 0 ? always_blocked_ : graph_->blocked_arcs(off))
    result.ps[arc] = no_arc_ps;
  result.off = std::move(off);
}

void DelayModel::edge_delays(const Voltages& voltages, ArcDelays& result) const {
  std::vector<char> off(voltages.size());
  auto fanin = graph_->fanins.begin();
  for (InstanceId id = 0; id < size_of(voltages); ++id) {
    std::array<std::pair<InstanceId, Step>, max_cell_inputs + 1> steps;  // The last entry is for no driver.
    std::size_t drivers = 0;
    for (; fanin != graph_->fanins.end() && fanin->cell == id; ++fanin)
      steps[drivers++] = {fanin->driver,
                          voltages[id] == 0 ? Step{} : step(voltages[id], voltages[fanin->driver])};
    const auto from = [&](InstanceId driver) -> const Step& {
      std::size_t i = 0;
      while (i < drivers && steps[i].first != driver) ++i;
      return steps[i].second;
    };
    off[id] = voltages[id] == 0 ? 1 : 0;
    // A level shifter is as slow as the supply that drives it, and at best as quick as its own.
    const bool waits = netlist().cell(id).use == CellUse::level_shifter && arrivals_ == Arrivals::late &&
                       netlist().driver(id, 0) != no_instance;
    const double pace_v = waits ? std::min(voltages[id], voltages[netlist().driver(id, 0)]) : voltages[id];
    for (int i = graph_->first_arc(id); i < graph_->first_arc(id + 1) && off[id] == 0; ++i) {
      const TimingGraph::Arc& arc = graph_->arcs[i];
      result.ps[i] = std::max(0.0, arcs_[i].delay_ps(pace_v) + from(arc.driver).delay_ps(arcs_[i]) +
                                       from(arc.side).gain_ps(arcs_[i].side_step));
    }
  }
  drop_blocked_arcs(std::move(off), result);
  if (ports_ == PortTimes{}) return;
  result.input_ps = ports_.input_ps;
  result.ends_ps.assign(netlist().output_nets().size(), ports_.output_ps + ports_.uncertainty_ps);
  result.ends_ps.resize(graph_->endpoints.size(), ports_.uncertainty_ps);
}

void DelayModel::delays(const Voltages& voltages, ArcDelays& result) const {
  if (result.graph != graph_) result.graph = graph_;
  result.ps.resize(graph_->arcs.size());
  result.arrivals = arrivals_;
  if (by_edge()) return edge_delays(voltages, result);
  for (InstanceId id = 0; id < size_of(voltages); ++id) {
    const double delay_ps = voltages[id] == 0 ? never_ps : delay_curves_[id](voltages[id]);
    double* first = &result.ps[graph_->first_arc(id)];
    first[0] = first[1] = delay_ps;
    std::fill(first + 2, result.ps.data() + graph_->first_arc(id + 1), delay_ps);
  }
  if (!coupled()) return;
  for (const TimingGraph::Fanin& fanin : graph_->fanins) {
    if (voltages[fanin.cell] == 0) continue;
    double& delay_ps = result.ps[fanin.arc];
    delay_ps =
        std::max(0.0, delay_ps + step_delay_ps(fanin.into_xor, voltages[fanin.cell], voltages[fanin.driver]));
  }
}

ArcDelays DelayModel::delays(const Voltages& voltages) const {
  ArcDelays result;
  delays(voltages, result);
  return result;
}

}  // namespace voltadd
