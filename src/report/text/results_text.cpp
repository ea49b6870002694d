#include <algorithm>

#include "report/answer.hpp"
#include "report/digits.hpp"
#include "report/prose.hpp"
#include "report/tables.hpp"
#include "report/text/text.hpp"
#include "report/text/text_table.hpp"
#include "support/text.hpp"

namespace voltadd {
namespace {

std::vector<std::string> point_row(const std::string& name, const PointResult& point, Metric metric) {
  const Figures& figures = point.figures;
  std::vector<std::string> row{name, energy_digits(figures), error_digits(figures, metric),
                               supplies_text(point.voltages),
                               !figures.timing_closed   ? ""
                               : *figures.timing_closed ? "closed"
                                                        : "late"};
  if (figures.area_um2) row.push_back(fmt::format("{:.1f}", *figures.area_um2));
  if (figures.dies) {
    row.push_back(short_number(figures.dies->metrics[static_cast<std::size_t>(metric)].p99));
    row.push_back(fmt::format("{:.1f}%", 100 * figures.dies->closed_share.value));
  }
  if (figures.snr_db) row.push_back(snr_text(*figures.snr_db, figures.error.mse));
  if (figures.validation) row.push_back(short_number(figures.validation->error[metric]));
  if (figures.all_operands)
    row.push_back(short_number(figures.all_operands->wce) + (figures.relies_on_trace() ? " (!)" : ""));
  if (figures.flip_flops) row.push_back(std::to_string(*figures.flip_flops));
  return row;
}

std::string points_table(const FrontResult& front) {
  const std::vector<PointResult>& points = front.points;
  if (points.empty()) return "";
  const std::string metric(name_of(front.job.metric));
  TableRows rows{{"point", "energy (fJ)", metric, "supplies (V)", "timing"}};
  if (points[0].figures.area_um2) rows[0].emplace_back("area (um2)");
  if (points[0].figures.dies) rows[0].insert(rows[0].end(), {"99th percentile", "dies closed"});
  if (points[0].figures.snr_db) rows[0].emplace_back("SNR (dB)");
  if (points[0].figures.validation) rows[0].push_back("held-back " + metric);
  if (points[0].figures.all_operands) rows[0].emplace_back("wce, any operands");
  if (points[0].figures.flip_flops) rows[0].emplace_back("flip-flops");
  const std::size_t shown = std::min<std::size_t>(points.size(), 5);
  for (std::size_t i = 0; i < shown; ++i) {
    const std::size_t at = shown == 1 ? 0 : i * (points.size() - 1) / (shown - 1);
    rows.push_back(point_row(std::to_string(at), points[at], front.job.metric));
  }
  if (front.selected) rows.push_back(point_row("selected", points[*front.selected], front.job.metric));
  return text_table(rows);
}

std::string front_summary(const FrontResult& front) {
  const JobRecord& job = front.job;
  std::string text = fmt::format("{} on {} at {}{}: {}\n{}", one_line(without_clock(job)),
                                 one_line(job.technology.name), clock_text(job.clock_period_ps),
                                 job.registers                        ? ", with registers"
                                 : job.library_cells                  ? ", in library cells"
                                 : job.clocking == Clocking::pipeline ? ", in a pipeline"
                                                                      : "",
                                 counted(front.points.size(), "point"), points_table(front));
  if (!front.points.empty()) text += "\n" + text_table(gains_table(front));
  return text;
}

std::string panel_summary(const Results& results, const Panel& panel) {
  std::string text = one_line(panel.title) + "\n";
  for (const std::string& sentence : describe_answer(results, panel)) text += wrapped(sentence);
  if (const TableRows rows = energy_table(results, panel); rows[0].size() > 1)
    text += "\n" + text_table(rows);
  if (const TableRows rows = netlist_table(results, panel); rows.size() > 1) {
    text += "\n" + text_table(rows);
    for (const std::string& sentence : describe_netlists(results, panel)) text += wrapped(sentence);
  }
  return text;
}

}  // namespace

std::string to_text(const Results& results, bool verbose) {
  std::string text;
  std::vector<std::size_t> optimized;
  for (const Panel& panel : panels_of(results)) {
    text += panel_summary(results, panel) + "\n";
    for (const std::size_t i : panel.searches) text += verbose ? front_summary(results.fronts[i]) + "\n" : "";
    std::ranges::copy(panel.optimized(), std::back_inserter(optimized));
  }
  if (std::ranges::any_of(results.fronts, &FrontResult::is_search)) {
    text += verbose ? fmt::format("{}\n", gains_key) : "";
    text += wrapped(describe_textbook(results));
  }
  for (const std::string& sentence : describe_fronts(results, optimized)) text += wrapped(sentence);
  return text;
}

}  // namespace voltadd
