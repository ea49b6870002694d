#include "circuit/output_words.hpp"
#include "error/metric_table.hpp"
#include "report/text/text.hpp"
#include "report/text/text_table.hpp"
#include "support/size.hpp"

namespace voltadd {
namespace {

/// An exact integer, or its leading digits if it is too long for a table.
std::string integer_text(const BigInt& value) {
  const std::string text = value.str();
  return text.size() <= 20 ? text : short_number(parse_number(text).value_or(0));
}

std::string metrics_text(const Explanation& explanation) {
  TableRows rows{{"", explanation.sampling ? "sampled" : "exact",
                  explanation.chain_theorems ? "by the chain theorems" : ""}};
  for (const MetricRow& row : metric_table())
    rows.push_back({std::string(row.name), short_number(explanation.error.*row.field),
                    explanation.chain_theorems ? short_number(*explanation.chain_theorems.*row.field) : ""});
  std::string text = fmt::format("Inputs: {}\n{}", explanation.inputs_description, text_table(rows));
  if (explanation.timing && explanation.timing->timing_margin > 0)
    text += "These are for the delays as modelled; 'evaluate' gives the worst within the timing margin.\n";
  if (explanation.sampling)
    text += fmt::format("The 95% interval of the mae is {}.\n",
                        interval_text(explanation.sampling->mae.low, explanation.sampling->mae.high));
  if (!explanation.chain_theorems) {
    return text + "Cheap outputs and guessed carries lie outside the paper's chains, so none are listed.\n" +
           (explanation.wce_seen ? "Some paths are late, so wce is a bound.\n" : "");
  }
  if (explanation.wce_seen) {
    return text +
           fmt::format(
               "In a pipeline a late path delivers what earlier additions left, so wce is a bound; the "
               "largest error seen is {}.\n"
               "The theorems and the chains below count only the error that would remain on a slow clock.\n",
               short_number(*explanation.wce_seen));
  }
  if (explanation.late_p_bits.empty()) return text;
  return text +
         fmt::format(
             "This design is outside the paper's assumptions: p is late at bit {}, so it errs outside any "
             "carry chain.\n"
             "The exact column counts that. The theorems and the chains below count only the late carries.\n",
             fmt::join(explanation.late_p_bits, ", "));
}

std::string chains_text(const std::vector<Chain>& chains, std::size_t top) {
  TableRows rows{{"chain", "EC", "probability", "ν+", "ν−", "part of mae"}};
  std::size_t erring = 0;
  for (const Chain& chain : chains) {
    if (chain.error == 0 || ++erring > top) continue;
    rows.push_back({fmt::format("{}-{}", chain.i, chain.j), integer_text(chain.error),
                    short_number(chain.probability), integer_text(chain.nu_plus),
                    integer_text(chain.nu_minus), short_number(chain.contribution)});
  }
  if (erring == 0) return "\nNo carry chain errs.\n";
  return fmt::format("\n{} of {} chains err. Those that contribute most:\n{}", erring, chains.size(),
                     text_table(rows));
}

std::string outputs_text(const std::vector<OutputWindow>& outputs) {
  TableRows rows{{"output", "is", "carries on time from", "own bits", "chance wrong"}};
  for (const OutputWindow& output : outputs) {
    const std::optional<int> lowest = output.lowest_generator;
    rows.push_back({std::to_string(output.bit), output.reads,
                    !lowest                    ? "none"
                    : lowest == output.bit - 1 ? fmt::format("bit {}", *lowest)
                                               : fmt::format("bits {}..{}", *lowest, output.bit - 1),
                    !read_output_word(output.reads, output.bit, size_of(outputs) - 1).own ? ""
                    : output.p_on_time                                                    ? "on time"
                                                                                          : "late",
                    short_number(output.wrong_chance)});
  }
  return outputs.empty() ? "" : "\nWindows:\n" + text_table(rows, 4);
}

std::string paths_text(const TimingExplanation& timing, std::size_t top) {
  std::string text = fmt::format("\nThe longest path takes {:.6g} ps, and the clock period is {:.6g} ps.\n",
                                 timing.critical_path_ps, timing.clock_period_ps);
  if (timing.shortest_path_ps)
    text += fmt::format("The shortest takes {:.6g} ps.\n", *timing.shortest_path_ps);
  for (const bool on_time : {true, false}) {
    TableRows rows{{"cells", "signal", "output", "arrival (ps)", "slack (ps)"}};
    for (const PathSlack& path : timing.paths) {
      if (path.on_time != on_time || rows.size() > top) continue;
      std::vector<std::string> cells = path.cells;
      if (cells.size() > 8) *cells.erase(cells.begin() + 3, cells.end() - 4) = "...";
      rows.push_back({fmt::format("{}", fmt::join(cells, " ")),
                      signal_text(path.generator) + (path.edge ? fmt::format(" ({})", *path.edge) : ""),
                      std::to_string(path.output), fmt::format("{:.3f}", path.arrival_ps),
                      fmt::format("{:.3f}", path.slack_ps)});
    }
    if (rows.size() > 1)
      text += (on_time ? "Critical paths that are on time:\n" : "Late paths that come nearest:\n") +
              text_table(rows, 2);
  }
  return text;
}

std::string cells_text(const std::vector<CellUsage>& cells) {
  TableRows rows{{"cell", "count", "area (um2)"}};
  for (const CellUsage& usage : cells)
    rows.push_back({one_line(usage.cell), std::to_string(usage.count), short_number(usage.area_um2)});
  return cells.empty() ? "" : "\nCells:\n" + text_table(rows);
}

std::string timeline_text(const Timeline& timeline) {
  std::string text = fmt::format("\n{} + {} = {}", timeline.a, timeline.b, timeline.sum);
  for (const Timeline::OwnChain& chain : timeline.chains)
    text += fmt::format("; chain {}-{} errs by {}", chain.i, chain.j, chain.error);
  TableRows rows{{"time (ps)", "outputs", "sum read", "error", ""}};
  for (const Timeline::Reading& reading : timeline.readings)
    rows.push_back({short_number(reading.time_ps), reading.bits, reading.sum, reading.error,
                    reading.read ? "<- read" : ""});
  return text + "\n" + text_table(rows, 0);
}

}  // namespace

std::string to_text(const Explanation& explanation, int top) {
  std::string text = metrics_text(explanation);
  if (explanation.histogram)
    text += histogram_text(*explanation.histogram, explanation.error.er, explanation.sampling.has_value());
  if (explanation.chain_theorems) text += chains_text(explanation.chains, top);
  if (explanation.timing)
    text += outputs_text(explanation.timing->outputs) + paths_text(*explanation.timing, top) +
            pipeline_text(explanation.pipeline) + cells_text(explanation.cells);
  if (explanation.timeline) text += timeline_text(*explanation.timeline);
  return text.append(metrics_key()).append(explanation_key());
}

}  // namespace voltadd
