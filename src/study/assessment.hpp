#pragma once

#include "study/engine.hpp"

namespace voltadd {

/// Gives every figure that is reported about the designs of one setting, whatever their kind.
class Assessor {
 public:
  Assessor(const SettingSpec& spec, const Workload& workload);

  const std::unique_ptr<const Engine> engine;

  [[nodiscard]] Figures assess(const FoundDesign& design) const;
  /// The same for a design of voltadd's own making, once its netlist is proven. Unset if the proof is too
  /// hard. Throws std::logic_error if it fails, and ProofDeadline::Passed.
  [[nodiscard]] std::optional<Figures> assess_if_proven(const FoundDesign& design,
                                                        ProofDeadline deadline = {}) const;

 private:
  void add_dies(const FoundDesign& design, Figures& figures) const;

  std::unique_ptr<const Engine> validator_;  ///< On the rows that were held back.
};

/// At the far end of the margin.
ErrorHistogram histogram_of(const Circuit& circuit, const Evaluation& evaluation, const Inputs& inputs);
ErrorHistogram without_empty_top(ErrorHistogram histogram);

/// One sentence on the operands, for people.
std::string describe_inputs(const InputSpec& spec, const Workload& workload);

}  // namespace voltadd
