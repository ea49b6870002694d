#pragma once

#include "search/mapping/library_fronts.hpp"

namespace voltadd {

/// How a plan's carries are built: by a named network, or else by any that a search reaches from that one.
struct CarryStyle {
  std::string_view topology;
  bool keeps_graph = true;
  std::vector<Strategy> fronts = {};  ///< That may use such a design.
};
/// Not yet mapped.
MappedCandidate candidate_of(const MappingRun& run, const PlanRules& rules, const Plan& plan,
                             const CarryStyle& style);
/// Gives a mapping of a plan's core the plan's carry-free outputs.
MappedCandidate variant_of(const MappingRun& run, const PlanRules& rules, const Plan& plan,
                           const MappedLogic& core, const CarryStyle& style);

MappingGoal goal_of(const MappingRun& run, const Plan& plan, std::string_view topology, bool keeps_graph);

struct MappedTextbook {
  std::vector<MappedCandidate> candidates;
  std::map<int, MappedLogic> by_length;  ///< The best named adder of each number of bits that was mapped.
};

/// What a skilled person builds without a search, in the same cells: the best narrower named adder on one
/// supply, with constant or OR low bits. Only lengths from `shortest` to `longest` are mapped.
MappedTextbook mapped_textbook(const MappingRun& run, const PlanRules& rules, int shortest, int longest,
                               double units, const std::vector<Strategy>& fronts);

}  // namespace voltadd
