#include "input/clock_field.hpp"

#include <algorithm>

#include "circuit/topologies.hpp"
#include "input/features.hpp"
#include "timing/delay_model.hpp"
#include "timing/static_timing.hpp"

namespace voltadd {
namespace {

/// The adder that "80% of NAME" means: a listed one, of this width if there is one.
Block named_adder(const std::string& name, int width, const std::vector<Block>& listed) {
  const auto pick = [&](auto matches) {
    const Block* found = nullptr;
    for (const Block& block : listed) {
      if (matches(block) && (found == nullptr || (found->width != width && block.width == width)))
        found = &block;
    }
    return found;
  };
  if (const Block* block = pick([&](const Block& own) { return folded_name(own.name) == folded_name(name); }))
    return *block;
  const std::string topology = short_topology_name(name);
  if (const Block* block = pick([&](const Block& own) { return own.topology == topology; })) return *block;
  return Block(Circuit({topology, width}));
}

}  // namespace

double critical_path_ps(const Block& block, const SettingSpec& spec) {
  constexpr Margin any_clock{1, 0};
  const Conditions conditions(spec.technology->technology, any_clock, spec.clocking, {}, {}, block.width);
  const DelayModel model(block.in_basic_cells(conditions), *conditions.technology, conditions.step_rule,
                         spec.clocking == Clocking::pipeline);
  return critical_path_ps(model.delays(on_one_supply(model.netlist(), conditions.technology->max_v)));
}

double read_clock_ps(const Field& field, const SettingSpec& spec, const std::vector<Block>& listed) {
  const std::string text = field.text();
  const std::size_t percent = text.find('%');
  if (percent == std::string::npos) return field.positive(Unit::period);
  return field.check([&] {
    const double share = parse_quantity(text.substr(0, percent + 1), Unit::share);
    const std::string rest = lower_case(trimmed(text.substr(percent + 1)));
    if (!(share > 0 && share <= 100) || !(rest.empty() || rest.starts_with("of ")))
      reject("got {}; expected a share such as '80% of ksa'", in_quotes(text));
    const Block block = rest.empty() ? spec.block : named_adder(rest.substr(3), spec.block.width, listed);
    for (const Block* own : {&block, &spec.block}) {
      const std::optional<Refusal> refusal =
          refusal_of(own == &block ? Feature::own_critical_path : Feature::relative_clock, {source_of(*own)});
      if (refusal) reject("{}", refusal->reason);
    }
    const double path_ps = critical_path_ps(block, spec);
    if (path_ps == 0) reject("this adder has no gates, so no critical path; give a time");
    // Twelve digits drop the rounding of the product, and stay well inside the allowance for being on time.
    return parse_number(fmt::format("{:.12g}", share * path_ps)).value_or(0);
  });
}

}  // namespace voltadd
