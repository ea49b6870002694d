#pragma once

#include <cassert>

#include "datapath/precision.hpp"

// A node's sum as a bit heap (de Dinechin, FloPoCo): columns of bits that all count as positive, and one
// constant. A bit of negative weight goes in inverted, since -b is (1 - b) - 1.
namespace voltadd {

/// One bit of a term's source, ANDed with the term's gate.
struct HeapBit {
  int column = 0;
  int term = 0;
  int bit = 0;
  bool inverted = false;
  bool ored = false;  ///< All such bits of a column are ORed, and go in as one.
};

/// Calls visit(HeapBit) for the bits of one term, and gives what they add to the constant.
template <class Visit>
std::uint64_t for_each_heap_bit(const Datapath& datapath, const Precision& precision, const Layout& layout,
                                int node, int index, Visit&& visit) {
  const Datapath::Term& term = datapath.terms[index];
  const Precision::Term own = precision.terms[index];
  const NodeLayout& source = layout[term.source];
  if (own.drop == all_columns || source.low >= source.type.width) return 0;
  const int shift = term.left - term.right;
  const int first = lowest_column(term, {}, source.low);
  std::uint64_t constant = 0;
  const auto add = [&](int column, int from_column, bool negative, bool ored) {
    const int bit = from_column - shift;
    if (column >= layout[node].type.width || from_column < first ||
        (bit >= source.type.width && !source.type.is_signed))
      return;
    assert(column >= 0 && column < 64);
    visit(HeapBit{column, index, std::min(bit, source.type.width - 1), negative, ored});
    constant -= negative ? std::uint64_t{1} << column : 0;
  };
  const int lowest = std::max<int>(first, own.drop);
  const int top = std::max(lowest, source.type.width - 1 + shift);
  if (own.rounds) add(own.drop, own.drop - 1, term.negated, false);
  for (int column = lowest; column <= top; ++column)
    add(column, column, term.negated != (source.type.is_signed && column == top), false);
  const OredColumns ored(datapath, precision, node);
  for (int column = ored.low; column < ored.end && ored.takes(term, own); ++column)
    add(column, column, false, true);
  return constant;
}

}  // namespace voltadd
