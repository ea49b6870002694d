// The heap is added a column at a time from the lowest. Each full adder is one column of a carry chain. A
// chain that goes on through several columns is an adder whose carry network the mapping may choose, and a
// chain of one column is a carry-save adder. A column takes at most one half adder, so the number of cells is
// the least possible.

#include "search/mapping/heap_adder.hpp"

#include <algorithm>
#include <utility>

#include "circuit/topologies.hpp"

namespace voltadd {
namespace {

class HeapAdder {
 public:
  HeapAdder(ChoiceNetwork& network, ToggleCounts& toggles, BitHeap heap, SumShape shape, std::uint64_t role)
      : network_(network),
        toggles_(toggles),
        heap_(std::move(heap)),
        shape_(shape),
        role_(role),
        order_(network, toggles, shape.order) {}

  std::vector<Literal> run() {
    std::vector<Literal> sums(heap_.columns.size());
    heap_.columns.emplace_back();
    for (column_ = 0; column_ < size_of(sums); ++column_) sums[column_] = add_column();
    for (const int index : chains_) {
      CarryChain& chain = network_.unfinished_chain(index);
      const int bottom = ChainSpan{index, 0, chain.first_column, chain.carry_in}.bottom();
      for (const SpanJoin& join : shape_.prefix ? exact_network(shape_.quickest ? "sklansky" : "brent-kung",
                                                                bottom, size_of(chain.columns) - 1)
                                                : std::vector<SpanJoin>())
        chain.splits[{join.hi, join.lo}] = join.split;
    }
    return sums;
  }

 private:
  struct Carry {
    Literal literal = always_false;
    int chain = -1;  ///< Negative where one has yet to start.
  };

  std::vector<Literal>& bits() { return heap_.columns[column_]; }
  Literal take() {
    const Literal bit = bits().back();
    bits().pop_back();
    return bit;
  }
  Literal take_constant() { return std::exchange(has_one_, false) ? always_true : always_false; }

  /// Constants go to the heap's own. A bit that comes twice needs no adder.
  void fold_bits() {
    std::vector<Literal> kept;
    for (const Literal bit : bits()) {
      const auto twin = std::ranges::find(kept, node_of(bit), node_of);
      if (node_of(bit) != 0 && twin == kept.end()) {
        kept.push_back(bit);
        continue;
      }
      if (bit == always_true || (twin != kept.end() && *twin != bit))
        heap_.constant += std::uint64_t{1} << column_;
      if (twin == kept.end()) continue;
      if (*twin == bit) heap_.columns[column_ + 1].push_back(bit);
      kept.erase(twin);
    }
    bits() = std::move(kept);
  }

  /// Of three bits, the two that are added first should be those whose XOR switches least, as those of like
  /// signals do. The one that waits goes to `waiting`. It is never earlier than the one that was there.
  void pair_quietly(Literal& x, Literal& y, Literal& waiting) {
    for (const auto& [stays, leaves] : {std::pair(&x, &y), {&y, &x}}) {
      if (network_[node_of(*leaves)].rank >= network_[node_of(waiting)].rank &&
          toggles_.xor_rate(node_of(*stays), node_of(waiting)) < toggles_.xor_rate(node_of(x), node_of(y)))
        std::swap(*leaves, waiting);
    }
  }

  /// A chain's windows take the carry to be a signal apart from the column's own.
  [[nodiscard]] bool suits_chain(Literal x, Literal y, Literal carry) const {
    const ChoiceNetwork::Function& own = network_[node_of(carry)];
    const std::array nodes{node_of(x), node_of(y), node_of(carry)};
    const bool is_their_gate =
        own.kind != ChoiceNetwork::Kind::input &&
        std::minmax({nodes[0], nodes[1]}) == std::minmax({node_of(own.x), node_of(own.y)});
    return nodes[0] != 0 && nodes[0] != nodes[1] && nodes[0] != nodes[2] && nodes[1] != nodes[2] &&
           !is_their_gate;
  }

  /// Puts the sum back in the column, and gives the carry.
  Carry add_bits(Literal x, Literal y, Carry carry, int level) {
    if (!suits_chain(x, y, carry.literal)) {
      const Literal differ = network_.create_xor(x, y);
      const Literal both = network_.create_and(x, y);
      bits().push_back(network_.create_xor(differ, carry.literal));
      return {network_.create_or(both, network_.create_and(differ, carry.literal))};
    }
    const int column = column_ + 1;  // Column 0 is for a carry in.
    if (carry.chain < 0)
      carry.chain = chains_.emplace_back(network_.add_chain({.columns = {},
                                                             .first_column = column,
                                                             .role = Random::mix(role_ + level) | 1U,
                                                             .carry_in = carry.literal}));
    CarryChain& chain = network_.unfinished_chain(carry.chain);
    chain.columns.resize(column + 1);
    chain.columns[column] = {x, y};
    const ChainSpan span{carry.chain, column, chain.first_column, chain.carry_in};
    bits().push_back(network_.sum(span));
    if (shape_.cells != SumShape::Cells::none)
      network_.add_adder_cell({{x, y, carry.literal},
                               bits().back(),
                               network_.carry(span),
                               shape_.cells == SumShape::Cells::inverted});
    return {network_.carry(span), carry.chain};
  }

  /// Leaves only the bits of the column's last adder.
  void add_in_order(Literal chained) {
    // With a constant among its bits, any adder may be the half adder.
    if ((bits().size() + (chained == always_false ? 0 : 1)) % 2 == 0) bits().push_back(take_constant());
    const int count = (size_of(bits()) - 2) / 2;
    const std::vector<int> places = order_.order(bits(), chained, count);
    auto place = places.begin();
    for (int k = 0; k < count; ++k, place += 3) {
      std::array inputs{bits()[place[0]], bits()[place[1]], bits()[place[2]]};
      std::ranges::stable_partition(inputs, [](Literal bit) { return node_of(bit) != 0; });
      const Literal carry = add_bits(inputs[0], inputs[1], {inputs[2]}, -1 - k).literal;
      heap_.columns[column_ + 1].push_back(carry);
      order_.note_adder(inputs, bits().back(), carry);
    }
    std::vector<Literal> left;
    for (; place != places.end(); ++place) left.push_back(bits()[*place]);
    if (const auto one = std::ranges::find(left, 0, node_of); one != left.end()) {
      has_one_ = *one == always_true;
      left.erase(one);
    }
    bits() = std::move(left);
  }

  /// In ANDs.
  [[nodiscard]] int arrival_of(Literal bit) const {
    constexpr int launch = 4;
    if (const auto known = arrivals_.find(node_of(bit)); known != arrivals_.end()) return known->second;
    return network_[node_of(bit)].flip_flop >= 0 ? launch : network_[node_of(bit)].rank;
  }

  /// Leaves only the bits of the column's last adder. Any half adder goes first, where it costs no time.
  void add_earliest_first(std::size_t carries) {
    for (int level = -1; bits().size() + carries > 3; --level) {
      std::ranges::stable_sort(bits(), std::greater{}, [&](Literal bit) { return arrival_of(bit); });
      const bool is_half = (bits().size() + carries) % 2 == 0;
      const Literal x = take();
      const Literal y = take();
      const Literal last = is_half ? take_constant() : take();
      const int ready = is_half ? arrival_of(y) : std::max(arrival_of(y) + 2, arrival_of(last));
      const Literal carry = add_bits(x, y, {last}, level).literal;
      heap_.columns[column_ + 1].push_back(carry);
      arrivals_[node_of(bits().back())] = ready + 2;
      arrivals_[node_of(carry)] = ready + (is_half ? 1 : 2);
    }
  }

  Literal add_column() {
    std::vector<Carry> carries;
    for (const Carry& carry : std::exchange(open_, {}))
      carry.chain < 0 ? bits().push_back(carry.literal) : carries.push_back(carry);
    fold_bits();
    // A chain ends where there is nothing left for it to add.
    for (; carries.size() > bits().size(); carries.erase(carries.begin()))
      bits().push_back(carries[0].literal);
    has_one_ = (heap_.constant >> column_ & 1U) != 0;
    if (has_one_ && (bits().size() + carries.size()) % 2 == 1) {
      // x + 1 is (not x) + 2x. On a sign bit, that extends the sign.
      Literal& bit = shape_.extends_signs ? bits().back() : bits().front();
      heap_.columns[column_ + 1].push_back(std::exchange(bit, inverse(bit)));
      has_one_ = false;
    }
    if (shape_.quickest && bits().size() + carries.size() > 3) add_earliest_first(carries.size());
    if (shape_.order != AdderTiming::none && bits().size() + carries.size() > 3)
      add_in_order(carries.empty() ? always_false : carries[0].literal);
    for (int level = -1; shape_.tree && bits().size() + carries.size() > 3; --level) {
      pair_quietly(bits()[0], bits()[1], bits()[2]);
      const std::array first{bits()[0], bits()[1], bits()[2]};
      bits().erase(bits().begin(), bits().begin() + 3);
      const Literal carry = add_bits(first[0], first[1], {first[2]}, level).literal;
      heap_.columns[column_ + 1].push_back(carry);
    }
    for (int level = 0; level < size_of(carries) || bits().size() > 1; ++level) {
      const Carry carry =
          level < size_of(carries) ? carries[level] : Carry{bits().size() > 2 ? take() : take_constant()};
      if (bits().size() > 2) pair_quietly(bits().end()[-1], bits().end()[-2], bits().end()[-3]);
      const Literal x = take();
      const Literal y = bits().empty() ? take_constant() : take();
      open_.push_back(add_bits(x, y, carry, level));
      if (shape_.order != AdderTiming::none)
        order_.note_adder({x, y, carry.literal}, bits().back(), open_.back().literal);
    }
    return bits().empty() ? take_constant() : take();
  }

  ChoiceNetwork& network_;
  ToggleCounts& toggles_;
  BitHeap heap_;
  SumShape shape_;
  std::uint64_t role_;
  CompressorOrder order_;
  int column_ = 0;
  bool has_one_ = false;  ///< The constant has a 1 in this column that is not yet added.
  std::vector<Carry> open_;
  std::vector<int> chains_;
  std::map<int, int> arrivals_;  ///< By function, for the results of its own tree.
};

}  // namespace

std::vector<Literal> add_heap(ChoiceNetwork& network, ToggleCounts& toggles, BitHeap heap, SumShape shape,
                              std::uint64_t role) {
  return HeapAdder(network, toggles, std::move(heap), shape, role).run();
}

}  // namespace voltadd
