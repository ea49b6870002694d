#include "report/design_yaml.hpp"

#include <algorithm>

#include "report/caveats.hpp"
#include "report/json/flow_yaml.hpp"

namespace voltadd {

std::string design_preamble(const FrontResult& front, const PointResult& point,
                            const std::filesystem::path& results_folder) {
  const JobRecord& job = front.job;
  const Circuit* circuit = front.circuit_of(point);
  const auto located = [&](const std::string& stored) {
    return (results_folder / stored).lexically_normal().string();
  };
  JobRecord placed = job;
  if (std::optional<NetlistRecord>& netlist = placed.verilog) {
    netlist->file = located(netlist->file);
    for (std::vector<std::string>* files : {&netlist->sources, &netlist->liberty, &netlist->includes})
      std::ranges::transform(*files, files->begin(), located);
  }
  std::string text = fmt::format(
      "format: {}\ncircuit:{}\nclock_period: {} ps\ntechnology: {}\ntiming_margin: {}\n", file_format,
      job.verilog    ? " " + netlist_yaml(placed)
      : job.datapath ? datapath_yaml(job)
                     : circuit_yaml(circuit->spec()),
      job.clock_period_ps,
      flow_yaml(job.technology.file ? located(*job.technology.file) : job.technology.name),
      job.timing_margin);
  if (job.clocking == Clocking::pipeline) text += "clocking: pipeline\n";
  if (job.variation) text += fmt::format("variation: {}\n", flow_yaml(*job.variation));
  if (job.steps != StepSpec{}) text += fmt::format("supply: {}\n", flow_yaml(job.steps));
  InputsRecord inputs = job.inputs;
  for (std::vector<std::string>* files : {&inputs.trace, &inputs.more_traces, &inputs.validation})
    std::ranges::transform(*files, files->begin(), located);
  std::string inputs_text = flow_yaml(inputs);
  // Left unsaid, a netlist's own declarations would decide.
  const auto is_signed = [&](int input) {
    return job.datapath && job.datapath->nodes[input].type.value().is_signed;
  };
  if (job.verilog && !inputs.is_signed && is_signed(0) == is_signed(1))
    inputs_text.insert(1, fmt::format("signed: {}{}", is_signed(0), inputs == InputsRecord{} ? "" : ", "));
  if (inputs_text != "{}") text += fmt::format("inputs: {}\n", inputs_text);
  if (job.registers) text += "registers: true\n";
  if (job.chip) text += fmt::format("chip: {}\n", flow_yaml(*job.chip));
  if (point.precision && !job.verilog)
    text += fmt::format("precision:{}\n", precision_yaml(*job.datapath, *point.precision));
  if (point.retiming) text += fmt::format("retiming: {}\n", flow_yaml(*point.retiming));
  if (point.mapped) text += fmt::format("cells: library\nmapped:{}\n", mapped_yaml(*point.mapped));
  return text + "voltages:\n";
}

std::string design_yaml(const FrontResult& front, const PointResult& point,
                        const std::filesystem::path& results_folder) {
  const JobRecord& job = front.job;
  std::string text =
      fmt::format("# {}, {}: {} fJ, {} {}\n", one_line(job.label), name_of(front.strategy),
                  point.figures.energy_fj(), name_of(job.metric), point.figures.error[job.metric]);
  if (point.figures.timing_closed && !job.variation && !job.datapath)
    text += fmt::format("# {}\n", describe_timing(*point.figures.timing_closed, job.clocking));
  if (const auto caveat = reset_caveat(job.clocking, job.technology.activity))
    text += fmt::format("# {}\n", *caveat);
  if (const auto caveat = trace_caveat(point.figures)) text += fmt::format("# {}\n", *caveat);
  if (front.partial) text += "# From a search that was stopped early.\n";
  text += design_preamble(front, point, results_folder);
  for (CellId id = 0; id < size_of(point.voltages); ++id)
    text += fmt::format("  {}: {}\n", flow_yaml(front.cell_name(point, id)), point.voltages[id]);
  return text;
}

}  // namespace voltadd
