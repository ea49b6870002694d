#include "datapath/filter_response.hpp"

#include <cmath>
#include <complex>
#include <numbers>

namespace voltadd {
namespace {

struct ResponseParams {
  std::size_t longest = 32768;
  double points_per_lobe = 8;
  int most_points = 1024;  ///< In a band.
  std::size_t tones = 8;   ///< In a band.
  std::size_t tone_outputs = 512;
  double least_gain = 1e-10;
};
constexpr ResponseParams response_params;

double decibels_of(double gain) { return 20 * std::log10(std::max(gain, response_params.least_gain)); }

std::vector<double> cut_short(std::vector<double> response) {
  response.resize(std::min(response.size(), response_params.longest));
  return response;
}

}  // namespace

std::vector<double> ideal_outputs(const Datapath& datapath, const Columns& inputs) {
  const IdealFilter& filter = datapath.text.filter.value();
  const std::span takes = inputs.size() > 1 ? std::span(inputs[1]) : std::span<const std::uint64_t>();
  std::vector<double> samples;
  for (std::size_t row = 0; row < inputs[0].size(); ++row) {
    if (takes.empty() || takes[row] != 0)
      samples.push_back(static_cast<double>(datapath.nodes[0].type.value().value(inputs[0][row])));
  }
  samples = filter.filtered(std::move(samples));
  const auto limiter =
      std::ranges::find(datapath.nodes, WordOperation::saturation, &Datapath::Node::operation);
  for (double& sample : samples) {
    if (limiter != datapath.nodes.end())
      sample = std::clamp(sample, static_cast<double>(limiter->limits().low),
                          static_cast<double>(limiter->limits().high));
  }
  std::vector<double> outputs;
  outputs.reserve(inputs[0].size());
  for (const std::ptrdiff_t shown : filter.samples_shown(inputs[0].size(), takes))
    outputs.push_back(shown < 0 ? 0 : samples[shown]);
  return outputs;
}

std::vector<double> gains_db(std::span<const double> impulse_response, int count) {
  std::vector<double> gains(count);
  for (int i = 0; i < count; ++i) gains[i] = decibels_of(gain_at(impulse_response, 1.0 * i / (count - 1)));
  return gains;
}

FilterResponse::FilterResponse(const Datapath& datapath)
    : asked(cut_short(datapath.text.filter.value().impulse_response())),
      datapath_(datapath),
      filter_(datapath.text.filter.value()),
      highest_gain_(peaks_in(asked, {})[0].first),
      // Rounded poles may ring for longer.
      rows_((filter_.taps.empty() ? 2 : 1) * asked.size() + filter_.decimation + filter_.section_count() + 2),
      enables_(datapath.size()) {
  for (const Datapath::Node& node : datapath.nodes) {
    if (node.enable != no_node && enables_[node.enable].empty())
      enables_[node.enable] =
          words_of(datapath, Precision(datapath), rows_of(Column(rows_)), {node.enable})[0];
  }
}

Columns FilterResponse::rows_of(Column samples) const {
  Columns columns(datapath_.inputs(), Column(samples.size(), 1));
  columns[0] = std::move(samples);
  return columns;
}

std::vector<bool> FilterResponse::kept_terms(const Precision& precision, int least_bits) const {
  std::vector<bool> kept(datapath_.terms.size());
  for (std::size_t i = 0; i < kept.size(); ++i) {
    const Datapath::Term& term = datapath_.terms[i];
    const int end = WordType::of(datapath_.nodes[term.source].range).width + term.left - term.right;
    kept[i] = precision.terms[i].drop == 0 || end - precision.terms[i].drop >= least_bits;
  }
  return kept;
}

std::vector<double> FilterResponse::impulse_response(const std::vector<bool>& kept) const {
  std::vector<double> weights(kept.size());
  for (std::size_t i = 0; i < kept.size(); ++i)
    weights[i] = kept[i] ? std::ldexp(datapath_.terms[i].negated ? -1 : 1,
                                      datapath_.terms[i].left - datapath_.terms[i].right)
                         : 0;
  const std::vector<std::ptrdiff_t> shown = filter_.samples_shown(rows_, {});
  std::vector<double> response(rows_);
  // A decimator shows only some of its taps for an impulse in any one phase.
  for (int phase = 0; phase < filter_.decimation; ++phase) {
    std::vector<double> values(datapath_.size());
    std::vector<double> next(datapath_.size());
    for (std::size_t row = 0; row < rows_; ++row) {
      values = next;
      values[0] = static_cast<int>(row) == phase ? 1 : 0;
      for (const std::vector<int>& stage : datapath_.stages) {
        for (const bool registered : {false, true}) {
          for (const int id : stage) {
            const Datapath::Node& node = datapath_.nodes[id];
            if (id == 0 || !node.is_data || node.registered != registered ||
                (node.enable != no_node && enables_[node.enable][row] == 0))
              continue;
            double sum = 0;
            for (int i = node.first_term; i < node.end_term; ++i)
              sum += weights[i] * values[datapath_.terms[i].source];
            (registered ? next : values)[id] = sum;
          }
        }
      }
      if (shown[row] >= phase) response[shown[row] - phase] = values[datapath_.outputs[0].node];
    }
  }
  return response;
}

std::vector<std::pair<double, double>> FilterResponse::peaks_in(std::span<const double> impulse_response,
                                                                const IdealFilter::StopBand& band) {
  const int steps = static_cast<int>(std::clamp(
      response_params.points_per_lobe * (band.to - band.from) * static_cast<double>(impulse_response.size()),
      1.0, 1.0 * response_params.most_points));
  std::vector<std::pair<double, double>> points(steps + 1);
  for (int i = 0; i <= steps; ++i) {
    const double frequency = std::lerp(band.from, band.to, 1.0 * i / steps);
    const double gain = gain_at(impulse_response, frequency);
    points[i] = {std::isfinite(gain) ? gain : INFINITY, frequency};  // Rounded poles may not be stable.
  }
  std::vector<std::pair<double, double>> peaks;
  for (int i = 0; i <= steps; ++i) {
    if (points[i] >= std::max(points[std::max(0, i - 1)], points[std::min(steps, i + 1)]))
      peaks.push_back(points[i]);
  }
  std::ranges::sort(peaks, std::greater{});
  return peaks;
}

std::vector<double> FilterResponse::attenuations_db(std::span<const double> impulse_response) const {
  std::vector<double> all;
  all.reserve(filter_.stop_bands.size());
  for (const IdealFilter::StopBand& band : filter_.stop_bands)
    all.push_back(-decibels_of(peaks_in(impulse_response, band)[0].first / highest_gain_));
  return all;
}

/// A cosine and a sine give the gain with no leakage, even after decimation, and their negatives cancel a
/// bias.
double FilterResponse::tone_gain(const Precision& precision, double frequency) const {
  const Range range = datapath_.nodes[0].range;
  const auto amplitude = static_cast<double>(range.high - range.low + 1) / 4;
  const std::size_t rows = asked.size() + response_params.tone_outputs * filter_.decimation;
  const std::vector<std::ptrdiff_t> shown = filter_.samples_shown(rows, {});
  const WordType type = datapath_.nodes[datapath_.outputs[0].node].type.value();
  std::vector<std::complex<double>> tone(rows);
  for (std::size_t row = 0; row < rows; ++row)
    tone[row] = std::polar(1.0, std::numbers::pi * frequency * static_cast<double>(row));
  std::complex<double> sum;
  for (const std::complex<double> turn : {std::complex(1.0, 0.0), {0, 1}, {-1, 0}, {0, -1}}) {
    Column samples(rows);
    for (std::size_t row = 0; row < rows; ++row)
      samples[row] = static_cast<std::uint64_t>((range.low + range.high + 1) / 2 +
                                                std::llround(amplitude * (tone[row] * turn).real()));
    const Column words = outputs_of(datapath_, precision, rows_of(std::move(samples)))[0];
    for (std::size_t row = asked.size(); row < rows; ++row)
      sum += static_cast<double>(type.value(words[row])) *
             std::conj(tone[std::max<std::ptrdiff_t>(0, shown[row])] * turn);
  }
  return std::abs(sum) / (2 * amplitude * static_cast<double>(rows - asked.size()));
}

std::vector<double> FilterResponse::measured_attenuations_db(const Precision& precision) const {
  std::vector<double> all;
  for (const IdealFilter::StopBand& band : filter_.stop_bands) {
    const std::vector<std::pair<double, double>> peaks =
        peaks_in(impulse_response(kept_terms(precision)), band);
    double gain = 0;
    for (std::size_t i = 0; i < std::min(peaks.size(), response_params.tones); ++i)
      gain = std::max(gain, tone_gain(precision, peaks[i].second));
    all.push_back(-decibels_of(gain / highest_gain_));
  }
  return all;
}

bool FilterResponse::holds_stop_bands(const std::vector<double>& attenuations_db) const {
  return std::ranges::equal(attenuations_db, filter_.stop_bands, std::greater_equal{}, {},
                            &IdealFilter::StopBand::attenuation_db);
}

}  // namespace voltadd
