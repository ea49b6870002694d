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
  double rough_units = 0.2;  ///< For the rest of the front, where only the selected design is wanted.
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

  std::vector<FoundFront> run() {
    const bool is_free = options_.structure.has_value();
    const bool has_rails = run_.rails().count > 1 || (run_.rails().grouped && run_.cells.levels() > 1);
    const double textbook_units =
        options_.selected_only ? library_params.focused_textbook_units : library_params.textbook_units;
    const double rest_units =
        options_.selected_only ? library_params.rough_units : library_params.narrower_units;
    const double named_units = library_params.named_units + (narrows() ? rest_units / 3 : 0);
    run_.plan(textbook_units +
              (is_free ? library_params.top_units + rest_units : named_units * (has_rails ? 2 : 1)));
    run_.learn_aim(goal_of(run_, Plan::narrow(rules_.width, 0, rules_.width - 1, {}, rules_.is_signed),
                           first_topologies[0], false));

    std::vector<FoundFront> fronts(1);
    if (!is_free) fronts[0].points = named_points(run_.rails(), rest_units / 3);
    if (!is_free)
      fronts.push_back({Strategy::uniform,
                        has_rails ? named_points(run_.one_supply(), rest_units / 3) : fronts[0].points});
    const auto [shortest, longest] = textbook_lengths();
    const MappedTextbook textbook = !is_free && run_.stopped()
                                        ? MappedTextbook{}
                                        : mapped_textbook(run_, rules_, shortest, longest, textbook_units);
    run_.close_stage("textbook", textbook.points.size());
    if (is_free) fronts[0].points = free_points(textbook, rest_units);
    if (options_.textbook) fronts.push_back({Strategy::textbook, textbook.points, is_free});
    for (std::size_t i = 1; i < fronts.size(); ++i) {
      if (fronts[i].allowed) std::ranges::copy(fronts[i].points, std::back_inserter(fronts[0].points));
    }
    for (FoundFront& front : fronts) keep_front(front.points);
    run_.close_stage("cells and supplies", fronts[0].points.size());
    return fronts;
  }

 private:
  /// With gating, a named exact adder may drop its low bits.
  [[nodiscard]] bool narrows() const {
    return options_.supply.gating && std::ranges::count(exact_topology_names, circuit_.spec().topology) > 0;
  }

  [[nodiscard]] std::pair<int, int> textbook_lengths() const {
    if (!options_.selected_only || options_.energy_budget_fj) return {0, rules_.width};
    // ORs and a carry in are worth up to two bits.
    const int top = useful_tops(rules_)[0];
    int length = top + 1;
    while (length > 0 && rules_.error(Plan::narrow(rules_.width, top + 2 - length, top, {},
                                                   rules_.is_signed)) <= options_.max_error)
      --length;
    return {options_.max_error > 0 ? std::max(0, length - 3) : length, length};
  }

  [[nodiscard]] std::vector<FoundDesign> named_points(MappingRails rails, double narrower_units) const {
    std::vector<FoundDesign> points;
    MappedLogic last = run_.map_thoroughly({run_.goal(graph_of(circuit_, run_.conditions->registers))}, rails,
                                           {}, library_params.named_units);
    if (last.point) {
      points.push_back(*last.point);
      points.back().tradeoff.error = errors_(settled_readout(circuit_));
    }
    constexpr int wave = 2;
    const int width = rules_.width;
    for (int first = 1; first <= width && narrows() && !run_.stopped(); first += wave) {
      std::vector<MappedLogic> found = parallel_map(std::min(wave, width + 1 - first), [&](int i) {
        const Plan plan = Plan::narrow(width, first + i, width - 1, {}, rules_.is_signed);
        const MappingGoal goal = goal_of(run_, plan, circuit_.spec().topology, true);
        MappedLogic own = run_.map(
            goal, rails, last.mapping,
            {run_.moves(narrower_units * 2 * (width - first - i) / width / width), library_params.warm_heat});
        if (own.point) name_plan(run_, rules_, plan, *own.point);
        return own;
      });
      for (const MappedLogic& own : found) {
        if (own.point) points.push_back(*own.point);
      }
      last = std::move(found.back());
    }
    run_.close_stage(rails.count == 1 && !rails.grouped ? "named adder on one supply" : "named adder",
                     points.size());
    return points;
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

  static int length_of(const Plan& plan) {
    int longest = 0;
    for (int k = 0; k <= plan.width(); ++k)
      longest = std::max(
          longest, std::min(k + 1, plan.width()) - plan.bits[k].carry_start - (plan.in_core(k) ? 0 : 1));
    return longest;
  }

  [[nodiscard]] std::vector<FoundDesign> free_points(const MappedTextbook& textbook,
                                                     double rest_units) const {
    const PlanPrices guessed = prices(textbook);
    SearchStats stats;
    std::vector<ShortlistedCore> cores = shortlist_plans(
        rules_, guessed, options_.selected_only && options_.max_error == 0 ? 0 : options_.effort, stats);
    run_.log.add(stats);
    if (options_.selected_only) put_selected_first(cores, guessed);
    run_.close_stage(fmt::format("plans ({} cores)", cores.size()), textbook.points.size());

    std::vector<MappingGoal> goals;
    goals.reserve(first_topologies.size());
    for (const std::string_view topology : first_topologies)
      goals.push_back(goal_of(run_, cores[0].core, topology, false));
    auto named = textbook.by_length.lower_bound(length_of(cores[0].core));
    if (named == textbook.by_length.end()) --named;
    std::vector<MappedLogic> mapped{
        run_.map_thoroughly(goals, run_.rails(), named->second.mapping, library_params.top_units)};

    double weights_fj = 1e-9;
    for (const ShortlistedCore& core : cores) weights_fj += &core == cores.data() ? 0 : core.energy_fj;
    while (mapped.size() < cores.size() && !run_.stopped()) {
      const int first = size_of(mapped);
      for (MappedLogic& own :
           parallel_map(std::min(library_params.wave_cores, size_of(cores) - first), [&](int i) {
             const MappingGoal goal = goal_of(run_, cores[first + i].core, first_topologies[0], false);
             // The neighbour whose recipes fit this core best.
             CellMapping start;
             for (int donor = std::max(0, first - library_params.wave_cores); donor < first; ++donor) {
               CellMapping fitted = run_.anneal(goal, run_.rails(), mapped[donor].mapping, {});
               if (fitted.energy_fj * (1 + fitted.lateness) < start.energy_fj * (1 + start.lateness))
                 start = std::move(fitted);
             }
             const MappingEffort effort{run_.moves(rest_units * cores[first + i].energy_fj / weights_fj),
                                        library_params.warm_heat, static_cast<std::uint64_t>(first + i)};
             return run_.map(goal, run_.rails(), start, effort);
           }))
        mapped.push_back(std::move(own));
    }

    std::vector<FoundDesign> points;
    for (std::vector<FoundDesign>& own : parallel_map(size_of(mapped), [&](int i) {
           std::vector<FoundDesign> built;
           if (mapped[i].point) name_plan(run_, rules_, cores[i].core, built.emplace_back(*mapped[i].point));
           for (const Variant& variant : cores[i].variants) {
             if (variant.plan == cores[i].core) continue;
             if (auto point = point_of_plan(run_, rules_, variant.plan, mapped[i], run_.rails(),
                                            first_topologies[0], false))
               built.push_back(std::move(*point));
           }
           return built;
         }))
      std::ranges::move(own, std::back_inserter(points));
    return points;
  }

  MappingRun& run_;
  const SearchOptions& options_;
  const Circuit& circuit_;
  ErrorCache errors_;
  PlanRules rules_;
};

}  // namespace

FoundFronts search_adders(MappingRun& run, const Circuit& circuit) {
  return run.result(LibrarySearch(run, circuit).run());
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
