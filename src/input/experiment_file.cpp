#include "input/experiment_file.hpp"

#include <algorithm>
#include <map>

#include "circuit/topologies.hpp"
#include "error/metric_table.hpp"
#include "input/chip_field.hpp"
#include "input/circuit_field.hpp"
#include "input/clock_field.hpp"
#include "input/datapath_field.hpp"
#include "input/datapath_rows.hpp"
#include "input/netlist_field.hpp"
#include "input/rtl/rtl_field.hpp"
#include "search/options.hpp"
#include "technology/overloaded.hpp"

namespace voltadd {
namespace {

std::vector<std::string> case_keys() {
  return {"name",      "technology", "clock_period",  "circuits",  "metric", "modules",  "energy_budget",
          "max_error", "supply",     "timing_margin", "inputs",    "search", "clocking", "overclock",
          "variation", "min_snr",    "cells",         "registers", "chip",   "latency"};
}

/// The experiment as one of its `cases` sees it: a case's key replaces the top-level one.
class Scope {
 public:
  Scope(Field root, std::optional<Field> own) : root_(std::move(root)), own_(std::move(own)) {}

  [[nodiscard]] std::optional<Field> find(std::string_view key) const {
    return own_ && own_->find(key) ? own_->find(key) : root_.find(key);
  }
  [[nodiscard]] Field at(std::string_view key) const {
    return own_ && own_->find(key) ? own_->at(key) : root_.at(key);
  }
  [[nodiscard]] std::optional<Field> find(std::string_view map, std::string_view key) const {
    return find(map) ? at(map).find(key) : std::nullopt;
  }
  [[nodiscard]] std::string name() const { return own_ ? own_->text_or("name") : ""; }

  /// The values of a key that may be swept; one empty value if it is absent.
  static std::vector<std::optional<Field>> values(const std::optional<Field>& field) {
    if (!field) return {std::nullopt};
    const std::vector<Field> items = field->items();
    return {items.begin(), items.end()};
  }

  [[nodiscard]] std::optional<Field> rail_counts() const {
    const std::optional<Field> rails = find("supply", "rails");
    const std::optional<Field> counts = find("supply", "rail_count");
    if (rails && counts) counts->fail("expected 'rails' or 'rail_count', not both");
    return rails && !rails->is_list() ? rails : counts;
  }

  [[nodiscard]] bool has_adders() const {
    return std::ranges::any_of(at("circuits").items(), [](const Field& circuit) {
      return !has_datapath(circuit) && !is_multiplier_netlist(circuit);
    });
  }

  [[nodiscard]] double job_count() const {
    double circuits = 0;
    for (const Field& circuit : at("circuits").items()) {
      if (!circuit.find("netlist"))
        circuit.allow_keys(has_datapath(circuit) ? datapath_circuit_keys(circuit) : circuit_keys());
      circuits += has_datapath(circuit)     ? parameter_set_count(circuit)
                  : circuit.find("netlist") ? netlist_count(circuit)
                                            : static_cast<double>(circuit_choices(circuit).size());
    }
    for (const auto& field : {std::optional(at("technology")), std::optional(at("clock_period")),
                              find("metric"), find("timing_margin"), rail_counts(), find("latency")}) {
      circuits *= static_cast<double>(values(field).size());
    }
    return circuits;
  }

 private:
  Field root_;
  std::optional<Field> own_;
};

/// What all jobs of a scope share.
Job read_common(const Scope& scope) {
  Job job;
  SearchOptions& options = job.options;
  options.textbook = true;

  if (const auto overclock = scope.find("overclock")) options.overclock = overclock->boolean();
  if (const auto inputs = scope.find("inputs"); inputs && scope.has_adders())
    job.spec.inputs = read_inputs(*inputs);

  if (const auto budget = scope.find("energy_budget")) options.energy_budget_fj = budget->quantity(Unit::fj);
  if (const auto target = scope.find("min_snr")) {
    if (scope.find("max_error")) target->fail("expected 'min_snr' or 'max_error', not both");
    job.min_snr_db = target->check([&] { return parse_decibels(target->text()); });
    options.metric = Metric::mse;
  }
  if (const auto supply = scope.find("supply")) options.supply.gating = supply->flag("gating");
  if (const auto search = scope.find("search")) {
    search->allow_keys({"effort", "time_limit", "selected_only", "tune_for", "margin", "seed"});
    if (const auto seed = search->find("seed"))
      options.seed = seed->integer(0, std::numeric_limits<int>::max());
    if (const auto effort = search->find("effort")) options.effort = effort->positive(Unit::none);
    if (const auto limit = search->find("time_limit")) options.time_limit_s = limit->positive(Unit::second);
    options.selected_only = search->flag("selected_only");
    constexpr std::array<std::string_view, 2> targets{"inputs", "uniform"};
    if (const auto target = search->find("tune_for")) job.tune_for_uniform = target->choice(targets) == 1;
    if (const auto margin = search->find("margin")) {
      job.search_margin = margin->share();
      if (!scope.find("variation"))
        margin->fail("this takes the place of a 'variation'; without one, set 'timing_margin'");
    }
    if (job.tune_for_uniform && options.selected_only)
      search->fail("'selected_only' cannot be combined with 'tune_for: uniform'");
  }
  return job;
}

void check_features(const Job& job, const Scope& scope, Warnings& warnings) {
  const auto check = [&](Feature feature, const std::optional<Field>& field, bool is_asked = true) {
    if (is_asked) check_feature(feature, job.spec.kind(), field, warnings);
  };
  check(Feature::overclock, scope.find("overclock"), job.options.overclock);
  check(Feature::gating, scope.find("supply", "gating"), job.options.supply.gating);
  check(Feature::variation, scope.find("variation"));
  check(Feature::modules, scope.find("modules"), job.grouping != Grouping::stage);
  check(Feature::modules_by_stage, scope.find("modules"), job.grouping == Grouping::stage);
  check(Feature::latency, scope.find("latency"));
  check(Feature::seed, scope.find("search", "seed"));
  check(Feature::modules_by_level, scope.find("modules"), job.grouping == Grouping::level);
  check(Feature::named_modules, scope.find("modules"), !job.grouping);
}

/// What the pooled outputs are sure to have, if each has a target of its own.
std::optional<double> pooled_min_snr_db(const Datapath& datapath) {
  std::optional<double> least_db;
  for (const Datapath::Output& output : datapath.outputs) {
    if (output.counts && output.min_snr_db)
      least_db = std::min(*output.min_snr_db, least_db.value_or(INFINITY));
  }
  return least_db;
}

void fit_to_block(Job& job, const Scope& scope, Warnings& warnings) {
  const Block& block = job.spec.block;
  const std::optional<Field> inputs = scope.find("inputs");
  if (block.datapath) {
    if (inputs) job.spec.inputs = read_inputs(*inputs, block.datapath.get());
    if (!scope.find("metric")) job.options.metric = Metric::mse;
    if (!job.min_snr_db && !job.options.energy_budget_fj && !scope.find("max_error"))
      job.min_snr_db = pooled_min_snr_db(*block.datapath);
  }
  const std::optional<Field> rails = scope.find("supply", "rails");
  if (job.spec.chip && rails && rails->is_list())
    fit_chip_to_rails(*job.spec.chip, job.options.supply.rails_v, *rails);
  if (inputs) check_inputs(*inputs, block.width);
  const std::optional<Field> modules = scope.find("modules");
  job.grouping = !modules ? Grouping::cell
                 : modules->is_scalar()
                     ? std::optional(static_cast<Grouping>(modules->choice(all_grouping_names)))
                     : std::nullopt;
  if ((block.datapath || job.spec.chip || job.grouping == Grouping::stage) && !rails && !scope.rail_counts())
    job.options.supply.rail_count = job.grouping == Grouping::stage ? max_rails : 1;
  check_features(job, scope, warnings);
  if (block.topology == auto_topology) job.options.structure = job.grouping;
  // Unset is the default, which a large sweep need not hold.
  if (modules && block.circuit && !job.spec.standard_cells && job.grouping != Grouping::cell)
    job.options.modules = read_modules(*modules, *block.circuit);
}

/// One empty value where the registers stay.
std::vector<std::optional<int>> read_latencies(const SettingSpec& spec, const Scope& scope,
                                               Warnings& warnings) {
  const std::optional<Field> field = scope.find("latency");
  if (!field) return {std::nullopt};
  std::vector<std::optional<int>> latencies;
  for (const Field& item : field->items()) latencies.emplace_back(item.integer(0, max_latency));
  if (spec.block.verilog) {
    check_feature(Feature::latency, {DesignKind::verilog, DesignKind::registers}, field, warnings);
    return {std::nullopt};
  }
  const DatapathText* text = spec.block.datapath ? &spec.block.datapath->text : nullptr;
  if (text != nullptr && text->source && std::ranges::count(text->source->header.ports, text->clock) == 0)
    field->fail(
        fmt::format("module {} has no clock, so it can have no registers; give it a clock, or remove this",
                    text->module));
  return latencies;
}

/// Appends a job for each rail count and metric.
void expand_options(Job job, const Scope& scope, std::vector<Job>& jobs) {
  const auto counts = Scope::values(scope.rail_counts());
  const auto metrics = Scope::values(scope.find("metric"));
  const auto margins = Scope::values(scope.find("timing_margin"));
  for (const std::optional<Field>& count : counts) {
    if (count) job.options.supply.rail_count = count->integer(1, max_rails);
    if (job.spec.steps.level_shifters && !count && job.options.supply.rails_v.empty()) {
      scope.find("supply", "level_shifters")->fail("level shifters need 'rails'");
    }
    for (const std::optional<Field>& metric : metrics) {
      if (metric) job.options.metric = metric->check([&] { return parse_metric(metric->text()); });
      if (const auto target = scope.find("max_error"))
        job.options.max_error =
            target->quantity(row_of(job.options.metric).is_share ? Unit::share : Unit::none);
      job.label = job.plain_label;
      if (margins.size() > 1) job.label += fmt::format(", {:.4g}% margin", 100 * job.spec.timing_margin);
      if (counts.size() > 1) job.label += ", " + counted(*job.options.supply.rail_count, "rail");
      if (metrics.size() > 1) job.label += fmt::format(", {}", name_of(job.options.metric));
      scope.find("search").value_or(scope.at("circuits")).check([&] { job.check(); });
      jobs.push_back(job);
    }
  }
}

/// Unset if the technology's tables cover every load of the adder.
std::optional<std::string> overload_of(const SettingSpec& spec) {
  try {
    if (!spec.standard_cells) critical_path_ps(spec.block, spec);
    return std::nullopt;
  } catch (const Overloaded& error) {
    return fmt::format("{} is left out: {}", spec.block.label, error.what());
  }
}

std::vector<Block> read_blocks(const Scope& scope, const SettingSpec& spec) {
  const std::optional<Field> sign = scope.find("inputs", "signed");
  std::vector<Block> blocks;
  for (const Field& circuit : scope.at("circuits").items()) {
    if (circuit.find("rtl")) {
      for (std::size_t i = 0; i < parameter_sets(circuit).size(); ++i)
        blocks.push_back(read_rtl_circuit(circuit, i));
      continue;
    }
    if (circuit.find("datapath")) {
      blocks.push_back(with_exact_control(read_datapath_circuit(circuit)));
      continue;
    }
    if (!circuit.find("netlist")) {
      for (const CircuitSpec& choice : circuit_choices(circuit))
        blocks.emplace_back(read_circuit(circuit, choice));
      continue;
    }
    const auto netlists =
        is_multiplier_netlist(circuit)
            ? read_netlists(circuit, sign ? std::optional(sign->boolean()) : std::nullopt,
                            circuit.check([&] { return standard_cells_of(*spec.technology); }).get())
            : read_netlists(circuit, spec.inputs.is_signed, spec.standard_cells.get());
    const std::vector<std::string> names = netlist_names(circuit, netlists);
    for (std::size_t i = 0; i < netlists.size(); ++i) blocks.emplace_back(netlists[i], names[i]);
  }
  return blocks;
}

std::vector<const Datapath*> datapaths_among(const std::vector<Block>& circuits) {
  std::vector<const Datapath*> datapaths;
  for (const Block& block : circuits) {
    if (block.datapath) datapaths.push_back(block.datapath.get());
  }
  return datapaths;
}

void expand(const Scope& scope, Experiment& experiment) {
  const std::vector<Field> technologies = scope.at("technology").items();
  const std::vector<Field> clocks = scope.at("clock_period").items();
  Job common = read_common(scope);

  std::vector<Block> circuits;
  for (const Field& technology : technologies) {
    common.spec.technology = read_technology(technology);
    const auto find = [&](std::string_view key) {
      return key == "technology" ? technology : scope.find(key);
    };
    if (scope.has_adders()) read_build(common.spec, find);
    // A user's Verilog may be made of this technology's cells.
    if (circuits.empty() || common.spec.standard_cells ||
        std::ranges::any_of(scope.at("circuits").items(), is_multiplier_netlist))
      circuits = read_blocks(scope, common.spec);
    if (const auto inputs = scope.find("inputs")) check_input_names(*inputs, datapaths_among(circuits));
    if (const auto rails = scope.find("supply", "rails"); rails && rails->is_list()) {
      common.options.supply.rails_v = read_rails(*rails, common.spec.technology->technology);
    }
    for (const Block& block : circuits) {
      Job job = common;
      SettingSpec& spec = job.spec;
      spec.block = block;
      if (block.datapath) read_build(spec, find);
      if (auto overload = technology.check([&] { return overload_of(spec); })) {
        experiment.warnings.push_back(std::move(*overload));
        continue;
      }
      fit_to_block(job, scope, experiment.warnings);
      const std::vector<std::optional<int>> latencies = read_latencies(spec, scope, experiment.warnings);
      for (const Field& clock : clocks) {
        spec.clock_period_ps = read_clock_ps(clock, spec, circuits);
        job.plain_label = block.label;
        if (!scope.name().empty()) job.plain_label += ", " + scope.name();
        if (technologies.size() > 1) job.plain_label += ", " + spec.technology->technology.name;
        if (clocks.size() > 1) job.plain_label += fmt::format(", {:.6g} ps", spec.clock_period_ps);
        for (const std::optional<Field>& margin : Scope::values(scope.find("timing_margin"))) {
          read_margin_and_steps(spec, margin, scope.find("supply"));
          for (const std::optional<int> latency : latencies) {
            Job own = job;
            own.options.latency = latency;
            if (latencies.size() > 1) own.plain_label += fmt::format(", latency {}", latency.value());
            expand_options(std::move(own), scope, experiment.jobs);
          }
        }
      }
    }
  }
}

}  // namespace

void Job::check() const {
  SearchOptions targeted = options;
  if (min_snr_db && options.selected_only) {
    if (options.metric != Metric::mse) reject("refining only the design for 'min_snr' needs 'metric: mse'");
    targeted.max_error = 0;  // Its value waits for the operands.
  }
  spec.block.circuit && !spec.standard_cells
      ? targeted.check(spec.setting({}))
      : check_options(targeted, spec.technology->technology, spec.step_rule());
}

Experiment read_experiment(const Field& root) {
  root.check_format();
  std::vector<std::string> keys = case_keys();
  keys.insert(keys.end(), {"format", "cases"});
  if (root.find("circuit") && (root.find("voltages") || root.find("delays")))
    root.at("circuit").fail("this is a design, for 'voltadd evaluate'; an experiment lists 'circuits'");
  root.allow_keys(keys);
  std::vector<Scope> scopes;
  double count = 0;
  for (const std::optional<Field>& own : Scope::values(root.find("cases"))) {
    if (own) own->allow_keys(case_keys());
    const Scope& scope = scopes.emplace_back(root, own);
    if (const auto supply = scope.find("supply"))
      supply->allow_keys({"rails", "rail_count", "gating", "max_step", "level_shifters"});
    count += scope.job_count();
  }
  if (count > max_jobs)
    scopes[0].at("circuits").fail(fmt::format("the sweep has {:.0f} jobs; the limit is {}", count, max_jobs));

  Experiment experiment;
  experiment.name = root.text_or("name", experiment.name);
  for (const Scope& scope : scopes) expand(scope, experiment);
  if (experiment.jobs.empty()) scopes[0].at("technology").fail(experiment.warnings.at(0));
  std::map<std::string, int> uses;
  for (Job& job : experiment.jobs) {
    if (const int use = ++uses[job.label]; use > 1) job.label += fmt::format(" ({})", use);
  }
  return experiment;
}

}  // namespace voltadd
