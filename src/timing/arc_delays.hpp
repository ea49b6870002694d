#pragma once

#include <limits>

#include "timing/timing_graph.hpp"
#include "voltadd/technology/technology.hpp"

namespace voltadd {

inline constexpr double never_ps = std::numeric_limits<double>::infinity();
/// The delay of an arc that no edge can take. It is finite, so that adding `never_ps` gives no NaN.
inline constexpr double no_arc_ps = -1e30;

/// Whether times are the latest that edges can have, or the earliest.
enum class Arrivals { late, early };

/// What the chip around a block takes of each clock period.
struct PortTimes {
  double uncertainty_ps = 0;  ///< Skew and jitter of the clock.
  double input_ps = 0;        ///< Inputs come this long after the clock.
  double output_ps = 0;       ///< Outputs are needed this long before it.

  bool operator==(const PortTimes&) const = default;
};

/// The delay of every arc of one design.
struct ArcDelays {
  /// Null for delays that were given by hand. Each cell then has two arcs, from its upper and its lower
  /// driver, as a circuit's graph has in the paper's model.
  std::shared_ptr<const TimingGraph> graph;
  /// In the paper's model, the arcs of a cell that is off hold `never_ps`.
  std::vector<double> ps;
  std::vector<char> off;  ///< By cell, where edges are timed.

  Arrivals arrivals = Arrivals::late;
  double input_ps = 0;          ///< When paths start at the inputs.
  std::vector<double> ends_ps;  ///< By endpoint: what is added to the paths that end there. It may be empty.

  ArcDelays() = default;
  explicit ArcDelays(const Delays& delays);

  [[nodiscard]] double end_ps(int endpoint) const { return ends_ps.empty() ? 0 : ends_ps[endpoint]; }
  [[nodiscard]] bool by_edge() const { return graph && graph->by_edge; }
  [[nodiscard]] int cells() const { return graph ? graph->netlist.size() : size_of(ps) / 2; }
  [[nodiscard]] int first_arc(InstanceId id) const { return graph ? graph->first_arc(id) : 2 * id; }
  [[nodiscard]] InstanceId cell_of(int arc) const { return graph ? graph->arcs[arc].cell : arc / 2; }
  [[nodiscard]] bool is_off(InstanceId id) const {
    return off.empty() ? ps[first_arc(id)] == never_ps : off[id] != 0;
  }
  void scale(InstanceId id, double factor) {
    for (int arc = first_arc(id), end = first_arc(id + 1); arc < end; ++arc) ps[arc] *= factor;
  }

  /// The delay of a rising and a falling edge of one literal of an output. It needs a graph.
  [[nodiscard]] std::array<double, 2> literal_ps(InstanceId id, int output, PinLiteral literal) const;
  /// The same delays with a graph, which is made for `circuit` if there is none.
  [[nodiscard]] ArcDelays with_graph(const Circuit& circuit) const;
  /// Each input's slowest arc.
  [[nodiscard]] Delays slowest(const Circuit& circuit) const;
};

}  // namespace voltadd
