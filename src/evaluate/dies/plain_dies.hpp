#pragma once

#include <cstdint>
#include <functional>

#include "timing/arc_delays.hpp"
#include "voltadd/error/evaluator.hpp"

namespace voltadd {

/// One metric across the dies.
struct DieSpread {
  double median = 0;
  double p95 = 0;
  double p99 = 0;
  double share_within = 0;  ///< Of dies that do not exceed the reported error.
  double share_low = 0;     ///< Its 95% Wilson interval.
  double share_high = 0;
};

/// Plain draws of dies whose delays vary, each judged by `errors_of`. The result is by Metric.
std::array<DieSpread, all_metric_names.size()> vary_delays(
    const ArcDelays& delays, const std::function<ErrorMetrics(const ArcDelays&, int die)>& errors_of,
    const ErrorMetrics& reported, const Variation& variation);

}  // namespace voltadd
