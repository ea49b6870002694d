#include "library/cell_library.hpp"

#include <algorithm>

namespace voltadd {
namespace {

/// Whether the function is 1 wherever the inputs in `mask` have these values.
bool implies(Truth function, int inputs, unsigned mask, unsigned values) {
  for (unsigned state = 0; state >> inputs == 0; ++state) {
    if ((state & mask) == values && (function >> state & 1U) == 0) return false;
  }
  return true;
}

bool is_prime_implicant(Truth function, int inputs, unsigned mask, unsigned values) {
  for (unsigned bit = 1; bit <= mask; bit *= 2) {
    if ((mask & bit) != 0 && implies(function, inputs, mask & ~bit, values & ~bit)) return false;
  }
  return (values & ~mask) == 0 && implies(function, inputs, mask, values);
}

}  // namespace

OutputPin::OutputPin(std::string pin_name, Truth truth, int inputs)
    : name(std::move(pin_name)), function(truth) {
  for (unsigned mask = 0; mask >> inputs == 0; ++mask) {
    for (unsigned values = 0; values <= mask; ++values) {
      if (!is_prime_implicant(function, inputs, mask, values)) continue;
      unsigned& implicant = implicants.emplace_back();
      for (int input = 0; input < inputs; ++input) {
        if ((mask >> input & 1U) == 0) continue;
        const bool inverted = (values >> input & 1U) == 0;
        const auto place = std::ranges::find_if(literals, [&](const PinLiteral& known) {
          return known.input == input && known.inverted == inverted;
        });
        implicant |= 1U << (place - literals.begin());
        if (place == literals.end()) literals.push_back({input, inverted});
      }
    }
  }
  for (unsigned levels = 0; levels >> literals.size() == 0; ++levels)
    of_literals[levels] =
        std::ranges::any_of(implicants, [&](unsigned all) { return (levels & all) == all; });
}

void OutputPin::spell_formula(const std::vector<InputPin>& inputs) {
  formula.clear();
  for (const unsigned implicant : implicants) {
    std::string product;
    for (std::size_t i = 0; i < literals.size(); ++i) {
      if ((implicant >> i & 1U) != 0)
        product.append(product.empty() ? "" : " & ")
            .append(literals[i].inverted ? "~@" : "@")
            .append(inputs[literals[i].input].name);
    }
    formula.append(formula.empty() ? "(" : " | (").append(product.empty() ? "1'b1" : product).append(")");
  }
  if (formula.empty()) formula = "1'b0";
}

std::optional<int> CellLibrary::find(std::string_view name) const {
  const auto found = std::ranges::find(cells, name, &LibraryCell::name);
  return found == cells.end() ? std::nullopt : std::optional(static_cast<int>(found - cells.begin()));
}

double CellLibrary::limit_at(const BySupply& limits, double volts) const {
  std::size_t high = 0;
  while (high + 1 < limits.size() && supplies_v[high] <= volts - supply_tolerance_v) ++high;
  const bool is_between = high > 0 && volts <= supplies_v[high] - supply_tolerance_v;
  return is_between ? std::min(limits[high - 1], limits[high]) : limits[high];
}

Truth states_after(Truth function, int input_count, unsigned inputs, int input_edge, int output_edge) {
  const auto has_settled = [](unsigned bit, int edge) { return (bit != 0) == (edge == rising); };
  Truth states = 0;
  for (unsigned state = 0; state >> input_count == 0; ++state) {
    for (unsigned bit = 1; bit <= inputs; bit *= 2) {
      if ((inputs & bit) != 0 && has_settled(state & bit, input_edge) &&
          has_settled(function >> state & 1U, output_edge) &&
          !has_settled(function >> (state ^ bit) & 1U, output_edge))
        states |= 1U << state;
    }
  }
  return states;
}

}  // namespace voltadd
