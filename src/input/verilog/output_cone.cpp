#include "input/verilog/output_cone.hpp"

#include <algorithm>
#include <set>
#include <unordered_map>

#include "support/text.hpp"

namespace voltadd {
namespace {

GateKind kind_of(const FlatCell& cell) {
  using enum GateKind;
  static const std::map<std::string_view, GateKind> kinds{
      {"", wire},     {"$_BUF_", wire}, {"$_NOT_", inverter}, {"$_AND_", and2},
      {"$_OR_", or2}, {"$_XOR_", xor2}, {"$_XNOR_", xnor2},   {"$_MUX_", multiplexer}};
  const auto found = kinds.find(cell.type);
  if (found == kinds.end())
    reject("it has a cell of type {}, which is not plain logic", in_quotes(cell.type));
  return found->second;
}

class ConeFinder {
 public:
  ConeFinder(const FlatModule& module, const AdderPorts& ports)
      : module_(module), cone_{std::max(size_of(ports.a.bits), size_of(ports.b.bits))} {
    // It is first, so a pin that is not connected reads it.
    add({std::string(unknown_net), GateKind::unknown});
    add({std::string(floating_net), GateKind::unknown});
    add({std::string(low_net), GateKind::constant, always_false});
    add({std::string(high_net), GateKind::constant, always_true});
    for (const auto& [net, value] : ports.held) add({net, GateKind::constant, inverse(always_false, value)});
    for (int k = 0; k < cone_.width; ++k) {
      if (k < size_of(ports.a.bits))
        add({ports.a.bits[k], GateKind::operand, LogicNetwork::operand(k, false)});
      if (k < size_of(ports.b.bits))
        add({ports.b.bits[k], GateKind::operand, LogicNetwork::operand(k, true)});
    }
    for (const FlatCell& cell : module.cells) {
      for (const auto& [pin, net] : cell.pins) {
        if (cell.is_undefined()) undefined_.emplace(net, &cell);
        if (!cell.is_undefined() && pin == "Y") drivers_[net].push_back(&cell);
      }
    }
    for (const std::string& bit : ports.sum.bits) cone_.outputs.push_back(place_of(bit));
  }

  OutputCone take() { return std::move(cone_); }

 private:
  void add(ConeNet net) {
    places_[net.name] = size_of(cone_.nets);
    cone_.nets.push_back(std::move(net));
  }

  /// Without recursion, since a ripple can be thousands of gates deep.
  int place_of(const std::string& wanted) {
    std::vector<std::string> path{wanted};
    std::set<std::string> open{wanted};
    while (!places_.contains(wanted)) {
      const std::string net = path.back();
      const FlatCell* cell = driver_of(net);
      const auto is_awaited = [&](const auto& pin) {
        return pin.first != "Y" && !places_.contains(pin.second);
      };
      if (cell != nullptr && std::ranges::any_of(cell->pins, is_awaited)) {
        path.push_back(std::ranges::find_if(cell->pins, is_awaited)->second);
        if (open.insert(path.back()).second) continue;
        const auto named = std::find_if(std::ranges::find(path, path.back()), path.end() - 1, is_own_name);
        reject("it has a combinational loop through {}", quoted_net(*named));
      }
      const auto input = [&](const char* pin) {
        return cell->pins.contains(pin) ? places_.at(cell->pins.at(pin)) : 0;
      };
      add(cell == nullptr ? ConeNet{net, GateKind::unknown}
                          : ConeNet{net, kind_of(*cell), always_false, {input("A"), input("B"), input("S")}});
      path.pop_back();
    }
    return places_[wanted];
  }

  const FlatCell* driver_of(const std::string& net) {
    const auto found = drivers_.find(net);
    if (found != drivers_.end()) {
      const auto differs = [&](const FlatCell* other) {
        return other->type != found->second[0]->type || other->pins != found->second[0]->pins;
      };
      if (std::ranges::any_of(found->second, differs)) reject("{} has more than one driver", quoted_net(net));
      return found->second[0];
    }
    for (const VerilogPort& port : module_.ports) {
      if (port.is_input && std::ranges::count(port.bits, net) > 0)
        reject(
            "the result depends on input {} too; give it a role with 'ports', or hold it with 'tie' (--tie "
            "NAME=0)",
            port.bits.size() > 1 && is_partly_taken(port) ? quoted_net(net) : in_quotes(port.name));
    }
    if (const auto cell = undefined_.find(net); cell != undefined_.end())
      throw UndefinedModule(cell->second->type);
    return nullptr;
  }

  [[nodiscard]] bool is_partly_taken(const VerilogPort& port) const {
    return std::ranges::any_of(port.bits, [&](const std::string& bit) { return places_.contains(bit); });
  }

  const FlatModule& module_;
  OutputCone cone_;
  std::unordered_map<std::string, int> places_;
  std::unordered_map<std::string, std::vector<const FlatCell*>> drivers_;
  std::unordered_map<std::string, const FlatCell*> undefined_;  ///< By each net that they touch.
};

}  // namespace

UndefinedModule::UndefinedModule(const std::string& name)
    : std::invalid_argument(
          fmt::format("module {} is not defined; give its file with 'sources' (--source), or its cell "
                      "library with 'liberty' (--liberty)",
                      in_quotes(name))),
      module(name) {}

OutputCone cone_of(const FlatModule& module, const AdderPorts& ports) {
  return ConeFinder(module, ports).take();
}

void refuse_registers(const FlatModule& module) {
  for (const FlatCell& cell : module.cells) {
    const auto stored = cell.pins.find("Q");
    if (stored == cell.pins.end() || cell.is_undefined()) continue;
    const auto reader = std::ranges::find_if(module.cells, [&](const FlatCell& other) {
      return other.type.empty() && other.pins.at("A") == stored->second && is_own_name(other.pins.at("Y"));
    });
    reject(
        "it has a {}, {}; expected a combinational circuit. For a clocked module, write 'rtl' in place of "
        "'netlist'",
        cell.type.find("LATCH") != std::string::npos ? "latch" : "register",
        quoted_net(is_own_name(stored->second) || reader == module.cells.end() ? stored->second
                                                                               : reader->pins.at("Y")));
  }
}

}  // namespace voltadd
