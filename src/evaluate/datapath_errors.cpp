#include "evaluate/datapath_errors.hpp"

#include "evaluate/sampling.hpp"
#include "support/random.hpp"
#include "support/text.hpp"

namespace voltadd {

DatapathJudge::DatapathJudge(const Datapath& of_datapath, std::shared_ptr<const Columns> rows)
    : datapath(of_datapath),
      inputs(std::move(rows)),
      exact(outputs_of(datapath, Precision(datapath), *inputs)) {
  for (int output = 0; output < size_of(exact); ++output) {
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
  for (const Datapath::Output& output : datapath.outputs)
    largest = std::max(largest, output.counts ? datapath.nodes[output.node].range.magnitude() : 0);
  return static_cast<double>(largest);
}

DatapathErrors DatapathJudge::errors(const Columns& words) const {
  std::vector<ErrorSums> batches(std::min(max_batches, words_));
  DatapathErrors found{.metrics = {}, .sampled = {}, .worst = {0, datapath.outputs[0].name}, .histogram = {}};
  WideInt worst = 0;
  std::size_t counted_words = 0;
  for (std::size_t row = 0; row < words[0].size(); ++row) {
    for (int output = 0; output < size_of(words); ++output) {
      if (!counts(output, row)) continue;
      const double own = error(output, row, words[output][row]);
      batches[counted_words++ * batches.size() / words_].add(own, exact_value(output, row));
      if (own == 0) continue;
      const auto octave = static_cast<std::size_t>(std::ilogb(own));
      for (std::vector<double>* side : {&found.histogram.positive, &found.histogram.negative})
        side->resize(std::max(side->size(), octave + 1));
      (own > 0 ? found.histogram.positive : found.histogram.negative)[octave] +=
          1 / static_cast<double>(words_);
      const WideInt whole =
          types_[output].value(exact[output][row]) - types_[output].value(words[output][row]);
      if (std::max(whole, -whole) <= worst) continue;
      worst = std::max(whole, -whole);
      found.worst = {row, datapath.outputs[output].name, fmt::to_string(whole)};
    }
  }
  for (std::size_t output = 0; output < words.size(); ++output) {
    // The first rows may only empty the registers.
    const auto is_constant = [](const Column& own) {
      return std::adjacent_find(own.begin() + std::ssize(own) / 4, own.end(), std::not_equal_to{}) ==
             own.end();
    };
    if (is_constant(words[output]) && !is_constant(exact[output]))
      found.constant_outputs.push_back(datapath.outputs[output].name);
  }
  found.sampled = summarize(batches);
  for (const SampledField& field : sampled_fields)
    found.metrics.*field.exact = (found.sampled.*field.estimate).value;
  found.metrics.wce = found.sampled.wce = static_cast<double>(worst);
  found.metrics.nmed = found.metrics.mae / largest_output();
  found.metrics.worst_case = found.sampled.worst_case = {"", "", found.worst.error};
  return found;
}

Columns uniform_rows(const Datapath& datapath, std::size_t rows, std::uint64_t seed) {
  Columns columns(datapath.inputs(), Column(rows));
  for (int i = 0; i < datapath.inputs(); ++i) {
    Random random(Random::mix(seed) + Random::mix(i + 1));
    for (std::uint64_t& word : columns[i]) word = datapath.nodes[i].type.value().wrap(random.bits());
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
      const Range range = datapath.nodes[i].range;
      const bool is_high = kind == 1 || (kind == 3 && random.below(2) == 0);
      columns[i][row] = kind < 4 ? static_cast<std::uint64_t>(is_high ? range.high : range.low)
                                 : datapath.nodes[i].type.value().wrap(random.bits() % 5 - 2);
    }
  }
  return columns;
}

}  // namespace voltadd
