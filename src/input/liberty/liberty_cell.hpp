#pragma once

#include <array>
#include <optional>
#include <string>

#include "technology/arc_tables.hpp"

namespace voltadd {

struct LibertyTable : SlewLoadTable {
  std::string where;      ///< File and line.
  bool is_slice = false;  ///< The file has an axis more: the load on another output. This is at the least.
};

/// A `timing` or an `internal_power` group of a cell's output.
struct LibertyGroup {
  using ByEdge = std::array<std::optional<LibertyTable>, 2>;  ///< Of the output.

  unsigned inputs = 0;           ///< Its related pins, x in bit 0.
  std::optional<unsigned> when;  ///< A truth table. Unset for a default group.
  std::optional<bool> inverts;   ///< Unset unless it is unate.
  std::string supply_pin;
  ByEdge values;  ///< Delay or energy.
  ByEdge slews_ps;
};

/// A table of energies, and what to divide it by.
struct PowerTerm {
  const LibertyTable* table;
  double divisor;
};
/// The terms of the internal energy of an `edge`, when `input` switches and leaves the inputs as `after`.
std::vector<PowerTerm> power_terms(const std::vector<LibertyGroup>& powers, int input, unsigned after,
                                   int edge);

/// What one input's edge does.
struct EdgeFigures {
  double delay_ps = 0;
  double slew_ps = 0;
  double energy_fj = 0;
};

/// A library cell in ps, fF, fJ and nW. Its inputs are x, y and z.
struct LibertyCell {
  std::string name;
  std::vector<std::string> pin_names;  ///< The inputs, and then the output.
  unsigned truth = 0;
  std::vector<double> pins_ff;
  std::vector<std::array<double, 2>> edge_pins_ff;
  std::vector<LibertyGroup> timings;
  std::vector<LibertyGroup> powers;
  double leakage_nw = 0;
  double area_um2 = 0;

  [[nodiscard]] int output_edge(unsigned after) const {
    return (truth >> after & 1U) != 0 ? rising : falling;
  }
  /// `input` switches, and leaves the inputs as `after`.
  [[nodiscard]] EdgeFigures edge(int input, unsigned after, double slew_ps, double load_ff) const;
  /// The slowest that any input gives, which is what static timing analysis hands on.
  [[nodiscard]] double worst_slew_ps(int output_edge, double slew_ps, double load_ff) const;
  [[nodiscard]] std::vector<const LibertyTable*> delay_tables() const;
};

}  // namespace voltadd
