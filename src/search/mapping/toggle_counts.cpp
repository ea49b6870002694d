#include "search/mapping/toggle_counts.hpp"

#include <bit>
#include <cassert>

namespace voltadd {
namespace {

using Signature = ToggleCounts::Signature;

/// The share of rows in which two signatures differ. The first row of a word follows no other.
float differing_share(const Signature& one, const Signature& other) {
  // Counted a byte at a time, which vectorizes on processors with no instruction for it.
  std::uint64_t sums = 0;
  for (std::size_t word = 0; word < one.size(); ++word) {
    std::uint64_t bits = (one[word] ^ other[word]) >> 1U;
    bits -= bits >> 1U & 0x5555555555555555ULL;
    bits = (bits & 0x3333333333333333ULL) + (bits >> 2U & 0x3333333333333333ULL);
    bits = (bits + (bits >> 4U)) & 0x0f0f0f0f0f0f0f0fULL;
    sums += (bits + (bits >> 8U)) & 0x00ff00ff00ff00ffULL;
  }
  return static_cast<float>(sums * 0x0001000100010001ULL >> 48U) / (63 * ToggleCounts::words);
}

Signature a_row_earlier(Signature levels) {
  for (std::uint64_t& word : levels) word <<= 1U;
  return levels;
}

/// By Shannon's expansion on the last leaf.
Signature levels_of(Truth truth, int size, const std::array<const Signature*, max_cell_inputs>& leaves) {
  Signature levels{};
  if (truth == 0 || truth == all_states(size)) {
    levels.fill(truth == 0 ? 0 : UINT64_MAX);
    return levels;
  }
  assert(size > 0);  // A function of no leaves is a constant.
  const Truth low = truth & all_states(size - 1);
  const Truth high = truth >> (1U << (size - 1));
  levels = levels_of(low, size - 1, leaves);
  if (low == high) return levels;
  const Signature other = levels_of(high, size - 1, leaves);
  for (std::size_t word = 0; word < levels.size(); ++word)
    levels[word] ^= (levels[word] ^ other[word]) & (*leaves[size - 1])[word];
  return levels;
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
  known_.push_back({made, busy_share_ * differing_share(made, a_row_earlier(made))});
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
  const auto [place, is_new] =
      tables_.try_emplace({leaves[0], leaves[1], leaves[2], leaves[3], static_cast<int>(truth)});
  if (!is_new) return place->second;
  std::array<Signature, max_cell_inputs> earlier;
  for (int leaf = 0; leaf < size; ++leaf) earlier[leaf] = a_row_earlier(known(leaves[leaf]).levels);
  std::array<Signature, 1U << max_cell_inputs> outputs;
  for (unsigned after = 0; after >> size == 0; ++after) {
    std::array<const Signature*, max_cell_inputs> seen{};
    for (int leaf = 0; leaf < size; ++leaf)
      seen[leaf] = (after >> leaf & 1U) != 0 ? &known(leaves[leaf]).levels : &earlier[leaf];
    outputs[after] = levels_of(truth, size, seen);
    for (unsigned before = 0; before < after; ++before) {
      if ((before & ~after) == 0)
        place->second.rates_[Table::ternary[before] + Table::ternary[after]] =
            busy_share_ * differing_share(outputs[before], outputs[after]);
    }
  }
  return place->second;
}

bool ToggleCounts::forget() {
  constexpr std::size_t most_tables = 150000;  // About 60 MB.
  if (tables_.size() <= most_tables) return false;
  tables_.clear();
  return true;
}

}  // namespace voltadd
