#pragma once

#include "datapath/simulation.hpp"

// Rows that are made from a trace: its control stays, and its data changes.
namespace voltadd {

/// The data times `gain`, rounded.
Columns scaled_rows(const Datapath& datapath, Columns rows, double gain);
/// White noise over the whole range of each data input.
Columns noise_rows(const Datapath& datapath, Columns rows);

/// The trace, and then `count` rows with no data. Its control starts over, without its idle rows and resets.
Columns with_silence(const Datapath& datapath, const std::shared_ptr<const Columns>& rows, std::size_t count);

/// What silence after a trace does to the exact datapath.
struct Silence {
  /// Its outputs have stopped falling after half as many.
  std::size_t rows = 0;
  /// Whether some loop still holds something of the trace by then, since no control has cleared it.
  bool keeps_state = false;

  Silence() = default;
  Silence(const Datapath& datapath, const std::shared_ptr<const Columns>& trace, std::size_t most_rows);
};

}  // namespace voltadd
