// One deck holds a cell for each trial, and one pulse switches them all, up and then down.

#include "silicon/spice/standard_bench.hpp"

#include <algorithm>
#include <cmath>

#include "support/size.hpp"
#include "support/text.hpp"

namespace voltadd {
namespace {

/// A pin's load for timing is its charge until its edge has gone this far. What comes later through the
/// gate's own output hardly delays the driver.
constexpr double timing_swing = 0.8;

Waveforms::Crossing edge_of(const Waveforms& waves, const std::string& node, double volts, double from_ps,
                            double until_ps, std::string_view cell) {
  const std::optional<Waveforms::Crossing> edge = waves.last_edge(node, volts, until_ps);
  if (!edge || edge->half_ps < from_ps)
    throw std::runtime_error(fmt::format(
        "in ngspice, {} does not switch at {} V; check the model names, the sizes and the supply range", cell,
        volts));
  return *edge;
}

unsigned switching_inputs(const GateTrial& trial) { return trial.with_second ? 0b11U : 1U << trial.input; }

}  // namespace

std::optional<int> edge_after_rise(const GateTrial& trial, int output) {
  const Truth truth = own_gates()[trial.gate].outputs[output].second;
  const unsigned after = truth >> (trial.state | switching_inputs(trial)) & 1U;
  return after == (truth >> trial.state & 1U) ? std::nullopt : std::optional(after == 1 ? rising : falling);
}

std::vector<GateReading> StandardBench::gates(const std::vector<GateTrial>& trials,
                                              const GateConditions& conditions, double pin_ff) const {
  constexpr double steps_per_edge = 130;
  const double hold_ps =
      conditions.unit_ps * (6 + (0.5 * conditions.load_ff + 0.4 * conditions.driver_ff) / pin_ff) +
      2 * ramp_ps_;
  std::string deck = "* voltadd bench for standard cells\n" + library_;
  std::vector<std::string> signals;
  for (const std::string side : {"near", "far"}) {
    // The edge is a copy, so that no cell under test can slow its own input.
    const double volts = side == "near" ? conditions.cell_v : conditions.driver_v;
    deck += pulse_source(side + "_in", volts, {{ramp_ps_, ramp_ps_ + hold_ps}}, ramp_ps_) +
            fmt::format(
                "v{0} {0} 0 {1}\nx{0}1 {0}_in {0}_mid {0} inv\nc{0}1 {0}_mid 0 {2}f\nx{0}2 {0}_mid {0}_out "
                "{0} inv\nc{0}2 {0}_out 0 {3}f\ne{0} {0}_edge 0 {0}_{4} 0 1\n",
                side, volts, pin_ff, conditions.driver_ff, conditions.driver_ff > 0 ? "out" : "in");
    signals.push_back(fmt::format("v({}_edge)", side));
  }
  const auto side_of = [](const GateTrial& trial, int input) {
    return std::string(trial.stepped == input ? "far" : "near");
  };
  for (int i = 0; i < size_of(trials); ++i) {
    const GateTrial& trial = trials[i];
    const OwnCell& gate = own_gates()[trial.gate];
    std::string ports;
    for (int input = 0; input < size_of(gate.inputs); ++input)
      ports += (switching_inputs(trial) >> input & 1U) != 0 ? fmt::format("in{} ", i)
               : (trial.state >> input & 1U) != 0           ? side_of(trial, input) + " "
                                                            : "0 ";
    for (int output = 0; output < size_of(gate.outputs); ++output) {
      ports += fmt::format("out{}_{} ", i, output);
      deck += fmt::format("c{0}_{1} out{0}_{1} 0 {2}f\n", i, output, conditions.load_ff);
      signals.push_back(fmt::format("v(out{}_{})", i, output));
    }
    deck += fmt::format("vdd{0} dd{0} 0 {1}\nvin{0} in{0} {2}_edge 0\nxcell{0} {3}dd{0} {4}\n", i,
                        conditions.cell_v, side_of(trial, trial.input), ports, gate.name);
    signals.insert(signals.end(), {fmt::format("i(vdd{})", i), fmt::format("i(vin{})", i)});
  }
  const Waveforms waves = ngspice_.transient(deck, hold_ps / steps_per_edge, 2 * hold_ps, signals);

  std::vector<GateReading> readings(trials.size());
  for (int i = 0; i < size_of(trials); ++i) {
    const GateTrial& trial = trials[i];
    const OwnCell& gate = own_gates()[trial.gate];
    const std::string source = side_of(trial, trial.input) + "_edge";
    const double input_v = trial.stepped == trial.input ? conditions.driver_v : conditions.cell_v;
    const auto pin_fc = [&](double until_ps) {
      return waves.extra_charge_fc(fmt::format("vin{}", i), until_ps);
    };
    GateReading& reading = readings[i];
    reading.energy_fj = conditions.cell_v * waves.extra_charge_fc(fmt::format("vdd{}", i), 2 * hold_ps);
    reading.leakage_nw = conditions.cell_v * waves.idle_na(fmt::format("vdd{}", i));
    reading.pin_ff = (2 * pin_fc(hold_ps) - pin_fc(2 * hold_ps)) / (2 * input_v);
    for (const int edge : {rising, falling}) {
      const double from_ps = edge * hold_ps;
      const Waveforms::Crossing in =
          edge_of(waves, source, input_v, from_ps, from_ps + hold_ps, "an inverter");
      reading.input_slews_ps[edge] = in.slew_ps;
      const double passed_ps =
          waves
              .last_crossing_ps(fmt::format("v({})", source),
                                input_v * (edge == rising ? timing_swing : 1 - timing_swing),
                                from_ps + hold_ps)
              .value_or(0);
      reading.timing_ff[edge] = std::abs(pin_fc(passed_ps) - pin_fc(from_ps)) / (timing_swing * input_v);
      for (int output = 0; output < size_of(gate.outputs); ++output) {
        if (!edge_after_rise(trial, output)) continue;
        const Waveforms::Crossing out = edge_of(waves, fmt::format("out{}_{}", i, output), conditions.cell_v,
                                                from_ps, from_ps + hold_ps, gate.name);
        reading.delays_ps[output][edge] = out.half_ps - in.half_ps;
        reading.slews_ps[output][edge] = out.slew_ps;
        reading.energy_fj -= conditions.load_ff * conditions.cell_v * conditions.cell_v / 2;
      }
    }
  }
  return readings;
}

FlipFlopReading StandardBench::flip_flop(OwnClocked kind, double volts, double unit_ps,
                                         const std::vector<double>& loads_ff, double data_slew_ps) const {
  // The clock rises at 1, 3, 5 and 7 halves. It stores a 0, a 1, a 0 and a 0. The first cells have their data
  // early and differ in load. Each of the rest has one edge late, by a lead of its own. Its other edge is
  // early, or a 1 that was missed would be stored a clock later and pass for the 0.
  // A clock gate so lets through the second pulse alone.
  const std::string_view name = own_clocked_names[static_cast<std::size_t>(kind)];
  const bool is_gate = kind == OwnClocked::clock_gate;
  constexpr int leads = 10;
  constexpr double lead_step = 0.3;  // In carry gates.
  constexpr double steps_per_half = 120;
  const double data_ramp_ps = data_slew_ps / 0.6;
  const double half_ps = 16 * unit_ps + 4 * data_ramp_ps;
  const int loads = size_of(loads_ff);
  const auto first_late = [&](int edge) { return loads + edge * leads; };
  const auto lead_ps = [&](int i, int edge) {
    const int steps = i - first_late(edge);
    return steps < 0 || steps >= leads ? 0.6 * half_ps : steps * lead_step * (unit_ps + data_slew_ps / 3);
  };
  std::string deck = "* voltadd bench for a flip-flop\n" + library_ +
                     pulse_source("clock", volts,
                                  {{half_ps, 2 * half_ps},
                                   {3 * half_ps, 4 * half_ps},
                                   {5 * half_ps, 6 * half_ps},
                                   {7 * half_ps, 8 * half_ps}},
                                  ramp_ps_);
  std::vector<std::string> signals{"i(vdd0)", "i(vclock0)", "i(vd0)"};
  for (int i = 0; i < loads + 2 * leads; ++i) {
    deck +=
        pulse_source(fmt::format("d{}", i), volts,
                     {{3 * half_ps - lead_ps(i, rising), 5 * half_ps - lead_ps(i, falling)}}, data_ramp_ps) +
        fmt::format(
            "vdd{0} dd{0} 0 {1}\nvclock{0} clock{0} clock 0\nxcell{0} clock{0} d{0} {4}q{0} dd{0} {2}\nc{0} "
            "q{0} 0 {3}f\n",
            i, volts, name, loads_ff[i < loads ? i : 0],
            kind == OwnClocked::cleared_flip_flop ? fmt::format("dd{} ", i) : "");
    // Left to itself, the output's latch may start halfway, and draw a current that would pass for leakage.
    if (!is_gate) deck += fmt::format(".ic v(xcell{0}.s1)={1} v(xcell{0}.s2)=0\n", i, volts);
    signals.push_back(fmt::format("v(q{})", i));
  }
  const Waveforms waves = ngspice_.transient(deck, half_ps / steps_per_half, 9 * half_ps, signals);

  FlipFlopReading reading{std::vector<std::array<double, 2>>(loads),
                          std::vector<std::array<double, 2>>(loads),
                          {0.6 * half_ps, 0.6 * half_ps}};
  for (const int edge : {rising, falling}) {
    const double clock_ps = (3 + 2 * edge) * half_ps;
    for (int i = 0; i < loads; ++i) {
      const double cause_ps = is_gate ? (3 + edge) * half_ps : clock_ps;
      const Waveforms::Crossing out = edge_of(waves, fmt::format("q{}", i), volts, cause_ps,
                                              cause_ps + (is_gate ? 0.95 : 1.9) * half_ps, name);
      std::tie(reading.delays_ps[i][edge], reading.slews_ps[i][edge]) =
          std::pair(out.half_ps - cause_ps, out.slew_ps);
    }
    // The sample before the best may be the last that is stored at all, so one step is added for safety.
    for (int i = first_late(edge); i + 1 < first_late(edge) + leads; ++i) {
      const std::optional<Waveforms::Crossing> out =
          waves.last_edge(fmt::format("q{}", i), volts, clock_ps + 0.9 * half_ps);
      if (is_gate && edge == falling) {
        // An enable that falls too late leaves a pulse, and the step for safety covers one that is too low to
        // be seen.
        if (!out || out->half_ps < clock_ps)
          reading.setup_ps[edge] = std::min(reading.setup_ps[edge], lead_ps(i + 1, edge));
      } else if (out && out->half_ps > clock_ps)
        reading.setup_ps[edge] =
            std::min(reading.setup_ps[edge],
                     std::max(lead_ps(i + 1, edge),
                              lead_ps(i, edge) + out->half_ps - clock_ps - reading.delays_ps[0][edge]));
    }
  }
  const auto charge_fc = [&](const std::string& source, double from, double to) {
    return waves.extra_charge_fc(source, to * half_ps) - waves.extra_charge_fc(source, from * half_ps);
  };
  reading.cycle_fj = volts * charge_fc("vdd0", 6.9, 8.9);
  reading.data_fj = volts * (charge_fc("vdd0", 2.25, 2.95) + charge_fc("vdd0", 4.25, 4.95)) / 2;
  reading.output_fj = (volts * charge_fc("vdd0", 2.25, 6.25) - loads_ff[0] * volts * volts) / 2 -
                      reading.cycle_fj - reading.data_fj;
  reading.pins_ff = {charge_fc("vclock0", 6.9, 7.9) / volts, charge_fc("vd0", 2.25, 2.95) / volts};
  reading.leakage_nw = volts * waves.idle_na("vdd0");
  return reading;
}

}  // namespace voltadd
