#pragma once

#include <bit>

#include "timing/arc_delays.hpp"

namespace voltadd {

/// Static timing analysis of any netlist. One object serves one thread.
class StaticTiming {
 public:
  /// The slowest path from one node of a source to an endpoint.
  struct Found {
    int source = 0;
    int edge = rising;  ///< Of the first cell's output.
    double delay_ps = 0;
    int step = -1;  ///< For arcs().
  };

  /// Finds every node's latest arrival, or with early delays its earliest. `delays` needs a graph, and must
  /// outlive the calls that follow.
  void time(const ArcDelays& delays);
  /// Negative if no edge ever reaches the endpoint.
  [[nodiscard]] double arrival_ps(int endpoint) const;
  [[nodiscard]] double critical_path_ps() const;

  /// With early delays: the soonest that any endpoint changes; 0 if none does.
  [[nodiscard]] double shortest_path_ps() const;
  /// By arc: when the latest path through it ends, or with early delays the earliest. Infinite where there is
  /// none.
  [[nodiscard]] std::vector<double> through_ps() const;
  /// The source of the slowest path to an endpoint, and its instances in order.
  [[nodiscard]] std::pair<int, std::vector<InstanceId>> slowest_path(int endpoint);

  /// Calls visit(Found) for each source with a path to the endpoint that is longer than `limit_ps`. It goes
  /// from the highest source down to `lowest`, or until `visit` gives false. Only nodes on such paths are
  /// read.
  template <class Visit>
  void trace_back(int endpoint, double limit_ps, int lowest, Visit&& visit);
  /// The arcs of a path found since time(), last cell first.
  [[nodiscard]] std::vector<int> arcs(const Found& found) const;
  /// How many edges have been traced since time().
  [[nodiscard]] int steps() const { return size_of(steps_); }

 private:
  struct Step {
    int arc;
    int next;
  };
  /// The slowest way on from a node to the endpoint.
  struct Tail {
    double delay_ps;
    int step;
  };
  void reach(int node, Tail tail) {
    tails_[node] = tail;
    open_[node / 64] |= std::uint64_t{1} << node % 64;
  }
  [[nodiscard]] bool is_open(int node) const { return (open_[node / 64] >> node % 64 & 1U) != 0; }

  const ArcDelays* delays_ = nullptr;
  std::vector<double> arrivals_ps_;
  std::vector<Tail> tails_;
  std::vector<std::uint64_t> open_;  ///< The nodes that are reached and not yet traced, a bit each.
  std::vector<Step> steps_;
};

template <class Visit>
void StaticTiming::trace_back(int endpoint, double limit_ps, int lowest, Visit&& visit) {
  const TimingGraph& graph = *delays_->graph;
  open_.assign(graph.nodes.size() / 64 + 1, 0);
  limit_ps -= delays_->end_ps(endpoint);
  for (const int node : graph.endpoints[endpoint]) {
    if (arrivals_ps_[node] > limit_ps) reach(node, {0, -1});
  }
  for (int word = size_of(open_) - 1; word >= 0; --word) {
    while (open_[word] != 0) {
      const int bit = 63 - std::countl_zero(open_[word] | 1U);  // The 1 tells the analyzer that a bit is set.
      open_[word] ^= std::uint64_t{1} << bit;
      const int node = 64 * word + bit;
      const TimingGraph::Node& own = graph.nodes[node];
      const Tail tail = tails_[node];
      if (own.top_source < lowest ||
          (own.source_edge >= 0 && !visit(Found{own.top_source, own.source_edge, tail.delay_ps, tail.step})))
        return;
      for (int i = own.first_edge; i < graph.nodes[node + 1].first_edge; ++i) {
        const TimingGraph::Edge& edge = graph.edges[i];
        const double delay_ps = delays_->ps[edge.arc] + tail.delay_ps;
        if (arrivals_ps_[edge.from] + delay_ps <= limit_ps ||
            (is_open(edge.from) && delay_ps <= tails_[edge.from].delay_ps))
          continue;
        reach(edge.from, {delay_ps, size_of(steps_)});
        steps_.push_back({edge.arc, tail.step});
      }
    }
  }
}

/// A limit for trace_back() that every real path passes.
inline constexpr double any_path_ps = -1;

/// The least clock period that every powered path meets. `delays` needs a graph.
double critical_path_ps(const ArcDelays& delays);

}  // namespace voltadd
