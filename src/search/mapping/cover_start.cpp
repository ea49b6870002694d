// A hint is taken only if one of the signal's own windows has its cut and its cell, so a wrong one costs
// energy and never correctness.

#include <algorithm>

#include "search/mapping/cover_moves.hpp"
#include "support/text.hpp"

namespace voltadd {

CoverHints CoverMoves::hints() const {
  CoverHints hints;
  for (const Cover::Node& node : cover_.nodes()) {
    if (node.recipe.cell < 0) continue;
    CoverHints::Hint& hint = hints.by_role[role_of(node.signal)] = {node.recipe};
    for (int pin = 0; pin < node.recipe.size; ++pin) hint.inputs[pin] = role_of(node.recipe.inputs[pin]);
    hint.owner = network_[function_in(node.signal)].owner;
    if (node.recipe.other_output >= 0) hint.other_output = role_of(node.recipe.other_output);
  }
  for (const Signal output : cover_.outputs()) hints.outputs.push_back(role_of(output));
  std::ranges::sort(hints.outputs);
  return hints;
}

bool CoverMoves::follow_hint(Signal signal, const CoverHints& hints, int rail) {
  const auto found = hints.by_role.find(role_of(signal));
  if (found == hints.by_role.end() || cover_.is_flip_flop(found->second.recipe)) return false;
  Recipe recipe = found->second.recipe;
  recipe.rail = std::min(recipe.rail, size_of(cover_.levels()) - 1);
  recipe.other_output = -1;
  const int function = function_in(signal);
  // The place among `functions` of the one that a pin reads.
  const auto connect = [&](int pin, const std::vector<int>& functions) {
    for (int i = 0; i < size_of(functions); ++i) {
      const std::uint64_t version = found->second.inputs[pin] - network_[functions[i]].role;
      if (version >= 4) continue;
      recipe.inputs[pin] = 4 * functions[i] + static_cast<int>(version);
      return i;
    }
    return -1;
  };
  if (recipe.size == 1) {
    if (connect(0, {function}) < 0) return false;
    build_signal(recipe.inputs[0], hints, rail);
    return cover_.has(signal) || install(signal, recipe);
  }
  if (network_[function].kind == ChoiceNetwork::Kind::input || !network_.has_window(function, recipe.window))
    return false;
  const ChoiceNetwork::Window& window = network_.window(function, recipe.window);
  std::array<int, max_cell_inputs> divisor_of_pin{};
  std::uint64_t divisors = 0;
  for (int pin = 0; pin < recipe.size; ++pin) {
    divisor_of_pin[pin] = connect(pin, window.divisors);
    if (divisor_of_pin[pin] < 0) return false;
    divisors |= std::uint64_t{1} << divisor_of_pin[pin];
  }
  const auto cut = std::ranges::find(*window.cuts, divisors & window.usable, &Cut::divisors);
  if (cut == window.cuts->end() || cut->size != recipe.size) return false;
  for (const Matches& matches : cut->matches->by_polarity[literal_in(signal) % 2]) {
    for (const Match& match : matches.all) {
      bool fits = match.cell == recipe.cell && match.output == recipe.output;
      for (int pin = 0; pin < recipe.size && fits; ++pin) {
        const int leaf = match.leaf_of_pin[pin];
        fits = cut->leaves[leaf] == divisor_of_pin[pin] &&
               ((matches.inverted_leaves >> leaf & 1U) != 0) == is_inverted(literal_in(recipe.inputs[pin])) &&
               (match.partner < 0 || network_[window.divisors[match.partner]].rank >
                                         network_[function_in(recipe.inputs[pin])].rank);
      }
      recipe.other_output =
          match.partner < 0 ? -1 : 2 * inverse(2 * window.divisors[match.partner], match.partner_inverted);
      if (!fits || (recipe.other_output >= 0 && role_of(recipe.other_output) != found->second.other_output))
        continue;
      for (int pin = 0; pin < recipe.size; ++pin) build_signal(recipe.inputs[pin], hints, rail);

      return cover_.has(signal) ||
             ((recipe.other_output < 0 || !cover_.has(recipe.other_output)) && install(signal, recipe));
    }
  }
  return false;
}

void CoverMoves::follow_hints(int function, const CoverHints& hints, int rail) {
  for (Signal version = 4 * function; version < 4 * function + 4; ++version) {
    const auto hint = hints.by_role.find(role_of(version));
    if (hint != hints.by_role.end() && hint->second.recipe.size > 1 && !cover_.has(version))
      follow_hint(version, hints, rail);
  }
}

bool CoverMoves::build_repeater(Signal signal, int rail) {
  const unsigned own = versions(function_in(signal));
  if (own == 0) return false;
  const Signal source = 4 * function_in(signal) + std::countr_zero(own);
  if (make_repeater(signal, source, rail)) return true;
  const Signal opposite = 2 * inverse(literal_in(signal));
  return (cover_.has(opposite) || make_repeater(opposite, source, rail)) &&
         make_repeater(signal, opposite, rail);
}

bool CoverMoves::build_by_definition(Signal signal, Allowance allowance) {
  return network_.has_window(function_in(signal), {}) &&
         (build_repeater(signal, allowance.rail) || remake(signal, {}, allowance) ||
          (remake(signal ^ 2, {}, allowance) && build_repeater(signal, allowance.rail)));
}

void CoverMoves::build_signal(Signal signal, const CoverHints& hints, int rail) {
  if (cover_.has(signal) || follow_hint(signal, hints, rail)) return;
  const int function = function_in(signal);
  // Another version may have a hint, and so may the signals that this one is first made from.
  follow_hints(function, hints, rail);
  constexpr int attempts = 50;
  const Allowance anything{.new_functions = 1 << 20, .rail = rail, .single_output = true};
  const bool is_gate = network_[function].kind != ChoiceNetwork::Kind::input;
  for (int attempt = 0; attempt < attempts && !cover_.has(signal); ++attempt) {
    if (build_repeater(signal, rail)) return;
    rippling_ = attempt >= attempts / 2;
    if (is_gate)
      remake(attempt % 5 == 4 && !cover_.has(signal ^ 2) ? signal ^ 2 : signal, window_of(signal), anything);
  }
  rippling_ = false;
  if (!cover_.has(signal) && !(is_gate && build_by_definition(signal, anything)))
    reject(
        "the library's usable cells cannot make this logic; it needs at least an inverter and a NAND or a "
        "NOR");
}

void CoverMoves::build_adder_cell(const ChoiceNetwork::AdderCell& adder, const CoverHints& hints, int rail) {
  const int sum = node_of(adder.sum);
  const auto is_made = [&] { return versions(sum) != 0 || versions(node_of(adder.carry)) != 0; };
  for (const Literal output : {adder.carry, adder.sum}) follow_hints(node_of(output), hints, rail);
  std::vector<Literal> inputs;
  for (const Literal input : adder.inputs) {
    if (inverse(input, adder.inverted) != always_false) inputs.push_back(inverse(input, adder.inverted));
  }
  // No cell adds a 1 to two bits.
  const Match* match = inputs.size() < 2 || std::ranges::count(inputs, always_true) > 0
                           ? nullptr
                           : cells_.cuts().adder(size_of(inputs));
  if (match == nullptr || is_made()) return;
  Recipe recipe{match->cell,
                match->output,
                size_of(inputs),
                {},
                2 * inverse(adder.carry, adder.inverted),
                rail,
                network_.has_window(sum, {1}) ? WindowChoice{1} : network_.first_window(sum)};
  for (int pin = 0; pin < recipe.size; ++pin) {
    const Signal input = recipe.inputs[pin] = 2 * inputs[pin];
    if (!cover_.has(input) && !follow_hint(input, hints, rail) &&
        network_[function_in(input)].kind == ChoiceNetwork::Kind::conjunction)
      remake(input, {}, {0, rail, true});
    build_signal(input, hints, rail);
  }
  if (!is_made()) install(2 * inverse(adder.sum, adder.inverted), recipe);
}

int CoverMoves::build_launch(const ChoiceNetwork::Register& own, const CoverHints& hints, int rail) {
  if (own.cell < 0) reject("the library has no usable flip-flop");
  if (cells_.library.cells[own.cell].is_clock_gate()) return size_of(cover_.levels()) - 1;
  if (const auto hint = hints.by_role.find(role_of(4 * own.capture)); hint != hints.by_role.end())
    rail = std::min(rail, hint->second.recipe.rail);
  const std::vector<OutputPin>& outputs = cells_.library.cells[own.cell].outputs;
  for (int output = 0; output < size_of(outputs); ++output)
    cover_.set(2 * inverse(2 * own.stored, outputs[output].function == 0b01),
               {.cell = own.cell, .output = 1 + output, .rail = rail});
  return rail;
}

void CoverMoves::build_capture(const ChoiceNetwork::Register& own, const CoverHints& hints, int rail,
                               int own_rail) {
  Recipe recipe{own.cell,
                0,
                own.enable != always_true ? 2
                : node_of(own.data) == 0  ? 0
                                          : 1,
                {2 * own.data, 2 * own.enable},
                -1,
                own_rail};
  const auto hint = hints.by_role.find(role_of(4 * own.capture));
  for (int pin = 0; pin < recipe.size; ++pin) {
    if (hint != hints.by_role.end())
      recipe.inputs[pin] += hint->second.inputs[pin] == role_of(recipe.inputs[pin] + 1) ? 1 : 0;
    build_signal(recipe.inputs[pin], hints, rail);
  }
  cover_.set(4 * own.capture, recipe);
}

void CoverMoves::build(const std::vector<Literal>& outputs, const CoverHints& hints, int rail) {
  building_ = &hints;
  std::vector<std::pair<ChoiceNetwork::Register, int>> live;
  for (const int place : network_.live_registers(outputs))
    live.emplace_back(network_.registers()[place], build_launch(network_.registers()[place], hints, rail));
  // An adder that no output reads may wait for a register that is not built.
  const std::vector<char> is_live = network_.cone_of(outputs);
  for (const ChoiceNetwork::AdderCell& adder : network_.adder_cells()) {
    if (std::ranges::all_of(
            adder.inputs, [&](Literal input) { return node_of(input) == 0 || is_live[node_of(input)] != 0; }))
      build_adder_cell(adder, hints, rail);
  }
  for (const auto& [own, own_rail] : live) build_capture(own, hints, rail, own_rail);
  for (int k = 0; k < size_of(outputs); ++k) {
    Signal signal = 2 * outputs[k];
    if (node_of(outputs[k]) != 0) {
      signal += std::ranges::binary_search(hints.outputs, role_of(signal + 1)) ? 1 : 0;
      build_signal(signal, hints, rail);
    }
    cover_.set_output(k, signal);
  }
  building_ = nullptr;
  cover_.sweep();
  cover_.refresh();
}

}  // namespace voltadd
