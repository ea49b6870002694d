#pragma once

#include <optional>

#include "evaluate/row_source.hpp"

namespace voltadd {

/// The additions whose toggles give a pipeline's energy: all of a short trace, stretches of a long one, or
/// seeded draws. Every design of a width gets the same, so that their differences are sharper than their
/// intervals.
class ToggleSample {
 public:
  explicit ToggleSample(const RowSource& source);

  /// For one addition, in each stretch. There is one stretch if every row is simulated.
  [[nodiscard]] std::vector<Swings> swings(const ArcDelays& delays, double clock_period_ps) const;
  [[nodiscard]] std::size_t rows() const { return rows_each_ * stretches_.size(); }

 private:
  struct Stretch {
    std::vector<BusPlanes> before;  ///< Runs first, and does not count.
    std::vector<BusPlanes> words;
  };
  std::vector<Stretch> stretches_;
  std::size_t rows_each_ = 0;
};

Swings mean_of(const std::vector<Swings>& all);

}  // namespace voltadd
