#pragma once

#include "study/comparison.hpp"

namespace voltadd {

enum class TableFormat { text, csv, markdown, latex };
inline constexpr std::array<std::string_view, 4> table_format_names = {"text", "csv", "markdown", "latex"};
/// Throws std::invalid_argument.
TableFormat parse_table_format(std::string_view name);

/// In the order of the papers' tables.
inline constexpr std::array<Metric, 6> compared_metrics = {Metric::mae, Metric::nmed, Metric::mred,
                                                           Metric::mse, Metric::er,   Metric::wce};

/// On what supply and clock the rows were priced, and what is sampled.
std::vector<std::string> describe_comparison(const Comparison& comparison);

/// With those sentences, but for CSV, which has only its columns, in all their digits.
std::string comparison_table(const Comparison& comparison, TableFormat format);

/// A user's text as LaTeX that needs no package.
std::string latex_text(const std::string& given);

}  // namespace voltadd
