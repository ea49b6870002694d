#pragma once

#include <algorithm>

#include "graph/retiming.hpp"
#include "netlist/netlist.hpp"
#include "search/front/pareto.hpp"
#include "timing/arc_delays.hpp"
#include "voltadd/search/search.hpp"

namespace voltadd {

/// One design of a block, as any search gives it.
struct FoundDesign {
  std::shared_ptr<const Circuit> circuit;  ///< What an adder computes, where that is not its block.
  Netlist netlist;                         ///< It has no library where the circuit's own cells are built.
  Voltages voltages;
  Tradeoff tradeoff = {};                           ///< As the search saw it.
  std::shared_ptr<const Precision> precision = {};  ///< What a datapath computes.
  std::optional<Evaluation> evaluation = {};        ///< Of a circuit's own cells, if it is known already.
  std::optional<double> energy_bound_fj = {};
  std::optional<ArcDelays> given_delays = {};     ///< Of those cells, in place of voltages.
  std::shared_ptr<const Retiming> retiming = {};  ///< Set if its registers are not where they are written.
};

struct FoundFront {
  Strategy strategy = Strategy::optimized;
  std::vector<FoundDesign> points = {};  ///< Rising in energy.
  bool allowed = true;

  [[nodiscard]] std::vector<Tradeoff> tradeoffs() const {
    std::vector<Tradeoff> all(points.size());
    std::ranges::transform(points, all.begin(), &FoundDesign::tradeoff);
    return all;
  }
};

struct FoundFronts {
  std::vector<FoundFront> fronts;              ///< The optimized front, and then its baselines.
  std::optional<double> fastest_path_ps = {};  ///< Of logic that is given, at the highest supply.
  bool partial = false;
  bool proven_optimal = false;
  SearchStats stats = {};
  std::vector<Tradeoff> as_written = {};  ///< Where registers may move: the front on one supply if they stay.
  std::optional<double> exact_period_ps =
      {};  ///< Set where the block as it is given misses the clock: what it needs.
  std::optional<double> needed_time_s = {};  ///< Set where the time limit was too short for one design.
};

}  // namespace voltadd
