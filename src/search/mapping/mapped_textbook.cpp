// Each named network is mapped briefly at every length, from its own mapping of one bit more. The best at
// each length then gets as much work again.

#include "search/mapping/mapped_textbook.hpp"

#include "search/structure/building.hpp"
#include "search/structure/plan_moves.hpp"

namespace voltadd {
namespace {

struct MappedTextbookParams {
  double race_share = 0.45;
  double cold_start_weight = 3;  ///< The longest has no neighbour to start from.
  double warm_heat = 0.35;
  double variant_moves_per_gate = 40;
};
constexpr MappedTextbookParams mapped_textbook_params;

}  // namespace

MappingGoal goal_of(const MappingRun& run, const Plan& plan, std::string_view topology, bool keeps_graph) {
  std::vector<SpanJoin> joins;
  for (const CarryNetwork::Join& join : named_network(plan, topology, 0).joins) joins.push_back(join.span);
  return run.goal(graph_of(plan.readout(), run.conditions->registers, std::move(joins), keeps_graph));
}

std::optional<FoundDesign> point_of_plan(const MappingRun& run, const PlanRules& rules, const Plan& plan,
                                         const MappedLogic& core, MappingRails rails,
                                         std::string_view topology, bool keeps_graph) {
  if (!core.point || run.out_of_time()) return std::nullopt;
  const MappingGoal goal = goal_of(run, plan, topology, keeps_graph);
  const auto moves = static_cast<std::int64_t>(mapped_textbook_params.variant_moves_per_gate *
                                               (core.mapping.netlist.size() + rules.width));
  std::optional<FoundDesign> point = run.map(goal, rails, core.mapping, {moves, 0}).point;
  if (point) name_plan(run, rules, plan, *point);
  return point;
}

void name_plan(const MappingRun& run, const PlanRules& rules, const Plan& plan, FoundDesign& point) {
  point.circuit = std::make_shared<const Circuit>(
      circuit_spec(plan, named_network(plan, "rca", 0), *run.conditions->technology));
  point.tradeoff.error = rules.error(plan);
}

MappedTextbook mapped_textbook(const MappingRun& run, const PlanRules& rules, int shortest, int longest,
                               double units) {
  const std::vector<int> tops = useful_tops(rules);
  const auto core_of = [&](int top, int length, bool carry_in = false) {
    return Plan::narrow(rules.width, top + 1 - length, top,
                        carry_in ? std::optional(CellKind::pg) : std::nullopt, rules.is_signed);
  };
  longest = std::min(longest, tops[0] + 1);
  shortest = std::min(shortest, longest);
  const int lengths = longest + 1 - shortest;
  const auto weight = [&](int length) {
    return length * (length == longest ? mapped_textbook_params.cold_start_weight : 1);
  };
  double weights = 1e-9;
  for (int length = shortest; length <= longest; ++length) weights += weight(length);

  const auto races = parallel_map(size_of(exact_topology_names), [&](int topology) {
    std::vector<CellMapping> found;
    for (int length = longest; length >= shortest && (found.empty() || !run.stopped()); --length) {
      const MappingEffort effort{run.moves(units * mapped_textbook_params.race_share * weight(length) /
                                           weights / size_of(exact_topology_names)),
                                 found.empty() ? 1 : mapped_textbook_params.warm_heat};
      found.push_back(run.anneal(goal_of(run, core_of(tops[0], length), exact_topology_names[topology], true),
                                 run.one_supply(), found.empty() ? CellMapping{} : found.back(), effort));
    }
    return found;
  });

  MappedTextbook textbook;
  for (auto& [length, core, points] : parallel_map(lengths, [&](int i) {
         std::tuple<int, MappedLogic, std::vector<FoundDesign>> result{longest - i, {}, {}};
         const int own_length = longest - i;
         const auto race = std::ranges::min_element(races, {}, [&](const std::vector<CellMapping>& own) {
           return (i < size_of(own) ? own[i] : CellMapping{}).rank();
         });
         if (i >= size_of(*race) || (i > 0 && run.out_of_time())) return result;
         const std::string_view topology = exact_topology_names[race - races.begin()];
         const auto refined = [&](const Plan& plan, const CellMapping& start, double share) {
           const MappingGoal goal = goal_of(run, plan, topology, true);
           const MappingEffort effort{run.moves(units * share * (1 - mapped_textbook_params.race_share) *
                                                weight(own_length) / weights),
                                      mapped_textbook_params.warm_heat, 1};
           return run.map(goal, run.one_supply(), start, effort);
         };
         const MappedLogic& best = std::get<1>(result) =
             refined(core_of(tops[0], own_length), (*race)[i], 0.6);
         if (best.point)
           name_plan(run, rules, core_of(tops[0], own_length), std::get<2>(result).emplace_back(*best.point));
         for (const int top : tops) {
           for (const bool carry_in : {false, true}) {
             const std::vector<Plan> plans = textbook_plans(rules, top + 1 - own_length, top, carry_in);
             if (plans.empty() || !best.point) continue;
             // With a carry in, the chain is that of one bit more.
             const MappedLogic own = carry_in ? refined(core_of(top, own_length, true),
                                                        (*race)[std::max(0, i - 1)], 0.4 / size_of(tops))
                                              : best;
             for (const Plan& plan : plans) {
               if (plan == core_of(tops[0], own_length)) continue;
               if (auto point = point_of_plan(run, rules, plan, own, run.one_supply(), topology, true))
                 std::get<2>(result).push_back(std::move(*point));
             }
           }
         }
         return result;
       })) {
    if (core.mapping.netlist.library) textbook.by_length[length] = std::move(core);
    std::ranges::move(points, std::back_inserter(textbook.points));
  }
  return textbook;
}

}  // namespace voltadd
