// A chain of adders that each end a column is one sum, with a bit in each column and a carry out. An adder
// whose two results both go into a sum only adds to that, so it joins it.
#include <utility>

#include "graph/bit_graph.hpp"

namespace voltadd {
namespace {

class Gathering {
 public:
  Gathering(ExpandedGraph& both, const WordGraph& like)
      : bits_(both.bits),
        graph_(both.words = like),
        of_bit_(both.of_bit),
        readers_(bits_.size(), no_reader),
        sum_of_(bits_.size(), -1),
        literals_(bits_.size(), -1) {}

  void run() {
    for (WordGraph::Word& word : graph_.words) word = {word.name};
    std::erase_if(graph_.bits,
                  [](const WordGraph::Bit& bit) { return bit.operation > WordGraph::Operation::input; });
    for (int node = 0; node < size_of(graph_.bits); ++node) of_bit_.push_back(literals_[node] = 2 * node);
    // A synchronous reset is logic, and comes to each register as late as that is.
    if (!graph_.reset_is_async) graph_.reset = always_false;
    find_readers();
    for (int node = bits_.size(); node-- > 0;) {
      if (bits_.nodes[node].kind == Kind::adder && bits_.is_live_cell(node)) join_sum(node);
    }
    for (int node = 0; node < bits_.size(); ++node) {
      if (bits_.is_live_cell(node) && (sum_of_[node] < 0 || sums_[sum_of_[node]].chain[0] == node))
        built(2 * node);
    }
    for (int node = 0; node < bits_.size(); ++node) {
      if (bits_.nodes[node].kind != Kind::stored || literals_[node] < 0) continue;
      WordGraph::Bit& bit = graph_.bits[node_of(literals_[node])];
      bit.x = translated(literals_, bits_.nodes[node].inputs[0]);
      bit.y = translated(literals_, bits_.nodes[node].inputs[1]);
    }
    auto output = bits_.outputs.begin();
    for (WordGraph::Port& port : graph_.outputs) {
      for (Literal& bit : port.bits) bit = translated(literals_, *output++);
    }
  }

 private:
  using Kind = BitGraph::Kind;
  static constexpr int no_reader = -1;
  static constexpr int other_readers = -2;
  /// A heap's constant has 64 bits, so no sum spans more columns with its carry out.
  static constexpr int most_columns = 63;
  struct Sum {
    std::vector<int> chain;  ///< The adders that give its bits, from the highest.
    std::vector<int> inner = {};
  };

  void find_readers() {
    const auto read = [&](Literal input, int reader) {
      int& known = readers_[node_of(input)];
      known = known == no_reader && !is_inverted(input) ? reader : other_readers;
    };
    for (int node = 0; node < bits_.size(); ++node) {
      for (const Literal input : bits_.nodes[node].inputs) {
        if (bits_.is_live_cell(node)) read(input, node);
      }
    }
    for (const Literal output : bits_.outputs) read(output, other_readers);
  }

  /// The sum that takes a result of an adder at its weight, if nothing else reads that. Otherwise negative.
  [[nodiscard]] int sum_taking(int adder, int result) const {
    const int reader = readers_[adder + result];
    if (reader < 0) return -1;
    const BitGraph::Node& own = bits_.nodes[adder];
    const BitGraph::Node& other = bits_.nodes[reader];
    return other.word == own.word && other.lag == own.lag && other.place == own.place + result
               ? sum_of_[reader]
               : -1;
  }

  void join_sum(int adder) {
    const int column = bits_.nodes[adder].place;
    const int upper = sum_taking(adder, 1);
    const int own = sum_taking(adder, 0);
    const auto ends_here = [&](int top) {
      return bits_.nodes[top].place == column && readers_[top + 1] == no_reader;
    };
    if (own >= 0 && (own == upper || (readers_[adder + 1] == no_reader && ends_here(sums_[own].chain[0])))) {
      sums_[sum_of_[adder] = own].inner.push_back(adder);
    } else if (upper >= 0 && bits_.nodes[adder].ends_column &&
               sums_[upper].chain.back() == readers_[adder + 1] &&
               bits_.nodes[readers_[adder + 1]].ends_column && (column + 1) % most_columns != 0) {
      sums_[sum_of_[adder] = upper].chain.push_back(adder);
    } else {
      sum_of_[adder] = size_of(sums_);
      sums_.push_back({{adder}});
    }
  }

  void open_part(const BitGraph::Node& node) {
    graph_.open_word = size_of(graph_.words);
    graph_.words.push_back({.name = graph_.words[node.word].name, .part_of = node.word, .part = node.part});
  }

  void note(int node, Literal literal) {
    literals_[node] = literal;
    of_bit_.resize(graph_.bits.size(), 2 * node);
  }

  void build_sum(int index) {
    const Sum& sum = sums_[index];
    const int top = sum.chain[0];
    const int first = bits_.nodes[top].place / most_columns * most_columns;
    std::multimap<std::pair<int, int>, Literal> addends;  // By column and row.
    for (const std::vector<int>* adders : {&sum.inner, &sum.chain}) {
      for (auto adder = adders->rbegin(); adder != adders->rend(); ++adder) {
        const BitGraph::Node& own = bits_.nodes[*adder];
        for (std::size_t pin = 0; pin < own.inputs.size(); ++pin) {
          if (own.inputs[pin] != always_false && sum_of_[bits_.cell_of(node_of(own.inputs[pin]))] != index)
            addends.emplace(std::pair(own.place - first, own.rows[pin]), built(own.inputs[pin]));
        }
      }
    }
    open_part(bits_.nodes[top]);
    std::vector<std::vector<Literal>>& columns = graph_.words.back().heap.columns;
    const bool carries_out = readers_[top + 1] != no_reader;
    columns.resize(bits_.nodes[top].place - first + (carries_out ? 2 : 1));
    for (const auto& [place, literal] : addends) columns[place.first].push_back(literal);
    for (auto adder = sum.chain.rbegin(); adder != sum.chain.rend(); ++adder)
      note(*adder, graph_.add_bit(WordGraph::Operation::sum, bits_.nodes[*adder].place - first));
    if (carries_out) note(top + 1, graph_.add_bit(WordGraph::Operation::sum, size_of(columns) - 1));
  }

  Literal built(Literal literal) {
    const int node = node_of(literal);
    const BitGraph::Node& own = bits_.nodes[node];
    if (literals_[node] >= 0) return translated(literals_, literal);
    if (own.kind >= Kind::adder) {
      build_sum(sum_of_[bits_.cell_of(node)]);
    } else if (own.kind == Kind::stored) {
      own.part == 0 ? void(graph_.open_word = own.word) : open_part(own);
      note(node, graph_.add_bit(WordGraph::Operation::stored, own.place));
      graph_.bits.back().is_unreset = own.is_unreset;
    } else {
      const Literal x = built(own.inputs[0]);
      const Literal y = built(own.inputs[1]);
      graph_.open_word = own.word;
      note(node, graph_.create_gate(own.kind == Kind::exclusive_or, x, y));
    }
    return translated(literals_, literal);
  }

  const BitGraph& bits_;
  WordGraph& graph_;
  std::vector<Literal>& of_bit_;
  std::vector<int> readers_;  ///< By node: the one cell that reads it, if it does so plainly.
  std::vector<int> sum_of_;   ///< By adder.
  std::vector<Sum> sums_;
  std::vector<Literal> literals_;  ///< By node. Negative until it is built.
};

}  // namespace

ExpandedGraph gathered(BitGraph bits, const WordGraph& like) {
  ExpandedGraph both{{}, std::move(bits), {}};
  Gathering(both, like).run();
  return both;
}

}  // namespace voltadd
