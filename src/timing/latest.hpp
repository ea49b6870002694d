#pragma once

#include <algorithm>

#include "voltadd/timing/timing.hpp"

namespace voltadd {

/// The longest path to each cell's output.
inline void latest_arrivals(const Circuit& circuit, const Delays& delays, std::vector<double>& latest_ps) {
  latest_ps.resize(circuit.size());
  for (CellId id = 0; id < circuit.size(); ++id) {
    const Cell& cell = circuit[id];
    const double upper = delays[id][0] + (cell.upper == no_cell ? 0 : latest_ps[cell.upper]);
    latest_ps[id] = cell.lower == no_cell ? upper : std::max(upper, delays[id][1] + latest_ps[cell.lower]);
  }
}

/// The delay from the carry into bit k to output k.
inline double carry_to_output_ps(const Circuit& circuit, const Delays& delays, int k) {
  return k < circuit.width() ? delays[circuit.output(k)][1] : 0;
}

/// The delay of the path from bit `source` to output k.
inline double path_delay_ps(const Circuit& circuit, const Delays& delays, int source, int k) {
  double delay_ps = 0;
  circuit.walk_path(source, k, [&](CellId id, int pin) { delay_ps += delays[id][pin]; });
  return delay_ps;
}

}  // namespace voltadd
