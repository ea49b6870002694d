#include "report/verdict.hpp"

#include <algorithm>
#include <map>

#include "report/digits.hpp"
#include "report/json/flow_yaml.hpp"
#include "report/text/text_table.hpp"
#include "support/text.hpp"

namespace voltadd {
namespace {

/// A lead that is too slight to count goes to the one before it.
std::vector<Lead> clear_leads(const std::vector<Lead>& all) {
  std::vector<Lead> kept;
  for (const Lead& lead : all) {
    const bool slight =
        lead.to_fj < least_win * lead.from_fj || lead.best_ratio.value_or(INFINITY) < least_win;
    if (kept.empty() || (!slight && kept.back().front != lead.front)) {
      kept.push_back(lead);
      continue;
    }
    kept.back().to_fj = lead.to_fj;
    if (!slight) kept.back().best_ratio = std::max(kept.back().best_ratio, lead.best_ratio);
  }
  return kept;
}

/// By front: how many of its designs no other beats.
std::vector<int> unbeaten_counts(const std::vector<std::vector<Tradeoff>>& fronts) {
  std::vector<Tradeoff> all;
  for (const std::vector<Tradeoff>& front : fronts) all.insert(all.end(), front.begin(), front.end());
  std::vector<int> counts(fronts.size());
  // A front of more latency holds the designs of less, so a point counts for each front that has it.
  for (const std::size_t best : pareto_indices(all)) {
    for (std::size_t i = 0; i < fronts.size(); ++i) {
      if (std::ranges::find(fronts[i], all[best]) != fronts[i].end()) ++counts[i];
    }
  }
  return counts;
}

std::string outcome_of(const Lead& lead, const std::string& label, std::string_view metric) {
  if (!lead.best_ratio) return fmt::format("only {} has a design", label);
  if (std::isinf(*lead.best_ratio)) return fmt::format("{} wins, and reaches zero error first", label);
  if (*lead.best_ratio < least_win) return fmt::format("{} is level with the next best", label);
  return fmt::format("{} wins, with up to {} times less {}", label, factor_text(*lead.best_ratio), metric);
}

}  // namespace

std::vector<Contest> contests_of(const Results& results, const Panel& panel) {
  std::map<std::tuple<double, double, std::string, Clocking>, std::vector<std::size_t>> groups;
  bool margins_differ = false;
  for (const std::size_t i : panel.fronts) {
    const JobRecord& job = results.fronts[i].job;
    margins_differ = margins_differ || job.timing_margin != results.fronts[panel.fronts[0]].job.timing_margin;
    if (results.fronts[i].is_optimized())
      groups[{job.clock_period_ps, job.timing_margin,
              flow_yaml(job.inputs) + (job.variation ? flow_yaml(*job.variation) : ""), job.clocking}]
          .push_back(i);
  }
  std::vector<Contest> contests;
  for (const auto& [key, rivals] : groups) {
    std::vector<std::vector<Tradeoff>> fronts;
    for (const std::size_t i : rivals) fronts.push_back(results.fronts[i].tradeoffs());
    const std::vector<int> counts = unbeaten_counts(fronts);
    const auto most = std::ranges::max_element(counts);
    contests.push_back(
        {fmt::format("{}{}", clock_text(std::get<0>(key)),
                     margins_differ ? fmt::format(" and a {:.4g}% margin", 100 * std::get<1>(key)) : ""),
         rivals, rivals.size() > 1 ? clear_leads(leads(fronts)) : std::vector<Lead>(),
         *most > 0 ? std::optional(rivals[most - counts.begin()]) : std::nullopt});
    for (Lead& lead : contests.back().leads) lead.front = rivals[lead.front];
    for (std::size_t i = 0; i < rivals.size() && *most == 1; ++i) {
      if (counts[i] == 1) contests.back().level.push_back(rivals[i]);
    }
    std::ranges::stable_sort(contests.back().level, {},
                             [&](std::size_t i) { return results.fronts[i].points[0].figures.energy_fj(); });
  }
  return contests;
}

std::vector<std::string> describe_leads(const Results& results, const Contest& contest) {
  std::vector<std::string> sentences;
  const auto label_of = [&](const Lead& lead) { return without_clock(results.fronts[lead.front].job); };
  // Where staircases interleave, the lead changes at every step. Such a stretch gets one sentence.
  constexpr std::size_t readable_count = 5;
  const auto brief = [&](const Lead& lead) {
    return lead.to_fj < 1.05 * lead.from_fj ||
           (contest.leads.size() > readable_count && lead.best_ratio.value_or(INFINITY) < 2);
  };
  for (auto lead = contest.leads.begin(); lead != contest.leads.end();) {
    const auto end = std::max(lead + 1, std::find_if_not(lead, contest.leads.end(), brief));
    std::vector<std::string> labels;
    for (auto own = lead; own != end; ++own) {
      if (std::ranges::find(labels, label_of(*own)) == labels.end()) labels.push_back(label_of(*own));
    }
    sentences.push_back(fmt::format(
        "At {}, from {:.4g} {}: {}.", contest.conditions, lead->from_fj,
        std::isinf(end[-1].to_fj) ? "fJ up" : fmt::format("to {:.4g} fJ", end[-1].to_fj),
        labels.size() == 1 ? outcome_of(*lead, labels[0], name_of(results.fronts[lead->front].job.metric))
                           : fmt::format("the lead passes between {} and {}",
                                         fmt::join(labels.begin(), labels.end() - 1, "; "), labels.back())));
    lead = end;
  }
  return sentences;
}

PointPlace best_of(const Results& results, const std::vector<PointPlace>& finalists, const Target& target) {
  std::vector<Tradeoff> tradeoffs;
  tradeoffs.reserve(finalists.size());
  for (const auto& [front, point] : finalists) tradeoffs.push_back(results.fronts[front].tradeoffs()[point]);
  const std::vector<std::size_t> best = pareto_indices(tradeoffs);
  return finalists[target.energy_budget_fj ? best.back() : best.front()];
}

std::optional<PointPlace> selected_in(const Results& results, const Panel& panel) {
  std::vector<PointPlace> finalists;
  for (const std::size_t i : panel.fronts) {
    const FrontResult& front = results.fronts[i];
    if (front.is_optimized() && front.selected) finalists.push_back({i, *front.selected});
  }
  if (finalists.empty()) return std::nullopt;
  return best_of(results, finalists, results.fronts[finalists[0].front].job.target);
}

}  // namespace voltadd
