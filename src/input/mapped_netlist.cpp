#include "input/mapped_netlist.hpp"

#include <algorithm>

#include "netlist/control_nets.hpp"
#include "netlist/netlist_text.hpp"
#include "technology/standard_cells.hpp"

namespace voltadd {
namespace {

Field pin_field(const Field& instance, const LibraryCell& cell, int pin) {
  const std::optional<Field> pins = instance.find("pins");
  const std::optional<Field> net = pins ? pins->find(folded_name(cell.inputs[pin].name)) : std::nullopt;
  if (!net)
    instance.fail(fmt::format("pin {} of {} is not connected", cell.inputs[pin].name, in_quotes(cell.name)));
  return *net;
}

/// A flip-flop's other pins may be left out, and then have the clock port or a constant.
void connect_controls(const Field& entry, NetlistLinker& linker, const std::vector<ClockPhase>& phases,
                      InstanceId id) {
  const LibraryCell& cell = linker.netlist.cell(id);
  for (const Field& given : entry.find("pins") ? entry.at("pins").entries() : std::vector<Field>()) {
    const auto pin = std::ranges::find(cell.inputs, folded_name(given.key()),
                                       [](const InputPin& own) { return folded_name(own.name); });
    if (pin == cell.inputs.end()) given.fail(fmt::format("{} has no such input", in_quotes(cell.name)));
    const auto place = static_cast<int>(pin - cell.inputs.begin());
    if (!cell.flip_flop || cell.samples(place)) continue;
    const NetId plain = linker.netlist.instances[id].inputs[place];
    const NetId net = linker.netlist.instances[id].inputs[place] =
        given.check([&] { return linker.net(given.text()); });
    if (linker.netlist.nets[net].driver >= id || !is_rightly_controlled(linker.netlist, phases, id, place))
      given.fail(fmt::format("got {}; this pin of a flip-flop takes {}, or an earlier {} that gives it",
                             in_quotes(given.text()),
                             plain == clock_net ? linker.netlist.clock_name() : std::to_string(plain),
                             plain == clock_net ? "buffer or clock gate" : "tie cell"));
  }
}

}  // namespace

Netlist read_mapped_netlist(const Field& field, Netlist ports) {
  field.allow_keys({"cells", "outputs"});
  NetlistLinker linker(std::move(ports));
  const auto net_of = [&](const Field& name) { return name.check([&] { return linker.net(name.text()); }); };
  const std::vector<Field> entries = field.at("cells").is_empty() && field.at("cells").is_map()
                                         ? std::vector<Field>()
                                         : field.at("cells").entries();
  for (const Field& entry : entries) {
    entry.allow_keys({"cell", "pins"});
    const int type = entry.at("cell").check([&] { return linker.type(entry.at("cell").text()); });
    const LibraryCell& cell = linker.netlist.library->cells[type];
    std::vector<NetId> inputs;
    for (int pin = 0; pin < size_of(cell.inputs) && !cell.flip_flop; ++pin)
      inputs.push_back(net_of(pin_field(entry, cell, pin)));
    entry.check([&] { linker.add(entry.key(), type, std::move(inputs)); });
  }
  const std::vector<ClockPhase> phases = clock_phases(linker.netlist);
  for (InstanceId id = 0; id < size_of(entries); ++id) {
    connect_controls(entries[id], linker, phases, id);
    const LibraryCell& cell = linker.netlist.cell(id);
    for (int pin = 0; pin < size_of(cell.inputs); ++pin) {
      if (cell.samples(pin))
        linker.netlist.instances[id].inputs[pin] = net_of(pin_field(entries[id], cell, pin));
    }
  }
  std::vector<NetId> outputs;
  for (const Field& output : field.at("outputs").items()) {
    const NetId net = outputs.emplace_back(net_of(output));
    if (linker.netlist.nets[net].bit >= 0)
      output.fail(fmt::format("an output that repeats an operand needs a cell {}, which gives it a supply",
                              wire_cell_name));
  }
  linker.netlist.connect_outputs(outputs);
  return std::move(linker.netlist);
}

}  // namespace voltadd
