// Full adders keep the value of a heap in whatever order they take its bits. But no SAT solver can show two
// different orders equal, once a column has more than a dozen bits. So the order is read from the netlist:
// three bits were added together if it has their XOR or their majority. A wrong guess only costs time.
#include "proof/sums.hpp"

#include <algorithm>

namespace voltadd {
namespace {

using Sample = Sweeper::Probe;

struct SumOrderParams {
  /// What it says for a full adder if the netlist has its carry, its sum, or a gate on two of its inputs.
  int carry_score = 8;
  int sum_score = 6;
  int pair_score = 1;
  std::size_t most_bits_for_pairs = 12;  ///< In a taller column, only a sum or a carry counts.
  int other_orders = 24;                 ///< In each column.
  int rare_bit_conflicts = 2000;
};
constexpr SumOrderParams order_params;

using Triple = std::array<int, 3>;  ///< Rising places in a column.

/// A full adder on three places of a column. A constant 1 is added to a lone bit x as (not x) + 2x, and
/// `inverted` is the input that is such a bit. A half adder has the column's constant for its third input,
/// and repeats its second place.
struct Compressor {
  Triple places = {0, 1, 2};
  int inverted = -1;
  int score = -1;

  [[nodiscard]] bool is_half() const { return places[1] == places[2]; }
  /// Takes its inputs out of a column, where its sum then goes.
  template <class Bit>
  std::array<Bit, 3> take(std::vector<Bit>& column) const {
    const std::array bits{column[places[0]], column[places[1]], column[places[2]]};
    for (int input = is_half() ? 1 : 2; input >= 0; --input) column.erase(column.begin() + places[input]);
    return bits;
  }

  [[nodiscard]] bool shares_a_bit(const Triple& other) const {
    return std::ranges::find_first_of(other, places) != other.end();
  }
  /// The triples that keep all their bits after take(), at their new places.
  [[nodiscard]] std::vector<Triple> others(std::vector<Triple> triples) const {
    std::erase_if(triples, [&](const Triple& triple) { return shares_a_bit(triple); });
    for (Triple& triple : triples) {
      for (int& place : triple)
        place -= static_cast<int>(
            std::lower_bound(places.begin(), places.end() - (is_half() ? 1 : 0), place) - places.begin());
    }
    return triples;
  }
};

struct ColumnOrder {
  std::vector<Compressor> last_first = {};
  int score = -1;
};

template <class Function>
Sample sample_from(Function function, const Sample& x, const Sample& y, const Sample& z = {}) {
  Sample made;
  for (std::size_t i = 0; i < made.size(); ++i) made[i] = function(x[i], y[i], z[i]);
  return made;
}
constexpr auto parity = [](std::uint64_t x, std::uint64_t y, std::uint64_t z) { return x ^ y ^ z; };
constexpr auto majority = [](std::uint64_t x, std::uint64_t y, std::uint64_t z) {
  return (x & y) | (z & (x | y));
};
constexpr Sample all_ones{UINT64_MAX, UINT64_MAX, UINT64_MAX, UINT64_MAX, UINT64_MAX};

class OrderFinder {
 public:
  explicit OrderFinder(const Sweeper& network) : network_(network) {}

  /// `has_one` says that a constant 1 is yet to be added.
  ColumnOrder order(const std::vector<Sample>& bits, bool has_one) { return order(bits, has_one, {}, 2); }

 private:
  /// `likely` has the triples with a sum or a carry in the netlist, among the first `known` bits. To find
  /// them all anew after each full adder would take the fourth power of the column's height.
  ColumnOrder order(const std::vector<Sample>& bits, bool has_one, std::vector<Triple> likely, int known) {
    if (bits.size() < 3)
      return {{},
              bits.size() == 2 &&
                      network_.has(sample_from(majority, bits[0], bits[1], has_one ? all_ones : Sample{}))
                  ? order_params.carry_score
                  : 0};
    const bool may_invert = has_one && bits.size() % 2 == 1;
    const bool is_tall = bits.size() > order_params.most_bits_for_pairs;
    if (!is_tall) likely.clear();
    for (int k = is_tall ? known : 2; k < size_of(bits) && network_.merges(); ++k) {
      for (int j = 1; j < k; ++j) {
        for (int i = 0; i < j; ++i) {
          if (!is_tall || scored(bits, {i, j, k}, may_invert).score > 0) likely.push_back({i, j, k});
        }
      }
    }
    ColumnOrder best;
    std::vector<Compressor> firsts = candidates(bits, likely, may_invert);
    if (bits.size() % 2 == 0 && firsts[0].score < order_params.carry_score + order_params.sum_score &&
        network_.merges()) {
      if (const auto [half, next_score] = half_adder(bits, has_one);
          next_score > std::max(firsts[0].score, order_params.sum_score - 1))
        firsts.insert(firsts.begin(), half);
    }
    for (const Compressor& first : firsts) {
      if (best.score >= 0 && other_orders_-- <= 0) break;
      std::vector<Sample> rest = bits;
      const auto [x, y, z] = first.take(rest);
      const bool takes_one = has_one && (first.is_half() || first.inverted >= 0);
      rest.push_back(sample_from(parity, sample_from(parity, x, y, first.is_half() ? Sample{} : z),
                                 takes_one ? all_ones : Sample{}));
      ColumnOrder own = order(rest, has_one && !takes_one, first.others(likely), size_of(rest) - 1);
      own.last_first.push_back(first);
      own.score += first.score;
      if (own.score > best.score) best = std::move(own);
    }
    return best;
  }

  [[nodiscard]] Compressor scored(const std::vector<Sample>& bits, Triple places, bool may_invert) const {
    const bool has_sum = network_.has(sample_from(parity, bits[places[0]], bits[places[1]], bits[places[2]]));
    Compressor best;
    // The last adder of a column must take the 1.
    for (int inverted = may_invert && bits.size() == 3 ? 0 : -1; inverted < (may_invert ? 3 : 0);
         ++inverted) {
      std::array own{bits[places[0]], bits[places[1]], bits[places[2]]};
      if (inverted >= 0) own[inverted] = sample_from(parity, own[inverted], all_ones);
      const bool has_carry = network_.has(sample_from(majority, own[0], own[1], own[2]));
      int score = (has_sum ? order_params.sum_score : 0) + (has_carry ? order_params.carry_score : 0);
      for (int i = 0; i < 3 && !has_carry && bits.size() <= order_params.most_bits_for_pairs; ++i) {
        const Sample& next = own[(i + 1) % 3];
        for (const Sample& gate :
             {sample_from(majority, own[i], next), sample_from(majority, own[i], next, all_ones)})
          score += network_.has(gate) ? order_params.pair_score : 0;
      }
      if (score > best.score) best = {places, inverted, score};
    }
    return best;
  }

  /// The first two inputs of any full adder may look like a half adder. The true one has a sum that the next
  /// full adder takes, whose score this also gives.
  [[nodiscard]] std::pair<Compressor, int> half_adder(std::vector<Sample> bits, bool has_one) const {
    const Sample constant = has_one ? all_ones : Sample{};
    const int count = size_of(bits);
    std::pair<Compressor, int> best{{}, 0};
    bits.emplace_back();
    for (int j = 1; j < count; ++j) {
      for (int i = 0; i < j; ++i) {
        bits.back() = sample_from(parity, bits[i], bits[j], constant);
        const int score =
            (network_.has(sample_from(majority, bits[i], bits[j], constant)) ? order_params.carry_score : 0) +
            (network_.has(bits.back()) ? order_params.sum_score : 0);
        for (int l = 1; l < count && score > 0; ++l) {
          for (int k = 0; k < l; ++k) {
            if (k == i || k == j || l == i || l == j) continue;
            const int next_score = scored(bits, {k, l, count}, false).score;
            if (std::pair(next_score, score) > std::pair(best.second, best.first.score))
              best = {{{i, j, j}, -1, score}, next_score};
          }
        }
      }
    }
    return best;
  }

  /// The likeliest full adder, and then the others with evidence that would take one of its bits.
  [[nodiscard]] std::vector<Compressor> candidates(const std::vector<Sample>& bits,
                                                   const std::vector<Triple>& likely, bool may_invert) const {
    const int top = size_of(bits) - 1;
    std::vector found{scored(bits, {top - 2, top - 1, top}, may_invert)};
    for (auto places = likely.rbegin();
         places != likely.rend() && found[0].score < order_params.carry_score + order_params.sum_score;
         ++places) {
      if (const Compressor own = scored(bits, *places, may_invert); own.score > found[0].score)
        found[0] = own;
    }
    for (auto places = likely.rbegin(); places != likely.rend() && other_orders_ > 0; ++places) {
      if (*places == found[0].places || !found[0].shares_a_bit(*places)) continue;
      if (const Compressor own = scored(bits, *places, may_invert); own.score >= order_params.sum_score)
        found.push_back(own);
    }
    return found;
  }

  const Sweeper& network_;
  int other_orders_ = order_params.other_orders;
};

Literal create_carry(Sweeper& network, Literal x, Literal y, Literal z) {
  const Literal both = network.create_and(x, y);
  return network.merged(network.create_or(both, network.create_and(network.create_or(x, y), z)));
}

/// Constants go to the heap's own, and a bit that comes twice goes to the next column.
std::vector<Literal> distinct_bits(BitHeap& heap, int column) {
  std::vector<Literal> kept;
  for (const Literal bit : heap.columns[column]) {
    const auto twin = std::ranges::find(kept, node_of(bit), node_of);
    if (bit == always_true || (twin != kept.end() && *twin != bit))
      heap.constant += std::uint64_t{1} << column;
    if (twin != kept.end() && *twin == bit) heap.columns[column + 1].push_back(bit);
    if (twin != kept.end()) {
      kept.erase(twin);
    } else if (node_of(bit) != 0) {
      kept.push_back(bit);
    }
  }
  return kept;
}

Literal add_column(Sweeper& network, BitHeap& heap, int column) {
  std::vector<Literal> bits = distinct_bits(heap, column);
  std::vector<Literal>& carries = heap.columns[column + 1];
  bool has_one = (heap.constant >> column & 1U) != 0;
  const auto add = [&](Literal x, Literal y, Literal z) {
    carries.push_back(create_carry(network, x, y, z));
    return network.merged(network.create_xor(network.create_xor(x, y), z));
  };
  // A carry behind a row of half adders is so seldom 1 that any two bits would seem to be added to it.
  for (const Literal bit : bits) {
    const Sample own = network.probe(bit);
    if (bits.size() > 3 && network.merges() && (own == Sample{} || own == all_ones))
      network.compare(bit, inverse(always_false, own == all_ones), order_params.rare_bit_conflicts);
  }
  std::vector<Sample> samples(bits.size());
  std::ranges::transform(bits, samples.begin(), [&](Literal bit) { return network.probe(bit); });
  const std::vector<Compressor> order = OrderFinder(network).order(samples, has_one).last_first;
  for (auto compressor = order.rbegin(); compressor != order.rend(); ++compressor) {
    std::array<Literal, 3> own = compressor->take(bits);
    if (compressor->is_half()) own[2] = inverse(always_false, std::exchange(has_one, false));
    if (compressor->inverted >= 0 && std::exchange(has_one, false))
      own[compressor->inverted] = add(own[compressor->inverted], always_true, always_false);
    bits.push_back(add(own[0], own[1], own[2]));
  }
  bits.resize(2, always_false);
  return add(bits[0], bits[1], inverse(always_false, has_one));
}

}  // namespace

std::vector<Literal> create_sum(Sweeper& network, const WordGraph::Word& word, BitHeap heap) {
  std::vector<Literal> bits;
  if (!word.carries) {
    heap.columns.emplace_back();
    while (bits.size() + 1 < heap.columns.size()) bits.push_back(add_column(network, heap, size_of(bits)));
    return bits;
  }
  for (const std::optional<OutputRule>& rule : word.carries->rules) {
    const int k = size_of(bits);
    Literal& bit = bits.emplace_back(always_false);
    if (!rule) continue;
    bit = create_function(network, rule->guess, heap.columns, rule->lowest - 1);
    for (int below = rule->lowest; below < k; ++below)
      bit = create_carry(network, heap.columns[below][0], heap.columns[below][1], bit);
    bit = network.create_xor(create_function(network, rule->own, heap.columns, k), bit);
  }
  return bits;
}

}  // namespace voltadd
