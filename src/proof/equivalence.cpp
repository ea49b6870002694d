// Register correspondence (van Eijk, 1998). The graph's stored bits and the netlist's flip-flops fall into
// classes that always hold one level. All start at 0, in one class. A class is split wherever one clock, from
// a state that keeps to the classes, can tell its members apart. When no clock can, the classes hold for ever
// by induction, and the outputs are compared in every state that keeps to them. So no run is too short.
#include "proof/equivalence.hpp"

#include <algorithm>
#include <climits>
#include <set>

#include "error/integers.hpp"
#include "netlist/control_nets.hpp"
#include "proof/sums.hpp"
#include "support/text.hpp"

namespace voltadd {
namespace {

using Verdict = Sweeper::Verdict;

constexpr int proof_conflicts = 200000;  ///< For one bit: several seconds.
constexpr int source_conflicts =
    20000;                       ///< The same against a user's source, which is proven at each reading.
constexpr int quiet_clocks = 4;  ///< Of random ones that split no class, before the solver is asked.
constexpr int always_zero = -1;  ///< In place of a class.

/// A cell's function of its first `count` inputs, by Shannon's expansion on the last.
Literal create_cell(Sweeper& network, Truth truth, const std::vector<Literal>& inputs, int count) {
  if (count == 0) return inverse(always_false, (truth & 1U) != 0);
  const Truth low = truth & all_states(count - 1);
  const Truth high = truth >> (1U << (count - 1)) & all_states(count - 1);
  const Literal last = inputs[count - 1];
  const Literal if_low = create_cell(network, low, inputs, count - 1);
  if (low == high) return if_low;
  if ((low ^ high) == all_states(count - 1)) return network.create_xor(if_low, last);
  const Literal if_high = create_cell(network, high, inputs, count - 1);
  const Literal from_low = (low & ~high) == 0 ? if_low : network.create_and(inverse(last), if_low);
  return network.create_or(from_low, (high & ~low) == 0 ? if_high : network.create_and(last, if_high));
}

/// One clock cycle of both. Their states are the graph's stored bits, and then the flip-flops.
struct Cycle {
  Sweeper network;
  std::vector<Literal> inputs = {};
  std::vector<Literal> states = {};
  std::vector<Literal> next = {};
  std::vector<Literal> clears = {};  ///< By flip-flop: when its own pin clears it.
  std::vector<Literal> built = {};   ///< The netlist's outputs, and the graph's.
  std::vector<Literal> wanted = {};
};

class Prover {
 public:
  /// With `hints`, sums are built in their normal form, and not in the netlist's order.
  Prover(const Netlist& netlist, const WordGraph& graph, ProofDeadline deadline,
         const std::map<int, SumHint>* hints = nullptr)
      : netlist_(netlist), graph_(graph), deadline_(deadline), hints_(hints) {
    for (const WordGraph::Bit& bit : graph.bits) {
      if (bit.operation == WordGraph::Operation::stored) stored_.push_back(&bit);
    }
    classes_.assign(stored_.size() + netlist.flip_flops(), always_zero);
    is_partly_reset_ =
        graph.reset != always_false && std::ranges::any_of(stored_, &WordGraph::Bit::is_unreset);
    for (const WordGraph::Bit* bit : stored_) is_cleared_.push_back(graph.reset_is_async && !bit->is_unreset);
    for (InstanceId id = 0; id < netlist.size(); ++id) {
      if (netlist.cell(id).stores_data()) is_cleared_.push_back(has_live_clear(id));
    }
    unmatched_since_.assign(stored_.size(), INT_MAX);
    if (!classes_.empty()) build(free_, false);
  }

  bool run() {
    for (;;) {
      simulate();
      Cycle cycle{Sweeper(true, deadline_)};
      build(cycle, true);
      Verdict verdict = Verdict::same;
      for (std::size_t i = 0; i < classes_.size() && verdict == Verdict::same; ++i)
        verdict = cycle.network.compare(
            cycle.next[i], classes_[i] == always_zero ? always_false : cycle.next[classes_[i]], conflicts_);
      if (verdict != Verdict::different)
        return verdict == Verdict::same && prove_outputs(cycle) && prove_reset(false) && prove_reset(true);
      split(cycle);
    }
  }

 private:
  [[nodiscard]] bool has_live_clear(InstanceId id) const {
    const LibraryCell& cell = netlist_.cell(id);
    return cell.flip_flop && cell.flip_flop->clear != no_pin &&
           constant_level(netlist_, netlist_.instances[id].inputs[cell.flip_flop->clear]) !=
               cell.inputs[cell.flip_flop->clear].tied_to;
  }

  /// Unless `in_reset` is set, the reset is an input like any other. What an asynchronous one does through
  /// the flip-flops' own pins is a step of its own between clocks, which split() and prove_reset() cover.
  void add_netlist(Cycle& cycle, std::optional<bool> in_reset) const {
    std::vector<Literal> nets(netlist_.nets.size(), always_false);
    nets[one_net] = always_true;
    for (const Bus& bus : netlist_.inputs) {
      for (const NetId net : bus.nets) {
        const bool is_held = in_reset && size_of(cycle.inputs) + 1 == node_of(graph_.reset);
        nets[net] =
            cycle.inputs.emplace_back(is_held ? inverse(always_false, in_reset != is_inverted(graph_.reset))
                                              : cycle.network.create_variable());
      }
    }
    std::vector<InstanceId> flip_flops;
    for (InstanceId id = 0; id < netlist_.size(); ++id) {
      const Instance& instance = netlist_.instances[id];
      const LibraryCell& cell = netlist_.cell(id);
      if (cell.is_clock_gate()) continue;
      std::vector<Literal> pins;
      pins.reserve(instance.inputs.size());
      for (const NetId net : instance.inputs) pins.push_back(nets[net]);
      if (cell.flip_flop) {
        pins = {cycle.states[stored_.size() + flip_flops.size()]};
        flip_flops.push_back(id);
      }
      for (std::size_t i = 0; i < cell.outputs.size() && !instance.off; ++i)
        nets[instance.outputs[i]] = create_cell(cycle.network, cell.outputs[i].function, pins, size_of(pins));
    }
    cycle.next.resize(stored_.size());
    for (const InstanceId id : flip_flops) add_next_state(cycle, id, nets);
    for (const NetId net : netlist_.output_nets()) cycle.built.push_back(nets[net]);
  }

  void add_next_state(Cycle& cycle, InstanceId id, const std::vector<Literal>& nets) const {
    const FlipFlop& own = netlist_.cell(id).flip_flop.value();
    const auto at = [&](InstanceId instance, int pin) {
      return nets[netlist_.instances[instance].inputs[pin]];
    };
    Literal loads = own.enable == no_pin ? always_true : at(id, own.enable);
    if (const InstanceId gate = clock_gate_of(netlist_, netlist_.instances[id].inputs[own.clock]);
        gate != no_instance)
      loads = cycle.network.create_and(loads, at(gate, netlist_.cell(gate).flip_flop.value().data));
    cycle.next.push_back(
        cycle.network.create_select(loads, at(id, own.data), cycle.states[cycle.next.size()]));
    cycle.clears.push_back(
        own.clear == no_pin
            ? always_false
            : inverse(at(id, own.clear), netlist_.cell(id).inputs[own.clear].tied_to.value()));
  }

  void add_states(Cycle& cycle, bool by_class) const {
    for (int i = 0; i < size_of(classes_); ++i)
      cycle.states.push_back(!by_class || classes_[i] == i ? cycle.network.create_variable()
                             : classes_[i] == always_zero  ? always_false
                                                           : cycle.states[classes_[i]]);
  }

  /// The netlist comes first, so that the graph's sums can follow its order.
  void build(Cycle& cycle, bool by_class) const {
    add_states(cycle, by_class);
    add_netlist(cycle, std::nullopt);
    NormalSums normal(cycle.network);
    auto input = cycle.inputs.begin();
    auto state = cycle.states.begin();
    const std::vector<Literal> known = build_in(
        cycle.network, graph_,
        [&](const WordGraph::Bit& bit, const auto&) {
          return bit.operation == WordGraph::Operation::input ? *input++ : *state++;
        },
        [&](int word, BitHeap heap) {
          if (hints_ != nullptr)
            return normal.create(heap, hints_->contains(word) ? hints_->at(word) : SumHint{});
          return create_sum(cycle.network, graph_.words[word], std::move(heap));
        });
    for (std::size_t i = 0; i < stored_.size(); ++i)
      cycle.next[i] = cycle.network.create_select(translated(known, stored_[i]->y), cycle.states[i],
                                                  translated(known, stored_[i]->x));
    for (const Literal bit : graph_.output_bits()) cycle.wanted.push_back(translated(known, bit));
  }

  /// By the levels that the states take next, and by whether the reset clears them. A class is named by its
  /// first member. False if none is split.
  bool split(const Cycle& cycle) {
    const std::vector<int> before = classes_;
    std::map<std::tuple<int, std::uint64_t, bool>, int> parts{{{always_zero, 0, false}, always_zero},
                                                              {{always_zero, 0, true}, always_zero}};
    std::vector<char> has_flip_flop(classes_.size());
    for (int i = 0; i < size_of(classes_); ++i) {
      classes_[i] =
          parts
              .try_emplace(
                  {classes_[i], cycle.network.plane(cycle.next[i]), is_partly_reset_ && is_cleared_[i]}, i)
              .first->second;
      if (i >= size_of(stored_) && classes_[i] != always_zero) has_flip_flop[classes_[i]] = 1;
    }
    ++splits_;
    for (std::size_t i = 0; i < stored_.size(); ++i) {
      if (classes_[i] != always_zero && has_flip_flop[classes_[i]] == 0)
        unmatched_since_[i] = std::min(unmatched_since_[i], splits_);
    }
    return classes_ != before;
  }

  /// Splits most classes far sooner than the solver would.
  void simulate() {
    for (int quiet = 0; quiet < quiet_clocks && !classes_.empty(); quiet = split(free_) ? 0 : quiet + 1) {
      deadline_.check();
      std::vector<int> sizes(classes_.size());
      for (std::size_t i = 0; i < stored_.size(); ++i)
        sizes[std::max(0, classes_[i])] += classes_[i] == always_zero ? 0 : 1;
      std::vector<std::uint64_t> planes(classes_.size());
      for (int i = 0; i < size_of(planes); ++i) {
        // The top bits of an accumulator part only after a long carry, so in some rows the bits that have
        // parted are all 1, and in some all 0.
        const std::uint64_t drawn = sizes[i] == 1 ? (random_.bits() >> 16U) | 0xffffU : random_.bits();
        planes[i] = classes_[i] == i ? drawn : classes_[i] == always_zero ? 0 : planes[classes_[i]];
      }
      free_.network.simulate(
          [&](int node) { return node <= size_of(planes) ? planes[node - 1] : random_.bits(); });
    }
  }

  /// The stored bit behind an output that first had no flip-flop to match it. The others may only follow it.
  [[nodiscard]] const WordGraph::Bit* first_unmatched(std::size_t output) const {
    std::pair<int, const WordGraph::Bit*> first{INT_MAX, nullptr};
    std::set<int> seen;
    for (std::vector<Literal> open(classes_.empty() ? 0 : 1, classes_.empty() ? 0 : free_.wanted[output]);
         !open.empty();) {
      const int node = node_of(open.back());
      open.pop_back();
      if (node == 0 || !seen.insert(node).second) continue;
      if (const LogicNetwork::Node* gate = free_.network.gate(node))
        open.insert(open.end(), {gate->x, gate->y});
      if (node > size_of(stored_)) continue;
      open.push_back(free_.next[node - 1]);
      if (unmatched_since_[node - 1] < INT_MAX)
        first = std::min(first, {unmatched_since_[node - 1], stored_[node - 1]});
    }
    return first.second;
  }

  [[nodiscard]] std::string describe_fault(const Cycle& cycle, std::size_t output,
                                           const std::string& name) const {
    if (const WordGraph::Bit* bit = first_unmatched(output))
      return fmt::format("no flip-flop follows register bit {}[{}], on which output {} depends",
                         graph_.words[bit->word].name, bit->place, name);
    std::vector<std::string> values;
    auto input = cycle.inputs.begin();
    for (const WordGraph::Port& port : graph_.inputs) {
      BigInt value;
      for (unsigned place = 0; place < port.bits.size(); ++place)
        value += BigInt(cycle.network.level(*input++) ? 1 : 0) << place;
      values.push_back(fmt::format("{} = {}", port.name, value.str()));
    }
    return fmt::format("output {}, which is {}, differs for {}{}", output, name, fmt::join(values, ", "),
                       classes_.empty() ? "" : " in some state");
  }

  bool prove_outputs(Cycle& cycle) const {
    std::size_t output = 0;
    bool proven = true;
    for (const WordGraph::Port& port : graph_.outputs) {
      for (std::size_t place = 0; place < port.bits.size(); ++place, ++output) {
        // One bit that is too hard should not hide a plain fault in the next.
        const Verdict verdict = cycle.network.compare(cycle.built[output], cycle.wanted[output],
                                                      proven ? conflicts_ : conflicts_ / 100);
        if (verdict == Verdict::different)
          reject("the netlist is not equal to its design: {}",
                 describe_fault(cycle, output, fmt::format("{}[{}]", port.name, place)));
        proven = proven && verdict == Verdict::same;
      }
    }
    return proven;
  }

  /// From any state at all, as after power comes on. Outside a reset, no flip-flop's own pin may clear it.
  [[nodiscard]] bool prove_reset(bool in_reset) const {
    if (in_reset ? graph_.reset == always_false || (is_partly_reset_ && !graph_.reset_is_async)
                 : std::count(is_cleared_.begin() + size_of(stored_), is_cleared_.end(), true) == 0)
      return true;
    Cycle cycle{Sweeper(true, deadline_)};
    add_states(cycle, false);
    add_netlist(cycle, in_reset || graph_.reset_is_async ? std::optional(in_reset) : std::nullopt);
    std::size_t place = 0;
    for (InstanceId id = 0; id < netlist_.size(); ++id) {
      if (!netlist_.cell(id).stores_data()) continue;
      const Literal fault = !in_reset               ? cycle.clears[place]
                            : graph_.reset_is_async ? inverse(cycle.clears[place])
                                                    : cycle.next[stored_.size() + place];
      if (!is_cleared_[stored_.size() + place++] && is_partly_reset_) continue;
      const Verdict verdict = cycle.network.compare(fault, always_false, proof_conflicts);
      if (verdict == Verdict::different)
        reject("the netlist is not equal to its design: {} flip-flop {}",
               in_reset ? "the reset does not clear" : "something other than an asynchronous reset can clear",
               netlist_.instances[id].name);
      if (verdict == Verdict::undecided) return false;
    }
    return true;
  }

  const Netlist& netlist_;
  const WordGraph& graph_;
  ProofDeadline deadline_;
  const std::map<int, SumHint>* hints_;
  int conflicts_ = hints_ == nullptr ? proof_conflicts : source_conflicts;
  std::vector<const WordGraph::Bit*> stored_;
  bool is_partly_reset_ = false;
  std::vector<bool> is_cleared_;      ///< By state: whether an asynchronous reset clears it.
  std::vector<int> classes_;          ///< By state.
  std::vector<int> unmatched_since_;  ///< By stored bit, in splits.
  int splits_ = 0;
  Cycle free_{Sweeper(false, deadline_)};  ///< State i is its node i + 1.
  Random random_{1};
};

/// The proof is about what happens from clock to clock, so every flip-flop must have that clock, perhaps
/// through a gate, and no data may.
void check_controls(const Netlist& netlist) {
  const std::vector<ClockPhase> phases = clock_phases(netlist);
  for (InstanceId id = 0; id < netlist.size(); ++id) {
    for (int pin = 0; pin < size_of(netlist.instances[id].inputs); ++pin) {
      if (!is_rightly_controlled(netlist, phases, id, pin))
        reject("the netlist is not equal to its design: pin {} of {} cannot take {}",
               netlist.cell(id).inputs[pin].name, netlist.instances[id].name,
               netlist.nets[netlist.instances[id].inputs[pin]].name);
    }
  }
  if (std::ranges::any_of(netlist.output_nets(), [&](NetId net) { return phases[net] != ClockPhase::none; }))
    reject("the netlist is not equal to its design: an output has the clock");
}

}  // namespace

bool prove_equal(const Netlist& netlist, const WordGraph& graph, ProofDeadline deadline) {
  if (netlist.output_nets().size() != graph.output_bits().size())
    reject("the netlist has {}, and its design has {}", counted(netlist.output_nets().size(), "output"),
           graph.output_bits().size());
  check_controls(netlist);
  return Prover(netlist, graph, deadline).run();
}

bool prove_zero(const WordGraph& miter, const std::map<int, SumHint>& hints) {
  try {
    return Prover(miter.ports(nullptr), miter, {}, &hints).run();
  } catch (const std::invalid_argument&) {
    return false;  // The state in which they differ may be one that no run reaches.
  }
}

std::optional<Operands> operands_that_set(const LogicNetwork& logic) {
  Sweeper network(false);
  std::vector<Literal> literals{always_false};
  while (size_of(literals) < logic.first_gate()) literals.push_back(network.create_variable());
  copy_gates(logic, network, literals);
  for (const Literal output : logic.outputs) {
    const Verdict verdict = network.compare(translated(literals, output), always_false, proof_conflicts);
    if (verdict == Verdict::undecided)
      reject("it is too large to prove that no x or z reaches an output; give every net a 0 or a 1");
    if (verdict == Verdict::same) continue;
    Operands operands;
    for (int k = 0; k < logic.width; ++k) {
      operands.a[k] = network.level(LogicNetwork::operand(k, false));
      operands.b[k] = network.level(LogicNetwork::operand(k, true));
    }
    return operands;
  }
  return std::nullopt;
}

}  // namespace voltadd
