#pragma once

#include <string>
#include <vector>

#include "evaluate/electrical_model.hpp"
#include "physical/insertion.hpp"

namespace voltadd {

/// What some sinks ask of their driver.
struct NetLoad {
  double fanout = 0;
  double load_ff = 0;

  NetLoad(const Conditions& conditions, const Netlist& netlist, const std::vector<Sink>& sinks);
  /// The mapper's quick model rounds, so a capacitance may pass its limit by a little.
  [[nodiscard]] bool overloads_capacitance(const OutputPin& pin) const {
    return load_ff > 1.01 * pin.max_capacitance_ff;
  }
  [[nodiscard]] bool overloads(const OutputPin& pin) const {
    return fanout > pin.max_fanout || overloads_capacitance(pin);
  }
};

/// A sentence for each kind of the library's limits that a netlist of standard cells breaks, with the worst
/// case.
std::vector<std::string> broken_limits(const ElectricalModel& model, const Voltages& voltages);

}  // namespace voltadd
