#pragma once

#include "search/mapping/goal.hpp"

namespace voltadd {

/// The shapes in which to try a datapath's sums. The first two are the cheapest and a fast one in most
/// libraries, and are tried even in a hurry.
std::vector<SumShape> shapes_to_try(const Datapath& datapath, const QuickCells& cells);

/// For a search with few moves, from the cheapest to the quickest. Adders that start out as the library's
/// cells make a netlist a fifth of the size, and leave the least to find.
std::vector<SumShape> hurried_shapes(const Datapath& datapath, const QuickCells& cells);

/// Those to try next where the fast one wins, where both are late, and in a loop.
inline constexpr std::array<SumShape, 2> quickest_shapes = {
    {{.tree = true, .prefix = true, .quickest = true},
     {.tree = true, .prefix = true, .extends_signs = false, .quickest = true}}};

/// The same shape, with its adder cells the other way up if it has any.
SumShape turned(SumShape shape);

}  // namespace voltadd
