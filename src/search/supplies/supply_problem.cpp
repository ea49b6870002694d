// The supply rules, as checks and as repairs. A step limit is met by raising drivers until nothing changes.

#include "search/supplies/supply_problem.hpp"

#include <algorithm>

#include "support/size.hpp"

namespace voltadd {

std::vector<double> module_supplies(const Voltages& voltages, const Modules& modules) {
  std::vector<double> supplies(modules.size());
  for (CellId id = 0; id < size_of(voltages); ++id) {
    supplies[modules.of_cell[id]] = std::max(supplies[modules.of_cell[id]], voltages[id]);
  }
  return supplies;
}

Voltages cell_voltages(const std::vector<double>& supplies, const Modules& modules) {
  Voltages voltages(modules.of_cell.size());
  for (CellId id = 0; id < size_of(voltages); ++id) voltages[id] = supplies[modules.of_cell[id]];
  return voltages;
}

SupplyGrid::SupplyGrid(double min_v, double max_v, double step_v, std::optional<double> limit_v) {
  if (limit_v && *limit_v >= step_v) {
    limit_steps = static_cast<int>(std::round(*limit_v / step_v));
    step_v = std::floor(1e6 * *limit_v / limit_steps + 1e-6) / 1e6;
  }
  for (int i = 0; max_v - i * step_v > min_v + step_v / 2; ++i)
    levels_v.push_back(std::min(max_v, up_to_microvolt(max_v - i * step_v)));
  levels_v.push_back(min_v);
  std::ranges::reverse(levels_v);
}

SupplyRules rules_within(const Technology& technology, const SupplyRules& rules) {
  return technology.min_v < technology.max_v
             ? rules
             : SupplyRules{.rails_v = {technology.max_v}, .gating = rules.gating};
}

SupplyProblem::SupplyProblem(const ElectricalModel& fitted, const Circuit* lowered,
                             const SearchOptions& search_options, Moment start)
    : options(search_options),
      model(fitted),
      timing(model.timing()),
      graph(*timing.graph()),
      chains(lowered),
      step_rule(model.conditions().step_rule),
      rails_v(rails_used(options.supply.rails_v)),
      min_v(rails_v.empty() ? model.conditions().lowest_v() : rails_v.front()),
      max_v(rails_v.empty() ? model.conditions().highest_v() : rails_v.back()),
      on_time_ps(model.conditions().margin.on_time_ps()),
      late_ps(model.conditions().margin.clock_period_ps),
      delay_cost(graph.by_edge ? cost::by_edge_factor : 1),
      log(options),
      start_(start) {}

std::optional<double> SupplyProblem::step_limit_v() const {
  return step_rule.shifter ? std::nullopt : step_rule.max_step_v;
}

std::optional<double> SupplyProblem::seconds_left() const {
  if (!options.time_limit_s) return std::nullopt;
  return time_share_ * *options.time_limit_s -
         std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
}

bool SupplyProblem::stopped() const {
  const bool now = interrupted() || seconds_left().value_or(0) < 0;
  if (now) stopped_ = true;
  return now;
}

std::vector<char> SupplyProblem::powered(const Windows& /*request*/, const Modules& modules) const {
  std::vector<char> on(modules.size());
  for (InstanceId id = 0; id < cells(); ++id)
    on[modules.of_cell[id]] = graph.netlist.instances[id].off ? 0 : 1;
  return on;
}

Windows SupplyProblem::counted_windows(const Voltages& voltages) const {
  return Windows(graph.endpoints.size(), model.closes(voltages) ? Window{0, true} : Window{max_width, false});
}

Verdict SupplyProblem::verdict_on(const Voltages& voltages, const Archive* /*rivals*/) const {
  Windows windows = counted_windows(voltages);
  return {model.energy(voltages).total_fj(), windows[0].propagate ? 0 : INFINITY, std::move(windows)};
}

Candidate SupplyProblem::weigh(Voltages voltages, SearchStats& stats, const Archive* rivals) const {
  Verdict verdict = verdict_on(voltages, rivals);
  ++stats.designs_judged;
  stats.work +=
      delay_cost * (timing.coupled() ? cost::judge_per_coupled_cell : cost::judge_per_cell) * cells() +
      cost::error_pass_per_bit * (size_of(verdict.windows) - 1) * verdict.passes;
  return {{verdict.energy_fj, verdict.error}, std::move(voltages), std::move(verdict.windows), nullptr};
}

void SupplyProblem::linearize(DelaySlopes& slopes, const std::vector<double>& supplies_v,
                              const Modules& modules, SearchStats& stats) const {
  slopes.linearize(supplies_v, modules);
  stats.work += delay_cost *
                (timing.technology().steps ? cost::linearize_per_coupled_cell : cost::linearize_per_cell) *
                cells();
}

void SupplyProblem::limit_steps(Voltages& voltages, const Modules& modules,
                                const std::vector<double>& levels_v) const {
  const std::optional<double> limit_v = step_limit_v();
  if (!limit_v) return;
  constexpr double rounding_v = 1e-10;  // A rail exactly one limit below is allowed.
  std::vector<double> supplies = module_supplies(voltages, modules);
  for (bool changed = true; changed;) {
    changed = false;
    for (auto fanin = graph.fanins.rbegin(); fanin != graph.fanins.rend(); ++fanin) {
      const double cell_v = supplies[modules.of_cell[fanin->cell]];
      double& driver_v = supplies[modules.of_cell[fanin->driver]];
      if (!step_rule.exceeded(cell_v, driver_v)) continue;
      driver_v = levels_v.empty() ? std::min(cell_v, up_to_microvolt(cell_v - *limit_v))
                                  : *std::ranges::lower_bound(
                                        levels_v, std::max(rounding_v, cell_v - *limit_v - rounding_v));
      changed = true;
    }
  }
  voltages = cell_voltages(supplies, modules);
}

bool SupplyProblem::has_shifters(const Voltages& voltages) const {
  return step_rule.shifter && std::ranges::any_of(graph.fanins, [&](const TimingGraph::Fanin& fanin) {
           return step_rule.shifts(voltages[fanin.cell], voltages[fanin.driver]);
         });
}

bool SupplyProblem::allows(const Voltages& voltages, const Modules& modules) const {
  if (cell_voltages(module_supplies(voltages, modules), modules) != voltages) return false;
  for (InstanceId id = 0; id < cells() && !options.supply.gating; ++id) {
    if (voltages[id] == 0 && !graph.netlist.instances[id].off) return false;
  }
  if (discrete()) {
    const std::vector<double> used = rails_used(voltages);
    if (rails_v.empty() ? size_of(used) > *options.supply.rail_count : !std::ranges::includes(rails_v, used))
      return false;
  }
  return std::ranges::none_of(graph.fanins, [&](const TimingGraph::Fanin& fanin) {
    return step_rule.forbids(voltages[fanin.cell], voltages[fanin.driver]);
  });
}

}  // namespace voltadd
