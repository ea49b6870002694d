// A path that is late in SPICE shows as a wrong word, since a flip-flop then stores the old value.

#include "error/integers.hpp"
#include "export/design_sources.hpp"
#include "silicon/spice/spice_stream.hpp"
#include "silicon/spice/verify.hpp"
#include "support/text.hpp"

namespace voltadd {

ClockedSpiceCheck verify_clocked(const Design& design, const Ngspice& ngspice, std::size_t rows) {
  const ElectricalModel& model = design.model.value();
  const Netlist& netlist = model.netlist();
  if (netlist.size() == 0) reject("the design has no cells, so there is nothing to simulate");
  if (netlist.output_nets().size() > Word().size())
    reject("the SPICE check takes up to {} output bits", Word().size());
  const Workload first = first_rows(design, (rows + plane_rows - 1) / plane_rows * plane_rows);
  const ClockedRows wanted = clocked_rows(design, first);
  const std::vector<RowReading> readings = run_clocked(model, design.voltages, ngspice, wanted.inputs);

  const Datapath* datapath = design.spec.block.datapath.get();
  ClockedSpiceCheck check{design.spec.clock_period_ps, false, {}, {readings.size()}};
  for (std::size_t row = 0; row < readings.size(); ++row) {
    Word read = readings[row].word;
    for (std::size_t i = 0; i < netlist.outputs.size(); ++i) {
      const int width = size_of(netlist.outputs[i].nets);
      const bool is_signed =
          datapath != nullptr && datapath->nodes[datapath->outputs[i].node].type.value().is_signed;
      check.words.push_back({row, netlist.outputs[i].name,
                             to_integer(wanted.outputs[row][i], width, is_signed).str(),
                             to_integer(read, width, is_signed).str()});
      read >>= width;
    }
    check.energy.spice_fj += readings[row].energy_fj / static_cast<double>(readings.size());
  }
  check.energy.spice_one_period_fj = check.energy.spice_fj;
  // The deck has ideal supplies.
  const auto spent_fj = [&](const ElectricalModel& own) {
    const Energy energy = own.evaluate_closed(design.voltages).energy;
    return energy.total_fj() - energy.regulator_fj;
  };
  check.energy.model_fj = spent_fj(ElectricalModel(design.spec.conditions(first), netlist));
  check.energy.model_all_inputs_fj = spent_fj(model);
  return check;
}

}  // namespace voltadd
