#pragma once

#include "input/rtl/rtl_module.hpp"

namespace voltadd {

/// Leaves fewer kinds of cells: masks become wires, shifts become multiplexers, and registers that only ever
/// hold their start become constants. The registers' starts must be known.
void make_cells_plain(RtlModule& module);

}  // namespace voltadd
