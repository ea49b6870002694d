#pragma once

#include <boost/multiprecision/cpp_int.hpp>
#include <vector>

#include "voltadd/error/metrics.hpp"

/// The objects and theorems of Kedem and Muntimadugu, "Mathematical Modeling of General Inaccurate Adders".
/// The chain i-j is generated at bit i − 1, passes bits i..j − 1 and ends at bit j, for 1 ≤ i ≤ j ≤ width.
///
/// Departures from the paper: its counts of chain pairs are wrong, so they are derived afresh; bits may have
/// any chances; and its chain DAG has a vertex for each bit in place of each chain, which leaves O(n²) edges.
namespace voltadd {

using BigInt =
    boost::multiprecision::number<boost::multiprecision::cpp_int_backend<>, boost::multiprecision::et_off>;

/// EC(i, j) for every chain of a conservative adder: the error of an addition that has only that chain.
class ChainErrors {
 public:
  /// All 0.
  explicit ChainErrors(int width);
  /// From late carries alone. Where a p bit is late too, the adder errs in ways that no such table holds.
  explicit ChainErrors(const Windows& windows);

  [[nodiscard]] int width() const { return width_; }
  [[nodiscard]] const BigInt& at(int i, int j) const { return errors_[index(i, j)]; }
  /// Throws unless a conservative adder can err so: by a multiple of 2^i above −2^j and at most 2^j.
  void set(int i, int j, const BigInt& error);

 private:
  [[nodiscard]] std::size_t index(int i, int j) const;

  int width_;
  std::vector<BigInt> errors_;
};

struct Chain {
  int i = 0;
  int j = 0;
  BigInt error;  ///< EC(i, j); with signed inputs, on the signed result.
  double probability = 0;
  /// ν+ and ν−: the additions with this chain whose dominating chain errs upward and downward. They count
  /// among the 4^n operand pairs, or a trace's rows. With unequal bit chances they are 4^n · probability,
  /// rounded.
  BigInt nu_plus;
  BigInt nu_minus;
  double contribution = 0;  ///< Its term of the mae: EC · (ν+ − ν−) / additions.
};

struct ChainAnalysis {
  std::vector<Chain> chains;  ///< All of them, by i and then j.
  /// mae by the dominating-chain theorem, mse by the chain-pair theorem, and wce from the extreme paths of
  /// the chain DAG, in Θ(n²) steps. For a trace, by adding up each row's chains.
  ErrorMetrics metrics;
};

ChainAnalysis analyse_chains(const ChainErrors& errors, const Inputs& inputs);

}  // namespace voltadd
