#pragma once

#include "input/verilog/adder_ports.hpp"
#include "netlist/netlist.hpp"

namespace voltadd {

/// The instances of a module that is made only of the library's cells, added to `netlist`, which has
/// the ports. Unset for any other module.
std::optional<Netlist> instances_in(Netlist netlist, const FlatModule& module, const AdderPorts& ports);

}  // namespace voltadd
