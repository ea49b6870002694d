#pragma once

#include "search/mapping/mapping_run.hpp"

namespace voltadd {

/// Gives a mapping of a plan's core the plan's carry-free outputs. Unset if its timing does not close.
std::optional<FoundDesign> point_of_plan(const MappingRun& run, const PlanRules& rules, const Plan& plan,
                                         const MappedLogic& core, MappingRails rails,
                                         std::string_view topology, bool keeps_graph);
/// Sets the circuit and the error of a point whose netlist computes this plan.
void name_plan(const MappingRun& run, const PlanRules& rules, const Plan& plan, FoundDesign& point);
MappingGoal goal_of(const MappingRun& run, const Plan& plan, std::string_view topology, bool keeps_graph);

struct MappedTextbook {
  std::vector<FoundDesign> points;
  std::map<int, MappedLogic> by_length;  ///< The best named adder of each number of bits that was mapped.
};

/// What a skilled person builds without a search, in the same cells: the best narrower named adder on one
/// supply, with constant or OR low bits. Only lengths from `shortest` to `longest` are mapped.
MappedTextbook mapped_textbook(const MappingRun& run, const PlanRules& rules, int shortest, int longest,
                               double units);

}  // namespace voltadd
