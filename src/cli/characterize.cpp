#include <algorithm>

#include <tbb/global_control.h>
#include <tbb/info.h>
#include "cli/commands.hpp"
#include "cli/console.hpp"
#include "cli/progress.hpp"
#include "export/spice_cells.hpp"
#include "input/liberty/from_liberty.hpp"
#include "input/liberty/impossible_tables.hpp"
#include "input/liberty/liberty_files.hpp"
#include "input/technology/flow_text.hpp"
#include "input/technology/spef_file.hpp"
#include "input/text_file.hpp"
#include "silicon/spice/from_spice.hpp"
#include "support/file_set.hpp"
#include "support/text.hpp"

namespace voltadd::cli {
namespace {

std::optional<double> temperature_of(const CharacterizeArguments& arguments) {
  if (arguments.temperature.empty()) return std::nullopt;
  const std::optional<double> temperature_c = parse_number(arguments.temperature);
  if (!temperature_c || *temperature_c < -273)
    reject("--temperature: got {}; expected degrees Celsius", in_quotes(arguments.temperature));
  return temperature_c;
}

std::optional<double> wire_ff_of(const CharacterizeArguments& arguments) {
  if (arguments.spef.empty()) return optional_quantity("--wire", arguments.wire, Unit::ff);
  const double wire_ff = wire_per_pin_ff(arguments.spef);
  log_info(fmt::format("{} has {:.3g} fF of wire for each pin", one_line(arguments.spef), wire_ff));
  return wire_ff;
}

Characterization from_liberty(const CharacterizeArguments& arguments) {
  LibertyOptions options{{},
                         optional_quantity("--slew", arguments.slew, Unit::ps),
                         wire_ff_of(arguments),
                         optional_quantity("--output-load", arguments.output_load, Unit::ff),
                         arguments.dont_use,
                         arguments.trust};
  for (const std::string& entry : arguments.cells) {
    const auto parts = split(entry, '=');
    if (parts.size() != 2) reject("--cell: got {}; expected GATE=CELL", in_quotes(entry));
    options.cells[parse_gate(parts[0])] = parts[1];
  }
  if (arguments.corners.size() > 1) reject("--corner: Liberty files have one corner each; give one");
  LibertySet files = load_liberty(
      arguments.liberty, {arguments.corners.empty() ? std::nullopt : std::optional(arguments.corners[0]),
                          temperature_of(arguments), arguments.match});
  for (const std::string& note : files.notes) log_info(note);
  return characterize_liberty(std::move(files), options);
}

Characterization from_spice(const CharacterizeArguments& arguments) {
  SpiceSource source;
  Transistors& transistors = source.transistors;
  for (const std::string& card : arguments.spice) {
    const std::filesystem::path path = std::filesystem::absolute(card).lexically_normal();
    if (!source.ngspice.model_folder.empty() && path.parent_path() != source.ngspice.model_folder)
      reject("--spice: the model cards must be in one folder");
    source.ngspice.model_folder = path.parent_path();
    transistors.model_cards.push_back(path.filename().string());
  }
  transistors.nmos = arguments.nmos;
  transistors.pmos = arguments.pmos;
  transistors.length_nm = option_quantity("--length", arguments.length, Unit::nm);
  transistors.nmos_width_nm =
      optional_quantity("--nmos-width", arguments.nmos_width, Unit::nm).value_or(3 * transistors.length_nm);
  transistors.pmos_width_nm = optional_quantity("--pmos-width", arguments.pmos_width, Unit::nm)
                                  .value_or(2 * transistors.nmos_width_nm);
  if (std::min({transistors.length_nm, transistors.nmos_width_nm, transistors.pmos_width_nm}) < 1)
    reject("lengths and widths are in nm; expected 1 nm or more");
  transistors.temperature_c = temperature_of(arguments).value_or(transistors.temperature_c);
  transistors.corners = arguments.corners;
  source.min_v = option_quantity("--supply", arguments.supply.at(0), Unit::volt);
  source.max_v = option_quantity("--supply", arguments.supply.at(1), Unit::volt);
  source.points = arguments.points;
  source.wire_ff = wire_ff_of(arguments);
  source.output_load_ff = optional_quantity("--output-load", arguments.output_load, Unit::ff);
  source.dont_use = arguments.dont_use;
  source.with_library = !arguments.basic_only;
  source.ngspice.limits = process_limits(arguments.time_limit);
  examine_devices(transistors, source.ngspice.model_folder);
  log_info(fmt::format("measuring the cells in ngspice{}{}",
                       transistors.corners.empty() ? "" : ", at corner ",
                       fmt::join(transistors.corners, " and ")));
  Progress progress("characterize", std::nullopt, std::nullopt);
  std::atomic<int> runs = 0;
  source.ngspice.on_run = [&] {
    const int done = ++runs;
    progress.note(std::min(0.99, done / rough_ngspice_runs(source)), counted(done, "run"));
  };
  return characterize_spice(source);
}

}  // namespace

void characterize(const CharacterizeArguments& arguments) {
  if (arguments.liberty.empty() == arguments.spice.empty()) reject("give either --liberty or --spice");
  if (!arguments.out.empty() && !std::filesystem::is_other(arguments.out))
    require_writable(std::filesystem::absolute(arguments.out).parent_path());
  const tbb::global_control threads(
      tbb::global_control::max_allowed_parallelism,
      arguments.threads > 0 ? arguments.threads : tbb::info::default_concurrency());
  Characterization figures = arguments.spice.empty() ? from_liberty(arguments) : from_spice(arguments);
  figures.name = !arguments.name.empty() ? arguments.name
                 : arguments.out.empty() ? "characterized"
                                         : std::filesystem::path(arguments.out).stem().string();
  if (!arguments.credit.empty()) figures.source.emplace_back("credit", flow_yaml(arguments.credit));
  if (!figures.passed_over.entries().empty())
    log_info("passed over (the technology has every name, under source.passed_over):");
  for (const auto& [reason, names] : figures.passed_over.entries())
    log_info("  " + describe_passed_over(reason, names));
  for (const std::string& warning : figures.warnings) log_warning(warning);
  std::vector<CellLibrary> judged = figures.standard_cells;
  set_impossible_cells_aside(judged, arguments.trust);
  if (const auto warning = judged.empty() ? std::nullopt : describe_cells_set_aside(judged[0]))
    log_warning(*warning);
  deliver(arguments.out, technology_yaml(figures));
}

}  // namespace voltadd::cli
