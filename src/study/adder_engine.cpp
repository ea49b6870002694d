#include "error/engine.hpp"
#include "study/cautions.hpp"
#include "study/engine.hpp"
#include "study/word_model.hpp"

namespace voltadd {

double AdderEngine::signal_power() const { return voltadd::signal_power(workload.inputs, spec.block.width); }

LateJudge AdderEngine::late_judge() const {
  const SumFormat format = spec.block.format(workload.inputs.is_signed);
  const auto errors = [this, format](const ArcDelays& delays, double period_ps, std::size_t most_rows,
                                     std::uint64_t seed) {
    const Trace* all = workload.inputs.trace.get();
    const std::size_t count = all != nullptr ? std::min(all->rows(), most_rows) : most_rows;
    const std::size_t first = all != nullptr ? Random::mix(seed) % (all->rows() - count + 1) : 0;
    const Trace rows = all != nullptr ? all->slice(first, first + count)
                                      : sample_trace(workload.inputs, format.width, count, seed);
    return errors_of_words(format, rows, count, {},
                           [&](const OnWord& visit) { for_each_word(delays, period_ps, rows, visit); });
  };
  return {format.bits, format.largest(), errors};
}

SimulationReport AdderEngine::simulate(const Design& design, const SimulationRequest& request) const {
  SimulationReport report;
  const int width = design.width();
  Inputs inputs = workload.inputs;
  if (!request.trace.empty()) {
    inputs.trace = reading(request.trace, [&] {
      return std::make_shared<const Trace>(read_trace_file(read_bytes(request.trace, max_trace_bytes),
                                                           one_line(request.trace), spec.inputs, width,
                                                           report.warnings));
    });
  }
  const auto rows =
      inputs.trace
          ? inputs.trace
          : std::make_shared<const Trace>(sample_trace(inputs, width, request.samples, request.seed));
  const SumFormat format = spec.block.format(inputs.is_signed);
  report.words_csv = "a,b,sum,read,error\n";
  const OnWord note_word = [&](const Operands& operands, const Word& word) {
    const BigInt sum = format.true_sum(operands);
    const BigInt read = format.value(word);
    report.words_csv += fmt::format("{},{},{},{},{}\n", to_integer(operands.a, width, inputs.is_signed).str(),
                                    to_integer(operands.b, width, inputs.is_signed).str(), sum.str(),
                                    read.str(), (sum - read).str());
  };
  const Clocking clocking = request.back_to_back ? Clocking::pipeline : spec.clocking;
  if (const auto caution =
          design.evaluator && clocking != spec.clocking ? caution_about_arcs(*spec.technology) : std::nullopt)
    report.warnings.push_back(*caution);
  report.simulated =
      errors_of_words(format, *rows, rows->rows(), request.wants_words ? note_word : OnWord(),
                      [&](const OnWord& visit) { for_each_word(design, clocking, *rows, visit); });
  if (report.simulated.wrong < 100)
    report.remark =
        fmt::format("only {} additions erred, so the intervals are rough", report.simulated.wrong);

  const Evaluation model = nominal(design, inputs);
  report.back_to_back = clocking == Clocking::pipeline;
  report.from_trace = inputs.trace != nullptr;
  report.clocking = spec.clocking;
  report.model = model.error;
  if (model.late && model.late->sampled) report.model_sampling = model.late->seen;
  return report;
}

}  // namespace voltadd
