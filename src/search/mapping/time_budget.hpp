#pragma once

#include <mutex>

#include "search/problem.hpp"

namespace voltadd {

/// Not even the first design can be finished within the time limit.
struct TooLittleTime : std::runtime_error {
  explicit TooLittleTime(std::optional<double> seconds)
      : std::runtime_error("the time limit is too short"), needed_s(seconds) {}
  std::optional<double> needed_s;  ///< Unset if a design was made, but missed its clock.
};

/// Shares a time limit out among the parts of a search in library cells, and among the stages of each part.
/// However few its moves, a design takes time to be set up, closed, proven and written, and none of that can
/// be cut short. So this learns those times as the search goes, and keeps them free. Any number of threads
/// may use it. Without a limit, all times left are infinite.
class TimeBudget {
 public:
  TimeBudget(const SearchOptions& options, Moment of_start);

  const Moment start;

  /// Whether the limit or the interrupt has taken anything from the search.
  [[nodiscard]] bool was_cut() const { return was_cut_; }
  void note_cut() { was_cut_ = true; }

  /// Each takes a share of the time that is left. A stage lies within a part.
  void open_part(double share);
  void open_stage(double share);
  /// A stage that makes no design. It leaves time for the first.
  void open_preparation(double share);
  [[nodiscard]] double part_left_s() const;
  [[nodiscard]] double stage_left_s() const;
  /// No further design should be started in this stage.
  bool is_stage_over();
  /// For an anneal that is under way.
  [[nodiscard]] double anneal_left_s() const;

  /// These are on one thread.
  [[nodiscard]] double design_s() const;
  [[nodiscard]] double design_s(double cells) const;
  [[nodiscard]] double moves_per_s() const;

  /// Gives the size of the next designs.
  void expect(double cells);
  /// While there is no design, each throws TooLittleTime if what is left of the first cannot be done.
  void require_design() const;
  void require_closing() const;
  /// An anneal has built its first netlist. It throws likewise.
  void note_setup(double cells, bool has_heaps);

  void note_anneal(double cells, double setup_s, double moves, double moving_s);
  void note_closing(double cells, double seconds, bool has_closed);
  /// Only designs of this many cells in all are still on a front, and will be proven.
  void note_kept(double cells, int designs);

 private:
  /// Seconds for each cell or move, from all that was measured.
  struct Rate {
    double seconds = 0;
    double count = 0;

    [[nodiscard]] double or_else(double guess) const { return count > 0 ? seconds / count : guess; }
  };

  [[nodiscard]] double setup_s(double cells) const;
  [[nodiscard]] double closing_s(double cells) const;
  [[nodiscard]] double finishing_s(double cells) const;
  [[nodiscard]] double left_s() const;
  [[nodiscard]] double grace_s() const;
  void require(double seconds) const;

  double limit_s_;
  const std::atomic<bool>* interrupt_;
  std::atomic<bool> was_cut_ = false;
  mutable std::recursive_mutex mutex_;
  double part_end_s_ = INFINITY;
  double stage_end_s_ = INFINITY;
  double stage_length_s_ = INFINITY;
  double cells_ = 0;
  double kept_cells_ = 0;
  bool has_heaps_ = true;
  bool has_design_ = false;
  bool has_missed_clock_ = false;
  Rate setup_;
  Rate closing_;
  Rate moves_;
};

double seconds_since(Moment start);

}  // namespace voltadd
