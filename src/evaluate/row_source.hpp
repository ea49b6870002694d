#pragma once

#include <functional>

#include "datapath/simulation.hpp"
#include "evaluate/row_planes.hpp"

namespace voltadd {

/// What drives a netlist's input buses, 64 rows at a time: an adder's operands, or a datapath's inputs.
struct RowSource {
  RowSource(const Inputs& inputs, int of_width);
  /// The last word is filled from the first rows again, since registers would not hold still on a repeated
  /// one. A reset stays idle.
  RowSource(const Datapath& datapath, const std::shared_ptr<const Columns>& columns);

  int width = 0;                 ///< The wider the logic, the fewer rows its energy needs.
  std::size_t rows = 0;          ///< 0 for draws without end.
  bool feeds_registers = false;  ///< Those of a datapath.
  int idle_factor = 1;           ///< Where most clocks are idle, energy needs this many times the rows.
  /// The rows from 64 times `word`, or the next draws.
  std::function<BusPlanes(std::size_t word, Random& random)> planes;

  [[nodiscard]] std::size_t words() const { return (rows + plane_rows - 1) / plane_rows; }
  /// The lanes of that word that count.
  [[nodiscard]] std::uint64_t lanes(std::size_t word) const {
    return rows == 0
               ? UINT64_MAX
               : low_mask(static_cast<int>(std::min<std::size_t>(plane_rows, rows - word * plane_rows)));
  }
};

/// 64 rows of a column from `first`, going round to its start.
Planes planes_of(const Column& column, std::size_t first, int width);

/// The other way: the 64 words of a bus.
Column column_of(const Planes& planes, const WordType& type);

}  // namespace voltadd
