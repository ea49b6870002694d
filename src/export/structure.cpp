#include "export/structure.hpp"

#include <map>
#include <set>

#include "support/keywords.hpp"
#include "support/text.hpp"

namespace voltadd {

std::string verilog_name(const std::string& name) {
  return is_identifier(name) && !is_verilog_keyword(name)
             ? name
             : fmt::format("\\{} ", replace_all(one_line(name), " ", "_"));
}

std::string parameter_lines(const ModuleHeader& header) {
  std::string text;
  for (const ModuleHeader::Parameter& own : header.parameters)
    text +=
        fmt::format("  parameter {} = {};\n", verilog_name(own.name), own.value.empty() ? "0" : own.value);
  return text;
}

namespace {

/// OpenSTA cannot read `signed`, and passes over a line that starts with a directive.
std::string sign_line(const Netlist& netlist, const Bus& bus) {
  return !netlist.header || std::ranges::count(netlist.header->signed_ports, bus.name) == 0
             ? ""
             : fmt::format("  `ifndef UNSIGNED_PORTS wire signed [{}:0] {}; `endif\n", bus.nets.size() - 1,
                           verilog_name(bus.name));
}

std::string instance_line(const Netlist& netlist, InstanceId id, const std::string& type, bool by_name,
                          const std::function<std::string(NetId)>& name_of) {
  const Instance& instance = netlist.instances[id];
  std::vector<std::string> ports;
  const auto connect = [&](const std::string& pin, NetId net) {
    ports.push_back(by_name ? fmt::format(".{}({})", verilog_name(pin), name_of(net)) : name_of(net));
  };
  for (std::size_t i = 0; i < instance.inputs.size(); ++i)
    connect(netlist.cell(id).inputs[i].name, instance.inputs[i]);
  for (std::size_t i = 0; i < instance.outputs.size(); ++i)
    connect(netlist.cell(id).outputs[i].name, instance.outputs[i]);
  return fmt::format("  {} u_{} ({});\n", type, instance.name, fmt::join(ports, ", "));
}

std::string net_name(const Netlist& netlist, NetId id) {
  const Net& net = netlist.nets[id];
  return net.bit < 0 ? net.name
                     : fmt::format("{}[{}]", verilog_name(net.name.substr(0, net.name.find('['))), net.bit);
}

std::string output_lines(const Netlist& netlist) {
  std::string text;
  for (const Bus& bus : netlist.outputs) {
    for (std::size_t k = 0; k < bus.nets.size(); ++k)
      text +=
          fmt::format("  assign {}[{}] = {};\n", verilog_name(bus.name), k, net_name(netlist, bus.nets[k]));
  }
  return text;
}

}  // namespace

std::string verilog_body(const Netlist& netlist, bool by_name,
                         const std::function<std::string(InstanceId)>& type_of) {
  const auto name_of = [&](NetId net) { return netlist.nets[net].name; };
  std::string text;
  for (InstanceId id = 0; id < netlist.size(); ++id) {
    std::vector<std::string> wires;
    for (const NetId net : netlist.instances[id].outputs) wires.push_back(name_of(net));
    text += fmt::format("  wire {};\n{}", fmt::join(wires, ", "),
                        instance_line(netlist, id, type_of(id), by_name, name_of));
  }
  return text + output_lines(netlist);
}

std::string domain_port(const Netlist& netlist, NetId net) {
  return replace_all(replace_all(netlist.nets[net].name, "[", "_"), "]", "");
}

std::string verilog_by_domain(const Netlist& netlist, const std::vector<int>& domains) {
  const auto home_of = [&](NetId net) {
    return netlist.nets[net].driver == no_instance ? -1 : domains[netlist.nets[net].driver];
  };
  const auto port_of = [&](NetId net) { return domain_port(netlist, net); };
  std::map<int, std::set<NetId>> inputs;
  std::set<NetId> leaving;
  for (const NetId net : netlist.output_nets()) leaving.insert(net);
  for (InstanceId id = 0; id < netlist.size(); ++id) {
    std::set<NetId>& own = inputs[domains[id]];
    for (const NetId net : netlist.instances[id].inputs) {
      if (net > one_net && home_of(net) != domains[id]) leaving.insert(*own.insert(net).first);
    }
  }
  std::string modules;
  std::string wires;
  std::string instances;
  for (const auto& [domain, nets] : inputs) {
    std::vector<std::string> ports;
    std::vector<std::string> connections;
    std::string declarations;
    std::string cells;
    const auto declare = [&](std::string_view kind, NetId net) {
      declarations += fmt::format("  {} {};\n", kind, port_of(net));
      if (kind != "wire")
        connections.push_back(
            fmt::format(".{}({})", ports.emplace_back(port_of(net)), net_name(netlist, net)));
      if (kind == "output") wires += fmt::format("  wire {};\n", port_of(net));
    };
    for (const NetId net : nets) declare("input", net);
    for (InstanceId id = 0; id < netlist.size(); ++id) {
      if (domains[id] != domain) continue;
      for (const NetId net : netlist.instances[id].outputs)
        declare(leaving.contains(net) ? "output" : "wire", net);
      cells += instance_line(netlist, id, verilog_name(netlist.cell(id).name), true, port_of);
    }
    modules += fmt::format("module {}_pd{} ({});\n{}{}endmodule\n\n", netlist.module, domain,
                           fmt::join(ports, ", "), declarations, cells);
    instances += fmt::format("  {}_pd{} {} ({});\n", netlist.module, domain, domain_instance(domain),
                             fmt::join(connections, ", "));
  }
  std::vector<std::string> ports(netlist.clocked ? 1 : 0, netlist.clock_name());
  std::string declarations =
      netlist.has_clock_port() ? fmt::format("  input {};\n", netlist.clock_name()) : "";
  for (const std::vector<Bus>* buses : {&netlist.inputs, &netlist.outputs}) {
    for (const Bus& bus : *buses)
      declarations += fmt::format("  {} [{}:0] {};\n{}", buses == &netlist.inputs ? "input" : "output",
                                  bus.nets.size() - 1, ports.emplace_back(verilog_name(bus.name)),
                                  sign_line(netlist, bus));
  }
  if (netlist.header) {
    ports.resize(netlist.header->ports.size());
    std::ranges::transform(netlist.header->ports, ports.begin(), verilog_name);
    declarations.insert(0, parameter_lines(*netlist.header));
  }
  return fmt::format("{}module {} ({});\n{}{}{}{}endmodule\n", modules, netlist.module,
                     fmt::join(ports, ", "), declarations, wires, instances, output_lines(netlist));
}

}  // namespace voltadd
