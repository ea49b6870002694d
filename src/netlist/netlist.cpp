#include "netlist/netlist.hpp"

#include <algorithm>
#include <utility>

#include "support/text.hpp"

namespace voltadd {

Netlist Netlist::ports(std::shared_ptr<const CellLibrary> cells) const {
  Netlist empty{.library = std::move(cells),
                .outputs = outputs,
                .module = module,
                .clocked = clocked,
                .header = header,
                .latency = latency};
  empty.nets[clock_net] = nets[clock_net];
  for (const Bus& bus : inputs) empty.add_input(bus.name, size_of(bus.nets));
  return empty;
}

bool Netlist::has_clock_port() const {
  return clocked && (!header || std::ranges::count(header->ports, clock_name()) > 0);
}

std::vector<std::string> Netlist::instance_names() const {
  std::vector<std::string> names;
  names.reserve(instances.size());
  for (const Instance& instance : instances) names.push_back(instance.name);
  return names;
}

std::vector<NetId> Netlist::output_nets() const {
  std::vector<NetId> all;
  for (const Bus& bus : outputs) all.insert(all.end(), bus.nets.begin(), bus.nets.end());
  return all;
}

int Netlist::flip_flops() const {
  return static_cast<int>(std::ranges::count_if(
      instances, [&](const Instance& own) { return library->cells[own.type].stores_data(); }));
}

int Netlist::clock_gates() const {
  return static_cast<int>(std::ranges::count_if(
      instances, [&](const Instance& own) { return library->cells[own.type].is_clock_gate(); }));
}

void Netlist::add_input(const std::string& name, int width) {
  inputs.push_back({name});
  for (int bit = 0; bit < width; ++bit) {
    inputs.back().nets.push_back(size_of(nets));
    nets.push_back({.name = fmt::format("{}[{}]", name, bit), .bit = bit});
  }
}

Instance& Netlist::add(std::string name, int type, std::vector<NetId> input_nets) {
  Instance instance{std::move(name), type, std::move(input_nets)};
  for (const OutputPin& pin : library->cells[type].outputs) {
    nets.push_back({pin.name + "_" + instance.name, size(), size_of(instance.outputs)});
    instance.outputs.push_back(size_of(nets) - 1);
  }
  return instances.emplace_back(std::move(instance));
}

Instance& Netlist::add_flip_flop(std::string name, int type, NetId data) {
  std::vector<NetId> pins;
  for (const InputPin& pin : library->cells[type].inputs)
    pins.push_back(!pin.tied_to ? clock_net : *pin.tied_to ? one_net : zero_net);
  const FlipFlop& own = library->cells[type].flip_flop.value();
  pins[own.data] = data;
  if (own.enable != no_pin) pins[own.enable] = one_net;
  return add(std::move(name), type, std::move(pins));
}

void Netlist::connect_outputs(const std::vector<NetId>& all) {
  auto next = all.begin();
  for (Bus& bus : outputs) {
    const auto end =
        &bus == &outputs.back() ? all.end() : next + std::min(std::ssize(bus.nets), all.end() - next);
    bus.nets.assign(std::exchange(next, end), end);
  }
}

Netlist empty_adder(std::shared_ptr<const CellLibrary> library, int width) {
  Netlist netlist{.library = std::move(library), .outputs = {{"s"}}};
  netlist.add_input("a", width);
  netlist.add_input("b", width);
  return netlist;
}

std::vector<double> on_one_supply(const Netlist& netlist, double volts) {
  std::vector<double> voltages;
  voltages.reserve(netlist.instances.size());
  for (const Instance& instance : netlist.instances) voltages.push_back(instance.off ? 0 : volts);
  return voltages;
}

std::vector<InstanceId> settling_order(const Netlist& netlist) {
  std::vector<std::vector<InstanceId>> readers(netlist.size());
  std::vector<int> waiting(netlist.size());
  std::vector<InstanceId> order;
  for (InstanceId id = 0; id < netlist.size(); ++id) {
    for (const NetId net : netlist.instances[id].inputs) {
      if (netlist.nets[net].driver == no_instance) continue;
      readers[netlist.nets[net].driver].push_back(id);
      ++waiting[id];
    }
    if (waiting[id] == 0) order.push_back(id);
  }
  InstanceId first_waiting = 0;
  for (int done = 0; done < netlist.size(); ++done) {
    // Only feedback is left to wait for. The first instance that still waits is a flip-flop.
    for (; done == size_of(order); ++first_waiting) {
      if (std::exchange(waiting[first_waiting], 0) > 0) order.push_back(first_waiting);
    }
    for (const InstanceId reader : readers[order[done]]) {
      if (--waiting[reader] == 0) order.push_back(reader);
    }
  }
  return order;
}

std::uint64_t held_levels(std::uint64_t taken, std::uint64_t loads, bool before) {
  std::uint64_t levels = (taken & loads) | (before ? ~loads & 1U : 0);
  // Each step looks twice as far back for the last cycle that loaded.
  for (unsigned reach = 1; reach < 64 && loads != UINT64_MAX; loads |= loads << reach, reach *= 2)
    levels |= levels << reach & ~loads;
  return levels;
}

static std::uint64_t stored_levels(const Instance& instance, const LibraryCell& cell, const NetPlanes& before,
                                   const NetPlanes& planes) {
  const FlipFlop& own = cell.flip_flop.value();
  const auto a_cycle_ago = [&](int pin) {
    return planes[instance.inputs[pin]] << 1U | before[instance.inputs[pin]] >> 63U;
  };
  const bool has_run = before[one_net] != 0;
  return held_levels(
      a_cycle_ago(own.data),
      planes[instance.inputs[own.clock]] & (own.enable == no_pin ? UINT64_MAX : a_cycle_ago(own.enable)),
      has_run && (before[instance.outputs[0]] >> 63U != 0) != cell.inverts());
}

void settle(const Netlist& netlist, const NetPlanes& before, NetPlanes& planes,
            const std::vector<InstanceId>& order) {
  planes[one_net] = planes[clock_net] = UINT64_MAX;
  // Each pass gets at least one more cycle right, however the flip-flops feed back.
  for (bool again = true, first = true; std::exchange(again, false); first = false) {
    for (int place = 0; place < netlist.size(); ++place) {
      const InstanceId id = order.empty() ? place : order[place];
      const Instance& instance = netlist.instances[id];
      const LibraryCell& cell = netlist.cell(id);
      const std::uint64_t stored = cell.flip_flop ? stored_levels(instance, cell, before, planes) : 0;
      const auto level = [&](int input) { return cell.flip_flop ? stored : planes[instance.inputs[input]]; };
      for (std::size_t output = 0; output < cell.outputs.size() && !instance.off; ++output) {
        const OutputPin& pin = cell.outputs[output];
        std::uint64_t sum = 0;
        for (const unsigned implicant : pin.implicants) {
          std::uint64_t product = UINT64_MAX;
          for (std::size_t i = 0; i < pin.literals.size(); ++i) {
            if ((implicant >> i & 1U) != 0)
              product &=
                  pin.literals[i].inverted ? ~level(pin.literals[i].input) : level(pin.literals[i].input);
          }
          sum |= product;
        }
        const bool changed = std::exchange(planes[instance.outputs[output]], sum) != sum;
        again = again || ((changed || first) && cell.flip_flop);
      }
    }
  }
}

}  // namespace voltadd
