#include "input/liberty/from_liberty.hpp"

#include <algorithm>
#include <cmath>
#include <set>
#include <utility>

#include "circuit/ports.hpp"
#include "input/liberty/between_supplies.hpp"
#include "input/liberty/cell_choice.hpp"
#include "input/liberty/cell_reader.hpp"
#include "input/liberty/impossible_tables.hpp"
#include "input/liberty/mapped_gates.hpp"
#include "input/liberty/supply_set.hpp"
#include "input/technology/flow_text.hpp"
#include "support/size.hpp"
#include "support/text.hpp"
#include "technology/standard_cells.hpp"
#include "voltadd/experiment/load.hpp"

namespace voltadd {
namespace {

std::vector<const LibertyTable*> input_tables(const Corner& corner) {
  std::vector<const LibertyTable*> tables;
  for (const MappedGate* gate : {&corner.xor2, &corner.and2, &corner.carry})
    std::ranges::copy(gate->stages.front().delay_tables(), std::back_inserter(tables));
  std::erase_if(tables, [](const LibertyTable* table) { return table->slews_ps.size() < 2; });
  return tables;
}

/// The slew in a chain of carry gates, or the tables' least if that is more.
double settled_slew_ps(const Corner& corner, double load_ff) {
  double least_ps = 0;
  for (const LibertyTable* table : input_tables(corner))
    least_ps = std::max(least_ps, table->slews_ps.front());
  const CellGate& gate = cell_gates()[prefix_g_gate];
  double slew_ps = least_ps;
  for (int round = 0; round < 6; ++round) {
    const double input_ps = std::exchange(slew_ps, least_ps);
    for (const GateArc& arc : gate.arcs)
      slew_ps = std::max(slew_ps, corner.carry.edge(gate, arc, input_ps, load_ff).slew_ps);
  }
  return slew_ps;
}

void check_slew(const Corner& corner) {
  for (const LibertyTable* table : input_tables(corner)) {
    if (corner.slew_ps >= table->slews_ps.front() * (1 - 1e-9) &&
        corner.slew_ps <= table->slews_ps.back() * (1 + 1e-9))
      continue;
    throw InputError(fmt::format("{}: an input slew of {:.4g} ps is outside this table's {:.4g} to {:.4g} ps",
                                 table->where, corner.slew_ps, table->slews_ps.front(),
                                 table->slews_ps.back()));
  }
}

/// The delays of a cell's arcs after a reset, where G and P only rise. Each includes what its edge adds to
/// the next carry gate's delay, so that the delays along a path add up.
std::vector<double> reset_delays_ps(const Corner& corner, CellKind kind, double load_ff, double typical_ff) {
  const CellGate& next = cell_gates()[prefix_g_gate];
  const auto next_ps = [&](double slew_ps) {
    return corner.carry.edge(next, next.arcs[carry_arc(rising)], slew_ps, typical_ff).delay_ps;
  };
  std::vector<double> delays_ps;
  for (const CellGate& gate : gates_of(kind)) {
    for (const GateArc& arc : gate.arcs) {
      if (kind != CellKind::sum && (arc.input_edge != rising || arc.output_edge != rising)) continue;
      const EdgeFigures figures = corner.of(gate).edge(gate, arc, corner.slew_ps, load_ff);
      const double added_ps = kind == CellKind::sum ? 0 : next_ps(figures.slew_ps) - next_ps(corner.slew_ps);
      delays_ps.push_back(figures.delay_ps + std::max(added_ps, -figures.delay_ps / 2));
    }
  }
  return delays_ps;
}

/// Of a rise and a fall, over all arcs.
double mean_energy_fj(const Corner& corner, const CellGate& gate, double load_ff) {
  double sum_fj = 0;
  for (const GateArc& arc : gate.arcs)
    sum_fj += arc.is_single() ? corner.of(gate).edge(gate, arc, corner.slew_ps, load_ff).energy_fj : 0;
  return std::max(0.0,
                  2 * sum_fj / static_cast<double>(std::ranges::count_if(gate.arcs, &GateArc::is_single)));
}

/// By the edge of the input.
constexpr std::array<ArcStep, 2> from_driver{{{.linear = 0.9, .quadratic_up = 0.5, .quadratic_down = 1.2},
                                              {.quadratic_up = 0.5, .quadratic_down = 0.4}}};

/// Liberty says nothing of inputs from another supply. Keep steps small, charge a step up about as the SPICE
/// technologies measure it, and give a step down little credit.
void assume_steps(Characterization& figures) {
  constexpr ArcStep from_high_input{.linear = 0.5, .quadratic_up = 0.2, .quadratic_down = 0.7};
  figures.max_step_v = 0.1;
  figures.steps_v = {0, 0.2};
  figures.prefix_step = figures.sum_step = {.linear = 0.8, .quadratic_up = 1, .quadratic_down = 4};
  for (const CellGate& gate : cell_gates().subspan(prefix_g_gate)) {
    for (std::size_t i = 0; i < gate.arcs.size(); ++i) {
      const GateArc& arc = gate.arcs[i];
      std::array<ArcStep, 2>& steps = figures.gates[gate.index].arcs[i].steps;
      for (int input = 0; input < size_of(gate.inputs); ++input) {
        if (arc.name[input] == '1' && arc.output_edge == rising)
          steps[input_signals(gate.kind)[gate.inputs[input]].pin] = from_high_input;
      }
      steps[arc.pin] = from_driver[arc.input_edge];
    }
  }
}

/// Every load at which a delay table of the cell has a column, as far as all of them reach.
std::vector<double> load_points(const std::vector<Corner>& corners, CellKind kind) {
  std::set<double> loads_ff;
  double most_ff = INFINITY;
  for (const Corner& corner : corners) {
    for (const CellGate& gate : gates_of(kind)) {
      for (const LibertyTable* table : corner.of(gate).stages.back().delay_tables()) {
        for (const double load_ff : table->loads_ff)
          loads_ff.insert(parse_number(fmt::format("{:.6g}", load_ff)).value_or(0));
        if (!table->loads_ff.empty()) most_ff = std::min(most_ff, table->loads_ff.back() * (1 + 5e-6));
      }
    }
  }
  if (loads_ff.empty()) reject("the library's delay tables do not depend on the load");
  return {loads_ff.begin(), loads_ff.upper_bound(most_ff)};
}

CellTables tabulate(const std::vector<Corner>& corners, CellKind kind, double typical_ff) {
  CellTables cell;
  cell.loads_ff = load_points(corners, kind);
  cell.delay_ps.resize(cell.loads_ff.size());
  for (const Corner& corner : corners) {
    double delay_ps = 0;  // Kept from load to load, so that noise in a table cannot make it fall.
    for (std::size_t load = 0; load < cell.loads_ff.size(); ++load) {
      const auto [fastest_ps, slowest_ps] =
          std::ranges::minmax(reset_delays_ps(corner, kind, cell.loads_ff[load], typical_ff));
      delay_ps = std::max(delay_ps, slowest_ps);
      cell.delay_ps[load].push_back(delay_ps);
      if (load == 0) cell.arc_spread = std::max(cell.arc_spread, 1 - fastest_ps / delay_ps);
    }
    cell.leakage_nw.push_back(0);
    for (const CellGate& gate : gates_of(kind)) {
      (gate.output == 'p' ? cell.propagate_energy_fj : cell.energy_fj)
          .push_back(mean_energy_fj(corner, gate, typical_ff));
      cell.leakage_nw.back() += corner.of(gate).leakage_nw();
    }
    const bool black = kind == CellKind::black;
    const std::array<double, 4> pins_ff =
        kind == CellKind::sum
            ? std::array{corner.xor2.pin_ff(0), corner.xor2.pin_ff(1), 0.0, 0.0}
            : std::array{corner.carry.pin_ff(2), corner.carry.pin_ff(0) + (black ? corner.and2.pin_ff(0) : 0),
                         corner.carry.pin_ff(1), corner.and2.pin_ff(1)};
    for (std::size_t i = 0; i < pins_ff.size(); ++i)
      cell.pins_ff[i] += pins_ff[i] / static_cast<double>(corners.size());
  }
  for (const CellGate& gate : gates_of(kind)) {
    for (const LibertyCell& stage : corners[0].of(gate).stages) cell.area_um2 += stage.area_um2;
  }
  return cell;
}

CellLibrary pooled_cells(const SupplyFiles& supply, double slew_ps, bool with_steps,
                         PassedOver& passed_over) {
  CellLibrary pooled = read_standard_cells(supply.files[0], slew_ps, passed_over);
  for (std::size_t i = 1; i < supply.files.size(); ++i) {
    for (LibraryCell& cell : read_standard_cells(supply.files[i], slew_ps, passed_over).cells)
      add_unless_known(pooled, std::move(cell), passed_over);
  }
  for (LibraryCell& cell : pooled.cells) {
    for (OutputPin& pin : cell.outputs) {
      for (TimingArc& arc : pin.arcs)
        arc.step = with_steps && !cell.flip_flop ? from_driver[arc.input_edge] : ArcStep{};
    }
  }
  return pooled;
}

/// The figures of the smallest level shifter that every supply has, as it drives one carry input.
void add_level_shifter(Characterization& figures, double load_ff) {
  const std::vector<CellLibrary>& libraries = figures.standard_cells;
  const LibraryCell* smallest = nullptr;
  for (const LibraryCell& cell : libraries[0].cells) {
    const bool is_everywhere = std::ranges::all_of(
        libraries, [&](const CellLibrary& own) { return own.find(cell.name).has_value(); });
    if (cell.use == CellUse::level_shifter && is_everywhere &&
        (smallest == nullptr || cell.area_um2 < smallest->area_um2))
      smallest = &cell;
  }
  if (smallest == nullptr || libraries.size() < 2) return;
  BySupply supplies_v;
  std::array<BySupply, 3> known;  // The two delays, and the energy.
  for (const CellLibrary& library : libraries) {
    const LibraryCell& cell = library.cells[library.find(smallest->name).value()];
    const double slew_ps = library.input_slews_ps[rising][0];
    const double volts = supplies_v.emplace_back(library.supplies_v[0]);
    for (const TimingArc& arc : cell.outputs[0].arcs) {
      if (arc.input_edge == arc.output_edge)
        known[arc.output_edge].push_back(std::max(0.0, arc.figures->delay_ps[0].at(slew_ps, load_ff)));
    }
    known[2].push_back(typical_energy_fj(cell.outputs[0], slew_ps, load_ff) +
                       cell.inputs[0].load_ff * volts * volts);
  }
  const std::array tables{&figures.shifter_delay_ps, &figures.shifter_fall_delay_ps,
                          &figures.shifter_energy_fj};
  for (std::size_t i = 0; i < tables.size(); ++i) {
    for (const double volts : figures.supplies_v)
      tables[i]->push_back(Curve::table(supplies_v, known[i])(volts));
  }
  figures.shifter_area_um2 = smallest->area_um2;
  figures.source.emplace_back("level_shifter", flow_yaml(smallest->name));
}

/// A typical delay at each supply. Refuses any cell that slows down as the supply rises.
std::vector<double> falling_delays_ps(const std::vector<Corner>& corners,
                                      const std::vector<SupplyFiles>& supplies, double typical_ff) {
  for (const CellKind kind : modelled_kinds) {
    if (corners[0].of(gates_of(kind)[0]).stages.empty()) continue;
    const CellTables cell = tabulate(corners, kind, typical_ff);
    for (std::size_t load = 0; load < cell.loads_ff.size(); ++load) {
      const BySupply& row = cell.delay_ps[load];
      const auto rise = static_cast<std::size_t>(std::ranges::adjacent_find(row, std::less{}) - row.begin());
      if (rise == row.size()) continue;
      reject(
          "the {} cell's delay rises with the supply: at {:.3g} fF it is {:.4g} ps in {} ({} V), and {:.4g} "
          "ps in {} ({} V); are they of one library and corner?",
          name_of(kind), cell.loads_ff[load], row[rise], supplies[rise].names(), supplies[rise].supply_v(),
          row[rise + 1], supplies[rise + 1].names(), supplies[rise + 1].supply_v());
    }
  }
  std::vector<double> delays_ps(corners.size());
  std::ranges::transform(corners, delays_ps.begin(), [&](const Corner& corner) {
    return std::ranges::max(reset_delays_ps(corner, CellKind::grey, typical_ff, typical_ff));
  });
  return delays_ps;
}

/// Takes the cells with impossible tables out of the choice for basic cells. True if one had been chosen.
bool forbid_impossible(std::vector<SupplyFiles>& libraries, const std::array<Mapping, 4>& mappings,
                       const LibertyOptions& options, Characterization& figures) {
  std::vector<CellLibrary> judged = figures.standard_cells;
  set_impossible_cells_aside(judged, options.trust);
  for (const Mapping& mapping : mappings) {
    for (const auto& [gate, name] : mapping) {
      const std::optional<int> type = judged[0].find(name);
      const LibraryCell* cell = type && !options.cells.contains(gate) ? &judged[0].cells[*type] : nullptr;
      if (cell == nullptr || cell->impossible.empty() || cell->use != CellUse::dont_use) continue;
      figures.warnings.push_back(describe_impossible({cell}).value() +
                                 ". It is not used, unless --trust or 'trust' names it");
      for (SupplyFiles& supply : libraries) {
        for (LibertyLibrary& file : supply.files) file.forbid(name);
      }
      return true;
    }
  }
  return false;
}

/// Cells that were read, but that no search takes.
void note_unused_cells(const LibertyOptions& options, Characterization& figures) {
  std::vector<CellLibrary> judged = figures.standard_cells;
  set_impossible_cells_aside(judged, options.trust);
  for (const CellLibrary& library : judged) {
    for (const LibraryCell& cell : library.cells) {
      const auto note = [&](const std::string& why) {
        figures.passed_over.add(cell.stores_data() ? PassedOver::Kind::flip_flops : PassedOver::Kind::cells,
                                why, cell.name);
      };
      if (!is_at_every_supply(cell, judged)) {
        note("that some supply lacks, or has with other pins or arcs");
      } else if (cell.use == CellUse::dont_use) {
        note(cell.impossible.empty() ? "that are marked dont_use, or serve power gating or pads"
                                     : "whose tables give " + cell.impossible);
      }
    }
  }
}

/// `figures` has only warnings, and what was passed over.
Characterization characterize_supplies(std::vector<SupplyFiles>& libraries, const LibertyOptions& options,
                                       Characterization figures) {
  const std::array<Mapping, 4> mappings = choose_cells(libraries[0], options.cells);
  std::vector<std::pair<std::string, std::string>> cells;
  for (const Mapping& mapping : mappings) {
    for (const auto& [gate, name] : mapping) {
      const std::pair<std::string, std::string> entry(gate_names.at(static_cast<std::size_t>(gate)), name);
      if (std::ranges::find(cells, entry) == cells.end()) cells.push_back(entry);
    }
  }
  std::vector<std::string> names;
  std::vector<Corner> corners;
  for (const SupplyFiles& library : libraries) {
    corners.push_back(corner_of(library, mappings));
    figures.supplies_v.push_back(library.supply_v());
    for (const LibertyLibrary& file : library.files) names.push_back(file.name());
  }
  for (const auto& [gate, name] : options.cells) {
    if (std::ranges::count(cells, gate_names.at(static_cast<std::size_t>(gate)),
                           &decltype(cells)::value_type::first) == 0)
      figures.warnings.push_back(fmt::format("cell {} is not used", in_quotes(name)));
  }

  const double pin_ff = corners[0].carry.pin_ff(1);
  figures.wire_ff = options.wire_ff.value_or(pin_ff / 4);
  figures.routed_wire_ff = options.wire_ff;
  const double typical_ff = 2 * (pin_ff + figures.wire_ff);
  figures.output_load_ff = options.output_load_ff.value_or(typical_ff);
  const std::vector<double> library_supplies_v = figures.supplies_v;
  std::vector<double> slews_ps;
  for (Corner& corner : corners) {
    corner.slew_ps = options.slew_ps ? *options.slew_ps : std::ceil(settled_slew_ps(corner, typical_ff));
    check_slew(corner);
    figures.standard_cells.push_back(
        pooled_cells(libraries[slews_ps.size()], corner.slew_ps, corners.size() > 1, figures.passed_over));
    slews_ps.push_back(corner.slew_ps);
  }
  if (forbid_impossible(libraries, mappings, options, figures)) {
    Characterization fresh;
    fresh.warnings = std::move(figures.warnings);
    fresh.passed_over = std::move(figures.passed_over);
    return characterize_supplies(libraries, options, std::move(fresh));
  }
  note_unused_cells(options, figures);
  if (auto warning = describe_steep_energy(figures.standard_cells))
    figures.warnings.push_back(std::move(*warning));
  figures.description =
      fmt::format("Standard cells from Liberty tables at {} V.{}", fmt::join(figures.supplies_v, ", "),
                  corners.size() > 1 ? " The cost of supply steps is assumed, not measured." : "");
  corners = filled_in(corners, falling_delays_ps(corners, libraries, typical_ff), figures.warnings);
  figures.supplies_v.clear();
  for (const Corner& corner : corners) figures.supplies_v.push_back(corner.carry.volts());
  for (const CellKind kind : modelled_kinds) {
    if (corners[0].of(gates_of(kind)[0]).stages.empty()) continue;
    figures.cells[static_cast<std::size_t>(kind)] = tabulate(corners, kind, typical_ff);
    for (const CellGate& gate : gates_of(kind))
      figures.gates[gate.index] = tabulate_arcs(corners, gate, typical_ff);
  }

  figures.source = {{"method", "liberty"},
                    {"libraries", flow_yaml(names)},
                    {"cells", flow_yaml(cells)},
                    {"library_supplies", flow_yaml(library_supplies_v)},
                    {"input_slew_ps", flow_yaml(slews_ps)},
                    {"units_ps_ff", flow_yaml(std::vector{libraries.back().files[0].unit_ps(),
                                                          libraries.back().files[0].unit_ff()})}};
  if (!options.trust.empty()) figures.source.emplace_back("trust", flow_yaml(options.trust));
  if (!options.dont_use.empty()) figures.source.emplace_back("dont_use", flow_yaml(options.dont_use));
  add_level_shifter(figures, pin_ff + figures.wire_ff);
  figures.timing_margin = 0.1;
  figures.pipeline_margin = 0.1;  // Steps are assumed, and so is the shape between supplies.
  figures.false_paths = true;     // A design in library cells is signed off by static timing analysis.
  assume_steps(figures);
  return figures;
}

}  // namespace

Gate parse_gate(std::string_view name) {
  const auto* const gate = std::ranges::find(gate_names, lower_case(name));
  if (gate == gate_names.end())
    reject("{} is no gate; expected one of {}", in_quotes(name), fmt::join(gate_names, ", "));
  return static_cast<Gate>(gate - gate_names.begin());
}

Characterization characterize_liberty(LibertySet files, const LibertyOptions& options) {
  Characterization figures;
  figures.warnings = std::move(files.warnings);
  figures.passed_over = std::move(files.passed_over);
  for (const std::string& pattern : options.dont_use) {
    int count = 0;
    for (LibertyLibrary& file : files.libraries) count += file.forbid(pattern);
    if (count == 0)
      figures.warnings.push_back(fmt::format("no cell matches the dont-use pattern {}", in_quotes(pattern)));
  }
  std::vector<SupplyFiles> libraries = by_supply(std::move(files.libraries), figures.warnings);
  return characterize_supplies(libraries, options, std::move(figures));
}

}  // namespace voltadd
