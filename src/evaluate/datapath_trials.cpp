#include "evaluate/datapath_trials.hpp"

#include "datapath/idle_rows.hpp"
#include "datapath/other_rows.hpp"
#include "error/metric_table.hpp"

namespace voltadd {
namespace {

struct TrialParams {
  std::size_t most_silent_rows = 65536;
  std::size_t most_steering_silent_rows = 8192;
  std::size_t other_signal_words = 8192;
  std::size_t most_other_signal_rows = 65536;
  std::size_t other_signal_stretches = 4;
};
constexpr TrialParams trial_params;

Columns rows_between(const Columns& rows, std::size_t first, std::size_t end) {
  Columns part;
  part.reserve(rows.size());
  for (const Column& column : rows) part.emplace_back(column.data() + first, column.data() + end);
  return part;
}

void take_worse(DatapathErrors& all, DatapathErrors own, std::size_t first_row) {
  if (own.metrics.wce > all.metrics.wce) {
    all.worst = own.worst;
    all.worst.row += first_row;
    all.metrics.worst_case = own.metrics.worst_case;
  }
  if (own.metrics.mse > all.metrics.mse) all.histogram = std::move(own.histogram);
  for (const MetricRow& row : metric_table()) {
    if (std::abs(own.metrics.*row.field) > std::abs(all.metrics.*row.field))
      all.metrics.*row.field = own.metrics.*row.field;
  }
  all.snr_db = std::min(all.snr_db, own.snr_db);
  for (std::size_t i = 0; i < all.outputs.size(); ++i)
    all.outputs[i].snr_db = std::min(all.outputs[i].snr_db, own.outputs[i].snr_db);
  if (own.silence && (!all.silence || own.silence->snr_db < all.silence->snr_db)) all.silence = own.silence;
  all.rest_misses_target = all.rest_misses_target || own.rest_misses_target;
}

}  // namespace

DatapathTrials::DatapathTrials(const Datapath& of_datapath, std::shared_ptr<const Columns> of_rows,
                               const std::vector<std::size_t>& lengths)
    : datapath(of_datapath), rows(std::move(of_rows)) {
  if (lengths.empty()) add_trace(rows, trial_params.most_silent_rows);
  std::size_t first = 0;
  for (const std::size_t length : lengths) {
    add_trace(std::make_shared<const Columns>(rows_between(*rows, first, first + length)),
              trial_params.most_silent_rows);
    first += length;
  }
  if (datapath.text.filter && !datapath.text.filter->stop_bands.empty()) response.emplace(datapath);
}

DatapathTrials::DatapathTrials(const DatapathTrials& whole, std::size_t count, std::size_t stretches)
    : datapath(whole.datapath), rows(whole.rows), response(whole.response) {
  for (const std::shared_ptr<const Columns>& trace : whole.traces_) {
    const std::shared_ptr<const Columns> busy = busy_rows(datapath, trace);
    Columns sample = sample_of(*busy, count, stretches);
    // Where a loop comes to rest depends on how the trace ends.
    for (std::size_t i = 0; i < sample.size() && whole.must_rest && (*busy)[i].size() > count; ++i)
      std::copy_n((*busy)[i].rbegin(), count / stretches, sample[i].rbegin());
    add_trace(std::make_shared<const Columns>(std::move(sample)),
              whole.must_rest ? trial_params.most_steering_silent_rows : 0);
  }
  must_rest = whole.must_rest;
}

void DatapathTrials::add_trace(std::shared_ptr<const Columns> trace, std::size_t most_silent_rows) {
  const Silence silence = most_silent_rows == 0 ? Silence() : Silence(datapath, trace, most_silent_rows);
  must_rest = must_rest || silence.keeps_state;
  judges.emplace_back(datapath,
                      silence.rows == 0
                          ? trace
                          : std::make_shared<const Columns>(with_silence(datapath, trace, silence.rows)),
                      silence.rows);
  traces_.push_back(std::move(trace));
}

double DatapathTrials::signal_power() const {
  return std::ranges::max_element(judges, {}, &DatapathJudge::signal_power)->signal_power();
}

double DatapathTrials::weight(const DatapathJudge& judge, Metric metric) const {
  return metric == Metric::mse && judge.signal_power() > 0 ? signal_power() / judge.signal_power() : 1;
}

DatapathErrors DatapathTrials::errors(const Precision& precision) const {
  if (judges.size() == 1) return judges[0].errors(precision);
  DatapathErrors all;
  std::vector<TraceErrors> traces;
  std::size_t first_row = 0;
  for (const DatapathJudge& judge : judges) {
    DatapathErrors own = judge.errors(precision);
    traces.push_back({own.metrics, own.snr_db});
    own.metrics.mse *= weight(judge, Metric::mse);
    own.snr_db = snr_db(signal_power(), own.metrics.mse);
    first_row == 0 ? void(all = std::move(own)) : take_worse(all, std::move(own), first_row);
    first_row += traces_[traces.size() - 1]->at(0).size();
  }
  all.traces = std::move(traces);
  return all;
}

double DatapathTrials::steady_error(double rms, Metric metric) const {
  if (metric == Metric::er || metric == Metric::mred) return 0;
  return metric == Metric::mse ? rms * rms : metric == Metric::nmed ? rms / judges[0].largest_output() : rms;
}

bool DatapathTrials::has_limits() const {
  return must_rest || response || datapath.text.source ||
         std::ranges::any_of(datapath.outputs,
                             [](const Datapath::Output& output) { return output.min_snr_db.has_value(); });
}

bool DatapathTrials::keeps_limits(const Precision& precision, Metric metric) const {
  if (response && !response->holds_stop_bands(response->measured_attenuations_db(precision))) return false;
  double error = 0;
  double rest = 0;
  for (const DatapathJudge& judge : judges) {
    const DatapathErrors own = judge.errors(precision);
    if (std::ranges::any_of(own.outputs, &OutputSnr::is_missed) || (must_rest && own.rest_misses_target))
      return false;
    error = std::max(error, weight(judge, metric) * own.metrics[metric]);
    if (own.silence) rest = std::max(rest, weight(judge, metric) * steady_error(own.silence->rms, metric));
  }
  // In a user's module, a design with no error must be the one that is proven equal to it.
  if (datapath.text.source && error == 0) return precision == Precision(datapath);
  return !must_rest || rest <= error;
}

OtherSignalJudges::OtherSignalJudges(const DatapathTrials& trials) {
  const std::shared_ptr<const Columns> busy = busy_rows(trials.datapath, trials.rows);
  std::size_t words = 1;
  for (const DatapathJudge& judge : trials.judges) words += judge.words();
  const Columns sample =
      sample_of(*busy,
                std::clamp(trial_params.other_signal_words * busy->at(0).size() / words,
                           trial_params.other_signal_words, trial_params.most_other_signal_rows),
                trial_params.other_signal_stretches);
  judges_.emplace_back(trials.datapath, std::make_shared<const Columns>(noise_rows(trials.datapath, sample)));
  for (const double gain : {0.1, 0.01})
    judges_.emplace_back(trials.datapath,
                         std::make_shared<const Columns>(scaled_rows(trials.datapath, sample, gain)));
}

OtherSignals OtherSignalJudges::snrs(const Precision& precision) const {
  const auto snr_on = [&](const DatapathJudge& judge) {
    return judge.signal_power() > 0 ? std::optional(judge.errors(precision).snr_db) : std::nullopt;
  };
  return {judges_[0].exact[0].size(), snr_on(judges_[0]), snr_on(judges_[1]), snr_on(judges_[2])};
}

}  // namespace voltadd
