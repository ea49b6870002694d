#include "input/spice/devices.hpp"

#include <algorithm>
#include <array>

#include "support/text.hpp"
#include "voltadd/experiment/load.hpp"

namespace voltadd {
namespace {

/// The MOSFET levels of ngspice 39.
constexpr std::array<int, 18> known_levels = {1, 2, 3, 4, 5, 6, 8, 9, 10, 14, 49, 54, 55, 56, 57, 58, 68, 73};
constexpr std::string_view name_letters = "abcdefghijklmnopqrstuvwxyz0123456789_";

/// Whatever in `text` could be a name. Models and subcircuits may have signs in theirs, and parameters not.
std::vector<std::string> spice_names_in(std::string_view text) {
  std::vector<std::string> names;
  for (std::size_t at = 0; (at = text.find_first_of(name_letters, at)) != std::string_view::npos;) {
    const std::size_t end = std::min(text.find_first_not_of(name_letters, at), text.size());
    names.emplace_back(text.substr(at, end - at));
    at = end;
  }
  if (!text.starts_with('.')) {
    for (const std::string_view word : split(text, ' ')) names.emplace_back(word);
  }
  return names;
}

/// The word after the keyword, without the number of a model's bin.
std::string defined_name(const SpiceStatement& statement) {
  const std::string_view rest = trimmed(std::string_view(statement.text).substr(statement.keyword().size()));
  const std::string_view name = rest.substr(0, rest.find_first_of(" ("));
  const std::size_t dot = name.find_last_not_of("0123456789");
  const bool is_bin = statement.keyword() == ".model" && dot != std::string_view::npos && name[dot] == '.';
  return std::string(is_bin ? name.substr(0, dot) : name);
}

/// Each call of a random function becomes its first argument, which is its nominal value.
std::string at_nominal_values(std::string text) {
  for (const std::string_view function : {"agauss", "gauss", "aunif", "unif", "limit"}) {
    for (std::size_t at = 0; (at = text.find(function, at + 1)) != std::string::npos;) {
      const std::size_t open = text.find_first_not_of(' ', at + function.size());
      if (open == std::string::npos || text[open] != '(' ||
          name_letters.find(text[at - 1]) != std::string::npos)
        continue;
      std::size_t close = open + 1;
      std::vector<std::size_t> commas;
      for (int depth = 0; close < text.size() && (text[close] != ')' || depth > 0); ++close) {
        depth += text[close] == '(' ? 1 : text[close] == ')' ? -1 : 0;
        if (text[close] == ',' && depth == 0) commas.push_back(close);
      }
      // With three arguments, `limit` is a clamp.
      if (commas.empty() || (function == "limit" && commas.size() > 1)) continue;
      text.erase(commas[0], close - commas[0]).erase(at, open - at);
    }
  }
  return text;
}

[[noreturn]] void refuse_compiled_model(const SpiceStatement& statement, std::string_view what) {
  throw InputError(fmt::format(
      "{}: {}, which Debian's ngspice cannot run; characterize from the PDK's Liberty files instead",
      statement.place, what));
}

/// A model's type, such as nmos. Throws for a MOSFET that ngspice lacks.
std::string checked_model_type(const SpiceStatement& model) {
  const SpiceStatement::Parts parts = model.parts();
  if (parts.words.size() < 3) throw InputError(model.place + ": expected .model NAME TYPE");
  const std::string& type = parts.words[2];
  for (const auto& [key, text] : parts.settings) {
    const std::optional<double> level = key == "level" ? parse_number(trimmed(text)) : std::nullopt;
    if ((type != "nmos" && type != "pmos") || !level || std::ranges::count(known_levels, *level) > 0)
      continue;
    refuse_compiled_model(
        model,
        fmt::format("{} is of level {}{}", in_quotes(parts.words[1]), *level,
                    *level == 72 || *level == 17 || *level == 107 ? ", a FinFET model (BSIM-CMG)" : ""));
  }
  return type;
}

}  // namespace

SpiceDevices::SpiceDevices(SpiceFiles files) : files_(std::move(files)) {
  const std::vector<SpiceStatement>& statements = files_.statements;
  for (std::size_t first = 0, end = 0; first < statements.size(); first = end) {
    const SpiceStatement& statement = statements[first];
    const std::string_view keyword = statement.keyword();
    end = first + 1;
    for (int depth = keyword == ".subckt" ? 1 : 0; depth > 0; ++end) {
      if (end == statements.size()) throw InputError(statement.place + ": this .subckt has no .ends");
      depth += statements[end].keyword() == ".subckt" ? 1 : statements[end].keyword() == ".ends" ? -1 : 0;
    }
    if (keyword == ".subckt" || keyword == ".model" || keyword == ".func")
      definitions_.emplace(defined_name(statement), Definition{first, end});
    has_parameters_ = has_parameters_ || keyword == ".param" || keyword == ".func";
    if (keyword == ".param") {
      for (const auto& [name, value] : statement.parts().settings)
        definitions_.emplace(name.substr(0, name.find('(')), Definition{first, end});
    }
    if (keyword.starts_with(".opt")) {
      for (const auto& [key, value] : statement.parts().settings) {
        if (key == "scale") scale_ = trimmed(value);
      }
    }
    if (keyword.starts_with(".opt") || keyword.starts_with(".else") || keyword == ".if" ||
        keyword == ".endif" || keyword == ".global")
      settings_.push_back(first);
  }
}

std::vector<const SpiceStatement*> SpiceDevices::needed_by(std::vector<std::string> names) const {
  std::set<std::size_t> needed;
  const auto need = [&](std::size_t place) {
    if (needed.insert(place).second)
      std::ranges::move(spice_names_in(files_.statements[place].text), std::back_inserter(names));
  };
  std::ranges::for_each(settings_, need);
  for (std::set<std::string> seen; !names.empty();) {
    const auto [name, is_new] = seen.insert(std::move(names.back()));
    names.pop_back();
    if (!is_new) continue;
    for (auto [found, end] = definitions_.equal_range(*name); found != end; ++found) {
      for (std::size_t place = found->second.first; place < found->second.end; ++place) need(place);
    }
  }
  std::vector<const SpiceStatement*> statements;
  statements.reserve(needed.size());
  for (const std::size_t place : needed) statements.push_back(&files_.statements[place]);
  return statements;
}

const SpiceDevices::Definition* SpiceDevices::find(const std::string& name, std::string_view keyword) const {
  for (auto [found, end] = definitions_.equal_range(lower_case(name)); found != end; ++found) {
    if (files_.statements[found->second.first].keyword() == keyword) return &found->second;
  }
  return nullptr;
}

std::set<std::string> SpiceDevices::parameters_of(const Definition& subcircuit) const {
  std::set<std::string> names;
  for (std::size_t place = subcircuit.first; place < subcircuit.end; ++place) {
    const SpiceStatement& statement = files_.statements[place];
    if (place != subcircuit.first && statement.keyword() != ".param") continue;
    for (const auto& setting : statement.parts().settings) names.insert(setting.first);
  }
  return names;
}

std::vector<std::string> SpiceDevices::transistor_names() const {
  std::set<std::string> names;
  for (const auto& [name, definition] : definitions_) {
    const SpiceStatement& head = files_.statements[definition.first];
    const std::string start = head.text.substr(0, name.size() + 40);
    if (head.keyword() == ".model" &&
        (start.find(" nmos") != std::string::npos || start.find(" pmos") != std::string::npos))
      names.insert(name);
    if (head.keyword() == ".subckt" && head.parts().words.size() == 6 &&
        std::any_of(&head, &head + (definition.end - definition.first),
                    [](const SpiceStatement& line) { return line.text[0] == 'm' || line.text[0] == 'n'; }))
      names.insert(name);
  }
  return {names.begin(), names.end()};
}

bool SpiceDevices::is_plain(const std::string& device) const {
  return !files_.has_references && !has_parameters_ && scale_.empty() && find(device, ".subckt") == nullptr;
}

void SpiceDevices::check_subcircuit(const Definition& subcircuit) const {
  const SpiceStatement& head = files_.statements[subcircuit.first];
  const std::string name = in_quotes(defined_name(head));
  if (const std::size_t ports = std::max<std::size_t>(head.parts().words.size(), 2) - 2; ports != 4)
    throw InputError(fmt::format("{}: {} has {}; expected 4: drain, gate, source and bulk", head.place, name,
                                 counted(ports, "port")));
  std::set<std::string> used;
  for (std::size_t place = subcircuit.first; place < subcircuit.end; ++place) {
    for (const auto& setting : files_.statements[place].parts().settings) {
      for (std::string& word : spice_names_in(setting.second)) used.insert(std::move(word));
    }
  }
  const std::set<std::string> declared = parameters_of(subcircuit);
  for (const std::string size : {"w", "l"}) {
    if (declared.contains(size) && used.contains(size)) continue;
    throw InputError(
        fmt::format("{}: subcircuit {} {}, so its size cannot be set; wrap it in one that takes w and l, and "
                    "passes them on",
                    head.place, name,
                    declared.contains(size)                            ? "does not use its parameter " + size
                    : declared.contains("w") || declared.contains("l") ? "takes no parameter " + size
                                                                       : "takes no w and l"));
  }
}

void SpiceDevices::check(const SizedDevice& sized) const {
  const Definition* subcircuit = find(sized.device, ".subckt");
  const Definition* model = find(sized.device, ".model");
  if (subcircuit == nullptr && model == nullptr)
    throw InputError(fmt::format("there is no model or subcircuit {} in these files; {}",
                                 in_quotes(sized.device),
                                 transistor_names().empty() ? "they define no transistor"
                                                            : suggestion(sized.device, transistor_names())));
  std::set<std::string> types;
  for (const SpiceStatement* statement : needed_by({lower_case(sized.device)})) {
    if (statement->text[0] == 'n')
      refuse_compiled_model(*statement, "this is an OSDI (compiled Verilog-A) device");
    if (statement->keyword() == ".model") types.insert(checked_model_type(*statement));
  }
  if (subcircuit != nullptr) check_subcircuit(*subcircuit);
  if (subcircuit == nullptr && !types.contains("nmos") && !types.contains("pmos"))
    refuse_compiled_model(files_.statements[model->first],
                          fmt::format("{} is of type {}, an OSDI (compiled Verilog-A) model or no MOSFET",
                                      in_quotes(sized.device), in_quotes(*types.begin())));
  const std::string type = sized.is_pmos ? "pmos" : "nmos";
  if (types.empty())
    throw InputError(fmt::format("{} uses no model that these files define; is its corner among those taken?",
                                 in_quotes(sized.device)));
  if (!types.contains(type))
    throw InputError(fmt::format("{} is no {} transistor; {}", in_quotes(sized.device), type,
                                 suggestion("", transistor_names())));
}

std::string SpiceDevices::subcircuit_for(const SizedDevice& sized) const {
  const Definition* subcircuit = find(sized.device, ".subckt");
  std::string text = fmt::format(".subckt {} d g s b\n{}1 d g s b {}", sized.subcircuit,
                                 subcircuit != nullptr ? 'x' : 'm', lower_case(sized.device));
  const std::map<std::string, double> sizes{{"w", sized.width},      {"l", sized.length},
                                            {"ad", sized.area},      {"as", sized.area},
                                            {"pd", sized.perimeter}, {"ps", sized.perimeter}};
  for (const auto& [key, metres] : sizes) {
    if (subcircuit != nullptr && !parameters_of(*subcircuit).contains(key)) continue;
    text += scale_.empty() ? fmt::format(" {}={:.9g}", key, metres)
                           : fmt::format(" {}={{{:.9g}/voltadd_scale{}}}", key, metres,
                                         key[0] == 'a' ? "/voltadd_scale" : "");
  }
  return text + "\n.ends\n";
}

std::string SpiceDevices::excerpt(const std::vector<SizedDevice>& devices) const {
  std::vector<std::string> names;
  std::string subcircuits = scale_.empty() ? "" : fmt::format(".param voltadd_scale={}\n", scale_);
  for (const SizedDevice& sized : devices) {
    names.push_back(lower_case(sized.device));
    subcircuits += subcircuit_for(sized);
  }
  std::string text;
  for (const SpiceStatement* statement : needed_by(std::move(names)))
    text += at_nominal_values(statement->text) + "\n";
  return text + subcircuits;
}

bool SpiceDevices::uses_global_node(const std::vector<SizedDevice>& devices) const {
  std::vector<std::string> names(devices.size());
  std::ranges::transform(devices, names.begin(),
                         [](const SizedDevice& own) { return lower_case(own.device); });
  std::set<std::string> globals;
  std::set<std::string> used;
  for (const SpiceStatement* statement : needed_by(std::move(names))) {
    if (statement->text[0] == '.' && statement->keyword() != ".global") continue;
    for (std::string& word : spice_names_in(statement->text))
      (statement->text[0] == '.' ? globals : used).insert(std::move(word));
  }
  return std::ranges::any_of(globals, [&](const std::string& node) { return used.contains(node); });
}

std::string SpiceDevices::options() const {
  std::string text;
  for (const std::size_t place : settings_) {
    if (files_.statements[place].keyword().starts_with(".opt")) text += files_.statements[place].text + "\n";
  }
  return text;
}

}  // namespace voltadd
