#pragma once

#include "search/mapping/mapping_run.hpp"

namespace voltadd {

struct MappedPrecision {
  std::shared_ptr<const Precision> precision;
  Tradeoff guessed = {};
  MappedLogic logic = {};
  std::vector<SumShape> shapes = {};  ///< By node.
  double full_adders = 0;             ///< Its share of the work goes by these.
};
using MappedPrecisions = std::vector<MappedPrecision>;

/// Maps the designs of a guessed front on one supply, from the dearest down.
struct Ladder {
  const MappingRun& run;
  std::function<MappingGoal(const Precision&)> goal;
  double units = 0;

  /// Each design starts from the nearest of `donors` if `from_nearest`, and otherwise from one just before
  /// it. The ladder ends where `lower` beats it.
  [[nodiscard]] MappedPrecisions map(MappedPrecisions designs, const std::vector<Tradeoff>& lower,
                                     const MappedPrecisions& donors, bool from_nearest) const;
};

}  // namespace voltadd
