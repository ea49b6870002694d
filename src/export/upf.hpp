#pragma once

#include <functional>
#include <string>

#include "evaluate/electrical_model.hpp"

namespace voltadd {

/// A design on a chip whose own supply drives its operands and reads its outputs.
struct PoweredDesign {
  const ElectricalModel& model;
  const Voltages& voltages;
  double chip_v;
  /// The netlist that is handed on, with its level shifters, and its supplies. Null where there is none.
  const Netlist* mapped = nullptr;
  Voltages mapped_voltages = {};

  /// Where there is no step limit, every step up to the chip's supply counts.
  [[nodiscard]] bool output_needs_shifter(double driver_v) const;
};

/// In `adder.v` each cell is a module. In `adder_mapped.v` each domain is, and its level shifters are in
/// place.
enum class PoweredNetlist { cells, domains };

/// IEEE 1801 power intent for the design's module: a domain for each voltage, the supplies of the ports, and
/// each crossing with or without a level shifter. By domain it is only for a netlist of standard cells.
std::string power_intent(const PoweredDesign& design, PoweredNetlist netlist);
/// The part of that which OpenROAD reads.
std::string openroad_power_intent(const PoweredDesign& design, PoweredNetlist netlist);

/// What the shifters on the outputs would add, which only a design with `chip` counts.
std::string describe_crossing_back(const PoweredDesign& design);

}  // namespace voltadd
