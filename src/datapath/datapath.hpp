#pragma once

#include <optional>
#include <vector>

#include "datapath/formula.hpp"
#include "datapath/range.hpp"
#include "support/size.hpp"

namespace voltadd {

inline constexpr int max_datapath_nodes = 4096;
inline constexpr int max_datapath_terms = 16384;
inline constexpr int no_node = -1;
inline constexpr std::string_view reset_port = "rst";

/// A datapath as a file states it.
struct DatapathText {
  struct Entry {
    std::string name;
    std::string text = {};
    bool exact = false;  ///< For an output: it is never approximated, and does not count in the error.

    bool operator==(const Entry&) const = default;
  };
  using Section = std::vector<Entry>;

  Section inputs;  ///< Each with its type.
  Section types;
  Section signals;  ///< Each with its formula.
  Section outputs;  ///< Each with the input that says when it counts, if there is one.
  bool reset = false;

  bool operator==(const DatapathText&) const = default;
};

/// Says which entry is at fault, and where in its text. The offset is negative for the whole entry.
class DatapathError : public FormulaError {
 public:
  DatapathError(DatapathText::Section DatapathText::*in, int place, int at, const std::string& message)
      : FormulaError(at, message), section(in), index(place) {}

  DatapathText::Section DatapathText::*section;
  int index;
};

/// A graph of words. Each node is an input, or a sum of shifted nodes and a constant that a register may hold
/// for one clock. An output is a node of its own, with one term.
struct Datapath {
  /// ±((source >> right) << left), or 0 while the gate is 0.
  struct Term {
    int source = 0;
    int right = 0;
    int left = 0;
    bool negated = false;
    int gate = no_node;
  };
  struct Node {
    std::string name;
    int signal = -1;  ///< The entry that it comes from; negative for an input.
    int first_term = 0;
    int end_term = 0;
    std::int64_t constant = 0;
    bool registered = false;
    std::optional<WordType> type = {};  ///< As declared. Inputs and outputs always have one.

    Range range = {};    ///< Of the exact datapath, on any input.
    bool wraps = false;  ///< Its sum may leave its type.
    bool in_loop = false;
    bool is_used = false;
    bool stays_exact = false;  ///< A gate or an exact output depends on it.
  };
  struct Output {
    std::string name;
    int node = 0;
    int when = no_node;
    bool counts = true;  ///< In the error. An exact one does only if all are.
  };

  /// Throws DatapathError.
  explicit Datapath(DatapathText given);

  DatapathText text;
  std::vector<Node> nodes;  ///< The inputs come first, then the named signals, and last the outputs.
  std::vector<Term> terms;
  std::vector<Output> outputs;
  /// Each stage reads only itself and earlier ones. It is one node, or a loop in the order in which it
  /// settles.
  std::vector<std::vector<int>> stages;
  /// Each node after all that it reads, but for the nodes that wrap in a loop.
  std::vector<int> range_order;

  [[nodiscard]] int size() const { return size_of(nodes); }
  [[nodiscard]] int inputs() const { return size_of(text.inputs); }
  [[nodiscard]] bool is_output(int node) const { return node >= size() - size_of(outputs); }
  [[nodiscard]] bool has_feedback() const { return std::ranges::any_of(nodes, &Node::in_loop); }
  [[nodiscard]] bool has_registers() const { return std::ranges::any_of(nodes, &Node::registered); }
  /// Whether the node's words are signed when they are held in 64 bits. Only an unsigned 64 is not.
  [[nodiscard]] bool held_signed(int node) const { return nodes[node].range.high <= INT64_MAX; }
  [[nodiscard]] int widest_output() const;

  /// Throws a DatapathError about the signal that the node comes from.
  [[noreturn]] void fail(int node, const std::string& message, int offset = -1) const;
};

}  // namespace voltadd
