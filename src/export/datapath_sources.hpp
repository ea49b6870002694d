#pragma once

#include "datapath/precision.hpp"

namespace voltadd {

/// A retimed design is written as its formulas, with its latency in registers at the outputs.
struct OutputDelay {
  int clocks = 0;
  std::vector<std::uint64_t> idle_words = {};  ///< By output: what those registers start at.
};

/// A design as RTL that a person can read: one module, with a line or two for each signal.
std::string datapath_verilog(const Datapath& datapath, const Precision& precision,
                             const OutputDelay& delay = {});

/// The same as a C header, whose function MODULE_step runs one clock.
std::string datapath_c_model(const Datapath& datapath, const Precision& precision,
                             const OutputDelay& delay = {});

/// Its graph, for Graphviz.
std::string graphviz_drawing(const Datapath& datapath, const Precision& precision);

/// The nodes that an output reads, each after those that it waits for within a clock.
std::vector<int> nodes_in_use(const Datapath& datapath, const Precision& precision);
/// Whether an operand of logic is written as the plain number that it is.
bool is_number(const Datapath& datapath, const Precision& precision, int node, int term);

}  // namespace voltadd
