#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "voltadd/circuit/circuit.hpp"
#include "voltadd/error/metrics.hpp"
#include "voltadd/technology/technology.hpp"

namespace voltadd {

/// Everything about an adder but its voltages.
struct Setting {
  Circuit circuit;
  Technology technology;
  double clock_period_ps = 0;
  Inputs inputs = {};
  /// The reported error holds when all delays grow by any share up to this. Unset takes the technology's.
  std::optional<double> timing_margin = {};
  /// An unset `max_step_v` takes the technology's.
  StepRule step_rule = {};
};

struct Evaluation {
  Energy energy;
  /// Each metric at its worst within the timing margin, and the bias farthest from 0.
  ErrorMetrics error;
  /// With the delays as modelled. The same as `error` when there is no margin.
  ErrorMetrics nominal_error;
  /// What is on time throughout the margin.
  Windows windows;
};

/// The errors of given delays; `energy` stays 0.
Evaluation evaluate_delays(const Circuit& circuit, const Delays& delays, double clock_period_ps,
                           const Inputs& inputs, double timing_margin = 0);

class ElectricalModel;
class SignalChances;

/// Turns voltages into energy and exact error. Copies are cheap, and any number of threads may share one.
class Evaluator {
 public:
  explicit Evaluator(Setting setting);

  /// With the technology's defaults filled in.
  [[nodiscard]] const Setting& setting() const;
  [[nodiscard]] Delays delays(const Voltages& voltages) const;
  [[nodiscard]] Evaluation evaluate(const Voltages& voltages) const;

  /// For the library's own layers; these types are not installed.
  [[nodiscard]] const ElectricalModel& model() const;
  [[nodiscard]] const SignalChances& chances() const;

 private:
  struct State;
  std::shared_ptr<const State> state_;
};

}  // namespace voltadd
