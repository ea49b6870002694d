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
