#include "timing/static_timing.hpp"

#include <algorithm>

namespace voltadd {

/// A negative time is that of an edge that never comes.
static double sooner(double one_ps, double other_ps) {
  return std::min(one_ps, other_ps) < 0 ? std::max(one_ps, other_ps) : std::min(one_ps, other_ps);
}

void StaticTiming::time(const ArcDelays& delays) {
  const TimingGraph& graph = *delays.graph;
  delays_ = &delays;
  arrivals_ps_.resize(graph.nodes.size());
  tails_.resize(graph.nodes.size());
  steps_.clear();
  for (std::size_t node = 0; node < graph.nodes.size(); ++node)
    arrivals_ps_[node] = graph.nodes[node].source_edge >= 0 ? 0 : no_arc_ps;
  for (std::size_t node = 0; node < graph.nodes.size() && delays.input_ps != 0; ++node) {
    if (arrivals_ps_[node] == 0 && graph.nodes[node].top_source != graph.clock_source())
      arrivals_ps_[node] = delays.input_ps;
  }
  if (delays.arrivals == Arrivals::late) {
    for (const TimingGraph::Edge& edge : graph.edges)
      arrivals_ps_[edge.to] = std::max(arrivals_ps_[edge.to], arrivals_ps_[edge.from] + delays.ps[edge.arc]);
    return;
  }
  for (const TimingGraph::Edge& edge : graph.edges)
    arrivals_ps_[edge.to] = sooner(arrivals_ps_[edge.to], arrivals_ps_[edge.from] + delays.ps[edge.arc]);
}

double StaticTiming::arrival_ps(int endpoint) const {
  double time_ps = no_arc_ps;
  for (const int node : delays_->graph->endpoints[endpoint])
    time_ps = delays_->arrivals == Arrivals::late ? std::max(time_ps, arrivals_ps_[node])
                                                  : sooner(time_ps, arrivals_ps_[node]);
  return time_ps + delays_->end_ps(endpoint);
}

std::vector<double> StaticTiming::through_ps() const {
  const TimingGraph& graph = *delays_->graph;
  const bool is_late = delays_->arrivals == Arrivals::late;
  const double none_ps = is_late ? -never_ps : never_ps;
  const auto keep = [&](double& kept_ps, double time_ps) {
    kept_ps = is_late ? std::max(kept_ps, time_ps) : std::min(kept_ps, time_ps);
  };
  std::vector<double> tails_ps(graph.nodes.size(), none_ps);
  for (int k = 0; k < size_of(graph.endpoints); ++k) {
    for (const int node : graph.endpoints[k]) keep(tails_ps[node], delays_->end_ps(k));
  }
  std::vector<double> times_ps(graph.arcs.size(), none_ps);
  for (auto edge = graph.edges.rbegin(); edge != graph.edges.rend(); ++edge) {
    if (delays_->ps[edge->arc] < 0 || arrivals_ps_[edge->from] < 0) continue;
    const double tail_ps = delays_->ps[edge->arc] + tails_ps[edge->to];
    keep(tails_ps[edge->from], tail_ps);
    keep(times_ps[edge->arc], arrivals_ps_[edge->from] + tail_ps);
  }
  return times_ps;
}

double StaticTiming::shortest_path_ps() const {
  double soonest_ps = no_arc_ps;
  for (int k = 0; k < size_of(delays_->graph->endpoints); ++k) soonest_ps = sooner(soonest_ps, arrival_ps(k));
  return std::max(0.0, soonest_ps);
}

std::pair<int, std::vector<InstanceId>> StaticTiming::slowest_path(int endpoint) {
  std::pair<int, std::vector<InstanceId>> path;
  trace_back(endpoint, arrival_ps(endpoint) * (1 - 1e-9), 0, [&](const Found& found) {
    path.first = found.source;
    for (const int arc : arcs(found)) path.second.insert(path.second.begin(), delays_->cell_of(arc));
    return false;
  });
  return path;
}

double StaticTiming::critical_path_ps() const {
  double latest_ps = 0;
  for (int k = 0; k < size_of(delays_->graph->endpoints); ++k) latest_ps = std::max(latest_ps, arrival_ps(k));
  return latest_ps;
}

std::vector<int> StaticTiming::arcs(const Found& found) const {
  std::size_t count = 0;
  for (int step = found.step; step >= 0; step = steps_[step].next) ++count;
  std::vector<int> all(count);
  for (int step = found.step; step >= 0; step = steps_[step].next) all[--count] = steps_[step].arc;
  return all;
}

double critical_path_ps(const ArcDelays& delays) {
  StaticTiming timing;
  if (delays.by_edge() || std::ranges::count(delays.ps, never_ps) == 0) {
    timing.time(delays);
    return timing.critical_path_ps();
  }
  ArcDelays powered = delays;  // No path passes a cell that is off.
  std::ranges::replace(powered.ps, never_ps, no_arc_ps);
  return critical_path_ps(powered);
}

}  // namespace voltadd
