// docs/reference.md shows this table, and tests/cli/test_features.py runs every entry of that one.
#include "input/features.hpp"

#include <algorithm>

#include "circuit/topologies.hpp"

namespace voltadd {
namespace {

struct FeatureRule {
  Feature feature;
  unsigned sources;
  unsigned builds;
  Refusal refusal;
};

constexpr unsigned any = ~0U;
constexpr unsigned in_library = DesignKind::library_cells | DesignKind::registers;
constexpr unsigned outside_library = ~in_library;
constexpr bool warns = true;
constexpr std::string_view no_table =
    "this needs a circuit with voltages or delays, not a table of chain errors";
constexpr std::string_view no_datapath = "this is for a single adder, and this is a datapath";
constexpr std::string_view no_registers = "this needs a datapath, or an adder with 'registers: true'";
constexpr std::string_view no_loose_netlist =
    "this needs a circuit of voltadd's own cells, or a netlist in library cells; pick it from a run with "
    "'cells: library'";

/// The first rule that fits decides.
const std::vector<FeatureRule>& feature_rules() {
  using enum Feature;
  using Kind = DesignKind;
  static const std::vector<FeatureRule> rules{
      {basic_cells,
       any,
       Kind::registers,
       {"a datapath or an adder with registers is built from library cells; expected 'library'"}},
      {clocking_reset,
       any,
       in_library,
       {"library cells have no reset between clocks; expected 'clocking: pipeline'"}},
      {registers,
       Kind::datapath,
       any,
       {"this is for a single adder; a datapath has its registers where it says reg(...)"}},
      {chip,
       any,
       outside_library,
       {"a chip is built from library cells; set 'cells: library', or remove this"}},
      {overclock,
       any,
       in_library,
       {"every design in library cells is closed; remove this, or set 'cells: basic'"}},
      {overclock,
       Kind::open_circuit | Kind::verilog,
       any,
       {"only a named or custom circuit is overclocked", warns}},
      {gating, Kind::verilog, any, {"a netlist keeps all its logic, so no cell can be off", warns}},
      {gating,
       Kind::open_circuit | Kind::datapath,
       in_library,
       {"this search leaves bits out by itself", warns}},
      {gating,
       Kind::other_circuit,
       in_library,
       {"in library cells, only an exact named adder can drop its low bits", warns}},
      {variation,
       Kind::verilog,
       outside_library,
       {"a netlist in basic cells cannot be judged over dies; set 'cells: library', or give it a "
        "'timing_margin' in a case of its own"}},
      {modules,
       Kind::datapath,
       any,
       {"each cell of a datapath chooses its own rail, or each stage does; expected 'stage', or remove "
        "this"}},
      {modules_by_stage, any, ~Kind::registers, {no_registers}},
      {latency, any, ~Kind::registers, {no_registers}},
      {latency, Kind::verilog, any, {"a netlist is judged as it is given", warns}},
      {seed, any, outside_library, {"only a search in library cells takes a seed", warns}},
      {modules_by_level,
       Kind::open_circuit,
       any,
       {"topology auto has no fixed levels; expected cell, bit or all"}},
      {named_modules,
       Kind::open_circuit,
       any,
       {"topology auto has no fixed cells; expected cell, bit or all"}},
      {named_modules,
       any,
       in_library,
       {"library cells have no fixed names; expected cell, bit, level or all"}},
      {named_modules, Kind::verilog, any, {"a netlist has no named cells; expected cell, bit, level or all"}},
      {relative_clock,
       Kind::datapath,
       any,
       {"a datapath has no critical path until it is mapped; give a time"}},
      {own_critical_path,
       Kind::datapath,
       any,
       {"a datapath has no critical path until it is mapped; give a time"}},
      {own_critical_path,
       Kind::open_circuit,
       any,
       {"topology auto has no critical path; give a time, or name another adder, as in '80% of ksa'"}},
      {technology, any, Kind::given_delays, {"the delays are given, so no technology is read", warns}},
      {timing, Kind::verilog, Kind::nothing, {"without a technology, a netlist has only its logic", warns}},
      {precision, ~Kind::datapath, any, {"this is for a datapath, and has no effect on a single adder"}},
      {vary_delays, Kind::table, any, {no_table}},
      {vary_delays, Kind::verilog, outside_library, {no_loose_netlist}},
      {timeline, Kind::table, any, {no_table}},
      {timeline, Kind::datapath, any, {no_datapath}},
      {timeline,
       any,
       Kind::registers,
       {"between registers only the settled sum is seen; 'simulate --words' gives it"}},
      {timeline, Kind::verilog, outside_library, {no_loose_netlist}},
      {chosen_operands, Kind::datapath, any, {no_datapath}},
      {chosen_operands, Kind::verilog, outside_library, {"such a netlist gets no SPICE deck", warns}},
      {checked_operands, any, Kind::registers, {"a design with a clock runs its own rows"}},
      {simulate, Kind::table, any, {no_table}},
      {export_files, Kind::table, any, {no_table}},
      {verify, Kind::table, any, {no_table}},
      {verify, Kind::verilog, outside_library, {no_loose_netlist}},
      {verify, any, Kind::given_delays, {"this needs a design with a technology and voltages, not delays"}},
      {add, Kind::table, any, {no_table}},
      {add, Kind::datapath, any, {"this is a datapath; run it with voltadd.Datapath"}},
  };
  return rules;
}

}  // namespace

DesignKind::Source source_of(const Block& block) {
  if (!block.circuit)
    return block.datapath ? DesignKind::datapath : block.verilog ? DesignKind::verilog : DesignKind::table;
  if (block.topology == auto_topology) return DesignKind::open_circuit;
  return std::ranges::count(exact_topology_names, block.topology) > 0 ? DesignKind::exact_circuit
                                                                      : DesignKind::other_circuit;
}

std::optional<Refusal> refusal_of(Feature feature, DesignKind kind) {
  for (const FeatureRule& rule : feature_rules()) {
    if (rule.feature == feature && (rule.sources & kind.source) != 0 && (rule.builds & kind.build) != 0)
      return rule.refusal;
  }
  return std::nullopt;
}

void check_feature(Feature feature, DesignKind kind, const std::optional<Field>& field,
                   std::vector<std::string>& warnings) {
  const std::optional<Refusal> refusal = field ? refusal_of(feature, kind) : std::nullopt;
  if (!field || !refusal) return;
  if (!refusal->only_warns) field->fail(std::string(refusal->reason));
  const std::string warning = field->located(fmt::format("this is not applied: {}", refusal->reason));
  if (std::ranges::count(warnings, warning) == 0) warnings.push_back(warning);
}

}  // namespace voltadd
