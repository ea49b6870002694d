#pragma once

#include <functional>

#include "netlist/netlist.hpp"

namespace voltadd {

/// A name as it is, or escaped if Verilog needs that.
std::string verilog_name(const std::string& name);

/// A line for each parameter of the module that an export stands in for, so that its instances may still set
/// them.
std::string parameter_lines(const ModuleHeader& header);

/// What stands between a module's ports and `endmodule`: wires, instances and outputs. `type_of` gives an
/// instance's module, with any parameters. Ports are connected by name or by place.
std::string verilog_body(const Netlist& netlist, bool by_name,
                         const std::function<std::string(InstanceId)>& type_of);

/// The netlist's module, whose instance `u_pd<i>` holds the cells of domain i. A net has one name throughout.
std::string verilog_by_domain(const Netlist& netlist, const std::vector<int>& domains);
/// What a domain's module calls a net.
std::string domain_port(const Netlist& netlist, NetId net);
inline std::string domain_instance(int domain) { return "u_pd" + std::to_string(domain); }

}  // namespace voltadd
