#pragma once

#include <algorithm>
#include <bit>
#include <vector>

namespace voltadd {

/// One endpoint's term in a smooth maximum: `ratio` to the power 2^doublings, short of overflow.
inline double sharpened(double ratio, int doublings) {
  double term = std::min(1e3, ratio);
  for (int i = 0; i < doublings; ++i) term = std::min(term * term, 1e150);
  return term;
}

/// The latest of many arrivals, and the sum of their sharpened terms. The terms span too many orders of
/// magnitude to be taken out of a running sum, so each change adds up its branch of a tree again.
class ArrivalTree {
 public:
  struct Summary {
    double terms = 0;
    float latest_ps = 0;
  };

  explicit ArrivalTree(std::size_t count) : first_leaf_(std::bit_ceil(count)), nodes_(2 * first_leaf_) {}

  [[nodiscard]] const Summary& all() const { return nodes_[1]; }

  [[nodiscard]] double term(float arrival_ps) const {
    return sharpened(arrival_ps / on_time_ps_, doublings_);
  }

  void set(std::size_t leaf, float arrival_ps) {
    std::size_t node = first_leaf_ + leaf;
    nodes_[node] = {sharpened(arrival_ps / on_time_ps_, doublings_), arrival_ps};
    while ((node /= 2) > 0) join(node);
  }

  void sharpen(double on_time_ps, int doublings) {
    on_time_ps_ = on_time_ps;
    doublings_ = doublings;
    for (std::size_t node = first_leaf_; node < nodes_.size(); ++node)
      nodes_[node].terms = sharpened(nodes_[node].latest_ps / on_time_ps, doublings);
    for (std::size_t node = first_leaf_ - 1; node > 0; --node) join(node);
  }

 private:
  void join(std::size_t node) {
    const Summary& left = nodes_[2 * node];
    const Summary& right = nodes_[2 * node + 1];
    nodes_[node] = {left.terms + right.terms, std::max(left.latest_ps, right.latest_ps)};
  }

  std::size_t first_leaf_;
  std::vector<Summary> nodes_;
  double on_time_ps_ = 1;
  int doublings_ = 0;
};

}  // namespace voltadd
