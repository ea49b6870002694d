#pragma once

#include "search/mapping/mapper.hpp"

namespace voltadd {

/// Gives each register that an output depends on its cell. One with an enable gets a clock gate if `may_gate`
/// and that saves energy, and otherwise a flip-flop with a pin for it, or a multiplexer.
void choose_register_cells(const QuickCells& cells, ToggleCounts& toggles, bool may_gate, MappingGoal& goal);

}  // namespace voltadd
