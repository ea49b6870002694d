#pragma once

#include "input/field.hpp"
#include "netlist/netlist.hpp"

namespace voltadd {

/// A design's `mapped`. `ports` has the library and the buses, and no instances.
Netlist read_mapped_netlist(const Field& field, Netlist ports);

}  // namespace voltadd
