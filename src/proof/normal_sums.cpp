// No SAT solver can show that 3(a + b) + 14c is 3a + 16c - 2c + 3b for wide words. But both are one
// polynomial in the bits of a, b and c, once the bits of each inner sum are replaced by what they add up to:
// backward rewriting (Ciesielski and others, 2015). Adders are then built from the polynomial alone, in a
// fixed order. Every replacement is an identity, so a poor choice of one can only cost the proof, and never
// falsify it.
#include "proof/normal_sums.hpp"

#include <algorithm>
#include <cassert>
#include <deque>

#include "support/text.hpp"

namespace voltadd {
namespace {

constexpr std::size_t most_normal_bits = 400000;  ///< In all heaps: several seconds.

}  // namespace

void NormalSums::add(Polynomial& polynomial, Literal literal, std::uint64_t weight, int width) {
  const auto add_to = [&](int node, std::uint64_t more) {
    polynomial[node] = (polynomial[node] + more) & low_mask(width);
    if (polynomial[node] == 0) polynomial.erase(node);
  };
  if (is_inverted(literal)) add_to(0, weight);
  if (node_of(literal) != 0) add_to(node_of(literal), is_inverted(literal) ? 0 - weight : weight);
}

/// Sums share bits: 3x has the lowest bit and the sign of x. Only the bits that are new in a sum must all go.
void NormalSums::substitute(const Sum& sum, Polynomial& polynomial, int width) {
  const auto is_read = [&](Literal bit) { return node_of(bit) != 0 && polynomial.contains(node_of(bit)); };
  const auto own = std::ranges::find_if(
      sum.bits, [&](Literal bit) { return is_read(bit) && sum.made.contains(node_of(bit)); });
  if (own == sum.bits.end()) return;
  for (const auto first : {std::ranges::find_if(sum.bits, is_read), own}) {
    const WordType type{width, true};
    const WideInt weight = type.value(type.wrap(polynomial.at(node_of(*first))));
    const auto factor =
        static_cast<std::uint64_t>((is_inverted(*first) ? -weight : weight) >> (first - sum.bits.begin()));
    // What the sum loses as it wraps must not reach the columns that count.
    if (size_of(sum.bits) + std::countr_zero(factor) < width) continue;
    Polynomial rewritten = polynomial;
    for (int place = 0; place < size_of(sum.bits); ++place)
      add(rewritten, sum.bits[place], 0 - (factor << place), width);
    if (std::ranges::any_of(sum.bits, [&](Literal bit) {
          return node_of(bit) != 0 && rewritten.contains(node_of(bit)) &&
                 (sum.made.contains(node_of(bit)) || !is_read(bit));
        }))
      continue;
    for (const auto& [node, more] : sum.polynomial)
      add(rewritten, node == 0 ? always_true : 2 * node, factor * more, width);
    polynomial = std::move(rewritten);
    return;
  }
}

/// The earliest literal that is known to be the same.
Literal NormalSums::earliest(Literal literal) {
  while (node_of(literal) != 0 && network_.merged(literal) != literal) literal = network_.merged(literal);
  return literal;
}

/// If no values of its bits can make the sum wrap, this makes it one of 64 columns, and gives its type.
std::optional<WordType> NormalSums::widen(Polynomial& polynomial, int width) {
  assert(width > 0 && width <= all_columns);
  for (const bool is_signed : {false, true}) {
    const WordType type{width, is_signed};
    Polynomial whole;
    Range range;
    for (const auto& [node, weight] : polynomial) {
      const bool is_top = weight == std::uint64_t{1} << (width - 1);
      const WordType own{width, is_signed || (node != 0 && !is_top)};
      const WideInt value = own.value(whole[node] = own.wrap(weight));
      range = range + (node == 0 ? Range{value, value} : Range{value, value}.with_zero());
    }
    if (!type.range().contains(range)) continue;
    polynomial = std::move(whole);
    return WordType::of(range);
  }
  return std::nullopt;
}

/// A column depends only on the weights up to it, so a narrower sum has the low bits of a wider one.
std::vector<Literal> NormalSums::add_up(const Polynomial& polynomial, int width) {
  std::vector<std::deque<Literal>> columns(width + 1);
  std::uint64_t constant = polynomial.contains(0) ? polynomial.at(0) : 0;
  for (const auto& [node, weight] : polynomial) {
    for (std::uint64_t left = node == 0 ? 0 : weight; (left & low_mask(width)) != 0; ++heap_bits_) {
      const std::uint64_t digit = left & (0 - left);
      const bool negative = (left & digit << 1U) != 0;
      columns[std::countr_zero(left)].push_back(inverse(2 * node, negative));
      constant -= negative ? digit : 0;
      left = negative ? left + digit : left - digit;
    }
  }
  if (heap_bits_ > most_normal_bits) reject("the sums are too large to prove");
  std::vector<Literal> bits(width);
  for (int place = 0; place < width; ++place, constant >>= 1U) {
    std::deque<Literal>& column = columns[place];
    if ((constant & 1U) != 0) column.push_back(always_true);
    while (column.size() > 1) {
      std::array<Literal, 3> own{};
      for (std::size_t i = 0; i < own.size() && !column.empty(); ++i, column.pop_front())
        own[i] = column.front();
      const Literal half = network_.create_xor(own[0], own[1]);
      const Literal both = network_.create_and(own[0], own[1]);
      columns[place + 1].push_back(network_.create_or(both, network_.create_and(half, own[2])));
      column.push_back(network_.create_xor(half, own[2]));
    }
    bits[place] = column.empty() ? always_false : column[0];
  }
  return bits;
}

std::vector<Literal> NormalSums::create(const BitHeap& heap, const SumHint& hint) {
  std::optional<WordType> whole = hint.whole;
  const int width = size_of(heap.columns);
  assert(width > 0 && width <= all_columns);
  Polynomial polynomial;
  add(polynomial, always_true, heap.constant, width);
  for (int place = 0; place < width; ++place) {
    for (const Literal bit : heap.columns[place])
      add(polynomial, earliest(bit), std::uint64_t{1} << place, width);
  }
  for (auto sum = sums_.rbegin(); sum != sums_.rend() && !hint.is_opaque; ++sum)
    substitute(*sum, polynomial, width);

  for (const Sum& known : sums_) {
    if (whole || size_of(known.bits) < width || known.polynomial.size() < polynomial.size()) continue;
    Polynomial difference = polynomial;
    for (const auto& [node, weight] : known.polynomial)
      add(difference, node == 0 ? always_true : 2 * node, 0 - weight, width);
    if (difference.empty()) return {known.bits.begin(), known.bits.begin() + width};
  }
  if (!whole) whole = widen(polynomial, width);
  std::vector<Literal> bits = add_up(polynomial, whole ? whole->width : width);
  for (const auto& entry : polynomial) seen_.insert(entry.first);
  std::set<int> made;
  for (Literal& bit : bits) {
    bit = earliest(bit);
    if (seen_.insert(node_of(bit)).second) made.insert(node_of(bit));
  }
  if (whole) bits.resize(all_columns, whole->is_signed ? bits.back() : always_false);
  sums_.push_back({std::move(polynomial), bits, std::move(made)});
  bits.resize(width);
  return bits;
}

}  // namespace voltadd
