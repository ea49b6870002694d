// Nearly all that is worth changing lies in the few columns around the lowest one that is kept. On a trace
// some bits of higher columns are worth as little, so any column is tried now and then.
#include "search/precision/product_moves.hpp"

namespace voltadd {
namespace {

struct ProductMoveParams {
  double any_column_share = 0.15;
  double higher_column_chance = 0.65;  ///< Of each step up, from the column below the lowest.
  double whole_column_share = 0.15;
  double whole_row_share = 0.05;
  int largest_group = 4;  ///< Of the ORs in a whole column.
};
constexpr ProductMoveParams product_params;

enum class BitChoice { added, ored, dropped };

}  // namespace

void move_partial_products(const Datapath& datapath, int term, Precision& precision, Random& random) {
  const Datapath::Term& own = datapath.terms[term];
  const ProductArray array(datapath, own);
  const std::vector<ProductArray::Row> before = array.design_rows(precision);
  const std::span rows = std::span(precision.rows).subspan(own.first_row, array.rows());
  // The cut goes into the rows, so that a bit below it can come back.
  std::uint64_t columns = 0;
  for (int row = 0; row < array.rows(); ++row) {
    rows[row] = {array.exact_row(row).kept & ~before[row].kept, before[row].ored};
    columns |= before[row].kept;
  }
  const auto choose = [&](int row, int column, BitChoice choice) {
    const std::uint64_t bit = array.exact_row(row).kept & std::uint64_t{1} << column;
    rows[row] = {(rows[row].dropped & ~bit) | (choice == BitChoice::dropped ? bit : 0),
                 (rows[row].ored & ~bit) | (choice == BitChoice::ored ? bit : 0)};
  };
  int column = std::clamp(std::countr_zero(columns) - 1, 0, array.columns() - 1);
  while (column + 1 < array.columns() && random.uniform() < product_params.higher_column_chance) ++column;
  if (random.uniform() < product_params.any_column_share) column = random.below(array.columns());
  std::vector<int> present;
  for (int row = 0; row < array.rows(); ++row) {
    if ((array.exact_row(row).kept >> column & 1U) != 0) present.push_back(row);
  }
  if (const double drawn = random.uniform(); drawn < product_params.whole_row_share) {
    const int row = random.below(array.rows());
    const BitChoice choice = random.below(2) == 0 ? BitChoice::added : BitChoice::dropped;
    for (int own_column = column; own_column < array.columns(); ++own_column) choose(row, own_column, choice);
  } else if (drawn < product_params.whole_row_share + product_params.whole_column_share) {
    const int group = 1 + random.below(product_params.largest_group);
    for (int i = 0; i < size_of(present); ++i)
      choose(present[i], column, (i + 1) % group == 0 ? BitChoice::added : BitChoice::ored);
  } else if (!present.empty()) {
    const int row = present[random.below(size_of(present))];
    const int now =
        (before[row].kept >> column & 1U) == 0 ? 2 : static_cast<int>(before[row].ored >> column & 1U);
    choose(row, column, static_cast<BitChoice>((now + 1 + random.below(2)) % 3));
  }
  // And back, so that one design has one form.
  precision.terms[term].drop = 0;
  const std::vector<ProductArray::Row> after = array.design_rows(precision);
  columns = 0;
  for (const ProductArray::Row& row : after) columns |= row.kept;
  const int cut = std::countr_zero(columns);
  precision.terms[term].drop = static_cast<std::int8_t>(cut == 0 ? 0 : std::min(all_columns, cut + own.left));
  for (int row = 0; row < array.rows(); ++row)
    rows[row] = {rows[row].dropped & ~low_mask(cut), after[row].ored};
}

}  // namespace voltadd
