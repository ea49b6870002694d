#include "silicon/signoff/mapped_design.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "circuit/ports.hpp"
#include "export/structure.hpp"
#include "input/liberty/cell_writer.hpp"
#include "input/liberty/liberty_files.hpp"
#include "silicon/signoff/stepped_cell.hpp"
#include "technology/rails.hpp"

namespace voltadd {
namespace {

std::optional<std::size_t> place_of(double volts, const std::vector<double>& list_v) {
  const auto found =
      std::ranges::find_if(list_v, [&](double other_v) { return std::abs(other_v - volts) < same_supply_v; });
  return found == list_v.end() ? std::nullopt : std::optional(found - list_v.begin());
}

std::map<Gate, std::string> cells_named_by(const LibertyOrigin& origin, const SupplyFiles& library,
                                           std::vector<std::string>& warnings) {
  std::map<Gate, std::string> named;
  for (std::size_t gate = 0; gate < gate_names.size(); ++gate) {
    const auto cell = origin.cells.find(std::string(gate_names[gate]));
    if (cell != origin.cells.end() && std::ranges::any_of(library.files, [&](const LibertyLibrary& file) {
          return file.has_cell(cell->second);
        }))
      named[static_cast<Gate>(gate)] = cell->second;
  }
  if (named.empty() || named.size() != origin.cells.size())
    warnings.emplace_back(
        "the design's technology was not made from this library, so its figures are not those of the mapped "
        "netlist");
  return named;
}

/// For each rail, the place of its library among `given_v`. A corner other than the one searched has other
/// supplies, so those stand for the technology's in their order, or else for the design's rails.
std::vector<std::size_t> match_rails(const std::vector<double>& rails_v, const std::vector<double>& given_v,
                                     const std::vector<double>& known_v) {
  const auto places_in = [&](const std::vector<double>& list_v) {
    std::vector<std::size_t> places;
    for (const double volts : rails_v) {
      if (const std::optional<std::size_t> place = place_of(volts, list_v)) places.push_back(*place);
    }
    return places;
  };
  const bool is_own_corner =
      std::ranges::all_of(given_v, [&](double volts) { return place_of(volts, known_v).has_value(); });
  std::vector<double> rising_v(rails_v.rbegin(), rails_v.rend());
  for (const std::vector<double>& list_v :
       is_own_corner ? std::vector(1, given_v) : std::vector{known_v, given_v, rising_v}) {
    if (list_v.size() == given_v.size() && places_in(list_v).size() == rails_v.size())
      return places_in(list_v);
  }
  if (!is_own_corner)
    reject(
        "the design has rails at {} V, and the Liberty files are at {} V; give the files of one corner for "
        "each rail",
        fmt::join(rising_v, " and "), fmt::join(given_v, " and "));
  reject(
      "the design has cells at {} V, and the Liberty files are at {} V; search with 'supply: {{rails: "
      "[{}]}}'",
      fmt::join(rising_v, " and "), fmt::join(given_v, " and "), fmt::join(given_v, ", "));
}

/// A shifter with the very delay that was priced, for a library that has none. It hands its input's slew on.
LibraryCell own_shifter(const LevelShifter& shifter, double driver_v, double cell_v) {
  LibraryCell cell{.name = fmt::format("voltadd_shifter_{:.0f}_{:.0f}", 1e6 * driver_v, 1e6 * cell_v),
                   .inputs = {{"A"}},
                   .use = CellUse::level_shifter};
  OutputPin& output = cell.outputs.emplace_back("Y", 0b10, 1);
  output.spell_formula(cell.inputs);
  constexpr double long_ps = 1000;
  const auto flat = [](double value) { return SlewLoadTable{{}, {}, {value}}; };
  for (const int edge : {rising, falling}) {
    cell.inputs[0].edge_loads_ff[edge] = {0};
    cell.inputs[0].energy_fj[edge] = {flat(0)};
    const double delay_ps =
        (edge == falling ? shifter.fall_delay_ps.value_or(shifter.delay_ps) : shifter.delay_ps)(driver_v);
    const ArcFigures figures{
        {flat(delay_ps)}, {{{0, long_ps}, {}, {0, long_ps}}}, {flat(shifter.energy_fj(cell_v) / 2)}};
    output.arcs.push_back({1, edge, edge, std::make_shared<const ArcFigures>(figures)});
  }
  return cell;
}

/// An instance of the stand-in for a shifter, with the tables of its driver's supply, by which it was timed.
LibraryCell stand_in_at(const Design& design, InstanceId id) {
  const InstanceId driver = design.netlist.driver(id, 0);
  const double driver_v = design.voltages[driver == no_instance ? id : driver];
  LibraryCell cell = design.spec.standard_cells->at(driver_v).cells[design.netlist.instances[id].type];
  cell.name += fmt::format("_{:.0f}_{:.0f}", 1e6 * driver_v, 1e6 * design.voltages[id]);
  return cell;
}

/// The cell that the technology's figures for a shifter came from, if they are the ones in use.
std::optional<LibraryCell> library_shifter(const SettingSpec& spec) {
  const TechnologySource& source = *spec.technology;
  if (spec.steps.shifter_figures || source.liberty.level_shifter.empty() || !source.library)
    return std::nullopt;
  const CellLibrary& library = *standard_cells_of(source)->library();
  const std::optional<int> type = library.find(source.liberty.level_shifter);
  if (!type) return std::nullopt;
  LibraryCell cell = library.cells[*type];
  cell.use = CellUse::free;
  return cell;
}

}  // namespace

MappedDesign::MappedDesign(const Design& design, std::vector<LibertyLibrary> given) {
  design.require(Feature::verify, "--liberty");
  if (!design.is_mapped() && given.empty())
    reject("a design in basic cells needs --liberty, the library to map it to");
  const std::vector<double> rails_v = rails_used(design.voltages);
  for (auto volts = rails_v.rbegin(); volts != rails_v.rend(); ++volts) rails.push_back({*volts, *volts});
  if (!given.empty()) match_supplies(design, by_supply(std::move(given), warnings));
  if (rails.empty())
    rails.push_back({design.spec.technology->technology.max_v, design.spec.technology->technology.max_v});

  const Netlist& priced = design.electrical_model()->netlist();
  netlist = priced.ports(library_);
  wire_ff = design.electrical_model()->conditions().technology->wire_ff;
  std::vector<std::pair<InstanceId, InstanceId>> flip_flops;  // Their places in both netlists.
  // Both netlists number their operands alike. Wires, constants and cells that are off become plain nets.
  std::vector<NetId> nets(priced.nets.size(), zero_net);
  std::iota(nets.begin(), nets.begin() + size_of(netlist.nets), 0);
  for (InstanceId id = 0; id < priced.size(); ++id) {
    const Instance& instance = priced.instances[id];
    std::vector<NetId> pins;
    pins.reserve(instance.inputs.size());
    // A flip-flop's data may come from a later cell.
    for (const NetId net : instance.inputs)
      pins.push_back(priced.cell(id).samples(size_of(pins))
                         ? nets[net]
                         : connect_pin(design, id, pins.size(), nets[net]));
    if (priced.cell(id).flip_flop) flip_flops.emplace_back(id, netlist.size());
    if (design.voltages[id] == 0) continue;
    const CellKind kind = design.is_mapped() ? CellKind::pg : static_cast<CellKind>(instance.type);
    if (is_wire(kind) || priced.cell(id).use == CellUse::wire) {
      nets[instance.outputs[0]] = pins.empty() ? one_net : pins[0];
    } else if (priced.cell(id).name == stand_in_shifter_name) {
      nets[instance.outputs[0]] =
          place(stand_in_at(design, id), instance.name, pins, rail_at(design.voltages[id]))[0];
    } else if (design.is_mapped()) {
      const std::vector<NetId> outputs =
          place(priced.cell(id), instance.name, pins, rail_at(design.voltages[id]));
      library_->cells[netlist.instances.back().type].use = CellUse::free;
      for (std::size_t output = 0; output < outputs.size(); ++output)
        nets[instance.outputs[output]] = outputs[output];
    } else {
      for (std::size_t output = 0; output < gates_of(kind).size(); ++output) {
        const CellGate& gate = gates_of(kind)[output];
        std::vector<NetId> inputs(gate.inputs.size());
        for (int i = 0; i < size_of(inputs); ++i) inputs[library_input(gate, i)] = pins[gate.inputs[i]];
        nets[instance.outputs[output]] = place_gate(design, id, gate, std::move(inputs));
      }
    }
  }
  for (const auto& [id, placed] : flip_flops) {
    for (int pin = 0; pin < size_of(priced.instances[id].inputs); ++pin) {
      if (!priced.cell(id).samples(pin)) continue;
      const NetId data = connect_pin(design, id, pin, nets[priced.instances[id].inputs[pin]]);
      netlist.instances[placed].inputs[pin] = data;
    }
  }
  for (Bus& bus : netlist.outputs)
    std::ranges::transform(bus.nets, bus.nets.begin(), [&](NetId net) { return nets[net]; });
  list_libraries(design);
}

int MappedDesign::rail_at(double volts) const {
  return static_cast<int>(std::ranges::find(rails, volts, &Rail::volts) - rails.begin());
}

void MappedDesign::match_supplies(const Design& design, std::vector<SupplyFiles> all) {
  const LibertyOrigin& origin = design.spec.technology->liberty;
  const std::array<Mapping, 4> mappings =
      design.is_mapped() ? std::array<Mapping, 4>()
                         : choose_cells(all[0], cells_named_by(origin, all[0], warnings));
  std::vector<double> given_v(all.size());
  std::ranges::transform(all, given_v.begin(), &SupplyFiles::supply_v);
  const std::vector<double>& known_v = origin.supplies_v.empty() ? given_v : origin.supplies_v;
  if (rails.empty()) rails.push_back({given_v.back()});
  std::vector<double> rails_v(rails.size());
  std::ranges::transform(rails, rails_v.begin(), &Rail::volts);
  for (const std::size_t place : match_rails(rails_v, given_v, known_v)) {
    Rail& rail = rails[supplies_.size()];
    rail.library_v = supplies_.emplace_back(all[place]).supply_v();
    if (design.is_mapped()) continue;
    corners_.push_back(corner_of(supplies_.back(), mappings));
    const std::optional<std::size_t> known = place_of(rail.volts, known_v);
    if (known && known_v.size() == origin.input_slews_ps.size()) {
      rail.slew_ps = origin.input_slews_ps[*known];
    } else {
      warnings.push_back(fmt::format(
          "the technology gives no input slew at {} V, so the operands' edges are ideal", rail.volts));
    }
  }
}

std::vector<NetId> MappedDesign::place(const LibraryCell& cell, const std::string& name,
                                       std::vector<NetId> inputs, int rail) {
  if (!library_->find(cell.name)) library_->cells.push_back(cell);
  rail_of.push_back(rail);
  const std::vector<NetId>& outputs =
      netlist.add(name, library_->find(cell.name).value(), std::move(inputs)).outputs;
  for (const NetId net : outputs) wires_ff[net] = 0;
  return outputs;
}

NetId MappedDesign::connect_pin(const Design& design, InstanceId id, std::size_t pin, NetId net) {
  const ElectricalModel& model = *design.electrical_model();
  if (!wires_ff.contains(net)) return net;
  wires_ff[net] += wire_ff;
  const StepRule& rule = model.conditions().step_rule;
  const double cell_v = design.voltages[id];
  const double driver_v = design.voltages[model.netlist().driver(id, static_cast<int>(pin))];
  if (design.spec.chip || !rule.shifter || !rule.shifts(cell_v, driver_v)) return net;
  const InputPin& input = model.netlist().cell(id).inputs[pin];
  const std::optional<LibraryCell> real = library_shifter(design.spec);
  if (!real) wires_ff[net] += input.load_ff;
  return place(real.value_or(own_shifter(*rule.shifter, driver_v, cell_v)),
               fmt::format("shift_{}_{}", model.netlist().instances[id].name, input.name), {net},
               rail_at(cell_v))[0];
}

NetId MappedDesign::place_gate(const Design& design, CellId id, const CellGate& gate,
                               std::vector<NetId> inputs) {
  const std::string& name = (*design.spec.block.circuit)[id].name;
  const int rail = rail_at(design.voltages[id]);
  const std::vector<LibertyCell>& stages = corners_[rail].of(gate).stages;
  if (stages.empty()) reject("the library has no OR gate, which cell {} needs", name);
  for (const LibertyCell& stage : stages) {
    LibraryCell cell{stage.name};
    for (std::size_t i = 0; i < inputs.size(); ++i) cell.inputs.push_back({stage.pin_names[i]});
    cell.outputs.emplace_back(stage.pin_names.back(), stage.truth, size_of(inputs));
    const std::string net = fmt::format("{}{}_{}", &stage == &stages.back() ? "" : "not_", gate.output, name);
    inputs = place(cell, net, inputs, rail);
    netlist.nets[inputs[0]].name = net;
  }
  return inputs[0];
}

void MappedDesign::add_stepped_cells(const Design& design, int rail, CellLibrary& cells) {
  for (InstanceId id = 0; id < netlist.size(); ++id) {
    if (rail_of[id] != rail || is_own_shifter(id) || netlist.cell(id).flip_flop) continue;
    std::vector<double> drivers_v;
    std::string name = netlist.cell(id).name + "_from";
    for (const NetId net : netlist.instances[id].inputs) {
      InstanceId driver = netlist.nets[net].driver;
      if (driver != no_instance && is_own_shifter(driver) && !design.spec.chip)
        driver = netlist.driver(driver, 0);
      const int from = driver == no_instance ? rail : rail_of[driver];
      drivers_v.push_back(rails[from].volts);
      name += fmt::format("_{}", from);
    }
    if (std::ranges::count(drivers_v, rails[rail].volts) == std::ssize(drivers_v)) continue;
    stepped_cells[id] = name;
    if (cells.find(name)) continue;
    cells.cells.push_back(stepped_cell(cells.cells[cells.find(netlist.cell(id).name).value()],
                                       rails[rail].volts, drivers_v, *design.spec.standard_cells->library(),
                                       design.electrical_model()->timing()));
    cells.cells.back().name = name;
  }
}

void MappedDesign::list_libraries(const Design& design) {
  CellLibrary shifters{.cells = library_->cells,
                       .supplies_v = {rails[0].volts},
                       .input_slews_ps = {{{0}, {0}}},
                       .step_slews_ps = {{{0}, {0}}}};
  std::erase_if(shifters.cells, [](const LibraryCell& cell) { return cell.use != CellUse::level_shifter; });
  const auto add_own = [&](CellLibrary cells, const std::string& name, int rail) {
    libraries.push_back({[cells = std::move(cells), name] {
                           return "/* Made by voltadd, from the technology's tables. */\n" +
                                  write_liberty(cells, name);
                         },
                         rail});
  };
  for (int rail = 0; rail < size_of(rails); ++rail) {
    if (design.is_mapped()) {
      CellLibrary cells = design.spec.standard_cells->at(rails[rail].volts);
      rails[rail].slew_ps = cells.input_slews_ps[rising][0];
      std::erase_if(cells.cells, [&](const LibraryCell& cell) { return !library_->find(cell.name); });
      if (supplies_.empty() && design.spec.technology->technology.transistors)
        add_stepped_cells(design, rail, cells);
      if (supplies_.empty()) add_own(std::move(cells), fmt::format("{}_rail{}", netlist.module, rail), rail);
    }
    if (supplies_.empty()) continue;
    for (const LibraryCell& cell : library_->cells) {
      if (cell.use != CellUse::level_shifter &&
          std::ranges::none_of(supplies_[rail].files,
                               [&](const LibertyLibrary& file) { return file.has_cell(cell.name); }))
        reject("{} has no cell {}, which the design uses", supplies_[rail].names(), in_quotes(cell.name));
    }
    for (const LibertyLibrary& file : supplies_[rail].files) {
      const bool is_last_hope = libraries.empty() && &file == &supplies_[rail].files.back();
      if (is_last_hope || std::ranges::any_of(library_->cells, [&](const LibraryCell& cell) {
            return file.has_cell(cell.name);
          }))
        libraries.push_back({[&file] { return liberty_text(file); }, rail, file.unit_ps(), file.unit_ff()});
    }
  }
  if (!shifters.cells.empty()) add_own(std::move(shifters), netlist.module + "_shifters", 0);
  const LibertyOrigin& origin = design.spec.technology->liberty;
  std::tie(unit_ps, unit_ff) = supplies_.empty() ? std::pair(origin.unit_ps, origin.unit_ff)
                                                 : std::pair(libraries[0].unit_ps, libraries[0].unit_ff);
}

std::string MappedDesign::path_to(InstanceId id) const {
  return domain_instance(size_of(rails) - 1 - rail_of[id]) + "/";
}

std::string MappedDesign::verilog() const {
  std::vector<int> domains = rail_of;  // They count from the lowest rail, as in the power intent.
  for (int& domain : domains) domain = size_of(rails) - 1 - domain;
  return fmt::format("// {}.v in library cells, made by voltadd. Each power domain is a module.\n",
                     netlist.module) +
         verilog_by_domain(netlist, domains);
}

Voltages MappedDesign::voltages() const {
  Voltages all(rail_of.size());
  std::ranges::transform(rail_of, all.begin(), [&](int rail) { return rails[rail].volts; });
  return all;
}

}  // namespace voltadd
