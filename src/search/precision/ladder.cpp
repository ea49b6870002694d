// A design shares most of its cells with its neighbour, and is annealed so cold that it keeps them. So the
// ladder is one long anneal. Two designs are mapped at a time, and the next two start from the better one.
#include "search/precision/ladder.hpp"

namespace voltadd {
namespace {

struct LadderParams {
  int wave_designs = 2;
  double warm_heat = 0.15;
  double hopelessly_late = 0.6;  ///< In periods. The design after such a one gets few moves.
  double hopeless_share = 0.2;
  double beaten_share =
      0.9;  ///< A ladder ends where a lower rail needs this share of a design's guessed energy.
  /// The share of the work that goes to designs that came out slower than a larger one, and how many times
  /// its first work each of those gets.
  double repair_share = 0.2;
  double repair_factor = 1.5;
};
constexpr LadderParams ladder_params;

/// How much more a design needs than it would on the supply of the best before it, where it is on time.
struct Straggler {
  double excess = 0;
  int place = 0;
  const CellMapping* leader = nullptr;
};

std::vector<Straggler> stragglers_among(const MappingRun& run, const MappedPrecisions& designs,
                                        const MappedPrecisions& donors) {
  std::vector<Straggler> found;
  for (int place = 0; place < size_of(designs); ++place) {
    const MappedPrecision& own = designs[place];
    Straggler worst{0, place};
    for (const std::span<const MappedPrecision> others :
         {std::span(donors), std::span(designs).first(place)}) {
      for (const MappedPrecision& other : others) {
        if (!other.logic.point || other.guessed.energy_fj < own.guessed.energy_fj) continue;
        const double ratio = run.cells.volts(own.logic.mapping.levels.back()) /
                             run.cells.volts(other.logic.mapping.levels.back());
        const double excess = ratio * ratio - 1 + (own.logic.point ? 0 : 1);
        if (excess > worst.excess) worst = {excess, place, &other.logic.mapping};
      }
    }
    if (worst.leader != nullptr) found.push_back(worst);
  }
  std::ranges::stable_sort(found, std::greater{}, &Straggler::excess);
  return found;
}

/// A smaller design should need no higher supply. Where it does, one slow path has often set the pace for all
/// the rest, so it is mapped again from the supply that it should have.
void repair(const Ladder& ladder, MappedPrecisions& designs, const MappedPrecisions& donors,
            double units_per_adder) {
  std::vector<Straggler> stragglers = stragglers_among(ladder.run, designs, donors);
  const auto units_of = [&](const Straggler& own) {
    return ladder_params.repair_factor * units_per_adder * designs[own.place].full_adders;
  };
  int count = 0;
  for (double spent = 0; count < size_of(stragglers) && spent < ladder_params.repair_share * ladder.units;
       ++count)
    spent += units_of(stragglers[count]);
  std::vector<MappedLogic> again = parallel_map(count, [&](int i) {
    if (ladder.run.stopped()) return MappedLogic{};
    const MappedPrecision& design = designs[stragglers[i].place];
    CellMapping start = design.logic.mapping;
    std::tie(start.levels, start.delay_ps) =
        std::tie(stragglers[i].leader->levels, stragglers[i].leader->delay_ps);
    return ladder.run.map(
        ladder.goal(*design.precision), ladder.run.one_supply(), start,
        {ladder.run.moves(units_of(stragglers[i])), ladder_params.warm_heat, designs.size() + i});
  });
  for (std::size_t i = 0; i < again.size(); ++i) {
    MappedLogic& known = designs[stragglers[i].place].logic;
    if (again[i].rank() < known.rank()) known = std::move(again[i]);
  }
}

}  // namespace

MappedPrecisions Ladder::map(MappedPrecisions designs, const std::vector<Tradeoff>& lower,
                             const MappedPrecisions& donors, bool from_nearest) const {
  const LadderParams& params = ladder_params;
  double adders = 1e-9;
  for (const MappedPrecision& design : designs) adders += design.full_adders;
  const double units_per_adder = (1 - params.repair_share) * units / adders;
  const auto is_beaten = [&](const Tradeoff& own) {
    return energy_at_fj(lower, own.error) < params.beaten_share * own.energy_fj;
  };
  const MappedPrecision* leader = donors.data();
  CellMapping earlier = leader->logic.mapping;  // The latest recipe for each signal that any design had.
  int next = 0;
  while (next < size_of(designs) && !run.stopped() && !is_beaten(designs[next].guessed)) {
    const int first = next;
    for (MappedLogic& logic :
         parallel_map(std::min(params.wave_designs, size_of(designs) - first), [&](int i) {
           if (i > 0 && run.stopped()) return MappedLogic{};
           const MappedPrecision& design = designs[first + i];
           const auto distance_fj = [&](const MappedPrecision& own) {
             return std::abs(own.guessed.energy_fj - design.guessed.energy_fj);
           };
           const CellMapping& start =
               (from_nearest ? *std::ranges::min_element(donors, {}, distance_fj) : *leader).logic.mapping;
           const double hope =
               !run.is_focused() && start.lateness > params.hopelessly_late ? params.hopeless_share : 1;
           return run.map(goal(*design.precision), run.one_supply(), start.filled_from(earlier),
                          {run.moves(units_per_adder * hope * design.full_adders), params.warm_heat,
                           static_cast<std::uint64_t>(first + i)});
         })) {
      earlier = logic.mapping.filled_from(earlier);
      designs[next++].logic = std::move(logic);
    }
    leader = &*std::ranges::min_element(&designs[first], designs.data() + next, {},
                                        [](const MappedPrecision& own) {
                                          return own.logic.mapping.cost_fj() / (own.guessed.energy_fj + 1e-9);
                                        });
  }
  designs.resize(next);
  std::erase_if(designs, [](const MappedPrecision& own) { return !own.logic.mapping.netlist.library; });
  repair(*this, designs, donors, units_per_adder);
  return designs;
}

}  // namespace voltadd
