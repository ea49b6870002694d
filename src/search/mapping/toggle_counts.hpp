#pragma once

#include <deque>

#include "search/mapping/choice_network.hpp"

namespace voltadd {

/// How often functions switch from one row of a sample to the next.
class ToggleCounts {
 public:
  static constexpr std::size_t words = 32;
  /// A signal's levels. The rows of one word follow each other.
  using Signature = std::array<std::uint64_t, words>;

  /// How often a gate's output changes while some of its leaves switch.
  class Table {
   public:
    /// The leaves in `before` have switched already, and those in `after` have by the end.
    [[nodiscard]] float rate(unsigned before, unsigned after) const {
      return rates_[ternary[before] + ternary[after]];
    }

   private:
    friend ToggleCounts;
    static constexpr std::array<std::uint8_t, 16> ternary = {0,  1,  3,  4,  9,  10, 12, 13,
                                                             27, 28, 30, 31, 36, 37, 39, 40};
    std::array<float, 81> rates_ = {};
  };

  /// Both arguments must outlive it. `inputs` is by their numbers. Their rows stand for `busy_share` of all
  /// cycles, and in the rest nothing switches.
  ToggleCounts(const ChoiceNetwork& network, const std::vector<Signature>& inputs, float busy_share = 1)
      : network_(network), inputs_(inputs), busy_share_(busy_share) {}

  /// One word of its signature.
  std::uint64_t levels(Literal literal, std::size_t word);
  /// Toggles in each cycle, without glitches.
  float rate(int function);
  /// The share of cycles in which it is true, if it is false in those that are not busy.
  float true_share(Literal literal);
  /// That of the XOR of two functions.
  float xor_rate(int one, int other);
  /// `truth` is a function of the first `size` leaves. The result lives until forget().
  const Table& table(const std::array<int, max_cell_inputs>& leaves, int size, Truth truth);
  /// True if it has freed the tables, which it does when there are many.
  bool forget();

 private:
  struct Known {
    Signature levels;
    float rate;
  };

  const Known& known(int function);
  std::uint64_t span_levels(const ChoiceNetwork::Function& function, std::size_t word);

  const ChoiceNetwork& network_;
  const std::vector<Signature>& inputs_;
  float busy_share_;
  std::vector<const Known*> by_function_;
  std::deque<Known> known_;
  Memo<Table> tables_;
};

}  // namespace voltadd
