#include "input/arcs_field.hpp"

#include <algorithm>
#include <cmath>

#include "circuit/ports.hpp"

namespace voltadd {
namespace {

double bounded_number(const Field& field, double most) {
  const double value = field.signed_number();
  if (std::abs(value) > most) field.fail(fmt::format("{} is out of range", in_quotes(field.text())));
  return value;
}

std::vector<Field> one_for_each(const Field& field, std::size_t count, std::string_view noun) {
  std::vector<Field> items = field.items();
  if (items.size() != count)
    field.fail(fmt::format("got {} entries; expected {}, one for each {}", items.size(), count, noun));
  return items;
}

/// One axis for all supplies, or one for each.
std::vector<std::vector<double>> read_axes(const std::optional<Field>& field, Unit unit,
                                           std::size_t supplies) {
  if (!field || std::ranges::none_of(field->items(), &Field::is_list))
    return {supplies, field ? read_rising(*field, unit) : std::vector<double>{}};
  std::vector<std::vector<double>> axes;
  for (const Field& axis : one_for_each(*field, supplies, "supply point"))
    axes.push_back(read_rising(axis, unit));
  return axes;
}

/// A row has a value for each load, or one for all. Rows go by slew, and a bare number is the first row plus
/// that.
SlewLoadTable read_table(const Field& field, const std::vector<double>& slews_ps,
                         const std::vector<double>& loads_ff) {
  constexpr double most = 1e12;
  const bool by_slew = field.is_list() && field.items()[0].is_list();
  const std::vector<Field> rows =
      by_slew ? one_for_each(field, slews_ps.size(), "of the gate's 'slews'") : std::vector{field};
  const std::size_t columns = rows[0].items().size() == 1 ? 1 : loads_ff.size();
  SlewLoadTable table{
      by_slew ? slews_ps : std::vector<double>{}, columns == 1 ? std::vector<double>{} : loads_ff, {}};
  for (const Field& row : rows) {
    if (!table.values.empty() && !row.is_list()) {
      const double more = bounded_number(row, most);
      for (std::size_t i = 0; i < columns; ++i) table.values.push_back(table.values[i] + more);
      continue;
    }
    for (const Field& value : one_for_each(row, columns, "of the gate's 'loads'"))
      table.values.push_back(bounded_number(value, most));
  }
  return table;
}

std::vector<std::array<BySupply, 2>> read_edge_pins(const Field& field, const CellGate& gate,
                                                    std::size_t supplies) {
  std::vector<std::string> names;
  names.reserve(gate.inputs.size());
  for (const int input : gate.inputs) names.emplace_back(input_signals(gate.kind)[input].name);
  field.allow_keys(names);
  std::vector<std::array<BySupply, 2>> pins_ff;
  for (const std::string& name : names) {
    const Field pin = field.at(name);
    pin.allow_keys({"rise", "fall"});
    for (const char* key : {"rise", "fall"}) one_for_each(pin.at(key), supplies, "supply point");
    pins_ff.push_back({pin.at("rise").quantities(Unit::ff), pin.at("fall").quantities(Unit::ff)});
  }
  return pins_ff;
}

ArcStep read_arc_step(const Field& field) {
  std::vector<std::string> keys;
  ArcStep step;
  for (const ArcStepTerm& term : arc_step_terms) {
    if (const auto value = field.find(keys.emplace_back(term.name)))
      step.*term.field = bounded_number(*value, 1e3);
  }
  field.allow_keys(keys);
  return step;
}

GateTables read_gate(const Field& field, const CellGate& gate, std::size_t supplies) {
  std::vector<std::string> keys{"loads", "slews", "pins"};
  for (const GateArc& arc : gate.arcs) keys.push_back(arc.name);
  field.allow_keys(keys);
  const auto slews_ps = read_axes(field.find("slews"), Unit::ps, supplies);
  const auto loads_ff = read_axes(field.find("loads"), Unit::ff, supplies);
  const auto tables_of = [&](const Field& list) {
    std::vector<SlewLoadTable> tables;
    for (const Field& item : one_for_each(list, supplies, "supply point"))
      tables.push_back(read_table(item, slews_ps[tables.size()], loads_ff[tables.size()]));
    return tables;
  };
  GateTables tables;
  if (const auto pins = field.find("pins")) tables.pins_ff = read_edge_pins(*pins, gate, supplies);
  for (const GateArc& arc : gate.arcs) {
    ArcTable& table = tables.arcs.emplace_back();
    if (!arc.is_single() && !field.find(arc.name)) continue;
    const Field own = field.at(arc.name);
    own.allow_keys({"delay", "slew", "energy", "upper_step", "lower_step"});
    table = {tables_of(own.at("delay")), tables_of(own.at("slew")), tables_of(own.at("energy"))};
    for (const int pin : {0, 1}) {
      if (const auto step = own.find(pin == 0 ? "upper_step" : "lower_step"))
        table.steps[pin] = read_arc_step(*step);
    }
  }
  return tables;
}

}  // namespace

std::vector<double> read_rising(const Field& field, Unit unit) {
  std::vector<double> values = field.quantities(unit);
  if (std::ranges::adjacent_find(values, std::greater_equal{}) != values.end())
    field.fail("the values must rise");
  return values;
}

ArcTables read_arcs(const Field& field, const BySupply& supplies_v) {
  if (supplies_v.empty()) field.fail("this needs 'supply.points', the supplies that its tables belong to");
  std::vector<std::string> names{"false_paths"};
  for (const CellGate& gate : cell_gates()) names.emplace_back(gate.name);
  field.allow_keys(names);
  ArcTables tables{supplies_v, {}, field.flag("false_paths")};
  for (const CellGate& gate : cell_gates()) {
    if (!is_lone_gate(gate.kind) || field.find(gate.name))
      tables.gates[gate.index] = read_gate(field.at(gate.name), gate, supplies_v.size());
  }
  return tables;
}

}  // namespace voltadd
