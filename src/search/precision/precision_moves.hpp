#pragma once

#include "search/precision/steering.hpp"
#include "support/random.hpp"

namespace voltadd {

/// Changes to a choice. Each takes the layout and the hardware of that choice before the change.
class PrecisionMoves {
 public:
  /// The trials' datapath must outlive it.
  explicit PrecisionMoves(const DatapathTrials& trials);

  /// The nodes whose words a design may shorten.
  [[nodiscard]] const std::vector<int>& words() const { return words_; }
  /// The nodes that may have a constant of the design's own.
  [[nodiscard]] const std::vector<int>& sums() const { return sums_; }

  /// The terms that are products, and that a design may change.
  [[nodiscard]] const std::vector<int>& products() const { return products_; }

  /// Of its moves, those that are not a product's.
  [[nodiscard]] double word_share() const { return 1 - product_share_; }

  /// How many real coefficients a filter has.
  [[nodiscard]] int coefficients() const { return size_of(coefficients_); }
  /// Has one lose or regain its lowest power of two, or with `cuts` the lowest column of its sum. Gives its
  /// node.
  int move_coefficient(int coefficient, bool cuts, int by, Precision& precision, const Layout& layout) const;
  /// Rounds all of them by that many bits.
  void cut_coefficients(int bits, Precision& precision) const;

  /// Has a product drop more or fewer of its low columns. Gives its node.
  int move_product_cut(int term, int by, Precision& precision, const Layout& layout) const;
  /// How many low bits of a node none of its readers adds.
  [[nodiscard]] int bits_dropped(int node, const Precision& precision, const Layout& layout) const;
  /// Has every reader of a node drop just that many. Gives one of the readers.
  int drop_bits(int node, int bits, Precision& precision, const Layout& layout, Random& random) const;

  /// Any one change; only of a word's or a coefficient's length, a product's cut or a constant, if
  /// `textbook`. Gives the node whose sum changed.
  int propose(bool textbook, PrecisionChoice& choice, const Steering& now, Random& random) const;
  /// Leaves out a term that is whole, or brings one back whole.
  void flip_term(Precision& precision, Random& random) const;
  /// Adds or takes a 1, more likely at node `near`, and more likely against `bias`.
  void move_constant(int near, double bias, PrecisionChoice& choice, const Steering& now,
                     Random& random) const;

 private:
  void set_drop(int term, int column, Precision& precision, const Layout& layout) const;
  /// Where a term's bits start if it drops none, and where they end.
  [[nodiscard]] int natural_column(int term, const Layout& layout) const;
  [[nodiscard]] int end_column(int term) const;
  [[nodiscard]] int first_column(int term, const Precision& precision, const Layout& layout) const;
  /// Leaves a term out whole, or brings its top bits back. One bit at a time, either would err more on the
  /// way.
  int toggle_term(Precision& precision, const Steering& now, Random& random) const;
  [[nodiscard]] int draw_term(Random& random) const;
  void restore_term(int term, int bits, Precision& precision, const Steering& now) const;
  void move_cut(int node, int by, Precision& precision, const Layout& layout) const;

  const Datapath& datapath_;
  std::vector<bool> is_fixed_;  ///< By term.
  std::vector<int> words_;
  std::vector<int> sums_;
  std::vector<int> products_;
  std::vector<std::vector<int>> coefficients_;  ///< The terms of each, from its highest power.
  double product_share_ = 0;                    ///< Of the moves.
  std::vector<int> node_of_term_;
  std::vector<std::vector<int>> reading_terms_;  ///< By node.
};

}  // namespace voltadd
