// Both kinds of buffer go where paths have the most time to spare. Each round mends every net or flip-flop a
// little, and the netlist is then timed again.
#include <algorithm>
#include <cmath>
#include <map>

#include "netlist/control_nets.hpp"
#include "physical/limits.hpp"
#include "physical/passes.hpp"
#include "timing/static_timing.hpp"

namespace voltadd {
namespace {

constexpr int most_buffer_rounds = 32;
/// Hold is met with delays this short. Sign-off takes each pin's least capacitance for early paths, and a
/// layout's wires may be shorter than is usual.
constexpr double early_share = 0.85;
constexpr int most_hold_stages = 64;  ///< On one pin in one round.

/// By instance and pin: when the latest path through it ends, or with early delays the earliest.
using PinTimes = std::vector<std::array<double, max_cell_inputs>>;

PinTimes times_through(const ArcDelays& delays) {
  StaticTiming timing;
  timing.time(delays);
  const bool is_late = delays.arrivals == Arrivals::late;
  PinTimes times_ps(delays.cells());
  for (auto& own : times_ps) own.fill(is_late ? -never_ps : never_ps);
  const std::vector<double> arcs_ps = timing.through_ps();
  for (int arc = 0; arc < size_of(arcs_ps); ++arc) {
    double& time_ps = times_ps[delays.cell_of(arc)][delays.graph->pin_of(arc)];
    time_ps = is_late ? std::max(time_ps, arcs_ps[arc]) : std::min(time_ps, arcs_ps[arc]);
  }
  return times_ps;
}

/// The cheapest buffer that can drive `sinks` with an edge no slower than a few typical ones.
std::optional<Repeater> buffer_for(const Conditions& conditions, const SuppliedNetlist& design,
                                   const std::vector<Sink>& sinks, double volts, double load_share) {
  constexpr double slowest_slews = 3;
  const NetLoad load(conditions, design.netlist, sinks);
  std::vector<Repeater> buffers = Repeater::all(conditions, volts);
  std::erase_if(buffers, [&](const Repeater& buffer) {
    return load.overloads(
        DriveLimits(*conditions.library, buffer.cell->outputs[0], volts).with_load_share(load_share));
  });
  if (buffers.empty()) return std::nullopt;
  return std::ranges::min(buffers, {}, [&](const Repeater& buffer) {
    return std::pair(std::max(buffer.slew_ps(load.load_ff), slowest_slews * buffer.typical_slew_ps()),
                     buffer.cycle_fj(load.load_ff));
  });
}

/// Takes groups off the front of `sinks` until the rest and one more pin for each group fit their driver.
void relieve(const Conditions& conditions, const SuppliedNetlist& design, const Net& net,
             std::vector<Sink> sinks, double load_share, std::vector<Insertion>& buffers) {
  const DriveLimits most = DriveLimits(design.netlist, design.voltages, net).with_load_share(load_share);
  const double volts = design.voltages[net.driver];
  NetLoad added(conditions, design.netlist, {});
  const auto is_overloaded = [&](int more_pins) {
    NetLoad load(conditions, design.netlist, sinks);
    load.fanout += added.fanout + more_pins;
    load.load_ff += added.load_ff;
    return load.overloads(most);
  };
  while (sinks.size() > 1 && is_overloaded(0)) {
    std::vector<Sink> group;
    std::optional<Repeater> buffer;
    while (!sinks.empty() && (group.size() < 2 || is_overloaded(1))) {
      group.push_back(sinks[0]);
      const std::optional<Repeater> stronger = buffer_for(conditions, design, group, volts, load_share);
      if (!stronger) {
        group.pop_back();
        break;
      }
      buffer = stronger;
      sinks.erase(sinks.begin());
    }
    if (!buffer || group.size() < 2) return;
    buffers.push_back({std::move(group), std::vector(buffer->stages(), buffer->type), volts});
    added.fanout += buffer->cell->inputs[0].fanout_load;
    added.load_ff += buffer->pin_ff;
  }
}

/// The cheapest row of like cells that delays a pin by about `needed_ps`, and if it can, by no more than
/// `room_ps`.
std::vector<int> delay_chain(const Conditions& conditions, double volts, double needed_ps, double room_ps) {
  std::vector<int> best;
  std::pair<double, double> least{no_limit, no_limit};
  for (const Repeater& buffer : Repeater::all(conditions, volts)) {
    const double each_ps = std::max(1.0, buffer.delay_ps(buffer.pin_ff));
    const int count =
        buffer.stages() *
        static_cast<int>(std::min<double>(most_hold_stages,
                                          std::ceil(needed_ps / (early_share * each_ps * buffer.stages()))));
    const std::pair cost{std::max(room_ps, count * each_ps), count * buffer.cycle_fj(buffer.pin_ff)};
    if (cost < least) std::tie(least, best) = std::pair(cost, std::vector(count, buffer.type));
  }
  return best;
}

/// Along the earliest path into a flip-flop: the last pin at which setup leaves room for the delay, or else
/// the one with the most room.
Sink roomiest_pin(const Netlist& netlist, Sink sink, const PinTimes& early_ps, const PinTimes& late_ps,
                  double roomy_ps) {
  Sink best = sink;
  const auto late_at = [&](const Sink& own) { return late_ps[own.instance][own.pin]; };
  for (InstanceId id = netlist.driver(sink.instance, sink.pin);
       late_at(best) > roomy_ps && id != no_instance && !netlist.cell(id).flip_flop;
       id = netlist.driver(sink.instance, sink.pin)) {
    sink = {id, static_cast<int>(std::ranges::min_element(early_ps[id]) - early_ps[id].begin())};
    if (late_at(sink) < late_at(best)) best = sink;
  }
  return best;
}

}  // namespace

void add_load_buffers(const std::shared_ptr<const Conditions>& conditions, SuppliedNetlist& design,
                      double load_share) {
  const Netlist& netlist = design.netlist;
  if (!conditions->chip && netlist.clock_gates() > 0) add_clock_tree(*conditions, design);
  for (int round = 0; round < most_buffer_rounds; ++round) {
    std::vector<std::vector<Sink>> sinks = sinks_of(netlist);
    const std::vector<ClockPhase> phases = clock_phases(netlist);
    PinTimes late_ps;
    std::vector<Insertion> buffers;
    for (NetId id = 0; id < size_of(sinks); ++id) {
      const Net& net = netlist.nets[id];
      if (net.driver == no_instance || phases[id] != ClockPhase::none || constant_level(netlist, id) ||
          !NetLoad(*conditions, netlist, sinks[id]).overloads({netlist, design.voltages, net}))
        continue;
      if (late_ps.empty())
        late_ps = times_through(ElectricalModel(conditions, netlist).timing().delays(design.voltages));
      std::ranges::stable_sort(sinks[id], {}, [&](const Sink& sink) {
        return sink.instance == no_instance ? never_ps : late_ps[sink.instance][sink.pin];
      });
      relieve(*conditions, design, net, std::move(sinks[id]), load_share, buffers);
    }
    if (buffers.empty()) return;
    insert(design, buffers, load_buffer_prefix);
  }
}

void add_hold_buffers(const std::shared_ptr<const Conditions>& conditions, SuppliedNetlist& design) {
  const Netlist& netlist = design.netlist;
  const double on_time_ps = conditions->margin.on_time_ps();
  for (int round = 0; round < most_buffer_rounds && netlist.flip_flops() > 0; ++round) {
    const ElectricalModel model(conditions, netlist);
    const PinTimes early_ps = times_through(model.hold_delays(design.voltages, early_share));
    const PinTimes late_ps = times_through(model.timing().delays(design.voltages));
    std::map<Sink, double> needed_ps;
    for (InstanceId id = 0; id < netlist.size(); ++id) {
      for (int pin = 0; pin < size_of(netlist.instances[id].inputs); ++pin) {
        const double slack_ps = netlist.cell(id).samples(pin) ? early_ps[id][pin] : 0;
        if (slack_ps >= 0) continue;
        // Whole buffers overshoot, and their slower edge counts for setup.
        const double roomy_ps =
            on_time_ps + 2 * slack_ps - 2 * conditions->library->step_slews_ps[rising].back();
        double& own_ps = needed_ps[roomiest_pin(netlist, {id, pin}, early_ps, late_ps, roomy_ps)];
        own_ps = std::max(own_ps, -slack_ps);
      }
    }
    if (needed_ps.empty()) return;
    std::vector<Insertion> buffers;
    for (const auto& [sink, delay_ps] : needed_ps) {
      const InstanceId driver = netlist.driver(sink.instance, sink.pin);
      const double volts = design.voltages[driver == no_instance ? sink.instance : driver];
      buffers.push_back(
          {{sink},
           delay_chain(*conditions, volts, delay_ps, on_time_ps - late_ps[sink.instance][sink.pin]),
           volts});
    }
    insert(design, buffers, hold_buffer_prefix);
  }
}

}  // namespace voltadd
