// Each named network is mapped briefly at every length, from its own mapping of one bit more. The best at
// each length then gets as much work again.

#include "search/mapping/mapped_textbook.hpp"

#include <set>

#include "search/front/coarse_to_fine.hpp"
#include "search/structure/building.hpp"
#include "search/structure/plan_moves.hpp"

namespace voltadd {
namespace {

struct MappedTextbookParams {
  double race_share = 0.45;
  double cold_start_weight = 3;  ///< The longest has no neighbour to start from.
  double warm_heat = 0.35;
  double variant_moves_per_gate = 40;
  /// Under a time limit: what one length counts for, with its race and its variants, and the order of the
  /// networks. The first meets most clocks.
  double designs_per_length = 8;
  double cells_per_bit = 5;  ///< In the mean over all lengths.
  std::array<int, exact_topology_names.size()> order = {3, 1, 0, 2, 4, 5};
};
constexpr MappedTextbookParams mapped_textbook_params;

/// The prefix graph that a mapping came to. Where one cell makes several joins, they ripple.
CarryNetwork built_network(const Plan& plan, const CellMapping& mapping) {
  CarryNetwork network;
  std::set<std::pair<int, int>> built;
  const std::function<void(int, int, bool)> build = [&](int hi, int lo, bool from_start) {
    if (hi == lo || !built.emplace(hi, lo).second) return;
    auto found = mapping.splits.find({hi, lo});
    // A constant carry in has no column of its own there.
    if (found == mapping.splits.end() && from_start && plan.bits[lo].guess == CellKind::one)
      found = mapping.splits.find({hi, lo + 1});
    const int split = found == mapping.splits.end() ? hi : found->second;
    build(hi, split, false);
    build(split - 1, lo, from_start);
    network.joins.push_back({{.hi = hi, .split = split, .lo = lo}, 0});
  };
  for (int k = 0; k <= plan.width(); ++k) {
    if (plan.has_carry(k)) build(k - 1, plan.bits[k].carry_start, true);
  }
  return network;
}

MappingSubject subject_of(const MappingRun& run, const Plan& plan, std::string_view topology,
                          bool keeps_graph) {
  std::vector<SpanJoin> joins;
  for (const CarryNetwork::Join& join : named_network(plan, topology, 0).joins) joins.push_back(join.span);
  return run.subject(graph_of(plan.readout(), run.conditions->registers, std::move(joins), keeps_graph));
}

}  // namespace

MappingGoal goal_of(const MappingRun& run, const Plan& plan, std::string_view topology, bool keeps_graph) {
  return goal_of(run.cells, subject_of(run, plan, topology, keeps_graph));
}

MappedCandidate candidate_of(const MappingRun& run, const PlanRules& rules, const Plan& plan,
                             const CarryStyle& style) {
  return {
      [plan, style](const MappingRun& own) {
        return subject_of(own, plan, style.topology, style.keeps_graph);
      },
      [plan, style, error = rules.error(plan), technology = run.conditions->technology](
          const CellMapping& mapping, FoundDesign& point) {
        point.circuit = std::make_shared<const Circuit>(circuit_spec(
            plan, style.keeps_graph ? named_network(plan, style.topology, 0) : built_network(plan, mapping),
            *technology));
        point.tradeoff.error = error;
      },
      style.fronts};
}

MappedCandidate variant_of(const MappingRun& run, const PlanRules& rules, const Plan& plan,
                           const MappedLogic& core, const CarryStyle& style) {
  if (!core.point || run.stopped()) return {};
  const MappedCandidate candidate = candidate_of(run, rules, plan, style);
  const auto moves = static_cast<std::int64_t>(mapped_textbook_params.variant_moves_per_gate *
                                               (core.mapping.netlist.size() + rules.width));
  return candidate.with(run.map(candidate.goal(run), run.one_supply(), core.mapping, {moves, 0}));
}

MappedTextbook mapped_textbook(const MappingRun& run, const PlanRules& rules, int shortest, int longest,
                               double units, const std::vector<Strategy>& fronts) {
  const std::vector<int> tops = useful_tops(rules);
  const auto core_of = [&](int top, int length, bool carry_in = false) {
    return Plan::narrow(rules.width, top + 1 - length, top,
                        carry_in ? std::optional(CellKind::pg) : std::nullopt, rules.is_signed);
  };
  longest = std::min(longest, tops[0] + 1);
  shortest = std::min(shortest, longest);
  const int all_lengths = longest + 1 - shortest;
  const double affordable = run.designs_that_fit(units, rules.width * mapped_textbook_params.cells_per_bit) /
                            mapped_textbook_params.designs_per_length;
  const int stride =
      affordable >= all_lengths ? 1 : static_cast<int>(std::ceil(all_lengths / std::max(1.0, affordable)));
  if (stride > 1) run.time->note_cut();
  const int lengths = (all_lengths + stride - 1) / stride;
  const auto weight = [&](int length) {
    return length * (length == longest ? mapped_textbook_params.cold_start_weight : 1);
  };
  double weights = 1e-9;
  for (int i = lengths - 1; i >= 0; --i) weights += weight(longest - stride * i);

  run.open_stage(units * mapped_textbook_params.race_share);
  const std::vector order(mapped_textbook_params.order.begin(), mapped_textbook_params.order.end());
  const auto races = parallel_in_order(order, [&](int topology) {
    std::vector<CellMapping> found;
    for (int length = longest;
         length >= shortest && ((found.empty() && topology == order[0]) || !run.stopped());
         length -= stride) {
      const MappingEffort effort{run.moves(units * mapped_textbook_params.race_share * weight(length) /
                                           weights / size_of(exact_topology_names)),
                                 found.empty() ? 1 : mapped_textbook_params.warm_heat};
      found.push_back(run.anneal(goal_of(run, core_of(tops[0], length), exact_topology_names[topology], true),
                                 run.one_supply(), found.empty() ? CellMapping{} : found.back(), effort));
    }
    return found;
  });

  run.open_stage(units * (1 - mapped_textbook_params.race_share));
  MappedTextbook textbook;
  for (auto& [length, core, points] :
       parallel_in_order(coarse_to_fine(lengths, [](int i) { return i == 0; }), [&](int i) {
         const int own_length = longest - stride * i;
         std::tuple<int, MappedLogic, std::vector<MappedCandidate>> result{own_length, {}, {}};
         const auto race = std::ranges::min_element(races, {}, [&](const std::vector<CellMapping>& own) {
           return (i < size_of(own) ? own[i] : CellMapping{}).rank();
         });
         if (i >= size_of(*race) || (i > 0 && run.stopped())) return result;
         const std::string_view topology = exact_topology_names[race - races.begin()];
         const CarryStyle style{topology, true, fronts};
         const auto refined = [&](const Plan& plan, const CellMapping& start, double share) {
           const MappingGoal goal = goal_of(run, plan, topology, true);
           const MappingEffort effort{run.moves(units * share * (1 - mapped_textbook_params.race_share) *
                                                weight(own_length) / weights),
                                      mapped_textbook_params.warm_heat, 1};
           return run.map(goal, run.one_supply(), start, effort);
         };
         const MappedLogic& best = std::get<1>(result) =
             refined(core_of(tops[0], own_length), (*race)[i], 0.6);
         std::get<2>(result).push_back(
             candidate_of(run, rules, core_of(tops[0], own_length), style).with(best));
         for (const int top : tops) {
           for (const bool carry_in : {false, true}) {
             const std::vector<Plan> plans = textbook_plans(rules, top + 1 - own_length, top, carry_in);
             if (plans.empty() || !best.point || run.stopped()) continue;
             // With a carry in, the chain is that of one bit more.
             const MappedLogic own = carry_in ? refined(core_of(top, own_length, true),
                                                        (*race)[std::max(0, i - 1)], 0.4 / size_of(tops))
                                              : best;
             for (const Plan& plan : plans) {
               if (plan != core_of(tops[0], own_length))
                 std::get<2>(result).push_back(variant_of(run, rules, plan, own, style));
             }
           }
         }
         return result;
       })) {
    if (core.mapping.netlist.library) textbook.by_length[length] = std::move(core);
    std::ranges::move(points, std::back_inserter(textbook.candidates));
  }
  return textbook;
}

}  // namespace voltadd
