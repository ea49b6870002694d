// The timer takes the clock to reach every flip-flop at once, with a typical edge. The tree is built to make
// that so: all its branches are equally deep and equally loaded, it runs on one rail, and no buffer drives
// more than keeps its edge that sharp.
#include <algorithm>
#include <cmath>

#include "physical/limits.hpp"
#include "physical/passes.hpp"

namespace voltadd {
namespace {

/// Where a library's buffers are weak, a sharp edge would take a buffer for each flip-flop or two.
constexpr int least_clock_fanout = 4;
constexpr int most_clock_fanout = 32;  ///< More would lie too far apart for one wire.

struct TreeLevel {
  int type = 0;
  int count = 0;
  double energy_fj = no_limit;  ///< Of its cells and their pins.
};

/// An inverter has only one stage to sharpen its edge, so it may drive four of its kind in any case.
double slowest_slew_ps(const Repeater& buffer) {
  return std::max(buffer.typical_slew_ps(),
                  buffer.cell->inverts() ? buffer.slew_ps(least_clock_fanout * buffer.pin_ff) : 0);
}

int sinks_for_each(const Repeater& buffer, const DriveLimits& most, const InputPin& sink, double sink_ff) {
  const auto can_drive = [&](int count) {
    return count * sink.fanout_load <= most.fanout && count * sink_ff <= most.load_ff &&
           (count <= least_clock_fanout || buffer.slew_ps(count * sink_ff) <= slowest_slew_ps(buffer));
  };
  int count = 2;
  while (count < most_clock_fanout && can_drive(count + 1)) ++count;
  return count;
}

/// From the leaves up to one root.
std::vector<TreeLevel> tree_levels(const Conditions& conditions, double volts, const InputPin* sink,
                                   int sinks) {
  const std::vector<Repeater> buffers = Repeater::all(conditions, volts);
  std::vector<TreeLevel> levels;
  while (levels.empty() || sinks > 1 || size_of(levels) % buffers[0].stages() != 0) {
    const double sink_ff =
        std::max(sink->edge_loads_ff[rising].back(), sink->load_ff) + conditions.technology->wire_ff;
    std::pair<double, double> least{no_limit, no_limit};
    TreeLevel& level = levels.emplace_back();
    for (const Repeater& buffer : buffers) {
      const int each =
          sinks_for_each(buffer, {*conditions.library, buffer.cell->outputs[0], volts}, *sink, sink_ff);
      const int count = (sinks + each - 1) / each;
      const int most_sinks = (sinks + count - 1) / count;
      const double load_ff = most_sinks * sink_ff;
      const std::pair cost{std::max(0.0, buffer.slew_ps(load_ff) - slowest_slew_ps(buffer)),
                           count * buffer.cycle_fj(load_ff)};
      if (cost < least) std::tie(least, level) = std::pair(cost, TreeLevel{buffer.type, count, cost.second});
    }
    sink = conditions.library->cells[level.type].inputs.data();
    sinks = level.count;
  }
  return levels;
}

}  // namespace

void add_clock_tree(const Conditions& conditions, SuppliedNetlist& design) {
  const Netlist& netlist = design.netlist;
  std::vector<Sink> sinks = sinks_of(netlist)[clock_net];
  if (std::ranges::none_of(
          sinks, [&](const Sink& sink) { return netlist.cell(sink.instance).flip_flop.has_value(); }))
    return;
  double volts = 0;
  for (const Sink& sink : sinks) volts = std::max(volts, design.voltages[sink.instance]);
  for (const TreeLevel& level : tree_levels(
           conditions, volts, &netlist.cell(sinks[0].instance).inputs[sinks[0].pin], size_of(sinks))) {
    // Neighbours in the netlist mostly hold one word, and so lie near each other.
    std::vector<Insertion> buffers(level.count, {{}, {level.type}, volts});
    for (std::size_t i = 0; i < sinks.size(); ++i)
      buffers[i * buffers.size() / sinks.size()].sinks.push_back(sinks[i]);
    insert(design, buffers, clock_buffer_prefix);
    sinks = sinks_of(netlist)[clock_net];
  }
}

double clock_tree_fj_each(const Conditions& conditions, int flip_flop, double volts) {
  constexpr int many = 96;
  const LibraryCell& cell = conditions.library->cells[flip_flop];
  const InputPin& pin = cell.inputs[cell.flip_flop.value().clock];
  double energy_fj = (pin.load_ff + conditions.technology->wire_ff) * volts * volts;
  for (const TreeLevel& level : tree_levels(conditions, volts, &pin, many))
    energy_fj += level.energy_fj / many;
  return energy_fj;
}

}  // namespace voltadd
