#pragma once

#include "search/precision/steering.hpp"

namespace voltadd {

struct GuessedPrecision {
  PrecisionChoice choice;
  Tradeoff tradeoff;  ///< As Steering gives it.
};
/// Rising in energy, and falling in error.
using PrecisionFront = std::vector<GuessedPrecision>;

struct PrecisionFronts {
  PrecisionFront truncated;  ///< Every word loses the same number of low bits.
  PrecisionFront textbook;   ///< Each word has a length of its own.
  PrecisionFront optimized;  ///< Each operand of each sum has, and may round or be ORed.
  std::int64_t tried = 0;
};

struct PrecisionEffort {
  double effort = 1;  ///< 1 for the usual work.
  std::uint64_t seed = 0;
  std::optional<double> target_error = {};  ///< A search that is short of time keeps near it.
};

/// In all three, constants cancel the bias. It ends with the stage that `time` has open.
PrecisionFronts search_precision(const DatapathTrials& trials, const HardwarePrices& prices, Metric metric,
                                 const PrecisionEffort& effort, TimeBudget& time);

}  // namespace voltadd
