// A user's logic stays as it is, so its front is one point, and its errors are counted once.
#include "evaluate/logic/errors.hpp"
#include "evaluate/logic/recognized_sums.hpp"
#include "netlist/registered_adder.hpp"
#include "search/mapping/library_search.hpp"
#include "search/supplies/closed_supplies.hpp"
#include "study/assessment.hpp"

namespace voltadd {
namespace {

Figures logic_figures(const SettingSpec& spec, const Workload& workload) {
  const LogicNetwork& logic = spec.block.verilog->logic;
  LogicErrors errors = logic_errors(logic, workload.inputs);
  Figures figures;
  figures.error = errors.metrics;
  figures.wrong_bits = std::move(errors.wrong_bits);
  figures.histogram = without_empty_top(errors.histogram);
  (errors.wcre_exact ? figures.wcre : figures.wcre_seen) = errors.wcre;
  figures.sampling = errors.sampling;
  if (const auto& trace = workload.inputs.trace) {
    figures.snr_db = snr_db(errors.signal_power, errors.metrics.mse);
    if (workload.is_held_back) return figures;
    if (spec.inputs.gaussian) figures.sampling = sampling_error(logic, *trace);
    if (const auto all = errors_by_diagrams(logic, {}, max_diagram_nodes))
      figures.all_operands = {all->metrics.wce, all->metrics.worst_case};
  }
  return figures;
}

class LogicEngine : public AdderEngine {
 public:
  using AdderEngine::AdderEngine;

  [[nodiscard]] FoundFronts search(const SearchOptions& options, Grouping grouping) const override {
    FoundFronts found{{FoundFront{}}};
    const MappedLogic mapped = spec.standard_cells ? in_library_cells(options, grouping, found)
                                                   : in_basic_cells(options, grouping, found);
    const Netlist& netlist = mapped.mapping.netlist;
    const double highest_v = options.supply.rails_v.empty() ? conditions()->technology->max_v
                                                            : std::ranges::max(options.supply.rails_v);
    found.fastest_path_ps =
        ElectricalModel(conditions(), netlist).delay_ps(on_one_supply(netlist, highest_v));
    if (mapped.point) found.fronts[0].points.push_back(*mapped.point);
    return found;
  }

  [[nodiscard]] Netlist as_written(const SearchOptions& options) const override {
    FoundFronts unused;
    return spec.standard_cells ? in_library_cells(options, Grouping::cell, unused).mapping.netlist
                               : spec.block.in_basic_cells(*conditions());
  }

  [[nodiscard]] Figures errors(const FoundDesign& /*design*/) const override {
    std::call_once(counted_, [&] { errors_ = logic_figures(spec, workload); });
    return errors_;
  }

  [[nodiscard]] AnyExplanation explain(const Design& design,
                                       const std::vector<Operands>& additions) const override {
    if (design.is_mapped()) return explain_design(design, additions);
    return report_on(design, {});  // It has no chains or windows to show.
  }

 private:
  [[nodiscard]] Evaluation nominal(const Design& /*design*/, const Inputs& inputs) const override {
    Evaluation evaluation;
    evaluation.error = logic_errors(source_.logic, inputs).metrics;
    return evaluation;
  }

  MappedLogic in_basic_cells(const SearchOptions& options, Grouping grouping, FoundFronts& found) const {
    const ElectricalModel model(conditions(), spec.block.in_basic_cells(*conditions()));
    // The errors come first, so that the search gets what is left of a time limit.
    if (options.time_limit_s) static_cast<void>(errors({}));
    const NetlistSupplies supplies = search_supplies(model, grouping, options, start);
    std::tie(found.partial, found.stats) = std::tie(supplies.partial, supplies.stats);
    if (!supplies.voltages) return {{model.netlist()}};
    return {{model.netlist()}, FoundDesign{nullptr, model.netlist(), *supplies.voltages}};
  }

  MappedLogic in_library_cells(const SearchOptions& options, Grouping grouping, FoundFronts& found) const {
    MappingRun run = mapping_run(options, grouping);
    MappedLogic mapped;
    if (const std::optional<Netlist>& given = source_.standard_instances) {
      mapped.mapping.netlist = spec.registers ? with_registers(*given, run.cells.flip_flop) : *given;
      mapped.point = run.close(mapped.mapping.netlist);
    } else {
      // Where it writes `+`, the carry network is open.
      mapped = map_as_written(run, graph_of(source_.structure, spec.registers,
                                            source_.has_sums ? recognize_sums(source_.structure)
                                                             : std::vector<std::optional<OutputRule>>()));
    }
    run.close_stage("cells and supplies", mapped.point ? 1 : 0);
    found = run.result({FoundFront{}});
    return mapped;
  }

  const NetlistSource& source_ = *spec.block.verilog;
  mutable std::once_flag counted_;
  mutable Figures errors_;
};

}  // namespace

std::unique_ptr<const Engine> logic_engine(const SettingSpec& spec, const Workload& workload) {
  return std::make_unique<LogicEngine>(spec, workload);
}

}  // namespace voltadd
