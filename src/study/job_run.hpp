#pragma once

#include "search/found.hpp"
#include "study/results.hpp"

namespace voltadd {

/// What must be searched for `job`. A whole front answers any budget or target, so those are left out, unless
/// only the selected design is wanted.
Job search_of(Job job);

/// Searches as search_of(job) says, and assesses every point.
JobFronts run_job(const Job& job, const Workload& workload);

/// Selects from the fronts of search_of(job) for the job's budget or target.
void select_designs(const Job& job, const Workload& workload, JobFronts& fronts);

PointResult point_result(const FoundDesign& design, const Figures& figures);
/// Keeps the points that no other of their front beats, and sets the optimized front beside its baselines.
void compare_fronts(JobFronts& fronts);

}  // namespace voltadd
