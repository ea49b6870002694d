#include "report/answer.hpp"

#include <algorithm>
#include <set>

#include "report/caveats.hpp"
#include "report/digits.hpp"
#include "report/prose.hpp"
#include "report/text/text_table.hpp"
#include "report/verdict.hpp"
#include "support/remarks.hpp"
#include "support/text.hpp"
#include "technology/rails.hpp"

namespace voltadd {
namespace {

std::string describe_target(const JobRecord& job) {
  std::vector<std::string> parts;
  if (job.target.energy_budget_fj)
    parts.push_back(fmt::format("a budget of {:.6g} fJ", *job.target.energy_budget_fj));
  if (job.target.max_error)
    parts.push_back(fmt::format("{} at most {:.6g}", name_of(job.metric), *job.target.max_error));
  if (job.target.min_snr_db) parts.push_back(fmt::format("an SNR of {:.6g} dB", *job.target.min_snr_db));
  return fmt::format("{}", fmt::join(parts, " and "));
}

std::string less_energy(const Figures& own, const Figures& other) {
  return own.energy_fj() > 0 ? energy_difference(other.energy_fj() / own.energy_fj()) : "none";
}

/// The better front is measured at the other's points, so that the gaps in a sparse front do not count
/// against it twice. Empty where the two have no error in common.
std::string against_textbook(const Results& results, std::size_t index, const std::string& subject) {
  const FrontResult& front = results.fronts[index];
  const FrontResult* textbook = baseline_beside(results, index, Strategy::textbook);
  if (textbook == nullptr) return "";
  if (front.job.selected_only && front.job.library_cells && front.job.target.is_set()) {
    if (!front.selected || !textbook->selected) return "";
    const Figures& own = front.points[*front.selected].figures;
    const Figures& other = textbook->points[*textbook->selected].figures;
    if (front.job.target.energy_budget_fj)
      return fmt::format("For {}, {} has {} {}, and the textbook design {}.", describe_target(front.job),
                         subject, name_of(front.job.metric), error_digits(own, front.job.metric),
                         error_digits(other, front.job.metric));
    return fmt::format("For {}, {} needs {}, {} than the textbook design.", describe_target(front.job),
                       subject, energy_and_power(own), less_energy(own, other));
  }
  const auto sentence = [&](std::string_view better, std::string_view worse, const Spread& ratio) {
    const std::string median = energy_difference(ratio.median);
    const std::string best = energy_difference(ratio.best);
    return fmt::format("At equal {}, {} needs a median {} energy than {}{}.", name_of(front.job.metric),
                       better, median, worse, best == median ? "" : ", and at best " + best);
  };
  const std::optional<Spread> own = gain_over(front.tradeoffs(), textbook->tradeoffs()).energy_ratio;
  if (own && own->median >= 1) return sentence(subject, "the textbook design", *own);
  const std::optional<Spread> other = gain_over(textbook->tradeoffs(), front.tradeoffs()).energy_ratio;
  if (!other || other->median <= 0) return "";
  if (other->median >= 1) return sentence("the textbook design", without_clock(front.job), *other);
  return sentence(subject, "the textbook design", {.median = 1 / other->median, .best = 1 / other->median});
}

/// Where single designs trade energy for error, none of them wins.
std::vector<std::string> describe_level(const Results& results, const Contest& contest,
                                        const std::string& place) {
  constexpr std::size_t most_named = 6;
  std::vector<std::string> labels;
  std::set<double> energies_fj;
  for (const std::size_t i : contest.level) {
    const FrontResult& front = results.fronts[i];
    if (front.points.size() > 1) return {};
    energies_fj.insert(front.points[0].figures.energy_fj());
    labels.push_back(without_clock(front.job));
  }
  if (energies_fj.size() < 2) return {};
  if (const std::size_t count = labels.size(); count > most_named)
    labels = {labels.front(), fmt::format("{} more", count - 2), labels.back()};
  return {
      fmt::format("No circuit{} beats {} or {} in both energy and {}. The first is the cheapest, and the "
                  "last errs least.",
                  place, fmt::join(labels.begin(), labels.end() - 1, ", "), labels.back(),
                  name_of(results.fronts[contest.level[0]].job.metric))};
}

std::vector<std::string> describe_contest(const Results& results, const Contest& contest, bool is_alone) {
  if (!contest.winner) return {};
  const FrontResult& winner = results.fronts[*contest.winner];
  const std::string label = without_clock(winner.job);
  const std::string place = is_alone ? "" : " at " + contest.conditions;
  const bool has_rivals = contest.rivals.size() > 1;
  if (std::vector<std::string> level = describe_level(results, contest, place); !level.empty()) return level;
  std::vector<std::string> sentences{
      against_textbook(results, *contest.winner, has_rivals ? "it" : label + place)};
  if (has_rivals)
    sentences[0] = trimmed(fmt::format("{} wins{}{}. {}", label, place,
                                       contest.leads.size() > 1 ? " at the most points" : "", sentences[0]));
  std::erase(sentences, "");
  if (contest.leads.size() > 1)
    std::ranges::move(describe_leads(results, contest), std::back_inserter(sentences));
  return sentences;
}

std::string describe_selected(const Results& results, const PointPlace& place) {
  const FrontResult& front = results.fronts[place.front];
  const PointResult& point = front.points[place.point];
  const Figures& figures = point.figures;
  std::vector<std::string> parts{
      front.job.library_cells ? energy_and_power(figures) : energy_digits(figures) + " fJ",
      fmt::format("{} {}", name_of(front.job.metric), error_digits(figures, front.job.metric))};
  if (figures.snr_db && std::isfinite(*figures.snr_db))
    parts.push_back(fmt::format("SNR {:.1f} dB", *figures.snr_db));
  if (figures.area_um2) parts.push_back(fmt::format("{:.1f} um2", *figures.area_um2));
  if (const std::vector<double> rails_v = point.rails_v(); rails_v.size() > 4) {
    parts.push_back(fmt::format("on {} supplies", rails_v.size()));
  } else if (!rails_v.empty()) {
    parts.push_back(fmt::format("at {:.3f} V", fmt::join(rails_v, " / ")));
  }
  if (front.job.latency) parts.push_back(fmt::format("latency {}", figures.latency.value_or(0)));
  if (figures.timing_closed == false) parts.emplace_back("with late paths");
  std::string text = fmt::format("Selected for {}: point {} of {}, with {}.", describe_target(front.job),
                                 place.point, shown_label(front.job), fmt::join(parts, ", "));
  if (figures.datapath && figures.datapath->outputs.size() > 1)
    text += fmt::format(" By output: {}.", output_snrs_text(figures.datapath->outputs));
  for (const std::string& sentence : figures.datapath&& figures.error.mse > 0
                                         ? describe_other_signals(*figures.datapath)
                                         : std::vector<std::string>())
    text += " " + sentence;
  if (const FrontResult* textbook = baseline_beside(results, place.front, Strategy::textbook);
      textbook != nullptr && textbook->selected) {
    const Figures& own = textbook->points[*textbook->selected].figures;
    text += fmt::format(" The textbook design for that has {} fJ and {} {}.", energy_digits(own),
                        name_of(front.job.metric), error_digits(own, front.job.metric));
    // Its point may overshoot the target by more than ours does.
    const std::optional<std::size_t> same = front.select({.max_error = own.error[front.job.metric]});
    if (same && same != place.point && !front.job.selected_only && !front.job.target.energy_budget_fj &&
        front.job.library_cells)
      text += fmt::format(" At that error this front needs {} fJ, {}.",
                          energy_digits(front.points[*same].figures),
                          less_energy(front.points[*same].figures, own));
  }
  return text;
}

/// Of the selected design, or else of the one with the least error.
std::vector<std::string> describe_clock(const FrontResult& front) {
  if (front.points.empty()) return {};
  const std::size_t point = front.selected.value_or(front.select({.energy_budget_fj = INFINITY}).value_or(0));
  const std::string text = describe_clocking_energy(front.points[point].figures);
  if (text.empty()) return {};
  return {fmt::format("In the {} design, t{}", front.selected ? "selected" : "most exact", text.substr(1))};
}

/// What moving the registers is worth, on one supply. Empty where they may not move.
std::vector<std::string> describe_registers(const Results& results, std::size_t index) {
  const FrontResult& front = results.fronts[index];
  const FrontResult* one = baseline_beside(results, index, Strategy::uniform);
  if (!front.job.latency || one == nullptr || one->points.empty()) return {};
  if (std::ranges::none_of(one->points, [](const PointResult& point) { return point.retiming != nullptr; }))
    return {"No design gains from other registers; all have them as written."};
  if (!one->selected) {
    const std::optional<Spread> ratio = gain_over(one->tradeoffs(), front.as_written).energy_ratio;
    if (!ratio || ratio->median <= 0)
      return {"With the registers as written, no design that does anything meets the clock."};
    return {
        fmt::format("Against the registers as written, moved ones need a median {} energy, and at best {}.",
                    energy_difference(ratio->median), energy_difference(ratio->best))};
  }
  const PointResult& point = one->points[*one->selected];
  const std::string start = fmt::format("For {}, ", describe_target(front.job));
  if (!point.retiming) return {start + "the registers are best as written."};
  const std::optional<std::size_t> written =
      select_point(front.as_written, std::nullopt, point.figures.error[front.job.metric]);
  if (!written) return {start + "no design with the registers as written does as well."};
  const double written_fj = front.as_written[*written].energy_fj;
  return {fmt::format(
      "{}moved registers and a latency of {} need {} energy than the registers as written ({:.0f} fJ), on "
      "one supply.",
      start, point.retiming->latency, energy_difference(written_fj / point.figures.energy_fj()), written_fj)};
}

std::string supplies_in_words(std::size_t count) {
  return count == 2 ? "two" : count == 3 ? "three" : std::to_string(count);
}

/// What a second rail is worth. Empty where the job has only one supply.
std::vector<std::string> describe_rails(const Results& results, std::size_t index) {
  const FrontResult& front = results.fronts[index];
  const JobRecord& job = front.job;
  const FrontResult* one = baseline_beside(results, index, Strategy::uniform);
  if (one == nullptr || !job.library_cells || front.points.empty() || job.supply.rail_count == 1 ||
      job.supply.rails_v.size() == 1 || job.technology.min_v == job.technology.max_v ||
      job.modules.grouping == "all")
    return {};
  std::set<std::vector<double>> used;
  for (const PointResult& point : front.points) used.insert(point.rails_v());
  used.erase(std::vector<double>());
  if (std::ranges::all_of(used, [](const std::vector<double>& rails_v) { return rails_v.size() == 1; }))
    return {fmt::format("No design uses a second rail{}.",
                        used.size() != 1 ? ""
                                         : fmt::format("; everything is at {}{} V",
                                                       used.begin()->at(0) == (job.supply.rails_v.empty()
                                                                                   ? job.technology.min_v
                                                                                   : job.supply.rails_v[0])
                                                           ? "the lowest supply, "
                                                           : "",
                                                       used.begin()->at(0)))};
  const std::string_view costs = !job.chip ? "before the costs of a chip"
                                 : job.chip->regulator == Chip::Regulator::none
                                     ? "with all costs but a regulator's"
                                     : "with all costs";
  if (!front.selected) {
    const std::optional<Spread> ratio = gain_over(front.tradeoffs(), one->tradeoffs()).energy_ratio;
    if (!ratio || ratio->median <= 0) return {};
    return {fmt::format("Against one supply, {} need a median {} energy, {}.",
                        job.modules.grouping == "stage" ? "the stages' own rails"
                        : job.supply.rail_count > 1     ? supplies_in_words(*job.supply.rail_count) + " rails"
                                                        : "several rails",
                        energy_difference(ratio->median), costs)};
  }
  const PointResult& selected = front.points[*front.selected];
  const std::string start = fmt::format("For {}: ", describe_target(job));
  if (selected.rails_v().size() <= 1)
    return {fmt::format("{}{} on one supply; a second rail saves nothing.", start,
                        energy_and_power(selected.figures))};
  // Under a budget, the two are set side by side at the selected design's error.
  const std::optional<std::size_t> alone =
      job.target.energy_budget_fj ? one->select({.max_error = selected.figures.error[job.metric]})
                                  : one->selected;
  if (!alone) return {fmt::format("{}no design on one supply does as well.", start)};
  const Figures& figures = one->points[*alone].figures;
  return {fmt::format("{}{} on one supply, and {} on {} ({}), {}.", start, energy_and_power(figures),
                      energy_and_power(selected.figures), supplies_in_words(selected.rails_v().size()),
                      less_energy(selected.figures, figures), costs)};
}

}  // namespace

std::vector<std::string> describe_winners(const Results& results, const Panel& panel) {
  std::vector<std::string> sentences;
  const std::vector<Contest> contests = contests_of(results, panel);
  for (const Contest& contest : contests)
    std::ranges::move(describe_contest(results, contest, contests.size() == 1),
                      std::back_inserter(sentences));
  return sentences;
}

std::vector<std::string> describe_answer(const Results& results, const Panel& panel) {
  std::vector<std::string> sentences = describe_winners(results, panel);
  if (const std::optional<PointPlace> place = selected_in(results, panel))
    sentences.push_back(describe_selected(results, *place));
  std::ranges::move(describe_means(results, panel), std::back_inserter(sentences));
  return sentences;
}

std::vector<std::string> describe_means(const Results& results, const Panel& panel) {
  std::vector<std::string> sentences;
  Remarks registers;
  for (const std::size_t i : panel.searches)
    registers.add(shown_label(results.fronts[i].job), describe_registers(results, i));
  Remarks rails;
  Remarks clocks;
  for (const std::size_t i : panel.searches)
    rails.add(shown_label(results.fronts[i].job), describe_rails(results, i));
  for (const std::size_t i : panel.searches)
    clocks.add(shown_label(results.fronts[i].job), describe_clock(results.fronts[i]));
  for (const Remarks* remarks : {&registers, &rails, &clocks})
    std::ranges::move(remarks->sentences(), std::back_inserter(sentences));
  return sentences;
}

}  // namespace voltadd
