#pragma once

#include "evaluate/datapath_errors.hpp"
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
  bool misses_target = false;  ///< Of an output that has its own.
};

/// Scores one choice after another. Energy is guessed from the prices. The error is simulated on the judge's
/// rows, but only for the nodes that differ from the last choice that was kept. One object serves one thread.
class Steering {
 public:
  /// The first two arguments must outlive it.
  Steering(const DatapathJudge& judge, const HardwarePrices& prices, Metric metric);

  /// Sets the choice's constants. Unset if it could overflow.
  std::optional<SteeringScore> score(PrecisionChoice& choice);
  /// Keeps the choice that was last scored.
  void keep();
  /// Of the choice that was last kept.
  [[nodiscard]] const Layout& layout() const { return kept_layout_; }
  [[nodiscard]] const std::vector<NodeHardware>& hardware() const { return kept_hardware_; }

 private:
  void set_constants(PrecisionChoice& choice) const;
  void simulate(const Precision& precision);
  void centre_output(int output, Precision& precision, SteeringScore& score);
  [[nodiscard]] double metric_sum(double constant) const;
  [[nodiscard]] double energy_fj() const;

  const DatapathJudge& judge_;
  const Datapath& datapath_;
  const HardwarePrices& prices_;
  Metric metric_;
  Precision kept_;
  Precision tried_;
  Layout kept_layout_;
  Layout layout_;
  std::vector<NodeHardware> kept_hardware_;
  std::vector<NodeHardware> hardware_;
  Columns words_;
  Columns spare_words_;  ///< Those of the kept choice, for the nodes in `changed_`.
  std::vector<char> changed_;
  std::vector<std::vector<std::size_t>> counted_rows_;  ///< By output.
  std::vector<double> most_squares_;  ///< By output: of its errors in those rows, by its own target.
  std::vector<double> errors_;
  std::vector<std::vector<double>> inverse_sizes_;  ///< By output, for mred.
  int output_ = 0;                                  ///< Which `errors_` is of.
};

}  // namespace voltadd
