#pragma once

#include "physical/insertion.hpp"
#include "search/found.hpp"
#include "search/mapping/goal.hpp"
#include "search/problem.hpp"
#include "search/structure/plan.hpp"
#include "support/parallel.hpp"

namespace voltadd {

/// Keeps the points that no other beats, by rising energy.
void keep_front(std::vector<FoundDesign>& points);

/// The best that is known for one piece of logic. It has a point if its timing closed.
struct MappedLogic {
  CellMapping mapping = {};
  std::optional<FoundDesign> point = {};

  [[nodiscard]] std::pair<double, double> rank() const {
    return point ? std::pair(0.0, point->tradeoff.energy_fj)
                 : std::pair(1 + mapping.lateness, mapping.energy_fj);
  }
};

/// What the stages of a search in standard cells share: the tables, the rules, and the time left. Any number
/// of threads may use it.
class MappingRun {
 public:
  /// Under `variation`, designs close on the yield's share of dies.
  MappingRun(std::shared_ptr<const Conditions> of_conditions, const std::optional<Variation>& variation,
             SearchOptions search_options, Grouping grouping, Moment start, std::uint64_t seed = 0);

  const std::shared_ptr<const Conditions> conditions;
  const SearchOptions options;
  const QuickCells cells;
  mutable StageLog log;

  /// For a graph whose registers hold only its inputs and outputs.
  [[nodiscard]] MappingSubject subject(WordGraph graph) const { return {std::move(graph), input_levels_}; }
  [[nodiscard]] MappingGoal goal(WordGraph graph) const { return goal_of(cells, subject(std::move(graph))); }
  /// The places of the designs that no other beats, dearest first; or only of those near the selected one.
  /// With `may_gain`, a later stage may bring a far dearer one within a budget.
  [[nodiscard]] std::vector<std::size_t> ladder(const std::vector<Tradeoff>& designs, bool may_gain) const;
  /// The fronts, with what the run has counted.
  [[nodiscard]] FoundFronts result(std::vector<FoundFront> fronts) const {
    return {.fronts = std::move(fronts), .partial = stopped_, .stats = stats_};
  }

  /// The rails that the rules allow, and a single one.
  [[nodiscard]] MappingRails rails() const;
  [[nodiscard]] MappingRails one_supply() const { return {1, cells.levels() == 1}; }

  /// After one supply: each count of rails up to those, since more rails can do what fewer can.
  [[nodiscard]] std::vector<MappingRails> rail_stages() const;
  /// Says how many units of work are to come on one supply, in each of those stages, and for each latency. It
  /// cuts the unit if a time limit leaves no room for them.
  void plan(double units, double stage_units = 0, double retiming_units = 0);
  [[nodiscard]] double retiming_units() const { return retiming_units_; }
  [[nodiscard]] double stage_units() const { return stage_units_; }
  [[nodiscard]] std::int64_t moves(double units) const {
    return static_cast<std::int64_t>(units * moves_per_unit_);
  }
  [[nodiscard]] std::uint64_t seed() const { return seed_; }
  /// The effort that was asked for, at 16 bits, or less if plan() has cut it.
  [[nodiscard]] double effort() const;
  [[nodiscard]] bool stopped() const { return is_past(annealing_share); }
  /// There is no time left even to close a netlist that is mapped.
  [[nodiscard]] bool out_of_time() const { return is_past(closing_share); }

  void close_stage(const std::string& name, std::size_t points) const;

  [[nodiscard]] CellMapping anneal(const MappingGoal& goal, MappingRails rails, const CellMapping& start,
                                   MappingEffort effort) const;
  /// Anneals, and then finds exact supplies. A netlist that turns out too slow is annealed again, briefly.
  [[nodiscard]] MappedLogic map(const MappingGoal& goal, MappingRails rails, const CellMapping& start,
                                MappingEffort effort) const;
  /// The second half of that.
  [[nodiscard]] MappedLogic closed(const MappingGoal& goal, MappingRails rails, CellMapping mapping) const;
  /// For a netlist that must stay as it is.
  [[nodiscard]] std::optional<FoundDesign> close(const Netlist& netlist) const;
  /// Anneals from each goal briefly, and then from the best. The goals differ only in where they start.
  [[nodiscard]] MappedLogic map_thoroughly(const std::vector<MappingGoal>& goals, MappingRails rails,
                                           const CellMapping& known, double units) const;
  /// A guess at the factor on a mapping's energy if its paths took `ratio` times as long, and its supply
  /// followed.
  [[nodiscard]] double energy_factor(const CellMapping& mapping, double ratio) const;
  /// On the highest supply, with the margin.
  [[nodiscard]] double needed_period_ps(const Netlist& netlist) const;
  /// Under variation: lets later mappings aim as far below the clock as the dies of a quick one need.
  void learn_aim(const MappingGoal& goal);
  void aim_like(const MappingRun& other) { aim_ = other.aim_; }

 private:
  static constexpr double annealing_share =
      0.7;  ///< Of a time limit. The rest is for closing, proving and writing.
  static constexpr double closing_share = 0.8;

  /// What closing a netlist may change.
  struct Freedom {
    enum Kind { one_supply, same_rails, any_rails };
    Kind kind = one_supply;
    std::optional<int> rail_count = {};
  };

  [[nodiscard]] SearchOptions counting(SearchOptions given);
  [[nodiscard]] bool is_past(double share) const;
  [[nodiscard]] std::optional<Voltages> supplies(const ElectricalModel& model, const Voltages& start,
                                                 Freedom freedom) const;
  /// Sets `slowness` to the delay that must be allowed for, over the time allowed, at the supplies last
  /// tried. The design's voltages are a start, and may be empty.
  [[nodiscard]] std::optional<FoundDesign> close(const SuppliedNetlist& design, Freedom freedom,
                                                 double& slowness) const;
  /// With all that a chip adds, if it still meets the clock. `bare` is the model of the netlist as it is
  /// given.
  [[nodiscard]] std::optional<FoundDesign> on_chip(SuppliedNetlist design, const ElectricalModel& bare,
                                                   double& slowness) const;
  [[nodiscard]] double slowness_of(const ElectricalModel& model, const Voltages& voltages) const;
  /// Higher supplies that may cost less on a chip, since they need no shifters on the outputs, or no
  /// regulator.
  [[nodiscard]] std::vector<Voltages> raised_supplies(const Voltages& voltages) const;

  std::optional<Variation> variation_;
  Grouping grouping_;
  Moment start_;
  std::uint64_t seed_;
  MappingContext context_;
  WordLevels input_levels_;
  SearchStats stats_;
  double moves_per_unit_;
  double planned_moves_ = 1;
  double stage_units_ = 0;
  double retiming_units_ = 0;
  double aim_ = 1;
  mutable std::atomic<bool> stopped_ = false;
  mutable std::mutex progress_mutex_;
  mutable double moves_made_ = 0;
  mutable int points_ = 0;
};

}  // namespace voltadd
