#pragma once

#include <bit>
#include <span>

#include "netlist/netlist.hpp"

namespace voltadd {

/// The structure that static timing analysis walks. A node is one edge of one net, and an edge of the graph
/// takes its delay from an arc. Paths start at a source, which is one bit of the inputs or the clock. They
/// end at an endpoint: first come the output bits, and then the data pins of flip-flops.
///
/// Without `by_edge` it is the paper's model: a cell has one arc from each driver, and a net has one node.
class TimingGraph {
 public:
  struct Arc {
    InstanceId cell = 0;
    InstanceId driver =
        no_instance;  ///< None where a step from it costs nothing: into a clock pin or a level shifter.
    /// The rest is set where edges are timed.
    InstanceId side = no_instance;     ///< The driver of TimingArc::side_input.
    int output = no_pin;               ///< None for a setup time.
    const TimingArc* first = nullptr;  ///< Of the library's arcs that have these pins and edges.
  };
  /// All that an instance takes from one driver.
  struct Fanin {
    InstanceId cell = 0;
    InstanceId driver = 0;
    std::array<double, max_cell_outputs> pins = {};  ///< How many read each of the driver's outputs.
    int arc = 0;                                     ///< The first from that driver.
    bool into_xor = false;
  };
  struct Edge {
    int from = 0;
    int to = 0;
    int arc = 0;

    bool operator==(const Edge&) const = default;
  };
  struct Node {
    int top_source = -1;  ///< The highest source that reaches it.
    /// A source has two nodes, so that paths on which the first cell rises and falls are told apart.
    int source_edge = -1;
    int first_edge = 0;  ///< Of the edges that end here.
  };

  TimingGraph(Netlist of_netlist, bool timed_by_edge);

  const Netlist netlist;
  const bool by_edge;
  std::vector<Arc> arcs;      ///< By instance.
  std::vector<Fanin> fanins;  ///< By instance.
  /// By top source, with drivers first. One more node at the end closes the last one's edges.
  std::vector<Node> nodes;
  std::vector<Edge> edges;
  std::vector<std::vector<int>> endpoints;  ///< The nodes of each.
  int sources = 0;

  [[nodiscard]] int first_arc(InstanceId id) const { return first_arcs_[id]; }
  /// The clock is ideal: paths start at each flip-flop's clock pin, whatever tree leads there.
  [[nodiscard]] int clock_source() const { return sources - 1; }
  [[nodiscard]] bool is_clock_pin(InstanceId id, int input) const {
    const std::optional<FlipFlop>& flip_flop = netlist.cell(id).flip_flop;
    return flip_flop && flip_flop->clock == input;
  }
  /// The input pin at which an arc starts, where edges are timed.
  [[nodiscard]] int pin_of(int arc) const { return std::countr_zero(arcs[arc].first->inputs); }
  /// Where the paths into a flip-flop end.
  [[nodiscard]] int endpoint_of(InstanceId id) const { return endpoints_of_[id]; }
  /// The arc that delays one literal of an output for this edge of that literal; −1 if there is none.
  [[nodiscard]] int arc_of(InstanceId id, int output, PinLiteral literal, int edge) const;
  /// Whether two arcs of one instance differ only in their side input.
  [[nodiscard]] bool is_twin(int one, int other) const {
    return by_edge && arcs[one].output == arcs[other].output &&
           arcs[one].first->has_edges_of(*arcs[other].first);
  }
  /// Whether a reader sees the fall of a propagate signal that TimingArc::generates. A carry gate that also
  /// takes the generate signal does not, since that decides its output.
  [[nodiscard]] bool sees_generating_fall(InstanceId id, int input) const {
    return (masked_pins_[id] >> input & 1U) == 0;
  }
  /// The arcs that cannot switch, since constants or instances that are off hold their cells' other inputs.
  [[nodiscard]] std::vector<int> blocked_arcs(const std::vector<char>& off) const;

 private:
  /// One arc's step from an input pin to an output pin.
  struct Link {
    int arc;
    unsigned inputs;
    int output;
    Truth states;  ///< Of the cell's inputs, in which it can switch.
  };
  void add_arcs(InstanceId id);
  void add_driver_arcs(InstanceId id);
  void mask_pins();
  [[nodiscard]] std::vector<char> blocked_links(const std::vector<char>& off) const;
  void connect();
  void sort_nodes();

  std::vector<int> first_arcs_;
  std::vector<int> endpoints_of_;
  std::vector<Link> links_;  ///< By instance.
  std::vector<unsigned> masked_pins_;
};

}  // namespace voltadd
