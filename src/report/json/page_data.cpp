#include "error/metric_table.hpp"
#include "report/answer.hpp"
#include "report/caveats.hpp"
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
Json page_point(PointResult point, std::size_t drawing, std::optional<BackToBack> back_to_back = {}) {
  return Fields::write([&](Fields& fields) {
    link_figures(fields, point);
    fields.if_set("back_to_back", back_to_back);
    if (const auto caveat = trace_caveat(point.figures)) fields.derived("caveat", *caveat);
    fields("drawing", drawing);
    fields("voltages", point.voltages);
  });
}

Json page_front(const FrontResult& front, PageDrawings& drawings) {
  const JobRecord& job = front.job;
  const std::size_t usual = job.circuit && !job.library_cells ? drawings.of(front, {}) : 0;
  const auto drawing = [&](const PointResult& point) {
    return point.circuit || point.mapped || !job.circuit ? drawings.of(front, point) : usual;
  };
  Json entry = {
      {"label", job.label},
      {"strategy", name_of(front.strategy)},
      {"title", job.verilog ? job.block.topology : strategy_title(front.strategy)},
      {"allowed", front.allowed},
      {"range", {job.technology.min_v, job.technology.max_v}},
      {"timing", Json::array({describe_timing(false, job.clocking), describe_timing(true, job.clocking)})}};
  if (front.is_optimized()) {
    append(entry, "gains", gains_table(front));
    append(entry, "conditions", describe_conditions(front));
  }
  if (front.selected)
    append(entry, "selected",
           page_point(front.points[*front.selected], drawing(front.points[*front.selected]),
                      front.back_to_back));
  Json& points = append(entry, "points", Json::array());
  for (const PointResult& point : front.points) points.push_back(page_point(point, drawing(point)));
  return entry;
}

Json page_curves(const Results& results, const Panel& panel) {
  Json all = Json::array();
  for (const FrontCurve& curve : curves_of(results, panel)) {
    const CurveStyle& style = curve.style;
    all.push_back({{"label", curve.label},
                   {"shown", curve.shown},
                   {"colour", style.colour},
                   {"dash", style.dash},
                   {"marker", style.marker},
                   {"joined", style.joined},
                   {"layer", style.layer}});
  }
  return all;
}

/// The selected design, or else the middle of the winner's front. Null if the panel has no point.
Json page_opening(const Results& results, const Panel& panel) {
  std::optional<PointPlace> place = selected_in(results, panel);
  const bool is_selected = place.has_value();
  std::vector<std::size_t> fronts;
  for (const Contest& contest : contests_of(results, panel)) {
    if (contest.winner) fronts.push_back(*contest.winner);
  }
  fronts.insert(fronts.end(), panel.fronts.begin(), panel.fronts.end());
  for (const std::size_t i : fronts) {
    if (!place && !results.fronts[i].points.empty()) place = {i, results.fronts[i].points.size() / 2};
  }
  if (!place) return {};
  return {{"curve", std::ranges::find(panel.fronts, place->front) - panel.fronts.begin()},
          {"point", place->point},
          {"selected", is_selected}};
}

}  // namespace

std::string page_data_json(const Results& results) {
  Json panels = Json::array();
  for (const Panel& panel : panels_of(results)) {
    panels.push_back({{"title", panel.title},
                      {"metric", name_of(panel.metric)},
                      {"axis", row_of(panel.metric).title},
                      {"fronts", panel.fronts},
                      {"curves", page_curves(results, panel)},
                      {"netlists", netlist_table(results, panel)},
                      {"netlist_notes", describe_netlists(results, panel)},
                      {"answer", describe_answer(results, panel)},
                      {"opening", page_opening(results, panel)},
                      {"energies", energy_table(results, panel)},
                      {"notes", describe_fronts(results, panel.optimized())}});
  }
  PageDrawings drawings;
  Json fronts = Json::array();
  for (const FrontResult& front : results.fronts) fronts.push_back(page_front(front, drawings));
  Json data = {{"partial", results.partial}, {"gains_key", gains_key}, {"panels", panels}};
  append(data, "drawings", drawings.take());
  append(data, "fronts", std::move(fronts));
  return json_text(data, 0);
}

}  // namespace voltadd
