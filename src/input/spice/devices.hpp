#pragma once

#include <map>
#include <set>

#include "input/spice/statements.hpp"

namespace voltadd {

/// A transistor of one size, which becomes a subcircuit with the ports d, g, s and b. Sizes are in metres.
struct SizedDevice {
  std::string subcircuit;
  std::string device;  ///< The PDK's model or subcircuit.
  bool is_pmos;
  double width;
  double length;
  double area;  ///< Of the source, and of the drain.
  double perimeter;
};

/// Finds the statements of a PDK that a transistor needs. Their meaning is left to ngspice. Every fault
/// throws InputError.
class SpiceDevices {
 public:
  explicit SpiceDevices(SpiceFiles files);

  /// Whether including the files as they are does just as well for this device.
  [[nodiscard]] bool is_plain(const std::string& device) const;
  /// Throws unless the device is there, is of its type, takes a size, and is of a kind that ngspice has.
  void check(const SizedDevice& sized) const;
  /// The PDK's own statements for these devices, in their order and with random values at their nominal ones,
  /// and then a subcircuit for each. A whole PDK takes ngspice minutes to load.
  [[nodiscard]] std::string excerpt(const std::vector<SizedDevice>& devices) const;
  /// Whether any of them reaches a node that is declared `.global`.
  [[nodiscard]] bool uses_global_node(const std::vector<SizedDevice>& devices) const;
  /// The `.option` lines, which a device needs wherever it goes.
  [[nodiscard]] std::string options() const;

 private:
  /// Statements from `first` up to `end`: one, or a whole subcircuit.
  struct Definition {
    std::size_t first;
    std::size_t end;
  };

  [[nodiscard]] std::vector<const SpiceStatement*> needed_by(std::vector<std::string> names) const;
  [[nodiscard]] const Definition* find(const std::string& name, std::string_view keyword) const;
  [[nodiscard]] std::set<std::string> parameters_of(const Definition& subcircuit) const;
  [[nodiscard]] std::vector<std::string> transistor_names() const;
  [[nodiscard]] std::string subcircuit_for(const SizedDevice& sized) const;
  void check_subcircuit(const Definition& subcircuit) const;

  SpiceFiles files_;
  std::multimap<std::string, Definition, std::less<>>
      definitions_;                    ///< A model's bins are under its one name.
  std::vector<std::size_t> settings_;  ///< Options and conditions, always kept.
  std::string scale_;                  ///< As written, or empty.
  bool has_parameters_ = false;
};

}  // namespace voltadd
