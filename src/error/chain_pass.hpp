#pragma once

#include <array>
#include <vector>

#include "error/bit_chances.hpp"
#include "support/size.hpp"
#include "voltadd/timing/timing.hpp"

namespace voltadd {

/// One pass from bit 0 up over all operands, with the live generator as the state.
///
/// This extends the carry-chain method of Kedem and Muntimadugu ("Mathematical Modeling of General Inaccurate
/// Adders") to late p bits, which err outside any chain. Generators that no later window tells apart share a
/// state, so the cost is the width times the number of windows open at once.
///
/// A `Tally` summarises the errors of a set of operands in a `State`, whose default is the empty set:
///   start()                  the empty operands
///   unite(state, other)      adds a disjoint set
///   step(k, role)            what extend() needs to give bit k a role
///   extend(state, step)      gives it that role
///   digit(state, k, d)       adds d · 2^k to the error, with d = −1, 0 or 1, once for every k in turn
template <class Tally>
typename Tally::State chain_pass(const Windows& windows, bool is_signed, Tally& tally) {
  using State = typename Tally::State;
  struct Live {
    int first_generator;
    State state;
  };
  const int width = size_of(windows) - 1;
  std::array<std::int16_t, max_width + 1> last_edge{};  // The last output whose window starts at each bit.
  for (int k = 0; k <= width; ++k) last_edge[windows[k].lowest] = static_cast<std::int16_t>(k);

  State no_carry = tally.start();
  std::vector<Live> live;
  live.reserve(16);
  for (int k = 0;; ++k) {
    const int sign = weight_sign(k, width, is_signed);
    const int lowest = windows[k].lowest;

    // Bit k does not propagate: the output is the carry, and is too low where that is late.
    State ended = no_carry;
    State late{};
    for (const Live& carry : live) tally.unite(carry.first_generator < lowest ? late : ended, carry.state);
    tally.digit(ended, k, 0);
    tally.digit(late, k, sign);
    tally.unite(ended, late);
    if (k == width) return ended;

    // Bit k propagates: the output is wrong where just one of p and the carry is late.
    const bool p_late = !windows[k].propagate;
    tally.digit(no_carry, k, p_late ? sign : 0);
    const auto propagate = tally.step(k, Role::propagate);
    tally.extend(no_carry, propagate);
    for (Live& carry : live) {
      tally.digit(carry.state, k, (carry.first_generator < lowest) != p_late ? -sign : 0);
      tally.extend(carry.state, propagate);
    }

    live.push_back({k, ended});
    tally.extend(live.back().state, tally.step(k, Role::generate));
    tally.extend(ended, tally.step(k, Role::kill));
    tally.unite(no_carry, ended);

    std::size_t kept = 1;
    for (std::size_t i = 1; i < live.size(); ++i) {
      if (last_edge[live[i].first_generator] <= k) {
        tally.unite(live[kept - 1].state, live[i].state);
      } else if (kept++ != i) {
        live[kept - 1] = live[i];
      }
    }
    live.resize(kept);
  }
}

}  // namespace voltadd
