#pragma once

#include <string>
#include <vector>

#include "study/results.hpp"

namespace voltadd {

/// Fronts that can share axes: one metric, width and technology, and one clock where several adders share
/// each.
struct Panel {
  std::string title;
  Metric metric = Metric::mae;
  std::vector<std::size_t> fronts;  ///< Indices, each optimized front followed by its baselines.
  /// The optimized ones among them: those that were searched, and the single points of users' Verilog.
  std::vector<std::size_t> searches = {};
  std::vector<std::size_t> netlists = {};
  bool has_one_clock = false;  ///< Then the title names it.

  [[nodiscard]] std::vector<std::size_t> optimized() const {
    std::vector<std::size_t> all = searches;
    all.insert(all.end(), netlists.begin(), netlists.end());
    return all;
  }
};

std::vector<Panel> panels_of(const Results& results);

/// The panel's textbook fronts that have points and differ.
std::vector<std::size_t> textbooks_of(const Results& results, const Panel& panel);

/// A job's label, for where its clock is already named.
std::string without_clock(const JobRecord& job);

/// With a slow clock as a frequency.
std::string shown_label(const JobRecord& job);
/// A baseline of an optimized front's job. Null if it has none such.
const FrontResult* baseline_beside(const Results& results, std::size_t front, Strategy strategy);

}  // namespace voltadd
