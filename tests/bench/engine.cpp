// One full evaluation beside BDDs and Monte Carlo, on gear with r 1 and p 7. Prints Markdown.

#include <bdd.h>
#include <fmt/format.h>

#include <cmath>

#include "support/random.hpp"
#include "timer.hpp"
#include "voltadd/error/evaluator.hpp"
#include "voltadd/experiment/load.hpp"

namespace {

using namespace voltadd;
using namespace voltadd::bench;

/// The bits of the circuit's sum and of the true sum. Operand bits are interleaved, the highest at the root.
std::pair<std::vector<bdd>, std::vector<bdd>> symbolic_sums(const Circuit& circuit) {
  const int width = circuit.width();
  std::vector<bdd> g(circuit.size());
  std::vector<bdd> p(circuit.size());
  for (CellId id = 0; id < circuit.size(); ++id) {
    const Cell& cell = circuit[id];
    if (cell.kind == CellKind::pg) {
      g[id] = bdd_ithvar(2 * (width - 1 - id)) & bdd_ithvar(2 * (width - 1 - id) + 1);
      p[id] = bdd_ithvar(2 * (width - 1 - id)) ^ bdd_ithvar(2 * (width - 1 - id) + 1);
    } else if (cell.kind == CellKind::sum) {
      g[id] = cell.lower == no_cell ? p[cell.upper] : p[cell.upper] ^ g[cell.lower];
    } else {
      g[id] = g[cell.upper] | (p[cell.upper] & g[cell.lower]);
    }
  }
  std::vector<bdd> read;
  std::vector<bdd> truth;
  bdd carry = bddfalse;
  for (int k = 0; k <= width; ++k) {
    read.push_back(g[circuit.output(k)]);
    truth.push_back(k < width ? p[k] ^ carry : carry);
    if (k < width) carry = g[k] | (p[k] & carry);
  }
  return {read, truth};
}

/// The usual miter: subtract, take the absolute value, and count the assignments of each bit.
ErrorMetrics bdd_metrics(const Circuit& circuit, bool with_mse) {
  const int width = circuit.width();
  const auto [read, truth] = symbolic_sums(circuit);
  std::vector<bdd> size;
  bdd borrow = bddfalse;
  for (int k = 0; k <= width; ++k) {
    size.push_back(truth[k] ^ read[k] ^ borrow);
    borrow = bdd_ite(truth[k] ^ read[k], read[k], borrow);
  }
  const auto chance = [&](const bdd& function) { return std::ldexp(bdd_satcount(function), -2 * width); };
  ErrorMetrics metrics;
  bdd any_below = bddfalse;
  for (int k = 0; k <= width; ++k) {
    const bdd bit = size[k];
    size[k] = bit ^ (borrow & any_below);
    any_below |= bit;
    metrics.mae += std::ldexp(chance(size[k]), k);
    metrics.bias += std::ldexp(chance(size[k]) - 2 * chance(size[k] & borrow), k);
    for (int j = 0; with_mse && j <= k; ++j)
      metrics.mse += std::ldexp(chance(size[j] & size[k]), j + k + (j < k ? 1 : 0));
  }
  metrics.er = chance(any_below);
  bdd worst = bddtrue;
  for (int k = width; k >= 0; --k) {
    if ((worst & size[k]).id() == bddfalse.id()) continue;
    worst &= size[k];
    metrics.wce += std::ldexp(1.0, k);
  }
  return metrics;
}

/// The best of three runs, each with empty caches. Setting up the node table is not timed.
double bdd_seconds(const Circuit& circuit, bool with_mse, const ErrorMetrics& expected) {
  double best = INFINITY;
  for (int round = 0; round < 3; ++round) {
    bdd_init(2000000, 200000);
    bdd_gbc_hook(nullptr);
    bdd_setvarnum(2 * circuit.width());
    const Timer timer;
    const ErrorMetrics metrics = bdd_metrics(circuit, with_mse);
    best = std::min(best, timer.seconds());
    bdd_done();
    for (const Metric metric : {Metric::mae, Metric::wce, Metric::er, with_mse ? Metric::mse : Metric::mae}) {
      if (std::abs(metrics[metric] / expected[metric] - 1) > 1e-9)
        throw std::runtime_error("the BDDs and the engine disagree");
    }
  }
  return best;
}

/// Samples a word-parallel model of this very adder until the mae's 95% interval is within 1%.
double monte_carlo_mae(int width) {
  __extension__ using Wide = unsigned __int128;
  const Wide mask = ~Wide{0} >> (128 - width);
  Random random(1);
  const auto draw = [&] {
    return (width > 64 ? Wide{random.bits()} << 64U | random.bits() : random.bits()) & mask;
  };
  double sum = 0;
  double squares = 0;
  double samples = 0;
  while (samples < 1e5 || 1.96 * std::sqrt(squares - sum * sum / samples) > 0.01 * sum) {
    for (int i = 0; i < 10000; ++i) {
      const Wide a = draw();
      const Wide b = draw();
      const Wide p = a ^ b;
      const Wide truth = (a + b) & mask;
      Wide through = p & p << 1U;
      through &= through << 2U;
      through = (through & through << 3U) << 1U;  // The seven bits below all propagate.
      const Wide wrong = (truth ^ p) & through;
      if (wrong == 0) continue;
      const bool carry_out_lost = truth < a && p >> (width - 8) == 0xff;
      const Wide read = truth ^ wrong;
      const auto size = static_cast<double>(carry_out_lost ? (truth - read) & mask
                                                           : std::max(truth, read) - std::min(truth, read));
      sum += size;
      squares += size * size;
    }
    samples += 10000;
  }
  return sum / samples;
}

void run() {
  fmt::print(
      "| Width | voltadd (µs) | Growth | BDD (ms) | Ratio | BDD without mse (ms) | Ratio | Monte Carlo (ms) "
      "| Ratio |\n|---|---|---|---|---|---|---|---|---|\n");
  double before = 0;
  for (const int width : {16, 32, 64, 128}) {
    const Evaluator evaluator(
        {Circuit({.topology = "gear", .width = width, .r = 1, .p = 7}), load_technology("reference"), 1000});
    const Circuit& circuit = evaluator.setting().circuit;
    const Voltages voltages(circuit.size(), 1.0);
    Evaluation evaluation;
    const double ours = seconds_per_call([&] { evaluation = evaluator.evaluate(voltages); });
    const double full = bdd_seconds(circuit, true, evaluation.error);
    const double part = bdd_seconds(circuit, false, evaluation.error);
    double sampled_mae = 0;
    const double sampled = seconds_per_call([&] { sampled_mae = monte_carlo_mae(width); });
    if (std::abs(sampled_mae / evaluation.error.mae - 1) > 0.02)
      throw std::runtime_error("Monte Carlo and the engine disagree");
    fmt::print("| {} | {:.1f} | {} | {:.1f} | {:.0f} | {:.1f} | {:.0f} | {:.0f} | {:.0f} |\n", width,
               ours * 1e6, before > 0 ? fmt::format("{:.1f}", ours / before) : "", full * 1e3, full / ours,
               part * 1e3, part / ours, sampled * 1e3, sampled / ours);
    before = ours;
  }

  fmt::print("\n| Overclocked ksa, width | voltadd (µs) | Growth |\n|---|---|---|\n");
  before = 0;
  for (const int width : {16, 32, 64, 128, 256}) {
    const Evaluator evaluator(
        {Circuit({"ksa", width}), load_technology("reference"), 90 + 40 * std::log2(width)});
    Random random(1);
    std::vector<Voltages> designs(50, Voltages(evaluator.setting().circuit.size()));
    for (Voltages& voltages : designs)
      std::ranges::generate(voltages, [&] { return random.uniform(0.75, 1.2); });
    double total = 0;
    const double ours = seconds_per_call([&] {
                          for (const Voltages& voltages : designs)
                            total += evaluator.evaluate(voltages).error.er;
                        }) /
                        50;
    fmt::print("| {} | {:.1f} | {} |\n", width, ours * 1e6,
               before > 0 ? fmt::format("{:.1f}", ours / before) : "");
    before = ours;
  }
}

}  // namespace

int main() { return run_benchmark(run); }
