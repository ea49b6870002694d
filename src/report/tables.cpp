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

constexpr std::size_t most_listed_netlists = 8;

/// The largest of 1, 3, 10, 30 and so on that is not above `value`.
double round_level(double value) {
  const double decade = std::pow(10, std::floor(std::log10(value)));
  return parse_number(fmt::format("{:.1e}", value >= 3 * decade ? 3 * decade : decade)).value_or(value);
}

/// In three digits.
Target rounded_up(double error) {
  if (error == 0) return {.max_error = 0};
  const double digit = std::pow(10, std::floor(std::log10(error)) - 2);
  return {.max_error = parse_number(fmt::format("{:.3g}", digit * std::ceil(error / digit - 1e-9)))};
}

/// Where netlists are among a few designs that no other beats: the errors of those. Otherwise empty.
std::vector<Target> levels_of_unbeaten(const Results& results, const Panel& panel) {
  constexpr std::size_t most_levels = 5;
  std::vector<Tradeoff> all;
  for (const std::size_t i : panel.optimized())
    std::ranges::copy(results.fronts[i].tradeoffs(), std::back_inserter(all));
  std::vector<Target> levels;
  for (const std::size_t i : pareto_indices(all)) levels.push_back(rounded_up(all[i].error));
  return panel.netlists.empty() || levels.size() > most_levels ? std::vector<Target>() : levels;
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
  return rounded_up(error);
}

}  // namespace

std::vector<Target> levels_of(const Results& results, const Panel& panel) {
  if (std::vector<Target> own = levels_of_unbeaten(results, panel); !own.empty()) return own;
  const bool by_snr = results.fronts[panel.fronts[0]].job.datapath && panel.metric == Metric::mse;
  std::vector<double> errors;
  bool has_exact = false;
  for (const std::size_t i : panel.optimized()) {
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

std::vector<LevelRow> level_rows(const Results& results, const Panel& panel,
                                 const std::vector<Target>& levels) {
  std::vector<LevelRow> rows;
  const auto add = [&](const std::vector<std::size_t>& fronts, std::string label) {
    rows.push_back({std::move(label)});
    for (const Target& level : levels) {
      std::vector<PointPlace> finalists;
      for (const std::size_t i : fronts) {
        if (const std::optional<std::size_t> point = results.fronts[i].select(level))
          finalists.push_back({i, *point});
      }
      rows.back().places.push_back(finalists.empty() ? std::nullopt
                                                     : std::optional(best_of(results, finalists, level)));
    }
  };
  const auto label_of = [&](std::size_t i) {
    return one_line(panel.has_one_clock ? without_clock(results.fronts[i].job)
                                        : shown_label(results.fronts[i].job));
  };
  const bool has_library = panel.netlists.size() > most_listed_netlists;
  for (const std::size_t i : has_library ? panel.searches : panel.optimized()) add({i}, label_of(i));
  if (has_library) add(panel.netlists, "the best netlist");
  const std::vector<std::size_t> textbooks = textbooks_of(results, panel);
  for (const std::size_t i : textbooks)
    add({i}, textbooks.size() == 1 ? "textbook" : label_of(i) + ", textbook");
  return rows;
}

std::vector<std::string> level_headings(const Panel& panel, const std::vector<Target>& levels) {
  std::vector<std::string> headings{"least energy (fJ) for"};
  for (const Target& level : levels)
    headings.push_back(level.min_snr_db      ? fmt::format("SNR >= {:g} dB", *level.min_snr_db)
                       : level.max_error > 0 ? fmt::format("{} <= {}", name_of(panel.metric),
                                                           short_number(level.max_error.value_or(0)))
                                             : "no error");
  return headings;
}

TableRows energy_table(const Results& results, const Panel& panel) {
  const std::vector<Target> levels = levels_of(results, panel);
  TableRows rows{level_headings(panel, levels)};
  for (const LevelRow& own : level_rows(results, panel, levels)) {
    std::vector<std::string>& row = rows.emplace_back(1, own.label);
    for (const std::optional<PointPlace>& place : own.places)
      row.push_back(place ? energy_digits(results.fronts[place->front].points[place->point].figures) : "-");
  }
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
  std::vector<std::string> sentences;
  Remarks remarks;
  for (const std::size_t i : panel.netlists) {
    const FrontResult& front = results.fronts[i];
    if (front.rival && front.rival->saving < 0 && panel.netlists.size() <= most_listed_netlists) {
      sentences.push_back(fmt::format("{} needs {} energy than {}, for {} {}.", one_line(front.job.label),
                                      energy_difference(1 - front.rival->saving),
                                      one_line(front.rival->label), name_of(panel.metric),
                                      error_digits(front.points[0].figures, panel.metric)));
    } else if (front.rival) {
      savings[front.rival->label].push_back(front.rival->saving);
    }
    const std::vector<std::string>& notes = front.job.verilog.value().notes;
    remarks.add(front.job.label, {notes.begin() + (notes.empty() ? 0 : 1), notes.end()});
  }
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
