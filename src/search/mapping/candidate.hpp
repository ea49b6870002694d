#pragma once

#include <functional>

#include "search/mapping/mapping_run.hpp"

namespace voltadd {

/// One design of a block, with its best mapping so far. It refers to no MappingRun.
struct MappedCandidate {
  std::function<MappingSubject(const MappingRun&)> subject;
  /// Gives a point its error, and says what it computes.
  std::function<void(const CellMapping&, FoundDesign&)> describe;
  std::vector<Strategy> fronts;  ///< Those that may use it. All but the optimized one need it on one supply.
  MappedLogic logic = {};
  std::optional<double> guessed_fj = {};  ///< By its bits alone, which says more than a mapping that is late.

  [[nodiscard]] MappingGoal goal(const MappingRun& run) const { return goal_of(run.cells, subject(run)); }
  /// The same design, mapped so.
  [[nodiscard]] MappedCandidate with(MappedLogic mapped) const {
    if (mapped.point) describe(mapped.mapping, *mapped.point);
    return {subject, describe, fronts, std::move(mapped), guessed_fj};
  }
};

}  // namespace voltadd
