// Each column's adders take its three earliest bits (Oklobdzija, Villeger and Liu, 1996), and its last one
// takes the last carry of the column below. In a loop, the bits that do not depend on it are first summed by
// themselves, so that a register can part them from it.
#include <boost/graph/adjacency_list.hpp>
#include <boost/graph/strong_components.hpp>
#include <utility>

#include "graph/bit_graph.hpp"
#include "support/random.hpp"

namespace voltadd {
namespace {

/// By bit, and then by word for its sum: a number that is the same for all that share a loop.
std::vector<int> loops_of(const WordGraph& graph) {
  const int bits = size_of(graph.bits);
  boost::adjacency_list<> reads(bits + graph.words.size());
  for (int bit = 0; bit < bits; ++bit) {
    const WordGraph::Bit& own = graph.bits[bit];
    boost::add_edge(bit, own.operation == WordGraph::Operation::sum ? bits + own.word : node_of(own.x),
                    reads);
    boost::add_edge(bit, node_of(own.y), reads);
  }
  for (int word = 0; word < size_of(graph.words); ++word) {
    for (const std::vector<Literal>& column : graph.words[word].heap.columns) {
      for (const Literal literal : column) boost::add_edge(bits + word, node_of(literal), reads);
    }
  }
  std::vector<int> loops(boost::num_vertices(reads));
  std::vector<boost::default_color_type> colours(loops.size());
  boost::strong_components(reads, loops.data(), boost::color_map(colours.data()));
  return loops;
}

class Expansion {
 public:
  Expansion(const WordGraph& graph, BitGraph& bits, bool by_joins)
      : graph_(graph), bits_(bits), maker_(bits), by_joins_(by_joins), loops_(loops_of(graph)) {}

  std::vector<Literal> run() {
    std::vector<std::pair<Literal, const WordGraph::Bit*>> fed_back;
    const auto source = [&](const WordGraph::Bit& bit, const std::vector<Literal>& known) {
      BitGraph::Node node{Kind::input, bit.word, bit.place, {}, bit.is_unreset};
      if (bit.operation == WordGraph::Operation::input) return maker_.add(node);
      node.kind = Kind::stored;
      if (std::max(node_of(bit.x), node_of(bit.y)) >= size_of(known))
        return fed_back.emplace_back(maker_.add(node), &bit).first;
      node.inputs = {translated(known, bit.x), translated(known, bit.y)};
      return maker_.store(node);
    };
    std::vector<Literal> known = build_in(maker_, graph_, source, [&](int word, const BitHeap& heap) {
      word_ = word;
      return graph_.words[word].carries ? add_operands(heap) : add_heap(heap);
    });
    for (const auto& [own, bit] : fed_back)
      bits_.nodes[node_of(own)].inputs = {translated(known, bit->x), translated(known, bit->y)};
    for (const Literal bit : graph_.output_bits()) bits_.outputs.push_back(translated(known, bit));
    std::tie(bits_.reset, bits_.reset_is_async) = std::tie(graph_.reset, graph_.reset_is_async);
    bits_.find_live_nodes();
    return known;
  }

 private:
  using Kind = BitGraph::Kind;
  struct Addend {
    Literal literal = always_false;
    int row = max_partial_products;  ///< What adders give comes after what the heap had.
  };
  using Addends = std::vector<std::vector<Addend>>;

  /// In ANDs.
  int depth_of(Literal literal) {
    for (int node = size_of(depths_); node < bits_.size(); ++node) {
      const Kind kind = bits_.nodes[node].kind;
      int depth = 0;
      int pins = 0;
      for (const Literal input : bits_.nodes[bits_.cell_of(node)].inputs) {
        if (kind <= Kind::stored || node_of(input) == 0) continue;
        depth = std::max(depth, depths_[node_of(input)]);
        ++pins;
      }
      depths_.push_back(
          pins == 0 ? 0 : depth + (pins - 1) * (kind == Kind::conjunction || kind == Kind::carry ? 1 : 2));
    }
    return node_of(literal) == 0 ? -1 : depths_[node_of(literal)];
  }

  Literal add_adder(int column, const std::array<Addend, 3>& inputs, bool ends_column, std::uint64_t part) {
    return maker_.add({.kind = Kind::adder,
                       .word = word_,
                       .place = column,
                       .inputs = {inputs[0].literal, inputs[1].literal, inputs[2].literal},
                       .part = part == 0 ? 0 : Random::mix(part),
                       .ends_column = ends_column,
                       .rows = {inputs[0].row, inputs[1].row, inputs[2].row}});
  }

  /// Leaves at most one constant in the column, and no bit twice.
  static void fold_column(Addends& columns, int column, std::uint64_t& constant) {
    std::vector<Addend> kept;
    for (const Addend& bit : columns[column]) {
      const auto twin = std::ranges::find(kept, node_of(bit.literal),
                                          [](const Addend& own) { return node_of(own.literal); });
      if (bit.literal == always_true || (twin != kept.end() && twin->literal != bit.literal))
        constant += std::uint64_t{1} << column;
      if (twin != kept.end() && twin->literal == bit.literal) columns[column + 1].push_back(bit);
      if (twin != kept.end()) {
        kept.erase(twin);
      } else if (node_of(bit.literal) != 0) {
        kept.push_back(bit);
      }
    }
    if ((constant >> column & 1U) != 0) kept.push_back({always_true});
    columns[column] = std::move(kept);
  }

  std::vector<Literal> add_columns(Addends columns, std::uint64_t constant, bool is_outside) {
    std::vector<Literal> sums(columns.size());
    columns.emplace_back();
    Literal chained = always_false;
    for (int column = 0; column < size_of(sums); ++column) {
      fold_column(columns, column, constant);
      std::vector<Addend>& bits = columns[column];
      const Literal carry = std::exchange(chained, always_false);
      int left = size_of(bits) + (carry == always_false ? 0 : 1);
      sums[column] = bits.empty() ? carry : bits[0].literal;
      while (left > 1) {
        const int count = left % 2 == 0 ? 2 : 3;
        const bool is_last = (left -= count - 1) == 1;
        std::ranges::stable_sort(
            bits, {}, [&](const Addend& own) { return std::pair(depth_of(own.literal), -own.row); });
        std::array<Addend, 3> inputs;
        const int taken = std::min(count, size_of(bits));
        std::copy_n(bits.begin(), taken, inputs.begin());
        bits.erase(bits.begin(), bits.begin() + taken);
        if (taken < count) inputs[2] = {carry};
        sums[column] = add_adder(column, inputs, is_last, 2 * (left - 1) + (is_outside ? 1 : 0));
        bits.push_back({sums[column]});
        is_last ? void(chained = sums[column] + 2) : columns[column + 1].push_back({sums[column] + 2});
      }
    }
    return sums;
  }

  std::vector<Literal> add_heap(const BitHeap& heap) {
    Addends outside(heap.columns.size());
    Addends inside(heap.columns.size());
    bool is_looped = false;
    for (std::size_t column = 0; column < heap.columns.size(); ++column) {
      for (int row = 0; row < size_of(heap.columns[column]); ++row) {
        const bool in_loop = loops_[node_of(graph_.words[word_].heap.columns[column][row])] ==
                             loops_[graph_.bits.size() + word_];
        (in_loop ? inside : outside)[column].push_back({heap.columns[column][row], row});
        is_looped = is_looped || in_loop;
      }
    }
    std::vector<Literal> sums = add_columns(std::move(outside), heap.constant, is_looped);
    if (!is_looped) return sums;
    for (std::size_t column = 0; column < sums.size(); ++column) inside[column].push_back({sums[column]});
    return add_columns(std::move(inside), 0, false);
  }

  /// The carry out of a span of a sum of two operands, as one ripple for each column that carries start at.
  Literal rippled(const BitHeap& heap, int hi, int lo, Literal carry) {
    std::vector<Literal>& chain = ripples_[{lo, carry}];
    for (int k = lo + size_of(chain); k <= hi; ++k)
      chain.push_back(add_adder(
          k, {Addend{heap.columns[k][0], 0}, {heap.columns[k][1], 1}, {k > lo ? chain.back() + 2 : carry}},
          true, 0));
    return hi < lo ? carry : chain[hi - lo] + 2;
  }

  /// The same by its prefix graph, and whether the span passes a carry on.
  std::pair<Literal, Literal> joined(const BitHeap& heap, int hi, int lo, Literal carry) {
    if (hi < lo) return {carry, always_true};
    if (hi == lo && carry == always_false) {
      const Literal generate = maker_.create_and(heap.columns[hi][0], heap.columns[hi][1]);
      return {generate, maker_.create_xor(heap.columns[hi][0], heap.columns[hi][1])};
    }
    const std::vector<SpanJoin>& joins = graph_.words[word_].carries.value().joins;
    const int bottom = carry == always_false ? lo : lo - 1;
    const auto join =
        std::ranges::find_if(joins, [&](const SpanJoin& own) { return own.hi == hi && own.lo == bottom; });
    const int split = join == joins.end() ? hi : join->split;
    const auto [generate, propagate] = joined(heap, hi, split, always_false);
    const auto [below, passes] = joined(heap, split - 1, lo, carry);
    const Literal own = maker_.create_or(generate, maker_.create_and(propagate, below));
    return {own, maker_.create_and(propagate, passes)};
  }

  std::vector<Literal> add_operands(const BitHeap& heap) {
    std::vector<Literal> sums;
    for (const std::optional<OutputRule>& rule : graph_.words[word_].carries.value().rules) {
      const int k = size_of(sums);
      Literal& sum = sums.emplace_back(always_false);
      if (!rule) continue;
      const Literal guess = create_function(maker_, rule->guess, heap.columns, rule->lowest - 1);
      if (!by_joins_ && rule->own == BitFunction::a_xor_b && rule->lowest <= k && k < size_of(heap.columns)) {
        sum = rippled(heap, k, rule->lowest, guess) - 2;
        continue;
      }
      const Literal carry = by_joins_ ? joined(heap, k - 1, rule->lowest, guess).first
                                      : rippled(heap, k - 1, rule->lowest, guess);
      sum = maker_.create_xor(create_function(maker_, rule->own, heap.columns, k), carry);
    }
    return sums;
  }

  const WordGraph& graph_;
  BitGraph& bits_;
  BitGraphMaker maker_;
  bool by_joins_;
  std::vector<int> loops_;
  int word_ = 0;
  std::vector<int> depths_;
  std::map<std::pair<int, Literal>, std::vector<Literal>> ripples_;  ///< By their first column and carry.
};

}  // namespace

ExpandedGraph expanded(WordGraph graph, bool by_joins) {
  ExpandedGraph both{std::move(graph), {}, {}};
  both.of_bit = Expansion(both.words, both.bits, by_joins).run();
  return both;
}

}  // namespace voltadd
