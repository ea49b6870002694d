// A move gives one signal another recipe, mostly from signals that are in use, and makes what is missing the
// same way. That one step changes cells, sizes, pin orders, polarities and the prefix graph. The other moves
// are the few pairs of steps that only pay together.

#include "search/mapping/cover_moves.hpp"

#include <algorithm>
#include <bit>

#include "support/text.hpp"

namespace voltadd {
namespace {

struct CoverMoveParams {
  /// The shares of the moves. The rest give a signal any new recipe.
  double resize_share = 0.2;
  double invert_share = 0.08;
  double evict_share = 0.3;
  double share_load_share = 0.06;
  double rail_share = 0.15;  ///< On top of those, where there are several rails.

  double same_window_share = 0.5;
  float new_function_weight = 0.3F;  ///< For each leaf that must be made.
  float new_polarity_weight = 0.1F;  ///< For each that is in use only as its inverse.
  double inverter_share = 0.6;       ///< Such a leaf is an inverter, or else a gate of its own.
  int most_new_functions = 3;
  int most_evicted_readers = 4;
  int building_attempts = 6;
  double flip_flop_weight = 0.2;
  int most_draws = 60;
};
constexpr CoverMoveParams cover_params;

constexpr unsigned versions_of(bool inverted) { return inverted ? 0b1100U : 0b0011U; }

}  // namespace

template <class Items, class Weight>
auto CoverMoves::draw(const Items& items, Weight weight) -> decltype(&items[0]) {
  weights_.resize(items.size());
  float sum = 0;
  for (std::size_t i = 0; i < items.size(); ++i) weights_[i] = sum += weight(items[i]);
  if (sum <= 0) return nullptr;
  const float drawn =
      std::max(std::numeric_limits<float>::min(), sum * static_cast<float>(random_.uniform()));
  return &items[std::ranges::lower_bound(weights_, drawn) - weights_.begin()];
}

const Cut* CoverMoves::draw_cut(const ChoiceNetwork::Window& window, int new_functions) {
  std::uint64_t missing = 0;
  for (std::size_t i = 0; i < window.divisors.size(); ++i)
    missing |= versions(window.divisors[i]) == 0 ? std::uint64_t{1} << i : 0;
  candidates_.clear();
  for (const Cut& cut : *window.cuts) {
    std::uint64_t lacking = cut.divisors & missing;
    for (int i = 0; i < std::min(new_functions, max_cell_inputs); ++i) lacking &= lacking - 1;
    if ((lacking | (cut.divisors & ~window.usable)) == 0) candidates_.push_back(&cut);
  }
  const Cut* const* drawn = draw(candidates_, [&](const Cut* cut) {
    float weight = cut->weight;
    for (std::uint64_t lacking = cut->divisors & missing; lacking != 0; lacking &= lacking - 1)
      weight *= cover_params.new_function_weight;
    return weight;
  });
  return drawn == nullptr ? nullptr : *drawn;
}

std::pair<const Matches*, const Match*> CoverMoves::draw_match(Signal signal,
                                                               const ChoiceNetwork::Window& window,
                                                               const Cut& cut, bool single_output) {
  std::array<std::array<float, 2>, max_cell_inputs> leaf_weights{};
  int top_rank = 0;
  for (int leaf = 0; leaf < cut.size; ++leaf) {
    const int function = window.divisors[cut.leaves[leaf]];
    const unsigned own = versions(function);
    top_rank = std::max(top_rank, network_[function].rank);
    for (const bool inverted : {false, true}) {
      const bool is_banned = literal_in(banned_) == inverse(2 * function, inverted);
      leaf_weights[leaf][inverted ? 1 : 0] = (own & versions_of(inverted)) != 0 ? 1
                                             : is_banned                        ? 0
                                             : own == 0                         ? 1
                                                        : cover_params.new_polarity_weight;
    }
  }
  const Matches* matches = draw(cut.matches->by_polarity[literal_in(signal) % 2], [&](const Matches& own) {
    float weight = own.weight;
    for (int leaf = 0; leaf < cut.size; ++leaf)
      weight *= leaf_weights[leaf][own.inverted_leaves >> leaf & 1U];
    return weight;
  });
  if (matches == nullptr) return {};
  // A second output must be in use, and must not feed the cell's own inputs.
  return {matches, draw(matches->all, [&](const Match& own) {
            if (own.partner < 0) return own.weight;
            const int partner = window.divisors[own.partner];
            return !single_output && versions(partner) != 0 && network_[partner].rank > top_rank ? own.weight
                                                                                                 : 0;
          })};
}

bool CoverMoves::remake(Signal signal, WindowChoice choice, Allowance allowance) {
  const ChoiceNetwork::Window& window = network_.window(function_in(signal), choice);
  const Cut* cut = draw_cut(window, allowance.new_functions);
  if (cut == nullptr) return false;
  const Matches* matches = nullptr;
  const Match* match = nullptr;
  std::tie(matches, match) = draw_match(signal, window, *cut, allowance.single_output || !two_outputs_);
  if (match == nullptr) return false;

  const auto function_of = [&](int leaf) { return window.divisors[cut->leaves[leaf]]; };
  for (int leaf = 0; leaf < cut->size; ++leaf)
    allowance.new_functions -= versions(function_of(leaf)) == 0 ? 1 : 0;
  allowance.single_output = true;
  return cover_.attempt([&] {
    Recipe recipe{match->cell, match->output, cut->size, {}, -1, allowance.rail, choice};
    for (int pin = 0; pin < cut->size; ++pin) {
      const int leaf = match->leaf_of_pin[pin];
      recipe.inputs[pin] =
          obtain(inverse(2 * function_of(leaf), (matches->inverted_leaves >> leaf & 1U) != 0), allowance);
      if (recipe.inputs[pin] < 0) return false;
    }
    if (match->partner < 0) return install(signal, recipe);
    const Signal other = recipe.other_output =
        2 * inverse(2 * window.divisors[match->partner], match->partner_inverted);
    const bool needs_inverter = !cover_.has(other) && cover_.has(other ^ 2);
    return other != banned_ && install(signal, recipe) &&
           (!needs_inverter || make_repeater(other ^ 2, other, recipe.rail));
  });
}

Signal CoverMoves::obtain(Literal literal, Allowance allowance) {
  const int function = node_of(literal);
  const auto any_of = [&](unsigned mask) {
    return 4 * function + (random_.below(2) == 0 ? std::countr_zero(mask) : 31 - std::countl_zero(mask));
  };
  // In a datapath, whole sums with hints may lie behind a bit that has none.
  if (building_ != nullptr && network_[function].owner >= 0 && versions(function) == 0)
    follow_hints(function, *building_, allowance.rail);
  const unsigned own = versions(function);
  if (const unsigned fitting = own & versions_of(is_inverted(literal)); fitting != 0) return any_of(fitting);
  const Signal signal = 2 * literal;
  if (signal == banned_) return -1;
  if (own != 0 && (network_[function].kind == ChoiceNetwork::Kind::input ||
                   random_.uniform() < cover_params.inverter_share))
    return make_repeater(signal, any_of(own), allowance.rail) ? signal : -1;
  if (network_[function].kind == ChoiceNetwork::Kind::input) return -1;
  const bool must_exist = building_ != nullptr && network_[function].owner >= 0;
  for (int attempt = 0; attempt < (must_exist ? cover_params.building_attempts : 2); ++attempt) {
    if (remake(signal, window_of(signal), allowance)) return signal;
  }
  return must_exist && build_by_definition(signal, allowance) ? signal : -1;
}

WindowChoice CoverMoves::window_of(Signal signal) {
  const int function = function_in(signal);
  if (building_ != nullptr) {
    const bool ripples = rippling_ && network_[function].kind >= ChoiceNetwork::Kind::carry &&
                         network_.has_window(function, {1});
    return ripples ? WindowChoice{1} : network_.first_window(function);
  }
  for (Signal version = 4 * function; version < 4 * function + 4; ++version) {
    if (cover_.has(version) && cover_.node(version).recipe.size > 1 &&
        random_.uniform() < cover_params.same_window_share) {
      const WindowChoice choice = cover_.node(version).recipe.window;
      if (network_.has_window(function, choice)) return choice;
    }
  }
  return network_.random_window(function, random_);
}

bool CoverMoves::make_repeater(Signal signal, Signal source, int rail) {
  for (Signal upstream = source;; upstream = cover_.node(upstream).recipe.inputs[0]) {
    if (upstream == signal) return false;
    if (cover_.node(upstream).recipe.size != 1) break;
  }
  const Match* match = draw(cells_.cuts().repeaters(literal_in(signal) != literal_in(source)),
                            [](const Match& own) { return own.weight; });
  return match != nullptr && install(signal, {match->cell, 0, 1, {source}, -1, rail});
}

bool CoverMoves::install(Signal signal, const Recipe& recipe) {
  if (cover_.has(signal) && cover_.is_flip_flop(cover_.node(signal).recipe) && !cover_.is_flip_flop(recipe))
    return false;
  const Signal other = recipe.other_output;
  const auto beside = [&](Signal own) {
    return own >= 0 && cover_.has(own) ? cover_.node(own).recipe.other_output : -1;
  };
  // Two outputs share a cell only while each names the other.
  const auto sharer_of = [&](Signal own) { return beside(beside(own)) == own ? beside(own) : -1; };
  const std::array displaced{sharer_of(signal), sharer_of(other)};
  return cover_.attempt([&] {
    cover_.set(signal, recipe);
    if (other >= 0) {
      // Both outputs of an adder cell come from one column and the carry into it.
      const int function = function_in(other);
      const WindowChoice shared = network_[function].span.chain >= 0 ? WindowChoice{1} : recipe.window;
      cover_.set(other, {recipe.cell, 1 - recipe.output, recipe.size, recipe.inputs, signal, recipe.rail,
                         network_.has_window(function, shared) ? shared : network_.first_window(function)});
    }
    // Even one that nothing reads needs a cell, since a later step of the move may take it up.
    return std::ranges::all_of(displaced, [&](Signal own) {
      if (own < 0 || own == signal || own == other) return true;
      const Recipe old = cover_.node(own).recipe;
      return remake(own, old.window, {cover_params.most_new_functions, old.rail, true});
    });
  });
}

bool CoverMoves::resize(Signal signal) {
  Recipe recipe = cover_.node(signal).recipe;
  if (recipe.size == 1) return make_repeater(signal, recipe.inputs[0], recipe.rail);
  if (recipe.output == 1) return resize(recipe.other_output);  // Equivalents are listed by the first output.
  const Match* match = draw(cells_.cuts().equivalents(recipe.cell), [&](const Match& own) {
    return own.cell == recipe.cell && std::ranges::is_sorted(own.leaf_of_pin)
               ? 0
               : std::cbrt(own.weight * own.weight);
  });
  if (match == nullptr) return false;
  const std::array<Signal, max_cell_inputs> inputs = recipe.inputs;
  for (int pin = 0; pin < recipe.size; ++pin) recipe.inputs[pin] = inputs[match->leaf_of_pin[pin]];
  recipe.cell = match->cell;
  recipe.output = match->output;
  return install(signal, recipe);
}

bool CoverMoves::restructure(Signal signal) {
  const int rail = cover_.node(signal).recipe.rail;
  if (network_[function_in(signal)].kind == ChoiceNetwork::Kind::input) return false;
  if (!remake(signal, window_of(signal), {random_.below(cover_params.most_new_functions + 1), rail}))
    return false;
  // Its inverse may now do better as an inverter.
  const Signal opposite = signal ^ 2;
  return !cover_.has(opposite) || cover_.node(opposite).recipe.size == 1 || random_.below(2) == 0 ||
         make_repeater(opposite, signal, rail);
}

bool CoverMoves::invert(Signal signal) {
  const int rail = cover_.node(signal).recipe.rail;
  const Signal source = signal ^ (1 + random_.below(3));
  const bool is_gate = network_[function_in(signal)].kind != ChoiceNetwork::Kind::input;
  if ((!cover_.has(source) || cover_.node(source).recipe.size == 1) && is_gate &&
      !remake(source, window_of(signal), {random_.below(2), rail, true}))
    return false;
  return cover_.has(source) && make_repeater(signal, source, rail);
}

bool CoverMoves::evict(Signal signal) {
  std::array<Signal, cover_params.most_evicted_readers + 1> readers{};
  std::size_t count = 0;
  cover_.for_readers(signal,
                     [&](Signal reader, int) { readers[std::min(count++, readers.size() - 1)] = reader; });
  if (count == 0 || count >= readers.size()) return false;
  std::sort(readers.begin(), readers.begin() + count, [&](Signal one, Signal other) {
    return std::pair(cover_.node(one).order, one) < std::pair(cover_.node(other).order, other);
  });
  banned_ = signal;
  const int new_functions = 1 + random_.below(2);
  for (const Signal reader : std::span(readers).first(count)) {
    const Recipe recipe = cover_.node(reader).recipe;
    if (std::count(recipe.inputs.begin(), recipe.inputs.begin() + recipe.size, signal) == 0) continue;
    if (network_[function_in(reader)].kind == ChoiceNetwork::Kind::input) return false;
    if (!remake(reader, window_of(reader), {new_functions, recipe.rail}) &&
        !remake(reader, window_of(reader), {new_functions, recipe.rail}))
      return false;
  }
  banned_ = 0;
  // An output keeps its polarity, through an inverter.
  return cover_.node(signal).output_uses == 0 || !cover_.has(signal ^ 2) ||
         make_repeater(signal, signal ^ 2, cover_.node(signal).recipe.rail);
}

bool CoverMoves::share_load(Signal signal) {
  const Signal copy = signal ^ 1;
  const Recipe own = cover_.node(signal).recipe;
  const bool is_new = !cover_.has(copy);
  if (is_new) {
    const int way = random_.below(3);
    if (way == 0 && own.other_output < 0 && !cover_.is_flip_flop(own)) cover_.set(copy, own);
    if (!cover_.has(copy) &&
        !make_repeater(copy, way == 1 && cover_.has(signal ^ 2) ? signal ^ 2 : signal, own.rail))
      return false;
  }
  // The readers with the most time to spare move, or any.
  std::vector<std::pair<float, Signal>> readers;
  const bool by_slack = random_.below(2) == 0;
  cover_.for_readers(signal, [&](Signal reader, int) {
    if (function_in(reader) != function_in(signal))
      readers.emplace_back(
          by_slack ? cover_.node(reader).tails_ps[rising] : static_cast<float>(random_.uniform()), reader);
  });
  std::ranges::sort(readers);
  readers.resize(std::min(size_of(readers), 1 + random_.below(size_of(readers))));
  for (const auto& [key, reader] : readers) {
    Recipe recipe = cover_.node(reader).recipe;
    std::replace(recipe.inputs.begin(), recipe.inputs.begin() + recipe.size, signal, copy);
    if (!install(reader, recipe)) return false;
  }
  for (int k = 0; k < size_of(cover_.outputs()); ++k) {
    if (cover_.outputs()[k] == signal && random_.below(2) == 0) cover_.set_output(k, copy);
  }
  return true;
}

bool CoverMoves::move_to_rail(Signal signal, int rail) {
  Recipe recipe = cover_.node(signal).recipe;
  // A clock gate stays on the highest rail, since it may drive flip-flops on any.
  if (cells_.library.cells[recipe.cell].is_clock_gate()) return false;
  recipe.rail = rail;
  if (!install(signal, recipe)) return false;
  if (cover_.is_flip_flop(recipe)) {
    const ChoiceNetwork::Register& own = network_.registers()[network_[function_in(signal)].flip_flop];
    for (const Signal part : {4 * own.stored, 4 * own.stored + 2, 4 * own.capture}) {
      const Recipe* other = cover_.has(part) ? &cover_.node(part).recipe : nullptr;
      if (other != nullptr && cover_.is_flip_flop(*other) && other->rail != rail && !move_to_rail(part, rail))
        return false;
    }
  }
  // Neighbours follow as far as the step limit needs.
  for (const Signal input : std::span(recipe.inputs).first(recipe.size)) {
    const Recipe& driver = cover_.node(input).recipe;
    int needed = driver.rail;
    while (driver.cell >= 0 && cover_.forbids(rail, needed)) ++needed;
    if (needed != driver.rail && !move_to_rail(input, needed)) return false;
  }
  std::vector<Signal> readers;
  cover_.for_readers(signal, [&](Signal reader, int) { readers.push_back(reader); });
  for (const Signal reader : readers) {
    int allowed = cover_.node(reader).recipe.rail;
    while (cover_.forbids(allowed, rail)) --allowed;
    if (allowed != cover_.node(reader).recipe.rail && !move_to_rail(reader, allowed)) return false;
  }
  return true;
}

bool CoverMoves::propose(float critical_ps) {
  banned_ = 0;
  const std::vector<Cover::Node>& nodes = cover_.nodes();
  int slot = random_.below(size_of(nodes));
  // On one rail, a flip-flop has hardly any move.
  const auto is_dull = [&](const Cover::Node& node) {
    return node.end_ps() < critical_ps ||
           (network_.has_heaps() && cover_.levels().size() == 1 && cover_.is_flip_flop(node.recipe) &&
            random_.uniform() >= cover_params.flip_flop_weight);
  };
  for (int draws = 0;
       nodes[slot].recipe.cell < 0 || (++draws < cover_params.most_draws && is_dull(nodes[slot]));)
    slot = random_.below(size_of(nodes));
  return cover_.attempt([&] { return move(nodes[slot].signal); });
}

bool CoverMoves::move(Signal signal) {
  const Recipe recipe = cover_.node(signal).recipe;
  if (const int rails = size_of(cover_.levels()); rails > 1 && random_.uniform() < cover_params.rail_share)
    return move_to_rail(signal, (recipe.rail + 1 + random_.below(rails - 1)) % rails);
  if (cover_.is_flip_flop(recipe))
    return recipe.output > 0 && random_.uniform() < cover_params.evict_share && share_load(signal);
  double left = random_.uniform();
  const auto is_drawn = [&](double share) { return (left -= share) < 0; };
  return is_drawn(cover_params.resize_share)       ? resize(signal)
         : is_drawn(cover_params.invert_share)     ? invert(signal)
         : is_drawn(cover_params.evict_share)      ? evict(signal)
         : is_drawn(cover_params.share_load_share) ? share_load(signal)
                                                   : restructure(signal);
}

}  // namespace voltadd
