#pragma once

#include "search/structure/plan.hpp"

namespace voltadd {

/// The bits at which it may pay to end the exact part: the top one, and any where dropping the bits above
/// costs less error than dropping as many low ones.
std::vector<int> useful_tops(const PlanRules& rules);

/// What a skilled person builds around an exact adder on bits `low` to `top`: low outputs that are all 0, all
/// 1 or ORs. With `carry_in` they are ORs, and the AND of the top ones is the carry. There may be none.
std::vector<Plan> textbook_plans(const PlanRules& rules, int low, int top, bool carry_in);

/// The cores that a search starts from: narrower exact adders with each usual carry in, and for the error
/// rate separate blocks too.
std::vector<Plan> seed_cores(const PlanRules& rules);

/// Small changes to a plan's core. The carry-free outputs stay, as far as they can.
std::vector<Plan> neighbouring_plans(const PlanRules& rules, const Plan& plan);

}  // namespace voltadd
