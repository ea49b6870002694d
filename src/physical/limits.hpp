#pragma once

#include <string>
#include <vector>

#include "evaluate/electrical_model.hpp"
#include "physical/insertion.hpp"

namespace voltadd {

/// What an output may drive on a supply.
struct DriveLimits {
  double fanout;
  double load_ff;

  DriveLimits(const CellLibrary& library, const OutputPin& pin, double volts)
      : fanout(library.limit_at(pin.max_fanout, volts)),
        load_ff(library.limit_at(pin.max_capacitance_ff, volts)) {}
  /// Of the driver of `net`.
  DriveLimits(const Netlist& netlist, const Voltages& voltages, const Net& net)
      : DriveLimits(*netlist.library, netlist.cell(net.driver).outputs[net.output], voltages[net.driver]) {}

  [[nodiscard]] DriveLimits with_load_share(double share) const {
    DriveLimits less = *this;
    less.load_ff *= share;
    return less;
  }
};

/// What some sinks ask of their driver.
struct NetLoad {
  double fanout = 0;
  double load_ff = 0;

  NetLoad(const Conditions& conditions, const Netlist& netlist, const std::vector<Sink>& sinks);
  /// The mapper's quick model rounds, so a capacitance may pass its limit by a little.
  [[nodiscard]] bool overloads_capacitance(const DriveLimits& most) const {
    return load_ff > 1.01 * most.load_ff;
  }
  [[nodiscard]] bool overloads(const DriveLimits& most) const {
    return fanout > most.fanout || overloads_capacitance(most);
  }
};

/// A sentence for each kind of the library's limits that a netlist of standard cells breaks, with the worst
/// case.
std::vector<std::string> broken_limits(const ElectricalModel& model, const Voltages& voltages);

}  // namespace voltadd
