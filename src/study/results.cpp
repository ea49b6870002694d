#include "study/results.hpp"

#include <algorithm>

#include "circuit/topologies.hpp"
#include "error/engine.hpp"
#include "study/assessment.hpp"
#include "support/resources.hpp"

namespace voltadd {
namespace {

std::optional<NetlistRival> rival_of(const FrontResult& netlist, const std::vector<FrontResult>& fronts) {
  const Tradeoff own = netlist.tradeoffs().at(0);
  const auto competes = [&](const FrontResult& front) {
    return front.is_search() && front.job.clock_period_ps == netlist.job.clock_period_ps &&
           are_rivals(front.job, netlist.job);
  };
  const auto is_auto = [&](const FrontResult& front) {
    return competes(front) && front.job.block.topology == auto_topology;
  };
  const bool has_auto = std::ranges::any_of(fronts, is_auto);
  std::optional<NetlistRival> best;
  for (const FrontResult& front : fronts) {
    if (!(has_auto ? is_auto(front) : competes(front))) continue;
    const std::vector<Tradeoff> points = front.tradeoffs();
    constexpr double engines_agree = 1 + 1e-9;
    const auto point = select_point(points, std::nullopt, own.error * engines_agree);
    if (point && (!best || points[*point].energy_fj < best->energy_fj))
      best = {front.job.label, points[*point].energy_fj, 1 - points[*point].energy_fj / own.energy_fj};
  }
  return best;
}

}  // namespace

EnergyBound EnergyBound::of(double bound_fj, double point_fj) {
  constexpr double rounding = 1e-9;  // The two are sums of the same terms in different orders.
  if (bound_fj >= point_fj && bound_fj <= point_fj * (1 + rounding)) return {point_fj, 0};
  return {bound_fj, point_fj > 0 ? 1 - bound_fj / point_fj : -1};
}

std::optional<std::size_t> FrontResult::select(const Target& target) const {
  if (!target.min_snr_db) return select_point(tradeoffs(), target.energy_budget_fj, target.max_error);
  // On a front for another metric, the SNR need not rise with the energy.
  std::optional<std::size_t> best;
  for (std::size_t i = 0; i < points.size() && (!best || target.energy_budget_fj); ++i) {
    constexpr double rounding_db = 1e-9;
    if (points[i].figures.snr_db >= *target.min_snr_db - rounding_db &&
        points[i].figures.energy_fj() <= target.energy_budget_fj.value_or(INFINITY) * limit_allowance)
      best = i;
  }
  return best;
}

void FrontResult::add_snr() {
  if (std::ranges::all_of(points, [](const PointResult& point) { return point.figures.snr_db.has_value(); }))
    return;
  const int width = job.block.width;
  const auto by_bit = [&](const std::vector<double>& chances) {
    return chances.size() == 1 ? std::vector(width, chances[0]) : chances;
  };
  const Inputs inputs{by_bit(job.inputs.a), by_bit(job.inputs.b), nullptr, job.inputs.is_signed};
  inputs.check(width);
  const double power = signal_power(inputs, width);
  for (PointResult& point : points) point.figures.snr_db = snr_db(power, point.figures.error.mse);
}

Results join_jobs(const std::string& name, std::vector<JobFronts> jobs) {
  Results results{std::string(version()), name, false, {}};
  for (JobFronts& job : jobs) {
    results.partial = results.partial || job.empty() || job[0].partial;
    for (FrontResult& front : job) results.fronts.push_back(std::move(front));
  }
  for (FrontResult& front : results.fronts) {
    if (front.fastest_path_ps && !front.points.empty() && front.points[0].figures.energy_fj() > 0)
      front.rival = rival_of(front, results.fronts);
  }
  return results;
}

}  // namespace voltadd
