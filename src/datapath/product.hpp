#pragma once

#include <span>

#include "datapath/precision.hpp"

// A product is an array with a row for each bit of its factor: the source's bits, ANDed with that one. A sign
// bit has a negative weight (Baugh and Wooley, 1973). In a square, x[i] x[j] comes twice and so goes once
// into the next column, and x[i] x[i] is x[i].
namespace voltadd {

/// The array of one product. Its columns count from the product's own lowest, whatever the term's shift.
class ProductArray {
 public:
  /// Each mask has a bit for each column.
  struct Row {
    std::uint64_t kept = 0;
    std::uint64_t negative = 0;
    std::uint64_t ored =
        0;  ///< Each goes into an OR with the next bit of its sign that is kept in its column.
  };

  ProductArray(const Datapath& datapath, const Datapath::Term& term);

  const WordType source;
  const WordType factor;
  const bool is_square;

  [[nodiscard]] int rows() const { return factor.width; }
  [[nodiscard]] int bits() const { return is_square ? rows() * (rows() + 1) / 2 : source.width * rows(); }
  /// One above the highest that has a bit.
  [[nodiscard]] int columns() const { return source.width + factor.width - 1; }
  /// Which of the source's bits stands there.
  [[nodiscard]] int source_bit(int row, int column) const {
    return !is_square ? column - row : column == 2 * row ? row : column - row - 1;
  }
  /// The words' bits below `source_low` and `factor_low` are always 0.
  [[nodiscard]] Row exact_row(int row, int source_low = 0, int factor_low = 0) const;
  /// What a design makes of those.
  [[nodiscard]] std::vector<Row> design_rows(const Precision& precision, int source_low = 0,
                                             int factor_low = 0) const;
  [[nodiscard]] bool is_exact(const Precision& precision) const;

 private:
  const Datapath::Term& term_;
  std::size_t index_;
};

/// Bounds on a design's product, and on the true product of the same two words minus that.
struct ProductBounds {
  Range value;
  Range error;
};
ProductBounds bounds_of(const ProductArray& array, const Precision& precision, int source_low,
                        int factor_low);

/// A line for each row and a sign for each of its bits, the highest first: + is added, | is ORed and . is
/// dropped.
std::vector<std::string> picture_of(const ProductArray& array, const Precision& precision);
/// Throws std::invalid_argument.
void apply_picture(const ProductArray& array, const std::vector<std::string>& picture,
                   std::span<Precision::Row> rows);

}  // namespace voltadd
