// A search is random, so a baseline that is found apart from its rival may lose by chance. Here every search
// holds the simpler ones whole, with their seeds: the one on a single supply, or on each listed rail; those
// on fewer rails; and the one at the default effort. Every mapping is offered to each front that may use it,
// and what is found on rails is mapped back to one supply.
#include "search/mapping/library_fronts.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "search/retiming/retiming_search.hpp"
#include "support/parallel.hpp"

namespace voltadd {
namespace {

struct GatherParams {
  /// Shares of a stage's work. Cells take long to sort themselves onto rails, and each design may start from
  /// the one before, so the first gets much.
  double first_share = 0.25;
  double back_share = 0.15;  ///< For the way back to one supply.
  double probe_share = 0.05;
  double first_heat = 0.45;
  double warm_heat = 0.3;
  double back_heat = 0.15;
  double hopeful_back = 1.01;  ///< Of the energy that a design had on one supply.
  int wave_designs = 2;
  double hopeful_ratio = 1.05;  ///< A higher rail is searched if a short anneal on it comes this near.
  double least_designs_on_a_rail = 15;  ///< That its share of a time limit must hold.
  std::uint64_t seeds_in_a_pass = 1 << 20;
};
constexpr GatherParams gather_params;

using Candidates = std::vector<MappedCandidate>;

class FrontGatherer {
 public:
  FrontGatherer(const std::shared_ptr<const Conditions>& conditions,
                const std::optional<Variation>& variation, const SearchOptions& options, Grouping grouping,
                std::shared_ptr<TimeBudget> time, const OneSupplySearch& search)
      : conditions_(conditions),
        variation_(variation),
        options_(options),
        grouping_(grouping),
        time_(std::move(time)),
        search_(search) {}

  FoundFronts run() {
    // Under a time limit, the effort is whatever fits.
    const double first = options_.time_limit_s ? options_.effort : std::min(1.0, options_.effort);
    for (const double effort : {first, options_.effort - first}) {
      if (effort <= 0 || found_.partial) continue;
      std::tie(effort_, progress_left_) = std::pair(effort, effort / options_.effort);
      has_time_for_each_rail() ? search_listed_rails() : search_any_supply();
      seed_ += gather_params.seeds_in_a_pass;
    }
    const std::vector<FoundDesign>& points = found_.fronts[0].points;
    if (!points.empty() && points.back().tradeoff.error == 0) found_.exact_period_ps.reset();
    keep_front(as_written_[0].points);
    found_.as_written = as_written_[0].tradeoffs();
    return std::move(found_);
  }

 private:
  /// It gets `share` of the time and of the progress that are left.
  MappingRun start_run(const SupplyRules& supply, double share) {
    SearchOptions own = options_;
    std::tie(own.supply, own.effort) = std::tie(supply, effort_);
    const double taken = share * progress_left_;
    if (options_.on_progress)
      own.on_progress = [this, done = progress_done_, taken](double part, int points) {
        options_.on_progress(done + part * taken, points);
      };
    progress_done_ += taken;
    progress_left_ -= taken;
    time_->open_part(share);
    return {conditions_, variation_, std::move(own), grouping_, time_, seed_};
  }

  /// Otherwise one search moves its supply among them.
  [[nodiscard]] bool has_time_for_each_rail() const {
    const int rails = size_of(rails_used(options_.supply.rails_v));
    if (rails < 2) return false;
    const bool has_time =
        time_->part_left_s() / (rails + 1) > gather_params.least_designs_on_a_rail * time_->design_s();
    if (!has_time) time_->note_cut();
    return has_time;
  }

  void end_run(const MappingRun& run) {
    const FoundFronts own = run.result({});
    found_.partial = found_.partial || own.partial;
    found_.stats += own.stats;
  }

  static void offer(const MappedCandidate& candidate, std::vector<FoundFront>& fronts) {
    const std::optional<FoundDesign>& point = candidate.logic.point;
    if (!point) return;
    const bool has_one = own_rails_v(point->netlist.instance_names(), point->voltages).size() <= 1;
    for (FoundFront& front : fronts) {
      if (std::ranges::count(candidate.fronts, front.strategy) > 0 &&
          (has_one || front.strategy == Strategy::optimized))
        front.points.push_back(*point);
    }
  }

  void offer_all(const Candidates& candidates) {
    for (std::vector<FoundFront>* fronts : {&found_.fronts, &in_pass_}) {
      for (const MappedCandidate& candidate : candidates) offer(candidate, *fronts);
      for (FoundFront& front : *fronts) keep_front(front.points);
    }
    std::set<std::pair<double, int>> designs;  // One design may be on several fronts.
    for (const FoundFront& front : found_.fronts) {
      for (const FoundDesign& point : front.points)
        designs.emplace(point.tradeoff.energy_fj, point.netlist.size());
    }
    double cells = 0;
    for (const auto& design : designs) cells += design.second;
    time_->note_kept(cells, size_of(designs));
  }

  Candidates search_one_supply(MappingRun& run) {
    OneSupplyDesigns designs = search_(run, in_pass_);
    if (found_.fronts.empty()) found_.fronts = designs.fronts;
    if (in_pass_.empty()) in_pass_ = designs.fronts;
    if (designs.exact_period_ps)
      found_.exact_period_ps = std::min(*designs.exact_period_ps, found_.exact_period_ps.value_or(INFINITY));
    offer_all(designs.candidates);
    if (!options_.latency) return std::move(designs.candidates);
    for (const MappedCandidate& candidate : designs.candidates) offer(candidate, as_written_);
    Candidates moved = search_retimings(run, designs.candidates);
    offer_all(moved);
    for (const MappedCandidate& own : moved) {
      FoundDesign described;
      own.describe(own.logic.mapping, described);
      if (found_.exact_period_ps && described.tradeoff.error == 0)
        found_.exact_period_ps =
            std::min(*found_.exact_period_ps, run.needed_period_ps(own.logic.mapping.netlist));
    }
    std::ranges::move(moved, std::back_inserter(designs.candidates));
    return std::move(designs.candidates);
  }

  void search_any_supply() {
    in_pass_.clear();
    MappingRun run = start_run(options_.supply, 1);
    search_rails(run, search_one_supply(run));
    end_run(run);
  }

  /// From the lowest rail up, for as long as a higher one may be cheaper for the most accurate design.
  void search_listed_rails() {
    in_pass_.clear();
    const std::vector<double> rails_v = rails_used(options_.supply.rails_v);
    Candidates candidates;
    std::optional<MappedCandidate> top;
    std::unique_ptr<MappingRun> last;
    for (int rail = 0; rail < size_of(rails_v); ++rail) {
      std::unique_ptr<MappingRun> run(
          new MappingRun(start_run({.rails_v = {rails_v[rail]}, .gating = options_.supply.gating},
                                   1.0 / (size_of(rails_v) + 1 - rail))));
      if (last && top && top->logic.point) {
        run->aim_like(*last);
        const MappingEffort probe{last->moves(gather_params.probe_share * last->stage_units()),
                                  gather_params.warm_heat};
        if (run->anneal(top->goal(*run), run->one_supply(), top->logic.mapping, probe).energy_fj >
            gather_params.hopeful_ratio * top->logic.mapping.energy_fj)
          break;
      }
      Candidates own = search_one_supply(*run);
      end_run(*run);
      if (!own.empty()) top = own[0];
      std::ranges::move(own, std::back_inserter(candidates));
      last = std::move(run);
    }
    MappingRun run = start_run(options_.supply, 1);
    run.aim_like(*last);
    run.plan(0, last->stage_units());
    for (MappedCandidate& candidate : candidates) {
      CellMapping& mapping = candidate.logic.mapping;
      mapping.levels = {0};
      while (!mapping.voltages.empty() && run.cells.volts(mapping.levels[0]) < mapping.voltages[0])
        ++mapping.levels[0];
    }
    search_rails(run, std::move(candidates));
    end_run(run);
  }

  static Candidates ladder_of(const MappingRun& run, Candidates all) {
    std::erase_if(all, [](const MappedCandidate& own) {
      return !own.logic.point || std::ranges::count(own.fronts, Strategy::optimized) == 0;
    });
    std::vector<Tradeoff> tradeoffs;
    for (const MappedCandidate& own : all) tradeoffs.push_back(own.logic.point.value().tradeoff);
    Candidates ladder;
    for (const std::size_t place : run.ladder(tradeoffs, false)) ladder.push_back(std::move(all[place]));
    return ladder;
  }

  void search_rails(const MappingRun& run, Candidates on_one) {
    Candidates ladder = ladder_of(run, std::move(on_one));
    // Nothing lies below the lowest supply.
    std::erase_if(ladder, [&](const MappedCandidate& own) {
      return own.logic.mapping.netlist.size() == 0 ||
             (!run.rails().listed && own.logic.mapping.levels.back() == 0);
    });
    std::vector<double> alone_fj;
    for (const MappedCandidate& own : ladder) alone_fj.push_back(own.logic.mapping.energy_fj);
    for (const MappingRails& rails : run.rail_stages()) {
      if (ladder.empty()) return;
      time_->expect(ladder[0].logic.mapping.netlist.size());
      run.open_stage(run.stage_units());
      const std::size_t mapped = grouping_ == Grouping::stage ? share_out_stages(run, rails, ladder)
                                                              : map_on_rails(run, rails, ladder);
      offer_all(ladder);
      if (!rails.grouped) map_back(run, std::span(ladder).first(mapped), alone_fj);
      run.close_stage(fmt::format("cells on {} rails", rails.count), found_.fronts[0].points.size());
    }
  }

  static double cells_in(std::span<const MappedCandidate> designs) {
    double cells = 0;
    for (const MappedCandidate& own : designs) cells += own.logic.mapping.netlist.size();
    return cells;
  }

  /// Each design starts from its own cells or from its dearer neighbour's, whichever fit better. Gives how
  /// many it came to.
  static std::size_t map_on_rails(const MappingRun& run, MappingRails rails, Candidates& ladder) {
    const double units = (1 - gather_params.back_share) * run.stage_units();
    const double cells = cells_in(ladder);
    const auto share_of = [&](int i) {
      return (1 - gather_params.first_share) * ladder[i].logic.mapping.netlist.size() / cells;
    };
    const auto keep = [&](int i, MappedLogic logic) {
      if (logic.point) ladder[i] = ladder[i].with(std::move(logic));
    };
    keep(0, std::ranges::min(parallel_map(gather_params.wave_designs,
                                          [&](int i) {
                                            const MappingEffort effort{
                                                run.moves(units * (gather_params.first_share + share_of(0)) /
                                                          gather_params.wave_designs),
                                                gather_params.first_heat, static_cast<std::uint64_t>(i)};
                                            return run.stopped() ? MappedLogic{}
                                                                 : run.map(ladder[0].goal(run), rails,
                                                                           ladder[0].logic.mapping, effort);
                                          }),
                             {}, &MappedLogic::rank));
    int next = 1;
    while (next < size_of(ladder) && !run.stopped()) {
      for (MappedLogic& logic :
           parallel_map(std::min(gather_params.wave_designs, size_of(ladder) - next), [&](int i) {
             if (run.stopped()) return MappedLogic{};
             const MappingGoal goal = ladder[next + i].goal(run);
             const CellMapping& own = ladder[next + i].logic.mapping;
             const CellMapping& neighbour = ladder[next - 1].logic.mapping;
             const auto cost_fj = [&](const CellMapping& start) {
               const CellMapping fitted =
                   run.anneal(goal, rails, start,
                              {run.moves(units * share_of(next + i) * gather_params.probe_share), 0});
               return fitted.cost_fj();
             };
             // In a datapath, to try a start takes as long as to anneal it.
             const bool has_heaps = goal.network.has_heaps();
             return run.map(
                 goal, rails,
                 has_heaps
                     ? (neighbour.levels.size() == 1 && rails.count > 1 ? own : neighbour.filled_from(own))
                 : cost_fj(neighbour) < cost_fj(own) ? neighbour
                                                     : own,
                 {run.moves(units * share_of(next + i)), gather_params.warm_heat,
                  static_cast<std::uint64_t>(next + i)});
           }))
        keep(next++, std::move(logic));
    }
    return next;
  }

  /// The cells stay as they are, so that all that is gained is the supplies'.
  static std::size_t share_out_stages(const MappingRun& run, MappingRails rails, Candidates& ladder) {
    ladder = parallel_map(size_of(ladder), [&](int i) {
      return run.stopped() ? ladder[i]
                           : ladder[i].with(run.closed(ladder[i].goal(run), rails, ladder[i].logic.mapping));
    });
    return ladder.size();
  }

  /// What a design has gained from more annealing, it has not gained from a rail.
  void map_back(const MappingRun& run, std::span<const MappedCandidate> ladder,
                const std::vector<double>& alone_fj) {
    const double cells = cells_in(ladder);
    offer_all(parallel_map(size_of(ladder), [&](int i) {
      const CellMapping& mapping = ladder[i].logic.mapping;
      if (run.stopped()) return MappedCandidate{};
      MappingRails rails = run.one_supply();
      if (run.rails().listed) {
        const auto cells_on = [&](int level) {
          return std::ranges::count(mapping.voltages, run.cells.volts(level));
        };
        rails = {.listed = true, .level = std::ranges::max(mapping.levels, {}, cells_on)};
      }
      const MappingEffort effort{
          run.moves(gather_params.back_share * run.stage_units() * mapping.netlist.size() / cells),
          gather_params.back_heat};
      const MappingGoal goal = ladder[i].goal(run);
      const CellMapping back = run.anneal(goal, rails, mapping, effort);
      // To close a netlist takes as long as that anneal.
      return back.energy_fj > gather_params.hopeful_back * alone_fj[i]
                 ? MappedCandidate{}
                 : ladder[i].with(run.closed(goal, rails, back));
    }));
  }

  const std::shared_ptr<const Conditions>& conditions_;
  const std::optional<Variation>& variation_;
  const SearchOptions& options_;
  Grouping grouping_;
  std::shared_ptr<TimeBudget> time_;
  const OneSupplySearch& search_;
  FoundFronts found_;
  std::vector<FoundFront> as_written_{{Strategy::uniform}};
  /// The rest is of one pass, at one effort.
  std::vector<FoundFront> in_pass_;
  double effort_ = 1;
  std::uint64_t seed_ = 0;
  double progress_done_ = 0;
  double progress_left_ = 1;
};

}  // namespace

FoundFronts library_fronts(const std::shared_ptr<const Conditions>& conditions,
                           const std::optional<Variation>& variation, const SearchOptions& options,
                           Grouping grouping, Moment start, double cells, const OneSupplySearch& search) {
  const auto time = std::make_shared<TimeBudget>(options, start);
  time->expect(cells);
  time->require_design();
  return FrontGatherer(conditions, variation, options, grouping, time, search).run();
}

}  // namespace voltadd
