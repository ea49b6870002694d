#include "voltadd/circuit/circuit.hpp"

#include <algorithm>
#include <boost/graph/topological_sort.hpp>
#include <map>
#include <numeric>
#include <tuple>

#include "circuit/cell_error.hpp"
#include "circuit/topologies.hpp"
#include "support/size.hpp"
#include "support/text.hpp"
#include "voltadd/circuit/graph.hpp"

namespace voltadd {
namespace {

using Dag = CellGraph::Dag;
using Ids = std::map<std::string, CellId>;

template <class... Args>
[[noreturn]] void reject_cell(const std::string& name, fmt::format_string<Args...> format, Args&&... args) {
  throw CellError(
      name, fmt::format("cell {} {}", in_quotes(name), fmt::format(format, std::forward<Args>(args)...)));
}

bool is_digits(std::string_view text) {
  return !text.empty() && text.find_first_not_of("0123456789") == std::string_view::npos;
}

std::vector<std::string> names_of(const std::vector<Cell>& cells) {
  std::vector<std::string> names;
  names.reserve(cells.size());
  for (const Cell& cell : cells) names.push_back(cell.name);
  return names;
}

/// Names go into Verilog, SPICE and UPF as they are, so they are plain identifiers.
void check_name(const std::string& name) {
  if (name.empty() || name.size() > 64 || name[0] < 'a' || name[0] > 'z' ||
      name.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789_") != std::string::npos) {
    reject_cell(name, "needs a name of up to 64 letters, digits and '_' that starts with a letter");
  }
  if (name == "default" || name == "none" || (name.starts_with("pg") && is_digits(name.substr(2))) ||
      (name.starts_with("sum") && is_digits(name.substr(3)))) {
    reject_cell(name, "has a reserved name");
  }
}

Dag make_dag(const std::vector<Cell>& cells) {
  Dag dag(cells.size());
  for (CellId id = 0; id < size_of(cells); ++id) {
    dag[id] = cells[id];
    for (const CellId driver : cells[id].drivers()) {
      if (driver != no_cell) boost::add_edge(driver, id, dag);
    }
  }
  return dag;
}

struct CycleFinder : boost::topo_sort_visitor<std::back_insert_iterator<std::vector<std::size_t>>> {
  using topo_sort_visitor::topo_sort_visitor;
  static void back_edge(Dag::edge_descriptor edge, const Dag& dag) {
    reject_cell(dag[boost::target(edge, dag)].name, "is on a cycle: it depends on itself through '{}'",
                dag[boost::source(edge, dag)].name);
  }
};

std::vector<std::size_t> drivers_first(const std::vector<Cell>& cells) {
  const Dag dag = make_dag(cells);
  std::vector<std::size_t> order;
  std::vector<boost::default_color_type> colours(cells.size());
  boost::depth_first_search(dag, CycleFinder(std::back_inserter(order)), colours.data());
  std::ranges::reverse(order);
  return order;
}

/// Gives `cell` the span of its two drivers, which must meet exactly.
void join_spans(Cell& cell, const Cell& upper, const Cell& lower) {
  if (upper.lo != lower.hi + 1) {
    const char* fault = upper.hi < lower.lo       ? "spans that don't join: the upper one must come first"
                        : upper.lo > lower.hi + 1 ? "a gap between its spans"
                                                  : "overlapping spans, which are not supported";
    reject_cell(cell.name, "has {} ('{}' covers bits {}..{}, '{}' covers {}..{})", fault, upper.name,
                upper.hi, upper.lo, lower.name, lower.hi, lower.lo);
  }
  cell.hi = upper.hi;
  cell.lo = lower.lo;
  cell.level = std::max(upper.level, lower.level) + 1;
  const auto parts = split(std::string_view(cell.name).substr(1), '_');
  if (cell.name[0] == 'g' && parts.size() == 2 && is_digits(parts[0]) && is_digits(parts[1]) &&
      cell.name != fmt::format("g{}_{}", cell.hi, cell.lo)) {
    reject_cell(cell.name, "is named for one span, but its inputs cover bits {}..{}", cell.hi, cell.lo);
  }
}

/// The pg and prefix cells in the netlist's order, with their spans.
std::vector<Cell> resolve_cells(int width, const Netlist& netlist) {
  std::vector<Cell> cells;
  cells.reserve(width + netlist.cells.size());
  Ids ids;
  for (int k = 0; k < width; ++k) cells.push_back({fmt::format("pg{}", k), CellKind::pg, k, k});
  for (const PrefixCell& prefix : netlist.cells) {
    cells.push_back({lower_case(prefix.name), CellKind::grey});
    check_name(cells.back().name);
  }
  for (CellId id = 0; id < size_of(cells); ++id) {
    if (!ids.emplace(cells[id].name, id).second) reject_cell(cells[id].name, "is defined twice");
  }
  for (CellId id = width; id < size_of(cells); ++id) {
    const auto driver = [&](const std::string& name) {
      const auto found = ids.find(lower_case(name));
      if (found == ids.end()) {
        reject_cell(cells[id].name, "has the unknown input {}; {}", in_quotes(name),
                    suggestion(name, names_of(cells)));
      }
      return found->second;
    };
    cells[id].upper = driver(netlist.cells[id - width].upper);
    cells[id].lower = driver(netlist.cells[id - width].lower);
  }
  for (const std::size_t id : drivers_first(cells)) {
    if (cells[id].kind != CellKind::pg) join_spans(cells[id], cells[cells[id].upper], cells[cells[id].lower]);
  }
  return cells;
}

/// Orders by level and bit, so that ids do not depend on the order in which a graph was written.
std::vector<Cell> in_level_order(const std::vector<Cell>& cells) {
  std::vector<CellId> order(cells.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, {},
                    [&](CellId id) { return std::tie(cells[id].level, cells[id].hi, cells[id].name); });
  std::vector<CellId> place(cells.size());
  std::vector<Cell> sorted;
  for (const CellId id : order) {
    place[id] = size_of(sorted);
    Cell& cell = sorted.emplace_back(cells[id]);
    if (cell.kind == CellKind::pg) continue;
    cell.upper = place[cell.upper];
    cell.lower = place[cell.lower];
  }
  return sorted;
}

}  // namespace

Circuit::Circuit(CircuitSpec spec) : spec_(std::move(spec)) {
  const Netlist netlist = generate_netlist(spec_);
  if (size_of(netlist.carries) > width()) reject("there are more carries than the width, {}", width());
  cells_ = in_level_order(resolve_cells(width(), netlist));

  carries_.assign(width() + 1, no_cell);
  for (CellId id = 0; id < size(); ++id) {
    if (cells_[id].lo < reach(cells_[id].hi + 1)) carries_[cells_[id].hi + 1] = id;
  }
  for (int k = 1; k <= size_of(netlist.carries); ++k) {
    const std::string& name = netlist.carries[k - 1];
    if (name.empty()) continue;
    carries_[k] = lower_case(name) == "none" ? no_cell : find(name);
    if (carries_[k] != no_cell && cells_[carries_[k]].hi != k - 1) {
      reject_cell(name, "cannot give the carry into bit {}: its span must end at bit {}", k, k - 1);
    }
  }

  for (CellId id = size() - 1; id >= width(); --id) {
    const auto use_propagate = [&](CellId driver) {
      if (driver >= width()) cells_[driver].kind = CellKind::black;
    };
    use_propagate(cells_[id].upper);
    if (cells_[id].kind == CellKind::black) use_propagate(cells_[id].lower);
  }
  const int sum_level = cells_.back().level + 1;
  for (int k = 0; k < width(); ++k)
    cells_.push_back({fmt::format("sum{}", k), CellKind::sum, k, k, sum_level, k, carries_[k]});

  graph_ = std::make_shared<const CellGraph>(CellGraph{make_dag(cells_)});
  for (CellId id = width(); id < size() - width(); ++id) {
    if (boost::out_degree(id, graph_->dag) == 0 && id != carry(width())) {
      reject_cell(cells_[id].name, "drives nothing; remove it, or name it under 'carries'");
    }
  }
}

std::string Circuit::label() const {
  std::string text = fmt::format("{} {}", spec_.name.empty() ? spec_.topology : spec_.name, width());
  if (spec_.r) text += fmt::format(" r{}", *spec_.r);
  if (spec_.p) text += fmt::format(" p{}", *spec_.p);
  return text;
}

bool Circuit::is_exact() const {
  for (int k = 1; k <= width(); ++k) {
    if (reach(k) != 0) return false;
  }
  return true;
}

CellId Circuit::find(std::string_view name) const {
  const auto found = std::ranges::find(cells_, lower_case(name), &Cell::name);
  if (found == cells_.end()) {
    reject("unknown cell {} in {}; {}", in_quotes(name), one_line(label()),
           suggestion(name, names_of(cells_)));
  }
  return static_cast<CellId>(found - cells_.begin());
}

}  // namespace voltadd
