#pragma once

#include "graph/word_graph.hpp"
#include "search/mapping/compressor_order.hpp"

namespace voltadd {

/// How a sum starts out. A mapping may change each carry network, but not which bits it adds.
struct SumShape {
  bool tree = false;    ///< Carry-save adders down to two rows. Otherwise each row has an adder of its own.
  bool prefix = false;  ///< Brent-Kung carries. Otherwise they ripple.
  /// A narrow operand's sign goes on into the columns above it. Otherwise it enters once, and the wide
  /// operand's bits take up the constant that this leaves.
  bool extends_signs = true;
  AdderTiming order = AdderTiming::none;  ///< Of a tree.
  /// Its adders start out as the library's own cells, on the bits or on their inverses. No local move could
  /// turn a whole array round.
  enum class Cells : std::uint8_t { none, plain, inverted } cells = Cells::none;
  /// For a prefix adder that must be quick: its tree takes the earliest bits first, and its carries are
  /// Sklansky's. So in a loop, the terms that do not wait for its registers are summed before those.
  bool quickest = false;
};

/// The sum's bit in each column. `role` tells this sum from the network's others.
std::vector<Literal> add_heap(ChoiceNetwork& network, ToggleCounts& toggles, BitHeap heap, SumShape shape,
                              std::uint64_t role);

}  // namespace voltadd
