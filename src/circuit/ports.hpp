#pragma once

#include "voltadd/circuit/circuit.hpp"

namespace voltadd {

/// One input of a cell, under the name that technology files, Verilog and SPICE all give it.
struct InputSignal {
  std::string_view name;
  int index;    ///< Its place among the cell's inputs.
  int pin;      ///< 0 from the upper driver, 1 from the lower.
  char source;  ///< The driver's output, 'g' or 'p'; or the operand, 'a' or 'b'.
};

inline const std::vector<InputSignal>& input_signals(CellKind kind) {
  static const std::array<std::vector<InputSignal>, 4> table = {{
      {{"a", 0, 0, 'a'}, {"b", 1, 0, 'b'}},
      {{"g_hi", 0, 0, 'g'}, {"p_hi", 1, 0, 'p'}, {"g_lo", 2, 1, 'g'}},
      {{"g_hi", 0, 0, 'g'}, {"p_hi", 1, 0, 'p'}, {"g_lo", 2, 1, 'g'}, {"p_lo", 3, 1, 'p'}},
      {{"p", 0, 0, 'p'}, {"c", 1, 1, 'g'}},
  }};
  return table.at(static_cast<std::size_t>(kind));
}

/// A cell's outputs, a letter each.
inline std::string_view output_signals(CellKind kind) {
  if (kind == CellKind::sum) return "s";
  return kind == CellKind::grey ? "g" : "gp";
}

}  // namespace voltadd
