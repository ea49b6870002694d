#include "study/design_report.hpp"

#include "error/engine.hpp"
#include "evaluate/late_error.hpp"
#include "search/supplies/closed_supplies.hpp"
#include "study/assessment.hpp"
#include "voltadd/error/chains.hpp"

namespace voltadd {
namespace {

Voltages cheapest_voltages(const Design& design, const ElectricalModel& model) {
  const std::vector<double>& rails_v = design.supply.rails_v;
  return search_supplies(model, Grouping::cell, {.supply = design.supply}, std::chrono::steady_clock::now())
      .voltages.value_or(on_one_supply(
          model.netlist(), rails_v.empty() ? model.conditions().technology->max_v : rails_v.back()));
}

VariationReport varied(const Design& design, const Engine& engine, const Figures& figures,
                       const Variation& variation) {
  const double period_ps = design.spec.clock_period_ps;
  const Inputs& inputs = design.workload.inputs;
  const auto of_netlist = [&, judge = engine.late_judge()](const ArcDelays& delays, int die) {
    return judge_die(delays, period_ps, judge, figures.nominal_error.value_or(figures.error),
                     Random::mix(variation.seed + 1) + die)
        .error;
  };
  const auto of_circuit = [&](const ArcDelays& delays, int) {
    constexpr double effort_each_die = 0.2;
    const Circuit& circuit = *design.spec.block.circuit;
    return design.spec.clocking == Clocking::pipeline
               ? pipeline_error(circuit, delays, period_ps, inputs, effort_each_die).metrics
               : error_metrics(readout_of(circuit, windows_at(circuit, delays, period_ps)), inputs);
  };
  return {variation, design.model ? vary_delays(design.delays, of_netlist, figures.error, variation)
                                  : vary_delays(design.delays, of_circuit, figures.error, variation)};
}

}  // namespace

DesignReport report_on(const Design& design, const std::optional<Variation>& variation) {
  const SettingSpec& spec = design.spec;
  const Workload& workload = design.workload;
  if (variation) design.require(Feature::vary_delays, "--variation");
  DesignReport report;
  report.inputs_description = describe_inputs(spec.inputs, workload);
  if (design.chain_errors) {
    report.figures.error = analyse_chains(*design.chain_errors, workload.inputs).metrics;
    if (workload.validation)
      report.figures.validation.emplace().error =
          analyse_chains(*design.chain_errors, *workload.validation).metrics;
    return report;
  }
  FoundDesign built = static_cast<const FoundDesign&>(design);
  if (design.model && built.voltages.empty()) built.voltages = cheapest_voltages(design, *design.model);
  const Assessor assessor(spec, workload);
  report.figures = assessor.assess(built);
  if (design.model || spec.block.verilog)
    report.netlist = {spec.block.verilog ? spec.block.verilog->notes : Warnings(),
                      built.netlist.instance_names(), built.voltages, report.figures.delay_ps};
  if (spec.kind().build != DesignKind::nothing) report.timing_margin = spec.timing_margin;
  report.clocking = spec.clocking;
  report.on_chip = spec.chip.has_value();
  report.real_technology = spec.technology && spec.technology->technology.switching_activity;
  if (variation) report.variation = varied(design, *assessor.engine, report.figures, *variation);
  return report;
}

}  // namespace voltadd
