#include "report/tables.hpp"

#include <algorithm>
#include <map>
#include <numeric>

#include "report/digits.hpp"
#include "report/prose.hpp"
#include "support/remarks.hpp"
#include "support/text.hpp"

namespace voltadd {
namespace {

/// The largest of 1, 3, 10, 30 and so on that is not above `value`.
double round_level(double value) {
  const double decade = std::pow(10, std::floor(std::log10(value)));
  return parse_number(fmt::format("{:.1e}", value >= 3 * decade ? 3 * decade : decade)).value_or(value);
}

/// The error of the textbook's own point for a level, a little loosened. At any other, the gap between two of
/// its points would count as a saving.
Target at_point_of(const FrontResult& textbook, const Target& level) {
  const std::optional<std::size_t> point = textbook.select(level);
  const Figures* figures = point ? &textbook.points[*point].figures : nullptr;
  const double error = figures != nullptr ? figures->error[textbook.job.metric] : 0;
  if (figures == nullptr) return level;
  if (error == 0) return {.max_error = 0};
  if (level.min_snr_db) return {.min_snr_db = std::floor(10 * figures->snr_db.value_or(0)) / 10 + 0.0};
  const double digit = std::pow(10, std::floor(std::log10(error)) - 2);
  return {.max_error = parse_number(fmt::format("{:.3g}", digit * std::ceil(error / digit - 1e-9)))};
}

/// Round errors or SNRs that are spread over the fronts, from the cheap end. The last is the least error.
std::vector<Target> levels_of(const Results& results, const Panel& panel) {
  const bool by_snr = results.fronts[panel.fronts[0]].job.datapath && panel.metric == Metric::mse;
  std::vector<double> errors;
  bool has_exact = false;
  for (const std::size_t i : panel.searches) {
    for (const PointResult& point : results.fronts[i].points) {
      const double error = point.figures.error[panel.metric];
      has_exact = has_exact || error == 0;
      if (const double level = by_snr ? -point.figures.snr_db.value_or(0) : error;
          error > 0 && std::isfinite(level))
        errors.push_back(level);
    }
  }
  std::ranges::sort(errors);
  const std::vector<std::size_t> textbooks = textbooks_of(results, panel);
  std::vector<Target> levels;
  for (const double share : {0.75, 0.5, 0.25, 0.05}) {
    if (errors.empty()) break;
    const double error = errors[static_cast<std::size_t>(share * static_cast<double>(errors.size()))];
    Target level{.max_error = round_level(error) < errors[0] ? round_level(3.4 * error) : round_level(error)};
    if (by_snr) level = {.min_snr_db = 5 * std::floor(-error / 5) + 0.0};
    if (!textbooks.empty() && results.fronts[textbooks[0]].job.library_cells)
      level = at_point_of(results.fronts[textbooks[0]], level);
    if (level.max_error == 0) continue;
    if (levels.empty() || std::tie(level.max_error, level.min_snr_db) !=
                              std::tie(levels.back().max_error, levels.back().min_snr_db))
      levels.push_back(level);
  }
  if (has_exact) levels.push_back({.max_error = 0});
  return levels;
}

}  // namespace

TableRows energy_table(const Results& results, const Panel& panel) {
  const std::vector<Target> levels = levels_of(results, panel);
  TableRows rows{{"least energy (fJ) for"}};
  for (const Target& level : levels)
    rows[0].push_back(level.min_snr_db      ? fmt::format("SNR >= {:g} dB", *level.min_snr_db)
                      : level.max_error > 0 ? fmt::format("{} <= {}", name_of(panel.metric),
                                                          short_number(level.max_error.value_or(0)))
                                            : "no error");
  const auto add = [&](const FrontResult& front, const std::string& label) {
    std::vector<std::string>& row = rows.emplace_back(1, label);
    for (const Target& level : levels) {
      const std::optional<std::size_t> point = front.select(level);
      row.push_back(point ? energy_digits(front.points[*point].figures) : "-");
    }
  };
  const auto label_of = [&](const FrontResult& front) {
    return panel.has_one_clock ? without_clock(front.job) : shown_label(front.job);
  };
  for (const std::size_t i : panel.searches) add(results.fronts[i], label_of(results.fronts[i]));
  const std::vector<std::size_t> textbooks = textbooks_of(results, panel);
  for (const std::size_t i : textbooks)
    add(results.fronts[i], textbooks.size() == 1 ? "textbook" : label_of(results.fronts[i]) + ", textbook");
  return rows;
}

TableRows gains_table(const FrontResult& front) {
  const auto saved = [](double ratio) {
    return fmt::format("{:.1f}%", std::round(1000 * (1 - 1 / ratio)) / 10 + 0.0);
  };
  const auto less = [](double ratio) {
    const std::string factor = factor_text(std::max(ratio, 1 / ratio));
    return factor == "1" ? "the same" : fmt::format("{}x {}", factor, ratio > 1 ? "less" : "more");
  };
  TableRows rows{{"against", "energy saved", "at best", "error", "at best", "it wins"}};
  for (const BaselineGain& against : front.gains) {
    std::vector<std::string>& row = rows.emplace_back(1, std::string(strategy_title(against.baseline)));
    const auto add = [&](const std::optional<Spread>& ratio, auto text) {
      // A ratio of 0 is a baseline that is exact, or that is all off. No factor describes that.
      row.push_back(ratio && ratio->median > 0 ? text(ratio->median) : "-");
      row.push_back(ratio && ratio->best > 0 ? text(ratio->best) : "-");
    };
    add(against.gain.energy_ratio, saved);
    add(against.gain.error_ratio, less);
    row.push_back(fmt::format("{} of {}", against.gain.baseline_wins, against.baseline_points));
  }
  return rows;
}

TableRows netlist_table(const Results& results, const Panel& panel) {
  TableRows rows{{"netlist", "energy (fJ)", std::string(name_of(panel.metric)), "supplies (V)",
                  "rival with no more error", "its energy (fJ)", "which is"}};
  for (const std::size_t i : panel.netlists) {
    const FrontResult& front = results.fronts[i];

    std::vector<std::string>& row = rows.emplace_back(1, one_line(front.job.label));
    if (front.points.empty()) {
      row.insert(row.end(), {"too slow", "",
                             fmt::format("{:.0f} ps at best{}",
                                         front.fastest_path_ps.value_or(0) * (1 + front.job.timing_margin),
                                         front.job.timing_margin > 0 ? ", with the margin" : "")});
      continue;
    }
    const PointResult& point = front.points[0];
    row.insert(row.end(),
               {energy_digits(point.figures),
                error_digits(point.figures, panel.metric) + (point.figures.sampling ? " (sampled)" : ""),
                supplies_text(point.voltages)});
    if (front.rival)
      row.insert(row.end(),
                 {one_line(front.rival->label), digits_like_energy(point.figures, front.rival->energy_fj),
                  std::abs(front.rival->saving) < 5e-4 ? "the same"
                                                       : energy_difference(1 / (1 - front.rival->saving))});
  }
  const std::size_t columns =
      std::ranges::any_of(panel.fronts, [&](std::size_t i) { return results.fronts[i].rival.has_value(); })
          ? 7
          : 4;
  for (std::vector<std::string>& row : rows) row.resize(columns);
  return rows;
}

std::vector<std::string> describe_netlists(const Results& results, const Panel& panel) {
  std::map<std::string, std::vector<double>> savings;
  Remarks remarks;
  for (const std::size_t i : panel.netlists) {
    const FrontResult& front = results.fronts[i];
    if (front.rival) savings[front.rival->label].push_back(front.rival->saving);
    const std::vector<std::string>& notes = front.job.verilog.value().notes;
    remarks.add(front.job.label, {notes.begin() + (notes.empty() ? 0 : 1), notes.end()});
  }
  std::vector<std::string> sentences;
  for (auto& [label, own] : savings) {
    std::ranges::sort(own);
    if (own.size() > 1)
      sentences.push_back(
          fmt::format("Over {} netlists, {} saves a median {:.1f}% of the energy, from {:.1f}% to {:.1f}%.",
                      own.size(), label, 100 * std::midpoint(own[(own.size() - 1) / 2], own[own.size() / 2]),
                      100 * own.front(), 100 * own.back()));
  }
  std::ranges::move(remarks.sentences(), std::back_inserter(sentences));
  return sentences;
}

}  // namespace voltadd
