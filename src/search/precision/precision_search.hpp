#pragma once

#include <functional>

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

/// In all three, constants cancel the bias. `effort` is 1 for the usual work.
PrecisionFronts search_precision(const DatapathTrials& trials, const HardwarePrices& prices, Metric metric,
                                 double effort, std::uint64_t seed, const std::function<bool()>& stopped);

}  // namespace voltadd
