#pragma once

#include "datapath/precision.hpp"
#include "input/block.hpp"
#include "input/field.hpp"

namespace voltadd {

/// The value of a circuit's `datapath`, in full or as a filter's coefficients.
Datapath read_datapath(const Field& field, std::vector<std::string>& warnings);

/// Whether a circuit is one, in formulas or in Verilog.
inline bool has_datapath(const Field& circuit) { return circuit.find("datapath") || circuit.find("rtl"); }
/// The keys that such a circuit may have.
std::vector<std::string> datapath_circuit_keys(const Field& circuit);
Block read_datapath_circuit(const Field& circuit);
/// The same with its one-bit outputs marked as exact, as a search takes them. A design's file then says so,
/// and one that does not keeps its figures.
Block with_exact_control(const Block& block);

/// The options of one output, in the map `outputs`.
void read_output(const Field& field, DatapathText::Entry& output);
/// Throws std::invalid_argument unless it can stand as it is in Verilog, C, Tcl and the names of files.
void check_name(const std::string& name);
void check_module_name(const std::string& name);

/// A design's `precision`.
Precision read_precision(const Field& field, const Datapath& datapath);

}  // namespace voltadd
