#include "cli/design_options.hpp"

#include "cli/console.hpp"
#include "error/integers.hpp"
#include "study/cautions.hpp"

namespace voltadd::cli {

namespace {

std::pair<std::string, std::string> name_and_value(std::string_view option, const std::string& text) {
  const std::size_t sign = text.find('=');
  if (sign == std::string::npos) reject("{}: got {}; expected a pair such as a=1", option, in_quotes(text));
  return {text.substr(0, sign), text.substr(sign + 1)};
}

NetlistOptions netlist_options(const NetlistArguments& arguments) {
  NetlistOptions options;
  if (!arguments.top.empty()) options.top = arguments.top;
  if (arguments.sum_bits > 0) options.sum_bits = arguments.sum_bits;
  options.carry_in = arguments.carry_in == 1;
  for (const std::string& port : arguments.ports) {
    const auto [role, name] = name_and_value("--port", port);
    const auto* const found = std::ranges::find(port_roles, replace_all(lower_case(role), "-", "_"));
    if (found == port_roles.end())
      reject("--port: unknown role {}; {}", in_quotes(role),
             suggestion(role, {port_roles.begin(), port_roles.end()}));
    options.ports[found - port_roles.begin()] = name;
  }
  for (const std::string& tie : arguments.ties) {
    const auto [name, text] = name_and_value("--tie", tie);
    const std::optional<BigInt> value = parse_integer(text);
    if (!value || !fits(*value, 31, false))
      reject("--tie: got {}; expected a whole number from 0", in_quotes(text));
    options.ties[name] = value->convert_to<int>();
  }
  for (const std::string& parameter : arguments.parameters) {
    const auto [name, value] = name_and_value("--param", parameter);
    options.parameters[name] = value;
  }
  return options;
}

Design load_given_design(const DesignArguments& arguments) {
  const NetlistArguments& given = arguments.netlist;
  if (const Transcript* own = Transcript::current; own != nullptr && own->design_text)
    return read_design(Field::from_text(own->design_text.value(), arguments.design), arguments.design);
  if (given == NetlistArguments{}) return load_design(arguments.design);
  if (!is_netlist_name(arguments.design))
    reject("these options are for a Verilog file; a design file has keys for them");
  NetlistFiles files{netlist_source_file(arguments.design)};
  for (const std::string& path : given.sources) files.sources.push_back(netlist_source_file(path));
  for (const std::string& path : given.liberty) files.liberty.push_back(netlist_source_file(path));
  return design_of(
      load_netlist(files, netlist_options(given), given.is_signed ? std::optional(true) : std::nullopt));
}

}  // namespace

Design open_design(const DesignArguments& arguments) {
  Design design = load_given_design(arguments);
  for (const std::string& caution : cautions_about(design)) log_warning(caution);
  return design;
}

std::vector<Operands> operand_pairs(const DesignArguments& arguments, const Design& design, Feature feature) {
  if (!arguments.operands.empty()) std::ranges::for_each(design.require(feature, "--operands"), log_warning);
  const bool is_signed = design.workload.inputs.is_signed;
  const auto read = [&](const std::string& text) {
    const std::optional<BigInt> value = parse_integer(text);
    if (!value || !fits(*value, design.width(), is_signed && !lower_case(text).starts_with("0x"))) {
      reject("--operands: got {}; expected a whole number that fits {} {} bits", in_quotes(text),
             design.width(), is_signed ? "signed" : "unsigned");
    }
    return to_word(*value) & to_word(power_of_two(design.width()) - 1);
  };
  if (arguments.operands.size() % 2 != 0) reject("--operands: expected pairs of numbers");
  std::vector<Operands> pairs;
  for (std::size_t i = 0; i < arguments.operands.size(); i += 2)
    pairs.push_back({read(arguments.operands[i]), read(arguments.operands[i + 1])});
  return pairs;
}

std::filesystem::path model_folder(const DesignArguments& arguments, const Design& design) {
  if (!arguments.model_folder.empty()) return std::filesystem::absolute(arguments.model_folder);
  const TechnologySource& source = *design.spec.technology;
  if (!source.file || !source.technology.transistors) return {};
  std::filesystem::path beside = std::filesystem::absolute(source.file->path).parent_path();
  return std::filesystem::exists(beside / source.technology.transistors->model_cards[0]) ? beside : "";
}

std::vector<LibertyLibrary> given_libraries(const DesignArguments& arguments) {
  if (arguments.liberty.empty()) return {};
  LibertyChoice choice{.match = arguments.match};
  if (!arguments.corner.empty()) choice.corner = arguments.corner;
  LibertySet files = load_liberty(arguments.liberty, choice);
  for (const std::string& note : files.notes) log_info(note);
  for (const std::string& warning : files.warnings) log_warning(warning);
  return std::move(files.libraries);
}

}  // namespace voltadd::cli
