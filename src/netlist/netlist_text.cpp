#include "netlist/netlist_text.hpp"

#include <algorithm>

#include "support/text.hpp"

namespace voltadd {
namespace {

std::string net_text(const Netlist& netlist, NetId id) {
  const Net& net = netlist.nets[id];
  if (id <= one_net) return std::to_string(id);
  return net.driver == no_instance
             ? net.name
             : netlist.instances[net.driver].name + "." + netlist.cell(net.driver).outputs[net.output].name;
}

}  // namespace

NetlistText text_of(const Netlist& netlist) {
  NetlistText text;
  for (InstanceId id = 0; id < netlist.size(); ++id) {
    const Instance& instance = netlist.instances[id];
    text.cells.push_back({instance.name, netlist.cell(id).name});
    for (std::size_t i = 0; i < instance.inputs.size(); ++i)
      text.cells.back().pins.emplace_back(netlist.cell(id).inputs[i].name,
                                          net_text(netlist, instance.inputs[i]));
  }
  for (const NetId net : netlist.output_nets()) text.outputs.push_back(net_text(netlist, net));
  return text;
}

Netlist netlist_of(const NetlistText& text, Netlist ports) {
  NetlistLinker linker(std::move(ports));
  const auto inputs_of = [&](const NetlistText::Cell& cell, int type) {
    std::vector<NetId> nets;
    for (const InputPin& pin : linker.netlist.library->cells[type].inputs) {
      const auto found = std::ranges::find(cell.pins, pin.name, &std::pair<std::string, std::string>::first);
      nets.push_back(linker.net(found != cell.pins.end() ? found->second : ""));
    }
    return nets;
  };
  for (const NetlistText::Cell& cell : text.cells) {
    const int type = linker.type(cell.type);
    linker.add(cell.name, type,
               linker.netlist.library->cells[type].flip_flop ? std::vector<NetId>() : inputs_of(cell, type));
  }
  for (InstanceId id = 0; id < linker.netlist.size(); ++id)
    linker.netlist.instances[id].inputs = inputs_of(text.cells[id], linker.netlist.instances[id].type);
  std::vector<NetId> outputs(text.outputs.size());
  std::ranges::transform(text.outputs, outputs.begin(),
                         [&](const std::string& name) { return linker.net(name); });
  linker.netlist.connect_outputs(outputs);
  return std::move(linker.netlist);
}

NetlistLinker::NetlistLinker(Netlist ports) : netlist(std::move(ports)) { name_new_nets(); }

void NetlistLinker::name_new_nets() {
  for (; named_ < size_of(netlist.nets); ++named_) {
    if (named_ != clock_net || netlist.clocked) nets_[net_text(netlist, named_)] = named_;
  }
}

int NetlistLinker::type(const std::string& name) const {
  const std::optional<int> found = netlist.library->find(name);
  if (!found) reject("the technology's library has no cell {}", in_quotes(name));
  if (netlist.library->cells[*found].flip_flop && !netlist.clocked)
    reject("{} is a flip-flop; expected a gate, or 'registers: true'", in_quotes(name));
  return *found;
}

NetId NetlistLinker::net(const std::string& name) const {
  const auto found = nets_.find(name);
  if (found == nets_.end())
    reject(
        "there is no net {}; expected 0, 1, a bit such as a[0], or an output of an earlier cell, such as "
        "c0.Y",
        in_quotes(name));
  return found->second;
}

void NetlistLinker::add(const std::string& name, int type, std::vector<NetId> inputs) {
  if (!is_identifier(name)) reject("the name {} may have only letters, digits and '_'", in_quotes(name));
  if (netlist.library->cells[type].use == CellUse::wire && netlist.nets[inputs[0]].bit < 0)
    reject("a wire must start at an operand");
  netlist.library->cells[type].flip_flop ? netlist.add_flip_flop(name, type, zero_net)
                                         : netlist.add(name, type, std::move(inputs));
  name_new_nets();
}

}  // namespace voltadd
