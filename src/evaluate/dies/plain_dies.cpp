#include "evaluate/dies/plain_dies.hpp"

#include <algorithm>

#include "support/parallel.hpp"
#include "support/random.hpp"

namespace voltadd {
namespace {

DieSpread spread_of(std::vector<double> errors, double reported) {
  std::ranges::sort(errors);
  const auto dies = static_cast<double>(errors.size());
  const auto percentile = [&](double share) {
    return errors[static_cast<std::size_t>(std::ceil(share * dies - 1e-9)) - 1];
  };
  const double share =
      static_cast<double>(std::ranges::upper_bound(errors, reported * (1 + 1e-9)) - errors.begin()) / dies;
  const double pull = 1.96 * 1.96 / dies;
  const double half = std::sqrt(pull * (share * (1 - share) + pull / 4));
  return {percentile(0.5),
          percentile(0.95),
          percentile(0.99),
          share,
          std::max(0.0, (share + pull / 2 - half) / (1 + pull)),
          std::min(1.0, (share + pull / 2 + half) / (1 + pull))};
}

}  // namespace

std::array<DieSpread, all_metric_names.size()> vary_delays(
    const ArcDelays& delays, const std::function<ErrorMetrics(const ArcDelays&, int die)>& errors_of,
    const ErrorMetrics& reported, const Variation& variation) {
  const auto dies = parallel_map(variation.dies.value(), [&](int die) {
    Random random(Random::mix(variation.seed) + Random::mix(static_cast<std::uint64_t>(die) + 1));
    ArcDelays own = delays;
    for (InstanceId id = 0; id < own.cells(); ++id)
      own.scale(id, std::max(1e-3, 1 + variation.delay * random.normal()));
    return errors_of(own, die);
  });
  std::array<DieSpread, all_metric_names.size()> spreads;
  for (std::size_t i = 0; i < spreads.size(); ++i) {
    const auto metric = static_cast<Metric>(i);
    if (std::isnan(reported[metric])) continue;
    std::vector<double> errors(dies.size());
    std::ranges::transform(dies, errors.begin(), [&](const ErrorMetrics& die) { return die[metric]; });
    spreads[i] = spread_of(std::move(errors), reported[metric]);
  }
  return spreads;
}

}  // namespace voltadd
