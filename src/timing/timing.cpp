#include "voltadd/timing/timing.hpp"

#include <cmath>

#include "support/size.hpp"
#include "support/text.hpp"
#include "timing/chain_timing.hpp"
#include "timing/static_timing.hpp"
#include "timing/windows.hpp"

namespace voltadd {
namespace {

void check_size(const Circuit& circuit, const ArcDelays& delays) {
  if (delays.cells() != circuit.size())
    reject("expected delays for {} cells, not {}", circuit.size(), delays.cells());
}

/// Writes the delay of the path from each bit under `id`, given the delay that follows it.
void fill_paths(const Circuit& circuit, const ArcDelays& delays, CellId id, double after_ps,
                double* by_source) {
  for (; circuit[id].upper != no_cell; id = circuit[id].lower) {
    fill_paths(circuit, delays, circuit[id].upper, after_ps + chains::pin_ps(delays, id, 0), by_source);
    after_ps += chains::pin_ps(delays, id, 1);
  }
  by_source[circuit[id].hi] = chains::start_ps(circuit, id) + (after_ps + chains::pin_ps(delays, id, 0));
}

void fill_row_from_chains(const Circuit& circuit, const ArcDelays& delays, int k, double* row) {
  row[k] = chains::own_path_ps(circuit, delays, k);
  if (circuit.carry(k) != no_cell)
    fill_paths(circuit, delays, circuit.carry(k), chains::after_carry_ps(circuit, delays, k), row);
}

void fill_row_from_graph(const Circuit& circuit, StaticTiming& timing, Window powered, int k, double* row) {
  std::fill(row + powered.lowest, row + k, no_arc_ps);
  if (powered.propagate) row[k] = 0;
  if (circuit.parts(k).copy_of >= 0) return;
  timing.trace_back(k, any_path_ps, powered.lowest, [&](const StaticTiming::Found& found) {
    row[found.source] = std::max(row[found.source], found.delay_ps);
    return true;
  });
}

Windows windows_from_chains(const Circuit& circuit, const ArcDelays& delays, double limit_ps) {
  std::vector<double> arrivals_ps;
  chains::find_arrivals(circuit, delays, arrivals_ps);
  Windows result(circuit.width() + 1);
  for (int k = 0; k <= circuit.width(); ++k) {
    int lowest = circuit.reach(k);
    double after_ps = chains::after_carry_ps(circuit, delays, k);
    if (CellId id = circuit.carry(k); id != no_cell && arrivals_ps[id] + after_ps > limit_ps) {
      // Descend to the highest bit whose path is late.
      while (circuit[id].upper != no_cell) {
        const int pin =
            arrivals_ps[circuit[id].upper] + chains::pin_ps(delays, id, 0) + after_ps > limit_ps ? 0 : 1;
        after_ps += chains::pin_ps(delays, id, pin);
        id = circuit[id].drivers()[pin];
      }
      lowest = circuit[id].hi + 1;
    }
    result[k] = {static_cast<std::int16_t>(lowest), chains::own_path_ps(circuit, delays, k) <= limit_ps};
  }
  return result;
}

Windows windows_from_graph(const Circuit& circuit, const ArcDelays& delays, double limit_ps) {
  StaticTiming timing;
  timing.time(delays);
  Windows result = powered_windows(circuit, delays);
  for (int k = 0; k <= circuit.width(); ++k) {
    if (circuit.parts(k).copy_of >= 0) continue;
    timing.trace_back(k, limit_ps, result[k].lowest, [&](const StaticTiming::Found& late) {
      if (late.source == k) result[k].propagate = false;
      if (late.source < k) result[k].lowest = static_cast<std::int16_t>(late.source + 1);
      return late.source == k;
    });
  }
  return result;
}

}  // namespace

ArrivalTable::ArrivalTable(const Circuit& circuit, const Delays& delays)
    : ArrivalTable(of_arcs(circuit, ArcDelays(delays))) {}

ArrivalTable ArrivalTable::of_arcs(const Circuit& circuit, const ArcDelays& delays) {
  check_size(circuit, delays);
  std::vector<double> times_ps(index(0, circuit.width() + 1), never_ps);
  StaticTiming timing;
  const bool by_edge = delays.by_edge();
  const Windows powered = by_edge ? powered_windows(circuit, delays) : Windows();
  if (by_edge) timing.time(delays);
  for (int k = 0; k <= circuit.width(); ++k) {
    double* row = &times_ps[index(0, k)];
    by_edge ? fill_row_from_graph(circuit, timing, powered[k], k, row)
            : fill_row_from_chains(circuit, delays, k, row);
    for (int m = k - 2; m >= 0; --m) row[m] = std::max(row[m], row[m + 1]);
  }
  return {circuit.width(), std::move(times_ps)};
}

int ArrivalTable::slowest_source(int generator, int k) const {
  int source = generator;
  while (source + 1 < k && carry_ps(source + 1, k) == carry_ps(generator, k)) ++source;
  return source;
}

double ArrivalTable::critical_path_ps() const {
  double latest_ps = 0;
  for (const double time_ps : times_ps_) {
    if (std::isfinite(time_ps)) latest_ps = std::max(latest_ps, time_ps);
  }
  return latest_ps;
}

Windows ArrivalTable::windows(double clock_period_ps) const {
  const double limit_ps = deadline_ps(clock_period_ps);
  Windows result(width_ + 1);
  for (int k = 0; k <= width_; ++k) {
    int lowest = k;
    while (lowest > 0 && carry_ps(lowest - 1, k) <= limit_ps) --lowest;
    result[k] = {static_cast<std::int16_t>(lowest), propagate_ps(k) <= limit_ps};
  }
  return result;
}

Windows windows_at(const Circuit& circuit, const ArcDelays& delays, double clock_period_ps) {
  check_size(circuit, delays);
  return (delays.by_edge() ? windows_from_graph : windows_from_chains)(circuit, delays,
                                                                       deadline_ps(clock_period_ps));
}

Windows windows_at(const Circuit& circuit, const Delays& delays, double clock_period_ps) {
  return windows_at(circuit, ArcDelays(delays), clock_period_ps);
}

std::vector<Windows> windows_within_margin(const Circuit& circuit, const Delays& delays,
                                           double clock_period_ps, double margin) {
  return windows_within_margin(circuit, ArcDelays(delays), clock_period_ps, margin);
}

std::vector<Windows> windows_within_margin(const Circuit& circuit, const ArcDelays& delays,
                                           double clock_period_ps, double margin) {
  std::vector<Windows> stages{windows_at(circuit, delays, clock_period_ps)};
  if (margin == 0) return stages;
  const Windows last = windows_at(circuit, delays, clock_period_ps / (1 + margin));
  if (last == stages.front()) return stages;

  struct Loss {
    double time_ps;
    int source;
    int k;
  };
  const ArrivalTable table = ArrivalTable::of_arcs(circuit, delays);
  Windows windows = stages.front();
  std::vector<Loss> losses;
  for (int k = 0; k <= circuit.width(); ++k) {
    for (int m = windows[k].lowest; m < last[k].lowest; ++m) losses.push_back({table.carry_ps(m, k), m, k});
    if (windows[k].propagate != last[k].propagate) losses.push_back({table.propagate_ps(k), k, k});
  }
  std::ranges::stable_sort(losses, std::greater{}, &Loss::time_ps);
  for (int i = 0; i < size_of(losses); ++i) {
    const Loss& loss = losses[i];
    if (loss.source == loss.k) {
      windows[loss.k].propagate = false;
    } else {
      windows[loss.k].lowest = static_cast<std::int16_t>(loss.source + 1);
    }
    // Paths that differ only by rounding turn late together.
    if (i + 1 == size_of(losses) || losses[i + 1].time_ps < loss.time_ps * (1 - 1e-13))
      stages.push_back(windows);
  }
  return stages;
}

}  // namespace voltadd
