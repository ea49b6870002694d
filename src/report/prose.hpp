#pragma once

#include <string>
#include <vector>

#include "study/results.hpp"

namespace voltadd {

/// The caveats of some optimized fronts, and what would do better. Each is said once.
std::vector<std::string> describe_fronts(const Results& results, const std::vector<std::size_t>& fronts);

/// What the textbook design is, for the kinds of circuit in these results.
std::string describe_textbook(const Results& results);

/// Such as "20% less", for another design's energy over this one's.
std::string energy_difference(double ratio);

/// The rules that a front was found under, as (name, text) pairs.
std::vector<std::pair<std::string, std::string>> describe_conditions(const FrontResult& front);

/// A sentence on what a job's energies count, and one on all that they leave out.
std::pair<std::string, std::string> describe_energy_scope(const JobRecord& job);

std::string why_no_points(const FrontResult& front);

/// As prose has it, where "uniform" is a distribution.
std::string_view strategy_title(Strategy strategy);

}  // namespace voltadd
