#include "evaluate/conditions.hpp"

#include <cmath>
#include "evaluate/timing_error.hpp"
#include "support/text.hpp"
#include "technology/basic_library.hpp"

namespace voltadd {

Conditions::Conditions(Technology of_technology, Margin clock, Clocking of_clocking, StepRule rule,
                       Inputs of_inputs, int width, std::shared_ptr<const StandardCells> cells,
                       bool with_registers, std::optional<RowSource> other_rows,
                       const std::optional<Chip>& on_chip)
    : technology(std::make_shared<const Technology>(std::move(of_technology))),
      standard_cells(std::move(cells)),
      library(standard_cells ? standard_cells->library() : basic_library(technology)),
      margin(clock),
      clocking(of_clocking),
      step_rule{rule.max_step_v ? rule.max_step_v : technology->step_limit_v(), std::move(rule.shifter)},
      inputs(std::move(of_inputs)),
      rows(other_rows ? std::move(*other_rows) : RowSource(inputs, width)),
      registers(with_registers),
      chip(on_chip) {
  check_clock(margin, clocking);
  inputs.check(width);
  if (step_rule.max_step_v) technology->check_step(*step_rule.max_step_v);
  if (step_rule.shifter && !step_rule.max_step_v)
    reject("level shifters need a max_step above which they are used");
}

Conditions::Conditions(const Conditions& other, Margin clock)
    : technology(other.technology),
      standard_cells(other.standard_cells),
      library(other.library),
      margin(clock),
      clocking(other.clocking),
      step_rule(other.step_rule),
      inputs(other.inputs),
      rows(other.rows),
      registers(other.registers),
      chip(other.chip
               ? std::optional(Chip{other.chip->supply_v, other.chip->regulator, other.chip->efficiency, {}})
               : std::nullopt) {}

double Conditions::lowest_v() const {
  if (!chip || !chip->supply_v || port_shifter() || !step_rule.max_step_v) return technology->min_v;
  return std::max(technology->min_v, std::ceil(1e6 * (*chip->supply_v - *step_rule.max_step_v) - 1e-4) / 1e6);
}

const ToggleSample* Conditions::toggles() const {
  if (clocking == Clocking::reset || !technology->switching_activity) return nullptr;
  std::call_once(toggles_made_, [&] { toggles_.emplace(rows); });
  return &*toggles_;
}

}  // namespace voltadd
