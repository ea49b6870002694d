// The mapper's functions are worked out here from their definitions, on every state of their inputs.
#include <deque>

#include "evaluate/electrical_model.hpp"
#include "support/blocks.hpp"
#include "support/fixtures.hpp"

namespace voltadd::test {
namespace {

/// Each function's level in every joint state of the inputs and registers, or in 4,096 of them if there are
/// more.
class FunctionTruths {
 public:
  static constexpr int most_variables = 12;
  using Levels = std::bitset<std::size_t{1} << most_variables>;

  explicit FunctionTruths(const ChoiceNetwork& network) : network_(network) {}

  Levels of(Literal literal) {
    while (size_of(known_) <= node_of(literal)) known_.push_back(worked_out(network_[size_of(known_)]));
    return is_inverted(literal) ? ~known_[node_of(literal)] : known_[node_of(literal)];
  }
  [[nodiscard]] bool is_exhaustive() const { return variables_ <= most_variables; }

  static Levels of_cell(Truth function, const std::vector<Levels>& pins) {
    Levels sum;
    for (unsigned state = 0; state >> pins.size() == 0; ++state) {
      Levels product = (function >> state & 1U) != 0 ? ~Levels() : Levels();
      for (std::size_t pin = 0; pin < pins.size(); ++pin)
        product &= (state >> pin & 1U) != 0 ? pins[pin] : ~pins[pin];
      sum |= product;
    }
    return sum;
  }

 private:
  Levels worked_out(const ChoiceNetwork::Function& own) {
    using Kind = ChoiceNetwork::Kind;
    Levels levels;
    if (own.kind == Kind::conjunction) return of(own.x) & of(own.y);
    if (own.kind == Kind::exclusive_or) return of(own.x) ^ of(own.y);
    if (own.kind == Kind::constant ||
        (own.flip_flop >= 0 && network_.registers()[own.flip_flop].capture == size_of(known_)))
      return levels;
    if (own.kind == Kind::input) {
      for (std::size_t state = 0; state < levels.size(); ++state)
        levels[state] = ((variables_ < most_variables ? state >> variables_ : random_.bits()) & 1U) != 0;
      ++variables_;
      return levels;
    }
    levels = own.kind == Kind::carry ? of(own.span.carry_in) : ~levels;
    for (int k = own.span.lo; k <= own.span.hi; ++k) {
      const Levels x = of(network_.chain(own.span.chain).columns[k][0]);
      const Levels y = of(network_.chain(own.span.chain).columns[k][1]);
      levels = own.kind == Kind::carry ? (x & y) | (levels & (x | y))
                                       : levels & (own.kind == Kind::propagate ? x ^ y : x | y);
    }
    return levels;
  }

  const ChoiceNetwork& network_;
  std::deque<Levels> known_;
  int variables_ = 0;
  Random random_{1};
};

/// The states of a cut's leaves in which a function is ever 0, and those in which it is ever 1.
std::array<Truth, 2> levels_by_state(const std::vector<FunctionTruths::Levels>& states,
                                     const FunctionTruths::Levels& function) {
  std::array<Truth, 2> seen{};
  for (std::size_t state = 0; state < states.size(); ++state) {
    seen[0] |= (states[state] & ~function).any() ? 1U << state : 0;
    seen[1] |= (states[state] & function).any() ? 1U << state : 0;
  }
  return seen;
}

/// How many of a cut's matches are wrong.
int wrong_matches(const CellLibrary& library, const ChoiceNetwork::Window& window, const Cut& cut,
                  int function, FunctionTruths& truths, int& checked) {
  std::vector<FunctionTruths::Levels> states{~FunctionTruths::Levels()};
  for (int leaf = 0; leaf < cut.size; ++leaf) {
    const FunctionTruths::Levels own = truths.of(2 * window.divisors[cut.leaves[leaf]]);
    states.resize(2 * states.size());
    for (std::size_t state = 0; state < states.size() / 2; ++state) {
      states[state + states.size() / 2] = states[state] & own;
      states[state] &= ~own;
    }
  }
  std::map<int, std::array<Truth, 2>> seen;
  int wrong = 0;
  for (const int inverted : {0, 1}) {
    for (const Matches& matches : cut.matches->by_polarity[inverted]) {
      for (const Match& match : matches.all) {
        const auto gives = [&](int output, int own, bool is_inverted) {
          if (!seen.contains(own)) seen[own] = levels_by_state(states, truths.of(2 * own));
          const Truth made = over_leaves(library.cells[match.cell].outputs[output].function, cut.size,
                                         match.leaf_of_pin, matches.inverted_leaves);
          return (seen[own][is_inverted ? 1 : 0] & made) == 0 &&
                 (seen[own][is_inverted ? 0 : 1] & ~made) == 0;
        };
        ++checked;
        wrong += gives(match.output, function, inverted == 1) &&
                         (match.partner < 0 ||
                          gives(1 - match.output, window.divisors[match.partner], match.partner_inverted))
                     ? 0
                     : 1;
      }
    }
  }
  return wrong;
}

/// Windows make new functions, which have their turn too. Gives the number of matches that were checked.
int check_every_window(const CellLibrary& library, ChoiceNetwork& network, int most_functions) {
  FunctionTruths truths(network);
  truths.of(2 * (network.size() - 1));
  if (!truths.is_exhaustive()) return 0;
  int checked = 0;
  int wrong = 0;
  for (int function = 1; function < std::min(network.size(), most_functions); ++function) {
    constexpr std::int16_t longest = 9;
    for (WindowChoice choice; choice.upper <= longest && network[function].kind != ChoiceNetwork::Kind::input;
         ++choice.upper) {
      for (choice.middle = -longest; choice.middle <= longest; ++choice.middle) {
        if (!network.has_window(function, choice)) continue;
        const ChoiceNetwork::Window& window = network.window(function, choice);
        for (const Cut& cut : *window.cuts)
          wrong += wrong_matches(library, window, cut, function, truths, checked);
      }
    }
  }
  CHECK(wrong == 0);
  return checked;
}

/// What is wrong with one node of a cover; empty if nothing is.
std::string fault_of(const Cover& cover, const Cover::Node& node, const ChoiceNetwork& network,
                     const CellLibrary& library, FunctionTruths& truths) {
  const Recipe& recipe = node.recipe;
  if (&cover.node(node.signal) != &node ||
      (cover.versions(function_in(node.signal)) >> node.signal % 4 & 1U) == 0)
    return "its slot";
  if (node.output_uses != std::ranges::count(cover.outputs(), node.signal)) return "its outputs";
  std::vector<FunctionTruths::Levels> pins;
  for (int pin = 0; pin < recipe.size; ++pin) {
    if (!cover.has(recipe.inputs[pin]) || cover.slot_of(recipe.inputs[pin]) != node.slots[pin])
      return "an input";
    int listed = 0;
    cover.for_readers(recipe.inputs[pin],
                      [&](Signal reader, int own) { listed += reader == node.signal && own == pin ? 1 : 0; });
    if (listed != 1) return "an input's readers";
    if (recipe.size > 1 &&
        network[function_in(recipe.inputs[pin])].rank >= network[function_in(node.signal)].rank)
      return "its rank";
    pins.push_back(truths.of(literal_in(recipe.inputs[pin])));
  }
  if (recipe.cell < 0) return "";
  if (cover.is_flip_flop(recipe))
    return pins.empty() || literal_in(recipe.inputs[0]) ==
                               network.registers()[network[function_in(node.signal)].flip_flop].data
               ? ""
               : "its data";
  const LibraryCell& cell = library.cells[recipe.cell];
  if (size_of(cell.inputs) != recipe.size || (cell.outputs.size() > 1) != (recipe.other_output >= 0))
    return "its cell";
  if (recipe.other_output >= 0) {
    const Recipe other = cover.has(recipe.other_output) ? cover.node(recipe.other_output).recipe : Recipe{};
    if (std::tie(other.other_output, other.cell, other.inputs, other.rail) !=
            std::tie(node.signal, recipe.cell, recipe.inputs, recipe.rail) ||
        other.output == recipe.output)
      return "its other output";
  }
  return FunctionTruths::of_cell(cell.outputs[recipe.output].function, pins) ==
                 truths.of(literal_in(node.signal))
             ? ""
             : "its function";
}

/// All that a change could leave behind.
std::vector<double> contents_of(const Cover& cover) {
  std::vector<double> all(cover.outputs().begin(), cover.outputs().end());
  for (const Cover::Node& node : cover.nodes()) {
    const Recipe& recipe = node.recipe;
    if (node.signal < 0) continue;
    for (const int own : {node.signal, recipe.cell, recipe.output, recipe.other_output, recipe.rail,
                          node.first_reader, node.output_uses})
      all.push_back(own);
    all.insert(all.end(), recipe.inputs.begin(), recipe.inputs.end());
    all.insert(all.end(), {node.energy_fj, node.wave.arrivals_ps[rising]});
  }
  all.insert(all.end(), {cover.totals().energy_fj, cover.totals().typical_fj,
                         static_cast<double>(cover.totals().gates)});
  return all;
}

/// Gives the numbers of moves that failed, and that were kept.
std::pair<int, int> check_moves(const MappingRun& run, MappingGoal goal, int count, Random& random) {
  ToggleCounts toggles(goal.network, goal.signatures);
  const int top = run.cells.levels() - 1;
  Cover cover(run.cells, goal.network, toggles,
              top == 0 ? std::vector{top} : std::vector{top - 12, top - 6, top});
  CoverMoves moves(run.cells, goal.network, cover, random);
  moves.build(goal.outputs, {}, size_of(cover.levels()) - 1);
  FunctionTruths truths(goal.network);
  std::pair<int, int> tally;
  for (int move = 0; move < count && cover.totals().gates > 0; ++move) {
    const std::vector<double> before = contents_of(cover);
    const int gates = cover.totals().gates;
    if (!moves.propose()) {
      ++tally.first;
      REQUIRE(contents_of(cover) == before);
      continue;
    }
    cover.sweep();
    cover.propagate({.end_ps = INFINITY});
    std::string fault;
    for (const Cover::Node& node : cover.nodes())
      fault += node.signal < 0 ? "" : fault_of(cover, node, goal.network, run.cells.library, truths);
    REQUIRE(fault == "");  // NOLINT(readability-container-size-empty): a failure shows the text
    const bool keeps = cover.totals().gates <= gates || random.below(8) == 0;
    keeps ? cover.keep() : cover.undo();
    tally.second += keeps ? 1 : 0;
    REQUIRE((keeps || contents_of(cover) == before));
  }
  return tally;
}

}  // namespace

TEST_CASE("every match of every window is right in every state of an adder") {
  Random random(1);
  for (int technology = 0; technology < 2; ++technology) {
    const MappingBench bench(Block(Circuit({"rca", 5})), technology);
    for (const WordGraph& graph : {graph_of(Readout(6), false), graph_of(random_readout(5, random), false),
                                   graph_of(Circuit({"ksa", 5}), false)}) {
      MappingGoal goal = bench.run.goal(graph);
      CHECK(check_every_window(bench.run.cells.library, goal.network, INT_MAX) > 1000);
    }
  }
}

TEST_CASE("every match of every window is right in every state of a small datapath") {
  Random random(2);
  for (int checked = 0; checked < 6;) {
    const MappingBench bench(Block(random_datapath(3, random), ""), 1);
    const Datapath& datapath = *bench.spec.block.datapath;
    const Precision precision = random_precision(datapath, random);
    MappingGoal goal = bench.goal(precision, random_shapes(datapath, random));
    if (goal.network.size() < 120)
      checked += check_every_window(bench.run.cells.library, goal.network, 400) > 1000 ? 1 : 0;
  }
}

TEST_CASE("each move keeps the cover whole and right, and one that fails leaves no change") {
  Random random(3);
  std::pair<int, int> total;
  for (int round = 0; round < 12; ++round) {
    const bool is_adder = round % 4 == 0;
    const MappingBench bench(is_adder ? Block(Circuit({"rca", 6})) : Block(random_datapath(4, random), ""),
                             round);
    const Datapath* datapath = bench.spec.block.datapath.get();
    const Precision precision = is_adder ? Precision() : random_precision(*datapath, random);
    const MappingGoal goal = is_adder ? bench.run.goal(graph_of(random_readout(6, random), round == 4))
                                      : bench.goal(precision, random_shapes(*datapath, random));
    const auto [failed, kept] = check_moves(bench.run, goal, 500, random);
    total = {total.first + failed, total.second + kept};
  }
  CHECK(total.first > 500);
  CHECK(total.second > 500);
}

TEST_CASE("the mapper's quick timer and energy stay near the shared model's") {
  Random random(4);
  for (int round = 0; round < 12; ++round) {
    const bool is_adder = round < 6;
    const MappingBench bench(is_adder ? Block(Circuit({"rca", 12})) : Block(random_datapath(8, random), ""),
                             round, 20000, {.supply = {.rails_v = {1}}});
    const Datapath* datapath = bench.spec.block.datapath.get();
    MappingGoal goal = is_adder
                           ? bench.run.goal(graph_of(Circuit({round < 3 ? "rca" : "sklansky", 12}), false))
                           : bench.goal(Precision(*datapath), random_shapes(*datapath, random));
    const CellMapping mapping = bench.map(goal, 5000);
    const ElectricalModel model(bench.run.conditions, mapping.netlist);
    CHECK(mapping.delay_ps == near(model.delay_ps(mapping.voltages), 1e-3));
    CHECK(mapping.energy_fj == near(model.evaluate_closed(mapping.voltages).energy.total_fj(), 0.2));
  }
}

}  // namespace voltadd::test
