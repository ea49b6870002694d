#include "input/verilog/cell_instances.hpp"

#include <algorithm>

#include "circuit/lowering.hpp"
#include "circuit/ports.hpp"

namespace voltadd {
namespace {

/// Adds a cell or a wire whose inputs all have nets. False if it must wait, or is not in the library.
bool place_instance(const FlatCell& cell, std::map<std::string, NetId>& nets, Netlist& netlist) {
  const auto net_at = [&](const std::string& pin) {
    return cell.pins.contains(pin) ? nets.find(cell.pins.at(pin)) : nets.end();
  };
  if (cell.type.empty())
    return net_at("A") != nets.end() && nets.emplace(cell.pins.at("Y"), net_at("A")->second).second;
  const bool off = cell.type.ends_with(off_suffix);
  const std::vector<LibraryCell>& types = netlist.library->cells;
  const auto type = std::ranges::find(
      types, cell.type.substr(0, cell.type.size() - (off ? off_suffix.size() : 0)), &LibraryCell::name);
  if (type == types.end() || type->flip_flop) return false;
  const bool standard = netlist.library->standard_cells;
  const auto place = static_cast<int>(type - types.begin());
  std::vector<NetId> inputs;
  for (const InputPin& pin : type->inputs) {
    if (net_at(pin.name) == nets.end()) return false;
    inputs.push_back(net_at(pin.name)->second);
    // Such a cell is characterized only on the operands.
    if (!standard && takes_operands(static_cast<CellKind>(place)) && netlist.nets[inputs.back()].bit < 0)
      return false;
  }
  Instance& instance = netlist.add(
      standard ? "c" + std::to_string(netlist.size()) : cell.name.substr(cell.name.starts_with("u_") ? 2 : 0),
      place, std::move(inputs));
  instance.off = off;
  for (std::size_t i = 0; i < instance.outputs.size(); ++i) {
    if (const auto pin = cell.pins.find(type->outputs[i].name); pin != cell.pins.end())
      nets[pin->second] = instance.outputs[i];
  }
  return true;
}

}  // namespace

std::optional<Netlist> instances_in(Netlist netlist, const FlatModule& module, const AdderPorts& ports) {
  netlist.outputs[0].nets.clear();
  std::map<std::string, NetId> nets{{std::string(low_net), zero_net}, {std::string(high_net), one_net}};
  for (std::size_t k = 0; k < ports.a.bits.size(); ++k) nets[ports.a.bits[k]] = netlist.inputs[0].nets[k];
  for (std::size_t k = 0; k < ports.b.bits.size(); ++k) nets[ports.b.bits[k]] = netlist.inputs[1].nets[k];
  std::vector<FlatCell> left = module.cells;
  while (std::erase_if(left, [&](const FlatCell& cell) { return place_instance(cell, nets, netlist); }) > 0)
    continue;
  if (std::ranges::any_of(left, [](const FlatCell& cell) { return !cell.type.empty(); })) return std::nullopt;
  for (const std::string& bit : ports.sum.bits) {
    if (!nets.contains(bit)) return std::nullopt;
    NetId& net = nets[bit];
    if (netlist.library->standard_cells && netlist.nets[net].bit >= 0)
      net = netlist.add("c" + std::to_string(netlist.size()), size_of(netlist.library->cells) - 1, {net})
                .outputs[0];
    netlist.outputs[0].nets.push_back(net);
  }
  return netlist;
}

}  // namespace voltadd
