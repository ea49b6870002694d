#include "search/mapping/time_budget.hpp"

#include <tbb/task_arena.h>

#include <algorithm>
#include <tuple>

namespace voltadd {
namespace {

struct TimeBudgetParams {
  /// On one thread of a quick machine, until they are measured.
  double setup_s_per_cell = 1.2e-5;
  double move_s = 1e-5;
  /// Closing against setting up; and proving, assessing and writing against closing.
  double closing_factor = 4;
  double heaps_closing_factor = 13;  ///< Their glitches take long to simulate.
  double finishing_factor = 1.2;
  /// Large designs are harder to prove. That factor grows by 1 for this many cells, up to a point.
  double hard_proof_cells = 8000;
  double most_proof_factor = 3.5;
  double overhead_cells = 100;  ///< What a design of no cells counts for.
  /// An anneal that is under way may go past its stage by this share of it, since its work would be lost.
  double overtime_share = 0.3;
  double preparing_share = 0.6;  ///< Of the time that the first design does not need.
  /// The first design may end this far past the limit, since without it there is no result.
  double grace_share = 0.05;
  double grace_s = 1;
};
constexpr TimeBudgetParams time_params;

}  // namespace

double seconds_since(Moment start) {
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

TimeBudget::TimeBudget(const SearchOptions& options, Moment of_start)
    : start(of_start), limit_s_(options.time_limit_s.value_or(INFINITY)), interrupt_(options.interrupt) {}

double TimeBudget::setup_s(double cells) const {
  return (cells + time_params.overhead_cells) * setup_.or_else(time_params.setup_s_per_cell);
}

double TimeBudget::closing_s(double cells) const {
  return (cells + time_params.overhead_cells) *
         closing_.or_else((has_heaps_ ? time_params.heaps_closing_factor : time_params.closing_factor) *
                          setup_.or_else(time_params.setup_s_per_cell));
}

double TimeBudget::finishing_s(double cells) const {
  return (time_params.finishing_factor +
          std::min(cells_ / time_params.hard_proof_cells, time_params.most_proof_factor)) *
         closing_s(cells);
}

double TimeBudget::design_s(double cells) const {
  const std::scoped_lock lock(mutex_);
  return setup_s(cells) + closing_s(cells) + finishing_s(cells);
}

double TimeBudget::design_s() const {
  const std::scoped_lock lock(mutex_);
  return design_s(cells_);
}

double TimeBudget::moves_per_s() const {
  const std::scoped_lock lock(mutex_);
  return 1 / moves_.or_else(time_params.move_s);
}

double TimeBudget::left_s() const {
  if (interrupt_ != nullptr && *interrupt_) return 0;
  return limit_s_ - seconds_since(start) -
         (has_design_ ? finishing_s(kept_cells_) / tbb::this_task_arena::max_concurrency() : 0);
}

double TimeBudget::grace_s() const {
  return has_design_ ? 0 : time_params.grace_share * limit_s_ + time_params.grace_s;
}

double TimeBudget::part_left_s() const {
  const std::scoped_lock lock(mutex_);
  return std::max(0.0, std::min(left_s(), part_end_s_ - seconds_since(start)));
}

double TimeBudget::stage_left_s() const {
  const std::scoped_lock lock(mutex_);
  return std::max(0.0, std::min(left_s(), stage_end_s_ - seconds_since(start)));
}

void TimeBudget::open_part(double share) {
  const std::scoped_lock lock(mutex_);
  part_end_s_ = seconds_since(start) + share * std::max(0.0, left_s());
  open_stage(1);
}

void TimeBudget::open_stage(double share) {
  const std::scoped_lock lock(mutex_);
  if (std::isinf(limit_s_)) return;
  stage_length_s_ = share * part_left_s();
  stage_end_s_ = seconds_since(start) + stage_length_s_;
}

void TimeBudget::open_preparation(double share) {
  const std::scoped_lock lock(mutex_);
  const double spare_share = has_design_ ? 1 : std::max(0.0, 1 - design_s() / part_left_s());
  open_stage(std::min(share, time_params.preparing_share * spare_share));
}

bool TimeBudget::is_stage_over() {
  bool is_over = interrupt_ != nullptr && *interrupt_;
  if (!is_over && std::isfinite(limit_s_)) {
    const std::scoped_lock lock(mutex_);
    is_over = seconds_since(start) > stage_end_s_ || design_s() > left_s() + grace_s();
  }
  if (is_over) was_cut_ = true;
  return is_over;
}

double TimeBudget::anneal_left_s() const {
  if (std::isinf(limit_s_)) return left_s();
  const std::scoped_lock lock(mutex_);
  return std::min(left_s() - design_s() + setup_s(cells_) / 2,
                  stage_end_s_ + time_params.overtime_share * stage_length_s_ - seconds_since(start));
}

void TimeBudget::expect(double cells) {
  const std::scoped_lock lock(mutex_);
  cells_ = cells;
}

void TimeBudget::note_setup(double cells, bool has_heaps) {
  const std::scoped_lock lock(mutex_);
  std::tie(cells_, has_heaps_) = std::tie(cells, has_heaps);
  require_closing();
}

void TimeBudget::require(double seconds) const {
  if (const double end_s = seconds_since(start) + seconds; !has_design_ && end_s > limit_s_ + grace_s())
    throw TooLittleTime(has_missed_clock_ ? std::nullopt : std::optional(end_s));
}

void TimeBudget::require_design() const {
  const std::scoped_lock lock(mutex_);
  require(design_s());
}

void TimeBudget::require_closing() const {
  const std::scoped_lock lock(mutex_);
  require(closing_s(cells_) + finishing_s(cells_));
}

void TimeBudget::note_anneal(double cells, double setup_s, double moves, double moving_s) {
  const std::scoped_lock lock(mutex_);
  cells_ = cells;
  setup_ = {setup_.seconds + setup_s, setup_.count + cells + time_params.overhead_cells};
  if (moves > 0) moves_ = {moves_.seconds + moving_s, moves_.count + moves};
}

void TimeBudget::note_closing(double cells, double seconds, bool has_closed) {
  const std::scoped_lock lock(mutex_);
  has_missed_clock_ = has_missed_clock_ || !has_closed;
  if (!has_closed) return;
  closing_ = {closing_.seconds + seconds, closing_.count + cells + time_params.overhead_cells};
  kept_cells_ += cells + (has_design_ ? time_params.overhead_cells : 0);
  has_design_ = true;
}

void TimeBudget::note_kept(double cells, int designs) {
  const std::scoped_lock lock(mutex_);
  kept_cells_ = cells + std::max(0, designs - 1) * time_params.overhead_cells;
}

}  // namespace voltadd
