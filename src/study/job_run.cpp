// Every job goes one way: search, prove, assess, and keep the points that still beat the others.
#include "study/job_run.hpp"

#include <map>
#include <numeric>

#include "search/front/coarse_to_fine.hpp"
#include "study/assessment.hpp"
#include "support/parallel.hpp"

namespace voltadd {
namespace {

SearchOptions options_of(const Job& job, const Engine& engine) {
  SearchOptions options = job.options;
  if (job.min_snr_db && options.metric == Metric::mse)
    options.max_error = engine.signal_power() / std::pow(10, *job.min_snr_db / 10);
  return options;
}

/// The search may be told to assume uniform inputs, or a margin in place of dies. Its designs are then
/// assessed in the real setting.
FoundFronts search_job(const Job& job, const SearchOptions& options, const Engine& engine) {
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

struct Assessment {
  std::optional<Figures> figures = {};  ///< Unset if the proof was too hard, or there was no time.
  bool had_time = true;
};

/// The designs that answer the target come first, and then ever finer ones of each front.
std::vector<std::pair<int, int>> by_urgency(const FoundFronts& found, const SearchOptions& options) {
  std::vector<std::tuple<int, int, int>> ranked;
  for (int front = 0; front < size_of(found.fronts); ++front) {
    const std::vector<Tradeoff> points = found.fronts[front].tradeoffs();
    const int selected = static_cast<int>(
        select_point(points, options.energy_budget_fj, options.max_error).value_or(points.size() - 1));
    std::vector<int> order = coarse_to_fine(size_of(points), [&](int i) { return i + 1 == size_of(points); });
    std::ranges::stable_partition(order, [&](int i) { return i == selected; });
    for (int rank = 0; rank < size_of(order); ++rank) ranked.emplace_back(rank, front, order[rank]);
  }
  std::ranges::sort(ranked);
  std::vector<std::pair<int, int>> places;
  places.reserve(ranked.size());
  for (const auto& [rank, front, point] : ranked) places.emplace_back(front, point);
  return places;
}

/// A little past the time limit. A proof that starts later than that still gets a moment.
ProofDeadline proof_deadline(const SearchOptions& options, double since_s) {
  constexpr double share = 1.05;
  constexpr double moment_s = 1;
  constexpr double longest_s = 1e9;  // The clock's count must not overflow.
  const double left_s = std::clamp(share * options.time_limit_s.value_or(INFINITY) - since_s, 0.0, longest_s);
  return {std::chrono::steady_clock::now() +
          std::chrono::duration_cast<Moment::duration>(std::chrono::duration<double>(left_s + moment_s))};
}

/// By front and point. Most designs are on several fronts, and are assessed once. A search leaves time for
/// that. Where it has left too little, the least urgent designs go.
std::vector<std::vector<Assessment>> assess_all(const FoundFronts& found, const Assessor& assessor,
                                                const SearchOptions& options) {
  constexpr double overtime_share = 1.03;
  constexpr double overtime_s = 0.7;
  const auto key = [](const FoundDesign& design) {
    return std::tie(design.circuit, design.precision, design.retiming, design.tradeoff.energy_fj,
                    design.voltages);
  };
  std::map<decltype(key(found.fronts[0].points[0])), int> places;
  std::vector<const FoundDesign*> distinct;
  for (const auto& [front, point] : by_urgency(found, options)) {
    const FoundDesign& design = found.fronts[front].points[point];
    if (places.try_emplace(key(design), size_of(distinct)).second) distinct.push_back(&design);
  }
  std::vector<int> order(distinct.size());
  std::iota(order.begin(), order.end(), 0);
  const double end_s = overtime_share * options.time_limit_s.value_or(INFINITY) + overtime_s;
  std::atomic<double> last_s = 0;
  const std::vector<Assessment> assessed = parallel_in_order(order, [&](int i) {
    const double since_s = seconds_since(assessor.engine->start);
    if (i > 0 && since_s + last_s > end_s) return Assessment{.had_time = false};
    try {
      Assessment own{assessor.assess_if_proven(*distinct[i], proof_deadline(options, since_s))};
      last_s = seconds_since(assessor.engine->start) - since_s;
      return own;
    } catch (const ProofDeadline::Passed&) {
      return Assessment{.had_time = false};
    }
  });
  std::vector<std::vector<Assessment>> all;
  for (const FoundFront& front : found.fronts) {
    all.emplace_back();
    for (const FoundDesign& design : front.points) all.back().push_back(assessed[places.at(key(design))]);
  }
  return all;
}

std::optional<SavingSplit> split_saving(const JobFronts& fronts) {
  const auto of = [&](Strategy strategy) {
    return std::ranges::find(fronts, strategy, &FrontResult::strategy)->tradeoffs();
  };
  std::vector<Tradeoff> textbook = of(Strategy::textbook);
  const FrontResult& own = fronts.back();
  if (textbook.empty()) return std::nullopt;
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

JobFronts fronts_of(const FoundFronts& found, const Assessor& assessor, const SearchOptions& options,
                    const FrontResult& common) {
  const auto assessed = assess_all(found, assessor, options);
  const bool had_time = std::ranges::all_of(
      assessed, [](const auto& front) { return std::ranges::all_of(front, &Assessment::had_time); });
  JobFronts fronts;
  for (const FoundFront& front : found.fronts) {
    const std::vector<Assessment>& own = assessed[fronts.size()];
    FrontResult& result = fronts.emplace_back(common);
    std::tie(result.strategy, result.allowed) = std::tie(front.strategy, front.allowed);
    result.partial = found.partial || !had_time;
    for (std::size_t i = 0; i < own.size(); ++i) {
      if (const std::optional<Figures>& figures = own[i].figures)
        result.points.push_back(point_result(front.points[i], *figures));
      result.unproven += own[i].had_time && !own[i].figures ? 1 : 0;
    }
  }
  fronts[0].needed_time_s = found.needed_time_s;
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

JobFronts run_job(const Job& given, const Workload& workload) {
  const Job job = search_of(given);
  FrontResult common;
  common.job = record_of(job);
  common.inputs_description = describe_inputs(job.spec.inputs, workload);
  common.sampled =
      job.spec.inputs.gaussian || (workload.rows && !job.spec.inputs.trace && !workload.has_every_row);
  tbb::task_arena arena(job.options.threads > 0 ? job.options.threads : tbb::task_arena::automatic);
  return arena.execute([&] {
    const Assessor assessor(job.spec, workload);
    // In library cells, a target steers a whole front only once a time limit has cut it. That is never kept.
    const SearchOptions aimed = options_of(given, *assessor.engine);
    const bool may_hurry = job.spec.standard_cells && job.options.time_limit_s;
    FoundFronts found;
    try {
      found = search_job(job, may_hurry ? aimed : options_of(job, *assessor.engine), *assessor.engine);
    } catch (const TooLittleTime& error) {
      found = {.fronts = {FoundFront{}}, .partial = true, .needed_time_s = error.needed_s};
    }
    return fronts_of(found, assessor, aimed, common);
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
