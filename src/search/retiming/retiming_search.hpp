#pragma once

#include "search/mapping/candidate.hpp"

namespace voltadd {

/// The designs of `written` again with their registers moved, on one supply, for each latency up to that of
/// the options. What a latency gives does not depend on the higher ones, so more never costs more.
std::vector<MappedCandidate> search_retimings(const MappingRun& run,
                                              const std::vector<MappedCandidate>& written);

}  // namespace voltadd
