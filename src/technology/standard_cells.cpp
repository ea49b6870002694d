#include "technology/standard_cells.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "support/size.hpp"
#include "support/text.hpp"
#include "technology/arc_tables.hpp"

namespace voltadd {
namespace {

constexpr std::array output_limits{&OutputPin::max_capacitance_ff, &OutputPin::max_transition_ps,
                                   &OutputPin::max_fanout};

bool has_same_pins(const LibraryCell& one, const LibraryCell& other) {
  const auto is_same_output = [](const OutputPin& x, const OutputPin& y) {
    return x.name == y.name && x.function == y.function &&
           std::ranges::equal(x.arcs, y.arcs, &TimingArc::is_like) &&
           std::ranges::equal(x.chained_arcs, y.chained_arcs, &TimingArc::is_like);
  };
  const auto checks = [](const LibraryCell& cell) {
    return cell.flip_flop ? cell.flip_flop->setup.size() : 0;
  };
  return checks(one) == checks(other) &&
         std::ranges::equal(one.inputs, other.inputs, {}, &InputPin::name, &InputPin::name) &&
         std::ranges::equal(one.outputs, other.outputs, is_same_output);
}

/// Leaves every library with the same cells in the same order.
void keep_common_cells(std::vector<CellLibrary>& libraries) {
  std::vector<std::vector<LibraryCell>> kept(libraries.size());
  for (const LibraryCell& cell : libraries[0].cells) {
    if (!is_at_every_supply(cell, libraries)) continue;
    for (std::size_t i = 0; i < libraries.size(); ++i)
      kept[i].push_back(libraries[i].cells[libraries[i].find(cell.name).value()]);
  }
  for (std::size_t i = 0; i < libraries.size(); ++i) libraries[i].cells = std::move(kept[i]);
}

LibraryCell wire_cell(const CellLibrary& library) {
  LibraryCell cell{.name = std::string(wire_cell_name), .inputs = {{"A"}}, .use = CellUse::wire};
  OutputPin& output = cell.outputs.emplace_back("Y", input_truths[0] & all_states(1), 1);
  output.spell_formula(cell.inputs);
  const SlewLoadTable nothing{{}, {}, {0}};
  for (const int edge : {rising, falling}) {
    cell.inputs[0].edge_loads_ff[edge] = {0};
    cell.inputs[0].energy_fj[edge] = {nothing};
    const ArcFigures figures{{nothing}, {{{}, {}, library.input_slews_ps[edge]}}, {nothing}};
    output.arcs.push_back({1, edge, edge, std::make_shared<const ArcFigures>(figures)});
  }
  return cell;
}

/// The smallest inverter's pins, edges and delay for each added load, around the shifter's own figures. Those
/// are for one pin.
LibraryCell stand_in_shifter(const CellLibrary& library, const std::string& inverter,
                             const LevelShifter& shifter, double wire_ff) {
  LibraryCell cell = library.cells[library.find(inverter).value()];
  const double volts = library.supplies_v[0];
  const OutputPin inverted = std::exchange(cell.outputs[0], {"Y", 0b10, 1});
  std::tie(cell.name, cell.inputs[0].name) = std::pair(stand_in_shifter_name, "A");
  std::tie(cell.use, cell.area_um2) = std::pair(CellUse::level_shifter, shifter.area_um2);
  cell.outputs[0].spell_formula(cell.inputs);
  const double pin_ff = cell.inputs[0].load_ff + wire_ff;
  for (const int edge : {rising, falling}) {
    const ArcFigures& own = *std::ranges::find(inverted.arcs, edge, &TimingArc::output_edge)->figures;
    const double slew_ps = library.step_slews_ps[edge][0];
    const double delay_ps =
        (edge == falling ? shifter.fall_delay_ps.value_or(shifter.delay_ps) : shifter.delay_ps)(volts);
    const auto by_load = [&](const SlewLoadTable& table, double more_ps) {
      return tabulated({}, table.loads_ff,
                       [&](double, double load_ff) { return table.at(slew_ps, load_ff) + more_ps; });
    };
    const ArcFigures figures{{by_load(own.delay_ps[0], delay_ps - own.delay_ps[0].at(slew_ps, pin_ff))},
                             {by_load(own.slew_ps[0], 0)},
                             {{{}, {}, {shifter.energy_fj(volts) / 2}}}};
    cell.outputs[0].arcs.push_back({1, edge, edge, std::make_shared<const ArcFigures>(figures)});
    cell.inputs[0].energy_fj[edge] = {{{}, {}, {0}}};
  }
  return cell;
}

/// Makes the figures of a supply from those of the two around it.
struct SupplyBlend {
  double delay_share;  ///< Of the way from the higher supply's delay to the lower one's.
  double volts_share;  ///< Likewise.
  double low_pace;     ///< How much slower the lower supply is than this one.
  double high_pace;
  double low_energy;  ///< What V² makes of the lower supply's energies.
  double high_energy;

  /// Each end is read at the slew that is as slow for it as this one is here.
  [[nodiscard]] SlewLoadTable of(const SlewLoadTable& low, const SlewLoadTable& high, bool is_energy) const {
    std::vector<double> slews_ps = high.slews_ps;
    for (double& slew_ps : slews_ps) slew_ps /= high_pace;
    return tabulated(std::move(slews_ps), high.loads_ff, [&](double slew_ps, double load_ff) {
      return std::lerp(high.at(slew_ps * high_pace, load_ff) * (is_energy ? high_energy : 1),
                       low.at(slew_ps * low_pace, load_ff) * (is_energy ? low_energy : 1),
                       is_energy ? volts_share : delay_share);
    });
  }

  void apply(const std::vector<TimingArc>& low, std::vector<TimingArc>& high) const {
    for (std::size_t i = 0; i < high.size(); ++i) {
      const ArcFigures& x = *low[i].figures;
      const ArcFigures& y = *high[i].figures;
      high[i].figures =
          std::make_shared<const ArcFigures>(ArcFigures{{of(x.delay_ps[0], y.delay_ps[0], false)},
                                                        {of(x.slew_ps[0], y.slew_ps[0], false)},
                                                        {of(x.energy_fj[0], y.energy_fj[0], true)}});
    }
  }

  void apply(const LibraryCell& low, LibraryCell& high) const {
    high.leakage_nw = Curve::power_law(std::lerp(high.leakage_nw(1), low.leakage_nw(1), volts_share), 1, 0);
    for (std::size_t i = 0; i < high.inputs.size(); ++i) {
      InputPin& pin = high.inputs[i];
      pin.load_ff = std::lerp(pin.load_ff, low.inputs[i].load_ff, volts_share);
      pin.max_transition_ps = std::min(pin.max_transition_ps, low.inputs[i].max_transition_ps);
      for (const int edge : {rising, falling}) {
        pin.edge_loads_ff[edge] = {
            std::lerp(pin.edge_loads_ff[edge][0], low.inputs[i].edge_loads_ff[edge][0], volts_share)};
        pin.energy_fj[edge] = {of(low.inputs[i].energy_fj[edge][0], pin.energy_fj[edge][0], true)};
      }
    }
    for (std::size_t i = 0; i < high.outputs.size(); ++i) {
      OutputPin& pin = high.outputs[i];
      for (const auto limit : output_limits) pin.*limit = std::min(pin.*limit, low.outputs[i].*limit);
      apply(low.outputs[i].arcs, pin.arcs);
      apply(low.outputs[i].chained_arcs, pin.chained_arcs);
    }
    if (!high.flip_flop || !low.flip_flop) return;
    apply(low.flip_flop->setup, high.flip_flop->setup);
    apply(low.flip_flop->hold, high.flip_flop->hold);
    for (const auto limit_ps : {&FlipFlop::min_period_ps, &FlipFlop::min_pulse_ps})
      *high.flip_flop.*limit_ps = Curve::power_law(
          std::lerp((*high.flip_flop.*limit_ps)(1), (*low.flip_flop.*limit_ps)(1), delay_share), 1, 0);
    high.flip_flop->holding_one_fj =
        Curve::power_law(std::lerp(high.flip_flop->holding_one_fj(1) * high_energy,
                                   low.flip_flop->holding_one_fj(1) * low_energy, volts_share),
                         1, 0);
  }
};

/// Joins libraries of one supply each into one with a table for each.
class SupplyStack {
 public:
  SupplyStack(const std::vector<CellLibrary>& layers, const Technology& technology)
      : layers_(layers), technology_(technology), stacked_(layers.back()) {
    stacked_.supplies_v = each([](const CellLibrary& layer) { return layer.supplies_v[0]; });
    for (const int edge : {rising, falling}) {
      stacked_.input_slews_ps[edge] =
          each([&](const CellLibrary& layer) { return layer.input_slews_ps[edge][0]; });
      stacked_.step_slews_ps[edge] =
          each([&](const CellLibrary& layer) { return layer.step_slews_ps[edge][0]; });
    }
  }

  CellLibrary run() {
    for (std::size_t type = 0; type < stacked_.cells.size(); ++type) {
      LibraryCell& cell = stacked_.cells[type];
      cell.leakage_nw = curve([&](const CellLibrary& layer) { return layer.cells[type].leakage_nw(1); });
      for (std::size_t input = 0; input < cell.inputs.size(); ++input) stack_input(type, input);
      for (std::size_t output = 0; output < cell.outputs.size(); ++output) {
        for (const auto arcs : {&OutputPin::arcs, &OutputPin::chained_arcs})
          stack_arcs(
              cell.outputs[output].*arcs, [&](const CellLibrary& layer) -> auto& {
                return layer.cells[type].outputs[output].*arcs;
              });
        for (const auto limit : output_limits)
          cell.outputs[output].*limit =
              each([&](const CellLibrary& layer) { return (layer.cells[type].outputs[output].*limit)[0]; });
        cell.outputs[output].energy_fj = curve([&](const CellLibrary& layer) {
          return typical_energy_fj(layer.cells[type].outputs[output], layer.step_slews_ps[rising][0],
                                   technology_.output_load_ff);
        });
      }
      if (cell.flip_flop) stack_flip_flop(type, *cell.flip_flop);
    }
    return std::move(stacked_);
  }

 private:
  template <class Value>
  [[nodiscard]] auto each(Value value) const -> std::vector<decltype(value(CellLibrary()))> {
    std::vector<decltype(value(CellLibrary()))> all;
    all.reserve(layers_.size());
    for (const CellLibrary& layer : layers_) all.push_back(value(layer));
    return all;
  }

  template <class Value>
  [[nodiscard]] Curve curve(Value value) const {
    return Curve::table(stacked_.supplies_v, each(value));
  }

  /// A net's energy takes one capacitance for each pin, so what a supply adds to that is spent inside.
  void stack_input(std::size_t type, std::size_t input) {
    InputPin& pin = stacked_.cells[type].inputs[input];
    const auto own = [&](const CellLibrary& layer) -> const InputPin& {
      return layer.cells[type].inputs[input];
    };
    pin.load_ff = own(layers_[0]).load_ff;
    pin.max_transition_ps = each([&](const CellLibrary& layer) { return own(layer).max_transition_ps[0]; });
    for (const int edge : {rising, falling}) {
      pin.edge_loads_ff[edge] =
          each([&](const CellLibrary& layer) { return own(layer).edge_loads_ff[edge][0]; });
      pin.energy_fj[edge] = each([&](const CellLibrary& layer) {
        SlewLoadTable table = own(layer).energy_fj[edge][0];
        for (double& energy_fj : table.values)
          energy_fj += (own(layer).load_ff - pin.load_ff) * std::pow(layer.supplies_v[0], 2) / 2;
        return table;
      });
    }
  }

  template <class Arcs>
  void stack_arcs(std::vector<TimingArc>& arcs, Arcs arcs_in) const {
    for (std::size_t i = 0; i < arcs.size(); ++i) {
      if (i > 0 && arcs[i].has_edges_of(arcs[i - 1])) {
        arcs[i].figures = arcs[i - 1].figures;
        continue;
      }
      const auto tables = [&](std::vector<SlewLoadTable> ArcFigures::*field) {
        return each([&](const CellLibrary& layer) { return (*arcs_in(layer)[i].figures.*field)[0]; });
      };
      arcs[i].figures = std::make_shared<const ArcFigures>(ArcFigures{
          tables(&ArcFigures::delay_ps), tables(&ArcFigures::slew_ps), tables(&ArcFigures::energy_fj)});
    }
  }

  /// The clock rises and falls in every cycle, and its pin and wire are paid for.
  void stack_flip_flop(std::size_t type, FlipFlop& flip_flop) {
    const auto own = [&](const CellLibrary& layer) -> const FlipFlop& {
      return layer.cells[type].flip_flop.value();
    };
    for (const auto checks : {&FlipFlop::setup, &FlipFlop::hold})
      stack_arcs(
          flip_flop.*checks, [&](const CellLibrary& layer) -> auto& { return own(layer).*checks; });
    for (const auto figure : {&FlipFlop::holding_one_fj, &FlipFlop::min_period_ps, &FlipFlop::min_pulse_ps})
      flip_flop.*figure = curve([&](const CellLibrary& layer) { return (own(layer).*figure)(1); });
    const auto cycle_fj = [&](double more_ff) {
      return curve([&](const CellLibrary& layer) {
        const InputPin& clock = layer.cells[type].inputs[flip_flop.clock];
        double energy_fj = (clock.load_ff + more_ff) * std::pow(layer.supplies_v[0], 2);
        for (const int edge : {rising, falling})
          energy_fj += clock.energy_fj[edge][0].at(layer.input_slews_ps[edge][0], 0);
        return energy_fj;
      });
    };
    stacked_.cells[type].cycle_energy_fj = cycle_fj(technology_.wire_ff);
    flip_flop.inner_cycle_fj = cycle_fj(-stacked_.cells[type].inputs[flip_flop.clock].load_ff);
  }

  const std::vector<CellLibrary>& layers_;
  const Technology& technology_;
  CellLibrary stacked_;
};

/// Gates are measured with a driver on another supply, and flip-flops are not. A slower driver stretches the
/// data's edge, and with it the setup time. A faster one earns nothing, since its own inputs may be slow.
void add_setup_steps(std::vector<CellLibrary>& by_supply, const Curve& step_scale_ps) {
  const CellLibrary& lowest = by_supply[0];
  for (std::size_t type = 0; type < lowest.cells.size(); ++type) {
    const std::optional<FlipFlop>& flip_flop = lowest.cells[type].flip_flop;
    for (std::size_t i = 0; flip_flop && i < flip_flop->setup.size(); ++i) {
      const TimingArc& arc = flip_flop->setup[i];
      const SlewLoadTable& setup_ps = arc.figures->delay_ps[0];
      const double edge_ps = setup_ps.at(lowest.step_slews_ps[arc.input_edge][0], 0) - setup_ps.at(0, 0);
      const ArcStep step{.quadratic_up = std::max(0.0, edge_ps) / step_scale_ps(lowest.supplies_v[0])};
      for (CellLibrary& own : by_supply) own.cells[type].flip_flop.value().setup[i].step = step;
    }
  }
}

}  // namespace

bool is_at_every_supply(const LibraryCell& cell, const std::vector<CellLibrary>& by_supply) {
  return std::ranges::all_of(by_supply, [&](const CellLibrary& library) {
    const std::optional<int> type = library.find(cell.name);
    return type && has_same_pins(cell, library.cells[*type]);
  });
}

double typical_energy_fj(const OutputPin& pin, double slew_ps, double load_ff) {
  double sum_fj = 0;
  for (const TimingArc& arc : pin.arcs) sum_fj += arc.figures->energy_fj[0].at(slew_ps, load_ff);
  return std::max(0.0, 2 * sum_fj / std::max(1, size_of(pin.arcs)));
}

StandardCells::StandardCells(std::vector<CellLibrary> by_supply, const Technology& technology)
    : by_supply_(std::move(by_supply)), carry_delay_ps_(technology.cell(CellKind::grey).delay_at(0)) {
  keep_common_cells(by_supply_);
  add_setup_steps(by_supply_, carry_delay_ps_);
  for (CellLibrary& own : by_supply_) own.cells.push_back(wire_cell(own));
  stack(technology);
}

void StandardCells::stack(const Technology& technology) {
  std::vector<CellLibrary> layers;
  for (const double volts : technology.arcs->supplies_v) layers.push_back(at(volts));
  library_ = std::make_shared<const CellLibrary>(SupplyStack(layers, technology).run());
}

StandardCells StandardCells::with_shifter(const LevelShifter& shifter, const Technology& technology) const {
  const auto size_of_inverter = [](const LibraryCell& cell) {
    return cell.use == CellUse::free && cell.is_repeater() && cell.inverts() ? cell.inputs[0].load_ff
                                                                             : no_limit;
  };
  const LibraryCell& inverter = *std::ranges::min_element(library_->cells, {}, size_of_inverter);
  if (size_of_inverter(inverter) == no_limit) reject("the library has no usable inverter");
  StandardCells cells = *this;
  for (CellLibrary& own : cells.by_supply_)
    own.cells.push_back(stand_in_shifter(own, inverter.name, shifter, technology.wire_ff));
  cells.stack(technology);
  return cells;
}

CellLibrary StandardCells::at(double volts) const {
  const auto high = std::ranges::find_if(
      by_supply_.begin(), by_supply_.end() - 1,
      [&](const CellLibrary& own) { return own.supplies_v[0] > volts - supply_tolerance_v; });
  CellLibrary library = *high;
  const double high_v = std::exchange(library.supplies_v[0], volts);
  if (high == by_supply_.begin() || volts > high_v - supply_tolerance_v) return library;

  const CellLibrary& low = high[-1];
  const double low_v = low.supplies_v[0];
  const double volts_share = (high_v - volts) / (high_v - low_v);
  const double own_ps = carry_delay_ps_(volts);
  const double low_ps = carry_delay_ps_(low_v);
  const double high_ps = carry_delay_ps_(high_v);
  const SupplyBlend blend{low_ps > high_ps ? (own_ps - high_ps) / (low_ps - high_ps) : volts_share,
                          volts_share,
                          low_ps / own_ps,
                          high_ps / own_ps,
                          std::pow(volts / low_v, 2),
                          std::pow(volts / high_v, 2)};
  for (const auto slews : {&CellLibrary::input_slews_ps, &CellLibrary::step_slews_ps}) {
    for (const int edge : {rising, falling})
      (library.*slews)[edge][0] =
          std::lerp((library.*slews)[edge][0], (low.*slews)[edge][0], blend.delay_share);
  }
  for (std::size_t type = 0; type < library.cells.size(); ++type)
    blend.apply(low.cells[type], library.cells[type]);
  return library;
}

}  // namespace voltadd
