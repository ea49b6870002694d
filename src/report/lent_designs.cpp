// It works from the results alone, so that merged shards give the bytes of one run. The setting in which a
// lent design is assessed comes from the file that `pick` would write for it.
#include "report/lent_designs.hpp"

#include <algorithm>

#include "input/design_file.hpp"
#include "report/design_yaml.hpp"
#include "report/json/flow_yaml.hpp"
#include "study/assessment.hpp"
#include "study/job_run.hpp"
#include "support/file_set.hpp"
#include "support/parallel.hpp"
#include "support/temporary_folder.hpp"

namespace voltadd {
namespace {

constexpr double least_gain = 1e-3;

/// Whether the two differ at most in their rails, and in that the lender has less time or latency.
bool may_lend(JobRecord lender, const JobRecord& job) {
  const auto search = [](const JobRecord& own) {
    return std::tuple(own.block.label, own.circuit ? circuit_yaml(own.circuit->spec()) : "",
                      own.verilog ? netlist_yaml(own) : "", own.modules.grouping, own.supply.gating,
                      own.effort, own.tune_for_uniform, own.search_margin, own.seed);
  };
  if (!lender.library_cells || lender.clock_period_ps > job.clock_period_ps || lender.latency > job.latency ||
      Margin{lender.clock_period_ps, lender.timing_margin}.on_time_ps() >
          Margin{job.clock_period_ps, job.timing_margin}.on_time_ps() ||
      search(lender) != search(job))
    return false;
  std::tie(lender.supply, lender.timing_margin) = std::tie(job.supply, job.timing_margin);
  return are_rivals(lender, job);
}

bool has_rails_for(const SupplyRules& rules, const PointResult& point) {
  const std::vector<double> rails_v = point.rails_v();
  if (!rules.rails_v.empty()) return std::ranges::includes(rules.rails_v, rails_v);
  return size_of(rails_v) <= rules.rail_count.value_or(size_of(rails_v));
}

/// The points of like fronts that would improve this one, by their figures where they were found.
std::vector<const PointResult*> offers_to(const FrontResult& front,
                                          const std::vector<const JobFronts*>& lenders) {
  const std::vector<Tradeoff> own = front.tradeoffs();
  std::vector<const PointResult*> points;
  std::vector<Tradeoff> tradeoffs;
  for (const JobFronts* lender : lenders) {
    const auto like = std::ranges::find(*lender, front.strategy, &FrontResult::strategy);
    for (std::size_t i = 0; like != lender->end() && i < like->points.size(); ++i) {
      const PointResult& point = like->points[i];
      const Tradeoff offered{point.figures.energy_fj(), point.figures.error[front.job.metric]};
      if (offered.energy_fj >= (1 - least_gain) * energy_at_fj(own, offered.error) ||
          !has_rails_for(front.job.supply, point))
        continue;
      points.push_back(&point);
      tradeoffs.push_back(offered);
    }
  }
  std::vector<const PointResult*> best;
  for (const std::size_t i : pareto_indices(tradeoffs)) best.push_back(points[i]);
  return best;
}

Design design_in(const FrontResult& front, const PointResult& point, const StoredInputs& inputs) {
  const TemporaryFolder folder;
  FileSet files;
  for (const std::string& name : front.job.files()) files.add(folder.path() / name, inputs.at(name));
  files.add(folder.path() / "design.yaml", design_yaml(front, point, folder.path()));
  files.commit();
  Design design = load_design((folder.path() / "design.yaml").string());
  design.workload.ask_for_mred(front.job.metric == Metric::mred);
  return design;
}

JobFronts with_lent_designs(JobFronts fronts, const std::vector<const JobFronts*>& lenders,
                            const StoredInputs& inputs) {
  std::vector<std::pair<FrontResult*, const PointResult*>> offers;
  for (FrontResult& front : fronts) {
    for (const PointResult* point : offers_to(front, lenders)) offers.emplace_back(&front, point);
  }
  if (offers.empty()) return fronts;
  const Design first = design_in(*offers[0].first, *offers[0].second, inputs);
  const Assessor assessor(first.spec, first.workload);
  const std::vector<PointResult> assessed = parallel_map(size_of(offers), [&](int i) {
    const PointResult& point = *offers[i].second;
    Netlist ports = first.spec.graph(point.circuit.get(), point.precision.get()).ports(first.netlist.library);
    ports.latency = point.figures.latency.value_or(0);
    const FoundDesign design{.circuit = point.circuit,
                             .netlist = netlist_of(*point.mapped, ports),
                             .voltages = point.voltages,
                             .precision = point.precision,
                             .retiming = point.retiming};
    return point_result(design, assessor.assess(design));
  });
  for (std::size_t i = 0; i < offers.size(); ++i) {
    FrontResult& front = *offers[i].first;
    const PointResult& point = assessed[i];
    if (point.figures.timing_closed != true) continue;
    front.points.push_back(point);
    if (!front.is_optimized() && front.allowed) fronts[0].points.push_back(point);
  }
  for (FrontResult& front : fronts) {
    if (front.job.target.min_snr_db) front.add_snr();
  }
  compare_fronts(fronts);
  for (FrontResult& front : fronts) front.selected = front.select(front.job.target);
  if (fronts[0].select({.max_error = 0})) fronts[0].exact_period_ps.reset();
  return fronts;
}

}  // namespace

Results join_and_lend(const std::string& name, std::vector<JobFronts> jobs, const StoredInputs& inputs) {
  std::vector<JobFronts> lent(jobs.size());
  for (std::size_t i = 0; i < jobs.size(); ++i) {
    if (jobs[i].empty() || !jobs[i][0].job.library_cells || jobs[i][0].partial) continue;
    std::vector<const JobFronts*> lenders;
    for (const JobFronts& other : jobs) {
      if (&other != &jobs[i] && !other.empty() && may_lend(other[0].job, jobs[i][0].job))
        lenders.push_back(&other);
    }
    if (!lenders.empty()) lent[i] = with_lent_designs(jobs[i], lenders, inputs);
  }
  for (std::size_t i = 0; i < jobs.size(); ++i) {
    if (!lent[i].empty()) jobs[i] = std::move(lent[i]);
  }
  return join_jobs(name, std::move(jobs));
}

}  // namespace voltadd
