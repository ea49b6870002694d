#include "report/plot/curves.hpp"

#include <algorithm>
#include <map>
#include <set>

#include "report/prose.hpp"
#include "report/verdict.hpp"

namespace voltadd {
namespace {

/// Okabe and Ito's colours and five of Paul Tol's: they stay distinct with colour blindness. Black is the
/// textbook's.
constexpr std::array<const char*, 11> palette = {"#0072B2", "#D55E00", "#009E73", "#CC79A7",
                                                 "#E69F00", "#56B4E9", "#882255", "#999933",
                                                 "#332288", "#44AA99", "#AA4499"};
constexpr const char* library_colour = "#666666";
constexpr int marker_count = 4;
constexpr int most_named_netlists = 4;

std::vector<double> dash_of(Strategy strategy, int variant) {
  static const std::array<std::vector<double>, 4> of_variants = {{{}, {10, 3}, {3, 2}, {10, 2, 3, 2}}};
  static const std::array<std::vector<double>, 4> of_baselines = {
      {{6, 3}, {1.5, 2.5}, {8, 3, 1.5, 3}, {4, 2}}};
  return strategy == Strategy::optimized ? of_variants[variant % of_variants.size()]
                                         : of_baselines.at(static_cast<std::size_t>(strategy) - 1);
}

/// Its circuit without the width.
std::string adder_of(const JobRecord& job) {
  const CircuitSpec spec = job.circuit ? job.circuit->spec() : CircuitSpec{};
  return fmt::format("{} {} {} {} {}", job.block.topology, job.block.name, spec.r.value_or(-1),
                     spec.p.value_or(-1), spec.k.value_or(-1));
}

class CurveMaker {
 public:
  CurveMaker(const Results& results, const Panel& panel)
      : fronts_(results.fronts), panel_(panel), textbooks_(textbooks_of(results, panel)) {
    for (const bool netlists : {false, true}) {
      for (const FrontResult& front : fronts_) {
        if (front.job.verilog.has_value() == netlists)
          colours_.try_emplace(adder_of(front.job), size_of(colours_));
      }
    }
    for (const Contest& contest : contests_of(results, panel)) {
      if (contest.winner) winners_.insert(*contest.winner);
    }
  }

  std::vector<FrontCurve> make() {
    // With a single adder there is no topology to tell apart, so colours go to its cases.
    const bool one_adder = netlists_.empty() && std::ranges::all_of(searches_, [&](std::size_t i) {
                             return adder_of(fronts_[i].job) == adder_of(fronts_[searches_[0]].job);
                           });
    std::map<std::string, int> variants;
    std::vector<FrontCurve> curves;
    for (const std::size_t i : panel_.fronts) {
      const FrontResult& front = fronts_[i];
      const std::string adder = adder_of(front.job);
      const int variant = (variants[adder] += front.is_optimized() ? 1 : 0) - 1;
      const int colour = colours_.at(adder) + (one_adder ? variant : 0);
      FrontCurve curve{panel_.has_one_clock ? without_clock(front.job) : front.job.label,
                       {palette[colour % palette.size()], dash_of(front.strategy, one_adder ? 0 : variant)},
                       true};
      if (front.is_optimized()) {
        curve.style.marker = (colour + colour / size_of(palette) + (one_adder ? 0 : variant)) % marker_count;
        curve.style.layer = winners_.contains(i) ? 2 : 1;
      }
      if (front.is_optimized() && front.points.size() == 1) curve.style.joined = false;
      if (front.job.verilog) make_netlist(curve);
      if (!front.is_optimized()) make_baseline(i, curve);
      curve.shown = curve.shown && !front.points.empty();
      curves.push_back(std::move(curve));
    }
    return curves;
  }

 private:
  void make_netlist(FrontCurve& curve) const {
    constexpr int above_all = 3;
    curve.style.joined = false;
    curve.style.layer = above_all;
    if (size_of(netlists_) <= most_named_netlists) return;
    curve.label = "netlists";
    curve.style = {library_colour, {}, marker_count - 1, false, above_all};
  }

  /// Only the textbook is shown, since the answer is measured against it.
  void make_baseline(std::size_t index, FrontCurve& curve) const {
    curve.label += fmt::format(", {}", strategy_title(fronts_[index].strategy));
    curve.shown = std::ranges::count(textbooks_, index) > 0;
    if (!curve.shown || textbooks_.size() > 1) return;
    curve.label = "textbook";
    curve.style.colour = CurveStyle{}.colour;
  }

  const std::vector<FrontResult>& fronts_;
  const Panel& panel_;
  const std::vector<std::size_t>& searches_ = panel_.searches;
  const std::vector<std::size_t>& netlists_ = panel_.netlists;
  std::map<std::string, int> colours_;
  std::vector<std::size_t> textbooks_;
  std::set<std::size_t> winners_;
};

}  // namespace

std::string plot_title_of(const Results& results, const Panel& panel) {
  const std::vector<FrontResult>& fronts = results.fronts;
  std::string title = panel.title;
  const auto any = [&](bool FrontResult::*flag) {
    return std::ranges::any_of(panel.fronts, [&](std::size_t i) { return fronts[i].*flag; });
  };
  if (std::ranges::any_of(panel.fronts, [&](std::size_t i) { return fronts[i].job.variation.has_value(); }))
    title += ", sampled dies";
  if (any(&FrontResult::sampled)) title += ", sampled operands";
  const auto is_simulated = [](const PointResult& point) {
    return point.figures.sampled_energy || (point.figures.wce_seen && point.figures.sampling);
  };
  if (std::ranges::any_of(panel.fronts,
                          [&](std::size_t i) { return std::ranges::any_of(fronts[i].points, is_simulated); }))
    title += ", pipeline (sampled)";
  if (any(&FrontResult::partial)) title += " (partial)";
  return title;
}

std::vector<FrontCurve> curves_of(const Results& results, const Panel& panel) {
  return CurveMaker(results, panel).make();
}

}  // namespace voltadd
