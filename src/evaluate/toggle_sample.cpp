#include "evaluate/toggle_sample.hpp"

#include <algorithm>

namespace voltadd {
namespace {

/// Bits times rows: a few milliseconds, and about 1% of energy at any width, since a wide adder varies less.
constexpr int toggle_work = 32768;
constexpr int stretch_count = 16;
constexpr int most_words_each = 4;
/// A trace of up to this many samples' length is simulated whole.
constexpr std::size_t whole_trace_factor = 2;

}  // namespace

Swings mean_of(const std::vector<Swings>& all) {
  Swings mean(all[0].size());
  for (const Swings& swings : all) {
    for (std::size_t i = 0; i < mean.size(); ++i) mean[i] += swings[i] / static_cast<double>(all.size());
  }
  return mean;
}

ToggleSample::ToggleSample(const RowSource& source) {
  const bool is_trace = source.rows > 0;
  const std::size_t words_each =
      source.idle_factor *
      std::clamp(toggle_work / (source.width * stretch_count * plane_rows), 1, most_words_each);
  Random random(1);
  if (is_trace && source.words() <= whole_trace_factor * stretch_count * words_each) {
    stretches_.resize(1);
    for (std::size_t word = 0; word < source.words(); ++word)
      stretches_[0].words.push_back(source.planes(word, random));
    rows_each_ = source.rows;
    return;
  }
  rows_each_ = words_each * plane_rows;
  for (std::size_t i = 0; i < stretch_count; ++i) {
    // One stretch from each part of a trace, at a random place so that a periodic signal cannot alias.
    const std::size_t part = source.rows / plane_rows / stretch_count;
    std::size_t word = part * i + (part > words_each ? random.bits() % (part - words_each) : 0);
    Stretch& stretch = stretches_.emplace_back();
    while ((is_trace || i == 0) && size_of(stretch.before) < source.idle_factor)
      stretch.before.push_back(source.planes(word++, random));
    while (stretch.words.size() < words_each) stretch.words.push_back(source.planes(word++, random));
  }
}

std::vector<Swings> ToggleSample::swings(const ArcDelays& delays, double clock_period_ps) const {
  WaveSimulator simulator(delays, clock_period_ps, true);
  std::vector<Swings> all;
  for (const Stretch& stretch : stretches_) {
    for (const BusPlanes& word : stretch.before) simulator.run(word);
    simulator.take_swings();
    for (const BusPlanes& word : stretch.words) simulator.run(word);
    for (double& sum : all.emplace_back(simulator.take_swings())) sum /= static_cast<double>(rows_each_);
  }
  return all;
}

}  // namespace voltadd
