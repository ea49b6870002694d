#include "datapath/ideal_filter.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <utility>

#include "support/size.hpp"
#include "support/text.hpp"

namespace voltadd {
namespace {

constexpr double largest_coefficient = 0x1p48;
constexpr std::size_t longest_impulse_response = std::size_t{1} << 18U;

}  // namespace

bool IdealFilter::is_rounded() const {
  return !sections.empty() || std::ranges::any_of(taps, [](double tap) { return tap != std::floor(tap); });
}

IdealFilter::Section IdealFilter::section(int index) const {
  Section own;
  const std::span given = std::span(sections).subspan(index * own.size(), own.size());
  std::ranges::transform(given, own.begin(), [&](double value) { return value / given[3]; });
  return own;
}

void IdealFilter::check() const {
  const auto is_zero = [](double value) { return value == 0; };
  const auto is_in_range = [](double value) { return std::abs(value) < largest_coefficient; };
  if (taps.empty() == sections.empty()) reject("expected either taps or sections");
  if (size_of(taps) > max_fir_taps) reject("there are {} taps; the limit is {}", taps.size(), max_fir_taps);
  if (!std::ranges::all_of(taps, is_in_range)) reject("expected taps of up to 48 bits and a sign");
  if (sections.empty() && std::ranges::all_of(taps, is_zero)) reject("every tap is 0");
  if (sections.size() % Section().size() != 0 || section_count() > max_filter_sections)
    reject("got {}; expected up to {} rows of six: b0, b1, b2, a0, a1, a2",
           counted(sections.size(), "number"), max_filter_sections);
  for (int i = 0; i < section_count(); ++i) {
    const Section own = section(i);
    if (!std::ranges::all_of(own, is_in_range) || std::all_of(own.begin(), own.begin() + 3, is_zero))
      reject("in section {}, expected a0 and one of b0, b1 and b2 to be other than 0, and of like size",
             i + 1);
    if (std::abs(own[5]) >= 1 || std::abs(own[4]) >= 1 + own[5])
      reject(
          "section {} is not stable, since a pole is on or outside the unit circle; for an integrator, write "
          "formulas",
          i + 1);
  }
  if (decimation < 1 || decimation > (sections.empty() ? max_decimation : 1))
    reject("only taps can be decimated, and by 1 to {}", max_decimation);
  for (const StopBand& band : stop_bands) {
    if (!(band.from >= 0 && band.from <= band.to && band.to <= 1 && std::isfinite(band.attenuation_db)))
      reject("a stop band goes from {} to {}; expected rising shares of the Nyquist frequency, from 0 to 1",
             band.from, band.to);
  }
}

void run_section(const IdealFilter::Section& section, std::vector<double>& samples) {
  const auto [b0, b1, b2, a0, a1, a2] = section;
  constexpr double negligible = 1e-100;  // Subnormal numbers are slow.
  double first = 0;
  double second = 0;
  for (double& sample : samples) {
    const double x = sample;
    sample = b0 * x + first;
    if (std::abs(sample) < negligible) sample = 0;
    first = b1 * x - a1 * sample + second;
    second = b2 * x - a2 * sample;
  }
}

std::vector<double> IdealFilter::filtered(std::vector<double> samples) const {
  for (int i = 0; i < section_count(); ++i) run_section(section(i), samples);
  for (std::size_t n = taps.empty() ? 0 : samples.size(); n-- > 0;) {
    double sum = 0;
    for (std::size_t k = 0; k < std::min(taps.size(), n + 1); ++k) sum += taps[k] * samples[n - k];
    samples[n] = sum;
  }
  return samples;
}

std::vector<double> IdealFilter::impulse_response() const {
  if (sections.empty()) return taps;
  constexpr double died_away = 1e-6;
  for (std::size_t length = 256; length <= longest_impulse_response; length *= 2) {
    std::vector<double> response(length);
    response[0] = 1;
    response = filtered(std::move(response));
    double peak = 0;
    for (const double value : response) peak = std::max(peak, std::abs(value));
    while (response.size() > 1 && std::abs(response.back()) < died_away * peak) response.pop_back();
    if (2 * response.size() <= length) return response;
  }
  reject("it rings for more than {} samples; move its poles from the unit circle, or write formulas",
         longest_impulse_response / 2);
}

std::vector<std::ptrdiff_t> IdealFilter::samples_shown(std::size_t rows,
                                                       std::span<const std::uint64_t> takes) const {
  std::vector<std::ptrdiff_t> shown(rows);
  std::ptrdiff_t taken = 0;
  std::ptrdiff_t before = 0;  // A decimator's last registers are a clock behind its first.
  for (std::size_t row = 0; row < rows; ++row) {
    shown[row] = decimation == 1 ? taken - std::max(1, section_count())
                 : before == 0   ? -1
                                 : (before - 1) / decimation * decimation;
    before = std::exchange(taken, taken + (takes.empty() || takes[row] != 0 ? 1 : 0));
  }
  return shown;
}

double gain_at(std::span<const double> impulse_response, double frequency) {
  // Goertzel's recurrence.
  const double cosine = std::cos(std::numbers::pi * frequency);
  double last = 0;
  double before = 0;
  for (const double value : impulse_response)
    before = std::exchange(last, value + 2 * cosine * last - before);
  return std::hypot(last - cosine * before, std::sin(std::numbers::pi * frequency) * before);
}

}  // namespace voltadd
