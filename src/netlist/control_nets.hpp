#pragma once

#include <optional>
#include <vector>

#include "netlist/netlist.hpp"

namespace voltadd {

/// The nets that carry no data: the clock's tree, and constants.

enum class ClockPhase : char { none, same, inverted };
/// By net: what it carries of the clock, through buffers, inverters and clock gates.
std::vector<ClockPhase> clock_phases(const Netlist& netlist);
/// The gate that a net of the clock's tree comes through, if there is one.
InstanceId clock_gate_of(const Netlist& netlist, NetId net);

/// Set for a constant, and for the output of a tie cell.
std::optional<bool> constant_level(const Netlist& netlist, NetId net);

/// Whether a pin has the clock if it is a flip-flop's clock pin, and its idle level if it is a set or a test
/// pin. No other pin may have the clock, but in the tree, and no gate may stand behind another.
bool is_rightly_controlled(const Netlist& netlist, const std::vector<ClockPhase>& phases, InstanceId id,
                           int pin);

}  // namespace voltadd
