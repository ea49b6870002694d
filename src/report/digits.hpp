#pragma once

#include <string>

#include "study/figures.hpp"

/// Figures for people: a sampled one has only the digits that are known, and a whole number has all of its
/// own.
namespace voltadd {

/// Down to the first digit that the interval leaves in doubt: 59.61 ± 0.65 is 59.6.
std::string known_digits(const Estimate& estimate);

/// For a value that is as well known as the energy.
std::string digits_like_energy(const Figures& figures, double value);
/// In fJ and in µW.
std::string energy_digits(const Figures& figures);
std::string power_digits(const Figures& figures);

/// In exact digits, even past 2 to the 53.
std::string wce_digits(const ErrorMetrics& error);

/// Set if the metric is sampled.
std::optional<Estimate> estimate_of(const Figures& figures, Metric metric);
std::string error_digits(const Figures& figures, Metric metric);

/// Such as "420 ps", or for a slow clock "16 kHz".
std::string clock_text(double period_ps);
/// Such as "6070 fJ (6.07 mW)". Older results have no power.
std::string energy_and_power(const Figures& figures);

}  // namespace voltadd
