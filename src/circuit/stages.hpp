#pragma once

#include "netlist/netlist.hpp"

namespace voltadd {

/// By instance, from 0 at the inputs. A flip-flop is in the stage that it drives, so a signal goes from one
/// stage to another only at a flip-flop's data. Logic that shares a loop is one stage.
std::vector<int> stages_of(const Netlist& netlist);

}  // namespace voltadd
