#pragma once

#include <array>
#include <optional>
#include <string>

#include "evaluate/dies/plain_dies.hpp"
#include "input/design_file.hpp"
#include "study/figures.hpp"

namespace voltadd {

struct VariationReport {
  Variation variation;
  std::array<DieSpread, all_metric_names.size()> spreads;  ///< By Metric.
};

struct NetlistReport {
  std::vector<std::string> notes;
  /// The rest is for one with a technology.
  std::vector<std::string> instance_names;
  Voltages voltages;
  std::optional<double> critical_path_ps;
};

/// What `evaluate` finds.
struct DesignReport {
  Figures figures;
  std::optional<double> timing_margin;  ///< Unset for a table of chain errors.
  Clocking clocking = Clocking::reset;
  bool real_technology = false;
  bool on_chip = false;
  std::string inputs_description;
  std::optional<VariationReport> variation;
  std::optional<NetlistReport> netlist;
};

/// A netlist without voltages gets the cheapest that meet its clock, or else the highest.
DesignReport report_on(const Design& design, const std::optional<Variation>& variation);

struct SimulationRequest {
  std::string trace;  ///< A file of rows in place of the design's own.
  int samples = 0;
  int seed = 0;
  bool back_to_back = false;
  bool wants_words = false;
};

/// What `simulate` finds.
struct SimulationReport {
  bool back_to_back = false;
  bool from_trace = false;
  SampledMetrics simulated;
  Clocking clocking = Clocking::reset;  ///< The design's own, which the model's figures are for.
  ErrorMetrics model;                   ///< With the delays as modelled.
  std::optional<SampledMetrics> model_sampling = {};
  std::string words_csv = {};
  Warnings warnings = {};
  std::string remark = {};  ///< A warning about the table that people see.
};

}  // namespace voltadd
