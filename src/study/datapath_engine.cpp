// A datapath's errors come from running its words, row after row.
#include "datapath/idle_rows.hpp"
#include "input/datapath_rows.hpp"
#include "search/precision/datapath_search.hpp"
#include "study/assessment.hpp"

namespace voltadd {
namespace {

std::string words_csv(const DatapathJudge& judge, const Precision& precision) {
  const Datapath& datapath = judge.datapath;
  const Columns words = outputs_of(datapath, precision, *judge.inputs);
  std::string text;
  for (const DatapathText::Entry& input : datapath.text.inputs) text += input.name + ",";
  for (const Datapath::Output& output : datapath.outputs) text += fmt::format("{0},{0} exact,", output.name);
  for (std::size_t row = 0; row < words[0].size(); ++row) {
    text.back() = '\n';
    for (int i = 0; i < datapath.inputs(); ++i)
      text += fmt::format("{},", datapath.nodes[i].type.value().value((*judge.inputs)[i][row]));
    for (std::size_t i = 0; i < words.size(); ++i) {
      const WordType type = datapath.nodes[datapath.outputs[i].node].type.value();
      text += fmt::format("{},{},", type.value(words[i][row]), type.value(judge.exact[i][row]));
    }
  }
  text.back() = '\n';
  return text;
}

class DatapathEngine : public Engine {
 public:
  using Engine::Engine;

  [[nodiscard]] FoundFronts search(const SearchOptions& options, Grouping grouping) const override {
    if (datapath_.gates) return search_supplies_alone(options, grouping);
    return library_fronts(conditions(), spec.variation, options, grouping, start, rough_cells(datapath_),
                          [&](MappingRun& run, const std::vector<FoundFront>& lower) {
                            return search_datapath(run, trials_, lower);
                          });
  }

  [[nodiscard]] Netlist as_written(const SearchOptions& options) const override {
    MappingRun run = mapping_run(options);
    return written_logic(run).mapping.netlist;
  }

  [[nodiscard]] Figures errors(const FoundDesign& design) const override {
    const Precision precision = design.precision ? *design.precision : Precision(datapath_);
    DatapathErrors errors =
        workload.has_every_row ? errors_on_every_row(datapath_, precision) : trials_.errors(precision);
    Figures figures;
    figures.error = errors.metrics;
    figures.snr_db = errors.snr_db;
    figures.histogram = std::move(errors.histogram);
    if (!spec.inputs.trace && !workload.has_every_row) figures.sampling = errors.sampled;
    figures.datapath = {std::move(errors.worst),
                        workload.has_every_row
                            ? errors.metrics.wce
                            : error_bound(datapath_, precision, layout_of(datapath_, precision).value()),
                        std::move(errors.constant_outputs),
                        std::move(errors.outputs),
                        samples_per_clock_,
                        std::move(errors.traces),
                        errors.silence};
    if (other_signals_) figures.datapath->other_signals = other_signals_->snrs(precision);
    if (trials_.response)
      figures.datapath->stop_bands_db = trials_.response->measured_attenuations_db(precision);
    return figures;
  }

  [[nodiscard]] double signal_power() const override { return trials_.signal_power(); }

  [[nodiscard]] LateJudge late_judge() const override {
    const auto errors = [this](const ArcDelays& delays, double period_ps, std::size_t most_rows,
                               std::uint64_t seed) {
      const std::size_t rows = std::min(most_rows, workload.rows->at(0).size());
      const std::size_t first = Random::mix(seed) % (workload.rows->at(0).size() - rows + 1);
      auto stretch = std::make_shared<Columns>();
      for (const Column& column : *workload.rows)
        stretch->emplace_back(&column[first], &column[first] + rows);
      const DatapathJudge own(datapath_, stretch);
      return own.words() == 0 ? SampledMetrics{} : own.errors(late_words(delays, period_ps, stretch)).sampled;
    };
    return {datapath_.widest_output(), trials_.judges[0].largest_output(), errors};
  }

  /// The design's words on other rows, beside its figures on its own.
  [[nodiscard]] SimulationReport simulate(const Design& design,
                                          const SimulationRequest& request) const override {
    Workload other{.inputs = {}, .validation = {}, .rows = workload.rows};
    if (!request.trace.empty()) {
      InputSpec file;
      file.trace = {{request.trace, fingerprint_of(read_bytes(request.trace, max_trace_bytes))}};
      file.format = spec.inputs.format;
      other = load_workload(file, datapath_);
    } else if (!spec.inputs.trace && !spec.inputs.gaussian) {
      other.rows = std::make_shared<const Columns>(uniform_rows(datapath_, request.samples, request.seed));
    }
    const DatapathJudge judge(datapath_, other.rows);
    if (judge.words() == 0) reject("no output counts in these rows; raise --samples");
    return {true,
            spec.inputs.trace || !request.trace.empty(),
            judge.errors(*design.precision).sampled,
            Clocking::pipeline,
            errors({nullptr, {}, {}, {}, design.precision}).error,
            {},
            request.wants_words ? words_csv(judge, *design.precision) : "",
            other.warnings};
  }

  [[nodiscard]] AnyExplanation explain(const Design& design,
                                       const std::vector<Operands>& /*additions*/) const override {
    return explain_datapath(design, trials_);
  }

 private:
  [[nodiscard]] MappedLogic written_logic(MappingRun& run) const {
    if (!spec.block.verilog || !spec.block.verilog->standard_instances) return map_as_written(run, trials_);
    const Netlist& given = spec.block.verilog->standard_instances.value();
    return {{given}, run.close(given)};
  }

  /// A user's multiplier stays as it is, so its front is one point.
  [[nodiscard]] FoundFronts search_supplies_alone(const SearchOptions& options, Grouping grouping) const {
    MappingRun run = mapping_run(options, grouping);
    MappedLogic mapped = written_logic(run);
    FoundFronts found = run.result({FoundFront{}});
    const Netlist& netlist = mapped.mapping.netlist;
    found.fastest_path_ps = ElectricalModel(conditions(), netlist)
                                .delay_ps(on_one_supply(netlist, run.cells.volts(run.cells.levels() - 1)));
    if (mapped.point)
      found.fronts[0].points.emplace_back(std::move(*mapped.point)).precision =
          std::make_shared<const Precision>(datapath_);
    return found;
  }

  /// What the netlist's outputs read at the end of each cycle, from registers of 0.
  [[nodiscard]] Columns late_words(const ArcDelays& delays, double period_ps,
                                   const std::shared_ptr<const Columns>& inputs) const {
    const int latency = delays.graph->netlist.latency;
    auto padded = std::make_shared<Columns>(*inputs);
    for (Column& column : *padded) column.resize(column.size() + latency, column.back());
    const RowSource rows(datapath_, padded);
    WaveSimulator simulator(delays, period_ps);
    Random unused(0);
    Columns words(datapath_.outputs.size());
    for (std::size_t word = 0; word < rows.words(); ++word) {
      auto bit = simulator.run_late(rows.planes(word, unused)).begin();
      for (std::size_t i = 0; i < words.size();
           bit += datapath_.nodes[datapath_.outputs[i++].node].type.value().width) {
        const WordType type = datapath_.nodes[datapath_.outputs[i].node].type.value();
        std::ranges::copy(column_of({bit, bit + type.width}, type), std::back_inserter(words[i]));
      }
    }
    for (Column& column : words)
      column = Column(column.begin() + latency, column.begin() + latency + std::ssize(inputs->at(0)));
    return words;
  }

  const Datapath& datapath_ = *spec.block.datapath;
  DatapathTrials trials_{datapath_, workload.rows, workload.trace_lengths};
  std::optional<OtherSignalJudges> other_signals_ =
      workload.is_held_back || workload.has_every_row || datapath_.gates
          ? std::nullopt
          : std::optional<OtherSignalJudges>(trials_);
  double samples_per_clock_ = samples_per_clock(datapath_, *workload.rows);
};

}  // namespace

std::unique_ptr<const Engine> datapath_engine(const SettingSpec& spec, const Workload& workload) {
  return std::make_unique<DatapathEngine>(spec, workload);
}

}  // namespace voltadd
