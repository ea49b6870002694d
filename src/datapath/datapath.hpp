#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "datapath/formula.hpp"
#include "datapath/ideal_filter.hpp"
#include "datapath/range.hpp"
#include "netlist/logic_network.hpp"
#include "netlist/module_header.hpp"
#include "support/size.hpp"

namespace voltadd {

inline constexpr int max_datapath_nodes = 4096;
inline constexpr int max_datapath_terms = 16384;
inline constexpr int max_factor_bits = 32;
inline constexpr int max_partial_products = 32768;  ///< In all products together.
inline constexpr std::size_t longest_name = 100;
inline constexpr int no_node = -1;

/// A datapath as a file states it.
struct DatapathText {
  struct Entry {
    std::string name;
    std::string text = {};
    bool exact = false;  ///< For an output: it is never approximated, and does not count in the error.
    std::optional<double> min_snr_db = {};  ///< For an output: what every design must give it.

    bool operator==(const Entry&) const = default;
  };
  struct Reset {
    std::string name = "rst";
    bool active_low = false;
    bool is_async = false;

    bool operator==(const Reset&) const = default;
  };
  using Section = std::vector<Entry>;
  /// The Verilog that it was read from.
  struct Source {
    std::string file;
    bool proven = false;  ///< The formulas are proven equal to it, and not only simulated beside it.
    ModuleHeader header = {};
    Section names = {};  ///< The signals that the user named, each with that name.

    bool operator==(const Source&) const = default;
  };

  Section inputs;  ///< Each with its type.
  Section types;
  Section signals;  ///< Each with its formula.
  Section outputs;  ///< Each with the signal that says when it counts, if there is one.
  std::optional<Reset> reset = {};
  std::string module = "datapath";
  std::string clock = "clk";
  Section starts = {};   ///< The registers that do not start at 0, each with its value.
  Section unreset = {};  ///< The registers that the reset leaves alone.
  Section exact = {};    ///< Signals that stay exact, with all that leads to them.
  Section idle = {};  ///< Inputs such as a reset, each with the value that it has unless a trace gives one.
  std::optional<Source> source = {};
  std::optional<IdealFilter> filter = {};  ///< Set if the formulas were made from one.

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

/// A graph of words. Each node is an input, exact logic on other nodes, or a sum of shifted nodes, products
/// and a constant. A register may hold a sum. An output is a node of its own, with one term.
struct Datapath {
  /// ±((source >> right) << left), or 0 while the gate is 0. A product has `source * factor` in place of that
  /// right shift.
  struct Term {
    int source = 0;
    int right = 0;
    int left = 0;
    bool negated = false;
    int gate = no_node;
    int factor = no_node;
    int first_row = 0;  ///< Of a product, among the rows of all.

    [[nodiscard]] bool is_product() const { return factor != no_node; }
    [[nodiscard]] bool is_square() const { return factor == source; }
  };
  /// What one node takes from another.
  enum class Reading { data, gate, decision, enable };
  struct Node {
    std::string name;
    int signal = -1;  ///< The entry that it comes from; negative for an input.
    int first_term = 0;
    int end_term = 0;
    std::int64_t constant = 0;
    bool registered = false;
    std::optional<WordType> type = {};  ///< As declared. Inputs and outputs always have one.
    WordOperation operation = WordOperation::sum;
    int enable = no_node;  ///< While that is 0, the register keeps its value.
    bool is_slice = false;
    std::int64_t start = 0;  ///< Of a register: what it holds at first, and after a reset.
    bool is_unreset = false;
    bool is_marked_exact = false;
    std::optional<std::int64_t> idle = {};  ///< Of an input.

    Range range = {};    ///< Of the exact datapath, on any input.
    bool wraps = false;  ///< Its sum may leave its type.
    bool in_loop = false;
    bool is_used = false;
    bool is_data = false;          ///< Its value reaches an output, and does more than decide.
    bool stays_exact = false;      ///< It leads to control or to an exact output, or it only decides.
    bool freezes_sources = false;  ///< It is a slice that wraps, and keeps a sum before it exact.
    bool is_factor = false;        ///< A product reads it, so it has the same bits in every design.

    [[nodiscard]] bool is_sum() const { return operation == WordOperation::sum; }
    [[nodiscard]] Range limits() const { return type ? type->range() : Range{}; }
  };
  struct Output {
    std::string name;
    int node = 0;
    int when = no_node;
    /// In the pooled error. One with a target of its own does only if no other may err, and an exact one only
    /// if all are.
    bool counts = true;
    std::optional<double> min_snr_db = {};
  };

  /// With `declared`, each signal that has a type is as wide as that, even if it needs less.
  enum class Widths { needed, declared };

  /// Throws DatapathError.
  explicit Datapath(DatapathText given, Widths of_signals = Widths::needed);
  /// `multiplier` is one product, whose place a user's logic takes.
  Datapath(const Datapath& multiplier, LogicNetwork logic);

  DatapathText text;
  Widths widths = Widths::needed;
  int reset_input = no_node;  ///< Set if the asynchronous reset is also an input, which formulas may read.
  std::vector<Node> nodes;    ///< The inputs come first, then the named signals, and last the outputs.
  std::vector<Term> terms;
  std::vector<Output> outputs;
  /// Each stage reads only itself and earlier ones. It is one node, or a loop in the order in which it
  /// settles.
  std::vector<std::vector<int>> stages;
  /// Each node after all that it reads, but for the nodes that wrap in a loop.
  std::vector<int> range_order;
  int product_rows = 0;
  /// Both are set for a user's multiplier: its logic, and the exact product that it is judged against.
  std::shared_ptr<const LogicNetwork> gates;
  std::shared_ptr<const Datapath> reference;

  [[nodiscard]] int size() const { return size_of(nodes); }
  [[nodiscard]] int inputs() const { return size_of(text.inputs); }
  [[nodiscard]] bool is_output(int node) const { return node >= size() - size_of(outputs); }
  /// Whether an error can go round a loop. A counter is none.
  [[nodiscard]] bool has_feedback() const {
    return std::ranges::any_of(nodes, [](const Node& node) { return node.in_loop && !node.stays_exact; });
  }
  [[nodiscard]] bool has_registers() const { return std::ranges::any_of(nodes, &Node::registered); }
  [[nodiscard]] bool has_enables() const {
    return std::ranges::any_of(nodes,
                               [](const Node& node) { return node.is_used && node.enable != no_node; });
  }
  [[nodiscard]] bool adds_reset_port() const { return text.reset && reset_input == no_node; }
  /// Whether even its exact design errs, against a filter with real coefficients.
  [[nodiscard]] bool is_rounded() const { return text.filter && text.filter->is_rounded(); }
  [[nodiscard]] bool has_products() const { return product_rows > 0; }
  [[nodiscard]] bool is_constant(int node) const {
    return node >= inputs() && nodes[node].first_term == nodes[node].end_term && !nodes[node].registered;
  }
  [[nodiscard]] bool decides(int node, int term) const {
    return voltadd::decides(nodes[node].operation, term - nodes[node].first_term);
  }
  /// Calls visit(source, reading, term). An enable has no term, and gets a negative one.
  template <class Visit>
  void for_each_source(int node, Visit visit) const {
    for (int i = nodes[node].first_term; i < nodes[node].end_term; ++i) {
      visit(terms[i].source, decides(node, i) ? Reading::decision : Reading::data, i);
      if (terms[i].is_product()) visit(terms[i].factor, Reading::data, i);
      if (terms[i].gate != no_node) visit(terms[i].gate, Reading::gate, i);
    }
    if (nodes[node].enable != no_node) visit(nodes[node].enable, Reading::enable, -1);
  }
  /// Whether the node's words are signed when they are held in 64 bits. Only an unsigned 64 is not.
  [[nodiscard]] bool held_signed(int node) const { return nodes[node].range.high <= INT64_MAX; }
  [[nodiscard]] int widest_output() const;
  /// Whether it is just what multiplier_text() gives.
  [[nodiscard]] bool is_multiplier() const;

  /// Throws a DatapathError about the signal that the node comes from.
  [[noreturn]] void fail(int node, const std::string& message, int offset = -1) const;
};

/// `y: a*b`, as wide as both together. Throws FormulaError for a type that is none.
DatapathText multiplier_text(const std::string& first_type, const std::string& second_type);

}  // namespace voltadd
