// Words are unsigned and wrap at 64 bits, which C defines. Every signal fits, so the results are exact.

#include "datapath/product.hpp"
#include "export/datapath_sources.hpp"
#include "input/text_file.hpp"
#include "support/keywords.hpp"
#include "support/text.hpp"

namespace voltadd {
namespace {

class DatapathC {
 public:
  DatapathC(const Datapath& datapath, const Precision& precision, const OutputDelay& delay)
      : datapath_(datapath), precision_(precision), delay_(delay) {}

  [[nodiscard]] std::string text() const {
    std::string inputs;
    std::string outputs;
    std::string state;
    std::string body;
    std::string stores;
    for (int id = 0; id < datapath_.inputs(); ++id) {
      inputs += member(datapath_.nodes[id].name, id);
      body += fmt::format("  const uint64_t {0} = {1};\n  (void){0};\n", word(id),
                          wrapped("(uint64_t)in." + member_name(datapath_.nodes[id].name), id));
    }
    const std::vector<int> sums = nodes_in_use(datapath_, precision_);
    for (const int id : sums) {
      if (!datapath_.nodes[id].registered) continue;
      state += fmt::format("  uint64_t {};\n", word(id));
      const std::int64_t start = datapath_.nodes[id].start;
      body += fmt::format("  const uint64_t {0} = state->{0}{1};\n", word(id),
                          start == 0 ? "" : " + " + number(start));
      const int enable = datapath_.nodes[id].enable;
      stores += fmt::format("  {}state->{} = {}{};\n",
                            enable == no_node ? "" : fmt::format("if ({} != 0) ", word(enable)), word(id),
                            start == 0 ? value_of(id) : "(" + value_of(id) + ")",
                            start == 0 ? "" : " - " + number(start));
    }
    for (const int id : sums) {
      if (!datapath_.nodes[id].registered && !datapath_.is_output(id))
        body += fmt::format("{}  const uint64_t {} = {};\n", datapath_.gates ? gate_lines(id) : "", word(id),
                            value_of(id));
    }
    for (const Datapath::Output& output : datapath_.outputs) {
      outputs += member(output.name, output.node);
      std::string value = value_of(output.node);
      if (delay_.clocks > 0) {
        const std::string line = "delayed_" + word(output.node);
        const std::string start = number(datapath_.nodes[output.node].type.value().wrap(
            delay_.idle_words[output.node - datapath_.outputs[0].node]));
        state += fmt::format("  uint64_t {}[{}];\n", line, delay_.clocks);
        for (int clock = 1; clock < delay_.clocks; ++clock)
          stores += fmt::format("  state->{0}[{1}] = state->{0}[{2}];\n", line, clock - 1, clock);
        stores += fmt::format("  state->{}[{}] = ({}) - {};\n", line, delay_.clocks - 1, value, start);
        value = fmt::format("state->{}[0] + {}", line, start);
      }
      body += fmt::format("  out.{} = ({})({});\n", member_name(output.name), c_type(output.node), value);
    }
    return fmt::format(
        R"(/* A datapath, made by voltadd. */
#ifndef VOLTADD_DATAPATH_{0}
#define VOLTADD_DATAPATH_{0}

#include <stdint.h>
{7}
/* Bits above an input's width are ignored. */
typedef struct {{
{1}}} {6}_inputs;

typedef struct {{
{2}}} {6}_outputs;

/* The registers, each less its first value. Set them all to 0 at the start, and for a reset. */
typedef struct {{
{3}}} {6}_state;

/* A signed word shifted right, which rounds down. */
static inline uint64_t {6}_floor(uint64_t word, int bits) {{
  const uint64_t sign = UINT64_C(1) << 63;
  return ((word ^ sign) >> bits) - (sign >> bits);
}}

/* -1, 0 or 1, as x is below, at or above y. Each may be signed or not. */
static inline int {6}_order(uint64_t x, int x_signed, uint64_t y, int y_signed) {{
  const int x_negative = x_signed && x >> 63, y_negative = y_signed && y >> 63;
  return x_negative != y_negative ? y_negative - x_negative : (x > y) - (x < y);
}}

/* Gives the outputs in this clock cycle, and then lets the clock rise. */
static inline {6}_outputs {6}_step({6}_state* state, {6}_inputs in) {{
  {6}_outputs out;
{4}{5}  return out;
}}
{8}
#endif
)",
        fingerprint_of(prefix_ + body + stores).substr(0, 16), inputs, outputs,
        state.empty() ? "  char none;\n" : state, body, state.empty() ? "  (void)state;\n" : stores, prefix_,
        for_macros("#pragma push_macro(\"{0}\")\n#undef {0}\n"), for_macros("#pragma pop_macro(\"{}\")\n"));
  }

 private:
  /// No word may hide one of the header's functions.
  [[nodiscard]] std::string word(int id) const {
    return (prefix_.starts_with('w') ? "v_" : "w_") + datapath_.nodes[id].name;
  }

  [[nodiscard]] std::vector<std::string> port_names() const {
    std::vector<std::string> names;
    for (const DatapathText::Entry& input : datapath_.text.inputs) names.push_back(input.name);
    for (const Datapath::Output& output : datapath_.outputs) names.push_back(output.name);
    return names;
  }

  /// A name that C reserves gets as many underscores as set it apart from the other ports.
  [[nodiscard]] std::string member_name(std::string name) const {
    if (!is_reserved_in_c(name)) return name;
    for (name += '_'; std::ranges::count(ports_, name) > 0;) name += '_';
    return name;
  }

  /// Any header may have made a macro of a name in capitals, as <complex.h> does of I.
  [[nodiscard]] std::string for_macros(fmt::format_string<const std::string&> line) const {
    std::string text;
    for (const std::string& port : ports_) {
      const std::string name = member_name(port);
      if (std::isupper(static_cast<unsigned char>(name[0])) != 0) text += fmt::format(line, name);
    }
    return text;
  }

  [[nodiscard]] std::string_view c_type(int id) const {
    return datapath_.held_signed(id) ? "int64_t" : "uint64_t";
  }
  [[nodiscard]] std::string member(const std::string& name, int id) const {
    return fmt::format("  {} {}; /* {} */\n", c_type(id), member_name(name),
                       datapath_.nodes[id].type.value().name());
  }

  [[nodiscard]] std::string wrapped(const std::string& value, int id) const {
    const WordType type = datapath_.nodes[id].type.value();
    return type.is_signed
               ? fmt::format("{2}_floor(({0}) << {1}, {1})", value, max_signal_bits - type.width, prefix_)
               : fmt::format("({}) & UINT64_C({:#x})", value, low_mask(type.width));
  }

  [[nodiscard]] std::string whole_term(const Datapath::Term& term) const {
    std::string value = word(term.source);
    if (term.right > 0)
      value = datapath_.held_signed(term.source) ? fmt::format("{}_floor({}, {})", prefix_, value, term.right)
                                                 : fmt::format("({} >> {})", value, term.right);
    if (term.left > 0) value = fmt::format("({} << {})", value, term.left);
    return term.gate == no_node ? value : fmt::format("({} * {})", word(term.gate), value);
  }

  static std::string masked(const std::string& value, std::uint64_t mask) {
    return fmt::format("({} & UINT64_C({:#x}))", value, mask);
  }

  /// A line for each row of its array.
  [[nodiscard]] std::string product_of(const Datapath::Term& term) const {
    const ProductArray array(datapath_, term);
    if (array.is_exact(precision_))
      return fmt::format("({} * {} << {})", word(term.source), word(term.factor), term.left);
    const auto row_bits = [&](int row) {
      const std::string shifted =
          array.is_square ? fmt::format("({} << {} | UINT64_C(1) << {})", word(term.source), row + 1, 2 * row)
                          : fmt::format("({} << {})", word(term.source), row);
      return fmt::format("{} * ({} >> {} & 1)", shifted, word(term.factor), row);
    };
    const std::vector<ProductArray::Row> rows = array.design_rows(precision_);
    std::string text;
    for (const bool negative : {false, true}) {
      std::vector<std::uint64_t> waiting(rows.size());  // By row: its bits that are yet to go into an OR.
      for (int row = 0; row < array.rows(); ++row) {
        const std::uint64_t own = negative ? rows[row].negative : rows[row].kept & ~rows[row].negative;
        const std::uint64_t added = own & ~rows[row].ored;
        std::vector<std::string> ors{masked(row_bits(row), added)};
        for (int earlier = 0; earlier < row; ++earlier) {
          if ((waiting[earlier] & added) != 0)
            ors.push_back(masked(row_bits(earlier), waiting[earlier] & added));
          waiting[earlier] &= ~added;
        }
        waiting[row] = own & rows[row].ored;
        if (added != 0) text += fmt::format("\n      {} ({})", negative ? '-' : '+', fmt::join(ors, " | "));
      }
    }
    return fmt::format("((UINT64_C(0){}) << {})", text, term.left);
  }

  /// A term without its sign.
  [[nodiscard]] std::string term_of(int id, int index) const {
    const Datapath::Term& term = datapath_.terms[index];
    const Precision::Term own = precision_.terms[index];
    if (own.drop == all_columns) return "UINT64_C(0)";
    if (term.is_product()) return product_of(term);
    if (is_number(datapath_, precision_, id, index)) return number(precision_.nodes[term.source].constant);
    std::string value = whole_term(term);
    if (own.rounds) value = fmt::format("({} + UINT64_C({}))", value, std::uint64_t{1} << (own.drop - 1));
    return own.drop == 0 ? value : fmt::format("({0} >> {1} << {1})", value, own.drop);
  }

  static std::string number(WideInt value) {
    return value < 0 ? fmt::format("(0 - UINT64_C({}))", -value) : fmt::format("UINT64_C({})", value);
  }

  [[nodiscard]] std::string logic_of(int id) const {
    using enum WordOperation;
    const Datapath::Node& node = datapath_.nodes[id];
    const auto operand = [&](int place) {
      return std::pair(term_of(id, node.first_term + place),
                       datapath_.held_signed(datapath_.terms[node.first_term + place].source));
    };
    const auto limit = [](WideInt value) { return std::pair(number(value), value <= INT64_MAX); };
    const auto order = [&](const std::pair<std::string, bool>& x, const std::pair<std::string, bool>& y) {
      return fmt::format("{}_order({}, {:d}, {}, {:d})", prefix_, x.first, x.second, y.first, y.second);
    };
    const auto x = operand(0);
    switch (node.operation) {
      case select:
        return fmt::format("{} != 0 ? {} : {}", x.first, operand(1).first, operand(2).first);
      case minimum:
      case maximum:
        return fmt::format("{} {} 0 ? {} : {}", order(x, operand(1)), node.operation == minimum ? '<' : '>',
                           x.first, operand(1).first);
      case magnitude:
        return fmt::format("{0} < 0 ? 0 - {1} : {1}", order(x, limit(0)), x.first);
      case saturation:
        return fmt::format("{} > 0 ? {} : {} < 0 ? {} : {}", order(x, limit(node.limits().high)),
                           number(node.limits().high), order(x, limit(node.limits().low)),
                           number(node.limits().low), x.first);
      default:
        return fmt::format("(uint64_t)({} {} 0)", order(x, operand(1)), symbol_of(node.operation));
    }
  }

  /// The rest is for a user's multiplier, whose gates each have a word that is 0 or 1.
  static std::string gate_name(Literal literal) {
    return fmt::format(fmt::runtime(is_inverted(literal) ? "(n[{}] ^ 1)" : "n[{}]"), node_of(literal));
  }
  [[nodiscard]] std::string gate_lines(int id) const {
    const LogicNetwork& logic = *datapath_.gates;
    const Datapath::Term& product = datapath_.terms[datapath_.nodes[id].first_term];
    std::string text = fmt::format("  uint64_t n[{}] = {{0}};\n", logic.nodes.size());
    for (int node = 1; node < size_of(logic.nodes); ++node)
      text += node < logic.first_gate()
                  ? fmt::format("  n[{}] = {} >> {} & 1;\n", node,
                                word(node % 2 == 1 ? product.source : product.factor), (node - 1) / 2)
                  : fmt::format("  n[{}] = {} {} {};\n", node, gate_name(logic.nodes[node].x),
                                logic.nodes[node].is_xor ? '^' : '&', gate_name(logic.nodes[node].y));
    return text;
  }
  [[nodiscard]] std::string gate_outputs() const {
    std::vector<std::string> bits;
    for (const Literal output : datapath_.gates->outputs)
      bits.push_back(fmt::format("{} << {}", gate_name(output), bits.size()));
    return fmt::to_string(fmt::join(bits, " | "));
  }

  [[nodiscard]] std::string value_of(int id) const {
    const Datapath::Node& node = datapath_.nodes[id];
    const std::string text = node.is_sum()                            ? sum_of(id)
                             : node.operation == WordOperation::gates ? gate_outputs()
                                                                      : logic_of(id);
    return node.wraps ? wrapped(text, id) : text;
  }

  [[nodiscard]] std::string sum_of(int id) const {
    const Datapath::Node& node = datapath_.nodes[id];
    const OredColumns ored(datapath_, precision_, id);
    std::string text;
    const auto add = [&](bool negated, const std::string& value) {
      text += (negated ? text.empty() ? "0 - " : " - " : text.empty() ? "" : " + ") + value;
    };
    std::vector<std::string> ors;
    for (int i = node.first_term; i < node.end_term; ++i) {
      const Precision::Term own = precision_.terms[i];
      if (own.drop == all_columns) continue;
      if (ored.takes(datapath_.terms[i], own)) ors.push_back(whole_term(datapath_.terms[i]));
      add(datapath_.terms[i].negated, term_of(id, i));
    }
    if (!ors.empty()) add(false, fmt::format("(({}) & UINT64_C({:#x}))", fmt::join(ors, " | "), ored.mask()));
    if (const std::int64_t constant = precision_.nodes[id].constant; constant != 0 || text.empty())
      add(constant < 0, fmt::format("UINT64_C({})", std::abs(constant)));
    return text;
  }

  const Datapath& datapath_;
  const Precision& precision_;
  const OutputDelay& delay_;
  const std::string& prefix_ = datapath_.text.module;
  std::vector<std::string> ports_ = port_names();
};

}  // namespace

std::string datapath_c_model(const Datapath& datapath, const Precision& precision, const OutputDelay& delay) {
  return DatapathC(datapath, precision, delay).text();
}

}  // namespace voltadd
