#pragma once

#include <mutex>

#include "evaluate/chip.hpp"
#include "evaluate/margin.hpp"
#include "evaluate/toggle_sample.hpp"
#include "technology/standard_cells.hpp"

namespace voltadd {

/// All that a design is evaluated under, whatever its structure. Any number of threads may share it.
class Conditions {
 public:
  /// Checks the values. An unset `max_step_v` takes the technology's. Netlists are of `cells`, or of the
  /// basic cells if that is null.
  Conditions(Technology of_technology, Margin clock, Clocking of_clocking, StepRule rule, Inputs of_inputs,
             int width, std::shared_ptr<const StandardCells> cells = {}, bool with_registers = false,
             std::optional<RowSource> other_rows = {}, const std::optional<Chip>& on_chip = {});
  /// The same conditions at another clock, of which the chip takes nothing.
  Conditions(const Conditions& other, Margin clock);

  const std::shared_ptr<const Technology> technology;
  const std::shared_ptr<const StandardCells> standard_cells;
  const std::shared_ptr<const CellLibrary> library;
  const Margin margin;
  const Clocking clocking;
  const StepRule step_rule;
  const Inputs inputs = {};
  const RowSource rows;          ///< Of `inputs`, unless others were given.
  const bool registers = false;  ///< An adder has flip-flops on its operands and its outputs.
  const std::optional<Chip> chip = {};

  [[nodiscard]] PortTimes port_times() const { return chip ? chip->times : PortTimes{}; }
  /// The figures of a level shifter on an output, which needs no leave from the step rule.
  [[nodiscard]] const std::optional<LevelShifter>& port_shifter() const {
    return step_rule.shifter ? step_rule.shifter : technology->level_shifter;
  }
  /// The range of a rail. None lies above the chip's supply, nor so far below it that no output could be
  /// read.
  [[nodiscard]] double lowest_v() const;
  [[nodiscard]] double highest_v() const {
    return chip ? chip->supply_v.value_or(technology->max_v) : technology->max_v;
  }

  /// Null unless energy comes from simulated toggles.
  [[nodiscard]] const ToggleSample* toggles() const;

 private:
  /// Made at the first use, since many conditions are only checked.
  mutable std::once_flag toggles_made_;
  mutable std::optional<ToggleSample> toggles_;
};

}  // namespace voltadd
