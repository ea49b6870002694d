#pragma once

#include "study/results.hpp"
#include "study/study.hpp"

namespace voltadd {

/// join_jobs(), once each job in library cells has taken the designs of the others that beat its own: those
/// for a faster clock, or for rails that it has too. So within a sweep, a slower clock costs no more than its
/// leakage.
Results join_and_lend(const std::string& name, std::vector<JobFronts> jobs, const StoredInputs& inputs);

}  // namespace voltadd
