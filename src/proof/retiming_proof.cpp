// Each word graph is first shown equal to its bit graph, the sums by arithmetic. The two bit graphs are then
// run side by side on symbolic inputs. From the start, that shows the first clocks, and that each moved
// register comes to hold its origin. From any state, it shows that one more clock keeps that so.
#include "proof/retiming_proof.hpp"

#include "proof/sums.hpp"
#include "support/text.hpp"

namespace voltadd {
namespace {

using Kind = BitGraph::Kind;

/// Whether these bits are the heap's sum. An adder's sum and twice its carry are its three inputs, so
/// putting those in their place, from the last adder back, must leave just the heap.
bool adds_up(const BitGraph& bits, const BitHeap& heap, const std::map<int, Literal>& sums) {
  const std::uint64_t mask = low_mask(sums.rbegin()->first + 1);
  std::map<int, std::uint64_t> weights;  // By node. Node 0 stands for the number 1.
  const auto add = [&](Literal literal, std::uint64_t weight) {
    if (is_inverted(literal)) weights[0] += weight;
    if (node_of(literal) != 0) weights[node_of(literal)] += is_inverted(literal) ? 0 - weight : weight;
  };
  weights[0] = 0 - heap.constant;
  for (const auto& [place, literal] : sums) add(literal, std::uint64_t{1} << place);
  for (std::size_t column = 0; column < heap.columns.size(); ++column) {
    for (const Literal literal : heap.columns[column]) add(literal, 0 - (std::uint64_t{1} << column));
  }
  while (!weights.empty()) {
    const auto [node, weight] = *weights.rbegin();
    if ((weight & mask) == 0) {
      weights.erase(node);
      continue;
    }
    const int adder = bits.cell_of(node);
    const std::uint64_t own = weights[adder];
    if (bits.nodes[adder].kind != Kind::adder || ((weights[adder + 1] - 2 * own) & mask) != 0) return false;
    weights.erase(weights.find(adder), weights.end());
    for (const Literal input : bits.nodes[adder].inputs) add(input, own);
  }
  return true;
}

class RetimingProver {
 public:
  RetimingProver(const ExpandedGraph& written, const RetimedGraph& moved, ProofDeadline deadline)
      : network_(true, deadline),
        written_(written),
        moved_(moved),
        rules_(written.bits, moved.graph.words.latency),
        filling_clocks_(rules_.latency + most_lag_past_outputs + 2) {}

  bool run() {
    compare_forms(written_);
    compare_forms(moved_.graph);
    compare_runs(true);
    compare_runs(false);
    return is_decided_;
  }

 private:
  using Levels = std::vector<Literal>;  ///< By node, in one clock.

  static void require(bool holds) {
    if (!holds) reject("the design with its registers moved is not equal to the one as written");
  }
  void require_same(Literal x, Literal y) {
    constexpr int most_conflicts = 200000;
    const Sweeper::Verdict verdict = network_.compare(x, y, most_conflicts);
    require(verdict != Sweeper::Verdict::different);
    is_decided_ = is_decided_ && verdict == Sweeper::Verdict::same;
  }

  void compare_forms(const ExpandedGraph& both) {
    const WordGraph& graph = both.words;
    const Levels levels = both.bits.build_in(network_, [&](int) { return network_.create_variable(); });
    std::vector<std::map<int, Literal>> sums(graph.words.size());
    for (std::size_t bit = 0; bit < graph.bits.size(); ++bit) {
      if (graph.bits[bit].operation == WordGraph::Operation::sum)
        sums[graph.bits[bit].word][graph.bits[bit].place] = both.of_bit[bit];
    }
    const auto add = [&](int word, BitHeap heap) {
      if (graph.words[word].carries) return create_sum(network_, graph.words[word], std::move(heap));
      BitHeap own = graph.words[word].heap;
      for (std::vector<Literal>& column : own.columns) {
        for (Literal& literal : column) literal = translated(both.of_bit, literal);
      }
      require(adds_up(both.bits, own, sums[word]));
      Levels results(heap.columns.size());
      for (const auto& [place, literal] : sums[word]) results[place] = translated(levels, literal);
      return results;
    };
    const Levels known = build_in(
        network_, graph,
        [&](const WordGraph::Bit&, const Levels& before) {
          return translated(levels, both.of_bit[before.size()]);
        },
        add);
    for (int bit = 0; bit < size_of(graph.bits); ++bit) {
      const WordGraph::Bit& own = graph.bits[bit];
      const BitGraph::Node& node = both.bits.nodes[node_of(both.of_bit[bit])];
      require_same(known[bit], translated(levels, both.of_bit[bit]));
      if (own.operation != WordGraph::Operation::stored) continue;
      require(both.of_bit[bit] == always_false || own.is_unreset == node.is_unreset);
      require_same(network_.create_select(translated(known, own.y), known[bit], translated(known, own.x)),
                   next_level(node, known[bit], levels));
    }
    const std::vector<Literal> outputs = graph.output_bits();
    for (std::size_t k = 0; k < outputs.size(); ++k)
      require_same(translated(known, outputs[k]), translated(levels, both.bits.outputs.at(k)));
  }

  Literal next_level(const BitGraph::Node& stored, Literal now, const Levels& levels) {
    return network_.create_select(translated(levels, stored.inputs[1]), now,
                                  translated(levels, stored.inputs[0]));
  }

  /// Where the registers that move have an enable, only the clocks in which they load are counted. The other
  /// registers may change in between, so they take any level.
  [[nodiscard]] bool skips_clocks() const { return rules_.hold != always_false; }

  [[nodiscard]] std::vector<Levels> run_written(bool from_start) {
    const BitGraph& bits = written_.bits;
    std::vector<Levels> clocks;
    while (size_of(clocks) < filling_clocks_ + 2)
      clocks.push_back(bits.build_in(network_, [&](int node) {
        const BitGraph::Node& own = bits.nodes[node];
        // An asynchronous reset is a new start, but for the registers that it leaves alone.
        if (own.kind == Kind::input || (skips_clocks() && !rules_.moves(node)) ||
            (clocks.empty() && (!from_start || rules_.misses_reset(node))))
          return network_.create_variable();
        return clocks.empty()       ? always_false
               : rules_.moves(node) ? translated(clocks.back(), own.inputs[0])
                                    : next_level(own, clocks.back()[node], clocks.back());
      }));
    return clocks;
  }

  /// Whether a register is one that has not moved, and does not lag.
  [[nodiscard]] bool is_in_place(const RetimedGraph::Origin& origin) const {
    const int node = node_of(origin.literal);
    return origin.age == 0 && !is_inverted(origin.literal) &&
           written_.bits.nodes[node].kind == Kind::stored && !rules_.moves(node);
  }

  /// Checks what a register takes at the end of a clock, and gives that.
  Literal clocked(int node, const Levels& levels, const std::vector<Levels>& clocks, int clock) {
    const BitGraph::Node& own = moved_.graph.bits.nodes[node];
    if (!skips_clocks()) return next_level(own, levels[node], levels);
    const Literal origin = moved_.origins.at(node).literal;
    const BitGraph::Node& old = written_.bits.nodes[node_of(origin)];
    if (!is_in_place(moved_.origins.at(node))) {
      require_same(translated(levels, own.inputs[1]), translated(clocks[clock], rules_.hold));
      return translated(levels, own.inputs[0]);
    }
    for (const int pin : {0, 1})
      require_same(translated(levels, own.inputs[pin]), translated(clocks[clock], old.inputs[pin]));
    return translated(clocks[clock + 1], origin);
  }

  void compare_runs(bool from_start) {
    const BitGraph& bits = moved_.graph.bits;
    const std::vector<Levels> clocks = run_written(from_start);
    const Levels idle = rules_.idle_levels();
    const auto origin_at = [&](int node, int clock) {
      const auto [literal, age] = moved_.origins.at(node);
      return translated(clocks.at(clock - age), literal);
    };
    Levels states(bits.size(), always_false);
    for (const auto& [node, origin] : moved_.origins) {
      const bool in_place = is_in_place(origin);
      if (!from_start || in_place) states[node] = origin_at(node, from_start ? 0 : filling_clocks_);
      require(!bits.reset_is_async ||
              bits.nodes[node].is_unreset == (in_place && rules_.misses_reset(node_of(origin.literal))));
    }
    const int end = filling_clocks_ + (from_start ? 0 : 1);
    for (int clock = from_start ? 0 : filling_clocks_; clock < end; ++clock) {
      const Levels levels = bits.build_in(network_, [&](int node) {
        return bits.nodes[node].kind == Kind::input ? clocks[clock][node] : states[node];
      });
      const Levels& wanted = clock < rules_.latency ? idle : clocks[clock - rules_.latency];
      for (std::size_t k = 0; k < bits.outputs.size(); ++k)
        require_same(translated(levels, bits.outputs[k]), translated(wanted, written_.bits.outputs.at(k)));
      for (const auto& [node, origin] : moved_.origins) states[node] = clocked(node, levels, clocks, clock);
    }
    for (const auto& [node, origin] : moved_.origins) require_same(states[node], origin_at(node, end));
  }

  Sweeper network_;
  const ExpandedGraph& written_;
  const RetimedGraph& moved_;
  RetimingRules rules_;
  int filling_clocks_;  ///< More than the age of any origin.
  bool is_decided_ = true;
};

}  // namespace

bool prove_retimed(const ExpandedGraph& written, const RetimedGraph& moved, ProofDeadline deadline) {
  return RetimingProver(written, moved, deadline).run();
}

}  // namespace voltadd
