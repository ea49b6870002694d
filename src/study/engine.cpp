#include "study/engine.hpp"
#include "physical/limits.hpp"

namespace voltadd {

std::unique_ptr<const Engine> Engine::of(const SettingSpec& spec, const Workload& workload) {
  return (spec.block.datapath  ? datapath_engine
          : spec.block.verilog ? logic_engine
                               : circuit_engine)(spec, workload);
}

const std::shared_ptr<const Conditions>& Engine::conditions() const {
  std::call_once(conditions_made_, [&] { conditions_ = spec.conditions(workload); });
  return conditions_;
}

Figures Engine::measure(const FoundDesign& design) const {
  Figures figures = errors(design);
  if (!design.netlist.library) return figures;
  const ElectricalModel model(conditions(), design.netlist);
  const Evaluation evaluation = model.evaluate_closed(design.voltages);
  figures.energy = evaluation.energy;
  figures.sampled_energy = evaluation.sampled_energy;
  figures.timing_closed = evaluation.timing_closed;
  add_size_and_speed(model, design.voltages, figures);
  if (spec.standard_cells) figures.broken_limits = broken_limits(model, design.voltages);
  if (figures.flip_flops > 0) {
    figures.clock_gates = design.netlist.clock_gates();
    figures.clock_energy_fj = model.clock_energy_fj(design.voltages);
  }
  return figures;
}

void Engine::add_size_and_speed(const ElectricalModel& model, const Voltages& voltages, Figures& figures) {
  constexpr double uw_per_fj_per_ps = 1e3;
  figures.delay_ps = std::max(model.delay_ps(voltages), model.least_period_ps(voltages));
  figures.area_um2 = model.area_um2(voltages);
  if (model.netlist().clocked)
    std::tie(figures.flip_flops, figures.latency) =
        std::pair(model.netlist().flip_flops(), model.netlist().latency);
  if (const double period_ps = model.conditions().margin.clock_period_ps; period_ps > 0)
    figures.power_uw = uw_per_fj_per_ps * figures.energy_fj() / period_ps;
}

}  // namespace voltadd
