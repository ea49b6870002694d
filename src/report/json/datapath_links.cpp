#include "report/json/json.hpp"
#include "report/json/links.hpp"

namespace voltadd {
namespace {

void link_section(Fields& fields, const char* key, DatapathText::Section& section) {
  if (section.empty() && !fields.has(key)) return;
  const auto put = [&] {
    Json entries = Json::object();
    for (const DatapathText::Entry& entry : section) append(entries, entry.name, entry.text);
    return entries;
  };
  fields.custom(key, put, [&](const Json& json) {
    read_entries(json, [&](const std::string& name, const Json& text) {
      decode(text, section.emplace_back(DatapathText::Entry{name}).text);
    });
  });
}

void link_names(Fields& fields, const char* key, DatapathText::Section& section) {
  std::vector<std::string> names(section.size());
  std::ranges::transform(section, names.begin(), &DatapathText::Entry::name);
  fields.when(!names.empty(), key, names);
  for (std::size_t i = section.size(); i < names.size(); ++i) section.push_back({names[i]});
}

void link_source(Fields& fields, DatapathText::Source& source) {
  fields("file", source.file);
  fields("proven", source.proven);
  fields("ports", source.header.ports);
  fields.when(!source.header.signed_ports.empty(), "signed", source.header.signed_ports);
  DatapathText::Section parameters;
  for (const auto& [name, value] : source.header.parameters) parameters.push_back({name, value});
  link_section(fields, "parameters", parameters);
  for (std::size_t i = source.header.parameters.size(); i < parameters.size(); ++i)
    source.header.parameters.push_back({parameters[i].name, parameters[i].text});
  link_section(fields, "names", source.names);
}

void link_output(Fields& fields, DatapathText::Entry& output) {
  fields.when(!output.text.empty(), "when", output.text);
  fields.when(output.exact, "exact", output.exact);
  fields.if_set("min_snr", output.min_snr_db);
}

/// `true` is the usual one.
void link_reset(Fields& fields, std::optional<DatapathText::Reset>& reset) {
  if (!reset && !fields.has("reset")) return;
  const auto list = [&](Fields& own) {
    constexpr std::array<std::string_view, 2> levels{"high", "low"};
    own("name", reset.value().name);
    own.named("active", reset.value().active_low, levels);
    own("async", reset.value().is_async);
  };
  fields.custom(
      "reset", [&] { return reset == DatapathText::Reset{} ? Json(true) : Fields::write(list); },
      [&](const Json& json) {
        if (json != false) reset.emplace();
        if (!json.is_boolean()) Fields::read(json, list);
      });
}

void link_outputs(Fields& fields, DatapathText::Section& outputs) {
  const auto put = [&] {
    const bool is_list = std::ranges::all_of(outputs, [](const DatapathText::Entry& output) {
      return output == DatapathText::Entry{output.name};
    });
    Json all = is_list ? Json::array() : Json::object();
    for (DatapathText::Entry& output : outputs) {
      if (is_list) all.push_back(output.name);
      if (!is_list) append(all, output.name, Fields::write([&](Fields& own) { link_output(own, output); }));
    }
    return all;
  };
  fields.custom("outputs", put, [&](const Json& json) {
    for (const Json& name : json.is_array() ? json : Json::array()) decode(name, outputs.emplace_back().name);
    if (json.is_array()) return;
    read_entries(json, [&](const std::string& name, const Json& own) {
      outputs.push_back({name});
      Fields::read(own, [&](Fields& output) { link_output(output, outputs.back()); });
    });
  });
}

}  // namespace

void link(Fields& fields, IdealFilter::StopBand& band) {
  fields("from", band.from);
  fields("to", band.to);
  fields("attenuation", band.attenuation_db);
}

void link(Fields& fields, IdealFilter& filter) {
  fields.when(!filter.taps.empty(), "fir", filter.taps);
  fields.when(!filter.sections.empty(), "sos", filter.sections);
  fields.when(filter.decimation != 1, "decimate", filter.decimation);
  fields.when(!filter.stop_bands.empty(), "stop_band", filter.stop_bands);
}

void link(Fields& fields, ResponseCurves& response) {
  fields("asked_db", response.asked_db);
  fields("design_db", response.design_db);
}

void link(Fields& fields, DatapathText& text) {
  link_section(fields, "inputs", text.inputs);
  link_section(fields, "types", text.types);
  link_section(fields, "signals", text.signals);
  link_outputs(fields, text.outputs);
  link_reset(fields, text.reset);
  fields.when(text.module != DatapathText{}.module, "module", text.module);
  fields.when(text.clock != DatapathText{}.clock, "clock", text.clock);
  link_section(fields, "starts", text.starts);
  link_names(fields, "unreset", text.unreset);
  link_names(fields, "exact", text.exact);
  link_section(fields, "idle", text.idle);
  if (fields.has("source")) text.source.emplace();
  if (text.source) fields.object("source", [&](Fields& own) { link_source(own, text.source.value()); });
  fields.if_set("filter", text.filter);
  if (text.inputs.empty() || text.outputs.empty()) reject("expected some inputs and some outputs");
}

void link_datapath_circuit(Fields& fields, JobRecord& job) {
  DatapathText text = job.datapath ? job.datapath->text : DatapathText{};
  fields.when(!job.block.name.empty(), "name", job.block.name);
  fields("datapath", text);
  if (!fields.reading()) return;
  job.datapath = std::make_shared<const Datapath>(std::move(text));
  job.block = {*job.datapath, job.block.name};
}

void link(Fields& fields, NodePrecisionText& node) {
  fields("drop", node.drop);
  fields.when(!node.round.empty(), "round", node.round);
  fields.if_set("constant", node.constant);
  fields.when(node.ored > 0, "or", node.ored);
  if (node.products.empty() && !fields.has("products")) return;
  const auto put = [&] {
    Json products = Json::object();
    for (const auto& [operand, picture] : node.products)
      append(products, std::to_string(operand), Json(picture));
    return products;
  };
  fields.custom("products", put, [&](const Json& json) {
    read_entries(json, [&](const std::string& key, const Json& picture) {
      decode(picture, node.products[static_cast<int>(
                          std::clamp<double>(parse_number(key).value_or(-1), -1, max_datapath_terms))]);
    });
  });
}

void link_precision(Fields& fields, const Datapath& datapath, std::shared_ptr<const Precision>& precision) {
  const auto put = [&] {
    Json nodes = Json::object();
    for (const NodePrecisionText& node : text_of(datapath, *precision))
      append(nodes, node.name, encode(node));
    return nodes;
  };
  fields.custom("precision", put, [&](const Json& json) {
    Precision read(datapath);
    read_entries(json, [&](const std::string& name, const Json& own) {
      NodePrecisionText node{name};
      decode(own, node);
      apply_text(datapath, node, read);
    });
    if (!layout_of(datapath, read)) reject("a signal could overflow");
    precision = std::make_shared<const Precision>(std::move(read));
  });
}

void link(Fields& fields, SignalShare& share) {
  fields("name", share.name);
  fields.when(!share.source_name.empty(), "source_name", share.source_name);
  fields("exact", share.is_exact);
  fields("type", share.type);
  fields("low_bit", share.low_bit);
  fields("flip_flops", share.flip_flops);
  fields("gates", share.gates);
  fields("energy_fj", share.energy_fj);
  fields("energy_share", share.energy_share);
  fields("bias", share.bias);
  fields("deviation", share.deviation);
  fields("error_share", share.error_share);
}

void link(Fields& fields, DatapathExplanation& explanation) {
  link_format(fields);
  fields("inputs_description", explanation.inputs_description);
  fields("error", explanation.error);
  fields("snr_db", explanation.snr_db);
  fields("energy_fj", explanation.energy_fj);
  fields("clock_period_ps", explanation.clock_period_ps);
  fields("critical_path_ps", explanation.critical_path_ps);
  fields("shortest_path_ps", explanation.shortest_path_ps);
  fields("critical_cells", explanation.critical_cells);
  fields.when(!explanation.notes.empty(), "notes", explanation.notes);
  fields.if_set("frequency_response", explanation.response);
  fields("signals", explanation.signals);
  link(fields, explanation.pipeline);
  fields("cells", explanation.cells);
}

std::string to_json_text(const DatapathExplanation& explanation) { return json_text(encode(explanation), 2); }

}  // namespace voltadd
