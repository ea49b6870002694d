#pragma once

#include <deque>

#include "datapath/filter_response.hpp"
#include "evaluate/datapath_errors.hpp"

namespace voltadd {

/// A design's SNR on signals that are made from its trace. Each is unset where the exact outputs are all 0.
struct OtherSignals {
  std::size_t rows = 0;
  std::optional<double> white_noise_db = {};
  std::optional<double> down_20_db = {};
  std::optional<double> down_40_db = {};
};

/// All that a datapath's designs are held to: each of its traces from a fresh start, silence after each, and
/// a filter's stop bands. Any number of threads may share it.
class DatapathTrials {
 public:
  /// `of_datapath` must outlive it. `lengths` are those of the traces in `of_rows`, if it has several.
  DatapathTrials(const Datapath& of_datapath, std::shared_ptr<const Columns> of_rows,
                 const std::vector<std::size_t>& lengths = {});
  /// Up to `count` rows of each trace that are not idle, in a few stretches, for a search to steer by.
  DatapathTrials(const DatapathTrials& whole, std::size_t count, std::size_t stretches);

  const Datapath& datapath;
  const std::shared_ptr<const Columns> rows;  ///< Every trace, end to end.
  std::deque<DatapathJudge> judges;           ///< By trace.
  /// Whether a loop outlasts silence. A design's error must then rest within the one that it has on the
  /// trace.
  bool must_rest = false;
  std::optional<FilterResponse> response;  ///< Set if there is a stop band.

  /// Of the loudest trace.
  [[nodiscard]] double signal_power() const;
  /// A quiet trace's mse counts for as much more as it is quieter, so that one limit gives each the same SNR.
  [[nodiscard]] double weight(const DatapathJudge& judge, Metric metric) const;
  /// Each figure is that of the trace on which it is worst.
  [[nodiscard]] DatapathErrors errors(const Precision& precision) const;

  /// The value of a metric if the error were `rms` throughout; 0 for one that does not go by its size.
  [[nodiscard]] double steady_error(double rms, Metric metric) const;
  /// Whether some designs cannot be used, whatever their error.
  [[nodiscard]] bool has_limits() const;
  [[nodiscard]] bool keeps_limits(const Precision& precision, Metric metric) const;

 private:
  void add_trace(std::shared_ptr<const Columns> trace, std::size_t most_silent_rows);

  std::vector<std::shared_ptr<const Columns>> traces_;
};

/// Judges designs on white noise, and on the trace 20 and 40 dB down.
class OtherSignalJudges {
 public:
  explicit OtherSignalJudges(const DatapathTrials& trials);
  [[nodiscard]] OtherSignals snrs(const Precision& precision) const;

 private:
  std::deque<DatapathJudge> judges_;
};

}  // namespace voltadd
