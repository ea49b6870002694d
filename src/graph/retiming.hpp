#pragma once

#include "graph/bit_graph.hpp"

// Retiming, after Leiserson and Saxe (1991). Each gate, adder and register of a design has a lag: it computes
// what it did, that many clocks later. A wire gains a register for each clock by which its reader lags more
// than its driver. Inputs have no lag, and that of the outputs is the latency.
namespace voltadd {

inline constexpr int max_latency = 16;
inline constexpr int least_lag = -1;
inline constexpr int most_lag_past_outputs = 2;

/// Where a design's registers are, as files hold it.
struct Retiming {
  int latency = 0;
  bool by_joins = false;  ///< As expanded() takes it.
  /// By word: a letter for each live cell, which is '-' for -1, and then 0 to 9 and a to z. A word whose
  /// cells have no lag is left out.
  std::vector<std::pair<std::string, std::string>> lags = {};
};

/// Which registers may move, and how far. Registers can only trade places if they load together, so those of
/// one enable move, and each of the others stays behind its own logic. Added ones load in every clock.
class RetimingRules {
 public:
  /// The graph must outlive it.
  RetimingRules(const BitGraph& of_bits, int of_latency);

  const BitGraph& bits;
  const int latency;
  Literal hold = always_false;  ///< Of those that move.

  [[nodiscard]] bool moves(int node) const {
    const BitGraph::Node& own = bits.nodes[node];
    return own.kind == BitGraph::Kind::stored && own.inputs[1] == hold && !misses_reset(node);
  }
  [[nodiscard]] bool misses_reset(int node) const {
    return bits.reset_is_async && bits.nodes[node].is_unreset;
  }
  /// The least and the most that a cell may have.
  [[nodiscard]] std::pair<int, int> lags_allowed(int cell) const;
  /// Calls visit(node, registers, pin) for each wire into a cell, with the registers that it has as written.
  template <class Visit>
  void for_each_wire(int cell, Visit visit) const {
    for (int pin = 0; pin < (moves(cell) ? 1 : 3); ++pin) {
      if (const int node = node_of(bits.nodes[cell].inputs[pin]); node != 0)
        visit(node, moves(cell) ? 1 : 0, pin);
    }
  }
  /// Each node's level before the first clock: with registers at their start, inputs at 0, and in reset.
  [[nodiscard]] std::vector<Literal> idle_levels() const;
};

/// `lags` is by node.
Retiming retiming_of(const ExpandedGraph& written, const std::vector<int>& lags, int latency, bool by_joins);

/// A design with its registers moved. From its start it gives the idle levels of the outputs for `latency`
/// clocks, and then what it gives as written.
struct RetimedGraph {
  /// What a register holds once the pipeline is full: a literal as written, so many clocks ago.
  struct Origin {
    Literal literal = always_false;
    int age = 0;
  };

  ExpandedGraph graph;
  std::map<int, Origin> origins;  ///< By stored node.
};

/// Throws std::invalid_argument if the lags do not fit the design.
RetimedGraph retimed(const ExpandedGraph& written, const Retiming& retiming);

/// What each output port gives until the first row has come through.
std::vector<Word> idle_outputs(const WordGraph& graph);

}  // namespace voltadd
