// The graph is cut in three ways. Without the edges into registers it must have no loop, and gives the order
// in which a clock cycle settles. Without those that only decide, or come out of typed signals, it must have
// none either, and gives the order for ranges. Whole, its strong components are the stages of a simulation.

#include <boost/graph/adjacency_list.hpp>
#include <boost/graph/strong_components.hpp>
#include <numeric>
#include <utility>

#include "datapath/construction.hpp"
#include "support/text.hpp"

namespace voltadd {
namespace {

using Reading = Datapath::Reading;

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

/// Of the edges for which counts(reader, source, reading) is true.
template <class Counts>
Components components_of(const Datapath& datapath, Counts counts) {
  boost::adjacency_list<> graph(datapath.size());
  Components found{std::vector<int>(datapath.size()), std::vector<bool>(datapath.size())};
  for (int node = 0; node < datapath.size(); ++node)
    datapath.for_each_source(node, [&](int source, Reading reading, int) {
      if (counts(node, source, reading)) boost::add_edge(node, source, graph);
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
  datapath.for_each_source(node, [&](int source, Reading, int term) {
    if (term >= 0 && found.of_node[source] == found.of_node[node])
      datapath.fail(node, fmt::format(fmt::runtime(advice), datapath.nodes[node].name),
                    origins[term].source_offset);
  });
}

/// By node: whether it is one of `open` or leads to one; with `as_data`, by its value.
std::vector<char> sources_of(const Datapath& datapath, std::vector<int> open, bool as_data = false) {
  std::vector<char> found(datapath.size());
  while (!open.empty()) {
    const int node = open.back();
    open.pop_back();
    if (node == no_node || std::exchange(found[node], 1) != 0) continue;
    datapath.for_each_source(node, [&](int source, Reading reading, int) {
      if (!as_data || reading == Reading::data) open.push_back(source);
    });
  }
  return found;
}

}  // namespace

void order_nodes(Datapath& datapath, const std::vector<TermOrigin>& origins) {
  std::vector<Datapath::Node>& nodes = datapath.nodes;
  const Components in_cycle =
      components_of(datapath, [&](int reader, int, Reading) { return !nodes[reader].registered; });
  refuse_loops(datapath, in_cycle, origins,
               "{0} depends on itself with no register between; put reg(...) in the loop");
  const Components whole = components_of(datapath, [](int, int, Reading) { return true; });
  const Components typed = components_of(datapath, [&](int, int source, Reading reading) {
    return reading <= Reading::gate && (!whole.in_loop[source] || !nodes[source].type);
  });
  refuse_loops(
      datapath, typed, origins,
      "{0} feeds back into itself, so its width is unknown; give it a type, as in 'types: {{{0}: s24}}'");
  datapath.range_order = typed.order();
  datapath.stages.resize(std::ranges::max(whole.of_node) + 1);
  for (const int node : in_cycle.order()) {
    datapath.stages[whole.of_node[node]].push_back(node);
    nodes[node].in_loop = whole.in_loop[node];
  }
}

void find_exact_nodes(Datapath& datapath) {
  std::vector<int> outputs;
  std::vector<int> control;
  for (std::size_t i = 0; i < datapath.outputs.size(); ++i) {
    outputs.push_back(datapath.outputs[i].node);
    control.push_back(datapath.outputs[i].when);
    if (datapath.text.outputs[i].exact) control.push_back(outputs.back());
  }
  const std::vector<char> used = sources_of(datapath, outputs);
  const std::vector<char> data = sources_of(datapath, outputs, true);
  for (int id = 0; id < datapath.size(); ++id) {
    datapath.for_each_source(id, [&](int source, Reading reading, int) {
      if (reading == Reading::gate || (reading == Reading::enable && used[id] != 0))
        control.push_back(source);
    });
    // The least error before such a slice could make it wrap where the exact one does not.
    Datapath::Node& node = datapath.nodes[id];
    if (node.is_marked_exact) control.push_back(id);
    if (!node.is_slice || !node.wraps || data[id] == 0) continue;
    control.push_back(id);
    node.freezes_sources =
        node.type.value().width > 1 &&
        (node.end_term - node.first_term != 1 || datapath.terms[node.first_term].is_product() ||
         datapath.terms[node.first_term].source >= datapath.inputs());
  }
  const std::vector<char> controls = sources_of(datapath, control);
  for (int id = 0; id < datapath.size(); ++id) {
    Datapath::Node& node = datapath.nodes[id];
    node.is_used = used[id] != 0;
    node.is_data = data[id] != 0;
    node.stays_exact = controls[id] != 0 || (node.is_used && data[id] == 0) || compares(node.operation);
  }
}

}  // namespace voltadd
