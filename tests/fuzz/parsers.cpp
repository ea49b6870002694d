// A libFuzzer target. VOLTADD_FUZZ names the parser: quantity, trace, spice, spef, liberty, yaml, datapath or
// netlist. Each format of operands has a seed in tests/data/operands, and gzip wraps any of them. Any input
// must give a value or one of the two documented errors.

#include <cmath>
#include <cstdlib>

#include "evaluate/datapath_errors.hpp"
#include "input/datapath_field.hpp"
#include "input/liberty/from_liberty.hpp"
#include "input/operands/trace_file.hpp"
#include "input/spice/devices.hpp"
#include "input/technology/spef_file.hpp"
#include "input/technology_file.hpp"
#include "input/verilog/source_set.hpp"
#include "voltadd/experiment/load.hpp"

namespace {

using namespace voltadd;

void parse(std::string_view parser, const std::string& bytes) {
  const std::string text = decode_text(bytes);
  const std::size_t choice = bytes.size();
  if (parser == "quantity") {
    if (std::isnan(parse_quantity(text, static_cast<Unit>(choice % 11)))) std::abort();
  } else if (parser == "trace") {
    TraceRequest request{"t",
                         {.radix = static_cast<Radix>(choice % 4)},
                         choice % 5 == 0 ? 100 : 16,
                         choice % 2 == 0,
                         choice % 7 == 0 ? TraceRequest::Part::a : TraceRequest::Part::both};
    if (choice % 11 == 0) request.format.fraction_bits = 7;
    if (choice % 13 == 0) request.format.clock = "clk";
    Warnings warnings;
    if (read_trace(bytes, request, warnings).rows() == 0) std::abort();
  } else if (parser == "spef") {
    wire_per_pin_ff(text, "s");
  } else if (parser == "spice") {
    const SpiceDevices pdk({parse_spice(text, "s"), {}});
    const SizedDevice sized{"n", "pdk_n", false, 1e-6, 2e-7, 1e-13, 1e-6};
    pdk.check(sized);
    if (pdk.excerpt({sized}).empty()) std::abort();
  } else if (parser == "liberty") {
    technology_yaml(characterize_liberty(
        {{{text, "a"}, {replace_all(text, "nom_voltage : 1", "nom_voltage : 2"), "b"}}}, {}));
  } else if (parser == "yaml") {
    parse_technology(Field::from_text(text, "y"));
  } else if (parser == "datapath") {
    Warnings warnings;
    const Datapath datapath = read_datapath(Field::from_text(text, "d"), warnings);
    const Precision exact(datapath);
    if (!layout_of(datapath, exact) || outputs_of(datapath, exact, stress_rows(datapath, 8, 1)).empty())
      std::abort();
  } else if (parser == "netlist") {
    const char* name = text.starts_with('.')   ? "n.blif"
                       : text.starts_with('a') ? "n.aig"
                       : text.starts_with('G') ? "n.genlib"
                                               : "n.v";
    const SourceSet sources({{name, {}, std::make_shared<const std::string>(bytes)}});
    for (const SourcePart part : {SourcePart::ports, SourcePart::whole}) {
      if (sources.copies({.parameters = {{"K", "2"}}}, part).empty()) std::abort();
    }
  } else {
    std::abort();
  }
}

}  // namespace

// NOLINTNEXTLINE(readability-identifier-naming): libFuzzer's name
extern "C" int LLVMFuzzerTestOneInput(const char* data, std::size_t size) {
  static const char* const parser = std::getenv("VOLTADD_FUZZ");
  try {
    parse(parser != nullptr ? parser : "", std::string(data, size));
  } catch (const InputError&) {
    return 0;
  } catch (const std::invalid_argument&) {
    return 0;
  }
  return 0;
}
