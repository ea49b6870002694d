// An x, a z and a net with no driver are all unknown. They spread through gates as in IEEE 1364: a 0 at an
// AND hides one, and a multiplexer passes only the side that it chooses.

#include "input/verilog/flat_logic.hpp"

#include <algorithm>

#include "error/integers.hpp"
#include "proof/equivalence.hpp"
#include "support/text.hpp"

namespace voltadd {
namespace {

constexpr Literal dont_care = -1;

Literal negated(Literal literal) { return inverse(literal, literal != dont_care); }

/// A don't-care becomes whatever saves the most gates.
Literal value_of(const ConeNet& net, const std::vector<Literal>& values, LogicBuilder& builder) {
  const auto input = [&](int i) { return values.empty() ? dont_care : values[net.inputs[i]]; };
  const Literal a = input(0);
  const Literal b = input(1);
  const Literal choice = input(2);
  const auto create_and = [&](Literal x, Literal y) {
    return x < 0 || y < 0 ? always_false : builder.create_and(x, y);
  };
  const auto create_or = [&](Literal x, Literal y) { return negated(create_and(negated(x), negated(y))); };
  switch (net.kind) {
    case GateKind::operand:
    case GateKind::constant:
      return net.value;
    case GateKind::unknown:
      return dont_care;
    case GateKind::wire:
      return a;
    case GateKind::inverter:
      return negated(a);
    case GateKind::and2:
      return create_and(a, b);
    case GateKind::or2:
      return create_or(a, b);
    case GateKind::xor2:
    case GateKind::xnor2:
      return a < 0 || b < 0 ? dont_care : inverse(builder.create_xor(a, b), net.kind == GateKind::xnor2);
    case GateKind::multiplexer:
      break;
  }
  if (choice == always_false || choice == always_true) return choice == always_true ? b : a;
  if (a == b || a < 0 || b < 0 || choice < 0) return std::max(a, b);
  if (a == always_true || b == always_true)
    return create_or(a == always_true ? negated(choice) : choice, a == always_true ? b : a);
  return create_or(create_and(choice, b), create_and(negated(choice), a));
}

/// The operands for which a net is known to be 0, and those for which it is known to be 1.
struct KnownLevels {
  Literal low = always_false;
  Literal high = always_false;
};

KnownLevels levels_of(const ConeNet& net, const std::vector<KnownLevels>& levels, LogicBuilder& builder) {
  if (net.kind == GateKind::operand || net.kind == GateKind::constant) return {inverse(net.value), net.value};
  if (net.kind == GateKind::unknown) return {};
  const KnownLevels a = levels[net.inputs[0]];
  const KnownLevels b = levels[net.inputs[1]];
  if (net.kind == GateKind::wire) return a;
  if (net.kind == GateKind::inverter) return {a.high, a.low};
  const auto choose = [&](KnownLevels choice, Literal first, Literal second) {
    const Literal chosen = builder.create_and(choice.low, first);
    return builder.create_or(chosen, builder.create_and(choice.high, second));
  };
  if (net.kind == GateKind::and2)
    return {builder.create_or(a.low, b.low), builder.create_and(a.high, b.high)};
  if (net.kind == GateKind::or2) return {builder.create_and(a.low, b.low), builder.create_or(a.high, b.high)};
  if (net.kind == GateKind::xor2) return {choose(a, b.low, b.high), choose(a, b.high, b.low)};
  if (net.kind == GateKind::xnor2) return {choose(a, b.high, b.low), choose(a, b.low, b.high)};
  const auto level = [&](Literal first, Literal second) {
    const Literal chosen = choose(levels[net.inputs[2]], first, second);
    return builder.create_or(chosen, builder.create_and(first, second));
  };
  return {level(a.low, b.low), level(a.high, b.high)};
}

/// A network with two outputs for each net of the cone: all that say it is unknown, and then all that say it
/// is 1.
LogicNetwork unknowns_of(const OutputCone& cone) {
  LogicNetwork logic{cone.width};
  LogicBuilder builder(logic);
  std::vector<KnownLevels> levels;
  std::vector<Literal> values;
  for (const ConeNet& net : cone.nets) {
    values.push_back(value_of(net, values, builder));
    const int used = net.kind == GateKind::multiplexer ? 3 : net.kind >= GateKind::and2 ? 2 : 1;
    // Where no input can be unknown, the plain value keeps the network small.
    const bool is_known = net.kind >= GateKind::wire &&
                          std::all_of(net.inputs.begin(), net.inputs.begin() + used,
                                      [&](int input) { return logic.outputs[input] == always_false; }) &&
                          values.back() != dont_care;
    levels.push_back(is_known ? KnownLevels{inverse(values.back()), values.back()}
                              : levels_of(net, levels, builder));
    logic.outputs.push_back(builder.create_and(inverse(levels.back().low), inverse(levels.back().high)));
  }
  for (const KnownLevels& own : levels) logic.outputs.push_back(own.high);
  return logic;
}

/// Follows unknown nets back from an output, to where they start.
std::string blame(const OutputCone& cone, int output, const std::vector<int>& levels) {
  const auto is_unknown = [&](int place) { return levels[place] != 0; };
  std::string_view named = cone.nets[output].name;
  int place = output;
  while (cone.nets[place].kind != GateKind::unknown) {
    const ConeNet& net = cone.nets[place];
    const auto [a, b, choice] = net.inputs;
    if (net.kind == GateKind::multiplexer)
      place = is_unknown(choice) ? choice : levels[cone.nets.size() + choice] != 0 ? b : a;
    else
      place = is_unknown(a) ? a : b;
    if (is_own_name(cone.nets[place].name)) named = cone.nets[place].name;
  }
  if (named == cone.nets[place].name) return "nothing drives " + quoted_net(named);
  return fmt::format("{} is given an x, a z or a bit that is out of range", quoted_net(named));
}

}  // namespace

LogicNetwork logic_of(const OutputCone& cone) {
  LogicNetwork logic{cone.width};
  LogicBuilder builder(logic);
  std::vector<Literal> values;
  for (const ConeNet& net : cone.nets) {
    values.push_back(value_of(net, values, builder));
    if (logic.nodes.size() > max_netlist_nodes) reject("it has more than {} gates", max_netlist_nodes);
  }
  for (const int output : cone.outputs) logic.outputs.push_back(std::max(values[output], always_false));
  return logic;
}

void refuse_unknowns(const OutputCone& cone) {
  const LogicNetwork unknowns = unknowns_of(cone);
  for (const int output : cone.outputs) {
    const ConeNet& net = cone.nets[output];
    if (net.kind == GateKind::unknown) reject("output {} is undriven", quoted_net(net.name));
  }
  LogicNetwork at_outputs = unknowns;
  at_outputs.outputs.clear();
  for (const int output : cone.outputs) at_outputs.outputs.push_back(unknowns.outputs[output]);
  const std::optional<Operands> operands = operands_that_set(at_outputs);
  if (!operands) return;
  std::array<std::vector<int>, 2> bits;
  for (int k = 0; k < cone.width; ++k) {
    bits[0].push_back(operands->a[k] ? 1 : 0);
    bits[1].push_back(operands->b[k] ? 1 : 0);
  }
  const std::vector<int> levels = outputs_of(unknowns, bits[0], bits[1], 1);
  const int output = *std::ranges::find_if(cone.outputs, [&](int place) { return levels[place] != 0; });
  reject("output {} is x or z for {} + {}: {}", quoted_net(cone.nets[output].name),
         to_integer(operands->a, cone.width, false).str(), to_integer(operands->b, cone.width, false).str(),
         blame(cone, output, levels));
}

}  // namespace voltadd
