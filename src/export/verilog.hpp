#pragma once

#include <string>

#include "netlist/logic_network.hpp"
#include "timing/arc_delays.hpp"
#include "voltadd/error/inputs.hpp"
#include "voltadd/timing/timing.hpp"

namespace voltadd {

std::string hex_digits(const Word& word, int bits);

/// A cell without delays. One that is `off` gives 0, and a flip-flop starts at 0.
std::string cell_module(const LibraryCell& cell, bool off = false);

/// Synthesizable module `adder`. The outputs of cells that are off are tied to 0.
std::string structural_verilog(const Circuit& circuit, const ArcDelays& delays);
std::string structural_verilog(const LogicNetwork& logic);

/// Module `adder_timed`, with a delay on every input of every cell: a transport delay, or where edges are
/// timed the inertial delays of WaveSimulator. Here and below, `delays` needs a graph.
std::string timed_verilog(const ArcDelays& delays, const std::string& topology);

/// Runs `adder_timed` over vectors.txt and compares each word read. It passes only if it has read all
/// `vectors`.
std::string verilog_testbench(const ArcDelays& delays, double clock_period_ps, Clocking clocking,
                              std::size_t vectors);

/// One line for each row, in hex: a, b, the word read from reset, and the word read back to back. A pipeline
/// has the last of these twice.
std::string testbench_vectors(const Circuit& circuit, const ArcDelays& delays, double clock_period_ps,
                              Clocking clocking, const Trace& rows);
/// The same for a pipeline that must read the words that it settles to.
std::string testbench_vectors(const ArcDelays& delays, const Trace& rows);

}  // namespace voltadd
