#pragma once

#include <array>
#include <optional>

#include "input/liberty/liberty_cell.hpp"
#include "input/liberty/liberty_function.hpp"
#include "input/liberty/liberty_syntax.hpp"
#include "voltadd/experiment/load.hpp"

namespace voltadd {

/// The gates that adder cells are built from. ao21 is (x and y) or z; aoi21 is its inverse.
enum class Gate { xor2, and2, ao21, nand2, aoi21, inv, or2, nor2 };
inline constexpr std::array<std::string_view, 8> gate_names = {"xor2",  "and2", "ao21", "nand2",
                                                               "aoi21", "inv",  "or2",  "nor2"};

/// A cell that is sound, but has something that the model does not.
class UnusableCell : public InputError {
 public:
  UnusableCell(const std::string& place, std::string reason)
      : InputError(place + ": voltadd takes no cells " + reason), why(std::move(reason)) {}

  std::string why;  ///< As PassedOver takes it.
};

/// Marks a cell that had too many pins to be kept.
inline constexpr const char* shed_attribute = "voltadd_shed";

/// One Liberty file. Every fault throws InputError naming the file and line.
class LibertyLibrary {
 public:
  LibertyLibrary(std::string_view text, const std::string& file)
      : LibertyLibrary(parse_liberty(text, file), file) {}
  LibertyLibrary(LibertyNode root, std::string file);

  [[nodiscard]] const std::string& file() const { return file_; }
  [[nodiscard]] std::string name() const { return root_.value(); }
  /// Its units, in ours.
  [[nodiscard]] double unit_ps() const { return ps_; }
  [[nodiscard]] double unit_ff() const { return ff_; }
  [[nodiscard]] double supply_v() const { return supply_v_; }
  [[nodiscard]] std::optional<double> temperature_c() const;
  /// Its process number, and any corner in its name.
  [[nodiscard]] std::string corner() const;

  /// The word in its name for the process: typical, slow, fast, slow-fast or fast-slow. Empty if there is
  /// none.
  [[nodiscard]] std::string process() const { return process_in(name()); }
  static std::string process_in(std::string_view name);
  [[nodiscard]] const std::vector<std::string>& warnings() const { return warnings_; }

  [[nodiscard]] bool has_cell(const std::string& name) const;
  [[nodiscard]] bool has_gates() const;
  /// False for a file of memories, pads or banks of flip-flops.
  [[nodiscard]] bool has_standard_cells() const;
  [[nodiscard]] double area_of(const std::string& name) const;
  /// The usable cell of least area that is this gate.
  [[nodiscard]] std::optional<std::string> smallest(Gate gate) const;
  [[nodiscard]] LibertyCell cell(const std::string& name, Gate gate) const;

  /// Marks the cells whose names match a shell pattern as `dont_use`, and counts them.
  int forbid(const std::string& pattern);

  /// The rest reads single groups, in our units and scaled to the operating conditions.
  [[nodiscard]] const LibertyNode& root() const { return root_; }
  [[noreturn]] void fail(const LibertyNode& node, const std::string& message) const;
  /// Throws UnusableCell.
  [[noreturn]] void pass_over(const LibertyNode& node, const std::string& why) const;
  [[nodiscard]] double number(const LibertyNode& node) const;
  [[nodiscard]] std::vector<double> numbers(const LibertyNode& node, double unit) const;
  /// A constraint's table has the clock's slew in place of a load.
  [[nodiscard]] LibertyTable table(const LibertyNode& node, std::string_view template_kind,
                                   double unit) const;
  /// What the k-factors for `quantity`, such as cell_rise, make of a cell's figure.
  [[nodiscard]] double derating(const LibertyNode& cell, std::string_view quantity) const;
  /// `for_timing` takes the upper end of a range, as static timing analysis does for the slowest paths.
  [[nodiscard]] double pin_ff(const LibertyNode& cell, const LibertyNode& pin, const std::string& key,
                              bool for_timing = true) const;
  /// The first `inputs` of `names` are the cell's inputs.
  [[nodiscard]] LibertyGroup group(const LibertyNode& cell, const LibertyNode& node, const NamedTruths& names,
                                   std::size_t inputs) const;
  [[nodiscard]] double leakage_nw(const LibertyNode& cell) const;

 private:
  void read_supply();
  /// Keeps little more than the names of cells with too many pins, since a whole folder of libraries may be
  /// held.
  void shed_large_cells();
  [[nodiscard]] const LibertyNode* operating_conditions() const;
  [[nodiscard]] std::optional<double> condition(std::string_view nominal, std::string_view operating) const;
  /// How far the default operating conditions are from the nominal ones, in "process", "temperature" or
  /// "voltage".
  [[nodiscard]] double off_nominal(const std::string& condition) const;
  [[nodiscard]] bool has_factors(std::string_view prefix) const;

  std::string file_;
  LibertyNode root_;
  double ps_ = 1000;  ///< The library's units, in ours.
  double ff_ = 0;
  double volts_ = 1;
  double nw_ = 0;
  double supply_v_ = 0;
  std::array<double, 3> off_nominal_ = {};  ///< In process, temperature and voltage.
  std::vector<std::string> warnings_;
};

}  // namespace voltadd
