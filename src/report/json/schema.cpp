// The schemas of experiments and designs. Names and units come from the tables that the readers use, and a
// test holds the keys to the readers'.
#include <climits>

#include "circuit/topologies.hpp"
#include "datapath/precision.hpp"
#include "error/metric_table.hpp"
#include "graph/retiming.hpp"
#include "input/verilog/netlist_file.hpp"
#include "report/json/json.hpp"
#include "report/json/technology_schema.hpp"
#include "voltadd/experiment/load.hpp"
#include "voltadd/search/search.hpp"

namespace voltadd {
namespace schema_parts {
namespace {

Json whole_number() { return any_of({{{"type", "integer"}}, matching("[-+]?(0[xXbB])?[0-9a-fA-F]+")}); }

Json topology(const std::vector<std::string>& names) { return choice(names, "[-_ ]*"); }

Json circuit(Definitions& definitions, const std::string& name, bool sweeps) {
  const auto swept = [&](const Json& value) { return sweeps ? one_or_list(value) : value; };
  std::vector<Json> rules;
  for (const char* key : {"r", "p", "k"}) {
    const Json taker = topology(topologies_taking(key));
    rules.push_back({{"if", key_is("topology", any_of({taker, {{"type", "array"}, {"contains", taker}}}))},
                     {"then", has_key(key)},
                     {"else", {{"not", has_key(key)}}}});
  }
  const Json output = any_of({choice(output_words()), integer(0, 1), matching("[sS][0-9]+")});
  Json pair = list_of(text());
  pair.update({{"minItems", 2}, {"maxItems", 2}});
  return definitions.map(
      name,
      {{"topology", "The carry network.", swept(topology(topology_names())), required},
       {"width", "Bits in each operand.", swept(integer(1, max_width)), required},
       {"r", "Result bits of a sub-adder (gear, eta-ii).", swept(integer(1, max_width))},
       {"p", "Prediction bits of a sub-adder (gear, aca).", swept(integer(0, max_width))},
       {"k", "Low bits that are ORs (loa).", swept(integer(0, max_width))},
       {"outputs", "custom: each output that is not the usual sum.", map_of(output)},
       {"name", "Shown in place of the topology.", text_or_nothing()},
       {"cells", "custom: each prefix cell's upper and lower input.", map_of(pair)},
       {"carries", "custom: the cell that gives the carry into a bit, or none.", map_of(text())}},
      rules);
}

Json netlist(Definitions& definitions) {
  std::vector<Key> roles;
  roles.reserve(port_roles.size() + 1);
  for (const std::string_view role : port_roles) roles.push_back({std::string(role), "", text()});
  roles.push_back({"product", "A multiplier's output.", text()});
  return definitions.map(
      "netlist",
      {{"netlist", "A Verilog, BLIF or AIGER file. In an experiment, a pattern or a list takes several.",
        one_or_list(text()), required},
       {"name", "Shown in place of the file's name.", text_or_nothing()},
       {"width", "If given, it must be the netlist's.", integer(1, max_width)},
       {"function", "What it is judged against. The default is add.",
        choice({netlist_function_names.begin(), netlist_function_names.end()})},
       {"top", "Its module.", text()},
       {"ports", "The names of its ports, where their shapes leave a doubt.",
        definitions.map("ports", roles)},
       {"carry_in", "What the carry in is held at.", integer(0, 1)},
       {"tie", "What other inputs are held at.", map_of(integer(0, INT_MAX))},
       {"sum_bits", "How many outputs count: the width, or one more.", integer(1, max_width + 1)},
       {"sources", "Verilog files of the modules that it uses.", one_or_list(text())},
       {"liberty", "Liberty files of the cells that it uses.", one_or_list(text())},
       {"includes", "Files that it includes or reads into a memory, if they are not beside it.",
        one_or_list(text())},
       {"parameters", "Values for the module's parameters. In an experiment, a list sweeps.",
        map_of(one_or_list(text()))}});
}

Json decibels() { return any_of({signed_number(), matching("[-+0-9.eE]+ *[dD][bB]")}); }

Json datapath(Definitions& definitions) {
  const auto some = [](const Json& value) {
    Json map = map_of(value);
    map.update({{"type", "object"}, {"minProperties", 1}});
    return map;
  };
  const Json type = matching("[sSuU][0-9]+");
  const Json name = matching("[A-Za-z_][A-Za-z0-9_]*");
  const Key module{"module", "The name of the exported module and its files. The default is datapath.", name};
  const Key clock{"clock", "The name of the clock's port. The default is clk.", name};
  const Json reset_port =
      definitions.map("reset", {{"name", "The default is rst.", name},
                                {"active", "The level that resets.", choice({"high", "low"})},
                                {"async", "It acts at once, through the flip-flops' own pins.", boolean()}});
  const Key reset{"reset", "Adds a port that clears every register. 'true' is rst, active high, at a clock.",
                  any_of({boolean(), {{"type", "object"}, {"allOf", Json::array({reset_port})}}})};
  const Json output = definitions.map(
      "output",
      {{"when", "A signal of one bit. Only the rows in which it is 1 count.", text()},
       {"exact", "It is never approximated, and does not count in the error.", boolean()},
       {"min_snr", "Every design must give this output at least this, such as 40 dB.", decibels()}});
  const Key exact{"exact", "Signals that stay exact, with all that leads to them.", one_or_list(text())};
  const Key idle{"idle", "The value of inputs such as a reset, where a trace gives none.",
                 map_of(whole_number())};
  const Json source =
      definitions.map("source", {{"file", "", text(), required},
                                 {"proven", "The formulas are proven equal to it.", boolean()},
                                 {"ports", "In their order.", one_or_list(name), required},
                                 {"signed", "The ports that are declared so.", one_or_list(name)},
                                 {"parameters", "", map_of(text_or_nothing())},
                                 {"names", "What it calls each signal.", map_of(text())}});
  const Key taps{"fir", "The taps of a filter from x to y: numbers, or a file of text, CSV, .npy or .coe.",
                 one_or_list(one_or_list(text()))};
  const Key sections{"sos", "Or its second-order sections, as SciPy's rows of six.", taps.value};
  const Key decimate{"decimate", "One output for this many samples, in polyphase form.",
                     integer(1, max_decimation)};
  const Key stop_band{
      "stop_band", "Every design must keep these frequencies down.",
      one_or_list(definitions.map(
          "stop_band", {{"from", "A share of the Nyquist frequency. The default is 0.", quantity(Unit::none)},
                        {"to", "The default is 1.", quantity(Unit::none)},
                        {"attenuation", "Below the highest gain, such as 50 dB.", decibels(), required}}))};
  const Json one_kind{{"oneOf", {has_key("fir"), has_key("sos")}}};
  const Json whole = definitions.map(
      "signals",
      {{"inputs", "The type of each, such as s16 or u8.", some(type), required},
       {"types", "For signals that wrap. Each loop needs one.", map_of(type)},
       {"signals", "The formula of each, such as reg(a + x*w, en).", some(text()), required},
       {"outputs", "The signals whose error counts.", any_of({one_or_list(text()), some(output)}), required},
       {"starts", "What registers hold at first and after a reset, if that is not 0.",
        map_of(whole_number())},
       {"unreset", "The registers that the reset leaves alone.", one_or_list(text())},
       exact,
       idle,
       {"filter", "In a design: the filter that it is judged against.",
        definitions.map("filter", {taps, sections, decimate, stop_band}, {one_kind})},
       {"source", "In a design: the Verilog module that it stands in for.", source},
       module,
       clock,
       reset});
  const Json fir =
      definitions.map("fir",
                      {taps,
                       sections,
                       decimate,
                       stop_band,
                       {"input", "The type of x, such as s12.", type, required},
                       {"output", "The type of y, at which it saturates.", type},
                       {"enable", "The name of an input that is 1 in the clocks that have a sample.", name},
                       module,
                       clock,
                       reset},
                      {one_kind});
  const Json multiplier =
      definitions.map("multiplier", {{"multiply",
                                      "The types of a and b, whose product is y.",
                                      {{"type", "array"}, {"items", type}, {"minItems", 2}, {"maxItems", 2}},
                                      required},
                                     module,
                                     clock,
                                     reset});
  const Key title{"name", "Shown in the results.", text_or_nothing()};
  const Json rtl = definitions.map(
      "rtl", {{"rtl", "A Verilog file whose module has one clock, or none.", text(), required},
              title,
              {"top", "Its module.", text()},
              {"parameters", "Values for the module's parameters. In an experiment, a list sweeps.",
               map_of(one_or_list(text()))},
              {"sources", "Verilog files of the modules that it uses.", one_or_list(text())},
              {"includes", "Files that it includes or reads into a memory, if they are not beside it.",
               one_or_list(text())},
              {"outputs", "When each output counts, and whether it may err.", map_of(output)},
              {"types", "For ports that are signed, though not declared so.", map_of(type)},
              exact,
              idle});
  return any_of({rtl, definitions.map("datapath", {{"datapath", "Formulas, a filter or a multiplier.",
                                                    any_of({whole, fir, multiplier}), required},
                                                   title})});
}

Key precision_key(Definitions& definitions) {
  const auto by_operand = [](int most) {
    return any_of({one_or_list(integer(0, most)), {{"const", Json::array()}}});
  };
  return {
      "precision", "Of a datapath: what each sum leaves out.",
      map_of(definitions.map(
          "precision",
          {{"drop", "For each operand, the lowest column that is added.", by_operand(all_columns), required},
           {"round", "The operands, from 0, that are rounded.", by_operand(max_datapath_terms)},
           {"constant", "In place of the sum's own.", whole_number()},
           {"or", "How many columns below those are ORs.", integer(0, all_columns)},
           {"products",
            "By operand: a product's rows, with + for a bit that is added, | for one that is ORed and . for "
            "one that is dropped.",
            map_of(one_or_list(matching("[+|.]+")))}}))};
}

Key retiming_key(Definitions& definitions) {
  return {"retiming", "Where a search has moved the registers.",
          definitions.map(
              "retiming",
              {{"latency", "How many clocks later the outputs come.", integer(0, max_latency), required},
               {"by_joins", "An adder is cut between the cells of its prefix graph.", boolean()},
               {"lags", "By signal: how many clocks later each of its cells works.", map_of(text())}})};
}

Key registers_key() {
  return {"registers", "Counts flip-flops on an adder's operands and outputs.", boolean()};
}

Key chip_key(Definitions& definitions) {
  const Json options = definitions.map(
      "chip",
      {{"supply", "Of the ports and the clock. By default the design's highest rail.", positive(Unit::volt)},
       {"regulator", "What makes the other rails: linear, an efficiency, or none.",
        any_of({choice({"linear", "none"}), positive(Unit::share)})},
       {"clock_uncertainty", "Skew and jitter, for setup and for hold.", quantity(Unit::ps)},
       {"input_delay", "How long after the clock the inputs come.", quantity(Unit::ps)},
       {"output_delay", "How long before it the outputs are needed.", quantity(Unit::ps)}});
  return {"chip", "Counts what a layout adds: wires, clock tree, hold buffers, level shifters and regulator.",
          any_of({boolean(), {{"allOf", {options, {{"type", "object"}}}}}})};
}

/// Only with a datapath may files and columns have other names than a and b.
Key inputs_key(Definitions& definitions) {
  const Json gaussian =
      definitions.map("gaussian", {{"mean", "", signed_number()},
                                   {"deviation", "", quantity(Unit::none), required},
                                   {"rows", "Rows to draw.", integer(2 * Trace::block_rows, 10000000)},
                                   {"seed", "", integer(0, INT_MAX)}});
  const Json columns = map_of(text());
  Json files = map_of(text());
  files.update({{"type", "object"}, {"minProperties", 1}});
  files = any_of({text(), files});
  const std::string chances = "The chance that each bit is 1, lowest first; or one chance for all.";
  return {
      "inputs", "The operands; uniform by default.",
      definitions.map(
          "inputs",
          {{"a", chances, one_or_list(share())},
           {"b", chances, one_or_list(share())},
           {"trace",
            "A table, WAV, .npy, VCD, memory file, .coe or .mif; or one for each operand. A datapath takes a "
            "list, of which each must meet the target.",
            any_of({files, list_of(text())})},
           {"gaussian", "Sampled normal operands.", gaussian},
           {"signed", "Two's-complement operands and result.", boolean()},
           {"radix", "Of values with no prefix.", choice({"decimal", "hex", "hexadecimal", "bin", "binary"})},
           {"fraction_bits", "Values are fractions, with this many bits after the point.",
            integer(0, max_width)},
           {"clock", "The signal of a VCD on whose edges the operands are sampled.", text()},
           {"edge", "Of that clock.", choice({"rising", "falling"})},
           {"valid", "The signal of a VCD that is 1 in the rows to take.", text()},
           {"skip_unknown", "Leave out a VCD's rows that have x or z bits.", boolean()},
           {"accumulate", "a is the running sum of one column; a number starts it again after that many.",
            any_of({boolean(), integer(2, INT_MAX)})},
           {"columns", "The trace's columns or signals by name, or its channels by number.", columns},
           {"validation", "A second trace to report the error on.", files},
           {"holdout", "The share of rows to hold back.", share()}})};
}

/// Holds for the files and columns of a single adder's operands.
Json adder_inputs(Definitions& definitions) {
  const Json files = any_of(
      {text(), definitions.map("operand_files", {{"a", "", text(), required}, {"b", "", text(), required}})});
  const Json columns = definitions.map("columns", {{"a", "", text()}, {"b", "", text()}});
  return key_is(
      "inputs",
      {{"allOf", {key_is("trace", files), key_is("validation", files), key_is("columns", columns)}}});
}

/// Holds where `key` has no datapath, and nothing else may have one.
Json lacks_datapath(std::string_view key) {
  const Json adder{{"not", any_of({has_key("datapath"), has_key("rtl")})}};
  return key_is(key, {{"allOf", {adder, {{"items", adder}}}}});
}

std::vector<Key> step_keys(Definitions& definitions) {
  const Json own = definitions.map("own_shifter", {{"delay", "", quantity(Unit::ps), required},
                                                   {"energy", "", quantity(Unit::fj), required}});
  return {max_step_key(),
          {"level_shifters", "Allow larger steps through level shifters.", any_of({boolean(), own})}};
}

Key clocking_key() {
  return {"clocking", "reset clears every net before each addition; pipeline does one a clock with no reset.",
          choice({clocking_names.begin(), clocking_names.end()})};
}

Key variation_key(Definitions& definitions) {
  return {"variation", "Cells vary from die to die, and errors are means over dies.",
          definitions.map("variation",
                          {{"threshold", "The deviation of each cell's threshold.", positive(Unit::volt)},
                           {"delay", "Or that of its delay.", positive(Unit::share)},
                           {"yield", "The share of dies on which wce holds.", share()},
                           {"dies", "How many are sampled.", integer(100, 1000000)},
                           {"seed", "", integer(0, INT_MAX)}})};
}

Key cells_key() {
  return {"cells",
          "basic is the pg, prefix and sum cells; library is any cell of the technology, in a pipeline.",
          choice({"basic", "library"})};
}

Key mapped_key(Definitions& definitions) {
  const Json net = any_of({text(), integer(0, 1)});
  const Json instance = definitions.map("instance", {{"cell", "Its name in the library.", text(), required},
                                                     {"pins", "The net on each input.", map_of(net)}});
  return {
      "mapped", "With library cells: the netlist that computes the circuit.",
      definitions.map("mapped", {{"cells", "Each after its drivers.", map_of(instance), required},
                                 {"outputs", "The net of each, lowest first.", one_or_list(net), required}})};
}

Json technology_name(Definitions& definitions) {
  Json name = text();
  name["examples"] = builtin_technologies();
  return any_of(
      {name,
       definitions.map("liberty",
                       {{"liberty", "One library's files at any supplies, a pattern, or a folder of corners.",
                         one_or_list(text()), required},
                        {"name", "The technology's name.", text_or_nothing()},
                        {"credit", "Who made the library.", text()},
                        {"corner", "The process to take from a folder.", text()},
                        {"temperature", "Likewise, in degrees Celsius.", signed_number()},
                        {"match", "A part of the names of the files to take.", text()},
                        {"cell", "The library cell for a gate of the basic cells.", map_of(text())},
                        {"slew", "Of the operands.", quantity(Unit::ps)},
                        {"wire", "For each input pin.", quantity(Unit::ff)},
                        {"output_load", "On each output.", quantity(Unit::ff)},
                        {"spef", "A routed block's parasitics, to which the wire is fitted.", text()},
                        {"trust",
                         "Patterns for cells to use though their tables cannot be true, and for clock gates "
                         "marked dont_use.",
                         one_or_list(text())},
                        {"dont_use", "Patterns for cells that no design may use.", one_or_list(text())}})});
}

Json metric() {
  std::vector<std::string> names;
  for (const MetricRow& row : metric_table()) {
    if (row.metric) names.emplace_back(row.name);
    if (!row.alias.empty()) names.emplace_back(row.alias);
  }
  return choice(names);
}

/// What a case may replace.
std::vector<Key> job_keys(Definitions& definitions) {
  std::vector<Key> supply = step_keys(definitions);
  supply.insert(supply.end(),
                {{"rails", "Voltages, or a count for the search to choose.",
                  any_of({list_of(positive(Unit::volt)), integer(1, max_rails)})},
                 {"rail_count", "A count of rails; a list sweeps it.", one_or_list(integer(1, max_rails))},
                 {"gating", "Modules may be switched off.", boolean()}});
  const Json search = definitions.map(
      "search",
      {{"effort", "Scales the work allowed.", positive(Unit::none)},
       {"time_limit", "For each job.", positive(Unit::second)},
       {"selected_only", "Refine only the design for the budget or target.", boolean()},
       {"seed", "In library cells: another seed gives another search.",
        integer(0, std::numeric_limits<int>::max())},
       {"margin", "Search with this margin in place of the variation, then score on the dies.", share()},
       {"tune_for", "uniform ignores the inputs while searching.", choice({"inputs", "uniform"})}});
  const Json clock = any_of({positive(Unit::period), matching(R"([-+0-9.eE]+ *%( *[oO][fF] .+)?)")});
  const Json group = one_or_list(text());
  Json groups = map_of(group);
  groups["type"] = "object";
  return {
      {"technology", "A built-in name, or a path from this file. A list sweeps it.",
       one_or_list(technology_name(definitions))},
      {"clock_period",
       "A time, a frequency, or a share of a critical path such as 80% of ksa. A list sweeps it.",
       one_or_list(clock)},
      {"circuits", "The adders to compare, or datapaths.",
       one_or_list(
           any_of({circuit(definitions, "circuits", true), netlist(definitions), datapath(definitions)}))},
      registers_key(),
      chip_key(definitions),
      {"latency", "Registers may move, and the outputs may come this many clocks later. A list sweeps it.",
       one_or_list(integer(0, max_latency))},
      {"metric", "The error to minimize. A list sweeps it.", one_or_list(metric())},
      {"modules", "Which cells share a supply: a grouping, or groups of cell names and patterns.",
       any_of({choice({all_grouping_names.begin(), all_grouping_names.end()}), groups, list_of(group)})},
      {"energy_budget", "Select the design of least error within this energy.", quantity(Unit::fj)},
      {"max_error", "Select the design of least energy within this error.", quantity(Unit::share)},
      {"supply", "Which voltages modules may take.", definitions.map("supply", supply)},
      {"min_snr", "Select the design of least energy with this SNR, in dB.", decibels()},
      {margin_key().name, margin_key().description + " A list sweeps it.", one_or_list(margin_key().value)},
      clocking_key(),
      cells_key(),
      variation_key(definitions),
      inputs_key(definitions),
      {"overclock", "false allows only designs whose every powered path is on time.", boolean()},
      {"search", "How hard to search.", search}};
}

void define_experiment(Definitions& definitions) {
  std::vector<Key> keys = job_keys(definitions);
  keys.push_back({"name", "Added to the labels of its jobs.", text_or_nothing()});
  const Json one_case = definitions.map("case", keys);
  keys.back() = {"name", "The report's title.", text_or_nothing()};
  keys.insert(
      keys.end(),
      {format_key(), {"cases", "Variants, each replacing some top-level keys.", one_or_list(one_case)}});
  std::vector<Json> rules;
  for (const char* key : {"technology", "clock_period", "circuits"}) {
    const Json in_every_case{{"allOf", {has_key("cases"), key_is("cases", one_or_list(has_key(key)))}}};
    rules.push_back(any_of({has_key(key), in_every_case}));
  }
  rules.push_back(
      {{"if",
        {{"allOf",
          {lacks_datapath("circuits"),
           key_is("cases",
                  {{"allOf", {lacks_datapath("circuits"), {{"items", lacks_datapath("circuits")}}}}})}}}},
       {"then", adder_inputs(definitions)}});
  definitions.map("experiment", keys, rules);
}

void define_design(Definitions& definitions) {
  const auto by_cell = [](Unit unit) {
    // Tools that read YAML 1.1 take off for false.
    const Json value = any_of({quantity(unit), choice({"off"}), {{"const", false}}});
    return any_of({value, map_of(value)});
  };
  const Json width = integer(1, max_width);
  const Json bare = definitions.map("bare_circuit", {{"width", "Bits in each operand.", width, required}});
  const Json adder = circuit(definitions, "circuit", false);
  const auto all_of = [](const std::vector<Json>& rules) { return Json{{"allOf", rules}}; };
  const Json timed =
      all_of({key_is("circuit", adder), has_key("clock_period"),
              any_of({has_key("delays"), all_of({has_key("technology"), has_key("voltages")})})});
  const Json mapped_datapath = all_of({key_is("circuit", datapath(definitions)), has_key("clock_period"),
                                       has_key("technology"), has_key("mapped"), has_key("voltages")});
  std::vector<Key> supply = step_keys(definitions);
  supply.push_back({"rails", "For a netlist without voltages: voltages, or a count.",
                    any_of({list_of(positive(Unit::volt)), integer(1, max_rails)})});
  definitions.map(
      "design",
      {format_key(),
       {"circuit", "The adder; only its width beside chain_errors.",
        any_of({adder, bare, netlist(definitions), datapath(definitions)}), required},
       registers_key(),
       chip_key(definitions),
       precision_key(definitions),
       retiming_key(definitions),
       {"clock_period", "A time or a frequency.", quantity(Unit::period)},
       {"technology", "A built-in name, or a path from this file.", technology_name(definitions)},
       {"voltages", "For each cell name, with an optional default; off switches a cell off.",
        by_cell(Unit::volt)},
       mapped_key(definitions),
       {"delays", "In place of a technology and voltages.", by_cell(Unit::ps)},
       {"chain_errors", "EC(i, j) under keys such as 2-4.", map_of(whole_number())},
       inputs_key(definitions),
       margin_key(),
       clocking_key(),
       cells_key(),
       variation_key(definitions),
       {"supply", "The rule for steps.", definitions.map("steps", supply)}},
      {{{"if", has_key("chain_errors")},
        {"then", key_is("circuit", bare)},
        {"else", any_of({timed, key_is("circuit", netlist(definitions)), mapped_datapath})}},
       {{"if", lacks_datapath("circuit")}, {"then", adder_inputs(definitions)}},
       {{"if", all_of({has_key("cells"), key_is("cells", choice({"library"})), key_is("circuit", adder)})},
        {"then", has_key("mapped")}}});
}

}  // namespace
}  // namespace schema_parts

std::string schema_json(const std::string& kind) {
  using namespace schema_parts;
  Definitions definitions;
  (kind == "experiment" ? define_experiment
   : kind == "design"   ? define_design
                        : define_technology)(definitions);
  Json schema = {{"$schema", "http://json-schema.org/draft-07/schema#"}, {"title", "voltadd " + kind}};
  schema.update(definitions.all().at(kind));
  schema["definitions"] = definitions.all();
  return json_text(schema, 4);
}

}  // namespace voltadd
