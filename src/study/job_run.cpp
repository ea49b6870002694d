// Every job goes one way: search, prove, assess, and keep the points that still beat the others.
#include "study/job_run.hpp"

#include <map>

#include "study/assessment.hpp"
#include "support/parallel.hpp"

namespace voltadd {
namespace {

/// The search may be told to assume uniform inputs, or a margin in place of dies. Its designs are then
/// assessed in the real setting.
FoundFronts search_job(const Job& job, const Engine& engine) {
  SearchOptions options = job.options;
  if (job.min_snr_db && options.metric == Metric::mse)
    options.max_error = engine.signal_power() / std::pow(10, *job.min_snr_db / 10);
  const Grouping grouping = job.grouping.value_or(Grouping::cell);
  if (!job.tune_for_uniform && !job.search_margin) return engine.search(options, grouping);

  SettingSpec assumed = job.spec;
  Workload workload = engine.workload;
  if (job.search_margin) assumed.variation.reset();
  assumed.timing_margin = job.search_margin.value_or(assumed.timing_margin);
  if (job.tune_for_uniform) {
    assumed.inputs = {};
    assumed.inputs.is_signed = job.spec.inputs.is_signed;
    workload = assumed.workload();
    workload.ask_for_mred(engine.workload.inputs.with_mred);
  }
  FoundFronts found = Engine::of(assumed, workload)->search(options, grouping);
  found.proven_optimal = false;
  for (FoundFront& front : found.fronts) {
    for (FoundDesign& design : front.points)
      std::tie(design.evaluation, design.energy_bound_fj) = std::pair(std::nullopt, std::nullopt);
  }
  return found;
}

/// By front and point. Most designs are on several fronts, and are assessed once.
std::vector<std::vector<std::optional<Figures>>> assess_all(const FoundFronts& found,
                                                            const Assessor& assessor) {
  const auto key = [](const FoundDesign& design) {
    return std::tie(design.circuit, design.precision, design.retiming, design.tradeoff.energy_fj,
                    design.voltages);
  };
  std::map<decltype(key(found.fronts[0].points[0])), int> places;
  std::vector<const FoundDesign*> distinct;
  for (const FoundFront& front : found.fronts) {
    for (const FoundDesign& design : front.points) {
      if (places.try_emplace(key(design), size_of(distinct)).second) distinct.push_back(&design);
    }
  }
  const auto figures =
      parallel_map(size_of(distinct), [&](int i) { return assessor.assess_if_proven(*distinct[i]); });
  std::vector<std::vector<std::optional<Figures>>> all;
  for (const FoundFront& front : found.fronts) {
    all.emplace_back();
    for (const FoundDesign& design : front.points) all.back().push_back(figures[places.at(key(design))]);
  }
  return all;
}

std::optional<SavingSplit> split_saving(const JobFronts& fronts) {
  const auto of = [&](Strategy strategy) {
    return std::ranges::find(fronts, strategy, &FrontResult::strategy)->tradeoffs();
  };
  std::vector<Tradeoff> textbook = of(Strategy::textbook);
  const FrontResult& own = fronts.back();
  if (const auto selected = own.job.selected_only ? own.select(own.job.target) : std::nullopt)
    textbook = {textbook[*selected]};
  const std::optional<Spread> precision = gain_over(of(Strategy::uniform), textbook).energy_ratio;
  const std::optional<Spread> whole = gain_over(of(Strategy::optimized), textbook).energy_ratio;
  if (!precision || !whole || precision->median <= 0 || whole->median <= 0) return std::nullopt;
  SavingSplit split{1 - 1 / precision->median, 1 - precision->median / whole->median};
  if (const std::optional<Spread> bits = gain_over(fronts[0].as_written, textbook).energy_ratio;
      bits && bits->median > 0)
    std::tie(split.precision, split.registers) =
        std::pair(1 - 1 / bits->median, 1 - bits->median / precision->median);
  return split;
}

JobFronts fronts_of(const FoundFronts& found, const Assessor& assessor, const FrontResult& common) {
  const auto figures = assess_all(found, assessor);
  JobFronts fronts;
  for (const FoundFront& front : found.fronts) {
    const std::vector<std::optional<Figures>>& own = figures[fronts.size()];
    FrontResult& result = fronts.emplace_back(common);
    std::tie(result.strategy, result.allowed, result.partial) =
        std::tie(front.strategy, front.allowed, found.partial);
    for (std::size_t i = 0; i < own.size(); ++i)
      own[i] ? result.points.push_back(point_result(front.points[i], own[i].value()))
             : void(++result.unproven);
  }
  fronts[0].as_written = found.as_written;
  compare_fronts(fronts);
  fronts[0].exact_period_ps = found.exact_period_ps;
  fronts[0].proven_optimal = found.proven_optimal;
  fronts[0].fastest_path_ps = found.fastest_path_ps;
  fronts[0].nlopt = {found.stats.nlopt_calls, found.stats.nlopt_failures};
  return fronts;
}

BackToBack run_back_to_back(const Evaluator& evaluator, const Voltages& voltages) {
  const Setting& setting = evaluator.setting();
  const Delays delays = evaluator.delays(voltages);
  // About a twentieth of a second at any width.
  const auto rows = static_cast<std::size_t>(std::max(1000, 800000 / (setting.circuit.size() + 40)));
  const ArcDelays pipelined = pipeline_delays(setting, voltages);
  const Simulation simulation{setting.circuit,          pipelined,          setting.clock_period_ps,
                              setting.inputs.is_signed, Clocking::pipeline, rows};
  Inputs inputs = setting.inputs;
  if (inputs.trace) inputs.trace = std::make_shared<const Trace>(inputs.trace->slice(0, rows));
  return {simulate(simulation,
                   inputs.trace ? *inputs.trace : sample_trace(inputs, setting.circuit.width(), rows, 1)),
          evaluate_delays(setting.circuit, delays, setting.clock_period_ps, inputs).error};
}

}  // namespace

PointResult point_result(const FoundDesign& design, const Figures& figures) {
  const Netlist& netlist = design.netlist;
  return {figures,
          design.energy_bound_fj
              ? std::optional(EnergyBound::of(*design.energy_bound_fj, figures.energy_fj()))
              : std::nullopt,
          design.voltages,
          design.circuit,
          netlist.instance_names(),
          netlist.library && netlist.library->standard_cells
              ? std::make_shared<const NetlistText>(text_of(netlist))
              : nullptr,
          design.precision,
          design.retiming};
}

void compare_fronts(JobFronts& fronts) {
  fronts[0].gains.clear();
  for (FrontResult& front : fronts) {
    std::vector<PointResult> kept;
    for (const std::size_t i : pareto_indices(front.tradeoffs())) kept.push_back(std::move(front.points[i]));
    front.points = std::move(kept);
    if (!front.is_optimized())
      fronts[0].gains.push_back(
          {front.strategy, gain_over(fronts[0].tradeoffs(), front.tradeoffs()), front.points.size()});
  }
  if (fronts[0].is_search() && !fronts[0].points.empty() && fronts[0].points[0].precision)
    fronts[0].saving = split_saving(fronts);
}

Job search_of(Job job) {
  if (!job.options.selected_only && !job.spec.variation)
    job.options.energy_budget_fj = job.options.max_error = job.min_snr_db = std::nullopt;
  return job;
}

JobFronts run_job(const Job& job, const Workload& workload) {
  FrontResult common;
  common.job = record_of(job);
  common.inputs_description = describe_inputs(job.spec.inputs, workload);
  common.sampled =
      job.spec.inputs.gaussian || (workload.rows && !job.spec.inputs.trace && !workload.has_every_row);
  tbb::task_arena arena(job.options.threads > 0 ? job.options.threads : tbb::task_arena::automatic);
  return arena.execute([&] {
    const Assessor assessor(job.spec, workload);
    return fronts_of(search_job(job, *assessor.engine), assessor, common);
  });
}

void select_designs(const Job& job, const Workload& workload, JobFronts& fronts) {
  for (FrontResult& front : fronts) {
    front.job = record_of(job);
    if (job.min_snr_db) front.add_snr();
    front.selected = front.select(front.job.target);
  }
  FrontResult& optimized = fronts[0];
  if (!optimized.selected || !optimized.is_search() || job.spec.clocking != Clocking::reset ||
      job.spec.variation)
    return;
  const PointResult& point = optimized.points[*optimized.selected];
  Setting setting = job.spec.setting(workload.inputs);
  setting.circuit = *optimized.circuit_of(point);
  optimized.back_to_back = run_back_to_back(Evaluator(std::move(setting)), point.voltages);
}

}  // namespace voltadd
