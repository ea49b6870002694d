// Five metrics over a trace: bit-sliced, beside a plain loop over the rows and beside Icarus Verilog. Prints
// Markdown.

#include <fmt/format.h>

#include <cmath>
#include <cstdlib>

#include "export/verilog.hpp"
#include "support/file_set.hpp"
#include "support/temporary_folder.hpp"
#include "timer.hpp"
#include "voltadd/experiment/load.hpp"
#include "voltadd/search/search.hpp"

namespace {

using namespace voltadd;
using namespace voltadd::bench;
using Rows = std::vector<std::pair<std::uint32_t, std::uint32_t>>;

/// Machine words and one masked addition for each output: about the best that a row at a time can do.
ErrorMetrics per_row_metrics(const Windows& windows, const Rows& rows) {
  ErrorMetrics sums;
  for (const auto& [a, b] : rows) {
    std::uint32_t read = 0;
    for (unsigned k = 0; k < windows.size(); ++k) {
      const std::uint32_t window = (1U << k) - (1U << windows[k].lowest);
      read |= (((a & window) + (b & window)) ^ (windows[k].propagate ? a ^ b : 0)) & (1U << k);
    }
    const double error = static_cast<double>(a + b) - read;
    sums.mae += std::abs(error);
    sums.mse += error * error;
    sums.er += error != 0 ? 1 : 0;
    sums.bias += error;
    sums.wce = std::max(sums.wce, std::abs(error));
  }
  for (double* mean : {&sums.mae, &sums.mse, &sums.er, &sums.bias}) *mean /= static_cast<double>(rows.size());
  return sums;
}

double icarus_seconds_per_row(const Circuit& circuit, const Delays& delays, double clock_ps,
                              const Trace& rows) {
  const TemporaryFolder folder;
  const std::filesystem::path before = std::filesystem::current_path();
  std::filesystem::current_path(folder.path());
  write_file("adder_timed.v", timed_verilog(ArcDelays(delays).with_graph(circuit), "ksa"));
  write_file("testbench.v", verilog_testbench(ArcDelays(delays).with_graph(circuit), clock_ps,
                                              Clocking::reset, rows.rows()));
  write_file("vectors.txt", testbench_vectors(circuit, ArcDelays(delays), clock_ps, Clocking::reset, rows));
  // NOLINTNEXTLINE(bugprone-command-processor): the benchmark's own command
  const bool built = std::system("iverilog -o testbench testbench.v adder_timed.v") == 0;
  const Timer timer;
  // NOLINTNEXTLINE(bugprone-command-processor): as above
  const bool passed = built && std::system("vvp testbench > log") == 0;
  const double seconds = timer.seconds();
  std::filesystem::current_path(before);
  if (!passed) throw std::runtime_error("Icarus Verilog is missing, or disagrees");
  return seconds / static_cast<double>(rows.rows());
}

void run() {
  const Evaluator evaluator({Circuit({"ksa", 16}), load_technology("reference"), 250});
  const Inputs inputs{.trace = std::make_shared<const Trace>(sample_trace({}, 16, 1000000, 1))};
  Rows rows;
  for (std::size_t row = 0; row < inputs.trace->rows(); ++row)
    rows.emplace_back(inputs.trace->row(row).a.to_ulong(), inputs.trace->row(row).b.to_ulong());
  const std::vector<Point> points = search(evaluator, {})[Strategy::optimized].points;
  fmt::print(
      "| Design | Bit-sliced (ns a row) | Per-row loop (ns) | Ratio | Icarus (µs) | Ratio "
      "|\n|---|---|---|---|---|---|\n");
  for (const Voltages& voltages : {points[points.size() / 2].voltages, Voltages(81, 0.8)}) {
    const Windows windows = evaluator.evaluate(voltages).windows;
    ErrorMetrics ours;
    ErrorMetrics plain;
    const double sliced = seconds_per_call([&] { ours = error_metrics(windows, inputs); }) / 1e6;
    const double looped = seconds_per_call([&] { plain = per_row_metrics(windows, rows); }) / 1e6;
    if (ours.mae != plain.mae || ours.mse != plain.mse || ours.wce != plain.wce || ours.er != plain.er ||
        ours.bias != plain.bias) {
      throw std::runtime_error("the two methods disagree");
    }
    const double icarus = icarus_seconds_per_row(evaluator.setting().circuit, evaluator.delays(voltages), 250,
                                                 inputs.trace->slice(0, 20000));
    fmt::print("| {}, mae {:.0f} | {:.2f} | {:.1f} | {:.0f} | {:.0f} | {:.0f} |\n",
               voltages[0] == 0.8 ? "one voltage" : "optimized", ours.mae, sliced * 1e9, looped * 1e9,
               looped / sliced, icarus * 1e6, icarus / sliced);
  }
}

}  // namespace

int main() { return run_benchmark(run); }
