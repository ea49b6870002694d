#pragma once

#include "datapath/precision.hpp"
#include "input/block.hpp"
#include "input/field.hpp"

namespace voltadd {

/// The value of a circuit's `datapath`, in full or as a filter's taps.
Datapath read_datapath(const Field& field);

inline std::vector<std::string> datapath_circuit_keys() { return {"datapath", "name"}; }
/// A circuit that has one.
Block read_datapath_circuit(const Field& circuit);
/// The same with its one-bit outputs marked as exact, as a search takes them. A design's file then says so,
/// and one that does not keeps its figures.
Block with_exact_control(const Block& block);

/// A design's `precision`.
Precision read_precision(const Field& field, const Datapath& datapath);

}  // namespace voltadd
