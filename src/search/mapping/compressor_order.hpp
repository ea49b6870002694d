#pragma once

#include <map>

#include "search/mapping/toggle_counts.hpp"

namespace voltadd {

/// What the order of a column's full adders is chosen for.
enum class AdderTiming : std::uint8_t {
  none,   ///< They take the bits as they come.
  gates,  ///< Two XORs, so the third input is the quicker.
  cell,   ///< One cell, which is as slow from every input.
  /// Such a cell, which takes half as long where an input's rise makes an output rise, as a mirror adder
  /// does. Or the same on inverted bits.
  quick_rise,
  quick_fall,
};

/// Chooses which bits of a heap each full adder takes, so that they glitch little.
class CompressorOrder {
 public:
  /// The first two arguments must outlive it.
  CompressorOrder(const ChoiceNetwork& network, ToggleCounts& toggles, AdderTiming timing)
      : network_(network), toggles_(toggles), timing_(timing) {}

  /// Three places for each of `count` full adders, and then those that are left for the column's last adder.
  /// Place `bits.size() + k` is the sum of adder k. The last adder takes `carry` too, unless that is a
  /// constant.
  std::vector<int> order(const std::vector<Literal>& bits, Literal carry, int count);
  /// Must hear of each adder that is made, so that it knows when the two results switch.
  void note_adder(const std::array<Literal, 3>& inputs, Literal sum, Literal carry);

 private:
  static constexpr std::size_t words = ToggleCounts::words;
  using Lanes = ToggleCounts::Signature;
  /// A signal's levels in many clock cycles, at each step of one gate's delay.
  struct Wave {
    int first_step = 0;  ///< Of the second entry. The first has the cycle before.
    std::vector<Lanes> levels = {};
    int edges = 0;

    [[nodiscard]] int end_step() const { return first_step + size_of(levels) - 1; }
    [[nodiscard]] const Lanes& at(int step) const {
      return levels[std::clamp(step - first_step + 1, 0, size_of(levels) - 1)];
    }
  };
  struct Adder {
    Wave half = {};
    Wave sum = {};
    Wave carry = {};
    double cost = 0;
  };

  Wave wave_of(Literal literal);
  template <class Function>
  void run_gate(Function function, const Wave& x, const Wave& y, const Wave& z, Wave& out) const;
  void run_adder(const Wave& x, const Wave& y, const Wave& z, Adder& adder) const;

  const ChoiceNetwork& network_;
  ToggleCounts& toggles_;
  AdderTiming timing_;
  std::map<Literal, Wave> waves_;
};

}  // namespace voltadd
