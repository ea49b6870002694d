#pragma once

#include "input/verilog/flat_module.hpp"

namespace voltadd {

struct AdderPorts {
  VerilogPort a;
  VerilogPort b;
  VerilogPort sum;
  bool has_carry_out = false;             ///< Whether the top bit of `sum` is a port of its own.
  bool has_ranges = false;                ///< Whether the user gave the order of any bits.
  std::map<std::string, bool> held = {};  ///< The nets of the carry in, and of inputs that are tied.
  std::optional<VerilogPort> guessed_carry_in = {};  ///< Set if only its shape made it one.
  std::optional<VerilogPort> guessed_carry_out = {};
  std::vector<std::string> notes = {};
  std::vector<std::string> warnings = {};
};

/// By the options, then by shape, then by name. There are several readings if one input holds both operands.
/// Throws std::invalid_argument where that leaves a doubt.
std::vector<AdderPorts> port_readings(const FlatModule& module, const NetlistOptions& options);

/// With only the outputs that `sum_bits` counts. Throws std::invalid_argument for a sum of another width.
AdderPorts with_counted_outputs(AdderPorts ports, const NetlistOptions& options);

/// Two operands of any widths, and the product as `sum`. Throws std::invalid_argument where there is a doubt.
AdderPorts multiplier_ports(const FlatModule& module, const NetlistOptions& options);

inline constexpr std::string_view multiplier_advice =
    "expected an adder. For a multiplier, list {netlist: FILE, function: multiply} in an experiment";

/// Throws std::invalid_argument if the ports alone show that this is a multiplier.
void refuse_multiplier_ports(const FlatModule& module, const NetlistOptions& options);

}  // namespace voltadd
