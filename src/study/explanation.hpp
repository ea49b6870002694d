#pragma once

#include <optional>
#include <string>
#include <vector>

#include "study/pipeline.hpp"
#include "voltadd/error/chains.hpp"

namespace voltadd {

struct OutputWindow {
  int bit = 0;
  std::string reads;  ///< As in a circuit's `outputs`.
  std::optional<int> lowest_generator;
  bool p_on_time = true;
  double wrong_chance = 0;
};

struct PathSlack {
  int output = 0;
  std::optional<int> generator;  ///< Unset for the path of p.
  double arrival_ps = 0;
  double slack_ps = 0;
  bool on_time = true;
  std::vector<std::string> cells;
  std::optional<std::string> edge =
      {};  ///< Where edges are timed: rise or fall, on the way through the carry cells.
};

struct TimingExplanation {
  std::optional<CircuitSpec> circuit;  ///< Unset for a user's Verilog.
  double clock_period_ps = 0;
  double timing_margin = 0;
  Clocking clocking = Clocking::reset;
  double critical_path_ps = 0;
  std::vector<OutputWindow> outputs;
  std::vector<PathSlack> paths;                 ///< Nearest the clock first.
  std::optional<double> shortest_path_ps = {};  ///< For standard cells.
};

/// One addition over time. Its numbers are exact decimal integers.
struct Timeline {
  struct OwnChain {
    int i = 0;
    int j = 0;
    std::string error;
  };
  struct Reading {
    double time_ps = 0;
    std::string bits;
    std::string sum;
    std::string error;
    bool read = false;
  };

  std::string a;
  std::string b;
  std::string sum;
  std::vector<OwnChain> chains;
  std::vector<Reading> readings;
};

/// The instances of one standard cell.
struct CellUsage {
  std::string cell;
  int count = 0;
  double area_um2 = 0;
};

/// The commonest first.
std::vector<CellUsage> cell_usage(const Netlist& netlist);

/// Why a design errs, with the delays as modelled.
struct Explanation {
  std::string inputs_description;
  ErrorMetrics error;
  /// Unset where an output is cheap or a carry is guessed, which the paper has no chains for.
  std::optional<ErrorMetrics>
      chain_theorems;  ///< In a pipeline, these and the chains are of the word that it settles to.
  std::optional<SampledMetrics> sampling;  ///< Of a pipeline's late paths.
  std::optional<double> wce_seen;
  std::optional<ErrorHistogram> histogram;  ///< Unset for a table of chain errors.
  std::vector<int> late_p_bits;             ///< Any of these puts the design outside the paper's assumptions.
  std::vector<Chain> chains;                ///< By their part of the mae.
  std::optional<TimingExplanation> timing;  ///< Unset for a table of chain errors.
  std::optional<Timeline> timeline;
  std::vector<CellUsage> cells;  ///< For standard cells, the commonest first.
  Pipeline pipeline;
};

/// The last of `additions` gets a timeline. In a pipeline it follows the one before, or else zeros.
Explanation explain_design(const Design& design, const std::vector<Operands>& additions);

}  // namespace voltadd
