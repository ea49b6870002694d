#pragma once

#include <string>
#include <vector>

namespace voltadd {

/// What an export needs to stand in for a user's module.
struct ModuleHeader {
  struct Parameter {
    std::string name;
    std::string value;  ///< As Verilog has it; empty for one that Yosys does not tell, such as a real number.

    bool operator==(const Parameter&) const = default;
  };

  std::vector<std::string> ports = {};  ///< In their order. A module with no register may lack the clock.
  std::vector<std::string> signed_ports = {};
  std::vector<Parameter> parameters = {};

  bool operator==(const ModuleHeader&) const = default;
};

}  // namespace voltadd
