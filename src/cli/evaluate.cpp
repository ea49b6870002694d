#include "cli/console.hpp"
#include "cli/design_options.hpp"
#include "report/json/json.hpp"
#include "report/text/text.hpp"
#include "study/engine.hpp"
#include "study/word_model.hpp"

namespace voltadd::cli {
namespace {

std::optional<Variation> variation_of(const DesignArguments& arguments) {
  if (arguments.variation.empty()) return std::nullopt;
  const double deviation = option_quantity("--variation", arguments.variation, Unit::share);
  if (deviation > 0.5)
    reject("--variation: got {}; expected a share up to 50%, such as 3%", in_quotes(arguments.variation));
  return Variation{
      .delay = deviation, .dies = arguments.dies, .seed = static_cast<std::uint64_t>(arguments.seed)};
}

}  // namespace

void evaluate(const DesignArguments& arguments) {
  const Design design = open_design(arguments);
  const DesignReport report = report_on(design, variation_of(arguments));
  print(arguments.json ? to_json_text(report) : to_text(report));
}

void explain(const DesignArguments& arguments) {
  const Design design = open_design(arguments);
  const std::vector<Operands> pairs = operand_pairs(arguments, design, Feature::timeline);
  if (pairs.size() > 1 && design.spec.clocking == Clocking::reset)
    reject("--operands: expected two numbers, since no addition comes before a reset");
  std::visit(
      [&](const auto& found) { print(arguments.json ? to_json_text(found) : to_text(found, arguments.top)); },
      Engine::of(design.spec, design.workload)->explain(design, pairs));
}

void simulate(const DesignArguments& arguments) {
  const Design design = open_design(arguments);
  design.require(Feature::simulate, "simulate");
  if (const auto caution = caution_about_words(design)) log_warning(*caution);
  const SimulationReport report = Engine::of(design.spec, design.workload)
                                      ->simulate(design, {arguments.trace, arguments.samples, arguments.seed,
                                                          arguments.back_to_back, !arguments.out.empty()});
  std::ranges::for_each(report.warnings, log_warning);
  if (!arguments.out.empty()) deliver(arguments.out, report.words_csv);
  print(arguments.json ? to_json_text(report) : to_text(report));
  if (!arguments.json && !report.remark.empty()) log_warning(report.remark);
}

}  // namespace voltadd::cli
