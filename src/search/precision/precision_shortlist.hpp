#pragma once

#include <set>

#include "search/precision/precision_search.hpp"
#include "voltadd/search/search.hpp"

namespace voltadd {

/// Chooses the precisions on a guessed front that are worth mapping.
struct PrecisionShortlist {
  /// On the front, dearest first.
  using Places = std::set<int, std::greater<>>;

  const PrecisionFront& front;
  const DatapathTrials& trials;
  Metric metric;
  bool is_hurried = false;  ///< Then few designs are tried on all rows.

  /// Those that may answer the budget or target.
  [[nodiscard]] Places near_target(const SearchOptions& options) const;
  /// Both ends and `count` more, spread evenly. They answer each of `rivals` at its own error, so that a
  /// comparison does not measure the gaps between points.
  [[nodiscard]] Places spread(int count, const std::vector<const Precision*>& rivals) const;
  /// The cheapest from `first` on that keeps `target` on all rows. The front's own errors are those of a
  /// sample.
  [[nodiscard]] int cheapest_within(double target, int first = 0) const;
};

}  // namespace voltadd
