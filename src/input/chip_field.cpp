#include "input/chip_field.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "support/text.hpp"

namespace voltadd {
namespace {

void read_regulator(const Field& field, Chip& chip) {
  const std::string word = lower_case(trimmed(field.text()));
  if (word == "linear") return;
  chip.regulator = word == "none" ? Chip::Regulator::none : Chip::Regulator::switching;
  if (word == "none") return;
  const std::optional<double> number = parse_number(trimmed(replace_all(word, "%", "")));
  chip.efficiency = number ? field.positive(Unit::share) : 0;
  if (chip.efficiency <= 0 || chip.efficiency > 1)
    field.fail(fmt::format("got {}; expected linear, none, or an efficiency up to 100%, such as 85%",
                           in_quotes(field.text())));
}

}  // namespace

bool asks_for_chip(const std::optional<Field>& field) {
  return field && (field->is_map() || field->boolean());
}

Chip read_chip(const Field& field, const Technology& technology) {
  Chip chip;
  if (!field.is_map()) return chip;
  field.allow_keys({"supply", "regulator", "clock_uncertainty", "input_delay", "output_delay"});
  if (const auto supply = field.find("supply")) {
    const double volts = chip.supply_v.emplace(supply->positive(Unit::volt));
    supply->check([&] { technology.check_supply(volts); });
  }
  if (const auto regulator = field.find("regulator")) read_regulator(*regulator, chip);
  chip.times = {field.quantity_or("clock_uncertainty", Unit::ps, 0),
                field.quantity_or("input_delay", Unit::ps, 0),
                field.quantity_or("output_delay", Unit::ps, 0)};
  return chip;
}

void fit_chip_to_rails(Chip& chip, const std::vector<double>& rails_v, const Field& field) {
  if (chip.supply_v && rails_v.back() > *chip.supply_v)
    field.fail(
        fmt::format("the rail at {} V lies above the chip's supply, {} V, at which the clock and the inputs "
                    "come; expected rails up to that, or no 'supply' in 'chip'",
                    rails_v.back(), *chip.supply_v));
  std::tie(chip.regulator, chip.efficiency) = std::pair(Chip::Regulator::none, 1);
}

double routed_wire_ff(const TechnologySource& source, const CellLibrary& library) {
  // A wire's capacitance for its length changes little between processes, and its length goes with the side
  // of a cell. docs/chip.md has the routed blocks that this is fitted to.
  constexpr double ff_per_um = 0.75;
  constexpr Truth nand = 0x7;
  double area_um2 = no_limit;
  for (const LibraryCell& cell : library.cells) {
    if (cell.inputs.size() == 2 && !cell.flip_flop && cell.outputs[0].function == nand && cell.area_um2 > 0)
      area_um2 = std::min(area_um2, cell.area_um2);
  }
  return source.routed_wire_ff.value_or(
      std::max(source.technology.wire_ff, area_um2 == no_limit ? 0 : ff_per_um * std::sqrt(area_um2)));
}

}  // namespace voltadd
