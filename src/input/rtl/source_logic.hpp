#pragma once

#include <set>

#include "input/rtl/clocking.hpp"

// The user's module as Yosys itself turns it into gates, with no part of our reading of its words.
namespace voltadd {

/// Finds a reset that acts at the clock: an input that is named like one, and gives registers a constant.
/// Gives the value of each such input at which it does nothing, unless `idle` has one. Registers with no
/// start of their own then start as after that reset.
void find_starts(RtlModule& gates, const RtlClocking& clocking, DatapathText::Section& idle);

/// Whether the datapath is proven to give the module's outputs in every clock, from their starts on. Throws
/// std::invalid_argument if a simulation of the two shows that it does not. `reciprocals` are the signals
/// that stand for a division.
bool prove_same(const RtlModule& gates, const Datapath& datapath, const std::set<std::string>& reciprocals);

}  // namespace voltadd
