#include "support/fixtures.hpp"

#include <cassert>
#include <map>

namespace voltadd::test {

std::vector<Circuit> all_circuits(int width) {
  std::vector<Circuit> circuits;
  for (const std::string& topology : exact_topologies()) circuits.emplace_back(CircuitSpec{topology, width});
  if (width >= 4) {
    circuits.emplace_back(CircuitSpec{.topology = "gear", .width = width, .r = 2, .p = 1});
    circuits.emplace_back(CircuitSpec{.topology = "aca", .width = width, .p = 2});
    circuits.emplace_back(CircuitSpec{.topology = "eta-ii", .width = width, .r = 2});
    circuits.emplace_back(CircuitSpec{.topology = "custom",
                                      .width = width,
                                      .cells = {{"top", "g2_1", "pg0"}, {"g2_1", "pg2", "pg1"}},
                                      .carries = {"none"}});
  }
  return circuits;
}

Delays random_delays(const Circuit& circuit, Random& random) {
  Delays delays(circuit.size());
  const int style = random.below(4);
  for (PinDelaysPs& cell : delays) {
    cell.fill(style == 0 ? random.below(4) : random.uniform(0.2, 3) * (random.below(12) == 0 ? 5 : 1));
    if (style == 2) cell[1] = random.uniform(0.2, 3);
    if (style == 3 && random.below(circuit.size()) < 2) cell.fill(INFINITY);
  }
  return delays;
}

double random_clock_ps(const Circuit& circuit, const Delays& delays, Random& random) {
  const ArrivalTable table(circuit, delays);
  const int k = 1 + random.below(circuit.width());
  const double arrival_ps = table.carry_ps(random.below(k), k);
  return std::isfinite(arrival_ps) && random.below(2) == 0
             ? arrival_ps
             : random.uniform(0.2, 1.05) * table.critical_path_ps();
}

Inputs random_inputs(int width, Random& random) {
  Inputs inputs{.is_signed = random.below(4) == 0};
  if (random.below(2) == 0) return inputs;
  for (std::vector<double>* chances : {&inputs.a, &inputs.b}) {
    for (int k = 0; k < width; ++k)
      chances->push_back(random.below(8) == 0 ? random.below(2) : (1 + random.below(15)) / 16.0);
  }
  return inputs;
}

Delays paper_delays(const Circuit& circuit) {
  const std::map<std::string, double> own{{"g1_0", 3}, {"g3_0", 4}, {"g4_1", 3},
                                          {"g4_0", 4}, {"g5_2", 3}, {"g5_0", 4}};
  Delays delays;
  for (const Cell& cell : circuit.cells()) {
    const double delay_ps = cell.kind == CellKind::pg    ? 0
                            : cell.kind == CellKind::sum ? 1
                            : own.contains(cell.name)    ? own.at(cell.name)
                                                         : 2;
    delays.push_back({delay_ps, delay_ps});
  }
  return delays;
}

Evaluator evaluator_of(const CircuitSpec& spec, double clock_period_ps, const std::string& technology) {
  return Evaluator({Circuit(spec), load_technology(technology), clock_period_ps});
}

ErrorMetrics simulated_metrics(const Circuit& circuit, const Delays& delays, double clock_period_ps,
                               const Inputs& inputs) {
  Simulator simulator(circuit, delays);
  return enumerated_metrics(circuit.width(), inputs, [&](std::uint64_t a, std::uint64_t b) {
    simulator.reset();
    return simulator.add({a, b}, clock_period_ps).to_ullong();
  });
}

ErrorMetrics enumerated_metrics(int width, const Inputs& inputs, const WordFunction& read) {
  assert(width > 0 && width <= 64);
  const auto number = [&](std::uint64_t bits) {
    return inputs.is_signed ? static_cast<std::int64_t>(bits << (64 - width)) >> (64 - width)
                            : static_cast<std::int64_t>(bits);
  };
  std::array<long double, 4> sums{};
  ErrorMetrics metrics;
  const auto add = [&](std::uint64_t a, std::uint64_t b, long double weight) {
    if (weight == 0) return;
    const auto error = static_cast<long double>(number(a + b) - number(read(a, b)));
    sums = {sums[0] + weight * std::abs(error), sums[1] + weight * error * error,
            sums[2] + (error != 0 ? weight : 0), sums[3] + weight * error};
    metrics.wce = std::max(metrics.wce, static_cast<double>(std::abs(error)));
  };
  const auto chance = [&](const std::vector<double>& chances, std::uint64_t value) {
    long double product = 1;
    for (int k = 0; k < width; ++k)
      product *= chances.empty() ? 0.5 : ((value >> k) & 1U) != 0 ? chances[k] : 1 - chances[k];
    return product;
  };
  if (inputs.trace) {
    for (std::size_t row = 0; row < inputs.trace->rows(); ++row)
      add(inputs.trace->row(row).a.to_ullong(), inputs.trace->row(row).b.to_ullong(), 1);
    for (long double& sum : sums) sum /= inputs.trace->rows();
  } else {
    for (std::uint64_t a = 0; a >> width == 0; ++a) {
      for (std::uint64_t b = 0; b >> width == 0; ++b) add(a, b, chance(inputs.a, a) * chance(inputs.b, b));
    }
  }
  metrics.mae = static_cast<double>(sums[0]);
  metrics.mse = static_cast<double>(sums[1]);
  metrics.er = static_cast<double>(sums[2]);
  metrics.bias = static_cast<double>(sums[3]);
  return metrics;
}

void check_same(const ErrorMetrics& got, const ErrorMetrics& expected) {
  CHECK(got.mae == near(expected.mae));
  CHECK(got.mse == near(expected.mse));
  CHECK(got.wce == near(expected.wce));
  CHECK(got.er == near(expected.er));
  CHECK(got.bias == near(expected.bias));
}

void check_mentions(const std::string& text, std::initializer_list<std::string_view> parts) {
  for (const std::string_view part : parts)
    CHECK_MESSAGE(text.find(part) != std::string::npos, "no '", std::string(part), "' in: ", text);
}

Evaluator pipeline_of(const Circuit& circuit, double clock_period_ps, const Inputs& inputs, double margin) {
  static const Technology technology = load_technology("freepdk45");
  return Evaluator({circuit, technology, clock_period_ps, inputs, margin, {}, Clocking::pipeline});
}

Voltages random_supplies(const Circuit& circuit, int off_odds, Random& random) {
  Voltages voltages(circuit.size());
  for (double& volts : voltages) volts = random.below(off_odds) == 0 ? 0 : random.uniform(0.62, 0.8);
  return voltages;
}

}  // namespace voltadd::test
