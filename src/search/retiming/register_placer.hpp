#pragma once

#include "graph/retiming.hpp"

namespace voltadd {

/// Rough delays, in ANDs, of which an XOR takes two. They only rank the places for registers; a mapping then
/// finds the true ones.
struct StepDelays {
  float carry = 2;        ///< From an adder's carry in to its carry out. Less stands for a prefix graph.
  float input_ands = 0;   ///< How much later than a flip-flop's output an input comes.
  float output_ands = 0;  ///< How much sooner than a flip-flop's data an output is due.
};

struct Placement {
  std::vector<int> lags;  ///< By node.
  int flip_flops = 0;
  float depth_ands = 0;  ///< Of its longest path.
};

/// Finds the lags that need the fewest flip-flops. A port that has a register as written keeps one, since the
/// blocks around it count on that.
class RegisterPlacer {
 public:
  /// The graph must outlive it.
  RegisterPlacer(const BitGraph& bits, int latency, StepDelays delays);

  /// Counts and times the graph with these lags.
  [[nodiscard]] Placement judged(std::vector<int> lags) const;
  /// Unset if no lags keep every path within `depth_ands`.
  [[nodiscard]] std::optional<Placement> place(float depth_ands) const;

 private:
  class LagProblem;
  struct Wire {
    int reader = 0;  ///< A cell, or `outputs_`.
    int registers = 0;
    std::array<float, 2> delays_ands = {};  ///< To its result, and to an adder's carry.
  };

  [[nodiscard]] std::array<float, 2> delays_from(int cell, int pin) const;
  void keep_port_registers();
  void add_costs(LagProblem& problem) const;
  void limit_paths(int cell, float depth_ands, LagProblem& problem) const;

  const BitGraph& bits_;
  RetimingRules rules_;
  StepDelays delays_;
  int outputs_;                           ///< One more cell, which reads them all.
  std::vector<std::vector<Wire>> wires_;  ///< By the node that drives them.
  std::vector<std::pair<int, int>> lags_allowed_;
};

}  // namespace voltadd
