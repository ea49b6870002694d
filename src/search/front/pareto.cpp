// Pure functions on (energy, error) pairs. A front is a staircase: between points, the cheaper one holds.

#include "search/front/pareto.hpp"

#include <algorithm>
#include <limits>
#include <numeric>
#include <utility>

namespace voltadd {
namespace {

constexpr double infinity = std::numeric_limits<double>::infinity();

std::optional<Spread> spread_of(std::vector<double> values) {
  if (values.empty()) return std::nullopt;
  std::ranges::sort(values);
  return Spread{std::midpoint(values[(values.size() - 1) / 2], values[values.size() / 2]), values.back()};
}

}  // namespace

std::vector<std::size_t> pareto_indices(std::span<const Tradeoff> points) {
  std::vector<std::size_t> order(points.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {},
                           [&](std::size_t i) { return std::pair(points[i].energy_fj, points[i].error); });
  std::vector<std::size_t> kept;
  for (const std::size_t i : order) {
    if (kept.empty() || points[i].error < points[kept.back()].error) kept.push_back(i);
  }
  return kept;
}

std::optional<std::size_t> select_point(std::span<const Tradeoff> front, std::optional<double> budget_fj,
                                        std::optional<double> max_error) {
  const auto count_while = [&](auto holds) {
    return static_cast<std::size_t>(std::partition_point(front.begin(), front.end(), holds) - front.begin());
  };
  const std::size_t too_wrong =
      max_error ? count_while([&](const Tradeoff& p) { return p.error > *max_error * limit_allowance; }) : 0;
  if (budget_fj) {
    const std::size_t affordable =
        count_while([&](const Tradeoff& p) { return p.energy_fj <= *budget_fj * limit_allowance; });
    return affordable > too_wrong ? std::optional(affordable - 1) : std::nullopt;
  }
  return max_error && too_wrong < front.size() ? std::optional(too_wrong) : std::nullopt;
}

double energy_at_fj(std::span<const Tradeoff> front, double error) {
  const std::optional<std::size_t> rival = select_point(front, std::nullopt, error);
  return rival ? front[*rival].energy_fj : std::numeric_limits<double>::max();
}

Gain gain_over(std::span<const Tradeoff> front, std::span<const Tradeoff> baseline) {
  std::vector<double> error_ratios;
  std::vector<double> energy_ratios;
  Gain gain;
  for (const Tradeoff& point : baseline) {
    const auto same_energy = select_point(front, point.energy_fj, std::nullopt);
    if (same_energy && front[*same_energy].error > 0)
      error_ratios.push_back(point.error / front[*same_energy].error);
    const auto same_error = select_point(front, std::nullopt, point.error);
    if (same_error && front[*same_error].energy_fj > 0)
      energy_ratios.push_back(point.energy_fj / front[*same_error].energy_fj);
    if (!select_point(front, point.energy_fj, point.error)) ++gain.baseline_wins;
  }
  gain.error_ratio = spread_of(error_ratios);
  gain.energy_ratio = spread_of(energy_ratios);
  return gain;
}

std::vector<Lead> leads(const std::vector<std::vector<Tradeoff>>& fronts) {
  std::vector<double> energies;
  for (const auto& front : fronts) {
    for (const Tradeoff& point : front) energies.push_back(point.energy_fj);
  }
  std::ranges::sort(energies);
  std::vector<Lead> result;
  for (const double energy_fj : energies) {
    std::vector<double> errors;
    for (const auto& front : fronts) {
      const auto point = select_point(front, energy_fj, std::nullopt);
      errors.push_back(point ? front[*point].error : infinity);
    }
    auto leader = static_cast<std::size_t>(std::ranges::min_element(errors) - errors.begin());
    if (!result.empty() && errors[result.back().front] == errors[leader]) leader = result.back().front;
    if (result.empty() || result.back().front != leader) {
      if (!result.empty()) result.back().to_fj = energy_fj;
      result.push_back({leader, energy_fj, infinity, std::nullopt});
    }
    const double least = std::exchange(errors[leader], infinity);
    if (const double next = std::ranges::min(errors); next < infinity) {
      result.back().best_ratio =
          std::max(result.back().best_ratio.value_or(1), next == least ? 1 : next / least);
    }
  }
  return result;
}

}  // namespace voltadd
