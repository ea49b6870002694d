// Binary decision diagrams are canonical, so two functions are equal just when their diagrams are one node.
#include "evaluate/logic/recognized_sums.hpp"

#include "evaluate/logic/diagrams.hpp"
#include "evaluate/logic/errors.hpp"

namespace voltadd {

std::vector<std::optional<OutputRule>> recognize_sums(const LogicNetwork& logic) {
  const DiagramTable table(logic.width, max_diagram_nodes);
  std::vector<std::optional<OutputRule>> rules(logic.outputs.size());
  try {
    order_variables(logic);
    DiagramWord a;
    DiagramWord b;
    for (int variable = 0; variable < 2 * logic.width; ++variable)
      (variable % 2 == 0 ? a : b).push_back(bdd_ithvar(variable));
    const DiagramWord outputs = outputs_of(logic, a, b, bddtrue);
    for (int lowest = 0; lowest < logic.width; ++lowest) {
      const bdd below_a = lowest > 0 ? a[lowest - 1] : bddfalse;
      const bdd below_b = lowest > 0 ? b[lowest - 1] : bddfalse;
      for (auto [guess, carry] : {std::pair(BitFunction::zero, bdd(bddfalse)),
                                  {BitFunction::one, bddtrue},
                                  {BitFunction::a, below_a},
                                  {BitFunction::b, below_b},
                                  {BitFunction::a_or_b, below_a | below_b}}) {
        for (int k = lowest; k < size_of(outputs); ++k) {
          const bdd propagate = k < logic.width ? a[k] ^ b[k] : bddfalse;
          if (!rules[k] && is_empty(outputs[k] ^ propagate ^ carry))
            rules[k] = OutputRule{BitFunction::a_xor_b, guess, static_cast<std::int16_t>(lowest)};
          if (k < logic.width) carry = bdd_ite(propagate, carry, a[k]);
        }
      }
    }
  } catch (const TooManyNodes&) {
    return {};
  }
  return rules;
}

}  // namespace voltadd
