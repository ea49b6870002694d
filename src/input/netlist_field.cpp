#include "input/netlist_field.hpp"

#include <fnmatch.h>

#include <climits>
#include <set>
#include <utility>

#include "support/parallel.hpp"

namespace voltadd {
namespace {

NetlistOptions options_of(const Field& circuit) {
  NetlistOptions options;
  if (const auto top = circuit.find("top")) options.top = top->text();
  if (is_multiplier_netlist(circuit)) options.function = NetlistFunction::multiply;
  for (const char* key : {"carry_in", "sum_bits"}) {
    if (options.multiplies() && circuit.find(key)) circuit.at(key).fail("this is for an adder; remove it");
  }
  if (const auto ports = circuit.find("ports")) {
    const std::vector<std::string> roles = options.role_names();
    ports->allow_keys(roles);
    for (std::size_t role = 0; role < roles.size(); ++role) {
      if (const auto name = ports->find(roles[role])) options.ports[role] = name->text();
    }
  }
  if (const auto carry_in = circuit.find("carry_in")) options.carry_in = carry_in->integer(0, 1) == 1;
  if (const auto ties = circuit.find("tie")) {
    for (const Field& tie : ties->entries()) options.ties[tie.key()] = tie.integer(0, INT_MAX);
  }
  if (const auto bits = circuit.find("sum_bits")) options.sum_bits = bits->integer(1, max_width + 1);
  return options;
}

std::vector<Field> parameter_fields(const Field& circuit) {
  return circuit.find("parameters") ? circuit.at("parameters").entries() : std::vector<Field>{};
}

std::vector<SourceFile> netlist_files(const Field& circuit) {
  if (const auto topology = circuit.find("topology"))
    topology->fail("expected 'topology' or 'netlist', not both");
  circuit.allow_keys(netlist_keys());
  return files_of(circuit.at("netlist"));
}

}  // namespace

std::vector<SourceFile> files_of(const std::optional<Field>& field) {
  std::vector<SourceFile> files;
  std::set<std::string> seen;
  for (const Field& item : field ? field->items() : std::vector<Field>{}) {
    const std::set<std::filesystem::path> paths = matching_files(item.path());
    if (paths.empty()) item.fail(fmt::format("there is no file {}", in_quotes(item.path().string())));
    for (const std::filesystem::path& path : paths) {
      if (SourceFile file = netlist_source_file(path); seen.insert(file.fingerprint).second)
        files.push_back(std::move(file));
    }
  }
  return files;
}

std::vector<std::map<std::string, std::string>> parameter_sets(const Field& circuit) {
  std::vector<std::map<std::string, std::string>> all(1);
  for (const Field& parameter : parameter_fields(circuit)) {
    for (const auto& shorter : std::exchange(all, {})) {
      for (const Field& value : parameter.items()) all.emplace_back(shorter)[parameter.key()] = value.text();
    }
  }
  return all;
}

double parameter_set_count(const Field& circuit) {
  double count = 1;
  for (const Field& parameter : parameter_fields(circuit))
    count *= static_cast<double>(parameter.items().size());
  return count;
}

std::string parameter_label(const Field& circuit, const std::map<std::string, std::string>& values,
                            bool all) {
  std::string label;
  for (const Field& parameter : parameter_fields(circuit)) {
    if (all || parameter.items().size() > 1)
      label += fmt::format(" {}={}", parameter.key(), values.at(parameter.key()));
  }
  return label;
}

bool is_multiplier_netlist(const Field& circuit) {
  const std::optional<Field> function = circuit.find("netlist") ? circuit.find("function") : std::nullopt;
  return function &&
         static_cast<NetlistFunction>(function->choice(netlist_function_names)) == NetlistFunction::multiply;
}

std::set<std::filesystem::path> matching_files(const std::filesystem::path& pattern) {
  std::set<std::filesystem::path> found{""};
  std::error_code error;
  for (const std::filesystem::path& part : pattern) {
    std::set<std::filesystem::path> longer;
    for (const std::filesystem::path& folder : found) {
      if (std::filesystem::exists(folder / part, error)) {
        longer.insert(folder / part);
        continue;
      }
      for (const auto& entry : std::filesystem::directory_iterator(folder.empty() ? "." : folder, error)) {
        if (fnmatch(part.c_str(), entry.path().filename().c_str(), FNM_PERIOD) == 0)
          longer.insert(folder / entry.path().filename());
      }
    }
    found = std::move(longer);
  }
  std::erase_if(found, [&](const std::filesystem::path& path) {
    return !std::filesystem::is_regular_file(path, error);
  });
  return found;
}

double netlist_count(const Field& circuit) {
  return static_cast<double>(netlist_files(circuit).size()) * parameter_set_count(circuit);
}

std::vector<std::shared_ptr<const NetlistSource>> read_netlists(const Field& circuit,
                                                                std::optional<bool> is_signed,
                                                                const StandardCells* cells) {
  const std::vector<SourceFile> adders = netlist_files(circuit);
  std::vector<NetlistOptions> options;
  for (const auto& values : parameter_sets(circuit))
    options.emplace_back(options_of(circuit)).parameters = values;
  const std::vector<SourceFile> sources = files_of(circuit.find("sources"));
  const std::vector<SourceFile> liberty = files_of(circuit.find("liberty"));
  const std::vector<SourceFile> includes = files_of(circuit.find("includes"));
  auto netlists = parallel_map(size_of(adders) * size_of(options), [&](int i) {
    return std::make_shared<const NetlistSource>(
        load_netlist({adders[i / size_of(options)], sources, liberty, includes},
                     options[i % size_of(options)], is_signed, cells));
  });
  // A library may list one adder in several folders, with other comments.
  std::map<std::pair<std::filesystem::path, std::map<std::string, std::string>>, LogicNetwork> seen;
  std::erase_if(netlists, [&](const auto& source) {
    const auto [first, is_new] =
        seen.try_emplace({source->files.adder.path.filename(), source->options.parameters}, source->logic);
    return !is_new && first->second == source->logic;
  });
  const std::optional<Field> width = circuit.find("width");
  for (const auto& source : netlists) {
    if (width && width->integer(1, max_width) != source->logic.width)
      width->fail(
          fmt::format("{} has {} bits; leave the width out", in_quotes(source->module), source->logic.width));
  }
  return netlists;
}

std::vector<std::string> netlist_names(const Field& circuit,
                                       const std::vector<std::shared_ptr<const NetlistSource>>& netlists) {
  const bool is_library = netlists.front()->files.adder.path != netlists.back()->files.adder.path;
  const std::string given = circuit.text_or("name");
  std::vector<std::string> names;
  for (const auto& source : netlists) {
    // A library's modules may all have one name, and its files never do.
    const std::string stem = source->files.adder.path.stem().string();
    std::string name = given.empty() ? source->options.top.value_or(stem) : given;
    if (is_library) name = given.empty() ? stem : fmt::format("{} {}", given, stem);
    names.push_back(name + parameter_label(circuit, source->options.parameters, given.empty()));
  }
  return names;
}

}  // namespace voltadd
