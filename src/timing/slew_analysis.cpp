// At each characterized supply, slews pass through the whole netlist as in any static timing analysis: a net
// has the slowest slew that any arc gives it, or for early times the sharpest. That fixes each arc's delay at
// that supply. A slow edge scales with its driver's supply, not the cell's, so its share of the delay is
// added to the arc's step.

#include "timing/slew_analysis.hpp"

#include <algorithm>
#include <bit>

#include "timing/clock_latency.hpp"

namespace voltadd {
namespace {

class SlewAnalysis {
 public:
  SlewAnalysis(const TimingGraph& graph, const Technology& technology, const Curve& step_scale,
               Arrivals arrivals)
      : graph_(graph),
        is_early_(arrivals == Arrivals::early),
        netlist_(graph.netlist),
        library_(*netlist_.library),
        supplies_(size_of(library_.supplies_v)),
        scale_ps_(step_scale(library_.supplies_v[supplies_ / 2])),
        loads_ff_(2 * netlist_.nets.size() * supplies_),
        slews_ps_(loads_ff_.size()),
        arcs_(graph.arcs.size(), {BySupply(supplies_), BySupply(supplies_), BySupply(supplies_)}) {
    for (int supply = 0; supply < supplies_; ++supply) {
      for (const int edge : {rising, falling}) load_nets(technology, edge, supply);
    }
  }

  LoadedGraph run() {
    for (const bool setup : {false, true}) {  // A flip-flop's data may come from a later instance.
      for (InstanceId id = 0; id < netlist_.size(); ++id) {
        for (int index = graph_.first_arc(id); index < graph_.first_arc(id + 1); ++index) {
          if ((graph_.arcs[index].output == no_pin) == setup) read_tables(index);
        }
        if (!setup) follow_chained_arcs(id);
      }
    }
    if (!is_early_ && netlist_.clock_gates() > 0) add_gate_latencies();
    if (!library_.false_paths) credit_sharp_falls();
    LoadedGraph loaded{std::move(arcs_), {}};
    for (InstanceId id = 0; id < netlist_.size() && library_.standard_cells; ++id)
      loaded.pins_fj.push_back(pins_fj(id));
    return loaded;
  }

 private:
  [[nodiscard]] std::size_t at(NetId net, int edge, int supply) const {
    return (2 * net + edge) * supplies_ + supply;
  }
  [[nodiscard]] NetId input_net(const TimingGraph::Arc& arc) const {
    return netlist_.instances[arc.cell].inputs[std::countr_zero(arc.first->inputs)];
  }
  /// A setup time has no output, and reads the tables with no load.
  [[nodiscard]] NetId output_net(const TimingGraph::Arc& arc) const {
    return arc.output == no_pin ? no_pin : netlist_.instances[arc.cell].outputs[arc.output];
  }

  [[nodiscard]] std::vector<BySupply> pins_fj(InstanceId id) const {
    const std::vector<NetId>& inputs = netlist_.instances[id].inputs;
    std::vector<BySupply> energies_fj(inputs.size(), BySupply(supplies_));
    for (std::size_t i = 0; i < inputs.size(); ++i) {
      for (int supply = 0; supply < supplies_; ++supply) {
        for (const int edge : {rising, falling})
          energies_fj[i][supply] += netlist_.cell(id).inputs[i].energy_fj[edge][supply].at(
                                        slews_ps_[at(inputs[i], edge, supply)], 0) /
                                    2;
      }
    }
    return energies_fj;
  }

  void load_nets(const Technology& technology, int edge, int supply) {
    for (InstanceId id = 0; id < netlist_.size(); ++id) {
      for (std::size_t i = 0; i < netlist_.instances[id].inputs.size(); ++i) {
        const InputPin& pin = netlist_.cell(id).inputs[i];
        loads_ff_[at(netlist_.instances[id].inputs[i], edge, supply)] +=
            technology.wire_ff +
            (pin.edge_loads_ff[edge].empty() ? pin.load_ff : pin.edge_loads_ff[edge][supply]);
      }
    }
    for (const NetId net : netlist_.output_nets())
      loads_ff_[at(net, edge, supply)] += technology.output_load_ff;
    for (NetId net = clock_net; net < size_of(netlist_.nets); ++net) {
      const InstanceId driver = netlist_.nets[net].driver;
      if (driver == no_instance || netlist_.instances[driver].inputs.empty())
        slews_ps_[at(net, edge, supply)] = library_.input_slews_ps[edge][supply];
    }
  }

  /// Keeps the slower of two times, or the quicker. True if that is the new one.
  bool keep(double& kept_ps, double time_ps, bool is_first) const {
    const bool is_new = is_early_ ? is_first || time_ps < kept_ps : time_ps > kept_ps;
    if (is_new) kept_ps = std::max(0.0, time_ps);
    return is_new;
  }

  void read_tables(int index) {
    const TimingGraph::Arc& arc = graph_.arcs[index];
    const LibraryCell& cell = netlist_.cell(arc.cell);
    const NetId input = graph_.is_clock_pin(arc.cell, graph_.pin_of(index)) ? clock_net : input_net(arc);
    const NetId output = output_net(arc);
    LoadedArc& loaded = arcs_[index];
    int count = 0;
    for (const TimingArc& own :
         output == no_pin ? cell.flip_flop.value().setup : cell.outputs[arc.output].arcs) {
      if (!own.is_like(*arc.first)) continue;
      ++count;
      for (int supply = 0; supply < supplies_; ++supply) {
        const double slew_ps = slews_ps_[at(input, own.input_edge, supply)];
        const double load_ff = output == no_pin ? 0 : loads_ff_[at(output, own.output_edge, supply)];
        const SlewLoadTable& delays_ps = own.figures->delay_ps[supply];
        const double share = is_early_ ? own.early_share : 1;
        const double delay_ps = share * delays_ps.at(slew_ps, load_ff);
        if (output == no_pin && is_early_) {  // An early path ends at the data pin.
          const std::vector<TimingArc>& hold = cell.flip_flop.value().hold;
          loaded.hold_ps.push_back(
              hold.empty()
                  ? 0
                  : hold[&own - cell.flip_flop->setup.data()].figures->delay_ps[supply].at(slew_ps, 0));
          continue;
        }
        if (keep(loaded.delay_ps[supply], delay_ps, count == 1) && supply == supplies_ / 2) {
          loaded.step = own.step;
          loaded.side_step = own.side_step;
          loaded.step.linear +=
              (delay_ps - share * delays_ps.at(library_.step_slews_ps[own.input_edge][supply], load_ff)) /
              scale_ps_;
        }

        if (output == no_pin) continue;
        loaded.energy_fj[supply] +=
            (own.figures->energy_fj[supply].at(slew_ps, load_ff) - loaded.energy_fj[supply]) / count;
        keep(loaded.slew_ps[supply], own.figures->slew_ps[supply].at(slew_ps, load_ff), count == 1);
        double& net_ps = slews_ps_[at(output, own.output_edge, supply)];
        if (input > one_net) keep(net_ps, loaded.slew_ps[supply], net_ps == 0);
      }
    }
  }

  /// An arc from one output to the other lengthens the arcs from the inputs. That gives the arrivals of a
  /// timer with a node between the two, and leaves every arc one driver and one step between supplies.
  void follow_chained_arcs(InstanceId id) {
    for (int index = graph_.first_arc(id); index < graph_.first_arc(id + 1); ++index) {
      const TimingGraph::Arc& arc = graph_.arcs[index];
      if (arc.output == no_pin) continue;
      for (const TimingArc& chained : netlist_.cell(id).outputs[arc.output].chained_arcs) {
        for (int first = graph_.first_arc(id); first < graph_.first_arc(id + 1); ++first) {
          if (graph_.arcs[first].output == 1 - arc.output &&
              arc.first->goes_through(*graph_.arcs[first].first, chained))
            lengthen(index, first, chained);
        }
      }
    }
  }

  void lengthen(int index, int first, const TimingArc& chained) {
    const TimingGraph::Arc& arc = graph_.arcs[index];
    for (int supply = 0; supply < supplies_; ++supply) {
      const double between_ps = slews_ps_[at(output_net(graph_.arcs[first]), chained.input_edge, supply)];
      const std::size_t output = at(output_net(arc), chained.output_edge, supply);
      const double delay_ps = (is_early_ ? chained.early_share : 1) *
                              chained.figures->delay_ps[supply].at(between_ps, loads_ff_[output]);
      const double slew_ps = chained.figures->slew_ps[supply].at(between_ps, loads_ff_[output]);
      keep(arcs_[index].delay_ps[supply], arcs_[first].delay_ps[supply] + delay_ps, false);
      keep(arcs_[index].slew_ps[supply], slew_ps, false);
      if (input_net(arc) > one_net) keep(slews_ps_[output], slew_ps, false);
    }
  }

  /// The clock reaches all flip-flops at once, so it passes a gate earlier, and the enable is needed that
  /// much sooner.
  void add_gate_latencies() {
    for (int supply = 0; supply < supplies_; ++supply) {
      const std::vector<double> latencies_ps =
          clock_latencies_ps(graph_, [&](int arc) { return arcs_[arc].delay_ps[supply]; });
      for (std::size_t index = 0; index < arcs_.size(); ++index) {
        if (graph_.arcs[index].output == no_pin)
          arcs_[index].delay_ps[supply] += latencies_ps[graph_.arcs[index].cell];
      }
    }
  }

  /// The fall that TimingArc::generates is sharper than the net's slowest, for which its readers are timed.
  /// Where only one pin sees it, the time that this reader saves is taken off the fall itself.
  void credit_sharp_falls() {
    std::vector<std::vector<const TimingGraph::Arc*>> readers(netlist_.nets.size());
    for (const TimingGraph::Arc& arc : graph_.arcs) {
      std::vector<const TimingGraph::Arc*>& own = readers[input_net(arc)];
      if (arc.first->input_edge == falling &&
          graph_.sees_generating_fall(arc.cell, std::countr_zero(arc.first->inputs)) &&
          (own.empty() || own.back()->cell != arc.cell))
        own.push_back(&arc);
    }
    const std::vector<NetId> outputs = netlist_.output_nets();
    for (std::size_t index = 0; index < arcs_.size(); ++index) {
      if (!graph_.arcs[index].first->generates) continue;
      const NetId net = output_net(graph_.arcs[index]);
      if (readers[net].size() != 1 || readers[net][0]->output == no_pin ||
          std::ranges::count(outputs, net) > 0)
        continue;
      const TimingGraph::Arc& reader = *readers[net][0];
      for (int supply = 0; supply < supplies_; ++supply) {
        const auto reader_ps = [&](double slew_ps) {
          return reader.first->figures->delay_ps[supply].at(
              slew_ps, loads_ff_[at(output_net(reader), reader.first->output_edge, supply)]);
        };
        arcs_[index].delay_ps[supply] +=
            reader_ps(arcs_[index].slew_ps[supply]) - reader_ps(slews_ps_[at(net, falling, supply)]);
      }
    }
  }

  const TimingGraph& graph_;
  bool is_early_;
  const Netlist& netlist_;
  const CellLibrary& library_;
  int supplies_;
  double scale_ps_;
  std::vector<double> loads_ff_;  ///< By net, edge and supply.
  std::vector<double> slews_ps_;
  std::vector<LoadedArc> arcs_;
};

}  // namespace

LoadedGraph analyse_slews(const TimingGraph& graph, const Technology& technology, const Curve& step_scale,
                          Arrivals arrivals) {
  return SlewAnalysis(graph, technology, step_scale, arrivals).run();
}

}  // namespace voltadd
