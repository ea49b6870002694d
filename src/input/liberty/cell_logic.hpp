#pragma once

#include "input/liberty/liberty_library.hpp"
#include "library/cell_library.hpp"

namespace voltadd {

/// What a cell of a Liberty file computes.
struct CellLogic {
  LibraryCell cell;  ///< Without its figures.
  std::vector<const LibertyNode*> inputs = {};
  std::vector<const LibertyNode*> outputs = {};
  NamedTruths names = {};  ///< The inputs, a flip-flop's state, and the outputs.
  unsigned states = 0;     ///< Those that can occur.
  unsigned stored = 0;     ///< Those in which a flip-flop holds 1.
  unsigned next = 0;       ///< Those in which a clock makes it hold 1.
};

/// Throws UnusableCell for one that a netlist cannot hold.
CellLogic read_cell_logic(const LibertyLibrary& file, const LibertyNode& node);

}  // namespace voltadd
