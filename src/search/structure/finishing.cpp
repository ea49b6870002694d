// A network's supplies are only a start. The same solvers as for any circuit make them exact, and on rails go
// on improving them. The carry-free outputs then get the lowest supply that the rules leave them.

#include "search/structure/finishing.hpp"

#include <map>

#include "search/structure/building.hpp"
#include "search/supplies/closed_supplies.hpp"

namespace voltadd {
namespace {

constexpr double reassignments = 3;  ///< On rails, at effort 1. More seldom improve on the annealer.

std::optional<Voltages> core_supplies(const QuickModel& model, const Evaluator& evaluator,
                                      const CarryNetwork& network) {
  const Circuit& circuit = evaluator.setting().circuit;
  if (circuit.size() == 0) return Voltages();
  const Problem& probe = model.probe;
  SearchOptions options{.metric = probe.options.metric, .supply = probe.options.supply, .overclock = false};
  options.supply.gating = false;
  options.time_limit_s = probe.seconds_left();
  options.on_stage = [&](const std::string&, const SearchStats& stats, int) { probe.log.add(stats); };
  const Problem problem(evaluator, options);
  const int restarts =
      probe.stopped() ? 0 : static_cast<int>(std::ceil(reassignments * probe.options.effort));
  std::optional<Voltages> voltages =
      closed_supplies(problem, make_modules(circuit, probe.options.structure.value()),
                      network_voltages(model, circuit, network), restarts);
  problem.log.close("", 0);
  if (problem.was_stopped()) probe.mark_stopped();
  return voltages;
}

/// The supplies that the core fixes, with 0 for the carry-free cells that have none yet.
Voltages inherited(const Circuit& circuit, const Circuit& core, const Voltages& core_voltages,
                   Grouping grouping) {
  Voltages voltages(circuit.size());
  const Modules own = make_modules(circuit, grouping);
  const Modules known = make_modules(core, grouping);
  const std::vector<double> known_v = module_supplies(core_voltages, known);
  std::map<std::string_view, double> by_name;
  for (int m = 0; m < known.size(); ++m) by_name[known.names[m]] = known_v[m];
  for (CellId id = 0; id < circuit.size(); ++id) voltages[id] = by_name[own.names[own.of_cell[id]]];
  return voltages;
}

}  // namespace

std::vector<Point> finish_core(const QuickModel& model, const Evaluator& base, const CarryNetwork& network,
                               const std::vector<Plan>& variants) {
  const Problem& probe = model.probe;
  const std::optional<Evaluator> core = evaluator_for(base, variants[0].core(), network);
  const std::optional<Voltages> core_voltages = core ? core_supplies(model, *core, network) : std::nullopt;
  if (!core || !core_voltages) return {};
  const std::vector<double> rails_v = rails_used(*core_voltages);
  std::vector<Point> points;
  for (const Plan& plan : variants) {
    const std::optional<Evaluator> evaluator = evaluator_for(base, plan, network);
    if (!evaluator) continue;
    Voltages voltages = inherited(evaluator->setting().circuit, core->setting().circuit, *core_voltages,
                                  probe.options.structure.value());
    std::optional<double> carry_free_v = least_closing_v(*evaluator, probe, voltages);
    if (carry_free_v && probe.options.supply.rail_count == size_of(rails_v)) {
      const auto rail = std::ranges::lower_bound(rails_v, *carry_free_v);
      carry_free_v = rail == rails_v.end() ? std::nullopt : std::optional(*rail);
    }
    if (!carry_free_v) continue;
    std::ranges::replace(voltages, 0.0, *carry_free_v);
    points.push_back(point_of(*evaluator, std::move(voltages)));
  }
  return points;
}

}  // namespace voltadd
