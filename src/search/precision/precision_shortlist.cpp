#include "search/precision/precision_shortlist.hpp"

#include <algorithm>

#include "error/metric_table.hpp"
#include "search/front/pareto.hpp"
#include "support/parallel.hpp"

namespace voltadd {
namespace {

struct PrecisionShortlistParams {
  double sample_differs = 1.3;  ///< How far the error on a sample may be above that on all rows.
  double hurried_sample_differs = 1.02;
  double hurried_step = 1.005;  ///< Each miss asks for this much more room, so that the walk stays short.
  int tries_per_stride = 12;    ///< Where the sample misleads, longer and longer strides keep the walk short.
  /// Of a budget. The guessed energies may be wrong either way.
  std::array<double, 7> budget_shares = {1.2, 1.1, 1.04, 0.99, 0.93, 0.85, 0.7};
  std::array<double, 2> retimed_budget_shares = {1.55,
                                                 1.35};  ///< Moved registers bring dearer designs within it.
  double spacing_floor = 0.35;  ///< Designs are spaced by their energy plus this share of the exact one's.
  /// A design with more than this share of the error of an empty one is of little use, so it counts for less.
  double useless_error_share = 0.05;
  double useless_weight = 0.1;
  int least_snr_db = 20;
  int most_snr_db = 80;
  int least_step_db = 5;
};
constexpr PrecisionShortlistParams precision_shortlist_params;

}  // namespace

int PrecisionShortlist::cheapest_within(double target, int first) const {
  const PrecisionShortlistParams& params = precision_shortlist_params;
  double most_on_sample = (is_hurried ? params.hurried_sample_differs : params.sample_differs) * target;
  int tries = 0;
  for (int i = first; i < size_of(front); ++i) {
    if (front[i].tradeoff.error > most_on_sample) continue;
    const double error = trials.errors(front[i].choice.precision).metrics[metric];
    if (error <= target) return i;
    ++tries;
    if (is_hurried)  // The sample misleads about as much for the next designs.
      most_on_sample = front[i].tradeoff.error * target / error / std::pow(params.hurried_step, tries);
    else
      i += tries / params.tries_per_stride;
  }
  return size_of(front) - 1;
}

PrecisionShortlist::Places PrecisionShortlist::near_target(const SearchOptions& options) const {
  if (!options.energy_budget_fj) {
    const double target = options.max_error.value_or(0) * limit_allowance;
    const int cheapest = cheapest_within(target);
    return {cheapest, cheapest_within(target, cheapest + 1)};
  }
  Places places;
  std::vector<double> shares(precision_shortlist_params.budget_shares.begin(),
                             precision_shortlist_params.budget_shares.end());
  if (options.latency)
    std::ranges::copy(precision_shortlist_params.retimed_budget_shares, std::back_inserter(shares));
  for (const double share : shares) {
    const auto within = std::ranges::count_if(front, [&](const GuessedPrecision& own) {
      return own.tradeoff.energy_fj <= share * *options.energy_budget_fj;
    });
    places.insert(std::max(0, static_cast<int>(within) - 1));
  }
  return places;
}

PrecisionShortlist::Places PrecisionShortlist::spread(int count,
                                                      const std::vector<const Precision*>& rivals) const {
  const PrecisionShortlistParams& params = precision_shortlist_params;
  Places places{0, size_of(front) - 1};
  std::vector<double> targets =
      parallel_map(size_of(rivals), [&](int i) { return trials.errors(*rivals[i]).metrics[metric]; });
  // Users ask for round SNRs, and a front that has those gives the same answer from run to run.
  int step_db = params.least_step_db;
  while (count > 0 && (params.most_snr_db - params.least_snr_db) / step_db > count / 2) step_db *= 2;
  for (int snr_db = params.least_snr_db; snr_db <= params.most_snr_db && metric == Metric::mse;
       snr_db += step_db)
    targets.push_back(trials.signal_power() / std::pow(10, snr_db / 10.0));
  for (const int place : parallel_map(size_of(targets), [&](int i) { return cheapest_within(targets[i]); }))
    places.insert(place);
  const double floor_fj = params.spacing_floor * front.back().tradeoff.energy_fj;
  const auto height = [&](int place) { return std::log(front[place].tradeoff.energy_fj + floor_fj + 1e-9); };
  // Each new place is the one that is furthest from those that there are.
  while (size_of(places) < std::min(count + 2, size_of(front))) {
    std::pair<double, int> best{-1, 0};
    for (auto upper = places.begin(), lower = std::next(upper); lower != places.end(); ++upper, ++lower) {
      for (int place = *lower + 1; place < *upper; ++place) {
        const double gain = (height(*upper) - height(place)) * (height(place) - height(*lower));
        const bool is_useless =
            row_of(metric).degree > 0 &&
            front[place].tradeoff.error > params.useless_error_share * front[0].tradeoff.error;
        best = std::max(best, {gain * (is_useless ? params.useless_weight : 1), place});
      }
    }
    places.insert(best.second);
  }
  return places;
}

}  // namespace voltadd
