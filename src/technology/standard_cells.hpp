#pragma once

#include "library/cell_library.hpp"
#include "voltadd/technology/technology.hpp"

namespace voltadd {

inline constexpr std::string_view wire_cell_name = "voltadd_wire";
inline constexpr std::string_view stand_in_shifter_name = "voltadd_shifter";

/// A technology's library of standard cells, at any supply.
class StandardCells {
 public:
  /// Each of `by_supply` is for one supply, and they rise. Cells that differ between them are left out.
  StandardCells(std::vector<CellLibrary> by_supply, const Technology& technology);

  /// Every cell, with a table for each of the technology's supply points. The wire is among them.
  [[nodiscard]] const std::shared_ptr<const CellLibrary>& library() const { return library_; }
  /// The same cells with the tables of one supply. Between two that were characterized, delays lie where the
  /// technology's carry gate does, and energies go as the square of the supply.
  [[nodiscard]] CellLibrary at(double volts) const;

  /// The same cells and one more, which stands in for a level shifter that is known only by its figures.
  [[nodiscard]] StandardCells with_shifter(const LevelShifter& shifter, const Technology& technology) const;

 private:
  void stack(const Technology& technology);

  std::vector<CellLibrary> by_supply_;
  Curve carry_delay_ps_;
  std::shared_ptr<const CellLibrary> library_;
};

/// Of a rise and a fall of an output: the mean over its arcs, in a library of one supply.
double typical_energy_fj(const OutputPin& pin, double slew_ps, double load_ff);

/// With the same pins and arcs. No other cell is kept.
bool is_at_every_supply(const LibraryCell& cell, const std::vector<CellLibrary>& by_supply);

}  // namespace voltadd
