// Every input of every gate is pulsed in each state in which it switches an output. An arc takes the slowest
// of its states, and their mean energy. A larger size is the same gate several times over, so its tables
// follow.

#include "silicon/spice/standard_library.hpp"

#include <algorithm>
#include <cmath>

#include "silicon/spice/step_fit.hpp"
#include "support/parallel.hpp"
#include "support/size.hpp"
#include "support/text.hpp"

namespace voltadd {
namespace {

/// In carry inputs with their wires. The first driver is an operand's ideal edge.
constexpr std::array<double, 4> driver_fanouts = {0, 2, 6, 18};
constexpr std::array<double, 3> load_fanouts = {0.8, 3.5, 14};
constexpr int typical_driver = 1;
constexpr int typical_load = 1;
constexpr int grid_runs = driver_fanouts.size() * load_fanouts.size();
constexpr double most_fanout = 24;  ///< The tables go straight on up to this.

/// The noise of a simulation is far above this, and the file is half as long.
double four_digits(double value) { return parse_number(fmt::format("{:.4g}", value)).value_or(0); }

SlewLoadTable rounded(SlewLoadTable table) {
  for (std::vector<double>* values : {&table.slews_ps, &table.loads_ff, &table.values})
    std::ranges::transform(*values, values->begin(), four_digits);
  return table;
}

SlewLoadTable constant_table(double value) { return {{}, {}, {four_digits(value)}}; }

std::vector<GateTrial> single_trials() {
  std::vector<GateTrial> trials;
  for (int gate = 0; gate < size_of(own_gates()); ++gate) {
    const int inputs = size_of(own_gates()[gate].inputs);
    for (int input = 0; input < inputs; ++input) {
      for (unsigned state = 0; state >> inputs == 0; ++state) {
        if ((state >> input & 1U) == 0 && edge_after_rise({gate, input, state}, 0))
          trials.push_back({gate, input, state});
      }
    }
  }
  return trials;
}

LibraryCell side_by_side(LibraryCell cell, const std::string& name, int size,
                         const Transistors& transistors) {
  cell.name = name;
  cell.area_um2 = four_digits(estimated_area_um2(transistors, name));
  cell.leakage_nw = Curve::power_law(size * cell.leakage_nw(1), 1, 0);
  for (InputPin& pin : cell.inputs) {
    pin.load_ff *= size;
    for (BySupply& loads_ff : pin.edge_loads_ff) loads_ff[0] *= size;
  }
  cell.outputs[0].max_capacitance_ff[0] *= size;
  for (TimingArc& arc : cell.outputs[0].arcs) {
    ArcFigures figures = *arc.figures;
    for (SlewLoadTable* table : {figures.delay_ps.data(), figures.slew_ps.data(), figures.energy_fj.data()}) {
      for (double& load_ff : table->loads_ff) load_ff *= size;
    }
    for (double& energy_fj : figures.energy_fj[0].values) energy_fj *= size;
    arc.figures = std::make_shared<const ArcFigures>(std::move(figures));
  }
  return cell;
}

class StandardMeasurer {
 public:
  StandardMeasurer(const StandardBench& bench, const BySupply& units_ps, const Characterization& figures)
      : bench_(bench),
        units_ps_(units_ps),
        figures_(figures),
        supplies_v_(figures.supplies_v),
        pin_ff_(figures.cells[static_cast<int>(CellKind::grey)].pins_ff[2] + figures.wire_ff) {
    // Two inputs of an XOR that switch together cost energy, though its output stays.
    for (int gate = 0; gate < size_of(own_gates()); ++gate) {
      if (own_gates()[gate].inputs.size() > 1 && !edge_after_rise({gate, 0, 0, no_pin, true}, 0) &&
          edge_after_rise({gate, 0, 0}, 0))
        pairs_.push_back({gate, 0, 0, no_pin, true});
    }
    readings_ = parallel_map(size_of(supplies_v_) * grid_runs, [&](int task) {
      std::vector<GateTrial> trials = trials_;
      const int driver = task % grid_runs / size_of(load_fanouts);
      const int load = task % size_of(load_fanouts);
      if (driver == typical_driver && load == typical_load)
        trials.insert(trials.end(), pairs_.begin(), pairs_.end());
      return bench.gates(trials, conditions_at(task / grid_runs, driver, load), pin_ff_);
    });
    measure_steps();
  }

  [[nodiscard]] CellLibrary library_at(int point) const {
    const auto slews = [&](int driver) { return reading(point, driver, 0, 0).input_slews_ps; };
    CellLibrary library{.cells = {}, .supplies_v = {supplies_v_[point]}, .standard_cells = true};
    for (const int edge : {rising, falling}) {
      library.input_slews_ps[edge] = {four_digits(slews(0)[rising])};
      library.step_slews_ps[edge] = {four_digits(slews(typical_driver)[edge])};
    }
    for (int gate = 0; gate < size_of(own_gates()); ++gate) {
      const LibraryCell cell = library.cells.emplace_back(gate_at(gate, point));
      for (const int size : own_gates()[gate].larger_sizes)
        library.cells.push_back(
            side_by_side(cell, own_gates()[gate].name_at(size), size, figures_.transistors.value()));
    }
    for (const OwnClocked kind :
         {OwnClocked::flip_flop, OwnClocked::cleared_flip_flop, OwnClocked::clock_gate})
      library.cells.push_back(flip_flop_at(kind, library, point, slews(typical_driver)[rising]));
    return library;
  }

 private:
  [[nodiscard]] GateConditions conditions_at(int point, int driver, int load) const {
    return {supplies_v_[point], supplies_v_[point], units_ps_[point], driver_fanouts[driver] * pin_ff_,
            load_fanouts[load] * pin_ff_};
  }

  [[nodiscard]] const GateReading& reading(int point, int driver, int load, int trial) const {
    return readings_[point * grid_runs + driver * size_of(load_fanouts) + load][trial];
  }

  /// The trials in which an input's rise gives an output this edge, or leaves it as it is.
  [[nodiscard]] std::vector<int> trials_of(int gate, int input, int output, std::optional<int> edge) const {
    std::vector<int> found;
    for (int i = 0; i < size_of(trials_); ++i) {
      if (trials_[i].gate == gate && trials_[i].input == input && edge_after_rise(trials_[i], output) == edge)
        found.push_back(i);
    }
    return found;
  }

  /// A driver's supply matters where it gives the edge, or holds an input high.
  void measure_steps() {
    for (int i = 0; i < size_of(trials_); ++i) {
      GateTrial trial = trials_[i];
      for (trial.stepped = 0; trial.stepped < max_cell_inputs; ++trial.stepped) {
        if (trial.stepped != trial.input && (trial.state >> trial.stepped & 1U) == 0) continue;
        stepped_.push_back(trial);
        plain_of_.push_back(i);
      }
    }
    // Every other supply is enough for the four terms of a step.
    supply_pairs_ = steps_to_measure(supplies_v_, figures_.max_step_v);
    std::erase_if(supply_pairs_, [&](const SupplyPair& pair) {
      return (size_of(supplies_v_) - pair.cell) % 2 == 0 && pair.cell > 0;
    });
    const Curve unit = Curve::table(supplies_v_, units_ps_);
    step_readings_ = parallel_map(size_of(supply_pairs_), [&](int i) {
      GateConditions conditions = conditions_at(supply_pairs_[i].cell, typical_driver, typical_load);
      conditions.driver_v = supply_pairs_[i].driver_v;
      conditions.unit_ps = 1.5 * unit(std::min(conditions.cell_v, conditions.driver_v));
      return bench_.gates(stepped_, conditions, pin_ff_);
    });
  }

  /// What the supply of `stepped` adds to the slowest of these trials. Unset if it matters to none.
  [[nodiscard]] std::optional<ArcStep> step_of(const std::vector<int>& trials, int stepped, int output,
                                               int input_edge) const {
    const Curve scale =
        Curve::table(supplies_v_, figures_.cells[static_cast<int>(CellKind::grey)].delay_ps[0]);
    std::vector<StepSample> samples;
    bool matters = false;
    for (int pair = 0; pair < size_of(supply_pairs_); ++pair) {
      const int point = supply_pairs_[pair].cell;
      double plain_ps = 0;
      double delay_ps = 0;
      for (const int trial : trials) {
        double own_ps = reading(point, typical_driver, typical_load, trial).delays_ps[output][input_edge];
        plain_ps = std::max(plain_ps, own_ps);
        for (int i = 0; i < size_of(stepped_); ++i) {
          if (plain_of_[i] != trial || stepped_[i].stepped != stepped) continue;
          own_ps = step_readings_[pair][i].delays_ps[output][input_edge];
          matters = true;
        }
        delay_ps = std::max(delay_ps, own_ps);
      }
      const double scale_ps = scale(supplies_v_[point]);
      samples.push_back({scale(supply_pairs_[pair].driver_v) / scale_ps - 1, (delay_ps - plain_ps) / scale_ps,
                         std::max(delay_ps, plain_ps) / scale_ps, supplies_v_[point]});
    }
    return matters ? std::optional(fit_arc_samples(samples)) : std::nullopt;
  }

  [[nodiscard]] double mean_energy_fj(const std::vector<int>& trials, int point, int driver, int load) const {
    double sum_fj = 0;
    for (const int trial : trials) sum_fj += reading(point, driver, load, trial).energy_fj;
    return sum_fj / (2 * size_of(trials));
  }

  /// Of one edge of a full adder's carry: what it adds to the sum's alone.
  [[nodiscard]] double carry_energy_fj(int gate, int input, int point, int driver, int load) const {
    return mean_energy_fj(trials_of(gate, input, 1, rising), point, driver, load) -
           mean_energy_fj(trials_of(gate, input, 1, std::nullopt), point, driver, load);
  }

  [[nodiscard]] double pin_energy_fj(int gate, int point) const {
    const auto pair = std::ranges::find(pairs_, gate, &GateTrial::gate);
    if (pair == pairs_.end()) return 0;
    const double edge_fj = reading(point, typical_driver, typical_load,
                                   size_of(trials_) + static_cast<int>(pair - pairs_.begin()))
                               .energy_fj /
                           2;
    return std::max(0.0, edge_fj - (own_gates()[gate].outputs.size() > 1
                                        ? carry_energy_fj(gate, 0, point, typical_driver, typical_load)
                                        : 0)) /
           2;
  }

  [[nodiscard]] ArcFigures arc_figures(const std::vector<int>& trials, int output, int input_edge,
                                       int point) const {
    const GateTrial& first = trials_[trials[0]];
    const bool is_adder = own_gates()[first.gate].outputs.size() > 1;
    std::array<SlewLoadTable, 3> tables;
    for (int driver = 0; driver < size_of(driver_fanouts); ++driver) {
      const double slew_ps = reading(point, driver, 0, trials[0]).input_slews_ps[input_edge];
      if (driver > 0 && slew_ps < 1.05 * tables[0].slews_ps.back()) continue;
      for (SlewLoadTable& table : tables) table.slews_ps.push_back(slew_ps);
      for (int load = 0; load < size_of(load_fanouts); ++load) {
        double delay_ps = -no_limit;
        double own_slew_ps = 0;
        for (const int trial : trials) {
          delay_ps = std::max(delay_ps, reading(point, driver, load, trial).delays_ps[output][input_edge]);
          own_slew_ps =
              std::max(own_slew_ps, reading(point, driver, load, trial).slews_ps[output][input_edge]);
        }
        tables[0].values.push_back(delay_ps);
        tables[1].values.push_back(own_slew_ps);
        tables[2].values.push_back(
            output == 1
                ? carry_energy_fj(first.gate, first.input, point, driver, load)
                : mean_energy_fj(is_adder ? trials_of(first.gate, first.input, 1, std::nullopt) : trials,
                                 point, driver, load) -
                      pin_energy_fj(first.gate, point));
      }
    }
    for (SlewLoadTable& table : tables) table.loads_ff = loads_ff();
    return {{rounded(tables[0])}, {rounded(tables[1])}, {rounded(tables[2])}};
  }

  [[nodiscard]] std::vector<double> loads_ff() const {
    std::vector<double> loads(load_fanouts.begin(), load_fanouts.end());
    for (double& load : loads) load *= pin_ff_;
    return loads;
  }

  void add_arcs(int gate, int input, int output, int point, OutputPin& pin) const {
    for (const int input_edge : {rising, falling}) {
      for (const int output_edge : {rising, falling}) {
        const std::vector<int> trials =
            trials_of(gate, input, output, input_edge == output_edge ? rising : falling);
        if (trials.empty()) continue;
        TimingArc arc{1U << input, input_edge, output_edge,
                      std::make_shared<const ArcFigures>(arc_figures(trials, output, input_edge, point)),
                      step_of(trials, input, output, input_edge).value_or(ArcStep{})};
        for (int side = 0; side < max_cell_inputs; ++side) {
          const std::optional<ArcStep> step =
              side == input ? std::nullopt : step_of(trials, side, output, input_edge);
          if (!step || *step == ArcStep{}) continue;
          if (arc.side_input != no_pin) pin.arcs.push_back(arc);
          std::tie(arc.side_input, arc.side_step) = std::tie(side, *step);
        }
        pin.arcs.push_back(arc);
      }
    }
  }

  [[nodiscard]] LibraryCell gate_at(int gate, int point) const {
    const OwnCell& own = own_gates()[gate];
    LibraryCell cell{
        .name = std::string(own.name),
        .area_um2 = four_digits(estimated_area_um2(figures_.transistors.value(), std::string(own.name)))};
    double leakage_nw = 0;
    for (int input = 0; input < size_of(own.inputs); ++input) {
      InputPin& pin = cell.inputs.emplace_back(InputPin{own.inputs[input]});
      std::vector<int> trials = trials_of(gate, input, 0, rising);
      std::ranges::copy(trials_of(gate, input, 0, falling), std::back_inserter(trials));
      const auto mean = [&](auto value) {
        double sum = 0;
        for (const int trial : trials) sum += value(reading(point, typical_driver, typical_load, trial));
        return four_digits(sum / size_of(trials));
      };
      pin.load_ff = mean([](const GateReading& one) { return one.pin_ff; });
      leakage_nw += mean([](const GateReading& one) { return one.leakage_nw; }) / size_of(own.inputs);
      for (const int edge : {rising, falling}) {
        pin.edge_loads_ff[edge] = {mean([&](const GateReading& one) { return one.timing_ff[edge]; })};
        pin.energy_fj[edge] = {constant_table(pin_energy_fj(gate, point))};
      }
    }
    cell.leakage_nw = Curve::power_law(four_digits(std::max(0.0, leakage_nw)), 1, 0);
    for (int output = 0; output < size_of(own.outputs); ++output) {
      OutputPin& pin = cell.outputs.emplace_back(own.outputs[output].first, own.outputs[output].second,
                                                 size_of(own.inputs));
      pin.spell_formula(cell.inputs);
      pin.max_capacitance_ff[0] = four_digits(most_fanout * pin_ff_);
      for (int input = 0; input < size_of(own.inputs); ++input) add_arcs(gate, input, output, point, pin);
    }
    return cell;
  }

  [[nodiscard]] LibraryCell flip_flop_at(OwnClocked kind, const CellLibrary& gates, int point,
                                         double typical_slew_ps) const {
    const std::vector<double> slews_ps{typical_slew_ps, 4 * typical_slew_ps};
    const FlipFlopReading sharp =
        bench_.flip_flop(kind, supplies_v_[point], units_ps_[point], loads_ff(), slews_ps[0]);
    const FlipFlopReading slow =
        bench_.flip_flop(kind, supplies_v_[point], units_ps_[point], {loads_ff()[0]}, slews_ps[1]);
    const std::string name(own_clocked_names[static_cast<std::size_t>(kind)]);
    const bool is_gate = kind == OwnClocked::clock_gate;
    LibraryCell cell{.name = name,
                     .inputs = {{"CLK"}, {is_gate ? "E" : "D"}},
                     .area_um2 = four_digits(estimated_area_um2(figures_.transistors.value(), name)),
                     .leakage_nw = Curve::power_law(four_digits(std::max(0.0, sharp.leakage_nw)), 1, 0)};
    FlipFlop flip_flop{.clock = 0, .data = 1, .gates_clock = is_gate};
    OutputPin& output = cell.outputs.emplace_back(is_gate ? "GCLK" : "Q", 0b10, 1);
    output.max_capacitance_ff[0] = four_digits((is_gate ? 2 : 1) * most_fanout * pin_ff_);
    if (kind == OwnClocked::cleared_flip_flop) {
      // It never switches in use, and it drives these two gates.
      const auto pin_of = [&](std::string_view gate) {
        return gates.cells[gates.find(gate).value()].inputs.back().load_ff;
      };
      const double load_ff = four_digits(pin_of("va_inv_0") + pin_of("va_nand2_0"));
      flip_flop.clear = size_of(cell.inputs);
      cell.inputs.push_back({.name = "RN",
                             .load_ff = load_ff,
                             .edge_loads_ff = {{{load_ff}, {load_ff}}},
                             .energy_fj = {{{constant_table(0)}, {constant_table(0)}}},
                             .tied_to = true});
    }
    for (const int edge : {rising, falling}) {
      for (const int input : {0, 1}) {
        cell.inputs[input].edge_loads_ff[edge] = {cell.inputs[input].load_ff =
                                                      four_digits(sharp.pins_ff[input])};
        cell.inputs[input].energy_fj[edge] = {
            constant_table(input == 0 ? sharp.cycle_fj / 2 : sharp.data_fj)};
      }
      SlewLoadTable delay_ps{{}, loads_ff(), {}};
      SlewLoadTable slew_ps = delay_ps;
      for (std::size_t load = 0; load < load_fanouts.size(); ++load) {
        delay_ps.values.push_back(sharp.delays_ps[load][edge]);
        slew_ps.values.push_back(sharp.slews_ps[load][edge]);
      }
      output.arcs.push_back(
          {1, is_gate ? edge : rising, edge,
           std::make_shared<const ArcFigures>(
               ArcFigures{{rounded(delay_ps)}, {rounded(slew_ps)}, {constant_table(sharp.output_fj)}})});
      const SlewLoadTable setup_ps = rounded(
          {slews_ps, {}, {sharp.setup_ps[edge], std::max(sharp.setup_ps[edge], slow.setup_ps[edge])}});
      flip_flop.setup.push_back({2, edge, edge,
                                 std::make_shared<const ArcFigures>(
                                     ArcFigures{{setup_ps}, {constant_table(0)}, {constant_table(0)}})});
    }
    cell.flip_flop = std::move(flip_flop);
    return cell;
  }

  const StandardBench& bench_;
  const BySupply& units_ps_;
  const Characterization& figures_;
  const BySupply& supplies_v_;
  double pin_ff_;
  std::vector<GateTrial> trials_ = single_trials();
  std::vector<GateTrial> pairs_;
  std::vector<std::vector<GateReading>> readings_;  ///< By supply, driver and load, then by trial.
  std::vector<GateTrial> stepped_;
  std::vector<int> plain_of_;  ///< For each of those, its trial on one supply.
  std::vector<SupplyPair> supply_pairs_;
  std::vector<std::vector<GateReading>> step_readings_;
};

}  // namespace

std::vector<CellLibrary> measure_standard_cells(const StandardBench& bench, const BySupply& units_ps,
                                                const Characterization& figures) {
  const StandardMeasurer measurer(bench, units_ps, figures);
  return parallel_map(size_of(figures.supplies_v), [&](int point) { return measurer.library_at(point); });
}

}  // namespace voltadd
