// The textbook is mapped first. Its adders say what each length costs, from which the plans worth mapping are
// chosen. The core that errs least gets a thorough search, and each cheaper one starts from a dearer
// neighbour.

#include "search/mapping/library_search.hpp"

#include "error/metric_table.hpp"
#include "search/mapping/mapped_textbook.hpp"
#include "search/mapping/plan_shortlist.hpp"
#include "search/structure/plan_moves.hpp"
#include "support/text.hpp"

namespace voltadd {
namespace {

struct LibrarySearchParams {
  /// In units of work: see MappingRun::moves().
  double top_units = 3.0;
  double narrower_units = 7;
  double textbook_units = 2.6;
  double named_units = 1.2;
  double focused_textbook_units = 0.35;
  double rough_units = 0.2;     ///< For the rest of the front, where only the selected design is wanted.
  double rails_share = 0.3;     ///< Of all that, for each count of rails.
  double retiming_share = 0.4;  ///< Likewise for each latency.
  /// Under a time limit: shares of the time left, and what a core counts for with its starts and variants.
  double plans_share = 0.15;
  double variants_share = 0.5;
  double designs_per_core = 3;
  int wave_cores = 4;
  double warm_heat = 0.4;
  double hopelessly_late = 0.5;  ///< In periods. A named adder that late has no free structure that closes.
  double lateness_price = 2;
};
constexpr LibrarySearchParams library_params;

/// The structures that a free search starts from.
constexpr std::array<std::string_view, 3> first_topologies = {"brent-kung", "sklansky", "rca"};

class LibrarySearch {
 public:
  LibrarySearch(MappingRun& run, const Circuit& circuit)
      : run_(run),
        options_(run.options),
        circuit_(circuit),
        errors_(circuit, screening_sample(run.conditions->inputs).value_or(run.conditions->inputs),
                options_.metric),
        rules_{circuit.width(),
               run.conditions->inputs.is_signed,
               row_of(options_.metric).degree > 0,
               [](CellKind) { return true; },
               [this](const Plan& plan) { return errors_(plan.readout()); },
               [&run] { return run.stopped(); }} {}

  OneSupplyDesigns run() {
    using enum Strategy;
    const bool is_free = options_.structure.has_value();
    plan();
    plan();  // The first may have found that there is time only for the target.
    const double rest_units = this->rest_units();
    run_.learn_aim(goal_of(run_, Plan::narrow(rules_.width, 0, rules_.width - 1, {}, rules_.is_signed),
                           first_topologies[0], false));
    OneSupplyDesigns designs{{{optimized}, {uniform}}};
    if (options_.textbook) designs.fronts.push_back({textbook, {}, is_free});
    if (!is_free) designs.candidates = named_candidates(rest_units / 3);
    const auto [shortest, longest] = textbook_lengths();
    run_.time->open_stage(1);
    MappedTextbook named =
        !is_free && run_.stopped()
            ? MappedTextbook{}
            : mapped_textbook(run_, rules_, shortest, longest, textbook_units(),
                              is_free ? std::vector{optimized, uniform, textbook} : std::vector{textbook});
    run_.close_stage("textbook", named.candidates.size());
    if (is_free) designs.candidates = free_candidates(named, rest_units);
    const auto widest = named.by_length.find(useful_tops(rules_)[0] + 1);
    const MappedLogic* whole = !is_free                          ? &designs.candidates[0].logic
                               : widest != named.by_length.end() ? &widest->second
                                                                 : nullptr;
    if (whole != nullptr && !whole->point)
      designs.exact_period_ps = run_.needed_period_ps(whole->mapping.netlist);
    std::ranges::move(named.candidates, std::back_inserter(designs.candidates));
    run_.close_stage("cells on one supply", designs.candidates.size());
    return designs;
  }

 private:
  [[nodiscard]] double textbook_units() const {
    return run_.is_focused() ? library_params.focused_textbook_units : library_params.textbook_units;
  }
  [[nodiscard]] double rest_units() const {
    return run_.is_focused() ? library_params.rough_units : library_params.narrower_units;
  }

  void plan() {
    const double units = textbook_units() + (options_.structure ? library_params.top_units + rest_units()
                                                                : library_params.named_units +
                                                                      (narrows() ? rest_units() / 3 : 0));
    run_.plan(units, std::max(library_params.named_units, library_params.rails_share * units),
              library_params.retiming_share * units);
  }

  /// With gating, a named exact adder may drop its low bits.
  [[nodiscard]] bool narrows() const { return options_.supply.gating && is_named_exact(); }
  [[nodiscard]] bool is_named_exact() const {
    return std::ranges::count(exact_topology_names, circuit_.spec().topology) > 0;
  }

  [[nodiscard]] std::pair<int, int> textbook_lengths() const {
    if (!run_.is_focused() || options_.energy_budget_fj) return {0, rules_.width};
    // ORs and a carry in are worth up to two bits.
    const int top = useful_tops(rules_)[0];
    int length = top + 1;
    while (length > 0 && rules_.error(Plan::narrow(rules_.width, top + 2 - length, top, {},
                                                   rules_.is_signed)) <= options_.max_error)
      --length;
    return {options_.max_error > 0 ? std::max(0, length - 3) : length, length};
  }

  /// An exact named adder on one supply is a textbook design too.
  [[nodiscard]] std::vector<MappedCandidate> named_candidates(double narrower_units) const {
    CarryStyle style{circuit_.spec().topology, true, {Strategy::optimized, Strategy::uniform}};
    if (is_named_exact()) style.fronts.push_back(Strategy::textbook);
    const MappedCandidate whole{[&circuit = circuit_](const MappingRun& run) {
                                  return run.subject(graph_of(circuit, run.conditions->registers));
                                },
                                [error = errors_(settled_readout(circuit_))](
                                    const CellMapping&, FoundDesign& point) { point.tradeoff.error = error; },
                                style.fronts};
    std::vector<MappedCandidate> candidates{whole.with(run_.map_thoroughly(
        {whole.goal(run_), whole.goal(run_)}, run_.one_supply(), {}, library_params.named_units))};
    constexpr int wave = 2;
    if (narrows()) run_.open_stage(narrower_units);
    const int width = rules_.width;
    for (int first = 1; first <= width && narrows() && !run_.stopped(); first += wave) {
      for (MappedCandidate& found : parallel_map(std::min(wave, width + 1 - first), [&](int i) {
             const MappedCandidate own = candidate_of(
                 run_, rules_, Plan::narrow(width, first + i, width - 1, {}, rules_.is_signed), style);
             return own.with(run_.map(own.goal(run_), run_.one_supply(), candidates.back().logic.mapping,
                                      {run_.moves(narrower_units * 2 * (width - first - i) / width / width),
                                       library_params.warm_heat}));
           }))
        candidates.push_back(std::move(found));
    }
    run_.close_stage("named adder", candidates.size());
    return candidates;
  }

  [[nodiscard]] PlanPrices prices(const MappedTextbook& textbook) const {
    PlanPrices prices;
    double volts = run_.cells.volts(0);
    for (int length = 0; length <= rules_.width; ++length) {
      auto near = textbook.by_length.lower_bound(std::max(1, length));
      if (near == textbook.by_length.end()) --near;
      const CellMapping& mapping = near->second.mapping;
      if (!mapping.voltages.empty() && 2 * length <= rules_.width + 1) volts = mapping.voltages[0];
      const double energy_fj = std::max(mapping.energy_fj, 1e-6) *
                               (1 + library_params.lateness_price * mapping.lateness) * length /
                               std::max(1, near->first);
      const bool hopeless = mapping.lateness > library_params.hopelessly_late && length >= near->first;
      // One bit more never costs less, whatever the noise of short anneals.
      prices.adders_fj.push_back(
          hopeless ? INFINITY
                   : std::max(energy_fj, length == 0 ? 0 : prices.adders_fj.back() * (1 + 0.5 / length)));
    }
    constexpr double gates_per_bit = 5;
    prices.output_fj = run_.conditions->technology->output_load_ff * volts * volts / 4;
    const int typical = std::min(rules_.width, 4);
    prices.gate_fj = std::isfinite(prices.adders_fj[typical])
                         ? prices.adders_fj[typical] / typical / gates_per_bit
                         : prices.output_fj;
    return prices;
  }

  /// Moves the core to the front that is guessed to answer the budget or target.
  void put_selected_first(std::vector<ShortlistedCore>& cores, const PlanPrices& prices) const {
    std::vector<std::pair<Tradeoff, std::size_t>> designs;
    for (std::size_t i = 0; i < cores.size(); ++i) {
      for (const Variant& variant : cores[i].variants)
        designs.push_back({{cores[i].energy_fj + prices.carry_free_fj(variant.plan), variant.error}, i});
    }
    const auto key = [&](const std::pair<Tradeoff, std::size_t>& design) {
      // The thorough search saves about this much on the textbook, from which the guess comes.
      constexpr double hoped_share = 0.9;
      const Tradeoff& own = design.first;
      if (options_.energy_budget_fj)
        return std::pair(std::max(0.0, hoped_share * own.energy_fj - *options_.energy_budget_fj), own.error);
      return std::pair(std::max(0.0, own.error - options_.max_error.value_or(0) * limit_allowance),
                       own.energy_fj);
    };
    const std::size_t selected = std::ranges::min(designs, {}, key).second;
    constexpr std::size_t neighbours = 3;
    std::swap(cores[selected], cores[selected - std::min(selected, neighbours)]);
    cores.erase(cores.begin(),
                cores.begin() + static_cast<std::ptrdiff_t>(selected - std::min(selected, neighbours)));
    cores.erase(cores.begin() +
                    std::min<std::ptrdiff_t>(std::ssize(cores), options_.max_error == 0 ? 1 : 2 * neighbours),
                cores.end());
  }

  /// Keeps the first core, and evenly as many more as there is time for.
  void thin_out(std::vector<ShortlistedCore>& cores, double affordable) const {
    if (affordable >= size_of(cores) - 1) return;
    run_.time->note_cut();
    const auto stride = static_cast<std::size_t>(std::ceil(size_of(cores) / (1 + affordable)));
    std::vector<ShortlistedCore> kept;
    for (std::size_t i = 0; i < cores.size(); i += stride) kept.push_back(std::move(cores[i]));
    cores = std::move(kept);
  }

  static int length_of(const Plan& plan) {
    int longest = 0;
    for (int k = 0; k <= plan.width(); ++k)
      longest = std::max(
          longest, std::min(k + 1, plan.width()) - plan.bits[k].carry_start - (plan.in_core(k) ? 0 : 1));
    return longest;
  }

  [[nodiscard]] std::vector<MappedCandidate> free_candidates(const MappedTextbook& textbook,
                                                             double rest_units) const {
    run_.time->open_stage(library_params.plans_share);
    if (run_.stopped()) return {};
    const PlanPrices guessed = prices(textbook);
    SearchStats stats;
    std::vector<ShortlistedCore> cores = shortlist_plans(
        rules_, guessed, run_.is_focused() && options_.max_error == 0 ? 0 : options_.effort, stats);
    run_.log.add(stats);
    if (run_.is_focused()) put_selected_first(cores, guessed);
    run_.close_stage(fmt::format("plans ({} cores)", cores.size()), textbook.candidates.size());

    run_.time->open_stage(1);
    if (run_.stopped()) return {};
    std::vector<MappingGoal> goals;
    goals.reserve(first_topologies.size());
    for (const std::string_view topology : first_topologies)
      goals.push_back(goal_of(run_, cores[0].core, topology, false));
    auto named = textbook.by_length.lower_bound(length_of(cores[0].core));
    if (named == textbook.by_length.end()) --named;
    std::vector<MappedLogic> mapped{
        run_.map_thoroughly(goals, run_.one_supply(), named->second.mapping, library_params.top_units)};

    thin_out(cores, run_.designs_that_fit(rest_units, mapped[0].mapping.netlist.size()) /
                        library_params.designs_per_core);
    run_.open_stage(rest_units);
    double weights_fj = 1e-9;
    for (const ShortlistedCore& core : cores) weights_fj += &core == cores.data() ? 0 : core.energy_fj;
    while (mapped.size() < cores.size() && !run_.stopped()) {
      const int first = size_of(mapped);
      for (MappedLogic& own :
           parallel_map(std::min(library_params.wave_cores, size_of(cores) - first), [&](int i) {
             if (run_.stopped()) return MappedLogic{};
             const MappingGoal goal = goal_of(run_, cores[first + i].core, first_topologies[0], false);
             // The neighbour whose recipes fit this core best.
             CellMapping start;
             for (int donor = std::max(0, first - library_params.wave_cores); donor < first; ++donor) {
               CellMapping fitted = run_.anneal(goal, run_.one_supply(), mapped[donor].mapping, {});
               if (fitted.cost_fj() < start.cost_fj()) start = std::move(fitted);
             }
             const MappingEffort effort{run_.moves(rest_units * cores[first + i].energy_fj / weights_fj),
                                        library_params.warm_heat, static_cast<std::uint64_t>(first + i)};
             return run_.map(goal, run_.one_supply(), start, effort);
           }))
        mapped.push_back(std::move(own));
    }

    run_.time->open_stage(library_params.variants_share);
    const CarryStyle style{first_topologies[0], false, {Strategy::optimized, Strategy::uniform}};
    std::vector<MappedCandidate> candidates;
    for (std::vector<MappedCandidate>& own : parallel_map(size_of(mapped), [&](int i) {
           std::vector<MappedCandidate> built{
               candidate_of(run_, rules_, cores[i].core, style).with(mapped[i])};
           for (const Variant& variant : cores[i].variants) {
             if (variant.plan != cores[i].core)
               built.push_back(variant_of(run_, rules_, variant.plan, mapped[i], style));
           }
           return built;
         }))
      std::ranges::move(own, std::back_inserter(candidates));
    return candidates;
  }

  MappingRun& run_;
  const SearchOptions& options_;
  const Circuit& circuit_;
  ErrorCache errors_;
  PlanRules rules_;
};

}  // namespace

OneSupplyDesigns search_adders(MappingRun& run, const Circuit& circuit) {
  return LibrarySearch(run, circuit).run();
}

double rough_cells(const Circuit& circuit, bool registers) {
  constexpr double gates_per_bit = 7;
  return circuit.width() * (gates_per_bit + (registers ? 3 : 0));
}

MappedLogic map_as_written(MappingRun& run, const WordGraph& graph) {
  const WordGraph::Carries& carries = graph.words.back().carries.value();
  const double units =
      carries.keeps_joins || carries.rules.empty() ? library_params.named_units : library_params.top_units;
  const MappingGoal goal = run.goal(graph);
  run.plan(units);
  run.learn_aim(goal);
  return run.map_thoroughly({goal, goal}, run.rails(), {}, units);
}

}  // namespace voltadd
