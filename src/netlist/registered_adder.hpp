#pragma once

#include "netlist/netlist.hpp"

namespace voltadd {

/// The clocks from an adder's operands to its sum, where it has registers.
inline constexpr int registered_latency = 2;

/// The adder with a flip-flop of that type on each operand bit that it reads, and on each output that is not
/// constant.
Netlist with_registers(const Netlist& adder, int flip_flop);

}  // namespace voltadd
