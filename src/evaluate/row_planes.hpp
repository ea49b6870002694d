#pragma once

#include "support/bit_matrix.hpp"
#include "support/random.hpp"
#include "timing/wave_simulator.hpp"
#include "voltadd/error/inputs.hpp"

namespace voltadd {

/// Operands as WaveSimulator takes them, 64 rows at a time.

inline std::size_t words_of(const Trace& trace) { return (trace.rows() + plane_rows - 1) / plane_rows; }

/// The rows from 64 times `word`. Past the end the last row repeats, so that nothing switches.
OperandPlanes planes_of(const Trace& trace, std::size_t word);
/// The lanes of that word that are rows of the trace.
std::uint64_t real_lanes(const Trace& trace, std::size_t word);

/// Draws from independent bits.
OperandPlanes random_planes(const Inputs& inputs, int width, Random& random);

}  // namespace voltadd
