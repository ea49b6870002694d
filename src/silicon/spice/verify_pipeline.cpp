// An output's slowest path in SPICE is the latest that it changes in any addition that does not put it at
// risk.

#include "error/integers.hpp"
#include "evaluate/sampling.hpp"
#include "evaluate/slow_edges.hpp"
#include "evaluate/timing_error.hpp"
#include "silicon/spice/spice_stream.hpp"
#include "silicon/spice/verify.hpp"
#include "study/engine.hpp"
#include "support/parallel.hpp"
#include "support/text.hpp"
#include "timing/static_timing.hpp"

namespace voltadd {
namespace {

/// Sets the words, the errors and SPICE's energy. `circuit` is needed only where edges are not timed.
void check_words(const Circuit* circuit, const SumFormat& format, const ArcDelays& delays,
                 const Margin& margin, const Trace& stream, std::size_t random_rows,
                 const std::vector<RowReading>& readings, SpiceCheck& check) {
  const auto model_words = [&](double clock_period_ps) {
    std::vector<BigInt> words;
    const auto note = [&](const Operands&, const Word& word) { words.push_back(format.value(word)); };
    delays.by_edge()
        ? for_each_word(delays, clock_period_ps, stream, note)
        : for_each_word({*circuit, delays, clock_period_ps, false, Clocking::pipeline}, stream, note);
    return words;
  };
  const std::vector<BigInt> nominal = model_words(margin.clock_period_ps);
  const std::vector<BigInt> slow = model_words(margin.on_time_ps());
  ErrorCheck& error = check.pipeline.emplace();
  for (std::size_t row = 0; row < stream.rows(); ++row) {
    const Operands operands = stream.row(row);
    const BigInt sum = format.true_sum(operands);
    const BigInt spice = format.value(readings[row].word);
    check.words.push_back({to_integer(operands.a, format.width, format.is_signed).str(),
                           to_integer(operands.b, format.width, format.is_signed).str(), sum.str(),
                           nominal[row].str(), spice.str(), spice == nominal[row] || spice == slow[row],
                           readings[row].energy_fj, readings[row].energy_fj});
    const auto size = [&](const BigInt& read) { return abs(sum - read).convert_to<double>(); };
    error.spice_wce = std::max(error.spice_wce, size(spice));
    if (row >= random_rows) continue;
    error.model_mae += size(slow[row]);
    error.model_nominal_mae += size(nominal[row]);
    error.spice_mae += size(spice);
    check.energy.spice_fj += readings[row].energy_fj;
  }
  for (double* sum : {&error.model_mae, &error.model_nominal_mae, &error.spice_mae, &check.energy.spice_fj})
    *sum /= static_cast<double>(random_rows);
  error.model_mae = std::max(error.model_mae, error.model_nominal_mae);
  check.energy.additions = random_rows;
  check.energy.spice_one_period_fj = check.energy.spice_fj;
}

class StreamVerifier {
 public:
  StreamVerifier(const Evaluator& evaluator, const Voltages& voltages, const Ngspice& ngspice,
                 const std::vector<Operands>& chosen, const Trace& random)
      : setting_(evaluator.setting()),
        circuit_(setting_.circuit),

        delays_(evaluator.arc_delays(voltages)),
        table_(ArrivalTable::of_arcs(circuit_, delays_)),
        margin_{setting_.clock_period_ps, *setting_.timing_margin},
        counted_(margin_.counted(circuit_, delays_)),
        late_(circuit_, powered_windows(circuit_, delays_), counted_, false),
        probes_(parallel_map(circuit_.width() + 1,
                             [&](int k) { return slowest_edges(circuit_, delays_, late_, k); })),
        random_rows_(random.rows()),
        stream_(stream_of(random, chosen, probes_)),
        readings_(run_stream(evaluator.model(), voltages, ngspice, stream_)) {}

  [[nodiscard]] std::optional<PathCheck> check_path(int k) const {
    if (probes_[k].empty()) return std::nullopt;
    const int lowest = counted_[k].lowest;
    const double chain_ps = lowest < k ? table_.carry_ps(lowest, k) : 0;
    const double own_ps = counted_[k].propagate ? table_.propagate_ps(k) : 0;
    // From the lowest bit of a late window, the slowest way is taken only by additions that are at risk
    // anyway.
    const double model_ps = late_.risk_from(k) < 0
                                ? std::max(chain_ps, own_ps)
                                : std::ranges::max(probes_[k], {}, &SlowEdge::time_ps).time_ps;
    double spice_ps = 0;
    bool on_time = true;
    for (std::size_t row = 0; row < stream_.rows(); ++row) {
      if ((late_.at_risk(planes_of(stream_, row / plane_rows), k) >> row % plane_rows & 1U) != 0) continue;
      const Operands operands = stream_.row(row);
      spice_ps = std::max(spice_ps, settling_ps(readings_, stream_, row, k, margin_.clock_period_ps));
      on_time = on_time && readings_[row].word[k] == word_read(late_.settled(), operands)[k];
    }
    on_time = on_time && (spice_ps > 0 || model_ps <= 0);  // An output that never moved was not timed.
    const bool timed = on_time || spice_ps > margin_.clock_period_ps;
    return PathCheck{k, chain_ps >= own_ps ? std::optional(lowest) : std::nullopt, model_ps,
                     timed ? std::optional(spice_ps) : std::nullopt, on_time};
  }

  void add_words(SpiceCheck& check) const {
    const bool is_signed = setting_.inputs.is_signed;
    check_words(&circuit_, SumFormat::usual(circuit_.width(), is_signed), delays_, margin_, stream_,
                random_rows_, readings_, check);
    check.pipeline.value().timing_closed = late_.outputs().empty();
    check.pipeline.value().wce =
        worst_over_all_operands(circuit_, delays_, margin_, is_signed, Clocking::pipeline).wce;
  }

 private:
  const Setting& setting_;
  const Circuit& circuit_;
  ArcDelays delays_;
  ArrivalTable table_;
  Margin margin_;
  Windows counted_;
  LateOutputs late_;
  std::vector<std::vector<SlowEdge>> probes_;
  std::size_t random_rows_;
  Trace stream_;
  std::vector<RowReading> readings_;
};

}  // namespace

SpiceCheck verify_back_to_back(const Evaluator& evaluator, const Voltages& voltages, const Ngspice& ngspice,
                               const std::vector<Operands>& chosen, const Trace& random) {
  const StreamVerifier verifier(evaluator, voltages, ngspice, chosen, random);
  SpiceCheck check;
  check.clock_period_ps = evaluator.setting().clock_period_ps;
  for (int k = 0; k <= random.width(); ++k) {
    if (const std::optional<PathCheck> path = verifier.check_path(k)) check.paths.push_back(*path);
  }
  verifier.add_words(check);
  Setting same_operands = evaluator.setting();
  same_operands.inputs.trace = std::make_shared<const Trace>(random);
  check.energy.model_fj = Evaluator(same_operands).evaluate(voltages).energy.total_fj();
  check.energy.model_all_inputs_fj = evaluator.evaluate(voltages).energy.total_fj();
  return check;
}

SpiceCheck verify_standard_cells(const Design& design, const Ngspice& ngspice,
                                 const std::vector<Operands>& chosen, const Trace& random) {
  const ElectricalModel& model = design.model.value();
  if (model.netlist().size() == 0) reject("the design has no cells, so there is nothing to simulate");
  const Margin& margin = model.conditions().margin;

  const auto probes = parallel_map(size_of(model.netlist().outputs[0].nets),
                                   [&](int k) { return slowest_edges(design.delays, k); });
  const Trace stream = stream_of(random, chosen, probes);
  const std::vector<RowReading> readings = run_stream(model, design.voltages, ngspice, stream);

  SpiceCheck check;
  check.clock_period_ps = margin.clock_period_ps;
  StaticTiming timing;
  timing.time(design.delays);
  for (int k = 0; k < size_of(probes); ++k) {
    if (probes[k].empty() || timing.arrival_ps(k) <= 0) continue;
    PathCheck path{k, std::nullopt, timing.arrival_ps(k), 0, true};
    if (const int source = timing.slowest_path(k).first; source != k) path.generator = source;
    for (std::size_t row = 0; row < stream.rows(); ++row)
      path.spice_ps =
          std::max(path.spice_ps.value_or(0), settling_ps(readings, stream, row, k, margin.clock_period_ps));
    path.on_time = path.spice_ps > 0 && path.spice_ps <= margin.clock_period_ps;
    if (path.spice_ps == 0) path.spice_ps.reset();
    check.paths.push_back(path);
  }
  const SumFormat format = design.spec.block.format(design.workload.inputs.is_signed);
  check_words(nullptr, format, design.delays, margin, stream, random.rows(), readings, check);

  check.pipeline.value().timing_closed = model.closes(design.voltages);
  check.pipeline.value().wce =
      Engine::of(design.spec, {{.is_signed = format.is_signed}, {}, {}, {}, {}, true})
          ->errors(design)
          .error.wce;
  const Inputs same_operands{.trace = std::make_shared<const Trace>(random), .is_signed = format.is_signed};
  check.energy.model_fj = ElectricalModel(design.spec.conditions({same_operands, {}}), model.netlist())
                              .evaluate_closed(design.voltages)
                              .energy.total_fj();
  check.energy.model_all_inputs_fj = model.evaluate_closed(design.voltages).energy.total_fj();
  return check;
}

}  // namespace voltadd
