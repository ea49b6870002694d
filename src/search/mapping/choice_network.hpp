#pragma once

#include <map>

#include "netlist/logic_network.hpp"
#include "search/mapping/cuts.hpp"
#include "search/mapping/memo.hpp"
#include "support/random.hpp"

namespace voltadd {

/// Columns `hi` down to `lo` of a carry chain, and the carry into them.
struct ChainSpan {
  int chain = -1;
  int hi = 0;
  int lo = 0;
  Literal carry_in = always_false;

  /// A carry in that can switch stands in the place of one more column.
  [[nodiscard]] int bottom() const { return lo - (node_of(carry_in) != 0 ? 1 : 0); }
  [[nodiscard]] int length() const { return hi + 1 - bottom(); }
};

/// Two rows of bits that are added. The second may have constants.
struct CarryChain {
  std::vector<std::array<Literal, 2>> columns;
  /// A prefix graph: by a span's `hi` and bottom, the lowest column of its upper part. Other spans ripple.
  std::map<std::pair<int, int>, int> splits = {};
  bool keeps_graph = false;  ///< Otherwise the graph is only where a search starts.
  int first_column = 0;  ///< Roles count from here, so that a narrower adder matches a wider one's low end.
  /// If set, roles come from this and from the columns, but not from where the chain starts. A sum that loses
  /// its low columns then still matches.
  std::uint64_t role = 0;
  Literal carry_in = always_false;  ///< Of such a chain, into `first_column`.
};

/// Which of a function's windows is meant. For a span: the sizes of its upper parts, the rest being one more.
/// For plain logic, `upper` says how far back the window reaches. In a datapath, 0 is any function's own
/// definition, from which it can always be made.
struct WindowChoice {
  std::int16_t upper = 0;
  std::int16_t middle = 0;  ///< 0 for two parts. Negative for Ling's recursion, which has four.
};

/// Every function that a mapping may compute on its way to the outputs, and the ways to make each. Functions
/// are made as they are first asked for. A literal is twice a function, plus 1 if it is inverted.
class ChoiceNetwork : public GateMaker<ChoiceNetwork> {
 public:
  enum class Kind : std::uint8_t { constant, input, conjunction, exclusive_or, carry, propagate, transmit };
  struct Function {
    Kind kind = Kind::constant;
    Literal x = always_false;  ///< For an input, its number.
    Literal y = always_false;
    ChainSpan span = {};     ///< For a gate, set if it joins two parts of a span.
    int split = 0;           ///< The lowest column of the upper one.
    int rank = 0;            ///< A function is only ever made from those of lower rank.
    std::uint64_t role = 0;  ///< The same for the like function of another network.
    int flip_flop = -1;      ///< Set for what one holds, and for the end of the paths into it.
    int owner = -1;          ///< The word that it helps to compute.
  };
  /// Paths start at `stored` and end at `capture`. Both count as inputs, since no gate can make them.
  struct Register {
    int stored = 0;
    int capture = 0;
    Literal data = always_false;
    Literal enable = always_true;  ///< Only a cell with a pin for it may have one.
    int cell = -1;
    int gate = -1;            ///< The register that is its clock gate.
    float ticks = 1;          ///< The share of cycles in which its clock does, or for a gate its output.
    float load_ff = 0;        ///< On a gate.
    bool is_cleared = false;  ///< By the reset, through its own pin.
  };
  /// A full or half adder that is to start out as a single cell. Its last input may be a constant.
  struct AdderCell {
    std::array<Literal, 3> inputs = {};
    Literal sum = always_false;
    Literal carry = always_false;
    bool inverted = false;  ///< The cell takes the inverses, and so gives the inverses.
  };
  /// The signals near a function that it can be made from.
  struct Window {
    std::vector<int> divisors;  ///< Functions.
    std::uint64_t usable = 0;   ///< Those of lower rank. The others can only be a cell's second output.
    const std::vector<Cut>* cuts = nullptr;
  };

  /// `finder` must outlive it.
  ChoiceNetwork(const CutFinder& finder, bool has_heaps)
      : finder_(&finder), has_heaps_(has_heaps), functions_(1), readers_(1) {}

  /// Whether its sums are heaps, where one bit may stand in several chains and a change spreads far.
  /// Otherwise it is one chain, and no function has an owner.
  [[nodiscard]] bool has_heaps() const { return has_heaps_; }
  [[nodiscard]] int size() const { return size_of(functions_); }
  [[nodiscard]] const Function& operator[](int function) const { return functions_[function]; }
  [[nodiscard]] const CarryChain& chain(int index) const { return chains_[index]; }

  [[nodiscard]] const std::vector<Register>& registers() const { return registers_; }
  /// By function: whether these literals depend on it, through registers too.
  [[nodiscard]] std::vector<char> cone_of(std::vector<Literal> open) const;
  /// The places of the registers on which they depend.
  [[nodiscard]] std::vector<int> live_registers(const std::vector<Literal>& outputs) const;

  [[nodiscard]] const std::vector<AdderCell>& adder_cells() const { return adder_cells_; }
  void add_adder_cell(const AdderCell& adder) { adder_cells_.push_back(adder); }

  /// For the functions that are made from now on.
  void set_word(int word) { owner_ = has_heaps_ ? word : -1; }
  Literal add_input(std::uint64_t role);
  /// Gives what it holds, which switches as the input of number `like` does, or as its data if that is
  /// negative.
  Literal add_register(std::uint64_t role, int like);
  /// Gives it, for its cell to be chosen.
  Register& connect_register(Literal stored, Literal data, Literal enable = always_true);
  int add_chain(CarryChain chain);
  /// A chain may grow at its top, and may get its prefix graph, until it is mapped.
  CarryChain& unfinished_chain(int index) { return chains_[index]; }
  Literal create_gate(bool is_xor, Literal x, Literal y);
  /// The carry out of a span, which may be empty.
  Literal carry(const ChainSpan& span);
  /// The sum bit of a span's highest column.
  Literal sum(const ChainSpan& span);

  /// The window that the function was defined by, or that the chain's prefix graph gives it.
  [[nodiscard]] WindowChoice first_window(int function) const;
  [[nodiscard]] WindowChoice random_window(int function, Random& random) const;
  [[nodiscard]] bool has_window(int function, WindowChoice choice) const;
  /// It holds until the next call of forget_windows().
  const Window& window(int function, WindowChoice choice);
  /// Frees them, if there are many.
  void forget_windows();

 private:
  class SpanWindow;
  class LogicWindow;
  using Key = std::array<int, 5>;
  /// The AND of two literals, or its inverse.
  struct Definition {
    Literal x = always_false;
    Literal y = always_false;
    bool inverted = false;
  };

  [[nodiscard]] std::uint64_t role_of(Literal literal) const {
    return Random::mix(functions_[node_of(literal)].role + literal % 2);
  }
  [[nodiscard]] int graph_split(const ChainSpan& span) const;

  int add_function(Function function);
  /// Set if constant bits make a span's function that of a shorter one, or a constant.
  std::optional<Literal> shortened_span(Kind kind, const ChainSpan& span);
  /// A span's function from its top column and the span below that.
  [[nodiscard]] Definition definition_of(Kind kind, const ChainSpan& span);
  Literal create_span(Kind kind, const ChainSpan& span);
  /// Gives a gate the windows of the span whose two parts it joins.
  Literal within(Literal gate, const ChainSpan& span, int split);

  const CutFinder* finder_;
  bool has_heaps_;
  std::vector<Function> functions_;
  std::vector<std::vector<int>> readers_;  ///< By function: the first few gates that read it.
  std::vector<CarryChain> chains_;
  std::vector<Register> registers_;
  std::vector<AdderCell> adder_cells_;
  int owner_ = -1;
  int inputs_ = 0;
  Memo<int> known_;
  Memo<Window> windows_;
};

}  // namespace voltadd
