#pragma once

#include <unordered_map>

#include "evaluate/datapath_trials.hpp"
#include "search/front/pareto.hpp"
#include "search/precision/hardware_prices.hpp"

namespace voltadd {

/// A precision as the search holds it. Constants are counted in the units that cost least, which move as bits
/// are dropped.
struct PrecisionChoice {
  Precision precision;
  /// By node: how many are added in its lowest column, and in the lowest that has two terms.
  std::vector<std::array<std::int8_t, 2>> ones;

  PrecisionChoice() = default;
  explicit PrecisionChoice(const Datapath& datapath) : precision(datapath), ones(datapath.size()) {}
};

struct SteeringScore {
  Tradeoff tradeoff;
  double unbiased_error = 0;   ///< If each output could add any constant.
  double bias = 0;             ///< Of the output that has most left.
  bool misses_target = false;  ///< Of an output that has its own, or of a stop band.
  bool rests = true;           ///< If not, its error is raised, so that a walk can find its way back.
};

/// Scores one choice after another. Energy is guessed from the prices. The error is simulated on the trials'
/// rows, but only for the nodes that differ from the last choice that was kept. One object serves one thread.
class Steering {
 public:
  /// The first two arguments must outlive it.
  Steering(const DatapathTrials& trials, const HardwarePrices& prices, Metric metric);

  /// Sets the choice's constants. Unset if it could overflow.
  std::optional<SteeringScore> score(PrecisionChoice& choice);
  /// Keeps the choice that was last scored.
  void keep();
  /// Of the choice that was last kept.
  [[nodiscard]] const Layout& layout() const { return kept_layout_; }
  [[nodiscard]] const std::vector<NodeHardware>& hardware() const { return kept_hardware_; }

 private:
  /// One output on one trace.
  struct Series {
    std::vector<std::size_t> rows;
    std::vector<std::size_t> resting_rows;
    std::vector<double> inverse_sizes;  ///< For mred.
    double most_mse = INFINITY;         ///< By its own target.
    std::vector<double> errors;
    double sum = 0;
    double squares = 0;
  };
  struct Run {
    const DatapathJudge& judge;
    double weight = 1;
    Columns words = {};
    Columns spare_words = {};  ///< Those of the kept choice, for the nodes in `changed_`.
    std::vector<Series> outputs = {};
    /// Of the choice that is being scored.
    double error = 0;
    double unbiased_error = 0;
    double resting_squares = 0;
    double resting_words = 0;
  };

  void set_constants(PrecisionChoice& choice) const;
  void simulate(const Precision& precision);
  /// Takes an output's errors, and gives the constant that would leave the least.
  double centre_of(Run& run, int output) const;
  void add_errors(Run& run, int output, double constant, double centre, SteeringScore& score) const;
  void centre_output(int output, Precision& precision, SteeringScore& score);
  [[nodiscard]] double metric_sum(const Series& series, double constant) const;
  [[nodiscard]] double energy_fj() const;
  bool holds_stop_bands(const Precision& precision);

  const DatapathTrials& trials_;
  const Datapath& datapath_;
  const HardwarePrices& prices_;
  Metric metric_;
  Precision kept_;
  Precision tried_;
  Layout kept_layout_;
  Layout layout_;
  std::vector<NodeHardware> kept_hardware_;
  std::vector<NodeHardware> hardware_;
  std::vector<Run> runs_;  ///< By trace.
  std::vector<char> changed_;
  std::unordered_map<std::vector<bool>, bool> stop_bands_held_;  ///< By the terms that are kept.
};

}  // namespace voltadd
