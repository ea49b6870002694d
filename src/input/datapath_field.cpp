#include "input/datapath_field.hpp"

#include "datapath/filter_response.hpp"
#include "datapath/filter_text.hpp"
#include "error/integers.hpp"
#include "input/coefficients.hpp"
#include "input/rtl/rtl_field.hpp"
#include "support/keywords.hpp"

namespace voltadd {
namespace {

std::int64_t read_whole(const Field& field, int bits) {
  constexpr std::size_t longest = 80;
  const std::optional<BigInt> value =
      field.text().size() > longest ? std::nullopt : parse_integer(field.text());
  if (!value || abs(*value) >> bits != 0)
    field.fail(fmt::format("got {}; expected a whole number of up to {} bits and a sign",
                           in_quotes(field.text()), bits));
  return value->convert_to<std::int64_t>();
}

std::string read_name(const Field& field) {
  field.check([&] { check_name(field.text()); });
  return field.text();
}

DatapathText::Reset read_reset(const Field& field) {
  DatapathText::Reset reset;
  if (!field.is_map()) return reset;
  field.allow_keys({"name", "active", "async"});
  constexpr std::array<std::string_view, 2> levels{"high", "low"};
  if (const auto name = field.find("name")) reset.name = read_name(*name);
  if (const auto active = field.find("active")) reset.active_low = active->choice(levels) == 1;
  reset.is_async = field.flag("async");
  return reset;
}

/// Allows `keys`, and reads those that every form of a datapath has.
DatapathText with_ports(const Field& field, std::vector<std::string> keys) {
  keys.insert(keys.end(), {"module", "clock", "reset"});
  field.allow_keys(keys);
  DatapathText text;
  if (const auto module = field.find("module")) {
    module->check([&] { check_module_name(text.module = module->text()); });
  }
  if (const auto clock = field.find("clock")) text.clock = read_name(*clock);
  if (const auto reset = field.find("reset"); reset && (reset->is_map() || reset->boolean())) {
    text.reset = read_reset(*reset);
    if (text.reset->name == text.clock) reset->fail("the reset has the name of the clock; choose another");
  }
  return text;
}

DatapathText joined(DatapathText formulas, DatapathText ports) {
  std::tie(formulas.module, formulas.clock, formulas.reset) =
      std::tie(ports.module, ports.clock, ports.reset);
  return formulas;
}

IdealFilter read_ideal_filter(const Field& field, Warnings& warnings) {
  IdealFilter filter;
  if (field.find("fir") && field.find("sos")) field.at("sos").fail("expected 'fir' or 'sos', not both");
  if (const auto taps = field.find("fir")) filter.taps = read_coefficients(*taps, 1, warnings);
  if (const auto sections = field.find("sos"))
    filter.sections = read_coefficients(*sections, IdealFilter::Section().size(), warnings);
  field.find("fir").value_or(field.find("sos").value_or(field)).check([&] { filter.check(); });
  if (const auto decimate = field.find("decimate")) {
    filter.decimation = decimate->integer(1, max_decimation);
    decimate->check([&] { filter.check(); });
  }
  for (const Field& band : field.find("stop_band") ? field.at("stop_band").items() : std::vector<Field>()) {
    band.allow_keys({"from", "to", "attenuation"});
    const Field attenuation = band.at("attenuation");
    filter.stop_bands.push_back(
        {band.quantity_or("from", Unit::none, 0), band.quantity_or("to", Unit::none, 1),
         std::abs(attenuation.check([&] { return parse_decibels(attenuation.text()); }))});
    band.check([&] { filter.check(); });
  }
  return filter;
}

void check_stop_bands(const Field& field, const Datapath& datapath) {
  const FilterResponse response(datapath);
  const Precision exact(datapath);
  const std::vector<double> asked_db = response.attenuations_db(response.asked);
  const std::vector<double> rounded_db =
      response.attenuations_db(response.impulse_response(response.kept_terms(exact)));
  const std::vector<double> measured_db = response.measured_attenuations_db(exact);
  for (std::size_t i = 0; i < asked_db.size(); ++i) {
    const double most_db = std::min(rounded_db[i], measured_db[i]);
    if (most_db < datapath.text.filter.value().stop_bands[i].attenuation_db)
      field.items()[i].fail(
          fmt::format("no design can hold that: the filter as it is given is {:.2f} dB down there, and "
                      "{:.2f} dB with words of this width",
                      asked_db[i], std::floor(100 * most_db) / 100));
  }
}

Datapath read_filter(const Field& field, Warnings& warnings) {
  const DatapathText ports =
      with_ports(field, {"fir", "sos", "input", "output", "enable", "decimate", "stop_band"});
  const IdealFilter filter = read_ideal_filter(field, warnings);
  const auto type_at = [](const Field& type) { return type.check([&] { return parse_type(type.text()); }); };
  const FilterPorts own{type_at(field.at("input")),
                        field.find("output") ? std::optional(type_at(field.at("output"))) : std::nullopt,
                        field.find("enable") ? read_name(field.at("enable")) : ""};
  const Field given = field.at(filter.taps.empty() ? "sos" : "fir");
  try {
    Datapath datapath(joined(filter_text(filter, own), ports));
    if (!filter.stop_bands.empty()) check_stop_bands(field.at("stop_band"), datapath);
    return datapath;
  } catch (const DatapathError& error) {
    given.fail(fmt::format("this filter cannot be built: {}", error.what()));
  } catch (const std::invalid_argument& error) {
    given.fail(error.what());
  }
}

Datapath read_multiplier(const Field& field) {
  const DatapathText ports = with_ports(field, {"multiply"});
  const std::vector<Field> types = field.at("multiply").items();
  if (types.size() != 2) field.at("multiply").fail("expected the types of two operands, such as [u8, s8]");
  for (const Field& type : types) {
    if (type.check([&] { return parse_type(type.text()); }).width > max_factor_bits)
      type.fail(fmt::format("got {}; an operand of a product may have up to {} bits", in_quotes(type.text()),
                            max_factor_bits));
  }
  return field.check(
      [&] { return Datapath(joined(multiplier_text(types[0].text(), types[1].text()), ports)); });
}

DatapathText::Source read_datapath_source(const Field& field) {
  field.allow_keys({"file", "proven", "ports", "signed", "parameters", "names"});
  DatapathText::Source source{field.at("file").text(), field.flag("proven")};
  for (const Field& port : field.at("ports").items()) source.header.ports.push_back(port.text());
  for (const Field& port : field.find("signed") ? field.at("signed").items() : std::vector<Field>())
    source.header.signed_ports.push_back(port.text());
  for (const Field& own : field.find("parameters") ? field.at("parameters").entries() : std::vector<Field>())
    source.header.parameters.push_back({own.key(), own.is_scalar() ? own.text() : ""});
  for (const Field& own : field.find("names") ? field.at("names").entries() : std::vector<Field>())
    source.names.push_back({own.key(), own.text()});
  return source;
}

}  // namespace

void check_name(const std::string& name) {
  if (!is_identifier(name) || name.size() > longest_name || is_verilog_keyword(name) ||
      name.starts_with("u_pd"))
    reject(
        "got {}; expected a name of up to {} letters, digits and '_', with no digit first, that "
        "is no keyword of Verilog",
        in_quotes(name), longest_name);
}

void check_module_name(const std::string& name) {
  check_name(name);
  if (const std::string file = lower_case(name);
      file == "testbench" || file == "cell_models" || file == "products")
    reject("export has a file of its own named {}; choose another name", in_quotes(file));
}

void read_output(const Field& field, DatapathText::Entry& output) {
  field.allow_keys({"when", "exact", "min_snr"});
  if (const auto when = field.find("when")) output.text = when->text();
  if (field.find("exact")) output.exact = field.flag("exact");
  if (const auto target = field.find("min_snr")) {
    if (field.flag("exact")) target->fail("expected 'min_snr' or 'exact', not both");
    output.exact = false;
    output.min_snr_db = target->check([&] { return parse_decibels(target->text()); });
  }
}

Datapath read_datapath(const Field& field, Warnings& warnings) {
  if (field.find("fir") || field.find("sos")) return read_filter(field, warnings);
  if (field.find("multiply")) return read_multiplier(field);
  DatapathText text = with_ports(field, {"inputs", "types", "signals", "outputs", "fir", "sos", "multiply",
                                         "filter", "starts", "unreset", "exact", "idle", "source"});
  std::vector<std::pair<DatapathText::Section DatapathText::*, std::vector<Field>>> sections;
  for (const auto& [key, section] : {std::pair("inputs", &DatapathText::inputs),
                                     {"types", &DatapathText::types},
                                     {"signals", &DatapathText::signals},
                                     {"starts", &DatapathText::starts},
                                     {"idle", &DatapathText::idle}}) {
    const bool is_needed = section == &DatapathText::inputs || section == &DatapathText::signals;
    if (!is_needed && !field.find(key)) continue;
    if (field.at(key).is_empty() && is_needed) field.at(key).fail("the value is missing");
    for (const Field& entry : sections.emplace_back(section, field.at(key).entries()).second)
      (text.*section).push_back({std::string(trimmed(entry.key())), entry.text()});
  }
  for (const auto& [key, section] :
       {std::pair("unreset", &DatapathText::unreset), {"exact", &DatapathText::exact}}) {
    if (!field.find(key)) continue;
    for (const Field& name : sections.emplace_back(section, field.at(key).items()).second)
      (text.*section).push_back({name.text()});
  }
  if (const auto source = field.find("source")) text.source = read_datapath_source(*source);
  if (const auto filter = field.find("filter")) {
    filter->allow_keys({"fir", "sos", "decimate", "stop_band"});
    text.filter = read_ideal_filter(*filter, warnings);
  }
  const Field outputs = field.at("outputs");
  if (outputs.is_map() && outputs.is_empty()) outputs.fail("the value is missing");
  for (const Field& output :
       sections.emplace_back(&DatapathText::outputs, outputs.is_map() ? outputs.entries() : outputs.items())
           .second) {
    text.outputs.push_back({outputs.is_map() ? output.key() : output.text()});
    if (outputs.is_map()) read_output(output, text.outputs.back());
  }
  try {
    return Datapath(std::move(text));
  } catch (const DatapathError& error) {
    const Field& entry = std::ranges::find_if(sections, [&](const auto& own) {
                           return own.first == error.section;
                         })->second.at(error.index);
    if (entry.is_scalar() && (error.offset >= 0 || outputs.is_list()))
      entry.fail_at(std::max(0, error.offset), error.what());
    entry.fail(error.what());
  } catch (const std::invalid_argument& error) {
    field.find("source").value_or(field.find("filter").value_or(field)).fail(error.what());
  }
}

std::vector<std::string> datapath_circuit_keys(const Field& circuit) {
  if (!circuit.find("rtl")) return {"datapath", "name"};
  return {"rtl", "name", "top", "parameters", "sources", "includes", "outputs", "types", "exact", "idle"};
}

Block read_datapath_circuit(const Field& circuit) {
  circuit.allow_keys(datapath_circuit_keys(circuit));
  if (circuit.find("rtl")) return read_rtl_circuit(circuit, 0);
  Warnings warnings;
  Block block(read_datapath(circuit.at("datapath"), warnings), circuit.text_or("name"));
  block.warnings = std::move(warnings);
  return block;
}

Block with_exact_control(const Block& block) {
  const Datapath& datapath = *block.datapath;
  DatapathText text = datapath.text;
  for (std::size_t i = 0; i < text.outputs.size(); ++i) {
    if (datapath.nodes[datapath.outputs[i].node].type.value().width == 1)
      std::tie(text.outputs[i].exact, text.outputs[i].min_snr_db) = std::pair(true, std::nullopt);
  }
  Block marked = block;
  if (text != datapath.text) marked.datapath = std::make_shared<const Datapath>(std::move(text));
  return marked;
}

Precision read_precision(const Field& field, const Datapath& datapath) {
  Precision precision(datapath);
  for (const Field& entry : field.entries()) {
    entry.allow_keys({"drop", "round", "constant", "or", "products"});
    NodePrecisionText text{entry.key()};
    for (const auto& [key, values] : {std::pair("drop", &text.drop), {"round", &text.round}}) {
      const std::optional<Field> list = values == &text.drop ? entry.at(key) : entry.find(key);
      for (const Field& item :
           !list || (list->is_list() && list->is_empty()) ? std::vector<Field>() : list->items())
        values->push_back(item.integer(0, values == &text.drop ? all_columns : max_datapath_terms));
    }
    if (const auto constant = entry.find("constant"))
      text.constant = read_whole(*constant, max_signal_bits - 1);
    if (const auto ored = entry.find("or")) text.ored = ored->integer(0, all_columns);
    for (const Field& product :
         entry.find("products") ? entry.at("products").entries() : std::vector<Field>()) {
      const std::optional<BigInt> operand = parse_integer(product.key());
      if (!operand || *operand < 0 || *operand > max_datapath_terms)
        product.fail("the key is an operand of the sum, from 0");
      for (const Field& row : product.items())
        text.products[operand->convert_to<int>()].push_back(row.text());
    }
    entry.check([&] { apply_text(datapath, text, precision); });
  }
  if (!layout_of(datapath, precision))
    field.fail("with this precision, a signal could overflow where the exact one cannot");
  return precision;
}

}  // namespace voltadd
