#pragma once

#include <functional>
#include <string_view>
#include <utility>
#include <vector>

#include "evaluate/conditions.hpp"
#include "netlist/netlist.hpp"

namespace voltadd {

/// What each physical pass takes and changes.
struct SuppliedNetlist {
  Netlist netlist;
  Voltages voltages;
};

/// An input pin, or else the output port at place `pin`.
struct Sink {
  InstanceId instance = no_instance;
  int pin = 0;

  bool operator<(const Sink& other) const {
    return std::pair(instance, pin) < std::pair(other.instance, other.pin);
  }
};
/// By net.
std::vector<std::vector<Sink>> sinks_of(const Netlist& netlist);

/// Cells to stand between a net and some of its sinks.
struct Insertion {
  std::vector<Sink> sinks;
  std::vector<int> chain;  ///< Their types, from the net on. A tie cell reads nothing.
  double volts = 0;
  int output = 0;  ///< Of the last.
};
/// The new instances' names start with `prefix`. All instances and nets may move, so that drivers come first.
void insert(SuppliedNetlist& design, const std::vector<Insertion>& insertions, std::string_view prefix);

/// A buffer, or an inverter, at the characterized supply that is nearest to a rail's.
class Repeater {
 public:
  Repeater(const Conditions& conditions, int of_type, double volts);
  /// The library's usable buffers; without any, its inverters. Throws std::invalid_argument if it has
  /// neither.
  static std::vector<Repeater> all(const Conditions& conditions, double volts);

  int type;
  const LibraryCell* cell;
  double pin_ff;  ///< With its wire.

  /// The fewest of it that keep a signal as it is.
  [[nodiscard]] int stages() const { return cell->inverts() ? 2 : 1; }
  /// These are for a typical input edge. The delay is the quicker edge's, and the slew the slower one's.
  [[nodiscard]] double delay_ps(double load_ff) const;
  [[nodiscard]] double slew_ps(double load_ff) const;
  [[nodiscard]] double typical_slew_ps() const { return typical_slew_ps_; }
  /// A rise and a fall inside it and on its pin.
  [[nodiscard]] double cycle_fj(double load_ff) const;

 private:
  std::size_t supply_;
  double supply_v_;
  double typical_slew_ps_;
};

}  // namespace voltadd
