#include "silicon/spice/from_spice.hpp"

#include <algorithm>

#include <fnmatch.h>

#include "circuit/ports.hpp"
#include "export/spice_cells.hpp"
#include "input/technology/flow_text.hpp"
#include "input/text_file.hpp"
#include "silicon/spice/cell_bench.hpp"
#include "silicon/spice/spice_arcs.hpp"
#include "silicon/spice/standard_library.hpp"
#include "silicon/spice/step_fit.hpp"
#include "support/parallel.hpp"
#include "support/size.hpp"
#include "support/text.hpp"

namespace voltadd {
namespace {

/// The last covers the widest Sklansky adder.
constexpr std::array<int, 6> fanouts = {1, 2, 4, 8, 32, 200};
constexpr int outside_load = 1;  ///< Past the supply range, only this one is measured.

/// The single-input paths that an addition from reset can take through each kind of cell.
const std::vector<Stimulus>& stimuli_of(CellKind kind) {
  static const std::array<std::vector<Stimulus>, modelled_kinds.size()> table = {{
      {{"r0", 'p'}, {"0r", 'p'}, {"rr", 'g'}},
      {{"r00", 'g'}, {"0r1", 'g'}, {"01r", 'g'}},
      {{"r000", 'g'}, {"0r10", 'g'}, {"01r0", 'g'}, {"0r01", 'p'}, {"010r", 'p'}},
      {{"r0", 's'}, {"0r", 's'}, {"1r", 's'}, {"r1", 's'}},
      {{"rr", 'g'}},
      {{"r0", 'g'}, {"0r", 'g'}},
      {{"r0", 'p'}, {"0r", 'p'}},
  }};
  return table.at(static_cast<std::size_t>(kind));
}

template <class Value>
double mean_over(CellKind kind, const std::vector<ArcReading>& arcs, Value value) {
  double sum = 0;
  int count = 0;
  for (int i = 0; i < size_of(arcs); ++i) {
    const std::optional<double> term = value(stimuli_of(kind)[i], arcs[i]);
    sum += term.value_or(0);
    count += term ? 1 : 0;
  }
  return count > 0 ? sum / count : 0;
}

/// A prefix cell gets the mean of its arcs, since its heavier load already makes the lighter output seem
/// slow. The others get their slowest, but for a p that follows its carry into a sum cell: it is rare, and
/// the margin covers it.
double cell_delay_ps(CellKind kind, const std::vector<ArcReading>& arcs) {
  if (kind == CellKind::grey || kind == CellKind::black) {
    return mean_over(kind, arcs,
                     [](const Stimulus&, const ArcReading& arc) { return std::optional(arc.delay_ps); });
  }
  return std::ranges::max_element(arcs.begin(), arcs.end() - (kind == CellKind::sum ? 1 : 0), {},
                                  &ArcReading::delay_ps)
      ->delay_ps;
}

class SpiceCharacterizer {
 public:
  SpiceCharacterizer(const SpiceSource& source, Characterization& figures)
      : figures_(figures),
        supplies_v_(figures.supplies_v),
        library_(spice_library(source.transistors, source.ngspice.model_folder, Ngspice::cards)),
        bench_(source.ngspice, library_, operand_ramp_ps(source.transistors), figures.wire_ff),
        units_ps_(parallel_map(size_of(supplies_v_),
                               [&](int i) { return bench_.unit_delay_ps(supplies_v_[i]); })) {}

  void measure_cells() {
    const int points = size_of(supplies_v_);
    const int per_kind = size_of(fanouts) * points;
    const auto readings = parallel_map(size_of(modelled_kinds) * per_kind, [&](int task) {
      const auto kind = static_cast<CellKind>(task / per_kind);
      return bench_.arcs(kind, stimuli_of(kind), supplies_v_[task % points],
                         fanouts[task % per_kind / points], units_ps_[task % points]);
    });
    const auto arcs_at = [&](CellKind kind, int load, int point) -> const std::vector<ArcReading>& {
      return readings[static_cast<int>(kind) * per_kind + load * points + point];
    };
    for (const CellKind kind : {CellKind::grey, CellKind::black, CellKind::sum, CellKind::pg,
                                CellKind::and_gate, CellKind::or_gate, CellKind::xor_gate}) {
      CellTables& cell = figures_.cells[static_cast<int>(kind)];
      for (const InputSignal& input : input_signals(kind)) {
        cell.pins_ff[input.index] = mean_over(
            kind, arcs_at(kind, 1, points / 2), [&](const Stimulus& stimulus, const ArcReading& arc) {
              return stimulus.inputs[input.index] == 'r' ? std::optional(arc.pin_ff) : std::nullopt;
            });
      }
      const double pin_ff = figures_.cells[static_cast<int>(CellKind::grey)].pins_ff[2] + figures_.wire_ff;
      figures_.output_load_ff = 2 * pin_ff;
      for (int load = 0; load < size_of(fanouts); ++load) {
        cell.loads_ff.push_back(fanouts[load] * pin_ff);
        BySupply& row = cell.delay_ps.emplace_back();
        for (int point = 0; point < points; ++point)
          row.push_back(cell_delay_ps(kind, arcs_at(kind, load, point)));
      }
      for (int point = 0; point < points; ++point) {
        if (kind == CellKind::grey) carry_ps_.push_back(arcs_at(kind, 0, point).back().delay_ps);
        add_energies(kind, arcs_at(kind, 1, point),
                     cell.loads_ff[1] * supplies_v_[point] * supplies_v_[point], cell);
        for (const ArcReading& arc : arcs_at(kind, 0, point))
          cell.arc_spread = std::max(cell.arc_spread, std::abs(arc.delay_ps / cell.delay_ps[0][point] - 1));
      }
    }
  }

  void measure_steps() {
    const double top_v = supplies_v_.back();
    figures_.max_step_v = std::round(top_v * 10) / 100;
    for (int i = 0; i <= 4; ++i) figures_.steps_v.push_back(i * figures_.max_step_v / 2);
    const auto at_top = parallel_map(size_of(figures_.steps_v), [&](int i) {
      return bench_.static_na(top_v - figures_.steps_v[i], top_v);
    });
    for (const double current_na : at_top)
      figures_.static_na.push_back(std::max(0.0, current_na - at_top[0]));
    const auto levels = parallel_map(size_of(supplies_v_), [&](int i) {
      return bench_.step(supplies_v_[i], supplies_v_[i], false, units_ps_[i]);
    });
    for (const StepReading& level : levels) {
      level_.push_back(level.delay_ps / 3);
      fall_level_.push_back(level.fall_delay_ps / 3);
    }
    fit_step_delay();
  }

  void measure_shifter() {
    const double top_v = supplies_v_.back();
    try {
      const int points = size_of(supplies_v_);
      const auto up_to_top =
          parallel_map(points, [&](int i) { return bench_.step(supplies_v_[i], top_v, true, units_ps_[i]); });
      const auto up_from_bottom = parallel_map(
          points, [&](int i) { return bench_.step(supplies_v_[0], supplies_v_[i], true, units_ps_[0]); });
      // The worst of the ends of the range, since the model has one curve for every step.
      const auto added_ps = [&](int i, double StepReading::*edge, const BySupply& level) {
        const double delay_ps = up_to_top[i].*edge - level[i] - 2 * level.back();
        return std::max(
            0.0, i > 0 ? delay_ps : std::max(delay_ps, up_from_bottom[1].*edge - level[0] - 2 * level[1]));
      };
      for (int i = 0; i < points; ++i) {
        figures_.shifter_delay_ps.push_back(added_ps(i, &StepReading::delay_ps, level_));
        figures_.shifter_fall_delay_ps.push_back(added_ps(i, &StepReading::fall_delay_ps, fall_level_));
        figures_.shifter_energy_fj.push_back(std::max(0.0, up_from_bottom[i].energy_fj));
      }
    } catch (const CutShort&) {
      throw;
    } catch (const std::runtime_error& error) {
      figures_.warnings.push_back(
          fmt::format("the technology has no level shifter, because {}", error.what()));
    }
  }

  /// A supply at which some cell does not work is left out.
  void measure_outside() {
    const double low_v = supplies_v_.front();
    const double top_v = supplies_v_.back();
    std::vector<double> tried_v;
    for (const double volts : {0.7 * low_v, 0.8 * low_v, 0.9 * low_v, 1.06 * top_v, 1.12 * top_v})
      tried_v.push_back(std::round(volts * 1000) / 1000);
    const auto delays_ps = parallel_map(size_of(tried_v), [&](int i) {
      std::vector<double> by_kind;
      try {
        const double unit_ps = bench_.unit_delay_ps(tried_v[i]);
        for (const CellKind kind : modelled_kinds)
          by_kind.push_back(cell_delay_ps(
              kind, bench_.arcs(kind, stimuli_of(kind), tried_v[i], fanouts[outside_load], unit_ps)));
      } catch (const CutShort&) {
        throw;
      } catch (const std::runtime_error&) {
        by_kind.clear();
      }
      return by_kind;
    });
    for (int i = 0; i < size_of(tried_v); ++i) {
      if (delays_ps[i].empty()) continue;
      figures_.outside_v.push_back(tried_v[i]);
      for (std::size_t kind = 0; kind < modelled_kinds.size(); ++kind) {
        const BySupply& inside_ps = figures_.cells[kind].delay_ps[outside_load];
        figures_.cells[kind].outside_factors.push_back(
            delays_ps[i][kind] / (tried_v[i] < low_v ? inside_ps.front() : inside_ps.back()));
      }
    }
  }

  void measure_edges() { measure_arcs(bench_, units_ps_, figures_); }

  void measure_library(const SpiceSource& source) {
    const Transistors& transistors = source.transistors;
    const StandardBench bench(source.ngspice, library_, operand_ramp_ps(transistors));
    figures_.standard_cells = measure_standard_cells(bench, units_ps_, figures_);
    for (const std::string& pattern : source.dont_use) {
      bool matched = false;
      for (CellLibrary& library : figures_.standard_cells) {
        for (LibraryCell& cell : library.cells) {
          if (fnmatch(pattern.c_str(), cell.name.c_str(), 0) == 0)
            std::tie(cell.use, matched) = std::pair(CellUse::dont_use, true);
        }
      }
      if (!matched)
        figures_.warnings.push_back(
            fmt::format("no cell matches the dont-use pattern {}", in_quotes(pattern)));
    }
    for (std::size_t kind = 0; kind < modelled_kinds.size(); ++kind)
      figures_.cells[kind].area_um2 = estimated_area_um2(transistors, subcircuit_of(modelled_kinds[kind]));
    figures_.description += " Areas are estimated from transistor counts.";
  }

 private:
  [[nodiscard]] double unit_at(double volts) const {
    return Curve::table(supplies_v_, units_ps_)(std::max(volts, supplies_v_[0]));
  }

  static void add_energies(CellKind kind, const std::vector<ArcReading>& arcs, double load_fj,
                           CellTables& cell) {
    const auto energy_of = [&](bool propagate) {
      return std::max(0.0, mean_over(kind, arcs, [&](const Stimulus& stimulus, const ArcReading& arc) {
                        return (stimulus.output == 'p') == propagate ? std::optional(arc.energy_fj - load_fj)
                                                                     : std::nullopt;
                      }));
    };
    cell.energy_fj.push_back(energy_of(false));
    cell.propagate_energy_fj.push_back(energy_of(true));
    cell.leakage_nw.push_back(std::max(0.0, mean_over(kind, arcs, [](const Stimulus&, const ArcReading& arc) {
                                         return std::optional(arc.leakage_nw);
                                       })));
  }

  /// Fits StepDelay to the delay that a step adds, over all steps down and the steps up to the default limit.
  void fit_step_delay() {
    const std::vector<SupplyPair> pairs = steps_to_measure(supplies_v_, figures_.max_step_v);
    const int points = size_of(supplies_v_);
    const Curve scale =
        Curve::table(supplies_v_, figures_.cells[static_cast<int>(CellKind::grey)].delay_ps[0]);
    const Curve carry = Curve::table(supplies_v_, carry_ps_);
    const Curve level = Curve::table(supplies_v_, level_);
    const Curve sum = Curve::table(supplies_v_, figures_.cells[static_cast<int>(CellKind::sum)].delay_ps[1]);
    const Curve into_sum =
        Curve::table(supplies_v_, parallel_map(points, [&](int i) {
                       return bench_.sum_step_ps(supplies_v_[i], supplies_v_[i], units_ps_[i]);
                     }));
    const auto fit = [&](bool is_sum) {
      const auto samples = parallel_map(size_of(pairs), [&](int i) {
        const double driver_v = pairs[i].driver_v;
        const double cell_v = supplies_v_[pairs[i].cell];
        const double unit_ps = unit_at(std::min(driver_v, cell_v));
        const double added_ps = is_sum ? bench_.sum_step_ps(driver_v, cell_v, unit_ps) - into_sum(cell_v) -
                                             carry(driver_v) + carry(cell_v)
                                       : bench_.step(driver_v, cell_v, false, unit_ps).delay_ps -
                                             level(driver_v) - 2 * level(cell_v);
        return StepSample{scale(driver_v) / scale(cell_v) - 1, added_ps / scale(cell_v),
                          ((is_sum ? sum : level)(cell_v) + added_ps) / scale(cell_v)};
      });
      const StepDelay step = fit_samples(samples);
      figures_.step_residual = std::max(figures_.step_residual.value_or(0), worst_error(samples, step));
      return step;
    };
    figures_.prefix_step = fit(false);
    figures_.sum_step = fit(true);
  }

  Characterization& figures_;
  const BySupply& supplies_v_;
  std::string library_;
  CellBench bench_;
  BySupply units_ps_;
  BySupply carry_ps_;  ///< A grey cell's delay from g_lo into one pin.
  BySupply level_;     ///< A grey cell's delay in a chain on one supply.
  BySupply fall_level_;
};

}  // namespace

Characterization characterize_spice(const SpiceSource& source) {
  if (!(source.min_v > 0 && source.max_v >= source.min_v + 0.05))
    reject("the supply range is {} to {} V; expected a rise of 0.05 V or more", source.min_v, source.max_v);
  const Transistors& transistors = source.transistors;
  Characterization figures;
  figures.description = fmt::format("Static CMOS cells on {} nm transistors at {} C, measured in ngspice.",
                                    transistors.length_nm, transistors.temperature_c);
  std::vector<std::pair<std::string, std::string>> files;
  files.reserve(transistors.model_cards.size());
  for (const std::string& card : transistors.model_cards)
    files.emplace_back(card, fingerprint_of(read_bytes(source.ngspice.model_folder / card, 256 * mebibyte)));
  figures.source = {{"method", "spice"}, {"files", flow_yaml(files)}};
  for (int i = 0; i < source.points; ++i) {
    // Closer together at the low end, where delay bends most.
    const double volts = source.min_v * std::pow(source.max_v / source.min_v, 1.0 * i / (source.points - 1));
    figures.supplies_v.push_back(i == 0                   ? source.min_v
                                 : i + 1 == source.points ? source.max_v
                                                          : std::round(volts * 1000) / 1000);
  }
  // 0.2 fF for each µm, over twenty gate lengths.
  figures.wire_ff = source.wire_ff.value_or(transistors.length_nm * 0.004);
  figures.routed_wire_ff = source.wire_ff;
  figures.timing_margin = 0.1;
  figures.pipeline_margin = 0.07;  // Paths of library cells have been 5.4% slower in SPICE than their arcs.
  figures.transistors = transistors;
  SpiceCharacterizer characterizer(source, figures);
  characterizer.measure_cells();
  characterizer.measure_outside();
  characterizer.measure_steps();
  characterizer.measure_shifter();
  figures.shifter_area_um2 = estimated_area_um2(transistors, "shifter");
  characterizer.measure_edges();
  if (source.with_library) characterizer.measure_library(source);
  figures.output_load_ff = source.output_load_ff.value_or(figures.output_load_ff);
  return figures;
}

}  // namespace voltadd
