#pragma once

#include "input/liberty/liberty_library.hpp"
#include "input/liberty/passed_over.hpp"
#include "library/cell_library.hpp"

namespace voltadd {

/// Every cell of a file that a netlist can hold, at the file's one supply. A pin that switches an output in
/// several states has the slowest of their delays, and the mean of their energies.
CellLibrary read_standard_cells(const LibertyLibrary& file, double input_slew_ps, PassedOver& passed_over);

void add_unless_known(CellLibrary& library, LibraryCell cell, PassedOver& passed_over);

}  // namespace voltadd
