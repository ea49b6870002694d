#include "input/rtl/rtl_module.hpp"

#include <unordered_map>
#include <utility>

namespace voltadd {
namespace {

/// Finds the bit that drives each net.
class NetDrivers {
 public:
  NetDrivers(const FlatModule& flat, RtlModule& module) : module_(module) {
    for (const VerilogPort& wire : flat.wires) {
      for (std::size_t i = 0; i < wire.bits.size(); ++i) {
        places_[wire.bits[i]] = wire.place;
        if (i < wire.first.size() && wire.first[i] != unknown_net)
          first_[wire.bits[i]] = wire.first[i] == high_net;
      }
    }
  }

  void drive(const std::vector<std::string>& nets, const RtlBits& bits) {
    for (std::size_t i = 0; i < nets.size(); ++i) {
      const bool is_constant = nets[i] == low_net || nets[i] == high_net;
      if (!is_constant && !drivers_.emplace(nets[i], bits[i]).second)
        drivers_[nets[i]] = fault("drivers", module_.cells[bits[i].cell].place, nets[i]);
    }
  }
  void join(const std::string& net, const std::string& driver) { joined_[net] = driver; }

  RtlBits bits_of(const std::vector<std::string>& nets, const std::string& place) {
    RtlBits bits;
    bits.reserve(nets.size());
    for (const std::string& net : nets) bits.push_back(bit_of(net, place));
    return bits;
  }

  void set_starts() {
    for (const auto& [net, level] : first_) {
      if (const RtlBit bit = bit_of(net, ""); !bit.is_constant() && module_.cells[bit.cell].is_register())
        module_.cells[bit.cell].start[bit.place] = level;
    }
  }

 private:
  RtlBit fault(const char* type, const std::string& place, const std::string& net) {
    return module_.add_cell({type, is_own_name(net) ? quoted_net(net) : "a wire", place, 1})[0];
  }

  RtlBit bit_of(const std::string& given, const std::string& place) {
    std::string net = given;
    std::optional<bool> first;
    for (std::size_t steps = 0; steps <= joined_.size(); ++steps, net = joined_.at(net)) {
      if (drivers_.contains(net)) return drivers_.at(net);
      if (first_.contains(net)) first = first_.at(net);
      if (!joined_.contains(net)) break;
    }
    if (net == floating_net) return fault("tribuf", place, given);
    if (first || net == low_net || net == high_net || net == unknown_net)
      return net == high_net || (net != low_net && first.value_or(false)) ? high_bit : low_bit;
    return drivers_[net] = fault("undriven", places_.contains(net) ? places_.at(net) : place, net);
  }

  RtlModule& module_;
  std::unordered_map<std::string, RtlBit> drivers_;
  std::unordered_map<std::string, std::string> joined_;
  std::unordered_map<std::string, std::string> places_;
  std::map<std::string, bool> first_;
};

RtlBits constant_of(const std::vector<std::string>& nets) {
  RtlBits bits(nets.size());
  std::ranges::transform(nets, bits.begin(),
                         [](const std::string& net) { return net == high_net ? high_bit : low_bit; });
  return bits;
}

/// $add becomes add, and $_AND_ becomes and.
std::string plain_type(const FlatCell& cell) {
  if (cell.is_undefined()) return "undefined";
  return lower_case(cell.type.starts_with("$_") ? cell.type.substr(2, cell.type.size() - 3)
                                                : cell.type.substr(1));
}

}  // namespace

RtlBits part_of(const RtlBits& bits, int low, int width) {
  return {bits.begin() + low, bits.begin() + low + width};
}

RtlBits resized(RtlBits bits, int width, bool is_signed) {
  const RtlBit fill = is_signed && !bits.empty() ? bits.back() : low_bit;
  bits.resize(width, fill);
  return bits;
}

RtlBits core_of(RtlBits bits) {
  const bool has_zeros = !bits.empty() && bits.back() == low_bit;
  while (bits.size() > 1 && bits.back() == (has_zeros ? low_bit : bits[bits.size() - 2])) bits.pop_back();
  return bits;
}

RtlModule::RtlModule(const FlatModule& flat) {
  NetDrivers drivers(flat, *this);
  for (const VerilogPort& port : flat.ports) {
    if (port.is_input)
      drivers.drive(port.bits, add_cell({"input", port.name, port.place, size_of(port.bits)}));
  }
  std::vector<std::pair<int, const FlatCell*>> added;
  for (const FlatCell& cell : flat.cells) {
    if (cell.type.empty()) {
      drivers.join(cell.pins.at("Y"), cell.pins.at("A"));
      continue;
    }
    const std::vector<std::string> output = cell.nets(cell.nets("Q").empty() ? "Y" : "Q");
    added.emplace_back(size_of(cells), &cell);
    drivers.drive(output, add_cell({plain_type(cell), cell.is_undefined() ? cell.type : cell.name, cell.place,
                                    size_of(output)}));
  }
  for (const auto& [id, cell] : added) {
    for (const auto& entry : cell->pins) {
      const std::string pin = entry.first.substr(0, entry.first.find(' '));
      if (pin == "Y" || pin == "Q" || cells[id].pins.contains(pin)) continue;
      RtlBits bits = drivers.bits_of(cell->nets(pin), cell->place);
      cells[id].pins[pin] = std::move(bits);
    }
    for (const auto& [name, nets] : cell->parameters) cells[id].parameters[name] = constant_of(nets);
    for (const char* pin : {"A", "B"}) {
      // Yosys may cut an operand of 0 to no bits at all.
      if (cell->parameters.contains(std::string(pin) + "_WIDTH"))
        cells[id].pins.try_emplace(pin, RtlBits{low_bit});
    }
    cells[id].start.resize(cells[id].width);
  }
  drivers.set_starts();
  for (const VerilogPort& port : flat.ports)
    wires.push_back({port.name, port.place, drivers.bits_of(port.bits, port.place), port.is_signed,
                     port.is_input, !port.is_input});
  for (const VerilogPort& wire : flat.wires) {
    if (std::ranges::count(flat.ports, wire.name, &VerilogPort::name) == 0 &&
        wire.name.find('$') == std::string::npos)
      wires.push_back({wire.name, wire.place, drivers.bits_of(wire.bits, wire.place), wire.is_signed});
  }
}

RtlBits RtlModule::bits_of(int cell) const {
  RtlBits bits(cells[cell].width);
  for (int place = 0; place < size_of(bits); ++place) bits[place] = {cell, place};
  return bits;
}

std::vector<int> RtlModule::live_cells(bool in_one_clock) const {
  enum class Mark : char { none, open, done };
  std::vector<Mark> marks(cells.size());
  std::vector<int> order;
  std::vector<int> roots;
  const auto push = [](const RtlBits& bits, std::vector<int>& onto) {
    for (const RtlBit bit : bits) {
      if (!bit.is_constant() && (onto.empty() || onto.back() != bit.cell)) onto.push_back(bit.cell);
    }
  };
  for (const RtlWire& wire : wires) {
    if (wire.is_output) push(wire.bits, roots);
  }
  for (std::size_t next = 0; next < roots.size(); ++next) {
    // The complement of a cell stands for the end of its visit.
    for (std::vector<int> stack{roots[next]}; !stack.empty();) {
      const int id = stack.back();
      stack.pop_back();
      if (id < 0) marks[order.emplace_back(~id)] = Mark::done;
      if (id >= 0 && in_one_clock && marks[id] == Mark::open)
        cells[id].fail("logic feeds back into itself with no register between; put a register in the loop");
      if (id < 0 || marks[id] != Mark::none) continue;
      marks[id] = Mark::open;
      stack.push_back(~id);
      for (const auto& pin : cells[id].pins)
        push(pin.second, in_one_clock && cells[id].is_register() ? roots : stack);
    }
  }
  return order;
}

std::string RtlModule::name_of(RtlBit bit) const {
  const auto wire =
      std::ranges::find_if(wires, [&](const RtlWire& own) { return std::ranges::count(own.bits, bit) > 0; });
  return wire == wires.end() ? "a signal" : in_quotes(wire->name);
}

RtlBits RtlModule::add_cell(RtlCell cell) {
  cells.push_back(std::move(cell));
  return bits_of(size_of(cells) - 1);
}

void RtlModule::rewire(const std::map<RtlBit, RtlBit>& instead) {
  const auto follow = [&](RtlBits& bits) {
    for (RtlBit& bit : bits) {
      for (std::size_t steps = 0; steps < instead.size() && instead.contains(bit); ++steps)
        bit = instead.at(bit);
    }
  };
  for (RtlWire& wire : wires) follow(wire.bits);
  for (RtlCell& cell : cells) {
    for (auto& pin : cell.pins) follow(pin.second);
  }
}

}  // namespace voltadd
