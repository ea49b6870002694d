// Timing is static, from the library's tables. Energy needs the number of edges, glitches included, which is
// estimated. A sample says how often a gate's output changes when its inputs switch in any order. Inputs that
// come within the gate's delay of each other count as switching together, since it swallows what they cause.
// Each net carries the mean and the spread of its edges' times, from which the chance of that follows.

#include <algorithm>
#include <cmath>
#include <utility>

#include "search/mapping/cover.hpp"

namespace voltadd {
namespace {

struct GlitchParams {
  /// Of the glitches that reach a gate and are long enough. The others meet another input's edge. It is
  /// fitted to simulations of mapped adders.
  float passing_share = 0.8F;
  float slew_tolerance = 2e-3F;  ///< Smaller changes are not passed on.
  float rate_tolerance = 2e-3F;
  float time_tolerances = 30;  ///< Of an arrival's.
  float forbidden_step_excess = 10;
};
constexpr GlitchParams glitch_params;

/// The chance that two edges are further apart than a delay, from the squares of both.
float chance_apart(float gap_ps2, float delay_ps2) {
  const float gap = gap_ps2 * gap_ps2;
  return gap / (gap + delay_ps2 * delay_ps2 + 1e-12F);
}

float excess_over(float value, float limit) { return value > limit ? value / limit - 0.95F : 0; }

}  // namespace

/// Means over the arcs of each pin.
struct Cover::PinFigures {
  std::array<float, max_cell_inputs> delays_ps = {};
  std::array<float, max_cell_inputs> energies_fj = {};
};

Cover::Loads Cover::loads_on(const Node& node) const {
  Loads loads;
  loads.ff.fill(output_load_ff_ * static_cast<float>(node.output_uses));
  // A clock gate needs its enable the sooner, the more it has to drive.
  if (is_flip_flop(node.recipe) && node.recipe.output == 0)
    loads.ff = {register_of(node).load_ff, register_of(node).load_ff, 0};
  for (int pin = node.first_reader; pin >= 0 && node.recipe.cell >= 0;
       pin = nodes_[pin / 4].next_readers[pin % 4]) {
    const Node& reader = nodes_[pin / 4];
    if (reader.recipe.output != 0) continue;
    const QuickCell::Pin& own = cell_of(reader).pins[pin % 4];
    for (std::size_t i = 0; i < loads.ff.size(); ++i) loads.ff[i] += own.loads_ff[i];
    loads.fanout += own.fanout_load;
  }
  return loads;
}

void Cover::find_loads(Node& node) const {
  const Loads loads = loads_on(node);
  node.loads_ff = loads.ff;
  node.fanout = loads.fanout;
}

/// Calls on_arc(arc, driver, values) with each arc's delay, slew and energy.
template <class OnArc>
void Cover::time_direct_arcs(const Node& node, const QuickOutput& output,
                             const std::array<float, 3>& loads_ff, OnArc on_arc) const {
  const Recipe& recipe = node.recipe;
  const QuickSupply& supply = *supplies_[recipe.rail];
  const std::array loads{output.loads.locate(loads_ff[rising]), output.loads.locate(loads_ff[falling])};
  std::array<std::array<QuickOutput::Place, 2>, max_cell_inputs> slews;
  std::array<const QuickStep*, max_cell_inputs> steps{};
  bool has_step = false;
  for (int pin = 0; pin < recipe.size; ++pin) {
    const Node& driver = nodes_[node.slots[pin]];
    if (driver.recipe.cell < 0) {
      slews[pin].fill(output.slews.locate(supply.input_slew_ps));
      continue;
    }
    std::array<float, 2> slews_ps = driver.wave.slews_ps;
    if (driver.recipe.rail != recipe.rail) {
      const QuickStep& own = *(steps[pin] = &step(recipe.rail, driver.recipe.rail));
      has_step = true;
      // A step's own figures cover a typical edge, so only the rest of this one scales with the driver's
      // supply.
      for (const int edge : {rising, falling})
        slews_ps[edge] = slews_ps[edge] * own.slew_factor * (1 + own.u) - own.u * supply.step_slews_ps[edge];
    }
    slews[pin] = {output.slews.locate(slews_ps[rising]), output.slews.locate(slews_ps[falling])};
  }
  const auto gain_ps = [&](int pin, const ArcStep& law) {
    return steps[pin] == nullptr
               ? 0
               : steps[pin]->scale_ps * static_cast<float>(law.gain(steps[pin]->u, supply.volts).value);
  };
  for (const QuickOutput::Arc& arc : output.arcs) {
    ArcValues values = output.at(arc, slews[arc.pin][arc.input_edge], loads[arc.output_edge]);
    if (has_step) {
      float side_ps = arc.side_steps.empty() ? 0 : std::numeric_limits<float>::lowest();
      for (const auto& [pin, law] : arc.side_steps) side_ps = std::max(side_ps, gain_ps(pin, law));
      values[0] += gain_ps(arc.pin, arc.step) + side_ps +
                   (steps[arc.pin] != nullptr ? steps[arc.pin]->shifter_ps[arc.input_edge] : 0);
    }
    values[0] = std::max(0.0F, values[0]);
    on_arc(arc, node.slots[arc.pin], values);
  }
}

/// The same, with the ways through the cell's other output.
template <class OnArc>
void Cover::time_arcs(const Node& node, OnArc on_arc) const {
  const QuickOutput& output = cell_of(node).outputs[node.recipe.output];
  if (output.chained_arcs.empty()) return time_direct_arcs(node, output, node.loads_ff, on_arc);
  // By pin, its edge and the other output's.
  std::array<std::array<std::array<std::optional<float>, 2>, 2>, max_cell_inputs> firsts_ps;
  std::array<float, 2> between_ps{};
  const Signal other = node.recipe.other_output;
  time_direct_arcs(node, cell_of(node).outputs[1 - node.recipe.output],
                   (other >= 0 && has(other) ? loads_on(this->node(other)) : Loads{}).ff,
                   [&](const QuickOutput::Arc& arc, int, ArcValues values) {
                     const float delay_ps = values[0];  // Clang binds no reference to a lane.
                     firsts_ps[arc.pin][arc.input_edge][arc.output_edge] = delay_ps;
                     between_ps[arc.output_edge] = std::max(between_ps[arc.output_edge], values[1]);
                   });
  time_direct_arcs(
      node, output, node.loads_ff, [&](const QuickOutput::Arc& arc, int driver, ArcValues values) {
        for (const QuickOutput::Arc& chained : output.chained_arcs) {
          const std::optional<float> first_ps = firsts_ps[arc.pin][arc.input_edge][chained.input_edge];
          if (!first_ps || chained.output_edge != arc.output_edge) continue;
          const ArcValues second = output.at(chained, output.slews.locate(between_ps[chained.input_edge]),
                                             output.loads.locate(node.loads_ff[arc.output_edge]));
          values[0] = std::max(*first_ps + second[0], values[0]);
          values[1] = std::max(second[1], values[1]);
        }
        on_arc(arc, driver, values);
      });
}

void Cover::count_edges(const Node& node, const PinFigures& pins, Waveform& wave, float& internal_fj) const {
  const int size = node.recipe.size;
  const auto input = [&](int pin) -> const Node& { return nodes_[node.slots[pin]]; };
  std::array<int, max_cell_inputs> by_time{0, 1, 2, 3};
  for (int i = 1; i < size; ++i) {
    for (int j = i; j > 0 && input(by_time[j]).wave.mean_ps < input(by_time[j - 1]).wave.mean_ps; --j)
      std::swap(by_time[j], by_time[j - 1]);
  }
  std::array<unsigned, max_cell_inputs + 1> switched{};
  std::array<float, max_cell_inputs + 1> apart{
      1};  // The chance of a gap before each input, and after the last.
  float gaps_ps2 = 0;
  float gaps = 1e-9F;
  for (int i = 0; i < size; ++i) {
    switched[i + 1] = switched[i] | node.leaf_bits[by_time[i]];
    apart[i + 1] = 1;
    if (i == 0) continue;
    const Waveform& early = input(by_time[i - 1]).wave;
    const Waveform& late = input(by_time[i]).wave;
    const float gap_ps2 = (late.mean_ps - early.mean_ps) * (late.mean_ps - early.mean_ps) +
                          late.variance_ps2 + early.variance_ps2;
    apart[i] = chance_apart(gap_ps2, pins.delays_ps[by_time[i - 1]] * pins.delays_ps[by_time[i - 1]]);
    gaps_ps2 += apart[i] * gap_ps2;
    gaps += apart[i];
  }
  float caused = 0;  // By the inputs' settled edges.
  float one_by_one = 1e-9F;
  for (int first = 0; first < size; ++first) {
    one_by_one += node.toggles->rate(switched[first], switched[first + 1]);
    float together = apart[first];
    for (int end = first + 1; end <= size; ++end) {
      caused += together * apart[end] * node.toggles->rate(switched[first], switched[end]);
      together *= 1 - apart[end];
    }
  }
  float glitches = std::max(1e-9F, caused - node.settled_rate);
  float glitch_sum_ps = glitches * std::sqrt(gaps_ps2 / gaps);
  float time_sum_ps = 0;
  float square_sum_ps2 = 0;
  for (int i = 0; i < size; ++i) {
    const int pin = by_time[i];
    const Node& driver = input(pin);
    const float delay_ps = pins.delays_ps[pin];
    const float own = node.toggles->rate(switched[i], switched[i + 1]);
    const float passed = glitch_params.passing_share *
                         std::max(0.0F, driver.wave.rate - driver.settled_rate) * own /
                         (driver.settled_rate + 1e-9F) *
                         chance_apart(driver.wave.glitch_ps * driver.wave.glitch_ps, delay_ps * delay_ps);
    const float rate = caused * own / one_by_one + passed;
    const float time_ps = driver.wave.mean_ps + delay_ps;
    glitches += passed;
    glitch_sum_ps += passed * driver.wave.glitch_ps;
    wave.rate += rate;
    time_sum_ps += rate * time_ps;
    square_sum_ps2 += rate * (time_ps * time_ps + driver.wave.variance_ps2);
    internal_fj += rate * pins.energies_fj[pin];
  }
  wave.mean_ps = time_sum_ps / (wave.rate + 1e-9F);
  wave.variance_ps2 = std::max(0.0F, square_sum_ps2 / (wave.rate + 1e-9F) - wave.mean_ps * wave.mean_ps);
  wave.glitch_ps = glitch_sum_ps / glitches;
}

void Cover::time_without_inputs(const Node& node, Waveform& wave, float& internal_fj) const {
  if (node.recipe.output == 0) return;
  const QuickOutput& output = cell_of(node).outputs[node.recipe.output];
  const QuickOutput::Place clock = output.slews.locate(supplies_[node.recipe.rail]->input_slew_ps);
  wave.rate = node.settled_rate;
  for (const QuickOutput::Arc& arc : output.arcs) {
    const ArcValues values = output.at(arc, clock, output.loads.locate(node.loads_ff[arc.output_edge]));
    wave.arrivals_ps[arc.output_edge] = values[0];
    wave.slews_ps[arc.output_edge] = values[1];
    wave.mean_ps += arc.weight * values[0];
    internal_fj += wave.rate * arc.weight * values[2];
  }
}

void Cover::time_gate(Node& node, Waveform& wave, float& internal_fj) {
  if (node.toggles == nullptr) look_up_toggles(node);
  PinFigures pins;
  time_arcs(node, [&](const QuickOutput::Arc& arc, int driver, ArcValues values) {
    wave.arrivals_ps[arc.output_edge] = std::max(wave.arrivals_ps[arc.output_edge],
                                                 nodes_[driver].wave.arrivals_ps[arc.input_edge] + values[0]);
    wave.slews_ps[arc.output_edge] = std::max(wave.slews_ps[arc.output_edge], values[1]);
    pins.delays_ps[arc.pin] += arc.weight * values[0];
    pins.energies_fj[arc.pin] += arc.weight * values[2];
  });
  count_edges(node, pins, wave, internal_fj);
}

bool Cover::evaluate(Node& node, bool exactly) {
  ++timings_;
  const Recipe& recipe = node.recipe;
  const QuickSupply& supply = *supplies_[recipe.rail];
  Waveform wave;
  float energy_fj = 0;
  float excess = 0;
  const bool is_capture = is_flip_flop(recipe) && recipe.output == 0;
  if (recipe.cell < 0) {
    wave.rate = node.settled_rate;
    wave.arrivals_ps = {input_ps_, input_ps_};
  } else {
    recipe.size == 0 ? time_without_inputs(node, wave, energy_fj) : time_gate(node, wave, energy_fj);
    const QuickCell& cell = cell_of(node);
    const QuickOutput& output = cell.outputs[recipe.output];
    excess = excess_over(std::max(node.loads_ff[rising], node.loads_ff[falling]), output.max_capacitance_ff) +
             excess_over(std::ranges::max(wave.slews_ps), output.max_transition_ps);
    energy_fj += recipe.output == 0 ? cell.leakage_fj : 0;
    if (is_capture) energy_fj += cell.cycle_fj + register_of(node).ticks * cell.tick_fj;
    if (node.fanout > output.max_fanout) energy_fj += (node.fanout - output.max_fanout) * supply.overload_fj;
    for (int pin = 0; pin < recipe.size && recipe.output == 0; ++pin) {
      const Node& driver = nodes_[node.slots[pin]];
      const bool is_operand = driver.recipe.cell < 0;
      const QuickStep& own = step(recipe.rail, is_operand ? recipe.rail : driver.recipe.rail);
      energy_fj +=
          own.idle_fj + driver.wave.rate *
                            (cell.pins[pin].energy_fj +
                             (is_operand ? cell.pins[pin].loads_ff[2] * supply.edge_fj_per_ff : own.edge_fj));
      excess += (own.forbidden ? glitch_params.forbidden_step_excess : 0) +
                excess_over(is_operand ? supply.input_slew_ps
                                       : std::ranges::max(driver.wave.slews_ps) * own.slew_factor,
                            cell.pins[pin].max_transition_ps);
    }
  }
  energy_fj += wave.rate * node.loads_ff[2] * supply.edge_fj_per_ff;
  energy_fj *= drawn_[recipe.rail];
  if (is_capture) energy_fj += register_of(node).ticks * clock_tree_fj_;
  if (node.output_uses > 0 && recipe.cell >= 0) {
    energy_fj += wave.rate * ports_[recipe.rail].edge_fj;
    excess += ports_[recipe.rail].forbidden ? glitch_params.forbidden_step_excess : 0;
  }
  totals_.energy_fj += static_cast<double>(energy_fj) - std::exchange(node.energy_fj, energy_fj);
  totals_.excess += static_cast<double>(excess) - std::exchange(node.excess, excess);

  const Waveform& old = node.wave;
  const auto differs = [&](float one, float other, float tolerance) {
    return std::abs(one - other) > coarseness_ * tolerance;
  };
  bool noticed = exactly || differs(wave.rate, old.rate, glitch_params.rate_tolerance) ||
                 differs(wave.mean_ps, old.mean_ps, glitch_params.time_tolerances * tolerance_ps_);
  for (const int edge : {rising, falling})
    noticed =
        noticed || differs(wave.arrivals_ps[edge], old.arrivals_ps[edge], tolerance_ps_) ||
        differs(wave.slews_ps[edge], old.slews_ps[edge], glitch_params.slew_tolerance * wave.slews_ps[edge]);
  if (!noticed) return false;
  node.wave = wave;
  note_capture(node);
  return true;
}

void Cover::look_up_toggles(Node& node) {
  const Recipe& recipe = node.recipe;
  // Leaves go in the order of their functions, so that all orders of pins share a table.
  std::array<std::uint8_t, max_cell_inputs> leaf_of_pin{};
  std::array<int, max_cell_inputs> leaves{};
  unsigned inverted = 0;
  for (int pin = 0; pin < recipe.size; ++pin) {
    leaf_of_pin[pin] =
        static_cast<std::uint8_t>(std::count_if(recipe.inputs.begin(), recipe.inputs.begin() + recipe.size,
                                                [&](Signal other) { return other < recipe.inputs[pin]; }));
    leaves[leaf_of_pin[pin]] = function_in(recipe.inputs[pin]);
    node.leaf_bits[pin] = static_cast<std::uint8_t>(1U << leaf_of_pin[pin]);
    inverted |= is_inverted(literal_in(recipe.inputs[pin])) ? node.leaf_bits[pin] : 0U;
  }
  node.toggles =
      &toggles_.table(leaves, recipe.size,
                      over_leaves(cells_.library.cells[recipe.cell].outputs[recipe.output].function,
                                  recipe.size, leaf_of_pin, inverted));
}

std::vector<int> Cover::in_order() const {
  std::vector<std::pair<int, int>> keyed;
  for (int slot = 0; slot < size_of(nodes_); ++slot) {
    if (nodes_[slot].signal < 0) continue;
    int repeaters = 0;
    for (const Node* node = &nodes_[slot]; node->recipe.size == 1; node = &nodes_[node->slots[0]])
      ++repeaters;
    keyed.emplace_back(nodes_[slot].order / 2 * 4 + repeaters, slot);
  }
  std::ranges::sort(keyed);
  std::vector<int> slots(keyed.size());
  std::ranges::transform(keyed, slots.begin(), &std::pair<int, int>::second);
  return slots;
}

void Cover::refresh() {
  const bool forgotten = toggles_.forget();
  const std::vector<int> slots = in_order();
  totals_.energy_fj = totals_.excess = 0;
  for (const int slot : slots) {
    Node& node = nodes_[slot];
    if (forgotten) node.toggles = nullptr;
    node.energy_fj = node.excess = 0;
    node.tails_ps = {};
    find_loads(node);
    evaluate(node, true);
  }
  for (auto slot = slots.rbegin(); slot != slots.rend(); ++slot) {
    const Node& node = nodes_[*slot];
    if (node.recipe.size == 0) continue;
    time_arcs(node, [&](const QuickOutput::Arc& arc, int driver, ArcValues values) {
      float& tail_ps = nodes_[driver].tails_ps[arc.input_edge];
      tail_ps = std::max(tail_ps, values[0] + node.tails_ps[arc.output_edge]);
    });
  }
  keep();
}

}  // namespace voltadd
