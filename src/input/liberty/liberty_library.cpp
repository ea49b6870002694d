#include "input/liberty/liberty_library.hpp"

#include <fnmatch.h>

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <map>
#include <utility>

#include "input/quantity.hpp"
#include "library/cell_library.hpp"
#include "support/text.hpp"
#include "voltadd/experiment/load.hpp"

namespace voltadd {
namespace {

struct Logic {
  std::size_t inputs;
  unsigned table;
};
constexpr std::array<Logic, gate_names.size()> gate_logic = {
    {{2, 0x66}, {2, 0x88}, {3, 0xf8}, {2, 0x77}, {3, 0x07}, {1, 0x55}, {2, 0xee}, {2, 0x11}}};

/// Each condition, and what k-factors call it.
constexpr std::array<std::pair<const char*, const char*>, 3> scaled_conditions = {
    {{"process", "process"}, {"temperature", "temp"}, {"voltage", "volt"}}};

struct GatePins {
  std::vector<std::string> names;  ///< Of x, y and z.
  std::vector<const LibertyNode*> inputs;
  const LibertyNode* output;
};

/// Unset if the cell is not this gate.
std::optional<GatePins> match_gate(const LibertyNode& cell, Gate gate) {
  const Logic& logic = gate_logic.at(static_cast<std::size_t>(gate));
  std::vector<std::pair<std::string, const LibertyNode*>> inputs;
  std::vector<const LibertyNode*> outputs;
  for (const LibertyNode* pin : cell.all("pin")) {
    for (const std::string& name : pin->values) {
      if (pin->value("direction") == "input") inputs.emplace_back(name, pin);
      if (pin->value("direction") == "output") outputs.push_back(pin);
    }
  }
  if (inputs.size() != logic.inputs || outputs.size() != 1 || outputs[0]->find("three_state") != nullptr)
    return {};
  for (std::size_t turn = 0; turn < inputs.size(); ++turn) {
    std::vector<std::string> names;
    std::vector<const LibertyNode*> pins;
    for (std::size_t i = 0; i < inputs.size(); ++i) {
      names.push_back(inputs[(i + turn) % inputs.size()].first);
      pins.push_back(inputs[(i + turn) % inputs.size()].second);
    }
    if (truth_table(outputs[0]->value("function"), names) == logic.table)
      return GatePins{names, pins, outputs[0]};
  }
  return {};
}

}  // namespace

LibertyLibrary::LibertyLibrary(LibertyNode root, std::string file)
    : file_(std::move(file)), root_(std::move(root)) {
  const auto read_unit = [&](std::string_view name, Unit unit, double& value) {
    const LibertyNode* node = root_.find(name);
    try {
      if (node != nullptr) value = parse_quantity(fmt::format("{}", fmt::join(node->values, " ")), unit);
    } catch (const std::invalid_argument& error) {
      fail(*node, error.what());
    }
    if (node != nullptr && !(value > 0)) fail(*node, "expected a unit above 0");
  };
  read_unit("time_unit", Unit::ps, ps_);
  read_unit("capacitive_load_unit", Unit::ff, ff_);
  read_unit("voltage_unit", Unit::volt, volts_);
  read_unit("leakage_power_unit", Unit::nw, nw_);
  if (ff_ == 0) fail(root_, "missing 'capacitive_load_unit'");
  read_supply();
  for (std::size_t i = 0; i < scaled_conditions.size(); ++i)
    off_nominal_[i] = off_nominal(scaled_conditions[i].first);
  if (off_nominal("temperature") != 0 && !has_factors("k_temp_"))
    warnings_.push_back(fmt::format(
        "in {}, the operating temperature is not nom_temperature, and no k-factor scales the tables to it",
        std::filesystem::path(file_).filename().string()));
  shed_large_cells();
}

void LibertyLibrary::read_supply() {
  supply_v_ = condition("nom_voltage", "voltage").value_or(0) * volts_;
  if (!(supply_v_ > 0)) fail(root_, "missing 'nom_voltage', or a 'voltage' under 'operating_conditions'");
  const auto is_near = [](double a_v, double b_v) { return std::abs(a_v - b_v) < 1e-4; };
  std::vector<double> mapped_v;
  for (const LibertyNode* entry : root_.all("voltage_map")) {
    if (const double volts =
            parse_number(entry->values.empty() ? "" : entry->values.back()).value_or(0) * volts_;
        volts > 0)
      mapped_v.push_back(volts);
  }
  const auto is_mapped = [&](double volts) {
    return mapped_v.empty() ||
           std::ranges::any_of(mapped_v, [&](double own_v) { return is_near(own_v, volts); });
  };
  const LibertyNode* conditions = operating_conditions();
  const double nominal_v = supply_v_;
  const double operating_v = conditions != nullptr && conditions->find("voltage") != nullptr
                                 ? number(*conditions->find("voltage")) * volts_
                                 : nominal_v;
  if (is_near(nominal_v, operating_v) && is_mapped(nominal_v)) return;
  if (operating_v > 0 && is_mapped(operating_v)) supply_v_ = operating_v;
  if (supply_v_ == operating_v && off_nominal("voltage") != 0 && has_factors("k_volt_")) return;
  warnings_.push_back(fmt::format(
      "in {}, nom_voltage is {} V, the operating conditions say {} V{}; {} V was taken",
      std::filesystem::path(file_).filename().string(), nominal_v, operating_v,
      mapped_v.empty() ? "" : fmt::format(", and voltage_map has {} V", fmt::join(mapped_v, ", ")),
      supply_v_));
}

void LibertyLibrary::shed_large_cells() {
  for (LibertyNode& cell : root_.children) {
    const auto is_port = [](const LibertyNode* pin) { return pin->value("direction") != "internal"; };
    if (cell.name != "cell" ||
        std::ranges::count_if(cell.all("pin"), is_port) <= max_cell_inputs + max_cell_outputs)
      continue;
    std::vector<LibertyNode> kept{{shed_attribute, {}, {}, cell.line}};
    if (const LibertyNode* ff = cell.find("ff")) kept.push_back(*ff);
    cell.children = std::move(kept);
  }
}

int LibertyLibrary::forbid(const std::string& pattern) {
  int count = 0;
  for (LibertyNode& cell : root_.children) {
    if (cell.name != "cell" || fnmatch(pattern.c_str(), cell.value().c_str(), 0) != 0) continue;
    cell.children.insert(cell.children.begin(), {"dont_use", {"true"}, {}, cell.line});
    ++count;
  }
  return count;
}

double LibertyLibrary::off_nominal(const std::string& condition) const {
  const LibertyNode* group =
      root_.find("default_operating_conditions") != nullptr ? operating_conditions() : nullptr;
  const LibertyNode* nominal = root_.find("nom_" + condition);
  if (group == nullptr || nominal == nullptr || group->find(condition) == nullptr) return 0;
  return number(*group->find(condition)) - number(*nominal);
}

bool LibertyLibrary::has_factors(std::string_view prefix) const {
  std::vector<const LibertyNode*> groups = root_.all("scaling_factors");
  groups.push_back(&root_);
  return std::ranges::any_of(groups, [&](const LibertyNode* group) {
    return std::ranges::any_of(group->children, [&](const LibertyNode& node) {
      return node.name.starts_with(prefix) && number(node) != 0;
    });
  });
}

std::optional<double> LibertyLibrary::temperature_c() const {
  const std::optional<double> nominal_c = condition("nom_temperature", "temperature");
  return nominal_c && has_factors("k_temp_") ? *nominal_c + off_nominal("temperature") : nominal_c;
}

double LibertyLibrary::derating(const LibertyNode& cell, std::string_view quantity) const {
  const LibertyNode* factors = &root_;
  if (const LibertyNode* named = cell.find("scaling_factors")) {
    for (const LibertyNode* group : root_.all("scaling_factors"))
      factors = group->value() == named->value() ? group : factors;
  }
  double factor = 1;
  for (std::size_t i = 0; i < scaled_conditions.size(); ++i) {
    if (off_nominal_[i] == 0) continue;
    if (const LibertyNode* k = factors->find(fmt::format("k_{}_{}", scaled_conditions[i].second, quantity)))
      factor *= 1 + number(*k) * off_nominal_[i];
  }
  if (!(factor > 0)) fail(*factors, fmt::format("the k-factors for {} leave nothing of it", quantity));
  return factor;
}

bool LibertyLibrary::has_cell(const std::string& name) const {
  return std::ranges::any_of(root_.all("cell"),
                             [&](const LibertyNode* cell) { return cell->value() == name; });
}

bool LibertyLibrary::has_gates() const {
  for (std::size_t gate = 0; gate < gate_names.size(); ++gate) {
    if (smallest(static_cast<Gate>(gate))) return true;
  }
  return false;
}

bool LibertyLibrary::has_standard_cells() const {
  return std::ranges::any_of(root_.all("cell"), [](const LibertyNode* cell) {
    const auto is_output = [](const LibertyNode* pin) { return pin->value("direction") == "output"; };
    return cell->value("pad_cell") != "true" && cell->value("is_macro_cell") != "true" &&
           cell->find("bus") == nullptr && cell->find("bundle") == nullptr &&
           std::ranges::any_of(cell->all("pin"), is_output);
  });
}

double LibertyLibrary::area_of(const std::string& name) const {
  for (const LibertyNode* cell : root_.all("cell")) {
    if (cell->value() == name && cell->find("area") != nullptr) return number(*cell->find("area"));
  }
  return 0;
}

void LibertyLibrary::fail(const LibertyNode& node, const std::string& message) const {
  throw InputError(fmt::format("{}:{}: {}: {}", file_, node.line, one_line(node.name), message));
}

void LibertyLibrary::pass_over(const LibertyNode& node, const std::string& why) const {
  throw UnusableCell(fmt::format("{}:{}: {}", file_, node.line, one_line(node.name)), why);
}

std::vector<double> LibertyLibrary::numbers(const LibertyNode& node, double unit) const {
  std::vector<double> result;
  for (const std::string& row : node.values) {
    const std::string spaced = replace_all(one_line(row), ",", " ");
    for (const std::string_view word : split(spaced, ' ')) {
      if (word.empty()) continue;
      const std::optional<double> value = parse_number(word);
      if (!value || std::abs(*value * unit) > 1e15)
        fail(node, fmt::format("{} is not a number in range", in_quotes(word)));
      result.push_back(*value * unit);
    }
  }
  return result;
}

double LibertyLibrary::number(const LibertyNode& node) const {
  const std::vector<double> values = numbers(node, 1);
  if (values.size() != 1) fail(node, "expected one number");
  return values[0];
}

std::optional<double> LibertyLibrary::condition(std::string_view nominal, std::string_view operating) const {
  if (const LibertyNode* node = root_.find(nominal)) return number(*node);
  const LibertyNode* group = operating_conditions();
  return group != nullptr && group->find(operating) != nullptr
             ? std::optional(number(*group->find(operating)))
             : std::nullopt;
}

const LibertyNode* LibertyLibrary::operating_conditions() const {
  const std::string chosen = root_.value("default_operating_conditions");
  for (const LibertyNode* group : root_.all("operating_conditions")) {
    if (chosen.empty() || group->value() == chosen) return group;
  }
  return nullptr;
}

std::string LibertyLibrary::corner() const {
  return fmt::format("process {}{}{}", condition("nom_process", "process").value_or(1),
                     process().empty() ? "" : ", ", process());
}

std::string LibertyLibrary::process_in(std::string_view name) {
  static const std::map<std::string_view, std::string_view> corners = {
      {"tt", "typical"}, {"typ", "typical"}, {"typical", "typical"}, {"ss", "slow"},     {"slow", "slow"},
      {"ff", "fast"},    {"fast", "fast"},   {"sf", "slow-fast"},    {"fs", "fast-slow"}};
  const std::string words = folded_name(name);
  for (const std::string_view word : split(words, '_')) {
    const auto found = corners.find(word.substr(0, word.find_first_of("0123456789")));
    if (found != corners.end()) return std::string(found->second);
  }
  return "";
}

std::optional<std::string> LibertyLibrary::smallest(Gate gate) const {
  std::optional<std::pair<double, std::string>> best;
  for (const LibertyNode* cell : root_.all("cell")) {
    if (cell->value("dont_use") == "true" || cell->value("is_level_shifter") == "true" ||
        cell->value("is_isolation_cell") == "true" || !match_gate(*cell, gate))
      continue;
    const std::pair candidate(cell->find("area") != nullptr ? number(*cell->find("area")) : 0, cell->value());
    if (!best || candidate < *best) best = candidate;
  }
  return best ? std::optional(best->second) : std::nullopt;
}

LibertyTable LibertyLibrary::table(const LibertyNode& node, std::string_view template_kind,
                                   double unit) const {
  if (node.find("values") == nullptr) fail(node, "missing 'values'");
  LibertyTable result{{{}, {}, numbers(*node.find("values"), unit)}, fmt::format("{}:{}", file_, node.line)};
  const std::vector<const LibertyNode*> shapes = root_.all(template_kind);
  const auto shape = std::ranges::find_if(
      shapes, [&](const LibertyNode* candidate) { return candidate->value() == node.value(); });
  if (shape == shapes.end() && node.value() != "scalar")
    fail(node, fmt::format("unknown table template {}", in_quotes(node.value())));
  std::size_t count = 1;
  std::array<std::size_t, 2> strides{};  // Of slews and loads, among the values as they are given.
  for (int axis = 1; shape != shapes.end() && (*shape)->find(fmt::format("variable_{}", axis)) != nullptr;
       ++axis) {
    const std::string variable = (*shape)->value(fmt::format("variable_{}", axis));
    const bool is_capacitance = variable == "total_output_net_capacitance";
    const bool is_load = is_capacitance || variable == "related_pin_transition";
    const bool is_slew = variable == "input_net_transition" || variable == "input_transition_time" ||
                         variable == "constrained_pin_transition";
    // A delay that was read at one such load could be too short, and nothing would show it.
    const bool is_sliced =
        template_kind == "power_lut_template" && (variable == "equal_or_opposite_output_net_capacitance" ||
                                                  variable == "related_out_total_output_net_capacitance");
    if (!is_load && !is_slew && !is_sliced) pass_over(node, "with a table against " + one_line(variable));
    const std::string key = fmt::format("index_{}", axis);
    const LibertyNode* index = node.find(key) != nullptr ? node.find(key) : (*shape)->find(key);
    if (index == nullptr) fail(node, fmt::format("missing '{}'", key));
    const std::vector<double> points = numbers(*index, is_capacitance ? ff_ : ps_);
    if (std::ranges::adjacent_find(points, std::greater_equal{}) != points.end())
      fail(*index, "the values must rise");
    const std::size_t size = std::max<std::size_t>(points.size(), 1);
    count *= size;
    if (count > result.values.size() * size) break;
    for (std::size_t& stride : strides) stride *= size;
    result.is_slice = result.is_slice || is_sliced;
    if (is_sliced) continue;
    if (std::exchange(strides[is_load ? 1 : 0], 1) != 0)
      pass_over(node, "with a table that has two axes of a kind");
    (is_load ? result.loads_ff : result.slews_ps) = points;
  }
  if (result.values.size() != count)
    fail(node, fmt::format("got {} values; expected {}", result.values.size(), count));
  const std::vector<double> given = std::exchange(result.values, {});
  for (std::size_t row = 0; row < std::max<std::size_t>(result.slews_ps.size(), 1); ++row) {
    for (std::size_t column = 0; column < std::max<std::size_t>(result.loads_ff.size(), 1); ++column)
      result.values.push_back(given[row * strides[0] + column * strides[1]]);
  }
  return result;
}

double LibertyLibrary::pin_ff(const LibertyNode& cell, const LibertyNode& pin, const std::string& key,
                              bool for_timing) const {
  const double unit_ff = ff_ * derating(cell, "pin_cap");
  if (const LibertyNode* range = for_timing ? pin.find(key + "_range") : nullptr) {
    const std::vector<double> ends = numbers(*range, unit_ff);
    if (ends.size() != 2) fail(*range, "expected two numbers");
    return ends[1];
  }
  for (const LibertyNode* node : {pin.find(key), pin.find("capacitance"), pin.find("rise_capacitance"),
                                  root_.find("default_input_pin_cap")}) {
    if (node != nullptr) return number(*node) * unit_ff;
  }
  fail(pin, "missing 'capacitance'");
}

double LibertyLibrary::leakage_nw(const LibertyNode& cell) const {
  // A state's leakage may come in parts, one for each supply pin.
  std::map<std::string, double> by_state;
  for (const LibertyNode* group : cell.all("leakage_power")) {
    if (group->find("value") != nullptr) by_state[group->value("when")] += number(*group->find("value"));
  }
  if (by_state.size() > 1) by_state.erase("");
  double mean = 0;
  for (const auto& state : by_state) mean += state.second / static_cast<double>(by_state.size());
  if (const LibertyNode* total = cell.find("cell_leakage_power")) mean = number(*total);
  if (by_state.empty() && cell.find("cell_leakage_power") == nullptr) {
    const auto given = [&](const LibertyNode& group, std::string_view key) {
      return group.find(key) != nullptr ? number(*group.find(key)) : 0;
    };
    mean = given(root_, "default_cell_leakage_power");
    if (mean == 0) mean = given(root_, "default_leakage_power_density") * given(cell, "area");
  }
  if (mean != 0 && nw_ == 0) fail(root_, "missing 'leakage_power_unit'");
  return mean * nw_ * derating(cell, "cell_leakage_power");
}

LibertyGroup LibertyLibrary::group(const LibertyNode& cell, const LibertyNode& node, const NamedTruths& names,
                                   std::size_t inputs) const {
  LibertyGroup result;
  const std::string related = node.value("related_pin");
  for (const std::string_view pin : split(related, ' ')) {
    for (std::size_t i = 0; i < inputs; ++i) result.inputs |= names[i].first == pin ? 1U << i : 0;
  }
  result.when = evaluate_function(node.value("when"), names);
  if (const std::string sense = node.value("timing_sense");
      sense == "positive_unate" || sense == "negative_unate")
    result.inverts = sense == "negative_unate";
  result.supply_pin = node.value("related_pg_pin");
  for (const int edge : {rising, falling}) {
    const std::string word = edge == rising ? "rise" : "fall";
    const auto read = [&](std::optional<LibertyTable>& into, const std::string& key, std::string_view shape,
                          double unit) {
      if (const LibertyNode* values = node.find(key)) into = table(*values, shape, unit);
    };
    read(result.values[edge], "cell_" + word, "lu_table_template", ps_ * derating(cell, "cell_" + word));
    read(result.slews_ps[edge], word + "_transition", "lu_table_template",
         ps_ * derating(cell, word + "_transition"));
    for (const std::string& key : {std::string("power"), word + "_power"})
      read(result.values[edge], key, "power_lut_template",
           ff_ * volts_ * volts_ * derating(cell, "internal_power"));
  }
  return result;
}

LibertyCell LibertyLibrary::cell(const std::string& name, Gate gate) const {
  const std::vector<const LibertyNode*> cells = root_.all("cell");
  std::vector<std::string> names(cells.size());
  std::ranges::transform(cells, names.begin(), [](const LibertyNode* node) { return node->value(); });
  const auto found = std::ranges::find(names, name);
  if (found == names.end())
    fail(root_, fmt::format("there is no cell {}; {}", in_quotes(name), suggestion(name, names)));
  const LibertyNode& node = *cells[found - names.begin()];
  const std::optional<GatePins> pins = match_gate(node, gate);
  if (!pins)
    fail(node, fmt::format("the function of {} is not that of {}", in_quotes(name),
                           gate_names.at(static_cast<std::size_t>(gate))));

  LibertyCell result;
  result.name = name;
  result.pin_names = pins->names;
  result.pin_names.push_back(pins->output->value());
  result.area_um2 = area_of(name);
  result.leakage_nw = leakage_nw(node);
  result.truth = gate_logic.at(static_cast<std::size_t>(gate)).table;
  for (const LibertyNode* pin : pins->inputs) {
    result.pins_ff.push_back(pin_ff(node, *pin, "capacitance"));
    result.edge_pins_ff.push_back(
        {pin_ff(node, *pin, "rise_capacitance"), pin_ff(node, *pin, "fall_capacitance")});
  }
  const auto groups = [&](std::string_view kind) {
    std::vector<LibertyGroup> found;
    for (const LibertyNode* own : pins->output->all(kind))
      found.push_back(group(node, *own, named_inputs(pins->names), pins->names.size()));
    std::erase_if(found, [](const LibertyGroup& own) { return !own.values[rising] && !own.values[falling]; });
    return found;
  };
  result.timings = groups("timing");
  result.powers = groups("internal_power");
  const auto has_slews = [](const LibertyGroup& own) {
    return own.slews_ps[rising] || own.slews_ps[falling];
  };
  if (std::ranges::none_of(result.timings, has_slews))
    fail(node, fmt::format("{} has no delay and transition tables", in_quotes(name)));
  if (result.powers.empty()) fail(node, fmt::format("{} has no internal_power tables", in_quotes(name)));
  return result;
}

}  // namespace voltadd
