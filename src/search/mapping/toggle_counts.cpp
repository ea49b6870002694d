#include "search/mapping/toggle_counts.hpp"

#include <bit>
#include <cassert>

#include "support/vectorized.hpp"

namespace voltadd {
namespace {

using Signature = ToggleCounts::Signature;

/// The share of rows in which two signatures differ. The first row of a word follows no other.
float differing_share(const Signature& one, const Signature& other) {
  std::uint64_t rows = 0;
  for (std::size_t word = 0; word < one.size(); ++word)
    rows += std::popcount((one[word] ^ other[word]) >> 1U);
  return static_cast<float>(rows) / (63 * ToggleCounts::words);
}

Signature a_row_earlier(Signature levels) {
  for (std::uint64_t& word : levels) word <<= 1U;
  return levels;
}

/// A function's levels for each set of its leaves that has switched. By Shannon's expansion, each step takes
/// one more leaf out of all the cofactors, both before and after its edge.
void switch_leaves(Truth truth, int size, const std::array<const Signature*, max_cell_inputs>& leaves,
                   std::array<Signature, 1U << max_cell_inputs>& outputs) {
  for (unsigned state = 0; state >> size == 0; ++state)
    outputs[state].fill(0 - std::uint64_t{truth >> state & 1U});
  for (int leaf = 0; leaf < size; ++leaf) {
    const Signature after = *leaves[leaf];
    for (unsigned state = 0; state >> size == 0; ++state) {
      if ((state >> leaf & 1U) != 0) continue;
      Signature& low = outputs[state];
      Signature& high = outputs[state | 1U << leaf];
      for (std::size_t word = 0; word < after.size(); ++word) {
        const std::uint64_t differs = low[word] ^ high[word];
        high[word] = low[word] ^ (differs & after[word]);
        low[word] ^= differs & after[word] << 1U;
      }
    }
  }
}

}  // namespace

std::uint64_t ToggleCounts::levels(Literal literal, std::size_t word) {
  return known(node_of(literal)).levels[word] ^ (is_inverted(literal) ? UINT64_MAX : 0);
}

std::uint64_t ToggleCounts::span_levels(const ChoiceNetwork::Function& function, std::size_t word) {
  using Kind = ChoiceNetwork::Kind;
  std::uint64_t value = function.kind == Kind::carry ? levels(function.span.carry_in, word) : UINT64_MAX;
  for (int k = function.span.lo; k <= function.span.hi; ++k) {
    const std::uint64_t x = levels(network_.chain(function.span.chain).columns[k][0], word);
    const std::uint64_t y = levels(network_.chain(function.span.chain).columns[k][1], word);
    value &= function.kind == Kind::propagate ? x ^ y : x | y;
    if (function.kind == Kind::carry) value |= x & y;
  }
  return value;
}

const ToggleCounts::Known& ToggleCounts::known(int function) {
  using Kind = ChoiceNetwork::Kind;
  if (function >= size_of(by_function_)) by_function_.resize(network_.size());
  if (by_function_[function] != nullptr) return *by_function_[function];
  const ChoiceNetwork::Function& own = network_[function];
  if (own.kind == Kind::input && own.x < 0)
    return *(by_function_[function] = &known(node_of(network_.registers()[own.flip_flop].data)));
  Signature made{};
  for (std::size_t word = 0; word < words && own.kind != Kind::constant; ++word) {
    made[word] = own.kind == Kind::input          ? inputs_[own.x][word]
                 : own.kind == Kind::conjunction  ? levels(own.x, word) & levels(own.y, word)
                 : own.kind == Kind::exclusive_or ? levels(own.x, word) ^ levels(own.y, word)
                                                  : span_levels(own, word);
  }
  float rate = 0;
  run_vectorized([&] { rate = differing_share(made, a_row_earlier(made)); });
  known_.push_back({made, busy_share_ * rate});
  return *(by_function_[function] = &known_.back());
}

float ToggleCounts::rate(int function) { return known(function).rate; }

float ToggleCounts::true_share(Literal literal) {
  const float share = differing_share(known(node_of(literal)).levels, {});
  return busy_share_ * (is_inverted(literal) ? 1 - share : share);
}

float ToggleCounts::xor_rate(int one, int other) {
  Signature levels = known(one).levels;
  const Signature& others = known(other).levels;
  for (std::size_t word = 0; word < words; ++word) levels[word] ^= others[word];
  return differing_share(levels, a_row_earlier(levels));
}

const ToggleCounts::Table& ToggleCounts::table(const std::array<int, max_cell_inputs>& leaves, int size,
                                               Truth truth) {
  assert(size >= 0 && size <= max_cell_inputs);
  if ((truth & 1U) != 0) truth = ~truth & all_states(size);
  const std::array key{leaves[0], leaves[1], leaves[2], leaves[3], static_cast<int>(truth)};
  if (const Table* known = tables_.find(key)) return *known;
  std::array<const Signature*, max_cell_inputs> levels{};
  for (int leaf = 0; leaf < size; ++leaf) levels[leaf] = &known(leaves[leaf]).levels;
  Table& table = tables_.add(key, {});
  run_vectorized([&] {
    std::array<Signature, 1U << max_cell_inputs> outputs;
    switch_leaves(truth, size, levels, outputs);
    for (unsigned after = 0; after >> size == 0; ++after) {
      for (unsigned before = 0; before < after; ++before) {
        if ((before & ~after) == 0)
          table.rates_[Table::ternary[before] + Table::ternary[after]] =
              busy_share_ * differing_share(outputs[before], outputs[after]);
      }
    }
  });
  return table;
}

bool ToggleCounts::forget() {
  constexpr std::size_t most_tables = 150000;  // About 60 MB.
  if (tables_.size() <= most_tables) return false;
  tables_ = {};
  return true;
}

}  // namespace voltadd
