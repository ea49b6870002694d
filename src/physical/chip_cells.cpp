// Level shifters and ties, and the order of the passes.
#include <algorithm>
#include <map>

#include "physical/limits.hpp"
#include "physical/passes.hpp"

namespace voltadd {
namespace {

constexpr int most_tied_pins = 16;  ///< More would lie too far apart for one wire.

/// The smallest cell that `suits`.
template <class Test>
std::optional<int> smallest_cell(const CellLibrary& library, Test suits) {
  std::optional<int> best;
  for (int type = 0; type < size_of(library.cells); ++type) {
    if (suits(library.cells[type]) && (!best || library.cells[type].area_um2 < library.cells[*best].area_um2))
      best = type;
  }
  return best;
}

double supply_at(const SuppliedNetlist& design, const Sink& sink, double port_v) {
  return sink.instance == no_instance ? port_v : design.voltages[sink.instance];
}

}  // namespace

bool add_level_shifters(const Conditions& conditions, SuppliedNetlist& design) {
  const Netlist& netlist = design.netlist;
  const double port_v = conditions.chip.value().port_v(design.voltages);
  std::optional<int> shifter = netlist.library->find(stand_in_shifter_name);
  if (!shifter)
    shifter = smallest_cell(*netlist.library,
                            [](const LibraryCell& cell) { return cell.use == CellUse::level_shifter; });
  const std::vector<std::vector<Sink>> sinks = sinks_of(netlist);
  std::vector<Insertion> shifters;
  for (NetId net = 0; net < size_of(sinks); ++net) {
    const InstanceId driver = netlist.nets[net].driver;
    if (driver == no_instance || netlist.cell(driver).use == CellUse::wire)
      continue;  // A wire joins two ports.
    std::map<double, std::vector<Sink>> by_supply;
    for (const Sink& sink : sinks[net]) {
      const bool is_port = sink.instance == no_instance;
      if (!is_port &&
          (!conditions.step_rule.shifter || netlist.cell(sink.instance).use == CellUse::level_shifter))
        continue;
      if (const double volts = supply_at(design, sink, port_v);
          conditions.step_rule.exceeded(volts, design.voltages[driver]))
        by_supply[volts].push_back(sink);
    }
    for (auto& [volts, own] : by_supply) {
      if (!shifter) return false;
      shifters.push_back({std::move(own), {*shifter}, volts});
    }
  }
  insert(design, shifters, shifter_prefix);
  return true;
}

void add_ties(const Conditions& conditions, SuppliedNetlist& design) {
  const Netlist& netlist = design.netlist;
  const double port_v =
      design.voltages.empty() ? conditions.highest_v() : conditions.chip.value().port_v(design.voltages);
  const std::vector<std::vector<Sink>> sinks = sinks_of(netlist);
  std::vector<Insertion> ties;
  for (const NetId net : {zero_net, one_net}) {
    const auto gives_it = [&](const OutputPin& pin) { return (pin.function != 0) == (net == one_net); };
    const std::optional<int> type = smallest_cell(*netlist.library, [&](const LibraryCell& cell) {
      return cell.use == CellUse::free && cell.inputs.empty() && std::ranges::any_of(cell.outputs, gives_it);
    });
    if (!type) continue;
    const std::vector<OutputPin>& outputs = netlist.library->cells[*type].outputs;
    const auto output = std::ranges::find_if(outputs, gives_it);
    std::map<double, std::size_t> open;  // By rail: the place of the tie that its pins share.
    for (const Sink& sink : sinks[net]) {
      const double volts = supply_at(design, sink, port_v);
      const auto has_room = [&] {
        const InputPin& pin = netlist.cell(sink.instance).inputs[sink.pin];
        const DriveLimits most(*netlist.library, *output, volts);
        const int count = size_of(ties[open[volts]].sinks) + 1;
        return count <= most_tied_pins && count * pin.fanout_load <= most.fanout &&
               count * (pin.load_ff + conditions.technology->wire_ff) <= most.load_ff;
      };
      // Each port has its own, and ports come last.
      if (sink.instance == no_instance || !open.contains(volts) || !has_room()) {
        open[volts] = ties.size();
        ties.push_back({{}, {*type}, volts, static_cast<int>(output - outputs.begin())});
      }
      ties[open[volts]].sinks.push_back(sink);
    }
  }
  insert(design, ties, tie_prefix);
}

bool add_chip_cells(const std::shared_ptr<const Conditions>& conditions, SuppliedNetlist& design) {
  if (!conditions->chip) return true;
  if (!add_level_shifters(*conditions, design)) return false;
  add_load_buffers(conditions, design);
  add_hold_buffers(conditions, design);
  add_ties(*conditions, design);
  add_clock_tree(*conditions, design);
  return true;
}

}  // namespace voltadd
