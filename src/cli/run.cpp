#include <tbb/global_control.h>
#include <tbb/info.h>

#include <chrono>

#include "cli/commands.hpp"
#include "cli/console.hpp"
#include "cli/progress.hpp"
#include "cli/shards.hpp"
#include "report/json/json.hpp"
#include "report/text/text_table.hpp"
#include "search/duration.hpp"

#include "report/comparison_table.hpp"
#include "report/lent_designs.hpp"
#include "search/precision/datapath_search.hpp"
#include "support/interrupt.hpp"

namespace voltadd::cli {
namespace {

Experiment open_experiment(const ExperimentArguments& arguments) {
  Experiment experiment = read_experiment(Field::from_file(arguments.experiment));
  for (Job& job : experiment.jobs) {
    SearchOptions& options = job.options;
    options.threads = arguments.threads;
    if (arguments.seed >= 0) options.seed = arguments.seed;
    options.selected_only = options.selected_only || arguments.selected_only;
    if (!arguments.effort.empty()) options.effort = option_quantity("--effort", arguments.effort, Unit::none);
    if (!arguments.time_limit.empty())
      options.time_limit_s = option_quantity("--time-limit", arguments.time_limit, Unit::second);
    job.check();
  }
  return experiment;
}

double expected_s(const Job& job) {
  constexpr double netlist_s_per_bit = 0.05;
  if (job.spec.block.verilog) return netlist_s_per_bit * job.spec.block.width * job.options.effort;
  const int threads = job.options.threads > 0 ? job.options.threads : tbb::info::default_concurrency();
  constexpr int useful_threads = 12;  // A batch of tasks keeps about this many busy.
  return std::min(job.options.time_limit_s.value_or(INFINITY),
                  (job.spec.block.datapath ? rough_duration_s(*job.spec.block.datapath, job.options)
                                           : rough_duration_s(job.spec.setting({}), job.options)) /
                      std::min(threads, useful_threads));
}

std::string stats_text(const SearchStats& stats) {
  std::string text = fmt::format("{:.3g} M work, {} designs judged", static_cast<double>(stats.work) / 1e6,
                                 stats.designs_judged);
  if (stats.solves_converged + stats.solves_too_dear + stats.solves_unfinished > 0)
    text += fmt::format("; solves: {} converged, {} too dear, {} unfinished", stats.solves_converged,
                        stats.solves_too_dear, stats.solves_unfinished);
  if (stats.assignments > 0)
    text +=
        fmt::format("; assignments to rails: {}, {} too slow", stats.assignments, stats.assignments_too_slow);
  if (stats.nlopt_calls > 0)
    text += fmt::format("; NLopt: {} calls, {} failed", stats.nlopt_calls, stats.nlopt_failures);
  return text;
}

JobFronts search_with_progress(const std::string& title, Job job, const StudyRun::Search& search) {
  const auto start = std::chrono::steady_clock::now();
  JobFronts fronts;
  {
    Progress progress(title, expected_s(job), job.options.time_limit_s);
    int most_points = 0;  // Each stage has a front of its own, which starts small.

    job.options.on_progress = [&](double share, int points) {
      most_points = std::max(most_points, points);
      progress.note(share, counted(most_points, "point"));
    };
    job.options.on_stage = [&](const std::string& stage, const SearchStats& stats, int points) {
      log_detail(
          fmt::format("{:.2f} s: {}: {} points, {}", seconds_since(start), stage, points, stats_text(stats)));
    };
    fronts = search(job);
  }
  log_info(fmt::format("{}: {} in {:.2f} s{}", title, counted(fronts[0].points.size(), "point"),
                       seconds_since(start), fronts[0].partial ? " (partial)" : ""));
  return fronts;
}

void list_jobs(const Study& study, const Shard& shard) {
  const Experiment& experiment = study.experiment();
  TableRows rows{{"job", "circuit", "technology", "clock (ps)", "metric", "rails", "rough time", "state"}};
  for (std::size_t i = 0; i < experiment.jobs.size(); ++i) {
    const Job& job = experiment.jobs[i];
    const SupplyRules& supply = job.options.supply;
    if (!shard.takes(i)) continue;
    rows.push_back({std::to_string(i + 1), job.label, job.spec.technology->technology.name,
                    short_number(job.spec.clock_period_ps), std::string(name_of(job.options.metric)),
                    supply.rail_count        ? std::to_string(*supply.rail_count)
                    : supply.rails_v.empty() ? "any"
                                             : fmt::format("{} V", fmt::join(supply.rails_v, " ")),
                    duration_text(expected_s(job)), study.is_done(job) ? "done" : "to do"});
  }
  print(text_table(rows, rows[0].size()));
}

}  // namespace

void compare(const CompareArguments& arguments) {
  const TableFormat format = parse_table_format(arguments.format);
  const Comparison comparison = compare_circuits(open_experiment(arguments), interrupt_flag(), log_info);
  if (interrupt_flag()) throw std::runtime_error("interrupted");
  std::ranges::for_each(comparison.warnings, log_warning);
  if (format == TableFormat::csv) std::ranges::for_each(describe_comparison(comparison), log_info);
  deliver(arguments.out, comparison_table(comparison, format));
}

void run(const RunArguments& arguments) {
  const Shard shard = arguments.shard.empty() ? Shard{} : parse_shard(arguments.shard);
  Study study(open_experiment(arguments), arguments.out, json_job_codec());
  const Experiment& experiment = study.experiment();
  for (const std::string& warning : study.warnings(shard)) log_warning(warning);
  if (arguments.dry_run) return list_jobs(study, shard);

  const tbb::global_control threads(
      tbb::global_control::max_allowed_parallelism,
      arguments.threads > 0 ? arguments.threads : tbb::info::default_concurrency());
  const HeldInterrupt held;
  std::vector<JobFronts> jobs =
      study.run({interrupt_flag(), log_warning, shard, arguments.fresh,
                 [](const std::string& title) { log_info(title + ": kept from an earlier run"); },
                 search_with_progress});
  const bool interrupted = interrupt_flag();
  if (arguments.shard.empty()) {
    const StoredInputs inputs = study.stored_inputs();
    publish(join_and_lend(experiment.name, std::move(jobs), inputs), inputs, arguments.out);
  } else {
    write_shard({study.fingerprint(), experiment.name, shard, interrupted, {}, std::move(jobs)},
                study.stored_inputs(), arguments.out);
  }
  if (interrupted)
    throw std::runtime_error(
        "interrupted; what was found so far is written and marked as partial. Only finished jobs are kept: "
        "the same command runs the others from their start");
}

}  // namespace voltadd::cli
