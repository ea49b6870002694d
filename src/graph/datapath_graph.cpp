// Every bit of every node is made. Those that no output depends on are never mapped, and get no flip-flop.
#include <numeric>

#include "datapath/bit_heap.hpp"
#include "graph/word_graph.hpp"

namespace voltadd {
namespace {

class DatapathGraph {
 public:
  DatapathGraph(const Datapath& datapath, const Precision& precision)
      : datapath_(datapath),
        precision_(precision),
        layout_(layout_of(datapath, precision).value()),
        bits_(datapath.size()) {}

  WordGraph run() {
    graph_.module = "datapath";
    graph_.clocked = true;
    for (const Datapath::Node& node : datapath_.nodes) graph_.words.push_back({node.name});
    for (int id = 0; id < datapath_.inputs(); ++id) {
      graph_.open_word = id;
      bits_[id] = graph_.add_input(layout_[id].type.width);
    }
    if (datapath_.text.reset) {
      graph_.open_word = datapath_.size();
      graph_.words.push_back({std::string(reset_port)});
      graph_.reset = graph_.add_input(1)[0];
    }
    for (const std::vector<int>& stage : datapath_.stages) {
      if (stage[0] >= datapath_.inputs() && datapath_.nodes[stage[0]].is_used) add_stage(stage);
    }
    for (const Datapath::Output& output : datapath_.outputs) {
      std::vector<Literal> bits = bits_[output.node];
      bits.resize(datapath_.nodes[output.node].type.value().width,
                  layout_[output.node].type.is_signed ? bits.back() : always_false);
      graph_.outputs.push_back({output.name, std::move(bits)});
    }
    return std::move(graph_);
  }

 private:
  BitHeap heap_of(int id) {
    const Datapath::Node& node = datapath_.nodes[id];
    std::vector<int> terms(node.end_term - node.first_term);
    std::iota(terms.begin(), terms.end(), node.first_term);
    std::ranges::stable_sort(terms, std::greater{}, [&](int i) {
      const Datapath::Term& term = datapath_.terms[i];
      return layout_[term.source].type.width + term.left - term.right;
    });
    BitHeap heap{std::vector<std::vector<Literal>>(layout_[id].type.width),
                 static_cast<std::uint64_t>(precision_.nodes[id].constant)};
    std::vector<Literal> ors(heap.columns.size(), always_false);
    for (const int i : terms) {
      const Datapath::Term& term = datapath_.terms[i];
      const Literal gate = term.gate == no_node ? always_true : bits_[term.gate][0];
      heap.constant += for_each_heap_bit(datapath_, precision_, layout_, id, i, [&](const HeapBit& bit) {
        const Literal literal = inverse(graph_.create_and(gate, bits_[term.source][bit.bit]), bit.inverted);
        bit.ored ? void(ors[bit.column] = graph_.create_or(ors[bit.column], literal))
                 : heap.columns[bit.column].push_back(literal);
      });
    }
    for (std::size_t column = 0; column < ors.size(); ++column) heap.columns[column].push_back(ors[column]);
    return heap;
  }

  void add_sum(int id) {
    const Datapath::Node& node = datapath_.nodes[id];
    graph_.words[graph_.open_word = id].heap = heap_of(id);
    std::vector<Literal> sums(layout_[id].type.width);
    for (int place = 0; place < size_of(sums); ++place) {
      const Literal sum = graph_.add_bit(WordGraph::Operation::sum, place);
      sums[place] = node.registered ? graph_.create_and(sum, inverse(graph_.reset)) : sum;
    }
    for (int place = 0; place < size_of(sums); ++place) {
      if (!node.registered || !node.in_loop) {
        bits_[id].push_back(node.registered ? graph_.add_bit(WordGraph::Operation::stored, place, sums[place])
                                            : sums[place]);
      } else if (place >= layout_[id].low) {
        graph_.bits[node_of(bits_[id][place])].x = sums[place];
      }
    }
  }

  /// A loop's registers come first, since its sums read them.
  void add_stage(const std::vector<int>& stage) {
    for (const int id : stage) {
      if (!datapath_.nodes[id].in_loop || !datapath_.nodes[id].registered) continue;
      graph_.open_word = id;
      for (int place = 0; place < layout_[id].type.width; ++place)
        bits_[id].push_back(place < layout_[id].low ? always_false
                                                    : graph_.add_bit(WordGraph::Operation::stored, place));
    }
    for (const bool registered : {false, true}) {
      for (const int id : stage) {
        if (datapath_.nodes[id].registered == registered) add_sum(id);
      }
    }
  }

  const Datapath& datapath_;
  const Precision& precision_;
  Layout layout_;
  WordGraph graph_;
  std::vector<std::vector<Literal>> bits_;  ///< By node.
};

}  // namespace

WordGraph graph_of(const Datapath& datapath, const Precision& precision) {
  return DatapathGraph(datapath, precision).run();
}

}  // namespace voltadd
