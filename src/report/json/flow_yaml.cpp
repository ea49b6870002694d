#include "report/json/flow_yaml.hpp"

#include "report/json/links.hpp"

namespace voltadd {
namespace {

std::string flow_of(const Json& value) {
  if (value.is_string()) return flow_yaml(value.get<std::string>());
  if (value.is_number_float()) return fmt::format("{}", value.get<double>());
  if (value.is_primitive()) return value.dump();
  std::vector<std::string> parts;
  for (const auto& item : value.items())
    parts.push_back((value.is_object() ? flow_yaml(item.key()) + ": " : "") + flow_of(item.value()));
  return value.is_object() ? fmt::format("{{{}}}", fmt::join(parts, ", "))
                           : fmt::format("[{}]", fmt::join(parts, ", "));
}

}  // namespace

std::string flow_yaml(const InputsRecord& inputs) { return flow_of(encode(inputs)); }
std::string flow_yaml(const StepSpec& steps) { return flow_of(encode(steps)); }

std::string flow_yaml(const Retiming& retiming) { return flow_of(encode(retiming)); }
std::string flow_yaml(const Chip& chip) { return flow_of(encode(chip)); }
std::string flow_yaml(const Variation& variation) { return flow_of(encode(variation)); }

std::string netlist_yaml(JobRecord job) {
  return flow_of(Fields::write([&](Fields& fields) { link_netlist(fields, job); }));
}

std::string datapath_yaml(const JobRecord& job) {
  std::string text = job.block.name.empty() ? "" : "\n  name: " + flow_yaml(job.block.name);
  text += "\n  datapath:";
  const Json json = encode(job.datapath->text);
  for (const auto& item : json.items()) {
    text +=
        fmt::format("\n    {}:{}", item.key(), item.key() == "signals" ? "" : " " + flow_of(item.value()));
    for (std::size_t i = 0; item.key() == "signals" && i < job.datapath->text.signals.size(); ++i)
      text += fmt::format("\n      {}: {}", flow_yaml(job.datapath->text.signals[i].name),
                          flow_yaml(job.datapath->text.signals[i].text));
  }
  return text;
}

std::string precision_yaml(const Datapath& datapath, const Precision& precision) {
  std::string text;
  for (const NodePrecisionText& node : text_of(datapath, precision))
    text += fmt::format("\n  {}: {}", flow_yaml(node.name), flow_of(encode(node)));
  return text.empty() ? " {}" : text;
}

std::string mapped_yaml(const NetlistText& netlist) {
  std::string text = netlist.cells.empty() ? "\n  cells: {}" : "\n  cells:";
  for (const NetlistText::Cell& cell : netlist.cells)
    text += fmt::format("\n    {}: {}", flow_yaml(cell.name), flow_of(encode(cell)));
  return text + "\n  outputs: " + flow_yaml(netlist.outputs);
}

std::string circuit_yaml(const CircuitSpec& circuit) {
  const Json json = encode(circuit);
  if (circuit.topology != "custom") return " " + flow_of(json);
  std::string text;
  for (const auto& item : json.items()) {
    text += fmt::format("\n  {}:", item.key());
    if (!item.value().is_object()) {
      text += " " + flow_of(item.value());
      continue;
    }
    for (const auto& entry : item.value().items()) {
      const bool is_cell = entry.value().is_array();
      text += fmt::format(
          "\n    {}: {}", is_cell ? flow_yaml(entry.key()) : entry.key(),
          is_cell || item.key() == "carries" ? flow_of(entry.value()) : entry.value().get<std::string>());
    }
  }
  return text;
}

}  // namespace voltadd
