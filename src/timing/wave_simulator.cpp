// Instances are in order, so no event queue is needed: each gate turns the whole waveforms of its inputs into
// that of its output, 64 cycles at a time. Each literal of its function is delayed, by edge, and the function
// of those has no delay. So an output settles no later than its slowest path, whatever the other inputs do.
//
// Where edges are timed, a delay swallows a pulse that ends before its first edge is committed. With one
// delay for each input it passes every pulse, as the paper's model and Simulator do.
//
// Standard cells are never late, and follow the rule that Liberty's energies are meant for: the function
// comes first, and an edge of the output is dropped if the function changes back before that edge is due.

#include "timing/wave_simulator.hpp"

#include <algorithm>
#include <bit>
#include <map>
#include <utility>

#include "netlist/control_nets.hpp"
#include "voltadd/timing/timing.hpp"

namespace voltadd {
namespace {

/// The time that a pulse needs to cost as much as two full edges, over the gate's mean delay. It is fitted to
/// the energy of whole adders in SPICE.
constexpr double swing_over_delay = 1.4;

std::vector<const Planes*> addresses_of(const BusPlanes& buses) {
  std::vector<const Planes*> each(buses.size());
  std::ranges::transform(buses, each.begin(), [](const Planes& planes) { return &planes; });
  return each;
}

}  // namespace

Word word_at(const Planes& planes, int lane) {
  Word word;
  for (std::size_t k = 0; k < planes.size(); ++k) word[k] = (planes[k] >> lane & 1U) != 0;
  return word;
}

void set_row(OperandPlanes& planes, int lane, const Operands& operands) {
  const std::uint64_t bit = std::uint64_t{1} << lane;
  for (std::size_t k = 0; k < planes.a.size(); ++k) {
    planes.a[k] = (planes.a[k] & ~bit) | (operands.a[k] ? bit : 0);
    planes.b[k] = (planes.b[k] & ~bit) | (operands.b[k] ? bit : 0);
  }
}

double* WaveSimulator::Wave::room(int needed) {
  if (size_of(times) < needed + 1) times.resize(std::size_t{2} * (needed + 1));
  return times.data();
}

WaveSimulator::WaveSimulator(const ArcDelays& delays, double clock_period_ps, bool count_swings)
    : graph_(delays.graph),
      outputs_(graph_->netlist.output_nets()),
      period_ps_(deadline_ps(clock_period_ps)),
      last_(graph_->netlist.nets.size()) {
  const Netlist& netlist = graph_->netlist;
  last_[one_net] = UINT64_MAX;
  const std::vector<ClockPhase> phases = clock_phases(netlist);
  std::map<InstanceId, int> gate_captures;
  int swings = 0;
  for (InstanceId id = 0; id < netlist.size(); ++id) {
    const LibraryCell& cell = netlist.cell(id);
    if (const std::optional<FlipFlop>& own = cell.flip_flop) {
      Store store{add_capture(delays, id, own->data)};
      if (own->enable != no_pin) store.enables.push_back(add_capture(delays, id, own->enable));
      if (const InstanceId gate = clock_gate_of(netlist, netlist.instances[id].inputs[own->clock]);
          gate != no_instance)
        store.enables.push_back(gate_captures.at(gate));
      if (own->gates_clock) std::tie(gate_captures[id], store.tick_swing) = std::tie(store.data, swings);
      stores_.push_back(std::move(store));
      last_.push_back(0);
    }
    for (int output = 0; output < size_of(cell.outputs); ++output) {
      if (!delays.is_off(id) && phases[netlist.instances[id].outputs[output]] == ClockPhase::none)
        add_gate(delays, id, output, swings);
      swings += size_of(cell.outputs[output].literals);
    }
    for (const NetId net : netlist.instances[id].inputs) {
      if (netlist.library->standard_cells) pin_entries_.emplace_back(swings++, net);
    }
  }
  nets_.resize(last_.size());
  for (Capture& capture : captures_) capture.level = last_[capture.net] != 0;
  if (!captures_.empty()) {
    settled_.resize(netlist.nets.size());  // So that the first cycle finds every flip-flop at 0.
    settling_order_ = settling_order(netlist);
  }
  if (count_swings) swings_.resize(swings);
  for (const NetId net : outputs_) read_.push_back(last_[net]);
}

int WaveSimulator::add_capture(const ArcDelays& delays, InstanceId id, int pin) {
  Capture& capture = captures_.emplace_back(Capture{graph_->netlist.instances[id].inputs[pin]});
  for (int arc = delays.first_arc(id); arc < delays.first_arc(id + 1); ++arc) {
    if (graph_->arcs[arc].output == no_pin && graph_->pin_of(arc) == pin)
      capture.setups[graph_->arcs[arc].first->input_edge] = std::max(0.0, delays.ps[arc] / period_ps_);
  }
  return size_of(captures_) - 1;
}

void WaveSimulator::add_gate(const ArcDelays& delays, InstanceId id, int output, int first_swing) {
  const Instance& instance = graph_->netlist.instances[id];
  const LibraryCell& cell = graph_->netlist.cell(id);
  Gate gate{instance.outputs[output], &cell.outputs[output], first_swing};
  gate.is_standard = graph_->netlist.library->standard_cells;
  double sum = 0;
  int arcs = 0;
  for (const PinLiteral literal : gate.pin->literals) {
    const int net = cell.flip_flop ? size_of(last_) - 1 : instance.inputs[literal.input];
    const unsigned level = (last_[net] != 0) != literal.inverted ? 1 : 0;
    gate.levels |= level << gate.inputs.size();
    gate.state |= (last_[net] != 0 ? 1U : 0U) << literal.input;
    gate.literal_of[literal.input][literal.inverted ? 1 : 0] = size_of(gate.inputs);
    const auto [rise_ps, fall_ps] = delays.literal_ps(id, output, literal);
    const auto committed = [&](double own_ps, double opposite_ps) {
      return std::min(committed_share * own_ps, most_committed_share * opposite_ps) / period_ps_;
    };
    gate.inputs.push_back({net,
                           {rise_ps / period_ps_, fall_ps / period_ps_},
                           {committed(rise_ps, fall_ps), committed(fall_ps, rise_ps)},
                           level});
    sum += (rise_ps + fall_ps) / period_ps_;
    arcs += rise_ps > 0 ? 2 : 0;
  }
  gate.swings_per_period = arcs > 0 ? arcs / (swing_over_delay * sum) : std::numeric_limits<double>::max();
  last_[gate.net] = gate.pin->of_literals[gate.levels] ? UINT64_MAX : 0;
  if (!gate.inputs.empty()) gates_.push_back(std::move(gate));
}

void WaveSimulator::delay(DelayedInput& input, Wave& out) {
  const Wave& in = nets_[input.net];
  double* times = out.room(in.count + size_of(input.pending));
  int count = 0;
  for (const double time : input.pending) times[count++] = time;
  // Times are never negative, so their bits order as they do. Branches would be mispredicted on random
  // waveforms.
  const std::uint64_t swallows = graph_->by_edge ? UINT64_MAX : 0;
  std::uint64_t due = count > 0 ? std::bit_cast<std::uint64_t>(times[count - 1]) & swallows : 0;
  unsigned level = input.level;
  const std::array<double, 2> delays = input.delays;
  const std::array<double, 2> committed = input.committed;
  for (const double time : std::span(in.times.data(), in.count)) {
    const std::uint64_t kept =
        0 - static_cast<std::uint64_t>(due <= std::bit_cast<std::uint64_t>(time + committed[level ^ 1U]));
    const double later = time + delays[level];
    times[count] = later;
    due = std::bit_cast<std::uint64_t>(later) & swallows & kept;
    count += static_cast<int>(kept & 2U) - 1;
    level ^= 1U;
  }
  input.level = level;
  out.count = count;
  while (out.count > 0 && times[out.count - 1] >= plane_rows) --out.count;
  input.pending.clear();
  for (int i = out.count; i < count; ++i) input.pending.push_back(times[i] - plane_rows);
  times[out.count] = never_ps;
}

template <std::size_t Inputs>
void WaveSimulator::combine(Gate& gate) {
  const std::size_t inputs = Inputs > 0 ? Inputs : gate.inputs.size();
  std::array<const double*, (Inputs > 0 ? Inputs : 2 * max_cell_inputs)> next{};
  int total = 0;
  for (std::size_t i = 0; i < inputs; ++i) {
    delay(gate.inputs[i], delayed_[i]);
    next[i] = delayed_[i].times.data();
    total += delayed_[i].count;
  }
  double* times = nets_[gate.net].room(total);
  if (size_of(causes_) <= total) causes_.resize(std::size_t{2} * (total + 1));
  int* causes = causes_.data();
  const auto& truth = gate.pin->of_literals;
  unsigned levels = gate.levels;
  bool level = truth[levels];
  int count = 0;
  for (; total > 0; --total) {
    // The lowest bits of a time carry the input's number, so that one minimum finds both.
    constexpr std::uint64_t tag = 2 * max_cell_inputs - 1;
    std::uint64_t first = UINT64_MAX;
    for (std::size_t i = 0; i < inputs; ++i)
      first = std::min<std::uint64_t>(first, (std::bit_cast<std::uint64_t>(*next[i]) & ~tag) | i);
    const std::uint64_t cause = first & tag;
    for (std::size_t i = 0; i < inputs; ++i) next[i] += i == cause ? 1 : 0;
    levels ^= 1U << cause;
    times[count] = std::bit_cast<double>(first ^ cause);
    causes[count] = static_cast<int>(cause);
    count += std::exchange(level, truth[levels]) != truth[levels] ? 1 : 0;
  }
  gate.levels = levels;
  nets_[gate.net].count = count;
}

void WaveSimulator::count_swings(Gate& gate) {
  const Wave& wave = nets_[gate.net];
  double* swings = &swings_[gate.first_swing];
  double since = 0;
  double to_go = gate.to_go;
  int cause = gate.last_cause;
  const auto advance = [&](double time) {
    const double left = to_go - std::min(to_go, (time - std::exchange(since, time)) * gate.swings_per_period);
    swings[cause] += to_go - left;
    return left;
  };
  for (int i = 0; i < wave.count; ++i) {
    to_go = 1 - advance(wave.times[i]);
    cause = causes_[i];
  }
  gate.to_go = advance(plane_rows);
  gate.last_cause = cause;
}

void WaveSimulator::switch_standard_cell(Gate& gate) {
  std::array<std::span<const double>, max_cell_inputs> waiting;
  int total = 0;
  for (std::size_t i = 0; i < gate.inputs.size(); ++i) {
    const Wave& wave = nets_[gate.inputs[i].net];
    std::span<const double>& own = waiting[gate.pin->literals[i].input];
    total += wave.count - size_of(own);
    own = {wave.times.data(), static_cast<std::size_t>(wave.count)};
  }
  double* times = nets_[gate.net].room(total + 1);
  if (size_of(causes_) <= total + 1) causes_.resize(std::size_t{2} * (total + 2));
  int count = 0;
  if (gate.due) std::tie(times[count], causes_[count]) = std::pair(*gate.due, gate.last_cause);
  count += gate.due ? 1 : 0;
  // No processor could guess which input is next or what it does, so this loop has no branches.
  const auto next_of = [](std::span<const double> own) { return *(own.empty() ? &never_ps : own.data()); };
  std::array<double, max_cell_inputs> next;
  std::ranges::transform(waiting, next.begin(), next_of);
  const Truth function = gate.pin->function;
  unsigned state = gate.state;
  for (; total > 0; --total) {
    const unsigned low = next[1] < next[0] ? 1 : 0;
    const unsigned high = next[3] < next[2] ? 3 : 2;
    const unsigned input = low + (high - low) * (next[high] < next[low] ? 1 : 0);
    const double now = std::exchange(next[input], next_of(waiting[input] = waiting[input].subspan(1)));
    const unsigned before = function >> state & 1U;
    state ^= 1U << input;
    const auto switches = static_cast<int>((function >> state & 1U) ^ before);
    const int cause = causes_[count] = gate.literal_of[input][(state >> input & 1U) == before ? 1 : 0];
    times[count] = now + gate.inputs[cause].delays[before == 0 ? rising : falling];
    const int cancels = (count > 0 ? 1 : 0) & (times[std::max(0, count - 1)] > now ? 1 : 0);
    count += switches * (1 - 2 * cancels);
  }
  gate.state = state;
  gate.due.reset();
  if (count > 0 && times[count - 1] >= plane_rows) {
    gate.due = times[--count] - plane_rows;
    gate.last_cause = causes_[count];
  }
  nets_[gate.net].count = count;
  for (int i = 0; i < count && !swings_.empty(); ++i) ++swings_[gate.first_swing + causes_[i]];
}

void WaveSimulator::count_pin_edges() {
  for (const auto& [entry, net] : pin_entries_) swings_[entry] += nets_[net].count;
  for (std::size_t i = 0; i < stores_.size(); ++i) {
    if (stores_[i].tick_swing >= 0)
      swings_[stores_[i].tick_swing] += 2 * std::popcount(last_[graph_->netlist.nets.size() + i]);
  }
}

void WaveSimulator::apply(int net, std::uint64_t plane) {
  Wave& wave = nets_[net];
  double* times = wave.room(plane_rows);
  wave.count = 0;
  for (std::uint64_t changes = plane ^ (plane << 1U | std::exchange(last_[net], plane) >> 63U); changes != 0;
       changes &= changes - 1)
    times[wave.count++] = std::countr_zero(changes);
}

void WaveSimulator::apply_inputs(std::span<const Planes* const> buses) {
  const Netlist& netlist = graph_->netlist;
  for (std::size_t bus = 0; bus < buses.size(); ++bus) {
    for (std::size_t bit = 0; bit < buses[bus]->size(); ++bit)
      apply(netlist.inputs[bus].nets[bit], (*buses[bus])[bit]);
  }
  if (captures_.empty()) return;
  for (const Capture& capture : captures_) settled_[capture.net] = capture.taken;
  const NetPlanes before = settled_;
  for (const Bus& bus : netlist.inputs) {
    for (const NetId net : bus.nets) settled_[net] = last_[net];
  }

  settle(netlist, before, settled_, settling_order_);
  const std::vector<Capture> earlier = captures_;
  for (Capture& capture : captures_) capture.taken = settled_[capture.net];
  apply_states(earlier, last_);
}

void WaveSimulator::apply_states(const std::vector<Capture>& before, const NetPlanes& last) {
  const auto a_cycle_ago = [&](int i) { return captures_[i].taken << 1U | before[i].taken >> 63U; };
  int state = size_of(graph_->netlist.nets);
  for (const Store& store : stores_) {
    std::uint64_t loads = UINT64_MAX;
    for (const int enable : store.enables) loads &= a_cycle_ago(enable);
    last_[state] = last[state];
    apply(state, held_levels(a_cycle_ago(store.data), loads, last_[state] >> 63U != 0));
    ++state;
  }
}

const Planes& WaveSimulator::propagate() {
  for (Gate& gate : gates_) {
    if (gate.is_standard) {
      switch_standard_cell(gate);
      continue;
    }
    const std::size_t inputs = gate.inputs.size();
    inputs == 2   ? combine<2>(gate)
    : inputs == 3 ? combine<3>(gate)
    : inputs == 4 ? combine<4>(gate)
                  : combine<0>(gate);
    if (!swings_.empty()) count_swings(gate);
  }
  if (!swings_.empty()) count_pin_edges();
  for (int k = 0; k < size_of(outputs_); ++k) {
    read_[k] = 0 - (read_[k] >> 63U);
    for (const double time : edges(k)) read_[k] ^= UINT64_MAX << static_cast<unsigned>(time);
  }
  return read_;
}

const Planes& WaveSimulator::run(std::span<const Planes* const> buses) {
  apply_inputs(buses);
  return propagate();
}

const Planes& WaveSimulator::run(const BusPlanes& buses) { return run(addresses_of(buses)); }

bool WaveSimulator::read_captures(const std::vector<Capture>& before) {
  bool same = true;
  for (std::size_t i = 0; i < captures_.size(); ++i) {
    Capture& capture = captures_[i];
    const Wave& wave = nets_[capture.net];
    std::uint64_t taken = before[i].level ? UINT64_MAX : 0;
    for (const double time : std::span(wave.times.data(), wave.count)) {
      const double cycle = time + capture.setups[capture.level ? falling : rising];
      taken ^= cycle < plane_rows ? UINT64_MAX << static_cast<unsigned>(cycle) : 0;
      capture.level = !capture.level;
    }
    same = std::exchange(capture.taken, taken) == taken && same;
  }
  return same;
}

const Planes& WaveSimulator::run_late(const BusPlanes& buses) {
  const std::vector<Capture> before = captures_;
  const NetPlanes last = last_;
  apply_inputs(addresses_of(buses));
  // Each pass starts from what the last one captured, and so gets at least one more cycle right.
  for (int pass = 0; !captures_.empty(); ++pass) {
    WaveSimulator trial = *this;
    trial.propagate();
    if (trial.read_captures(before) || pass == plane_rows) return (*this = std::move(trial)).read_;
    for (std::size_t i = 0; i < captures_.size(); ++i) captures_[i].taken = trial.captures_[i].taken;
    apply_states(before, last);
  }
  return propagate();
}

std::span<const double> WaveSimulator::edges(int k) const {
  const Wave& wave = nets_[outputs_[k]];
  return {wave.times.data(), static_cast<std::size_t>(wave.count)};
}

std::vector<Simulator::Reading> WaveSimulator::waveform(const Operands& before, const Operands& operands) {
  const std::size_t width = graph_->netlist.inputs[0].nets.size();
  OperandPlanes rows{Planes(width), Planes(width)};
  for (int lane = 0; lane < plane_rows; ++lane) set_row(rows, lane, lane == 0 ? before : operands);
  std::vector<Simulator::Reading> readings{{0, word_at(add(rows), 0)}};
  std::vector<std::pair<double, int>> changes;
  for (int k = 0; k < size_of(outputs_); ++k) {
    for (const double time : edges(k)) {
      if (time >= 1) changes.emplace_back((time - 1) * period_ps_, k);
    }
  }
  std::ranges::sort(changes);
  for (const auto& [time_ps, k] : changes) {
    if (time_ps > deadline_ps(readings.back().time_ps)) readings.push_back({time_ps, readings.back().word});
    readings.back().word.flip(k);
  }
  const auto same_word = [](const auto& first, const auto& second) { return first.word == second.word; };
  readings.erase(std::unique(readings.begin(), readings.end(), same_word), readings.end());
  return readings;
}

Swings WaveSimulator::take_swings() { return std::exchange(swings_, Swings(swings_.size())); }

}  // namespace voltadd
