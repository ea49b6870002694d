// The search beside general optimizers on the same engine. Prints Markdown.
// Usage: bench_optimizers [how many times the search's time the others get; default 100]

#include <fmt/format.h>

#include <cmath>
#include <nlopt.hpp>
#include <numeric>
#include <pagmo/algorithms/nsga2.hpp>
#include <pagmo/population.hpp>
#include <pagmo/problem.hpp>

#include "search/front/fronts.hpp"
#include "search/problem.hpp"
#include "support/parallel.hpp"
#include "timer.hpp"
#include "voltadd/experiment/load.hpp"

namespace {

using namespace voltadd;
using namespace voltadd::bench;

/// Judges voltages as the search does, and keeps every design that is ever non-dominated.
struct Objective {
  const Problem* problem = nullptr;
  Archive* archive = nullptr;

  [[nodiscard]] Tradeoff judge(const Voltages& voltages) const {
    SearchStats stats;
    const Candidate design = problem->weigh(voltages, stats);
    if (archive->accepts(design)) archive->offer(std::make_shared<const Candidate>(design));
    return {design.energy_fj, std::log1p(design.error)};
  }
  [[nodiscard]] Voltages all_at(double volts) const {
    Voltages voltages(problem->circuit.size(), volts);
    return voltages;
  }

  // What pagmo asks of a problem.
  [[nodiscard]] pagmo::vector_double fitness(const pagmo::vector_double& voltages) const {
    const Tradeoff point = judge(voltages);
    return {point.energy_fj, point.error};
  }
  [[nodiscard]] std::pair<Voltages, Voltages> get_bounds() const {
    return {all_at(problem->min_v), all_at(problem->max_v)};
  }
  [[nodiscard]] static std::size_t get_nobj() { return 2; }
};

void run_nsga2(const Objective& objective, double seconds) {
  const Timer timer;
  pagmo::population population(pagmo::problem(objective), 100, 1);
  for (std::size_t i = 0; i <= 24; ++i)
    population.set_x(i, objective.all_at(std::lerp(0.6, 1.2, static_cast<double>(i) / 24)));
  const pagmo::nsga2 algorithm(20, 0.95, 10, 1.0 / objective.problem->circuit.size(), 50, 1);
  while (timer.seconds() < seconds) population = algorithm.evolve(population);
}

/// Least error within each of 12 energy budgets, from the one voltage that spends it, restarted until time is
/// up.
void run_nlopt(nlopt::algorithm algorithm, const Objective& objective, const std::vector<Tradeoff>& uniform,
               double seconds) {
  constexpr int budgets = 12;
  nlopt::srand(1);
  for (int i = 1; i <= budgets; ++i) {
    struct Run {
      const Objective& objective;
      double budget_fj;
    } run{objective, std::lerp(uniform.front().energy_fj, uniform.back().energy_fj, 1.0 * i / budgets)};
    nlopt::opt optimizer(algorithm, objective.problem->circuit.size());
    optimizer.set_lower_bounds(0.6);
    optimizer.set_upper_bounds(1.2);
    optimizer.set_xtol_abs(1e-4);
    optimizer.set_min_objective([](const Voltages& v, Voltages&,
                                   void* data) { return static_cast<Run*>(data)->objective.judge(v).error; },
                                &run);
    optimizer.add_inequality_constraint(
        [](const Voltages& v, Voltages&, void* data) {
          const Run& own = *static_cast<Run*>(data);
          return own.objective.problem->model.energy(v).total_fj() / own.budget_fj - 1;
        },
        &run, 1e-6);
    Voltages voltages =
        objective.all_at(std::min(1.2, 0.6 * std::sqrt(run.budget_fj / uniform.front().energy_fj)));
    for (const Timer timer; timer.seconds() < seconds / budgets;) {
      optimizer.set_maxtime(std::max(1e-3, seconds / budgets - timer.seconds()));
      try {
        double least = 0;
        optimizer.optimize(voltages, least);
      } catch (const nlopt::roundoff_limited&) {  // NOLINT(bugprone-empty-catch)
        // The archive has all that it found.
      }
      for (double& volts : voltages) volts = std::clamp(volts, 0.6, 1.2);
    }
  }
}

/// Extra energy at 64 errors spread evenly in log error over the search's front, and at its least error.
std::string excess_over(const std::vector<Tradeoff>& best, const std::vector<Tradeoff>& other) {
  const double low = best[best.size() - (best.back().error > 0 ? 1 : 2)].error;
  std::vector<double> excess;
  for (int i = 0; i <= 64; ++i) {
    const double target =
        i == 64 ? best.back().error : low * std::pow(best.front().error / low, (i + 0.5) / 64);
    const auto cost = [&](const std::vector<Tradeoff>& front) {
      return front[select_point(front, {}, target).value()].energy_fj;
    };
    excess.push_back(100 * (cost(other) / cost(best) - 1));
  }
  return fmt::format("{:.1f}% ({:.1f}%)", std::accumulate(excess.begin(), excess.end(), 0.0) / 65,
                     std::ranges::min(excess));
}

void run(double factor) {
  fmt::print(
      "| Adder | Search (s) | Others (s) | One supply | NSGA-II | COBYLA | ISRES "
      "|\n|---|---|---|---|---|---|---|\n");
  for (const auto& [spec, clock_ps] : {std::pair{CircuitSpec{"rca", 16}, 450.0},
                                       {{"ksa", 16}, 250},
                                       {{"rca", 32}, 850},
                                       {{"ksa", 32}, 280}}) {
    const Evaluator evaluator({Circuit(spec), load_technology("reference"), clock_ps});
    const SearchOptions options{.threads = 1};
    const Timer timer;
    const SearchResult result = search(evaluator, options);
    const double seconds = timer.seconds();
    const Problem problem(evaluator, options);
    const std::vector<Tradeoff> best = tradeoffs_of(result[Strategy::optimized], Metric::mae);
    const std::vector<Tradeoff> uniform = tradeoffs_of(result[Strategy::uniform], Metric::mae);
    const auto columns = parallel_map(3, [&](int method) {
      Archive archive;
      const Objective objective{&problem, &archive};
      for (const Point& point : result[Strategy::uniform].points)
        static_cast<void>(objective.judge(point.voltages));
      if (method == 0) run_nsga2(objective, factor * seconds);
      if (method > 0)
        run_nlopt(method == 1 ? nlopt::LN_COBYLA : nlopt::GN_ISRES, objective, uniform, factor * seconds);
      return excess_over(best, archive.tradeoffs());
    });
    fmt::print("| {}, {} ps | {:.2f} | {:.0f} | {} | {} |\n", evaluator.setting().circuit.label(), clock_ps,
               seconds, factor * seconds, excess_over(best, uniform), fmt::join(columns, " | "));
    std::fflush(stdout);
  }
}

}  // namespace

int main(int argc, char** argv) {
  return run_benchmark([&] { run(argc > 1 ? std::stod(argv[1]) : 100); });
}
