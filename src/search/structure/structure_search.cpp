// A design's error depends only on its plan, and nearly all of its energy only on the plan's core. So each
// core is annealed for the least energy, and has its carry-free outputs searched for the least error. The
// work goes in rounds to the cores that are on or near the front: each is annealed again, from itself or from
// a neighbour on the front, and has its neighbouring plans tried. The cores that end on the front are then
// built.
//
// Tasks run in batches against the front as it stood, and merge in order.

#include "search/structure/structure_search.hpp"

#include <numeric>
#include <unordered_set>

#include <tbb/task_arena.h>

#include "error/metric_table.hpp"
#include "search/front/coarse_to_fine.hpp"
#include "search/structure/annealer.hpp"
#include "search/structure/finishing.hpp"
#include "search/structure/plan_moves.hpp"
#include "search/structure/textbook.hpp"
#include "support/parallel.hpp"
#include "support/text.hpp"

namespace voltadd {
namespace {

struct StructureParams {
  /// The work allowed at 16 bits. Cores, their cells and the moves that each needs all grow as the width
  /// does; past 4 times that width the allowance grows only linearly, so that the widest adders finish in
  /// minutes.
  double structure_work = 3e9;
  double structure_width = 16;
  double least_structure_width = 10;
  double steep_until = 4;
  int structure_rounds = 8;
  double seed_share = 0.12;
  /// The share of a round for new plans. The seeds are nearly all that a weighted error of independent bits
  /// needs.
  double usual_exploring = 0.15;
  double keen_exploring = 0.55;

  /// How far above the front a core may be and still get work: at first, and in the last round.
  double first_slack = 0.05;
  double last_slack = 0.01;
  /// A new plan is annealed briefly if it would join the front at this share of its parent's supplies'
  /// energy.
  double best_hope = 0.85;
  Work trial_moves_per_cell = 24;
  double trial_heat = 0.3;
  int structure_tasks = 32;
  int donor_places = 4;
  /// The widest cores have no better variant to make up for a poor network, and users ask for them most. They
  /// get more work, and their next best networks are built too, since the quick model may rank those wrongly.
  double top_weight = 3;
  std::size_t spare_networks = 3;
  /// A narrow adder has work to spare. Its cores get work up to this share of one exact bit's energy above
  /// the front.
  double narrow_slack_bits = 0.5;
  /// Of the designs on the front, each is built only if it has this much less error than the last, or another
  /// core.
  double distinct_error = 0.97;

  double most_work_per_s = 1e9;
  int few_bits = 8;
  double focus_share = 0.15;
  double focused_share = 0.3;
  int starts = 4;
  double nearly_on_time = 1e-3;  ///< In periods, over all outputs.
  double hopelessly_late = 0.5;
};
constexpr StructureParams structure_params;

struct Core {
  CarryNetwork network;
  std::vector<Variant> variants;
  std::vector<char> expanded = std::vector<char>(variants.size());
  std::vector<CarryNetwork> spares = {};

  [[nodiscard]] const Plan& plan() const { return variants[0].plan; }
};

int lowest_carry_start(const Plan& plan) {
  int lowest = plan.width();
  for (int k = 0; k <= plan.width(); ++k)
    lowest = plan.in_core(k) ? std::min<int>(lowest, plan.bits[k].carry_start) : lowest;
  return lowest;
}

class StructureSearch {
 public:
  explicit StructureSearch(const QuickModel& model)
      : model_(model), probe_(model.probe), rules_(model, probe_.options.structure.value()) {
    allowed_ = structure_allowance(probe_.circuit.width()) * probe_.options.effort;
    // Annealing that is cut off while hot is worth little, so less is planned where far too little time is
    // given.
    if (const auto& limit_s = probe_.options.time_limit_s) {
      const double affordable =
          *limit_s * structure_params.most_work_per_s * tbb::this_task_arena::max_concurrency();
      if (affordable < allowed_) probe_.mark_stopped();
      allowed_ = std::min(allowed_, affordable);
    }
  }

  void run() {
    plant_seeds();
    close_stage("seeds of structures");
    const bool keen = row_of(probe_.options.metric).degree == 0 || probe_.setting.inputs.trace;
    const double round_work =
        allowed_ * (1 - structure_params.seed_share) / structure_params.structure_rounds;
    for (int round = 0; round < structure_params.structure_rounds && !probe_.stopped(); ++round) {
      slack_ = std::lerp(structure_params.first_slack, structure_params.last_slack,
                         1.0 * round / (structure_params.structure_rounds - 1));
      const double spent = round + 1 < structure_params.structure_rounds
                               ? explore(round_work * (keen ? structure_params.keen_exploring
                                                            : structure_params.usual_exploring))
                               : 0;
      refine(std::max(round_work - spent, round_work / 4));
      close_stage(fmt::format("structures, round {}", round + 1));
      if (probe_.options.on_progress)
        probe_.options.on_progress(
            stage_end::textbook *
                std::lerp(structure_params.seed_share, 1, (round + 1.0) / structure_params.structure_rounds),
            size_of(front_));
    }
  }

  std::vector<Point> finish(const Evaluator& base) {
    std::vector<std::vector<Plan>> variants(cores_.size());
    std::vector<double> last_error(cores_.size(), INFINITY);
    for (const GuessedPlan& design : near_front(structure_params.last_slack / 2)) {
      if (design.estimate.error > structure_params.distinct_error * last_error[design.core] &&
          probe_.circuit.width() > structure_params.few_bits)
        continue;
      last_error[design.core] = design.estimate.error;
      variants[design.core].push_back(cores_[design.core].variants[design.variant].plan);
    }
    std::vector<std::pair<int, const CarryNetwork*>> builds;
    for (int i = size_of(cores_) - 1; i >= 0; --i) {
      if (variants[i].empty()) continue;
      builds.emplace_back(i, &cores_[i].network);
      for (const CarryNetwork& spare : cores_[i].spares) builds.emplace_back(i, &spare);
    }
    const std::vector<int> order = coarse_to_fine(size_of(builds), [](int) { return false; });
    std::vector<Point> points;
    for (std::vector<Point>& own : parallel_in_order(order, [&](int i) {
           return probe_.stopped() ? std::vector<Point>()
                                   : finish_core(model_, base, *builds[i].second, variants[builds[i].first]);
         }))
      std::ranges::move(own, std::back_inserter(points));
    return points;
  }

 private:
  void close_stage(const std::string& name) const {
    probe_.log.close(fmt::format("{} ({} cores)", name, cores_.size()), front_.size());
  }

  /// Runs tasks that each have their own random numbers and their own count of work.
  template <class Task>
  auto run_batch(int tasks, Task task) {
    std::vector<int> order(tasks);
    std::iota(order.begin(), order.end(), 0);
    auto results = parallel_in_order(order, [&](int i) {
      Random random(Random::mix(tasks_run_ + i));
      Meter meter(probe_.log);
      return task(i, random, meter);
    });
    tasks_run_ += tasks;
    return results;
  }

  /// Moves go as the cells do, and so does the cost of each.
  static double size_of_task(const Plan& plan) {
    return std::pow(plan.width() + 1 - lowest_carry_start(plan), 2);
  }

  [[nodiscard]] CarryNetwork fresh_start(const Plan& plan, Random& random) const {
    return with_all_rails(model_, rules_, ranked_networks(model_, plan)[0].second, random);
  }

  void plant_seeds() {
    std::vector<Plan> seeds = seed_cores(model_.plans);
    std::erase_if(seeds, [&](const Plan& seed) { return !known_.insert(seed.key()).second; });
    // Under a time limit the seeds that get done should span the front.
    std::vector<Plan> spread;
    for (const int i : coarse_to_fine(size_of(seeds), [&](int own) { return own + 1 == size_of(seeds); }))
      spread.push_back(seeds[i]);
    seeds = std::move(spread);
    double sizes = 0;
    for (const Plan& seed : seeds) sizes += size_of_task(seed);
    add(run_batch(size_of(seeds), [&](int i, Random& random, Meter& meter) {
      if (i > 0 && probe_.stopped()) return std::vector<Core>();
      const auto work =
          static_cast<Work>(allowed_ * structure_params.seed_share * size_of_task(seeds[i]) / sizes);
      CarryNetwork network = anneal(model_, rules_, seeds[i], fresh_start(seeds[i], random), {work}, random);
      std::vector<Variant> variants = best_variants(model_, seeds[i], network, meter);
      meter.work += work;
      return std::vector<Core>{{std::move(network), std::move(variants)}};
    }));
  }

  void add(std::vector<std::vector<Core>> found) {
    for (std::vector<Core>& some : found) std::ranges::move(some, std::back_inserter(cores_));
    update_front();
  }

  void update_front() {
    designs_.clear();
    for (int i = 0; i < size_of(cores_); ++i) {
      const Core& core = cores_[i];
      for (int variant = 0; variant < size_of(core.variants); ++variant)
        designs_.push_back({i,
                            variant,
                            {core.network.cost_fj() +
                                 carry_free_energy_fj(model_, core.variants[variant].plan, core.network),
                             core.variants[variant].error}});
    }
    std::ranges::stable_sort(designs_, {},
                             [](const GuessedPlan& design) { return design.estimate.energy_fj; });
    front_.clear();
    for (const GuessedPlan& design : designs_) {
      // A late network may never close, so it pushes no other off the front.
      if (cores_[design.core].network.lateness > structure_params.nearly_on_time) continue;
      if (front_.empty() || design.estimate.error < front_.back().error) front_.push_back(design.estimate);
    }
  }

  [[nodiscard]] double narrow_slack_fj() const {
    const int width = probe_.circuit.width();
    return width > structure_params.few_bits || front_.empty()
               ? 0
               : structure_params.narrow_slack_bits * front_.back().energy_fj / width;
  }

  /// By rising energy. With only a selected design wanted, just those around it.
  [[nodiscard]] std::vector<GuessedPlan> near_front(double slack, double slack_fj = 0) const {
    const SearchOptions& options = probe_.options;
    const auto selected = options.selected_only
                              ? select_point(front_, options.energy_budget_fj, options.max_error)
                              : std::nullopt;
    std::vector<GuessedPlan> near;
    for (const GuessedPlan& design : designs_) {
      const double energy_fj = design.estimate.energy_fj;
      if (selected &&
          std::abs(energy_fj - front_[*selected].energy_fj) > structure_params.focus_share * energy_fj)
        continue;
      if (cores_[design.core].network.lateness < structure_params.hopelessly_late &&
          energy_fj / (1 + slack) - slack_fj <= energy_at_fj(front_, design.estimate.error))
        near.push_back(design);
    }
    return near;
  }

  void refine(double work) {
    std::vector<int> active;
    for (const GuessedPlan& design : near_front(slack_)) {
      if (std::ranges::find(active, design.core) == active.end()) active.push_back(design.core);
    }
    const int exact_start = lowest_carry_start(
        cores_[std::ranges::min(designs_, {}, [](const GuessedPlan& design) { return design.estimate.error; })
                   .core]
            .plan());
    const auto is_top = [&](int core) { return lowest_carry_start(cores_[core].plan()) <= exact_start + 1; };
    const auto weight = [&](int core) {
      return size_of_task(cores_[core].plan()) * (is_top(core) ? structure_params.top_weight : 1);
    };
    double sizes = 0;
    for (const int core : active) sizes += weight(core);
    const double each = work * (probe_.options.selected_only ? structure_params.focused_share : 1) / sizes;
    // The largest first, so that the threads end together.
    std::ranges::reverse(active);
    std::vector<CarryNetwork> found = run_batch(size_of(active), [&](int i, Random& random, Meter& meter) {
      meter.work = static_cast<Work>(each * weight(active[i]));
      return anneal_again(active, i, meter.work, random);
    });
    for (int i = 0; i < size_of(active); ++i) {
      Core& core = cores_[active[i]];
      if (found[i].cost_fj() < core.network.cost_fj()) std::swap(core.network, found[i]);
      if (!is_top(active[i]) || found[i].cost_fj() == core.network.cost_fj()) continue;
      core.spares.push_back(std::move(found[i]));
      std::ranges::stable_sort(core.spares, {}, &CarryNetwork::cost_fj);
      core.spares.resize(std::min(core.spares.size(), structure_params.spare_networks));
    }
    update_front();
  }

  /// Tries several starts briefly, and gives most of the work to the best.
  [[nodiscard]] CarryNetwork anneal_again(const std::vector<int>& active, int place, Work work,
                                          Random& random) const {
    const Core& core = cores_[active[place]];
    const Annealing brief{work / (3 * structure_params.starts), structure_params.trial_heat};
    CarryNetwork best =
        anneal(model_, rules_, core.plan(), fresh_start(core.plan(), random), {brief.work}, random);
    for (int start = 1; start < structure_params.starts; ++start) {
      const Core& donor = cores_[active[std::clamp(
          place + random.below(2 * structure_params.donor_places + 1) - structure_params.donor_places, 0,
          size_of(active) - 1)]];
      const int shift =
          random.below(2) == 0 ? 0 : lowest_carry_start(core.plan()) - lowest_carry_start(donor.plan());
      CarryNetwork own =
          anneal(model_, rules_, core.plan(), donor.network, {brief.work, brief.heat, shift}, random);
      if (own.cost_fj() < best.cost_fj()) best = std::move(own);
    }
    if (core.network.cost_fj() < best.cost_fj() && random.below(2) == 0) best = core.network;
    return anneal(
        model_, rules_, core.plan(), best,
        {work - structure_params.starts * brief.work, random.uniform(structure_params.trial_heat, 1)},
        random);
  }

  /// Tries the neighbours of designs on the front, in random order. Gives the work that it took.
  double explore(double work) {
    double spent = 0;
    while (spent < work && !probe_.stopped()) {
      std::vector<GuessedPlan> parents = near_front(structure_params.last_slack / 2);
      const auto is_spent = [&](const GuessedPlan& design) {
        return cores_[design.core].expanded[design.variant] != 0;
      };
      if (std::ranges::all_of(parents, is_spent)) parents = near_front(0, narrow_slack_fj() / 2);
      std::erase_if(parents, is_spent);
      if (parents.empty()) break;
      Random order(tasks_run_);
      for (int i = 0; i < std::min(structure_params.structure_tasks, size_of(parents)); ++i)
        std::swap(parents[i], parents[i + order.below(size_of(parents) - i)]);
      parents.resize(std::min(structure_params.structure_tasks, size_of(parents)));
      std::vector<Trials> all = run_batch(size_of(parents), [&](int i, Random& random, Meter& meter) {
        return try_neighbours(parents[i], static_cast<Work>(work / structure_params.structure_tasks), random,
                              meter);
      });
      std::vector<Core> found;
      for (int i = 0; i < size_of(all); ++i) {
        spent += static_cast<double>(all[i].work);
        cores_[parents[i].core].expanded[parents[i].variant] = all[i].complete ? 1 : 0;
        for (Core& core : all[i].cores) {
          if (known_.insert(core.plan().core().key()).second) found.push_back(std::move(core));
        }
        tried_.insert(all[i].tried.begin(), all[i].tried.end());
      }
      add({std::move(found)});
    }
    return spent;
  }

  struct Trials {
    std::vector<Core> cores;
    std::vector<std::size_t> tried;
    Work work = 0;
    bool complete = false;
  };

  [[nodiscard]] Trials try_neighbours(const GuessedPlan& parent, Work allowance, Random& random,
                                      Meter& meter) const {
    const Core& from = cores_[parent.core];
    std::vector<Plan> plans = neighbouring_plans(model_.plans, from.variants[parent.variant].plan);
    meter.work += cost::plan_per_bit * probe_.circuit.width() * size_of(plans);
    std::unordered_set<std::string> own;
    Trials trials;
    for (; !plans.empty() && (meter.work < allowance || trials.tried.empty()) && !probe_.stopped();
         plans.pop_back()) {
      std::swap(plans.back(), plans[random.below(size_of(plans))]);
      const Plan& plan = plans.back();
      const std::size_t hash = std::hash<std::string>()(plan.key());
      if (tried_.contains(hash) || known_.contains(plan.core().key()) || own.contains(plan.core().key()))
        continue;
      trials.tried.push_back(hash);
      meter.work += cost::plan_error_per_bit * plan.width();
      const double room_fj = energy_at_fj(front_, probe_.judge.predict_error(plan.readout())) -
                             carry_free_energy_fj(model_, plan, from.network) + narrow_slack_fj();
      NetworkEditor editor(model_, plan, from.network, rules_.by_bit);
      if (structure_params.best_hope * editor.weigh().energy_fj > room_fj) continue;
      const Work cells = size_of(editor.nodes()) + cost::network_overhead_cells;
      const Annealing trial{structure_params.trial_moves_per_cell * cells * cells * cost::network_per_cell,
                            structure_params.trial_heat};
      CarryNetwork network = anneal(model_, rules_, plan, from.network, trial, random);
      meter.work += trial.work;
      if (network.cost_fj() / (1 + slack_) > room_fj) continue;
      own.insert(plan.core().key());
      std::vector<Variant> variants = best_variants(model_, plan, network, meter);
      trials.cores.push_back({std::move(network), std::move(variants)});
    }
    trials.work = meter.work;
    trials.complete = plans.empty();
    return trials;
  }

  const QuickModel& model_;
  const Problem& probe_;
  NetworkRules rules_;
  double allowed_ = 0;
  double slack_ = structure_params.first_slack;
  std::uint64_t tasks_run_ = 0;
  std::vector<Core> cores_;
  std::unordered_set<std::string> known_;  ///< The keys of cores.
  std::unordered_set<std::size_t> tried_;  ///< Hashes of plans.
  std::vector<GuessedPlan> designs_;
  std::vector<Tradeoff> front_;
};

}  // namespace

double structure_allowance(int width) {
  const double size =
      std::max<double>(width, structure_params.least_structure_width) / structure_params.structure_width;
  return structure_params.structure_work * std::pow(std::min(size, structure_params.steep_until), 2.8) *
         std::max(1.0, size / structure_params.steep_until);
}

std::vector<Point> search_structures(const QuickModel& model, const Evaluator& base) {
  StructureSearch search(model);
  model.probe.stop_at(stage_end::search);
  search.run();
  model.probe.stop_at(stage_end::textbook);
  return search.finish(base);
}

}  // namespace voltadd
