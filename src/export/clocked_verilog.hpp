#pragma once

#include "evaluate/row_source.hpp"
#include "netlist/netlist.hpp"

// The files that only a design with a clock has.
namespace voltadd {

/// A word for each bus.
using BusWords = std::vector<Word>;

/// Clock cycles from registers of 0: what each has on its inputs, and what its outputs settle to.
struct ClockedRows {
  std::vector<BusWords> inputs;
  std::vector<BusWords> outputs;
};

/// The first `count`. The netlist is proven equal to its design, so its words are the design's.
ClockedRows clocked_rows(const Netlist& netlist, const RowSource& source, std::size_t count);

/// From the text of a combinational module `adder`.
std::string registered_adder_verilog(const std::string& logic, const Netlist& netlist);

/// A module without delays for each cell of the netlist. Flip-flops start at 0.
std::string cell_models(const Netlist& netlist);

/// It runs the netlist's module, or its RTL, over vectors.txt. It passes only if it has read all `rows`.
/// `text` is null for an adder.
std::string clocked_testbench(const Netlist& netlist, const DatapathText* text, std::size_t rows,
                              bool is_retimed);
/// A line for each row, in hex: the inputs, and then the outputs.
std::string clocked_vectors(const Netlist& netlist, const ClockedRows& rows);

}  // namespace voltadd
