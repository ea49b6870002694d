#pragma once

#include "report/panels.hpp"
#include "report/text/text_table.hpp"
#include "report/verdict.hpp"

namespace voltadd {

/// Tables that the summary and the report share. The first row is the heading.

/// Round errors or SNRs that are spread over a panel's fronts, from the cheap end. The last is the least
/// error.
std::vector<Target> levels_of(const Results& results, const Panel& panel);
std::vector<std::string> level_headings(const Panel& panel, const std::vector<Target>& levels);

/// The cheapest design of one circuit, or of the textbook, for each level.
struct LevelRow {
  std::string label;
  std::vector<std::optional<PointPlace>> places = {};
};
std::vector<LevelRow> level_rows(const Results& results, const Panel& panel,
                                 const std::vector<Target>& levels);

/// Their energies.
TableRows energy_table(const Results& results, const Panel& panel);

/// An optimized front against each of its baselines, at the baseline's points.
TableRows gains_table(const FrontResult& front);

/// Each netlist of a panel beside its rival.
TableRows netlist_table(const Results& results, const Panel& panel);

/// Sentences under that table: the median saving, and how the files were read.
std::vector<std::string> describe_netlists(const Results& results, const Panel& panel);

inline constexpr std::string_view gains_key =
    "Gains are medians over a baseline's points: energy at equal error, and error at equal energy.";

}  // namespace voltadd
