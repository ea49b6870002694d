#include "error/metric_table.hpp"
#include "report/answer.hpp"
#include "report/caveats.hpp"
#include "report/comparison_table.hpp"
#include "report/digits.hpp"
#include "report/front_csv.hpp"
#include "report/json/json.hpp"
#include "report/json/links.hpp"
#include "report/json/page_drawings.hpp"
#include "report/panels.hpp"
#include "report/plot/curves.hpp"
#include "report/prose.hpp"
#include "report/tables.hpp"
#include "report/verdict.hpp"

namespace voltadd {
namespace {

/// The voltages lose their names, which the drawing has.
Json page_point(const FrontResult& front, std::size_t index, std::size_t drawing) {
  PointResult point = front.points[index];
  std::optional<BackToBack> back_to_back = front.selected == index ? front.back_to_back : std::nullopt;
  std::vector<std::string> warnings = warnings_about(point.figures, front.job.metric, {});
  if (const auto caveat = trace_caveat(point.figures)) warnings.push_back(*caveat);
  return Fields::write([&](Fields& fields) {
    link_figures(fields, point);
    fields.if_set("back_to_back", back_to_back);
    fields("warnings", warnings);
    fields("drawing", drawing);
    fields.derived("rails_v", point.rails_v());
    fields("voltages", point.voltages);
  });
}

void add_job(const FrontResult& front, Json& entry) {
  const auto [counted, left_out] = describe_energy_scope(front.job);
  append(entry, "scope", Json::array({counted, left_out}));
  append(entry, "gains", gains_table(front));
  append(entry, "conditions", describe_conditions(front));
  append(entry, "in_library_cells", front.job.library_cells);
  append(entry, "moves_registers", front.job.latency.has_value());
  if (front.points.empty()) append(entry, "why_empty", why_no_points(front));
  if (front.exact_period_ps && !front.partial) append(entry, "exact_needs", describe_needed_period(front));
  Json& written = append(entry, "as_written", Json::array());
  for (const Tradeoff& own : front.as_written) written.push_back(Json::array({own.energy_fj, own.error}));
}

Json page_front(const FrontResult& front, PageDrawings& drawings) {
  const JobRecord& job = front.job;
  const std::size_t usual = job.circuit && !job.library_cells ? drawings.of(front, {}) : 0;
  Json entry = {
      {"label", one_line(job.label)},
      {"strategy", name_of(front.strategy)},
      {"title", job.verilog ? job.block.topology : strategy_title(front.strategy)},
      {"allowed", front.allowed},
      {"is_rough", front.partial || job.selected_only},
      {"timing", Json::array({describe_timing(false, job.clocking), describe_timing(true, job.clocking)})}};
  if (front.is_optimized()) add_job(front, entry);
  Json& points = append(entry, "points", Json::array());
  for (const PointResult& point : front.points)
    points.push_back(
        page_point(front, points.size(),
                   point.circuit || point.mapped || !job.circuit ? drawings.of(front, point) : usual));
  return entry;
}

/// Beside a single search in library cells, one supply is shown too if it differs.
Json page_curves(const Results& results, const Panel& panel) {
  Json all = Json::array();
  const std::vector<std::size_t> textbooks = textbooks_of(results, panel);
  for (const FrontCurve& curve : curves_of(results, panel)) {
    const std::size_t index = panel.fronts[all.size()];
    const FrontResult& front = results.fronts[index];
    const bool is_one_supply = front.strategy == Strategy::uniform && front.job.library_cells &&
                               panel.searches.size() == 1 &&
                               front.tradeoffs() != results.fronts[panel.searches[0]].tradeoffs();
    const std::string name = !front.is_optimized() ? curve.label
                             : panel.has_one_clock ? without_clock(front.job)
                                                   : shown_label(front.job);
    const CurveStyle& style = curve.style;
    all.push_back(
        {{"label", curve.label},
         {"names", {{"plain", one_line(name)}, {"csv", csv_text(name)}, {"latex", latex_text(name)}}},
         {"is_circuit", front.is_optimized() || std::ranges::count(textbooks, index) > 0},
         {"shown", curve.shown || is_one_supply},
         {"colour", style.colour},
         {"dash", style.dash},
         {"marker", style.marker},
         {"joined", style.joined},
         {"layer", style.layer}});
  }
  return all;
}

Json page_place(const Panel& panel, const std::optional<PointPlace>& place) {
  if (!place) return {};
  return {{"curve", std::ranges::find(panel.fronts, place->front) - panel.fronts.begin()},
          {"point", place->point}};
}

/// The experiment's target, and the design that stands for the panel where there is none: the middle of the
/// winner's front.
Json page_opening(const Results& results, const Panel& panel) {
  std::vector<std::size_t> fronts;
  for (const Contest& contest : contests_of(results, panel)) {
    if (!contest.level.empty()) fronts.push_back(contest.level[contest.level.size() / 2]);
    if (contest.winner) fronts.push_back(*contest.winner);
  }
  std::optional<PointPlace> place;
  if (!fronts.empty()) place = {fronts[0], results.fronts[fronts[0]].points.size() / 2};
  const JobRecord& job = results.fronts[panel.fronts[0]].job;
  const Target& target = job.target;
  const bool is_filter = job.datapath && !job.datapath->is_multiplier();
  const auto number = [](const std::optional<double>& value) { return value ? Json(*value) : Json(); };
  return {{"place", page_place(panel, place)},
          {"is_met", selected_in(results, panel).has_value()},
          {"as_snr", target.min_snr_db || (is_filter && !target.max_error)},
          {"budget", number(target.energy_budget_fj)},
          {"max_error", number(target.max_error)},
          {"min_snr", number(target.min_snr_db)}};
}

Json page_levels(const Results& results, const Panel& panel) {
  const std::vector<Target> levels = levels_of(results, panel);
  Json rows = Json::array();
  for (const LevelRow& row : level_rows(results, panel, levels)) {
    Json places = Json::array();
    for (const std::optional<PointPlace>& place : row.places) places.push_back(page_place(panel, place));
    rows.push_back({{"label", row.label}, {"places", std::move(places)}});
  }
  return {{"headings", level_headings(panel, levels)}, {"rows", std::move(rows)}};
}

/// The plot's title says what is sampled or partial, since it may leave the page.
Json page_panel(const Results& results, const Panel& panel) {
  const std::string plot_title = plot_title_of(results, panel);
  const auto [counted, left_out] = describe_energy_scope(results.fronts[panel.fronts[0]].job);
  return {{"title", panel.title},
          {"plot_title", plot_title},
          {"latex", {{"title", latex_text(plot_title)}, {"scope", latex_text(counted + " " + left_out)}}},
          {"metric", name_of(panel.metric)},
          {"axis", row_of(panel.metric).title},
          {"fronts", panel.fronts},
          {"curves", page_curves(results, panel)},
          {"netlists", netlist_table(results, panel)},
          {"netlist_notes", describe_netlists(results, panel)},
          {"winners", describe_winners(results, panel)},
          {"means", describe_means(results, panel)},
          {"opening", page_opening(results, panel)},
          {"levels", page_levels(results, panel)},
          {"notes", describe_fronts(results, panel.optimized())}};
}

}  // namespace

std::string page_data_json(const Results& results) {
  Json panels = Json::array();
  for (const Panel& panel : panels_of(results)) panels.push_back(page_panel(results, panel));
  PageDrawings drawings;
  Json fronts = Json::array();
  for (const FrontResult& front : results.fronts) fronts.push_back(page_front(front, drawings));
  Json data = {{"partial", results.partial},
               {"gains_key", gains_key},
               {"limit_allowance", limit_allowance},
               {"panels", panels}};
  append(data, "drawings", drawings.take());
  append(data, "fronts", std::move(fronts));
  return json_text(data, 0);
}

}  // namespace voltadd
