#include "graph/word_graph.hpp"
#include "netlist/control_nets.hpp"

namespace voltadd {
namespace {

constexpr int sum_word = 2;

/// The words a, b and s, where s has its heap but no bits yet.
WordGraph two_operands(int width, bool registers, WordGraph::Carries carries) {
  WordGraph graph;
  graph.module = "adder";
  graph.clocked = registers;
  graph.words = {{"a"}, {"b"}, {"s", {std::vector<std::vector<Literal>>(width)}, std::move(carries)}};
  for (graph.open_word = 0; graph.open_word < sum_word; ++graph.open_word) graph.add_input(width);
  for (int k = 0; k < width; ++k) {
    for (graph.open_word = 0; graph.open_word < sum_word; ++graph.open_word) {
      const Literal bit = graph.inputs[graph.open_word].bits[k];
      graph.words[sum_word].heap.columns[k].push_back(
          registers ? graph.add_bit(WordGraph::Operation::stored, k, bit) : bit);
    }
  }
  graph.outputs = {{"s"}};
  return graph;
}

Literal ruled_output(WordGraph& graph, int k) {
  const WordGraph::Word& sum = graph.words[sum_word];
  const OutputRule rule = sum.carries.value().rules[k].value();
  const Literal own = create_function(graph, rule.own, sum.heap.columns, k);
  const Literal guess = create_function(graph, rule.guess, sum.heap.columns, rule.lowest - 1);
  return rule.lowest >= k && node_of(own) == 0 && node_of(guess) == 0
             ? own ^ guess
             : graph.add_bit(WordGraph::Operation::sum, k);
}

WordGraph with_outputs(WordGraph graph, std::vector<Literal> bits) {
  for (int k = 0; k < size_of(bits) && graph.clocked; ++k) {
    if (node_of(bits[k]) != 0) bits[k] = graph.add_bit(WordGraph::Operation::stored, k, bits[k]);
  }
  graph.outputs[0].bits = std::move(bits);
  return graph;
}

}  // namespace

WordGraph graph_of(const Readout& readout, bool registers, std::vector<SpanJoin> joins, bool keeps_joins) {
  WordGraph::Carries carries{{}, std::move(joins), keeps_joins};
  for (const OutputRule& rule : readout)
    carries.rules.push_back(rule.copy_of < 0 ? std::optional(rule) : std::nullopt);
  WordGraph graph = two_operands(size_of(readout) - 1, registers, std::move(carries));
  std::vector<Literal> bits;
  for (const OutputRule& rule : readout)
    bits.push_back(rule.copy_of >= 0 ? bits[rule.copy_of] : ruled_output(graph, size_of(bits)));
  return with_outputs(std::move(graph), std::move(bits));
}

WordGraph graph_of(const Circuit& circuit, bool registers) {
  std::vector<SpanJoin> joins;
  for (const Cell& cell : circuit.cells()) {
    if (cell.hi > cell.lo) joins.push_back({cell.hi, circuit[cell.upper].lo, cell.lo});
  }
  return graph_of(settled_readout(circuit), registers, std::move(joins), true);
}

WordGraph graph_of(const LogicNetwork& logic, bool registers,
                   const std::vector<std::optional<OutputRule>>& rules) {
  WordGraph::Carries carries{rules};
  for (int first = 0; first < logic.width; ++first) {
    const auto starts_here = [&](const std::optional<OutputRule>& rule) {
      return rule && rule->lowest - (rule->guess == BitFunction::zero ? 0 : 1) == first;
    };
    if (std::ranges::any_of(rules, starts_here))
      std::ranges::copy(exact_network("brent-kung", first, logic.width - 1),
                        std::back_inserter(carries.joins));
  }
  WordGraph graph = two_operands(logic.width, registers, std::move(carries));
  std::vector<Literal> literals{always_false};
  for (const std::vector<Literal>& column : graph.words[sum_word].heap.columns)
    literals.insert(literals.end(), column.begin(), column.end());
  copy_gates(logic, graph, literals);
  std::vector<Literal> bits(logic.outputs.size());
  for (int k = 0; k < size_of(bits); ++k)
    bits[k] =
        k < size_of(rules) && rules[k] ? ruled_output(graph, k) : translated(literals, logic.outputs[k]);
  return with_outputs(std::move(graph), std::move(bits));
}

void take_constant_outputs(const Netlist& netlist, WordGraph& adder) {
  const std::vector<NetId>& nets = netlist.outputs[0].nets;
  for (int k = 0; k < std::min(size_of(nets), size_of(adder.outputs[0].bits)); ++k) {
    Literal& bit = adder.outputs[0].bits[k];
    const bool is_one = constant_level(netlist, nets[k]) == true;
    if (is_one && node_of(bit) != 0) {
      bit = adder.bits[node_of(bit)].x;
    } else if (!is_one && bit == always_true) {
      bit = adder.add_bit(WordGraph::Operation::stored, k, bit);
    }
  }
}

}  // namespace voltadd
