#pragma once

#include <chrono>
#include <cmath>

#include "evaluate/judge.hpp"
#include "search/front/archive.hpp"
#include "search/work.hpp"
#include "technology/rails.hpp"
#include "timing/delay_slopes.hpp"
#include "voltadd/search/search.hpp"

namespace voltadd {

/// The least whole microvolt at or above `volts`.
inline double up_to_microvolt(double volts) {
  constexpr double rounding_uv = 1e-4;  // So that a whole microvolt stays itself.
  return std::ceil(volts * 1e6 - rounding_uv) / 1e6;
}

/// Solvers count a path as on time up to this share past their deadline: half of what the judge allows, so
/// that another order of summing cannot make it late.
inline constexpr double solver_allowance = 5e-10;

using Moment = std::chrono::steady_clock::time_point;

/// What the solvers of supplies share: a timing graph with its energy, the paths that must be on time, and
/// the rules. By itself it is the problem of a closed netlist. Safe to use from any thread.
class SupplyProblem {
 public:
  /// `lowered` is the circuit that the model's netlist came from, or null. The first three arguments must
  /// outlive the problem. The time limit runs from `start`.
  SupplyProblem(const ElectricalModel& fitted, const Circuit* lowered, const SearchOptions& search_options,
                Moment start);
  virtual ~SupplyProblem() = default;

  const SearchOptions& options;
  const ElectricalModel& model;
  const DelayModel& timing;
  const TimingGraph& graph;
  const Circuit* chains;  ///< For walk_arcs().
  const StepRule& step_rule;
  std::vector<double> rails_v;  ///< Rising; empty unless rails were listed.
  double min_v;
  double max_v;
  double on_time_ps;  ///< The longest path that is on time throughout the margin.
  double late_ps;     ///< A path this long is late throughout it.
  Work delay_cost;    ///< The factor on work with delays.
  mutable StageLog log;

  [[nodiscard]] int cells() const { return graph.netlist.size(); }
  [[nodiscard]] bool discrete() const { return !rails_v.empty() || options.supply.rail_count; }
  /// The step that no design may exceed, if there is one.
  [[nodiscard]] std::optional<double> step_limit_v() const;
  /// Whether the interrupt, or this stage's part of the time limit, has ended the work.
  [[nodiscard]] bool stopped() const;
  /// Until stopped(), for a problem within this one. Unset without a time limit.
  [[nodiscard]] std::optional<double> seconds_left() const;
  [[nodiscard]] bool was_stopped() const { return stopped_; }
  void mark_stopped() const { stopped_ = true; }
  /// From now on the work stops at this share of the time limit. Call it between stages.
  void stop_at(double share) const { time_share_ = share; }
  [[nodiscard]] bool interrupted() const { return options.interrupt != nullptr && *options.interrupt; }

  /// A request is the windows that must be on time. This makes it one that a design can meet, and is false if
  /// the highest supply is too slow for that.
  virtual bool admit(Windows& /*request*/, const Modules& /*modules*/, SearchStats& /*stats*/) const {
    return true;
  }
  /// For each module, whether it must be on for `request`.
  [[nodiscard]] virtual std::vector<char> powered(const Windows& request, const Modules& modules) const;
  /// What is on time throughout the margin.
  [[nodiscard]] virtual Windows counted_windows(const Voltages& voltages) const;
  /// The error of a design that has just these windows on time, beyond what its logic fixes.
  [[nodiscard]] virtual double predict_error(const Windows& /*windows*/, const Modules& /*modules*/,
                                             const Candidate* /*near*/, SearchStats& /*stats*/) const {
    return 0;
  }
  /// The energy and error of voltages. The error may be only a bound if `rivals` would not accept the design.
  [[nodiscard]] Candidate weigh(Voltages voltages, SearchStats& stats, const Archive* rivals = nullptr) const;
  /// Unset unless it can pay to keep paths late. Otherwise what is on time with the delays as modelled.
  [[nodiscard]] virtual std::optional<Windows> nominal_windows(const Voltages& /*voltages*/) const {
    return {};
  }

  /// Raises modules until no step is over the limit, to listed rails if there are any.
  void limit_steps(Voltages& voltages, const Modules& modules) const {
    limit_steps(voltages, modules, rails_v);
  }
  void limit_steps(Voltages& voltages, const Modules& modules, const std::vector<double>& levels_v) const;
  /// A shifter's delay is outside the smooth model, so a design that has any keeps its rails.
  [[nodiscard]] bool has_shifters(const Voltages& voltages) const;
  /// Whether voltages keep to the modules and every supply rule.
  [[nodiscard]] bool allows(const Voltages& voltages, const Modules& modules) const;
  /// DelaySlopes::linearize(), with its work counted.
  void linearize(DelaySlopes& slopes, const std::vector<double>& supplies_v, const Modules& modules,
                 SearchStats& stats) const;

 private:
  [[nodiscard]] virtual Verdict verdict_on(const Voltages& voltages, const Archive* rivals) const;

  Moment start_;
  mutable double time_share_ = 1;
  mutable std::atomic<bool> stopped_ = false;
};

/// Rising supplies about `step_v` apart. Good rails lie just one step limit apart, so a whole number of steps
/// makes that.
struct SupplyGrid {
  SupplyGrid(double min_v, double max_v, double step_v, std::optional<double> limit_v);

  std::vector<double> levels_v;
  int limit_steps = 0;  ///< 0 if there is no limit.
};

/// A technology with one supply has that as its only rail.
SupplyRules rules_within(const Technology& technology, const SupplyRules& rules);

/// One voltage for each module: the highest among its cells.
std::vector<double> module_supplies(const Voltages& voltages, const Modules& modules);
Voltages cell_voltages(const std::vector<double>& supplies, const Modules& modules);

}  // namespace voltadd
