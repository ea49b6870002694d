// One edge may give back energy that the opposite edge took, and one input may make up for another. So
// energies are judged over a whole cycle, and in the mean over a cell's inputs.
#include "input/liberty/impossible_tables.hpp"

#include <fmt/format.h>
#include <fnmatch.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "support/size.hpp"
#include "support/text.hpp"

namespace voltadd {
namespace {

/// Of the energy that charges a cell's pin. Libraries subtract the load's energy from a measured one, which
/// leaves noise around 0.
constexpr double noise_share = 0.05;
constexpr double typical_fanout = 3;

double pin_cycle_fj(const InputPin& pin, double slew_ps) {
  return pin.energy_fj[rising][0].at(slew_ps, 0) + pin.energy_fj[falling][0].at(slew_ps, 0);
}

/// Inside the cell, for a rise and a fall of one output.
double output_cycle_fj(const LibraryCell& cell, const OutputPin& output, double slew_ps, double load_ff) {
  double sum_fj = 0;
  for (const TimingArc& arc : output.arcs) {
    sum_fj += 2 * arc.figures->energy_fj[0].at(slew_ps, load_ff);
    sum_fj += cell.flip_flop ? 0 : pin_cycle_fj(cell.inputs[std::countr_zero(arc.inputs)], slew_ps);
  }
  return sum_fj / std::max(1, size_of(output.arcs));
}

std::string_view impossible_figure(const LibraryCell& cell, double volts, double slew_ps) {
  constexpr std::string_view negative_energy = "a negative energy for a whole cycle";
  if (cell.inputs.empty()) return {};
  const double pin_ff = std::ranges::min(cell.inputs, {}, &InputPin::load_ff).load_ff;
  if (pin_ff < 0) return "a negative capacitance";
  const double least_fj = -noise_share * pin_ff * volts * volts;
  if (cell.flip_flop && pin_cycle_fj(cell.inputs[cell.flip_flop->clock], slew_ps) < least_fj)
    return negative_energy;
  for (const OutputPin& output : cell.outputs) {
    // One of two outputs may be left open.
    for (const double load_ff : {cell.outputs.size() > 1 ? 0 : pin_ff, typical_fanout * pin_ff}) {
      if (output_cycle_fj(cell, output, slew_ps, load_ff) < least_fj) return negative_energy;
    }
    for (const TimingArc& arc : output.arcs) {
      if (arc.figures->slew_ps[0].at(slew_ps, typical_fanout * pin_ff) < 0)
        return "a negative transition time";
    }
  }
  return {};
}

/// Some libraries share a cell's energy out among its outputs by their loads, and so lose it as those fall. A
/// search cannot do without the smallest full and half adder, whose tables come right at a load of a pin or
/// two. A larger one would win by this fault alone.
bool loses_energy_beside_smaller(const LibraryCell& cell, const CellLibrary& library) {
  constexpr double vanishing_share = 0.1;  // Of the energy at a typical load.
  const auto is_smaller = [&](const LibraryCell& other) {
    return other.use == CellUse::free && !other.flip_flop && other.outputs.size() == 2 &&
           other.inputs.size() == cell.inputs.size() && other.area_um2 < cell.area_um2;
  };
  const auto vanishes = [&](const OutputPin& output) {
    const double slew_ps = library.step_slews_ps[rising][0];
    return output_cycle_fj(cell, output, slew_ps, 0) <
           vanishing_share * output_cycle_fj(cell, output, slew_ps, typical_fanout * cell.inputs[0].load_ff);
  };
  return cell.outputs.size() == 2 && !cell.inputs.empty() && !cell.flip_flop &&
         std::ranges::any_of(cell.outputs, vanishes) && std::ranges::any_of(library.cells, is_smaller);
}

}  // namespace

void set_impossible_cells_aside(std::vector<CellLibrary>& by_supply,
                                const std::vector<std::string>& trusted) {
  std::map<std::string, std::string_view> figures;
  for (const CellLibrary& library : by_supply) {
    for (const LibraryCell& cell : library.cells) {
      const std::string_view figure =
          loses_energy_beside_smaller(cell, library)
              ? "next to no energy without a load"
              : impossible_figure(cell, library.supplies_v[0], library.step_slews_ps[rising][0]);
      if (!figure.empty() && cell.use != CellUse::dont_use) figures.try_emplace(cell.name, figure);
    }
  }
  for (CellLibrary& library : by_supply) {
    for (LibraryCell& cell : library.cells) {
      const auto names_it = [&](const std::string& pattern) {
        return fnmatch(pattern.c_str(), cell.name.c_str(), 0) == 0;
      };
      // Libraries often mark their clock gates, since a flow places those by name.
      if (cell.is_clock_gate() && std::ranges::any_of(trusted, names_it)) cell.use = CellUse::free;
      if (!figures.contains(cell.name)) continue;
      cell.impossible = figures[cell.name];
      if (std::ranges::none_of(trusted, names_it)) cell.use = CellUse::dont_use;
    }
  }
}

std::optional<std::string> describe_impossible(const std::vector<const LibraryCell*>& cells) {
  std::map<std::string, std::vector<std::string>> names;
  for (const LibraryCell* cell : cells) {
    if (cell->impossible.empty()) continue;
    std::vector<std::string>& own = names[cell->impossible];
    if (std::ranges::count(own, one_line(cell->name)) == 0) own.push_back(one_line(cell->name));
  }
  if (names.empty()) return std::nullopt;
  std::vector<std::string> parts;
  parts.reserve(names.size());
  for (const auto& [figure, own] : names)
    parts.push_back(fmt::format("{} give {}", fmt::join(own, ", "), figure));
  return fmt::format("the tables of {}, which cannot be true", fmt::join(parts, "; those of "));
}

std::optional<std::string> describe_cells_set_aside(const CellLibrary& library) {
  std::vector<const LibraryCell*> unused;
  for (const LibraryCell& cell : library.cells) {
    if (cell.use == CellUse::dont_use) unused.push_back(&cell);
  }
  const std::optional<std::string> sentence = describe_impossible(unused);
  if (!sentence) return std::nullopt;
  return *sentence + ". No search uses such a cell, unless the technology is made with --trust or 'trust'";
}

std::optional<std::string> describe_steep_energy(const std::vector<CellLibrary>& by_supply) {
  constexpr double steepest_power = 3;
  constexpr double least_span = 1.1;  // Between nearer supplies, a table's noise would decide.
  const CellLibrary& low = by_supply.front();
  const CellLibrary& high = by_supply.back();
  const auto area_um2 = [&](const LibraryCell& cell) {
    return cell.is_plain_flip_flop() && cell.use == CellUse::free && high.find(cell.name) ? cell.area_um2
                                                                                          : no_limit;
  };
  const auto smallest = std::ranges::min_element(low.cells, {}, area_um2);
  const double span = high.supplies_v[0] / low.supplies_v[0];
  if (span < least_span || smallest == low.cells.end() || area_um2(*smallest) == no_limit)
    return std::nullopt;
  const auto clock_fj = [&](const CellLibrary& library) {
    const LibraryCell& cell = library.cells[library.find(smallest->name).value()];
    return pin_cycle_fj(cell.inputs[cell.flip_flop.value_or(FlipFlop{}).clock],
                        library.input_slews_ps[rising][0]);
  };
  if (clock_fj(low) <= 0 || clock_fj(high) / clock_fj(low) < std::pow(span, steepest_power))
    return std::nullopt;
  return fmt::format(
      "the clock energy of {} falls {:.1f} times from {} V to {} V, where the square of the supply gives "
      "{:.1f}; "
      "what a lower supply saves is likely overstated",
      one_line(smallest->name), clock_fj(high) / clock_fj(low), high.supplies_v[0], low.supplies_v[0],
      span * span);
}

}  // namespace voltadd
