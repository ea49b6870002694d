#pragma once

#include <map>

#include "input/liberty/liberty_files.hpp"
#include "input/technology/characterization.hpp"

namespace voltadd {

struct LibertyOptions {
  std::map<Gate, std::string> cells = {};  ///< In place of the smallest cell of each function.
  std::optional<double> slew_ps = {};      ///< Default: at each supply, what a typically loaded cell drives.
  std::optional<double> wire_ff = {};
  std::optional<double> output_load_ff = {};
  std::vector<std::string> dont_use = {};  ///< Shell patterns for the names of cells.
  std::vector<std::string> trust = {};     ///< Likewise: cells to use though their tables cannot be true.
};

/// The gate of that name. Throws std::invalid_argument.
Gate parse_gate(std::string_view name);

/// Builds adder cells from the files of one library, at one supply or more, in any order.
Characterization characterize_liberty(LibertySet files, const LibertyOptions& options);

}  // namespace voltadd
