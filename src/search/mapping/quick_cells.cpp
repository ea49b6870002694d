// At a supply that the library has, delays here are those of the exact model but for rounding.

#include "search/mapping/quick_cells.hpp"

#include <algorithm>
#include <bit>
#include <set>

#include "physical/passes.hpp"
#include "search/supplies/supply_problem.hpp"

namespace voltadd {
namespace {

constexpr double grid_step_share = 0.0125;  ///< Of the highest supply. That is about 3% of energy.

QuickOutput::Axis axis_of(const OutputPin& pin, std::vector<double> SlewLoadTable::*axis) {
  std::set<double> points;
  for (const std::vector<TimingArc>* arcs : {&pin.arcs, &pin.chained_arcs}) {
    for (const TimingArc& arc : *arcs) {
      for (const SlewLoadTable* table : {arc.figures->delay_ps.data(), arc.figures->slew_ps.data()})
        points.insert((table->*axis).begin(), (table->*axis).end());
    }
  }
  return QuickOutput::Axis({points.begin(), points.end()});
}

/// Gives the place of the first.
int add_values(const TimingArc& arc, QuickOutput& output) {
  const int first = size_of(output.values);
  for (const float slew_ps : std::span(output.slews.points).first(output.slews.size)) {
    for (const float load_ff : std::span(output.loads.points).first(output.loads.size)) {
      const auto read = [&](const std::vector<SlewLoadTable>& tables) {
        return static_cast<float>(tables[0].at(slew_ps, load_ff));
      };
      output.values.push_back(ArcValues{read(arc.figures->delay_ps), read(arc.figures->slew_ps),
                                        read(arc.figures->energy_fj), 0});
    }
  }
  return first;
}

QuickOutput quick_output(const LibraryCell& cell, const OutputPin& pin) {
  QuickOutput output{axis_of(pin, &SlewLoadTable::slews_ps), axis_of(pin, &SlewLoadTable::loads_ff)};
  const TimingArc* last = nullptr;
  for (const TimingArc& arc : pin.arcs) {
    if (last == nullptr || !arc.has_edges_of(*last)) {
      const bool can_switch = cell.flip_flop || states_after(pin.function, size_of(cell.inputs), arc.inputs,
                                                             arc.input_edge, arc.output_edge) != 0;
      output.arcs.push_back({std::countr_zero(arc.inputs), arc.input_edge, arc.output_edge,
                             can_switch ? 1.0F : 0.0F, add_values(arc, output), arc.step});
    }
    if (arc.side_input != no_pin) output.arcs.back().side_steps.emplace_back(arc.side_input, arc.side_step);
    last = &arc;
  }
  for (const TimingArc& arc : pin.chained_arcs)
    output.chained_arcs.push_back({no_pin, arc.input_edge, arc.output_edge, 0, add_values(arc, output)});
  std::array<float, max_cell_inputs> counts{};
  for (const QuickOutput::Arc& arc : output.arcs) counts[arc.pin] += arc.weight;
  for (QuickOutput::Arc& arc : output.arcs) arc.weight /= std::max(1.0F, counts[arc.pin]);
  return output;
}

QuickOutput quick_setup(const LibraryCell& cell, double clock_slew_ps, double uncertainty_ps) {
  OutputPin end("", 0b10, 1);
  const SlewLoadTable nothing{{}, {}, {0}};
  for (TimingArc arc : cell.flip_flop.value().setup) {
    arc.inputs = arc.inputs == 1U << cell.flip_flop->data ? 1 : 2;
    SlewLoadTable setup_ps = arc.figures->delay_ps[0];
    if (cell.is_clock_gate()) {
      const SlewLoadTable& latency_ps = cell.outputs[0].arcs[0].figures->delay_ps[0];
      setup_ps = tabulated(setup_ps.slews_ps, latency_ps.loads_ff, [&](double slew_ps, double load_ff) {
        return std::max(0.0, arc.figures->delay_ps[0].at(slew_ps, 0)) + latency_ps.at(clock_slew_ps, load_ff);
      });
    }
    arc.figures = std::make_shared<const ArcFigures>(ArcFigures{{setup_ps}, {nothing}, {nothing}});
    end.arcs.push_back(std::move(arc));
  }
  QuickOutput output = quick_output(cell, end);
  for (ArcValues& values : output.values) values[0] += static_cast<float>(uncertainty_ps);
  output.max_capacitance_ff = output.max_transition_ps = output.max_fanout =
      std::numeric_limits<float>::infinity();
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
          real(pin.max_transition_ps[0] / slowdown),
          real(pin.fanout_load)};
    }
    for (const OutputPin& pin : cell.outputs) {
      QuickOutput& output = quick.outputs.emplace_back(quick_output(cell, pin));
      output.max_capacitance_ff = real(pin.max_capacitance_ff[0]);
      output.max_transition_ps = real(pin.max_transition_ps[0] / slowdown);
      output.max_fanout = real(pin.max_fanout[0]);
      output.typical_fj = real(typical_energy_fj(pin, typical_ps, technology.output_load_ff) / 2);
    }
    if (!cell.flip_flop) continue;
    const LibraryCell& stacked = conditions.library->cells[supply.cells.size() - 1];
    const float clock_fj =
        real((conditions.chip ? stacked.flip_flop.value().inner_cycle_fj : stacked.cycle_energy_fj)(volts));
    std::tie(quick.cycle_fj, quick.tick_fj) = cell.is_clock_gate()
                                                  ? std::pair(clock_fj, 2 * quick.outputs[0].typical_fj)
                                                  : std::pair(0.0F, clock_fj);
    quick.pins = {quick.pins[cell.flip_flop->data],
                  cell.flip_flop->enable == no_pin ? QuickCell::Pin{} : quick.pins[cell.flip_flop->enable]};
    quick.outputs.insert(quick.outputs.begin(),
                         quick_setup(cell, supply.input_slew_ps, conditions.port_times().uncertainty_ps));
  }
  supply.overload_fj = real(technology.output_load_ff * volts * volts / 2);
  return supply;
}

QuickStep shifted(const LevelShifter& shifter, double cell_v, double driver_v) {
  const auto real = [](double value) { return static_cast<float>(value); };
  return {.shifter_ps = {real(shifter.delay_ps(driver_v)),
                         real(shifter.fall_delay_ps.value_or(shifter.delay_ps)(driver_v))},
          .edge_fj = real(shifter.energy_fj(cell_v) / 2)};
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
  choose_flip_flop();
}

int QuickCells::cheapest_flip_flop(bool with_clear, bool with_enable) const {
  const std::vector<float> costs = typical_costs();
  constexpr float typical_rate = 0.4F;
  const double period_ps = deadline_ps(conditions.margin.clock_period_ps);
  const auto least_period_ps = [&](int type, int level) {
    return library.cells[type].flip_flop.value().least_period_ps(volts(level));
  };
  const auto cost = [&](int type) {
    const int top = levels() - 1;
    return std::pair(std::max(period_ps, least_period_ps(type, top)),
                     supply(top).cells[type].leakage_fj + supply(top).cells[type].tick_fj +
                         typical_rate * costs[type] +
                         (conditions.chip ? clock_tree_fj_each(conditions, type, volts(top)) : 0));
  };
  int best = no_flip_flop;
  for (int type = 0; type < size_of(library.cells); ++type) {
    const LibraryCell& cell = library.cells[type];
    if (cell.stores_data() && cell.use == CellUse::free &&
        (cell.flip_flop->enable != no_pin) == with_enable &&
        (!with_clear || cell.flip_flop->clear != no_pin) && (best < 0 || cost(type) < cost(best)))
      best = type;
  }
  return best;
}

void QuickCells::choose_flip_flop() {
  for (const LibraryCell& cell : library.cells) is_clocked.push_back(cell.flip_flop ? 1 : 0);
  flip_flop = cheapest_flip_flop(false, false);
  if (conditions.chip && flip_flop >= 0)
    top_clock_tree_fj_ = static_cast<float>(clock_tree_fj_each(conditions, flip_flop, grid_v_.back()));
  // No supply is of use on which it cannot follow the clock.
  while ((conditions.registers || conditions.rows.feeds_registers) && flip_flop >= 0 && levels() > 1 &&
         library.cells[flip_flop].flip_flop.value().least_period_ps(volts(0)) >
             deadline_ps(conditions.margin.clock_period_ps)) {
    grid_v_.erase(grid_v_.begin());
    supplies_.pop_front();
  }
}

std::vector<double> QuickCells::make_grid() {
  const SupplyGrid grid(conditions.lowest_v(), conditions.highest_v(),
                        grid_step_share * conditions.technology->max_v, conditions.step_rule.max_step_v);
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

bool QuickCells::has_quick_carry_rise() const {
  constexpr float quick_share = 0.7F;
  const Match* adder = cuts_.adder(3);
  if (adder == nullptr) return false;
  const QuickSupply& top = supply(levels() - 1);
  const QuickCell& cell = top.cells[adder->cell];
  const QuickOutput& carry = cell.outputs[1 - adder->output];
  std::array<float, 2> delays_ps{};
  for (const QuickOutput::Arc& arc : carry.arcs)
    delays_ps[arc.output_edge] +=
        carry.at(arc, carry.slews.locate(top.input_slew_ps), carry.loads.locate(cell.pins[0].loads_ff[2]))[0];
  return delays_ps[rising] < quick_share * delays_ps[falling];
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
    const QuickStep through = shifted(*rule.shifter, cell_v, driver_v);
    std::tie(step.shifter_ps, step.edge_fj) = std::tie(through.shifter_ps, through.edge_fj);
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

QuickStep QuickCells::port_step(int level, int top_level) const {
  const double port_v = conditions.chip ? conditions.chip->port_v({volts(top_level)}) : 0;
  if (!conditions.step_rule.exceeded(port_v, volts(level))) return {};
  const std::optional<LevelShifter>& shifter = conditions.port_shifter();
  return shifter ? shifted(*shifter, port_v, volts(level)) : QuickStep{.forbidden = true};
}

float QuickCells::drawn(int level, int top_level) const {
  const std::optional<Chip>& chip = conditions.chip;
  return chip ? static_cast<float>(chip->drawn(volts(level), chip->port_v({volts(top_level)}))) : 1;
}

float QuickCells::clock_tree_fj(int top_level) const {
  return drawn(top_level, top_level) * top_clock_tree_fj_ *
         static_cast<float>(std::pow(volts(top_level) / grid_v_.back(), 2));
}

}  // namespace voltadd
