#pragma once

#include <optional>
#include <vector>

#include "netlist/netlist.hpp"

namespace voltadd {

/// The nets that carry no data: the clock's tree, and constants.

enum class ClockPhase : char { none, same, inverted };
/// By net: what it carries of the clock, through buffers and inverters.
std::vector<ClockPhase> clock_phases(const Netlist& netlist);

/// Set for a constant, and for the output of a tie cell.
std::optional<bool> constant_level(const Netlist& netlist, NetId net);

/// Whether a pin has the clock if it is a flip-flop's clock pin, and its idle level if it is a set or a
/// reset. No other pin may have the clock, but in the tree.
bool is_rightly_controlled(const Netlist& netlist, const std::vector<ClockPhase>& phases, InstanceId id,
                           int pin);

}  // namespace voltadd
