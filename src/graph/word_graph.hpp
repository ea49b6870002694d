#pragma once

#include <string>

#include "circuit/topologies.hpp"
#include "datapath/precision.hpp"
#include "error/readout.hpp"
#include "netlist/logic_network.hpp"
#include "netlist/netlist.hpp"

namespace voltadd {

/// Columns of bits that all count as positive, and a constant. In each column, the bits of narrower operands
/// come later.
struct BitHeap {
  std::vector<std::vector<Literal>> columns;
  std::uint64_t constant = 0;
};

/// What one design computes, whatever file it came from: words that are inputs, sums and registers, with
/// exact logic between their bits. The mapper builds this, and the proof holds a netlist to it.
///
/// An adder is one sum. A product is a sum whose heap has ANDs, and a select or an enable is logic.
struct WordGraph : GateMaker<WordGraph> {
  enum class Operation : std::uint8_t { constant, input, stored, sum, conjunction, exclusive_or };
  /// A literal is twice a bit's place among all, plus 1 if it is inverted.
  struct Bit {
    Operation operation = Operation::constant;
    int word = 0;
    int place = 0;             ///< In its word, unless it is a gate.
    Literal x = always_false;  ///< For a stored bit, what it takes at each clock. It starts at 0.
    Literal y = always_false;  ///< For a stored bit: while this is true, it keeps its value instead.
    bool is_unreset = false;   ///< For a stored bit: the reset leaves it alone.
  };
  /// How the carries of a sum of two operands may be cut short.
  struct Carries {
    std::vector<std::optional<OutputRule>> rules;  ///< By place.
    std::vector<SpanJoin> joins = {};              ///< The prefix graph that a mapping starts from.
    bool keeps_joins = false;
  };
  struct Word {
    std::string name;
    BitHeap heap = {};
    std::optional<Carries> carries = {};  ///< Unset for a sum that takes every carry.
    /// Where registers have cut a word up: the word that this is a part of, and what tells it from the
    /// others.
    int part_of = -1;
    std::uint64_t part = 0;
  };
  struct Port {
    std::string name;
    std::vector<Literal> bits = {};
  };

  std::string module;
  bool clocked = false;
  std::string clock = "clk";
  std::shared_ptr<const ModuleHeader> header;
  std::vector<Word> words;
  /// The inputs come first. Each bit is after those that it reads, unless it is stored.
  std::vector<Bit> bits = std::vector<Bit>(1);
  std::vector<Port> inputs;
  std::vector<Port> outputs;
  Literal reset = always_false;  ///< An input or its inverse. While it is true, stored bits are cleared.
  bool reset_is_async = false;   ///< Otherwise that happens at a clock, through the logic before each bit.
  int latency = 0;               ///< As Netlist has it.
  int open_word = 0;             ///< The one that new bits belong to.

  Literal add_bit(Operation operation, int place, Literal x = always_false, Literal y = always_false) {
    bits.push_back({operation, open_word, place, x, y});
    return 2 * (size_of(bits) - 1);
  }
  Literal create_gate(bool is_xor, Literal x, Literal y) {
    return add_bit(is_xor ? Operation::exclusive_or : Operation::conjunction, 0, x, y);
  }
  /// The open word as an input port.
  std::vector<Literal> add_input(int width);

  [[nodiscard]] std::vector<Literal> output_bits() const;
  /// A netlist with its ports, and no instances.
  [[nodiscard]] Netlist ports(std::shared_ptr<const CellLibrary> library) const;
};

/// An adder whose outputs read so. With `registers`, its operands are stored, and so is each output that is
/// no constant.
WordGraph graph_of(const Readout& readout, bool registers, std::vector<SpanJoin> joins = {},
                   bool keeps_joins = false);
/// A circuit with every cell on and on time, and its own prefix graph.
WordGraph graph_of(const Circuit& circuit, bool registers);
/// A user's logic, as it is but for the outputs that have a rule: those get any carry network.
WordGraph graph_of(const LogicNetwork& logic, bool registers,
                   const std::vector<std::optional<OutputRule>>& rules = {});
/// Its words are the datapath's nodes, and then the reset. The precision must have a layout. A register bit
/// that starts at 1 is stored inverted. With declared widths, a sum that cannot wrap has all 64 columns in
/// its heap, however few bits it gives.
WordGraph graph_of(const Datapath& datapath, const Precision& precision);

/// An output of 1 between registers needs no flip-flop, and is then 1 from the first cycle on. This takes
/// from a netlist which outputs are so, since synthesis may see a constant that the graph does not.
void take_constant_outputs(const Netlist& netlist, WordGraph& adder);

/// A function of column k of a sum of two operands, in any network. Outside the columns both are 0.
template <class Network, class Columns>
Literal create_function(Network& network, BitFunction function, const Columns& columns, int k) {
  const bool is_inside = k >= 0 && k < size_of(columns);
  const Literal a = is_inside ? columns[k][0] : always_false;
  const Literal b = is_inside ? columns[k][1] : always_false;
  return function == BitFunction::a_xor_b   ? network.create_xor(a, b)
         : function == BitFunction::a_and_b ? network.create_and(a, b)
         : function == BitFunction::a_or_b  ? network.create_or(a, b)
         : function == BitFunction::a       ? a
         : function == BitFunction::b       ? b
                                            : inverse(always_false, function == BitFunction::one);
}

/// Builds the graph in another network, and gives each bit's literal there. source(bit, known) gives that of
/// an input or a stored bit. add(word, heap) gives a sum's bits, from its heap in that network's literals.
template <class Network, class Source, class Add>
std::vector<Literal> build_in(Network& network, const WordGraph& graph, Source source, Add add) {
  using Operation = WordGraph::Operation;
  std::vector<Literal> known{always_false};
  std::map<int, std::vector<Literal>> sums;
  for (const WordGraph::Bit& bit : std::span(graph.bits).subspan(1)) {
    if constexpr (requires { network.set_word(0); }) network.set_word(bit.word);
    if (bit.operation == Operation::sum && !sums.contains(bit.word)) {
      BitHeap heap = graph.words[bit.word].heap;
      for (std::vector<Literal>& column : heap.columns) {
        for (Literal& literal : column) literal = translated(known, literal);
      }
      sums[bit.word] = add(bit.word, std::move(heap));
    }
    known.push_back(bit.operation < Operation::sum    ? source(bit, known)
                    : bit.operation == Operation::sum ? sums[bit.word][bit.place]
                    : bit.operation == Operation::conjunction
                        ? network.create_and(translated(known, bit.x), translated(known, bit.y))
                        : network.create_xor(translated(known, bit.x), translated(known, bit.y)));
  }
  return known;
}

}  // namespace voltadd
