#include "study/study.hpp"

#include <utility>

#include "study/cautions.hpp"
#include "study/job_run.hpp"
#include "support/file_set.hpp"
#include "support/remarks.hpp"
#include "support/text.hpp"

namespace voltadd {

std::string Study::fingerprint() const {
  std::string text = experiment_.name;
  for (const Job& job : experiment_.jobs) text += store_.fingerprint(job);
  return fingerprint_of(text);
}

StoredInputs Study::stored_inputs() const {
  StoredInputs inputs;
  for (const Job& job : experiment_.jobs) {
    std::vector<SourceFile> files = job.spec.files();
    if (job.spec.technology->file) files.push_back(*job.spec.technology->file);
    for (const SourceFile& file : files) {
      if (!inputs.contains(file.stored_name())) inputs[file.stored_name()] = file.read_unchanged();
    }
  }
  return inputs;
}

Workload& Study::workload_of(const Job& job) {
  Workload& workload = workloads_.of(job.spec);
  workload.ask_for_mred(job.options.metric == Metric::mred);
  return workload;
}

Warnings Study::warnings(const Shard& shard) const {
  Warnings all = experiment_.warnings;
  Remarks remarks;
  for (std::size_t i = 0; i < experiment_.jobs.size(); ++i) {
    if (shard.takes(i)) remarks.add(experiment_.jobs[i].label, cautions_about(experiment_.jobs[i].spec));
  }
  std::ranges::move(remarks.sentences(), std::back_inserter(all));
  return all;
}

std::vector<JobFronts> Study::run(const StudyRun& how) {
  std::vector<JobFronts> jobs(experiment_.jobs.size());
  for (std::size_t i = 0; i < jobs.size() && !how.interrupt; ++i) {
    if (!how.shard.takes(i)) continue;
    Job job = experiment_.jobs[i];
    const std::string title = fmt::format("[{}/{}] {}", i + 1, jobs.size(), job.label);
    if (!how.fresh && is_done(job)) {
      if (jobs[i] = recall(job); !jobs[i].empty()) {
        how.on_kept(title);
        continue;
      }
      how.warn(title + ": the kept results are damaged; running it again");
    }
    // A fault in the operands or the folder should show before the search begins.
    Workload& workload = workload_of(job);
    require_writable(out_);
    for (const std::string& warning : std::exchange(workload.warnings, {})) how.warn(warning);
    job.options.interrupt = &how.interrupt;
    jobs[i] = how.watch(title, std::move(job), [&](const Job& watched) { return search(watched); });
  }
  return jobs;
}

bool Study::is_done(const Job& job) const { return store_.has(search_of(job)); }

JobFronts Study::search(const Job& job) {
  JobFronts fronts = run_job(job, workload_of(job));
  if (!fronts[0].partial) store_.save(search_of(job), fronts);
  select_designs(job, workload_of(job), fronts);
  return fronts;
}

JobFronts Study::recall(const Job& job) {
  JobFronts fronts = store_.load(search_of(job));
  if (!fronts.empty() && record_of(job).target.is_set()) select_designs(job, workload_of(job), fronts);
  return fronts;
}

}  // namespace voltadd
