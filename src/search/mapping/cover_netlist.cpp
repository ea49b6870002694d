#include "search/mapping/cover_netlist.hpp"

#include <set>
#include "support/text.hpp"

namespace voltadd {
namespace {

/// Where a gate's inputs divide the columns from `hi` to `lo`, if they come from carries of parts of those.
std::optional<int> split_behind(const ChoiceNetwork& network, const Cover& cover, Signal gate, int hi,
                                int lo) {
  std::optional<int> above_lower;
  std::optional<int> of_upper;
  std::set<Signal> seen;
  for (std::vector<Signal> open{gate}; !open.empty();) {
    const Signal signal = open.back();
    open.pop_back();
    const ChoiceNetwork::Function& own = network[function_in(signal)];
    if (!seen.insert(signal).second || own.kind == ChoiceNetwork::Kind::input) continue;
    const bool is_whole = own.span.hi == hi && own.span.bottom() == lo;
    if (own.kind != ChoiceNetwork::Kind::carry || is_whole) {
      const Recipe& recipe = cover.node(signal).recipe;
      open.insert(open.end(), recipe.inputs.begin(), recipe.inputs.begin() + recipe.size);
    } else if (own.span.bottom() == lo && own.span.hi < hi) {
      above_lower = std::max(above_lower.value_or(0), own.span.hi + 1);
    } else if (own.span.hi == hi && own.span.bottom() > lo) {
      of_upper = std::min(of_upper.value_or(hi), own.span.bottom());
    }
  }
  return above_lower ? above_lower : of_upper;
}

std::map<std::pair<int, int>, int> splits_in(const ChoiceNetwork& network, const Cover& cover) {
  std::map<std::pair<int, int>, int> splits;
  for (const int slot : cover.in_order()) {
    const Signal signal = cover.nodes()[slot].signal;
    const ChoiceNetwork::Function& own = network[function_in(signal)];
    // A sum bit's cell may take in the last join of its carry.
    const bool is_sum = own.kind == ChoiceNetwork::Kind::exclusive_or;
    if (own.span.chain < 0 || (own.kind != ChoiceNetwork::Kind::carry && !is_sum)) continue;
    const std::pair span{own.span.hi - (is_sum ? 1 : 0), own.span.bottom()};
    if (const std::optional<int> split = split_behind(network, cover, signal, span.first, span.second))
      splits.try_emplace(span, *split);
  }
  return splits;
}

}  // namespace

void write_netlist(const QuickCells& cells, const MappingGoal& goal, const Cover& cover,
                   CellMapping& mapping) {
  Netlist& netlist = mapping.netlist;
  std::vector<NetId> input_nets;
  for (const Bus& bus : netlist.inputs) input_nets.insert(input_nets.end(), bus.nets.begin(), bus.nets.end());
  std::map<Signal, NetId> nets{{2 * always_false, zero_net}, {2 * always_true, one_net}};
  std::map<int, InstanceId> flip_flops;
  int lowest_rail = size_of(cover.levels()) - 1;
  // Notes what is known of the next instance, and gives its name.
  const auto next = [&](Signal signal, int rail) {
    const int owner = mapping.owners.emplace_back(goal.network[function_in(signal)].owner);
    mapping.voltages.push_back(cells.volts(cover.levels()[rail]));
    mapping.energies_fj.push_back(0);
    lowest_rail = std::min(lowest_rail, rail);
    return fmt::format("{}c{}", owner < 0 ? "" : goal.words[owner] + "_", netlist.size());
  };
  for (const int slot : cover.in_order()) {
    const Cover::Node& node = cover.nodes()[slot];
    const Recipe& recipe = node.recipe;
    const ChoiceNetwork::Function& function = goal.network[function_in(node.signal)];
    InstanceId id = no_instance;
    if (recipe.cell < 0) {
      nets[node.signal] = input_nets[function.x];
    } else if (cover.is_flip_flop(recipe)) {
      const auto [place, is_new] = flip_flops.try_emplace(function.flip_flop, netlist.size());
      if (is_new) netlist.add_flip_flop(next(node.signal, recipe.rail), recipe.cell, zero_net);
      Instance& instance = netlist.instances[id = place->second];
      if (recipe.output > 0) nets[node.signal] = instance.outputs[recipe.output - 1];
      if (recipe.output == 0)
        instance.inputs[netlist.cell(id).flip_flop.value().data] = nets.at(recipe.inputs[0]);
    } else if (!nets.contains(node.signal)) {
      std::vector<NetId> inputs(recipe.size);
      for (int pin = 0; pin < recipe.size; ++pin) inputs[pin] = nets.at(recipe.inputs[pin]);
      const Instance& instance = netlist.add(next(node.signal, recipe.rail), recipe.cell, std::move(inputs));
      nets[node.signal] = instance.outputs[recipe.output];
      if (recipe.other_output >= 0) nets[recipe.other_output] = instance.outputs[1 - recipe.output];
    }
    if (id == no_instance) id = netlist.nets[nets[node.signal]].driver;
    if (id != no_instance) mapping.energies_fj[id] += node.energy_fj;
  }
  std::vector<NetId> outputs;
  for (const Signal output : cover.outputs()) {
    NetId& net = nets.at(output);
    if (netlist.nets[net].bit >= 0)
      net = netlist.add(next(output, lowest_rail), cells.library.find(wire_cell_name).value(), {net})
                .outputs[0];
    outputs.push_back(net);
  }
  netlist.connect_outputs(outputs);
  if (!goal.network.has_heaps()) mapping.splits = splits_in(goal.network, cover);
}

}  // namespace voltadd
