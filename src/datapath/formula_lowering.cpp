// A formula becomes a linear combination of nodes. Only what is not linear gets a node of its own: a
// register, logic, or a sum that is shifted right, gated or multiplied. Each coefficient then becomes its
// signed powers of two.
//
// Design files number a node's terms, so their order is part of the format: operands as they first appear,
// and the powers of each from the highest.

#include <map>
#include <set>
#include <utility>

#include "datapath/linear_form.hpp"
#include "error/integers.hpp"
#include "support/text.hpp"

namespace voltadd {
namespace {

using Section = DatapathText::Section DatapathText::*;

class FormulaLowering {
 public:
  FormulaLowering(Datapath& datapath, const std::set<ProductPlace>& ungated)
      : datapath_(datapath), text_(datapath.text), ungated_(ungated) {}

  std::vector<TermOrigin> run() {
    declare(&DatapathText::inputs);
    declare(&DatapathText::signals);
    for (int i = 0; i < size_of(text_.inputs); ++i)
      datapath_.nodes[i].type = type_at(&DatapathText::inputs, i);
    for (int i = 0; i < size_of(text_.types); ++i)
      datapath_.nodes[signal_named(&DatapathText::types, i)].type = type_at(&DatapathText::types, i);
    for_each_signal([&] { formulas_.push_back(parse_formula(text_.signals[signal_].text)); });
    find_bits_and_numbers();
    for_each_signal([&] {
      const Formula& formula = formulas_[signal_];
      const int id = datapath_.inputs() + signal_;
      // A signal's own type comes after that of a slice or a saturation.
      const bool has_two_types = datapath_.nodes[id].type && (formula.kind == Kind::slice ||
                                                              formula.operation == WordOperation::saturation);
      define(id, has_two_types ? Definition{lower(formula)} : definition_of(formula), formula.offset);
    });
    for (int i = 0; i < size_of(text_.outputs); ++i) add_output(i);
    mark_nodes();
    return std::move(origins_);
  }

 private:
  using Kind = Formula::Kind;
  /// All that a node is, before it has a place.
  struct Definition {
    LinearForm form;  ///< For logic, a part for each operand.
    WordOperation operation = WordOperation::sum;
    bool registered = false;
    int enable = no_node;
    std::optional<WordType> type = {};
  };

  template <class Action>
  void for_each_signal(Action action) {
    try {
      for (signal_ = 0; signal_ < size_of(text_.signals); ++signal_) action();
    } catch (const FormulaError& error) {
      throw DatapathError(&DatapathText::signals, signal_, error.offset, error.what());
    }
  }

  void declare(Section section) {
    for (int i = 0; i < size_of(text_.*section); ++i) {
      const std::string& name = (text_.*section)[i].name;
      const auto fail = [&](const std::string& message) { throw DatapathError(section, i, -1, message); };
      if (!is_identifier(name) || name.size() > longest_name)
        fail(fmt::format("a name has up to {} letters, digits and '_', and no digit first", longest_name));
      const bool is_reset = text_.reset && name == text_.reset->name;
      if (is_reset && text_.reset->is_async && section == &DatapathText::inputs) {
        datapath_.reset_input = datapath_.size();
      } else if (is_reset || name == text_.clock || name == "reg" || name.starts_with("u_pd"))
        fail(fmt::format("the name {} is taken; choose another", in_quotes(name)));
      if (!taken_.insert(lower_case(name)).second)
        fail(fmt::format("the name {} is in use already, perhaps in another letter case", in_quotes(name)));
      if (datapath_.size() == max_datapath_nodes)
        fail(fmt::format("there are more than {} signals", max_datapath_nodes));
      by_name_[name] = datapath_.size();
      datapath_.nodes.push_back({name, section == &DatapathText::inputs ? -1 : i});
    }
  }

  [[nodiscard]] WordType type_at(Section section, int index) const {
    try {
      return parse_type((text_.*section)[index].text);
    } catch (const FormulaError& error) {
      throw DatapathError(section, index, 0, error.what());
    }
  }

  [[nodiscard]] std::string unknown(const std::string& name) const {
    std::vector<std::string> names;
    names.reserve(by_name_.size());
    for (const auto& entry : by_name_) names.push_back(entry.first);
    return fmt::format("unknown name {}; {}", in_quotes(name), suggestion(name, names));
  }

  [[nodiscard]] int signal_named(Section section, int index) const {
    const std::string& name = (text_.*section)[index].name;
    const auto found = by_name_.find(name);
    if (found == by_name_.end()) throw DatapathError(section, index, -1, unknown(name));
    if (found->second < datapath_.inputs())
      throw DatapathError(section, index, -1,
                          fmt::format("{} is an input; expected one of the signals", in_quotes(name)));
    return found->second;
  }

  Datapath::Node& register_named(Section section, int index) {
    Datapath::Node& node = datapath_.nodes[signal_named(section, index)];
    if (!node.registered) throw DatapathError(section, index, -1, "expected a signal that is reg(...)");
    return node;
  }

  [[nodiscard]] std::int64_t value_at(Section section, int index, const Datapath::Node& node) const {
    const std::string& text = (text_.*section)[index].text;
    const Range range =
        node.type.value_or(WordType{max_signal_bits, true}).range().within({-INT64_MAX, INT64_MAX});
    const std::optional<BigInt> value = text.size() > longest_name ? std::nullopt : parse_integer(text);
    if (!value || *value < range.low || *value > range.high)
      throw DatapathError(section, index, 0,
                          fmt::format("got {}; expected a value of its type, from {} to {}", in_quotes(text),
                                      range.low, range.high));
    return value->convert_to<std::int64_t>();
  }

  void mark_nodes() {
    for (int i = 0; i < size_of(text_.starts); ++i) {
      Datapath::Node& node = register_named(&DatapathText::starts, i);
      node.start = value_at(&DatapathText::starts, i, node);
    }
    for (int i = 0; i < size_of(text_.unreset); ++i)
      register_named(&DatapathText::unreset, i).is_unreset = true;
    for (int i = 0; i < size_of(text_.exact); ++i)
      datapath_.nodes[signal_named(&DatapathText::exact, i)].is_marked_exact = true;
    for (int i = 0; i < size_of(text_.idle); ++i) {
      const auto found = by_name_.find(text_.idle[i].name);
      if (found == by_name_.end() || found->second >= datapath_.inputs())
        throw DatapathError(&DatapathText::idle, i, -1, "expected the name of an input");
      datapath_.nodes[found->second].idle = value_at(&DatapathText::idle, i, datapath_.nodes[found->second]);
    }
    if (datapath_.reset_input == no_node) return;
    Datapath::Node& reset = datapath_.nodes[datapath_.reset_input];
    if (reset.type != WordType{})
      throw DatapathError(&DatapathText::inputs, datapath_.reset_input, 0, "this is the reset; expected u1");
    reset.idle = text_.reset.value().active_low ? 1 : 0;
  }

  /// Whether it reads only nodes for which `holds` is true.
  template <class Test>
  [[nodiscard]] bool reads_only(const Formula& formula, const Test& holds) const {
    if (formula.kind == Kind::name)
      return by_name_.contains(formula.name) && holds(by_name_.at(formula.name));
    return std::ranges::all_of(formula.operands,
                               [&](const Formula& operand) { return reads_only(operand, holds); });
  }
  [[nodiscard]] bool is_of_bits(const Formula& formula) const {
    return reads_only(formula, [&](int node) { return of_bits_.contains(node); });
  }

  /// Finds the signals that are plain numbers, and those that are made of one-bit words and so may be gates.
  void find_bits_and_numbers() {
    for (int node = 0; node < datapath_.size(); ++node) {
      if (datapath_.nodes[node].type == WordType{}) of_bits_.insert(node);
    }
    for (std::size_t known = SIZE_MAX; std::exchange(known, of_bits_.size()) != of_bits_.size();) {
      for_each_signal([&] {
        const int node = datapath_.inputs() + signal_;
        const Formula& formula = formulas_[signal_];
        if (of_bits_.contains(node) || !is_of_bits(formula)) return;
        of_bits_.insert(node);
        const bool negative = formula.kind == Kind::negation;
        if (const Formula& number = negative ? formula.operands[0] : formula;
            number.kind == Kind::number && !datapath_.nodes[node].type)
          numbers_[node] = negative ? -number.number : number.number;
      });
    }
  }

  void define(int id, const Definition& definition, int offset) {
    const LinearForm& form = definition.form;
    const auto too_wide = [&] {
      return FormulaError(offset, fmt::format("a constant here needs more than {} bits", max_signal_bits));
    };
    if (abs(form.constant) > INT64_MAX) throw too_wide();
    Datapath::Node& node = datapath_.nodes[id];
    node.first_term = size_of(datapath_.terms);
    for (const LinearForm::Part& part : form.parts) {
      for (const SignedDigit digit : signed_digits(part.coefficient)) {
        if (digit.shift >= max_signal_bits) throw too_wide();
        datapath_.terms.push_back(
            {part.source, part.right, digit.shift, digit.negative, part.gate, part.factor});
        origins_.push_back(part.origin);
      }
    }
    node.end_term = size_of(datapath_.terms);
    node.constant = form.constant.convert_to<std::int64_t>();
    std::tie(node.operation, node.registered, node.enable) =
        std::tie(definition.operation, definition.registered, definition.enable);
    if (definition.type) std::tie(node.type, node.is_slice) = std::pair(definition.type, node.is_sum());
    if (node.end_term > max_datapath_terms || datapath_.size() > max_datapath_nodes)
      throw FormulaError(offset, fmt::format("the datapath has more than {} signals or {} operands",
                                             max_datapath_nodes, max_datapath_terms));
  }

  std::string free_name(std::string name) {
    while (!taken_.insert(lower_case(name)).second) name += '_';
    return name;
  }

  LinearForm as_node(const LinearForm& form, int offset) { return as_node(Definition{form}, offset); }
  LinearForm as_node(const Definition& definition, int offset) {
    const int id = datapath_.size();
    datapath_.nodes.push_back(
        {free_name(fmt::format("{}_part{}", text_.signals[signal_].name, ++parts_[signal_])), signal_});
    define(id, definition, offset);
    return {{{.source = id, .origin = {offset}}}};
  }

  LinearForm scaled(LinearForm form, const BigInt& factor, int offset) {
    if (factor == 0) return {};
    // To multiply each operand of a sum would take more adders than to multiply the sum.
    if ((form.parts.size() > 1 || form.has_product()) && signed_digits(factor).size() > 1)
      form = as_node(form, offset);
    form.constant *= factor;
    BigInt largest = abs(form.constant);
    for (LinearForm::Part& part : form.parts)
      largest = std::max<BigInt>(largest, abs(part.coefficient *= factor));
    if (largest >> 2 * max_signal_bits != 0)
      throw FormulaError(offset, fmt::format("this needs more than {} bits", max_signal_bits));
    return form;
  }

  /// A form as one node, perhaps shifted right if `may_shift`.
  LinearForm::Part plain(const LinearForm& form, int offset, bool may_shift) {
    return (form.is_plain() && (may_shift || form.parts[0].right == 0) ? form : as_node(form, offset))
        .parts[0];
  }

  LinearForm product_of_words(std::array<LinearForm, 2> sides, bool is_square, int offset) {
    BigInt multiple = 1;
    for (LinearForm& side : sides) {
      if (side.is_multiple()) multiple *= std::exchange(side.parts[0].coefficient, 1);
    }
    LinearForm::Part part = plain(sides[0], offset, false);
    part.factor = is_square ? part.source : plain(sides[1], offset, false).source;
    part.origin.product_offset = offset;
    return scaled({{part}}, multiple, offset);
  }

  LinearForm product(const Formula& formula) {
    const bool may_gate = !ungated_.contains({signal_, formula.offset});
    const bool first = may_gate && is_of_bits(formula.operands[0]);
    const bool second = may_gate && is_of_bits(formula.operands[1]);
    const bool is_square = !first && formula.operands[0].is_like(formula.operands[1]);
    std::array sides{lower(formula.operands[0]), LinearForm()};
    sides[1] = is_square ? sides[0] : lower(formula.operands[1]);
    for (const int side : {0, 1}) {
      if (sides[side].parts.empty()) return scaled(sides[1 - side], sides[side].constant, formula.offset);
    }
    // In 3*keep*y, the 3 belongs to the word.
    const auto is_one_bit = [&](int side) {
      return sides[side].parts.size() == 1 && sides[side].constant == 0;
    };
    if (!first && !second) return product_of_words(sides, is_square, formula.offset);
    const int side = first && (!second || is_one_bit(0)) ? 0 : 1;
    const BigInt factor = is_one_bit(side) ? std::exchange(sides[side].parts[0].coefficient, 1) : BigInt(1);
    const int gate = plain(sides[side], formula.offset, false).source;
    LinearForm word = sides[1 - side];
    if (!word.is_multiple()) word = as_node(word, formula.offset);
    word.parts[0].gate = gate;
    word.parts[0].origin.product_offset = formula.offset;
    return scaled(word, factor, formula.offset);
  }

  LinearForm shift(const Formula& formula) {
    LinearForm word = lower(formula.operands[0]);
    const LinearForm amount = lower(formula.operands[1]);
    if (!amount.parts.empty() || amount.constant < 0 || amount.constant >= max_signal_bits)
      throw FormulaError(
          formula.offset,
          fmt::format(
              "expected a shift by a whole number from 0 to {}. As in C, a << 1 + b means a << (1 + b)",
              max_signal_bits - 1));
    const int bits = amount.constant.convert_to<int>();
    return formula.kind == Kind::left_shift ? scaled(word, BigInt(1) << bits, formula.offset)
                                            : shifted_right(std::move(word), bits, formula);
  }

  LinearForm shifted_right(LinearForm word, int bits, const Formula& formula) {
    if (bits == 0) return word;
    const BigInt unit = BigInt(1) << bits;
    if (word.parts.empty()) return {{}, (word.constant - (word.constant % unit + unit) % unit) / unit};
    if (!word.is_plain()) word = as_node(word, formula.offset);
    if (word.parts[0].right + bits >= max_signal_bits) word = as_node(word, formula.offset);
    word.parts[0].right += bits;
    return word;
  }

  Definition slice(const Formula& formula) {
    const LinearForm word = lower(formula.operands[0]);
    const LinearForm high = lower(formula.operands[1]);
    const LinearForm low = formula.operands.size() > 2 ? lower(formula.operands[2]) : high;
    if (!high.parts.empty() || !low.parts.empty() || low.constant < 0 || high.constant < low.constant ||
        high.constant >= max_signal_bits)
      throw FormulaError(
          formula.offset,
          fmt::format("expected whole numbers from {} down to 0, the higher first, as in x[7:0]",
                      max_signal_bits - 1));
    const int lowest = low.constant.convert_to<int>();
    return {.form = shifted_right(word, lowest, formula),
            .type = WordType{high.constant.convert_to<int>() + 1 - lowest}};
  }

  Definition definition_of(const Formula& formula) {
    if (formula.kind == Kind::slice) return slice(formula);
    if (formula.kind == Kind::delay) {
      Definition definition{.form = lower(formula.operands[0]), .registered = true};
      if (formula.operands.size() > 1)
        definition.enable = plain(lower(formula.operands[1]), formula.offset, false).source;
      return definition;
    }
    if (formula.kind != Kind::logic) return {lower(formula)};
    Definition definition{{}, formula.operation};
    if (formula.operation == WordOperation::saturation) definition.type = formula.type;
    for (const Formula& operand : formula.operands)
      definition.form.parts.push_back(plain(lower(operand), formula.offset, true));
    return definition;
  }

  LinearForm lower(const Formula& formula) {
    LinearForm form;
    switch (formula.kind) {
      case Kind::number:
        return {{}, formula.number};
      case Kind::name: {
        const auto found = by_name_.find(formula.name);
        if (found == by_name_.end()) throw FormulaError(formula.offset, unknown(formula.name));
        if (numbers_.contains(found->second)) return {{}, numbers_[found->second]};
        return {{{.source = found->second, .origin = {formula.offset}}}};
      }
      case Kind::negation:
        return scaled(lower(formula.operands[0]), -1, formula.offset);
      case Kind::product:
        return product(formula);
      case Kind::left_shift:
      case Kind::right_shift:
        return shift(formula);
      case Kind::delay:
      case Kind::slice:
      case Kind::logic:
        return as_node(definition_of(formula), formula.offset);
      case Kind::sum:
        for (const Formula& operand : formula.operands) form.add(lower(operand));
    }
    return form;
  }

  void add_output(int index) {
    const auto& [name, when, exact, min_snr_db] = text_.outputs[index];
    const auto fail = [&](const std::string& message) {
      throw DatapathError(&DatapathText::outputs, index, -1, message);
    };
    const int source = signal_named(&DatapathText::outputs, index);
    if (std::ranges::count(datapath_.outputs, name, &Datapath::Output::name) > 0)
      fail("this output is listed twice");
    Datapath::Output output{name, datapath_.size()};
    const auto rank = [](const DatapathText::Entry& own) { return own.exact ? 2 : own.min_snr_db ? 1 : 0; };
    output.counts = rank(text_.outputs[index]) == rank(std::ranges::min(text_.outputs, {}, rank));
    if (!exact) output.min_snr_db = min_snr_db;
    if (!when.empty()) {
      if (!by_name_.contains(when)) fail(unknown(when));
      output.when = by_name_.at(when);
    }
    const int first = size_of(datapath_.terms);
    datapath_.nodes.push_back({free_name(name + "_out"), datapath_.nodes[source].signal, first, first + 1});
    datapath_.terms.push_back({source});
    origins_.emplace_back();
    datapath_.outputs.push_back(std::move(output));
  }

  Datapath& datapath_;
  const DatapathText& text_;
  const std::set<ProductPlace>& ungated_;
  std::vector<Formula> formulas_;
  std::map<std::string, int> by_name_;
  std::set<std::string> taken_;
  std::set<int> of_bits_;
  std::map<int, BigInt> numbers_;
  std::map<int, int> parts_;  ///< By signal: how many nodes its formula has added.
  std::vector<TermOrigin> origins_;
  int signal_ = 0;
};

}  // namespace

std::vector<TermOrigin> lower_formulas(Datapath& datapath, const std::set<ProductPlace>& ungated) {
  return FormulaLowering(datapath, ungated).run();
}

}  // namespace voltadd
