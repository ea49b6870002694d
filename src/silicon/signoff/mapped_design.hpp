#pragma once

#include <map>

#include "input/design_file.hpp"
#include "input/liberty/cell_choice.hpp"

namespace voltadd {

inline constexpr double same_supply_v = 1e-3;

/// A design as the netlist that is handed on: library cells, with a level shifter wherever one was paid for.
struct MappedDesign {
  /// A Liberty file that the netlist needs.
  struct LibraryFile {
    std::function<std::string()> text;
    int rail = 0;
    double unit_ps = 1;
    double unit_ff = 1;
  };
  struct Rail {
    double volts = 0;
    double library_v = 0;  ///< Of its Liberty files, which may be of another corner.
    double slew_ps = 0;    ///< Of the operands; 0 if it is not known.
  };

  std::vector<Rail> rails;             ///< The highest first.
  std::vector<LibraryFile> libraries;  ///< Likewise. Those of the highest rail have every cell.
  Netlist netlist;                     ///< Its library has names, pins and functions.
  std::vector<int> rail_of;            ///< By instance.
  std::map<InstanceId, std::string>
      stepped_cells;                 ///< The variant that times an instance with drivers on other rails.
  std::map<NetId, double> wires_ff;  ///< For every net that an instance drives.
  double wire_ff = 0;                ///< For each pin.
  /// Of the files that were given, or else of those that the technology was made from.
  double unit_ps = 1;
  double unit_ff = 1;
  std::vector<std::string> warnings;

  /// A design in standard cells needs no `given` files, since its technology has the tables.
  MappedDesign(const Design& design, std::vector<LibertyLibrary> given);
  MappedDesign(const MappedDesign&) = delete;
  MappedDesign& operator=(const MappedDesign&) = delete;

  [[nodiscard]] std::string verilog() const;
  [[nodiscard]] Voltages voltages() const;
  /// What stands before the name of an instance, or of a net that it drives.
  [[nodiscard]] std::string path_to(InstanceId id) const;
  /// Whether its cell is the same on every rail.
  [[nodiscard]] bool is_own_shifter(InstanceId id) const {
    return netlist.cell(id).use == CellUse::level_shifter;
  }

 private:
  [[nodiscard]] int rail_at(double volts) const;
  void match_supplies(const Design& design, std::vector<SupplyFiles> all);
  /// Gives the outputs of the new instance.
  std::vector<NetId> place(const LibraryCell& cell, const std::string& name, std::vector<NetId> inputs,
                           int rail);
  /// The net that one pin of the priced netlist reads: `net`, or a level shifter's output.
  NetId connect_pin(const Design& design, InstanceId id, std::size_t pin, NetId net);
  NetId place_gate(const Design& design, CellId id, const CellGate& gate, std::vector<NetId> inputs);
  void add_stepped_cells(const Design& design, int rail, CellLibrary& cells);
  void list_libraries(const Design& design);

  std::vector<SupplyFiles> supplies_;  ///< By rail; empty if no files were given.
  std::vector<Corner> corners_;        ///< Likewise, for basic cells.
  std::shared_ptr<CellLibrary> library_ = std::make_shared<CellLibrary>();
};

}  // namespace voltadd
