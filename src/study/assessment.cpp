#include "study/assessment.hpp"

#include "error/engine.hpp"
#include "error/traced/traced.hpp"

namespace voltadd {

namespace {

std::string describe_rows(const InputSpec& spec, const Workload& workload) {
  if (workload.has_every_row) return "uniform; the errors are counted on every value of the inputs";
  std::string source = "sampled uniform rows";
  if (spec.gaussian)
    source = fmt::format("sampled Gaussian rows (mean {}, deviation {}, seed {})", spec.gaussian->mean,
                         spec.gaussian->deviation, spec.gaussian->seed);
  if (!spec.more_traces.empty())
    source = fmt::format("rows of {} traces; each error is that of the worst", spec.more_traces.size() + 1);
  else if (spec.trace)
    source =
        "rows of " + (spec.trace->by_input.size() > 1 ? "a file for each input"
                                                      : one_line(spec.trace->first.path.filename().string()));
  return fmt::format("{} {}{}", workload.rows->at(0).size(), source,
                     workload.validation_rows
                         ? fmt::format("; {} rows held back", workload.validation_rows->at(0).size())
                         : "");
}

}  // namespace

Assessor::Assessor(const SettingSpec& spec, const Workload& workload) : engine(Engine::of(spec, workload)) {
  if (const std::optional<Workload> held_back = workload.held_back())
    validator_ = Engine::of(spec, *held_back);
}

void Assessor::add_dies(const FoundDesign& design, Figures& figures) const {
  Evaluation evaluation{.energy = {},
                        .error = figures.error,
                        .nominal_error = {},
                        .windows = {},
                        .timing_closed = figures.timing_closed == true};
  add_netlist_dies(ElectricalModel(engine->conditions(), design.netlist), design.voltages,
                   engine->spec.variation.value(), engine->late_judge(), evaluation);
  if (figures.snr_db) figures.snr_db = snr_db(engine->signal_power(), evaluation.error.mse);
  figures.nominal_error = std::exchange(figures.error, evaluation.error);
  figures.nominal_sampling = std::exchange(figures.sampling, std::nullopt);
  figures.dies = evaluation.dies;
}

Figures Assessor::assess(const FoundDesign& design) const {
  Figures figures = engine->measure(design);
  if (engine->spec.variation && design.netlist.library) add_dies(design, figures);
  if (!validator_) return figures;
  FoundDesign fresh = design;
  fresh.evaluation.reset();
  const Figures held = validator_->measure(fresh);
  figures.validation = {held.energy ? std::optional(held.energy_fj()) : std::nullopt,
                        held.error,
                        held.snr_db,
                        held.sampled_energy,
                        held.wce_seen ? held.sampling : std::nullopt,
                        held.dies,
                        held.datapath ? held.datapath->outputs : std::vector<OutputSnr>()};
  return figures;
}

std::optional<Figures> Assessor::assess_if_proven(const FoundDesign& design, ProofDeadline deadline) const {
  const SettingSpec& spec = engine->spec;
  Figures figures = assess(design);  // First, since only the proof can stop at a deadline.
  try {
    if (design.netlist.library &&
        !spec.proves(design.netlist, spec.graph(design.circuit.get(), design.precision.get()),
                     design.retiming.get(), deadline))
      return std::nullopt;
  } catch (const std::invalid_argument& error) {
    throw std::logic_error(std::string("a fault in voltadd's mapping: ") + error.what());
  }
  return figures;
}

ErrorHistogram histogram_of(const Circuit& circuit, const Evaluation& evaluation, const Inputs& inputs) {
  return without_empty_top(evaluation.late
                               ? evaluation.late->histogram
                               : error_histogram(readout_of(circuit, evaluation.windows), inputs));
}

ErrorHistogram without_empty_top(ErrorHistogram histogram) {
  while (!histogram.positive.empty() && histogram.positive.back() == 0 && histogram.negative.back() == 0) {
    histogram.positive.pop_back();
    histogram.negative.pop_back();
  }
  return histogram;
}

std::string describe_inputs(const InputSpec& spec, const Workload& workload) {
  if (workload.rows) return describe_rows(spec, workload);
  const Trace* trace = workload.inputs.trace.get();
  std::string text = spec.a.empty() && spec.b.empty() ? "uniform" : "independent bits with given chances";
  if (spec.trace)
    text = fmt::format("{} rows of {}", trace->rows(), one_line(spec.trace->first.path.filename().string()));
  if (spec.trace && spec.trace->second)
    text += " and " + one_line(spec.trace->second->path.filename().string());
  if (spec.trace && spec.format.accumulate) text += ", accumulated";
  if (const auto& gaussian = spec.gaussian) {
    text = fmt::format("{} sampled Gaussian rows (mean {}, deviation {}, seed {})", trace->rows(),
                       gaussian->mean, gaussian->deviation, gaussian->seed);
  }
  text += spec.is_signed ? ", signed" : ", unsigned";
  if (const double share = spec.is_signed && trace != nullptr ? traced::overflow_share(*trace) : 0;
      share > 0) {
    text += fmt::format(" ({:.3g}% overflow and wrap)", 100 * share);
  }
  if (workload.validation) text += fmt::format("; {} rows held back", workload.validation->trace->rows());
  return text;
}

}  // namespace voltadd
