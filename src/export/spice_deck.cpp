#include "export/spice_deck.hpp"

#include <utility>

#include "error/integers.hpp"
#include "export/spice_cells.hpp"
#include "support/size.hpp"
#include "support/text.hpp"
#include "technology/rails.hpp"
#include "timing/clock_latency.hpp"

namespace voltadd {

/// How long before its time the clock enters an instance, so that the flip-flops behind it have it just
/// before their inputs change.
static double clock_lead_ps(const ElectricalModel& model, const Voltages& voltages, InstanceId id) {
  constexpr double room = 1.15;
  const ArcDelays delays = model.timing().delays(voltages);
  return room * clock_latencies_ps(*delays.graph, [&](int arc) { return delays.ps[arc]; })[id];
}

static bool is_single_adder(const Netlist& netlist) {
  return netlist.module == "adder" && netlist.inputs.size() == 2 && netlist.inputs[0].name == "a" &&
         netlist.inputs[1].name == "b";
}

SpiceDeck::SpiceDeck(const ElectricalModel& model, const Voltages& voltages)
    : model_(model),
      netlist_(model.netlist()),
      technology_(*model.conditions().technology),
      clock_period_ps_(model.conditions().margin.clock_period_ps),
      voltages_(voltages),
      supplies_v_(rails_used(voltages)),
      outputs_(netlist_.output_nets()) {
  if (!technology_.transistors) {
    reject(
        "technology {} has no transistors to simulate; use one made from a SPICE model card, such as "
        "freepdk45",
        in_quotes(technology_.name));
  }
}

std::string SpiceDeck::node(NetId id) const {
  const Net& net = netlist_.nets[id];
  if (id == clock_net) return "clk";
  if (net.bit >= 0)
    return is_single_adder(netlist_) ? fmt::format("{}{}", net.name[0], net.bit)
                                     : fmt::format("in{}_{}", bus_of(id), net.bit);
  return net.driver == no_instance || voltages_[net.driver] == 0 ? "0" : net.name;
}

std::string SpiceDeck::supply_node(CellId id) const {
  return fmt::format("dd{}", std::ranges::lower_bound(supplies_v_, voltages_[id]) - supplies_v_.begin());
}

std::size_t SpiceDeck::bus_of(NetId operand) const {
  return std::ranges::find_if(netlist_.inputs, [&](const Bus& bus) { return operand <= bus.nets.back(); }) -
         netlist_.inputs.begin();
}

std::string SpiceDeck::source_node(InstanceId id, NetId net) const {
  if (net == clock_net && netlist_.cell(id).is_clock_gate())
    return fmt::format("{}{}gate{}", node(net), supply_node(id), id);
  return node(net) + supply_node(id) + (netlist_.cell(id).flip_flop && net != clock_net ? "held" : "");
}

std::string SpiceDeck::output_node(int k) const { return node(outputs_[k]); }

double SpiceDeck::settled_ps() const {
  return std::max(1.4 * model_.delay_ps(voltages_), 1.1 * clock_period_ps_);
}

SpiceDeck::Schedule SpiceDeck::schedule(double hold_ps) const {
  const double ramp_ps = operand_ramp_ps(*technology_.transistors);
  // A signal that had only `hold_ps` to travel needs little longer to drain.
  const double settle_ps = std::min(settled_ps(), 3 * hold_ps) + 4 * ramp_ps;
  return {2 * ramp_ps, std::max(hold_ps, 2 * ramp_ps), std::max(hold_ps, 2 * ramp_ps) + settle_ps};
}

SpiceDeck::Schedule SpiceDeck::back_to_back() const {
  const double ramp_ps = operand_ramp_ps(*technology_.transistors);
  if (clock_period_ps_ <= ramp_ps)
    reject("the clock period is no longer than an operand's edge in SPICE, {} ps", ramp_ps);
  return {2 * ramp_ps, clock_period_ps_, clock_period_ps_};
}

double SpiceDeck::operand_v(int bit) const {
  double volts = 0;
  for (InstanceId id = 0; id < netlist_.size(); ++id) {
    if (std::ranges::any_of(netlist_.instances[id].inputs,
                            [&](NetId net) { return netlist_.nets[net].bit == bit; }))
      volts = std::max(volts, voltages_[id]);
  }
  return volts;
}

std::vector<SpiceDeck::OperandSource> SpiceDeck::paid_operands() const {
  std::vector<OperandSource> sources;
  for (InstanceId id = 0; id < netlist_.size() && netlist_.library->standard_cells; ++id) {
    for (const NetId net : netlist_.instances[id].inputs) {
      const std::string name = source_node(id, net);
      constexpr double hold_ramps = 2;
      if ((netlist_.nets[net].bit >= 0 || net == clock_net) &&
          std::ranges::count(sources, name, &OperandSource::node) == 0)
        sources.push_back({name, net, voltages_[id],
                           net == clock_net         ? -clock_lead_ps(model_, voltages_, id)
                           : name.ends_with("held") ? hold_ramps * operand_ramp_ps(*technology_.transistors)
                                                    : 0});
    }
  }
  return sources;
}

bool SpiceDeck::is_high(NetId operand, const BusWords& row) const {
  return row[bus_of(operand)][netlist_.nets[operand].bit];
}

std::vector<std::pair<double, double>> SpiceDeck::high_times_ps(const OperandSource& source,
                                                                const std::vector<BusWords>& rows,
                                                                const Schedule& schedule) const {
  std::vector<std::pair<double, double>> high_ps;
  for (int i = 0; i < size_of(rows); ++i) {
    const double rise_ps = schedule.start_ps + source.late_ps + i * schedule.cycle_ps;
    // The first row finds the flip-flops at 0, so no clock comes before it.
    if (source.net == clock_net && i > 0) high_ps.emplace_back(rise_ps, rise_ps + schedule.cycle_ps / 2);
    if (source.net == clock_net || !is_high(source.net, rows[i])) continue;
    if (i == 0 || schedule.hold_ps < schedule.cycle_ps || !is_high(source.net, rows[i - 1]))
      high_ps.emplace_back(rise_ps, 0);
    high_ps.back().second = rise_ps + schedule.hold_ps;
  }
  return high_ps;
}

std::string SpiceDeck::cell_lines(CellId id) const {
  const Netlist& netlist = netlist_;
  const Instance& cell = netlist.instances[id];
  std::string text;
  std::string ports;
  for (std::size_t i = 0; i < cell.inputs.size(); ++i) {
    const InputPin& pin = netlist.cell(id).inputs[i];
    const InstanceId driver = netlist.nets[cell.inputs[i]].driver;
    const int bit = netlist.nets[cell.inputs[i]].bit;
    std::string net = node(cell.inputs[i]);
    const std::string own = fmt::format("{}__{}", cell.name, pin.name);
    const bool is_paid = (bit >= 0 || cell.inputs[i] == clock_net) && netlist.library->standard_cells;
    if (is_paid) net = source_node(id, cell.inputs[i]);
    if (cell.inputs[i] == one_net) net = supply_node(id);
    if (bit >= 0 && !is_paid && voltages_[id] > 0 && voltages_[id] != operand_v(bit))
      text += fmt::format("e_{0} {0} 0 {1} 0 {2}\n", own, std::exchange(net, own),
                          voltages_[id] / operand_v(bit));
    if ((bit < 0 && net != "0") || (is_paid && netlist.cell(id).use != CellUse::wire)) {
      // A cell that is off still loads its drivers.
      const double load_ff = technology_.wire_ff + (voltages_[id] == 0 ? pin.load_ff : 0);
      text += fmt::format("c_{} {} 0 {:.6g}f\n", own, net, load_ff);
    }
    if (netlist.cell(id).name == stand_in_shifter_name)
      return text + fmt::format("x_{} {} {} {} {} shifter\n", cell.name, net, node(cell.outputs[0]),
                                supply_node(driver == no_cell ? id : driver), supply_node(id));
    if (driver != no_cell && model_.conditions().step_rule.shifts(voltages_[id], voltages_[driver])) {
      text +=
          fmt::format("xs_{0} {1} up_{0} {2} {3} shifter\n", own, net, supply_node(driver), supply_node(id));
      net = "up_" + own;
    }
    ports += net + " ";
  }
  if (voltages_[id] == 0) return text;
  for (const NetId output : cell.outputs) ports += node(output) + " ";
  if (netlist.cell(id).stores_data())
    text += fmt::format(".ic v(x_{0}.s1)=0 v(x_{0}.s2)={1}\n", cell.name, voltages_[id]);
  return text + fmt::format("x_{} {}{} {}\n", cell.name, ports, supply_node(id), subcircuit_of(netlist, id));
}

std::string SpiceDeck::netlist(const std::string& library, const std::vector<Operands>& additions,
                               const Schedule& schedule) const {
  return netlist(library, bus_words(additions), schedule);
}

std::string SpiceDeck::netlist(const std::string& library, const std::vector<BusWords>& rows,
                               const Schedule& schedule) const {
  const int width = size_of(netlist_.inputs[0].nets);
  const Transistors& transistors = *technology_.transistors;
  std::string text =
      fmt::format("* A {}{}, made by voltadd\n{}\n",
                  is_single_adder(netlist_) ? fmt::format("{}-bit ", width) : "", netlist_.module, library);
  for (int i = 0; i < size_of(supplies_v_); ++i)
    text += fmt::format("vdd{0} dd{0} 0 {1}\n", i, supplies_v_[i]);
  for (CellId id = 0; id < netlist_.size(); ++id) text += cell_lines(id);
  for (int k = 0; k < size_of(outputs_); ++k) {
    if (output_node(k) != "0")
      text += fmt::format("cout{} {} 0 {:.6g}f\n", k, output_node(k), technology_.output_load_ff);
  }
  std::vector<OperandSource> sources = paid_operands();
  for (int k = 0; k < width && !netlist_.library->standard_cells; ++k) {
    for (const Bus& bus : netlist_.inputs) {
      if (operand_v(k) > 0) sources.push_back({node(bus.nets[k]), bus.nets[k], operand_v(k)});
    }
  }
  for (const OperandSource& source : sources)
    text += pulse_source(source.node, source.volts, high_times_ps(source, rows, schedule),
                         operand_ramp_ps(transistors));
  return text;
}

std::string SpiceDeck::standalone(const std::filesystem::path& model_folder,
                                  const std::vector<BusWords>& additions) const {
  const bool pipeline = model_.conditions().clocking == Clocking::pipeline;
  const Schedule times = pipeline ? back_to_back() : schedule(settled_ps());
  std::string text =
      netlist(spice_library(technology_.transistors.value(), model_folder, model_folder), additions, times);
  text +=
      fmt::format("\n* Run with: ngspice -b {}.sp\n* Energy is in joules, for one {}.\nbpower power 0 v=0",
                  netlist_.module, pipeline ? "clock period" : "addition and its reset");
  for (int i = 0; i < size_of(supplies_v_); ++i) text += fmt::format("\n+ -{}*i(vdd{})", supplies_v_[i], i);
  text += fmt::format("\n.tran {:.6g}p {:.9g}p\n", clock_period_ps_ / 100,
                      times.start_ps * (pipeline ? 1.1 : 1) + size_of(additions) * times.cycle_ps);
  for (int i = 0; i < size_of(additions); ++i) {
    const double start_ps = times.start_ps + i * times.cycle_ps;
    std::vector<std::string> words;
    words.reserve(netlist_.inputs.size());
    for (const Bus& bus : netlist_.inputs)
      words.push_back(to_integer(additions[i][words.size()], size_of(bus.nets), false).str());
    text += fmt::format("* {}\n.measure tran energy{} integ v(power) from={:.9g}p to={:.9g}p\n",
                        fmt::join(words, is_single_adder(netlist_) ? " + " : ", "), i,
                        start_ps - times.start_ps, start_ps - times.start_ps + times.cycle_ps);
    for (int k = 0; k < size_of(outputs_); ++k) {
      const bool is_one = outputs_[k] == one_net;
      if (is_one || output_node(k) != "0")
        text += fmt::format(".measure tran add{}_bit{} find v({}) at={:.9g}p\n", i, k,
                            is_one ? fmt::format("dd{}", supplies_v_.size() - 1) : output_node(k),
                            start_ps + clock_period_ps_);
    }
  }
  return text + ".end\n";
}

std::vector<BusWords> bus_words(const std::vector<Operands>& additions) {
  std::vector<BusWords> rows;
  rows.reserve(additions.size());
  for (const Operands& operands : additions) rows.push_back({operands.a, operands.b});
  return rows;
}

}  // namespace voltadd
