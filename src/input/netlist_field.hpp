#pragma once

#include <set>

#include "input/field.hpp"
#include "input/verilog/netlist_file.hpp"
#include "voltadd/circuit/circuit.hpp"

namespace voltadd {

inline std::vector<std::string> netlist_keys() {
  return {"netlist",  "name",    "width",   "top",      "ports",      "carry_in", "tie",
          "sum_bits", "sources", "liberty", "includes", "parameters", "function"};
}

/// Whether a circuit is a netlist with `function: multiply`.
bool is_multiplier_netlist(const Field& circuit);

/// The files that a shell pattern names. A part of the path that exists as written is no pattern.
std::set<std::filesystem::path> matching_files(const std::filesystem::path& pattern);

/// The files that a field names, by paths or patterns. None if it is unset.
std::vector<SourceFile> files_of(const std::optional<Field>& field);

/// Each combination of the values under a circuit's `parameters`. The first changes slowest.
std::vector<std::map<std::string, std::string>> parameter_sets(const Field& circuit);
/// How many those are, even if they would not fit in memory.
double parameter_set_count(const Field& circuit);
/// Such as " W=8", for the parameters that have several values, or for `all`.
std::string parameter_label(const Field& circuit, const std::map<std::string, std::string>& values, bool all);

/// How many adders `netlist` and `parameters` name.
double netlist_count(const Field& circuit);

/// An adder for each file and each set of parameters. A pattern's files are in the order of their names,
/// without copies.
std::vector<std::shared_ptr<const NetlistSource>> read_netlists(const Field& circuit,
                                                                std::optional<bool> is_signed,
                                                                const StandardCells* cells = nullptr);

/// What results call each of those.
std::vector<std::string> netlist_names(const Field& circuit,
                                       const std::vector<std::shared_ptr<const NetlistSource>>& netlists);

}  // namespace voltadd
