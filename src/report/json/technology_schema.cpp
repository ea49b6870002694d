#include "report/json/technology_schema.hpp"

#include "circuit/ports.hpp"
#include "input/field.hpp"
#include "technology/arc_tables.hpp"

namespace voltadd::schema_parts {
namespace {

/// A value at the nominal supply, a value for each supply point, or a power law.
Json curve(Definitions& definitions, const std::string& name, Unit unit) {
  const Json law =
      definitions.map(name + "_law", {{"value", "At the nominal supply.", quantity(unit), required},
                                      {"exponent", "Of the supply.", signed_number(), required}});
  return any_of({one_or_list(quantity(unit)), law});
}

std::vector<Key> alpha_keys() {
  return {{"threshold", "", quantity(Unit::volt)}, {"alpha", "", quantity(Unit::none)}};
}

Json cell_delay(Definitions& definitions) {
  std::vector<Key> law = alpha_keys();
  law.insert(law.end(), {{"value", "Unloaded, at the nominal supply.", positive(Unit::ps), required},
                         {"per_ff", "Added for each fF.", quantity(Unit::ps)}});
  const Json table = definitions.map(
      "delay_table",
      {{"loads", "", one_or_list(quantity(Unit::ff)), required},
       {"table", "One row for each load.", one_or_list(one_or_list(quantity(Unit::ps))), required}});
  return any_of({one_or_list(positive(Unit::ps)), definitions.map("alpha_power_delay", law), table});
}

Json cell(Definitions& definitions, CellKind kind) {
  const std::string name(name_of(kind));
  const Json energy = curve(definitions, "energy", Unit::fj);
  std::vector<Key> keys{
      {"delay", "After a reset.", cell_delay(definitions), required},
      {"energy", "One rise and fall of the G or sum output.", energy, required},
      {"area", "In square micrometres.", quantity(Unit::none)},
      {"leakage", "", curve(definitions, "leakage", Unit::nw)},
      {"outside", "At each of supply.outside: the delay over that at the nearer end of the range.",
       one_or_list(positive(Unit::none))}};
  if (output_signals(kind).size() > 1) keys.push_back({"p_energy", "The same for the P output.", energy});
  std::vector<Key> pins;
  for (const InputSignal& input : input_signals(kind))
    pins.push_back({std::string(input.name), "", quantity(Unit::ff), required});
  if (!takes_operands(kind))
    keys.push_back({"pins", "Input capacitances.", definitions.map(name + "_pins", pins)});
  return definitions.map(name + "_cell", keys);
}

Json steps(Definitions& definitions) {
  const Json delay = definitions.map("step_delay", {{"linear", "", quantity(Unit::none), required},
                                                    {"quadratic_up", "", quantity(Unit::none)},
                                                    {"quadratic_down", "", quantity(Unit::none)}});
  return definitions.map("steps",
                         {{"prefix", "Delay gained into grey and black cells.", delay, required},
                          {"sum", "Delay gained into sum cells.", delay, required},
                          {"points", "Steps up, from 0 V.", one_or_list(quantity(Unit::volt)), required},
                          {"static_current", "At each step.", one_or_list(quantity(Unit::na))}});
}

Json arcs(Definitions& definitions) {
  const Json tables = one_or_list(one_or_list(one_or_list(signed_number())));
  std::vector<Key> terms;
  terms.reserve(arc_step_terms.size());
  for (const ArcStepTerm& term : arc_step_terms) terms.push_back({term.name, "", signed_number()});
  const Json step = definitions.map("arc_step", terms);
  const Json arc =
      definitions.map("arc", {{"delay", "In ps. A table for each supply point.", tables, required},
                              {"slew", "Of the output, in ps.", tables, required},
                              {"energy", "Inside the cell, in fJ.", tables, required},
                              {"upper_step", "Delay gained from the upper driver's supply.", step},
                              {"lower_step", "Delay gained from the lower driver's supply.", step}});
  const Json by_supply = one_or_list(quantity(Unit::ff));
  const Json pin =
      definitions.map("edge_pin", {{"rise", "", by_supply, required}, {"fall", "", by_supply, required}});
  std::vector<Key> gates{{"false_paths",
                          "Count the paths that no operands can make slow, as static timing analysis does.",
                          boolean()}};
  for (const CellGate& gate : cell_gates()) {
    const std::string name(gate.name);
    std::vector<Key> pins;
    pins.reserve(gate.inputs.size());
    for (const int input : gate.inputs)
      pins.push_back({std::string(input_signals(gate.kind)[input].name), "", pin, required});
    std::vector<Key> keys{
        {"loads", "One axis, or one for each supply point.", one_or_list(by_supply)},
        {"slews", "The same for the input's slew.", one_or_list(one_or_list(quantity(Unit::ps)))},
        {"pins", "Input capacitances, by edge and supply point.",
         definitions.map(name + "_edge_pins", pins)}};
    for (const GateArc& own : gate.arcs) keys.push_back({own.name, "", arc, own.is_single()});
    gates.push_back({name, "", definitions.map(name + "_gate", keys), !is_lone_gate(gate.kind)});
  }
  return definitions.map("arcs", gates);
}

Json transistors(Definitions& definitions) {
  return definitions.map("transistors", {{"model_cards", "File names.", one_or_list(text()), required},
                                         {"nmos", "A model's name.", text(), required},
                                         {"pmos", "A model's name.", text(), required},
                                         {"length", "", positive(Unit::nm), required},
                                         {"nmos_width", "", positive(Unit::nm), required},
                                         {"pmos_width", "", positive(Unit::nm), required},
                                         {"corners", "The .lib sections to take.", one_or_list(text())},
                                         {"flatten", "Decks hold the devices as plain numbers.", boolean()},
                                         {"temperature", "In degrees Celsius.", signed_number()}});
}

}  // namespace

Key format_key() { return {"format", "The version of the file format.", integer(1, file_format)}; }

Key max_step_key() {
  return {"max_step", "How far a cell may sit above a powered cell that drives it.", quantity(Unit::volt)};
}

Key margin_key() {
  return {"timing_margin", "The reported error holds when all delays grow by up to this share.", share()};
}

void define_technology(Definitions& definitions) {
  std::vector<Key> cells;
  cells.reserve(modelled_kinds.size());
  for (const CellKind kind : modelled_kinds)
    cells.push_back({std::string(name_of(kind)), "", cell(definitions, kind), !is_lone_gate(kind)});
  const Json range = definitions.map(
      "supply_range",
      {{"min", "", positive(Unit::volt), required},
       {"max", "", positive(Unit::volt), required},
       {"nominal", "Default: max.", positive(Unit::volt)},
       {"outside", "Supplies past the range, for shifted thresholds.", one_or_list(quantity(Unit::volt))},
       {"points", "The supplies that tables are given at.", one_or_list(quantity(Unit::volt))}});
  const Json shifter = definitions.map(
      "level_shifter", {{"delay", "", curve(definitions, "delay", Unit::ps), required},
                        {"fall_delay", "Of a falling edge.", curve(definitions, "delay", Unit::ps)},
                        {"area", "In square micrometres.", quantity(Unit::none)},
                        {"energy", "", curve(definitions, "energy", Unit::fj), required}});
  definitions.map(
      "technology",
      {format_key(),
       {"name", "", text_or_nothing(), required},
       {"description", "One line.", text_or_nothing()},
       {"source", "Where the figures come from.", Json::object()},
       {"residuals", "How well they fit.", Json::object()},
       {"supply", "The supply range.", range, required},
       {"alpha_power", "The law that cells share.", definitions.map("alpha_power", alpha_keys())},
       {"activity", "Energy follows load and switching probability.", boolean()},
       {"wire", "For each input pin.", quantity(Unit::ff)},
       {"routed_wire", "In its place, with chip. By default it follows from the size of the cells.",
        quantity(Unit::ff)},
       {"output_load", "On each output.", quantity(Unit::ff)},
       {"defaults", "For experiments that set none.",
        definitions.map(
            "defaults",
            {max_step_key(), margin_key(), {"pipeline_margin", "The margin in a pipeline.", share()}})},
       {"cells", "", definitions.map("cells", cells), required},
       {"steps", "What a driver on another supply costs.", steps(definitions)},
       {"level_shifter", "", shifter},
       {"arcs", "Every edge of every gate, for pipelines.", arcs(definitions)},
       {"library", "The standard cells at each supply, in Liberty's format.", text()},
       {"transistors", "For SPICE decks.", transistors(definitions)}});
}

}  // namespace voltadd::schema_parts
