// The graph is cut in three ways. Without the edges into registers it must have no loop, and gives the order
// in which a clock cycle settles. Without the edges out of typed signals it must have none either, and gives
// the order for ranges. Whole, its strong components are the stages of a simulation.

#include <boost/graph/adjacency_list.hpp>
#include <boost/graph/strong_components.hpp>
#include <numeric>
#include <utility>

#include "datapath/construction.hpp"
#include "support/text.hpp"

namespace voltadd {
namespace {

struct Components {
  std::vector<int> of_node;  ///< A component reads only those of lower number.
  std::vector<bool> in_loop;

  [[nodiscard]] std::vector<int> order() const {
    std::vector<int> nodes(of_node.size());
    std::iota(nodes.begin(), nodes.end(), 0);
    std::ranges::stable_sort(nodes, {}, [&](int node) { return of_node[node]; });
    return nodes;
  }
};

template <class Visit>
void for_each_operand(const Datapath& datapath, int node, Visit visit) {
  for (int i = datapath.nodes[node].first_term; i < datapath.nodes[node].end_term; ++i) {
    visit(datapath.terms[i].source, i);
    if (datapath.terms[i].gate != no_node) visit(datapath.terms[i].gate, i);
  }
}

/// Of the edges for which counts(reader, source) is true.
template <class Counts>
Components components_of(const Datapath& datapath, Counts counts) {
  boost::adjacency_list<> graph(datapath.size());
  Components found{std::vector<int>(datapath.size()), std::vector<bool>(datapath.size())};
  for (int node = 0; node < datapath.size(); ++node)
    for_each_operand(datapath, node, [&](int source, int) {
      if (counts(node, source)) boost::add_edge(node, source, graph);
    });
  std::vector<boost::default_color_type> colours(datapath.size());
  boost::strong_components(graph, found.of_node.data(), boost::color_map(colours.data()));
  for (const auto edge : boost::make_iterator_range(boost::edges(graph))) {
    if (found.of_node[edge.m_source] == found.of_node[edge.m_target]) found.in_loop[edge.m_source] = true;
  }
  return found;
}

/// `advice` may name the first signal on the loop as {0}.
void refuse_loops(const Datapath& datapath, const Components& found, const std::vector<TermOrigin>& origins,
                  std::string_view advice) {
  const auto node = static_cast<int>(std::ranges::find(found.in_loop, true) - found.in_loop.begin());
  if (node == datapath.size()) return;
  for_each_operand(datapath, node, [&](int source, int term) {
    if (found.of_node[source] == found.of_node[node])
      datapath.fail(node, fmt::format(fmt::runtime(advice), datapath.nodes[node].name),
                    origins[term].source_offset);
  });
}

void mark_sources(Datapath& datapath, std::vector<int> open, bool Datapath::Node::*mark) {
  while (!open.empty()) {
    const int node = open.back();
    open.pop_back();
    if (!std::exchange(datapath.nodes[node].*mark, true))
      for_each_operand(datapath, node, [&](int source, int) { open.push_back(source); });
  }
}

}  // namespace

void order_nodes(Datapath& datapath, const std::vector<TermOrigin>& origins) {
  std::vector<Datapath::Node>& nodes = datapath.nodes;
  const Components in_cycle =
      components_of(datapath, [&](int reader, int) { return !nodes[reader].registered; });
  refuse_loops(datapath, in_cycle, origins,
               "{0} depends on itself with no register between; put reg(...) in the loop");
  const Components whole = components_of(datapath, [](int, int) { return true; });
  const Components typed =
      components_of(datapath, [&](int, int source) { return !whole.in_loop[source] || !nodes[source].type; });
  refuse_loops(
      datapath, typed, origins,
      "{0} feeds back into itself, so its width is unknown; give it a type, as in 'types: {{{0}: s24}}'");
  datapath.range_order = typed.order();
  datapath.stages.resize(std::ranges::max(whole.of_node) + 1);
  for (const int node : in_cycle.order()) {
    datapath.stages[whole.of_node[node]].push_back(node);
    nodes[node].in_loop = whole.in_loop[node];
  }
  for (const Datapath::Output& output : datapath.outputs)
    mark_sources(datapath, {output.node}, &Datapath::Node::is_used);
  for (std::size_t i = 0; i < datapath.outputs.size(); ++i) {
    if (datapath.text.outputs[i].exact)
      mark_sources(datapath, {datapath.outputs[i].node}, &Datapath::Node::stays_exact);
  }
  for (const Datapath::Term& term : datapath.terms) {
    if (term.gate != no_node) mark_sources(datapath, {term.gate}, &Datapath::Node::stays_exact);
  }
}

}  // namespace voltadd
