#pragma once

#include "input/verilog/adder_ports.hpp"

namespace voltadd {

struct MultiplierReading {
  AdderPorts ports;  ///< The product is as wide as both operands together.
  LogicNetwork logic;
  std::array<WordType, 2> operands;
};

/// Tries a user's multiplier on random operands, to see which are signed and where a short product lies.
/// Libraries of multipliers seldom declare either. Throws std::invalid_argument.
MultiplierReading tried_multiplier(const FlatModule& module, const NetlistOptions& options,
                                   std::optional<bool> is_signed);

}  // namespace voltadd
