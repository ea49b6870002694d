#include "timing/timing_graph.hpp"

#include <algorithm>
#include <bit>
#include <numeric>

namespace voltadd {
namespace {

/// A net has a node for each edge, and a third for the fall that TimingArc::generates.
constexpr int generating = 2;
constexpr int nodes_per_net = 3;

}  // namespace

TimingGraph::TimingGraph(Netlist of_netlist, bool timed_by_edge)
    : netlist(std::move(of_netlist)), by_edge(timed_by_edge), masked_pins_(netlist.size()) {
  for (InstanceId id = 0; id < netlist.size(); ++id) {
    first_arcs_.push_back(size_of(arcs));
    by_edge ? add_arcs(id) : add_driver_arcs(id);
    for (int arc = first_arcs_[id]; arc < size_of(arcs); ++arc) {
      const InstanceId driver = arcs[arc].driver;
      if (driver == no_instance ||
          std::ranges::count(&arcs[first_arcs_[id]], &arcs[arc], driver, &Arc::driver) > 0)
        continue;
      fanins.push_back({id, driver, {}, arc, netlist.cell(id).is_xor});
      for (const NetId net : netlist.instances[id].inputs)
        fanins.back().pins[netlist.nets[net].output] += netlist.nets[net].driver == driver ? 1 : 0;
    }
  }
  first_arcs_.push_back(size_of(arcs));
  if (by_edge && !netlist.library->false_paths) mask_pins();
  connect();
  sort_nodes();
}

void TimingGraph::add_arcs(InstanceId id) {
  const LibraryCell& cell = netlist.cell(id);
  const auto add = [&](int output, const TimingArc& arc) {
    const auto is_same = [&](const Arc& known) {
      return known.output == output && known.first->is_like(arc);
    };
    if (std::any_of(arcs.begin() + first_arcs_[id], arcs.end(), is_same)) return;
    const Truth states = cell.flip_flop ? 0
                                        : states_after(cell.outputs[output].function, size_of(cell.inputs),
                                                       arc.inputs, arc.input_edge, arc.output_edge);
    // Sign-off times every arc that a library lists, even one that its function cannot take.
    links_.push_back({size_of(arcs), arc.inputs, output, states == 0 ? ~Truth{} : states});
    const int input = std::countr_zero(arc.inputs);
    arcs.push_back({id,
                    is_clock_pin(id, input) || cell.use == CellUse::level_shifter ? no_instance
                                                                                  : netlist.driver(id, input),
                    arc.side_input == no_pin ? no_instance : netlist.driver(id, arc.side_input), output,
                    &arc});
  };
  for (int output = 0; output < size_of(cell.outputs); ++output) {
    for (const TimingArc& arc : cell.outputs[output].arcs) add(output, arc);
  }
  if (!cell.flip_flop) return;
  for (const TimingArc& arc : cell.flip_flop->setup) add(no_pin, arc);
}

void TimingGraph::add_driver_arcs(InstanceId id) {
  const LibraryCell& cell = netlist.cell(id);
  const int count = size_of(cell.inputs);
  for (int input = 0; input < count; ++input) {
    const InstanceId driver = netlist.driver(id, input);
    const auto arc = static_cast<int>(
        std::ranges::find(arcs.begin() + first_arcs_[id], arcs.end(), driver, &Arc::driver) - arcs.begin());
    if (arc == size_of(arcs)) arcs.push_back({id, driver});
    for (int output = 0; output < size_of(cell.outputs); ++output) {
      const auto states = [&](int edge) {
        return states_after(cell.outputs[output].function, count, 1U << input, rising, edge);
      };
      links_.push_back({arc, 1U << input, output, states(rising) | states(falling)});
    }
  }
  // The paper's engine takes every cell of a circuit to have two.
  while (size_of(arcs) < first_arcs_[id] + 2) arcs.push_back({id});
}

void TimingGraph::mask_pins() {
  std::vector<char> seen(netlist.nets.size());
  for (const NetId net : netlist.output_nets()) seen[net] = 1;
  for (InstanceId id = netlist.size() - 1; id >= 0; --id) {
    const Instance& instance = netlist.instances[id];
    // The fall goes on through the cell's own propagate output, so that must be masked too.
    const bool passes_on = instance.outputs.size() > 1 && seen[instance.outputs[1]] != 0;
    for (int input = 0; input < size_of(instance.inputs); ++input) {
      const int mate = netlist.cell(id).inputs[input].generate_pin;
      const Net& net = netlist.nets[instance.inputs[input]];
      const bool masked = mate != no_pin && !passes_on && net.output == 1 &&
                          instance.inputs[mate] == netlist.instances[net.driver].outputs[0];
      if (masked) masked_pins_[id] |= 1U << input;
      if (!masked) seen[instance.inputs[input]] = 1;
    }
  }
}

std::vector<char> TimingGraph::blocked_links(const std::vector<char>& off) const {
  std::vector<signed char> levels(netlist.nets.size(), -1);  // Negative for a net that switches.
  levels[zero_net] = 0;
  levels[one_net] = 1;
  std::vector<char> blocked(links_.size());
  std::size_t link = 0;
  for (InstanceId id = 0; id < netlist.size(); ++id) {
    const Instance& instance = netlist.instances[id];
    Truth possible = all_states(size_of(instance.inputs));
    unsigned held = 0;
    for (std::size_t input = 0; input < instance.inputs.size(); ++input) {
      if (levels[instance.inputs[input]] < 0) continue;
      held |= 1U << input;
      possible &= levels[instance.inputs[input]] == 1 ? input_truths[input] : ~input_truths[input];
    }
    for (; link < links_.size() && arcs[links_[link].arc].cell == id; ++link)
      blocked[link] =
          off[id] != 0 || (links_[link].inputs & ~held) == 0 || (links_[link].states & possible) == 0 ? 1 : 0;
    const LibraryCell& cell = netlist.cell(id);
    for (std::size_t output = 0; output < instance.outputs.size(); ++output) {
      const Truth ones = off[id] != 0 ? 0 : cell.outputs[output].function & possible;
      if (off[id] != 0 || (!cell.flip_flop && (ones == 0 || ones == possible)))
        levels[instance.outputs[output]] = ones == 0 ? 0 : 1;
    }
  }
  return blocked;
}

std::vector<int> TimingGraph::blocked_arcs(const std::vector<char>& off) const {
  const std::vector<char> blocked = blocked_links(off);
  std::vector<int> found;
  for (std::size_t i = 0; i < links_.size(); ++i) {
    if (blocked[i] != 0) found.push_back(links_[i].arc);
  }
  return found;
}

void TimingGraph::connect() {
  for (const Bus& bus : netlist.inputs) sources = std::max(sources, size_of(bus.nets));
  ++sources;
  const auto node_of = [&](NetId net, int which) { return 2 * sources + nodes_per_net * net + which; };
  const auto nodes_of = [&](NetId net) {
    const int bit = netlist.nets[net].bit;
    return bit >= 0 ? std::vector{2 * bit}
                    : std::vector{node_of(net, rising), node_of(net, falling), node_of(net, generating)};
  };
  nodes.resize(node_of(size_of(netlist.nets), 0));
  for (int node = 0; node < 2 * sources; ++node) nodes[node] = {node / 2, node % 2};
  for (const NetId net : netlist.output_nets()) endpoints.push_back(nodes_of(net));
  std::vector<int> data_nodes(netlist.size());
  std::vector<char> off(netlist.size());
  for (InstanceId id = 0; id < netlist.size(); ++id) {
    off[id] = netlist.instances[id].off ? 1 : 0;
    if (!netlist.cell(id).flip_flop) continue;
    endpoints_of_.resize(id + 1, size_of(endpoints));
    endpoints.push_back({data_nodes[id] = size_of(nodes)});
    nodes.emplace_back();
  }
  const std::vector<char> blocked = blocked_links(off);
  std::vector<char> generates(netlist.nets.size());
  for (const Arc& arc : arcs) {
    if (by_edge && arc.first->generates) generates[netlist.instances[arc.cell].outputs[arc.output]] = 1;
  }
  for (std::size_t i = 0; i < links_.size(); ++i) {
    const Link& link = links_[i];
    const Arc& arc = arcs[link.arc];
    const Instance& instance = netlist.instances[arc.cell];
    const int input_edge = by_edge ? arc.first->input_edge : rising;
    const int output_edge = by_edge ? arc.first->output_edge : rising;
    const int to = link.output == no_pin
                       ? data_nodes[arc.cell]
                       : node_of(instance.outputs[link.output],
                                 by_edge && arc.first->generates ? generating : output_edge);
    for (int input = 0; input < size_of(instance.inputs) && blocked[i] == 0; ++input) {
      if ((link.inputs >> input & 1U) == 0) continue;
      const NetId net = instance.inputs[input];
      const int source =
          net == clock_net || is_clock_pin(arc.cell, input) ? clock_source() : netlist.nets[net].bit;
      const Edge edge{source >= 0 ? 2 * source + output_edge : node_of(net, input_edge), to, link.arc};
      if (edges.empty() || edges.back() != edge) edges.push_back(edge);
      if (generates[net] != 0 && input_edge == falling && sees_generating_fall(arc.cell, input))
        edges.push_back({node_of(net, generating), to, link.arc});
    }
  }
}

void TimingGraph::sort_nodes() {
  // Nets are numbered with drivers first, so this order of edges is a topological one.
  std::ranges::stable_sort(edges, {}, &Edge::to);
  for (const Edge& edge : edges)
    nodes[edge.to].top_source = std::max(nodes[edge.to].top_source, nodes[edge.from].top_source);
  std::erase_if(edges, [&](const Edge& edge) { return nodes[edge.from].top_source < 0; });
  std::vector<int> order(nodes.size());
  std::iota(order.begin(), order.end(), 0);
  std::erase_if(order, [&](int node) { return nodes[node].top_source < 0; });
  std::ranges::stable_sort(order, {}, [&](int node) { return nodes[node].top_source; });
  std::vector<int> places(nodes.size(), -1);
  std::vector<Node> sorted;
  std::vector<Edge> sorted_edges;
  for (const int node : order) {
    places[node] = size_of(sorted);
    sorted.push_back({nodes[node].top_source, nodes[node].source_edge, size_of(sorted_edges)});
    for (auto edge = std::ranges::lower_bound(edges, node, {}, &Edge::to);
         edge != edges.end() && edge->to == node; ++edge)
      sorted_edges.push_back({places[edge->from], places[node], edge->arc});
  }
  sorted.push_back({.first_edge = size_of(sorted_edges)});
  nodes = std::move(sorted);
  edges = std::move(sorted_edges);
  for (std::vector<int>& endpoint : endpoints) {
    for (int& node : endpoint) node = places[node];
    std::erase(endpoint, -1);
  }
}

int TimingGraph::arc_of(InstanceId id, int output, PinLiteral literal, int edge) const {
  const int input_edge = literal.inverted == (edge == rising) ? falling : rising;
  for (int index = first_arcs_[id]; index < first_arcs_[id + 1]; ++index) {
    const Arc& arc = arcs[index];
    if (!by_edge ? arc.driver == netlist.driver(id, literal.input)
                 : arc.output == output && arc.first->output_edge == edge &&
                       (netlist.cell(id).flip_flop || ((arc.first->inputs >> literal.input & 1U) != 0 &&
                                                       arc.first->input_edge == input_edge)))
      return index;
  }
  return -1;
}

}  // namespace voltadd
