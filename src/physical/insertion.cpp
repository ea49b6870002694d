#include "physical/insertion.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <set>

#include "support/text.hpp"

namespace voltadd {
namespace {

/// The same instances, each as early as it was but after its drivers.
SuppliedNetlist with_drivers_first(const SuppliedNetlist& design) {
  const Netlist& old = design.netlist;
  SuppliedNetlist sorted{old.ports(old.library), {}};
  Netlist& netlist = sorted.netlist;
  std::vector<NetId> nets(old.nets.size(), -1);
  std::iota(nets.begin(), nets.begin() + size_of(netlist.nets), 0);
  const std::function<void(InstanceId)> place = [&](InstanceId id) {
    const Instance& instance = old.instances[id];
    if (nets[instance.outputs[0]] >= 0) return;
    for (int pin = 0; pin < size_of(instance.inputs); ++pin) {
      if (old.driver(id, pin) != no_instance && !old.cell(id).samples(pin)) place(old.driver(id, pin));
    }
    const Instance& placed = netlist.add(instance.name, instance.type, instance.inputs);
    for (std::size_t i = 0; i < placed.outputs.size(); ++i) nets[instance.outputs[i]] = placed.outputs[i];
    sorted.voltages.push_back(design.voltages[id]);
  };
  for (InstanceId id = 0; id < old.size(); ++id) place(id);
  for (Instance& instance : netlist.instances) {
    for (NetId& net : instance.inputs) net = nets[net];
  }
  for (Bus& bus : netlist.outputs) {
    for (NetId& net : bus.nets) net = nets[net];
  }
  return sorted;
}

}  // namespace

std::vector<std::vector<Sink>> sinks_of(const Netlist& netlist) {
  std::vector<std::vector<Sink>> sinks(netlist.nets.size());
  for (InstanceId id = 0; id < netlist.size(); ++id) {
    for (int pin = 0; pin < size_of(netlist.instances[id].inputs); ++pin)
      sinks[netlist.instances[id].inputs[pin]].push_back({id, pin});
  }
  int place = 0;
  for (const NetId net : netlist.output_nets()) sinks[net].push_back({no_instance, place++});
  return sinks;
}

void insert(SuppliedNetlist& design, const std::vector<Insertion>& insertions, std::string_view prefix) {
  if (insertions.empty()) return;
  Netlist& netlist = design.netlist;
  const std::vector<std::string> names = netlist.instance_names();
  const std::set<std::string> taken(names.begin(), names.end());
  int number = 0;
  std::vector<NetId> outputs = netlist.output_nets();
  const auto net_at = [&](const Sink& sink) -> NetId& {
    return sink.instance == no_instance ? outputs[sink.pin]
                                        : netlist.instances[sink.instance].inputs[sink.pin];
  };
  for (const Insertion& insertion : insertions) {
    NetId net = net_at(insertion.sinks[0]);
    for (const int type : insertion.chain) {
      std::string name;
      while (name.empty() || taken.contains(name)) name = fmt::format("{}{}", prefix, number++);
      net = netlist.add(std::move(name), type, std::vector(netlist.library->cells[type].inputs.size(), net))
                .outputs[insertion.output];
      design.voltages.push_back(insertion.volts);
    }
    for (const Sink& sink : insertion.sinks) net_at(sink) = net;
  }
  netlist.connect_outputs(outputs);
  design = with_drivers_first(design);
}

Repeater::Repeater(const Conditions& conditions, int of_type, double volts)
    : type(of_type),
      cell(&conditions.library->cells[type]),
      pin_ff(cell->inputs[0].load_ff + conditions.technology->wire_ff) {
  const BySupply& supplies_v = conditions.library->supplies_v;
  supply_ = std::ranges::min_element(supplies_v, {}, [&](double own_v) { return std::abs(own_v - volts); }) -
            supplies_v.begin();
  supply_v_ = supplies_v[supply_];
  typical_slew_ps_ = conditions.library->step_slews_ps[rising][supply_];
}

std::vector<Repeater> Repeater::all(const Conditions& conditions, double volts) {
  std::vector<Repeater> repeaters;
  for (int type = 0; type < size_of(conditions.library->cells); ++type) {
    const LibraryCell& cell = conditions.library->cells[type];
    if (cell.use == CellUse::free && cell.is_repeater()) repeaters.emplace_back(conditions, type, volts);
  }
  if (repeaters.empty()) reject("the library has no usable buffer or inverter");
  const auto inverts = [](const Repeater& own) { return own.cell->inverts(); };
  if (!std::ranges::all_of(repeaters, inverts)) std::erase_if(repeaters, inverts);
  return repeaters;
}

double Repeater::delay_ps(double load_ff) const {
  double least_ps = no_limit;
  for (const TimingArc& arc : cell->outputs[0].arcs)
    least_ps = std::min(least_ps, arc.figures->delay_ps[supply_].at(typical_slew_ps_, load_ff));
  return least_ps;
}

double Repeater::slew_ps(double load_ff) const {
  double most_ps = 0;
  for (const TimingArc& arc : cell->outputs[0].arcs)
    most_ps = std::max(most_ps, arc.figures->slew_ps[supply_].at(typical_slew_ps_, load_ff));
  return most_ps;
}

double Repeater::cycle_fj(double load_ff) const {
  const std::vector<TimingArc>& arcs = cell->outputs[0].arcs;
  double energy_fj = pin_ff * supply_v_ * supply_v_;
  for (const TimingArc& arc : arcs)
    energy_fj += 2 * arc.figures->energy_fj[supply_].at(typical_slew_ps_, load_ff) / size_of(arcs);
  for (const int edge : {rising, falling})
    energy_fj += cell->inputs[0].energy_fj[edge][supply_].at(typical_slew_ps_, 0);
  return energy_fj;
}

}  // namespace voltadd
