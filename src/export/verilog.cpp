#include "export/verilog.hpp"

#include <algorithm>
#include <cmath>
#include <set>
#include <utility>

#include "circuit/lowering.hpp"
#include "error/readout.hpp"
#include "evaluate/row_planes.hpp"
#include "evaluate/sampling.hpp"
#include "export/structure.hpp"
#include "support/text.hpp"
#include "timing/static_timing.hpp"
#include "timing/wave_simulator.hpp"
#include "timing/windows.hpp"

namespace voltadd {
namespace {

/// The part of a cell's module that follows its name and parameters.
std::string ports_and_body(const LibraryCell& cell, const std::string& body) {
  std::vector<std::string> ports;
  ports.reserve(cell.inputs.size() + cell.outputs.size());
  for (const InputPin& pin : cell.inputs) ports.push_back("input " + verilog_name(pin.name));
  for (const OutputPin& pin : cell.outputs) ports.push_back("output " + pin.name);
  return fmt::format(" ({});\n{}endmodule\n\n", fmt::join(ports, ", "), body);
}

/// Its parameters are the delay of each input. It passes every pulse.
std::string transport_module(const LibraryCell& cell, bool is_wire) {
  std::vector<std::string> parameters;
  std::string body;
  for (const InputPin& pin : cell.inputs) {
    parameters.push_back(pin.name + "_ps = 0");
    // A delayed non-blocking assignment is a transport delay; `assign #d` would swallow short pulses.
    body += is_wire
                ? fmt::format("  wire late_{0} = {0};\n", pin.name)
                : fmt::format("  reg late_{0} = 0;\n  always @({0}) late_{0} <= #({0}_ps) {0};\n", pin.name);
  }
  // A constant must rise once the cells that it drives are waiting for it.
  for (const OutputPin& pin : cell.outputs)
    body += fmt::format("  assign {}{} = {};\n", cell.inputs.empty() ? "#0.001 " : "", pin.name,
                        replace_all(pin.formula, "@", "late_"));
  return fmt::format(
      "module {}{}{}", verilog_name(cell.name + "_timed"),
      parameters.empty() ? "" : fmt::format(" #(parameter real {})", fmt::join(parameters, ", ")),
      ports_and_body(cell, body));
}

std::string delay_module() {
  return fmt::format(R"(// Swallows a pulse that ends before the last part of its first edge's delay.
module voltadd_delay #(parameter real RISE = 0, FALL = 0) (input in, output out);
  localparam real LAST_RISE = {0} * RISE < {1} * FALL ? {0} * RISE : {1} * FALL;
  localparam real LAST_FALL = {0} * FALL < {1} * RISE ? {0} * FALL : {1} * RISE;
  wire committed;
  assign #(RISE - LAST_RISE, FALL - LAST_FALL) committed = in;
  assign #(LAST_RISE, LAST_FALL) out = committed;
endmodule

)",
                     committed_share, most_committed_share);
}

/// As WaveSimulator has it. Its parameters are the rising and the falling delay of each literal.
std::string inertial_module(const LibraryCell& cell) {
  std::vector<std::string> parameters;
  std::string body;
  for (const OutputPin& pin : cell.outputs) {
    std::vector<std::string> wires;
    for (const PinLiteral literal : pin.literals) {
      const std::string& input = cell.inputs[literal.input].name;
      wires.push_back(fmt::format("{}_by_{}{}", pin.name, literal.inverted ? "not_" : "", input));
      parameters.push_back(fmt::format("{0}_rise = 0, {0}_fall = 0", wires.back()));
      body += fmt::format("  wire {0};\n  voltadd_delay #({0}_rise, {0}_fall) u_{0} ({1}{2}, {0});\n",
                          wires.back(), literal.inverted ? "~" : "", input);
    }
    std::vector<std::string> products;
    for (const unsigned implicant : pin.implicants) {
      std::vector<std::string> factors;
      for (std::size_t i = 0; i < wires.size(); ++i) {
        if ((implicant >> i & 1U) != 0) factors.push_back(wires[i]);
      }
      products.push_back(fmt::format("({})", fmt::join(factors, " & ")));
    }
    body += fmt::format("  assign {} = {};\n", pin.name, fmt::join(products, " | "));
  }
  return fmt::format("module {} #(parameter real {})\n {}", verilog_name(cell.name + "_timed"),
                     fmt::join(parameters, ", "), ports_and_body(cell, body));
}

std::string timed_parameters(const ArcDelays& delays, InstanceId id) {
  const LibraryCell& cell = delays.graph->netlist.cell(id);
  std::vector<double> delays_ps;
  for (int input = 0; input < size_of(cell.inputs) && !delays.by_edge(); ++input)
    delays_ps.push_back(delays.literal_ps(id, 0, {input})[rising]);
  for (int output = 0; output < size_of(cell.outputs) && delays.by_edge(); ++output) {
    for (const PinLiteral literal : cell.outputs[output].literals)
      std::ranges::copy(delays.literal_ps(id, output, literal), std::back_inserter(delays_ps));
  }
  return delays_ps.empty() ? "" : fmt::format(" #({} * SCALE)", fmt::join(delays_ps, " * SCALE, "));
}

std::string adder_module(const ArcDelays& delays, const std::string& topology, bool timed) {
  const Netlist& netlist = delays.graph->netlist;
  const int width = size_of(netlist.inputs[0].nets);
  std::string text = fmt::format("// A {}-bit {} adder, made by voltadd.\n", width, topology);
  if (timed)
    text +=
        "// Delays are in ps, times SCALE. A large SCALE resolves them more finely than 1 fs.\n`timescale "
        "1ps / 1fs\n";
  text += "\n";
  std::set<std::pair<bool, int>> used;  // Any other module would be a second top.
  for (InstanceId id = 0; id < netlist.size(); ++id)
    used.emplace(delays.is_off(id), netlist.instances[id].type);
  bool has_delay_module = false;
  for (const auto& [off, type] : used) {
    const LibraryCell& cell = netlist.library->cells[type];
    const bool inertial = timed && !off && delays.by_edge() && !cell.inputs.empty();
    if (inertial && !std::exchange(has_delay_module, true)) text += delay_module();
    text += inertial        ? inertial_module(cell)
            : timed && !off ? transport_module(cell, cell.inputs.size() == 1)
                            : cell_module(cell, off);
  }
  return text +
         fmt::format("module adder{0} (input [{1}:0] a, input [{1}:0] b, output [{2}:0] s);\n{3}endmodule\n",
                     timed ? "_timed #(parameter real SCALE = 1)" : "", width - 1,
                     size_of(netlist.outputs[0].nets) - 1, verilog_body(netlist, false, [&](InstanceId id) {
                       const std::string& name = netlist.cell(id).name;
                       return delays.is_off(id) ? name + std::string(off_suffix)
                              : timed           ? verilog_name(name + "_timed") + timed_parameters(delays, id)
                                                : name;
                     }));
}

std::string state_line(const LibraryCell& cell, const FlipFlop& own) {
  const std::string& clock = cell.inputs[own.clock].name;
  const std::string& data = cell.inputs[own.data].name;
  if (own.gates_clock) return fmt::format("  always @* if (!{}) state = {};\n", clock, data);
  const std::string store =
      fmt::format("{}state <= {};\n",
                  own.enable == no_pin ? "" : fmt::format("if ({}) ", cell.inputs[own.enable].name), data);
  if (own.clear == no_pin) return fmt::format("  always @(posedge {}) {}", clock, store);
  const InputPin& clear = cell.inputs[own.clear];
  const bool active_low = clear.tied_to.value();
  return fmt::format("  always @(posedge {0} or {1} {2}) if ({3}{2}) state <= 0; else {4}", clock,
                     active_low ? "negedge" : "posedge", clear.name, active_low ? "!" : "", store);
}

}  // namespace

std::string hex_digits(const Word& word, int bits) {
  std::string text;
  for (int low = (bits - 1) / 4 * 4; low >= 0; low -= 4)
    text += "0123456789abcdef"[((word >> low) & Word(15)).to_ulong()];
  return text;
}

std::string cell_module(const LibraryCell& cell, bool off) {
  std::string body = off ? "  // It has no supply, but its pins still load their drivers.\n" : "";
  if (cell.flip_flop) body = "  reg state = 0;\n" + state_line(cell, *cell.flip_flop);
  for (const OutputPin& pin : cell.outputs) {
    const std::string stored = cell.is_clock_gate()
                                   ? "state & " + cell.inputs[cell.flip_flop.value().clock].name
                               : pin.function == 0b10 ? "state"
                                                      : "~state";
    body += fmt::format("  assign {} = {};\n", pin.name,
                        off              ? "1'b0"
                        : cell.flip_flop ? stored
                                         : replace_all(pin.formula, "@", ""));
  }
  return fmt::format("module {}{}", verilog_name(cell.name + std::string(off ? off_suffix : "")),
                     ports_and_body(cell, body));
}

std::string structural_verilog(const Circuit& circuit, const ArcDelays& delays) {
  return adder_module(delays.with_graph(circuit), circuit.spec().topology, false);
}

std::string structural_verilog(const LogicNetwork& logic) {
  const auto name = [&](Literal literal) {
    const int node = node_of(literal);
    const std::string plain = node == 0 ? "1'b0"
                              : node < logic.first_gate()
                                  ? fmt::format("{}[{}]", node % 2 == 1 ? 'a' : 'b', (node - 1) / 2)
                                  : fmt::format("n{}", node);
    return (is_inverted(literal) ? "~" : "") + plain;
  };
  std::string text = fmt::format(
      "// The logic of a {0}-bit adder, made by voltadd.\nmodule adder (input [{1}:0] a, input [{1}:0] b, "
      "output [{2}:0] s);\n",
      logic.width, logic.width - 1, logic.outputs.size() - 1);
  for (int node = logic.first_gate(); node < size_of(logic.nodes); ++node)
    text += fmt::format("  wire n{} = {} {} {};\n", node, name(logic.nodes[node].x),
                        logic.nodes[node].is_xor ? '^' : '&', name(logic.nodes[node].y));
  for (std::size_t k = 0; k < logic.outputs.size(); ++k)
    text += fmt::format("  assign s[{}] = {};\n", k, name(logic.outputs[k]));
  return text + "endmodule\n";
}

std::string timed_verilog(const ArcDelays& delays, const std::string& topology) {
  return adder_module(delays, topology, true);
}

std::string verilog_testbench(const ArcDelays& delays, double clock_period_ps, Clocking clocking,
                              std::size_t vectors) {
  const Netlist& netlist = delays.graph->netlist;
  // A wire starts unknown, and a delay must pass even a constant 0.
  const double longest_ps = critical_path_ps(delays) * (delays.by_edge() ? 4 : 1);
  // Optimized paths end within femtoseconds of the clock. Stretch time to 1e12 ticks a period, which leaves
  // room for millions of vectors in 64 bits.
  const double scale =
      std::pow(10, std::floor(std::log10(1e9 / std::max({clock_period_ps, longest_ps, 1e-3}))));
  return fmt::format(R"(// Checks adder_timed against the words that voltadd predicts. In this folder:
//   iverilog -o testbench testbench.v adder_timed.v && vvp testbench
// Options for vvp: +back_to_back (no reset between additions), +print (every word), +vectors=FILE
`timescale 1ps / 1fs

module testbench;
  localparam real SCALE = {0:e};
  localparam real READ_PS = {1};  // The clock period, and the allowance for rounding.
  localparam real SETTLE_PS = {2};

  reg [{3}:0] a = 0, b = 0, next_a, next_b;
  reg [{4}:0] from_reset, pipelined;
  wire [{4}:0] s;
  reg [8 * 1024:1] name;
  reg back_to_back, print, own_vectors;
  integer file, count = 0, wrong = 0;

  adder_timed #(SCALE) dut (a, b, s);

  initial begin
    back_to_back = {5};
    print = $test$plusargs("print");
    own_vectors = !$value$plusargs("vectors=%s", name);
    if (own_vectors) name = "vectors.txt";
    file = $fopen(name, "r");
    if (file == 0) $fatal(1, "cannot open %0s", name);
    #(SETTLE_PS * SCALE + 1);
    while ($fscanf(file, "%h %h %h %h\n", next_a, next_b, from_reset, pipelined) == 4) begin
      a = next_a;
      b = next_b;
      #(READ_PS * SCALE + 0.001);
      count = count + 1;
      if (print) $display("%0d %0d %0d", a, b, s);
      if (s !== (back_to_back ? pipelined : from_reset) || ^s === 1'bx) begin
        wrong = wrong + 1;
        if (wrong <= 10) $display("%0d + %0d reads %0d, not %0d", a, b, s, back_to_back ? pipelined : from_reset);
      end
      if (!back_to_back) begin
        a = 0;
        b = 0;
        #(SETTLE_PS * SCALE + 1);
      end
    end
    if (wrong != 0 || count == 0) $fatal(1, "FAIL: %0d of %0d words differ", wrong, count);
    if (!$feof(file) || (own_vectors && count != {6})) $fatal(1, "FAIL: %0s is cut short or damaged after %0d rows", name, count);
    $display("PASS: %0d words agree", count);
    $finish;
  end
endmodule
)",
                     scale, deadline_ps(clock_period_ps), longest_ps, netlist.inputs[0].nets.size() - 1,
                     netlist.outputs[0].nets.size() - 1,
                     clocking == Clocking::pipeline ? "1" : "$test$plusargs(\"back_to_back\")", vectors);
}

std::string testbench_vectors(const ArcDelays& delays, const Trace& rows) {
  std::string text;
  for_each_word(delays, 1 + 2 * critical_path_ps(delays), rows,
                [&](const Operands& operands, const Word& word) {
                  text += fmt::format("{0} {1} {2} {2}\n", hex_digits(operands.a, rows.width()),
                                      hex_digits(operands.b, rows.width()),
                                      hex_digits(word, size_of(delays.graph->netlist.outputs[0].nets)));
                });
  return text;
}

std::string testbench_vectors(const Circuit& circuit, const ArcDelays& delays, double clock_period_ps,
                              Clocking clocking, const Trace& rows) {
  const int width = circuit.width();
  const Readout readout = readout_of(circuit, windows_at(circuit, delays, clock_period_ps));
  std::string text;
  for_each_word(
      {circuit, delays, clock_period_ps, false, Clocking::pipeline}, rows,
      [&](const Operands& operands, const Word& pipelined) {
        text += fmt::format(
            "{} {} {} {}\n", hex_digits(operands.a, width), hex_digits(operands.b, width),
            hex_digits(clocking == Clocking::pipeline ? pipelined : word_read(readout, operands), width + 1),
            hex_digits(pipelined, width + 1));
      });
  return text;
}

}  // namespace voltadd
