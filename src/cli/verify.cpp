#include "silicon/spice/verify.hpp"

#include "cli/console.hpp"
#include "cli/design_options.hpp"
#include "export/spice_cells.hpp"
#include "report/json/json.hpp"
#include "report/text/text.hpp"
#include "silicon/signoff/signoff.hpp"

namespace voltadd::cli {
namespace {

Trace random_rows(const DesignArguments& arguments, const Design& design) {
  const Inputs& inputs = design.workload.inputs;
  const bool pipeline = design.spec.clocking == Clocking::pipeline;
  const int count = arguments.additions > 0 ? arguments.additions : pipeline ? 200 : 32;
  if (!inputs.trace) return sample_trace(inputs, design.width(), count, arguments.seed);
  if (pipeline) return inputs.trace->slice(0, count);
  Trace rows(design.width());
  for (int i = 0; i < count; ++i) rows.add(inputs.trace->row(inputs.trace->rows() * i / count));
  return rows;
}

/// A netlist was proven as it was read. A circuit's own cells are held to the words that the paper's engine
/// counts.
bool is_proven(const Design& design) {
  if (!design.evaluator) return design.proven;
  Netlist netlist = design.evaluator->model().netlist();
  for (InstanceId id = 0; id < netlist.size(); ++id) netlist.instances[id].off = design.voltages[id] == 0;
  return design.proves(netlist);
}

void verify_timing(const DesignArguments& arguments, const Design& design) {
  const MappedDesign mapped(design, given_libraries(arguments));
  for (const std::string& warning : mapped.warnings) log_warning(warning);
  const StaCheck check = verify_by_sta(design, mapped, process_limits(arguments.time_limit));
  print(arguments.json ? to_json_text(check) : to_text(check));
  if (!check.equivalent)
    throw std::runtime_error(fmt::format("the mapped netlist differs from {}.v", mapped.netlist.module));
  if (!check.meets_hold())
    throw std::runtime_error(fmt::format("in OpenSTA, a hold time is missed; {} and search again",
                                         design.spec.chip ? "raise clock_uncertainty" : "set 'chip: true'"));
  if (!check.broken_limits.empty()) throw std::runtime_error(check.broken_limits[0]);
  if (!check.met())
    throw std::runtime_error(fmt::format(
        "in OpenSTA, a path that the design counts on is late; {} and search again",
        !check.corner_notes.empty() ? "make the technology from this corner, or raise timing_margin,"
        : design.spec.clocking == Clocking::reset ? "it times falling edges too, so set 'clocking: pipeline'"
                                                  : "raise timing_margin"));
}

}  // namespace

void verify(const DesignArguments& arguments) {
  const Design design = open_design(arguments);
  design.require(Feature::verify, "verify");
  if (arguments.sta && !arguments.operands.empty())
    log_warning("--operands is not applied: static timing runs no operands");
  if (arguments.sta) return verify_timing(arguments, design);
  const std::vector<Operands> chosen = operand_pairs(arguments, design, Feature::checked_operands);
  if (!design.spec.technology->technology.transistors) {
    reject("{}: verify needs voltages on a technology with transistors, such as freepdk45", design.file);
  }
  const std::filesystem::path folder = model_folder(arguments, design);
  for (const std::string& card : design.spec.technology->technology.transistors->model_cards) {
    if (!std::filesystem::is_regular_file(folder / card))
      reject("cannot find the model card {}; name its folder with --model-dir or VOLTADD_MODEL_DIR",
             in_quotes(card));
  }
  const Ngspice ngspice{
      folder.empty() ? std::filesystem::current_path() : folder, process_limits(arguments.time_limit),
      spice_library(*design.spec.technology->technology.transistors, folder, Ngspice::cards)};
  const auto printed = [&](auto check) {
    check.proven = is_proven(design);
    print(arguments.json ? to_json_text(check) : to_text(check) + proof_text(check.proven));
    return check;
  };
  if (design.spec.is_clocked()) {
    const ClockedSpiceCheck check =
        printed(verify_clocked(design, ngspice, std::max(1, arguments.additions)));
    if (check.words_agreeing() < std::ssize(check.words))
      throw std::runtime_error(
          "SPICE reads other words than the model; raise timing_margin and search again");
    return;
  }

  const SpiceCheck check = printed(
      design.evaluator ? verify_in_spice(*design.evaluator, design.voltages, ngspice, chosen,
                                         random_rows(arguments, design))
                       : verify_standard_cells(design, ngspice, chosen, random_rows(arguments, design)));
  if (!check.all_on_time())
    throw std::runtime_error(
        "in SPICE, a path that the design counts on is late; raise timing_margin and search again");
  if ((design.is_mapped() || design.evaluator->evaluate(design.voltages).timing_closed) &&
      check.words_agreeing() < std::ssize(check.words))
    throw std::runtime_error("the design has no late path, but SPICE reads other words than the model");
}

}  // namespace voltadd::cli
