#pragma once

#include <optional>
#include <string>
#include <vector>

#include "library/cell_library.hpp"

namespace voltadd {

/// A search seeks out whatever looks too cheap. So a cell with a figure that no real one can have, at any of
/// `by_supply`, is marked as `impossible` in all of them. It becomes `dont_use`, unless its name matches one
/// of the shell patterns in `trusted`.
void set_impossible_cells_aside(std::vector<CellLibrary>& by_supply, const std::vector<std::string>& trusted);

/// One sentence that names each such cell among `cells` once, with what is wrong. Unset if there is none.
std::optional<std::string> describe_impossible(const std::vector<const LibraryCell*>& cells);
/// The same for the cells that were set aside, with the way to use them all the same.
std::optional<std::string> describe_cells_set_aside(const CellLibrary& library);

/// Set if a flip-flop's clock energy falls far faster than the square of the supply.
std::optional<std::string> describe_steep_energy(const std::vector<CellLibrary>& by_supply);

}  // namespace voltadd
