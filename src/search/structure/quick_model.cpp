// Every figure comes from the technology's own curves, so from reset the only errors are those of the grids.

#include "search/structure/quick_model.hpp"

#include <numeric>

#include "error/metric_table.hpp"
#include "support/size.hpp"

namespace voltadd {
namespace {

constexpr double grid_places = 200;  ///< A place is about half a percent of energy.
constexpr std::array<float, QuickModel::knots> knot_pins = {0,  1,  2,  3,  4,  6,   8,
                                                            12, 16, 24, 32, 64, 128, 512};
constexpr float overloaded = 100;  ///< Periods, for a load that the technology does not cover.

int class_of(CellKind kind) { return takes_operands(kind) ? 0 : kind == CellKind::sum ? 2 : 1; }

}  // namespace

QuickModel::QuickModel(const Problem& problem, const Evaluator& evaluator)
    : probe(problem),
      technology(problem.setting.technology),
      plans{problem.circuit.width(),
            problem.setting.inputs.is_signed,
            row_of(problem.options.metric).degree > 0,
            [&problem](CellKind kind) { return problem.setting.technology.has(kind); },
            [&problem](const Plan& plan) { return problem.judge.predict_error(plan.readout()); },
            [&problem] { return problem.stopped(); }} {
  std::vector<double> grid_v = probe.rails_v;
  if (grid_v.empty()) {
    SupplyGrid grid(probe.min_v, probe.max_v, (probe.max_v - probe.min_v) / grid_places,
                    probe.step_limit_v());
    std::tie(grid_v, limit_places) = std::tie(grid.levels_v, grid.limit_steps);
  }
  for (const double volts : grid_v) supplies.push_back({volts, {}});
  const double pin_ff = technology.wire_ff + technology.cell(CellKind::grey).pins_ff[2];
  for (int knot = 0; knot < knots; ++knot)
    loads_ff_[knot] = knot_pins[knot] * (pin_ff > 0 ? static_cast<float>(pin_ff) : 1);

  std::array<double, kinds> slowdowns{};
  slowdowns.fill(1);
  factors_.fill(std::vector<GpPair>(probe.circuit.width(), {1, 1}));
  if (probe.setting.clocking == Clocking::pipeline) fit_to_pipeline(evaluator, slowdowns);
  for (const CellKind kind : modelled_kinds) {
    if (!technology.has(kind)) continue;
    const CellModel& cell = technology.cell(kind);
    const auto index = static_cast<std::size_t>(kind);
    const double most_ff = cell.loads_ff.empty() ? INFINITY : cell.loads_ff.back();
    for (int knot = 0; knot < knots; ++knot) {
      const Curve delay_ps = cell.delay_at(std::min<double>(loads_ff_[knot], most_ff));
      for (Supply& supply : supplies) {
        supply.cells[index].delay[knot] =
            loads_ff_[knot] > most_ff
                ? overloaded
                : static_cast<float>(slowdowns[index] * delay_ps(supply.volts) / probe.on_time_ps);
      }
    }
    for (Supply& supply : supplies) {
      CellFigures& figures = supply.cells[index];
      figures.idle_fj =
          static_cast<float>(cell.leakage_nw(supply.volts) * probe.setting.clock_period_ps * 1e-6);
      (technology.switching_activity ? figures.g_fj : figures.idle_fj) +=
          static_cast<float>(cell.energy_fj(supply.volts));
      if (technology.switching_activity)
        figures.p_fj = static_cast<float>(cell.propagate_energy_fj(supply.volts));
    }
  }
}

void QuickModel::fit_to_pipeline(const Evaluator& evaluator, std::array<double, kinds>& slowdowns) {
  const Circuit& circuit = probe.circuit;
  const double volts = std::midpoint(probe.min_v, probe.max_v);
  const Voltages uniform(circuit.size(), volts);
  const Delays delays = evaluator.delays(uniform);
  const Activity from_reset = evaluator.model().activity(uniform);
  const Activity fitted = probe.model.activity(uniform);
  std::array<std::array<double, 2>, 3> delay_sums_ps{};
  std::array<std::vector<GpPair>, 3> plain_sums;
  plain_sums.fill(std::vector<GpPair>(circuit.width()));
  std::array<std::vector<GpPair>, 3> fitted_sums = plain_sums;
  for (CellId id = 0; id < circuit.size(); ++id) {
    const Cell& cell = circuit[id];
    const int own = class_of(cell.kind);
    // Long paths enter by the lower input.
    delay_sums_ps[own][0] += delays[id][cell.lower == no_cell ? 0 : 1];
    delay_sums_ps[own][1] += probe.timing.delay_curve(id)(volts);
    const auto add = [](GpPair& sum, const PerOutput& outputs) {
      sum = {sum.g + outputs[0], sum.p + outputs[1]};
    };
    add(plain_sums[own][cell.hi], from_reset[id]);
    add(fitted_sums[own][cell.hi], fitted[id]);
  }
  for (const CellKind kind : modelled_kinds) {
    // A gate without an XOR slows about as a prefix cell does.
    const auto& sums_ps =
        delay_sums_ps[kind == CellKind::and_gate || kind == CellKind::or_gate ? 1 : class_of(kind)];
    if (sums_ps[1] > 0) slowdowns[static_cast<std::size_t>(kind)] = sums_ps[0] / sums_ps[1];
  }
  for (int own = 0; own < 3; ++own) {
    for (int bit = 0; bit < circuit.width(); ++bit) {
      for (double GpPair::*output : {&GpPair::g, &GpPair::p}) {
        const double plain = plain_sums[own][bit].*output;
        factors_[own][bit].*output =
            plain > 0 ? fitted_sums[own][bit].*output / plain : factors_[own][std::max(bit - 1, 0)].*output;
      }
    }
  }
}

QuickModel::Load QuickModel::locate(float load_ff) const {
  int knot = 0;
  while (knot + 2 < knots && loads_ff_[knot + 1] < load_ff) ++knot;
  return {knot, (load_ff - loads_ff_[knot]) / (loads_ff_[knot + 1] - loads_ff_[knot])};
}

GpPair QuickModel::chances(CellKind kind, int hi, int lo, CellKind carry_start) const {
  if (!technology.switching_activity) return {1, 1};
  if (kind == CellKind::one) return {};
  const bool has_p = kind == CellKind::pg || kind == CellKind::black || kind == CellKind::xor_gate;
  return {kind == CellKind::xor_gate ? 0 : probe.chances.generate(hi, lo, carry_start),
          has_p ? probe.chances.propagate(hi, lo) : 0};
}

GpPair QuickModel::rises(CellKind kind, int hi, const GpPair& chances) const {
  if (!technology.switching_activity) return {};
  const GpPair& factor = factors_[class_of(kind)][hi];
  // The probe has no signal like these, so they are taken to be new in each addition.
  if (probe.setting.clocking == Clocking::pipeline && (is_wire(kind) || kind == CellKind::or_gate))
    return {chances.g * (1 - chances.g), 0};
  return {chances.g * factor.g, chances.p * factor.p};
}

double QuickModel::carry_free_fj(CellKind kind, int bit, int place) const {
  const Supply& supply = supplies[place];
  const CellFigures& cell = supply.cells[static_cast<std::size_t>(kind)];
  return cell.idle_fj + rises(kind, bit, chances(kind, bit, bit, kind)).g *
                            (cell.g_fj + technology.output_load_ff * supply.volts * supply.volts);
}

int QuickModel::carry_free_place(CellKind kind) const {
  const Load load = locate(static_cast<float>(technology.output_load_ff));
  const auto is_late = [&](const Supply& supply) {
    return load.delay(supply.cells[static_cast<std::size_t>(kind)]) > 1;
  };
  return static_cast<int>(std::ranges::partition_point(supplies, is_late) - supplies.begin());
}

}  // namespace voltadd
