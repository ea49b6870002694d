#pragma once

#include <optional>

#include "evaluate/chip.hpp"
#include "input/field.hpp"
#include "input/technology_file.hpp"
#include "library/cell_library.hpp"

namespace voltadd {

/// Whether `chip` is there, and is not false.
bool asks_for_chip(const std::optional<Field>& field);
Chip read_chip(const Field& field, const Technology& technology);
/// Rails that an experiment lists are on the chip already. `field` has them.
void fit_chip_to_rails(Chip& chip, const std::vector<double>& rails_v, const Field& field);

/// For each pin: the technology's own figure, or an estimate from the size of its cells.
double routed_wire_ff(const TechnologySource& source, const CellLibrary& library);

}  // namespace voltadd
