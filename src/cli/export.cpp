#include <fstream>

#include "cli/console.hpp"
#include "cli/design_options.hpp"
#include "evaluate/test_vectors.hpp"
#include "export/c_model.hpp"
#include "export/datapath_sources.hpp"
#include "export/design_sources.hpp"
#include "export/graphviz.hpp"
#include "export/late_paths.hpp"
#include "export/product_table.hpp"
#include "export/spice_deck.hpp"
#include "export/upf.hpp"
#include "export/verilog.hpp"
#include "physical/insertion.hpp"
#include "silicon/signoff/signoff.hpp"
#include "support/file_set.hpp"
#include "support/size.hpp"
#include "technology/rails.hpp"

namespace voltadd::cli {
namespace {

class Exporter {
 public:
  Exporter(const DesignArguments& arguments, const Design& design)
      : arguments_(arguments),
        design_(design),
        model_(design.electrical_model()),
        out_(arguments.out),
        module_(design.netlist.module),
        additions_(operand_pairs(arguments, design, Feature::chosen_operands)),
        windows_(design.is_mapped()
                     ? Windows(design.width() + 1, {0, true})
                     : windows_at(*design.spec.block.circuit, design.delays, design.spec.clock_period_ps)) {}

  void run() {
    std::optional<MappedDesign> mapped;
    if (!arguments_.liberty.empty() || design_.is_mapped())
      mapped.emplace(design_, given_libraries(arguments_));
    design_.spec.is_clocked() ? add_clocked_models(mapped.value()) : add_models();
    design_.is_mapped() ? add_cell_views() : add_circuit_views(*design_.spec.block.circuit);
    add_product_table();
    add_power_intent(mapped);
    add_deck();
    add_signoff(mapped);
    remove_other_kinds();
    files_.commit();
    print(fmt::format(
        "Wrote {} to {}.\n{}To check the model in Icarus Verilog, run there:\n"
        "  iverilog -o testbench testbench.v {}.v && vvp testbench\n{}",
        fmt::join(names_, ", "), one_line(arguments_.out), remarks_,
        design_.spec.is_clocked() ? module_ : "adder_timed",
        !signs_off(mapped) ? ""
                           : fmt::format("To sign off the mapped netlist:\n  sta -exit sta.tcl{}\n",
                                         design_.spec.block.datapath ? "" : " && yosys equivalence.ys")));
  }

 private:
  void add(const std::string& name, const std::string& content) {
    // The export of a user's module has the name of its source.
    if (design_.netlist.header && name.ends_with(".v") && std::filesystem::exists(out_ / name) &&
        !is_ours(name))
      reject("{} was not made by voltadd, and would be lost; choose another folder with --out",
             one_line((out_ / name).string()));
    files_.add(out_ / name, content);
    names_.push_back(name);
  }

  [[nodiscard]] bool is_ours(const std::string& name) const {
    std::string first_line;
    std::getline(std::ifstream(out_ / name), first_line);
    return first_line.find("made by voltadd") != std::string::npos;
  }

  /// A file of that name from an earlier export would describe another design.
  void omit(const std::string& name, const std::string& why = "") {
    if (!why.empty()) log_info(fmt::format("no {}: {}", name, why));
    if (!std::filesystem::is_regular_file(out_ / name)) return;
    if (is_ours(name)) return files_.remove(out_ / name);
    log_warning(fmt::format("{} is not of this design, and was not made by voltadd; it is left as it is",
                            (out_ / name).string()));
  }

  /// An adder, an adder with registers and a datapath each have files that the others lack.
  void remove_other_kinds() {
    for (const std::string other : {"adder", "datapath"}) {
      for (const char* end :
           {".v", "_mapped.v", ".h", ".sdc", ".upf", "_mapped.upf", "_openroad.upf", ".sp"}) {
        if (other != module_) omit(other + end);
      }
    }
    if (design_.spec.block.datapath) omit("equivalence.ys");
    omit(design_.spec.is_clocked() ? "adder_timed.v" : "cell_models.v");
  }

  void add_clocked_models(const MappedDesign& mapped) {
    add(module_ + ".v", logic_verilog(design_));
    add("cell_models.v", cell_models(mapped.netlist));
    for (const auto& [name, content] : clocked_test_files(design_, arguments_.vectors)) add(name, content);
  }

  void add_models() {
    const SettingSpec& spec = design_.spec;
    const ArcDelays delays =
        design_.is_mapped() ? design_.delays : design_.delays.with_graph(*spec.block.circuit);
    add("adder.v", logic_verilog(design_));
    add("adder_timed.v", timed_verilog(delays, spec.block.topology));
    const Trace rows = test_vectors(windows_, design_.workload.inputs, arguments_.vectors);
    add("testbench.v", verilog_testbench(delays, spec.clock_period_ps, spec.clocking, rows.rows()));
    add("vectors.txt", design_.is_mapped() ? testbench_vectors(delays, rows)
                                           : testbench_vectors(*spec.block.circuit, design_.delays,
                                                               spec.clock_period_ps, spec.clocking, rows));
  }

  void add_c_model(const std::function<std::string()>& model) {
    if (design_.width() > WordProgram::widest)
      return omit("adder.h", fmt::format("that needs {} bits or fewer", WordProgram::widest));
    add("adder.h", model());
  }

  void add_c_model(const Readout& readout) {
    add_c_model([&] { return c_model(readout, design_.workload.inputs.is_signed); });
  }

  void add_cell_views() {
    if (const auto& datapath = design_.spec.block.datapath) {
      add(module_ + ".dot", graphviz_drawing(*datapath, *design_.precision));
      add(module_ + ".h", datapath_c_model(*datapath, *design_.precision, output_delay(design_)));
    } else {
      add("adder.dot", graphviz_drawing(model_->netlist(), design_.voltages));
      design_.spec.block.circuit ? add_c_model(settled_readout(*design_.spec.block.circuit))
                                 : add_c_model([&] { return c_model(design_.spec.block.verilog->logic); });
    }
    omit("late_paths.txt");
    if (!model_->closes(design_.voltages))
      log_warning("this design misses its clock, so its checks may fail");
  }

  void add_product_table() {
    const Datapath* datapath = design_.spec.block.datapath.get();
    if (datapath != nullptr && ProductTable::fits(*datapath)) {
      const ProductTable table(*datapath, *design_.precision);
      add("products.npy", table.npy());
      add("products.bin", table.bin());
      return add("products.h", table.c_header());
    }
    if (datapath != nullptr && datapath->is_multiplier())
      log_info(fmt::format("no table of products: that needs operands of up to {} bits",
                           ProductTable::most_operand_bits));
    // Only the header has room to say who made the three.
    if (!std::filesystem::is_regular_file(out_ / "products.h") || !is_ours("products.h")) return;
    for (const char* name : {"products.npy", "products.bin", "products.h"}) files_.remove(out_ / name);
  }

  void add_circuit_views(const Circuit& circuit) {
    const ArcDelays& delays = design_.delays;
    const SettingSpec& spec = design_.spec;
    add("adder.dot", graphviz_drawing(circuit, delays.slowest(circuit), design_.voltages));
    if (spec.clocking == Clocking::pipeline && windows_ != powered_windows(circuit, delays)) {
      omit("adder.h", "with a late path in a pipeline, the word depends on earlier additions too");
    } else {
      add_c_model(readout_of(circuit, windows_));
    }
    const PlannedTiming timing = planned_timing(circuit, delays, spec.margin());
    if (timing.late.empty()) return omit("late_paths.txt");
    add("late_paths.txt", late_paths_text(timing, spec.margin()));
    remarks_ +=
        "Some paths are late on purpose, so synthesis must keep this structure and its delays; "
        "late_paths.txt lists them.\n";
  }

  void add_power_intent(const std::optional<MappedDesign>& mapped) {
    const std::vector<double> rails_v = rails_used(design_.voltages);
    if (model_ == nullptr || rails_v.empty() || size_of(rails_v) > max_rails) {
      omit(module_ + ".upf", fmt::format("that needs a design on 1 to {} supplies, and this has {}",
                                         max_rails, rails_v.size()));
      for (const char* end : {"_openroad.upf", "_mapped.upf"}) omit(module_ + end);
      return;
    }
    const Technology& technology = design_.spec.technology->technology;
    const std::optional<Chip>& chip = design_.spec.chip;
    const double usual_v = chip ? chip->port_v(design_.voltages) : technology.max_v;
    const PoweredDesign powered{
        *model_, design_.voltages,
        optional_quantity("--chip-supply", arguments_.chip_supply, Unit::volt).value_or(usual_v),
        mapped ? &mapped->netlist : nullptr, mapped ? mapped->voltages() : Voltages()};
    if (chip && powered.chip_v != usual_v)
      reject("--chip-supply: this design was priced for a chip at {} V; set 'supply' in its 'chip'", usual_v);
    if (powered.chip_v < technology.min_v || powered.chip_v > technology.max_v)
      reject("--chip-supply: got {} V; expected {} to {} V", powered.chip_v, technology.min_v,
             technology.max_v);
    add(module_ + ".upf",
        power_intent(powered, design_.is_mapped() ? PoweredNetlist::domains : PoweredNetlist::cells));
    design_.is_mapped()
        ? omit(module_ + "_openroad.upf")
        : add(module_ + "_openroad.upf", openroad_power_intent(powered, PoweredNetlist::cells));
    mapped ? add(module_ + "_mapped.upf", openroad_power_intent(powered, PoweredNetlist::domains))
           : omit(module_ + "_mapped.upf");
    remarks_ += describe_crossing_back(powered) + "\n";
  }

  [[nodiscard]] std::vector<BusWords> deck_rows() const {
    constexpr std::size_t clocks = 8;
    if (design_.spec.is_clocked() && arguments_.operands.empty())
      return clocked_rows(design_, first_rows(design_, clocks)).inputs;

    std::vector<Operands> additions = additions_;
    for (const int k : {design_.width(), design_.width() - 1}) {
      if (arguments_.operands.empty() && k > 0)
        additions.push_back(chain_operands(std::min<int>(windows_[k].lowest, k - 1), k, false));
    }
    return bus_words(additions);
  }

  void add_deck() {
    if (model_ == nullptr || rails_used(design_.voltages).empty() ||
        !design_.spec.technology->technology.transistors)
      return omit(module_ + ".sp", "that needs voltages on a technology with transistors, such as freepdk45");
    const std::filesystem::path folder = model_folder(arguments_, design_);
    if (folder.empty() && design_.spec.technology->technology.transistors->flatten)
      return omit(module_ + ".sp", "that needs the PDK's models; name their folder with --model-dir");
    add(module_ + ".sp", SpiceDeck(*model_, design_.voltages).standalone(folder, deck_rows()));
    if (folder.empty())
      log_info(module_ + ".sp expects its model cards beside it; --model-dir names their folder");
  }

  static bool signs_off(const std::optional<MappedDesign>& mapped) {
    return mapped && size_of(mapped->rails) <= max_rails;
  }

  void remark_on_constants(const Netlist& netlist) {
    const std::vector<std::vector<Sink>> sinks = sinks_of(netlist);
    if (const std::size_t count = sinks[zero_net].size() + sinks[one_net].size(); count > 0)
      remarks_ += fmt::format(
          "The mapped netlist has a constant on {}, which a router cannot take. {}, or run insert_tiecells "
          "in OpenROAD.\n",
          counted(count, "pin"),
          design_.spec.chip ? "Use a library with tie cells" : "Set 'chip: true' to place tie cells");
  }

  void add_signoff(const std::optional<MappedDesign>& mapped) {
    if (mapped) remark_on_constants(mapped->netlist);
    if (!signs_off(mapped)) {
      mapped ? add(module_ + "_mapped.v", mapped->verilog()) : omit(module_ + "_mapped.v");
      omit("sta.tcl",
           mapped
               ? fmt::format("that needs a design on up to {} supplies; search with 'supply: {{rails: 3}}'",
                             max_rails)
               : "");
      omit(module_ + ".sdc");
      omit("equivalence.ys");
    }
    if (!mapped || !signs_off(mapped)) return;
    for (const std::string& warning : mapped->warnings) log_warning(warning);
    for (const auto& [name, content] : signoff_files(design_, *mapped)) add(name, content);
  }

  const DesignArguments& arguments_;
  const Design& design_;
  const ElectricalModel* model_;
  std::filesystem::path out_;
  std::string module_;
  std::vector<Operands> additions_;
  Windows windows_;
  FileSet files_;
  std::vector<std::string> names_;
  std::string remarks_;
};

/// A netlist that is not built from library cells has only its logic to give.
void export_logic(const DesignArguments& arguments, const Design& design) {
  operand_pairs(arguments, design, Feature::chosen_operands);
  if (design.width() > WordProgram::widest)
    reject("{}: a netlist's C model needs {} bits or fewer, and its other files need 'cells: library'",
           design.file, WordProgram::widest);
  FileSet files;
  files.add(std::filesystem::path(arguments.out) / "adder.h", c_model(design.spec.block.verilog->logic));
  files.commit();
  print(
      fmt::format("Wrote adder.h, a C model, to {}.\nFor the other files, pick the netlist from a run with "
                  "'cells: library'.\n",
                  one_line(arguments.out)));
}

}  // namespace

void export_design(const DesignArguments& arguments) {
  DesignArguments own = arguments;
  if (is_netlist_name(own.design)) own.netlist.liberty = own.liberty;
  const Design design = open_design(own);
  design.require(Feature::export_files, "export");
  if (design.spec.block.verilog && !design.is_mapped()) return export_logic(own, design);
  Exporter(own, design).run();
}

}  // namespace voltadd::cli
