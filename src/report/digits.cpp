#include "report/digits.hpp"

#include <cmath>

#include "report/text/text_table.hpp"
#include "support/text.hpp"

namespace voltadd {

std::string known_digits(const Estimate& estimate) {
  const double doubt = (estimate.high - estimate.low) / 2;
  if (!(doubt > 0) || estimate.value == 0 || !std::isfinite(estimate.value))
    return short_number(estimate.value);
  const double first = std::floor(std::log10(std::abs(estimate.value)));
  const int digits = static_cast<int>(std::clamp(first - std::floor(std::log10(doubt)) + 1, 1.0, 6.0));
  std::string scientific = fmt::format("{:.{}e}", estimate.value, digits - 1);
  if (first < -4 || first > 5) return scientific;
  return fmt::format("{:.{}f}", parse_number(scientific).value_or(0),
                     std::max(0, digits - 1 - static_cast<int>(first)));
}

std::string digits_like_energy(const Figures& figures, double value) {
  if (!figures.sampled_energy || value == 0)
    return value < 1e4 ? fmt::format("{:.4g}", value) : fmt::format("{:.0f}", value);
  const Estimate& sampled = figures.sampled_energy->total_fj;
  const double factor = value / figures.energy_fj();
  return known_digits({value, factor * sampled.low, factor * sampled.high});
}

std::string energy_digits(const Figures& figures) { return digits_like_energy(figures, figures.energy_fj()); }

std::string power_digits(const Figures& figures) {
  return digits_like_energy(figures, figures.power_uw.value_or(0));
}

std::string wce_digits(const ErrorMetrics& error) {
  const std::string exact = replace_all(error.worst_case.error, "-", "");
  return parse_number(exact) == error.wce
             ? exact
             : fmt::format("{:.{}f}", error.wce, error.wce == std::floor(error.wce) ? 0 : 2);
}

std::optional<Estimate> estimate_of(const Figures& figures, Metric metric) {
  if (metric == Metric::wce) return std::nullopt;
  if (figures.dies) return figures.dies->metrics[static_cast<std::size_t>(metric)].mean;
  if (!figures.sampling) return std::nullopt;
  // The nmed is the mae on another scale.
  const Estimate& sampled = *figures.sampling.*sampled_field(metric).estimate;
  const double value = figures.error[metric];
  const double scale = metric == Metric::nmed && figures.error.mae > 0 ? value / figures.error.mae : 1;
  return Estimate{value, scale * sampled.low, scale * sampled.high};
}

std::string error_digits(const Figures& figures, Metric metric) {
  if (metric == Metric::wce) return wce_digits(figures.error);
  const std::optional<Estimate> estimate = estimate_of(figures, metric);
  return estimate ? known_digits(*estimate) : short_number(figures.error[metric]);
}

std::string clock_text(double period_ps) {
  constexpr double slow_ps = 1e4;
  if (period_ps < slow_ps) return fmt::format("{:.6g} ps", period_ps);
  const double hertz = 1e12 / period_ps;
  return hertz >= 1e6   ? fmt::format("{:.6g} MHz", hertz / 1e6)
         : hertz >= 1e3 ? fmt::format("{:.6g} kHz", hertz / 1e3)
                        : fmt::format("{:.6g} Hz", hertz);
}

std::string energy_and_power(const Figures& figures) {
  if (!figures.power_uw) return energy_digits(figures) + " fJ";
  const double power_uw = *figures.power_uw;
  const auto [scale, unit] = power_uw >= 1e3                  ? std::pair(1e-3, "mW")
                             : power_uw >= 1 || power_uw == 0 ? std::pair(1.0, "uW")
                                                              : std::pair(1e3, "nW");
  return fmt::format("{} fJ ({} {})", energy_digits(figures), digits_like_energy(figures, scale * power_uw),
                     unit);
}

}  // namespace voltadd
