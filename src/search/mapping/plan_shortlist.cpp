// Mapping a plan takes thousands of times as long as finding its error. So plans are searched on a guess of
// their energy, from the adders that are already mapped, and only those near that front are mapped.

#include "search/mapping/plan_shortlist.hpp"

#include <map>
#include <unordered_set>

#include "search/structure/plan_moves.hpp"
#include "support/parallel.hpp"

namespace voltadd {
namespace {

struct PlanShortlistParams {
  double sum_share = 0.55;  ///< Of a bit's energy, that its sum and its output take.
  double slack_bits = 0.1;  ///< How far above the guessed front a design may be, in the energy of one bit.
  double rounds = 6;
  int most_parents = 64;  ///< In a round.
  double cores_per_bit = 3.5;
  double distinct_error = 0.93;  ///< A variant must have this much less error than the last of its core.
};
constexpr PlanShortlistParams plan_shortlist_params;

class PlanShortlist {
 public:
  PlanShortlist(const PlanRules& rules, const PlanPrices& prices, SearchStats& stats)
      : rules_(rules), prices_(prices), stats_(stats) {}

  void add(std::vector<Plan> plans) {
    std::erase_if(plans, [&](const Plan& plan) {
      return !std::isfinite(prices_.core_fj(plan)) || !known_.insert(plan.core().key()).second;
    });
    for (auto& [core, own_stats] : parallel_map(size_of(plans), [&](int i) {
           std::pair<std::optional<ShortlistedCore>, SearchStats> found;
           const double core_fj = prices_.core_fj(plans[i]);
           found.first = {plans[i].core(),
                          best_variants(
                              rules_, plans[i], core_fj,
                              [&](const Plan& plan) { return prices_.carry_free_fj(plan); }, found.second),
                          core_fj};
           return found;
         })) {
      stats_ += own_stats;
      cores_.push_back(std::move(core).value());
      for (int variant = 0; variant < size_of(cores_.back().variants); ++variant) {
        const Variant& own = cores_.back().variants[variant];
        designs_.push_back({size_of(cores_) - 1,
                            variant,
                            {cores_.back().energy_fj + prices_.carry_free_fj(own.plan), own.error}});
      }
    }
    std::ranges::stable_sort(designs_, {}, [](const GuessedPlan& design) {
      return std::pair(design.estimate.energy_fj, design.estimate.error);
    });
    front_.clear();
    for (const GuessedPlan& design : designs_) {
      if (front_.empty() || design.estimate.error < front_.back().error) front_.push_back(design.estimate);
    }
  }

  /// Tries the neighbours of designs on the front. False if there are none left.
  bool explore() {
    std::vector<GuessedPlan> parents;
    for (const GuessedPlan& design : near_front(0)) {
      if (!expanded_.contains(design.core) && (parents.empty() || parents.back().core != design.core))
        parents.push_back(design);
    }
    thin(parents, plan_shortlist_params.most_parents);
    for (const GuessedPlan& parent : parents) expanded_.insert(parent.core);
    std::vector<Plan> promising;
    for (std::vector<Plan>& own : parallel_map(size_of(parents), [&](int i) {
           std::vector<Plan> plans =
               neighbouring_plans(rules_, cores_[parents[i].core].variants[parents[i].variant].plan);
           std::erase_if(plans, [&](const Plan& plan) {
             return rules_.stopped() || known_.contains(plan.core().key()) ||
                    prices_.core_fj(plan) + prices_.carry_free_fj(plan) >=
                        energy_at_fj(front_, rules_.error(plan));
           });
           return plans;
         }))
      std::ranges::move(own, std::back_inserter(promising));
    add(std::move(promising));
    return !parents.empty();
  }

  [[nodiscard]] std::vector<ShortlistedCore> result() const {
    std::map<int, ShortlistedCore> chosen;
    for (const GuessedPlan& design : near_front(plan_shortlist_params.slack_bits * prices_.adders_fj.at(1))) {
      const ShortlistedCore& whole = cores_[design.core];
      std::vector<Variant>& variants =
          chosen.try_emplace(design.core, ShortlistedCore{whole.core, {}, whole.energy_fj})
              .first->second.variants;
      if (variants.empty() ||
          design.estimate.error < plan_shortlist_params.distinct_error * variants.back().error)
        variants.push_back(whole.variants[design.variant]);
    }
    std::vector<ShortlistedCore> cores;
    cores.reserve(chosen.size());
    for (auto& entry : chosen) cores.push_back(std::move(entry.second));
    std::ranges::stable_sort(cores, {}, [](const ShortlistedCore& own) {
      return std::pair(own.variants.back().error > 0, -own.energy_fj);
    });
    thin(cores, 2 + static_cast<int>(plan_shortlist_params.cores_per_bit * rules_.width));
    return cores;
  }

 private:
  /// Keeps `most` items, evenly spread, and both ends.
  template <class Item>
  static void thin(std::vector<Item>& items, int most) {
    if (size_of(items) <= most) return;
    for (int i = 1; i < most; ++i) std::swap(items[i], items[i * (items.size() - 1) / (most - 1)]);
    items.erase(items.begin() + most, items.end());
  }

  [[nodiscard]] std::vector<GuessedPlan> near_front(double slack_fj) const {
    std::vector<GuessedPlan> near = designs_;
    std::erase_if(near, [&](const GuessedPlan& design) {
      return design.estimate.energy_fj - (std::isfinite(slack_fj) ? slack_fj : 0) >
             energy_at_fj(front_, design.estimate.error);
    });
    return near;
  }

  const PlanRules& rules_;
  const PlanPrices& prices_;
  SearchStats& stats_;
  std::vector<ShortlistedCore> cores_;
  std::vector<GuessedPlan> designs_;
  std::vector<Tradeoff> front_;
  std::unordered_set<std::string> known_;
  std::unordered_set<int> expanded_;
};

}  // namespace

double PlanPrices::core_fj(const Plan& plan) const {
  struct Block {
    int top = 0;
    int sums = 0;
  };
  std::map<int, Block> blocks;  // By the bit at which their carries start.
  double energy_fj = 0;
  for (int k = 0; k <= plan.width(); ++k) {
    const Plan::Bit& bit = plan.bits[k];
    energy_fj += bit.copies ? output_fj : 0;
    if (bit.copies || !plan.in_core(k)) continue;
    Block& block = blocks[bit.carry_start];
    block.top = bit.own == BitFunction::a_xor_b ? k : std::max(block.top, k - 1);
    block.sums += bit.own == BitFunction::a_xor_b ? 1 : 0;
  }
  for (const auto& [start, block] : blocks) {
    const int length = std::min(block.top + 1 - start, size_of(adders_fj) - 1);
    const double bit_fj = adders_fj[length] / length;
    if (!std::isfinite(bit_fj)) return INFINITY;
    const bool carries_out = block.top < plan.width() && plan.bits[block.top + 1].carry_start == start;
    const CellKind guess = plan.bits[start].guess;
    const bool starts_free = length > 1 && (is_wire(guess) || guess == CellKind::one);
    // An adder of that length has every sum and a carry out, and a gate where its carry starts.
    energy_fj += std::max(gate_fj, adders_fj[length] -
                                       (length - block.sums) * plan_shortlist_params.sum_share * bit_fj -
                                       (carries_out ? 0 : output_fj + gate_fj) -
                                       (starts_free ? gate_fj * (guess == CellKind::one ? 1.5 : 0.7) : 0));
  }
  return energy_fj;
}

double PlanPrices::carry_free_fj(const Plan& plan) const {
  constexpr double gate_rate = 0.75;  // An OR or an AND switches in 3 of 8 cycles.
  double energy_fj = 0;
  for (const Plan::Bit& bit : plan.bits) {
    if (const std::optional<CellKind> kind = carry_free_cell(bit.own))
      energy_fj += is_wire(*kind) ? output_fj : gate_rate * output_fj + gate_fj;
  }
  return energy_fj;
}

std::vector<ShortlistedCore> shortlist_plans(const PlanRules& rules, const PlanPrices& prices, double effort,
                                             SearchStats& stats) {
  PlanShortlist shortlist(rules, prices, stats);
  shortlist.add(seed_cores(rules));
  for (int round = 0;
       round < plan_shortlist_params.rounds * std::sqrt(effort) && !rules.stopped() && shortlist.explore();
       ++round)
    continue;
  return shortlist.result();
}

}  // namespace voltadd
