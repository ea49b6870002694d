#pragma once

#include "search/mapping/candidate.hpp"
#include "search/retiming/register_placer.hpp"

namespace voltadd {

/// One design of a front, as written.
struct Rung {
  const MappedCandidate* candidate = nullptr;
  FoundDesign described;
  double guessed_fj = 0;
};

/// One way to place its registers.
struct Trial {
  bool prefix = false;
  Placement placement;
  double guessed_fj = INFINITY;
  MappedCandidate mapped = {};
};

/// A rung, with all that it takes to place its registers for one latency, and to map it so.
class OpenRung {
 public:
  /// The first two arguments must outlive it.
  OpenRung(const MappingRun& run, const Rung& rung, int latency);

  /// Every depth that can be placed, with the energy that the cells as written suggest. The likeliest is
  /// first.
  [[nodiscard]] std::vector<Trial> trials(bool prefix) const;
  /// Puts the likeliest first, by what another placement came to.
  void rank(std::vector<Trial>& trials, const CellMapping& mapping, const Placement& mapped) const;
  /// About as deep as a neighbour's.
  [[nodiscard]] std::optional<Trial> following(const Trial& before) const;
  void map(Trial& trial, const CellMapping& start, const MappingEffort& effort) const;

 private:
  [[nodiscard]] RegisterPlacer placer(bool prefix, int latency, float depth_ands) const;

  const MappingRun& run_;
  const Rung& rung_;
  int latency_;
  MappingSubject subject_;
  bool by_joins_ = false;
  std::shared_ptr<const ExpandedGraph> written_;
};

}  // namespace voltadd
