#pragma once

#include "evaluate/datapath_trials.hpp"
#include "search/mapping/library_search.hpp"

namespace voltadd {

/// A OneSupplySearch for the trials' datapath. The fronts are the optimized one, the same on one supply, the
/// truncated one and the textbook.
OneSupplyDesigns search_datapath(MappingRun& run, const DatapathTrials& trials,
                                 const std::vector<FoundFront>& lower);

/// Only the exact datapath, as for an adder.
MappedLogic map_as_written(MappingRun& run, const DatapathTrials& trials);

/// A guess at the size of the exact design's mapping.
double rough_cells(const Datapath& datapath);

/// On one thread.
double rough_duration_s(const Datapath& datapath, const SearchOptions& options);

}  // namespace voltadd
