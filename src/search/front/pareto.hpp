#pragma once

#include <optional>
#include <span>
#include <vector>

namespace voltadd {

/// A budget or target is met up to this factor, so that one copied from results.json is.
inline constexpr double limit_allowance = 1 + 1e-12;

struct Tradeoff {
  double energy_fj = 0;
  double error = 0;

  bool operator==(const Tradeoff&) const = default;
};

/// Indices of the points that no other dominates, by rising energy. Of equal points the first stays.
std::vector<std::size_t> pareto_indices(std::span<const Tradeoff> points);

/// Within the budget, the point of least error; with only a target, the cheapest that meets it. `front` rises
/// in energy and falls in error.
std::optional<std::size_t> select_point(std::span<const Tradeoff> front, std::optional<double> budget_fj,
                                        std::optional<double> max_error);

/// The energy of the cheapest point with at most this error, or else the largest finite number.
double energy_at_fj(std::span<const Tradeoff> front, double error);

struct Spread {
  double median = 0;
  double best = 0;
};

/// How a front compares with a baseline at each of the baseline's points. Ratios are baseline over front.
struct Gain {
  std::optional<Spread> error_ratio;   ///< At equal energy, where both err.
  std::optional<Spread> energy_ratio;  ///< At equal error.
  int baseline_wins = 0;               ///< Baseline points that the front does not match.
};

Gain gain_over(std::span<const Tradeoff> front, std::span<const Tradeoff> baseline);

/// The energy range over which one of several fronts has the least error.
struct Lead {
  std::size_t front = 0;
  double from_fj = 0;
  double to_fj = 0;  ///< Infinite for the last.
  /// The runner-up's error over the leader's, at most; infinite where the leader is exact, and unset where no
  /// other front has a design that cheap.
  std::optional<double> best_ratio;
};

/// Who leads as energy rises. In a tie the front that got there first keeps the lead.
std::vector<Lead> leads(const std::vector<std::vector<Tradeoff>>& fronts);

}  // namespace voltadd
