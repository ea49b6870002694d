#include "report/experiment_run.hpp"

#include "report/caveats.hpp"
#include "report/json/json.hpp"
#include "report/lent_designs.hpp"
#include "report/result_files.hpp"
#include "voltadd/experiment/run.hpp"

namespace voltadd {

Experiment experiment_on_threads(const Field& root, int threads) {
  Experiment experiment = read_experiment(root);
  for (Job& job : experiment.jobs) {
    job.options.threads = threads;
    job.check();
  }
  return experiment;
}

Results run_and_write(Experiment experiment, const std::filesystem::path& out, bool views,
                      const std::atomic<bool>& interrupt, Warnings& warnings) {
  Study study(std::move(experiment), out, json_job_codec());
  warnings = study.warnings({});
  const auto warn = [&](const std::string& warning) { warnings.push_back(warning); };
  std::vector<JobFronts> jobs = study.run({interrupt, warn});
  const StoredInputs inputs = study.stored_inputs();
  Results results = join_and_lend(study.experiment().name, std::move(jobs), inputs);
  if (interrupt) return results;
  write_results(results, inputs, out, views);
  std::ranges::for_each(warnings_about(results), warn);
  std::ranges::for_each(shortfalls_of(results).messages, warn);
  return results;
}

ExperimentResults run_experiment(const std::filesystem::path& experiment, const std::filesystem::path& out,
                                 int threads) {
  const std::atomic<bool> never = false;
  ExperimentResults summary;
  const Results results = run_and_write(experiment_on_threads(Field::from_file(experiment), threads), out,
                                        true, never, summary.warnings);
  for (const FrontResult& front : results.fronts) {
    if (!front.is_optimized()) continue;
    summary.fronts.push_back({front.job.label, {}, front.selected});
    for (const PointResult& point : front.points) {
      const Figures& figures = point.figures;
      summary.fronts.back().points.push_back(
          {figures.energy_fj(), figures.error, figures.snr_db, figures.delay_ps, figures.area_um2});
    }
  }
  return summary;
}

}  // namespace voltadd
