#pragma once

#include <array>
#include <memory>
#include <optional>
#include <unordered_map>

#include "netlist/logic_network.hpp"
#include "proof/deadline.hpp"
#include "support/random.hpp"

namespace voltadd {

/// A network of ANDs and XORs in which nodes that are proven equal become one. One object serves one thread.
class Sweeper : public GateMaker<Sweeper> {
 public:
  /// A function's levels on fixed random inputs.
  using Sample = std::array<std::uint64_t, 4>;
  /// The same, and then its levels on the solver's last answers. The next answer outdates it.
  using Probe = std::array<std::uint64_t, 5>;
  enum class Verdict { same, different, undecided };

  /// Without `merges` it only holds and simulates logic. Past the deadline, its calls throw.
  explicit Sweeper(bool merges, ProofDeadline deadline = {});
  ~Sweeper();

  Literal create_variable();
  /// An earlier node stands for it if the two are equal on a small cut.
  Literal create_gate(bool is_xor, Literal x, Literal y);
  /// The same with a short search by the SAT solver.
  Literal merged(Literal literal);
  /// After `different`, level() gives each node's level for inputs on which the two differ.
  Verdict compare(Literal x, Literal y, int most_conflicts);
  [[nodiscard]] bool level(Literal literal) const { return (plane(literal) & 1U) != 0; }

  [[nodiscard]] bool merges() const { return merges_; }
  [[nodiscard]] Probe probe(Literal literal) const;
  /// Whether some node, or its inverse, has that probe.
  [[nodiscard]] bool has(const Probe& probe) const {
    const Sample own{probe[0], probe[1], probe[2], probe[3]};
    return may_have_[slot_of(own)] && has(own, probe[4]);
  }
  /// Null for a variable and for the constant.
  [[nodiscard]] const LogicNetwork::Node* gate(int node) const {
    return nodes_[node].gate.x == always_false ? nullptr : &nodes_[node].gate;
  }

  /// Runs 64 inputs at once: plane_of(node) gives those of each variable.
  template <class PlaneOf>
  void simulate(PlaneOf plane_of) {
    for (int node = 1; node < size_of(nodes_); ++node)
      planes_[node] = gate(node) == nullptr ? plane_of(node) : plane_from(nodes_[node].gate);
  }
  [[nodiscard]] std::uint64_t plane(Literal literal) const {
    return planes_[node_of(literal)] ^ (is_inverted(literal) ? UINT64_MAX : 0);
  }

 private:
  class Solver;
  struct Node {
    LogicNetwork::Node gate = {};
    Sample sample = {};
    int earlier_alike = 0;            ///< The node before it with its sample, or 0.
    std::optional<Literal> own = {};  ///< What merged() gave.
    int variable = 0;                 ///< In the solver; 0 until it is there.
  };

  static constexpr unsigned slot_bits = 22;

  [[nodiscard]] Sample sample(Literal literal) const;
  [[nodiscard]] bool has(const Sample& levels, std::uint64_t on_answers) const;
  static std::uint64_t key_of(const Sample& sample);
  /// The same for a sample and its inverse.
  static std::size_t slot_of(const Sample& sample) {
    return (sample[0] ^ sample[1]) * 0x9e3779b97f4a7c15U >> (64 - slot_bits);
  }
  [[nodiscard]] std::uint64_t plane_from(const LogicNetwork::Node& gate) const {
    return gate.is_xor ? plane(gate.x) ^ plane(gate.y) : plane(gate.x) & plane(gate.y);
  }
  Literal add(const Node& node, std::uint64_t plane);
  /// The first earlier literal that agrees with this one on every input tried, and that `is_equal` accepts.
  template <class IsEqual>
  std::optional<Literal> earlier_equal(Literal literal, IsEqual is_equal);
  [[nodiscard]] bool are_equal_on_cut(Literal x, Literal y) const;
  /// The solver's literal. It gets the clauses of the gates behind it.
  int load(Literal literal);

  void renew_solver();

  bool merges_;
  ProofDeadline deadline_;
  Random random_{1};
  std::vector<Node> nodes_;
  std::vector<std::uint64_t> planes_;  ///< By node: on the solver's last 64 answers, the latest in bit 0.
  std::unordered_map<std::uint64_t, Literal> by_inputs_;
  std::unordered_map<std::uint64_t, int> last_by_sample_;
  /// A tall column asks for millions of samples that no node has. This turns most away sooner than the map.
  std::vector<bool> may_have_ = std::vector<bool>(std::size_t{1} << slot_bits);
  std::unique_ptr<Solver> solver_;
  std::vector<int> loaded_;  ///< The nodes in the solver, by variable less 1.
  int first_loaded_ = 0;     ///< How many of them its first question needed.
};

}  // namespace voltadd
