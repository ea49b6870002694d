#pragma once

#include "input/setting_spec.hpp"
#include "search/mapping/mapping_run.hpp"

namespace voltadd::test {

/// freepdk45; an invented library with adder cells, a multiplexer and flip-flops with two outputs or an
/// enable; and one with only five gates and a flip-flop that inverts.
const std::vector<std::shared_ptr<const TechnologySource>>& cell_technologies();

/// Inputs of up to `width` bits. Most have feedback and a type that wraps, and some a reset.
Datapath random_datapath(int width, Random& random);
/// With products, logic and enables, on words of up to `width` bits.
DatapathText random_block(int width, Random& random);
/// Bits dropped, rounded and ORed, and other constants. It has a layout.
Precision random_precision(const Datapath& datapath, Random& random);
std::vector<SumShape> random_shapes(const Datapath& datapath, Random& random);
/// Carries that start anywhere, from any guess.
Readout random_readout(int width, Random& random);

/// A block in one of those libraries, ready to be mapped. A datapath runs on seeded rows.
struct MappingBench {
  MappingBench(Block block, int technology, double clock_period_ps = 20000,
               SearchOptions options = {.supply = {.rail_count = 1}});

  SettingSpec spec;
  Workload workload;
  MappingRun run;

  [[nodiscard]] MappingGoal goal(const Precision& precision, const std::vector<SumShape>& shapes) const;
  [[nodiscard]] CellMapping map(const MappingGoal& goal, int moves) const {
    return run.anneal(goal, run.rails(), {}, {moves});
  }
};

/// The words at which a netlist's outputs settle in each cycle, from flip-flops of 0.
Columns settled_words(const Netlist& netlist, const Datapath& datapath, const Columns& inputs);

}  // namespace voltadd::test
