#pragma once

#include "graph/word_graph.hpp"

namespace voltadd {

/// A word graph with its sums written out as adders of three bits, so that a register can go between any two.
/// Its inputs have the literals that they have there.
struct BitGraph {
  /// An adder's node is its sum, and the next node is its carry.
  enum class Kind : std::uint8_t { constant, input, stored, conjunction, exclusive_or, adder, carry };
  struct Node {
    Kind kind = Kind::constant;
    int word = 0;
    int place = 0;                       ///< In its word. For an adder, its column.
    std::array<Literal, 3> inputs = {};  ///< A stored bit has those of WordGraph::Bit.
    bool is_unreset = false;
    std::uint64_t part = 0;        ///< As WordGraph::Word has it.
    bool ends_column = false;      ///< The adder gives its column's result.
    std::array<int, 3> rows = {};  ///< Where each input of an adder stood in its column.
    int lag = 0;                   ///< Set once it is retimed.
    bool is_live = false;          ///< An output depends on it.
  };

  std::vector<Node> nodes = std::vector<Node>(1);  ///< Each after those that it reads, unless it is stored.
  std::vector<Literal> outputs;
  Literal reset = always_false;
  bool reset_is_async = false;

  [[nodiscard]] int size() const { return size_of(nodes); }
  /// The node whose inputs a node has: itself, or a carry's adder.
  [[nodiscard]] int cell_of(int node) const { return nodes[node].kind == Kind::carry ? node - 1 : node; }
  /// Whether it is a gate, an adder or a stored bit on which an output depends.
  [[nodiscard]] bool is_live_cell(int node) const {
    const Kind kind = nodes[node].kind;
    return kind > Kind::input && kind < Kind::carry &&
           (nodes[node].is_live || (kind == Kind::adder && nodes[node + 1].is_live));
  }
  void find_live_nodes();

  /// Each node's literal in another network. source(node) gives those of the inputs and the stored bits.
  template <class Network, class Source>
  std::vector<Literal> build_in(Network& network, Source source) const {
    std::vector<Literal> known{always_false};
    known.reserve(nodes.size());
    for (int node = 1; node < size(); ++node) {
      const Kind kind = nodes[node].kind;
      if (kind <= Kind::stored) {
        known.push_back(source(node));
        continue;
      }
      const auto input = [&](int pin) { return translated(known, nodes[cell_of(node)].inputs[pin]); };
      Literal own = kind == Kind::conjunction ? network.create_and(input(0), input(1))
                                              : network.create_xor(input(0), input(1));
      if (kind == Kind::adder) own = network.create_xor(own, input(2));
      if (kind == Kind::carry) own = network.create_select(own, input(2), input(0));
      known.push_back(own);
    }
    return known;
  }
};

/// The network of constants, in which BitGraph::build_in() simulates one clock.
struct ConstantLogic {
  static Literal create_and(Literal x, Literal y) { return x & y; }
  static Literal create_xor(Literal x, Literal y) { return x ^ y; }
  static Literal create_select(Literal condition, Literal if_true, Literal if_false) {
    return condition == always_true ? if_true : if_false;
  }
};

/// Adds nodes to a graph, but no gate or stored bit that it has already.
class BitGraphMaker : public GateMaker<BitGraphMaker> {
 public:
  explicit BitGraphMaker(BitGraph& graph) : graph_(graph) {}

  void set_word(int word) { word_ = word; }
  /// An adder gets its carry too.
  Literal add(const BitGraph::Node& node);
  Literal create_gate(bool is_xor, Literal x, Literal y);
  /// For a stored bit whose inputs are known.
  Literal store(const BitGraph::Node& node);

 private:
  Literal shared(const BitGraph::Node& node);

  BitGraph& graph_;
  int word_ = 0;
  std::map<std::tuple<BitGraph::Kind, Literal, Literal, bool>, Literal> known_;
};

/// One design in both forms.
struct ExpandedGraph {
  WordGraph words;
  BitGraph bits;
  std::vector<Literal> of_bit;  ///< By bit of `words`: what it is in `bits`.
};

/// With `by_joins`, a sum of two operands becomes the gates of its prefix graph. Design files number the
/// nodes, so their order is part of the format.
ExpandedGraph expanded(WordGraph graph, bool by_joins);

/// The other way: adders that are wired to each other become sums, whose order a mapping may choose again.
/// `like` gives the names and the ports.
ExpandedGraph gathered(BitGraph bits, const WordGraph& like);

}  // namespace voltadd
