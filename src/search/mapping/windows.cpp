// A window has six free variables, and each of its signals is a function of those. Every joint state that the
// real signals can have is among the 64, so whatever holds in the window holds in the adder.
//
// A part of a span generates a carry (G), passes one because all its XORs (P) or all its ORs (T) are 1, or
// does not kill one (G or P). Two variables give all its states. Between two parts stand the gates from which
// NAND-NAND logic, Ling's carries and shared XORs are made.

#include <algorithm>

#include "search/mapping/choice_network.hpp"

namespace voltadd {
namespace windows {

constexpr std::array<WindowTruth, 6> window_variables = {0xaaaaaaaaaaaaaaaaULL, 0xccccccccccccccccULL,
                                                         0xf0f0f0f0f0f0f0f0ULL, 0xff00ff00ff00ff00ULL,
                                                         0xffff0000ffff0000ULL, 0xffffffff00000000ULL};

struct Term {
  Literal literal = always_false;
  WindowTruth truth = 0;

  Term operator~() const { return {inverse(literal), ~truth}; }
};

/// The functions of a window, each once, with their truth tables.
class Divisors {
 public:
  Divisors() {
    constexpr std::size_t usual_most = 48;
    functions.reserve(usual_most);
    truths.reserve(usual_most);
  }

  Term add(Term term) {
    if (node_of(term.literal) != 0 && !find(term.literal)) {
      functions.push_back(node_of(term.literal));
      truths.push_back(is_inverted(term.literal) ? ~term.truth : term.truth);
    }
    return term;
  }

  [[nodiscard]] std::optional<Term> find(Literal literal) const {
    const auto place = std::ranges::find(functions, node_of(literal));
    if (place == functions.end()) return std::nullopt;
    const WindowTruth truth = truths[place - functions.begin()];
    return Term{literal, is_inverted(literal) ? ~truth : truth};
  }

  WindowTruth variable() { return window_variables.at(variables_++); }

  std::vector<int> functions;
  std::vector<WindowTruth> truths;

 private:
  std::size_t variables_ = 0;
};

}  // namespace windows

using windows::Divisors;
using windows::Term;

class ChoiceNetwork::SpanWindow : public Divisors {
 public:
  SpanWindow(ChoiceNetwork& network, int function, WindowChoice choice)
      : network_(network), target_(network[function]) {
    const int split = target_.span.hi + 1 - choice.upper;
    if (choice.middle < 0) {
      ling_parts(split + choice.middle);
    } else if (choice.middle == 0) {
      two_parts(split);
    } else {
      three_parts(split, split - choice.middle);
    }
    // The function itself, where it is one of the gates between two parts that only some windows have.
    const std::optional<Term> x = find(target_.x);
    const std::optional<Term> y = find(target_.y);
    if (target_.kind == Kind::conjunction && x && y) add({2 * function, x->truth & y->truth});
  }

 private:
  struct Part {
    ChainSpan span;
    Term carry = {};  ///< With the span's carry in.
    Term g = {};
    Term p = {};
    Term t = {};
    Term g_or_p = {};
  };

  [[nodiscard]] bool wants_carries() const {
    return target_.kind != Kind::propagate && target_.kind != Kind::transmit;
  }

  [[nodiscard]] ChainSpan span_of(int hi, int bottom) const {
    const ChainSpan& whole = target_.span;
    return bottom == whole.bottom() ? ChainSpan{whole.chain, hi, whole.lo, whole.carry_in}
                                    : ChainSpan{whole.chain, hi, bottom};
  }

  /// Adds the signals of a part that the function has any use for. Only the carry of the lowest part counts.
  Part part(const ChainSpan& span, WindowTruth g, WindowTruth p, WindowTruth t, bool is_divisor = true) {
    Part made{span,
              {always_false, span.carry_in == always_true ? g | p : g},
              {always_false, g},
              {always_false, p},
              {always_false, t},
              {always_false, g | p}};
    const auto name = [&](Term& term, Kind kind, Literal carry_in) {
      term.literal = network_.create_span(kind, {span.chain, span.hi, span.lo, carry_in});
      add(term);
    };
    if (!is_divisor) return made;
    if (wants_carries()) made.carry = add({network_.carry(span), made.carry.truth});
    if (wants_carries() && span.bottom() == target_.span.bottom() && (span.length() > 1 || span.hi < span.lo))
      return made;
    if (wants_carries()) name(made.g, Kind::carry, always_false);
    if (wants_carries()) name(made.g_or_p, Kind::carry, always_true);
    name(made.p, Kind::propagate, always_false);
    name(made.t, Kind::transmit, always_false);
    return made;
  }

  Part free_part(int hi, int bottom) {
    const ChainSpan span = span_of(hi, bottom);
    WindowTruth u = variable();
    WindowTruth v = variable();
    const std::vector<std::array<Literal, 2>>& columns = network_.chain(span.chain).columns;
    // Columns with constants have fewer states.
    const auto all_have = [&](Literal constant) {
      return span.length() == span.hi + 1 - span.lo &&
             std::all_of(&columns[span.lo], &columns[hi] + 1,
                         [&](const auto& column) { return column[1] == constant; });
    };
    if (all_have(always_true)) v = ~WindowTruth{};
    if (all_have(always_false)) (span.length() > 1 ? u : v) = 0;
    if (span.length() > 1 || span.hi < span.lo) return part(span, u, v & ~u, v);
    const std::array<Literal, 2> column = columns[hi];
    add({column[0], u});
    add({column[1], v});
    return part(span, u & v, u ^ v, u | v);
  }

  Part joined(const Part& upper, const Part& lower, bool is_divisor = true) {
    return part(span_of(upper.span.hi, lower.span.bottom()), upper.g.truth | (upper.p.truth & lower.g.truth),
                upper.p.truth & lower.p.truth, upper.t.truth & lower.t.truth, is_divisor);
  }

  Term gate_between(const Part& upper, const Part& lower, Term x, Term y) {
    const Literal gate = network_.create_and(x.literal, y.literal);
    return add({network_.within(gate, span_of(upper.span.hi, lower.span.bottom()), upper.span.lo),
                x.truth & y.truth});
  }

  void gates_between(const Part& upper, const Part& lower) {
    if (!wants_carries()) return;
    for (const Term& passes : {upper.p, upper.t, upper.g_or_p})
      gate_between(upper, lower, passes, lower.carry);
    gate_between(upper, lower, ~upper.g, ~lower.carry);
  }

  void add_whole(const Part& upper, const Part& lower) {
    const Part whole = joined(upper, lower, false);
    if (target_.kind < Kind::carry && network_.chain(whole.span.chain).keeps_graph &&
        network_.graph_split(whole.span) != upper.span.lo)
      return;
    const Kind kind = wants_carries() ? Kind::carry : target_.kind;
    add({network_.create_span(kind, whole.span), (kind == Kind::carry       ? whole.carry
                                                  : kind == Kind::propagate ? whole.p
                                                                            : whole.t)
                                                     .truth});
  }

  void two_parts(int split) {
    const Part upper = free_part(target_.span.hi, split);
    const Part lower = free_part(split - 1, target_.span.bottom());
    gates_between(upper, lower);
    add_whole(upper, lower);
    if (split < target_.span.hi || !wants_carries()) return;
    for (const Term& p : {upper.p, ~upper.p}) {
      for (const Term& carry : {lower.carry, ~lower.carry}) gate_between(upper, lower, p, carry);
    }
    add({network_.sum(target_.span), upper.p.truth ^ lower.carry.truth});
  }

  void three_parts(int upper_split, int lower_split) {
    const Part upper = free_part(target_.span.hi, upper_split);
    const Part middle = free_part(upper_split - 1, lower_split);
    const Part lower = free_part(lower_split - 1, target_.span.bottom());
    const Part upper_two = joined(upper, middle);
    const Part lower_two = joined(middle, lower);
    gates_between(upper, middle);
    gates_between(middle, lower);
    gates_between(upper, lower_two);
    gates_between(upper_two, lower);
    if (target_.kind >= Kind::carry) add_whole(upper, lower_two);
  }

  /// H[hi:lo] = H[hi:split] or T[hi-1:split-1] and H[split-1:lo], where H is a column's g or the carry into
  /// it.
  void ling_parts(int split) {
    const int hi = target_.span.hi;
    Part top{span_of(hi, hi)};
    top.g = add({network_.carry(top.span), variable()});
    const Part middle = free_part(hi - 1, split);
    const Part column = free_part(split - 1, split - 1);
    // One variable is left for the lowest part, so its carry is the only signal of it that the window knows.
    Part lower{span_of(split - 2, target_.span.bottom())};
    lower.g = lower.carry = add({network_.carry(lower.span), variable()});
    gate_between(top, middle, ~top.g, ~middle.carry);
    gate_between(column, lower, ~column.g, ~lower.carry);
    joined(joined(middle, column), lower);
  }

  ChoiceNetwork& network_;
  Function target_;
};

class ChoiceNetwork::LogicWindow : public Divisors {
 public:
  LogicWindow(ChoiceNetwork& network, int function, int reach) : network_(network) {
    constexpr std::array<std::size_t, 5> most_leaves{0, 3, 4, 4, 6};
    std::vector<int> cone{function};
    std::vector<int> leaves{node_of(network[function].x), node_of(network[function].y)};
    while (cone.size() < most_cone && widen(cone, leaves, most_leaves.at(reach), reach == 3)) continue;
    for (const int leaf : leaves) add({2 * leaf, variable()});
    std::ranges::stable_sort(cone, {}, [&](int own) { return network[own].rank; });
    for (const int own : cone) add_gate(own);
    for (const int own : cone) add_siblings(network[own]);
    // Gates beside the cone that read only what the window has, such as a full adder's other output.
    for (std::size_t i = 0; i < functions.size() && reach > 0; ++i) {
      for (const int reader : network.readers_[functions[i]]) {
        if (functions.size() < most_divisors) add_gate(reader);
      }
    }
  }

 private:
  static constexpr std::size_t most_cone = 8;
  static constexpr std::size_t most_divisors = 20;  ///< Cuts grow as the fourth power of this.

  /// Replaces the leaf that adds the fewest leaves by its inputs.
  bool widen(std::vector<int>& cone, std::vector<int>& leaves, std::size_t most_leaves,
             bool earliest_first) const {
    const auto is_new = [&](Literal input) {
      return std::ranges::count(leaves, node_of(input)) + std::ranges::count(cone, node_of(input)) == 0;
    };
    const auto growth = [&](int leaf) -> std::pair<std::size_t, int> {
      const Function& own = network_[leaf];
      if (own.kind != Kind::conjunction && own.kind != Kind::exclusive_or)
        return {windows::window_variables.size() + 2, 0};
      return {(is_new(own.x) ? 1 : 0) + (is_new(own.y) ? 1 : 0), earliest_first ? own.rank : -own.rank};
    };
    const int leaf = std::ranges::min(leaves, {}, growth);
    if (leaves.size() + growth(leaf).first > most_leaves + 1) return false;
    for (const Literal input : {network_[leaf].x, network_[leaf].y}) {
      if (is_new(input)) leaves.push_back(node_of(input));
    }
    std::erase(leaves, leaf);
    cone.push_back(leaf);
    return true;
  }

  void add_gate(int function) {
    const Function& own = network_[function];
    const std::optional<Term> x = find(own.x);
    const std::optional<Term> y = find(own.y);
    if (x && y)
      add({2 * function, own.kind == Kind::conjunction ? x->truth & y->truth : x->truth ^ y->truth});
  }

  /// The XOR of a gate's two inputs, if the logic has one, and the four ANDs that it can be made from.
  void add_siblings(Function gate) {
    const auto [low, high] = std::minmax({2 * node_of(gate.x), 2 * node_of(gate.y)});
    const int* found = network_.known_.find({static_cast<int>(Kind::exclusive_or), low, high});
    if (found == nullptr || functions.size() >= most_divisors) return;
    add_gate(*found);
    for (const Literal x : {low, inverse(low)}) {
      for (const Literal y : {high, inverse(high)}) add_gate(node_of(network_.create_and(x, y)));
    }
  }

  ChoiceNetwork& network_;
};

const ChoiceNetwork::Window& ChoiceNetwork::window(int function, WindowChoice choice) {
  const Key key{function, choice.upper, choice.middle};
  if (const Window* known = windows_.find(key)) return *known;
  owner_ = functions_[function].owner;
  const Function target = functions_[function];
  Divisors divisors;
  if (target.span.chain >= 0 && choice.upper > 0) {
    divisors = SpanWindow(*this, function, choice);
  } else if (target.kind < Kind::carry) {
    divisors = LogicWindow(*this, function, choice.upper);
  } else {
    const Definition own = definition_of(target.kind, target.span);
    const WindowTruth x = divisors.add({own.x, divisors.variable()}).truth;
    divisors.add({inverse(2 * function, own.inverted), x & divisors.add({own.y, divisors.variable()}).truth});
  }
  static const std::vector<Cut> none;
  Window window{{}, 0, &none};
  if (const std::optional<Term> own = divisors.find(2 * function)) {
    divisors.truths.erase(divisors.truths.begin() +
                          (std::ranges::find(divisors.functions, function) - divisors.functions.begin()));
    std::erase(divisors.functions, function);
    window = {divisors.functions, 0, &finder_->cuts(divisors.truths, own->truth)};
  }
  for (std::size_t i = 0; i < window.divisors.size(); ++i)
    window.usable |=
        functions_[window.divisors[i]].rank < functions_[function].rank ? std::uint64_t{1} << i : 0;
  return windows_.add(key, std::move(window));
}

}  // namespace voltadd
