// Work is counted in the annealer's moves, never timed, so that results are the same on any number of
// threads. Only a time limit that is too short for that work cuts it.

#include "search/mapping/mapping_run.hpp"

#include <tbb/task_arena.h>

#include <numeric>

#include "circuit/lowering.hpp"
#include "evaluate/dies/netlist_dies.hpp"
#include "netlist/control_nets.hpp"
#include "physical/limits.hpp"
#include "physical/passes.hpp"
#include "search/supplies/closed_supplies.hpp"

namespace voltadd {
namespace {

struct MappingRunParams {
  /// A unit of work at 16 bits. It grows as the square of the width, and past 32 bits as the width.
  double unit_moves = 1e6;
  double unit_width = 16;
  double steep_until = 2;
  double least_size = 0.3;
  /// Under a time limit. Designs may take this share of a stage's time before any move, and moves this share
  /// of the rest. With less than the last share of its moves, a search is rushed.
  double designs_share = 0.45;
  double moves_share = 0.9;
  double rushed_share = 0.25;
  double least_designs_on_rails = 3;
  int free_supply_rails = 4;  ///< These stand for supplies that are not on rails.
  int most_nested_rails = 4;
  int rail_restarts = 1;
  int closing_attempts = 4;
  double mending_moves_per_gate = 300;
  /// A large netlist is late on few of its paths, so it first gets less.
  double first_mending_moves = 4e5;
  double mending_growth = 2;
  double mending_heat = 0.15;
  double mending_room = 0.002;
  double hopelessly_late = 0.05;  ///< A short anneal does not mend more.
  double quick_load_share = 0.3;  ///< For the buffers of a netlist that is late as well as overloaded.
  double aiming_units = 0.05;
  double first_round_share = 0.4;
  double second_round_heat = 0.45;
  int second_round_tasks = 2;
  std::size_t dearer_than_selected = 2;
  /// The share of energy that a share of delay is worth: below the lowest supply, and above the highest.
  double slack_price = 0.1;
  double lateness_price = 1;
};
constexpr MappingRunParams run_params;

}  // namespace

MappingRun::MappingRun(std::shared_ptr<const Conditions> of_conditions,
                       const std::optional<Variation>& variation, SearchOptions search_options,
                       Grouping grouping, std::shared_ptr<TimeBudget> of_time, std::uint64_t seed)
    : conditions(std::move(of_conditions)),
      options(counting(std::move(search_options))),
      cells(*conditions, rails_used(options.supply.rails_v)),
      time(std::move(of_time)),
      log(options),
      variation_(variation),
      grouping_(grouping),
      seed_(seed + Random::mix(options.seed)),
      context_{cells, *time},
      input_levels_(levels_of(conditions->rows)) {
  const double size = std::max(run_params.least_size, conditions->rows.width / run_params.unit_width);
  full_moves_per_unit_ =
      run_params.unit_moves * options.effort * size * std::min(size, run_params.steep_until);
  moves_per_unit_ = full_moves_per_unit_;
}

SearchOptions MappingRun::counting(SearchOptions given) {
  given.supply = rules_within(*conditions->technology, given.supply);
  given.on_stage = [this, report = given.on_stage](const std::string& stage, const SearchStats& stats,
                                                   int points) {
    stats_ += stats;
    if (report) report(stage, stats, points);
  };
  return given;
}

MappingRails MappingRun::rails() const {
  if (grouping_ != Grouping::cell) return {.listed = cells.levels() == 1, .grouped = true};
  if (!options.supply.rails_v.empty()) return {cells.levels(), true};
  return {options.supply.rail_count.value_or(run_params.free_supply_rails), false};
}

std::vector<MappingRails> MappingRun::rail_stages() const {
  const MappingRails all = rails();
  if (cells.levels() == 1 || grouping_ == Grouping::all || options.supply.rail_count == 1 ||
      !has_time_for_rails_)
    return {};
  std::vector<MappingRails> stages;
  for (int count = 2;
       options.supply.rail_count && count < std::min(all.count, run_params.most_nested_rails + 1); ++count)
    stages.push_back({count});
  stages.push_back(all);
  return stages;
}

std::vector<std::size_t> MappingRun::ladder(const std::vector<Tradeoff>& designs, bool may_gain) const {
  std::vector<std::size_t> places = pareto_indices(designs);
  std::vector<Tradeoff> front(places.size());
  std::ranges::transform(places, front.begin(), [&](std::size_t place) { return designs[place]; });
  const std::optional<std::size_t> selected =
      is_focused() ? select_point(front, options.energy_budget_fj, options.max_error) : std::nullopt;
  // On rails, a dearer design may come within a budget.
  const std::size_t dearer = !options.energy_budget_fj ? 1
                             : may_gain                ? places.size()
                                                       : run_params.dearer_than_selected;
  if (selected) places.resize(std::min(places.size(), *selected + dearer + 1));
  return {places.rbegin(), places.rend() - static_cast<std::ptrdiff_t>(selected.value_or(0))};
}

void MappingRun::plan(double units, double stage_units, double retiming_units) {
  std::tie(stage_units_, retiming_units_) = std::tie(stage_units, retiming_units);
  units += retiming_units * (options.latency.value_or(-1) + 1);
  planned_units_ = units + stage_units * size_of(rail_stages());
  if (!rail_stages().empty() && share_of_time(stage_units) * time->part_left_s() <
                                    run_params.least_designs_on_rails * time->design_s()) {
    std::tie(has_time_for_rails_, planned_units_) = std::pair(false, units);
    time->note_cut();
  }
  const double full_moves = planned_units_ * full_moves_per_unit_;
  const double affordable = (1 - run_params.designs_share) * time->part_left_s() * time->moves_per_s() *
                            tbb::this_task_arena::max_concurrency();
  is_rushed_ = is_rushed_ || (options.time_limit_s && affordable < run_params.rushed_share * full_moves);
  if (is_rushed_) time->note_cut();
  planned_moves_ = std::max(1.0, std::min(full_moves, affordable));
}

double MappingRun::share_of_time(double units) const {
  return units / std::max({units, planned_units_ - opened_units_, 1e-9});
}

double MappingRun::designs_that_fit(double units, double cells_each) const {
  return run_params.designs_share * share_of_time(units) * time->part_left_s() *
         tbb::this_task_arena::max_concurrency() / time->design_s(cells_each);
}

void MappingRun::open_stage(double units, double all_cells) const {
  time->open_stage(share_of_time(units));
  opened_units_ += units;
  if (!options.time_limit_s || units <= 0) return;
  const double all_s = time->stage_left_s() * tbb::this_task_arena::max_concurrency();
  const double moving_s = all_cells > 0 ? std::max(0.0, all_s - time->design_s(all_cells))
                                        : (1 - run_params.designs_share) * all_s;
  moves_per_unit_ =
      std::min(full_moves_per_unit_, run_params.moves_share * moving_s * time->moves_per_s() / units);
  if (moves_per_unit_ < full_moves_per_unit_) time->note_cut();
}

double MappingRun::full_effort() const { return full_moves_per_unit_ / run_params.unit_moves; }
double MappingRun::effort() const { return moves_per_unit_ / run_params.unit_moves; }

void MappingRun::close_stage(const std::string& name, std::size_t points) const {
  log.close(name, points);
  points_ = static_cast<int>(points);
}

CellMapping MappingRun::anneal(const MappingGoal& goal, MappingRails rails, const CellMapping& start,
                               MappingEffort effort) const {
  time->require_design();
  effort.aim *= aim_;
  effort.seed += seed_;
  CellMapping mapping = map_cells(context_, goal, rails, start, effort);
  log.add({.work = effort.moves * cost::mapping_move, .designs_judged = effort.moves});
  const std::scoped_lock lock(progress_mutex_);
  moves_made_ += static_cast<double>(effort.moves);
  if (options.on_progress)
    options.on_progress(stage_end::textbook * std::min(1.0, moves_made_ / planned_moves_), points_);
  return mapping;
}

std::optional<Voltages> MappingRun::supplies(const ElectricalModel& model, const Voltages& start,
                                             Freedom freedom) const {
  SearchOptions own{.supply = {options.supply.rails_v, freedom.rail_count}, .overclock = false};
  if (options.time_limit_s) own.time_limit_s = seconds_since(time->start) + time->anneal_left_s();
  own.on_stage = [&](const std::string&, const SearchStats& stats, int) { log.add(stats); };
  const bool has_one = freedom.kind == Freedom::one_supply || cells.levels() == 1 ||
                       options.supply.rail_count == 1 || grouping_ == Grouping::all;
  const ElectricalModel fitted = has_one ? model : model.fitted();
  const SupplyProblem problem(fitted, nullptr, own, time->start);
  const std::optional<double> one_v = least_closing_v(
      problem, [&](double volts) { return model.closes(on_one_supply(model.netlist(), volts)); });
  if (!one_v) return std::nullopt;
  if (has_one) return on_one_supply(model.netlist(), *one_v);
  if (freedom.kind == Freedom::same_rails) {
    std::optional<Voltages> tuned = closed_on_same_rails(problem, start);
    problem.log.close("", 0);
    if (problem.was_stopped()) time->note_cut();
    return tuned;
  }
  const bool is_annealed = !start.empty() && grouping_ == Grouping::cell;
  std::optional<Voltages> voltages = closed_supplies(
      problem, make_modules(model.netlist(), grouping_),
      is_annealed ? start : on_one_supply(model.netlist(), *one_v),
      stopped() ? 0 : run_params.rail_restarts * (is_annealed ? 1 : run_params.closing_attempts));
  problem.log.close("", 0);
  if (problem.was_stopped()) time->note_cut();
  if (!voltages || grouping_ != Grouping::stage) return voltages;
  // A clock gate may drive the flip-flops of any stage.
  const std::vector<ClockPhase> phases = clock_phases(model.netlist());
  const double top_v = std::ranges::max(*voltages);
  for (InstanceId id = 0; id < model.netlist().size(); ++id) {
    if (phases[model.netlist().instances[id].outputs[0]] != ClockPhase::none) (*voltages)[id] = top_v;
  }
  return voltages;
}

std::optional<FoundDesign> MappingRun::on_chip(SuppliedNetlist design, const ElectricalModel& bare,
                                               double& slowness) const {
  if (!add_chip_cells(conditions, design)) return std::nullopt;
  const ElectricalModel model =
      design.netlist.size() == bare.netlist().size() ? bare : ElectricalModel(conditions, design.netlist);
  slowness = slowness_of(model, design.voltages);
  if (slowness > 1 || !model.closes(design.voltages)) return std::nullopt;
  const double energy_fj = model.evaluate_closed(design.voltages).energy.total_fj();
  return FoundDesign{nullptr, std::move(design.netlist), std::move(design.voltages), {energy_fj, 0}};
}

double MappingRun::slowness_of(const ElectricalModel& model, const Voltages& voltages) const {
  return (variation_ ? delay_at_yield_ps(model, voltages, *variation_) : model.delay_ps(voltages)) /
         deadline_ps(conditions->margin.on_time_ps());
}

std::vector<Voltages> MappingRun::raised_supplies(const Voltages& voltages) const {
  std::vector<Voltages> raised;
  if (!conditions->chip || !options.supply.rails_v.empty() || voltages.empty()) return raised;
  const double port_v = conditions->chip->port_v(voltages);
  const bool has_fixed_loss = conditions->chip->regulator == Chip::Regulator::switching;
  for (const double floor_v : {up_to_microvolt(port_v - conditions->step_rule.max_step_v.value_or(port_v)),
                               has_fixed_loss ? port_v : 0}) {
    if (std::ranges::min(voltages) >= floor_v) continue;
    for (double& volts : raised.emplace_back(voltages)) volts = std::max(volts, floor_v);
  }
  return raised;
}

std::optional<FoundDesign> MappingRun::close(const SuppliedNetlist& design, Freedom freedom,
                                             double& slowness) const {
  const Netlist& netlist = design.netlist;
  const ElectricalModel model(conditions, netlist);
  if (netlist.size() == 0) return on_chip(design, model, slowness);
  const Margin& margin = conditions->margin;
  // The solvers of rails know nothing of what a chip takes of the period, of the cells that it adds, or of
  // dies. For those they get a shorter clock, which itself depends on the supplies.
  double room = 1;
  const auto tighter = [&] {
    return ElectricalModel(
        std::make_shared<const Conditions>(*conditions, Margin{margin.clock_period_ps / room, margin.share}),
        netlist);
  };
  const bool needs_room = freedom.kind != Freedom::one_supply && conditions->port_times() != PortTimes{};
  std::optional<Voltages> voltages = supplies(needs_room ? tighter() : model, design.voltages, freedom);
  for (int attempt = 0; voltages; ++attempt) {
    std::optional<FoundDesign> best = on_chip({netlist, *voltages}, model, slowness);
    for (Voltages& raised : raised_supplies(*voltages)) {
      double own_slowness = 1;
      std::optional<FoundDesign> other = on_chip({netlist, std::move(raised)}, model, own_slowness);
      if (other && (!best || other->tradeoff.energy_fj < best->tradeoff.energy_fj)) best = std::move(other);
    }
    if (best || slowness <= 1 || attempt == run_params.closing_attempts) return best;
    room = std::max(room, margin.on_time_ps() / std::max(1.0, tighter().delay_ps(*voltages))) * slowness *
           (1 + run_params.mending_room);
    voltages = supplies(tighter(), *voltages, freedom);
  }
  slowness = std::max(room > 1 ? slowness : 0,
                      slowness_of(model, on_one_supply(netlist, cells.volts(cells.levels() - 1))));
  return std::nullopt;
}

std::optional<FoundDesign> MappingRun::close(const Netlist& netlist) const {
  time->expect(netlist.size());
  time->require_closing();
  double slowness = 1;
  std::optional<FoundDesign> best =
      close({netlist, {}}, {Freedom::any_rails, options.supply.rail_count}, slowness);
  if (!conditions->chip) return best;
  // The solver of rails does not see what they cost on a chip.
  std::optional<FoundDesign> one = close({netlist, {}}, {Freedom::one_supply}, slowness);
  return one && (!best || one->tradeoff.energy_fj <= best->tradeoff.energy_fj) ? one : best;
}

MappedLogic MappingRun::map(const MappingGoal& goal, MappingRails rails, const CellMapping& start,
                            MappingEffort effort) const {
  return closed(goal, rails, anneal(goal, rails, start, effort));
}

MappedLogic MappingRun::closed(const MappingGoal& goal, MappingRails rails, CellMapping mapping) const {
  // Heaps have too many cells to choose their rails again, and only the annealer sees what a rail costs on a
  // chip.
  const bool keeps_rails = !rails.grouped && (goal.network.has_heaps() || conditions->chip);
  const Freedom freedom{
      rails.count == 1 && !rails.grouped ? Freedom::one_supply
      : keeps_rails                      ? Freedom::same_rails
                                         : Freedom::any_rails,
      options.supply.rail_count && !rails.grouped ? rails.count : options.supply.rail_count};
  double slowness = 1;
  const auto buffered = [&] {
    time->require_closing();
    const Moment since = std::chrono::steady_clock::now();
    SuppliedNetlist design{mapping.netlist, mapping.voltages};
    add_load_buffers(conditions, design,
                     mapping.delay_ps > conditions->margin.on_time_ps() && mapping.is_overloaded
                         ? run_params.quick_load_share
                         : 1);
    slowness = 1;
    std::optional<FoundDesign> point = close(design, freedom, slowness);
    time->note_closing(mapping.netlist.size(), seconds_since(since), point.has_value());
    return point;
  };
  double aim = 1;
  for (int attempt = 0;
       attempt < run_params.closing_attempts && mapping.lateness < run_params.hopelessly_late; ++attempt) {
    if (mapping.lateness == 0) {
      if (std::optional<FoundDesign> point = buffered()) return {std::move(mapping), std::move(point)};
      aim /= std::max(1.0, slowness) * (1 + run_params.mending_room);
    }
    if (time->anneal_left_s() < time->design_s() / 2) {
      time->note_cut();
      break;
    }
    const double mending_moves =
        std::min(run_params.mending_moves_per_gate * mapping.netlist.size(),
                 run_params.first_mending_moves * std::pow(run_params.mending_growth, attempt));
    mapping = anneal(goal, rails, mapping,
                     {static_cast<std::int64_t>(mending_moves), run_params.mending_heat,
                      static_cast<std::uint64_t>(attempt), aim});
  }
  // A short anneal of a large netlist can leave cells overloaded, and buffers alone may mend that.
  std::optional<FoundDesign> point = mapping.is_overloaded ? buffered() : std::nullopt;
  if (point && !broken_limits(ElectricalModel(conditions, point->netlist), point->voltages).empty())
    point.reset();
  return {std::move(mapping), std::move(point)};
}

MappedLogic MappingRun::map_thoroughly(const std::vector<MappingGoal>& goals, MappingRails rails,
                                       const CellMapping& known, double units) const {
  // The last start is the known mapping, and an even number of them keeps two threads busy.
  const int starts = 2 * (size_of(goals) / 2 + 1);  // The second is lean.
  std::vector<int> order(starts);
  std::iota(order.begin(), order.end(), 0);
  if (known.netlist.size() > 0) std::ranges::rotate(order, order.end() - 1);
  open_stage(units * run_params.first_round_share);
  std::vector<MappedLogic> found = parallel_in_order(order, [&](int i) {
    if (i != order[0] && stopped()) return MappedLogic{};
    const bool is_warm = i + 1 == starts && known.netlist.size() > 0;
    const MappingGoal& goal = goals[i % goals.size()];
    return map(
        goal, rails, is_warm ? known : CellMapping{},
        {moves(units * run_params.first_round_share / starts), is_warm ? run_params.second_round_heat : 1,
         static_cast<std::uint64_t>(i), 1, is_warm ? known.lean : i == 1});
  });
  std::ranges::stable_sort(found, {}, &MappedLogic::rank);
  open_stage(units * (1 - run_params.first_round_share));
  for (MappedLogic& again : parallel_map(run_params.second_round_tasks, [&](int i) {
         if (stopped() || !found[i].mapping.netlist.library) return MappedLogic{};
         const MappingEffort effort{
             moves(units * (1 - run_params.first_round_share) / run_params.second_round_tasks),
             run_params.second_round_heat, static_cast<std::uint64_t>(starts + i)};
         return map(goals[0], rails, found[i].mapping, effort);
       }))
    found.push_back(std::move(again));
  return std::ranges::min(found, {}, &MappedLogic::rank);
}

void MappingRun::learn_aim(const MappingGoal& goal) {
  if (!variation_) return;
  const CellMapping mapping = anneal(goal, one_supply(), {}, {moves(run_params.aiming_units)});
  const ElectricalModel model(conditions, mapping.netlist);
  if (const double delay_ps = model.delay_ps(mapping.voltages); delay_ps > 0)
    aim_ = std::min(1.0, delay_ps / delay_at_yield_ps(model, mapping.voltages, *variation_));
}

double MappingRun::energy_factor(const CellMapping& mapping, double ratio) const {
  const auto factor = [&](double own_ratio) {
    const auto delay_share = [&](int level) {
      return std::max(1e-3, own_ratio * mapping.delay_ps / (aim_ * conditions->margin.on_time_ps())) *
             cells.pace_ps(level) / cells.pace_ps(mapping.levels.back());
    };
    int level = 0;
    while (level + 1 < cells.levels() && delay_share(level) > 1) ++level;
    const double share = delay_share(level);
    if (level == 0 || share > 1)
      return std::pow(cells.volts(level), 2) *
             std::pow(share, share > 1 ? run_params.lateness_price : run_params.slack_price);
    return std::pow(
        std::lerp(cells.volts(level), cells.volts(level - 1), (1 - share) / (delay_share(level - 1) - share)),
        2);
  };
  return factor(ratio) / factor(1);
}

double MappingRun::needed_period_ps(const Netlist& netlist) const {
  const ElectricalModel model(conditions, netlist);
  const Voltages highest = on_one_supply(netlist, cells.volts(cells.levels() - 1));
  return std::max(slowness_of(model, highest) * conditions->margin.clock_period_ps,
                  model.least_period_ps(highest));
}

void keep_front(std::vector<FoundDesign>& points) {
  std::vector<Tradeoff> tradeoffs(points.size());
  std::ranges::transform(points, tradeoffs.begin(), &FoundDesign::tradeoff);
  std::vector<FoundDesign> kept;
  for (const std::size_t i : pareto_indices(tradeoffs)) kept.push_back(std::move(points[i]));
  points = std::move(kept);
}

}  // namespace voltadd
