#pragma once

#include "silicon/signoff/mapped_design.hpp"
#include "study/sta_check.hpp"
#include "support/process.hpp"

namespace voltadd {

/// By name: the mapped netlist, its constraints, the scripts for OpenSTA and Yosys, and copies of the
/// libraries.
std::vector<std::pair<std::string, std::string>> signoff_files(const Design& design,
                                                               const MappedDesign& mapped);

/// Proves the netlist, and runs both scripts. A datapath is too hard for Yosys to prove, so Icarus Verilog
/// simulates what it makes of the netlist.
StaCheck verify_by_sta(const Design& design, const MappedDesign& mapped, const ProcessLimits& limits);

}  // namespace voltadd
