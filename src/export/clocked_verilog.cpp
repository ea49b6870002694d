#include "export/clocked_verilog.hpp"

#include <set>

#include "export/structure.hpp"
#include "export/verilog.hpp"
#include "graph/retiming.hpp"
#include "netlist/control_nets.hpp"
#include "netlist/registered_adder.hpp"
#include "support/text.hpp"

namespace voltadd {
namespace {

/// The outputs that are always 1, a bit each.
Word constant_ones(const Netlist& adder) {
  Word bits;
  for (std::size_t k = 0; k < adder.outputs[0].nets.size(); ++k)
    bits[k] = constant_level(adder, adder.outputs[0].nets[k]) == true;
  return bits;
}

/// The clocks after which no flip-flop depends on how it started. Unset with feedback or enables.
std::optional<int> clocks_to_flush(const Netlist& netlist) {
  constexpr int unknown = -1;
  std::vector<int> depths(netlist.size(), unknown);
  for (const InstanceId id : settling_order(netlist)) {
    int depth = 0;
    for (int pin = 0; pin < size_of(netlist.instances[id].inputs); ++pin) {
      const InstanceId driver = netlist.driver(id, pin);
      if (driver != no_instance && depths[driver] == unknown) return std::nullopt;
      depth = std::max(depth, driver == no_instance ? 0 : depths[driver]);
    }
    // A register with an enable keeps its start for as long as that is 0.
    if (const std::optional<FlipFlop>& own = netlist.cell(id).flip_flop;
        own && (own->gates_clock || own->enable != no_pin))
      return std::nullopt;
    depths[id] = depth + (netlist.cell(id).flip_flop ? 1 : 0);
  }
  return depths.empty() ? 0 : std::ranges::max(depths);
}

}  // namespace

ClockedRows clocked_rows(const Netlist& netlist, const RowSource& source, std::size_t count) {
  const std::vector<InstanceId> order = settling_order(netlist);
  NetPlanes levels(netlist.nets.size());
  Random random(1);
  ClockedRows rows;
  const auto words_on = [&](const std::vector<Bus>& buses, std::size_t lane) {
    BusWords words(buses.size());
    for (std::size_t bus = 0; bus < buses.size(); ++bus) {
      for (std::size_t k = 0; k < buses[bus].nets.size(); ++k)
        words[bus][k] = (levels[buses[bus].nets[k]] >> lane & 1U) != 0;
    }
    return words;
  };
  for (std::size_t row = 0; row < count; ++row) {
    if (row % plane_rows == 0) {
      const NetPlanes before = levels;
      const BusPlanes planes = source.planes(row / plane_rows, random);
      for (std::size_t bus = 0; bus < planes.size(); ++bus) {
        for (std::size_t k = 0; k < planes[bus].size(); ++k)
          levels[netlist.inputs[bus].nets[k]] = planes[bus][k];
      }
      settle(netlist, before, levels, order);
    }
    rows.inputs.push_back(words_on(netlist.inputs, row % plane_rows));
    rows.outputs.push_back(words_on(netlist.outputs, row % plane_rows));
  }
  return rows;
}

std::string registered_adder_verilog(const std::string& logic, const Netlist& netlist) {
  const int bits = size_of(netlist.outputs[0].nets);
  const Word ones = constant_ones(netlist);
  std::vector<std::string> held;
  for (int clock = 1; clock <= netlist.latency; ++clock) held.push_back(fmt::format("held_s{}", clock));
  std::vector<std::string> taken = held;
  taken.insert(taken.begin(), "sum");
  held.emplace_back("held_s");
  return replace_all(logic, "module adder (", "module adder_logic (") +
         fmt::format(R"(
// The sum comes {3} clocks after its operands. Constant outputs need no flip-flop.
module adder (input clk, input [{0}:0] a, input [{0}:0] b, output [{1}:0] s);
  reg [{0}:0] held_a = 0, held_b = 0;
  reg [{1}:0] {4} = 0;
  wire [{1}:0] sum;
  adder_logic u_logic (held_a, held_b, sum);
  always @(posedge clk) {{held_a, held_b, {5}}} <= {{a, b, {6}}};
  assign s = held_s{2};
endmodule
)",
                     netlist.inputs[0].nets.size() - 1, bits - 1,
                     ones.any() ? fmt::format(" | {}'h{}", bits, hex_digits(ones, bits)) : "",
                     netlist.latency == 0 ? "two" : std::to_string(registered_latency + netlist.latency),
                     fmt::join(held, " = 0, "), fmt::join(held, ", "), fmt::join(taken, ", "));
}

std::string cell_models(const Netlist& netlist) {
  std::string text = fmt::format(
      "// What the cells of {}_mapped.v compute, for simulation, made by voltadd.\n\n", netlist.module);
  std::set<int> types;
  for (const Instance& instance : netlist.instances) types.insert(instance.type);
  for (const int type : types) text += cell_module(netlist.library->cells[type]);
  return text;
}

std::string clocked_testbench(const Netlist& netlist, const DatapathText* text, std::size_t rows,
                              bool is_retimed) {
  const std::optional<DatapathText::Reset> port = text != nullptr ? text->reset : std::nullopt;
  const bool has_reset = port.has_value();
  const bool resets_all = text != nullptr && port && text->unreset.empty();
  // Some of a user's registers may stay unknown until the rows load them.
  const bool resets_some = !resets_all && text != nullptr && (port || !text->idle.empty());
  std::string declarations;
  std::vector<std::string> connections(netlist.has_clock_port() ? 1 : 0,
                                       fmt::format(".{}(clk)", netlist.clock_name()));
  std::vector<std::string> read;
  std::vector<std::string> outputs;
  for (const Bus& bus : netlist.inputs) {
    declarations +=
        fmt::format("  reg [{}:0] {} = 0;\n", bus.nets.size() - 1, read.emplace_back("in_" + bus.name));
    connections.push_back(fmt::format(".{}({})", verilog_name(bus.name), read.back()));
  }
  const std::vector<std::string> inputs = read;
  for (const Bus& bus : netlist.outputs) {
    declarations +=
        fmt::format("  wire [{0}:0] {1};\n  reg [{0}:0] {2};\n", bus.nets.size() - 1,
                    outputs.emplace_back("out_" + bus.name), read.emplace_back("wanted_" + bus.name));
    connections.push_back(fmt::format(".{}({})", verilog_name(bus.name), outputs.back()));
  }
  const std::optional<int> flush = clocks_to_flush(netlist);
  // A synchronous reset passes down a pipeline, as the other inputs do.
  const bool flushes = is_retimed && resets_all && !port->is_async;
  const std::string reset =
      !has_reset
          ? ""
          : fmt::format(R"(    // Fill the registers, and then clear them.
    {{{0}}} = {6};
    in_{1} = {2:d};
    repeat ({5}) tick;
    {7}in_{1} = {3:d};
    {4};
)",
                        fmt::join(inputs, ", "), port->name, port->active_low, !port->active_low,
                        port->is_async ? "#1000"
                        : flushes
                            ? fmt::format("repeat ({}) tick", netlist.latency + most_lag_past_outputs + 2)
                            : "tick",
                        resets_all ? 8 : 0, resets_all ? -1 : 0,
                        flushes ? fmt::format("{{{}}} = 0;\n    ", fmt::join(inputs, ", ")) : "");
  return fmt::format(
      R"(// Checks module {0} against the words that voltadd predicts, made by voltadd. In this folder:
//   iverilog -o testbench testbench.v {0}.v && vvp testbench
//   iverilog -o testbench testbench.v {0}_mapped.v cell_models.v && vvp testbench
// Options for vvp: +print (every row's outputs, unsigned), +vectors=FILE
module testbench;
  reg clk = 0;
{1}  reg [8 * 1024:1] name;
  reg own_vectors;
  integer file, count = 0, wrong = 0, unknown = 0;

  {0} dut ({2});

  task tick;
    begin
      #1000 clk = 1;
      #1000 clk = 0;
    end
  endtask

  initial begin
    own_vectors = !$value$plusargs("vectors=%s", name);
    if (own_vectors) name = "vectors.txt";
    file = $fopen(name, "r");
    if (file == 0) $fatal(1, "cannot open %0s", name);
{3}    while ($fscanf(file, "{4}\n", {5}) == {6}) begin
      #1000 if ($test$plusargs("print")) $display("{7}", {8});
      // A foundry's flip-flops start unknown. Until they are flushed, only the bits that are known count.
      if (^{{{8}}} === 1'bx) unknown = unknown + 1;
      if (count < {11} ? |({{{8}}} ^ {{{9}}}) === 1'b1 : {{{8}}} !== {{{9}}} || ^{{{8}}} === 1'bx) begin
        wrong = wrong + 1;
        if (wrong <= 10) $display("row %0d reads %h, not %h", count, {{{8}}}, {{{9}}});
      end
      count = count + 1;
      tick;
    end
{12}    if (wrong != 0 || unknown == count) $fatal(1, "FAIL: %0d of %0d rows differ", wrong, count);
    if (!$feof(file) || (own_vectors && count != {10})) $fatal(1, "FAIL: %0s is cut short or damaged after %0d rows", name, count);
    $display("PASS: %0d rows agree", count);
    $finish;
  end
endmodule
)",
      netlist.module, declarations, fmt::join(connections, ", "), reset,
      fmt::join(std::vector(read.size(), std::string_view("%h")), " "), fmt::join(read, ", "), read.size(),
      fmt::join(std::vector(outputs.size(), std::string_view("%0d")), " "), fmt::join(outputs, ", "),
      fmt::join(read.begin() + std::ssize(inputs), read.end(), ", "), rows,
      resets_all ? 0 : flush.value_or(resets_some ? static_cast<int>(rows) - 1 : 0),
      resets_all || resets_some || flush
          ? ""
          : "    if (unknown != 0) $fatal(1, \"FAIL: registers that feed back or have an enable keep an "
            "unknown start; these models need 'reset: true'\");\n");
}

std::string clocked_vectors(const Netlist& netlist, const ClockedRows& rows) {
  std::string text;
  for (std::size_t row = 0; row < rows.inputs.size(); ++row) {
    for (std::size_t i = 0; i < netlist.inputs.size(); ++i)
      text += hex_digits(rows.inputs[row][i], size_of(netlist.inputs[i].nets)) + " ";
    for (std::size_t i = 0; i < netlist.outputs.size(); ++i)
      text += hex_digits(rows.outputs[row][i], size_of(netlist.outputs[i].nets)) + " ";
    text.back() = '\n';
  }
  return text;
}

}  // namespace voltadd
