// An output's bits below its lowest term are free, so they always hold the constant that leaves the least
// error. A constant anywhere else costs adders, unless it is a carry in.

#include "search/precision/steering.hpp"

#include <cmath>
#include <utility>

#include "datapath/product.hpp"

namespace voltadd {
namespace {

/// One step of Newton's method from the mean, with the density of a normal distribution. A product's errors
/// are skewed.
double near_median(const std::vector<double>& errors, double mean, double mean_square) {
  constexpr double root_of_two_pi = 2.5;
  double balance = 0;
  for (const double error : errors) balance += (error > mean ? 0.5 : 0) - (error < mean ? 0.5 : 0);
  return mean + balance / static_cast<double>(errors.size()) * root_of_two_pi *
                    std::sqrt(std::max(0.0, mean_square - mean * mean));
}

template <class Series>
double squares_with(const Series& series, double constant) {
  return std::max(
      0.0, series.squares - constant * (2 * series.sum - static_cast<double>(series.rows.size()) * constant));
}

}  // namespace

Steering::Steering(const DatapathTrials& trials, const HardwarePrices& prices, Metric metric)
    : trials_(trials),
      datapath_(trials.datapath),
      prices_(prices),
      metric_(metric),
      changed_(datapath_.size()) {
  for (const DatapathJudge& judge : trials.judges) {
    Run& run = runs_.emplace_back(Run{judge, trials.weight(judge, metric)});
    run.spare_words = run.words = Columns(datapath_.size(), Column(judge.exact[0].size()));
    std::ranges::copy(*judge.inputs, run.words.begin());
    for (int output = 0; output < size_of(judge.exact); ++output) {
      Series& series = run.outputs.emplace_back();
      double signal = 0;
      for (std::size_t row = 0; row < run.words[0].size(); ++row) {
        if (judge.is_at_rest(output, row)) series.resting_rows.push_back(row);
        if (!judge.is_valid(output, row)) continue;
        const double size = std::abs(judge.exact_value(output, row));
        signal += size * size;
        series.rows.push_back(row);
        series.inverse_sizes.push_back(size > 0 ? 1 / size : 0);
      }
      series.errors.resize(series.rows.size());
      if (const std::optional<double> min_snr_db = datapath_.outputs[output].min_snr_db;
          min_snr_db && !series.rows.empty())
        series.most_mse = signal / static_cast<double>(series.rows.size()) / std::pow(10, *min_snr_db / 10);
    }
  }
  PrecisionChoice exact(datapath_);
  score(exact);
  keep();
}

void Steering::set_constants(PrecisionChoice& choice) const {
  Precision& precision = choice.precision;
  const std::vector<int> lows = lowest_bits(datapath_, precision, false);
  constexpr int highest_unit = 60;
  for (int id = datapath_.inputs(); id < datapath_.size(); ++id) {
    const Datapath::Node& node = datapath_.nodes[id];
    std::array columns{all_columns, all_columns};
    int most_dropped = 0;
    for (int i = node.first_term; i < node.end_term; ++i) {
      const int lowest = lowest_column(datapath_, precision, i, lows);
      columns[1] = std::min({columns[1], std::max(columns[0], lowest),
                             datapath_.terms[i].is_product() ? lowest + 1 : all_columns});
      columns[0] = std::min(columns[0], lowest);
      most_dropped = std::max<int>(most_dropped, precision.terms[i].drop);
    }
    if (columns[0] > highest_unit || columns[1] > highest_unit)
      columns[1] = columns[0] = columns[0] > highest_unit ? 0 : columns[0];
    // The exact constant loses its low bits where the terms do.
    const int unit = std::min(columns[0], most_dropped);
    WideInt constant = (node.constant + (WideInt{1} << unit) / 2) >> unit << unit;
    for (const int place : {0, 1}) constant += choice.ones[id][place] * (WideInt{1} << columns[place]);
    precision.nodes[id].constant =
        static_cast<std::int64_t>(std::clamp<WideInt>(constant, -INT64_MAX, INT64_MAX));
  }
}

void Steering::simulate(const Precision& precision) {
  for (int id = 0; id < datapath_.size(); ++id) {
    if (std::exchange(changed_[id], 0) == 0) continue;
    for (Run& run : runs_) run.words[id].swap(run.spare_words[id]);
  }
  const auto differs = [&](int id) {
    const Datapath::Node& node = datapath_.nodes[id];
    if (kept_.nodes.empty() || precision.nodes[id] != kept_.nodes[id]) return id >= datapath_.inputs();
    for (int i = node.first_term; i < node.end_term; ++i) {
      const Datapath::Term& term = datapath_.terms[i];
      if (precision.terms[i] != kept_.terms[i] ||
          (changed_[term.source] != 0 && precision.terms[i].drop < all_columns))
        return true;
      if (!term.is_product()) continue;
      const auto rows = [&](const Precision& own) {
        return std::span(own.rows).subspan(term.first_row, ProductArray(datapath_, term).rows());
      };
      if (changed_[term.factor] != 0 || !std::ranges::equal(rows(precision), rows(kept_))) return true;
    }
    return false;
  };
  std::vector<const std::vector<int>*> stages;
  for (const std::vector<int>& stage : datapath_.stages) {
    if (!datapath_.nodes[stage[0]].is_used || std::ranges::none_of(stage, differs)) continue;
    for (const int id : *stages.emplace_back(&stage)) {
      changed_[id] = 1;
      for (Run& run : runs_) run.words[id].swap(run.spare_words[id]);
    }
  }
  for (Run& run : runs_) {
    std::vector<std::uint64_t*> words(run.words.size());
    std::ranges::transform(run.words, words.begin(), [](Column& column) { return column.data(); });
    Column stored = start_words(datapath_);
    for (const std::vector<int>* stage : stages)
      run_stage(datapath_, precision, *stage, words, stored, run.words[0].size());
  }
  tried_ = precision;
}

double Steering::metric_sum(const Series& series, double constant) const {
  if (metric_ == Metric::mse) return squares_with(series, constant);
  double sum = 0;
  for (std::size_t i = 0; i < series.errors.size(); ++i) {
    const double size = std::abs(series.errors[i] - constant);
    sum = metric_ == Metric::wce    ? std::max(sum, size)
          : metric_ == Metric::er   ? sum + (size > 0 ? 1 : 0)
          : metric_ == Metric::mred ? sum + size * series.inverse_sizes[i]
                                    : sum + size;
  }
  return sum;
}

double Steering::centre_of(Run& run, int output) const {
  Series& series = run.outputs[output];
  const Column& words = run.words[datapath_.outputs[output].node];
  double sum = 0;
  double squares = 0;
  for (std::size_t i = 0; i < series.rows.size(); ++i) {
    const double error = series.errors[i] = run.judge.error(output, series.rows[i], words[series.rows[i]]);
    sum += error;
    squares += error * error;
  }
  std::tie(series.sum, series.squares) = std::tie(sum, squares);
  const auto count = static_cast<double>(series.rows.size());
  return metric_ == Metric::er || series.rows.empty() ? 0
         : metric_ == Metric::wce ? (std::ranges::min(series.errors) + std::ranges::max(series.errors)) / 2
         : metric_ == Metric::mae || metric_ == Metric::nmed
             ? near_median(series.errors, sum / count, squares / count)
             : sum / count;
}

void Steering::add_errors(Run& run, int output, double constant, double centre, SteeringScore& score) const {
  const Series& series = run.outputs[output];
  double resting = 0;
  for (const std::size_t row : series.resting_rows)
    resting +=
        std::pow(run.judge.error(output, row, run.words[datapath_.outputs[output].node][row]) - constant, 2);
  score.misses_target = score.misses_target || squares_with(series, constant) >
                                                   series.most_mse * static_cast<double>(series.rows.size());
  score.rests = score.rests && !(resting > series.most_mse * static_cast<double>(series.resting_rows.size()));
  if (!datapath_.outputs[output].counts || series.rows.empty()) return;
  for (const auto& [total, taken] : {std::pair(&run.error, constant), {&run.unbiased_error, centre}}) {
    const double own = metric_sum(series, taken);
    *total = metric_ == Metric::wce ? std::max(*total, own)
                                    : *total + own / static_cast<double>(run.judge.words());
  }
  run.resting_squares += resting;
  run.resting_words += static_cast<double>(series.resting_rows.size());
}

void Steering::centre_output(int output, Precision& precision, SteeringScore& score) {
  const int id = datapath_.outputs[output].node;
  if (datapath_.nodes[id].stays_exact) return;
  double centre = 0;
  double weights = 0;
  for (Run& run : runs_) {
    centre += run.weight * centre_of(run, output);
    weights += run.weight;
  }
  centre /= weights;
  const WordType type = datapath_.nodes[id].type.value();
  const Range free = layout_[id].range == Range{}
                         ? type.range()
                         : Range{0, low_mask(std::min(layout_[id].low, type.width - 1))};
  // A word that wraps keeps its whole range even with no bits left, so the constant may not fit on top.
  const WideInt had = precision.nodes[id].constant;
  const Range fitting = free.within(
      {type.range().low - layout_[id].range.low + had, type.range().high - layout_[id].range.high + had});
  constexpr double largest = 0x1p62;
  const auto constant = static_cast<std::int64_t>(
      std::clamp<WideInt>(std::llround(std::clamp(centre, -largest, largest)), fitting.low, fitting.high));
  precision.nodes[id].constant = constant;
  for (Run& run : runs_) add_errors(run, output, static_cast<double>(constant), centre, score);
  if (const double left = centre - static_cast<double>(constant); std::abs(left) > std::abs(score.bias))
    score.bias = left;
}

double Steering::energy_fj() const {
  double energy_fj = 0;
  for (int id = 0; id < datapath_.size(); ++id) {
    const Datapath::Node& node = datapath_.nodes[id];
    energy_fj += hardware_[id].full_adders * prices_.full_adder_fj[id] +
                 hardware_[id].flip_flops * prices_.flip_flop_fj[id];
    if (datapath_.is_output(id) && !datapath_.nodes[datapath_.terms[node.first_term].source].registered)
      energy_fj += prices_.output_fj * std::max(0, layout_[id].type.width - layout_[id].low);
  }
  return energy_fj;
}

std::optional<SteeringScore> Steering::score(PrecisionChoice& choice) {
  set_constants(choice);
  std::optional<Layout> layout = layout_of(datapath_, choice.precision);
  if (!layout) return std::nullopt;
  layout_ = std::move(*layout);
  hardware_ = hardware_of(datapath_, choice.precision, layout_, prices_.weights);
  simulate(choice.precision);
  SteeringScore score{.tradeoff = {energy_fj(), 0}, .misses_target = !holds_stop_bands(choice.precision)};
  for (Run& run : runs_) run.error = run.unbiased_error = run.resting_squares = run.resting_words = 0;
  for (int output = 0; output < size_of(datapath_.outputs); ++output)
    centre_output(output, choice.precision, score);
  double rest = 0;
  for (const Run& run : runs_) {
    const double scale = run.weight / (metric_ == Metric::nmed ? run.judge.largest_output() : 1);
    score.tradeoff.error = std::max(score.tradeoff.error, scale * run.error);
    score.unbiased_error = std::max(score.unbiased_error, scale * run.unbiased_error);
    if (run.resting_words > 0)
      rest = std::max(rest, run.weight * trials_.steady_error(
                                             std::sqrt(run.resting_squares / run.resting_words), metric_));
  }
  score.rests = score.rests && rest <= score.tradeoff.error;
  constexpr double restless_factor = 2;
  if (!score.rests) score.tradeoff.error = restless_factor * std::max(rest, score.tradeoff.error);
  return score;
}

bool Steering::holds_stop_bands(const Precision& precision) {
  if (!trials_.response) return true;
  // An operand of one or two bits would hold the stop band on paper only.
  constexpr int least_bits = 3;
  const auto [known, is_new] =
      stop_bands_held_.try_emplace(trials_.response->kept_terms(precision, least_bits));
  if (is_new)
    known->second = trials_.response->holds_stop_bands(
        trials_.response->attenuations_db(trials_.response->impulse_response(known->first)));
  return known->second;
}

void Steering::keep() {
  std::ranges::fill(changed_, 0);
  kept_ = tried_;
  kept_layout_ = layout_;
  kept_hardware_ = hardware_;
}

}  // namespace voltadd
