#include "input/technology/characterization.hpp"

#include <cmath>

#include "circuit/ports.hpp"
#include "input/liberty/cell_writer.hpp"
#include "input/technology/arcs_yaml.hpp"
#include "input/technology/flow_text.hpp"
#include "input/technology_file.hpp"
#include "support/size.hpp"
#include "voltadd/experiment/load.hpp"

namespace voltadd {
namespace {

std::string list(const std::vector<double>& values) {
  return fmt::format("[{:.6g}]", fmt::join(values, ", "));
}

std::string percent(const std::optional<double>& share) {
  return share ? fmt::format("{:.1f}%", 100 * *share) : "unknown";
}

/// The worst error at an inner supply when the curve is drawn without it. The real gaps are half as wide.
std::optional<double> left_out_error(const BySupply& supplies_v, const std::vector<BySupply>& rows) {
  std::optional<double> worst;
  for (const BySupply& row : rows) {
    for (int i = 1; i + 1 < size_of(row); ++i) {
      BySupply volts = supplies_v;
      BySupply values = row;
      volts.erase(volts.begin() + i);
      values.erase(values.begin() + i);
      if (row[i] > 0)
        worst =
            std::max(worst.value_or(0), std::abs(Curve::table(volts, values)(supplies_v[i]) / row[i] - 1));
    }
  }
  return worst;
}

std::string residuals_yaml(const Characterization& figures) {
  std::string text =
      "# The tables are exact at their points. 'delay' and 'energy' are the worst error at a supply when it "
      "is left out\n"
      "# of its table. From reset a cell has one delay; 'inputs' is how far the delay from one input "
      "can be off.\nresiduals:\n";
  for (std::size_t kind = 0; kind < figures.cells.size(); ++kind) {
    const CellTables& cell = figures.cells[kind];
    if (cell.loads_ff.empty()) continue;
    text +=
        fmt::format("  {}: {{delay: {}, energy: {}, inputs: {}}}\n", name_of(modelled_kinds[kind]),
                    percent(left_out_error(figures.supplies_v, cell.delay_ps)),
                    percent(left_out_error(figures.supplies_v, {cell.energy_fj, cell.propagate_energy_fj})),
                    percent(cell.arc_spread));
  }
  return text + fmt::format("  steps: {{delay: {}, arcs: {}}}\n", percent(figures.step_residual),
                            percent(figures.arc_step_residual));
}

std::string cell_yaml(CellKind kind, const CellTables& cell) {
  if (cell.loads_ff.empty()) return "";
  std::string text =
      fmt::format("  {}:\n    delay:\n      loads: {}\n      table:\n", name_of(kind), list(cell.loads_ff));
  for (const BySupply& row : cell.delay_ps) text += fmt::format("        - {}\n", list(row));
  text += fmt::format("    energy: {}\n",
                      list(kind == CellKind::xor_gate ? cell.propagate_energy_fj : cell.energy_fj));
  if (output_signals(kind).size() > 1)
    text += fmt::format("    p_energy: {}\n", list(cell.propagate_energy_fj));
  text += fmt::format("    leakage: {}\n", list(cell.leakage_nw));
  if (cell.area_um2 > 0) text += fmt::format("    area: {:.6g}\n", cell.area_um2);
  if (!cell.outside_factors.empty()) text += fmt::format("    outside: {}\n", list(cell.outside_factors));
  std::vector<std::string> pins;
  for (const InputSignal& input : input_signals(kind))
    pins.push_back(fmt::format("{}: {:.6g}", input.name, cell.pins_ff[input.index]));
  return takes_operands(kind) ? text : text + fmt::format("    pins: {{{}}}\n", fmt::join(pins, ", "));
}

std::string library_yaml(const std::vector<CellLibrary>& libraries) {
  std::string liberty;
  for (const CellLibrary& library : libraries)
    liberty += write_liberty(library, fmt::format("cells_{:.0f}mv", 1000 * library.supplies_v[0]));
  if (liberty.empty()) return "";
  liberty.pop_back();
  return fmt::format(
      "# For 'cells: library': the standard cells at each supply, in Liberty's format.\nlibrary: |\n {}\n",
      replace_all(liberty, "\n", "\n "));
}

}  // namespace

std::string technology_yaml(const Characterization& figures) {
  std::string text = fmt::format(
      "# Made by voltadd characterize. Bare numbers are V, ps, fF, fJ, nW and nA.\nformat: {}\nname: "
      "{}\ndescription: {}\nsource:\n",
      file_format, flow_yaml(figures.name), flow_yaml(figures.description));
  for (const auto& [key, value] : figures.source) text += fmt::format("  {}: {}\n", key, value);
  if (!figures.warnings.empty()) text += fmt::format("  warnings: {}\n", flow_yaml(figures.warnings));
  if (!figures.passed_over.entries().empty()) text += "  passed_over:\n";
  for (const auto& [reason, names] : figures.passed_over.entries())
    text += fmt::format("    - {{what: {}, names: {}}}\n", flow_yaml(reason), flow_yaml(names));
  text += residuals_yaml(figures);
  if (figures.routed_wire_ff) text += fmt::format("routed_wire: {:.6g}\n", *figures.routed_wire_ff);
  text += fmt::format(
      "supply: {{min: {:.6g}, max: {:.6g}, points: {}{}}}\nactivity: true\nwire: {:.6g}\noutput_load: "
      "{:.6g}\n"
      "defaults: {{max_step: {:.6g}, timing_margin: {:.6g}%, pipeline_margin: {:.6g}%}}\ncells:\n",
      figures.supplies_v.front(), figures.supplies_v.back(), list(figures.supplies_v),
      figures.outside_v.empty() ? "" : ", outside: " + list(figures.outside_v), figures.wire_ff,
      figures.output_load_ff, figures.max_step_v, 100 * figures.timing_margin, 100 * figures.pipeline_margin);
  for (std::size_t kind = 0; kind < figures.cells.size(); ++kind)
    text += cell_yaml(static_cast<CellKind>(kind), figures.cells[kind]);
  const auto step_yaml = [](const StepDelay& step) {
    return fmt::format("{{linear: {:.4g}, quadratic_up: {:.4g}, quadratic_down: {:.4g}}}", step.linear,
                       step.quadratic_up, step.quadratic_down);
  };
  text += fmt::format("steps:\n  prefix: {}\n  sum: {}\n  points: {}\n", step_yaml(figures.prefix_step),
                      step_yaml(figures.sum_step), list(figures.steps_v));
  if (!figures.static_na.empty()) text += fmt::format("  static_current: {}\n", list(figures.static_na));
  if (!figures.shifter_delay_ps.empty()) {
    text += fmt::format("level_shifter:\n  delay: {}\n  fall_delay: {}\n  energy: {}\n",
                        list(figures.shifter_delay_ps), list(figures.shifter_fall_delay_ps),
                        list(figures.shifter_energy_fj));
    if (figures.shifter_area_um2 > 0) text += fmt::format("  area: {:.6g}\n", figures.shifter_area_um2);
  }
  if (const auto& t = figures.transistors) {
    text += fmt::format(
        "transistors:\n  model_cards: {}\n  nmos: {}\n  pmos: {}\n  length: {} nm\n  nmos_width: {} nm\n  "
        "pmos_width: {} nm\n  temperature: {}\n",
        flow_yaml(t->model_cards), flow_yaml(t->nmos), flow_yaml(t->pmos), t->length_nm, t->nmos_width_nm,
        t->pmos_width_nm, t->temperature_c);
    if (!t->corners.empty()) text += fmt::format("  corners: {}\n", flow_yaml(t->corners));
    if (t->flatten) text += "  flatten: true\n";
  }
  text += arcs_yaml(figures.gates, figures.false_paths);
  try {
    parse_technology(Field::from_text(text, "result"));
  } catch (const InputError& error) {
    reject("these sources do not give a usable technology ({})", error.what());
  }
  return text + library_yaml(figures.standard_cells);
}

}  // namespace voltadd
