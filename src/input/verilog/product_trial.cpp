#include "input/verilog/product_trial.hpp"

#include "evaluate/row_planes.hpp"
#include "evaluate/row_source.hpp"
#include "input/verilog/flat_logic.hpp"
#include "support/text.hpp"

namespace voltadd {
namespace {

constexpr int product_trial_words = 16;
/// Another reading must be this many times nearer to the product than the one that is declared.
constexpr double reading_gain = 2;
/// Always giving 0 has a distance of 1.
constexpr double far_from_product = 0.9;

/// Its lowest bit has the weight 2^shift. Missing top bits are 0, or the sign.
MultiplierReading product_reading(const FlatModule& module, AdderPorts ports, std::array<bool, 2> signs,
                                  int shift) {
  const std::array operands{WordType{size_of(ports.a.bits), signs[0]},
                            WordType{size_of(ports.b.bits), signs[1]}};
  std::vector<std::string>& bits = ports.sum.bits;
  bits.insert(bits.begin(), shift, std::string(low_net));
  bits.resize(operands[0].width + operands[1].width,
              signs[0] || signs[1] ? bits.back() : std::string(low_net));
  LogicNetwork logic = logic_of(cone_of(module, ports));
  return {std::move(ports), std::move(logic), operands};
}

/// The mean size of the error over that of the product.
double distance_from_product(const MultiplierReading& reading) {
  const auto [a, b] = reading.operands;
  const WordType y{a.width + b.width, a.is_signed || b.is_signed};
  Random random(1);
  double errors = 0;
  double products = 0;
  for (int word = 0; word < product_trial_words; ++word) {
    const OperandPlanes rows = random_planes({}, reading.logic.width, random);
    const Planes read = outputs_of(reading.logic, rows.a, rows.b, UINT64_MAX);
    const std::array columns{column_of(rows.a, a), column_of(rows.b, b), column_of(read, y)};
    for (std::size_t row = 0; row < columns[0].size(); ++row) {
      const auto product = static_cast<double>(a.value(columns[0][row]) * b.value(columns[1][row]));
      errors += std::abs(product - static_cast<double>(y.value(columns[2][row])));
      products += std::abs(product);
    }
  }
  return errors / products;
}

}  // namespace

MultiplierReading tried_multiplier(const FlatModule& module, const NetlistOptions& options,
                                   std::optional<bool> is_signed) {
  const AdderPorts ports = multiplier_ports(module, options);
  refuse_unknowns(cone_of(module, ports));
  const std::array declared{is_signed.value_or(ports.a.is_signed), is_signed.value_or(ports.b.is_signed)};
  const int missing = size_of(ports.a.bits) + size_of(ports.b.bits) - size_of(ports.sum.bits);
  MultiplierReading best = product_reading(module, ports, declared, 0);
  double distance = distance_from_product(best);
  double needed = distance / reading_gain;
  int best_shift = 0;
  for (int shift = 0; shift <= std::max(0, missing); ++shift) {
    for (int flips = 0; flips < (is_signed ? 1 : 4) && needed > 0; ++flips) {
      MultiplierReading other = product_reading(
          module, ports, {declared[0] != (flips % 2 != 0), declared[1] != (flips / 2 != 0)}, shift);
      if (const double own = distance_from_product(other); own < needed) {
        std::tie(best, best_shift) = std::pair(std::move(other), shift);
        distance = needed = own;
      }
    }
  }
  std::vector<std::string>& notes = best.ports.notes;
  const auto [a, b] = best.operands;
  if (std::array{a.is_signed, b.is_signed} != declared)
    notes.push_back(fmt::format("It acts as {} by {}, and is judged so; 'signed' in 'inputs' overrules that.",
                                a.name(), b.name()));
  if (best_shift > 0) notes.push_back(fmt::format("Its output is the product from bit {} up.", best_shift));
  if (missing < 0)
    notes.push_back(
        fmt::format("Its output has {} more than a product, left out.", counted(-missing, "bit")));
  if (distance > far_from_product)
    best.ports.warnings.emplace_back(
        "its output is hardly nearer to the product than 0 is; is it a multiplier, and are these its ports?");
  return best;
}

}  // namespace voltadd
