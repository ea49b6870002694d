#include "input/datapath_field.hpp"

#include "datapath/fir.hpp"
#include "error/integers.hpp"

namespace voltadd {
namespace {

std::int64_t read_whole(const Field& field, int bits) {
  constexpr std::size_t longest = 80;
  const std::optional<BigInt> value =
      field.text().size() > longest ? std::nullopt : parse_integer(field.text());
  if (!value || abs(*value) >> bits != 0)
    field.fail(fmt::format(
        "got {}; expected a whole number of up to {} bits and a sign{}", in_quotes(field.text()), bits,
        !value && parse_number(field.text()) ? ". Scale fractions by a power of two, and round them" : ""));
  return value->convert_to<std::int64_t>();
}

Datapath read_fir(const Field& field) {
  constexpr int tap_bits = 48;
  field.allow_keys({"fir", "input", "reset"});
  const Field given = field.at("fir");
  std::vector<std::int64_t> taps;
  for (const Field& tap : given.items()) taps.push_back(read_whole(tap, tap_bits));
  if (size_of(taps) > max_fir_taps)
    given.fail(fmt::format("there are {} taps; the limit is {}", taps.size(), max_fir_taps));
  DatapathText text = given.check([&] { return fir_text(taps, field.at("input").text()); });
  text.reset = field.flag("reset");
  try {
    return Datapath(std::move(text));
  } catch (const DatapathError& error) {
    if (error.section == &DatapathText::inputs) field.at("input").fail(error.what());
    given.fail(fmt::format("this filter is too large: {}", error.what()));
  }
}

}  // namespace

Datapath read_datapath(const Field& field) {
  if (field.find("fir")) return read_fir(field);
  field.allow_keys({"inputs", "types", "signals", "outputs", "reset", "fir"});
  DatapathText text{.inputs = {}, .types = {}, .signals = {}, .outputs = {}, .reset = field.flag("reset")};
  std::vector<std::pair<DatapathText::Section DatapathText::*, std::vector<Field>>> sections;
  for (const auto& [key, section] : {std::pair("inputs", &DatapathText::inputs),
                                     {"types", &DatapathText::types},
                                     {"signals", &DatapathText::signals}}) {
    if (section == &DatapathText::types && !field.find(key)) continue;
    if (field.at(key).is_empty() && section != &DatapathText::types)
      field.at(key).fail("the value is missing");
    for (const Field& entry : sections.emplace_back(section, field.at(key).entries()).second)
      (text.*section).push_back({std::string(trimmed(entry.key())), entry.text()});
  }
  const Field outputs = field.at("outputs");
  if (outputs.is_map() && outputs.is_empty()) outputs.fail("the value is missing");
  for (const Field& output :
       sections.emplace_back(&DatapathText::outputs, outputs.is_map() ? outputs.entries() : outputs.items())
           .second) {
    if (outputs.is_map()) output.allow_keys({"when", "exact"});
    const std::optional<Field> when = outputs.is_map() ? output.find("when") : std::nullopt;
    text.outputs.push_back({outputs.is_map() ? output.key() : output.text(), when ? when->text() : "",
                            outputs.is_map() && output.flag("exact")});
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
  }
}

Block read_datapath_circuit(const Field& circuit) {
  circuit.allow_keys(datapath_circuit_keys());
  return {read_datapath(circuit.at("datapath")), circuit.text_or("name")};
}

Block with_exact_control(const Block& block) {
  const Datapath& datapath = *block.datapath;
  DatapathText text = datapath.text;
  for (std::size_t i = 0; i < text.outputs.size(); ++i)
    text.outputs[i].exact =
        text.outputs[i].exact || datapath.nodes[datapath.outputs[i].node].type.value().width == 1;
  return text == datapath.text ? block : Block(Datapath(std::move(text)), block.name);
}

Precision read_precision(const Field& field, const Datapath& datapath) {
  Precision precision(datapath);
  for (const Field& entry : field.entries()) {
    entry.allow_keys({"drop", "round", "constant", "or"});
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
    entry.check([&] { apply_text(datapath, text, precision); });
  }
  if (!layout_of(datapath, precision))
    field.fail("with this precision, a signal could overflow where the exact one cannot");
  return precision;
}

}  // namespace voltadd
