// Choosing rails is a knapsack problem with a constraint for every path, so this is a heuristic:
//  1. Round a continuous solution, or a neighbour's, to the rails.
//  2. Repair: on the latest path, raise the module that buys the most slack for its energy, until none is
//  late.
//  3. Lower every module that can be, those that save the most energy for their delay first.
//  4. Kick: force one module up or down, repair and lower around it, and undo it all if the energy rose.
// Steps 2 and 3 are the sensitivity-driven sizing of Fishburn and Dunlop's TILOS, with rails for sizes.
//
// The slack of every wanted path is kept up to date as modules move, in whole ticks, so a move is undone
// exactly. Raising a module raises its drivers as far as the step limit needs.
//
// A timing graph can have many paths from a bit to an output. Only the slowest on one supply are listed at
// first, and any other that the result makes late joins them.

#include "search/supplies/rail_solver.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include "support/size.hpp"

namespace voltadd {
namespace {

struct RailSolverParams {
  double ticks_per_period = 0x1p40;  ///< Finer than the allowance for being on time.
  double longest_periods = 16;     ///< A delay counts as at most this, so that sums of ticks cannot overflow.
  double pathless_weight = 0.01;   ///< Paths credited to every cell, so that one on none still has a rank.
  double rival_edge_share = 0.93;  ///< An edge this near the slower one is listed too.
  double least_divisor = 1e-9;
  double equal_energy = 1e-12;  ///< A kick that costs only rounding is kept: it moves along a plateau.
  /// After a kick, each module's worth is scaled by a random share from this to 1, so that kicks end
  /// differently.
  double least_lowering_noise = 0.5;
  double least_raising_noise = 0.6;
};
constexpr RailSolverParams rail_params;

void add_once(std::vector<int>& list, int value) {
  if (std::ranges::find(list, value) == list.end()) list.push_back(value);
}

}  // namespace

RailSolver::RailSolver(const SupplyProblem& problem, const Modules& modules, SearchStats& stats)
    : problem_(problem),
      modules_(modules),
      stats_(stats),
      graph_(problem.graph),
      lists_all_(problem.chains != nullptr && !graph_.by_edge),
      path_finder_(problem.chains),
      edges_(graph_.arcs.size()),
      edges_of_(modules.size()),
      drivers_of_(modules.size()),
      driven_by_(modules.size()),
      rail_(modules.size()) {
  for (std::size_t e = 0; e < edges_.size(); ++e) {
    const InstanceId id = graph_.arcs[e].cell;
    edges_[e] = {.cell = id, .into_xor = graph_.netlist.cell(id).is_xor, .module = modules.of_cell[id]};
  }
  for (const TimingGraph::Fanin& fanin : graph_.fanins) edges_[fanin.arc].fanin = &fanin;
}

void RailSolver::pose(const Windows& request) {
  request_ = request;
  on_ = problem_.powered(request, modules_);
  activity_ = problem_.model.activity(cell_voltages({on_.begin(), on_.end()}, modules_));
  active_.clear();
  for (int m = 0; m < modules_.size(); ++m) {
    if (on_[m] != 0) active_.push_back(m);
  }
  list_paths();
  connect_modules();
}

void RailSolver::list_path(const Path& path) {
  walk_arcs(problem_.chains, path, [&](int arc) {
    edges_[arc].paths.push_back(size_of(paths_));
    stats_.work += problem_.delay_cost * cost::pose_per_path_cell;
  });
  paths_.push_back(path);
}

void RailSolver::list_paths() {
  for (Edge& edge : edges_) edge.paths.clear();
  paths_.clear();
  if (!lists_all_) {
    Voltages middle = cell_voltages({on_.begin(), on_.end()}, modules_);
    for (double& volts : middle) volts *= std::midpoint(problem_.min_v, problem_.max_v);
    problem_.timing.delays(middle, delays_);
  }
  for (const Path& path : path_finder_.slowest(request_, delays_, rail_params.rival_edge_share))
    list_path(path);
}

bool RailSolver::mend_unlisted() {
  while (!lists_all_) {
    problem_.timing.delays(voltages(), delays_);
    stats_.work += problem_.delay_cost * cost::judge_per_coupled_cell * problem_.cells() / 2;
    const std::size_t known = paths_.size();
    for (const TimedPath& late : path_finder_.late(request_, delays_, deadline_ps(problem_.on_time_ps))) {
      if (std::ranges::find(paths_, late.path) == paths_.end()) list_path(late.path);
    }
    if (paths_.size() == known) break;
    connect_modules();
    tabulate_delays();
    time_afresh();
    if (!repair(-1, nullptr)) return false;
    lower_all(-1, nullptr);
  }
  return true;
}

void RailSolver::connect_modules() {
  for (auto* lists : {&edges_of_, &drivers_of_, &driven_by_}) {
    for (std::vector<int>& list : *lists) list.clear();
  }
  for (int e = 0; e < size_of(edges_); ++e) {
    Edge& edge = edges_[e];
    const auto module_of = [&](InstanceId driver) {
      return driver != no_instance && on_[modules_.of_cell[driver]] != 0 ? modules_.of_cell[driver]
                                                                         : edge.module;
    };
    edge.counts = on_[edge.module] != 0 && (!graph_.by_edge || edge.fanin != nullptr || !edge.paths.empty());
    if (!edge.counts) continue;
    edge.driver = module_of(graph_.arcs[e].driver);
    edge.side = edge.paths.empty() ? edge.module : module_of(graph_.arcs[e].side);
    edge.high_signals = 0;
    if (edge.driver != edge.module) {
      if (edge.fanin != nullptr) edge.high_signals = problem_.model.high_signals(*edge.fanin, activity_);
      add_once(drivers_of_[edge.module], edge.driver);
      add_once(driven_by_[edge.driver], edge.module);
      if (problem_.timing.coupled()) edges_of_[edge.driver].push_back(e);
    }
    if (edge.side != edge.module && edge.side != edge.driver) edges_of_[edge.side].push_back(e);
    if (!edge.paths.empty() || problem_.timing.coupled()) edges_of_[edge.module].push_back(e);
  }
  stats_.work += problem_.delay_cost * cost::pose_per_cell * problem_.cells();
}

RailSolver::Ticks RailSolver::ticks(double ps) const {
  return static_cast<Ticks>(std::min(ps / problem_.on_time_ps, rail_params.longest_periods) *
                            rail_params.ticks_per_period);
}

void RailSolver::set_rails(const std::vector<double>& rails_v) {
  rails_v_ = rails_v;
  const int rails = size_of(rails_v_);
  lowest_driver_.assign(rails, 0);
  step_delay_.clear();
  arc_steps_.clear();
  step_fj_.clear();
  for (int r = 0; r < rails; ++r) {
    while (problem_.step_rule.forbids(rails_v_[r], rails_v_[lowest_driver_[r]])) ++lowest_driver_[r];
    for (const double driver_v : rails_v_) {
      step_delay_.push_back({ticks(problem_.timing.step_delay_ps(false, rails_v_[r], driver_v)),
                             ticks(problem_.timing.step_delay_ps(true, rails_v_[r], driver_v))});
      if (graph_.by_edge) arc_steps_.push_back(problem_.timing.step(rails_v_[r], driver_v));
      step_fj_.push_back(problem_.model.step_energy_fj(rails_v_[r], driver_v));
    }
  }
  module_fj_.assign(static_cast<std::size_t>(modules_.size()) * rails, 0);
  std::vector<ElectricalModel::TypeEnergy> known;
  for (int r = 0; r < rails; ++r) {
    for (CellId id = 0; id < problem_.cells(); ++id) {
      if (const int m = modules_.of_cell[id]; on_[m] != 0)
        module_fj_[m * rails + r] +=
            problem_.model.cell_energy_fj(id, activity_[id], rails_v_[r], known).value;
    }
  }
  tabulate_delays();
}

void RailSolver::tabulate_delays() {
  const int rails = size_of(rails_v_);
  cell_delay_.resize(static_cast<std::size_t>(problem_.cells()) * rails);
  arc_ps_.resize(graph_.by_edge ? edges_.size() * rails : 0);
  module_ps_.assign(module_fj_.size(), 0);
  for (CellId id = 0; id < problem_.cells(); ++id) {
    const int m = modules_.of_cell[id];
    if (on_[m] == 0) continue;
    double paths = rail_params.pathless_weight;
    for (int e = graph_.first_arc(id); e < graph_.first_arc(id + 1); ++e) {
      paths += size_of(edges_[e].paths);
      for (int r = 0; r < rails && graph_.by_edge && !edges_[e].paths.empty(); ++r)
        arc_ps_[e * rails + r] = problem_.timing.arc(e).delay_ps(rails_v_[r]);
    }
    for (int r = 0; r < rails; ++r) {
      const double delay_ps = problem_.timing.delay_curve(id)(rails_v_[r]);
      cell_delay_[id * rails + r] = ticks(delay_ps);
      module_ps_[m * rails + r] += paths * delay_ps;
    }
  }
  stats_.work += (graph_.by_edge ? 3 : 1) * cost::rail_per_cell * rails * problem_.cells();
}

RailSolver::Ticks RailSolver::delay_of(int arc) const {
  const Edge& edge = edges_[arc];
  const int rails = size_of(rails_v_);
  const int row = rail_[edge.module] * rails;
  if (!graph_.by_edge)
    return cell_delay_[edge.cell * rails + rail_[edge.module]] +
           step_delay_[row + rail_[edge.driver]][edge.into_xor ? 1 : 0];
  if (edge.paths.empty()) return 0;
  const DelayModel::ArcModel& model = problem_.timing.arc(arc);
  const double delay_ps = arc_ps_[arc * rails + rail_[edge.module]] +
                          arc_steps_[row + rail_[edge.driver]].delay_ps(model) +
                          arc_steps_[row + rail_[edge.side]].gain_ps(model.side_step);
  return static_cast<Ticks>(std::clamp(delay_ps / problem_.on_time_ps, 0.0, rail_params.longest_periods) *
                            rail_params.ticks_per_period);
}

double RailSolver::energy_of(int module) const {
  const int rails = size_of(rails_v_);
  double energy_fj = module_fj_[module * rails + rail_[module]];
  if (!problem_.timing.coupled()) return energy_fj;
  for (const int e : edges_of_[module]) {
    energy_fj += edges_[e].high_signals * step_fj_[rail_[edges_[e].module] * rails + rail_[edges_[e].driver]];
  }
  return energy_fj;
}

void RailSolver::assign(int module, int rail) {
  energy_fj_ -= energy_of(module);
  rail_[module] = rail;
  energy_fj_ += energy_of(module);
  blockers_[module] = {};
  Ticks lateness = lateness_;
  for (const int e : edges_of_[module]) {
    Edge& edge = edges_[e];
    const Ticks change = delay_of(e) - edge.delay;
    edge.delay += change;
    if (problem_.timing.coupled())
      blockers_[edge.module] = blockers_[edge.driver] = blockers_[edge.side] = {};
    for (const int path : edge.paths) {
      const Ticks before = slack_[path];
      slack_[path] = before - change;
      lateness += std::min<Ticks>(before, 0) - std::min<Ticks>(before - change, 0);
    }
    stats_.work += cost::edge_change + size_of(edge.paths);
  }
  lateness_ = lateness;
}

void RailSolver::set(int module, int rail) {
  undo_.emplace_back(module, rail_[module]);
  assign(module, rail);
}

void RailSolver::raise(int module, int rail) {
  set(module, rail);
  if (lowest_driver_[rail] == 0) return;
  for (const int driver : drivers_of_[module]) {
    if (rail_[driver] < lowest_driver_[rail]) raise(driver, lowest_driver_[rail]);
  }
}

void RailSolver::undo_to(std::size_t mark) {
  for (; undo_.size() > mark; undo_.pop_back()) assign(undo_.back().first, undo_.back().second);
}

bool RailSolver::can_lower(int module) const {
  const int rail = rail_[module];
  return rail > 0 && (lowest_driver_.back() == 0 || std::ranges::all_of(driven_by_[module], [&](int driven) {
                        return lowest_driver_[rail_[driven]] < rail;
                      }));
}

int RailSolver::latest_path() const {
  stats_.work += size_of(slack_) / 2;
  return static_cast<int>(std::ranges::min_element(slack_) - slack_.begin());
}

bool RailSolver::try_lower(int module) {
  if (!can_lower(module)) return false;
  const double before_fj = energy_fj_;
  set(module, rail_[module] - 1);
  if (lateness_ == 0 && energy_fj_ < before_fj) return true;
  Blocker blocker;
  for (const int e : edges_of_[module]) {
    for (const int path : edges_[e].paths) {
      if (slack_[path] < blocker.need) blocker = {path, slack_[path]};
    }
  }
  undo_to(undo_.size() - 1);
  if (blocker.path >= 0) blockers_[module] = {blocker.path, slack_[blocker.path] - blocker.need};
  return false;
}

void RailSolver::lower_all(int frozen, Random* random) {
  const int rails = size_of(rails_v_);
  const auto blocked = [&](int m) {
    return blockers_[m].path >= 0 && slack_[blockers_[m].path] < blockers_[m].need;
  };
  for (bool changed = true; changed && !problem_.stopped();) {
    order_.clear();
    for (const int m : active_) {
      if (rail_[m] == 0 || m == frozen || blocked(m)) continue;
      const int at = m * rails + rail_[m];
      const double worth = (module_fj_[at] - module_fj_[at - 1]) /
                           (module_ps_[at - 1] - module_ps_[at] + rail_params.least_divisor);
      order_.emplace_back(
          -worth * (random != nullptr ? random->uniform(rail_params.least_lowering_noise, 1) : 1), m);
    }
    std::ranges::sort(order_);
    stats_.work += cost::scan_per_module * size_of(active_) + cost::sort_per_module * size_of(order_);
    changed = false;
    for (const auto& [worth, m] : order_) changed = (!blocked(m) && try_lower(m)) || changed;
  }
}

int RailSolver::best_to_raise(const Path& path, int frozen, Random* random) {
  int best = -1;
  double best_worth = -std::numeric_limits<double>::infinity();
  const auto weigh = [&](int m) {
    if (m == frozen || rail_[m] + 1 == size_of(rails_v_)) return;
    const std::size_t mark = undo_.size();
    const Ticks lateness = lateness_;
    const double energy_fj = energy_fj_;
    raise(m, rail_[m] + 1);
    double worth = static_cast<double>(lateness - lateness_) /
                   std::max(energy_fj_ - energy_fj, rail_params.least_divisor);
    undo_to(mark);
    if (random != nullptr) worth *= random->uniform(rail_params.least_raising_noise, 1);
    if (worth > best_worth) {
      best_worth = worth;
      best = m;
    }
  };
  int previous = -1;
  walk_arcs(problem_.chains, path, [&](int arc) {
    const Edge& edge = edges_[arc];
    if (edge.module != std::exchange(previous, edge.module)) weigh(edge.module);
    if (rail_[edge.side] < rail_[edge.module]) weigh(edge.side);
  });
  return best;
}

bool RailSolver::repair(int frozen, Random* random) {
  while (lateness_ > 0) {
    if (problem_.stopped()) return false;
    const int best = best_to_raise(paths_[latest_path()], frozen, random);
    if (best < 0) return false;
    raise(best, rail_[best] + 1);
  }
  return true;
}

void RailSolver::time_afresh() {
  slack_.assign(paths_.size(), std::llround(rail_params.ticks_per_period * (1 + solver_allowance)));
  blockers_.assign(modules_.size(), {});
  energy_fj_ = 0;
  const int rails = size_of(rails_v_);
  for (const int m : active_) energy_fj_ += module_fj_[m * rails + rail_[m]];
  for (int e = 0; e < size_of(edges_); ++e) {
    Edge& edge = edges_[e];
    if (!edge.counts) continue;
    edge.delay = delay_of(e);
    energy_fj_ += edge.high_signals * step_fj_[rail_[edge.module] * rails + rail_[edge.driver]];
    for (const int path : edge.paths) slack_[path] -= edge.delay;
    stats_.work += cost::edge_start + size_of(edge.paths);
  }
  lateness_ = 0;
  for (const Ticks slack : slack_) lateness_ -= std::min<Ticks>(slack, 0);
}

Stop RailSolver::start_from(const Voltages& voltages, double threshold) {
  const std::vector<double> supplies = module_supplies(voltages, modules_);
  for (const int m : active_) {
    int rail = 0;
    while (rail + 1 < size_of(rails_v_) &&
           supplies[m] > std::lerp(rails_v_[rail], rails_v_[rail + 1], threshold))
      ++rail;
    rail_[m] = rail;
  }
  time_afresh();
  for (const int m : active_) {
    if (lowest_driver_[rail_[m]] > 0) raise(m, rail_[m]);
  }
  bool on_time = repair(-1, nullptr);
  if (on_time) lower_all(-1, nullptr);
  on_time = on_time && mend_unlisted();
  undo_.clear();
  ++stats_.assignments;
  stats_.assignments_too_slow += on_time ? 0 : 1;
  return on_time ? Stop::converged : Stop::too_slow;
}

int RailSolver::kick(Random& random) {
  const int m = active_[random.below(size_of(active_))];
  if (can_lower(m) && random.below(2) == 0) {
    set(m, rail_[m] - 1);
    return m;
  }
  if (rail_[m] + 1 == size_of(rails_v_)) return -1;
  raise(m, rail_[m] + 1);
  // Some savings need all of a cell's drivers, or all that it drives, to speed up with it. Half go alone.
  const int company = random.below(4);
  if (company >= 2) return m;
  for (const int other : company == 0 ? drivers_of_[m] : driven_by_[m]) {
    if (rail_[other] + 1 < size_of(rails_v_)) raise(other, rail_[other] + 1);
  }
  return m;
}

Stop RailSolver::improve(int kicks, Random& random) {
  if (active_.empty() || kicks == 0) return Stop::converged;
  for (; kicks > 0; --kicks) {
    if (problem_.stopped()) return Stop::interrupted;
    const double before_fj = energy_fj_;
    const int m = kick(random);
    if (m < 0) continue;
    const bool on_time = repair(m, &random);
    if (on_time) {
      lower_all(m, &random);
      try_lower(m);
    }
    if (!on_time || energy_fj_ > before_fj * (1 + rail_params.equal_energy)) undo_to(0);
    undo_.clear();
  }
  const bool on_time = mend_unlisted();
  undo_.clear();
  return on_time ? Stop::out_of_work : Stop::too_slow;
}

Voltages RailSolver::voltages() const {
  std::vector<double> supplies(modules_.size());
  for (const int m : active_) supplies[m] = rails_v_[rail_[m]];
  return cell_voltages(supplies, modules_);
}

}  // namespace voltadd
