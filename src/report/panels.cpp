#include "report/panels.hpp"
#include "report/digits.hpp"

#include <algorithm>
#include <map>
#include <set>

namespace voltadd {
namespace {

/// The fronts of one kind share a plot.
std::string kind_of_circuits(const JobRecord& job) {
  if (!job.datapath)
    return fmt::format("{}-bit adders{}", job.block.width, job.registers ? " with registers" : "");
  const DatapathText::Section& inputs = job.datapath->text.inputs;
  return job.datapath->is_multiplier() ? fmt::format("{} by {} multipliers", inputs[0].text, inputs[1].text)
                                       : job.block.label;
}

void add_by_clock(const Results& results, const Panel& whole, std::vector<Panel>& panels) {
  std::map<double, Panel> by_clock;
  std::map<double, std::set<std::string>> adders;
  for (const std::size_t i : whole.fronts) {
    const JobRecord& job = results.fronts[i].job;
    const Panel empty{fmt::format("{}, {} clock", whole.title, clock_text(job.clock_period_ps)),
                      whole.metric,
                      {},
                      {},
                      {},
                      true};
    by_clock.try_emplace(job.clock_period_ps, empty).first->second.fronts.push_back(i);
    adders[job.clock_period_ps].insert(job.block.label);
  }
  if (by_clock.size() > 1 &&
      std::ranges::any_of(adders, [](const auto& entry) { return entry.second.size() == 1; }))
    return panels.push_back(whole);
  for (auto& entry : by_clock) panels.push_back(std::move(entry.second));
}

}  // namespace

std::vector<Panel> panels_of(const Results& results) {
  std::vector<Panel> wholes;
  std::map<std::pair<Metric, std::string>, std::size_t> places;
  for (std::size_t i = 0; i < results.fronts.size(); ++i) {
    const JobRecord& job = results.fronts[i].job;
    const std::string title = fmt::format("{} on {}", kind_of_circuits(job), job.technology.name);
    const auto [place, added] = places.try_emplace({job.metric, title}, wholes.size());
    if (added) wholes.push_back({title, job.metric, {}});
    wholes[place->second].fronts.push_back(i);
  }
  std::vector<Panel> panels;
  for (const Panel& whole : wholes) add_by_clock(results, whole, panels);
  for (Panel& panel : panels) {
    for (const std::size_t i : panel.fronts) {
      if (results.fronts[i].is_optimized())
        (results.fronts[i].is_search() ? panel.searches : panel.netlists).push_back(i);
    }
  }
  return panels;
}

std::vector<std::size_t> textbooks_of(const Results& results, const Panel& panel) {
  std::vector<std::size_t> textbooks;
  for (const std::size_t i : panel.fronts) {
    const FrontResult& front = results.fronts[i];
    if (front.strategy != Strategy::textbook || front.points.empty()) continue;
    if (front.job.tune_for_uniform && panel.searches.size() > 1) continue;
    const auto is_same = [&](std::size_t other) {
      return results.fronts[other].tradeoffs() == front.tradeoffs();
    };
    if (std::ranges::none_of(textbooks, is_same)) textbooks.push_back(i);
  }
  return textbooks;
}

std::string without_clock(const JobRecord& job) {
  return replace_all(job.label, fmt::format(", {:.6g} ps", job.clock_period_ps), "");
}

std::string shown_label(const JobRecord& job) {
  return replace_all(job.label, fmt::format(", {:.6g} ps", job.clock_period_ps),
                     ", " + clock_text(job.clock_period_ps));
}

const FrontResult* baseline_beside(const Results& results, std::size_t front, Strategy strategy) {
  for (std::size_t i = front + 1; i < results.fronts.size() && !results.fronts[i].is_optimized(); ++i) {
    if (results.fronts[i].strategy == strategy) return &results.fronts[i];
  }
  return nullptr;
}

}  // namespace voltadd
