#include "search/mapping/goal.hpp"

#include "search/mapping/register_cells.hpp"

namespace voltadd {
namespace {

/// The lowest column of a sum of two operands that any carry comes from.
int first_carrying_column(const WordGraph::Word& sum) {
  const std::vector<std::optional<OutputRule>>& rules = sum.carries.value().rules;
  int first = size_of(sum.heap.columns);
  for (int k = 0; k < size_of(rules); ++k) {
    const OutputRule rule = rules[k].value_or(OutputRule{.lowest = max_width});
    const int bottom =
        rule.lowest - (rule.guess == BitFunction::zero || rule.guess == BitFunction::one ? 0 : 1);
    if (bottom < k) first = std::min(first, bottom);
  }
  return first;
}

/// A sum of two operands is one chain.
std::vector<Literal> add_chain(ChoiceNetwork& network, const WordGraph::Word& sum, const BitHeap& heap) {
  const WordGraph::Carries& carries = sum.carries.value();
  CarryChain chain{
      .columns = {}, .keeps_graph = carries.keeps_joins, .first_column = first_carrying_column(sum)};
  for (const std::vector<Literal>& column : heap.columns) chain.columns.push_back({column[0], column[1]});
  for (const SpanJoin& join : carries.joins) chain.splits[{join.hi, join.lo}] = join.split;
  const int index = network.add_chain(std::move(chain));
  const auto output = [&](const OutputRule& rule, int k) {
    const Literal carry_in = create_function(network, rule.guess, heap.columns, rule.lowest - 1);
    if (rule.own == BitFunction::a_xor_b && k < size_of(heap.columns))
      return network.sum({index, k, rule.lowest, carry_in});
    const Literal carry = network.carry({index, k - 1, rule.lowest, carry_in});
    return network.create_xor(create_function(network, rule.own, heap.columns, k), carry);
  };
  std::vector<Literal> bits;
  bits.reserve(carries.rules.size());
  for (const std::optional<OutputRule>& rule : carries.rules)
    bits.push_back(rule ? output(*rule, size_of(bits)) : always_false);
  return bits;
}

void add_levels(const Planes& planes, std::size_t word, std::vector<ToggleCounts::Signature>& bits) {
  bits.resize(planes.size());
  for (std::size_t place = 0; place < planes.size(); ++place) bits[place][word] = planes[place];
}

}  // namespace

WordLevels levels_of(const RowSource& rows) {
  WordLevels levels;
  Random random(2);  // Not the rows that energy is reported on.
  for (std::size_t word = 0; word < ToggleCounts::words; ++word) {
    const BusPlanes buses = rows.planes(word * rows.words() / ToggleCounts::words, random);
    levels.resize(buses.size());
    for (std::size_t bus = 0; bus < buses.size(); ++bus) add_levels(buses[bus], word, levels[bus]);
  }
  return levels;
}

WordLevels levels_of(const Datapath& datapath, const Precision& precision, const Columns& rows) {
  const Layout layout = layout_of(datapath, precision).value();
  DatapathSimulator simulator(datapath, precision);
  const Columns& words = simulator.run(rows, 0);
  WordLevels levels(datapath.size() + 1, std::vector<ToggleCounts::Signature>(1));
  if (datapath.text.reset && datapath.text.reset->active_low)
    levels.back()[0].fill(UINT64_MAX);  // The reset stays idle.
  for (int id = 0; id < datapath.size(); ++id) {
    for (std::size_t word = 0;
         word < ToggleCounts::words && (id < datapath.inputs() || datapath.nodes[id].registered); ++word) {
      Planes planes = planes_of(words[id], word * plane_rows, layout[id].type.width);
      for (int place = 0; place < size_of(planes); ++place)
        planes[place] ^= (datapath.nodes[id].start >> place & 1) != 0 ? UINT64_MAX : 0;
      add_levels(planes, word, levels[id]);
    }
  }
  return levels;
}

WordLevels levels_of(const ExpandedGraph& graph, const WordLevels& inputs) {
  const BitGraph& bits = graph.bits;
  std::vector<ToggleCounts::Signature> signatures(bits.size());
  std::vector<Literal> before(bits.size(), always_false);
  ConstantLogic logic;
  for (std::size_t row = 0; row < ToggleCounts::words * plane_rows; ++row) {
    before = bits.build_in(logic, [&](int node) {
      const BitGraph::Node& own = bits.nodes[node];
      std::uint64_t& levels = signatures[node][row / plane_rows];
      const auto level = static_cast<std::uint64_t>(
          own.kind == BitGraph::Kind::input
              ? inputs[own.word][own.place][row / plane_rows] >> row % plane_rows & 1U
          : row == 0 ? 0
                     : ConstantLogic::create_select(translated(before, own.inputs[1]), before[node],
                                                    translated(before, own.inputs[0])));
      levels |= level << row % plane_rows;
      return static_cast<Literal>(level);
    });
  }
  WordLevels levels(graph.words.words.size());
  for (std::size_t bit = 1; bit < graph.of_bit.size(); ++bit) {
    const WordGraph::Bit& own = graph.words.bits[bit];
    if (own.operation >= WordGraph::Operation::sum) continue;
    levels[own.word].resize(std::max(size_of(levels[own.word]), own.place + 1));
    levels[own.word][own.place] = signatures[node_of(graph.of_bit[bit])];
  }
  return levels;
}

MappingGoal goal_of(const QuickCells& cells, const MappingSubject& subject) {
  const WordGraph& graph = subject.graph;
  const WordLevels& levels = subject.levels;
  const MappingStyle& style = subject.style;
  const auto whole_of = [&](int word) {
    return graph.words[word].part_of < 0 ? word : graph.words[word].part_of;
  };
  // Roles count from the first carry, so that a narrower adder matches a wider one's low end.
  const auto chained =
      std::ranges::find_if(graph.words, [](const WordGraph::Word& word) { return word.carries.has_value(); });
  const bool has_heaps = chained == graph.words.end();
  const int first_place = has_heaps ? 0 : first_carrying_column(*chained);
  MappingGoal goal{ChoiceNetwork(cells.cuts(), has_heaps), {}, graph.ports(cells.conditions.library)};
  for (const WordGraph::Word& word : graph.words) goal.words.push_back(word.name);
  ChoiceNetwork& network = goal.network;
  ToggleCounts toggles(network, goal.signatures, goal.busy_share = style.busy_share);

  std::map<std::pair<std::pair<Literal, Literal>, bool>, Literal>
      stored;  // Bits that are one signal share a flip-flop.
  std::vector<std::pair<Literal, const WordGraph::Bit*>> fed_back;
  const auto connect = [&](Literal own, const WordGraph::Bit& bit, const std::vector<Literal>& known) {
    network.connect_register(own, translated(known, bit.x), inverse(translated(known, bit.y))).is_cleared =
        graph.reset_is_async && !bit.is_unreset;
  };
  const auto source = [&](const WordGraph::Bit& bit, const std::vector<Literal>& known) {
    const std::uint64_t role = (std::uint64_t{4} * max_width) * whole_of(bit.word) + bit.place - first_place +
                               graph.words[bit.word].part;
    const bool is_input = bit.operation == WordGraph::Operation::input;
    const bool is_fed_back = !is_input && std::max(node_of(bit.x), node_of(bit.y)) >= size_of(known);
    const std::pair takes = is_input || is_fed_back
                                ? std::pair(always_true, always_false)
                                : std::pair(translated(known, bit.x), translated(known, bit.y));
    if (takes.first == always_false || takes.second == always_true) return always_false;
    if (!is_input && !is_fed_back && stored.contains({takes, bit.is_unreset}))
      return stored[{takes, bit.is_unreset}];
    const int like = bit.word < size_of(levels) ? size_of(goal.signatures) : -1;
    if (like >= 0) goal.signatures.push_back(levels[bit.word][bit.place]);
    if (is_input) {
      // The reset is no word of the user's, so its cells count for the last input that is.
      network.set_word(size_of(known) == node_of(graph.reset) && bit.word + 1 == size_of(graph.words)
                           ? graph.bits[known.size() - 1].word
                           : bit.word);
      return network.add_input(role);
    }
    const Literal own = network.add_register(role, like);
    is_fed_back ? void(fed_back.emplace_back(own, &bit))
                : connect(stored[{takes, bit.is_unreset}] = own, bit, known);
    return own;
  };
  const std::vector<Literal> known = build_in(network, graph, source, [&](int word, BitHeap heap) {
    return graph.words[word].carries
               ? add_chain(network, graph.words[word], heap)
               : add_heap(network, toggles, std::move(heap), style.shapes[whole_of(word)],
                          Random::mix(whole_of(word) + graph.words[word].part));
  });
  for (const auto& [own, bit] : fed_back) connect(own, *bit, known);
  for (const Literal bit : graph.output_bits()) goal.outputs.push_back(translated(known, bit));
  if (graph.reset_is_async) goal.clear = translated(known, graph.reset);
  choose_register_cells(cells, toggles, style.may_gate, goal);
  return goal;
}

}  // namespace voltadd
