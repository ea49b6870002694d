#include "input/rtl/source_logic.hpp"

#include <regex>

#include "graph/word_graph.hpp"
#include "proof/equivalence.hpp"
#include "support/random.hpp"

namespace voltadd {
namespace {

/// Adds a module's gates, sums and registers to a graph that has its inputs.
class SourceLogic {
 public:
  SourceLogic(const RtlModule& module, WordGraph& graph)
      : module_(module), graph_(graph), bits_(module.cells.size()) {
    const std::vector<int> order = module.live_cells(true);
    for (const int id : order) {
      graph_.open_word = size_of(graph_.words);
      graph_.words.push_back({module.cells[id].name});
      bits_[id] = output_of(module.cells[id]);
    }
    for (const int id : order) {
      const RtlCell& cell = module.cells[id];
      for (int place = 0; place < cell.width && cell.is_register(); ++place) {
        WordGraph::Bit& stored = graph_.bits[node_of(bits_[id][place])];
        stored.x = inverse(literal(cell.pins.at("D")[place]), is_inverted(bits_[id][place]));
        stored.is_unreset = cell.type == "dff";
      }
    }
  }

  [[nodiscard]] Literal literal(RtlBit bit) const {
    return bit.is_constant() ? inverse(always_false, bit == high_bit) : bits_[bit.cell][bit.place];
  }

 private:
  BitHeap heap_of(const RtlCell& cell) {
    BitHeap heap{std::vector<std::vector<Literal>>(cell.width), cell.is_any({"sub", "neg"}) ? 1U : 0U};
    const RtlBits a = cell.operand("A");
    const RtlBits b = cell.type == "neg" ? RtlBits(cell.width) : cell.operand("B");
    for (int place = 0; place < cell.width; ++place) {
      for (int row = 0; row <= place && cell.type == "mul"; ++row)
        heap.columns[place].push_back(graph_.create_and(literal(a[place - row]), literal(b[row])));
      if (cell.type != "mul")
        heap.columns[place] = {inverse(literal(a[place]), cell.type == "neg"),
                               inverse(literal(b[place]), cell.type == "sub")};
    }
    return heap;
  }

  std::vector<Literal> negated_if(Literal condition, std::vector<Literal> bits) {
    Literal any_below = always_false;
    for (Literal& bit : bits) {
      const Literal flips = graph_.create_and(condition, any_below);
      any_below = graph_.create_or(any_below, bit);
      bit = graph_.create_xor(bit, flips);
    }
    return bits;
  }

  /// A restoring divider, as wide as its operands are in use. Yosys's own has 32 bits for a plain x / 3.
  std::vector<Literal> divided(const RtlCell& cell) {
    const bool is_signed = cell.flag("A_SIGNED");
    const auto magnitude = [&](const RtlBits& given) {
      const RtlBits bits = core_of(resized(given, size_of(given) + 1, is_signed));
      const Literal sign = is_signed ? literal(given.back()) : always_false;
      std::vector<Literal> own(bits.size());
      std::ranges::transform(bits, own.begin(), [&](RtlBit bit) { return literal(bit); });
      return std::pair(sign, negated_if(sign, own));
    };
    auto [a_sign, rest] = magnitude(cell.pins.at("A"));
    const auto [b_sign, b] = magnitude(cell.pins.at("B"));
    Literal is_zero = always_true;
    for (const Literal bit : b) is_zero = graph_.create_and(is_zero, inverse(bit));
    std::vector<Literal> times(rest.size());
    for (std::size_t step = rest.size(); step-- > 0;) {
      std::vector<Literal> less = rest;
      Literal borrow = always_false;
      for (std::size_t place = step; place < std::max(rest.size(), step + b.size()); ++place) {
        const Literal x = place < rest.size() ? rest[place] : always_false;
        const Literal y = place - step < b.size() ? b[place - step] : always_false;
        const Literal differs = graph_.create_xor(x, y);
        if (place < rest.size()) less[place] = graph_.create_xor(differs, borrow);
        borrow = graph_.create_select(differs, y, borrow);
      }
      times[step] = inverse(borrow);
      for (std::size_t place = step; place < rest.size(); ++place)
        rest[place] = graph_.create_select(borrow, rest[place], less[place]);
    }
    times.resize(cell.width, is_zero);
    rest.resize(cell.width, always_false);
    return cell.type == "div" ? negated_if(graph_.create_xor(a_sign, b_sign), times)
                              : negated_if(a_sign, rest);
  }

  std::vector<Literal> output_of(const RtlCell& cell) {
    using Operation = WordGraph::Operation;
    if (cell.type == "input") {
      const auto port = std::ranges::find(graph_.inputs, cell.name, &WordGraph::Port::name);
      return port == graph_.inputs.end() ? std::vector<Literal>(cell.width) : port->bits;
    }
    if (cell.is_arithmetic() && cell.width > max_signal_bits)
      cell.fail(fmt::format("this needs {} bits; the limit is {}", cell.width, max_signal_bits));
    if (cell.is_any({"div", "mod"})) return divided(cell);
    if (cell.is_arithmetic()) graph_.words.back().heap = heap_of(cell);
    std::vector<Literal> bits(cell.width);
    for (int place = 0; place < cell.width; ++place)
      bits[place] = cell.is_register()
                        ? inverse(graph_.add_bit(Operation::stored, place), cell.start[place].value_or(false))
                    : cell.is_arithmetic() ? graph_.add_bit(Operation::sum, place)
                                           : gate(cell);
    return bits;
  }

  Literal gate(const RtlCell& cell) {
    if (!cell.is_bitwise())
      cell.fail(
          cell.type == "pow"
              ? "of powers, only x**2 and 2**x are taken; write the product out"
              : fmt::format(
                    "Yosys makes a cell ${} of this, which cannot be taken; write it with plain operators",
                    one_line(cell.type)));
    const Literal a = literal(cell.pins.at("A")[0]);
    if (cell.type == "not") return inverse(a);
    const Literal b = literal(cell.pins.at("B")[0]);
    return cell.type == "mux"   ? graph_.create_select(literal(cell.pins.at("S")[0]), b, a)
           : cell.type == "and" ? graph_.create_and(a, b)
           : cell.type == "or"  ? graph_.create_or(a, b)
                                : inverse(graph_.create_xor(a, b), cell.type == "xnor");
  }

  const RtlModule& module_;
  WordGraph& graph_;
  std::vector<std::vector<Literal>> bits_;  ///< By cell.
};

/// The register bits that take a constant while some inputs of one bit are held.
std::map<RtlBit, bool> constants_taken(const RtlModule& module, const std::map<std::string, bool>& held) {
  WordGraph graph;
  for (const RtlWire& port : module.wires) {
    if (!port.is_input) continue;
    graph.open_word = size_of(graph.words);
    graph.words.push_back({port.name});
    graph.add_input(size_of(port.bits));
    if (held.contains(port.name)) graph.inputs.back().bits[0] = inverse(always_false, held.at(port.name));
  }
  const SourceLogic logic(module, graph);
  std::map<RtlBit, bool> levels;
  for (const int id : module.live_cells()) {
    for (int place = 0; place < module.cells[id].width && module.cells[id].is_register(); ++place) {
      if (const Literal next = logic.literal(module.cells[id].pins.at("D")[place]); node_of(next) == 0)
        levels[{id, place}] = next == always_true;
    }
  }
  return levels;
}

bool is_named_like_a_reset(const std::string& name) {
  static const std::regex pattern("(.*_)?(sys|[a-z])?(rst|reset)[a-z0-9]{0,2}(_.*)?");
  return name.size() <= longest_name && std::regex_match(lower_case(name), pattern);
}

/// The datapath and the source side by side. Each output is 1 where the two differ.
WordGraph miter_of(const RtlModule& gates, const Datapath& datapath) {
  WordGraph graph = graph_of(datapath, Precision(datapath));
  const SourceLogic source(gates, graph);
  for (WordGraph::Port& output : graph.outputs) {
    const RtlBits& bits = std::ranges::find(gates.wires, output.name, &RtlWire::name)->bits;
    for (std::size_t place = 0; place < bits.size(); ++place)
      output.bits[place] = graph.create_xor(output.bits[place], source.literal(bits[place]));
  }
  return graph;
}

/// Runs a graph on 64 random sequences at once.
class GraphRun {
 public:
  explicit GraphRun(const WordGraph& graph) : graph_(graph), planes_(graph.bits.size()) {}

  /// A bit of an input is nearly always 0 in some sequences, and nearly always 1 in others, so that some get
  /// past a reset and far into a count.
  void run_clock() {
    std::map<int, std::vector<std::uint64_t>> sums;
    std::vector<std::uint64_t> next(planes_.size());
    for (std::size_t i = 1; i < planes_.size(); ++i) {
      using enum WordGraph::Operation;
      const WordGraph::Bit& bit = graph_.bits[i];
      if (bit.operation == stored) next[i] = (plane(bit.y) & planes_[i]) | (~plane(bit.y) & plane(bit.x));
    }
    for (std::size_t i = 1; i < planes_.size(); ++i) {
      using enum WordGraph::Operation;
      const WordGraph::Bit& bit = graph_.bits[i];
      if (bit.operation == sum && !sums.contains(bit.word))
        sums[bit.word] = sum_of(graph_.words[bit.word].heap);
      const std::uint64_t steady =
          Random::mix(2 * i) & ~(random_.bits() & random_.bits() & random_.bits() & 0xffffffffU);
      planes_[i] = bit.operation == input    ? (steady & Random::mix(2 * i + 1)) | (~steady & random_.bits())
                   : bit.operation == stored ? (has_run_ ? next[i] : 0)
                   : bit.operation == sum    ? sums[bit.word][bit.place]
                   : bit.operation == conjunction ? plane(bit.x) & plane(bit.y)
                                                  : plane(bit.x) ^ plane(bit.y);
    }
    has_run_ = true;
  }
  [[nodiscard]] std::uint64_t plane(Literal literal) const {
    return planes_[node_of(literal)] ^ (is_inverted(literal) ? UINT64_MAX : 0);
  }

 private:
  [[nodiscard]] std::vector<std::uint64_t> sum_of(const BitHeap& heap) const {
    std::vector<std::uint64_t> sum(heap.columns.size());
    for (std::size_t place = 0; place < sum.size(); ++place) sum[place] = 0 - (heap.constant >> place & 1U);
    for (std::size_t place = 0; place < sum.size(); ++place) {
      for (const Literal bit : heap.columns[place]) {
        for (auto [above, carry] = std::pair(place, plane(bit)); above < sum.size() && carry != 0; ++above)
          carry &= std::exchange(sum[above], sum[above] ^ carry);
      }
    }
    return sum;
  }

  const WordGraph& graph_;
  std::vector<std::uint64_t> planes_;  ///< By bit.
  Random random_{1};
  bool has_run_ = false;
};

}  // namespace

void find_starts(RtlModule& gates, const RtlClocking& clocking, DatapathText::Section& idle) {
  std::map<RtlBit, bool> levels = constants_taken(gates, {});
  for (const RtlWire& port : gates.wires) {
    if (!port.is_input || port.bits.size() != 1 || !is_named_like_a_reset(port.name)) continue;
    const std::array taken{constants_taken(gates, {{port.name, false}}),
                           constants_taken(gates, {{port.name, true}})};
    if (taken[0].size() == taken[1].size()) continue;
    const bool active = taken[1].size() > taken[0].size();
    levels.insert(taken.at(active ? 1 : 0).begin(), taken.at(active ? 1 : 0).end());
    if ((!clocking.reset || clocking.reset->name != port.name) &&
        std::ranges::count(idle, port.name, &DatapathText::Entry::name) == 0)
      idle.push_back({port.name, active ? "0" : "1"});
  }
  for (const auto& [bit, level] : levels) {
    std::optional<bool>& start = gates.cells[bit.cell].start[bit.place];
    start = start.value_or(level);
  }
}

bool prove_same(const RtlModule& gates, const Datapath& datapath, const std::set<std::string>& reciprocals) {
  constexpr int simulated_clocks = 1000;
  const WordGraph miter = miter_of(gates, datapath);
  GraphRun run(miter);
  for (int clock = 0; clock < simulated_clocks; ++clock) {
    run.run_clock();
    for (const WordGraph::Port& output : miter.outputs) {
      if (std::ranges::any_of(output.bits, [&](Literal bit) { return run.plane(bit) != 0; }))
        reject("voltadd misread it: output {} differs from the source after {}. Please report this",
               output.name, counted(clock, "clock"));
    }
  }
  // The induction also passes through states that no run reaches, in which every bit of a register counts.
  try {
    const Datapath declared(datapath.text, Datapath::Widths::declared);
    std::map<int, SumHint> hints;
    for (int id = declared.inputs(); id < declared.size(); ++id) {
      hints[id].is_opaque = reciprocals.contains(declared.nodes[id].name);
      if (declared.nodes[id].is_sum() && !declared.nodes[id].wraps)
        hints[id].whole = WordType::of(declared.nodes[id].range);
    }
    return prove_zero(miter_of(gates, declared), hints);
  } catch (const DatapathError&) {
    return false;
  }
}

}  // namespace voltadd
