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

class NetlistWriter {
 public:
  NetlistWriter(const QuickCells& cells, const MappingGoal& goal, const Cover& cover, CellMapping& mapping)
      : cells_(cells), goal_(goal), cover_(cover), mapping_(mapping), netlist_(mapping.netlist) {
    for (const Bus& bus : netlist_.inputs)
      input_nets_.insert(input_nets_.end(), bus.nets.begin(), bus.nets.end());
  }

  void run() {
    for (const int slot : cover_.in_order()) {
      const Cover::Node& node = cover_.nodes()[slot];
      const InstanceId id = add(node);
      if (id != no_instance) mapping_.energies_fj[id] += node.energy_fj;
    }
    std::vector<NetId> outputs;
    for (const Signal output : cover_.outputs()) {
      NetId& net = nets_.at(output);
      if (netlist_.nets[net].bit >= 0)
        net = netlist_
                  .add(next(function_in(output), lowest_rail_), cells_.library.find(wire_cell_name).value(),
                       {net})
                  .outputs[0];
      outputs.push_back(net);
    }
    netlist_.connect_outputs(outputs);
  }

 private:
  /// Notes what is known of the next instance, and gives its name.
  std::string next(int function, int rail) {
    const int owner = mapping_.owners.emplace_back(goal_.network[function].owner);
    mapping_.voltages.push_back(cells_.volts(cover_.levels()[rail]));
    mapping_.energies_fj.push_back(0);
    lowest_rail_ = std::min(lowest_rail_, rail);
    return fmt::format("{}c{}", owner < 0 ? "" : goal_.words[owner] + "_", netlist_.size());
  }

  /// The reset at the level that a flip-flop's pin takes. It never switches, so the smallest inverter will do
  /// for several.
  NetId clear_net(bool active_low) {
    constexpr int pins_each = 8;
    const NetId port = input_nets_[goal_.network[node_of(goal_.clear)].x];
    if (active_low == is_inverted(goal_.clear)) return port;
    if (cleared_pins_++ % pins_each == 0)
      inverted_clear_ =
          netlist_
              .add(next(node_of(goal_.clear), size_of(cover_.levels()) - 1),
                   std::ranges::max(cells_.cuts().repeaters(true), {}, &Match::weight).cell, {port})
              .outputs[0];
    return inverted_clear_;
  }

  /// It is made when it is first needed, after its clock gate, and gets its data later.
  InstanceId flip_flop(int place) {
    if (const auto known = flip_flops_.find(place); known != flip_flops_.end()) return known->second;
    const ChoiceNetwork::Register& own = goal_.network.registers()[place];
    const LibraryCell& cell = cells_.library.cells[own.cell];
    const FlipFlop& pins = cell.flip_flop.value();
    const InstanceId gate = own.gate < 0 ? no_instance : flip_flop(own.gate);
    const NetId clear = own.is_cleared ? clear_net(cell.inputs[pins.clear].tied_to.value()) : zero_net;
    Instance& instance = netlist_.add_flip_flop(next(own.capture, cover_.node(4 * own.capture).recipe.rail),
                                                own.cell, own.data == always_true ? one_net : zero_net);
    if (gate != no_instance) instance.inputs[pins.clock] = netlist_.instances[gate].outputs[0];
    if (own.is_cleared) instance.inputs[pins.clear] = clear;
    return flip_flops_[place] = netlist_.size() - 1;
  }

  /// Gives the instance that the node is a part of.
  InstanceId add(const Cover::Node& node) {
    const Recipe& recipe = node.recipe;
    const ChoiceNetwork::Function& function = goal_.network[function_in(node.signal)];
    if (recipe.cell < 0) {
      nets_[node.signal] = input_nets_[function.x];
    } else if (cover_.is_flip_flop(recipe)) {
      const InstanceId id = flip_flop(function.flip_flop);
      const FlipFlop& pins = netlist_.cell(id).flip_flop.value();
      if (recipe.output > 0) nets_[node.signal] = netlist_.instances[id].outputs[recipe.output - 1];
      for (int pin = 0; pin < recipe.size; ++pin)
        netlist_.instances[id].inputs[pin == 0 ? pins.data : pins.enable] = nets_.at(recipe.inputs[pin]);
      return id;
    } else if (!nets_.contains(node.signal)) {
      std::vector<NetId> inputs(recipe.size);
      for (int pin = 0; pin < recipe.size; ++pin) inputs[pin] = nets_.at(recipe.inputs[pin]);
      const Instance& instance =
          netlist_.add(next(function_in(node.signal), recipe.rail), recipe.cell, std::move(inputs));
      nets_[node.signal] = instance.outputs[recipe.output];
      if (recipe.other_output >= 0) nets_[recipe.other_output] = instance.outputs[1 - recipe.output];
    }
    return netlist_.nets[nets_[node.signal]].driver;
  }

  const QuickCells& cells_;
  const MappingGoal& goal_;
  const Cover& cover_;
  CellMapping& mapping_;
  Netlist& netlist_;
  std::vector<NetId> input_nets_;
  std::map<Signal, NetId> nets_{{2 * always_false, zero_net}, {2 * always_true, one_net}};
  std::map<int, InstanceId> flip_flops_;  ///< By register.
  int lowest_rail_ = size_of(cover_.levels()) - 1;
  int cleared_pins_ = 0;
  NetId inverted_clear_ = zero_net;
};

}  // namespace

void write_netlist(const QuickCells& cells, const MappingGoal& goal, const Cover& cover,
                   CellMapping& mapping) {
  NetlistWriter(cells, goal, cover, mapping).run();
  if (!goal.network.has_heaps()) mapping.splits = splits_in(goal.network, cover);
}

}  // namespace voltadd
