#include "export/design_sources.hpp"

#include "evaluate/datapath_errors.hpp"
#include "evaluate/test_vectors.hpp"
#include "export/verilog.hpp"

namespace voltadd {

OutputDelay output_delay(const Design& design) {
  OutputDelay delay{design.netlist.latency};
  for (const Word& word : delay.clocks > 0 ? idle_outputs(design.graph()) : std::vector<Word>())
    delay.idle_words.push_back(word.to_ullong());
  return delay;
}

std::string logic_verilog(const Design& design) {
  const Block& block = design.spec.block;
  if (block.datapath) return datapath_verilog(*block.datapath, *design.precision, output_delay(design));
  const std::string logic = block.circuit ? structural_verilog(*block.circuit, design.circuit_delays())
                                          : structural_verilog(block.verilog->logic);
  return design.spec.registers ? registered_adder_verilog(logic, design.netlist) : logic;
}

Workload first_rows(const Design& design, std::size_t rows) {
  Workload first{design.workload.inputs, {}};
  if (design.workload.rows) {
    first.rows = std::make_shared<const Columns>(sample_of(*design.workload.rows, rows, 1));
  } else {
    const Inputs& inputs = design.workload.inputs;
    first.inputs.trace = std::make_shared<const Trace>(
        inputs.trace ? inputs.trace->slice(0, rows) : sample_trace(inputs, design.width(), rows, 1));
  }
  return first;
}

ClockedRows clocked_rows(const Design& design, const Workload& rows) {
  return clocked_rows(design.netlist, design.spec.conditions(rows)->rows,
                      rows.rows ? rows.rows->at(0).size() : rows.inputs.trace->rows());
}

std::vector<std::pair<std::string, std::string>> clocked_test_files(const Design& design, std::size_t rows) {
  const Datapath* datapath = design.spec.block.datapath.get();
  Workload both = first_rows(design, (rows + 1) / 2);
  if (datapath != nullptr) {
    Columns columns = *both.rows;
    const Columns hard = stress_rows(*datapath, rows - columns[0].size(), 2);
    for (std::size_t i = 0; i < columns.size(); ++i)
      columns[i].insert(columns[i].end(), hard[i].begin(), hard[i].end());
    both.rows = std::make_shared<const Columns>(std::move(columns));
  } else {
    both.inputs.trace = std::make_shared<const Trace>(
        test_vectors(Windows(design.width() + 1, {0, true}), design.workload.inputs, static_cast<int>(rows)));
  }
  const ClockedRows words = clocked_rows(design, both);
  const Netlist& netlist = design.netlist;
  return {{"testbench.v", clocked_testbench(netlist, datapath != nullptr ? &datapath->text : nullptr,
                                            words.inputs.size(), design.retiming != nullptr)},
          {"vectors.txt", clocked_vectors(netlist, words)}};
}

}  // namespace voltadd
