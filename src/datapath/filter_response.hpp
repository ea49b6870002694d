#pragma once

#include "datapath/simulation.hpp"

namespace voltadd {

/// What the unrounded filter gives in each row, within the type at which y saturates.
std::vector<double> ideal_outputs(const Datapath& datapath, const Columns& inputs);

/// Gains in dB at evenly spaced frequencies, from 0 to Nyquist's.
std::vector<double> gains_db(std::span<const double> impulse_response, int count);

/// The frequency response of a filter's designs. Any number of threads may share it.
class FilterResponse {
 public:
  /// `datapath` must have a filter, and outlive it.
  explicit FilterResponse(const Datapath& datapath);

  const std::vector<double> asked;  ///< The unrounded filter's impulse response.

  /// By term: whether a design keeps at least that many bits of it.
  [[nodiscard]] std::vector<bool> kept_terms(const Precision& precision, int least_bits = 1) const;
  /// The impulse response with those terms, if no word were cut short: that of the rounded coefficients.
  [[nodiscard]] std::vector<double> impulse_response(const std::vector<bool>& kept) const;
  /// By stop band, for those coefficients.
  [[nodiscard]] std::vector<double> attenuations_db(std::span<const double> impulse_response) const;
  /// The same bit for bit, on tones of half the input's range at the highest peaks of that response.
  [[nodiscard]] std::vector<double> measured_attenuations_db(const Precision& precision) const;
  [[nodiscard]] bool holds_stop_bands(const std::vector<double>& attenuations_db) const;

 private:
  /// The gain and the frequency of each, the highest first.
  [[nodiscard]] static std::vector<std::pair<double, double>> peaks_in(
      std::span<const double> impulse_response, const IdealFilter::StopBand& band);
  [[nodiscard]] double tone_gain(const Precision& precision, double frequency) const;
  [[nodiscard]] Columns rows_of(Column samples) const;

  const Datapath& datapath_;
  const IdealFilter& filter_;
  double highest_gain_;
  std::size_t rows_;  ///< Enough for the whole response to come out.
  Columns enables_;   ///< By node that is one, while a sample comes in every clock.
};

}  // namespace voltadd
