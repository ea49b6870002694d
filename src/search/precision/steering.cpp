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

}  // namespace

Steering::Steering(const DatapathJudge& judge, const HardwarePrices& prices, Metric metric)
    : judge_(judge),
      datapath_(judge.datapath),
      prices_(prices),
      metric_(metric),
      words_(datapath_.size(), Column(judge.exact[0].size())),
      spare_words_(words_),
      changed_(datapath_.size()),
      counted_rows_(judge.exact.size()),
      inverse_sizes_(judge.exact.size()) {
  std::ranges::copy(*judge.inputs, words_.begin());
  for (int output = 0; output < size_of(judge.exact); ++output) {
    double signal = 0;
    for (std::size_t row = 0; row < words_[0].size(); ++row) {
      if (!judge.is_valid(output, row)) continue;
      signal += judge.exact_value(output, row) * judge.exact_value(output, row);
      counted_rows_[output].push_back(row);
      const double size = std::abs(judge.exact_value(output, row));
      inverse_sizes_[output].push_back(size > 0 ? 1 / size : 0);
    }
    const std::optional<double> min_snr_db = datapath_.outputs[output].min_snr_db;
    most_squares_.push_back(min_snr_db ? signal / std::pow(10, *min_snr_db / 10) : INFINITY);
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
    if (std::exchange(changed_[id], 0) != 0) words_[id].swap(spare_words_[id]);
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
  std::vector<std::uint64_t*> words(words_.size());
  std::ranges::transform(words_, words.begin(), [](Column& column) { return column.data(); });
  Column stored = start_words(datapath_);
  for (const std::vector<int>& stage : datapath_.stages) {
    if (!datapath_.nodes[stage[0]].is_used || std::ranges::none_of(stage, differs)) continue;
    for (const int id : stage) {
      changed_[id] = 1;
      words_[id].swap(spare_words_[id]);
      words[id] = words_[id].data();
    }
    run_stage(datapath_, precision, stage, words, stored, words_[0].size());
  }
  tried_ = precision;
}

double Steering::metric_sum(double constant) const {
  double sum = 0;
  for (std::size_t i = 0; i < errors_.size(); ++i) {
    const double size = std::abs(errors_[i] - constant);
    sum = metric_ == Metric::wce    ? std::max(sum, size)
          : metric_ == Metric::er   ? sum + (size > 0 ? 1 : 0)
          : metric_ == Metric::mred ? sum + size * inverse_sizes_[output_][i]
                                    : sum + size;
  }
  return sum;
}

void Steering::centre_output(int output, Precision& precision, SteeringScore& score) {
  const int id = datapath_.outputs[output].node;
  const std::vector<std::size_t>& rows = counted_rows_[output_ = output];
  if (rows.empty() || datapath_.nodes[id].stays_exact) return;
  errors_.resize(rows.size());
  double sum = 0;
  double squares = 0;
  for (std::size_t i = 0; i < rows.size(); ++i) {
    const double error = errors_[i] = judge_.error(output, rows[i], words_[id][rows[i]]);
    sum += error;
    squares += error * error;
  }
  const auto count = static_cast<double>(rows.size());
  const double centre = metric_ == Metric::er    ? 0
                        : metric_ == Metric::wce ? (std::ranges::min(errors_) + std::ranges::max(errors_)) / 2
                        : metric_ == Metric::mae || metric_ == Metric::nmed
                            ? near_median(errors_, sum / count, squares / count)
                            : sum / count;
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
  const auto squares_with = [&](double taken) {
    return std::max(0.0, squares - taken * (2 * sum - count * taken));
  };
  score.misses_target =
      score.misses_target || squares_with(static_cast<double>(constant)) > most_squares_[output];
  const auto add = [&](double& total, double taken) {
    if (!datapath_.outputs[output].counts) return;
    const double own = metric_ == Metric::mse ? squares_with(taken) : metric_sum(taken);
    total = metric_ == Metric::wce ? std::max(total, own) : total + own / static_cast<double>(judge_.words());
  };
  add(score.tradeoff.error, static_cast<double>(constant));
  add(score.unbiased_error, centre);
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
  SteeringScore score{{energy_fj(), 0}};
  for (int output = 0; output < size_of(datapath_.outputs); ++output)
    centre_output(output, choice.precision, score);
  for (double* error : {&score.tradeoff.error, &score.unbiased_error})
    *error /= metric_ == Metric::nmed ? judge_.largest_output() : 1;
  return score;
}

void Steering::keep() {
  std::ranges::fill(changed_, 0);
  kept_ = tried_;
  kept_layout_ = layout_;
  kept_hardware_ = hardware_;
}

}  // namespace voltadd
