#pragma once

#include "evaluate/datapath_trials.hpp"
#include "study/explanation.hpp"

namespace voltadd {

/// What one node of a datapath's design is made of, and what it costs.
struct SignalShare {
  std::string name;
  std::string type;
  int low_bit = 0;  ///< The lowest that is used.
  int flip_flops = 0;
  int gates = 0;
  double energy_fj = 0;
  double energy_share = 0;
  /// At the outputs, if only this node were not exact.
  double bias = 0;
  double deviation = 0;
  double error_share = 0;        ///< Its variance over the sum of all nodes'.
  std::string source_name = {};  ///< What the user's Verilog calls it, if anything.
  bool is_exact = true;          ///< No design may change it.
};

/// A filter's gains at evenly spaced frequencies, from 0 to the input's Nyquist frequency.
struct ResponseCurves {
  std::vector<double> asked_db;
  std::vector<double> design_db;  ///< With the coefficients that it keeps.
};
ResponseCurves response_of(const FilterResponse& response, const Precision& precision);

struct DatapathExplanation {
  std::string inputs_description;
  ErrorMetrics error;
  double snr_db = 0;
  double energy_fj = 0;
  double clock_period_ps = 0;
  double critical_path_ps = 0;
  double shortest_path_ps = 0;
  std::vector<std::string> critical_cells;
  std::vector<SignalShare> signals;
  std::vector<CellUsage> cells;
  std::vector<std::string> notes;
  std::optional<ResponseCurves> response;
  Pipeline pipeline;
};

/// Sentences on how a user's module was read: what may be approximated, and what is kept. None for formulas.
std::vector<std::string> describe_source(const Datapath& datapath);

DatapathExplanation explain_datapath(const Design& design, const DatapathTrials& trials);

/// The node that each instance belongs to, by its name; `no_node` for a name that voltadd did not give.
std::vector<int> owners_by_name(const Datapath& datapath, const std::vector<std::string>& instance_names);

}  // namespace voltadd
