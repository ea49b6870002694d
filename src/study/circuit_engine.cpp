// The paper's engine. A circuit's own cells may be late, so their errors follow from their delays. In library
// cells the circuit is only logic, and every path is on time.
#include "error/engine.hpp"
#include "evaluate/late_error.hpp"
#include "evaluate/timing_error.hpp"
#include "search/mapping/library_search.hpp"
#include "study/assessment.hpp"

namespace voltadd {
namespace {

void add_sampling(const SettingSpec& spec, const Workload& workload, const Circuit& circuit,
                  const Evaluation& evaluation, const ArcDelays& delays, Figures& figures) {
  const std::optional<LateError>& late = evaluation.late;
  const bool is_drawn = spec.inputs.gaussian && !workload.is_held_back;
  if (figures.dies) {
    if (late && late->nominal_sampled) figures.nominal_sampling = late->nominal_seen;
    if (is_drawn)
      figures.nominal_sampling =
          sampling_error(circuit, {windows_at(circuit, delays, spec.clock_period_ps)}, workload.inputs);
    return;
  }
  if (late) figures.wce_seen = late->seen.wce;
  if (late && late->sampled) figures.sampling = late->seen;
  if (late && late->nominal_sampled && spec.timing_margin > 0) figures.nominal_sampling = late->nominal_seen;
  if (!is_drawn) return;
  const SampledMetrics drawn =
      sampling_error(circuit, spec.margin().stages(circuit, delays), workload.inputs);
  if (!late) {
    figures.sampling = drawn;
    return;
  }
  // The rows are a sample too. Their spread is taken to be the same share as from reset.
  figures.sampling = late->seen;
  for (const SampledField& field : sampled_fields) {
    const Estimate& rows = drawn.*field.estimate;
    Estimate& estimate = *figures.sampling.*field.estimate;
    const bool is_bias = field.exact == &ErrorMetrics::bias;
    const double more =
        (rows.high - rows.value) * (is_bias || rows.value == 0 ? 1 : estimate.value / rows.value);
    estimate.low =
        std::max(is_bias ? -INFINITY : 0.0, estimate.value - std::hypot(estimate.value - estimate.low, more));
    estimate.high = estimate.value + std::hypot(estimate.high - estimate.value, more);
  }
}

void add_distribution(const SettingSpec& spec, const Workload& workload, const Circuit& circuit,
                      const Evaluation& evaluation, const ArcDelays& delays, Figures& figures) {
  const Inputs& inputs = workload.inputs;
  if (shows_histogram(circuit.width(), inputs)) figures.histogram = histogram_of(circuit, evaluation, inputs);
  if (!inputs.with_mred) return;
  const bool pipeline = spec.clocking == Clocking::pipeline;
  double wcre = evaluation.late ? evaluation.late->wcre_seen : 0;
  for (const Windows& windows :
       pipeline ? std::vector(1, powered_windows(circuit, delays)) : spec.margin().stages(circuit, delays))
    wcre = std::max(wcre, worst_relative_error(readout_of(circuit, windows), inputs));
  (evaluation.late ? figures.wcre_seen : figures.wcre) = wcre;
}

Figures figures_of(const SettingSpec& spec, const Workload& workload, const Circuit& circuit,
                   const Evaluation& evaluation, const ArcDelays& delays) {
  const Inputs& inputs = workload.inputs;
  Figures figures;
  figures.error = evaluation.error;
  figures.timing_closed = evaluation.timing_closed;
  figures.sampled_energy = evaluation.sampled_energy;
  figures.dies = evaluation.dies;

  add_sampling(spec, workload, circuit, evaluation, delays, figures);
  if (workload.is_held_back) return figures;
  if (spec.timing_margin > 0 || spec.variation) figures.nominal_error = evaluation.nominal_error;
  figures.wrong_bits = evaluation.late ? evaluation.late->wrong_bits
                                       : wrong_bit_chances(readout_of(circuit, evaluation.windows), inputs);
  if (inputs.trace) {
    const ErrorMetrics all =
        worst_over_all_operands(circuit, delays, spec.margin(), inputs.is_signed, spec.clocking);
    figures.all_operands = {all.wce, all.worst_case};
  }
  add_distribution(spec, workload, circuit, evaluation, delays, figures);
  return figures;
}

class CircuitEngine : public AdderEngine {
 public:
  using AdderEngine::AdderEngine;

  [[nodiscard]] FoundFronts search(const SearchOptions& options, Grouping grouping) const override {
    if (spec.standard_cells)
      return library_fronts(
          conditions(), spec.variation, options, grouping, start,
          rough_cells(*spec.block.circuit, spec.registers),
          [&](MappingRun& run, const auto& /*lower*/) { return search_adders(run, *spec.block.circuit); });
    SearchResult result = voltadd::search(evaluator(nullptr), options);
    FoundFronts found{{}, {}, result.partial, result.proven_optimal, result.stats};
    for (Front& front : result.fronts) {
      FoundFront& own = found.fronts.emplace_back(FoundFront{front.strategy, {}, front.allowed});
      for (Point& point : front.points)
        own.points.push_back({point.circuit,
                              {},
                              std::move(point.voltages),
                              {},
                              {},
                              std::move(point.evaluation),
                              point.energy_bound_fj});
    }
    return found;
  }

  [[nodiscard]] Netlist as_written(const SearchOptions& options) const override {
    if (!spec.standard_cells) return spec.block.in_basic_cells(*conditions());
    MappingRun run = mapping_run(options);
    return map_as_written(run, spec.graph(nullptr, nullptr)).mapping.netlist;
  }

  [[nodiscard]] Figures errors(const FoundDesign& design) const override {
    SettingSpec settled = spec;
    settled.variation.reset();
    settled.timing_margin = 0;
    const Circuit& circuit = circuit_of(design);
    const ArcDelays none{Delays(circuit.size())};
    return with_snr(
        figures_of(settled, workload, circuit,
                   evaluate_timing(circuit, none, settled.margin(), workload.inputs, spec.clocking), none));
  }

  [[nodiscard]] Figures measure(const FoundDesign& design) const override {
    if (design.netlist.library) return Engine::measure(design);
    const Circuit& circuit = circuit_of(design);
    if (const std::optional<ArcDelays>& delays = design.given_delays) {
      Evaluation evaluation =
          evaluate_timing(circuit, *delays, spec.margin(), workload.inputs, spec.clocking);
      if (spec.variation)
        add_dies({&circuit, *spec.variation}, *delays, spec.margin(), workload.inputs, spec.clocking,
                 evaluation);
      return with_snr(figures_of(spec, workload, circuit, evaluation, *delays));
    }
    const Evaluator own = evaluator(design.circuit.get());
    const Evaluation evaluation = design.evaluation ? *design.evaluation : own.evaluate(design.voltages);
    Figures figures =
        with_snr(figures_of(spec, workload, circuit, evaluation, own.arc_delays(design.voltages)));
    figures.energy = evaluation.energy;
    add_size_and_speed(own.model(), design.voltages, figures);
    return figures;
  }

  [[nodiscard]] AnyExplanation explain(const Design& design,
                                       const std::vector<Operands>& additions) const override {
    return explain_design(design, additions);
  }

 private:
  [[nodiscard]] Evaluation nominal(const Design& design, const Inputs& inputs) const override {
    return evaluate_timing(*spec.block.circuit, design.circuit_delays(), {spec.clock_period_ps, 0}, inputs,
                           spec.clocking);
  }

  [[nodiscard]] const Circuit& circuit_of(const FoundDesign& design) const {
    return design.circuit ? *design.circuit : *spec.block.circuit;
  }

  [[nodiscard]] Figures with_snr(Figures figures) const {
    if (workload.inputs.trace) figures.snr_db = snr_db(trace_power_, figures.error.mse);
    return figures;
  }

  [[nodiscard]] Evaluator evaluator(const Circuit* other) const {
    std::call_once(evaluator_made_, [&] { evaluator_.emplace(spec.setting(workload.inputs)); });
    return other != nullptr ? evaluator_.value().with_circuit(*other) : evaluator_.value();
  }

  double trace_power_ = workload.inputs.trace ? AdderEngine::signal_power() : 0;
  mutable std::once_flag evaluator_made_;
  mutable std::optional<Evaluator> evaluator_;
};

}  // namespace

std::unique_ptr<const Engine> circuit_engine(const SettingSpec& spec, const Workload& workload) {
  return std::make_unique<CircuitEngine>(spec, workload);
}

}  // namespace voltadd
