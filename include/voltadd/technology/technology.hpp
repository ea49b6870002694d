#pragma once

#include <array>
#include <cmath>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "voltadd/circuit/circuit.hpp"
#include "voltadd/library/curve.hpp"

namespace voltadd {

struct CellModel {
  /// Rising loads at which `delay_ps` is known, with straight lines between. Empty if load does not matter.
  std::vector<double> loads_ff;
  std::vector<Curve> delay_ps;  ///< One for each load, or a single one.
  Curve energy_fj;              ///< One rise and fall of the G or sum output, without its load.
  Curve propagate_energy_fj;    ///< The same for the P output.
  Curve leakage_nw;
  /// Capacitance of g_hi, p_hi, g_lo and p_lo; for a sum cell, of p and c.
  std::array<double, 4> pins_ff{};
  /// At each of Technology::outside_v: the delay over that at the nearer end of the range. May be empty.
  std::vector<double> outside_factors = {};
  double area_um2 = 0;  ///< 0 if it is not known.

  /// A load below the first counts as the first; one above the last is refused.
  [[nodiscard]] Curve delay_at(double load_ff) const;
};

/// The delay that an input gains from a driver on another supply. With x the delay of an unloaded grey cell
/// at a supply and u = x(driver) / x(cell) − 1, it is x(cell) · (linear · u + quadratic · u²).
struct StepDelay {
  double linear = 0;
  double quadratic_up = 0;    ///< Where the driver sits lower.
  double quadratic_down = 0;  ///< Where it sits higher. The gain stays level past its least value.

  /// The gain over x(cell), against u.
  [[nodiscard]] Jet gain(double u) const;
};

struct StepEffects {
  StepDelay prefix = {};  ///< Into grey and black cells.
  StepDelay sum = {};
  Curve static_na = {};  ///< Current through one high input, against the step up.
  double largest_v = 0;  ///< The largest step up that the figures cover.

  [[nodiscard]] const StepDelay& into(CellKind kind) const { return kind == CellKind::sum ? sum : prefix; }
};

struct LevelShifter {
  Curve delay_ps;                           ///< Against the driver's supply.
  Curve energy_fj;                          ///< One rise and fall, against the driven cell's supply.
  std::optional<Curve> fall_delay_ps = {};  ///< Of a falling edge, if that differs.
  double area_um2 = 0;
};

/// The transistors behind a technology, for SPICE decks.
struct Transistors {
  std::vector<std::string> model_cards;  ///< File names, without folders.
  std::string nmos;
  std::string pmos;
  double length_nm = 0;
  double nmos_width_nm = 0;
  double pmos_width_nm = 0;
  double temperature_c = 27;
  std::vector<std::string> corners = {};  ///< The `.lib` sections to take.
  bool flatten =
      false;  ///< Whether a deck holds the devices as plain numbers, in place of including the cards.

  /// Throws unless the names can stand in a SPICE deck as they are.
  void check() const;
};

struct ArcTables;  // Not installed.

struct Technology {
  std::string name;
  std::string description;
  double min_v = 0;
  double max_v = 0;
  std::array<CellModel, 4> cells;  ///< By CellKind.
  /// Whether energy follows each output's load and chance of switching. If not, every cell spends its
  /// `energy_fj` on every addition.
  bool switching_activity = false;
  double wire_ff = 0;         ///< Added to each input pin.
  double output_load_ff = 0;  ///< On each of the adder's outputs.
  std::optional<double> default_max_step_v;
  double default_timing_margin = 0;
  std::optional<StepEffects> steps;
  std::optional<LevelShifter> level_shifter;
  std::optional<Transistors> transistors;
  /// Every edge of every cell, for pipelines. Without them a cell takes its one delay for all edges.
  std::shared_ptr<const ArcTables> arcs;
  std::optional<double> default_pipeline_margin;       ///< In place of `default_timing_margin`.
  std::array<std::optional<CellModel>, 3> lone_gates;  ///< AND, OR and XOR, each on the operands of one bit.
  /// Rising supplies below and above the range. No cell may run there, but one whose threshold has shifted
  /// acts so.
  std::vector<double> outside_v;

  /// Throws for a lone gate that is absent.
  [[nodiscard]] const CellModel& cell(CellKind kind) const {
    return kind <= CellKind::sum ? cells[static_cast<std::size_t>(kind)] : other_cell(kind);
  }
  /// Whether it has this kind, with arcs if it has any.
  [[nodiscard]] bool has(CellKind kind) const;
  /// Throws unless `volts` is 0 (off) or within the technology's range.
  void check_supply(double volts) const;
  /// Throws unless steps up to `max_step_v` are characterized.
  void check_step(double max_step_v) const;
  /// The limit on steps that holds when the user sets none.
  [[nodiscard]] std::optional<double> step_limit_v() const;

 private:
  [[nodiscard]] const CellModel& other_cell(CellKind kind) const;
};

/// How far a cell may sit above a powered cell that drives it.
struct StepRule {
  static constexpr double allowance_v = 1e-9;  ///< For rounding in a difference of supplies.

  std::optional<double> max_step_v = {};
  std::optional<LevelShifter> shifter =
      {};  ///< If set, a larger step gets a shifter; if not, it is forbidden.

  [[nodiscard]] bool exceeded(double cell_v, double driver_v) const {
    return max_step_v && driver_v > 0 && cell_v - driver_v > *max_step_v + allowance_v;
  }
  [[nodiscard]] bool shifts(double cell_v, double driver_v) const {
    return shifter && exceeded(cell_v, driver_v);
  }
  [[nodiscard]] bool forbids(double cell_v, double driver_v) const {
    return !shifter && exceeded(cell_v, driver_v);
  }
};

/// The supply of each cell, by CellId. 0 is off.
using Voltages = std::vector<double>;

/// A cell's transport delay from its upper and its lower input; infinite when it is off. A pg cell uses the
/// first.
using PinDelaysPs = std::array<double, 2>;
using Delays = std::vector<PinDelaysPs>;

/// Energy of one addition.
struct Energy {
  double internal_fj = 0;  ///< Switching inside the cells.
  double load_fj = 0;      ///< Charging the pins and wires that they drive.
  double leakage_fj = 0;
  double step_fj = 0;  ///< Static current where a driver sits lower.
  double shifter_fj = 0;
  /// The rest is counted with `chip`.
  double clock_tree_fj = 0;  ///< Its buffers, and the pins and wires that they drive.
  double hold_fj = 0;        ///< Buffers on early paths.
  double regulator_fj = 0;   ///< Lost in making the lower rails.

  [[nodiscard]] double total_fj() const {
    return internal_fj + load_fj + leakage_fj + step_fj + shifter_fj + clock_tree_fj + hold_fj + regulator_fj;
  }
};

}  // namespace voltadd
