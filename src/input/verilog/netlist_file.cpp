#include "input/verilog/netlist_file.hpp"

#include <algorithm>

#include "circuit/lowering.hpp"
#include "error/integers.hpp"

#include "input/liberty/cell_writer.hpp"
#include "input/verilog/cell_instances.hpp"
#include "input/verilog/flat_logic.hpp"
#include "input/verilog/other_formats.hpp"
#include "input/verilog/port_trials.hpp"
#include "input/verilog/product_trial.hpp"
#include "netlist/rewriting.hpp"
#include "proof/equivalence.hpp"
#include "support/text.hpp"
#include "voltadd/experiment/load.hpp"

namespace voltadd {
namespace {

/// Whether the instances compute the logic. A user may have edited a cell.
bool agrees(Netlist netlist, const WordGraph& logic) {
  netlist.outputs[0].nets.resize(logic.outputs[0].bits.size());
  try {
    return prove_equal(netlist, logic);
  } catch (const std::invalid_argument&) {
    return false;
  }
}

/// Liberty for those of `cells` that the user's files name, so that Yosys knows their functions.
std::optional<SourceFile> cells_named_in(const SourceSet& sources, const StandardCells& cells) {
  CellLibrary library = cells.at(cells.library()->supplies_v[0]);
  std::erase_if(library.cells, [&](const LibraryCell& cell) {
    return cell.use == CellUse::wire || !sources.mentions(cell.name);
  });
  if (library.cells.empty()) return std::nullopt;
  return SourceFile{
      "technology.lib", {}, std::make_shared<const std::string>(write_liberty(library, "technology"))};
}

std::string describe_parameters(const FlatModule& module, const NetlistOptions& options) {
  std::vector<std::string> parts;
  for (const auto& [name, value] : module.parameters) {
    const auto given = options.parameters.find(name);
    parts.push_back(given != options.parameters.end() ? fmt::format("{} = {}", name, given->second)
                    : value.empty()                   ? name + " as declared"
                                                      : fmt::format("{} = {}", name, value));
  }
  return one_line(fmt::format("Its parameters are {}.", fmt::join(parts, ", ")));
}

class NetlistReader {
 public:
  NetlistReader(NetlistSource& source, const StandardCells* cells)
      : source_(source), cells_(cells), sources_(source.files), options_(source.options) {
    source.files.includes = sources_.named_files();
    if (cells != nullptr) source.files.own_cells = cells_named_in(sources_, *cells);
  }

  void read(std::optional<bool> is_signed) {
    const FlatModule outline = read_outline();
    check_parameters(outline, options_);
    if (!options_.multiplies()) refuse_multiplier_ports(outline, options_);
    source_.module = *(options_.top = outline.name);
    copies_ = sources_.copies(options_, SourcePart::whole);
    const FlatModule module = flattened(YosysReading::as_written);
    refuse_registers(module);
    try {
      options_.multiplies() ? read_multiplier(module, is_signed) : read_adder(module, is_signed);
    } catch (const UndefinedModule& error) {
      if (!sources_.defines_primitive(error.module)) throw;
      reject(
          "{} is a primitive with a table, which Yosys cannot read; write it as a module, or give its cell "
          "library "
          "with 'liberty' (--liberty) in place of the models",
          in_quotes(error.module));
    }
    read_instances();
    if (!options_.multiplies()) read_sums(module.behavioural_sums);
  }

 private:
  /// The ports come first, so that a circuit that is far too large is refused at once.
  [[nodiscard]] FlatModule read_outline() const {
    const auto run = [&](SourcePart part) {
      return run_yosys(source_.files, sources_.copies(options_, part), YosysReading::ports);
    };
    YosysOutput output;
    try {
      output = run(SourcePart::ports);
    } catch (const std::invalid_argument&) {
      output = run(SourcePart::whole);  // A macro may declare the ports.
    }
    return flat_module(output, options_);
  }

  [[nodiscard]] FlatModule flattened(YosysReading reading) const {
    return flat_module(run_yosys(source_.files, copies_, reading), options_);
  }

  void describe(const FlatModule& module, const std::string& first) {
    source_.notes = {one_line(first)};
    if (!module.parameters.empty()) source_.notes.push_back(describe_parameters(module, options_));
    source_.notes.insert(source_.notes.end(), ports_.notes.begin(), ports_.notes.end());
    for (const std::string& warning : ports_.warnings)
      source_.warnings.push_back(fmt::format("{}: {}", one_line(source_.files.adder.path.string()), warning));
  }

  void read_multiplier(const FlatModule& module, std::optional<bool> is_signed) {
    MultiplierReading reading = tried_multiplier(module, options_, is_signed);
    ports_ = std::move(reading.ports);
    const auto [a, b] = reading.operands;
    describe(module, fmt::format("Module {} multiplies {} and {} into {}: {} by {}.", module.name,
                                 ports_.a.name, ports_.b.name, ports_.sum.name, a.name(), b.name()));
    source_.structure = source_.logic = rewritten(reading.logic);
    source_.multiplier =
        std::make_shared<const Datapath>(Datapath(multiplier_text(a.name(), b.name())), source_.logic);
  }

  void read_adder(const FlatModule& module, std::optional<bool> is_signed) {
    LogicNetwork logic;
    std::tie(ports_, logic) = tried_ports(module, options_);
    logic.carry_in = options_.carry_in;
    logic.is_signed = is_signed.value_or(ports_.a.is_signed && ports_.b.is_signed);
    describe(module, fmt::format("Module {} adds {} and {} into {}: {} {} bits.", module.name, ports_.a.name,
                                 ports_.b.name, ports_.sum.name, logic.width,
                                 logic.is_signed ? "signed" : "unsigned"));
    std::vector<std::string>& notes = source_.notes;
    const bool has_top = size_of(logic.outputs) > logic.width;
    const bool has_sign = has_top && top_is_sign(logic);
    if (logic.is_signed && has_top && !has_sign && !options_.sum_bits && !top_helps(logic)) {
      logic.outputs.pop_back();
      notes.emplace_back("Its top output is no sign, so it is left out; 'sum_bits' overrules that.");
    }
    if (!logic.is_signed && has_sign)
      notes.emplace_back("Its top output acts as a sign: should the operands be signed?");
    if (size_of(logic.outputs) == logic.width)
      notes.push_back(fmt::format("The true sum wraps at {} bits too.", logic.width));
    source_.structure = source_.logic = rewritten(logic);
  }

  [[nodiscard]] AdderPorts counted_ports() const {
    AdderPorts ports = ports_;
    ports.sum.bits.resize(source_.logic.outputs.size());
    return ports;
  }

  void read_instances() {
    const auto instances = [&](const std::shared_ptr<const CellLibrary>& library, YosysReading reading,
                               const AdderPorts& ports) {
      const WordGraph graph = source_.multiplier
                                  ? graph_of(*source_.multiplier, Precision(*source_.multiplier))
                                  : graph_of(source_.logic, false);
      std::optional<Netlist> netlist = instances_in(graph.ports(library), flattened(reading), ports);
      return netlist && agrees(*netlist, graph) ? std::move(netlist) : std::nullopt;
    };
    if (sources_.defines_basic_cells() && !source_.multiplier)
      source_.instances = instances(basic_cells(), YosysReading::kept_cells, ports_);
    if (cells_ == nullptr || !source_.files.own_cells) return;
    source_.standard_instances = instances(cells_->library(), YosysReading::unknown_cells, counted_ports());
    source_.notes.emplace_back(
        source_.standard_instances
            ? "Its cells are taken as they are."
            : "It is mapped afresh, since it has logic besides the technology's cells of up to four inputs.");
  }

  void read_sums(int sums) {
    source_.has_sums = sums > 0;
    if (sums > 1) {
      const FlatModule merged = flattened(YosysReading::merged_sums);
      source_.structure = rewritten(logic_of(cone_of(merged, counted_ports())));
      sums = merged.behavioural_sums;
    }
    if (sums > 0 && cells_ == nullptr)
      source_.notes.push_back(
          fmt::format("Its behavioural sums are built as {}.", counted(sums, "Brent-Kung adder")));
  }

  NetlistSource& source_;
  const StandardCells* cells_;
  SourceSet sources_;
  NetlistOptions options_;  ///< With the top, once that is known.
  std::vector<SourceCopy> copies_;
  AdderPorts ports_;
};

}  // namespace

std::vector<SourceFile> NetlistSource::all_files() const {
  std::vector<SourceFile> all{files.adder};
  for (const std::vector<SourceFile>* more : {&files.sources, &files.liberty, &files.includes})
    all.insert(all.end(), more->begin(), more->end());
  return all;
}

bool is_netlist_name(const std::filesystem::path& path) {
  return netlist_format(path) != NetlistFormat::unknown;
}

SourceFile netlist_source_file(const std::filesystem::path& path) {
  return {path, fingerprint_of(read_bytes(path, max_verilog_bytes))};
}

NetlistSource load_netlist(NetlistFiles files, NetlistOptions options, std::optional<bool> is_signed,
                           const StandardCells* cells) {
  NetlistSource source{std::move(files), std::move(options), {}, {}, {}, {}, {}};
  try {
    NetlistReader(source, cells).read(is_signed);
  } catch (const std::invalid_argument& error) {
    throw InputError(fmt::format("{}: {}", one_line(source.files.adder.path.string()),
                                 with_converter_advice(error.what(), source.files.adder)));
  }
  return source;
}

}  // namespace voltadd
