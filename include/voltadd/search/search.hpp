#pragma once

#include <array>
#include <atomic>
#include <cstdint>
#include <functional>
#include <optional>
#include <string_view>
#include <vector>

#include "voltadd/error/evaluator.hpp"

namespace voltadd {

inline constexpr int max_rails = 16;

/// Which voltages modules may take. With neither kind of rails, any in the technology's range.
struct SupplyRules {
  std::vector<double> rails_v = {};
  std::optional<int> rail_count = {};  ///< The search chooses this many voltages for each design.
  bool gating = false;                 ///< Modules may be off.

  bool operator==(const SupplyRules&) const = default;
};

/// What one stage of a search did.
struct SearchStats {
  std::int64_t work = 0;  ///< In rough nanoseconds. It is counted, never timed, so that results repeat.
  std::int64_t designs_judged = 0;
  /// Solves for continuous supplies, by how they ended.
  std::int64_t solves_converged = 0;
  std::int64_t solves_too_dear = 0;  ///< Given up once they could not beat the front.
  std::int64_t solves_unfinished = 0;
  /// Assignments of modules to rails, and those whose rails were too slow.
  std::int64_t assignments = 0;
  std::int64_t assignments_too_slow = 0;
  /// A failed call leaves the design that it started from, or a better one.
  std::int64_t nlopt_calls = 0;
  std::int64_t nlopt_failures = 0;

  SearchStats& operator+=(const SearchStats& other);
};

struct SearchOptions {
  Metric metric = Metric::mae;
  std::optional<Modules> modules = {};  ///< Unset gives every cell its own supply.
  SupplyRules supply = {};

  /// With a budget, the selected design has the least error within it; with only a target, the least energy.
  std::optional<double> energy_budget_fj = {};
  std::optional<double> max_error = {};
  /// Works only near the selected design, which is faster. The rest of the front is then rough.
  bool selected_only = false;

  /// Scales the work allowed. Equal options give equal results on any number of threads.
  double effort = 1;
  /// The two ways to stop early, which give a partial result that need not repeat.
  std::optional<double> time_limit_s = {};
  const std::atomic<bool>* interrupt = nullptr;

  int threads = 0;  ///< 0 uses every core.
  /// Called on one thread at a time with the share of the allowed work done and the size of the front so far.
  std::function<void(double share, int points)> on_progress = {};
  /// Called as each stage ends, with words on what it was and the size of its front.
  std::function<void(const std::string& stage, const SearchStats& stats, int points)> on_stage = {};

  /// False allows only designs whose every powered path is on time. A front may then have no points.
  bool overclock = true;
  /// If set, the search chooses each design's circuit too, with its cells grouped so: by cell, by bit or all
  /// together. The evaluator's circuit gives only the width, `modules` is not used, and every design is
  /// closed.
  std::optional<Grouping> structure = {};
  /// Adds the textbook front after the other four.
  bool textbook = false;
  /// The rest is for the designs in library cells that run_experiment() finds. If this is set, registers may
  /// move, and the outputs may come this many clocks later.
  std::optional<int> latency = {};
  std::uint64_t seed = 0;

  /// Throws unless these options suit `setting`.
  void check(const Setting& setting) const;
};

struct Point {
  Voltages voltages;      ///< Rails as given; other voltages in whole microvolts.
  Evaluation evaluation;  ///< Evaluator::evaluate(voltages).
  /// Continuous supplies from reset only: no voltages keep this point's windows on time for less.
  std::optional<double> energy_bound_fj = {};
  /// Set where the point is of another circuit than the evaluator's.
  std::shared_ptr<const Circuit> circuit = {};
};

enum class Strategy { optimized, uniform, biased, truncated, textbook };
/// The fronts that every search gives, and those that it can.
inline constexpr std::array<std::string_view, 4> strategy_names = {"optimized", "uniform", "biased",
                                                                   "truncated"};
inline constexpr std::array<std::string_view, 5> all_strategy_names = {"optimized", "uniform", "biased",
                                                                       "truncated", "textbook"};
inline std::string_view name_of(Strategy strategy) {
  return all_strategy_names[static_cast<std::size_t>(strategy)];
}

struct Front {
  Strategy strategy = Strategy::optimized;
  std::vector<Point> points;  ///< Rising in energy and falling strictly in the metric.
  /// The point that answers the budget or target; unset if there was none, or no point meets it.
  std::optional<std::size_t> selected;
  bool allowed = true;  ///< Whether every point keeps to the circuit, the modules and the supply rules.
};

struct SearchResult {
  std::vector<Front> fronts;    ///< By Strategy. The optimized front loses to no allowed baseline point.
  bool proven_optimal = false;  ///< Every design was tried, on all of the inputs.
  bool partial = false;         ///< Stopped by the time limit or the interrupt.
  SearchStats stats = {};       ///< Of all stages together.

  /// Throws std::out_of_range for the textbook, unless SearchOptions::textbook asked for it.
  [[nodiscard]] const Front& operator[](Strategy strategy) const {
    return fronts.at(static_cast<std::size_t>(strategy));
  }
};

/// Finds the energy-error front of one adder, and of the baselines.
SearchResult search(const Evaluator& evaluator, const SearchOptions& options);

}  // namespace voltadd
