#pragma once

#include "search/mapping/goal.hpp"

namespace voltadd {

/// The shapes in which to try a datapath's sums. The first two are the cheapest and the fastest in most
/// libraries, and are tried even in a hurry.
std::vector<SumShape> shapes_to_try(const Datapath& datapath, const QuickCells& cells);

/// The same shape, with its adder cells the other way up if it has any.
SumShape turned(SumShape shape);

}  // namespace voltadd
