#pragma once

#include "search/mapping/library_fronts.hpp"

namespace voltadd {

/// Closed designs of an adder in standard cells on one supply, and its baselines. It keeps the circuit's
/// prefix graph, unless SearchOptions::structure is set.
OneSupplyDesigns search_adders(MappingRun& run, const Circuit& circuit);

/// The cheapest cells for an adder's graph as it is. If none meet the clock, the nearest that do not.
MappedLogic map_as_written(MappingRun& run, const WordGraph& graph);

/// A guess at the size of its mapping.
double rough_cells(const Circuit& circuit, bool registers);

}  // namespace voltadd
