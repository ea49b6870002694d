#include "report/prose.hpp"

#include <algorithm>
#include <cmath>

#include "circuit/topologies.hpp"
#include "report/caveats.hpp"
#include "report/digits.hpp"
#include "report/text/text_table.hpp"
#include "support/remarks.hpp"
#include "support/text.hpp"

namespace voltadd {
namespace {

std::string describe_supply(const JobRecord& job) {
  std::string text = fmt::format("any from {} to {} V", job.technology.min_v, job.technology.max_v);
  if (!job.supply.rails_v.empty()) text = fmt::format("rails at {} V", fmt::join(job.supply.rails_v, ", "));
  if (job.supply.rail_count) text = fmt::format("{} rails chosen for each design", *job.supply.rail_count);
  if (job.supply.gating) text += "; modules may be off";
  if (!job.steps.max_step_v) return text + "; no limit on steps";
  return fmt::format("{}; {} {} V", text,
                     job.steps.level_shifters ? "level shifters on steps above" : "steps up to",
                     *job.steps.max_step_v);
}

std::string describe_chip(const Chip& chip) {
  return fmt::format(
      "routed wires, clock tree, hold buffers and level shifters; ports at {}; {}; {:g} ps of clock "
      "uncertainty",
      chip.supply_v ? fmt::format("{} V", *chip.supply_v) : "the highest rail",
      chip.regulator == Chip::Regulator::none ? "no regulator"
      : chip.regulator == Chip::Regulator::linear
          ? "a linear regulator"
          : fmt::format("a regulator of {:g}%", 100 * chip.efficiency),
      chip.times.uncertainty_ps);
}

std::vector<std::string> describe_front(const FrontResult& front) {
  std::vector<std::string> sentences;
  if (front.partial) sentences.emplace_back("Partial: the search was stopped early.");
  if (front.points.empty()) return {fmt::format("No points: {}.", why_no_points(front))};
  const auto gains_nothing = [](const BaselineGain& against) {
    return against.baseline == Strategy::uniform && against.gain.energy_ratio &&
           against.gain.energy_ratio->best < 1.001;
  };
  if (front.partial && !front.job.library_cells && std::ranges::any_of(front.gains, gains_nothing))
    sentences.emplace_back("It did not get past the baselines; give it more time.");
  for (const std::string& warning : front.job.technology.warnings)
    sentences.push_back(fmt::format("The technology has a warning: {}.", one_line(warning)));
  if (const auto count = std::ranges::count_if(
          front.points, [](const PointResult& point) { return point.figures.relies_on_trace(); });
      count > 0)
    sentences.push_back(
        fmt::format("{} of its designs rely on operands like the trace's, and err far more on others: see "
                    "all_operands_wce in front.csv.",
                    count));
  if (const auto caveat = front.selected && !front.job.datapath
                              ? trace_caveat(front.points[*front.selected].figures)
                              : std::nullopt)
    sentences.push_back("Selected: " + *caveat);
  if (front.back_to_back && front.back_to_back->from_reset) {
    const SampledField& shown = sampled_field(front.job.metric);
    const Estimate& estimate = front.back_to_back->simulated.*shown.estimate;
    sentences.push_back(
        fmt::format("With the delays as modelled and no margin, the selected design has {} {} from reset, "
                    "and {} back to back "
                    "(sampled, 95% interval {}).",
                    shown.name, short_number(*front.back_to_back->from_reset.*shown.exact),
                    known_digits(estimate), interval_text(estimate.low, estimate.high)));
  }
  if (front.job.datapath && front.job.datapath->has_feedback())
    sentences.emplace_back(
        "Errors are fed back. They grow with the length of a run, so they have no bound for other inputs.");
  if (front.job.selected_only)
    sentences.emplace_back("Only the selected design was refined; the rest of the front is rough.");
  if (front.proven_optimal) sentences.emplace_back("Proven optimal: every design was tried.");
  const auto refuted = [](const PointResult& point) { return point.bound && point.bound->gap < 0; };
  if (const auto count = std::ranges::count_if(front.points, refuted); count > 0)
    sentences.push_back(
        fmt::format("The certified bound lies above the energy at {}, so it is wrong there. Energies and "
                    "errors are unaffected.",
                    counted(count, "point")));
  if (front.nlopt && front.nlopt->failures > 0)
    sentences.push_back(
        fmt::format("{} of {} NLopt calls failed; each kept the best design that it had reached.",
                    front.nlopt->failures, front.nlopt->calls));
  return sentences;
}

/// What is true of the model, and needs no label.
std::vector<std::string> model_caveats(const std::vector<const FrontResult*>& fronts) {
  std::vector<std::string> sentences = describe_sampling(fronts);
  const auto add = [&](std::string_view sentence) {
    if (std::ranges::count(sentences, sentence) == 0) sentences.emplace_back(sentence);
  };
  for (const FrontResult* front : fronts) {
    const JobRecord& job = front->job;
    if (front->sampled)
      add("The operands are sampled; each point's 'sampling' in results.json gives its intervals.");
    if (!job.registers && !job.datapath) add(registers_caveat);
    if (job.technology.activity && !job.chip) add(chip_caveat);
    if (!job.datapath && !front->points.empty() && front->points[0].figures.snr_db) add(one_addition_caveat);
    if (const auto caveat = reset_caveat(job.clocking, job.technology.activity)) add(*caveat);
  }
  return sentences;
}

std::vector<std::string> advice_on(const std::vector<const FrontResult*>& fronts) {
  const auto loses = [&](Strategy baseline, auto applies) {
    return std::ranges::any_of(fronts, [&](const FrontResult* front) {
      const auto against = std::ranges::find(front->gains, baseline, &BaselineGain::baseline);
      return against != front->gains.end() && against->gain.baseline_wins > 0 && applies(front->job);
    });
  };
  std::vector<std::string> sentences;
  if (loses(Strategy::textbook,
            [](const JobRecord& job) { return !job.tune_for_uniform && !job.search_margin; }))
    sentences.emplace_back(
        "The textbook design wins at some points. Try 'topology: auto', which never loses to it.");
  if (loses(Strategy::truncated, [](const JobRecord& job) { return !job.supply.gating; }))
    sentences.emplace_back(
        "Truncation wins by switching cells off. 'supply: {gating: true}' lets the search do so too.");
  return sentences;
}

}  // namespace

std::vector<std::string> describe_fronts(const Results& results, const std::vector<std::size_t>& fronts) {
  Remarks remarks;
  std::vector<const FrontResult*> all;
  for (const std::size_t i : fronts) {
    all.push_back(&results.fronts[i]);
    if (all.back()->is_search()) remarks.add(all.back()->job.label, describe_front(*all.back()));
  }
  std::vector<std::string> sentences = remarks.sentences();
  std::ranges::move(model_caveats(all), std::back_inserter(sentences));
  if (std::ranges::none_of(
          results.fronts, [](const FrontResult& front) { return front.job.block.topology == auto_topology; }))
    std::ranges::move(advice_on(all), std::back_inserter(sentences));
  return sentences;
}

std::string describe_textbook(const Results& results) {
  const auto datapaths = std::ranges::count_if(
      results.fronts, [](const FrontResult& front) { return front.job.datapath != nullptr; });
  const std::string_view adder = "the best narrower exact adder with constant or OR low bits";
  const auto all_datapaths = [&](bool (Datapath::*is)() const, bool wanted) {
    return std::ranges::all_of(results.fronts, [&](const FrontResult& front) {
      return !front.job.datapath || (*front.job.datapath.*is)() == wanted;
    });
  };
  const std::string_view datapath =
      all_datapaths(&Datapath::is_multiplier, true) ? "an array with its low columns cut and a constant"
      : all_datapaths(&Datapath::has_products, false)
          ? "a word length tuned for each signal of a datapath"
          : "a word length tuned for each signal of a datapath, with the low columns of its products cut";
  return fmt::format("The textbook design is {}, on one tuned supply.",
                     datapaths == 0                            ? std::string(adder)
                     : datapaths == std::ssize(results.fronts) ? std::string(datapath)
                                                               : fmt::format("{}, or {}", adder, datapath));
}

std::string energy_difference(double ratio) {
  const double percent = std::abs(100 * (1 - 1 / ratio));
  return fmt::format("{:.{}f}% {}", percent, percent < 9.95 ? 1 : 0,
                     ratio >= 1 || percent < 0.05 ? "less" : "more");
}

std::vector<std::pair<std::string, std::string>> describe_conditions(const FrontResult& front) {
  const JobRecord& job = front.job;
  const std::string& description = job.technology.description;
  return {
      {"Technology", job.technology.name + (description.empty() ? "" : ": " + description)},
      {"Clock", fmt::format("{}, {}", clock_text(job.clock_period_ps),
                            job.timing_margin > 0 ? fmt::format("errors hold for delays up to {:.3g}% longer",
                                                                100 * job.timing_margin)
                                                  : "no timing margin")},
      {"Clocking", fmt::format("{}{}", job.clocking == Clocking::pipeline ? "a pipeline" : "from reset",
                               job.overclock ? "" : ", with no late path")},
      {"Cells", job.library_cells ? "the technology's library" : "pg, prefix and sum cells"},
      {"Registers", job.registers || job.datapath ? "counted, with an ideal clock" : "left out"},
      {"Chip", job.chip ? describe_chip(*job.chip) : "left out"},
      {"Dies", job.variation ? describe_variation(*job.variation) : "all alike"},
      {"Inputs", front.inputs_description},
      {"Modules", job.modules.grouping.empty() ? fmt::format("{} groups", job.modules.groups.size())
                                               : job.modules.grouping},
      {"Supplies", describe_supply(job)}};
}

std::pair<std::string, std::string> describe_energy_scope(const JobRecord& job) {
  std::vector<std::string_view> counted{"the cells", "their pins", "leakage"};
  std::vector<std::string_view> left_out;
  const auto add = [&](bool is_counted, std::string_view part) {
    (is_counted ? counted : left_out).push_back(part);
  };
  const bool has_registers = job.registers || job.datapath;
  add(has_registers, has_registers ? "the flip-flops" : "the registers around the adder");
  add(job.clocking == Clocking::pipeline, "glitches");
  for (const std::string_view part :
       {"routed wires", "the clock tree", "hold buffers", "level shifters at the ports"})
    add(job.chip.has_value(), part);
  add(job.chip && job.chip->regulator != Chip::Regulator::none && job.supply.rails_v.empty(),
      "the loss in regulators");
  if (job.clocking == Clocking::reset) left_out.emplace_back("the reset before each addition");
  if (job.supply.gating) left_out.emplace_back("power switches and isolation cells");
  for (const std::string_view part : {"a regulator's idle current", "the grid and spacing of a second rail",
                                      "the clock's source", "whatever drives the inputs"})
    left_out.push_back(part);
  const auto listed = [](const std::vector<std::string_view>& parts) {
    return parts.size() == 1
               ? std::string(parts[0])
               : fmt::format("{} and {}", fmt::join(parts.begin(), parts.end() - 1, ", "), parts.back());
  };
  return {fmt::format("The energy counts {}.", listed(counted)),
          fmt::format("It leaves out {}.", listed(left_out))};
}

std::string why_no_points(const FrontResult& front) {
  if (front.needed_time_s) {
    constexpr double room = 2;  // The estimate is rough, and a search needs more than its first mapping.
    return fmt::format(
        "the time limit is too short for even one mapping, which would end after about {:.0f} s: allow "
        "{:.0f} s or more",
        std::ceil(*front.needed_time_s), std::ceil(room * *front.needed_time_s));
  }
  if (front.fastest_path_ps)
    return fmt::format(
        "this netlist takes {:.4g} ps at the highest supply, before the margin; slow the clock",
        *front.fastest_path_ps);
  if (front.job.library_cells && front.partial)
    return "the search was stopped before any mapping had met this clock and been proven: give it more time, "
           "or slow the clock";
  if (front.exact_period_ps)
    return fmt::format("no mapping that was found meets this clock, even at the highest supply: {}",
                       describe_needed_period(front));
  if (front.job.library_cells)
    return "no mapping that was found meets this clock, even at the highest supply: slow the clock, or raise "
           "the effort";
  return "no design meets this clock, even at the highest supply: slow the clock, allow gating, or allow "
         "overclocking";
}

std::string_view strategy_title(Strategy strategy) {
  return strategy == Strategy::uniform ? "one supply" : name_of(strategy);
}

}  // namespace voltadd
