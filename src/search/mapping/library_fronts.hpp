#pragma once

#include "search/mapping/candidate.hpp"

namespace voltadd {

/// What the search of one kind of block finds on one supply.
struct OneSupplyDesigns {
  std::vector<FoundFront> fronts;  ///< With no points: the optimized one, and then its baselines.
  std::vector<MappedCandidate> candidates = {};  ///< The first is the most accurate that was wanted.
  std::optional<double> exact_period_ps = {};    ///< As FoundFronts has it.
};
/// It calls MappingRun::plan(). `lower` are the fronts that lower listed rails gave, and may be empty.
using OneSupplySearch =
    std::function<OneSupplyDesigns(MappingRun& run, const std::vector<FoundFront>& lower)>;

/// The fronts of a block in library cells, under any rules for its supplies. `cells` is a guess at the size
/// of its largest design. Throws TooLittleTime.
FoundFronts library_fronts(const std::shared_ptr<const Conditions>& conditions,
                           const std::optional<Variation>& variation, const SearchOptions& options,
                           Grouping grouping, Moment start, double cells, const OneSupplySearch& search);

}  // namespace voltadd
