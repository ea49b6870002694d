#include "study/datapath_explanation.hpp"

#include "datapath/hardware.hpp"
#include "study/assessment.hpp"
#include "support/parallel.hpp"
#include "timing/static_timing.hpp"

namespace voltadd {
namespace {

/// What the error gains if just one node's bits are left out. `least` is that of the exact design.
SignalShare error_of_node(const DatapathTrials& trials, const Precision& precision, int id,
                          const ErrorMetrics& least) {
  const Datapath::Node& node = trials.datapath.nodes[id];
  const Precision exact(trials.datapath);
  Precision alone = exact;
  alone.nodes[id] = precision.nodes[id];
  std::copy(precision.terms.begin() + node.first_term, precision.terms.begin() + node.end_term,
            alone.terms.begin() + node.first_term);
  const ErrorMetrics own = alone == exact ? least : trials.judges[0].errors(alone).metrics;
  const auto variance = [](const ErrorMetrics& error) { return error.mse - error.bias * error.bias; };
  const double gained = variance(own) - variance(least);
  return {.name = {},
          .type = {},
          .bias = own.bias - least.bias,
          .deviation = gained > 1e-9 * own.mse ? std::sqrt(gained) : 0};
}

void find_critical_path(const ArcDelays& delays, DatapathExplanation& explanation) {
  StaticTiming timing;
  timing.time(delays);
  explanation.critical_path_ps = timing.critical_path_ps();
  for (int k = 0; k < size_of(delays.graph->endpoints) && explanation.critical_cells.empty(); ++k) {
    if (timing.arrival_ps(k) <= explanation.critical_path_ps * (1 - 1e-9)) continue;
    for (const InstanceId id : timing.slowest_path(k).second)
      explanation.critical_cells.push_back(delays.graph->netlist.instances[id].name);
  }
}

std::string source_name(const Datapath& datapath, int id) {
  if (!datapath.text.source) return "";
  const DatapathText::Section& names = datapath.text.source->names;
  const auto found = std::ranges::find(names, datapath.nodes[id].name, &DatapathText::Entry::name);
  return found == names.end() ? "" : one_line(found->text);
}

}  // namespace

std::vector<std::string> describe_source(const Datapath& datapath) {
  if (!datapath.text.source) return {};
  std::vector<std::string> open;
  std::vector<std::string> kept;
  std::vector<std::string> wrapping;
  for (int id = datapath.inputs(); id < datapath.size(); ++id) {
    const Datapath::Node& node = datapath.nodes[id];
    const std::string name = source_name(datapath, id);
    if (name.empty() || !node.is_used) continue;
    (node.stays_exact ? kept : open).push_back(name);
    if (!node.stays_exact && node.wraps) wrapping.push_back(name);
  }
  const auto listed = [](std::vector<std::string> names) {
    std::ranges::sort(names);
    return names.empty() ? "nothing" : fmt::to_string(fmt::join(names, ", "));
  };
  std::vector<std::string> notes{
      fmt::format("Module {} is read from {}. {}", datapath.text.module, one_line(datapath.text.source->file),
                  datapath.text.source->proven
                      ? "The exact design is proven equal to it."
                      : "The exact design agrees with it in simulation; the proof was too hard."),
      fmt::format("May be approximated: {}.", listed(open)), fmt::format("Kept exact: {}.", listed(kept))};
  if (!wrapping.empty())
    notes.push_back(
        fmt::format("Widths alone do not keep these from wrapping, which a design may do a little sooner "
                    "than the source: {}.",
                    listed(wrapping)));
  return notes;
}

ResponseCurves response_of(const FilterResponse& response, const Precision& precision) {
  constexpr int frequencies = 201;
  ResponseCurves curves{gains_db(response.asked, frequencies),
                        gains_db(response.impulse_response(response.kept_terms(precision)), frequencies)};
  for (std::vector<double>* curve : {&curves.asked_db, &curves.design_db}) {
    for (double& gain_db : *curve) gain_db = std::round(100 * gain_db) / 100 + 0.0;
  }
  return curves;
}

std::vector<int> owners_by_name(const Datapath& datapath, const std::vector<std::string>& instance_names) {
  std::map<std::string, int> nodes;
  for (int id = 0; id < datapath.size(); ++id) nodes[datapath.nodes[id].name] = id;
  std::vector<int> owners;
  for (const std::string& name : instance_names) {
    const auto found = nodes.find(name.substr(0, name.rfind("_c")));
    owners.push_back(found == nodes.end() ? no_node : found->second);
  }
  return owners;
}

DatapathExplanation explain_datapath(const Design& design, const DatapathTrials& trials) {
  const Datapath& datapath = trials.datapath;
  const ElectricalModel& model = design.model.value();

  DatapathExplanation explanation;
  explanation.inputs_description = describe_inputs(design.spec.inputs, design.workload);
  explanation.error = trials.errors(*design.precision).metrics;
  explanation.snr_db = snr_db(trials.signal_power(), explanation.error.mse);
  explanation.clock_period_ps = design.spec.clock_period_ps;
  explanation.notes = describe_source(datapath);
  explanation.pipeline = pipeline_of(design);
  if (datapath.text.filter) explanation.response = response_of(FilterResponse(datapath), *design.precision);
  explanation.cells = cell_usage(model.netlist());
  find_critical_path(design.delays, explanation);
  explanation.shortest_path_ps = model.shortest_path_ps(design.voltages);

  const Layout layout = layout_of(datapath, *design.precision).value();
  const std::vector<NodeHardware> hardware = hardware_of(datapath, *design.precision, layout);
  const std::vector<DataBits> bits = data_bits_of(datapath, *design.precision);
  const ErrorMetrics least = trials.judges[0].errors(Precision(datapath)).metrics;
  std::vector<SignalShare> shares = parallel_map(datapath.size(), [&](int id) {
    const SignalShare own =
        hardware[id].is_live() ? error_of_node(trials, *design.precision, id, least) : SignalShare{};
    return SignalShare{.name = datapath.nodes[id].name,
                       .type = datapath.nodes[id].type.value_or(layout[id].type).name(),
                       .low_bit = bits[id].low,
                       .bias = own.bias,
                       .deviation = own.deviation,
                       .source_name = source_name(datapath, id),
                       .is_exact = datapath.nodes[id].stays_exact};
  });
  shares.push_back({"(other)", ""});
  const std::vector<double> energies_fj = model.instance_energies_fj(design.voltages);
  const std::vector<int> owners = owners_by_name(datapath, model.netlist().instance_names());
  for (InstanceId id = 0; id < size_of(owners); ++id) {
    SignalShare& share = owners[id] == no_node ? shares.back() : shares[owners[id]];
    ++(model.netlist().cell(id).stores_data() ? share.flip_flops : share.gates);
    share.energy_fj += energies_fj[id];
    explanation.energy_fj += energies_fj[id];
  }
  double variance = 0;
  for (const SignalShare& share : shares) variance += share.deviation * share.deviation;
  std::vector<int> order;
  for (const std::vector<int>& stage : datapath.stages) order.insert(order.end(), stage.begin(), stage.end());
  order.push_back(datapath.size());
  for (const int id : order) {
    SignalShare& share = shares[id];
    share.energy_share = share.energy_fj > 0 ? share.energy_fj / explanation.energy_fj : 0;
    share.error_share = variance > 0 ? share.deviation * share.deviation / variance : 0;
    if (id < datapath.size() ? datapath.nodes[id].is_used : share.energy_fj > 0)
      explanation.signals.push_back(std::move(share));
  }
  return explanation;
}

}  // namespace voltadd
