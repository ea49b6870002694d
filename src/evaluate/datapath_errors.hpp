#pragma once

#include "datapath/simulation.hpp"
#include "voltadd/error/metrics.hpp"

namespace voltadd {

/// Where a datapath errs most.
struct WorstRow {
  std::size_t row = 0;  ///< From 0.
  std::string output;
  std::string error = "0";
  std::string inputs = {};  ///< Such as "a = 3, b = 5", where every row was tried.
};

struct OutputSnr {
  std::string name;
  double snr_db = 0;
  std::optional<double> min_snr_db = {};

  [[nodiscard]] bool is_missed() const { return min_snr_db && snr_db < *min_snr_db; }
};

double snr_db(double signal_power, double mse);

/// What is left of the error once silence has followed the trace.
struct RestingError {
  double rms = 0;
  double snr_db = 0;  ///< The trace's signal against it.
};

struct TraceErrors {
  ErrorMetrics error;
  double snr_db = 0;
};

struct DatapathErrors {
  ErrorMetrics metrics;
  SampledMetrics sampled;  ///< The same with intervals, for rows that were drawn at random.
  WorstRow worst;
  ErrorHistogram histogram;
  std::vector<std::string> constant_outputs = {};  ///< Those that never change, though the exact ones do.
  double snr_db = 0;
  std::vector<OutputSnr> outputs = {};  ///< Those that may err, if there are several or one has a target.
  std::optional<RestingError> silence = {};
  bool rest_misses_target = false;       ///< Of an output that has its own.
  std::vector<TraceErrors> traces = {};  ///< If there are several.
};

/// A datapath on given rows, against which designs are judged. Any number of threads may share it.
class DatapathJudge {
 public:
  /// `of_datapath` must outlive it. The last `silent_rows` are silence, which does not count in the error.
  DatapathJudge(const Datapath& of_datapath, std::shared_ptr<const Columns> rows,
                std::size_t silent_rows = 0);

  const Datapath& datapath;
  const std::shared_ptr<const Columns> inputs;
  const Columns exact;  ///< By output.

  /// Whether a row is the trace's, and an output's `when` holds in it.
  [[nodiscard]] bool is_valid(int output, std::size_t row) const {
    return row < trace_rows_ && is_shown(output, row);
  }
  /// The same for the second half of the silence.
  [[nodiscard]] bool is_at_rest(int output, std::size_t row) const {
    return 2 * row >= trace_rows_ + exact[0].size() && is_shown(output, row);
  }
  /// Whether a row of an output counts in the pooled error.
  [[nodiscard]] bool counts(int output, std::size_t row) const {
    return datapath.outputs[output].counts && is_valid(output, row);
  }
  [[nodiscard]] const WordType& type(int output) const { return types_[output]; }
  /// The exact word, or the unrounded filter's value, minus `word`.
  [[nodiscard]] double error(int output, std::size_t row, std::uint64_t word) const {
    const WordType& type = types_[output];
    if (output == 0 && !ideal_.empty())
      return ideal_[row] - static_cast<double>(static_cast<std::int64_t>(word));
    return type.width < max_signal_bits
               ? static_cast<double>(static_cast<std::int64_t>(exact[output][row] - word))
               : static_cast<double>(type.value(exact[output][row]) - type.value(word));
  }
  [[nodiscard]] double exact_value(int output, std::size_t row) const {
    if (output == 0 && !ideal_.empty()) return ideal_[row];
    return types_[output].is_signed ? static_cast<double>(static_cast<std::int64_t>(exact[output][row]))
                                    : static_cast<double>(exact[output][row]);
  }
  /// The words that count, over all outputs.
  [[nodiscard]] std::size_t words() const { return words_; }
  /// Their mean square.
  [[nodiscard]] double signal_power() const { return signal_power_; }
  /// What nmed divides by.
  [[nodiscard]] double largest_output() const;

  /// From a simulation of every row, with the design's own words fed back.
  [[nodiscard]] DatapathErrors errors(const Precision& precision) const {
    return errors(outputs_of(datapath, precision, *inputs));
  }
  /// Of these words, by output.
  [[nodiscard]] DatapathErrors errors(const Columns& words) const;

 private:
  [[nodiscard]] bool is_shown(int output, std::size_t row) const {
    return whens_[output].empty() || whens_[output][row] != 0;
  }

  std::size_t trace_rows_;
  std::vector<double> ideal_;  ///< For real coefficients.
  std::vector<WordType> types_;
  Columns whens_;  ///< By output.
  std::size_t words_ = 0;
  double signal_power_ = 0;
};

/// The rows whose inputs are the bits of these numbers, with the first input in the highest.
Columns numbered_rows(const Datapath& datapath, Column numbers);

/// Whether the errors on uniform inputs are counted on every row that there is: for products of few bits,
/// with no register.
bool can_try_every_row(const Datapath& datapath);
DatapathErrors errors_on_every_row(const Datapath& datapath, const Precision& precision);
/// At least `rows`, in which each comes as often as any other, in a seeded order. Unset where that would be
/// too many.
std::optional<Columns> every_row_shuffled(const Datapath& datapath, std::size_t rows);

/// Seeded rows in which every word that an input's type allows is as likely as any other.
Columns uniform_rows(const Datapath& datapath, std::size_t rows, std::uint64_t seed);

/// Rows that try a design hard: uniform ones, small ones, and runs at the ends of each input's range.
Columns stress_rows(const Datapath& datapath, std::size_t rows, std::uint64_t seed);

}  // namespace voltadd
