#include "input/rtl/clocking.hpp"

#include <set>

namespace voltadd {
namespace {

struct ControlPort {
  std::string name;
  bool is_inverted = false;
};

/// The input of one bit that drives a pin, perhaps through inverters.
std::optional<ControlPort> port_behind(const RtlModule& module, RtlBit bit) {
  bool is_inverted = false;
  for (std::size_t steps = 0; steps < module.cells.size() && !bit.is_constant();
       ++steps, is_inverted = !is_inverted) {
    const RtlCell& cell = module.cells[bit.cell];
    if (cell.type == "input" && cell.width == 1) return ControlPort{cell.name, is_inverted};
    if (!cell.is_any({"not", "logic_not"}) || cell.pins.at("A").size() != 1 || bit.place != 0) break;
    bit = cell.pins.at("A")[0];
  }
  return std::nullopt;
}

void refuse_cell(const RtlModule& module, int id) {
  const RtlCell& cell = module.cells[id];
  const auto name = [&] { return module.name_of({id, 0}); };
  if (cell.type.find("latch") != std::string::npos || cell.type == "sr")
    cell.fail(fmt::format(
        "{} is a latch; give it a value on every path through its block, or make it a register on the clock",
        name()));
  if (cell.type == "tribuf")
    cell.fail(
        "this is a tristate, which drives a z; give the value and its enable an output each, and leave the "
        "driver outside");
  if (cell.type == "drivers") cell.fail(fmt::format("{} has two drivers; assign it in one place", cell.name));
  if (cell.is_any({"dffsr", "aldff", "ff"}))
    cell.fail(
        fmt::format("register {} is set or loaded without the clock; let one asynchronous reset give it a "
                    "constant, and do the rest at the clock",
                    name()));
}

/// These are wires, or another cell under another name.
void tidy_cells(RtlModule& module) {
  std::map<RtlBit, RtlBit> instead;
  for (int id = 0; id < size_of(module.cells); ++id) {
    RtlCell& cell = module.cells[id];
    const bool is_open =
        cell.type == "dlatch" && cell.pins.at("EN")[0] == (cell.flag("EN_POLARITY") ? high_bit : low_bit);
    for (int place = 0; place < cell.width && (is_open || cell.is_any({"pos", "buf"})); ++place)
      instead[{id, place}] = cell.operand(is_open ? "D" : "A")[place];
    if (cell.type == "adff" && cell.pins.at("ARST")[0] == (cell.flag("ARST_POLARITY") ? low_bit : high_bit)) {
      cell.type = "dff";
      cell.pins.erase("ARST");
    }
    if (cell.type != "pow" || core_of(cell.pins.at("B")) != RtlBits{low_bit, high_bit}) continue;
    cell.type = "mul";
    cell.pins["B"] = cell.pins["A"];
    cell.parameters["B_SIGNED"] = cell.parameters["A_SIGNED"];
  }
  module.rewire(instead);
}

void take_clock(const RtlModule& module, int id, RtlClocking& found) {
  const RtlCell& cell = module.cells[id];
  const RtlBit pin = cell.pins.at("CLK")[0];
  const std::optional<ControlPort> port = port_behind(module, pin);
  if (!port)
    cell.fail(
        fmt::format("register {} is clocked by {}, which is no input of one bit; put it on the one clock, "
                    "with an enable in place of a gate or a divider",
                    module.name_of({id, 0}), module.name_of(pin)));
  if (found.clock.value_or(port->name) != port->name)
    cell.fail(
        fmt::format("there are two clocks, {} and {}; choose a module that has one with 'top', or use an "
                    "enable in place of the second",
                    in_quotes(found.clock.value_or("")), in_quotes(port->name)));
  if (cell.flag("CLK_POLARITY") == port->is_inverted)
    cell.fail(
        fmt::format("register {} takes the falling edge of {}; write posedge, and invert the clock outside",
                    module.name_of({id, 0}), in_quotes(port->name)));
  found.clock = port->name;
}

void take_reset(RtlModule& module, int id, RtlClocking& found) {
  RtlCell& cell = module.cells[id];
  const RtlBit pin = cell.pins.at("ARST")[0];
  const std::optional<ControlPort> port = port_behind(module, pin);
  if (!port)
    cell.fail(
        fmt::format("register {} is reset at once by {}, which is no input of one bit; make that reset a "
                    "port, or let it act at the clock",
                    module.name_of({id, 0}), module.name_of(pin)));
  const DatapathText::Reset reset{port->name, cell.flag("ARST_POLARITY") == port->is_inverted, true};
  if (found.reset && *found.reset != reset)
    cell.fail(fmt::format(
        "there are two asynchronous resets, {} while {:d} and {} while {:d}; keep one, and let the other act "
        "at the clock",
        in_quotes(found.reset->name), !found.reset->active_low, in_quotes(reset.name), !reset.active_low));
  found.reset = reset;
  const RtlBits value = resized(cell.parameters.at("ARST_VALUE"), cell.width, false);
  for (int place = 0; place < cell.width; ++place) cell.start[place] = value[place] == high_bit;
}

void refuse_clock_as_data(const RtlModule& module, const std::string& clock) {
  const RtlBit bit = std::ranges::find(module.wires, clock, &RtlWire::name)->bits[0];
  const std::string message =
      fmt::format("the clock {} is read as data; keep that logic outside the module", in_quotes(clock));
  for (const int id : module.live_cells()) {
    for (const auto& pin : module.cells[id].pins) {
      if (std::ranges::count(pin.second, bit) > 0) module.cells[id].fail(message);
    }
  }
  for (const RtlWire& wire : module.wires) {
    if (wire.is_output && std::ranges::count(wire.bits, bit) > 0) throw RtlError(wire.place, message);
  }
}

}  // namespace

RtlClocking take_clocking(RtlModule& module, std::vector<RtlError>& warnings) {
  for (const RtlCell& cell : module.cells) {
    if (cell.type == "undefined")
      cell.fail(fmt::format("module {} is used but not defined; name its file under 'sources'",
                            in_quotes(cell.name)));
  }
  tidy_cells(module);
  RtlClocking found;
  std::map<RtlBit, RtlBit> undriven;
  std::set<std::string> said;
  for (const int id : module.live_cells()) {
    refuse_cell(module, id);
    RtlCell& cell = module.cells[id];
    if (cell.type == "undriven") undriven[{id, 0}] = low_bit;
    if (cell.type == "undriven" && said.insert(cell.place).second)
      warnings.emplace_back(cell.place, fmt::format("nothing drives {}, so it is taken as 0", cell.name));
    if (!cell.is_register()) continue;
    take_clock(module, id, found);
    if (cell.type == "adff") take_reset(module, id, found);
    cell.pins = {{"D", cell.pins.at("D")}};
  }
  module.rewire(undriven);
  if (found.clock) refuse_clock_as_data(module, *found.clock);
  return found;
}

}  // namespace voltadd
