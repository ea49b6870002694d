#pragma once

#include "circuit/ports.hpp"
#include "input/liberty/passed_over.hpp"
#include "library/cell_library.hpp"
#include "technology/arc_tables.hpp"
#include "voltadd/technology/technology.hpp"

namespace voltadd {

struct CellTables {
  std::vector<double> loads_ff;
  std::vector<BySupply> delay_ps;  ///< By load.
  BySupply energy_fj;
  BySupply propagate_energy_fj;
  BySupply leakage_nw;
  std::vector<double> outside_factors;
  std::array<double, 4> pins_ff{};
  double area_um2 = 0;
  double arc_spread =
      0;  ///< How far the delay from one input can be from `delay_ps`, as a share, at the first load.
};

/// Measured or looked-up figures, on their way to a technology file.
struct Characterization {
  std::string name;
  std::string description;
  std::vector<std::pair<std::string, std::string>> source;  ///< Keys, each with its value as YAML.
  BySupply supplies_v;
  std::vector<double> outside_v;                        ///< As Technology has them.
  std::array<CellTables, modelled_kinds.size()> cells;  ///< By CellKind. A gate that is absent has no loads.
  double wire_ff = 0;
  std::optional<double> routed_wire_ff;  ///< Set where the user gave the wire.
  double output_load_ff = 0;
  double max_step_v = 0;
  double timing_margin = 0;
  double pipeline_margin = 0;
  std::array<GateTables, gate_count> gates;
  bool false_paths = false;
  std::optional<double> arc_step_residual;

  StepDelay prefix_step;
  StepDelay sum_step;
  std::vector<double> steps_v;
  std::vector<double> static_na;        ///< By step; empty if unknown.
  std::optional<double> step_residual;  ///< The fit's worst error, as a share of the driven cell's delay.
  BySupply shifter_delay_ps;            ///< Empty without a level shifter.
  BySupply shifter_fall_delay_ps;
  BySupply shifter_energy_fj;
  double shifter_area_um2 = 0;
  std::optional<Transistors> transistors;
  std::vector<CellLibrary> standard_cells;  ///< One for each supply that they are known at.
  std::vector<std::string> warnings;
  PassedOver passed_over;
};

/// The technology file, with its residuals. Throws std::invalid_argument if the figures do not make a valid
/// one.
std::string technology_yaml(const Characterization& figures);

}  // namespace voltadd
