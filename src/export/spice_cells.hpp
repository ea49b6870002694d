#pragma once

#include <filesystem>
#include <string>

#include "netlist/netlist.hpp"
#include "voltadd/technology/technology.hpp"

namespace voltadd {

/// The start of a deck: the model cards, found in `folder`, and a static CMOS subcircuit for each cell kind
/// and for `shifter` (a y vlow vdd). A cell's ports are its input_signals(), its output_signals() and its
/// supply. Cards that are not flattened are included from `included_as`.
std::string spice_library(const Transistors& transistors, const std::filesystem::path& folder,
                          const std::filesystem::path& included_as);

/// Reads the model cards, checks that ngspice can run both devices, and sets `corners` and `flatten`. Throws
/// InputError.
void examine_devices(Transistors& transistors, const std::filesystem::path& folder);

/// Operands rise and fall in this time, from ideal sources. Their midpoint is time 0 of the model.
inline double operand_ramp_ps(const Transistors& transistors) { return transistors.length_nm / 5; }

/// A source from `node` to ground that is at `volts` in each (rise, fall) interval, and 0 otherwise.
std::string pulse_source(const std::string& node, double volts,
                         const std::vector<std::pair<double, double>>& high_ps, double ramp_ps);

/// The name of a kind of cell in that library.
std::string subcircuit_of(CellKind kind);
/// Throws std::invalid_argument for a standard cell that is none of voltadd's own.
std::string subcircuit_of(const Netlist& netlist, InstanceId id);

/// One of voltadd's own standard cells. Its subcircuit's ports are its inputs, its outputs and its supply.
struct OwnCell {
  std::string_view name;
  std::vector<std::string> inputs;
  std::vector<std::pair<std::string, Truth>> outputs;
  std::vector<int> larger_sizes = {};  ///< Each is that many of it side by side.

  [[nodiscard]] std::string name_at(int size) const {
    return std::string(name.substr(0, name.size() - 1)) + std::to_string(size);
  }
};
const std::vector<OwnCell>& own_gates();
/// Its inputs are the clock and the data.
/// The cells that have a clock, in the order of their names: a flip-flop, one with a pin that clears it, and
/// a clock gate.
enum class OwnClocked : std::uint8_t { flip_flop, cleared_flip_flop, clock_gate };
inline constexpr std::array<std::string_view, 3> own_clocked_names = {"va_dff_1", "va_dffr_1", "va_icg_1"};

/// An estimate, not a layout: one pitch for each pair of transistors and one between cells, in a row of fixed
/// height.
double estimated_area_um2(const Transistors& transistors, const std::string& subcircuit);

}  // namespace voltadd
