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
             SearchOptions search_options, Grouping grouping, std::shared_ptr<TimeBudget> of_time,
             std::uint64_t seed = 0);

  const std::shared_ptr<const Conditions> conditions;
  const SearchOptions options;
  const QuickCells cells;
  const std::shared_ptr<TimeBudget> time;
  mutable StageLog log;

  /// For a graph whose registers hold only its inputs and outputs.
  [[nodiscard]] MappingSubject subject(WordGraph graph) const { return {std::move(graph), input_levels_}; }
  [[nodiscard]] MappingGoal goal(WordGraph graph) const { return goal_of(cells, subject(std::move(graph))); }
  /// The places of the designs that no other beats, dearest first; or only of those near the selected one.
  /// With `may_gain`, a later stage may bring a far dearer one within a budget.
  [[nodiscard]] std::vector<std::size_t> ladder(const std::vector<Tradeoff>& designs, bool may_gain) const;
  /// The fronts, with what the run has counted.
  [[nodiscard]] FoundFronts result(std::vector<FoundFront> fronts) const {
    return {.fronts = std::move(fronts), .partial = time->was_cut(), .stats = stats_};
  }

  /// The rails that the rules allow, and a single one.
  [[nodiscard]] MappingRails rails() const;
  [[nodiscard]] MappingRails one_supply() const { return {1, cells.levels() == 1}; }

  /// After one supply: each count of rails up to those, since more rails can do what fewer can.
  [[nodiscard]] std::vector<MappingRails> rail_stages() const;
  /// Says how many units of work are to come on one supply, in each of those stages, and for each latency. A
  /// later call corrects an earlier one.
  void plan(double units, double stage_units = 0, double retiming_units = 0);
  /// Starts on `units` of those, in designs of `cells` in all. Under a time limit they get their share of
  /// what is left, and the unit is cut to fit.
  void open_stage(double units, double cells = 0) const;
  /// How many designs of `cells` each a stage of `units` has time for. It may be infinite.
  [[nodiscard]] double designs_that_fit(double units, double cells) const;
  /// Whether a time limit leaves only a small part of the planned moves.
  [[nodiscard]] bool is_rushed() const { return is_rushed_; }
  /// Whether the work goes to the selected design: by request, or in a rush.
  [[nodiscard]] bool is_focused() const {
    return options.selected_only || (is_rushed_ && (options.energy_budget_fj || options.max_error));
  }
  [[nodiscard]] double retiming_units() const { return retiming_units_; }
  [[nodiscard]] double stage_units() const { return stage_units_; }
  [[nodiscard]] std::int64_t moves(double units) const {
    return static_cast<std::int64_t>(units * moves_per_unit_);
  }
  [[nodiscard]] std::uint64_t seed() const { return seed_; }
  /// At 16 bits: the effort that was asked for, and what a time limit leaves of it in this stage.
  [[nodiscard]] double full_effort() const;
  [[nodiscard]] double effort() const;
  /// No further design should be started in this stage.
  [[nodiscard]] bool stopped() const { return time->is_stage_over(); }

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
  /// What closing a netlist may change.
  struct Freedom {
    enum Kind { one_supply, same_rails, any_rails };
    Kind kind = one_supply;
    std::optional<int> rail_count = {};
  };

  [[nodiscard]] SearchOptions counting(SearchOptions given);
  [[nodiscard]] double share_of_time(double units) const;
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
  std::uint64_t seed_;
  MappingContext context_;
  WordLevels input_levels_;
  SearchStats stats_;
  double full_moves_per_unit_;
  mutable double moves_per_unit_;
  double planned_units_ = 0;
  mutable double opened_units_ = 0;
  bool is_rushed_ = false;
  bool has_time_for_rails_ = true;
  double planned_moves_ = 1;
  double stage_units_ = 0;
  double retiming_units_ = 0;
  double aim_ = 1;
  mutable std::mutex progress_mutex_;
  mutable double moves_made_ = 0;
  mutable int points_ = 0;
};

}  // namespace voltadd
