#pragma once

#include <cassert>

#include "datapath/product.hpp"

// A node's sum as a bit heap (de Dinechin, FloPoCo): columns of bits that all count as positive, and one
// constant. A bit of negative weight goes in inverted, since -b is (1 - b) - 1.
namespace voltadd {

/// One bit of a term's source, ANDed with the term's gate or with a bit of its factor.
struct HeapBit {
  int column = 0;
  int term = 0;
  int bit = 0;
  bool inverted = false;
  bool ored = false;  ///< All such bits of a column are ORed, and go in as one.
  int factor_bit = -1;
  bool joins_next = false;  ///< It goes into an OR with its product's next bit in this column that is
                            ///< `inverted` alike, before that is inverted.
};

/// As for_each_heap_bit(), for a product.
template <class Visit>
std::uint64_t for_each_product_bit(const Datapath& datapath, const Precision& precision, const Layout& layout,
                                   int index, int width, Visit&& visit) {
  const Datapath::Term& term = datapath.terms[index];
  const ProductArray array(datapath, term);
  const std::vector<ProductArray::Row> rows =
      array.design_rows(precision, layout[term.source].low, layout[term.factor].low);
  std::uint64_t constant = 0;
  for (int row = 0; row < array.rows(); ++row) {
    for (std::uint64_t left = rows[row].kept & low_mask(width - term.left); left != 0; left &= left - 1) {
      const int column = std::countr_zero(left);
      const std::uint64_t weight = left & (0 - left);
      const bool negative = (rows[row].negative & weight) != 0;
      const HeapBit bit{.column = column + term.left,
                        .term = index,
                        .bit = array.source_bit(row, column),
                        .inverted = negative != term.negated,
                        .factor_bit = row,
                        .joins_next = (rows[row].ored & weight) != 0};
      visit(bit);
      constant -= bit.inverted && !bit.joins_next ? weight << term.left : 0;
    }
  }
  return constant;
}

/// Calls visit(HeapBit) for the bits of one term in the lowest `width` columns, and gives what they add to
/// the constant.
template <class Visit>
std::uint64_t for_each_heap_bit(const Datapath& datapath, const Precision& precision, const Layout& layout,
                                int node, int index, int width, Visit&& visit) {
  const Datapath::Term& term = datapath.terms[index];
  if (term.is_product()) return for_each_product_bit(datapath, precision, layout, index, width, visit);
  const Precision::Term own = precision.terms[index];
  const NodeLayout& source = layout[term.source];
  if (own.drop == all_columns || source.low >= source.type.width) return 0;
  const int shift = term.left - term.right;
  const int first = lowest_column(term, {}, source.low);
  std::uint64_t constant = 0;
  const auto add = [&](int column, int from_column, bool negative, bool ored) {
    const int bit = from_column - shift;
    if (column >= width || from_column < first || (bit >= source.type.width && !source.type.is_signed))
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
