#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

namespace voltadd {

inline constexpr int max_fir_taps = 1024;
inline constexpr int max_filter_sections = 32;
inline constexpr int max_decimation = 256;

/// A filter as it was designed, before anything is rounded. Its datapath has the input x, perhaps an enable
/// after that, and the output y first.
struct IdealFilter {
  /// b0, b1, b2, a0, a1 and a2, as SciPy has them.
  using Section = std::array<double, 6>;
  /// Its ends are shares of the input's Nyquist frequency.
  struct StopBand {
    double from = 0;
    double to = 1;
    double attenuation_db = 0;  ///< Below the filter's highest gain.

    bool operator==(const StopBand&) const = default;
  };

  std::vector<double> taps = {};
  std::vector<double> sections = {};  ///< In place of taps: six numbers for each.
  int decimation = 1;
  std::vector<StopBand> stop_bands = {};

  /// Whether no datapath gives its very values, so that errors are measured against it.
  [[nodiscard]] bool is_rounded() const;
  [[nodiscard]] int section_count() const { return static_cast<int>(sections.size() / Section().size()); }
  /// With a0 made 1.
  [[nodiscard]] Section section(int index) const;
  /// Throws std::invalid_argument.
  void check() const;

  /// At the input's rate.
  [[nodiscard]] std::vector<double> filtered(std::vector<double> samples) const;
  /// Until it has died away.
  [[nodiscard]] std::vector<double> impulse_response() const;
  /// By row: the sample whose result y holds, or a negative number before the first. `takes` says in which
  /// rows a sample comes, and is empty if in all.
  [[nodiscard]] std::vector<std::ptrdiff_t> samples_shown(std::size_t rows,
                                                          std::span<const std::uint64_t> takes) const;

  bool operator==(const IdealFilter&) const = default;
};

/// In place.
void run_section(const IdealFilter::Section& section, std::vector<double>& samples);
/// `frequency` is a share of Nyquist's.
double gain_at(std::span<const double> impulse_response, double frequency);

}  // namespace voltadd
