#pragma once

#include "search/front/pareto.hpp"
#include "search/structure/carry_network.hpp"

namespace voltadd {

/// A core with one choice of carry-free outputs.
struct Variant {
  Plan plan;
  double error = 0;
};

/// The energy of a plan's carry-free outputs, on the lowest rail that they could have beside `network`.
double carry_free_energy_fj(const QuickModel& model, const Plan& plan, const CarryNetwork& network);

/// Whether carry-free output k can be `own`: the technology has its gate, and the core does not use the same
/// one.
bool allows_carry_free(const PlanRules& rules, const Plan& plan, int k, BitFunction own);

/// The variants of least error for their energy, cheapest first. The search starts from `start`.
std::vector<Variant> best_variants(const PlanRules& rules, const Plan& start, double core_fj,
                                   const std::function<double(const Plan&)>& carry_free_fj,
                                   SearchStats& stats);
std::vector<Variant> best_variants(const QuickModel& model, const Plan& start, const CarryNetwork& network,
                                   SearchStats& stats);

/// One variant of one core, with its guessed energy.
struct GuessedPlan {
  int core;
  int variant;
  Tradeoff estimate;
};

}  // namespace voltadd
