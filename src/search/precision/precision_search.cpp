// Errors are taken in levels, each a fixed factor above the last. At a level, a design costs its energy plus
// a price on its error. A greedy pass down through the levels gives the starts. Each level is then annealed
// by itself, first with the textbook's moves and then with all, and every design that is met is offered to
// the front.
//
// The error is simulated at every step, not estimated from gains. That is fast enough, holds for every
// metric, and sees the errors that are correlated or fed back. Dropping a bit shifts the mean, so a move that
// fails only by its bias gets a few tries at a constant that cancels it.

#include "search/precision/precision_search.hpp"

#include <tbb/task_arena.h>

#include <cmath>

#include "error/metric_table.hpp"
#include "search/precision/precision_moves.hpp"
#include "support/parallel.hpp"

namespace voltadd {
namespace {

struct PrecisionSearchParams {
  double moves_per_term = 13000;
  double most_term_rows = 1.2e11;  ///< Over all moves: terms times rows.
  double terms_per_row = 0.4;      ///< Of a product.
  double lone_term_cost = 9;       ///< More, where rows go one at a time: in a loop, and in logic.
  double textbook_share = 0.2;
  double least_error = 0.02;
  double level_bits = 0.6;  ///< From one level to the next.
  int most_levels = 48;
  double error_share_per_bit = 0.7;  ///< At a level, the error costs this share of one bit's energy.
  /// As shares of the energy of a mean cell.
  double hottest = 0.5;
  double coldest = 0.03;
  int tries_per_outline = 16;
  int most_flips = 3;
  int repairs = 4;
  int constant_passes = 3;
  /// By round: how steeply the price rises. A steep one reaches the designs in the hollows of the front.
  std::array<double, 5> steepness = {1, 1, 4, 4, 4};
  /// Few bits leave few good designs, far apart. So the highest level gets this share more than the mean.
  double tilt = 0.8;
  double outlines_share = 0.3;
  double finding_share = 0.25;  ///< Of that.
  double outline_room = 1.5;    ///< An outline is refined at this many times its own error.
  int outlines_per_level = 3;
  int outline_descents = 3;
  /// Where time is short: the levels that are kept, as factors on a target's error or by count; the tries at
  /// the constants of a truncated design; and the shares of the time left for those designs, for the greedy
  /// passes, and for the moves.
  std::array<double, 2> target_levels = {0.45, 0.9};
  int hurried_levels = 8;
  int hurried_constants = 4;
  double truncating_share = 0.3;
  double descending_share = 0.6;
  double moving_share = 0.8;
  int timed_tries = 16;
};
constexpr PrecisionSearchParams precision_params;

void offer_to(PrecisionFront& front, const PrecisionChoice& choice, const Tradeoff& tradeoff) {
  const auto energy_of = [](const GuessedPrecision& own) { return own.tradeoff.energy_fj; };
  const auto dearer = std::ranges::upper_bound(front, tradeoff.energy_fj, {}, energy_of);
  if (dearer != front.begin() && dearer[-1].tradeoff.error <= tradeoff.error) return;
  const auto first = std::ranges::lower_bound(front, tradeoff.energy_fj, {}, energy_of);
  const auto end = std::find_if(
      first, front.end(), [&](const GuessedPrecision& own) { return own.tradeoff.error < tradeoff.error; });
  front.insert(front.erase(first, end), {choice, tradeoff});
}

void offer_all_to(PrecisionFront& front, const PrecisionFront& more) {
  for (const GuessedPrecision& own : more) offer_to(front, own.choice, own.tradeoff);
}

/// The cost of a design at one level.
struct ErrorLevel {
  double error = 1;
  double price_fj = 0;
  double steepness = 1;

  [[nodiscard]] double cost_fj(double energy_fj, double own_error) const {
    return energy_fj + price_fj * std::pow(own_error / error, steepness) / steepness;
  }
  [[nodiscard]] double cost_fj(const Tradeoff& own) const { return cost_fj(own.energy_fj, own.error); }
};

/// One thread's walk from design to design.
class PrecisionWalk {
 public:
  PrecisionWalk(const DatapathTrials& trials, const HardwarePrices& prices, Metric metric,
                const PrecisionMoves& moves, std::uint64_t seed)
      : steering_(trials, prices, metric),
        moves_(moves),
        random_(Random::mix(seed)),
        has_feedback_(trials.datapath.has_feedback()),
        is_module_(trials.datapath.text.source.has_value()) {
    go_to(PrecisionChoice(trials.datapath));
  }

  /// False if it could overflow.
  bool go_to(PrecisionChoice choice) {
    const std::optional<SteeringScore> score = try_out(choice);
    if (score) keep(std::move(choice), *score);
    return score.has_value();
  }

  void descend(const ErrorLevel& level, const std::function<bool()>& stopped) {
    for (const int term : moves_.products()) {
      for (bool gained = true; gained && !stopped();) {
        PrecisionChoice next = choice_;
        const int near = moves_.move_product_cut(term, 1, next.precision, steering_.layout());
        gained = attempt(std::move(next), near, level, -1e-9 * level.price_fj);
      }
    }
    for (const bool cuts : {false, true}) {
      for (int coefficient = 0; coefficient < moves_.coefficients(); ++coefficient) {
        for (bool gained = true; gained && !stopped();) {
          PrecisionChoice next = choice_;
          const int near = moves_.move_coefficient(coefficient, cuts, 1, next.precision, steering_.layout());
          gained = attempt(std::move(next), near, level, -1e-9 * level.price_fj);
        }
      }
    }
    for (const int word : moves_.words()) {
      for (bool gained = true; gained && !stopped();) {
        PrecisionChoice next = choice_;
        const int bits = moves_.bits_dropped(word, next.precision, steering_.layout());
        const int near = moves_.drop_bits(word, bits + 1, next.precision, steering_.layout(), random_);
        gained = attempt(std::move(next), near, level, -1e-9 * level.price_fj);
      }
    }
  }

  void anneal(const ErrorLevel& level, bool textbook, std::int64_t count, double cell_fj,
              const std::function<bool()>& stopped) {
    for (const std::int64_t first = tried; tried < first + count && !stopped(); ++tried) {
      const double done = static_cast<double>(tried - first) / static_cast<double>(count);
      const double heat_fj = cell_fj * precision_params.hottest *
                             std::pow(precision_params.coldest / precision_params.hottest, done);
      PrecisionChoice next = choice_;
      int near = moves_.propose(textbook, next, steering_, random_);
      if (random_.below(3) == 0) near = moves_.propose(textbook, next, steering_, random_);
      attempt(std::move(next), near, level, -heat_fj * std::log(1 - random_.uniform()));
    }
  }

  /// Drops `bits` low bits of every word, product and real coefficient, and then finds constants.
  void truncate(const Datapath& datapath, int bits, int constants, double price_fj,
                const std::function<bool()>& stopped) {
    PrecisionChoice next(datapath);
    const Layout whole = layout_of(datapath, next.precision).value();
    for (const int word : moves_.words()) moves_.drop_bits(word, bits, next.precision, whole, random_);
    for (const int term : moves_.products()) moves_.move_product_cut(term, bits, next.precision, whole);
    moves_.cut_coefficients(bits, next.precision);
    if (!go_to(std::move(next))) return;
    for (int i = 0; i < constants && !stopped(); ++i) {
      next = choice_;
      moves_.move_constant(no_node, score_.bias, next, steering_, random_);
      const ErrorLevel level{std::max(score_.tradeoff.error, 1e-300), price_fj};
      if (const auto score = try_out(next);
          score && level.cost_fj(score->tradeoff) < level.cost_fj(score_.tradeoff))
        keep(std::move(next), *score);
    }
  }

  /// The front of the designs that leave out only whole terms, by the errors that no constant can mend.
  PrecisionFront find_outlines(std::int64_t count, const std::function<bool()>& stopped) {
    PrecisionFront outlines{{choice_, score_.tradeoff}};
    for (const std::int64_t end = tried + count; tried < end && !stopped();) {
      go_to(outlines[random_.below(size_of(outlines))].choice);
      for (int i = 0; i < precision_params.tries_per_outline; ++i, ++tried) {
        PrecisionChoice next = choice_;
        for (int flips = random_.below(precision_params.most_flips); flips >= 0; --flips)
          moves_.flip_term(next.precision, random_);
        if (const auto score = steering_.score(next); score && !score->misses_target)
          offer_to(outlines, next, {score->tradeoff.energy_fj, score->unbiased_error});
      }
    }
    return outlines;
  }

  [[nodiscard]] const Tradeoff& tradeoff() const { return score_.tradeoff; }

  PrecisionFront front;
  std::int64_t tried = 0;

 private:
  std::optional<SteeringScore> try_out(PrecisionChoice& choice) {
    const std::optional<SteeringScore> score = steering_.score(choice);
    if (!score || score->misses_target) return std::nullopt;
    const bool only_seems_exact = is_module_ && score->tradeoff.error == 0;
    if ((score->rests && !only_seems_exact) || front.empty()) offer_to(front, choice, score->tradeoff);
    return score;
  }

  void keep(PrecisionChoice choice, const SteeringScore& score) {
    steering_.keep();
    choice_ = std::move(choice);
    score_ = score;
  }

  /// Moves to `next`, or to it with other constants, if that costs at most `allowed_fj` more.
  bool attempt(PrecisionChoice next, int near, const ErrorLevel& level, double allowed_fj) {
    if (next.precision == choice_.precision && next.ones == choice_.ones) return false;
    const double limit_fj = level.cost_fj(score_.tradeoff) + allowed_fj;
    std::optional<SteeringScore> best = try_out(next);
    const auto cost_of = [&](const std::optional<SteeringScore>& score) {
      return score ? level.cost_fj(score->tradeoff) : INFINITY;
    };
    // In a loop, a bias grows from row to row, and so looks like noise.
    const bool is_hopeful =
        !best || level.cost_fj(best->tradeoff.energy_fj,
                               has_feedback_ ? score_.tradeoff.error : best->unbiased_error) <= limit_fj;
    for (int repair = 0;
         repair < precision_params.repairs && is_hopeful && near != no_node && cost_of(best) > limit_fj;
         ++repair, ++tried) {
      PrecisionChoice repaired = next;
      moves_.move_constant(near, best ? best->bias : 0, repaired, steering_, random_);
      if (const auto score = try_out(repaired); cost_of(score) < cost_of(best))
        std::tie(next, best) = std::tie(repaired, score);
    }
    if (!best || cost_of(best) > limit_fj) return false;
    keep(std::move(next), *best);
    return true;
  }

  Steering steering_;
  const PrecisionMoves& moves_;
  Random random_;
  bool has_feedback_;
  bool is_module_;
  PrecisionChoice choice_;
  SteeringScore score_;
};

class PrecisionSearch {
 public:
  PrecisionSearch(const DatapathTrials& trials, const HardwarePrices& prices, Metric metric,
                  const PrecisionEffort& effort, TimeBudget& time)
      : trials_(trials),
        datapath_(trials.datapath),
        prices_(prices),
        metric_(metric),
        effort_(effort),
        time_(time),
        moves_(trials) {}

  PrecisionFronts run() {
    PrecisionWalk greedy = walk(0);
    const double exact_fj = greedy.tradeoff().energy_fj;
    PrecisionChoice nothing(datapath_);
    if (moves_.words().empty()) return {greedy.front, greedy.front, greedy.front};
    for (const Datapath::Output& output : datapath_.outputs) {
      const Datapath::Node& node = datapath_.nodes[output.node];
      if (!node.stays_exact) nothing.precision.terms[node.first_term].drop = all_columns;
    }
    greedy.go_to(nothing);
    set_levels(exact_fj,
               Steering(trials_, prices_, metric_).score(nothing).value_or(SteeringScore{}).tradeoff.error);
    greedy.go_to(PrecisionChoice(datapath_));
    fronts_.truncated = greedy.front;
    double moves = all_moves();
    const double try_s = time_of_a_try();
    const int threads = tbb::this_task_arena::max_concurrency();
    const double greedy_tries =
        2.0 * size_of(levels_) * size_of(moves_.words()) + datapath_.widest_output() * all_constants();
    if (try_s * (greedy_tries + moves / threads) > time_.stage_left_s()) {
      time_.note_cut();
      start_in_a_hurry();
      moves = std::min(moves, precision_params.moving_share * threads * time_.stage_left_s() / try_s);
    } else {
      start_greedily(greedy);
    }
    anneal_levels(fronts_.textbook, true, precision_params.textbook_share * moves, 1);
    fronts_.optimized = fronts_.textbook;
    const double outlines_share = precision_params.outlines_share * moves_.word_share();
    refine_outlines(outlines_share * moves);
    for (const double steepness : precision_params.steepness)
      anneal_levels(fronts_.optimized, false,
                    (1 - precision_params.textbook_share - outlines_share) * moves /
                        size_of(precision_params.steepness),
                    steepness);
    return std::move(fronts_);
  }

 private:
  [[nodiscard]] PrecisionWalk walk(std::uint64_t seed) const {
    return {trials_, prices_, metric_, moves_, effort_.seed + seed};
  }

  [[nodiscard]] double all_moves() const {
    const auto terms =
        static_cast<double>(datapath_.terms.size()) + precision_params.terms_per_row * datapath_.product_rows;
    double work = terms;
    for (const Datapath::Node& node : datapath_.nodes) {
      if (node.in_loop || !node.is_sum())
        work += precision_params.lone_term_cost * (node.end_term - node.first_term);
    }
    double rows = 0;
    for (const DatapathJudge& judge : trials_.judges) rows += static_cast<double>(judge.exact[0].size());
    return effort_.effort *
           std::min(precision_params.moves_per_term * terms, precision_params.most_term_rows / work / rows);
  }
  [[nodiscard]] int all_constants() const {
    return 4 * precision_params.constant_passes * size_of(moves_.sums());
  }

  /// It is 0 without a time limit.
  [[nodiscard]] double time_of_a_try() const {
    if (std::isinf(time_.stage_left_s()) || levels_.empty()) return 0;
    PrecisionWalk own = walk(0);
    const Moment since = std::chrono::steady_clock::now();
    own.anneal(levels_[levels_.size() / 2], false, precision_params.timed_tries, cell_fj_, stopped_);
    return own.tried > 0 ? seconds_since(since) / static_cast<double>(own.tried) : 1;
  }

  void start_greedily(PrecisionWalk& greedy) {
    for (const PrecisionFront& own : parallel_map(2, [&](int task) {
           if (task == 0) return truncated_front(all_constants(), stopped_);
           for (const ErrorLevel& level : levels_) greedy.descend(level, stopped_);
           return PrecisionFront();
         }))
      offer_all_to(fronts_.truncated, own);
    fronts_.textbook = std::move(greedy.front);
    offer_all_to(fronts_.textbook, fronts_.truncated);
  }

  /// True once `share` of the stage's time left has gone.
  [[nodiscard]] std::function<bool()> after(double share) const {
    return [this, left_s = (1 - share) * time_.stage_left_s()] {
      return time_.stage_left_s() <= left_s || stopped_();
    };
  }

  /// One pass down through all levels would not get far. So a few levels each start from a truncated design.
  void start_in_a_hurry() {
    std::vector<ErrorLevel> kept;
    if (effort_.target_error > 0) {
      for (const double factor : precision_params.target_levels)
        kept.push_back({factor * effort_.target_error.value(), levels_[0].price_fj});
    } else {
      const std::size_t stride = (levels_.size() - 1) / precision_params.hurried_levels + 1;
      for (std::size_t i = stride / 2; i < levels_.size(); i += stride) kept.push_back(levels_[i]);
    }
    levels_ = std::move(kept);
    offer_all_to(fronts_.truncated, truncated_front(precision_params.hurried_constants,
                                                    after(precision_params.truncating_share)));
    fronts_.textbook = fronts_.truncated;
    const int waves = (size_of(levels_) - 1) / tbb::this_task_arena::max_concurrency() + 1;
    const double each_s = precision_params.descending_share * time_.stage_left_s() / waves;
    for (const PrecisionFront& found : parallel_map(size_of(levels_), [&](int i) {
           if (stopped_()) return PrecisionFront();
           const std::function<bool()> stopped =
               after(std::min(1.0, each_s / std::max(1e-9, time_.stage_left_s())));
           PrecisionWalk own = walk(0);
           own.go_to(best_at(levels_[i], fronts_.truncated));
           own.descend(levels_[i], stopped);
           return std::move(own.front);
         }))
      offer_all_to(fronts_.textbook, found);
  }

  static const PrecisionChoice& best_at(const ErrorLevel& level, const PrecisionFront& front) {
    return std::ranges::min_element(
               front, {}, [&](const GuessedPrecision& known) { return level.cost_fj(known.tradeoff); })
        ->choice;
  }

  void set_levels(double exact_fj, double most_error) {
    const MetricRow& row = row_of(metric_);
    const double degree = std::max(0.5, 1.0 * row.degree);
    const double least = metric_ == Metric::nmed || metric_ == Metric::mred
                             ? precision_params.least_error / trials_.judges[0].largest_output()
                             : precision_params.least_error;
    const double octaves = std::log2(std::max(2.0, most_error / least));
    const int count = std::min(precision_params.most_levels,
                               static_cast<int>(std::ceil(octaves / degree / precision_params.level_bits)));
    bit_fj_ = exact_fj / datapath_.widest_output();
    for (int i = 0; i < count; ++i)
      levels_.push_back(
          {least * std::exp2(octaves * i / count), precision_params.error_share_per_bit * bit_fj_ / degree});
    double cells = 1;
    const Precision exact(datapath_);
    for (const NodeHardware& own : hardware_of(datapath_, exact, layout_of(datapath_, exact).value()))
      cells += own.full_adders + own.flip_flops;
    cell_fj_ = exact_fj / cells;
  }

  [[nodiscard]] PrecisionFront truncated_front(int constants, const std::function<bool()>& stopped) const {
    PrecisionWalk own = walk(1);
    for (int bits = 1; bits < datapath_.widest_output() && !stopped(); ++bits)
      own.truncate(datapath_, bits, constants, bit_fj_, stopped);
    return std::move(own.front);
  }

  /// Which taps a filter keeps decides most at a low SNR, and no walk gets from one good set to another.
  void refine_outlines(double moves) {
    constexpr int walks = 2;
    if (stopped_()) return;
    PrecisionFront outlines;
    for (const PrecisionFront& own : parallel_map(walks, [&](int i) {
           return walk(i).find_outlines(
               static_cast<std::int64_t>(precision_params.finding_share * moves / walks), stopped_);
         }))
      offer_all_to(outlines, own);
    std::vector<std::pair<const GuessedPrecision*, int>> chosen;
    for (const GuessedPrecision& own : outlines) {
      const auto level = std::ranges::lower_bound(levels_, precision_params.outline_room * own.tradeoff.error,
                                                  {}, &ErrorLevel::error) -
                         levels_.begin();
      if (level > 0 && level < size_of(levels_) &&
          std::ranges::count(chosen, level, &std::pair<const GuessedPrecision*, int>::second) <
              precision_params.outlines_per_level)
        chosen.emplace_back(&own, level);
    }
    for (const auto& [found, tried] : parallel_map(size_of(chosen), [&](int i) {
           if (stopped_()) return std::pair(PrecisionFront(), std::int64_t{0});
           PrecisionWalk own = walk(2 + i);
           own.go_to(chosen[i].first->choice);
           for (int level = std::max(0, chosen[i].second - precision_params.outline_descents);
                level < chosen[i].second; ++level)
             own.descend(levels_[level], stopped_);
           own.anneal(
               levels_[chosen[i].second], false,
               static_cast<std::int64_t>((1 - precision_params.finding_share) * moves) / size_of(chosen),
               cell_fj_, stopped_);
           return std::pair(std::move(own.front), own.tried);
         })) {
      offer_all_to(fronts_.optimized, found);
      fronts_.tried += tried;
    }
  }

  void anneal_levels(PrecisionFront& front, bool textbook, double moves, double steepness) {
    const int round = rounds_++;
    for (const auto& [found, tried] : parallel_map(size_of(levels_), [&](int i) {
           if (stopped_()) return std::pair(PrecisionFront(), std::int64_t{0});
           ErrorLevel level = levels_[i];
           level.steepness = steepness;
           if (round % 2 == 1 && i > 0) level.error = std::sqrt(level.error * levels_[i - 1].error);
           PrecisionWalk own = walk(2 + round * levels_.size() + i);
           own.go_to(best_at(level, front));
           own.anneal(level, textbook,
                      static_cast<std::int64_t>(moves * (1 + precision_params.tilt * moves_.word_share() *
                                                                 ((2.0 * i + 1) / size_of(levels_) - 1))) /
                          size_of(levels_),
                      cell_fj_, stopped_);
           return std::pair(std::move(own.front), own.tried);
         })) {
      offer_all_to(front, found);
      fronts_.tried += tried;
    }
  }

  const DatapathTrials& trials_;
  const Datapath& datapath_;
  const HardwarePrices& prices_;
  Metric metric_;
  const PrecisionEffort& effort_;
  TimeBudget& time_;
  std::function<bool()> stopped_ = [&time = time_] { return time.is_stage_over(); };
  PrecisionMoves moves_;
  std::vector<ErrorLevel> levels_;
  double bit_fj_ = 0;
  double cell_fj_ = 0;
  int rounds_ = 0;
  PrecisionFronts fronts_;
};

}  // namespace

PrecisionFronts search_precision(const DatapathTrials& trials, const HardwarePrices& prices, Metric metric,
                                 const PrecisionEffort& effort, TimeBudget& time) {
  return PrecisionSearch(trials, prices, metric, effort, time).run();
}

}  // namespace voltadd
