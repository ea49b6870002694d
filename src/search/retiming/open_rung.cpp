#include "search/retiming/open_rung.hpp"

namespace voltadd {
namespace {

struct RungParams {
  /// As StepDelays has them: a flip-flop's delay and its setup time, and each column that a carry passes.
  float launch_ands = 4;
  float setup_ands = 1;
  float ripple_ands = 1.2F;
  float prefix_ands = 0.4F;
  float depth_step = 0.97F;
  float coarse_depth_step = 0.88F;  ///< For a design of more nodes than this:
  int coarse_nodes = 2000;
  /// A design tries this many depths, from this many times its neighbour's.
  int near_depths = 3;
  float more_depth = 1.08F;
  double flip_flop_ticks = 1.6;  ///< With its data, a flip-flop costs this many times its clock.
};
constexpr RungParams rung_params;
constexpr float least_step_ands = 0.1F;

float period_ands(float depth_ands) { return rung_params.launch_ands + depth_ands + rung_params.setup_ands; }

}  // namespace

OpenRung::OpenRung(const MappingRun& run, const Rung& rung, int latency)
    : run_(run), rung_(rung), latency_(latency), subject_(rung.candidate->subject(run)) {
  const std::optional<WordGraph::Carries>& carries = subject_.graph.words.back().carries;
  by_joins_ = carries && carries->keeps_joins && !run.options.structure;
  // The lags must be those of the graph that a design file gives.
  written_ = std::make_shared<const ExpandedGraph>(
      expanded(rung.described.circuit ? graph_of(*rung.described.circuit, true) : subject_.graph, by_joins_));
}

std::vector<Trial> OpenRung::trials(bool prefix) const {
  if (prefix && by_joins_) return {};
  const Placement plain = placer(prefix, 0, 0).judged(std::vector<int>(written_->bits.size()));
  const float step = written_->bits.size() > rung_params.coarse_nodes ? rung_params.coarse_depth_step
                                                                      : rung_params.depth_step;
  std::vector<Trial> all;
  for (float depth_ands = plain.depth_ands; depth_ands > 0 && !run_.stopped();) {
    std::optional<Placement> placement = placer(prefix, latency_, depth_ands).place(depth_ands);
    if (!placement) break;
    depth_ands = std::min(depth_ands, placement->depth_ands) * step - least_step_ands;
    if (latency_ > 0 || placement->depth_ands < plain.depth_ands || placement->flip_flops < plain.flip_flops)
      all.push_back({prefix, std::move(*placement)});
  }
  rank(all, rung_.candidate->logic.mapping, plain);
  return all;
}

void OpenRung::rank(std::vector<Trial>& trials, const CellMapping& mapping, const Placement& mapped) const {
  const int top = mapping.levels.back();
  const double flip_flop_fj =
      rung_params.flip_flop_ticks * run_.cells.supply(top).cells[run_.cells.flip_flop].tick_fj +
      run_.cells.clock_tree_fj(top);
  for (Trial& own : trials)
    own.guessed_fj =
        (mapping.cost_fj() + (own.placement.flip_flops - mapped.flip_flops) * flip_flop_fj) *
        run_.energy_factor(mapping, period_ands(own.placement.depth_ands) / period_ands(mapped.depth_ands));
  std::ranges::stable_sort(trials, {}, &Trial::guessed_fj);
}

std::optional<Trial> OpenRung::following(const Trial& before) const {
  const RegisterPlacer own = placer(before.prefix, latency_, before.placement.depth_ands);
  std::vector<Trial> near;
  for (float depth_ands = before.placement.depth_ands * rung_params.more_depth;
       size_of(near) < rung_params.near_depths;) {
    std::optional<Placement> placement = own.place(depth_ands);
    if (!placement) break;
    depth_ands = std::min(near.empty() ? before.placement.depth_ands + least_step_ands : depth_ands,
                          placement->depth_ands - least_step_ands);
    near.push_back({before.prefix, std::move(*placement)});
  }
  if (near.empty()) return std::nullopt;
  rank(near, before.mapped.logic.mapping, {{}, near[0].placement.flip_flops, before.placement.depth_ands});
  return std::move(near[0]);
}

void OpenRung::map(Trial& trial, const CellMapping& start, const MappingEffort& effort) const {
  const auto retiming =
      std::make_shared<const Retiming>(retiming_of(*written_, trial.placement.lags, latency_, by_joins_));
  MappingStyle style = subject_.style;
  style.shapes.resize(written_->words.words.size());
  for (SumShape& shape : style.shapes)
    std::tie(shape.prefix, shape.quickest) = std::pair(trial.prefix, shape.order == AdderTiming::none);
  const MappedCandidate candidate{
      [written = written_, retiming, style, inputs = subject_.levels](const MappingRun&) {
        ExpandedGraph moved = retimed(*written, *retiming).graph;
        WordLevels levels = levels_of(moved, inputs);
        return MappingSubject{std::move(moved.words), std::move(levels), style};
      },
      [described = rung_.described, retiming](const CellMapping&, FoundDesign& point) {
        std::tie(point.circuit, point.precision, point.retiming, point.tradeoff.error) =
            std::tie(described.circuit, described.precision, retiming, described.tradeoff.error);
      },
      {Strategy::optimized, Strategy::uniform}};
  trial.mapped = candidate.with(run_.map(candidate.goal(run_), run_.one_supply(), start, effort));
}

RegisterPlacer OpenRung::placer(bool prefix, int latency, float depth_ands) const {
  const PortTimes ports = run_.conditions->port_times();
  const double ands_per_ps = period_ands(depth_ands) / run_.conditions->margin.on_time_ps();
  return {written_->bits,
          latency,
          {prefix ? rung_params.prefix_ands : rung_params.ripple_ands,
           static_cast<float>(ports.input_ps * ands_per_ps) - rung_params.launch_ands,
           static_cast<float>(ports.output_ps * ands_per_ps) - rung_params.setup_ands}};
}

}  // namespace voltadd
