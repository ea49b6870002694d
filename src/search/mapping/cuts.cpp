// Boolean matching with don't-cares. States of a cut's leaves that its window never has may take any value,
// which is how a carry can come from an OR in place of an XOR. Every match is right in all states of the
// window, so no netlist that is made of matches can be wrong.

#include "search/mapping/cuts.hpp"

#include <algorithm>
#include <bit>
#include <cassert>
#include <cmath>
#include <numeric>

#include "support/size.hpp"

namespace voltadd {
namespace {

/// A cell of twice the energy is tried an eighth as often.
constexpr float cheapness_power = 3;

/// What a function must be in each state of the leaves that occurs.
struct PartialTruth {
  Truth ones = 0;
  Truth cares = 0;

  [[nodiscard]] bool allows(Truth truth) const { return (truth & cares) == ones; }
  [[nodiscard]] std::uint64_t key(int tag) const {
    return static_cast<std::uint64_t>(tag) << 32U | std::uint64_t{cares} << 16U | ones;
  }
  [[nodiscard]] PartialTruth inverse() const { return {cares & ~ones, cares}; }
  [[nodiscard]] PartialTruth with_inverted(unsigned leaves, int size) const {
    PartialTruth moved = *this;
    for (int leaf = 0; leaf < size; ++leaf) {
      if ((leaves >> leaf & 1U) == 0) continue;
      const auto swapped = [&](Truth truth) {
        return (truth & input_truths[leaf]) >> (1U << leaf) | (truth & ~input_truths[leaf]) << (1U << leaf);
      };
      moved = {swapped(moved.ones), swapped(moved.cares)};
    }
    return moved;
  }
};

/// The lock is not held while a value is made.
template <class Map, class Make>
const auto& remembered(std::mutex& mutex, Map& known, typename Map::key_type key, Make make) {
  std::unique_lock lock(mutex);
  if (const auto found = known.find(key); found != known.end()) return found->second;
  lock.unlock();
  auto value = make();
  lock.lock();
  return known.try_emplace(std::move(key), std::move(value)).first->second;
}

}  // namespace

Truth over_leaves(Truth function, int inputs, const std::array<std::uint8_t, max_cell_inputs>& leaf_of_pin,
                  unsigned inverted_leaves) {
  assert(inputs >= 0 && inputs <= max_cell_inputs);
  Truth truth = 0;
  for (unsigned leaves = 0; leaves >> inputs == 0; ++leaves) {
    unsigned pins = 0;
    for (int pin = 0; pin < inputs; ++pin)
      pins |= ((leaves ^ inverted_leaves) >> leaf_of_pin[pin] & 1U) << pin;
    truth |= (function >> pins & 1U) << leaves;
  }
  return truth;
}

class CutFinder::Enumeration {
 public:
  Enumeration(const CutFinder& finder, const std::vector<WindowTruth>& divisors, WindowTruth function)
      : finder_(finder), divisors_(divisors), function_(function) {}

  std::vector<Cut> run() {
    states_[0][0] = ~WindowTruth{};
    std::uint64_t all = 0;
    for (std::size_t leaf = 0; leaf < divisors_.size(); ++leaf) {
      all |= std::uint64_t{1} << leaf;
      for (std::size_t row = 0; row < divisors_in_row_.size(); ++row)
        divisors_in_row_[row] |= (divisors_[leaf] >> row & 1U) << leaf;
    }
    for (int size = 2; size <= max_cell_inputs; ++size) extend({}, size, all);
    cuts_.shrink_to_fit();
    return std::move(cuts_);
  }

 private:
  /// Unset unless the first `size` leaves decide `function`.
  [[nodiscard]] std::optional<PartialTruth> truth_of(WindowTruth function, int size) const {
    PartialTruth truth;
    for (unsigned state = 0; state >> size == 0; ++state) {
      const WindowTruth rows = states_[size][state];
      if ((rows & function) != 0 && (rows & ~function) != 0) return std::nullopt;
      truth.ones |= ((rows & function) != 0 ? 1U : 0U) << state;
      truth.cares |= (rows != 0 ? 1U : 0U) << state;
    }
    return truth;
  }

  /// A cut's last leaf must tell apart any two rows in which the function differs and the other leaves agree.
  /// One such pair in each state rules out nearly every divisor.
  [[nodiscard]] std::uint64_t possible_last_leaves(int others) const {
    std::uint64_t leaves = UINT64_MAX;
    for (unsigned state = 0; state >> others == 0 && leaves != 0; ++state) {
      const WindowTruth ones = states_[others][state] & function_;
      const WindowTruth zeros = states_[others][state] & ~function_;
      if (ones != 0 && zeros != 0)
        leaves &= divisors_in_row_[std::countr_zero(ones)] ^ divisors_in_row_[std::bit_width(zeros) - 1];
    }
    return leaves;
  }

  /// `later` has the divisors after the cut's leaves.
  void extend(Cut cut, int size, std::uint64_t later) {
    const int place = cut.size++;
    const std::uint64_t others = cut.divisors;
    for (std::uint64_t open = cut.size == size ? later & possible_last_leaves(place) : later; open != 0;) {
      const int leaf = std::countr_zero(open);
      cut.leaves[place] = static_cast<std::uint8_t>(leaf);
      cut.divisors = others | (open & (0 - open));
      open &= open - 1;
      for (unsigned state = 0; state >> place == 0; ++state) {
        states_[cut.size][state] = states_[place][state] & ~divisors_[leaf];
        states_[cut.size][state | 1U << place] = states_[place][state] & divisors_[leaf];
      }
      const std::optional<PartialTruth> truth = truth_of(function_, cut.size);
      if (!truth && cut.size < size) extend(cut, size, open);
      if (truth && cut.size == size && needs_every_leaf(*truth, size)) add(cut, *truth);
    }
  }

  static bool needs_every_leaf(const PartialTruth& truth, int size) {
    for (int leaf = 0; leaf < size; ++leaf) {
      const PartialTruth across = truth.with_inverted(1U << leaf, size);
      if (((truth.ones ^ across.ones) & truth.cares & across.cares) == 0) return false;
    }
    return true;
  }

  /// The other divisors that a cut's leaves decide.
  using Partners = std::vector<std::pair<int, PartialTruth>>;

  [[nodiscard]] Partners partners_of(const Cut& cut) const {
    Partners partners;
    for (int partner = 0; partner < size_of(divisors_); ++partner) {
      const std::optional<PartialTruth> own = truth_of(divisors_[partner], cut.size);
      if (own && (cut.divisors >> partner & 1U) == 0) partners.emplace_back(partner, *own);
    }
    return partners;
  }

  static void add_duals(int size, const Partners& partners, const std::vector<Wiring>& wirings,
                        Matches& matches) {
    for (const auto& [partner, truth] : partners) {
      const PartialTruth wanted = truth.with_inverted(matches.inverted_leaves, size);
      for (const Wiring& wiring : wirings) {
        if (!wanted.allows(wiring.partner) && !wanted.inverse().allows(wiring.partner)) continue;
        matches.all.push_back(wiring.match);
        matches.all.back().partner = partner;
        matches.all.back().partner_inverted = !wanted.allows(wiring.partner);
      }
    }
  }

  [[nodiscard]] CutMatches find_matches(int size, const PartialTruth& truth, const Partners& partners) const {
    CutMatches found;
    for (unsigned leaves = 0; leaves >> size == 0; ++leaves) {
      const PartialTruth plain = truth.with_inverted(leaves, size);
      for (const int inverted : {0, 1}) {
        const PartialTruth wanted = inverted == 1 ? plain.inverse() : plain;
        Matches matches{leaves};
        for (const auto& [function, wirings] : finder_.single_[size]) {
          if (!wanted.allows(function)) continue;
          for (const Wiring& wiring : wirings) matches.all.push_back(wiring.match);
        }
        for (const auto& [function, wirings] : finder_.dual_[size]) {
          if (!wanted.allows(function)) continue;
          found.fits_dual = true;
          add_duals(size, partners, wirings, matches);
        }
        if (matches.all.empty()) continue;
        matches.all.shrink_to_fit();
        matches.weight = std::ranges::max(matches.all, {}, &Match::weight).weight;
        found.weight = std::max(found.weight, matches.weight);
        found.by_polarity[inverted].push_back(std::move(matches));
      }
    }
    // A cut with more leaves stands for more gates, so its dearer cell is no reason to try it less.
    found.weight = std::pow(found.weight, 1 / cheapness_power);
    return found;
  }

  [[nodiscard]] const CutMatches& matches_of(int size, const PartialTruth& truth,
                                             const Partners& partners) const {
    std::vector<std::uint64_t> key{truth.key(size)};
    for (const auto& [partner, own] : partners) key.push_back(own.key(partner));
    return remembered(finder_.mutex_, finder_.known_matches_, std::move(key),
                      [&] { return find_matches(size, truth, partners); });
  }

  void add(Cut cut, const PartialTruth& truth) {
    cut.matches = &matches_of(cut.size, truth, {});
    if (cut.matches->fits_dual) cut.matches = &matches_of(cut.size, truth, partners_of(cut));
    cut.weight = cut.matches->weight;
    if (cut.weight > 0) cuts_.push_back(cut);
  }

  const CutFinder& finder_;
  const std::vector<WindowTruth>& divisors_;
  WindowTruth function_;
  std::array<std::uint64_t, 64> divisors_in_row_ = {};  ///< Those that are 1 in each of the window's states.
  /// By the number of leaves so far, and by their state: the window's states that have it.
  std::array<std::array<WindowTruth, 1U << max_cell_inputs>, max_cell_inputs + 1> states_ = {};
  std::vector<Cut> cuts_;
};

CutFinder::CutFinder(const CellLibrary& library, const std::vector<float>& costs) {
  float least = std::numeric_limits<float>::max();
  for (const float cost : costs) least = cost > 0 ? std::min(least, cost) : least;
  for (int type = 0; type < size_of(library.cells); ++type) {
    const LibraryCell& cell = library.cells[type];
    const int inputs = size_of(cell.inputs);
    if (cell.use != CellUse::free || cell.flip_flop || inputs == 0) continue;
    Match match{type,
                {0, 1, 2, 3},
                std::pow(least * static_cast<float>(cell.outputs.size()) / std::max(least, costs[type]),
                         cheapness_power)};
    do {
      const auto truth = [&](int output) {
        return over_leaves(cell.outputs[output].function, inputs, match.leaf_of_pin);
      };
      if (cell.outputs.size() == 1) single_[inputs][truth(0)].push_back({match});
      for (int output = 0; output < 2 && cell.outputs.size() == 2; ++output) {
        std::vector<Wiring>& wirings = dual_[inputs][truth(output)];
        wirings.push_back({match, truth(1 - output)});
        wirings.back().match.output = output;
      }
    } while (std::next_permutation(match.leaf_of_pin.begin(), match.leaf_of_pin.begin() + inputs));
  }
  for (const LibraryCell& cell : library.cells) {
    std::vector<Match>& matches = equivalents_.emplace_back();
    const bool is_dual = cell.outputs.size() > 1;
    // An empty entry would make cuts seem to fit a cell with two outputs, so none is added.
    const WiringsByTruth& known = (is_dual ? dual_ : single_)[cell.inputs.size()];
    const auto found = known.find(cell.outputs[0].function);
    if (found == known.end()) continue;
    for (const Wiring& wiring : found->second) {
      if (!is_dual || wiring.partner == cell.outputs[1].function) matches.push_back(wiring.match);
    }
  }
  for (const int inverting : {0, 1}) {
    for (const Wiring& wiring : single_[1][inverting == 1 ? 0b01 : 0b10])
      repeaters_[inverting].push_back(wiring.match);
  }
}

const Match* CutFinder::adder(int inputs) const {
  const auto [sum, carry] =
      inputs == 3 ? std::pair<Truth, Truth>(0x96, 0xe8) : std::pair<Truth, Truth>(0x6, 0x8);
  const auto found = dual_[inputs].find(sum);
  const Match* best = nullptr;
  for (std::size_t i = 0; found != dual_[inputs].end() && i < found->second.size(); ++i) {
    const Wiring& wiring = found->second[i];
    if (wiring.partner == carry && (best == nullptr || wiring.match.weight > best->weight))
      best = &wiring.match;
  }
  return best;
}

const std::vector<Cut>& CutFinder::cuts(const std::vector<WindowTruth>& divisors,
                                        WindowTruth function) const {
  std::vector<WindowTruth> key = divisors;
  key.push_back(function);
  return remembered(mutex_, known_, std::move(key),
                    [&] { return Enumeration(*this, divisors, function).run(); });
}

}  // namespace voltadd
