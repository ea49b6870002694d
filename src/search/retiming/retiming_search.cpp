// Shorter paths need more flip-flops, and allow a lower supply or slower and leaner adders. At a few designs
// of the front, every depth is placed and its energy guessed, and the likeliest are mapped. The designs
// between those take the winner's depth, and start from their neighbour's cells.
#include "search/retiming/retiming_search.hpp"

#include <fmt/format.h>

#include "search/retiming/open_rung.hpp"

namespace voltadd {
namespace {

struct RetimingSearchParams {
  double hopeful_guess = 1.15;  ///< Of the best energy known.
  double hopeful_trial = 1.05;
  double trial_spacing = 0.6;  ///< The next trials are at this share of the cells.
  /// Of a latency's work: for each of three rounds of trials, and for the designs between.
  double round_share = 0.17;
  double followers_share = 0.49;
  /// At full effort, for each cell as written. With fewer, a large trial is judged before it has settled.
  double least_cold_moves = 60;
  double least_warm_moves = 15;
  double warm_heat = 0.15;
  double polish_heat = 0.25;
  int wave_designs = 2;
};
constexpr RetimingSearchParams retiming_params;

class RetimingSearch {
 public:
  RetimingSearch(const MappingRun& run, const std::vector<MappedCandidate>& written) : run_(run) {
    std::vector<Rung> all;
    std::vector<Tradeoff> tradeoffs;
    for (const MappedCandidate& candidate : written) {
      const CellMapping& mapping = candidate.logic.mapping;
      if (mapping.netlist.size() == 0 || std::ranges::count(candidate.fronts, Strategy::optimized) == 0)
        continue;
      Rung& rung = all.emplace_back(Rung{&candidate, {}, candidate.guessed_fj.value_or(mapping.cost_fj())});
      candidate.describe(mapping, rung.described);
      tradeoffs.push_back({rung.guessed_fj, rung.described.tradeoff.error});
      note(candidate);
    }
    for (const std::size_t place : run.ladder(tradeoffs, true)) rungs_.push_back(std::move(all[place]));
  }

  std::vector<MappedCandidate> run() {
    for (latency_ = 0; latency_ <= run_.options.latency && !rungs_.empty(); ++latency_) {
      run_.time->expect(cells_of(0));
      run_.open_stage(run_.retiming_units());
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
    std::vector<std::vector<Trial>> options =
        parallel_map(2, [&](int prefix) { return open.trials(prefix == 1); });
    const auto is_hopeless = [&](const Trial& own) {
      return own.guessed_fj / params.hopeful_guess > best_fj(rung);
    };
    std::optional<Trial> best;
    std::uint64_t seed = 0;
    const std::int64_t moves =
        run_.moves(share * params.round_share * run_.retiming_units() / params.wave_designs);
    const auto least_moves = [&](bool is_warm) {
      return static_cast<std::int64_t>((is_warm ? params.least_warm_moves : params.least_cold_moves) *
                                       std::min(1.0, run_.effort()) * cells_of(rung));
    };
    const auto map_all = [&](std::vector<Trial> trials, const std::optional<Trial>& donor) {
      for (std::optional<Trial>& own : parallel_map(size_of(trials), [&](int i) {
             if (run_.stopped()) return std::optional<Trial>();
             const bool is_warm = donor && donor->prefix == trials[i].prefix;
             open.map(trials[i], is_warm ? donor->mapped.logic.mapping : CellMapping{},
                      {std::max(moves, least_moves(is_warm)), is_warm ? params.polish_heat : 1, seed + i});
             return std::optional(std::move(trials[i]));
           })) {
        if (own && (!best || own->mapped.logic.rank() < best->mapped.logic.rank())) best = std::move(own);
      }
      seed += trials.size();
    };
    std::vector<Trial> firsts;
    for (std::vector<Trial>& own : options) {
      if (own.empty() || is_hopeless(own[0])) continue;
      // A large design cannot afford another start from nothing.
      if (before && before->prefix != own[0].prefix && least_moves(false) > 2 * moves) continue;
      firsts.push_back(std::move(own[0]));
      own.erase(own.begin());
    }
    map_all(std::move(firsts), before);
    if (!best || run_.stopped()) return best;
    // A mapping with moved registers tells far better what the other depths would come to.
    std::vector<Trial>& others = options[best->prefix ? 1 : 0];
    open.rank(others, best->mapped.logic.mapping, best->placement);
    others.resize(std::min(size_of(others), params.wave_designs));
    std::erase_if(others, is_hopeless);
    map_all(std::move(others), std::optional(best));
    if (best->mapped.logic.mapping.cost_fj() / params.hopeful_trial < best_fj(rung))
      map_all(std::vector(params.wave_designs, *best), std::optional(best));
    return best;
  }

  void keep(const Trial& trial) {
    note(trial.mapped);
    found_.push_back(trial.mapped);
  }

  /// Maps the rungs from `first` up to `end`, each two from the better of the two before. Gives the last of
  /// those.
  Trial follow(Trial leader, int first, int end, double all_cells) {
    const RetimingSearchParams& params = retiming_params;
    for (; first < end && !run_.stopped(); first += params.wave_designs) {
      std::vector<std::optional<Trial>> wave =
          parallel_map(std::min(params.wave_designs, end - first), [&](int i) {
            const OpenRung open(run_, rungs_[first + i], latency_);
            std::optional<Trial> trial = open.following(leader);
            const double units =
                run_.retiming_units() * params.followers_share * cells_of(first + i) / all_cells;
            if (trial)
              open.map(*trial, leader.mapped.logic.mapping,
                       {run_.moves(units), params.warm_heat, static_cast<std::uint64_t>(first + i)});
            return trial;
          });
      double least_ratio = INFINITY;
      for (int i = 0; i < size_of(wave); ++i) {
        std::optional<Trial>& own = wave[i];
        if (!own) continue;
        keep(*own);
        const double ratio = own->mapped.logic.mapping.cost_fj() / rungs_[first + i].guessed_fj;
        if (ratio < least_ratio) std::tie(least_ratio, leader) = std::pair(ratio, std::move(*own));
      }
    }
    return leader;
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
      const int rung = firsts[part];
      const double rival_fj = best_fj(rung);
      last = best_trial(rung, cells_of(rung) / first_cells, last);
      if (last) keep(*last);
      if (last && last->mapped.logic.mapping.cost_fj() / params.hopeful_trial > rival_fj) last.reset();
      if (last) last = follow(std::move(*last), rung + 1, firsts[part + 1], all_cells);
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
