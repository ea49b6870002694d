#include "study/job_record.hpp"

#include <algorithm>

namespace voltadd {
namespace {

std::optional<std::string> stored_name(const std::optional<SourceFile>& file) {
  return file ? std::optional(file->stored_name()) : std::nullopt;
}

std::vector<std::string> stored_names(const std::optional<TraceFiles>& files) {
  if (!files) return {};
  std::vector<std::string> names;
  for (const auto& entry : files->by_input) names.push_back(entry.second.stored_name());
  if (!names.empty()) return names;
  if (!files->second) return {files->first.stored_name()};
  return {files->first.stored_name(), files->second->stored_name()};
}

std::vector<std::string> inputs_with_files(const std::optional<TraceFiles>& files) {
  std::vector<std::string> names;
  if (!files) return names;
  for (const auto& entry : files->by_input) names.push_back(entry.first);
  return names;
}

std::optional<NetlistRecord> netlist_record(const SettingSpec& spec) {
  if (!spec.block.verilog) return std::nullopt;
  const NetlistFiles& files = spec.block.verilog->files;
  NetlistRecord record{files.adder.stored_name(), {}, {}, {}, spec.block.verilog->options,
                       spec.block.verilog->notes};
  for (const SourceFile& file : files.sources) record.sources.push_back(file.stored_name());
  for (const SourceFile& file : files.liberty) record.liberty.push_back(file.stored_name());
  for (const SourceFile& file : files.includes) record.includes.push_back(file.stored_name());
  return record;
}

ModulesRecord modules_record(const Job& job) {
  ModulesRecord record{
      job.grouping ? std::string(all_grouping_names[static_cast<std::size_t>(*job.grouping)]) : "", {}};
  for (CellId id = 0; !job.grouping && id < job.spec.block.circuit->size(); ++id) {
    const std::string& name = job.options.modules->names[job.options.modules->of_cell[id]];
    auto group = std::ranges::find(record.groups, name, &NamedGroup::name);
    if (group == record.groups.end()) group = record.groups.insert(group, {name, {}});
    group->cells.push_back((*job.spec.block.circuit)[id].name);
  }
  return record;
}

}  // namespace

InputsRecord record_of(const InputSpec& inputs) {
  std::vector<std::string> more(inputs.more_traces.size());
  std::ranges::transform(inputs.more_traces, more.begin(), &SourceFile::stored_name);
  return {inputs.a,
          inputs.b,
          stored_names(inputs.trace),
          inputs.gaussian,
          inputs.is_signed,
          inputs.format,
          stored_names(inputs.validation),
          inputs.holdout,
          inputs_with_files(inputs.trace),
          inputs_with_files(inputs.validation),
          more};
}

JobRecord record_of(const Job& job) {
  const TechnologySource& source = *job.spec.technology;
  const Technology& technology = source.technology;
  return {.label = job.label,
          .block = job.spec.block,
          .circuit = job.spec.block.circuit,
          .datapath = job.spec.block.datapath,
          .verilog = netlist_record(job.spec),
          .clock_period_ps = job.spec.clock_period_ps,
          .metric = job.options.metric,
          .technology = {technology.name, technology.description, technology.min_v, technology.max_v,
                         technology.switching_activity, source.fingerprint, stored_name(source.file),
                         source.warnings},
          .modules = modules_record(job),
          .supply = job.options.supply,
          .steps = job.spec.steps,
          .timing_margin = job.spec.timing_margin,
          .clocking = job.spec.clocking,
          .variation = job.spec.variation,
          .library_cells = job.spec.standard_cells != nullptr,
          .registers = job.spec.registers,
          .chip = job.spec.chip,
          .overclock = job.options.overclock && !job.spec.standard_cells && !job.options.structure &&
                       job.spec.block.circuit,
          .inputs = record_of(job.spec.inputs),
          .effort = job.options.effort,
          .selected_only = job.options.selected_only,
          .tune_for_uniform = job.tune_for_uniform,
          .search_margin = job.search_margin,
          .target = {job.options.energy_budget_fj, job.options.max_error, job.min_snr_db},
          .latency = job.options.latency,
          .seed = job.options.seed};
}

std::vector<std::string> JobRecord::files() const {
  std::vector<std::string> all = inputs.trace;
  const auto add = [&](const std::vector<std::string>& more) {
    all.insert(all.end(), more.begin(), more.end());
  };
  add(inputs.more_traces);
  add(inputs.validation);
  if (technology.file) add({*technology.file});
  if (verilog)
    std::ranges::for_each(
        std::array{std::vector{verilog->file}, verilog->sources, verilog->liberty, verilog->includes}, add);
  return all;
}

bool are_rivals(const JobRecord& a, const JobRecord& b) {
  const auto question = [](const JobRecord& job) {
    return std::tie(job.metric, job.technology, job.inputs, job.supply, job.steps, job.timing_margin,
                    job.clocking, job.variation, job.library_cells, job.registers, job.chip);
  };
  if (a.datapath || b.datapath)
    return a.datapath && b.datapath && a.datapath->text == b.datapath->text && question(a) == question(b);
  return a.block.width == b.block.width && question(a) == question(b);
}

}  // namespace voltadd
