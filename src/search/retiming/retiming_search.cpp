// Shorter paths need more flip-flops, and allow a lower supply or slower and leaner adders. At a few designs
// of the front, every depth is placed and its energy guessed, and the likeliest are mapped. The designs
// between those take the winner's depth, and start from their neighbour's cells.
#include "search/retiming/retiming_search.hpp"

#include <fmt/format.h>

#include "search/retiming/register_placer.hpp"

namespace voltadd {
namespace {

struct RetimingSearchParams {
  std::array<float, 2> carry_ands = {2, 0.75F};  ///< For a ripple, and for a prefix graph.
  float launch_ands = 3;                         ///< A flip-flop's delay, and its setup time.
  float setup_ands = 2;
  float depth_step = 0.94F;
  float other_depth = 1.15F;  ///< A second trial differs from the first by this factor at least.
  /// The share of energy that a share of delay is worth: below the lowest supply, and above the highest.
  double slack_price = 0.15;
  double lateness_price = 1.5;
  double flip_flop_ticks = 1.6;  ///< With its data, a flip-flop costs this many times its clock.
  double hopeful_guess = 1.03;   ///< Of the best energy known.
  double hopeful_trial = 1.05;
  double trial_spacing = 0.7;  ///< The next trials are at this share of the energy.
  /// Of a latency's work.
  double trials_share = 0.25;
  double polish_share = 0.15;
  double warm_heat = 0.3;
  double polish_heat = 0.4;
  int wave_designs = 2;
};
constexpr RetimingSearchParams retiming_params;

/// One design as written.
struct Rung {
  const MappedCandidate* candidate = nullptr;
  FoundDesign described;
};

/// One way to place its registers.
struct Trial {
  bool prefix = false;
  Placement placement;
  double guessed_fj = INFINITY;
  MappedCandidate mapped = {};
};

/// A rung, with all that its placements need.
class OpenRung {
 public:
  OpenRung(const MappingRun& run, const Rung& rung, int latency)
      : run_(run), rung_(rung), latency_(latency), subject_(rung.candidate->subject(run)) {
    const std::optional<WordGraph::Carries>& carries = subject_.graph.words.back().carries;
    by_joins_ = carries && carries->keeps_joins && !run.options.structure;
    // The lags must be those of the graph that a design file gives.
    written_ = std::make_shared<const ExpandedGraph>(expanded(
        rung.described.circuit ? graph_of(*rung.described.circuit, true) : subject_.graph, by_joins_));
  }

  /// The likeliest for each kind of carry, and the likeliest of another depth.
  [[nodiscard]] std::vector<Trial> trials(bool prefix) const {
    if (prefix && by_joins_) return {};
    const Placement plain = placer(prefix, 0, 0).judged(std::vector<int>(written_->bits.size()));
    std::vector<Trial> all;
    for (float depth_ands = plain.depth_ands; depth_ands > 0 && !run_.stopped();) {
      std::optional<Placement> placement = placer(prefix, latency_, depth_ands).place(depth_ands);
      if (!placement) break;
      depth_ands = std::min(depth_ands, placement->depth_ands) * retiming_params.depth_step - 0.1F;
      const double guessed_fj = guess_fj(plain, *placement);
      if (latency_ > 0 || placement->depth_ands < plain.depth_ands ||
          placement->flip_flops < plain.flip_flops)
        all.push_back({prefix, std::move(*placement), guessed_fj});
    }
    std::ranges::stable_sort(all, {}, &Trial::guessed_fj);
    const auto other = std::ranges::find_if(all, [&](const Trial& own) {
      return own.placement.depth_ands > retiming_params.other_depth * all[0].placement.depth_ands;
    });
    if (other != all.end()) return {all[0], *other};
    all.resize(std::min<std::size_t>(1, all.size()));
    return all;
  }

  /// As deep as `before`, or less where that needs no more flip-flops.
  [[nodiscard]] std::optional<Trial> following(const Trial& before) const {
    const float depth_ands = before.placement.depth_ands;
    const RegisterPlacer own = placer(before.prefix, latency_, depth_ands);
    std::optional<Placement> placement = own.place(depth_ands);
    if (!placement) placement = own.place(depth_ands * retiming_params.other_depth);
    if (!placement) return std::nullopt;
    if (std::optional<Placement> tighter = own.place(placement->depth_ands - 0.1F);
        tighter && tighter->flip_flops <= placement->flip_flops)
      placement = std::move(tighter);
    return Trial{before.prefix, std::move(*placement)};
  }

  void map(Trial& trial, const CellMapping& start, const MappingEffort& effort) const {
    const auto retiming =
        std::make_shared<const Retiming>(retiming_of(*written_, trial.placement.lags, latency_, by_joins_));
    MappingStyle style = subject_.style;
    style.shapes.resize(written_->words.words.size());
    for (SumShape& shape : style.shapes) shape.prefix = trial.prefix;
    const MappedCandidate candidate{
        [written = written_, retiming, style,
         inputs = WordLevels(subject_.levels.begin(), subject_.levels.end())](const MappingRun&) {
          ExpandedGraph moved = retimed(*written, *retiming).graph;
          WordLevels levels = levels_of(moved, inputs);
          return MappingSubject{std::move(moved.words), std::move(levels), style};
        },
        [described = rung_.described, retiming](const CellMapping&, FoundDesign& point) {
          std::tie(point.circuit, point.precision, point.retiming, point.tradeoff.error) =
              std::tie(described.circuit, described.precision, retiming, described.tradeoff.error);
        },
        {Strategy::optimized, Strategy::uniform}};
    trial.mapped = candidate.with(run_.map(candidate.goal(run_), run_.one_supply(), start, effort));
  }

 private:
  [[nodiscard]] RegisterPlacer placer(bool prefix, int latency, float depth_ands) const {
    const RetimingSearchParams& params = retiming_params;
    const PortTimes ports = run_.conditions->port_times();
    const double ands_per_ps =
        (depth_ands + params.launch_ands + params.setup_ands) / run_.conditions->margin.on_time_ps();
    return {written_->bits,
            latency,
            {params.carry_ands[prefix ? 1 : 0],
             static_cast<float>(ports.input_ps * ands_per_ps) - params.launch_ands,
             static_cast<float>(ports.output_ps * ands_per_ps) - params.setup_ands}};
  }

  /// From the cells as written, on the supply that the shorter paths allow.
  [[nodiscard]] double guess_fj(const Placement& plain, const Placement& own) const {
    const RetimingSearchParams& params = retiming_params;
    const QuickCells& cells = run_.cells;
    const CellMapping& mapping = rung_.candidate->logic.mapping;
    const int top = mapping.levels.back();
    const double flip_flop_fj =
        params.flip_flop_ticks * cells.supply(top).cells[cells.flip_flop].tick_fj + cells.clock_tree_fj(top);
    const float overhead_ands = params.launch_ands + params.setup_ands;
    const auto delay_share = [&](int level) {
      return mapping.delay_ps / run_.conditions->margin.on_time_ps() * (own.depth_ands + overhead_ands) /
             (plain.depth_ands + overhead_ands) * cells.pace_ps(level) / cells.pace_ps(top);
    };
    int level = 0;
    while (level + 1 < cells.levels() && delay_share(level) > 1) ++level;
    return (mapping.energy_fj + (own.flip_flops - plain.flip_flops) * flip_flop_fj) *
           std::pow(cells.volts(level) / cells.volts(top), 2) *
           std::pow(delay_share(level), delay_share(level) > 1 ? params.lateness_price : params.slack_price);
  }

  const MappingRun& run_;
  const Rung& rung_;
  int latency_;
  MappingSubject subject_;
  bool by_joins_ = false;
  std::shared_ptr<const ExpandedGraph> written_;
};

class RetimingSearch {
 public:
  RetimingSearch(const MappingRun& run, const std::vector<MappedCandidate>& written) : run_(run) {
    std::vector<Rung> all;
    std::vector<Tradeoff> tradeoffs;
    for (const MappedCandidate& candidate : written) {
      const CellMapping& mapping = candidate.logic.mapping;
      if (mapping.netlist.size() == 0 || std::ranges::count(candidate.fronts, Strategy::optimized) == 0)
        continue;
      FoundDesign& described = all.emplace_back(Rung{&candidate, {}}).described;
      candidate.describe(mapping, described);
      described.tradeoff.energy_fj = mapping.cost_fj();
      tradeoffs.push_back({candidate.guessed_fj.value_or(mapping.cost_fj()), described.tradeoff.error});
      note(candidate);
    }
    for (const std::size_t place : run.ladder(tradeoffs, true)) rungs_.push_back(std::move(all[place]));
  }

  std::vector<MappedCandidate> run() {
    for (latency_ = 0; latency_ <= run_.options.latency && !rungs_.empty() && !run_.stopped(); ++latency_) {
      const std::vector<Tradeoff> before = known_;
      walk_down();
      run_.close_stage(fmt::format("registers at latency {}", latency_), found_.size());
      const auto has_gained = [&](const Tradeoff& own) {
        return own.energy_fj < energy_at_fj(before, own.error);
      };
      if (latency_ > 0 && best_fj(0) < std::numeric_limits<double>::max() &&
          std::ranges::none_of(known_, has_gained))
        break;
    }
    return std::move(found_);
  }

 private:
  void note(const MappedCandidate& candidate) {
    if (!candidate.logic.point) return;
    known_.push_back(candidate.logic.point->tradeoff);
    std::vector<Tradeoff> kept;
    for (const std::size_t place : pareto_indices(known_)) kept.push_back(known_[place]);
    known_ = std::move(kept);
  }

  [[nodiscard]] double best_fj(int rung) const {
    return energy_at_fj(known_, rungs_[rung].described.tradeoff.error);
  }
  [[nodiscard]] double cells_of(int rung) const {
    return rungs_[rung].candidate->logic.mapping.netlist.size();
  }

  /// The best placement of one rung, if it comes near what is known. `share` is of the work for such trials.
  [[nodiscard]] std::optional<Trial> best_trial(int rung, double share,
                                                const std::optional<Trial>& before) const {
    const RetimingSearchParams& params = retiming_params;
    const OpenRung open(run_, rungs_[rung], latency_);
    std::vector<Trial> trials;
    for (std::vector<Trial>& own : parallel_map(2, [&](int prefix) { return open.trials(prefix == 1); }))
      std::ranges::move(own, std::back_inserter(trials));
    std::erase_if(trials,
                  [&](const Trial& own) { return own.guessed_fj / params.hopeful_guess > best_fj(rung); });
    if (trials.empty() || run_.stopped()) return std::nullopt;
    const double units = share * run_.retiming_units();
    trials = parallel_map(size_of(trials), [&](int i) {
      const bool goes_on = before && before->prefix == trials[i].prefix;
      open.map(trials[i], goes_on ? before->mapped.logic.mapping : CellMapping{},
               {run_.moves(units * params.trials_share / size_of(trials)), goes_on ? params.polish_heat : 1,
                static_cast<std::uint64_t>(i)});
      return std::move(trials[i]);
    });
    const auto rank = [](const Trial& own) { return own.mapped.logic.rank(); };
    std::ranges::stable_sort(trials, {}, rank);
    if (trials[0].mapped.logic.mapping.cost_fj() / params.hopeful_trial > best_fj(rung) || run_.stopped())
      return trials[0];
    for (Trial& again : parallel_map(params.wave_designs, [&](int i) {
           Trial own = trials[std::min(i, size_of(trials) - 1)];
           open.map(own, CellMapping(own.mapped.logic.mapping),
                    {run_.moves(units * params.polish_share / params.wave_designs), params.polish_heat,
                     static_cast<std::uint64_t>(size_of(trials) + i)});
           return own;
         }))
      trials.push_back(std::move(again));
    return std::ranges::min(trials, {}, rank);
  }

  void keep(const Trial& trial) {
    note(trial.mapped);
    if (trial.mapped.logic.point) found_.push_back(trial.mapped);
  }

  void walk_down() {
    const RetimingSearchParams& params = retiming_params;
    std::vector<int> firsts{0};
    double all_cells = 0;
    double first_cells = cells_of(0);
    for (int rung = 0; rung < size_of(rungs_); ++rung) {
      all_cells += cells_of(rung);
      if (cells_of(rung) > params.trial_spacing * cells_of(firsts.back())) continue;
      firsts.push_back(rung);
      first_cells += cells_of(rung);
    }
    firsts.push_back(size_of(rungs_));
    std::optional<Trial> last;
    for (std::size_t part = 0; part + 1 < firsts.size() && !run_.stopped(); ++part) {
      int rung = firsts[part];
      const double rival_fj = best_fj(rung);
      last = best_trial(rung, cells_of(rung) / first_cells, last);
      if (last) keep(*last);
      if (last && last->mapped.logic.mapping.cost_fj() / params.hopeful_trial > rival_fj) last.reset();
      for (++rung; last && rung < firsts[part + 1] && !run_.stopped(); rung += params.wave_designs) {
        for (std::optional<Trial>& own :
             parallel_map(std::min(params.wave_designs, firsts[part + 1] - rung), [&](int i) {
               const OpenRung open(run_, rungs_[rung + i], latency_);
               std::optional<Trial> trial = open.following(last.value());
               const double units = run_.retiming_units() * (1 - params.trials_share - params.polish_share) *
                                    cells_of(rung + i) / all_cells;
               if (trial)
                 open.map(*trial, last.value().mapped.logic.mapping,
                          {run_.moves(units), params.warm_heat, static_cast<std::uint64_t>(rung + i)});
               return trial;
             })) {
          if (own) keep(*(last = std::move(own)));
        }
      }
    }
  }

  const MappingRun& run_;
  std::vector<Rung> rungs_;  ///< Dearest first.
  int latency_ = 0;
  std::vector<Tradeoff> known_;
  std::vector<MappedCandidate> found_;
};

}  // namespace

std::vector<MappedCandidate> search_retimings(const MappingRun& run,
                                              const std::vector<MappedCandidate>& written) {
  return RetimingSearch(run, written).run();
}

}  // namespace voltadd
