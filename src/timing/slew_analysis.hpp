#pragma once

#include "timing/arc_delays.hpp"
#include "voltadd/technology/technology.hpp"

namespace voltadd {

/// An arc of a timing graph at its real load and input slew.
struct LoadedArc {
  BySupply delay_ps;
  BySupply slew_ps;
  BySupply energy_fj;
  ArcStep step = {};
  ArcStep side_step = {};
  BySupply hold_ps = {};  ///< For early times, at a flip-flop's data pin.
};

struct LoadedGraph {
  std::vector<LoadedArc> arcs;
  /// For standard cells, by instance and input: the mean of InputPin::energy_fj over both edges.
  std::vector<std::vector<BySupply>> pins_fj;
};

/// For a graph that times edges. `step_scale` is the x of StepDelay.
LoadedGraph analyse_slews(const TimingGraph& graph, const Technology& technology, const Curve& step_scale,
                          Arrivals arrivals);

}  // namespace voltadd
