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

void link_output(Fields& fields, DatapathText::Entry& output) {
  fields.when(!output.text.empty(), "when", output.text);
  fields.when(output.exact, "exact", output.exact);
}

void link_outputs(Fields& fields, DatapathText::Section& outputs) {
  const auto put = [&] {
    const bool is_list = std::ranges::all_of(
        outputs, [](const DatapathText::Entry& output) { return output.text.empty() && !output.exact; });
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

void link(Fields& fields, DatapathText& text) {
  link_section(fields, "inputs", text.inputs);
  link_section(fields, "types", text.types);
  link_section(fields, "signals", text.signals);
  link_outputs(fields, text.outputs);
  fields.when(text.reset, "reset", text.reset);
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
  fields("signals", explanation.signals);
  fields("cells", explanation.cells);
}

std::string to_json_text(const DatapathExplanation& explanation) { return json_text(encode(explanation), 2); }

}  // namespace voltadd
