#pragma once

#include "input/verilog/adder_ports.hpp"

/// Tests each guess about the ports against what the circuit does with random operands.
namespace voltadd {

/// The ports as the circuit bears them out, and the logic between them. Throws std::invalid_argument for a
/// guess that it does not, and for a circuit that subtracts or multiplies.
std::pair<AdderPorts, LogicNetwork> tried_ports(const FlatModule& module, const NetlistOptions& options);

/// The top bit of a signed sum agrees with a carry out half of the time.
bool top_is_sign(const LogicNetwork& logic);

/// Whether a signed adder does no worse with its top output than without it.
bool top_helps(LogicNetwork logic);

}  // namespace voltadd
