#pragma once

#include <mutex>
#include <variant>

#include "evaluate/dies/netlist_dies.hpp"
#include "search/mapping/mapping_run.hpp"
#include "study/datapath_explanation.hpp"
#include "study/design_report.hpp"

namespace voltadd {

using AnyExplanation = std::variant<Explanation, DatapathExplanation, DesignReport>;

/// What differs from one kind of block to another: how its errors are counted, and how its designs are found.
/// The rest of the pipeline knows only this class. Any number of threads may share one.
class Engine {
 public:
  static std::unique_ptr<const Engine> of(const SettingSpec& spec, const Workload& workload);
  Engine(SettingSpec setting, Workload rows) : spec(std::move(setting)), workload(std::move(rows)) {}
  virtual ~Engine() = default;

  const SettingSpec spec;
  const Workload workload;
  /// It needs a technology.
  [[nodiscard]] const std::shared_ptr<const Conditions>& conditions() const;

  [[nodiscard]] virtual FoundFronts search(const SearchOptions& options, Grouping grouping) const = 0;
  /// The cheapest netlist of the block as it is given, whether or not it meets the clock.
  [[nodiscard]] virtual Netlist as_written(const SearchOptions& options) const = 0;

  /// The errors and the cost of a design.
  [[nodiscard]] virtual Figures measure(const FoundDesign& design) const;
  /// Only the errors of its settled words.
  [[nodiscard]] virtual Figures errors(const FoundDesign& design) const = 0;
  /// The mean square of the exact outputs.
  [[nodiscard]] virtual double signal_power() const = 0;
  [[nodiscard]] virtual LateJudge late_judge() const = 0;

  [[nodiscard]] virtual SimulationReport simulate(const Design& design,
                                                  const SimulationRequest& request) const = 0;
  /// The last of `additions` gets a timeline.
  [[nodiscard]] virtual AnyExplanation explain(const Design& design,
                                               const std::vector<Operands>& additions) const = 0;

  const Moment start = std::chrono::steady_clock::now();  ///< A time limit counts from here.

 protected:
  /// Starts a search in library cells.
  [[nodiscard]] MappingRun mapping_run(const SearchOptions& options,
                                       Grouping grouping = Grouping::cell) const {
    return {conditions(), spec.variation, options, grouping, std::make_shared<TimeBudget>(options, start)};
  }
  /// Sets the delay, the power and the area. The energy must be set.
  static void add_size_and_speed(const ElectricalModel& model, const Voltages& voltages, Figures& figures);

 private:
  mutable std::once_flag conditions_made_;
  mutable std::shared_ptr<const Conditions> conditions_;
};

/// What the engines of a circuit and of a user's logic share.
class AdderEngine : public Engine {
 public:
  using Engine::Engine;
  [[nodiscard]] double signal_power() const override;
  [[nodiscard]] LateJudge late_judge() const override;
  [[nodiscard]] SimulationReport simulate(const Design& design,
                                          const SimulationRequest& request) const override;

 protected:
  /// The errors on these operands, with the delays as modelled.
  [[nodiscard]] virtual Evaluation nominal(const Design& design, const Inputs& inputs) const = 0;
};

std::unique_ptr<const Engine> circuit_engine(const SettingSpec& spec, const Workload& workload);
std::unique_ptr<const Engine> logic_engine(const SettingSpec& spec, const Workload& workload);
std::unique_ptr<const Engine> datapath_engine(const SettingSpec& spec, const Workload& workload);

}  // namespace voltadd
