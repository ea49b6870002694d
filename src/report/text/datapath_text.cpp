#include "report/text/text.hpp"
#include "report/text/text_table.hpp"

namespace voltadd {

std::string to_text(const DatapathExplanation& explanation, int top) {
  const auto percent = [](double share) { return share > 0 ? fmt::format("{:.1f}%", 100 * share) : ""; };
  const auto unless_zero = [](double value) { return value != 0 ? fmt::format("{:.4g}", value) : ""; };
  TableRows signals{{"signal", "type", "from bit", "flip-flops", "gates", "energy (fJ)", "share", "bias",
                     "deviation", "share of noise"}};
  for (const SignalShare& own : explanation.signals)
    signals.push_back({own.source_name.empty() ? own.name : own.source_name, own.type,
                       std::to_string(own.low_bit), unless_zero(own.flip_flops), unless_zero(own.gates),
                       unless_zero(own.energy_fj), percent(own.energy_share), unless_zero(own.bias),
                       unless_zero(own.deviation), percent(own.error_share)});
  TableRows cells{{"cell", "count", "area (um2)"}};
  for (const CellUsage& usage : std::span(explanation.cells).first(std::min(top, size_of(explanation.cells))))
    cells.push_back(
        {one_line(usage.cell), std::to_string(usage.count), fmt::format("{:.1f}", usage.area_um2)});
  const std::vector<std::string>& path = explanation.critical_cells;
  std::string notes;
  for (const std::string& note : explanation.notes) notes += note + "\n";
  return notes +
         fmt::format(
             "Inputs: {}\nEnergy: {:.6g} fJ per clock. mse: {}, bias: {}, SNR (dB): {}\n\n{}\n"
             "A signal's bias and deviation are those at the outputs if it alone left bits out. Biases "
             "cancel by "
             "design.\n"
             "Errors are correlated, so the shares of noise are only a guide.\n\n"
             "The longest path takes {:.6g} of {:.6g} ps{}. The shortest takes {:.6g} ps.\n\nThe commonest "
             "cells:\n{}",
             explanation.inputs_description, explanation.energy_fj, short_number(explanation.error.mse),
             short_number(explanation.error.bias), snr_text(explanation.snr_db, explanation.error.mse),
             text_table(signals, 2), explanation.critical_path_ps, explanation.clock_period_ps,
             path.empty() ? ""
                          : fmt::format(", through {} from {} to {}", counted(path.size(), "cell"),
                                        path.front(), path.back()),
             explanation.shortest_path_ps, text_table(cells));
}

}  // namespace voltadd
