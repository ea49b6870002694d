#pragma once

#include "evaluate/electrical_model.hpp"
#include "input/setting_spec.hpp"
#include "search/found.hpp"

namespace voltadd {

class ChainErrors;

/// What a design file holds, as the design that a search would have given and the setting that it is in.
struct Design : FoundDesign {
  std::string file;
  SettingSpec spec;  ///< It has no technology beside delays, a table of chain errors, or logic alone.
  Workload workload;
  ArcDelays delays;                      ///< Empty unless the file has voltages or delays.
  std::optional<Evaluator> evaluator;    ///< For a circuit's own cells with voltages.
  std::optional<ElectricalModel> model;  ///< For a netlist.
  std::shared_ptr<const ChainErrors> chain_errors;
  SupplyRules supply;   ///< For a netlist whose voltages are left open.
  bool proven = false;  ///< Its netlist is proven equal to it.

  [[nodiscard]] int width() const { return spec.block.width; }
  /// Throws InputError unless it can have the feature, which the user calls `asked`. Gives any warning.
  Warnings require(Feature feature, std::string_view asked) const;
  /// Null without a technology.
  [[nodiscard]] const ElectricalModel* electrical_model() const {
    return evaluator ? &evaluator->model() : model ? &*model : nullptr;
  }
  [[nodiscard]] bool is_mapped() const { return spec.standard_cells != nullptr; }
  /// The delays of the circuit's own cells. In standard cells the circuit is only logic, and they are 0.
  [[nodiscard]] ArcDelays circuit_delays() const {
    return is_mapped() ? ArcDelays(Delays(spec.block.circuit->size())) : delays;
  }
  /// What it computes once all has settled. A cell that is off gives 0.
  [[nodiscard]] WordGraph graph() const;
  /// Throws as prove_equal() does.
  [[nodiscard]] bool proves(const Netlist& built) const {
    return spec.proves(built, graph(), retiming.get());
  }
};

Design read_design(const Field& root, const std::string& file);

/// A Verilog file by itself, on uniform operands.
Design design_of(NetlistSource source);

/// A design file, or a Verilog file.
Design load_design(const std::string& path);

}  // namespace voltadd
