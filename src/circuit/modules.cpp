#include <map>

#include "support/text.hpp"
#include "voltadd/circuit/circuit.hpp"

namespace voltadd {
namespace {

std::string module_name(const Cell& cell, Grouping grouping) {
  switch (grouping) {
    case Grouping::cell:
      return cell.name;
    case Grouping::bit:
      return fmt::format("bit{}", cell.hi);
    case Grouping::level:
      return fmt::format("level{}", cell.level);
    case Grouping::all:
      break;
  }
  return "all";
}

}  // namespace

Modules make_modules(const Circuit& circuit, Grouping grouping) {
  Modules modules;
  std::map<std::string, int> index;
  for (const Cell& cell : circuit.cells()) {
    const auto [entry, added] = index.emplace(module_name(cell, grouping), modules.size());
    if (added) modules.names.push_back(entry->first);
    modules.of_cell.push_back(entry->second);
  }
  return modules;
}

Modules make_modules(const Circuit& circuit, const std::vector<CellGroup>& groups) {
  Modules modules{{}, std::vector<int>(circuit.size(), -1)};
  for (const CellGroup& group : groups) {
    if (group.cells.empty()) reject("module {} has no cells", in_quotes(group.name));
    for (const CellId id : group.cells) {
      int& owner = modules.of_cell.at(id);
      if (owner >= 0 && owner != modules.size()) {
        reject("cell '{}' is in both {} and {}", circuit[id].name, in_quotes(modules.names[owner]),
               in_quotes(group.name));
      }
      owner = modules.size();
    }
    modules.names.push_back(group.name);
  }
  for (CellId id = 0; id < circuit.size(); ++id) {
    if (modules.of_cell[id] >= 0) continue;
    modules.of_cell[id] = modules.size();
    modules.names.push_back(circuit[id].name);
  }
  return modules;
}

}  // namespace voltadd
