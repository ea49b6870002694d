#include "evaluate/datapath_errors.hpp"

#include <numeric>

#include "datapath/filter_response.hpp"
#include "evaluate/sampling.hpp"
#include "support/random.hpp"
#include "support/text.hpp"

namespace voltadd {
namespace {

constexpr int most_enumerated_bits = 24;
constexpr int most_listed_bits = 16;  ///< More rows than this are never held at once.

int input_bits(const Datapath& datapath) {
  int bits = 0;
  for (int i = 0; i < datapath.inputs(); ++i) bits += datapath.nodes[i].type.value().width;
  return bits;
}

/// Adds up the errors of one stretch of rows after another.
class ErrorTally {
 public:
  ErrorTally(const Datapath& datapath, std::size_t batches)
      : datapath_(datapath), batches_(batches), powers_(datapath.outputs.size()) {}

  void add(const DatapathJudge& judge, const Columns& words) {
    const std::size_t all_words = std::max<std::size_t>(1, judge.words());
    std::size_t counted_words = 0;
    for (std::size_t row = 0; row < words[0].size(); ++row) {
      for (int output = 0; output < size_of(words); ++output) {
        Powers& powers = powers_[output];
        if (judge.is_at_rest(output, row)) {
          powers.rest += std::pow(judge.error(output, row, words[output][row]), 2);
          ++powers.rest_words;
        }
        if (!judge.is_valid(output, row)) continue;
        const double own = judge.error(output, row, words[output][row]);
        const double truth = judge.exact_value(output, row);
        powers.signal += truth * truth;
        powers.noise += own * own;
        ++powers.words;
        if (!datapath_.outputs[output].counts) continue;
        batches_[counted_words++ * batches_.size() / all_words].add(own, truth);
        if (own == 0) continue;
        const auto octave = static_cast<std::size_t>(std::max(0, std::ilogb(own)));
        for (std::vector<double>* side : {&found_.histogram.positive, &found_.histogram.negative})
          side->resize(std::max(side->size(), octave + 1));
        ++(own > 0 ? found_.histogram.positive : found_.histogram.negative)[octave];
        // A double cannot tell the largest errors of wide words apart.
        const WideInt whole = is_rounded_ ? 0
                                          : judge.type(output).value(judge.exact[output][row]) -
                                                judge.type(output).value(words[output][row]);
        const std::pair size(std::abs(own), std::max(whole, -whole));
        if (size <= worst_) continue;
        worst_ = size;
        found_.worst = {rows_ + row, datapath_.outputs[output].name,
                        is_rounded_ ? fmt::format("{:.6g}", own) : fmt::to_string(whole)};
      }
    }
    for (std::size_t output = 0; output < words.size(); ++output) {
      // The first rows may only empty the registers.
      const auto varies = [&](const Column& own, std::optional<std::uint64_t>& first) {
        const auto start = own.begin() + (rows_ == 0 ? std::ssize(own) / 4 : 0);
        first = first.value_or(*start);
        return std::count(start, own.end(), *first) < own.end() - start;
      };
      Variety& own = varieties_[output];
      own.varies = varies(words[output], own.first) || own.varies;
      own.exact_varies = varies(judge.exact[output], own.exact_first) || own.exact_varies;
    }
    rows_ += words[0].size();
    largest_output_ = judge.largest_output();
  }

  DatapathErrors result() && {
    found_.sampled = summarize(batches_);
    const auto words = static_cast<double>(found_.sampled.additions);
    for (std::vector<double>* side : {&found_.histogram.positive, &found_.histogram.negative}) {
      for (double& count : *side) count /= words;
    }
    for (const SampledField& field : sampled_fields)
      found_.metrics.*field.exact = (found_.sampled.*field.estimate).value;
    found_.metrics.wce = found_.sampled.wce = worst_.first;
    found_.metrics.nmed = found_.metrics.mae / largest_output_;
    found_.metrics.worst_case = found_.sampled.worst_case = {"", "", found_.worst.error};
    double signal = 0;
    for (std::size_t i = 0; i < powers_.size(); ++i) {
      const Datapath::Output& output = datapath_.outputs[i];
      signal += output.counts ? powers_[i].signal : 0;
      if (varieties_[i].exact_varies && !varieties_[i].varies) found_.constant_outputs.push_back(output.name);
      if (!datapath_.text.outputs[i].exact)
        found_.outputs.push_back(
            {output.name, snr_db(powers_[i].signal, powers_[i].noise), output.min_snr_db});
    }
    if (found_.outputs.size() == 1 && !found_.outputs[0].min_snr_db) found_.outputs.clear();
    found_.snr_db = snr_db(signal / words, found_.metrics.mse);
    add_rest(signal / words);
    return std::move(found_);
  }

 private:
  struct Powers {
    double signal = 0;
    double noise = 0;
    double words = 0;
    double rest = 0;
    double rest_words = 0;
  };
  struct Variety {
    std::optional<std::uint64_t> first;
    std::optional<std::uint64_t> exact_first;
    bool varies = false;
    bool exact_varies = false;
  };

  void add_rest(double signal_power) {
    Powers pooled;
    for (std::size_t i = 0; i < powers_.size(); ++i) {
      const Powers& own = powers_[i];
      if (own.rest_words == 0) continue;
      pooled.rest += datapath_.outputs[i].counts ? own.rest : 0;
      pooled.rest_words += datapath_.outputs[i].counts ? own.rest_words : 0;
      if (const std::optional<double> target = datapath_.outputs[i].min_snr_db)
        found_.rest_misses_target =
            found_.rest_misses_target || snr_db(own.signal / own.words, own.rest / own.rest_words) < *target;
    }
    if (const double mse = pooled.rest / pooled.rest_words; pooled.rest_words > 0)
      found_.silence = {std::sqrt(mse), snr_db(signal_power, mse)};
  }

  const Datapath& datapath_;
  std::vector<ErrorSums> batches_;
  std::vector<Powers> powers_;  ///< By output.
  std::vector<Variety> varieties_{powers_.size()};
  DatapathErrors found_{
      .metrics = {}, .sampled = {}, .worst = {0, datapath_.outputs[0].name}, .histogram = {}};
  bool is_rounded_ = datapath_.is_rounded();
  std::pair<double, WideInt> worst_;
  std::size_t rows_ = 0;
  double largest_output_ = 1;
};

}  // namespace

double snr_db(double signal_power, double mse) {
  return mse == 0 ? INFINITY : 10 * std::log10(signal_power / mse);
}

DatapathJudge::DatapathJudge(const Datapath& of_datapath, std::shared_ptr<const Columns> rows,
                             std::size_t silent_rows)
    : datapath(of_datapath),
      inputs(std::move(rows)),
      exact(exact_outputs_of(datapath, *inputs)),
      trace_rows_(exact[0].size() - silent_rows),
      ideal_(datapath.is_rounded() ? ideal_outputs(datapath, *inputs) : std::vector<double>()),
      whens_(exact.size()) {
  for (int output = 0; output < size_of(exact); ++output) {
    if (const int when = datapath.outputs[output].when; when != no_node)
      whens_[output] = when < datapath.inputs() ? (*inputs)[when]
                                                : words_of(datapath, Precision(datapath), *inputs, {when})[0];
    types_.push_back(datapath.nodes[datapath.outputs[output].node].type.value());
    for (std::size_t row = 0; row < exact[output].size(); ++row) {
      if (!counts(output, row)) continue;
      ++words_;
      signal_power_ += exact_value(output, row) * exact_value(output, row);
    }
  }
  signal_power_ /= static_cast<double>(std::max<std::size_t>(1, words_));
}

double DatapathJudge::largest_output() const {
  WideInt largest = 1;
  const Datapath& own = datapath.reference ? *datapath.reference : datapath;
  for (const Datapath::Output& output : own.outputs)
    largest = std::max(largest, output.counts ? own.nodes[output.node].range.magnitude() : 0);
  return static_cast<double>(largest);
}

DatapathErrors DatapathJudge::errors(const Columns& words) const {
  ErrorTally tally(datapath, std::min(max_batches, words_));
  tally.add(*this, words);
  return std::move(tally).result();
}

Columns numbered_rows(const Datapath& datapath, Column numbers) {
  Columns columns(datapath.inputs(), Column(numbers.size()));
  for (int i = datapath.inputs() - 1; i >= 0; --i) {
    const WordType type = datapath.nodes[i].type.value();
    for (std::size_t row = 0; row < numbers.size(); ++row) {
      columns[i][row] = type.wrap(numbers[row]);
      numbers[row] >>= type.width;
    }
  }
  return columns;
}

bool can_try_every_row(const Datapath& datapath) {
  return datapath.has_products() && !datapath.has_registers() && datapath.text.idle.empty() &&
         input_bits(datapath) <= most_enumerated_bits;
}

DatapathErrors errors_on_every_row(const Datapath& datapath, const Precision& precision) {
  const int bits = input_bits(datapath);
  ErrorTally tally(datapath, 1);
  Column numbers(std::size_t{1} << std::min(bits, most_listed_bits));
  for (std::uint64_t first = 0; first >> bits == 0; first += numbers.size()) {
    std::iota(numbers.begin(), numbers.end(), first);
    const DatapathJudge judge(datapath, std::make_shared<const Columns>(numbered_rows(datapath, numbers)));
    tally.add(judge, outputs_of(datapath, precision, *judge.inputs));
  }
  DatapathErrors found = std::move(tally).result();
  std::vector<std::string> values;
  for (const Column& column : numbered_rows(datapath, {found.worst.row})) {
    const Datapath::Node& input = datapath.nodes[values.size()];
    values.push_back(fmt::format("{} = {}", input.name, input.type.value().value(column[0])));
  }
  found.worst.inputs = fmt::to_string(fmt::join(values, ", "));
  return found;
}

std::optional<Columns> every_row_shuffled(const Datapath& datapath, std::size_t rows) {
  const int bits = input_bits(datapath);
  if (bits > most_listed_bits) return std::nullopt;
  Column numbers(std::max(std::bit_ceil(rows), std::size_t{1} << bits));
  std::iota(numbers.begin(), numbers.end(), 0);
  Random random(1);
  for (int last = size_of(numbers) - 1; last > 0; --last)
    std::swap(numbers[last], numbers[random.below(last + 1)]);
  return numbered_rows(datapath, std::move(numbers));
}

Columns uniform_rows(const Datapath& datapath, std::size_t rows, std::uint64_t seed) {
  Columns columns(datapath.inputs(), Column(rows));
  for (int i = 0; i < datapath.inputs(); ++i) {
    Random random(Random::mix(seed) + Random::mix(i + 1));
    for (std::uint64_t& word : columns[i]) word = datapath.nodes[i].type.value().wrap(random.bits());
    if (const auto idle = datapath.nodes[i].idle) std::ranges::fill(columns[i], *idle);
  }
  return columns;
}

Columns stress_rows(const Datapath& datapath, std::size_t rows, std::uint64_t seed) {
  constexpr std::size_t run_rows = 16;
  Columns columns = uniform_rows(datapath, rows, seed);
  Random random(seed);
  for (std::size_t row = 0, kind = 0; row < rows; ++row) {
    if (row % run_rows == 0) kind = random.below(5);
    for (int i = 0; i < datapath.inputs() && kind > 0; ++i) {
      if (i == datapath.reset_input) continue;
      const Range range = datapath.nodes[i].range;
      const bool is_high = kind == 1 || (kind == 3 && random.below(2) == 0);
      columns[i][row] = kind < 4 ? static_cast<std::uint64_t>(is_high ? range.high : range.low)
                                 : datapath.nodes[i].type.value().wrap(random.bits() % 5 - 2);
    }
  }
  return columns;
}

}  // namespace voltadd
