#pragma once

#include <map>
#include <span>
#include <tuple>
#include <vector>

#include "support/size.hpp"

namespace voltadd {

/// Twice a node, plus 1 if it is inverted. Node 0 is always 0, and bit k of a and b are nodes 2k + 1 and 2k
/// + 2.
using Literal = int;
inline constexpr Literal always_false = 0;
inline constexpr Literal always_true = 1;
constexpr int node_of(Literal literal) { return literal / 2; }
constexpr bool is_inverted(Literal literal) { return literal % 2 != 0; }
constexpr Literal inverse(Literal literal, bool wanted = true) { return wanted ? literal ^ 1 : literal; }

/// Gives a network its ANDs, ORs and XORs, but for those that are constants or wires. The network has
/// create_gate(is_xor, x, y) for the rest. An XOR's inputs are never inverted.
template <class Network>
class GateMaker {
 public:
  Literal create_and(Literal x, Literal y) {
    if (x == always_false || y == always_false || x == inverse(y)) return always_false;
    if (x == always_true || x == y) return y;
    return y == always_true ? x : static_cast<Network*>(this)->create_gate(false, x, y);
  }
  Literal create_or(Literal x, Literal y) { return inverse(create_and(inverse(x), inverse(y))); }
  Literal create_select(Literal condition, Literal if_true, Literal if_false) {
    if (if_true == if_false) return if_true;
    if (if_true == always_true) return create_or(condition, if_false);
    if (if_false == always_true) return create_or(inverse(condition), if_true);
    const Literal from_true = create_and(condition, if_true);
    return create_or(from_true, create_and(inverse(condition), if_false));
  }
  Literal create_xor(Literal x, Literal y) {
    if (node_of(x) == node_of(y) || node_of(x) == 0 || node_of(y) == 0) return x ^ y;
    return inverse(static_cast<Network*>(this)->create_gate(true, 2 * node_of(x), 2 * node_of(y)),
                   is_inverted(x) != is_inverted(y));
  }
};

/// A literal of one network in another, from the literal that each node has there.
inline Literal translated(const std::vector<Literal>& by_node, Literal literal) {
  return inverse(by_node[node_of(literal)], is_inverted(literal));
}

/// The logic of any combinational adder, as a graph of ANDs and XORs with inverted edges.
struct LogicNetwork {
  struct Node {
    bool is_xor = false;
    Literal x = always_false;
    Literal y = always_false;

    bool operator==(const Node&) const = default;
  };
  int width = 0;
  std::vector<Node> nodes = {};  ///< Each after its inputs. The entries before first_gate() are unused.
  /// `width` or one more, lowest first. A true sum that needs more wraps.
  std::vector<Literal> outputs = {};
  bool is_signed = false;
  bool carry_in = false;  ///< Held at 1, and so part of the true sum.

  [[nodiscard]] int first_gate() const { return 1 + 2 * width; }
  [[nodiscard]] static Literal operand(int k, bool second) { return 2 * (2 * k + (second ? 2 : 1)); }
  /// Whether the true sum is just the sum of the operand bits' weights, with no wrap and no sign.
  [[nodiscard]] bool sums_by_operands() const { return !is_signed && size_of(outputs) > width; }
  /// How many outputs and used nodes read each node.
  [[nodiscard]] std::vector<int> readers() const;
  bool operator==(const LogicNetwork&) const = default;
};

/// Adds nodes to a network, but none that is constant or that it already has.
class LogicBuilder : public GateMaker<LogicBuilder> {
 public:
  explicit LogicBuilder(LogicNetwork& logic) : logic_(logic) { logic.nodes.assign(logic.first_gate(), {}); }
  Literal create_gate(bool is_xor, Literal x, Literal y);

 private:
  LogicNetwork& logic_;
  std::map<std::tuple<bool, Literal, Literal>, Literal> known_;
};

/// Adds the gates of `logic` to another network. On entry `literals` has the operands, and it gets the rest.
template <class Network>
void copy_gates(const LogicNetwork& logic, Network& network, std::vector<Literal>& literals) {
  for (const LogicNetwork::Node& node : std::span(logic.nodes).subspan(logic.first_gate())) {
    const Literal x = translated(literals, node.x);
    const Literal y = translated(literals, node.y);
    literals.push_back(node.is_xor ? network.create_xor(x, y) : network.create_and(x, y));
  }
}

/// The outputs for any kind of bit: a word of 64 additions, or a decision diagram of them all.
template <class Bit>
std::vector<Bit> outputs_of(const LogicNetwork& logic, const std::vector<Bit>& a, const std::vector<Bit>& b,
                            const Bit& ones) {
  const Bit zeros = ones ^ Bit(ones);
  std::vector<Bit> values(logic.nodes.size(), zeros);
  for (int k = 0; k < logic.width; ++k) {
    values[2 * k + 1] = a[k];
    values[2 * k + 2] = b[k];
  }
  const auto value = [&](Literal literal) {
    return values[node_of(literal)] ^ (is_inverted(literal) ? ones : zeros);
  };
  for (int i = logic.first_gate(); i < size_of(logic.nodes); ++i) {
    const LogicNetwork::Node& node = logic.nodes[i];
    values[i] = node.is_xor ? value(node.x) ^ value(node.y) : value(node.x) & value(node.y);
  }
  std::vector<Bit> outputs;
  outputs.reserve(logic.outputs.size());
  for (const Literal output : logic.outputs) outputs.push_back(value(output));
  return outputs;
}

}  // namespace voltadd
