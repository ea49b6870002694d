#include "report/text/text.hpp"
#include "report/text/text_table.hpp"

namespace voltadd {

/// A row has the highest gain around its frequency, since the depth of a notch tells little.
static std::string response_text(const ResponseCurves& response) {
  constexpr int bands = 20;
  const std::ptrdiff_t step = (std::ssize(response.asked_db) - 1) / bands;
  TableRows rows{{"frequency", "asked (dB)", "design (dB)"}};
  for (int band = 0; band < bands; ++band) {
    rows.push_back({fmt::format("{:.2f} to {:.2f}", 1.0 * band / bands, (band + 1.0) / bands)});
    for (const std::vector<double>* curve : {&response.asked_db, &response.design_db})
      rows.back().push_back(fmt::format(
          "{:.2f}", *std::max_element(curve->begin() + band * step, curve->begin() + (band + 1) * step + 1)));
  }
  return "\nThe highest gain in each band, with the coefficients that the design keeps. 1 is the Nyquist "
         "frequency.\n" +
         text_table(rows);
}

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
             "Errors are correlated, so the shares of noise are only a guide.\n{}\n"
             "The longest path takes {:.6g} of {:.6g} ps{}. The shortest takes {:.6g} ps.\n\nThe commonest "
             "cells:\n{}",
             explanation.inputs_description, explanation.energy_fj, short_number(explanation.error.mse),
             short_number(explanation.error.bias), snr_text(explanation.snr_db, explanation.error.mse),
             text_table(signals, 2), pipeline_text(explanation.pipeline), explanation.critical_path_ps,
             explanation.clock_period_ps,
             path.empty() ? ""
                          : fmt::format(", through {} from {} to {}", counted(path.size(), "cell"),
                                        path.front(), path.back()),
             explanation.shortest_path_ps, text_table(cells)) +
         (explanation.response ? response_text(*explanation.response) : "");
}

}  // namespace voltadd
