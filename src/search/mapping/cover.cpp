// Each change saves the nodes that it touches, and only what it reaches is timed again, in order of rank.

#include "search/mapping/cover.hpp"

#include <algorithm>
#include <utility>

namespace voltadd {
namespace {

/// A smaller change of an arrival is not passed on, as a share of the clock period.
constexpr double arrival_tolerance = 1e-4;
/// In a datapath with more, one net reaches so many cells that passing on every change would take most of the
/// time.
constexpr float finely_timed_registers = 150;

/// In a datapath most changes are refused, and to time all that one reaches takes four times as long as to
/// time what it touches.
struct ScreenParams {
  double spread = 2;             ///< A path or a glitch goes on to about this many more.
  float delay_per_slew = 0.12F;  ///< Of the readers, for the rise's and the fall's together.
  float least_rate = 0.1F;
};
constexpr ScreenParams screen_params;

}  // namespace

Cover::Cover(const QuickCells& cells, const ChoiceNetwork& network, ToggleCounts& toggles,
             std::vector<int> levels)
    : cells_(cells),
      network_(network),
      toggles_(toggles),
      input_ps_(static_cast<float>(cells.conditions.port_times().input_ps)),
      output_ps_(static_cast<float>(cells.conditions.port_times().output_ps +
                                    cells.conditions.port_times().uncertainty_ps)),
      output_load_ff_(static_cast<float>(cells.conditions.technology->output_load_ff)),
      tolerance_ps_(static_cast<float>(arrival_tolerance * cells.conditions.margin.on_time_ps())),
      coarseness_(std::max(1.0F, static_cast<float>(network.registers().size()) / finely_timed_registers)),
      captures_(network.registers().size()) {
  set_levels(std::move(levels));
  for (int function = 0; function < network.size(); ++function) {
    if (network[function].kind == ChoiceNetwork::Kind::input && network[function].flip_flop < 0)
      set(4 * function, {});
  }
  refresh();
}

void Cover::set_levels(std::vector<int> levels) {
  levels_ = std::move(levels);
  supplies_.clear();
  steps_.clear();
  ports_.clear();
  drawn_.clear();
  clock_tree_fj_ = cells_.clock_tree_fj(levels_.back());
  for (const int level : levels_) {
    ports_.push_back(cells_.port_step(level, levels_.back()));
    drawn_.push_back(cells_.drawn(level, levels_.back()));
    supplies_.push_back(&cells_.supply(level));
    for (const int driver_level : levels_) steps_.push_back(cells_.step(level, driver_level));
  }
  ports_.emplace_back();
  for (Node& node : nodes_) {
    if (node.signal >= 0) find_typical_energy(node);
  }
  refresh();
}

Cover::Node& Cover::edit(int slot) {
  if (std::exchange(marks_[slot].saved, change_) != change_) saved_.emplace_back(slot, nodes_[slot]);
  return nodes_[slot];
}

void Cover::bind(Signal signal, int slot) {
  if (signal >= size_of(slots_)) {
    slots_.resize(std::size_t{8} * network_.size(), -1);
    versions_.resize(slots_.size() / 4);
  }
  slots_[signal] = slot;
  const unsigned bit = 1U << signal % 4;
  versions_[function_in(signal)] = static_cast<std::uint8_t>(
      slot >= 0 ? versions_[function_in(signal)] | bit : versions_[function_in(signal)] & ~bit);
}

void Cover::enqueue(int slot) {
  if (std::exchange(marks_[slot].queued, true)) return;
  queue_.push_back(static_cast<std::uint64_t>(nodes_[slot].order) << 32U | static_cast<unsigned>(slot));
  std::ranges::push_heap(queue_, std::greater{});
}

void Cover::unlink(int slot) {
  for (int pin = 0; pin < nodes_[slot].recipe.size; ++pin) {
    const int driver = nodes_[slot].slots[pin];
    const int own = 4 * slot + pin;
    const int next = nodes_[slot].next_readers[pin];
    int before = nodes_[driver].first_reader;
    while (before != own && nodes_[before / 4].next_readers[before % 4] != own)
      before = nodes_[before / 4].next_readers[before % 4];
    (before == own ? edit(driver).first_reader : edit(before / 4).next_readers[before % 4]) = next;
    released_.push_back(driver);
  }
}

void Cover::find_typical_energy(Node& node) {
  const Recipe& recipe = node.recipe;
  node.toggles = nullptr;  // Looked up only if the change gets as far as being timed.
  node.settled_rate = toggles_.rate(function_in(node.signal));
  totals_.typical_fj -= std::exchange(node.typical_fj, 0);
  if (recipe.cell < 0) return;
  const QuickCell& cell = cell_of(node);
  node.typical_fj = node.settled_rate * cell.outputs[recipe.output].typical_fj;
  for (int pin = 0; pin < recipe.size && recipe.output == 0; ++pin)
    node.typical_fj +=
        nodes_[node.slots[pin]].settled_rate *
        (cell.pins[pin].energy_fj + cell.pins[pin].loads_ff[2] * supplies_[recipe.rail]->edge_fj_per_ff);
  totals_.typical_fj += node.typical_fj;
}

void Cover::set(Signal signal, const Recipe& recipe) {
  int slot = slot_of(signal);
  if (slot < 0) {
    if (free_slots_.empty()) {
      free_slots_.push_back(size_of(nodes_));
      nodes_.emplace_back();
      marks_.emplace_back();
    }
    slot = free_slots_.back();
    free_slots_.pop_back();
    edit(slot).signal = signal;
    saved_slots_.emplace_back(signal, -1);
    bind(signal, slot);
    totals_.gates += recipe.cell >= 0 && !is_flip_flop(recipe) ? 1 : 0;
  }
  unlink(slot);
  Node& node = edit(slot);
  node.recipe = recipe;
  marks_[slot].remade = true;
  node.order = 2 * network_[function_in(signal)].rank + (recipe.size == 1 ? 1 : 0);
  for (int pin = 0; pin < recipe.size; ++pin) {
    node.slots[pin] = slots_[recipe.inputs[pin]];
    node.next_readers[pin] = std::exchange(edit(node.slots[pin]).first_reader, 4 * slot + pin);
    released_.push_back(node.slots[pin]);
  }
  find_typical_energy(node);
  last_changed_order_ = std::max(last_changed_order_, node.order);
  released_.push_back(slot);
}

void Cover::set_output(int k, Signal signal) {
  if (k >= size_of(outputs_)) outputs_.resize(k + 1);
  saved_outputs_.emplace_back(k, outputs_[k]);
  for (const auto& [own, uses] : {std::pair(std::exchange(outputs_[k], signal), -1), std::pair(signal, 1)}) {
    if (function_in(own) == 0) continue;
    edit(slots_[own]).output_uses += uses;
    released_.push_back(slots_[own]);
  }
}

void Cover::sweep() {
  const auto is_unused = [](const Node& node) { return node.first_reader < 0 && node.output_uses == 0; };
  // Dropping a node lengthens the list.
  for (std::size_t i = 0; i < released_.size(); ++i) {  // NOLINT(modernize-loop-convert)
    const int slot = released_[i];
    const Node& node = nodes_[slot];
    const int other = node.recipe.other_output < 0 ? -1 : slot_of(node.recipe.other_output);
    if (node.recipe.cell < 0 || is_flip_flop(node.recipe) || !is_unused(node) ||
        (other >= 0 && !is_unused(nodes_[other])))
      continue;
    unlink(slot);
    if (other >= 0) released_.push_back(other);
    totals_ = {totals_.energy_fj - node.energy_fj, totals_.typical_fj - node.typical_fj,
               totals_.excess - node.excess, totals_.gates - 1};
    saved_slots_.emplace_back(node.signal, slot);
    bind(node.signal, -1);
    edit(slot) = {};
  }
}

void Cover::enqueue_readers(int slot) {
  for (int pin = nodes_[slot].first_reader; pin >= 0; pin = nodes_[pin / 4].next_readers[pin % 4])
    enqueue(pin / 4);
}

bool Cover::screen(const Limits& limits) {
  double gained = 0;
  double lost = 0;
  double glitches_fj = 0;
  noticed_.clear();
  std::ranges::sort(queue_);
  for (const std::uint64_t entry : queue_) {
    const auto slot = static_cast<int>(entry & UINT32_MAX);
    Node& node = edit(slot);
    std::tie(marks_[slot].queued, marks_[slot].loaded) = std::pair(false, 0U);
    find_loads(node);
    const float before_ps = node.end_ps();
    const Waveform before = node.wave;
    if (!evaluate(node, false)) continue;
    noticed_.push_back(slot);
    if (before_ps == 0) continue;  // It is new, so a reader of it is touched too.
    const float slower_ps = node.wave.slews_ps[rising] + node.wave.slews_ps[falling] -
                            before.slews_ps[rising] - before.slews_ps[falling];
    const double change =
        captures_.term(node.end_ps() + screen_params.delay_per_slew * slower_ps) - captures_.term(before_ps);
    gained = std::max(gained, -change);
    // A driver's longest path may have led through a cell that is now quicker.
    if (marks_[slot].remade) lost = std::max(lost, change);
    glitches_fj += std::min(0.0F, node.wave.rate - before.rate) * node.energy_fj /
                   (node.wave.rate + screen_params.least_rate);
  }
  queue_.clear();
  const double beyond_fj = glitches_fj + limits.term_fj * (lost - gained);
  if (totals_.energy_fj - saved_totals_.energy_fj + screen_params.spread * beyond_fj > limits.local_fj)
    return false;
  for (const int slot : noticed_) enqueue_readers(slot);
  return true;
}

bool Cover::propagate(const Limits& limits) {
  for (const int slot : released_) {
    if (nodes_[slot].signal < 0) continue;
    marks_[slot].loaded = change_;
    enqueue(slot);
    // The load on one output may slow the other down.
    if (const Recipe& recipe = nodes_[slot].recipe;
        recipe.other_output >= 0 && has(recipe.other_output) &&
        !cell_of(nodes_[slot]).outputs[1 - recipe.output].chained_arcs.empty())
      enqueue(slot_of(recipe.other_output));
  }
  if (limits.local_fj < INFINITY && !screen(limits)) return false;
  while (!queue_.empty()) {
    std::ranges::pop_heap(queue_, std::greater{});
    const auto slot = static_cast<int>(queue_.back() & UINT32_MAX);
    queue_.pop_back();
    marks_[slot].queued = false;
    Node& node = edit(slot);
    if (std::exchange(marks_[slot].loaded, 0) == change_) find_loads(node);
    if (node.order > last_changed_order_ && totals_.energy_fj > saved_totals_.energy_fj + limits.energy_fj)
      return false;
    if (!evaluate(node, false)) continue;
    // Past the last recipe that changed, the ways to the outputs are as they were.
    if (node.order >= last_changed_order_ && node.end_ps() > limits.end_ps) return false;
    enqueue_readers(slot);
  }
  return true;
}

void Cover::note_capture(const Node& node) {
  if (is_flip_flop(node.recipe) && node.recipe.output == 0)
    captures_.set(network_[function_in(node.signal)].flip_flop, std::ranges::max(node.wave.arrivals_ps));
}

void Cover::keep() {
  for (const auto& [signal, slot] : saved_slots_) {
    if (slot >= 0) free_slots_.push_back(slot);
  }
  for (const std::uint64_t entry : queue_) marks_[entry & UINT32_MAX].queued = false;
  queue_.clear();
  for (const int slot : released_) marks_[slot].remade = false;
  saved_.clear();
  saved_slots_.clear();
  saved_outputs_.clear();
  released_.clear();
  saved_totals_ = totals_;
  last_changed_order_ = 0;
  ++change_;
}

Cover::Savepoint Cover::savepoint() {
  ++change_;
  return {saved_.size(),    saved_slots_.size(), saved_outputs_.size(),
          released_.size(), last_changed_order_, totals_};
}

void Cover::roll_back(const Savepoint& to) {
  for (; saved_.size() > to.nodes; saved_.pop_back()) {
    const auto& [slot, node] = saved_.back();
    nodes_[slot] = node;
    note_capture(node);
    if (node.signal < 0) free_slots_.push_back(slot);
  }
  for (; saved_slots_.size() > to.slots; saved_slots_.pop_back())
    bind(saved_slots_.back().first, saved_slots_.back().second);
  for (; saved_outputs_.size() > to.outputs; saved_outputs_.pop_back())
    outputs_[saved_outputs_.back().first] = saved_outputs_.back().second;
  for (; released_.size() > to.released; released_.pop_back()) marks_[released_.back()].remade = false;
  last_changed_order_ = to.last_changed_order;
  totals_ = to.totals;
  ++change_;
}

void Cover::undo() {
  roll_back({.totals = saved_totals_});
  keep();
}

}  // namespace voltadd
