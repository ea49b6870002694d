#pragma once

#include <algorithm>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "timing/arc_delays.hpp"

namespace voltadd {

/// The chip around a design of library cells.
struct Chip {
  enum class Regulator { linear, switching, none };

  std::optional<double> supply_v;  ///< Of the ports and the clock. Unset for the design's highest rail.
  Regulator regulator = Regulator::linear;
  double efficiency = 1;  ///< Of a switching one.
  PortTimes times;

  bool operator==(const Chip&) const = default;

  [[nodiscard]] double port_v(const Voltages& voltages) const {
    return supply_v.value_or(voltages.empty() ? 0 : std::ranges::max(voltages));
  }
  /// What is drawn from the chip's supply for each fJ that is spent on a rail. A linear regulator passes the
  /// rail's charge on as it is.
  [[nodiscard]] double drawn(double rail_v, double chip_v) const {
    if (rail_v >= chip_v || regulator == Regulator::none) return 1;
    return regulator == Regulator::linear ? chip_v / rail_v : 1 / efficiency;
  }
};

/// The names of the instances that a layout adds start so.
inline constexpr std::string_view clock_buffer_prefix = "voltadd_clock";
inline constexpr std::string_view load_buffer_prefix = "voltadd_buffer";
inline constexpr std::string_view hold_buffer_prefix = "voltadd_hold";
inline constexpr std::string_view shifter_prefix = "voltadd_shift";
inline constexpr std::string_view tie_prefix = "voltadd_tie";

/// The supplies of a design's own cells, rising. Those on its outputs may have the chip's as well.
std::vector<double> own_rails_v(const std::vector<std::string>& instance_names, const Voltages& voltages);

}  // namespace voltadd
