#include "datapath/product.hpp"

#include <cassert>

#include "support/text.hpp"

namespace voltadd {

ProductArray::ProductArray(const Datapath& datapath, const Datapath::Term& term)
    : source(WordType::of(datapath.nodes[term.source].range)),
      factor(WordType::of(datapath.nodes[term.factor].range)),
      is_square(term.is_square()),
      term_(term),
      index_(&term - datapath.terms.data()) {}

ProductArray::Row ProductArray::exact_row(int row, int source_low, int factor_low) const {
  assert(row >= 0 && row < max_factor_bits);
  if (row < factor_low) return {};
  const std::uint64_t all = low_mask(source.width) & ~low_mask(source_low);
  const std::uint64_t sign = source.is_signed ? all & ~low_mask(source.width - 1) : 0;
  if (is_square) {
    const std::uint64_t higher = ~low_mask(row + 1);
    return {(all & higher) << (row + 1) | std::uint64_t{1} << 2 * row, (sign & higher) << (row + 1)};
  }
  return {all << row, (factor.is_signed && row + 1 == rows() ? all ^ sign : sign) << row};
}

std::vector<ProductArray::Row> ProductArray::design_rows(const Precision& precision, int source_low,
                                                         int factor_low) const {
  const std::int8_t drop = precision.terms[index_].drop;
  std::vector<Row> all(rows());
  if (drop == all_columns) return all;
  std::uint64_t later_positive = 0;
  std::uint64_t later_negative = 0;
  for (int row = rows() - 1; row >= 0; --row) {
    const Precision::Row own = precision.rows[term_.first_row + row];
    const Row exact = exact_row(row, source_low, factor_low);
    const std::uint64_t kept = exact.kept & ~own.dropped & ~low_mask(drop - term_.left);
    all[row] = {kept, kept & exact.negative,
                kept & own.ored & ((later_positive & ~exact.negative) | (later_negative & exact.negative))};
    later_positive |= kept & ~exact.negative;
    later_negative |= kept & exact.negative;
  }
  return all;
}

bool ProductArray::is_exact(const Precision& precision) const {
  int row = 0;
  return std::ranges::all_of(design_rows(precision), [&](const Row& own) {
    return own.kept == exact_row(row++).kept && own.ored == 0;
  });
}

ProductBounds bounds_of(const ProductArray& array, const Precision& precision, int source_low,
                        int factor_low) {
  const std::vector<ProductArray::Row> rows = array.design_rows(precision, source_low, factor_low);
  ProductBounds bounds;
  for (int i = 0; i < array.rows(); ++i) {
    const ProductArray::Row whole = array.exact_row(i, source_low, factor_low);
    const std::uint64_t added = rows[i].kept & ~rows[i].ored;
    const std::uint64_t lost = whole.kept & ~added;
    bounds.value = bounds.value + Range{-WideInt{added & rows[i].negative}, added & ~rows[i].negative};
    bounds.error = bounds.error + Range{-WideInt{lost & whole.negative}, lost & ~whole.negative};
  }
  return bounds;
}

std::vector<std::string> picture_of(const ProductArray& array, const Precision& precision) {
  std::vector<std::string> picture;
  for (const ProductArray::Row& row : array.design_rows(precision)) {
    const std::uint64_t present = array.exact_row(size_of(picture)).kept;
    std::string& line = picture.emplace_back();
    for (int column = array.columns() - 1; column >= 0; --column) {
      if ((present >> column & 1U) != 0)
        line += (row.ored >> column & 1U) != 0 ? '|' : (row.kept >> column & 1U) != 0 ? '+' : '.';
    }
  }
  return picture;
}

void apply_picture(const ProductArray& array, const std::vector<std::string>& picture,
                   std::span<Precision::Row> rows) {
  if (size_of(picture) != array.rows())
    reject("a product has {}; expected {}, one for each bit of its second word",
           counted(picture.size(), "row"), array.rows());
  for (int row = 0; row < array.rows(); ++row) {
    const ProductArray::Row exact = array.exact_row(row);
    if (size_of(picture[row]) != std::popcount(exact.kept) ||
        picture[row].find_first_not_of("+|.") != std::string::npos)
      reject("row {} of a product is {}; expected {} of +, | or .", row, in_quotes(picture[row]),
             std::popcount(exact.kept));
    auto sign = picture[row].rbegin();
    rows[row] = {};
    for (std::uint64_t left = exact.kept; left != 0; left &= left - 1, ++sign) {
      const std::uint64_t bit = left & (0 - left);
      rows[row].dropped |= *sign == '.' ? bit : 0;
      rows[row].ored |= *sign == '|' ? bit : 0;
    }
  }
}

}  // namespace voltadd
