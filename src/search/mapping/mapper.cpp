// Simulated annealing on energy plus a price on delay. Delay is a smooth maximum over the outputs, so that a
// move which helps one of several critical paths counts.
//
// Where the supply can move, the price is what the supply charges for speed, and the supply follows the
// delay. Where it cannot, the price rises while the netlist is late and falls while it is not.

#include "search/mapping/mapper.hpp"

#include <algorithm>
#include <cmath>

#include "search/mapping/cover_netlist.hpp"

namespace voltadd {
namespace {

struct MapperParams {
  /// Temperatures, as shares of a mean gate's energy.
  double hottest = 0.25;
  double coldest = 0.01;
  double nearly_cold = 0.03;
  /// The smooth maximum is the 32-norm at first. It sharpens as the netlist cools, so that no slack is
  /// wasted.
  int sharpness_doublings = 5;
  double sharpenings = 2.5;
  int least_epochs = 150;
  int most_moves_per_gate = 10;  ///< In an epoch, after which timing is refreshed and the price moves.
  double price_range = 8;        ///< How far the price can move in a run, as a logarithm.
  double first_price = 3;        ///< High, so that a fast start is not undone before the price has settled.
  /// Above this price the temperature rises with it. Otherwise a late netlist would freeze as it is.
  double heating_price = 3;
  double least_price = 0.02;
  double most_price = 30;
  /// A move is dropped unweighed if it adds this many gates' energy more than the draw allows.
  double hopeless_gates = 0.6;
  double spreading_gates = 0.2;  ///< The same, while its effects spread through a datapath.
  double likely_gain = 0.005;    ///< The share of delay that one move may be hoped to save.
  /// In a datapath of more gates, a move is first judged by the cells that it touches. That misses what it
  /// saves in glitches far away, which a small datapath can afford to follow.
  int screened_gates = 400;
  /// There, this share of the moves goes to the paths that come this near to the longest.
  double focused_share = 0.5;
  double critical_share = 0.9;
  double mending_share = 0.85;  ///< The same while a warm start is mended.
  double mended_ratio = 1.03;
  double settling_share = 0.04;  ///< Of the moves: at the end, from the best netlist, and only downhill.
  double rail_spacing = 0.1;     ///< Of the highest supply, at the start, if there is no step limit.
  /// To note a best netlist takes a pass over it. Past this many gates, that happens only between batches.
  int large_gates = 800;
  int large_datapath_gates = 150;  ///< Runs on datapaths are short, so most of their moves find a new best.
  int batch_moves = 256;           ///< After which a stop is seen.
  /// Leaves room for rounding, in this model and in the tools that check it.
  double safe_share = 1 - 1e-4;
};
constexpr MapperParams mapper_params;

class CellAnnealer {
 public:
  CellAnnealer(const MappingContext& context, MappingGoal goal, MappingRails rails, const CellMapping& start,
               const MappingEffort& effort)
      : context_(context),
        cells_(context.cells),
        goal_(std::move(goal)),
        effort_(effort),
        random_(Random::mix(effort.seed)),
        movable_(!rails.listed && cells_.levels() > 1),
        toggles_(goal_.network, goal_.signatures, goal_.busy_share),
        on_time_ps_(cells_.conditions.margin.on_time_ps() * effort.aim * mapper_params.safe_share),
        price_(start.price > 0 ? start.price : mapper_params.first_price),
        start_ratio_(start.delay_ps / on_time_ps_),
        lean_(effort.lean.value_or(start.lean)) {
    clear(first_levels(rails, start.levels));
    spreads_ = movable_ && !start.levels.empty() && size_of(start.levels) < rails.count;
    // Each cell starts on the supply that it had.
    const auto rail_of = [&](int old_rail) {
      if (start.levels.empty() || rails.count == 1) return rails.count - 1;
      return rails.listed ? start.levels[old_rail]
                          : std::max(0, old_rail + rails.count - size_of(start.levels));
    };
    const bool keeps_rails = size_of(start.levels) == rails.count;
    CoverHints moved = keeps_rails ? CoverHints{} : start.hints;
    for (auto& [role, hint] : moved.by_role) hint.recipe.rail = rail_of(hint.recipe.rail);
    moves_->build(goal_.outputs, keeps_rails ? start.hints : moved, rail_of(size_of(start.levels) - 1));
  }

  CellMapping run() {
    note_if_best();
    const int gates = cover_->totals().gates;
    if (gates == 0) return result();
    context_.time.note_setup(gates + size_of(goal_.network.registers()), goal_.network.has_heaps());
    const Moment moving_since = std::chrono::steady_clock::now();
    effort_.moves -= mend();
    // In a hurry, a part of an epoch is better than none.
    const std::int64_t least_moves =
        context_.time.was_cut() ? std::clamp<std::int64_t>(effort_.moves, 1, gates) : gates;
    const std::int64_t epoch_moves =
        std::clamp<std::int64_t>(effort_.moves / mapper_params.least_epochs, least_moves,
                                 std::int64_t{mapper_params.most_moves_per_gate} * gates);
    const std::int64_t epochs = effort_.moves / epoch_moves;
    const auto settling =
        static_cast<std::int64_t>(std::ceil(mapper_params.settling_share * static_cast<double>(epochs)));
    const double hottest = std::max(mapper_params.coldest, mapper_params.hottest * effort_.heat);
    const double price_step =
        std::exp(std::clamp(mapper_params.price_range / static_cast<double>(epochs + 1), 0.02, 0.2));
    for (std::int64_t epoch = 0; epoch < epochs - settling && !stopped(); ++epoch) {
      epoch = std::min(epochs - settling - 1, caught_up(epoch, epochs, seconds_since(moving_since)));
      // An empty rail would drift away before any cell has come to it.
      steer(price_step, !spreads_ || 2 * epoch > epochs);
      const double done = static_cast<double>(epoch) / static_cast<double>(epochs - settling);
      const double temperature = hottest * std::pow(mapper_params.coldest / hottest, done);
      const double cooled = std::log(mapper_params.hottest / temperature) /
                            std::log(mapper_params.hottest / mapper_params.coldest);
      doublings_ = mapper_params.sharpness_doublings + static_cast<int>(mapper_params.sharpenings * cooled);
      cover_->sharpen(on_time_ps_, doublings_);
      run_epoch(epoch_moves, temperature);
    }
    restore_best();
    for (std::int64_t epoch = 0; epoch < settling && !stopped(); ++epoch) run_epoch(epoch_moves, 0);
    moving_s_ = moves_made_ > 0 ? seconds_since(moving_since) : 0;
    if (epochs > 0) restore_best();
    return result();
  }

 private:
  using Score = std::pair<double, double>;  ///< As CellMapping::rank().

  [[nodiscard]] bool stopped() const {
    const bool is_late = context_.time.anneal_left_s() <= 0;
    if (is_late) context_.time.note_cut();
    return is_late;
  }

  /// An anneal that is stopped while hot is worthless. So one that cannot end in time cools faster.
  [[nodiscard]] std::int64_t caught_up(std::int64_t epoch, std::int64_t epochs, double spent_s) const {
    const double done = spent_s / (spent_s + std::max(1e-9, context_.time.anneal_left_s()));
    const auto due = static_cast<std::int64_t>(done * static_cast<double>(epochs));
    if (due > epoch) context_.time.note_cut();
    return std::max(epoch, due);
  }

  /// Those of the start, and any more below them: a netlist has too many cells to find its way down from the
  /// top.
  [[nodiscard]] std::vector<int> first_levels(MappingRails rails, std::vector<int> levels) const {
    if (rails.level) return {*rails.level};
    if (levels.empty() || rails.listed) levels = {cells_.levels() - 1};
    const int top = levels.back();
    int spacing = rails.listed ? 1 : cells_.limit_levels;
    while (spacing < top && cells_.limit_levels == 0 && !rails.listed &&
           cells_.volts(top - spacing) > (1 - mapper_params.rail_spacing) * cells_.volts(top))
      ++spacing;
    while (size_of(levels) < rails.count) levels.insert(levels.begin(), std::max(0, levels[0] - spacing));
    return {levels.end() - rails.count, levels.end()};
  }

  /// The few signals that a warm start had no cells for are slow at first. Until they have caught up, only
  /// their paths move, or all others would give up their speed to match. Gives the moves that this took.
  std::int64_t mend() {
    const int moves = cover_->totals().gates / 2 + 1;
    const double ratio = std::max(1.0, start_ratio_);
    const bool may_mend = start_ratio_ > 0 && goal_.network.has_heaps();
    std::int64_t made = 0;
    for (; may_mend && delay_ratio() > mapper_params.mended_ratio * ratio && made < effort_.moves / 2 &&
           !stopped();
         made += moves) {
      mending_ps_ =
          static_cast<float>(on_time_ps_ * std::max(ratio, mapper_params.mending_share * delay_ratio()));
      run_epoch(moves, 2 * mapper_params.coldest);
      cover_->refresh();
    }
    mending_ps_ = 0;
    return made;
  }

  void clear(const std::vector<int>& levels) {
    timings_ += cover_ ? cover_->timings() : 0;
    cover_.emplace(cells_, goal_.network, toggles_, levels);
    moves_.emplace(cells_, goal_.network, *cover_, random_);
    cover_->sharpen(on_time_ps_, doublings_);
    read_levels();
  }

  void restore_best() {
    clear(best_levels_);
    for (const auto& [signal, recipe] : best_recipes_) cover_->set(signal, recipe);
    for (int k = 0; k < size_of(best_outputs_); ++k) cover_->set_output(k, best_outputs_[k]);
    cover_->refresh();
  }

  void read_levels() {
    const int top = cover_->levels().back();
    if (!movable_) return;
    const int low = std::min(top, cells_.levels() - 2);
    constexpr double steepest = 8;
    // Behind a linear regulator, energy goes only as the supply.
    const std::optional<Chip>& chip = cells_.conditions.chip;
    supply_price_ = (chip && chip->supply_v && chip->regulator == Chip::Regulator::linear ? 1 : 2) *
                    std::log(cells_.volts(low + 1) / cells_.volts(low));
    supply_price_ /=
        std::max(supply_price_ / steepest, std::log(cells_.pace_ps(low) / cells_.pace_ps(low + 1)));
    least_ratio_ = cells_.pace_ps(top) / cells_.pace_ps(0);
    most_ratio_ = cells_.pace_ps(top) / cells_.pace_ps(cells_.levels() - 1);
    floating_ = top > 0 && top + 1 < cells_.levels();
  }

  /// The longest path over the time allowed.
  [[nodiscard]] double delay_ratio() const {
    float latest_ps = cover_->captures().latest_ps;
    for (const Signal output : cover_->outputs()) latest_ps = std::max(latest_ps, cover_->arrival_ps(output));
    return latest_ps / on_time_ps_;
  }

  /// The logarithm of the smooth maximum of that ratio, and of 1 where time to spare is worth nothing.
  [[nodiscard]] double log_delay() const {
    double sum = (floating_ ? 1e-300 : 1) + cover_->captures().terms;
    for (const Signal output : cover_->outputs())
      sum += sharpened(cover_->arrival_ps(output) / on_time_ps_, doublings_);
    return std::log(sum) / (1U << doublings_);
  }

  [[nodiscard]] Score score() const {
    constexpr double rounding = 1e-4;
    const double ratio = delay_ratio();
    const double excess = cover_->totals().excess > rounding ? cover_->totals().excess : 0;
    return {
        std::max(0.0, ratio / most_ratio_ - 1) + excess,
        cover_->totals().energy_fj * std::pow(std::clamp(ratio, least_ratio_, most_ratio_), supply_price_)};
  }

  void note_if_best() {
    if (score() >= best_) return;
    cover_->refresh();  // Small changes were not passed on.
    if (const Score own = score(); own < best_) {
      best_ = own;
      best_recipes_.clear();
      for (const int slot : cover_->in_order())
        best_recipes_.emplace_back(cover_->nodes()[slot].signal, cover_->nodes()[slot].recipe);
      best_outputs_ = cover_->outputs();
      best_levels_ = cover_->levels();
    }
  }

  void shift_levels(int by) {
    std::vector<int> levels = cover_->levels();
    for (int& level : levels) level = std::max(0, level + by);
    cover_->set_levels(std::move(levels));
    read_levels();
  }

  /// Moves one of the lower rails by a level, if that pays.
  void try_rail() {
    const std::vector<int> before = cover_->levels();
    std::vector<int> levels = before;
    const int rail = random_.below(size_of(levels) - 1);
    levels[rail] += 2 * random_.below(2) - 1;
    if (levels[rail] < 0 || !std::ranges::is_sorted(levels)) return;
    const double energy_fj = cover_->totals().energy_fj;
    const auto cost_fj = [&] {
      return cover_->totals().energy_fj + energy_fj * (price_ * log_delay() + cover_->totals().excess);
    };
    const double before_fj = cost_fj();
    cover_->set_levels(std::move(levels));
    if (cost_fj() > before_fj) cover_->set_levels(before);
  }

  void steer(double price_step, bool moves_rails) {
    goal_.network.forget_windows();
    cover_->refresh();
    if (moves_rails && movable_ && cover_->levels().size() > 1) try_rail();
    const int top = cover_->levels().back();
    const double ratio = delay_ratio();
    if (floating_) {
      price_ = supply_price_;
      if (ratio * cells_.pace_ps(top + 1) / cells_.pace_ps(top) > 1) shift_levels(1);
      if (ratio * cells_.pace_ps(top - 1) / cells_.pace_ps(top) < 1) shift_levels(-1);
      return;
    }
    price_ = std::clamp(ratio > 1 ? price_ * price_step : price_ / price_step, mapper_params.least_price,
                        mapper_params.most_price);
    if (movable_ && top == 0 && ratio > 1 && price_ > supply_price_) shift_levels(1);
    if (movable_ && top > 0 && ratio < 1 && price_ < supply_price_) shift_levels(-1);
  }

  /// At a temperature of 0, a move must leave the score no worse too.
  void run_epoch(std::int64_t moves, double temperature) {
    const double energy_fj = cover_->totals().energy_fj;
    double logic_fj = energy_fj;
    for (const Cover::Node& node : cover_->nodes())
      logic_fj -= cover_->is_flip_flop(node.recipe) ? node.energy_fj : 0;
    const double gate_fj = logic_fj / std::max(1, cover_->totals().gates);
    const double price_fj = energy_fj * (mending_ps_ > 0   ? std::max(price_, 1.0)
                                         : floating_       ? supply_price_
                                         : temperature > 0 ? price_
                                         : best_.first > 0 ? price_
                                                           : mapper_params.least_price);
    const double heating = floating_ ? 1 : std::max(1.0, price_ / mapper_params.heating_price);
    const auto cost_fj = [&] {
      return cover_->totals().energy_fj + price_fj * log_delay() + energy_fj * cover_->totals().excess;
    };
    moves_->allow_two_outputs(!lean_ || temperature <= mapper_params.nearly_cold);
    double current_fj = cost_fj();
    double delay = log_delay();
    const bool has_heaps = goal_.network.has_heaps();
    const bool is_large =
        cover_->totals().gates > (has_heaps ? mapper_params.large_datapath_gates : mapper_params.large_gates);
    const bool is_screened = has_heaps && cover_->totals().gates > mapper_params.screened_gates;
    const int batches_per_note = has_heaps ? 1 + cover_->totals().gates / mapper_params.batch_moves : 1;
    const auto reweigh = [&](bool may_note) {
      if (may_note && (temperature < mapper_params.hottest / 4 || best_.first > 0)) note_if_best();
      current_fj = cost_fj();
      delay = log_delay();
    };
    for (std::int64_t move = 0; move < moves && cover_->totals().gates > 0; ++move) {
      if (move % mapper_params.batch_moves == mapper_params.batch_moves - 1) {
        if (stopped()) break;
        if (is_large && move / mapper_params.batch_moves % batches_per_note == 0) reweigh(true);
      }
      ++moves_made_;
      const double allowed_fj = -temperature * heating * gate_fj * std::log(1 - random_.uniform());
      const Cover::Totals before = cover_->totals();
      const bool is_focused = is_screened && random_.uniform() < mapper_params.focused_share;
      bool kept = moves_->propose(
          mending_ps_ > 0 ? mending_ps_
          : is_focused    ? static_cast<float>(mapper_params.critical_share * cover_->captures().latest_ps)
                          : 0);
      if (kept) {
        cover_->sweep();
        const double room_fj = allowed_fj + mapper_params.hopeless_gates * gate_fj +
                               energy_fj * before.excess - (cover_->totals().typical_fj - before.typical_fj);
        const double hope = floating_ ? mapper_params.likely_gain
                                      : std::min(delay, std::max(mapper_params.likely_gain, delay / 4));
        Cover::Limits limits{
            static_cast<float>(on_time_ps_ * std::exp(delay + std::max(0.0, room_fj) / price_fj))};
        if (has_heaps)
          limits = {limits.end_ps,
                    allowed_fj + mapper_params.spreading_gates * gate_fj + energy_fj * before.excess +
                        price_fj * hope,
                    is_screened ? allowed_fj + energy_fj * before.excess : INFINITY,
                    price_fj / (1U << doublings_) / std::exp(delay * (1U << doublings_))};
        kept = room_fj + price_fj * hope > 0 && cover_->propagate(limits) &&
               cost_fj() <= current_fj + allowed_fj && (temperature > 0 || score().first <= best_.first);
      }
      if (!kept) {
        cover_->undo();
        continue;
      }
      cover_->keep();
      reweigh(!is_large);
    }
    if (is_large && has_heaps) reweigh(true);
  }

  [[nodiscard]] CellMapping result() const {
    const auto [lateness, energy_fj] = score();
    CellMapping mapping{goal_.ports, {}, energy_fj, lateness, moves_->hints(), cover_->levels(), price_};
    mapping.delay_ps = delay_ratio() * on_time_ps_;
    mapping.timings = timings_ + cover_->timings();
    mapping.lean = lean_;
    mapping.is_overloaded = lateness > std::max(0.0, delay_ratio() / most_ratio_ - 1);
    write_netlist(cells_, goal_, *cover_, mapping);
    context_.time.note_anneal(mapping.netlist.size(), seconds_since(start_) - moving_s_,
                              static_cast<double>(moves_made_), moving_s_);
    return mapping;
  }

  Moment start_ = std::chrono::steady_clock::now();
  double moving_s_ = 0;
  std::int64_t moves_made_ = 0;
  const MappingContext& context_;
  const QuickCells& cells_;
  MappingGoal goal_;
  MappingEffort effort_;
  Random random_;
  bool movable_;
  bool spreads_ = false;  ///< It has more rails than its start.
  ToggleCounts toggles_;
  double on_time_ps_;
  double price_;
  double start_ratio_;    ///< The delay of the start, over the time allowed. 0 for a cold one.
  float mending_ps_ = 0;  ///< Set while only the paths past it move.
  bool lean_;
  int doublings_ = mapper_params.sharpness_doublings;
  std::int64_t timings_ = 0;  ///< By the covers before this one.
  std::optional<Cover> cover_;
  std::optional<CoverMoves> moves_;

  /// What moving the supply can do: the share of energy for a share of delay, and the delays that it can
  /// mend.
  double supply_price_ = 0;
  double least_ratio_ = 1;
  double most_ratio_ = 1;
  bool floating_ = false;  ///< It can move both ways.

  Score best_{INFINITY, INFINITY};
  std::vector<std::pair<Signal, Recipe>> best_recipes_;
  std::vector<Signal> best_outputs_;
  std::vector<int> best_levels_;
};

}  // namespace

CellMapping CellMapping::filled_from(const CellMapping& other) const {
  CellMapping start{.hints = hints, .levels = levels, .price = price, .delay_ps = delay_ps, .lean = lean};
  for (auto [role, hint] : other.hints.by_role) {
    hint.recipe.rail = std::max(0, hint.recipe.rail + size_of(levels) - size_of(other.levels));
    start.hints.by_role.try_emplace(role, hint);
  }
  return start;
}

CellMapping map_cells(const MappingContext& context, MappingGoal goal, MappingRails rails,
                      const CellMapping& start, const MappingEffort& effort) {
  return CellAnnealer(context, std::move(goal), rails, start, effort).run();
}

}  // namespace voltadd
