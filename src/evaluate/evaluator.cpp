#include "voltadd/error/evaluator.hpp"

#include "error/independent/independent.hpp"
#include "error/traced/traced.hpp"
#include "evaluate/dies/die_errors.hpp"
#include "evaluate/timing_error.hpp"

#include "support/text.hpp"

namespace voltadd {
namespace {

Setting completed(Setting setting) {
  const Technology& technology = setting.technology;
  setting.timing_margin =
      setting.timing_margin.value_or(setting.variation ? 0 : default_margin(technology, setting.clocking));

  if (setting.variation) check_variation(*setting.variation, technology);
  return setting;
}

std::shared_ptr<const Conditions> conditions_of(const Setting& setting) {
  return std::make_shared<const Conditions>(
      setting.technology, Margin{setting.clock_period_ps, setting.timing_margin.value()}, setting.clocking,
      setting.step_rule, setting.inputs, setting.circuit.width());
}

std::shared_ptr<const SignalChances> chances_of(const Setting& setting) {
  return std::make_shared<const SignalChances>(
      setting.inputs.trace ? traced::signal_chances(*setting.inputs.trace)
                           : independent::signal_chances(setting.inputs, setting.circuit.width()));
}

}  // namespace

double default_margin(const Technology& technology, Clocking clocking) {
  return clocking == Clocking::pipeline
             ? technology.default_pipeline_margin.value_or(technology.default_timing_margin)
             : technology.default_timing_margin;
}

struct Evaluator::State {
  /// Either of the last two is made if it is null.
  State(Setting given, std::shared_ptr<const Conditions> shared, std::shared_ptr<const SignalChances> known)
      : setting(completed(std::move(given))),
        conditions(shared ? std::move(shared) : conditions_of(setting)),
        chances(known ? std::move(known) : chances_of(setting)),
        model(conditions, setting.circuit, *chances) {
    setting.step_rule.max_step_v = conditions->step_rule.max_step_v;
  }

  Setting setting;
  std::shared_ptr<const Conditions> conditions;
  std::shared_ptr<const SignalChances> chances;
  ElectricalModel model;
};

Evaluator::Evaluator(Setting setting)
    : state_(std::make_shared<const State>(std::move(setting), nullptr, nullptr)) {}

Evaluator Evaluator::with_circuit(Circuit circuit) const {
  Setting other = setting();
  if (circuit.width() != other.circuit.width())
    reject("the circuit has {} bits; expected {}", circuit.width(), other.circuit.width());
  other.circuit = std::move(circuit);
  return Evaluator(std::make_shared<const State>(std::move(other), state_->conditions, state_->chances));
}

Evaluator Evaluator::with_margin(double timing_margin) const {
  Setting other = setting();
  other.timing_margin = timing_margin;
  other.variation.reset();
  return Evaluator(std::make_shared<const State>(std::move(other), nullptr, state_->chances));
}

const Setting& Evaluator::setting() const { return state_->setting; }
const ElectricalModel& Evaluator::model() const { return state_->model; }
const SignalChances& Evaluator::chances() const { return *state_->chances; }

const ToggleSample* Evaluator::toggles() const { return state_->conditions->toggles(); }

ArcDelays Evaluator::arc_delays(const Voltages& voltages) const {
  model().timing().check(voltages);
  return model().timing().delays(voltages);
}

Delays Evaluator::delays(const Voltages& voltages) const {
  return arc_delays(voltages).slowest(setting().circuit);
}

Evaluation Evaluator::evaluate(const Voltages& voltages) const {
  const Setting& s = setting();
  const ArcDelays own = arc_delays(voltages);
  Evaluation evaluation =
      evaluate_timing(s.circuit, own, {s.clock_period_ps, *s.timing_margin}, s.inputs, s.clocking);
  if (s.variation)
    add_dies(DieModel(&s.circuit, *s.variation, model(), voltages), own,
             {s.clock_period_ps, *s.timing_margin}, s.inputs, s.clocking, evaluation);
  model().measure(voltages, own, evaluation);
  return evaluation;
}

}  // namespace voltadd
