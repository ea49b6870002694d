#include "study/comparison.hpp"

#include <tbb/task_arena.h>

#include "physical/passes.hpp"
#include "study/assessment.hpp"
#include "study/cautions.hpp"
#include "study/job_run.hpp"
#include "study/workload_cache.hpp"

namespace voltadd {
namespace {

/// Without the keys that only steer a search over errors.
Job on_highest_supply(const Job& given) {
  Job job;
  job.label = given.label;
  job.spec = given.spec;
  job.grouping = Grouping::cell;
  job.spec.variation.reset();
  job.spec.steps.level_shifters = false;
  const std::vector<double>& rails_v = given.options.supply.rails_v;
  const double highest_v =
      job.spec.chip.value_or(Chip{}).supply_v.value_or(job.spec.technology->technology.max_v);
  job.options.supply.rails_v = {rails_v.empty() ? highest_v : rails_v.back()};
  if (given.options.structure) job.options.structure = Grouping::cell;
  job.options.overclock = false;
  job.options.effort = given.options.effort;
  job.options.threads = given.options.threads;
  return job;
}

/// Jobs that differ only in their metric, margin or count of rails make one row.
std::vector<Job> jobs_to_compare(const Experiment& experiment) {
  const auto key = [](const Job& job) {
    const Block& block = job.spec.block;
    return std::tie(job.plain_label, block.circuit, block.verilog, block.datapath);
  };
  std::vector<Job> jobs;
  for (std::size_t i = 0; i < experiment.jobs.size(); ++i) {
    const Job& job = experiment.jobs[i];
    if (i > 0 && key(job) == key(experiment.jobs[i - 1])) {
      jobs.back().label = job.plain_label;
    } else {
      jobs.push_back(on_highest_supply(job));
    }
  }
  return jobs;
}

/// `auto` has no structure as written, so it stands for the cheapest adder that does not err.
std::optional<Figures> price_auto(Job job, const Workload& workload) {
  job.options.selected_only = true;
  job.options.max_error = 0;
  const FrontResult front = run_job(job, workload).at(0);
  const std::optional<std::size_t> exact = front.select({.max_error = 0});
  return exact ? std::optional(front.points[*exact].figures) : std::nullopt;
}

std::optional<Figures> price(const Job& job, const Workload& workload) {
  if (job.options.structure) return price_auto(job, workload);
  const Assessor assessor(job.spec, workload);
  SuppliedNetlist built{assessor.engine->as_written(job.options), {}};
  built.voltages = on_one_supply(built.netlist, job.options.supply.rails_v[0]);
  const std::shared_ptr<const Conditions>& conditions = assessor.engine->conditions();
  if (job.spec.standard_cells && !(job.spec.block.verilog && job.spec.block.verilog->standard_instances))
    add_load_buffers(conditions, built);
  if (!add_chip_cells(conditions, built))
    reject("an output needs a level shifter to the chip's supply, and the technology has none");
  return assessor.assess_if_proven({nullptr, built.netlist, built.voltages});
}

}  // namespace

Comparison compare_circuits(const Experiment& experiment, const std::atomic<bool>& interrupt,
                            const std::function<void(const std::string& title)>& on_start) {
  Comparison comparison{experiment.name, {}, experiment.warnings};
  const auto warn = [&](const std::string& warning) {
    if (std::ranges::count(comparison.warnings, warning) == 0) comparison.warnings.push_back(warning);
  };
  std::vector<Job> jobs = jobs_to_compare(experiment);
  WorkloadCache workloads;
  for (std::size_t i = 0; i < jobs.size() && !interrupt; ++i) {
    Job& job = jobs[i];
    on_start(fmt::format("[{}/{}] {}", i + 1, jobs.size(), job.label));
    job.options.interrupt = &interrupt;
    Workload& workload = workloads.of(job.spec);
    workload.ask_for_mred(true);
    std::ranges::for_each(workload.warnings, warn);
    std::ranges::for_each(cautions_about(job.spec), warn);
    tbb::task_arena arena(job.options.threads > 0 ? job.options.threads : tbb::task_arena::automatic);
    if (std::optional<Figures> figures = arena.execute([&] { return price(job, workload); })) {
      comparison.rows.push_back({record_of(job), job.options.supply.rails_v[0],
                                 describe_inputs(job.spec.inputs, workload), std::move(*figures)});
    } else {
      warn(job.label + " is left out: " +
           (job.options.structure ? "no exact adder that was found meets the clock"
                                  : "its proof was too hard"));
    }
  }
  return comparison;
}

}  // namespace voltadd
