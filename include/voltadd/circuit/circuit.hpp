#pragma once

#include <array>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

/// Throughout the library, a value that breaks a stated rule throws std::invalid_argument, whose message
/// names the value and the rule.
namespace voltadd {

inline constexpr int max_width = 256;

enum class CellKind { pg, grey, black, sum };
inline constexpr std::array<std::string_view, 4> cell_kind_names = {"pg", "grey", "black", "sum"};
inline std::string_view name_of(CellKind kind) { return cell_kind_names[static_cast<std::size_t>(kind)]; }

/// An index into Circuit::cells().
using CellId = int;
inline constexpr CellId no_cell = -1;

struct Cell {
  std::string name;
  CellKind kind = CellKind::pg;
  int hi = 0;              ///< Highest bit of the span.
  int lo = 0;              ///< Lowest bit of the span; `hi` for pg and sum cells.
  int level = 0;           ///< 0 for pg, the depth for prefix cells, one past the deepest for sum cells.
  CellId upper = no_cell;  ///< Driver for the upper part of the span; for a sum cell, its pg cell.
  CellId lower = no_cell;  ///< Driver for the lower part of the span; for a sum cell, its carry.

  [[nodiscard]] std::array<CellId, 2> drivers() const { return {upper, lower}; }
};

/// A prefix cell that joins two adjacent spans, each a `pg<k>` or another prefix cell.
struct PrefixCell {
  std::string name;
  std::string upper;
  std::string lower;
};

struct CircuitSpec {
  std::string topology;  ///< One of topology_names(), in any letter case.
  int width = 0;
  std::optional<int> r = {};           ///< Result bits of a sub-adder: `gear` and `eta-ii`.
  std::optional<int> p = {};           ///< Prediction bits of a sub-adder: `gear` and `aca`.
  std::string name = {};               ///< Shown in place of the topology, if set.
  std::vector<PrefixCell> cells = {};  ///< `custom` only, in any order.
  /// `custom` only: the cell that gives the carry into each of bits 1..width, or "none". Where an entry is
  /// empty or absent, it is the widest cell that ends at the bit below.
  std::vector<std::string> carries = {};
};

/// Every accepted topology name, long forms included.
std::vector<std::string> topology_names();

struct CellGraph;  // In graph.hpp, which needs Boost.Graph.

/// An adder as an acyclic graph of cells. Spans never overlap, so one path at most leads from a bit to an
/// output.
class Circuit {
 public:
  explicit Circuit(CircuitSpec spec);

  /// As given, but with the topology's short name.
  [[nodiscard]] const CircuitSpec& spec() const { return spec_; }
  /// For people, such as "ksa 16".
  [[nodiscard]] std::string label() const;
  [[nodiscard]] int width() const { return spec_.width; }
  [[nodiscard]] int size() const { return static_cast<int>(cells_.size()); }
  /// Drivers come before the cells that they drive, and cell k is `pg<k>`.
  [[nodiscard]] const std::vector<Cell>& cells() const { return cells_; }
  [[nodiscard]] const Cell& operator[](CellId id) const { return cells_[static_cast<std::size_t>(id)]; }
  /// The cell that gives the carry into bit k, for k = 0..width, or no_cell.
  [[nodiscard]] CellId carry(int k) const { return carries_[static_cast<std::size_t>(k)]; }
  /// The cell that drives output k, for k = 0..width: a sum cell, or the carry out.
  [[nodiscard]] CellId output(int k) const { return k < width() ? size() - width() + k : carry(k); }
  /// The lowest generator that is wired to output k; k if there is none.
  [[nodiscard]] int reach(int k) const { return carry(k) == no_cell ? k : (*this)[carry(k)].lo; }
  /// Whether the outputs settle to a + b, given time.
  [[nodiscard]] bool is_exact() const;
  /// Throws for an unknown name.
  [[nodiscard]] CellId find(std::string_view name) const;
  [[nodiscard]] const CellGraph& graph() const { return *graph_; }

  /// Calls visit(cell, pin) for each cell on the path from bit `source` to output k, last cell first. `pin`
  /// is 0 for the upper input and 1 for the lower. `source` runs from reach(k) to k, where k is the path of
  /// p_k.
  template <class Visit>
  void walk_path(int source, int k, Visit&& visit) const {
    for (CellId id = output(k); id != no_cell;) {
      const Cell& cell = (*this)[id];
      const bool lower = cell.upper != no_cell && source < (*this)[cell.upper].lo;
      visit(id, lower ? 1 : 0);
      id = lower ? cell.lower : cell.upper;
    }
  }

 private:
  CircuitSpec spec_;
  std::vector<Cell> cells_;
  std::vector<CellId> carries_;
  std::shared_ptr<const CellGraph> graph_;
};

/// Which cells share a supply.
struct Modules {
  std::vector<std::string> names;
  std::vector<int> of_cell;  ///< An index into `names` for each cell.

  [[nodiscard]] int size() const { return static_cast<int>(names.size()); }
};

enum class Grouping { cell, bit, level, all };
inline constexpr std::array<std::string_view, 4> grouping_names = {"cell", "bit", "level", "all"};

struct CellGroup {
  std::string name;
  std::vector<CellId> cells;
};

Modules make_modules(const Circuit& circuit, Grouping grouping);
/// A cell may be in one group at most. A cell in none is a module of its own.
Modules make_modules(const Circuit& circuit, const std::vector<CellGroup>& groups);

}  // namespace voltadd
