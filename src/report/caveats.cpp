#include "report/caveats.hpp"

#include <algorithm>

#include "report/digits.hpp"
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

std::optional<std::string> trace_caveat(const Figures& figures) {
  if (!figures.relies_on_trace()) return std::nullopt;
  const WorstCase& worst = figures.all_operands.value().worst_case;
  return fmt::format(
      "This design relies on operands like its trace's. There it errs by at most {:.6g}, but {} + {} errs by "
      "{}.",
      figures.error.wce, worst.a, worst.b, worst.error);
}

}  // namespace voltadd
