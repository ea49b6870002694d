#include "report/caveats.hpp"

#include <algorithm>
#include <cmath>

#include "report/digits.hpp"
#include "report/panels.hpp"
#include "support/remarks.hpp"
#include "support/text.hpp"

namespace voltadd {

std::string typical_interval(const std::vector<Estimate>& estimates) {
  std::vector<double> shares;
  shares.reserve(estimates.size());
  for (const Estimate& estimate : estimates)
    shares.push_back(estimate.value > 0 ? (estimate.high - estimate.low) / (2 * estimate.value) : 0);
  std::ranges::sort(shares);
  return fmt::format("a median 95% interval of ±{:.2g}%", 100 * shares[shares.size() / 2]);
}

std::string describe_timing(bool timing_closed, Clocking clocking) {
  const bool pipeline = clocking == Clocking::pipeline;
  if (timing_closed)
    return fmt::format("Timing is closed: the error holds on any die that meets timing{}.",
                       pipeline ? ", whatever was added before" : "");
  return fmt::format("Some paths are late: the error varies from die to die{}.",
                     pipeline ? " and with the additions before, within wce" : "");
}

std::string describe_variation(const Variation& variation) {
  return variation.delay > 0
             ? fmt::format("each cell's delay has a deviation of {:g}%", 100 * variation.delay)
             : fmt::format("each cell's threshold has a deviation of {:g} mV", 1000 * variation.threshold_v);
}

std::optional<std::string> reset_caveat(Clocking clocking, bool real_technology) {
  if (clocking != Clocking::reset || !real_technology) return std::nullopt;
  return "These figures need a reset before each addition, and don't hold in a pipeline: set 'clocking: "
         "pipeline' for one.";
}

std::vector<std::string> describe_sampling(const std::vector<const FrontResult*>& fronts) {
  std::vector<Estimate> energies;
  std::vector<Estimate> errors;
  std::vector<Estimate> means;
  const SampledDies* dies = nullptr;
  bool bounded = false;
  int unproven = 0;
  for (const FrontResult* front : fronts) {
    unproven += front->unproven;
    for (const PointResult& point : front->points) {
      const Figures& figures = point.figures;
      const std::optional<Estimate> error = estimate_of(figures, front->job.metric);
      if (figures.sampled_energy) energies.push_back(figures.sampled_energy->total_fj);
      if (error && (figures.dies || figures.wce_seen)) (figures.dies ? means : errors).push_back(*error);
      if (figures.dies) dies = &*figures.dies;
      bounded = bounded || figures.wce_seen;
    }
  }
  std::vector<std::string> sentences;
  if (unproven > 0)
    sentences.push_back(fmt::format("The proof was too hard for {}, which the fronts leave out.",
                                    counted(unproven, "design")));
  if (!energies.empty())
    sentences.push_back(fmt::format("Energies are sampled, with {}.", typical_interval(energies)));
  if (dies != nullptr)
    sentences.push_back(fmt::format(
        "With variation, errors are means over {} sampled dies{}; wce holds on {:g}% of dies.", dies->count,
        means.empty() ? "" : ", with " + typical_interval(means), 100 * dies->yield));
  if (bounded)
    sentences.push_back(fmt::format(
        "Where timing is late, wce is a bound{}.",
        errors.empty() ? "" : ", and other errors are sampled, with " + typical_interval(errors)));
  return sentences;
}

/// Rounding noise stays as it is while a signal falls, so the SNR falls with it. Only more than that is a
/// gap.
static std::optional<std::string> gap_caveat(double snr_db, const OtherSignals& other) {
  constexpr double noise_gap_db = 6;
  constexpr double quiet_gap_db = 10;
  for (const auto& [own_db, least_db, signal] :
       {std::tuple(other.white_noise_db, snr_db - noise_gap_db, "on white noise"),
        {other.down_20_db, snr_db - 20 - quiet_gap_db, "with the input 20 dB down"},
        {other.down_40_db, snr_db - 40 - quiet_gap_db, "with the input 40 dB down"}}) {
    if (own_db && *own_db < least_db)
      return fmt::format(
          "This design relies on signals like its trace. There {}, but {} its SNR is {:.1f} dB. If such "
          "signals can come, list one under 'trace' too.",
          std::isinf(snr_db) ? "it is exact" : fmt::format("it has {:.1f} dB", std::floor(10 * snr_db) / 10),
          signal, *own_db);
  }
  return std::nullopt;
}

std::vector<std::string> describe_other_signals(const DatapathFigures& figures) {
  const auto snr = [](std::optional<double> own_db) {
    return !own_db ? "no signal" : *own_db == INFINITY ? "exact" : fmt::format("{:.1f} dB", *own_db);
  };
  std::vector<std::string> sentences;
  std::vector<std::string> traces;
  traces.reserve(figures.traces.size());
  for (const TraceErrors& trace : figures.traces) traces.push_back(snr(trace.snr_db));
  if (!traces.empty()) sentences.push_back(fmt::format("SNR by trace: {}.", fmt::join(traces, ", ")));
  if (const std::optional<OtherSignals>& other = figures.other_signals)
    sentences.push_back(fmt::format(
        "SNR on {} sampled rows: {} on white noise, {} with the input 20 dB down, and {} at 40 dB down.",
        other->rows, snr(other->white_noise_db), snr(other->down_20_db), snr(other->down_40_db)));
  if (figures.silence)
    sentences.push_back(fmt::format("On silence after the trace, it rests with an error of {:.3g} rms.",
                                    figures.silence->rms));
  if (!figures.stop_bands_db.empty())
    sentences.push_back(
        fmt::format("Its stop band is {:.1f} dB down.", fmt::join(figures.stop_bands_db, " and ")));
  return sentences;
}

std::optional<std::string> trace_caveat(const Figures& figures) {
  if (figures.datapath && figures.datapath->other_signals && figures.snr_db)
    return gap_caveat(*figures.snr_db, *figures.datapath->other_signals);
  if (!figures.relies_on_trace()) return std::nullopt;
  const WorstCase& worst = figures.all_operands.value().worst_case;
  return fmt::format(
      "This design relies on operands like its trace's. There it errs by at most {:.6g}, but {} + {} errs by "
      "{}.",
      figures.error.wce, worst.a, worst.b, worst.error);
}

std::string describe_clocking_energy(const Figures& figures) {
  if (!figures.clock_energy_fj || figures.flip_flops.value_or(0) == 0 || figures.energy_fj() <= 0) return "";
  const int gates = figures.clock_gates.value_or(0);
  std::string text = fmt::format("The clock takes {:.0f}% of the energy{}.",
                                 100 * *figures.clock_energy_fj / figures.energy_fj(),
                                 gates > 0 ? ", with " + counted(gates, "clock gate") : "");
  if (figures.datapath && figures.datapath->samples_per_clock != 1)
    text += fmt::format(" A sample comes every {:.3g} clocks, and takes {} fJ.",
                        1 / figures.datapath->samples_per_clock,
                        digits_like_energy(figures, figures.energy_per_sample_fj()));
  return text;
}

std::string output_snrs_text(const std::vector<OutputSnr>& outputs) {
  std::vector<std::string> parts;
  parts.reserve(outputs.size());
  for (const OutputSnr& output : outputs)
    parts.push_back(fmt::format("{} {}{}", output.name,
                                output.snr_db == INFINITY ? "exact" : fmt::format("{:.1f} dB", output.snr_db),
                                output.min_snr_db ? fmt::format(" (target {:g})", *output.min_snr_db) : ""));
  return fmt::to_string(fmt::join(parts, ", "));
}

std::string describe_needed_period(const FrontResult& front) {
  // The next search is another draw, so it gets some room. Three digits are plenty.
  constexpr double room = 1.03;
  const double period_ps = room * front.exact_period_ps.value_or(0);
  const double digit = std::pow(10, std::floor(std::log10(std::max(1.0, period_ps))) - 2);
  return fmt::format("it needs a clock period of about {:.6g} ps", digit * std::ceil(period_ps / digit));
}

std::vector<std::string> warnings_about(const Figures& figures, Metric metric, const Target& target) {
  std::vector<std::string> warnings = figures.broken_limits;
  for (const std::string& name :
       figures.datapath ? figures.datapath->constant_outputs : std::vector<std::string>())
    warnings.push_back(fmt::format("output {} has become a constant", in_quotes(name)));
  if (const std::optional<RestingError> rest = figures.datapath ? figures.datapath->silence : std::nullopt;
      rest && (rest->snr_db < target.min_snr_db.value_or(-INFINITY) ||
               (metric == Metric::mse ? rest->rms * rest->rms
                : metric == Metric::mae || metric == Metric::wce
                    ? rest->rms
                    : 0) > target.max_error.value_or(INFINITY) * limit_allowance))
    warnings.push_back(
        fmt::format("silence leaves an error of {:.3g} rms, which is more than the target allows. To hold it "
                    "to the target, list a silent trace too",
                    rest->rms));
  const std::optional<Validation>& held = figures.validation;
  if (held && held->snr_db && target.min_snr_db && *held->snr_db < *target.min_snr_db &&
      (held->outputs.size() != 1 || held->outputs[0].min_snr_db != target.min_snr_db))
    warnings.push_back(
        fmt::format("the rows that were held back miss the target: their SNR is {:.2f} dB, not {:g}",
                    std::floor(100 * *held->snr_db) / 100, *target.min_snr_db));
  for (const OutputSnr& output : held ? held->outputs : std::vector<OutputSnr>()) {
    if (output.is_missed())
      warnings.push_back(fmt::format(
          "on the rows that were held back, output {} misses its target: its SNR is {:.2f} dB, not {:g}",
          in_quotes(output.name), std::floor(100 * output.snr_db) / 100, output.min_snr_db.value_or(0)));
  }
  if (held && target.max_error && held->error[metric] > *target.max_error * limit_allowance)
    warnings.push_back(
        fmt::format("the rows that were held back miss the target: their {} is {:.6g}, not {:g}",
                    name_of(metric), held->error[metric], *target.max_error));
  return warnings;
}

std::vector<std::string> warnings_about(const Results& results) {
  Remarks remarks;
  for (const FrontResult& front : results.fronts) {
    if (!front.is_optimized() || front.points.empty()) continue;
    std::vector<std::string> own;
    if (front.exact_period_ps && !front.partial)
      own.push_back(fmt::format("the exact design misses the clock, so the front lacks it: {}",
                                describe_needed_period(front)));
    if (const std::optional<std::size_t> point = front.is_search() ? front.selected : 0) {
      for (const std::string& warning :
           warnings_about(front.points[*point].figures, front.job.metric, front.job.target))
        own.push_back(front.is_search() ? "in the selected design, " + warning : warning);
      if (const auto gap = front.job.datapath ? trace_caveat(front.points[*point].figures) : std::nullopt)
        own.push_back("the selected" + gap->substr(gap->find(' '), gap->size() - gap->find(' ') - 1));
    }
    remarks.add(shown_label(front.job), own);
  }
  return remarks.sentences();
}

}  // namespace voltadd
