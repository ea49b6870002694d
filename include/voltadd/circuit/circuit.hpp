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

/// Every technology has the first four, which the named exact adders are made of. The others take the
/// operands of one bit, as a pg cell does: three lone gates, a wire from each operand, and a constant 1.
enum class CellKind { pg, grey, black, sum, and_gate, or_gate, xor_gate, a_wire, b_wire, one };
inline constexpr std::array<std::string_view, 4> cell_kind_names = {"pg", "grey", "black", "sum"};
inline std::string_view name_of(CellKind kind) {
  constexpr std::array<std::string_view, 10> names = {"pg", "grey", "black", "sum", "and",
                                                      "or", "xor",  "a",     "b",   "one"};
  return names[static_cast<std::size_t>(kind)];
}
inline bool takes_operands(CellKind kind) { return kind == CellKind::pg || kind > CellKind::sum; }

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

/// What one output is made of. With no cell and no copy it is a constant.
struct Output {
  CellId own = no_cell;  ///< Takes the operands of this bit.
  CellId carry = no_cell;
  CellId sum = no_cell;  ///< The XOR of those two. Without it, there is one of them at most.
  int copy_of = -1;      ///< A lower output that this one repeats.
  bool is_one = false;
};

/// A prefix cell that joins two adjacent spans, each a `pg<k>` or another prefix cell. At the foot of a carry
/// the lower may be a guess: `and<k>`, `or<k>`, `a<k>`, `b<k>` or `one<k>`.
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
  /// `custom` only: what each of outputs 0..width is, where it is not the usual sum or carry out. One of
  /// output_words(), or `s<k>` for a copy of a lower output.
  std::vector<std::string> outputs = {};
  std::optional<int> k = {};  ///< Low bits that are ORs: `loa`.
};

/// Every accepted topology name, long forms included.
std::vector<std::string> topology_names();
std::vector<std::string> output_words();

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
  /// Drivers come before the cells that they drive, and where every output is a sum, cell k is `pg<k>`.
  [[nodiscard]] const std::vector<Cell>& cells() const { return cells_; }
  [[nodiscard]] const Cell& operator[](CellId id) const { return cells_[static_cast<std::size_t>(id)]; }
  /// For k = 0..width, as are the three below.
  [[nodiscard]] const Output& parts(int k) const { return outputs_[static_cast<std::size_t>(k)]; }
  /// The cell that gives output k its carry, or no_cell.
  [[nodiscard]] CellId carry(int k) const { return parts(k).carry; }
  /// The cell that drives output k, or no_cell for a constant.
  [[nodiscard]] CellId output(int k) const {
    const Output& own = parts(parts(k).copy_of < 0 ? k : parts(k).copy_of);
    return own.sum != no_cell ? own.sum : own.own != no_cell ? own.own : own.carry;
  }
  /// Whether that cell drives it by its P.
  [[nodiscard]] bool output_is_p(int k) const;
  /// The kind of cell at the lowest bit of a cell's span.
  [[nodiscard]] CellKind foot(CellId id) const { return feet_[static_cast<std::size_t>(id)]; }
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
      const bool lower = cell.lower != no_cell && source < (*this)[cell.upper].lo;
      visit(id, lower ? 1 : 0);
      id = lower ? cell.lower : cell.upper;
    }
  }

 private:
  void connect_carries(const std::vector<std::string>& named, const std::vector<bool>& wanted);
  void mark_black_cells();

  CircuitSpec spec_;
  std::vector<Cell> cells_;
  std::vector<Output> outputs_;
  std::vector<CellKind> feet_;
  std::shared_ptr<const CellGraph> graph_;
};

/// Which cells share a supply.
struct Modules {
  std::vector<std::string> names;
  std::vector<int> of_cell;  ///< An index into `names` for each cell.

  [[nodiscard]] int size() const { return static_cast<int>(names.size()); }
};

/// A stage is logic between flip-flops, with the flip-flops that drive it.
enum class Grouping { cell, bit, level, all, stage };
/// Those that any design can have, and those that one with registers can.
inline constexpr std::array<std::string_view, 4> grouping_names = {"cell", "bit", "level", "all"};
inline constexpr std::array<std::string_view, 5> all_grouping_names = {"cell", "bit", "level", "all",
                                                                       "stage"};

struct CellGroup {
  std::string name;
  std::vector<CellId> cells;
};

Modules make_modules(const Circuit& circuit, Grouping grouping);
/// A cell may be in one group at most. A cell in none is a module of its own.
Modules make_modules(const Circuit& circuit, const std::vector<CellGroup>& groups);

}  // namespace voltadd
