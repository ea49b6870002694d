#pragma once

#include <set>

#include "graph/word_graph.hpp"
#include "proof/sweeper.hpp"

namespace voltadd {

struct SumHint {
  std::optional<WordType> whole = {};  ///< A type that is known to hold the sum of all 64 columns.
  bool is_opaque = false;              ///< Its twin is logic on the same bits, so those stay as they are.
};

/// Builds sums so that any two which are equal by the rules of arithmetic get the very same bits.
class NormalSums {
 public:
  /// `network` must outlive it.
  explicit NormalSums(Sweeper& network) : network_(network) {}

  /// Throws std::invalid_argument once the sums have grown too large.
  std::vector<Literal> create(const BitHeap& heap, const SumHint& hint);

 private:
  /// The weight of each node, none of which is 0. Node 0 stands for the number 1.
  using Polynomial = std::map<int, std::uint64_t>;
  /// Its bits add up to its polynomial, modulo two to the power of their number.
  struct Sum {
    Polynomial polynomial;
    std::vector<Literal> bits;
    std::set<int> made;  ///< The nodes of those that no earlier sum has or reads.
  };

  static void add(Polynomial& polynomial, Literal literal, std::uint64_t weight, int width);
  static void substitute(const Sum& sum, Polynomial& polynomial, int width);
  static std::optional<WordType> widen(Polynomial& polynomial, int width);
  Literal earliest(Literal literal);
  std::vector<Literal> add_up(const Polynomial& polynomial, int width);

  Sweeper& network_;
  std::vector<Sum> sums_;
  std::set<int> seen_{0};
  std::size_t heap_bits_ = 0;
};

}  // namespace voltadd
