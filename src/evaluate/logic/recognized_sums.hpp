#pragma once

#include <optional>

#include "error/readout.hpp"
#include "netlist/logic_network.hpp"

namespace voltadd {

/// For each output, the rule of a carry chain that it is proven to follow, if there is one.
std::vector<std::optional<OutputRule>> recognize_sums(const LogicNetwork& logic);

}  // namespace voltadd
