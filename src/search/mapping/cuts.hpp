#pragma once

#include <map>
#include <mutex>
#include <unordered_map>

#include "library/cell_library.hpp"
#include "search/mapping/key_hash.hpp"

namespace voltadd {

/// A function's value in each of the 64 joint states of a window: a few signals that are near each other.
using WindowTruth = std::uint64_t;

/// One cell that makes a function from the leaves of a cut, in one order of pins.
struct Match {
  int cell = 0;
  std::array<std::uint8_t, max_cell_inputs> leaf_of_pin = {};
  float weight = 0;  ///< How often to try it: cheap cells more than dear ones.
  /// The rest is for a cell with two outputs.
  int output = 0;
  int partner = -1;  ///< The divisor that its other output gives.
  bool partner_inverted = false;
};

/// The matches for one polarity of each leaf and of the function.
struct Matches {
  unsigned inverted_leaves = 0;
  float weight = 0;  ///< That of the cheapest.
  std::vector<Match> all = {};
};

/// The cells that fit a function of some leaves. All cuts with that function share it.
struct CutMatches {
  std::array<std::vector<Matches>, 2> by_polarity = {};  ///< For the function, and for its inverse.
  float weight = 0;
  bool fits_dual = false;  ///< A cell with two outputs would fit, if the window had a use for the other.
};

/// Up to four of a window's divisors that decide a function, none of which it can do without.
struct Cut {
  std::uint64_t divisors = 0;  ///< One bit for each.
  float weight = 0;
  int size = 0;
  std::array<std::uint8_t, max_cell_inputs> leaves = {};
  const CutMatches* matches = nullptr;
};

/// Finds the cuts of windows, and the cells that fit them. Most windows of an adder have the same truth
/// tables, so each set is worked out once. Any number of threads may share it.
class CutFinder {
 public:
  /// `costs` has a typical energy for each cell.
  CutFinder(const CellLibrary& library, const std::vector<float>& costs);

  /// The result lives as long as the finder.
  [[nodiscard]] const std::vector<Cut>& cuts(const std::vector<WindowTruth>& divisors,
                                             WindowTruth function) const;
  /// The cells and orders of pins that do what `cell` does, where leaf i is its pin i.
  [[nodiscard]] const std::vector<Match>& equivalents(int cell) const { return equivalents_[cell]; }
  /// The cheapest half or full adder, by its sum. Null if there is none.
  [[nodiscard]] const Match* adder(int inputs) const;
  /// Buffers, or inverters.
  [[nodiscard]] const std::vector<Match>& repeaters(bool inverting) const {
    return repeaters_[inverting ? 1 : 0];
  }

 private:
  /// A cell in one order of pins, and its outputs as functions of the leaves.
  struct Wiring {
    Match match;
    Truth partner = 0;
  };
  using WiringsByTruth = std::map<Truth, std::vector<Wiring>>;
  class Enumeration;

  std::array<WiringsByTruth, max_cell_inputs + 1> single_;  ///< By the number of inputs.
  std::array<WiringsByTruth, max_cell_inputs + 1> dual_;
  std::array<std::vector<Match>, 2> repeaters_;
  std::vector<std::vector<Match>> equivalents_;
  mutable std::mutex mutex_;
  mutable std::unordered_map<std::vector<WindowTruth>, std::vector<Cut>, KeyHash> known_;
  mutable std::unordered_map<std::vector<std::uint64_t>, CutMatches, KeyHash> known_matches_;
};

/// A function of the pins as one of the leaves, where those in `inverted_leaves` reach their pins inverted.
Truth over_leaves(Truth function, int inputs, const std::array<std::uint8_t, max_cell_inputs>& leaf_of_pin,
                  unsigned inverted_leaves = 0);

}  // namespace voltadd
