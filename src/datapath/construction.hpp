#pragma once

#include <set>

#include "datapath/datapath.hpp"

// The steps by which a Datapath is made from its text.
namespace voltadd {

/// Where a formula reads another node, for messages.
struct TermOrigin {
  int source_offset = 0;
  int product_offset = 0;
};

/// Where a product is written: its signal, and the offset there.
using ProductPlace = std::pair<int, int>;

/// Sets the nodes, the terms and the outputs. Gives the origin of each term. Neither word of the products in
/// `ungated` is a gate.
std::vector<TermOrigin> lower_formulas(Datapath& datapath, const std::set<ProductPlace>& ungated);

/// Sets the stages and the order, and finds loops.
void order_nodes(Datapath& datapath, const std::vector<TermOrigin>& origins);

/// Sets each node's range and whether it wraps, the products' rows, and the outputs' types. A word that is
/// made of one-bit words is lowered as a gate, so this gives the products whose gates turn out to have more
/// bits.
std::set<ProductPlace> find_ranges(Datapath& datapath, const std::vector<TermOrigin>& origins);

/// Sets which nodes are used, and which no design may change.
void find_exact_nodes(Datapath& datapath);

}  // namespace voltadd
