// The exact datapath is mapped first, in each shape, and each sum keeps the shape in which it cost least.
// That mapping prices the cells of each node, and precisions are searched at those prices. Those that are
// spread evenly over the guessed front are then mapped from the dearest down, each from its neighbour's
// cells. The baselines start from the nearest of those, with as many moves for each gate.

#include "search/precision/datapath_search.hpp"

#include <tbb/task_arena.h>

#include <numeric>
#include <ranges>

#include "datapath/idle_rows.hpp"
#include "search/front/coarse_to_fine.hpp"
#include "search/precision/ladder.hpp"
#include "search/precision/precision_shortlist.hpp"
#include "search/precision/sum_shapes.hpp"

namespace voltadd {
namespace {

struct DatapathSearchParams {
  /// All work, in units of MappingRun::moves(), by the exact design's full adders. A small one needs less
  /// than the base.
  double base_units = 3;
  double adders_per_unit = 150;
  double most_units_per_adder = 0.25;
  /// A product's designs learn little from their neighbours, since each orders its adders anew.
  double product_adders_per_unit = 12;
  double least_product_units = 8;
  double most_product_units = 26;
  /// Shares of that.
  double shapes_share = 0.1;
  double exact_share = 0.14;
  double optimized_share = 0.46;
  double textbook_share = 0.18;
  double truncated_share = 0.05;
  double rails_share = 0.55;    ///< On top, for each count of rails.
  double retiming_share = 0.7;  ///< Likewise for each latency.
  double focused_share = 0.8;   ///< Of each front's work, where only the selected design is wanted.
  double focused_product_share = 0.35;

  /// The cost of a move, in timings of one gate: that for which the units are meant, and that of making it.
  double typical_move_timings = 10;
  double timings_in_a_proposal = 2;

  /// In one design. Less would leave the front noisier than its steps.
  double least_moves_per_adder = 300;
  double product_design_moves = 3;  ///< A factor on that.
  double least_trial_moves_per_adder = 350;
  /// At full effort. A design starts from its neighbour's cells, so a large one can do with few moves.
  double fewest_designs = 28;
  int most_designs = 100;
  int most_product_designs =
      150;  ///< Their guessed energies are rougher, since each has its own order of adders.
  /// Where adders start out as cells, little is left to find. These are factors on all moves, and on those of
  /// one design.
  double seeded_pace = 0.15;
  double seeded_allowance = 0.97;
  double seeded_design_moves = 0.33;
  int rescues = 2;
  std::int64_t rescue_moves_per_gate = 500;
  std::int64_t most_rescue_moves = 500000;
  double gating_lateness = 0.02;  ///< More than this, in periods, is the clock gates' fault and not chance.
  double exact_heat = 0.45;
  std::size_t steering_rows = 2048;
  std::size_t looped_steering_rows = 8192;  ///< Errors need time to build up in a loop.
  std::size_t targeted_steering_rows =
      16384;  ///< The best designs lie at the very edge of an output's own target.
  std::size_t product_steering_rows = 8192;  ///< An OR errs only in one row of 16.
  /// A long filter's error changes slowly, so it takes more rows to tell its size.
  std::size_t steering_rows_per_delay = 16;
  std::size_t stretches = 8;
  std::size_t least_counted_words = 256;
  double seconds_per_unit = 6;
  double cells_per_adder = 1.5;  ///< Where adders start out as cells.
  /// Under a time limit: the precision search's share of the time left, and in a rush.
  double precision_share = 0.4;
  double hurried_precision_share = 0.25;
  double sketch_share = 0.05;
  double least_moves_for_gates = 1500;  ///< In the whole search, for each adder.
  double sketch_heat = 0.15;
  double as_quick = 1.02;  ///< A sketch's delay is mostly that of nets which have no buffers yet.
  double designs_before_baselines = 8;  ///< With time for fewer, those get only what happens to be left.
  double least_fitting = 0.4;  ///< A baseline is left out if it has time for less than this of one design.
};
constexpr DatapathSearchParams datapath_params;

double full_adders_in(const Datapath& datapath, const Precision& precision) {
  constexpr double flip_flop_share = 0.1;  // Of a full adder's moves.
  double adders = 1;
  for (const NodeHardware& own : hardware_of(datapath, precision, layout_of(datapath, precision).value()))
    adders += own.full_adders + flip_flop_share * own.flip_flops;
  return adders;
}

/// The most registers on one way from an input, going round no loop.
std::size_t longest_delay(const Datapath& datapath) {
  std::vector<std::size_t> delays(datapath.size());
  for (const int id : datapath.stages | std::views::join) {
    datapath.for_each_source(
        id, [&](int source, Datapath::Reading, int) { delays[id] = std::max(delays[id], delays[source]); });
    delays[id] += datapath.nodes[id].registered ? 1 : 0;
  }
  return std::ranges::max(delays);
}

double units_for(const Datapath& datapath) {
  const double adders = full_adders_in(datapath, Precision(datapath));
  const double usual = datapath_params.base_units + adders / datapath_params.adders_per_unit;
  const double of_products =
      std::clamp(adders / datapath_params.product_adders_per_unit, datapath_params.least_product_units,
                 datapath_params.most_product_units);
  return std::min(datapath.has_products() ? std::max(usual, of_products) : usual,
                  datapath_params.most_units_per_adder * adders);
}

class DatapathSearch {
 public:
  DatapathSearch(MappingRun& run, const DatapathTrials& trials)
      : run_(run),
        options_(run.options),
        trials_(trials),
        datapath_(trials.datapath),
        busy_rows_(busy_rows(datapath_, trials.rows)),
        toggle_rows_(std::make_shared<const Columns>(
            sample_of(*busy_rows_, DatapathSimulator::block_rows, datapath_params.stretches))),
        units_(units_for(datapath_)) {}

  OneSupplyDesigns run(const std::vector<FoundFront>& lower) {
    using enum Strategy;
    OneSupplyDesigns designs{{{optimized}, {uniform}, {truncated}, {textbook}}};
    plan();
    MappedPrecision exact = run_.is_rushed() ? sketch_exact() : MappedPrecision{};
    if (!is_sketched_) exact = map_exact();
    if (!exact.logic.point && !is_sketched_)
      designs.exact_period_ps = run_.needed_period_ps(exact.logic.mapping.netlist);
    const PrecisionFronts guessed = guess_fronts(exact.logic.mapping);
    exact.guessed = guessed.optimized.back().tradeoff;
    map_fronts(exact, guessed, lower, designs.candidates);
    if (is_sketched_) finish_sketch(exact, guessed, designs.candidates);
    if (!is_seeded_) return designs;
    run_.open_stage(pace_ * units_ * datapath_params.exact_share / 2, exact.logic.mapping.netlist.size());
    if (run_.stopped()) return designs;
    // Which way up an array of adder cells costs less changes from one design to the next.
    std::ranges::transform(exact.shapes, exact.shapes.begin(), turned);
    exact.logic = run_.map(goal(*exact.precision, exact.shapes), run_.one_supply(), {},
                           {run_.moves(pace_ * units_ * datapath_params.exact_share / 2)});
    map_fronts(exact, guessed, lower, designs.candidates);
    return designs;
  }

  MappedPrecision map_exact() {
    const auto exact = std::make_shared<const Precision>(datapath_);
    plan();
    run_.open_stage(units_ * datapath_params.shapes_share);
    std::vector<SumShape> tried = affordable_shapes(*exact);
    run_.learn_aim(goal(*exact, std::vector(datapath_.size(), tried[1])));
    const std::vector<CellMapping> trials = try_gating(*exact, tried);
    // One start is the best trial. The other takes each sum from the trial on time in which it cost least.
    const int best = best_trial(trials, tried);
    const std::vector all_best(datapath_.size(), best);
    const std::array winners{
        all_best, tried[best].cells == SumShape::Cells::none ? cheapest_trials(trials, best) : all_best};
    std::array<std::vector<SumShape>, 2> shapes;
    is_seeded_ = tried[best].cells != SumShape::Cells::none && trials[best].lateness == 0;
    if (is_seeded_) {
      pace_ *= datapath_params.seeded_pace;
      plan();
    }
    run_.open_stage(pace_ * units_ * datapath_params.exact_share, 4.0 * trials[best].netlist.size());
    const std::int64_t moves = run_.moves(pace_ * units_ * datapath_params.exact_share / 4);
    std::vector<MappedLogic> mapped = parallel_map(size_of(winners), [&](int i) {
      if (i > 0 && run_.stopped()) return MappedLogic{};
      CellMapping start{.levels = trials[best].levels, .price = trials[best].price};
      for (int trial = 0; trial < size_of(trials); ++trial)
        std::ranges::copy_if(trials[trial].hints.by_role,
                             std::inserter(start.hints.by_role, start.hints.by_role.end()),
                             [&](const auto& hint) { return winners[i][hint.second.owner] == trial; });
      if (i == 0) start.hints.outputs = trials[best].hints.outputs;
      for (const int trial : winners[i]) shapes[i].push_back(tried[trial]);
      const MappingGoal own = goal(*exact, shapes[i]);
      return run_.map(own, run_.one_supply(), start,
                      {moves, datapath_params.exact_heat, static_cast<std::uint64_t>(1 + i)});
    });
    const auto kept = std::ranges::min_element(mapped, {}, &MappedLogic::rank) - mapped.begin();
    // The better one goes on in both ways: as it is, and lean.
    for (MappedLogic& again : parallel_map(2, [&](int i) {
           if (run_.stopped()) return MappedLogic{};
           return run_.map(goal(*exact, shapes[kept]), run_.one_supply(), mapped[kept].mapping,
                           {moves, datapath_params.exact_heat, static_cast<std::uint64_t>(3 + i), 1, i == 1});
         })) {
      if (again.rank() < mapped[kept].rank()) mapped[kept] = std::move(again);
    }
    MappedLogic logic = rescued(goal(*exact, shapes[kept]), std::move(mapped[kept]));
    run_.close_stage("shapes of the sums", 1);
    return {exact, {}, std::move(logic), shapes[kept]};
  }

 private:
  [[nodiscard]] double focus() const {
    return !run_.is_focused()         ? 1
           : datapath_.has_products() ? datapath_params.focused_product_share
                                      : datapath_params.focused_share;
  }

  /// One brief anneal prices the cells and gives the other designs a start. It is not closed. Sets
  /// `is_sketched_` if the search should go on from it.
  MappedPrecision sketch_exact() {
    const auto exact = std::make_shared<const Precision>(datapath_);
    is_sketched_ = true;
    plan();
    const std::vector<SumShape> tried = hurried_shapes(datapath_, run_.cells);
    const double units = units_ * datapath_params.sketch_share;
    run_.open_stage(units);
    const auto sketch = [&](const SumShape& shape) {
      const std::vector shapes(datapath_.size(), shape);
      const MappingEffort effort{run_.moves(units / 2 / tbb::this_task_arena::max_concurrency()),
                                 datapath_params.sketch_heat};
      return MappedPrecision{
          exact, {}, {run_.anneal(goal(*exact, shapes), run_.one_supply(), {}, effort)}, shapes};
    };
    run_.learn_aim(goal(*exact, std::vector(datapath_.size(), tried[0])));
    const auto is_late = [&](const MappedPrecision& own) {
      return own.logic.mapping.delay_ps > run_.conditions->margin.on_time_ps();
    };
    MappedPrecision best = sketch(tried[0]);
    // A quicker shape also allows a lower supply.
    for (std::size_t i = 1; i < tried.size() && (is_late(best) || best.logic.mapping.levels[0] > 0); ++i) {
      MappedPrecision quick = sketch(tried[i]);
      if (is_late(best)
              ? quick.logic.mapping.delay_ps <= datapath_params.as_quick * best.logic.mapping.delay_ps
              : !is_late(quick) && quick.logic.mapping.energy_fj < best.logic.mapping.energy_fj)
        best = std::move(quick);
    }
    if (is_late(best) && best.logic.mapping.netlist.clock_gates() > 0) {
      may_gate_ = false;
      MappedPrecision plain = sketch(best.shapes[0]);
      may_gate_ = is_late(plain);
      if (!may_gate_) best = std::move(plain);
    }
    run_.close_stage("a sketch of the exact design", 0);
    // Gates are quicker than adder cells, and so allow a lower supply. But they take many more moves.
    const double moves =
        run_.time->part_left_s() * run_.time->moves_per_s() * tbb::this_task_arena::max_concurrency();
    is_sketched_ = (!is_late(best) && best.logic.mapping.levels[0] == 0) ||
                   moves < datapath_params.least_moves_for_gates * full_adders_in(datapath_, *exact);
    may_gate_ = may_gate_ || !is_sketched_;
    return best;
  }

  /// The exact design meets every target. So it is the answer if no other has closed.
  void finish_sketch(const MappedPrecision& exact, const PrecisionFronts& guessed,
                     std::vector<MappedCandidate>& candidates) const {
    const bool has_point =
        std::ranges::any_of(candidates, [](const auto& own) { return own.logic.point.has_value(); });
    if (has_point && run_.is_focused()) return;
    const double units = units_ * (has_point ? datapath_params.exact_share : 1);
    run_.time->expect(exact.logic.mapping.netlist.size());
    run_.open_stage(units, exact.logic.mapping.netlist.size());
    if (has_point && run_.stopped()) return;
    MappedPrecisions whole{exact};
    whole[0].logic = run_.map(goal(*exact.precision, exact.shapes), run_.one_supply(), exact.logic.mapping,
                              {run_.moves(units), datapath_params.exact_heat});
    add_candidates(whole, {Strategy::optimized, Strategy::uniform}, guessed, candidates);
    std::swap(candidates.front(), candidates.back());
    candidates.pop_back();
  }

  void map_fronts(const MappedPrecision& exact, const PrecisionFronts& guessed,
                  const std::vector<FoundFront>& lower, std::vector<MappedCandidate>& candidates) const {
    using enum Strategy;
    const DatapathSearchParams& shares = datapath_params;
    const auto known = [&](std::size_t front) {
      return front < lower.size() ? lower[front].tradeoffs() : std::vector<Tradeoff>();
    };
    MappedPrecisions best{exact};
    run_.time->open_stage(1);
    MappedPrecisions tuned = chosen(guessed.textbook, exact, shares.textbook_share);
    for (MappedPrecision& own :
         mapped_ladder(chosen(best_front(guessed), exact, shares.optimized_share, tuned),
                       shares.optimized_share, known(1), best, false))
      best.push_back(std::move(own));
    run_.close_stage("cells on one supply", best.size());
    tuned = mapped_ladder(std::move(tuned), shares.textbook_share, known(3), best, true);
    run_.time->open_stage(1);
    MappedPrecisions cut = mapped_ladder(chosen(guessed.truncated, exact, shares.truncated_share),
                                         shares.truncated_share, known(2), best, true);
    // Each front's designs are a case of the next one's.
    std::vector<Strategy> fronts{optimized, uniform};
    add_candidates(best, fronts, guessed, candidates);
    fronts.push_back(textbook);
    add_candidates(tuned, fronts, guessed, candidates);
    fronts.push_back(truncated);
    add_candidates(cut, fronts, guessed, candidates);
    run_.close_stage("baselines", candidates.size());
  }

  void plan() {
    const DatapathSearchParams& shares = datapath_params;
    if (is_sketched_) {
      const double baselines_share =
          run_.time->part_left_s() < shares.designs_before_baselines * run_.time->design_s()
              ? 0
              : shares.textbook_share + shares.truncated_share;
      return run_.plan(units_ * (shares.sketch_share + focus() * (shares.optimized_share + baselines_share) +
                                 (run_.is_focused() ? 0 : shares.exact_share)),
                       units_ * shares.rails_share, units_ * shares.retiming_share);
    }
    const double fronts_share =
        (is_seeded_ ? 2 : 1) * (shares.optimized_share + shares.textbook_share + shares.truncated_share);
    run_.plan(units_ * (shares.shapes_share + pace_ * (shares.exact_share + focus() * fronts_share)),
              units_ * pace_ * shares.rails_share * std::midpoint(focus(), 1.0),
              units_ * pace_ * shares.retiming_share * std::midpoint(focus(), 1.0));
  }

  [[nodiscard]] MappingGoal goal(const Precision& precision, const std::vector<SumShape>& shapes) const {
    return goal_of(run_.cells, {graph_of(datapath_, precision),
                                levels_of(datapath_, precision, *toggle_rows_), style_of(shapes)});
  }

  [[nodiscard]] MappingStyle style_of(const std::vector<SumShape>& shapes) const {
    return {shapes, may_gate_,
            static_cast<float>(busy_rows_->at(0).size()) / static_cast<float>(trials_.rows->at(0).size())};
  }

  [[nodiscard]] std::vector<SumShape> affordable_shapes(const Precision& exact) const {
    std::vector<SumShape> shapes = shapes_to_try(datapath_, run_.cells);
    const double affordable = static_cast<double>(run_.moves(units_ * datapath_params.shapes_share)) /
                              full_adders_in(datapath_, exact) / datapath_params.least_trial_moves_per_adder;
    shapes.resize(2 *
                  std::clamp<std::size_t>(static_cast<std::size_t>(affordable / 2), 1, shapes.size() / 2));
    return shapes;
  }

  /// Maps the whole datapath briefly in each shape, and learns from that what a move costs. What the first
  /// two come to may change the others.
  std::vector<CellMapping> try_shapes(const Precision& exact, std::vector<SumShape>& shapes) {
    const std::int64_t moves = run_.moves(units_ * datapath_params.shapes_share / size_of(shapes));
    const auto trial_of = [&](int i) {
      if (i > 1 && run_.stopped()) return CellMapping{};
      // Two shapes often give the same logic, which is then at least annealed in two ways.
      CellMapping trial = run_.anneal(goal(exact, std::vector(datapath_.size(), shapes[i])),
                                      run_.one_supply(), {}, {moves, 1, static_cast<std::uint64_t>(i)});
      // Shapes differ most in their glitches, which the annealer only estimates.
      if (trial.lateness == 0 && !run_.stopped())
        trial.energy_fj =
            ElectricalModel(run_.conditions, trial.netlist).evaluate_closed(trial.voltages).energy.total_fj();
      return trial;
    };
    std::vector<CellMapping> trials = parallel_map(2, trial_of);
    const bool are_late = trials[0].lateness > 0 && trials[1].lateness > 0;
    if (are_late ||
        (shapes.size() > 2 && (trials[1].rank() < trials[0].rank() || datapath_.has_feedback()))) {
      if (are_late || !(datapath_.has_products() || datapath_.has_feedback()))
        shapes.resize(std::max(2, size_of(shapes) - 2));
      shapes.insert(shapes.begin() + 2, quickest_shapes.begin(), quickest_shapes.end());
    }
    std::ranges::move(parallel_map(size_of(shapes) - 2, [&](int i) { return trial_of(2 + i); }),
                      std::back_inserter(trials));
    // A move costs more where its effects spread far, so such a datapath gets fewer.
    double timings = 0;
    for (const CellMapping& trial : trials) timings += static_cast<double>(trial.timings);
    if (run_.time->was_cut()) return trials;  // The time of a move is measured then.
    pace_ =
        datapath_params.typical_move_timings /
        (datapath_params.timings_in_a_proposal + timings / static_cast<double>(moves * size_of(shapes) + 1));
    plan();
    return trials;
  }

  /// A clock gate needs its enable early, so a fast clock may leave no time for one.
  std::vector<CellMapping> try_gating(const Precision& exact, std::vector<SumShape>& shapes) {
    const auto lateness = [](const std::vector<CellMapping>& trials) {
      return std::ranges::min_element(trials, {}, &CellMapping::lateness)->lateness;
    };
    std::vector<SumShape> plain_shapes = shapes;
    std::vector<CellMapping> gated = try_shapes(exact, shapes);
    if (lateness(gated) == 0 || gated[0].netlist.clock_gates() == 0) return gated;
    may_gate_ = false;
    run_.time->open_stage(datapath_params.shapes_share);
    std::vector<CellMapping> plain = try_shapes(exact, plain_shapes);
    may_gate_ = lateness(plain) > lateness(gated) - datapath_params.gating_lateness;
    if (!may_gate_) shapes = std::move(plain_shapes);
    return may_gate_ ? gated : plain;
  }

  /// One that starts from cells leaves moves for more designs, so it wins a near tie.
  [[nodiscard]] static int best_trial(const std::vector<CellMapping>& trials,
                                      const std::vector<SumShape>& shapes) {
    const auto rank = [&](int i) {
      return std::pair(trials[i].lateness,
                       trials[i].energy_fj *
                           (shapes[i].cells != SumShape::Cells::none ? datapath_params.seeded_allowance : 1));
    };
    int best = 0;
    for (int i = 1; i < size_of(trials); ++i) best = rank(i) < rank(best) ? i : best;
    return best;
  }

  /// By node: the trial in which its cells cost least, among the best one and those that are on time.
  [[nodiscard]] std::vector<int> cheapest_trials(const std::vector<CellMapping>& trials, int best) const {
    std::vector<double> least_fj = node_energies_fj(datapath_, trials[best], false);
    std::vector<int> winners(datapath_.size(), best);
    for (int i = 0; i < size_of(trials); ++i) {
      const std::vector<double> own_fj = node_energies_fj(datapath_, trials[i], false);
      for (int id = datapath_.inputs(); id < datapath_.size() && trials[i].lateness == 0; ++id) {
        if (own_fj[id] < least_fj[id]) std::tie(least_fj[id], winners[id]) = std::tie(own_fj[id], i);
      }
    }
    return winners;
  }

  /// A front needs its exact design, so one that is still late gets more moves than its share.
  [[nodiscard]] MappedLogic rescued(const MappingGoal& own, MappedLogic logic) const {
    for (int attempt = 0; attempt < datapath_params.rescues && !logic.point && !run_.stopped(); ++attempt) {
      const MappingEffort effort{
          std::min(datapath_params.most_rescue_moves,
                   datapath_params.rescue_moves_per_gate * logic.mapping.netlist.size()),
          datapath_params.exact_heat, static_cast<std::uint64_t>(attempt)};
      logic = run_.map(own, run_.one_supply(), logic.mapping, effort);
    }
    return logic;
  }

  [[nodiscard]] PrecisionFronts guess_fronts(const CellMapping& exact) const {
    std::size_t words = 0;
    for (const DatapathJudge& judge : trials_.judges) words += judge.words();
    // Where few rows count, more are needed.
    const std::size_t rows = std::max(
        {datapath_.has_feedback() ? datapath_params.looped_steering_rows : datapath_params.steering_rows,
         datapath_params.least_counted_words * busy_rows_->at(0).size() / words,
         datapath_params.steering_rows_per_delay * longest_delay(datapath_)});
    const bool has_targets = std::ranges::any_of(
        datapath_.outputs, [](const Datapath::Output& output) { return output.min_snr_db.has_value(); });
    const DatapathTrials sample(
        trials_,
        std::max(rows, has_targets                ? datapath_params.targeted_steering_rows
                       : datapath_.has_products() ? datapath_params.product_steering_rows
                                                  : 0),
        datapath_.has_feedback() ? 2 : datapath_params.stretches);
    const double volts = run_.cells.volts(exact.levels.back());
    const HardwarePrices prices = prices_of(datapath_, exact, *toggle_rows_,
                                            run_.conditions->technology->output_load_ff * volts * volts / 4);
    run_.time->open_preparation(is_sketched_ ? datapath_params.hurried_precision_share
                                             : datapath_params.precision_share);
    const bool has_target = run_.is_focused() && !options_.energy_budget_fj;
    PrecisionFronts fronts = search_precision(
        sample, prices, options_.metric,
        {run_.full_effort(), run_.seed(), has_target ? options_.max_error : std::nullopt}, *run_.time);
    if (trials_.has_limits()) {
      for (PrecisionFront* front : {&fronts.optimized, &fronts.textbook, &fronts.truncated})
        keep_limits(*front);
    }
    run_.log.add({.designs_judged = fronts.tried});
    run_.close_stage("precision", fronts.optimized.size());
    return fronts;
  }

  /// Drops the designs that keep the trials' limits on the sample, but not on all rows.
  void keep_limits(PrecisionFront& front) const {
    run_.time->open_stage(datapath_params.shapes_share);
    const std::vector<int> meets =
        parallel_in_order(coarse_to_fine(size_of(front), [](int) { return false; }), [&](int i) {
          return !run_.stopped() && trials_.keeps_limits(front[i].choice.precision, options_.metric) ? 1 : 0;
        });
    PrecisionFront kept;
    for (std::size_t i = 0; i < front.size(); ++i) {
      if (meets[i] != 0) kept.push_back(std::move(front[i]));
    }
    if (kept.empty()) kept.push_back({PrecisionChoice(datapath_), front.back().tradeoff});
    front = std::move(kept);
  }

  /// As many designs as `share` of the work can map well.
  [[nodiscard]] int affordable_designs(double share) const {
    const double mean_adders = full_adders_in(datapath_, Precision(datapath_)) / 2;
    const double weight = share / datapath_params.optimized_share;
    const double affordable = static_cast<double>(run_.moves(pace_ * units_ * share)) / mean_adders /
                              datapath_params.least_moves_per_adder /
                              (datapath_.has_products() && !is_seeded_ ? datapath_params.product_design_moves
                               : is_seeded_                            ? datapath_params.seeded_design_moves
                                                                       : 1);
    return static_cast<int>(std::clamp(
        affordable, 2 + weight * datapath_params.fewest_designs * std::sqrt(std::min(1.0, run_.effort())),
        weight * (datapath_.has_products() ? datapath_params.most_product_designs
                                           : datapath_params.most_designs)));
  }

  /// A hurried search has few designs near its target. If those fit only the sample, the textbook's are
  /// better.
  [[nodiscard]] const PrecisionFront& best_front(const PrecisionFronts& guessed) const {
    if (!run_.time->was_cut() || !run_.is_focused() || options_.energy_budget_fj) return guessed.optimized;
    const auto least_fj = [&](const PrecisionFront& front) {
      const PrecisionShortlist shortlist{front, trials_, options_.metric, true};
      return front[std::ranges::min(shortlist.near_target(options_))].tradeoff.energy_fj;
    };
    return least_fj(guessed.textbook) < least_fj(guessed.optimized) ? guessed.textbook : guessed.optimized;
  }

  /// The places of the designs to map, of which there is time for `fitting`.
  [[nodiscard]] PrecisionShortlist::Places shortlist_of(const PrecisionFront& front, double share,
                                                        double fitting,
                                                        const MappedPrecisions& rivals) const {
    const PrecisionShortlist shortlist{front, trials_, options_.metric, run_.time->was_cut()};
    if (run_.is_focused()) return shortlist.near_target(options_);
    const double count = std::min<double>(affordable_designs(share), fitting);
    if (count < affordable_designs(share)) run_.time->note_cut();
    std::vector<const Precision*> answered;
    for (std::size_t i = 0; i < rivals.size() && !run_.time->was_cut(); ++i)
      answered.push_back(rivals[i].precision.get());
    PrecisionShortlist::Places places = shortlist.spread(static_cast<int>(count), answered);
    if (run_.time->was_cut() && options_.max_error) places.merge(shortlist.near_target(options_));
    return places;
  }

  /// Dearest first, without the exact design.
  [[nodiscard]] MappedPrecisions chosen(const PrecisionFront& front, const MappedPrecision& exact,
                                        double share, const MappedPrecisions& rivals = {}) const {
    MappedPrecisions designs;
    const double fitting =
        run_.designs_that_fit(pace_ * units_ * share * focus(), exact.logic.mapping.netlist.size() / 2.0);
    if (fitting < datapath_params.least_fitting && share < datapath_params.optimized_share) {
      run_.time->note_cut();
      return designs;
    }
    for (const int place : shortlist_of(front, share, fitting, rivals)) {
      const Precision& own = front[place].choice.precision;
      if (own != *exact.precision && layout_of(datapath_, own))
        designs.push_back({std::make_shared<const Precision>(own),
                           front[place].tradeoff,
                           {},
                           exact.shapes,
                           full_adders_in(datapath_, own)});
    }
    // Of those that meet a target, the cheapest is the likeliest answer.
    const double most = is_sketched_ && !options_.energy_budget_fj
                            ? std::min<double>(fitting, tbb::this_task_arena::max_concurrency())
                            : fitting;
    if (run_.is_focused() && size_of(designs) > std::max(1.0, most)) {
      run_.time->note_cut();
      designs.erase(designs.begin(), designs.end() - std::max(1, static_cast<int>(most)));
    }
    return designs;
  }

  /// A baseline's designs start from the nearest of `donors`, and the others from the first.
  [[nodiscard]] MappedPrecisions mapped_ladder(MappedPrecisions designs, double share,
                                               const std::vector<Tradeoff>& lower,
                                               const MappedPrecisions& donors, bool from_nearest) const {
    const double units = pace_ * units_ * share * focus();
    const double cells_per_adder =
        donors[0].logic.mapping.netlist.size() / full_adders_in(datapath_, *donors[0].precision);
    double adders = 0;
    for (const MappedPrecision& design : designs) adders += design.full_adders;
    if (!designs.empty()) run_.time->expect(cells_per_adder * designs[0].full_adders);
    run_.open_stage(units, cells_per_adder * adders);
    return Ladder{run_, [&](const Precision& precision) { return goal(precision, donors[0].shapes); }, units}
        .map(std::move(designs), lower, donors, from_nearest);
  }

  /// A baseline also takes any design whose bits are those of one of its own.
  void add_candidates(MappedPrecisions& designs, const std::vector<Strategy>& fronts,
                      const PrecisionFronts& guessed, std::vector<MappedCandidate>& candidates) const {
    std::ranges::move(
        parallel_map(size_of(designs),
                     [&](int i) {
                       const std::shared_ptr<const Precision> precision = designs[i].precision;
                       const double error = designs[i].logic.point || options_.latency
                                                ? trials_.errors(*precision).metrics[options_.metric]
                                                : 0;
                       MappedCandidate candidate{
                           [&datapath = datapath_, precision, rows = toggle_rows_,
                            style = style_of(designs[i].shapes)](const MappingRun&) {
                             return MappingSubject{graph_of(datapath, *precision),
                                                   levels_of(datapath, *precision, *rows), style};
                           },
                           [precision, error](const CellMapping&, FoundDesign& point) {
                             std::tie(point.precision, point.tradeoff.error) = std::tie(precision, error);
                           },
                           fronts,
                           {},
                           designs[i].guessed.energy_fj};
                       const auto has_it = [&](const PrecisionFront& front) {
                         return *precision == Precision(datapath_) ||
                                std::ranges::any_of(front, [&](const GuessedPrecision& own) {
                                  return own.choice.precision == *precision;
                                });
                       };
                       if (has_it(guessed.truncated)) candidate.fronts.push_back(Strategy::truncated);
                       if (has_it(guessed.truncated) || has_it(guessed.textbook))
                         candidate.fronts.push_back(Strategy::textbook);
                       return candidate.with(std::move(designs[i].logic));
                     }),
        std::back_inserter(candidates));
  }

  MappingRun& run_;
  const SearchOptions& options_;
  const DatapathTrials& trials_;
  const Datapath& datapath_;
  std::shared_ptr<const Columns> busy_rows_;
  std::shared_ptr<const Columns> toggle_rows_;
  bool may_gate_ = true;
  bool is_sketched_ = false;  ///< The exact design has had only one brief anneal.
  double units_;
  double pace_ = 1;         ///< A factor on them, once the cost of a move is known.
  bool is_seeded_ = false;  ///< The adders start out as cells.
};

}  // namespace

OneSupplyDesigns search_datapath(MappingRun& run, const DatapathTrials& trials,
                                 const std::vector<FoundFront>& lower) {
  return DatapathSearch(run, trials).run(lower);
}

MappedLogic map_as_written(MappingRun& run, const DatapathTrials& trials) {
  return DatapathSearch(run, trials).map_exact().logic;
}

double rough_cells(const Datapath& datapath) {
  return datapath_params.cells_per_adder * full_adders_in(datapath, Precision(datapath));
}

double rough_duration_s(const Datapath& datapath, const SearchOptions& options) {
  return options.effort * datapath_params.seconds_per_unit * units_for(datapath) *
         (1 + datapath_params.rails_share *
                  (options.supply.rail_count.value_or(size_of(options.supply.rails_v)) - 1));
}

}  // namespace voltadd
