#pragma once

#include "export/clocked_verilog.hpp"
#include "export/datapath_sources.hpp"
#include "input/design_file.hpp"

namespace voltadd {

/// For a datapath.
OutputDelay output_delay(const Design& design);

/// adder.v or datapath.v, which the mapped netlist is checked against.
std::string logic_verilog(const Design& design);

/// Up to `rows` of a design's own, from the first. Operands without a trace are drawn.
Workload first_rows(const Design& design, std::size_t rows);
/// What a design with a clock does on such rows.
ClockedRows clocked_rows(const Design& design, const Workload& rows);

/// testbench.v and vectors.txt for a design with a clock: its own rows, and some that try it hard.
std::vector<std::pair<std::string, std::string>> clocked_test_files(const Design& design, std::size_t rows);

}  // namespace voltadd
