#pragma once

#include <mutex>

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
             std::optional<RowSource> other_rows = {});
  /// The same conditions at another clock.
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

  /// Null unless energy comes from simulated toggles.
  [[nodiscard]] const ToggleSample* toggles() const;

 private:
  /// Made at the first use, since many conditions are only checked.
  mutable std::once_flag toggles_made_;
  mutable std::optional<ToggleSample> toggles_;
};

}  // namespace voltadd
