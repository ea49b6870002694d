// For each number of bits dropped, the exact part is whichever named adder needs the least energy at its own
// lowest supply. The low outputs are all 0, all 1 or ORs, with or without the AND of the top ones as a carry.
// Above a signed adder its sign is extended. Gates that a constant makes needless are left out, as synthesis
// would.

#include "search/structure/textbook.hpp"

#include "search/front/coarse_to_fine.hpp"
#include "search/front/fronts.hpp"
#include "search/structure/annealer.hpp"
#include "search/structure/building.hpp"
#include "search/structure/plan_moves.hpp"
#include "support/parallel.hpp"

namespace voltadd {
namespace {

struct TextbookParams {
  /// How far the quick model may be off. Networks and designs within this of the best are built and measured.
  double doubt_from_reset = 1.02;
  double doubt_in_pipeline = 1.06;
  std::size_t most_networks = 3;

  /// Near the highest supply, a faster network may close where the cheapest by estimate does not.
  double nearly_closed = 0.2;
};
constexpr TextbookParams textbook_params;

struct Narrowed {
  Plan plan;
  Tradeoff estimate = {};
  std::vector<CarryNetwork> networks = {};
};

/// The designs with one core.
std::vector<Narrowed> narrowed(const QuickModel& model, int low, int top, bool carry_in, double doubt) {
  const Problem& probe = model.probe;
  const int width = probe.circuit.width();
  const Plan core = Plan::narrow(width, low, top, carry_in ? std::optional(CellKind::pg) : std::nullopt,
                                 probe.setting.inputs.is_signed);
  std::vector<CarryNetwork> networks;
  for (auto& [topology, network] : ranked_networks(model, core)) {
    const auto is_same = [cost_fj = network.cost_fj()](const CarryNetwork& other) {
      return other.cost_fj() == cost_fj;
    };
    if (std::ranges::any_of(networks, is_same) || networks.size() == textbook_params.most_networks) continue;
    if (networks.empty() || network.cost_fj() <= doubt * networks[0].cost_fj())
      networks.push_back(std::move(network));
  }
  std::vector<Narrowed> designs;
  for (Plan& plan : textbook_plans(model.plans, low, top, carry_in)) {
    const BitFunction own = low > 0 ? plan.bits[0].own : BitFunction::zero;
    Narrowed design{std::move(plan), {networks[0].cost_fj(), 0}, networks};
    for (int k = 0; k < low && own == BitFunction::a_or_b; ++k)
      design.estimate.energy_fj += model.carry_free_fj(CellKind::or_gate, k, networks[0].rails[0]);
    design.estimate.error = probe.judge.predict_error(design.plan.readout());
    if (own == BitFunction::one && design.estimate.error < designs.back().estimate.error) designs.pop_back();
    if (own != BitFunction::one || designs.empty()) designs.push_back(std::move(design));
  }
  return designs;
}

std::vector<Point> built(const QuickModel& model, const Evaluator& base, const Narrowed& design) {
  std::vector<Point> points;
  const auto build = [&](const CarryNetwork& network) {
    const std::optional<Evaluator> evaluator = evaluator_for(base, design.plan, network);
    if (!evaluator) return;
    const int cells = evaluator->setting().circuit.size();
    if (const auto volts = least_closing_v(*evaluator, model.probe, Voltages(cells)))
      points.push_back(point_of(*evaluator, Voltages(cells, *volts)));
  };
  for (const CarryNetwork& network : design.networks) build(network);
  if (!points.empty() || design.networks[0].lateness > textbook_params.nearly_closed) return points;
  for (const auto& [topology, network] : ranked_networks(model, design.plan)) build(network);
  return points;
}

}  // namespace

std::vector<std::pair<std::string_view, CarryNetwork>> ranked_networks(const QuickModel& model,
                                                                       const Plan& core) {
  std::vector<std::pair<std::string_view, CarryNetwork>> ranked;
  ranked.reserve(exact_topology_names.size());
  for (const std::string_view topology : exact_topology_names)
    ranked.emplace_back(topology, closed_on_one_supply(model, core, topology));
  std::ranges::stable_sort(
      ranked, {}, [](const auto& entry) { return std::pair(entry.second.lateness, entry.second.energy_fj); });
  return ranked;
}

Front textbook_front(const QuickModel& model, const Evaluator& base, ProgressSpan span) {
  const Problem& probe = model.probe;
  probe.stop_at(span.at(0.5));
  const double doubt = probe.setting.clocking == Clocking::pipeline ? textbook_params.doubt_in_pipeline
                                                                    : textbook_params.doubt_from_reset;
  std::vector<std::tuple<int, int, bool>> cores;
  for (const int top : useful_tops(model.plans)) {
    for (int low = top + 1; low >= 0; --low) {
      cores.emplace_back(low, top, false);
      if (low > 0 && model.technology.has(CellKind::or_gate)) cores.emplace_back(low, top, true);
    }
  }
  std::vector<Narrowed> designs;
  for (std::vector<Narrowed>& some : parallel_in_order(
           coarse_to_fine(size_of(cores), [&](int i) { return i + 1 == size_of(cores); }), [&](int i) {
             const auto [low, top, carry_in] = cores[i];
             return i > 0 && probe.stopped() ? std::vector<Narrowed>()
                                             : narrowed(model, low, top, carry_in, doubt);
           }))
    std::ranges::move(some, std::back_inserter(designs));

  probe.stop_at(span.to);
  Archive sure;
  for (const Narrowed& design : designs) {
    if (design.networks[0].rails[0] + 1 < size_of(model.supplies))
      sure.offer(std::make_shared<const Candidate>(Candidate{design.estimate, {}, {}, {}}));
  }
  Front front{Strategy::textbook, {}, {}};
  for (std::vector<Point>& points : parallel_in_order(
           coarse_to_fine(size_of(designs), [&](int i) { return i + 1 == size_of(designs); }), [&](int i) {
             const Tradeoff& estimate = designs[i].estimate;
             const bool hopeless = estimate.energy_fj > doubt * sure.energy_to_beat_fj(estimate.error);
             return hopeless || (i > 0 && probe.stopped()) ? std::vector<Point>()
                                                           : built(model, base, designs[i]);
           }))
    std::ranges::move(points, std::back_inserter(front.points));
  keep_strict_front(front, probe.options);
  return front;
}

}  // namespace voltadd
