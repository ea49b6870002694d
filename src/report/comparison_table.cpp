#include "report/comparison_table.hpp"

#include <algorithm>
#include <map>

#include "circuit/topologies.hpp"
#include "report/caveats.hpp"
#include "report/digits.hpp"
#include "report/front_csv.hpp"
#include "report/text/text_table.hpp"
#include "support/remarks.hpp"
#include "support/text.hpp"

namespace voltadd {
namespace {

constexpr std::string_view comparison_key =
    "MED is the mean absolute error, NMED that over the largest result, MRED the mean relative error, MSE "
    "the "
    "mean squared "
    "error, ER the error rate and WCE the worst-case error.";

std::vector<std::string> describe_row(const ComparisonRow& row) {
  const JobRecord& job = row.job;
  std::vector<std::string> sentences{
      fmt::format("Priced in the {} cells of {} at {:.6g} V, {} with a clock of {}. Registers are {}.{}",
                  job.library_cells ? "library" : "basic", job.technology.name, row.supply_v,
                  job.clocking == Clocking::pipeline ? "in a pipeline" : "from reset",
                  clock_text(job.clock_period_ps), row.figures.flip_flops ? "counted" : "left out",
                  job.chip ? " What a chip adds is counted." : ""),
      fmt::format("Inputs: {}.", row.inputs_description)};
  if (row.figures.timing_closed == false)
    sentences.push_back(fmt::format(
        "It misses the clock{}, so its errors hold only on a slower one.",
        job.timing_margin > 0 ? fmt::format(" or its {:.4g}% margin", 100 * job.timing_margin) : ""));
  if (job.circuit && job.block.topology == auto_topology)
    sentences.emplace_back("This is the cheapest adder found that does not err.");
  if (row.figures.sampling && row.figures.error.wce > 0)
    sentences.emplace_back("Errors are sampled, and WCE is the largest seen.");
  if (!row.figures.area_um2) sentences.emplace_back("The technology has no areas.");
  if (const auto caveat = reset_caveat(job.clocking, job.technology.activity)) sentences.push_back(*caveat);
  if (job.verilog)
    sentences.insert(sentences.end(), job.verilog->notes.begin() + 1, job.verilog->notes.end());
  return sentences;
}

std::string error_cell(const Figures& figures, Metric metric) {
  const double value = figures.error[metric];
  if (metric == Metric::wce || value == std::floor(value) || estimate_of(figures, metric) ||
      std::isnan(value))
    return error_digits(figures, metric);
  if (metric == Metric::nmed || metric == Metric::mred) return fmt::format("{:.3e}", value);
  return metric == Metric::er ? fmt::format("{:.4g}", value)
         : value < 1e5        ? short_number(value)
                              : fmt::format("{:.0f}", value);
}

/// `um2` and `uw` are the units, as the format spells them.
TableRows comparison_cells(const Comparison& comparison, std::string_view um2, std::string_view uw,
                           std::string (*escaped)(const std::string&)) {
  TableRows rows{{"Circuit", fmt::format("Area ({})", um2), "Delay (ps)", fmt::format("Power ({})", uw),
                  "Energy (fJ)", "MED", "NMED", "MRED", "MSE", "ER", "WCE"}};
  for (const ComparisonRow& row : comparison.rows) {
    const Figures& figures = row.figures;
    rows.push_back({escaped(row.job.label), figures.area_um2 ? fmt::format("{:.1f}", *figures.area_um2) : "-",
                    fmt::format("{:.1f}", figures.delay_ps.value_or(0)), power_digits(figures),
                    energy_digits(figures)});
    for (const Metric metric : compared_metrics) rows.back().push_back(error_cell(figures, metric));
  }
  return rows;
}

std::string comparison_csv(const Comparison& comparison) {
  std::string text = "label,area_um2,delay_ps,power_uw,energy_fj";
  for (const Metric metric : compared_metrics) text += fmt::format(",{}", name_of(metric));
  for (const ComparisonRow& row : comparison.rows) {
    const Figures& figures = row.figures;
    const auto add = [&](double value) { text += std::isnan(value) ? "," : fmt::format(",{}", value); };
    text += "\n" + csv_text(row.job.label);
    for (const std::optional<double>& value : {figures.area_um2, figures.delay_ps, figures.power_uw})
      add(value.value_or(NAN));
    add(figures.energy_fj());
    for (const Metric metric : compared_metrics) {
      if (metric == Metric::wce)
        text += "," + wce_digits(figures.error);
      else
        add(figures.error[metric]);
    }
  }
  return text + "\n";
}

std::string markdown_text(const std::string& given) {
  std::string text;
  for (const char c : one_line(given)) {
    if (std::string_view("\\`*_[]<>|&~#$").find(c) != std::string_view::npos) text += '\\';
    text += c;
  }
  return text;
}

std::string comparison_markdown(const Comparison& comparison) {
  TableRows rows = comparison_cells(comparison, "µm²", "µW", markdown_text);
  rows.insert(rows.begin() + 1, std::vector<std::string>(rows[0].size(), "---:"))->front() = "---";
  std::string text;
  for (const std::vector<std::string>& row : rows) text += fmt::format("| {} |\n", fmt::join(row, " | "));
  text += "\n";
  for (const std::string& sentence : describe_comparison(comparison))
    text += fmt::format("- {}\n", markdown_text(sentence));
  return text;
}

/// It needs no package.
std::string comparison_latex(const Comparison& comparison) {
  const TableRows rows = comparison_cells(comparison, "$\\mu$m$^2$", "$\\mu$W", latex_text);
  std::string text = fmt::format(
      "\\begin{{table*}}\n\\centering\n\\caption{{{}}}\n\\footnotesize\n\\begin{{tabular}}{{l{}}}\n\\hline\n",
      latex_text(comparison.name.empty() ? "Cost and error of each circuit" : comparison.name),
      std::string(rows[0].size() - 1, 'r'));
  for (const std::vector<std::string>& row : rows)
    text += fmt::format("{} \\\\\n{}", fmt::join(row, " & "),
                        &row == &rows.front() || &row == &rows.back() ? "\\hline\n" : "");
  text += "\\end{tabular}\n\\par\\smallskip\n";
  for (const std::string& sentence : describe_comparison(comparison)) text += latex_text(sentence) + "\n";
  return text + "\\end{table*}\n";
}

}  // namespace

std::string latex_text(const std::string& given) {
  static const std::map<char, std::string_view> words{{'\\', "\\textbackslash{}"},
                                                      {'~', "\\textasciitilde{}"},
                                                      {'^', "\\textasciicircum{}"},
                                                      {'<', "\\textless{}"},
                                                      {'>', "\\textgreater{}"},
                                                      {'|', "\\textbar{}"},
                                                      {'[', "{[}"},
                                                      {'*', "{*}"}};
  std::string text;
  for (const char c : one_line(given)) {
    if (std::string_view("&%$#_{}").find(c) != std::string_view::npos) text += '\\';
    text += words.contains(c) ? std::string(words.at(c)) : std::string(1, c);
  }
  return replace_all(text, "±", "$\\pm$");
}

TableFormat parse_table_format(std::string_view name) {
  const auto* const found = std::ranges::find(table_format_names, lower_case(name));
  if (found == table_format_names.end())
    reject("unknown format {}; {}", in_quotes(name),
           suggestion(name, {table_format_names.begin(), table_format_names.end()}));
  return static_cast<TableFormat>(found - table_format_names.begin());
}

std::vector<std::string> describe_comparison(const Comparison& comparison) {
  Remarks remarks;
  std::vector<Estimate> energies;
  for (const ComparisonRow& row : comparison.rows) {
    remarks.add(row.job.label, describe_row(row));
    if (row.figures.sampled_energy) energies.push_back(row.figures.sampled_energy->total_fj);
  }
  std::vector<std::string> sentences = remarks.sentences();
  if (!energies.empty())
    sentences.push_back(fmt::format("Energy and power are sampled, with {}.", typical_interval(energies)));
  return sentences;
}

std::string comparison_table(const Comparison& comparison, TableFormat format) {
  if (format == TableFormat::csv) return comparison_csv(comparison);
  if (format == TableFormat::markdown) return comparison_markdown(comparison);
  if (format == TableFormat::latex) return comparison_latex(comparison);
  std::string text =
      text_table(comparison_cells(comparison, "um2", "uW", [](const std::string& own) { return own; })) +
      "\n";
  for (const std::string& sentence : describe_comparison(comparison)) text += wrapped(sentence);
  return text + wrapped(std::string(comparison_key));
}

}  // namespace voltadd
