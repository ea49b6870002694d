// The mean over dies is smooth in the supplies, but has a valley for each set of windows. So:
//  1. The usual search runs at a few margins, and gives the windows, the structures and the starts.
//  2. NLopt moves each start to the least estimated error for its own energy (budget_solver.cpp).
//  3. In rounds, each design on the front is solved again for a budget on either side, to fill the gaps.
//  4. The user's budget is solved for from the designs near it, and spent exactly.
// Designs are ranked on a few sampled dies, and those that are reported are evaluated on other dies.

#include "search/dies/die_search.hpp"

#include <map>
#include <set>

#include "error/metric_table.hpp"
#include "search/dies/budget_solver.hpp"
#include "search/front/final_front.hpp"
#include "search/front/fronts.hpp"
#include "search/front/shortlist.hpp"
#include "support/parallel.hpp"
#include "support/size.hpp"

namespace voltadd {
namespace {

struct DieSearchParams {
  /// In deviations of a typical path. With none, the fastest windows are among the starts.
  std::array<double, 4> start_margins = {2.4, 3.6, 1.2, 0};
  double start_effort = 0.5;
  double starts_share = 0.35;  ///< Of the progress and of a time limit, and the same with the solves.
  double solves_share = 0.62;

  double budget_share = 0.08;

  int ranking_dies = 700;
  int filling_rounds = 3;
  int focused_rounds = 4;
  int focused_places = 4;
  /// Designs at effort 1: the starts of each margin, those solved again in a round, and those that are
  /// reported.
  double most_starts = 90;
  double most_parents = 80;
  double most_points = 160;
  double most_baseline_points = 20;
  /// New budgets lie halfway to a neighbour's, within these shares of the energy.
  double least_budget_step = 0.002;
  double most_budget_step = 0.04;
  int uniform_steps = 32;

  double cells = 5;
};
constexpr DieSearchParams die_params;

/// One circuit. Its problem allows late paths, since any die may have some.
struct DieCircuit {
  DieCircuit(Evaluator own, const SearchOptions& options, Moment start,
             std::shared_ptr<const Circuit> own_circuit)
      : evaluator(std::move(own)),
        problem(evaluator, options, start),
        circuit(std::move(own_circuit)),
        modules(options.modules && !circuit
                    ? *options.modules
                    : make_modules(problem.circuit, options.structure.value_or(Grouping::cell))) {}

  Evaluator evaluator;
  Problem problem;
  std::shared_ptr<const Circuit> circuit;  ///< Null for the job's own.
  Modules modules;
};

struct DieDesign : Candidate {
  std::shared_ptr<const DieCircuit> family;
  std::shared_ptr<const DieEstimate> estimate = {};
  mutable int visits = 0;
};

const DieDesign& die_design(const CandidatePtr& design) { return static_cast<const DieDesign&>(*design); }

/// The deviation of a path's delay as a share of it, for a few cells in the middle of the supply range.
double typical_deviation(const Setting& setting) {
  const Technology& technology = setting.technology;
  const FactorMoments moments(setting.variation.value(), technology, CellKind::grey);
  return std::sqrt(moments.variance(std::lerp(technology.min_v, technology.max_v, 0.35)) / die_params.cells);
}

class DieSearch {
 public:
  DieSearch(const Evaluator& evaluator, const SearchOptions& options, Moment start)
      : given_(options),
        options_(with_late_paths(options)),
        start_(start),
        own_(std::make_shared<const DieCircuit>(evaluator, options_, start, nullptr)),
        problem_(own_->problem) {}

  void find_starts(const MarginSearch& search_with_margin) {
    const double deviation = typical_deviation(problem_.setting);
    for (int i = 0; i < size_of(die_params.start_margins) && (i == 0 || !problem_.stopped()); ++i) {
      const double share = die_params.starts_share / size_of(die_params.start_margins);
      SearchOptions options = given_;
      options.effort *= die_params.start_effort;
      if (given_.time_limit_s) options.time_limit_s = share * *given_.time_limit_s;
      if (given_.on_progress)
        options.on_progress = [&](double done, int points) {
          given_.on_progress(share * (i + done), points);
        };
      const double margin =
          (1 + problem_.judge.margin().share) * (1 + die_params.start_margins[i] * deviation) - 1;
      const SearchResult found =
          search_with_margin(own_->evaluator.with_margin(std::min(1.0, margin)), options);
      partial_ = partial_ || found.partial;
      archives_.resize(found.fronts.size());
      for (const Front& front : found.fronts) add_starts(front);
      report(share * (i + 1));
    }
    if (!given_.structure) add_uniform_designs();
    problem_.log.close("starts on sampled dies", front().size());
  }

  void solve() {
    problem_.stop_at(die_params.solves_share);
    std::vector<Task> tasks;
    tasks.reserve(starts_.size());
    for (const CandidatePtr& start : starts_) tasks.push_back({start, start->energy_fj});
    run(tasks, "each start's own energy");
    for (int round = 0; round < die_params.filling_rounds && !given_.selected_only; ++round) {
      report(std::lerp(die_params.starts_share, die_params.solves_share,
                       (round + 1.0) / (die_params.filling_rounds + 1)));
      run(budgets_around(evenly_spaced(front(), count(die_params.most_parents))), "budgets between designs");
    }
    for (int round = 0; round < die_params.focused_rounds && (given_.max_error || given_.selected_only);
         ++round)
      run(budgets_around(near_selected(1)), "budgets near the selected design");
    problem_.stop_at(die_params.solves_share + die_params.budget_share);
    if (!given_.energy_budget_fj) return;
    tasks.clear();
    for (const CandidatePtr& design : near_selected(die_params.focused_places))
      tasks.push_back({design, *given_.energy_budget_fj, true});
    const Archive found = run(tasks, "the budget");
    if (const auto best = select_point(found.tradeoffs(), given_.energy_budget_fj, std::nullopt))
      at_budget_ = found.designs()[*best];
  }

  SearchResult finish() {
    report(die_params.solves_share);
    problem_.stop_at(stage_end::textbook);
    SearchResult result;
    for (const Archive& archive : archives_)
      result.fronts.push_back(evaluated(archive, static_cast<Strategy>(result.fronts.size())));
    Front& optimized = result.fronts[0];
    for (std::size_t i = 1; i < result.fronts.size(); ++i) {
      if (result.fronts[i].allowed)
        std::ranges::copy(result.fronts[i].points, std::back_inserter(optimized.points));
    }
    keep_strict_front(optimized, given_);
    problem_.log.close("evaluation on other dies", optimized.points.size());
    result.partial = partial_ || problem_.was_stopped();
    return result;
  }

 private:
  struct Task {
    CandidatePtr parent;
    double budget_fj;
    bool exactly = false;
  };

  static SearchOptions with_late_paths(SearchOptions options) {
    options.overclock = true;
    return options;
  }
  [[nodiscard]] bool stays_closed() const { return !given_.overclock || given_.structure; }
  [[nodiscard]] const std::vector<CandidatePtr>& front() const { return archives_[0].designs(); }
  [[nodiscard]] double count(double at_usual_effort) const {
    return at_usual_effort * std::sqrt(std::max(0.05, given_.effort));
  }
  /// The mean falls without end as supplies rise. The front stops here, unless a budget or target asks for
  /// more.
  [[nodiscard]] double negligible_error() const {
    const MetricRow& row = row_of(given_.metric);
    const double usual = given_.metric == Metric::wce ? 0
                         : row.degree == 0            ? 1e-6
                         : row.is_share               ? std::ldexp(1e-3, -problem_.circuit.width())
                                                      : 1e-3;
    return std::min(usual, given_.max_error.value_or(INFINITY) / 2);
  }
  void report(double share) const {
    if (given_.on_progress) given_.on_progress(share, size_of(front()));
  }

  /// Its error is infinite if it has a late path that it may not have.
  [[nodiscard]] CandidatePtr ranked(DieDesign design, SearchStats& stats) const {
    const Problem& problem = design.family->problem;
    const bool allowed = !stays_closed() || problem.judge.counted_windows(design.voltages) ==
                                                powered_windows(problem.circuit, [&](CellId id) {
                                                  return design.voltages[id] == 0;
                                                });
    design.energy_fj = problem.judge.energy_fj(design.voltages);
    design.error = allowed ? std::max(negligible_error(),
                                      problem.judge.predict_on_dies(design.voltages, die_params.ranking_dies))
                           : INFINITY;
    design.visits = 0;
    ++stats.designs_judged;
    stats.work += problem.delay_cost * cost::die_per_cell * die_params.ranking_dies * problem.circuit.size();
    return std::make_shared<const DieDesign>(std::move(design));
  }

  void add_starts(const Front& found) {
    const bool optimized = found.strategy == Strategy::optimized;
    allowed_.try_emplace(found.strategy, true).first->second &= found.allowed;
    const std::vector<int> places =
        evenly_spaced(tradeoffs_of(found, given_.metric),
                      count(optimized ? die_params.most_starts : die_params.most_baseline_points));
    for (const CandidatePtr& design : parallel_map(size_of(places), [&](int i) -> CandidatePtr {
           const Point& point = found.points[places[i]];
           if (i > 0 && i + 1 < size_of(places) && problem_.stopped()) return nullptr;
           Meter meter(problem_.log);
           return ranked({{{}, point.voltages, point.evaluation.windows, nullptr},
                          point.circuit ? std::make_shared<const DieCircuit>(
                                              own_->evaluator.with_circuit(*point.circuit), options_, start_,
                                              point.circuit)
                                        : own_},
                         meter);
         })) {
      if (!design) continue;
      archives_[static_cast<std::size_t>(found.strategy)].offer(design);
      if (optimized) starts_.push_back(design);
    }
  }

  /// A margin's steps mean nothing here, so one supply is also tried on a grid.
  void add_uniform_designs() {
    const int steps = problem_.rails_v.empty() && !problem_.stopped() ? die_params.uniform_steps : 0;
    archives_[static_cast<std::size_t>(Strategy::uniform)].offer_all(parallel_map(steps + 1, [&](int i) {
      Meter meter(problem_.log);
      const Voltages highest(problem_.circuit.size(), problem_.max_v);
      return ranked(
          {{{},
            i == 0 ? highest : lifted(problem_, highest, (problem_.min_v - problem_.max_v) * i / steps),
            {},
            nullptr},
           own_},
          meter);
    }));
  }

  [[nodiscard]] std::vector<CandidatePtr> near_selected(int places) const {
    const auto selected = select_point(archives_[0].tradeoffs(), given_.energy_budget_fj,
                                       given_.energy_budget_fj ? std::nullopt : given_.max_error);
    const int at = selected                  ? static_cast<int>(*selected)
                   : given_.energy_budget_fj ? 0
                                             : size_of(front()) - 1;
    return {front().begin() + std::max(0, at - places),
            front().begin() + std::min(size_of(front()), at + places + 1)};
  }

  [[nodiscard]] std::vector<Task> budgets_around(const std::vector<CandidatePtr>& parents) const {
    std::vector<Task> tasks;
    for (const CandidatePtr& parent : parents) {
      const auto at = std::ranges::find(front(), parent) - front().begin();
      const int halvings = ++die_design(parent).visits;
      for (const int side : {-1, 1}) {
        const bool at_end = at + side < 0 || at + side >= size_of(front());
        const double gap =
            at_end ? INFINITY : std::abs(front()[at + side]->energy_fj / parent->energy_fj - 1);
        const double step = std::ldexp(std::min(gap, 2 * die_params.most_budget_step), -halvings);
        if (step >= die_params.least_budget_step && (side > 0 || at > 0))
          tasks.push_back({parent, parent->energy_fj * (1 + side * step)});
      }
    }
    return tasks;
  }

  /// Gives what these tasks found, which also joins the front.
  Archive run(const std::vector<Task>& tasks, const std::string& stage) {
    Archive found;
    for (const CandidatePtr& design : parallel_map(size_of(tasks), [&](int i) -> CandidatePtr {
           if (problem_.stopped()) return nullptr;
           DieDesign child = die_design(tasks[i].parent);
           const Problem& problem = child.family->problem;
           if (!child.estimate)
             child.estimate =
                 std::make_shared<const DieEstimate>(problem, child.windows, child.voltages, stays_closed());
           Meter meter(problem_.log);
           child.voltages = BudgetSolver(problem, child.family->modules, *child.estimate, meter)
                                .solve(child.voltages, child.energy_fj, tasks[i].budget_fj);
           if (tasks[i].exactly) child.voltages = spend_budget(problem, child.voltages, tasks[i].budget_fj);
           return problem.allows(child.voltages, child.family->modules) ? ranked(std::move(child), meter)
                                                                        : nullptr;
         })) {
      if (design) found.offer(design);
    }
    archives_[0].offer_all(found.designs());
    problem_.log.close("NLopt for " + stage, front().size());
    return found;
  }

  [[nodiscard]] Front evaluated(const Archive& archive, Strategy strategy) const {
    const bool optimized = strategy == Strategy::optimized;
    std::vector<CandidatePtr> designs = evenly_spaced(
        archive.designs(), count(optimized ? die_params.most_points : die_params.most_baseline_points));
    std::set<CandidatePtr> wanted;
    if (optimized && at_budget_) wanted.insert(at_budget_);
    if (optimized && given_.max_error)
      std::ranges::copy(near_selected(die_params.focused_places), std::inserter(wanted, wanted.end()));
    for (const CandidatePtr& design : archive.designs()) {
      if (wanted.contains(design) && std::ranges::find(designs, design) == designs.end())
        designs.push_back(design);
    }
    if (optimized && at_budget_ && std::ranges::find(designs, at_budget_) == designs.end())
      designs.push_back(at_budget_);
    Front front{
        strategy,
        points_in_time(
            problem_, size_of(designs), [&](int i) { return wanted.contains(designs[i]); },
            [&](int i) {
              const DieCircuit& family = *die_design(designs[i]).family;
              return Point{
                  designs[i]->voltages, family.evaluator.evaluate(designs[i]->voltages), {}, family.circuit};
            }),
        {},
        allowed_.at(strategy)};
    keep_strict_front(front, given_);
    return front;
  }

  const SearchOptions& given_;
  SearchOptions options_;
  Moment start_;
  std::shared_ptr<const DieCircuit> own_;
  const Problem& problem_;
  std::vector<Archive> archives_;  ///< By Strategy.
  std::map<Strategy, bool> allowed_;
  std::vector<CandidatePtr> starts_;
  CandidatePtr at_budget_;
  bool partial_ = false;
};

}  // namespace

SearchResult search_over_dies(const Evaluator& evaluator, const SearchOptions& options, Moment start,
                              const MarginSearch& search_with_margin) {
  DieSearch search(evaluator, options, start);
  search.find_starts(search_with_margin);
  search.solve();
  return search.finish();
}

}  // namespace voltadd
