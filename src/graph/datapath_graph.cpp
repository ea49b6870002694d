// Every bit of every node is made. Those that no output depends on are never mapped, and get no flip-flop.
#include <numeric>
#include <utility>

#include "datapath/bit_heap.hpp"
#include "graph/word_logic.hpp"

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
    graph_.module = datapath_.text.module;
    graph_.clock = datapath_.text.clock;
    graph_.clocked = true;
    if (const auto& source = datapath_.text.source)
      graph_.header = std::make_shared<const ModuleHeader>(source->header);
    for (const Datapath::Node& node : datapath_.nodes) graph_.words.push_back({node.name});
    for (int id = 0; id < datapath_.inputs(); ++id) {
      graph_.open_word = id;
      bits_[id] = graph_.add_input(layout_[id].type.width);
    }
    if (const auto& reset = datapath_.text.reset) {
      graph_.open_word = datapath_.size();
      graph_.words.push_back({reset->name});
      graph_.reset =
          inverse((datapath_.adds_reset_port() ? graph_.add_input(1) : bits_[datapath_.reset_input])[0],
                  reset->active_low);
      graph_.reset_is_async = reset->is_async;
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
      return layout_[term.source].type.width + term.left - term.right +
             (term.is_product() ? layout_[term.factor].type.width : 0);
    });
    const bool is_whole = datapath_.widths == Datapath::Widths::declared && !node.wraps;
    BitHeap heap{std::vector<std::vector<Literal>>(is_whole ? all_columns : layout_[id].type.width),
                 static_cast<std::uint64_t>(precision_.nodes[id].constant)};
    std::vector<Literal> ors(heap.columns.size(), always_false);
    for (const int i : terms) {
      const Datapath::Term& term = datapath_.terms[i];
      const Literal gate = term.gate == no_node ? always_true : bits_[term.gate][0];
      std::map<std::pair<int, bool>, Literal> waiting;
      heap.constant +=
          for_each_heap_bit(datapath_, precision_, layout_, id, i, size_of(ors), [&](const HeapBit& bit) {
            Literal literal = graph_.create_and(term.is_product() ? bits_[term.factor][bit.factor_bit] : gate,
                                                bits_[term.source][bit.bit]);
            Literal& joined = waiting[{bit.column, bit.inverted}];
            literal = graph_.create_or(joined, literal);
            joined = bit.joins_next ? literal : always_false;
            if (bit.ored) ors[bit.column] = graph_.create_or(ors[bit.column], literal);
            if (!bit.joins_next && !bit.ored)
              heap.columns[bit.column].push_back(inverse(literal, bit.inverted));
          });
    }
    for (std::size_t column = 0; column < ors.size(); ++column) heap.columns[column].push_back(ors[column]);
    return heap;
  }

  [[nodiscard]] SignedBits word_of(int id) const {
    SignedBits bits = bits_[id];
    if (!layout_[id].type.is_signed) bits.push_back(always_false);
    return bits;
  }

  [[nodiscard]] SignedBits operand_of(int index) const {
    const Datapath::Term& term = datapath_.terms[index];
    const std::int8_t drop = precision_.terms[index].drop;
    if (drop == all_columns) return {always_false};
    const SignedBits word = datapath_.is_constant(term.source) && !datapath_.nodes[term.source].wraps
                                ? constant_bits(precision_.nodes[term.source].constant)
                                : word_of(term.source);
    SignedBits bits(drop, always_false);
    for (int place = size_of(bits); place == drop || place + term.right < size_of(word); ++place)
      bits.push_back(bit_of(word, place + term.right));
    return bits;
  }

  std::vector<Literal> sum_of(int id, BitHeap heap) {
    graph_.words[id].heap = std::move(heap);
    std::vector<Literal> sums(layout_[id].type.width);
    for (int place = 0; place < size_of(sums); ++place)
      sums[place] = graph_.add_bit(WordGraph::Operation::sum, place);
    return sums;
  }

  /// A negative word is inverted, and its sign is added.
  BitHeap magnitude_heap(const SignedBits& word, int width) {
    BitHeap heap;
    for (int place = 0; place < width; ++place)
      heap.columns.push_back({graph_.create_xor(bit_of(word, place), word.back())});
    heap.columns[0].push_back(word.back());
    return heap;
  }

  std::vector<Literal> users_gates(const Datapath::Term& product) {
    const LogicNetwork& logic = *datapath_.gates;
    std::vector<Literal> literals{always_false};
    for (int place = 0; place < logic.width; ++place)
      literals.insert(literals.end(),
                      {bit_of(word_of(product.source), place), bit_of(word_of(product.factor), place)});
    copy_gates(logic, graph_, literals);
    std::vector<Literal> bits(logic.outputs.size());
    std::ranges::transform(logic.outputs, bits.begin(),
                           [&](Literal output) { return translated(literals, output); });
    return bits;
  }

  /// Before its register.
  std::vector<Literal> value_of(int id) {
    const Datapath::Node& node = datapath_.nodes[id];
    if (node.is_sum()) return sum_of(id, heap_of(id));
    if (node.operation == WordOperation::gates) return users_gates(datapath_.terms[node.first_term]);
    LogicOperands<SignedBits> operands;
    for (int i = node.first_term; i < node.end_term; ++i) operands[i - node.first_term] = operand_of(i);
    const int width = layout_[id].type.width;
    return node.operation == WordOperation::magnitude
               ? sum_of(id, magnitude_heap(operands[0], width))
               : logic_bits(graph_, node.operation, operands, node.limits(), width);
  }

  /// While it is true, the node's register keeps its value. Registers with one enable share it.
  Literal hold_of(const Datapath::Node& node, Literal clears) {
    if (node.enable == no_node) return always_false;
    const auto [place, is_new] = holds_.try_emplace({node.enable, clears});
    if (is_new)
      place->second = graph_.create_and(inverse(differs(graph_, word_of(node.enable))), inverse(clears));
    return place->second;
  }

  [[nodiscard]] bool starts_at_one(int id, int place) const {
    return (datapath_.nodes[id].start >> place & 1) != 0;
  }
  Literal add_stored_bit(int id, int place) {
    return inverse(graph_.add_bit(WordGraph::Operation::stored, place), starts_at_one(id, place));
  }

  void add_node(int id) {
    const Datapath::Node& node = datapath_.nodes[id];
    graph_.open_word = id;
    const std::vector<Literal> value = value_of(id);
    if (!node.registered) return void(bits_[id] = value);
    const Literal clears = graph_.reset_is_async || node.is_unreset ? always_false : graph_.reset;
    const Literal hold = hold_of(node, clears);
    for (int place = 0; place < size_of(value); ++place) {
      const Literal next =
          graph_.create_and(inverse(value[place], starts_at_one(id, place)), inverse(clears));
      if (!node.in_loop) bits_[id].push_back(add_stored_bit(id, place));
      if (node_of(bits_[id][place]) == 0) continue;
      WordGraph::Bit& bit = graph_.bits[node_of(bits_[id][place])];
      std::tie(bit.x, bit.y, bit.is_unreset) = std::tie(next, hold, node.is_unreset);
    }
  }

  /// A loop's registers come first, since its sums read them.
  void add_stage(const std::vector<int>& stage) {
    for (const int id : stage) {
      if (!datapath_.nodes[id].in_loop || !datapath_.nodes[id].registered) continue;
      graph_.open_word = id;
      for (int place = 0; place < layout_[id].type.width; ++place)
        bits_[id].push_back(place < layout_[id].low ? always_false : add_stored_bit(id, place));
    }
    for (const bool registered : {false, true}) {
      for (const int id : stage) {
        if (datapath_.nodes[id].registered == registered) add_node(id);
      }
    }
  }

  const Datapath& datapath_;
  const Precision& precision_;
  Layout layout_;
  WordGraph graph_;
  std::vector<std::vector<Literal>> bits_;            ///< By node.
  std::map<std::pair<int, Literal>, Literal> holds_;  ///< By the node of an enable, and what overrules it.
};

}  // namespace

WordGraph graph_of(const Datapath& datapath, const Precision& precision) {
  return DatapathGraph(datapath, precision).run();
}

}  // namespace voltadd
