#pragma once

#include "netlist/netlist.hpp"
#include "search/mapping/cover_moves.hpp"
#include "search/mapping/time_budget.hpp"

namespace voltadd {

/// Logic to be mapped. The network's inputs are the bits of `ports`' input buses, in order.
struct MappingGoal {
  ChoiceNetwork network;
  std::vector<Literal> outputs;
  Netlist ports;                                         ///< With no instances.
  std::vector<ToggleCounts::Signature> signatures = {};  ///< Of the network's inputs and registers.
  std::vector<std::string> words = {};  ///< An instance's name starts with that of its owner.
  float busy_share = 1;                 ///< As ToggleCounts takes it.
  Literal clear = always_false;  ///< An input or its inverse, which clears flip-flops through their own pins.
};

/// The supplies that a mapping may have.
struct MappingRails {
  int count = 1;
  bool listed = false;            ///< They are the whole grid. Otherwise they move on it.
  bool grouped = false;           ///< Bits or levels get their own supplies afterwards.
  std::optional<int> level = {};  ///< For one supply among listed ones: its place on the grid.
};

struct MappingEffort {
  std::int64_t moves = 0;
  double heat = 1;  ///< 1 forgets the start, and 0.2 keeps most of it.
  std::uint64_t seed = 0;
  double aim = 1;                 ///< The share of the time allowed that paths may take.
  std::optional<bool> lean = {};  ///< As CellMapping has it. Unset to stay as the start is.
};

/// A netlist as the annealer leaves it. Its figures are the quick model's.
struct CellMapping {
  Netlist netlist = {};
  Voltages voltages = {};
  double energy_fj = INFINITY;  ///< On the least supplies that would close it.
  double lateness = INFINITY;   ///< In periods, at the highest supplies. A broken limit counts too.
  CoverHints hints = {};
  std::vector<int> levels = {};
  double price = 0;  ///< The share of energy that a share of delay was worth.
  /// By instance.
  std::vector<int> owners = {};
  std::vector<double> energies_fj = {};
  double delay_ps = 0;
  std::int64_t timings = 0;  ///< Of one gate each, in the whole anneal.
  /// While a netlist is hot, full and half adders come in far more easily than they go, and so stay where
  /// gates would be better. A lean one takes them only once it is nearly cold. Searches try both ways.
  bool lean = false;
  bool is_overloaded = false;  ///< Some of its lateness is for a limit of the library, and not for the clock.
  /// For one carry chain: its prefix graph as it was built, in the form of CarryChain::splits.
  std::map<std::pair<int, int>, int> splits = {};

  [[nodiscard]] std::pair<double, double> rank() const { return {lateness, energy_fj}; }

  /// As a start: with the recipes of `other` for the signals that it has none for.
  [[nodiscard]] CellMapping filled_from(const CellMapping& other) const;

  /// For choosing where an anneal starts, since it may yet mend a late mapping.
  [[nodiscard]] double cost_fj() const { return energy_fj * (1 + lateness); }
};

/// What all mappings of one search share. Any number of threads may use it.
struct MappingContext {
  const QuickCells& cells;
  TimeBudget& time;
};

/// The cheapest netlist that simulated annealing meets, from `start` as far as that fits.
CellMapping map_cells(const MappingContext& context, MappingGoal goal, MappingRails rails,
                      const CellMapping& start, const MappingEffort& effort);

}  // namespace voltadd
