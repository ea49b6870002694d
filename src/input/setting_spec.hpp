#pragma once

#include "graph/retiming.hpp"
#include "input/features.hpp"
#include "input/inputs_field.hpp"
#include "input/technology/technology_field.hpp"

#include "proof/deadline.hpp"
#include "voltadd/error/evaluator.hpp"

namespace voltadd {

/// A level shifter whose figures the user gives in place of the technology's.
struct ShifterFigures {
  double delay_ps = 0;
  double energy_fj = 0;

  bool operator==(const ShifterFigures&) const = default;
};

struct StepSpec {
  std::optional<double> max_step_v;  ///< With the technology's default applied.
  bool level_shifters = false;
  std::optional<ShifterFigures> shifter_figures;

  bool operator==(const StepSpec&) const = default;
};

/// A Setting as experiment and design files state it, before any trace is read.
struct SettingSpec {
  Block block;
  std::shared_ptr<const TechnologySource> technology;
  double clock_period_ps = 0;
  InputSpec inputs;
  double timing_margin = 0;
  StepSpec steps;
  Clocking clocking = Clocking::reset;
  std::optional<Variation> variation;
  std::shared_ptr<const StandardCells> standard_cells;  ///< Set by `cells: library`.
  bool registers = false;                               ///< Around a single adder.
  std::optional<Chip> chip;

  /// Every file of the user's that its results depend on, but the technology.
  [[nodiscard]] std::vector<SourceFile> files() const;
  [[nodiscard]] Margin margin() const { return {clock_period_ps, timing_margin}; }
  [[nodiscard]] StepRule step_rule() const;
  [[nodiscard]] DesignKind kind() const;
  [[nodiscard]] std::shared_ptr<const Conditions> conditions(const Workload& rows) const;
  /// What one design of the block computes. Where both are null, that is the block as it is given.
  [[nodiscard]] WordGraph graph(const Circuit* circuit, const Precision* precision) const;
  /// Whether a netlist is proven to compute that. Throws as prove_equal() does. `retiming` may be null.
  [[nodiscard]] bool proves(Netlist netlist, WordGraph wanted, const Retiming* retiming,
                            ProofDeadline deadline = {}) const;
  /// Throws InputError.
  [[nodiscard]] Workload workload() const;
  [[nodiscard]] bool is_clocked() const { return registers || block.datapath; }
  /// For a circuit.
  [[nodiscard]] Setting setting(Inputs loaded) const;
};

inline constexpr std::array<std::string_view, 2> cell_set_names = {"basic", "library"};
using FindField = std::function<std::optional<Field>(std::string_view key)>;

/// Reads `clocking`, `variation`, `registers`, `chip` and `cells`, once the technology is known, and the
/// datapath if there is one. Whatever has a clock is a pipeline of library cells.
void read_build(SettingSpec& spec, const FindField& find);
/// A list of voltages, rising.
std::vector<double> read_rails(const Field& field, const Technology& technology);

/// Fills in the margin and the step rule from the `timing_margin` and `supply` fields, or from the
/// technology.
void read_margin_and_steps(SettingSpec& spec, const std::optional<Field>& margin,
                           const std::optional<Field>& supply);

}  // namespace voltadd
