#pragma once

#include "report/panels.hpp"

namespace voltadd {

/// A win by less than this factor, in error or in energy, is within the noise of the search.
inline constexpr double least_win = 1.01;

/// Which front has the least error at which energy, among those with one clock, margin and inputs.
struct Contest {
  std::string conditions;
  std::vector<std::size_t> rivals;  ///< Indices into the results, as are the fronts below.
  std::vector<Lead> leads;          ///< Empty if there is a single rival.
  std::optional<std::size_t>
      winner;  ///< It has most of the designs that no rival beats. Unset if none has any.
  std::vector<std::size_t> level = {};  ///< If none has two such designs: those with one, cheapest first.
};
std::vector<Contest> contests_of(const Results& results, const Panel& panel);

/// A sentence for each of its leads.
std::vector<std::string> describe_leads(const Results& results, const Contest& contest);

struct PointPlace {
  std::size_t front;
  std::size_t point;
};

/// The best of `finalists`: the one of least error under a budget, and otherwise that of least energy.
PointPlace best_of(const Results& results, const std::vector<PointPlace>& finalists, const Target& target);

/// The best of a panel's selected designs, if it has any.
std::optional<PointPlace> selected_in(const Results& results, const Panel& panel);

}  // namespace voltadd
