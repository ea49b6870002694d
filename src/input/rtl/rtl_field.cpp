// The way of a user's module: Yosys flattens it, its clock and reset are taken off, its cells are made plain
// and become formulas, and those are proven equal to the gates that Yosys makes of it.

#include "input/rtl/rtl_field.hpp"

#include "input/datapath_field.hpp"
#include "input/netlist_field.hpp"
#include "input/rtl/plain_cells.hpp"
#include "input/rtl/source_logic.hpp"
#include "input/rtl/translation.hpp"
#include "input/verilog/other_formats.hpp"
#include "voltadd/experiment/load.hpp"

namespace voltadd {
namespace {

constexpr std::int64_t most_memory_words = 256;
constexpr std::int64_t most_memory_bits = 4096;

class RtlReader {
 public:
  RtlReader(const Field& circuit, const std::map<std::string, std::string>& parameters)
      : circuit_(circuit),
        files_{.adder = netlist_source_file(circuit.at("rtl").path()),
               .sources = files_of(circuit.find("sources")),
               .includes = files_of(circuit.find("includes"))},
        options_{.parameters = parameters} {
    std::erase_if(files_.sources,
                  [&](const SourceFile& file) { return file.fingerprint == files_.adder.fingerprint; });
    if (const auto top = circuit.find("top")) options_.top = top->text();
  }

  Block read() {
    try {
      Block block(read_datapath(), circuit_.text_or("name"));
      for (const RtlError& warning : warnings_) block.warnings.push_back(located(warning));
      return block;
    } catch (const RtlError& error) {
      throw InputError(with_converter_advice(located(error), files_.adder));
    } catch (const std::invalid_argument& error) {
      throw InputError(located({"", with_converter_advice(error.what(), files_.adder)}));
    }
  }

 private:
  [[nodiscard]] std::string located(const RtlError& error) const {
    std::string place = error.place.empty() ? files_.adder.path.string() : error.place;
    for (const SourceCopy& copy : copies_) {
      if (place.starts_with(copy.name + ":"))
        place = (copy.role == SourceRole::adder ? files_.adder.path.string() : copy.shown) +
                place.substr(copy.name.size());
    }
    return fmt::format("{}: {}", one_line(place), error.what());
  }

  /// Arrays become registers only once they are known to be small, since that could take minutes.
  YosysOutput run() {
    const SourceSet sources(files_);
    copies_ = sources.copies(options_, SourcePart::whole);
    const FlatModule outline =
        flat_module(run_yosys(files_, copies_, YosysReading::ports).modules, options_.top);
    check_parameters(outline, options_);
    options_.top = outline.name;
    copies_ = sources.copies(options_, SourcePart::whole);
    for (const FlatMemory& memory : memories_in(run_yosys(files_, copies_, YosysReading::memories).modules)) {
      if (memory.words > most_memory_words || memory.words * memory.width > most_memory_bits)
        throw RtlError(memory.place,
                       fmt::format("{} is a memory of {} words of {} bits, and the limit is {} words and {} "
                                   "bits in all; keep it outside, and make its address and data ports",
                                   in_quotes(memory.name), memory.words, memory.width, most_memory_words,
                                   most_memory_bits));
    }
    return run_yosys(files_, copies_, YosysReading::words);
  }

  [[nodiscard]] std::vector<Field> entries(std::string_view key) const {
    return circuit_.find(key) ? circuit_.at(key).entries() : std::vector<Field>();
  }

  /// `kind` limits it to inputs or outputs.
  static RtlWire& wire_named(RtlModule& module, const Field& field, const std::string& name,
                             bool RtlWire::*kind = nullptr) {
    std::vector<std::string> names;
    for (RtlWire& wire : module.wires) {
      if (kind != nullptr && !(wire.*kind)) continue;
      if (wire.name == name) return wire;
      names.push_back(wire.name);
    }
    field.fail(fmt::format("the module has no {} {}; {}",
                           kind == nullptr              ? "signal"
                           : kind == &RtlWire::is_input ? "input"
                                                        : "output",
                           in_quotes(name), one_line(suggestion(name, names))));
  }

  void read_header(const FlatModule& flat) {
    if (!flat.inouts.empty())
      throw RtlError(flat.inouts[0].place,
                     fmt::format("{} is an inout, which needs a tristate; give it an input, an output and an "
                                 "enable, and leave the driver outside",
                                 in_quotes(flat.inouts[0].name)));
    check_module_name(text_.module = flat.name);
    ModuleHeader& header = text_.source.emplace(files_.adder.path.filename().string()).header;
    for (const VerilogPort& port : flat.ports) {
      if (size_of(port.bits) > max_signal_bits)
        throw RtlError(port.place,
                       fmt::format("port {} has {} bits, and the limit is {}; give each of its words a port",
                                   in_quotes(port.name), port.bits.size(), max_signal_bits));
      try {
        check_name(header.ports.emplace_back(port.name));
      } catch (const std::invalid_argument& error) {
        throw RtlError(port.place, error.what());
      }
      if (port.is_signed) header.signed_ports.push_back(port.name);
    }
    for (const auto& [name, value] : flat.parameters) {
      const bool is_plain = value.starts_with('"') ? value.find('\\') == std::string::npos
                                                   : value.find('\'') == std::string::npos;
      header.parameters.push_back({name, !is_plain ? ""
                                         : flat.parameter_bits.contains(name)
                                             ? fmt::format("{}'d{}", flat.parameter_bits.at(name), value)
                                             : value});
    }
  }

  void read_ports(RtlModule& module, const RtlClocking& clocking) {
    for (const Field& entry : entries("types")) {
      RtlWire& wire = wire_named(module, entry, entry.key());
      const WordType type = entry.check([&] { return parse_type(entry.text()); });
      if (type.width != size_of(wire.bits))
        entry.fail(fmt::format("got {}; expected s{} or u{}, as wide as it is declared", type.name(),
                               wire.bits.size(), wire.bits.size()));
      wire.is_signed = type.is_signed;
    }
    const std::vector<int> live = module.live_cells();
    const auto is_read = [&](const RtlWire& port) { return std::ranges::count(live, port.bits[0].cell) > 0; };
    text_.reset = clocking.reset;
    text_.clock = clocking.clock.value_or("clk");
    for (const RtlWire& port : module.wires) {
      if (!clocking.clock && port.name == text_.clock &&
          (!port.is_input || port.bits.size() > 1 || is_read(port)))
        text_.clock += "_unused";
    }
    for (const RtlWire& port : module.wires) {
      if (port.is_output) text_.outputs.push_back({port.name});
      const bool only_resets = text_.reset && port.name == text_.reset->name && !is_read(port);
      if (port.is_input && port.name != text_.clock && !only_resets)
        text_.inputs.push_back({port.name, WordType{size_of(port.bits), port.is_signed}.name()});
    }
    if (text_.inputs.empty())
      reject("module {} has no input but its clock and reset; expected one that computes on its inputs",
             text_.module);
  }

  void mark_outputs(const Translation& found) {
    for (DatapathText::Entry& output : text_.outputs)
      output.exact = std::ranges::count(found.data_outputs, output.name) == 0;
    for (const Field& entry : entries("outputs")) {
      DatapathText::Entry& output =
          *std::ranges::find(text_.outputs, entry.key(), &DatapathText::Entry::name);
      read_output(entry, output);
      if (!output.text.empty()) output.text = found.signals.at(output.text);
    }
  }

  /// The wires that the circuit's keys name, and so need a signal.
  std::vector<const RtlWire*> wanted_wires(RtlModule& module) const {
    std::vector<const RtlWire*> wanted;
    for (const Field& entry : entries("outputs")) {
      wire_named(module, entry, entry.key(), &RtlWire::is_output);
      const std::optional<Field> when = entry.is_map() ? entry.find("when") : std::nullopt;
      if (when && wanted.emplace_back(&wire_named(module, *when, when->text()))->bits.size() != 1)
        when->fail(fmt::format("{} has {} bits; expected a signal of one", in_quotes(when->text()),
                               wanted.back()->bits.size()));
    }
    for (const Field& name : exact_names()) wanted.push_back(&wire_named(module, name, name.text()));
    return wanted;
  }
  [[nodiscard]] std::vector<Field> exact_names() const {
    return circuit_.find("exact") ? circuit_.at("exact").items() : std::vector<Field>();
  }

  [[nodiscard]] Datapath built(const Translation& found) const {
    try {
      return Datapath(text_);
    } catch (const DatapathError& error) {
      if (error.section == &DatapathText::idle) entries("idle").at(error.index).fail(error.what());
      if (error.section == &DatapathText::exact) exact_names().at(error.index).fail(error.what());
      throw RtlError(error.section == &DatapathText::signals ? found.places.at(error.index) : "",
                     error.what());
    }
  }

  void warn_of_types(RtlModule& module, const Translation& found) {
    for (const std::string& name : found.used_as_signed) {
      if (std::ranges::any_of(entries("types"), [&](const Field& entry) { return entry.key() == name; }))
        continue;
      const RtlWire& port = wire_named(module, circuit_, name);
      warnings_.emplace_back(port.place,
                             fmt::format("{0} is not declared as signed, but seems to be. Its {1} taken as "
                                         "unsigned; 'types: {{{0}: s{2}}}' or u{2} settles it",
                                         name, port.is_input ? "values are" : "error is", port.bits.size()));
    }
  }

  Datapath read_datapath() {
    const YosysOutput output = run();
    const FlatModule flat = flat_module(output.modules, options_.top);
    read_header(flat);
    RtlModule module(flat);
    const RtlClocking clocking = take_clocking(module, warnings_);
    read_ports(module, clocking);
    for (const Field& entry : entries("idle"))
      text_.idle.push_back({wire_named(module, entry, entry.key(), &RtlWire::is_input).name, entry.text()});

    RtlModule gates(flat_module(output.gates, options_.top));
    std::vector<RtlError> repeated;
    take_clocking(gates, repeated);
    find_starts(gates, clocking, text_.idle);
    for (const RtlCell& cell : gates.cells) {
      if (cell.is_register()) std::ranges::find(module.cells, cell.name, &RtlCell::name)->start = cell.start;
    }

    make_cells_plain(module);
    const Translation found = translate(module, wanted_wires(module), text_);
    mark_outputs(found);
    warn_of_types(module, found);
    for (const Field& name : exact_names()) text_.exact.push_back({found.signals.at(name.text())});
    const Datapath first = built(found);
    for (const Datapath::Node& node : first.nodes) {
      if (node.in_loop && node.is_data && std::ranges::count(found.counters, node.name) > 0)
        text_.exact.push_back({node.name});
    }
    text_.source.value().proven = prove_same(gates, first, found.reciprocals);
    if (!text_.source.value().proven)
      warnings_.emplace_back(
          "",
          "the exact design agrees with it in simulation, but the proof that they are equal was too hard");
    Datapath datapath = built(found);
    if (std::ranges::all_of(datapath.nodes,
                            [](const Datapath::Node& node) { return node.stays_exact || !node.is_used; }))
      warnings_.emplace_back("",
                             "nothing in it may be approximated: each output is control, is made of several "
                             "fields, or comes from no sum. 'outputs: {NAME: {exact: false}}' frees one");
    return datapath;
  }

  const Field& circuit_;
  NetlistFiles files_;
  NetlistOptions options_;
  std::vector<SourceCopy> copies_;
  DatapathText text_;
  std::vector<RtlError> warnings_;
};

}  // namespace

Block read_rtl_circuit(const Field& circuit, std::size_t parameter_set) {
  const std::map<std::string, std::string> parameters = parameter_sets(circuit).at(parameter_set);
  Block block = RtlReader(circuit, parameters).read();
  block.label += parameter_label(circuit, parameters, false);
  if (block.label != block.datapath->text.module) block.name = block.label;
  return block;
}

}  // namespace voltadd
