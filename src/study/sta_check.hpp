#pragma once

#include <optional>
#include <string>
#include <vector>

namespace voltadd {

/// A mapped design in OpenSTA and Yosys.
struct StaCheck {
  double clock_period_ps = 0;
  double model_slack_ps = 0;           ///< With the delays as modelled.
  std::optional<double> sta_slack_ps;  ///< Unset where the design counts on no path either.
  std::string endpoint;
  int late_on_purpose = 0;  ///< Groups of paths, which neither slack counts.
  bool equivalent = false;
  std::vector<std::string> corner_notes = {};   ///< One for each rail that is timed at another supply.
  std::optional<int> simulated_rows = {};       ///< Set where `equivalent` comes from a simulation.
  bool proven = false;                          ///< By voltadd, and no other tool disagrees.
  std::optional<double> hold_slack_ps = {};     ///< In OpenSTA. Unset where no path has a hold check.
  std::vector<std::string> broken_limits = {};  ///< Of the library's, by OpenSTA and by the model.

  [[nodiscard]] bool meets_hold() const { return hold_slack_ps.value_or(0) >= 0; }
  [[nodiscard]] bool met() const { return meets_setup() && meets_hold() && broken_limits.empty(); }
  [[nodiscard]] bool meets_setup() const {
    return sta_slack_ps ? *sta_slack_ps >= 0 : model_slack_ps == clock_period_ps;
  }
};

}  // namespace voltadd
