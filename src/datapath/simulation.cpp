// Words are added modulo 2^64, which is exact since every node fits 64 bits. A node outside a loop is
// computed for many rows at once, a term at a time, which vectorizes. A loop goes row by row.

#include "datapath/simulation.hpp"

#include <utility>

#include "support/vectorized.hpp"

namespace voltadd {
namespace {

/// A term, as the masks that compute it.
struct WordOperand {
  const std::uint64_t* source = nullptr;
  const std::uint64_t* gate = nullptr;
  int right = 0;
  int left = 0;
  std::uint64_t sign = 0;  ///< The top bit, if the source is signed.
  std::uint64_t half = 0;
  std::uint64_t kept = 0;
  std::uint64_t flip = 0;  ///< All ones if it is negated.
  std::uint64_t ored = 0;

  [[nodiscard]] std::uint64_t whole(std::size_t row) const {
    const std::uint64_t word = (((source[row] ^ sign) >> right) - (sign >> right)) << left;
    return gate == nullptr ? word : word & (0 - gate[row]);
  }
  [[nodiscard]] std::uint64_t added(std::uint64_t word) const {
    return (((word + half) & kept) ^ flip) - flip;
  }
};

struct WordSum {
  int id = 0;
  std::uint64_t constant = 0;
  std::optional<WordType> wraps_at;
  std::vector<WordOperand> operands;

  WordSum(const Datapath& datapath, const Precision& precision, int node,
          std::span<std::uint64_t* const> words)
      : id(node), constant(static_cast<std::uint64_t>(precision.nodes[node].constant)) {
    if (datapath.nodes[node].wraps) wraps_at = datapath.nodes[node].type;
    const OredColumns ored(datapath, precision, node);
    for (int i = datapath.nodes[node].first_term; i < datapath.nodes[node].end_term; ++i) {
      const Datapath::Term& term = datapath.terms[i];
      const Precision::Term own = precision.terms[i];
      if (own.drop == all_columns) continue;
      operands.push_back({words[term.source], term.gate == no_node ? nullptr : words[term.gate], term.right,
                          term.left, datapath.held_signed(term.source) ? std::uint64_t{1} << 63U : 0,
                          own.rounds ? std::uint64_t{1} << own.drop >> 1U : 0, ~low_mask(own.drop),
                          term.negated ? UINT64_MAX : 0, ored.takes(term, own) ? ored.mask() : 0});
    }
  }

  [[nodiscard]] std::uint64_t at(std::size_t row) const {
    std::uint64_t sum = constant;
    std::uint64_t ors = 0;
    for (const WordOperand& operand : operands) {
      const std::uint64_t word = operand.whole(row);
      sum += operand.added(word);
      ors |= word & operand.ored;
    }
    return wraps_at ? wraps_at->wrap(sum + ors) : sum + ors;
  }

  void fill(std::uint64_t* sums, std::size_t rows) const {
    run_vectorized([&] { add_operands(sums, rows); });
    for (std::size_t row = 0; wraps_at && row < rows; ++row) sums[row] = wraps_at->wrap(sums[row]);
  }

  /// The ORed columns come first, while `sums` holds nothing else.
  void add_operands(std::uint64_t* __restrict sums, std::size_t rows) const {
    std::fill_n(sums, rows, 0);
    // NOLINTBEGIN(performance-for-range-copy): a copy stays in registers
    for (const WordOperand operand : operands) {
      if (operand.ored == 0) continue;
      for (std::size_t row = 0; row < rows; ++row) sums[row] |= operand.whole(row) & operand.ored;
    }
    for (const WordOperand operand : operands) {
      for (std::size_t row = 0; row < rows; ++row) sums[row] += operand.added(operand.whole(row));
    }
    // NOLINTEND(performance-for-range-copy)
    const std::uint64_t added = constant;
    for (std::size_t row = 0; row < rows; ++row) sums[row] += added;
  }
};

}  // namespace

void run_stage(const Datapath& datapath, const Precision& precision, const std::vector<int>& stage,
               std::span<std::uint64_t* const> words, std::span<std::uint64_t> stored, std::size_t rows) {
  if (const int id = stage[0]; !datapath.nodes[id].in_loop) {
    if (id < datapath.inputs()) return;
    const WordSum sum(datapath, precision, id, words);
    if (!datapath.nodes[id].registered) return sum.fill(words[id], rows);
    sum.fill(words[id] + 1, rows - 1);
    words[id][0] = std::exchange(stored[id], sum.at(rows - 1));
    return;
  }
  std::vector<WordSum> registers;
  std::vector<WordSum> logic;
  for (const int id : stage)
    (datapath.nodes[id].registered ? registers : logic).emplace_back(datapath, precision, id, words);
  for (std::size_t row = 0; row < rows; ++row) {
    for (const WordSum& sum : registers) words[sum.id][row] = stored[sum.id];
    for (const WordSum& sum : logic) words[sum.id][row] = sum.at(row);
    for (const WordSum& sum : registers) stored[sum.id] = sum.at(row);
  }
}

DatapathSimulator::DatapathSimulator(const Datapath& datapath, const Precision& precision)
    : datapath_(datapath), precision_(precision), words_(datapath.size()), stored_(datapath.size()) {}

const Columns& DatapathSimulator::run(const Columns& inputs, std::size_t first) {
  const std::size_t rows = std::min(block_rows, inputs[0].size() - first);
  std::vector<std::uint64_t*> words;
  for (Column& column : words_) {
    column.resize(rows);
    words.push_back(column.data());
  }
  for (int i = 0; i < datapath_.inputs(); ++i) std::copy_n(&inputs[i][first], rows, words[i]);
  for (const std::vector<int>& stage : datapath_.stages)
    run_stage(datapath_, precision_, stage, words, stored_, rows);
  return words_;
}

Columns outputs_of(const Datapath& datapath, const Precision& precision, const Columns& inputs) {
  DatapathSimulator simulator(datapath, precision);
  Columns outputs(datapath.outputs.size());
  for (std::size_t first = 0; first < inputs[0].size(); first += DatapathSimulator::block_rows) {
    const Columns& words = simulator.run(inputs, first);
    for (std::size_t i = 0; i < outputs.size(); ++i) {
      const Column& own = words[datapath.outputs[i].node];
      outputs[i].insert(outputs[i].end(), own.begin(), own.end());
    }
  }
  return outputs;
}

Columns sample_of(const Columns& inputs, std::size_t rows, std::size_t stretches) {
  const std::size_t all = inputs[0].size();
  if (all <= rows) return inputs;
  Columns sample(inputs.size());
  for (std::size_t i = 0; i < inputs.size(); ++i) {
    for (std::size_t stretch = 0; stretch < stretches; ++stretch) {
      const std::uint64_t* first = &inputs[i][all / stretches * stretch];
      sample[i].insert(sample[i].end(), first, first + rows / stretches);
    }
  }
  return sample;
}

}  // namespace voltadd
