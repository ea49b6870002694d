#include "search/mapping/choice_network.hpp"

#include <algorithm>
#include <utility>

namespace voltadd {
namespace {

struct ChoiceParams {
  /// Leaves room between the spans of two lengths for the gates that join their parts.
  int ranks_per_column = 4;
  std::size_t most_readers = 12;
  int logic_windows = 5;
  double short_upper_share = 0.6;  ///< Most spans of a cheap adder are short.
  double three_part_share = 0.3;
  double ling_share = 0.3;  ///< Of the windows of a Ling carry.
};
constexpr ChoiceParams choice_params;

/// From 1 to `most`.
int part_size(int most, Random& random) {
  if (random.uniform() >= choice_params.short_upper_share) return 1 + random.below(most);
  int size = 1;
  while (size < most && random.below(2) == 0) ++size;
  return size;
}

}  // namespace

int ChoiceNetwork::add_function(Function function) {
  function.owner = owner_;
  functions_.push_back(function);
  readers_.emplace_back();
  return size() - 1;
}

Literal ChoiceNetwork::add_input(std::uint64_t role) {
  return 2 * add_function({.kind = Kind::input, .x = inputs_++, .role = Random::mix(role + 1)});
}

Literal ChoiceNetwork::add_register(std::uint64_t role, int like) {
  Function part{.kind = Kind::input, .x = like, .role = Random::mix(~role), .flip_flop = size_of(registers_)};
  const int stored = add_function(part);
  part.role = Random::mix(part.role);
  registers_.push_back({stored, add_function(part)});
  return 2 * stored;
}

ChoiceNetwork::Register& ChoiceNetwork::connect_register(Literal stored, Literal data, Literal enable) {
  Register& own = registers_[functions_[node_of(stored)].flip_flop];
  std::tie(own.data, own.enable) = std::tie(data, enable);
  functions_[own.capture].rank =
      std::max(functions_[node_of(data)].rank, functions_[node_of(enable)].rank) + 1;
  return own;
}

std::vector<char> ChoiceNetwork::cone_of(std::vector<Literal> open) const {
  std::vector<char> seen(functions_.size());
  while (!open.empty()) {
    const int function = node_of(open.back());
    open.pop_back();
    if (std::exchange(seen[function], 1) != 0) continue;
    const Function& own = functions_[function];
    if (own.flip_flop >= 0) {
      const Register& stores = registers_[own.flip_flop];
      open.insert(open.end(), {stores.data, stores.enable,
                               stores.gate < 0 ? always_false : 2 * registers_[stores.gate].stored});
    }
    if (own.kind == Kind::conjunction || own.kind == Kind::exclusive_or)
      open.insert(open.end(), {own.x, own.y});
    if (own.kind < Kind::carry) continue;
    open.push_back(own.span.carry_in);
    for (int k = own.span.lo; k <= own.span.hi; ++k)
      std::ranges::copy(chains_[own.span.chain].columns[k], std::back_inserter(open));
  }
  return seen;
}

std::vector<int> ChoiceNetwork::live_registers(const std::vector<Literal>& outputs) const {
  const std::vector<char> is_live = cone_of(outputs);
  std::vector<int> live;
  for (int place = 0; place < size_of(registers_); ++place) {
    if (is_live[registers_[place].stored] != 0) live.push_back(place);
  }
  return live;
}

int ChoiceNetwork::add_chain(CarryChain chain) {
  chains_.push_back(std::move(chain));
  return size_of(chains_) - 1;
}

Literal ChoiceNetwork::create_gate(bool is_xor, Literal x, Literal y) {
  const Kind kind = is_xor ? Kind::exclusive_or : Kind::conjunction;
  if (is_xor && y < x) std::swap(x, y);
  const Key key{static_cast<int>(kind), std::min(x, y), std::max(x, y)};
  if (const int* known = known_.find(key)) return 2 * *known;
  const int function = known_.add(key, size());
  // An XOR can be made from the ANDs of its inputs.
  const int rank = std::max(functions_[node_of(x)].rank, functions_[node_of(y)].rank) +
                   (kind == Kind::conjunction ? 1 : 2);
  add_function({.kind = kind,
                .x = x,
                .y = y,
                .rank = rank,
                .role = Random::mix(role_of(x) + role_of(y) + static_cast<unsigned>(kind))});
  for (const Literal input : {x, y}) {
    if (readers_[node_of(input)].size() < choice_params.most_readers)
      readers_[node_of(input)].push_back(function);
  }
  return 2 * function;
}

std::optional<Literal> ChoiceNetwork::shortened_span(Kind kind, const ChainSpan& span) {
  const std::vector<std::array<Literal, 2>>& columns = chains_[span.chain].columns;
  // A bit beside a 0 starts no carry, and one beside a 1 stops none.
  const Literal idle = kind == Kind::carry ? span.carry_in : always_true;
  if (kind == Kind::propagate || node_of(idle) != 0) return std::nullopt;
  ChainSpan rest = span;
  while (rest.lo <= rest.hi && columns[rest.lo][1] == idle) ++rest.lo;
  while (kind == Kind::transmit && rest.lo <= rest.hi && columns[rest.hi][1] == idle) --rest.hi;
  if (rest.length() == span.length()) return std::nullopt;
  return rest.hi < rest.lo ? idle : create_span(kind, rest);
}

ChoiceNetwork::Definition ChoiceNetwork::definition_of(Kind kind, const ChainSpan& span) {
  const ChainSpan top{span.chain, span.hi, span.hi};
  const ChainSpan rest{span.chain, span.hi - 1, span.lo, span.carry_in};
  if (kind != Kind::carry) return {create_span(kind, top), create_span(kind, rest)};
  const auto [x, y] = chains_[span.chain].columns[span.hi];
  const Literal below = carry(rest);
  // Two like inputs of a majority decide it, and two opposite ones leave it to the third.
  for (const auto& [one, other, third] : {std::array{x, y, below}, {x, below, y}, {y, below, x}}) {
    if (node_of(one) == node_of(other)) return {one == other ? one : third, always_true};
  }
  const Literal generate = create_and(x, y);
  if (generate == always_false) return {create_or(x, y), below};
  if (node_of(below) == 0) return {below == always_true ? create_or(x, y) : generate, always_true};
  return {inverse(generate), inverse(create_and(create_or(x, y), below)), true};
}

Literal ChoiceNetwork::create_span(Kind kind, const ChainSpan& span) {
  const CarryChain& chain = chains_[span.chain];
  if (span.length() == 1) {
    const auto [x, y] = chain.columns[span.hi];
    if (kind == Kind::propagate) return create_xor(x, y);
    return kind == Kind::transmit || span.carry_in == always_true ? create_or(x, y) : create_and(x, y);
  }
  if (const std::optional<Literal> shorter = shortened_span(kind, span)) return *shorter;
  const Key key{static_cast<int>(kind), span.chain, span.hi, span.lo, span.carry_in};
  if (const int* known = known_.find(key)) return 2 * *known;
  // In a datapath one bit may stand in several columns, so a span may be a function that there is already.
  if (chain.role != 0) {
    const Definition own = definition_of(kind, span);
    if (node_of(own.x) == 0 || node_of(own.y) == 0 || node_of(own.x) == node_of(own.y))
      return inverse(create_and(own.x, own.y), own.inverted);
  }
  known_.add(key, size());
  int rank = functions_[node_of(span.carry_in)].rank;
  for (int k = span.lo; k <= span.hi; ++k) {
    for (const Literal bit : chain.columns[k]) rank = std::max(rank, functions_[node_of(bit)].rank);
  }
  const int carries_one = span.carry_in == always_true ? 1 : 0;
  const bool is_whole =
      kind == Kind::carry && span.lo == chain.first_column && span.carry_in == chain.carry_in;
  const Key role = chain.role == 0 ? Key{static_cast<int>(kind), span.chain, span.hi - chain.first_column,
                                         span.bottom() - chain.first_column, carries_one}
                   : is_whole      ? Key{0, span.hi}
                                   : Key{static_cast<int>(kind), span.hi, span.lo, carries_one};
  return 2 * add_function({.kind = kind,
                           .span = span,
                           .rank = rank + choice_params.ranks_per_column * span.length(),
                           .role = KeyHash()(role) ^ chain.role});
}

Literal ChoiceNetwork::carry(const ChainSpan& span) {
  return span.hi < span.lo ? span.carry_in : create_span(Kind::carry, span);
}

Literal ChoiceNetwork::within(Literal gate, const ChainSpan& span, int split) {
  Function& function = functions_[node_of(gate)];
  if (function.span.chain < 0 && span.length() > 1 &&
      (function.kind == Kind::conjunction || function.kind == Kind::exclusive_or))
    std::tie(function.span, function.split) = std::tie(span, split);
  return gate;
}

Literal ChoiceNetwork::sum(const ChainSpan& span) {
  const Literal propagate = create_span(Kind::propagate, {span.chain, span.hi, span.hi});
  return within(create_xor(propagate, carry({span.chain, span.hi - 1, span.lo, span.carry_in})), span,
                span.hi);
}

int ChoiceNetwork::graph_split(const ChainSpan& span) const {
  const auto& splits = chains_[span.chain].splits;
  auto found = splits.find({span.hi, span.bottom()});
  if (found == splits.end() && span.carry_in == always_true) found = splits.find({span.hi, span.lo - 1});
  return found != splits.end() && found->second > span.bottom() ? found->second : span.hi;
}

WindowChoice ChoiceNetwork::first_window(int function) const {
  const Function& own = functions_[function];
  if (own.span.chain < 0) return {};
  return {static_cast<std::int16_t>(own.span.hi + 1 -
                                    (own.kind >= Kind::carry ? graph_split(own.span) : own.split))};
}

WindowChoice ChoiceNetwork::random_window(int function, Random& random) const {
  const Function& own = functions_[function];
  const auto choice = [](int upper, int middle) {
    return WindowChoice{static_cast<std::int16_t>(upper), static_cast<std::int16_t>(middle)};
  };
  if (own.span.chain < 0) return choice(own.rank > 2 ? random.below(choice_params.logic_windows) : 0, 0);
  const int length = own.span.length();
  if (chains_[own.span.chain].keeps_graph || own.kind == Kind::exclusive_or || length == 2)
    return first_window(function);
  const int first =
      own.kind == Kind::conjunction ? first_window(function).upper : part_size(length - 1, random);
  if (own.kind == Kind::conjunction && first == 1 && length > 3 &&
      random.uniform() < choice_params.ling_share)
    return choice(1, -part_size(length - 3, random));
  if (random.uniform() >= choice_params.three_part_share) return choice(first, 0);
  const int second = part_size(length - 1, random);
  return choice(std::min(first, second), std::abs(first - second));
}

bool ChoiceNetwork::has_window(int function, WindowChoice choice) const {
  const Function& own = functions_[function];
  if (own.span.chain < 0) return choice.middle == 0 && choice.upper < choice_params.logic_windows;
  if (choice.upper == 0) return chains_[own.span.chain].role != 0;
  const int first = first_window(function).upper;
  if (choice.upper < 1 ||
      choice.upper + std::abs(choice.middle) + (choice.middle < 0 ? 1 : 0) >= own.span.length())
    return false;
  if (chains_[own.span.chain].keeps_graph || own.kind == Kind::exclusive_or)
    return choice.upper == first && choice.middle == 0;
  return own.kind >= Kind::carry ? choice.middle >= 0
                                 : choice.upper == first || choice.upper + choice.middle == first;
}

void ChoiceNetwork::forget_windows() {
  constexpr std::size_t most_windows = 100000;  // About 25 MB.
  if (windows_.size() > most_windows) windows_ = {};
}

}  // namespace voltadd
