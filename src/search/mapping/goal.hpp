#pragma once

#include "evaluate/row_source.hpp"
#include "graph/bit_graph.hpp"
#include "search/mapping/heap_adder.hpp"
#include "search/mapping/mapper.hpp"

namespace voltadd {

/// By word and by place: a sample of each bit's levels. A register without one switches as its data does.
using WordLevels = std::vector<std::vector<ToggleCounts::Signature>>;

/// Those of the input words alone.
WordLevels levels_of(const RowSource& rows);
/// Those of every node of a design, on one block of rows.
WordLevels levels_of(const Datapath& datapath, const Precision& precision, const Columns& rows);
/// Those of every register, where `inputs` has those of the input words.
WordLevels levels_of(const ExpandedGraph& graph, const WordLevels& inputs);

/// What is decided for a datapath before it is mapped.
struct MappingStyle {
  std::vector<SumShape> shapes = {};  ///< By word, for the sums that take every carry.
  bool may_gate = true;               ///< The clock.
  float busy_share = 1;               ///< Of all cycles: those that the levels stand for.
};

struct MappingSubject {
  WordGraph graph;
  WordLevels levels;
  MappingStyle style = {};
};

/// A graph as logic to be mapped.
MappingGoal goal_of(const QuickCells& cells, const MappingSubject& subject);

}  // namespace voltadd
