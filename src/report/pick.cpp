#include "report/pick.hpp"

#include <algorithm>
#include <set>

#include "error/metric_table.hpp"
#include "report/caveats.hpp"
#include "report/design_yaml.hpp"
#include "report/json/json.hpp"
#include "report/prose.hpp"
#include "report/verdict.hpp"

namespace voltadd {
namespace {

using FrontIndices = std::vector<std::size_t>;

/// Ten digits, rounded up, so that a limit copied from a message is met.
std::string limit_text(double value) {
  std::string nearest = fmt::format("{:.10g}", value);
  if (parse_number(nearest) >= value / limit_allowance) return nearest;
  return fmt::format("{:.10g}", value + std::pow(10, std::floor(std::log10(value)) - 9));
}

std::string why_unmet(const FrontResult& front, const Target& target) {
  const std::vector<Tradeoff> points = front.tradeoffs();
  const std::string_view metric = name_of(front.job.metric);
  if (points.empty()) return why_no_points(front);
  if (target.energy_budget_fj && !front.select({target.energy_budget_fj}))
    return fmt::format("no design fits {} fJ; the least energy found{} is {} fJ", *target.energy_budget_fj,
                       front.job.supply.gating || !front.job.circuit ? "" : " without gating",
                       limit_text(points[0].energy_fj));
  const std::string wanted = target.min_snr_db ? fmt::format("an SNR of {} dB", *target.min_snr_db)
                                               : fmt::format("{} {}", metric, target.max_error.value_or(0));
  if (const auto cheapest = front.select({{}, target.max_error, target.min_snr_db}))
    return fmt::format("no design has {} within {} fJ; the least energy found for that is {} fJ", wanted,
                       target.energy_budget_fj.value_or(0), limit_text(points[*cheapest].energy_fj));
  if (target.min_snr_db) {
    const Figures& best = std::ranges::max_element(front.points, {}, [](const PointResult& point) {
                            return point.figures.snr_db.value_or(0);
                          })->figures;
    return fmt::format("no design reaches {}; the most found is {:.2f} dB, at {} fJ", wanted,
                       std::floor(100 * best.snr_db.value_or(0)) / 100, limit_text(best.energy_fj()));
  }
  return fmt::format("no design reaches {}; the least found is {}, at {} fJ", wanted,
                     limit_text(points.back().error), limit_text(points.back().energy_fj));
}

template <class Parse>
std::optional<double> parsed(std::string_view option, const std::string& text, Parse parse) {
  try {
    return text.empty() ? std::nullopt : std::optional(parse(text));
  } catch (const std::invalid_argument& error) {
    reject("{}: {}", option, error.what());
  }
}

void keep_clock(const Results& results, const std::string& text, FrontIndices& found) {
  const std::optional<double> clock_ps = optional_quantity("--clock", text, Unit::period);
  if (!clock_ps) return;
  std::set<double> clocks_ps;
  for (const std::size_t i : found) clocks_ps.insert(results.fronts[i].job.clock_period_ps);
  const double nearest_ps =
      std::ranges::min(clocks_ps, {}, [&](double other_ps) { return std::abs(other_ps - *clock_ps); });
  constexpr double as_printed = 1e-3;
  if (std::abs(nearest_ps - *clock_ps) > as_printed * nearest_ps)
    reject("--clock: no front is at {:.6g} ps; expected one of {:.6g} ps", *clock_ps,
           fmt::join(clocks_ps, ", "));
  std::erase_if(found, [&](std::size_t i) { return results.fronts[i].job.clock_period_ps != nearest_ps; });
}

/// The fronts that the request leaves: by whole label, or else by topology or circuit name.
FrontIndices candidates(const Results& results, const PickRequest& request) {
  FrontIndices by_label;
  FrontIndices by_circuit;
  std::vector<std::string> labels;
  const std::string wanted = folded_name(request.front);
  for (std::size_t i = 0; i < results.fronts.size(); ++i) {
    const JobRecord& job = results.fronts[i].job;
    if (name_of(results.fronts[i].strategy) != lower_case(request.strategy)) continue;
    labels.push_back(one_line(job.label));
    if (wanted.empty() || folded_name(labels.back()) == wanted) by_label.push_back(i);
    for (const std::string& name : {job.block.topology, job.block.name, job.block.label}) {
      if (folded_name(name) == wanted && (by_circuit.empty() || by_circuit.back() != i))
        by_circuit.push_back(i);
    }
  }
  if (labels.empty())
    reject("--strategy: no front is {}; {}", in_quotes(request.strategy),
           suggestion(request.strategy, {all_strategy_names.begin(), all_strategy_names.end()}));
  FrontIndices found = by_label.empty() ? by_circuit : by_label;
  if (found.empty())
    reject("--front: no front is {}; {}", in_quotes(request.front), suggestion(request.front, labels));
  std::erase_if(found, [&](std::size_t i) {
    return request.width > 0 && results.fronts[i].job.block.width != request.width;
  });
  if (found.empty()) reject("--width: no such front has {} bits", request.width);
  keep_clock(results, request.clock, found);
  labels.clear();
  for (const std::size_t i : found) labels.push_back(one_line(results.fronts[i].job.label));
  // A narrower adder or another metric would answer another question.
  const auto is_rival = [&](std::size_t i) {
    return are_rivals(results.fronts[i].job, results.fronts[found[0]].job);
  };
  if (found.size() > 1 && (request.point >= 0 || !std::ranges::all_of(found, is_rival)))
    reject("choose a front with --front, --width or --clock: '{}'", fmt::join(labels, "', '"));
  return found;
}

Target target_of(const PickRequest& request, const JobRecord& job) {
  const Target given{optional_quantity("--energy-budget", request.energy_budget, Unit::fj),
                     optional_quantity("--max-error", request.max_error,
                                       row_of(job.metric).is_share ? Unit::share : Unit::none),
                     parsed("--min-snr", request.min_snr, parse_decibels)};
  if (given.max_error && given.min_snr_db) reject("give --max-error or --min-snr, not both");
  if (!given.is_set() && !job.target.is_set())
    reject("give --energy-budget, --max-error, --min-snr or --point");
  return given.is_set() ? given : job.target;
}

PointPlace choose(Results& results, const FrontIndices& fronts, const PickRequest& request) {
  const FrontResult& first = results.fronts[fronts[0]];
  if (request.point >= 0) {
    if (first.points.empty()) throw Unmet(describe_unmet(results, fronts[0], {}));
    if (request.point >= std::ssize(first.points))
      reject("--point: got {}; expected 0 to {}", request.point, first.points.size() - 1);
    return {fronts[0], static_cast<std::size_t>(request.point)};
  }
  const Target target = target_of(request, first.job);
  for (FrontResult& front : results.fronts) {
    if (target.min_snr_db) front.add_snr();
  }
  std::vector<PointPlace> finalists;
  std::vector<std::string> unmet;
  for (const std::size_t i : fronts) {
    if (const auto index = results.fronts[i].select(target)) {
      finalists.push_back({i, *index});
    } else {
      unmet.push_back(describe_unmet(results, i, target));
    }
  }
  if (finalists.empty()) throw Unmet(fmt::format("{}", fmt::join(unmet, "\n")));
  return best_of(results, finalists, target);
}

std::vector<std::string> gaps_in(const Results& results, const FrontResult& front,
                                 const std::filesystem::path& folder) {
  std::vector<std::string> gaps;
  if (results.partial)
    gaps.push_back(
        fmt::format("these results are partial: {} was stopped early, so a better design may exist",
                    front.partial ? "this front's search" : "the run"));
  for (const std::string& file : front.job.files()) {
    if (std::error_code error; !std::filesystem::is_regular_file(folder / file, error))
      gaps.push_back(fmt::format("the design needs {}, which is missing; copy it there with the results",
                                 (folder / file).string()));
  }
  return gaps;
}

}  // namespace

std::string describe_unmet(const Results& results, std::size_t index, const Target& target) {
  const FrontResult& front = results.fronts[index];
  std::string text = fmt::format("{}{}: {}", one_line(front.job.label), front.partial ? " (partial)" : "",
                                 why_unmet(front, target));
  if (front.exact_period_ps && !front.points.empty() && !front.partial &&
      !front.select({{}, target.max_error, target.min_snr_db}) && (target.max_error || target.min_snr_db))
    text += fmt::format(". The exact design misses the clock: {}", describe_needed_period(front));
  for (std::size_t i = results.fronts.size(); target.is_set() && i-- > 0;) {
    const FrontResult& other = results.fronts[i];
    if (const auto point = other.job.label == front.job.label ? other.select(target) : std::nullopt)
      return fmt::format("{}. Its {} front has one at {:.4g} fJ (pick --strategy {})", text,
                         name_of(other.strategy), other.points[*point].figures.energy_fj(),
                         name_of(other.strategy));
  }
  return text;
}

PickedDesign pick_design(const PickRequest& request, const std::filesystem::path& saved_as) {
  std::filesystem::path path = request.results;
  if (std::filesystem::is_directory(path)) path /= "results.json";
  Results results = load_results(path);
  const FrontIndices fronts = candidates(results, request);
  const PointPlace choice = choose(results, fronts, request);
  const FrontResult& front = results.fronts[choice.front];
  const JobRecord& job = front.job;
  const PointResult& point = front.points[choice.point];
  const Figures& figures = point.figures;

  std::vector<std::string> notes{
      fmt::format("{}, point {}: {:.6g} fJ, {} {:.6g}{}", job.label, choice.point, figures.energy_fj(),
                  name_of(job.metric), figures.error[job.metric],
                  figures.snr_db ? fmt::format(", SNR {:.2f} dB", *figures.snr_db) : "")};
  if (std::ranges::any_of(fronts, [&](std::size_t i) {
        return results.fronts[i].job.clock_period_ps != job.clock_period_ps;
      }))
    notes.push_back(fmt::format("That is the best over all clocks, at {:.6g} ps; --clock takes one.",
                                job.clock_period_ps));
  if (figures.snr_db && !job.datapath) notes.emplace_back(one_addition_caveat);
  if (figures.dies)
    notes.push_back(fmt::format("That is over {} sampled dies, of which {:.1f}% meet timing on every path.",
                                figures.dies->count, 100 * figures.dies->closed_share.value));
  if (figures.timing_closed && !job.variation && !job.datapath)
    notes.push_back(describe_timing(*figures.timing_closed, job.clocking));

  const auto folder_of = [](const std::filesystem::path& file) {
    return std::filesystem::absolute(file).parent_path();
  };
  std::vector<std::string> warnings = gaps_in(results, front, path.parent_path());
  std::ranges::move(
      warnings_about(figures, job.metric, request.point >= 0 ? Target{} : target_of(request, job)),
      std::back_inserter(warnings));
  if (auto caveat = trace_caveat(figures)) warnings.push_back(std::move(*caveat));
  return {design_yaml(front, point,
                      saved_as.empty() ? folder_of(path)
                                       : std::filesystem::proximate(folder_of(path), folder_of(saved_as))),
          std::move(notes), std::move(warnings)};
}

}  // namespace voltadd
