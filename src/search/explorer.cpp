#include "search/explorer.hpp"

#include <algorithm>

#include "search/moves.hpp"
#include "search/rail_choice.hpp"
#include "support/size.hpp"

namespace voltadd {
double knob(const char*, double);
namespace {

/// The paths that came on time unasked and made it worse, one for each output.
std::vector<Path> unwanted_paths(const Problem& problem, const Windows& request, const Voltages& voltages) {
  Delays delays;
  problem.model.delays(voltages, delays);
  const Windows got = windows_at(problem.circuit, delays, problem.late_ps);
  std::vector<Path> paths;
  for (int k = 0; k < size_of(request); ++k) {
    if (got[k].lowest < request[k].lowest) paths.push_back(make_path(request[k].lowest - 1, k));
    if (got[k].propagate && !request[k].propagate) paths.push_back(make_path(k, k));
  }
  return paths;
}

}  // namespace

Explorer::Explorer(const Problem& problem, const Modules& modules, const Archive& archive,
                   const std::unordered_set<std::uint64_t>& tried, std::uint64_t seed)
    : problem_(problem),
      modules_(modules),
      archive_(archive),
      tried_(tried),
      window_solver_(problem),
      random_(seed) {
  if (problem.discrete()) rail_solver_.emplace(problem, modules);
  findings_.work = Work{10} * size_of(archive.designs());
}

Findings Explorer::finish() {
  std::erase_if(findings_.designs,
                [&](const DesignPtr& design) { return archive_.nearest(design->error) != design; });
  return std::move(findings_);
}

double Explorer::energy_to_beat_fj(double error) const {
  // A gain smaller than the solver's tolerance is not worth a solve.
  static const double gain = knob("GAIN", 1e-4);
  return archive_.energy_to_beat_fj(error * (1 + 1e-7)) * (1 - gain);
}

double Explorer::least_energy_fj(const Windows& request, const Design& parent) const {
  if (!parent.relaxed) return 0;
  const Relaxed& relaxed = *parent.relaxed;
  const bool keeps_all = std::ranges::all_of(relaxed.prices, [&](const Price& price) {
    return price.kind == Price::Kind::step ||
           (price.kind == Price::Kind::on_time && is_within(request, price.path));
  });
  if (!keeps_all) return 0;
  if (problem_.options.supply.gating) {
    const std::vector<char> on = problem_.powered(request, modules_);
    for (CellId id = 0; id < problem_.circuit.size(); ++id) {
      if (relaxed.voltages[id] > 0 && on[modules_.of_cell[id]] == 0) return 0;
    }
  }
  return relaxed.energy_fj;
}

void Explorer::consider(const Windows& request, const Design* parent) {
  const std::uint64_t hash = hash_of(request);
  findings_.work += Work{4} * size_of(request);
  if (tried_.contains(hash) || !seen_.insert(hash).second || problem_.stopped()) return;
  const double error = problem_.error(request, findings_.work);
  const DesignPtr nearest = archive_.nearest(error);
  if (parent == nullptr) parent = nearest.get();
  if (least_energy_fj(request, *parent) >= energy_to_beat_fj(error)) return;
  findings_.tried.push_back(hash);
  realize(request, error, *parent, 0);
}

void Explorer::realize(const Windows& request, double error, const Design& parent, int kicks) {
  // On rails the continuous solution only guides the rounding.
  const WindowSolver::Goal goal{.request = request,
                                .modules = modules_,
                                .give_up_fj = energy_to_beat_fj(error),
                                .tolerance = problem_.discrete() ? 3e-3 : 1e-4,
                                .hold_steps = false};
  std::optional<Relaxed> solution =
      window_solver_.solve(goal, parent.relaxed ? *parent.relaxed : Relaxed{parent.voltages}, findings_.work);
  if (!solution) return;
  const auto relaxed = std::make_shared<const Relaxed>(std::move(*solution));
  if (problem_.discrete()) return realize_on_rails(request, parent, relaxed, kicks);
  realize_continuous(goal, error, relaxed);
}

void Explorer::realize_continuous(WindowSolver::Goal goal, double error,
                                  std::shared_ptr<const Relaxed> relaxed) {
  for (int attempt = 0; attempt < 3; ++attempt) {
    std::optional<Voltages> voltages = window_solver_.round_up(goal, findings_.work);
    if (!voltages) return;
    const Design design = offer(std::move(*voltages), relaxed);
    goal.give_up_fj = energy_to_beat_fj(error);
    if (design.error <= error * (1 + 1e-7) || design.energy_fj >= goal.give_up_fj) return;

    // More came on time than was asked for, and late bits no longer cancel. Spend energy to keep it late.
    const std::vector<Path> unwanted = unwanted_paths(problem_, goal.request, design.voltages);
    const std::size_t known = goal.late.size();
    for (const Path path : unwanted) {
      const auto same = [&](Path other) { return other.source == path.source && other.k == path.k; };
      if (std::ranges::none_of(goal.late, same)) goal.late.push_back(path);
    }
    if (goal.late.size() == known) return;
    goal.give_up_fj = std::min(goal.give_up_fj, 1.25 * design.energy_fj);
    std::optional<Relaxed> solution = window_solver_.solve(goal, *relaxed, findings_.work);
    if (!solution) return;
    relaxed = std::make_shared<const Relaxed>(std::move(*solution));
  }
}

std::optional<Voltages> Explorer::tune_rails(const Windows& request, const Voltages& voltages) {
  const Modules rails = modules_by_rail(voltages);
  // A shifter's delay is outside the convex model, so a design that has any keeps its rails.
  for (CellId id = 0; id < problem_.circuit.size(); ++id) {
    for (const CellId driver : problem_.circuit[id].drivers()) {
      if (driver != no_cell && problem_.setting.step_rule.shifts(voltages[id], voltages[driver]))
        return std::nullopt;
    }
  }
  const WindowSolver::Goal goal{.request = request, .modules = rails, .tolerance = 1e-5};
  if (!window_solver_.solve(goal, {voltages}, findings_.work)) return std::nullopt;
  return window_solver_.round_up(goal, findings_.work);
}

void Explorer::realize_on_rails(const Windows& request, const Design& parent,
                                const std::shared_ptr<const Relaxed>& relaxed, int kicks) {
  RailSolver& solver = *rail_solver_;
  Work& work = findings_.work;
  solver.pose(request, work);
  const auto run = [&](const Voltages& start, double threshold) {
    if (!solver.start_from(start, threshold, work)) return;
    solver.improve(kicks, random_, work);
    offer(solver.voltages(), relaxed);
    for (int round = 0; round < 2 && problem_.rails_v.empty(); ++round) {
      const std::optional<Voltages> tuned = tune_rails(request, solver.voltages());
      if (!tuned || rails_used(*tuned).empty()) return;
      const double tuned_fj = offer(*tuned, relaxed).energy_fj;
      solver.set_rails(rails_used(*tuned), work);
      if (!solver.start_from(*tuned, 0.5, work) || solver.energy_fj() > tuned_fj * (1 - 1e-6)) return;
      offer(solver.voltages(), relaxed);
    }
  };
  const double threshold = kicks > 0 ? random_.uniform() : 0.3;
  if (!problem_.rails_v.empty()) {
    solver.set_rails(problem_.rails_v, work);
    run(parent.voltages, 0.5);
    run(relaxed->voltages, threshold);
    return;
  }

  const int count = *problem_.options.supply.rail_count;
  const auto run_on = [&](std::vector<double> rails_v, const Voltages& start, double share) {
    if (rails_v.empty()) return;
    for (double& rail_v : rails_v)
      rail_v = std::clamp(up_to_microvolt(rail_v), problem_.min_v, problem_.max_v);
    solver.set_rails(rails_used(rails_v), work);
    run(start, share);
  };
  std::vector<double> inherited = rails_used(parent.voltages);
  if (kicks > 0 && !inherited.empty()) {
    if (size_of(inherited) < count) inherited.push_back(random_.uniform(problem_.min_v, problem_.max_v));
    inherited[random_.below(size_of(inherited))] +=
        random_.normal() * 0.08 * (problem_.max_v - problem_.min_v);
  }
  run_on(inherited, parent.voltages, 0.5);
  const double top_v = std::ranges::max(relaxed->voltages) * 1.003;
  if (top_v > 0 && random_.below(problem_.step_limit_v() ? 2 : 4) == 0) {
    run_on(even_rails(problem_, std::min(problem_.max_v, top_v * random_.uniform(0.9, 1.02)), count),
           relaxed->voltages, threshold);
  } else {
    std::vector<double> rails_v = covering_rails(relaxed->voltages, count);
    if (!rails_v.empty()) rails_v.back() = top_v;
    run_on(rails_v, relaxed->voltages, threshold);
  }
}

Design Explorer::offer(Voltages voltages, std::shared_ptr<const Relaxed> relaxed) {
  Design design = problem_.judge(std::move(voltages), findings_.work, &archive_);
  design.relaxed = std::move(relaxed);
  if (archive_.accepts(design) && problem_.allows(design.voltages, modules_)) {
    archive_.offer(findings_.designs.emplace_back(std::make_shared<const Design>(design)));
  }
  return design;
}

void Explorer::move_single_modules(const Design& parent) {
  std::vector<double> choices = problem_.rails_v.empty() ? rails_used(parent.voltages) : problem_.rails_v;
  if (problem_.options.supply.gating) choices.insert(choices.begin(), 0);
  std::vector<double> supplies = module_supplies(parent.voltages, modules_);
  // With hundreds of modules each trial is dear and seldom pays, so a sample serves.
  const double share = 128.0 / modules_.size();
  for (double& supply_v : supplies) {
    if (random_.uniform() > share || problem_.stopped()) continue;
    const double own_v = supply_v;
    for (const double other_v : choices) {
      supply_v = other_v;
      Voltages voltages = cell_voltages(supplies, modules_);
      if (other_v != own_v && (!problem_.step_limit_v() || problem_.allows(voltages, modules_)))
        offer(std::move(voltages), parent.relaxed);
    }
    supply_v = own_v;
  }
}

void Explorer::expand(const Design& parent) {
  if (!parent.relaxed) realize(parent.windows, parent.error, parent, 0);
  for_each_neighbour(problem_, parent.windows, [&](const Windows& request) { consider(request, &parent); });
  if (problem_.discrete()) move_single_modules(parent);
}

void Explorer::perturb(const Design& parent, const Design& mate) {
  static const int kicks = int(knob("KICKS", 2)), tries = int(knob("TRIES", 64));
  if (problem_.discrete())
    realize(parent.windows, parent.error, random_.below(2) == 0 ? parent : mate, kicks * modules_.size());
  for (int i = 0; i < (problem_.discrete() ? tries / 4 : tries); ++i) {
    consider(random_neighbour(problem_, parent.windows, mate.windows, random_), &parent);
  }
}

}  // namespace voltadd
