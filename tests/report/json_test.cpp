#include "report/json/json.hpp"

#include "study/job_run.hpp"
#include "support/file_set.hpp"
#include "support/fixtures.hpp"
#include "support/temporary_folder.hpp"

using namespace voltadd;
using namespace voltadd::test;

namespace {

Results reread(const std::string& text) {
  const TemporaryFolder folder;
  write_file(folder.path() / "r.json", text);
  return load_results(folder.path() / "r.json");
}

std::string stored_results() {
  return read_text(VOLTADD_TEST_DATA "/format1/results/results.json", mebibyte);
}

}  // namespace

TEST_CASE("released results are read whole") {
  const std::string defaults = "   \"clocking\": \"reset\",\n   \"overclock\": true,\n";
  const std::string no_chip = R"(,"clock_tree":0.0,"hold":0.0,"regulator":0.0)";
  const std::string written =
      replace_all(replace_all(results_json(reread(stored_results())), ",\"mred\":null", ""), no_chip, "");
  CHECK(replace_all(written, defaults, "") == stored_results());
}

TEST_CASE("every kind of job reads back as it was written") {
  const Experiment experiment = read_experiment(Field::from_text(R"(technology: freepdk45
clock_period: 90%
circuits: [{topology: custom, name: mine, width: 3, cells: {top: [pg2, pg1]}, carries: {1: none}}, {topology: gear, width: 3, r: 1, p: 1}]
search: {effort: 0.05}
cases:
  - {name: a, energy_budget: 1, inputs: {a: 0.3, b: [0.1, 0.2, 0.3], radix: hex, columns: {a: x, b: y}}}
  - {name: b, max_error: 9, inputs: {gaussian: {deviation: 1, rows: 1024}, signed: true, holdout: 50%}}
  - {name: c, modules: {low: [pg0, sum0]}, supply: {rails: 2, level_shifters: {delay: 9, energy: 1}}}
  - {name: e, clocking: pipeline, inputs: {gaussian: {deviation: 1, rows: 90000}, signed: true, holdout: 50%}}
  - {name: f, clocking: pipeline, overclock: false, max_error: 9}
  - {name: d, metric: er, supply: {rails: [0.8, 1], gating: true, level_shifters: true}}
)",
                                                                 "e.yaml"));
  std::vector<JobFronts> jobs;
  jobs.reserve(experiment.jobs.size());
  for (const Job& job : experiment.jobs) jobs.push_back(run_job(job, load_workload(job.spec.inputs, 3)));
  const std::string text = results_json(join_jobs("all", jobs));
  CHECK(results_json(reread(text)) == text);
}

TEST_CASE("a fault in results names its field") {
  const auto fault = [](const char* from, const char* to) {
    return complaint([&] { reread(replace_all(stored_results(), from, to)); });
  };
  check_mentions(fault("\"mse\":", "\"msa\":"), {"r.json: fronts[0].points[0].error: missing key 'mse'"});
  check_mentions(fault("\"pg0\":", "\"pq0\":"), {"fronts[0].points[0].voltages: unknown cell 'pq0'"});
  check_mentions(fault("\"allowed\": true", "\"allowed\": 1"), {"fronts[0].allowed: expected true or false"});
  check_mentions(fault("\"format\": 1", "\"format\": 2"), {"needs a newer voltadd"});
}
