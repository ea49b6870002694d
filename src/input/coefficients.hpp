#pragma once

#include "input/field.hpp"
#include "input/operands/trace_file.hpp"

namespace voltadd {

/// A filter's coefficients, row after row: from a list, from text as NumPy and MATLAB print it, or from a
/// file of text, CSV, .npy or .coe. `row_length` is 1 for taps.
std::vector<double> read_coefficients(const Field& field, std::size_t row_length, Warnings& warnings);

}  // namespace voltadd
