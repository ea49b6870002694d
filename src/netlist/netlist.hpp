#pragma once

#include <cstdint>

#include "library/cell_library.hpp"
#include "netlist/module_header.hpp"
#include "support/size.hpp"

namespace voltadd {

using NetId = int;
using InstanceId = int;
inline constexpr InstanceId no_instance = -1;

/// Every netlist has these three nets.
inline constexpr NetId zero_net = 0;
inline constexpr NetId one_net = 1;
inline constexpr NetId clock_net = 2;

struct Net {
  std::string name;  ///< As Verilog has it.
  InstanceId driver = no_instance;
  int output = 0;  ///< Among the driver's.
  int bit = -1;    ///< For a primary input, its place in its bus.
};

struct Instance {
  std::string name;
  int type = 0;  ///< Among the library's cells.
  std::vector<NetId> inputs;
  std::vector<NetId> outputs = {};
  bool off = false;  ///< It never has a supply. Its outputs are 0, and its pins still load their drivers.
};

struct Bus {
  std::string name;
  std::vector<NetId> nets = {};  ///< Lowest bit first.
};

/// Library cells and the nets between them. An instance comes after its drivers, except that a flip-flop's
/// data and enable may come from any instance.
struct Netlist {
  std::shared_ptr<const CellLibrary> library;
  std::vector<Net> nets = {{"1'b0"}, {"1'b1"}, {"clk"}};
  std::vector<Instance> instances = {};
  std::vector<Bus> inputs = {};
  std::vector<Bus> outputs = {};
  std::string module = "adder";                     ///< Its name in exports.
  bool clocked = false;                             ///< It takes a row of inputs in each clock.
  std::shared_ptr<const ModuleHeader> header = {};  ///< Set if it stands in for a user's module.
  int latency = 0;  ///< How many clocks later than as written its outputs come.

  [[nodiscard]] int size() const { return size_of(instances); }
  [[nodiscard]] const LibraryCell& cell(InstanceId id) const { return library->cells[instances[id].type]; }
  [[nodiscard]] InstanceId driver(InstanceId id, int input) const {
    return nets[instances[id].inputs[input]].driver;
  }
  [[nodiscard]] const std::string& clock_name() const { return nets[clock_net].name; }
  [[nodiscard]] bool has_clock_port() const;
  /// The same ports, with no instances. The outputs keep their nets' numbers.
  [[nodiscard]] Netlist ports(std::shared_ptr<const CellLibrary> cells) const;
  [[nodiscard]] std::vector<std::string> instance_names() const;
  /// The nets of all output buses, in order.
  [[nodiscard]] std::vector<NetId> output_nets() const;
  [[nodiscard]] int flip_flops() const;
  [[nodiscard]] int clock_gates() const;

  void add_input(const std::string& name, int width);
  /// Gives it a new net for each output, named after the pin and the instance.
  Instance& add(std::string name, int type, std::vector<NetId> input_nets);
  /// Connects its clock, and ties off its set, its reset and its enable.
  Instance& add_flip_flop(std::string name, int type, NetId data);
  /// Shares the nets out among the output buses. Each keeps its width, and the last takes the rest.
  void connect_outputs(const std::vector<NetId>& all);
};

/// The buses `a` and `b`, and an empty bus `s`.
Netlist empty_adder(std::shared_ptr<const CellLibrary> library, int width);

/// A supply for each instance: `volts`, or 0 for one that is off.
std::vector<double> on_one_supply(const Netlist& netlist, double volts);

/// The levels of each net in 64 consecutive cycles, the first in bit 0. A clock is 1 in the cycles that start
/// with its edge.
using NetPlanes = std::vector<std::uint64_t>;

/// Each instance after all its drivers, flip-flops too, as far as feedback allows.
std::vector<InstanceId> settling_order(const Netlist& netlist);

/// What a flip-flop holds in each cycle: `taken` where it `loads`, and elsewhere what it held the cycle
/// before.
std::uint64_t held_levels(std::uint64_t taken, std::uint64_t loads, bool before);

/// Sets the nets that instances drive to the levels at which they settle. On entry `planes` has the primary
/// inputs. `before` has the 64 cycles before these, or is all 0. Flip-flops settle sooner with their
/// settling_order().
void settle(const Netlist& netlist, const NetPlanes& before, NetPlanes& planes,
            const std::vector<InstanceId>& order = {});

}  // namespace voltadd
