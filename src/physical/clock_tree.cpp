// The timer takes the clock to reach every flip-flop at once, with a typical edge. The tree is built to make
// that so: all its branches are equally deep and equally loaded, it runs on one rail, and no buffer drives
// more than keeps its edge that sharp. A clock gate stands at the top of its own branch, so that the buffers
// behind it rest too, and buffers before the quicker branches make up for its delay.
#include <algorithm>
#include <cmath>

#include "physical/limits.hpp"
#include "physical/passes.hpp"
#include "timing/clock_latency.hpp"

namespace voltadd {
namespace {

/// Where a library's buffers are weak, a sharp edge would take a buffer for each flip-flop or two.
constexpr int least_clock_fanout = 4;
constexpr int most_clock_fanout = 32;  ///< More would lie too far apart for one wire.

struct TreeLevel {
  int type = 0;
  int count = 0;
  double energy_fj = no_limit;  ///< Of its cells and their pins.
  double delay_ps = 0;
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

double clock_load_ff(const Conditions& conditions, const InputPin& pin) {
  return std::max(pin.edge_loads_ff[rising].back(), pin.load_ff) + conditions.technology->wire_ff;
}

/// From the leaves up to one root, or up to as many as `gate` can drive.
std::vector<TreeLevel> tree_levels(const Conditions& conditions, double volts, const InputPin* sink,
                                   int sinks, const Repeater* gate = nullptr) {
  const std::vector<Repeater> buffers = Repeater::all(conditions, volts);
  std::vector<TreeLevel> levels;
  const auto is_driven = [&] {
    return gate == nullptr
               ? !levels.empty() && sinks == 1
               : sinks <= sinks_for_each(*gate, {*conditions.library, gate->cell->outputs[0], volts}, *sink,
                                         clock_load_ff(conditions, *sink));
  };
  while (!is_driven() || size_of(levels) % buffers[0].stages() != 0) {
    const double sink_ff = clock_load_ff(conditions, *sink);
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
      if (cost < least)
        std::tie(least, level) =
            std::pair(cost, TreeLevel{buffer.type, count, cost.second, buffer.delay_ps(load_ff)});
    }
    sink = conditions.library->cells[level.type].inputs.data();
    sinks = level.count;
  }
  return levels;
}

class TreeBuilder {
 public:
  TreeBuilder(const Conditions& conditions, SuppliedNetlist& design, double volts)
      : conditions_(conditions), design_(design), volts_(volts) {}

  void run() {
    add_branches();
    add_levels([&] { return on_port(false); });
    if (netlist_.clock_gates() == 0) return;
    even_out();
    add_levels([&] { return on_port(true); });
  }

  void add_branches() {
    std::vector<std::string> gates;
    for (InstanceId id = 0; id < netlist_.size(); ++id) {
      if (netlist_.cell(id).is_clock_gate()) gates.push_back(netlist_.instances[id].name);
    }
    for (const std::string& name : gates) {
      const Repeater gate(conditions_, netlist_.instances[place_of(name)].type, volts_);
      add_levels([&] { return sinks_of(netlist_)[netlist_.instances[place_of(name)].outputs[0]]; }, &gate);
    }
  }

 private:
  /// Instances move as others are inserted.
  [[nodiscard]] InstanceId place_of(const std::string& name) const {
    return static_cast<InstanceId>(std::ranges::find(netlist_.instances, name, &Instance::name) -
                                   netlist_.instances.begin());
  }
  [[nodiscard]] const InputPin& pin_at(const Sink& sink) const {
    return netlist_.cell(sink.instance).inputs[sink.pin];
  }

  [[nodiscard]] std::vector<Sink> on_port(bool with_gates) const {
    std::vector<Sink> sinks = sinks_of(netlist_)[clock_net];
    std::erase_if(
        sinks, [&](const Sink& sink) { return !with_gates && netlist_.cell(sink.instance).is_clock_gate(); });
    return sinks;
  }

  /// `find_sinks` gives those that are yet to be driven.
  void add_levels(const std::function<std::vector<Sink>()>& find_sinks, const Repeater* gate = nullptr) {
    std::vector<Sink> sinks = find_sinks();
    if (sinks.empty()) return;
    const Sink heaviest = std::ranges::max(sinks, {}, [&](const Sink& sink) { return pin_at(sink).load_ff; });
    for (const TreeLevel& level : tree_levels(conditions_, volts_, &pin_at(heaviest), size_of(sinks), gate)) {
      // Neighbours in the netlist mostly hold one word, and so lie near each other.
      std::vector<Insertion> buffers(level.count, {{}, {level.type}, volts_});
      for (std::size_t i = 0; i < sinks.size(); ++i)
        buffers[i * buffers.size() / sinks.size()].sinks.push_back(sinks[i]);
      insert(design_, buffers, clock_buffer_prefix);
      sinks = find_sinks();
    }
  }

  /// Delays each branch to within half a buffer of the slowest.
  void even_out() {
    const ArcDelays delays =
        DelayModel(netlist_, *conditions_.technology, conditions_.step_rule, true).delays(design_.voltages);
    const std::vector<double> latencies_ps =
        clock_latencies_ps(*delays.graph, [&](int arc) { return delays.ps[arc]; });
    std::vector<Insertion> chains;
    for (const Sink& sink : on_port(true)) {
      const std::vector<TreeLevel> step = tree_levels(conditions_, volts_, &pin_at(sink), 1);
      const auto steps = std::lround((std::ranges::max(latencies_ps) - latencies_ps[sink.instance]) /
                                     std::max(1.0, size_of(step) * step[0].delay_ps));
      if (steps > 0) chains.push_back({{sink}, std::vector(steps * step.size(), step[0].type), volts_});
    }
    insert(design_, chains, clock_buffer_prefix);
  }

  const Conditions& conditions_;
  SuppliedNetlist& design_;
  const Netlist& netlist_ = design_.netlist;
  double volts_;
};

}  // namespace

void add_clock_tree(const Conditions& conditions, SuppliedNetlist& design) {
  const Netlist& netlist = design.netlist;
  const std::vector<Sink> sinks = sinks_of(netlist)[clock_net];
  if (std::ranges::none_of(
          sinks, [&](const Sink& sink) { return netlist.cell(sink.instance).flip_flop.has_value(); }))
    return;
  double volts = 0;
  for (const Sink& sink : sinks) volts = std::max(volts, design.voltages[sink.instance]);
  TreeBuilder builder(conditions, design, volts);
  conditions.chip ? builder.run() : builder.add_branches();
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
