#include <map>

#include "circuit/lowering.hpp"
#include "circuit/stages.hpp"
#include "support/text.hpp"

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
    case Grouping::stage:
      break;
  }
  return "all";
}

Modules modules_of(const std::vector<std::string>& names) {
  Modules modules;
  std::map<std::string, int> index;
  for (const std::string& name : names) {
    const auto [entry, added] = index.emplace(name, modules.size());
    if (added) modules.names.push_back(entry->first);
    modules.of_cell.push_back(entry->second);
  }
  return modules;
}

}  // namespace

Modules make_modules(const Circuit& circuit, Grouping grouping) {
  std::vector<std::string> names;
  for (const Cell& cell : circuit.cells()) names.push_back(module_name(cell, grouping));
  return modules_of(names);
}

Modules make_modules(const Netlist& netlist, Grouping grouping) {
  if (grouping == Grouping::stage) {
    std::vector<std::string> names;
    for (const int stage : stages_of(netlist)) names.push_back(fmt::format("stage{}", stage));
    return modules_of(names);
  }
  std::vector<Cell> cells;
  int sum_level = 0;
  for (const Instance& instance : netlist.instances) {
    Cell cell{instance.name};
    for (const NetId id : instance.inputs) {
      const Net& net = netlist.nets[id];
      const bool is_known = net.driver != no_instance && net.driver < size_of(cells);
      cell.hi = std::max(cell.hi, is_known ? cells[net.driver].hi : net.bit);
      cell.level = std::max(cell.level, is_known ? cells[net.driver].level + 1 : 0);
    }
    sum_level = std::max(sum_level, cell.level);
    cells.push_back(std::move(cell));
  }
  // As in a circuit, the XORs that drive outputs are one level.
  for (const NetId net : netlist.output_nets()) {
    if (const InstanceId id = netlist.nets[net].driver; id != no_instance && netlist.cell(id).is_xor)
      cells[id].level = sum_level + 1;
  }
  std::vector<std::string> names(netlist.size());
  for (InstanceId id = 0; id < netlist.size(); ++id)
    names[id] = netlist.instances[id].off ? "" : module_name(cells[id], grouping);
  return modules_of(names);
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
