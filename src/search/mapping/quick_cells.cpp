// At a supply that the library has, delays here are those of the exact model but for rounding.

#include "search/mapping/quick_cells.hpp"

#include <algorithm>
#include <bit>
#include <set>

#include "search/supplies/supply_problem.hpp"

namespace voltadd {
namespace {

constexpr double grid_step_share = 0.0125;  ///< Of the highest supply. That is about 3% of energy.

QuickOutput::Axis axis_of(const OutputPin& pin, std::vector<double> SlewLoadTable::*axis) {
  std::set<double> points;
  for (const TimingArc& arc : pin.arcs) {
    for (const SlewLoadTable* table : {arc.figures->delay_ps.data(), arc.figures->slew_ps.data()})
      points.insert((table->*axis).begin(), (table->*axis).end());
  }
  return QuickOutput::Axis({points.begin(), points.end()});
}

QuickOutput quick_output(const LibraryCell& cell, const OutputPin& pin) {
  QuickOutput output{axis_of(pin, &SlewLoadTable::slews_ps), axis_of(pin, &SlewLoadTable::loads_ff)};
  const TimingArc* last = nullptr;
  for (const TimingArc& arc : pin.arcs) {
    if (last == nullptr || !arc.has_edges_of(*last)) {
      const bool can_switch = cell.flip_flop || states_after(pin.function, size_of(cell.inputs), arc.inputs,
                                                             arc.input_edge, arc.output_edge) != 0;
      output.arcs.push_back({std::countr_zero(arc.inputs), arc.input_edge, arc.output_edge,
                             can_switch ? 1.0F : 0.0F, size_of(output.values), arc.step});
      for (const float slew_ps : std::span(output.slews.points).first(output.slews.size)) {
        for (const float load_ff : std::span(output.loads.points).first(output.loads.size)) {
          const auto read = [&](const std::vector<SlewLoadTable>& tables) {
            return static_cast<float>(tables[0].at(slew_ps, load_ff));
          };
          output.values.push_back(ArcValues{read(arc.figures->delay_ps), read(arc.figures->slew_ps),
                                            read(arc.figures->energy_fj), 0});
        }
      }
    }
    if (arc.side_input != no_pin) output.arcs.back().side_steps.emplace_back(arc.side_input, arc.side_step);
    last = &arc;
  }
  std::array<float, max_cell_inputs> counts{};
  for (const QuickOutput::Arc& arc : output.arcs) counts[arc.pin] += arc.weight;
  for (QuickOutput::Arc& arc : output.arcs) arc.weight /= std::max(1.0F, counts[arc.pin]);
  return output;
}

QuickOutput quick_setup(const LibraryCell& cell) {
  OutputPin end("", 0b10, 1);
  const SlewLoadTable nothing{{}, {}, {0}};
  for (TimingArc arc : cell.flip_flop.value().setup) {
    arc.inputs = 1;
    arc.figures = std::make_shared<const ArcFigures>(ArcFigures{arc.figures->delay_ps, {nothing}, {nothing}});
    end.arcs.push_back(std::move(arc));
  }
  QuickOutput output = quick_output(cell, end);
  output.max_capacitance_ff = output.max_transition_ps = std::numeric_limits<float>::infinity();
  return output;
}

/// `slowdown` is how much slower the cells may yet become, on a supply that a later step chooses.
QuickSupply quick_supply(const Conditions& conditions, double volts, double slowdown) {
  const CellLibrary library = conditions.standard_cells->at(volts);
  const Technology& technology = *conditions.technology;
  const auto real = [](double value) { return static_cast<float>(value); };
  const double typical_ps = library.step_slews_ps[rising][0];
  QuickSupply supply{volts,
                     real(volts * volts / 2),
                     real(library.input_slews_ps[rising][0]),
                     {real(typical_ps), real(library.step_slews_ps[falling][0])}};
  for (const LibraryCell& cell : library.cells) {
    QuickCell& quick = supply.cells.emplace_back();
    if (cell.use != CellUse::free) continue;
    quick.leakage_fj = real(cell.leakage_nw(volts) * conditions.margin.clock_period_ps * 1e-6);
    for (std::size_t i = 0; i < cell.inputs.size(); ++i) {
      const InputPin& pin = cell.inputs[i];
      quick.pins[i] = {
          {real(pin.edge_loads_ff[rising][0] + technology.wire_ff),
           real(pin.edge_loads_ff[falling][0] + technology.wire_ff), real(pin.load_ff + technology.wire_ff)},
          real((pin.energy_fj[rising][0].at(typical_ps, 0) + pin.energy_fj[falling][0].at(typical_ps, 0)) /
               2),
          real(pin.max_transition_ps / slowdown)};
    }
    for (const OutputPin& pin : cell.outputs) {
      QuickOutput& output = quick.outputs.emplace_back(quick_output(cell, pin));
      output.max_capacitance_ff = real(pin.max_capacitance_ff);
      output.max_transition_ps = real(pin.max_transition_ps / slowdown);
      output.typical_fj = real(typical_energy_fj(pin, typical_ps, technology.output_load_ff) / 2);
    }
    if (!cell.flip_flop) continue;
    quick.leakage_fj += real(conditions.library->cells[supply.cells.size() - 1].cycle_energy_fj(volts));
    quick.pins[0] = quick.pins[cell.flip_flop->data];
    quick.outputs.insert(quick.outputs.begin(), quick_setup(cell));
  }
  return supply;
}

}  // namespace

QuickOutput::Axis::Axis(std::vector<double> given) {
  while (given.size() < 2) given.push_back(given.empty() ? 0 : given[0] + 1);
  size = std::min(size_of(given), most_points);
  for (int i = 0; i < size; ++i) points[i] = static_cast<float>(given[i * (size_of(given) - 1) / (size - 1)]);
  inner.fill(std::numeric_limits<float>::infinity());
  for (int i = 0; i + 1 < size; ++i) {
    inverse_gaps[i] = points[i + 1] > points[i] ? 1 / (points[i + 1] - points[i]) : 0;
    if (i > 0) inner[i - 1] = points[i];
  }
}

QuickCells::QuickCells(const Conditions& of_conditions, const std::vector<double>& rails_v)
    : conditions(of_conditions),
      library(*conditions.library),
      step_scale_(conditions.technology->cell(CellKind::grey).delay_at(0)),
      grid_v_(rails_v.empty() ? make_grid() : rails_v),
      supplies_(grid_v_.size()),
      cuts_(library, typical_costs()) {
  const std::vector<float> costs = typical_costs();
  constexpr float typical_rate = 0.4F;
  const auto cost_fj = [&](int type) {
    return supply(levels() - 1).cells[type].leakage_fj + typical_rate * costs[type];
  };
  for (int type = 0; type < size_of(library.cells); ++type) {
    if (library.cells[type].flip_flop && library.cells[type].use == CellUse::free &&
        (flip_flop < 0 || cost_fj(type) < cost_fj(flip_flop)))
      flip_flop = type;
  }
}

std::vector<double> QuickCells::make_grid() {
  const Technology& technology = *conditions.technology;
  const SupplyGrid grid(technology.min_v, technology.max_v, grid_step_share * technology.max_v,
                        conditions.step_rule.max_step_v);
  limit_levels = grid.limit_steps;
  return grid.levels_v;
}

std::vector<float> QuickCells::typical_costs() const {
  const QuickSupply& top = supply(levels() - 1);
  std::vector<float> costs;
  for (const QuickCell& cell : top.cells) {
    float& cost = costs.emplace_back();
    for (const QuickCell::Pin& pin :
         std::span(cell.pins).first(library.cells[costs.size() - 1].flip_flop ? 1 : max_cell_inputs))
      cost += pin.loads_ff[2] * top.edge_fj_per_ff + pin.energy_fj;
    for (const QuickOutput& output : cell.outputs) cost += output.typical_fj;
    if (cell.pins[0].loads_ff[2] == 0) cost = 0;
  }
  return costs;
}

const QuickSupply& QuickCells::supply(int level) const {
  Lazy& lazy = supplies_[level];
  std::call_once(lazy.made, [&] {
    lazy.supply = quick_supply(conditions, grid_v_[level], pace_ps(0) / pace_ps(level));
  });
  return lazy.supply;
}

QuickStep QuickCells::step(int cell_level, int driver_level) const {
  const double cell_v = grid_v_[cell_level];
  const double driver_v = grid_v_[driver_level];
  const StepRule& rule = conditions.step_rule;
  const auto real = [](double value) { return static_cast<float>(value); };
  QuickStep step{.forbidden = rule.forbids(cell_v, driver_v),
                 .slew_factor = real(pace_ps(cell_level) / pace_ps(driver_level))};
  const std::optional<StepEffects>& effects = conditions.technology->steps;
  if (rule.shifter && rule.shifts(cell_v, driver_v)) {
    step.shifter_ps = {real(rule.shifter->delay_ps(driver_v)),
                       real(rule.shifter->fall_delay_ps.value_or(rule.shifter->delay_ps)(driver_v))};
    step.edge_fj = real(rule.shifter->energy_fj(cell_v) / 2);
  } else if (effects && !step.forbidden) {
    step.scale_ps = real(pace_ps(cell_level));
    step.u = 1 / step.slew_factor - 1;
    // An input is high about half of the time.
    if (cell_v > driver_v)
      step.idle_fj =
          real(effects->static_na(cell_v - driver_v) * cell_v * conditions.margin.clock_period_ps * 1e-6 / 2);
  }
  return step;
}

}  // namespace voltadd
