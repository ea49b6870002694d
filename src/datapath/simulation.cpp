// Words are added modulo 2^64, which is exact since every node fits 64 bits. A node outside a loop is
// computed for many rows at once, a term at a time, which vectorizes. A loop goes row by row.

#include "datapath/simulation.hpp"

#include <utility>

#include "datapath/product.hpp"
#include "support/bit_matrix.hpp"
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

/// A product, as the masks that compute it.
struct WordProduct {
  const std::uint64_t* source;
  const std::uint64_t* factor;
  int left;
  std::uint64_t flip;
  bool is_square;
  bool is_exact = true;
  std::vector<ProductArray::Row> rows;

  WordProduct(const Datapath& datapath, const Precision& precision, const Datapath::Term& term,
              std::span<std::uint64_t* const> words)
      : source(words[term.source]),
        factor(words[term.factor]),
        left(term.left),
        flip(term.negated ? UINT64_MAX : 0),
        is_square(term.is_square()) {
    const ProductArray array(datapath, term);
    rows = array.design_rows(precision);
    is_exact = array.is_exact(precision);
  }

  /// Adds it to `Count` sums, the first of which is for row `first`.
  template <std::size_t Count>
  void add_to(std::uint64_t* __restrict sums, std::size_t first) const {
    std::array<std::uint64_t, Count> products{};
    // The ORs so far, in each column.
    std::array<std::uint64_t, Count> positive_ors{};
    std::array<std::uint64_t, Count> negative_ors{};
    const std::uint64_t* x = source + first;
    const std::uint64_t* y = factor + first;
    for (std::size_t k = 0; k < Count && is_exact; ++k) products[k] = x[k] * y[k];
    for (int i = 0; i < size_of(rows) && !is_exact; ++i) {
      const ProductArray::Row row = rows[i];
      if (row.kept == 0) continue;
      const std::uint64_t positive = row.kept & ~row.negative;
      const int shift = is_square ? i + 1 : i;
      const std::uint64_t alone = is_square ? std::uint64_t{1} << 2 * i : 0;
      for (std::size_t k = 0; k < Count; ++k) {
        const std::uint64_t bits = (x[k] << shift | alone) & (0 - (y[k] >> i & 1U));
        const auto added = [&](std::uint64_t& ors, std::uint64_t columns) {
          const std::uint64_t joined = (bits | ors) & columns;
          ors = (ors & ~columns) | (joined & row.ored);
          return joined & ~row.ored;
        };
        products[k] += added(positive_ors[k], positive) - added(negative_ors[k], row.negative);
      }
    }
    for (std::size_t k = 0; k < Count; ++k) sums[k] += ((products[k] << left) ^ flip) - flip;
  }

  void add_to_rows(std::uint64_t* __restrict sums, std::size_t count) const {
    constexpr std::size_t lanes = 32;
    std::size_t row = 0;
    for (; row + lanes <= count; row += lanes) add_to<lanes>(sums + row, row);
    for (; row < count; ++row) add_to<1>(sums + row, row);
  }
};

/// A user's multiplier, 64 rows at a time.
void run_gates(const Datapath& datapath, int id, std::span<std::uint64_t* const> words, std::size_t rows) {
  const LogicNetwork& logic = *datapath.gates;
  const Datapath::Term& term = datapath.terms[datapath.nodes[id].first_term];
  BitMatrix bits;
  for (std::size_t first = 0; first < rows; first += bits.size()) {
    const std::size_t count = std::min(bits.size(), rows - first);
    const auto planes = [&](int node) {
      bits.fill(0);
      std::copy_n(words[node] + first, count, bits.begin());
      transpose(bits);
      return std::vector(bits.begin(), bits.begin() + logic.width);
    };
    std::ranges::copy(outputs_of(logic, planes(term.source), planes(term.factor), UINT64_MAX), bits.begin());
    transpose(bits);
    for (std::size_t k = 0; k < count; ++k)
      words[id][first + k] = datapath.nodes[id].type.value().wrap(bits[k]);
  }
}

/// What one node computes, before its register.
struct WordFunction {
  int id = 0;
  WordOperation operation;
  Range limits;
  const std::uint64_t* enable;
  std::uint64_t constant = 0;
  std::optional<WordType> wraps_at;
  std::vector<WordOperand> operands;
  std::vector<WordProduct> products;
  bool is_narrow = true;       ///< Its logic fits 64 signed bits, which is several times as fast.
  Column ready_products = {};  ///< By row: the sum of those that are taken out of `products`.

  WordFunction(const Datapath& datapath, const Precision& precision, int node,
               std::span<std::uint64_t* const> words)
      : id(node),
        operation(datapath.nodes[node].operation),
        limits(datapath.nodes[node].limits()),
        enable(datapath.nodes[node].enable == no_node ? nullptr : words[datapath.nodes[node].enable]),
        constant(static_cast<std::uint64_t>(precision.nodes[node].constant)) {
    if (datapath.nodes[node].wraps) wraps_at = datapath.nodes[node].type;
    const OredColumns ored(datapath, precision, node);
    is_narrow =
        datapath.held_signed(node) && (operation != WordOperation::saturation || limits.high <= INT64_MAX);
    for (int i = datapath.nodes[node].first_term; i < datapath.nodes[node].end_term; ++i) {
      const Datapath::Term& term = datapath.terms[i];
      const Precision::Term own = precision.terms[i];
      if (own.drop == all_columns && operation == WordOperation::sum) continue;
      if (term.is_product()) {
        products.emplace_back(datapath, precision, term, words);
        continue;
      }
      is_narrow = is_narrow && datapath.held_signed(term.source) && term.left == 0 &&
                  datapath.nodes[term.source].range.low > INT64_MIN / 2;
      operands.push_back({words[term.source], term.gate == no_node ? nullptr : words[term.gate], term.right,
                          term.left, datapath.held_signed(term.source) ? std::uint64_t{1} << 63U : 0,
                          own.rounds ? std::uint64_t{1} << own.drop >> 1U : 0, ~low_mask(own.drop),
                          term.negated ? UINT64_MAX : 0, ored.takes(term, own) ? ored.mask() : 0});
    }
  }

  [[nodiscard]] bool loads(std::size_t row) const { return enable == nullptr || enable[row] != 0; }

  [[nodiscard]] std::uint64_t logic_at(std::size_t row) const {
    const auto word = [&](std::size_t i) {
      return i < operands.size() ? operands[i].added(operands[i].whole(row)) : 0;
    };
    if (is_narrow) {
      const auto value = [&](std::size_t i) { return static_cast<std::int64_t>(word(i)); };
      return static_cast<std::uint64_t>(
          result_of<std::int64_t>(operation, {value(0), value(1), value(2)}, limits));
    }
    LogicOperands<WideInt> values{};
    for (std::size_t i = 0; i < operands.size(); ++i)
      values[i] = WordType{max_signal_bits, operands[i].sign != 0}.value(word(i));
    return static_cast<std::uint64_t>(result_of(operation, values, limits));
  }

  /// In a loop, a product of words from outside it need not wait for each row.
  template <class IsReady>
  void multiply_ahead(std::size_t rows, IsReady is_ready) {
    std::erase_if(products, [&](const WordProduct& product) {
      if (!is_ready(product.source) || !is_ready(product.factor)) return false;
      ready_products.resize(rows);
      run_vectorized([&] { product.add_to_rows(ready_products.data(), rows); });
      return true;
    });
  }

  [[nodiscard]] std::uint64_t sum_at(std::size_t row) const {
    std::uint64_t sum = constant + (ready_products.empty() ? 0 : ready_products[row]);
    std::uint64_t ors = 0;
    for (const WordOperand& operand : operands) {
      const std::uint64_t word = operand.whole(row);
      sum += operand.added(word);
      ors |= word & operand.ored;
    }
    for (const WordProduct& product : products) product.add_to<1>(&sum, row);
    return sum + ors;
  }

  [[nodiscard]] std::uint64_t at(std::size_t row) const {
    const std::uint64_t word = operation == WordOperation::sum ? sum_at(row) : logic_at(row);
    return wraps_at ? wraps_at->wrap(word) : word;
  }

  void fill(std::uint64_t* sums, std::size_t rows) const {
    if (operation == WordOperation::sum) run_vectorized([&] { add_operands(sums, rows); });
    for (std::size_t row = 0; operation != WordOperation::sum && row < rows; ++row) sums[row] = logic_at(row);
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
    for (const WordProduct& product : products) product.add_to_rows(sums, rows);
    const std::uint64_t added = constant;
    for (std::size_t row = 0; row < rows; ++row) sums[row] += added;
  }
};

}  // namespace

void run_stage(const Datapath& datapath, const Precision& precision, const std::vector<int>& stage,
               std::span<std::uint64_t* const> words, std::span<std::uint64_t> stored, std::size_t rows) {
  if (const int id = stage[0]; !datapath.nodes[id].in_loop) {
    if (id < datapath.inputs()) return;
    if (datapath.nodes[id].operation == WordOperation::gates) return run_gates(datapath, id, words, rows);
    const WordFunction sum(datapath, precision, id, words);
    if (!datapath.nodes[id].registered) return sum.fill(words[id], rows);
    if (sum.enable != nullptr) {
      sum.fill(words[id], rows);
      for (std::size_t row = 0; row < rows; ++row)
        words[id][row] = std::exchange(stored[id], sum.loads(row) ? words[id][row] : stored[id]);
      return;
    }
    sum.fill(words[id] + 1, rows - 1);
    words[id][0] = std::exchange(stored[id], sum.at(rows - 1));
    return;
  }
  std::vector<WordFunction> registers;
  std::vector<WordFunction> logic;
  const auto is_ready = [&](const std::uint64_t* column) {
    return std::ranges::none_of(stage, [&](int id) { return words[id] == column; });
  };
  for (const int id : stage)
    (datapath.nodes[id].registered ? registers : logic)
        .emplace_back(datapath, precision, id, words)
        .multiply_ahead(rows, is_ready);
  for (std::size_t row = 0; row < rows; ++row) {
    for (const WordFunction& sum : registers) words[sum.id][row] = stored[sum.id];
    for (const WordFunction& sum : logic) words[sum.id][row] = sum.at(row);
    for (const WordFunction& sum : registers) {
      if (sum.loads(row)) stored[sum.id] = sum.at(row);
    }
  }
}

Column start_words(const Datapath& datapath) {
  Column words(datapath.size());
  std::ranges::transform(datapath.nodes, words.begin(), &Datapath::Node::start);
  return words;
}

DatapathSimulator::DatapathSimulator(const Datapath& datapath, const Precision& precision)
    : datapath_(datapath), precision_(precision), words_(datapath.size()), stored_(start_words(datapath)) {}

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

Columns words_of(const Datapath& datapath, const Precision& precision, const Columns& inputs,
                 const std::vector<int>& nodes) {
  DatapathSimulator simulator(datapath, precision);
  Columns wanted(nodes.size());
  for (std::size_t first = 0; first < inputs[0].size() && !nodes.empty();
       first += DatapathSimulator::block_rows) {
    const Columns& words = simulator.run(inputs, first);
    for (std::size_t i = 0; i < nodes.size(); ++i)
      wanted[i].insert(wanted[i].end(), words[nodes[i]].begin(), words[nodes[i]].end());
  }
  return wanted;
}

Columns outputs_of(const Datapath& datapath, const Precision& precision, const Columns& inputs) {
  std::vector<int> nodes(datapath.outputs.size());
  std::ranges::transform(datapath.outputs, nodes.begin(), &Datapath::Output::node);
  return words_of(datapath, precision, inputs, nodes);
}

Columns exact_outputs_of(const Datapath& datapath, const Columns& inputs) {
  const Datapath& exact = datapath.reference ? *datapath.reference : datapath;
  return outputs_of(exact, Precision(exact), inputs);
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
