#include "physical/limits.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "support/text.hpp"
#include "timing/slew_analysis.hpp"
#include "timing/static_timing.hpp"

namespace voltadd {
namespace {

/// The nets that break one kind of limit.
class Breaches {
 public:
  Breaches(std::string_view limit, std::string_view unit) : limit_(limit), unit_(unit) {}

  void add(const std::string& net, double value, double most) {
    if (++count_ == 1 || value / most > worst_value_ / worst_most_)
      std::tie(worst_net_, worst_value_, worst_most_) = std::tie(net, value, most);
  }

  void describe(std::vector<std::string>& sentences) const {
    if (count_ > 0)
      sentences.push_back(
          fmt::format("{0} is broken on {1}: {2} has {3:.4g}{5}, against a limit of {4:.4g}{5}", limit_,
                      counted(count_, "net"), worst_net_, worst_value_, worst_most_, unit_));
  }

 private:
  std::string_view limit_;
  std::string_view unit_;
  std::size_t count_ = 0;
  std::string worst_net_;
  double worst_value_ = 0;
  double worst_most_ = 1;
};

/// By net, on its driver's supply.
std::vector<double> slowest_slews_ps(const ElectricalModel& model, const Voltages& voltages) {
  const TimingGraph& graph = *model.timing().graph();
  const LoadedGraph loaded =
      analyse_slews(graph, model.timing().technology(), model.timing().step_scale(), Arrivals::late);
  std::vector<double> slews_ps(graph.netlist.nets.size());
  for (std::size_t i = 0; i < graph.arcs.size(); ++i) {
    const TimingGraph::Arc& arc = graph.arcs[i];
    if (arc.output == no_pin) continue;
    double& slew_ps = slews_ps[graph.netlist.instances[arc.cell].outputs[arc.output]];
    slew_ps = std::max(
        slew_ps, Curve::table(graph.netlist.library->supplies_v, loaded.arcs[i].slew_ps)(voltages[arc.cell]));
  }
  return slews_ps;
}

void describe_clocking(const ElectricalModel& model, const Voltages& voltages,
                       std::vector<std::string>& sentences) {
  const double period_ps = model.conditions().margin.clock_period_ps;
  if (const double least_ps = model.least_period_ps(voltages); least_ps > deadline_ps(period_ps))
    sentences.push_back(fmt::format(
        "min_period or a pulse width is broken: the flip-flops need a clock period of {:.6g} ps, not {:.6g}",
        least_ps, period_ps));
  const ArcDelays delays = model.hold_delays(voltages);
  StaticTiming timing;
  timing.time(delays);
  const std::vector<double> slacks_ps = timing.through_ps();
  if (const double worst_ps = std::ranges::min(slacks_ps); worst_ps < 0)
    sentences.push_back(fmt::format("a hold time is missed by {:.3g} ps{}", -worst_ps,
                                    model.conditions().chip ? "" : "; 'chip: true' adds hold buffers"));
}

}  // namespace

NetLoad::NetLoad(const Conditions& conditions, const Netlist& netlist, const std::vector<Sink>& sinks) {
  for (const Sink& sink : sinks) {
    if (sink.instance == no_instance) {
      load_ff += conditions.technology->output_load_ff;
      continue;
    }
    const InputPin& pin = netlist.cell(sink.instance).inputs[sink.pin];
    fanout += pin.fanout_load;
    load_ff += pin.load_ff + conditions.technology->wire_ff;
  }
}

std::vector<std::string> broken_limits(const ElectricalModel& model, const Voltages& voltages) {
  const Netlist& netlist = model.netlist();
  const std::vector<std::vector<Sink>> sinks = sinks_of(netlist);
  const std::vector<double> slews_ps = slowest_slews_ps(model, voltages);
  Breaches fanouts("max_fanout", "");
  Breaches loads("max_capacitance", " fF");
  Breaches slews("max_transition", " ps");
  for (NetId id = 0; id < size_of(sinks); ++id) {
    const Net& net = netlist.nets[id];
    if (net.driver == no_instance) continue;
    const DriveLimits most(netlist, voltages, net);
    const NetLoad load(model.conditions(), netlist, sinks[id]);
    if (load.fanout > most.fanout) fanouts.add(net.name, load.fanout, most.fanout);
    if (load.overloads_capacitance(most)) loads.add(net.name, load.load_ff, most.load_ff);
    double most_ps = netlist.library->limit_at(netlist.cell(net.driver).outputs[net.output].max_transition_ps,
                                               voltages[net.driver]);
    for (const Sink& sink : sinks[id]) {
      if (sink.instance == no_instance) continue;
      const InputPin& pin = netlist.cell(sink.instance).inputs[sink.pin];
      most_ps = std::min(most_ps, netlist.library->limit_at(pin.max_transition_ps, voltages[sink.instance]));
    }
    if (slews_ps[id] > most_ps) slews.add(net.name, slews_ps[id], most_ps);
  }
  std::vector<std::string> sentences;
  for (const Breaches* breaches : {&fanouts, &loads, &slews}) breaches->describe(sentences);
  if (netlist.flip_flops() > 0) describe_clocking(model, voltages, sentences);
  return sentences;
}

}  // namespace voltadd
