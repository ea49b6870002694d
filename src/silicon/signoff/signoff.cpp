#include "silicon/signoff/signoff.hpp"

#include <algorithm>
#include <set>
#include <system_error>

#include "export/design_sources.hpp"
#include "export/late_paths.hpp"
#include "export/verilog.hpp"
#include "netlist/registered_adder.hpp"
#include "physical/limits.hpp"
#include "support/file_set.hpp"
#include "support/temporary_folder.hpp"
#include "timing/clock_latency.hpp"

namespace voltadd {
namespace {

constexpr int limits_in_every_version = 3;

using LibraryCopies = std::vector<MappedDesign::LibraryFile>;

/// OpenSTA times all cells of one name from one library, so those of the lower rails get names of their own.
std::string rail_prefix(int supply) { return supply == 0 ? "" : fmt::format("rail{}_", supply); }

std::string copy_text(const MappedDesign::LibraryFile& copy) {
  const std::string text = copy.text();
  std::string renamed;
  std::size_t done = 0;
  for (std::size_t at = text.find("cell", 1); at != std::string::npos; at = text.find("cell", at + 1)) {
    const std::size_t bracket = text.find_first_not_of(" \t\n", at + 4);
    if (std::string_view(" \t\n;{}").find(text[at - 1]) == std::string_view::npos ||
        bracket == std::string::npos || text[bracket] != '(')
      continue;
    const std::size_t name = std::min(text.size(), text.find_first_not_of(" \t\n\"", bracket + 1));
    renamed.append(text, done, name - done).append(rail_prefix(copy.rail));
    done = name;
  }
  return renamed.append(text, done);
}

std::string copy_name(const MappedDesign& mapped, std::size_t index) {
  return fmt::format("{}_cells{}.lib", mapped.netlist.module, index);
}

/// One word of Tcl, whatever is in it.
std::string tcl_word(const std::string& text) {
  std::string word;
  for (const char c : one_line(text))
    word += (std::ispunct(static_cast<unsigned char>(c)) != 0 && c != '_' && c != '/') || c == ' '
                ? std::string{'\\', c}
                : std::string{c};
  return word;
}

std::string operand_ports(int first, int last) {
  std::vector<std::string> ports;
  for (int k = first; k <= last; ++k) ports.push_back(fmt::format("a[{0}] b[{0}]", k));
  return fmt::format("[get_ports {{{}}}]", fmt::join(ports, " "));
}

PlannedTiming timing_of(const Design& design) {
  return design.is_mapped() ? planned_timing(design.delays)
                            : planned_timing(*design.spec.block.circuit, design.delays, design.spec.margin());
}

/// Debian's OpenSTA takes no number in a unit, so one that needs a number must not stop the file.
std::string set_units(const MappedDesign& mapped) {
  bool is_plain = true;
  const auto unit = [&](double small, std::string_view small_name, std::string_view large_name) {
    constexpr double large = 1000;
    const std::string count = fmt::format("{:g}", small >= large ? small / large : small);
    is_plain = is_plain && count == "1";
    return fmt::format("{}{}", count == "1" ? "" : count, small >= large ? large_name : small_name);
  };
  const std::string command = fmt::format("set_units -time {} -capacitance {}",
                                          unit(mapped.unit_ps, "ps", "ns"), unit(mapped.unit_ff, "fF", "pF"));
  return is_plain ? command : "catch {" + command + "}";
}

std::string control_constraints(const Design& design, const MappedDesign& mapped) {
  std::string text;
  if (const Datapath* datapath = design.spec.block.datapath.get();
      datapath != nullptr && datapath->text.reset && datapath->text.reset->is_async &&
      datapath->adds_reset_port())
    text += fmt::format(
        "\n# The reset is asynchronous. Release it in step with the clock.\nset_false_path -from [get_ports "
        "{{{}[0]}}]\n",
        datapath->text.reset->name);
  if (mapped.netlist.clock_gates() == 0) return text;
  text +=
      "\n# The clock passes a gate before it reaches the flip-flops. Drop these once there is a clock "
      "tree.\n";
  const std::vector<double> latencies_ps =
      clock_latencies_ps(*design.delays.graph, [&](int arc) { return design.delays.ps[arc]; });
  const std::vector<std::string> priced = design.netlist.instance_names();
  for (InstanceId id = 0; id < mapped.netlist.size(); ++id) {
    const LibraryCell& cell = mapped.netlist.cell(id);
    if (!cell.is_clock_gate()) continue;
    const std::string& name = mapped.netlist.instances[id].name;
    text += fmt::format(
        "set_clock_latency {0:.6g} [get_pins {1}u_{2}/{3}]\nset_clock_latency 0 [get_pins {1}u_{2}/{4}]\n",
        -latencies_ps[std::ranges::find(priced, name) - priced.begin()] / mapped.unit_ps, mapped.path_to(id),
        name, cell.inputs[cell.flip_flop.value().clock].name, cell.outputs[0].name);
  }
  return text;
}

std::string constraints(const Design& design, const MappedDesign& mapped) {
  const PortTimes ports = design.spec.chip.value_or(Chip{}).times;
  const auto time = [&](double ps) { return fmt::format("{:.9g}", ps / mapped.unit_ps); };
  const auto load = [&](double ff) { return fmt::format("{:.6g}", ff / mapped.unit_ff); };
  const Netlist& netlist = mapped.netlist;
  std::string inputs;
  for (const Bus& bus : netlist.inputs) inputs += fmt::format("{}{}[*]", inputs.empty() ? "" : " ", bus.name);
  std::string text = fmt::format(
      "# Constraints for {}_mapped.v, made by voltadd. The units are the library's: {:g} ps and {:g} fF.\n"
      "{}\ncreate_clock -name clock -period {}{}\nset_input_delay {} -clock clock "
      "{}\nset_output_delay {}{} "
      "-clock clock [all_outputs]\nset_load {} [all_outputs]\n",
      netlist.module, mapped.unit_ps, mapped.unit_ff, set_units(mapped), time(design.spec.clock_period_ps),
      netlist.has_clock_port() ? fmt::format(" [get_ports {}]", netlist.clock_name()) : "",
      time(ports.input_ps), netlist.clocked ? fmt::format("[get_ports {{{}}}]", inputs) : "[all_inputs]",
      time(ports.output_ps), design.spec.chip ? " -max" : "",
      load(design.spec.technology->technology.output_load_ff));
  if (ports.uncertainty_ps > 0)
    text += fmt::format("set_clock_uncertainty {} [get_clocks clock]\n", time(ports.uncertainty_ps));
  std::map<NetId, double> slews_ps;
  std::map<NetId, int> pins;
  for (InstanceId id = 0; id < mapped.netlist.size(); ++id) {
    for (const NetId net : mapped.netlist.instances[id].inputs) {
      slews_ps[net] = std::max(slews_ps[net], mapped.rails[mapped.rail_of[id]].slew_ps);
      ++pins[net];
    }
  }
  const auto slew_of = [&](double slew_ps) { return time(slew_ps > 0 ? slew_ps : mapped.rails[0].slew_ps); };
  if (netlist.has_clock_port())
    text += fmt::format("set_clock_transition {} [get_clocks clock]\n", slew_of(slews_ps[clock_net]));
  for (NetId net = 0; net < size_of(netlist.nets) && netlist.clocked; ++net) {
    if (netlist.nets[net].bit >= 0)
      text += fmt::format("set_input_transition {} [get_ports {{{}}}]\n", slew_of(slews_ps[net]),
                          netlist.nets[net].name);
  }
  for (int k = 0; k < design.width() && !netlist.clocked; ++k)
    text += fmt::format(
        "set_input_transition {} {}\n",
        slew_of(std::max(slews_ps[netlist.inputs[0].nets[k]], slews_ps[netlist.inputs[1].nets[k]])),
        operand_ports(k, k));
  text +=
      "\n# The technology's wires, in place of the library's wire-load model. Drop these once there is a "
      "layout.\n";
  for (const Bus& operand : mapped.netlist.inputs) {
    for (std::size_t k = 0; k < operand.nets.size(); ++k) {
      if (const int count = pins[operand.nets[k]]; count > 0)
        text +=
            fmt::format("set_load {} [get_nets {{{}[{}]}}]\n", load(count * mapped.wire_ff), operand.name, k);
    }
  }
  for (const auto& [net, wire_ff] : mapped.wires_ff)
    text += fmt::format("set_load {} [get_nets {}{}]\n", load(wire_ff),
                        mapped.path_to(mapped.netlist.nets[net].driver), mapped.netlist.nets[net].name);
  text += control_constraints(design, mapped);
  const std::vector<LatePaths> late = timing_of(design).late;
  if (!late.empty()) text += "\n# Late on purpose.\n";
  for (const LatePaths& paths : late)
    text += fmt::format("set_false_path -from {} -to [get_ports {{s[{}]}}]\n",
                        operand_ports(paths.first_bit, paths.last_bit), paths.output);
  return text;
}

/// OpenSTA goes on after a library that it cannot read, and then reports no path and so no violation.
constexpr std::string_view evidence_script =
    R"(# There is a report only if every cell has its timing, and every output in use is timed.
set faults 0
proc require {holds complaint} {
  if {!$holds} { puts "Error: $complaint"; incr ::faults }
}
foreach instance [get_cells */*] {
  set name [get_full_name $instance]
  require [expr {[$instance liberty_cell] ne "NULL"}] "no library has the cell of $name"
  if {[dict exists $flip_flops $name]} continue
  foreach pin [get_pins -filter "direction == input" $name/*] {
    require [llength [get_timing_edges -from $pin]] "the library has no timing arc from [get_full_name $pin]"
  }
}
foreach port $timed_ports {
  set ends [find_timing_paths -to [get_ports $port]]
  require [expr {[llength $ends] && [[lindex $ends 0] data_arrival_time] > 0}] "no path to $port has a delay"
}
set timed_pins [lsearch -all -inline -not -exact [dict values $flip_flops] -]
foreach pin $timed_pins {
  require [llength [find_timing_paths -to [get_pins $pin]]] "no path to $pin is timed"
}
if {$faults} { exit 1 } else {
  puts "Linked [llength [get_cells */*]] instances, and timed [expr {[llength $timed_ports] + [llength $timed_pins]}] outputs."
  report_checks -digits 5
  report_worst_slack -digits 5
  foreach pin $timed_pins {
    foreach end [find_timing_paths -path_delay min {*}$hold_starts -to [get_pins $pin]] {
      if {![info exists hold] || [$end slack] < $hold} { set hold [$end slack] }
    }
  }
  if {[info exists hold]} { puts "Hold slack in ps: [expr {1e12 * $hold}]" }
  # Older versions lack the last two.
  foreach limit {min_period min_pulse_width max_transition max_capacitance max_fanout} {
    if {[catch {report_check_types -$limit > limit.txt}]} continue
    set file [open limit.txt]
    set report [read $file]
    close $file
    puts "$report$limit is [expr {[string match *VIOLATED* $report] ? {broken} : {kept}}]."
  }
  file delete limit.txt
}
)";

std::string sta_script(const Design& design, const MappedDesign& mapped) {
  const LibraryCopies& libraries = mapped.libraries;
  const PlannedTiming timing = timing_of(design);
  const Netlist& netlist = mapped.netlist;
  std::string text = fmt::format("# Times {}_mapped.v, made by voltadd. In this folder: sta -exit sta.tcl\n",
                                 netlist.module);
  for (std::size_t i = 0; i < libraries.size(); ++i)
    text += fmt::format("read_liberty {}\n", copy_name(mapped, i));
  text += fmt::format("read_verilog {0}_mapped.v\nlink_design {0}\n", netlist.module);
  if (mapped.rails.size() > 1)
    text += fmt::format("# Each cell takes the tables of its own rail. {}\n",
                        mapped.stepped_cells.empty()
                            ? "A step between rails costs nothing here."
                            : "A name ends with the rails of its inputs, if those differ.");
  for (InstanceId id = 0; id < mapped.netlist.size(); ++id) {
    const auto stepped = mapped.stepped_cells.find(id);
    const bool is_stepped = stepped != mapped.stepped_cells.end();
    if (const int rail = mapped.rail_of[id]; is_stepped || (rail > 0 && !mapped.is_own_shifter(id)))
      text += fmt::format(
          "replace_cell {}u_{} {}\n", mapped.path_to(id), mapped.netlist.instances[id].name,
          tcl_word(rail_prefix(rail) + (is_stepped ? stepped->second : mapped.netlist.cell(id).name)));
  }
  std::vector<std::string> ports;
  for (const Bus& bus : netlist.outputs) {
    for (std::size_t k = 0; k < bus.nets.size(); ++k) ports.push_back(fmt::format("{}[{}]", bus.name, k));
  }
  text += fmt::format(
      "sta::set_cmd_unit_scale time {:g}\nsta::set_cmd_unit_scale capacitance {:g}\nread_sdc {}.sdc\n",
      1e-12 * mapped.unit_ps, 1e-15 * mapped.unit_ff, netlist.module);
  if (design.spec.chip)
    text +=
        "# The clock is ideal, but older versions would take a credit for its buffers.\nset sta_crpr_enabled "
        "0\n";
  text += design.spec.chip || netlist.flip_flops() == 0
              ? "set hold_starts {}\n"
              : "# Without 'chip', it is not known how soon the inputs change.\nset hold_starts [list -from "
                "[all_registers -clock_pins]]\n";
  text += "set timed_ports {";
  for (const int k : timing.timed_outputs) text += " " + ports[k];
  text += " }\n# Each flip-flop and its data pin, or - if that is a constant.\nset flip_flops {";
  const std::set<std::string> timed(timing.timed_flip_flops.begin(), timing.timed_flip_flops.end());
  for (InstanceId id = 0; id < netlist.size(); ++id) {
    const LibraryCell& cell = netlist.cell(id);
    if (!cell.flip_flop) continue;
    const std::string path = fmt::format("{}u_{}", mapped.path_to(id), netlist.instances[id].name);
    text += fmt::format("\n  {} {}", path,
                        timed.contains(netlist.instances[id].name)
                            ? path + "/" + cell.inputs[cell.flip_flop->data].name
                            : "-");
  }
  return fmt::format("{} }}\n{}", text, evidence_script);
}

std::string yosys_libraries(const MappedDesign& mapped) {
  std::string text;
  for (std::size_t i = 0; i < mapped.libraries.size(); ++i) {
    if (mapped.libraries[i].rail > 0) continue;
    text += fmt::format(
        "read_liberty -nooverwrite -ignore_miss_func -ignore_miss_dir -ignore_miss_data_latch {}\n",
        copy_name(mapped, i));
  }
  // Every flip-flop starts as if it had stored a 0.
  for (const LibraryCell& cell : mapped.netlist.library->cells) {
    if (cell.flip_flop && cell.flip_flop->state_is_inverse && is_identifier(cell.name))
      text += fmt::format("opt_clean -purge {0}\nsetundef -init -one {0}\n", cell.name);
  }
  return text;
}

std::string equivalence_script(const MappedDesign& mapped) {
  const bool clocked = mapped.netlist.clocked;
  const int clocks = registered_latency + mapped.netlist.latency + 1;
  // Once its first sum is out, nothing is left of the start, so that proves an adder with registers for ever.
  return fmt::format(
      "# Proves adder_mapped.v equal to adder.v, made by voltadd. In this folder: yosys equivalence.ys\n"
      "read_verilog adder.v\nrename adder plain\nread_verilog adder_mapped.v\n{}{}"
      "miter -equiv -flatten -make_assert plain adder miter\nhierarchy -check -top "
      "miter\nflatten\nopt_clean\n"
      "# An undriven net or a lost assertion would make the proof empty.\ncheck -assert\nselect -assert-min "
      "1 t:$assert\n"
      "{}sat -verify -prove-asserts{}\n",
      yosys_libraries(mapped), clocked ? "proc\n" : "", clocked ? "async2sync\n" : "opt\n",
      clocked ? fmt::format(" -seq {} -set-init-zero", clocks) : "");
}

/// Whether it ended well, and its log.
std::pair<bool, std::string> run_tool(const std::vector<std::string>& words, std::string_view package,
                                      const std::filesystem::path& folder, const ProcessLimits& limits) {
  try {
    const bool passed = run_process(words, folder, limits);
    return {passed, read_text(folder / "log", 256 * mebibyte)};
  } catch (const std::system_error& error) {
    throw std::runtime_error(fmt::format("cannot run {}: {}. On Debian: apt install {}", words[0],
                                         error.code().message(), package));
  }
}

[[noreturn]] void fail_in(std::string_view tool, std::string_view log) {
  constexpr std::size_t shown = 300;
  throw std::runtime_error(
      fmt::format("{} failed: {}", tool, one_line(log.substr(log.size() - std::min(shown, log.size())))));
}

void prove_adder(const std::filesystem::path& folder, const ProcessLimits& limits, StaCheck& check) {
  const auto [ended_well, proof] = run_tool({"yosys", "-s", "equivalence.ys"}, "yosys", folder, limits);
  check.equivalent = ended_well && proof.find("no model found: SUCCESS!") != std::string::npos;
  if (!check.equivalent && proof.find("proof did fail") == std::string::npos) fail_in("Yosys", proof);
}

/// The cells' functions are those that Yosys reads from the Liberty files. It writes a flip-flop's start only
/// if its state has one name, which opt_clean sees to.
void simulate_datapath(const Design& design, const MappedDesign& mapped, const std::filesystem::path& folder,
                       const ProcessLimits& limits, StaCheck& check) {
  constexpr int cell_rows = 1000000;  // A few seconds.
  constexpr int fewest_rows = 256;
  constexpr int most_rows = 4096;
  const int rows = check.simulated_rows.emplace(
      std::clamp(cell_rows / (1 + mapped.netlist.size()), fewest_rows, most_rows));
  for (const auto& [name, content] : clocked_test_files(design, rows)) write_file(folder / name, content);
  // Yosys cannot read the state table of a clock gate, so that has voltadd's own model.
  std::string gates;
  for (const LibraryCell& cell : mapped.netlist.library->cells)
    gates += cell.is_clock_gate() ? cell_module(cell) : "";
  write_file(folder / "gates.v", gates);
  write_file(
      folder / "cells.ys",
      fmt::format("read_verilog -lib gates.v\nread_verilog {0}_mapped.v\n{1}hierarchy -check -top {0}\n"
                  "opt_clean -purge\nsetundef -init -zero\nopt_clean -purge\n"
                  "delete {0} {0}_pd*\nwrite_verilog -noattr cell_models.v\n",
                  mapped.netlist.module, yosys_libraries(mapped)));
  if (const auto [ended_well, log] = run_tool({"yosys", "-s", "cells.ys"}, "yosys", folder, limits);
      !ended_well)
    fail_in("Yosys", log);
  if (const auto [ended_well, log] =
          run_tool({"iverilog", "-s", "testbench", "-o", "testbench", "testbench.v",
                    mapped.netlist.module + "_mapped.v", "cell_models.v", "gates.v"},
                   "iverilog", folder, limits);
      !ended_well)
    fail_in("Icarus Verilog", log);
  const auto [ended_well, log] = run_tool({"vvp", "testbench"}, "iverilog", folder, limits);
  check.equivalent = ended_well && log.find(fmt::format("PASS: {} rows agree", rows)) != std::string::npos;
  if (!check.equivalent && log.find("rows differ") == std::string::npos) fail_in("Icarus Verilog", log);
}

}  // namespace

std::vector<std::pair<std::string, std::string>> signoff_files(const Design& design,
                                                               const MappedDesign& mapped) {
  const LibraryCopies& libraries = mapped.libraries;
  const std::string& module = mapped.netlist.module;
  std::vector<std::pair<std::string, std::string>> files{{module + "_mapped.v", mapped.verilog()},
                                                         {module + ".sdc", constraints(design, mapped)},
                                                         {"sta.tcl", sta_script(design, mapped)}};
  if (!design.spec.block.datapath) files.emplace_back("equivalence.ys", equivalence_script(mapped));
  for (std::size_t i = 0; i < libraries.size(); ++i)
    files.emplace_back(copy_name(mapped, i), copy_text(libraries[i]));
  return files;
}

StaCheck verify_by_sta(const Design& design, const MappedDesign& mapped, const ProcessLimits& limits) {
  // The netlist that is handed on has level shifters and gates that the priced one lacks, so it has its own
  // proof.
  const bool proven = design.proves(mapped.netlist);
  const TemporaryFolder folder;
  for (const auto& [name, content] : signoff_files(design, mapped)) write_file(folder.path() / name, content);
  write_file(folder.path() / (mapped.netlist.module + ".v"), logic_verilog(design));
  const PlannedTiming timing = timing_of(design);
  StaCheck check{design.spec.clock_period_ps,
                 design.spec.clock_period_ps - timing.latest_ps,
                 {},
                 {},
                 size_of(timing.late)};

  for (const MappedDesign::Rail& rail : mapped.rails) {
    if (std::abs(rail.library_v - rail.volts) >= same_supply_v)
      check.corner_notes.push_back(
          fmt::format("OpenSTA times the {0} V rail at a corner of {1} V; the model's figure is for {0} V.",
                      rail.volts, rail.library_v));
  }
  const auto [timed, log] =
      run_tool({"sta", "-no_splash", "-no_init", "-exit", "sta.tcl"}, "opensta", folder.path(), limits);
  const std::string evidence =
      fmt::format("Linked {} instances, and timed {} outputs.", mapped.netlist.size(),
                  timing.timed_outputs.size() + timing.timed_flip_flops.size());
  std::vector<std::string_view> errors;
  int limits_checked = 0;
  for (const std::string_view line : split(log, '\n')) {
    const std::vector<std::string_view> words = split(trimmed(line), ' ');
    if (line.starts_with("Error")) errors.push_back(line);
    if (line.starts_with("Endpoint: ")) check.endpoint = words[1];
    if (const auto slack = parse_number(words[0]); slack && line.find(" slack (") != std::string_view::npos)
      check.sta_slack_ps = *slack * mapped.unit_ps;
    if (line.starts_with("Hold slack in ps: ")) check.hold_slack_ps = parse_number(words.back());
    if (line.ends_with(" is broken."))
      check.broken_limits.push_back(fmt::format("{} is broken in OpenSTA", words[0]));
    if (line.ends_with(" is broken.") || line.ends_with(" is kept.")) ++limits_checked;
  }
  if (!errors.empty()) fail_in("OpenSTA", errors[0]);
  if (!timed || log.find(evidence) == std::string::npos ||
      (!check.sta_slack_ps && !timing.timed_outputs.empty()) || limits_checked < limits_in_every_version)
    fail_in("OpenSTA", log);
  if (design.is_mapped())
    std::ranges::move(broken_limits(design.model.value(), design.voltages),
                      std::back_inserter(check.broken_limits));

  design.spec.block.datapath ? simulate_datapath(design, mapped, folder.path(), limits, check)
                             : prove_adder(folder.path(), limits, check);
  check.proven = proven && check.equivalent;
  return check;
}

}  // namespace voltadd
