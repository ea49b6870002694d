#pragma once

#include "input/verilog/source_set.hpp"

namespace voltadd {

struct YosysOutput {
  std::string modules;  ///< In RTLIL, Yosys's own format.
  std::string sums;     ///< A line 'module/cell' for each behavioural sum or difference.
  std::string gates;    ///< For `words`: the same, with all but its arithmetic and registers as single gates.
};

enum class YosysReading {
  ports,  ///< Nothing is flattened or mapped to gates.
  as_written,
  merged_sums,    ///< A chain of `+` becomes one adder, as in synthesis, and a lone bit in it the carry in.
  kept_cells,     ///< Instances of voltadd's own cells are not flattened.
  unknown_cells,  ///< No Liberty file is read, so instances of their cells stay as they are.
  memories,       ///< Only the hierarchy is built, so that arrays are still whole.
  words,          ///< Flat, with arrays as registers, and operators on whole words.
};

/// Throws std::invalid_argument with what Yosys says of a faulty file, and std::runtime_error without Yosys.
YosysOutput run_yosys(const NetlistFiles& files, const std::vector<SourceCopy>& sources,
                      YosysReading reading);

}  // namespace voltadd
