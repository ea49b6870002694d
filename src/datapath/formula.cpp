// Recursive descent, with one function for each level of precedence.

#include "datapath/formula.hpp"

#include <algorithm>

#include "error/integers.hpp"
#include "support/size.hpp"
#include "support/text.hpp"

namespace voltadd {
namespace {

class FormulaParser {
 public:
  explicit FormulaParser(std::string_view text) : text_(text) {}

  Formula parse() {
    Formula formula = choice(0);
    if (at_ < size_of(text_)) fail_here("an operator, such as + or *, or the end");
    return formula;
  }

 private:
  using Kind = Formula::Kind;

  static bool is_word_character(char c) {
    return std::isalnum(static_cast<unsigned char>(c)) != 0 || c == '_';
  }

  [[noreturn]] void fail_here(std::string_view expected) const {
    const std::string_view rest = text_.substr(at_);
    throw FormulaError(
        at_, fmt::format("got {}; expected {}{}", rest.empty() ? "the end" : in_quotes(rest), expected,
                         rest.starts_with('/')   ? ". To divide by a power of two, write >>"
                         : rest.starts_with('.') ? ". For a fraction, multiply and then shift, as in 3*x >> 2"
                         : rest.starts_with('&') || rest.starts_with('|')
                             ? ". To join conditions, write && or ||, and to keep some bits, x[7:0]"
                         : rest.starts_with('=')                          ? ". To compare, write =="
                         : rest.starts_with('^') || rest.starts_with('*') ? ". For a square, write x*x"
                                                                          : ""));
  }

  /// Passes over blanks, and then over `token` if that comes next.
  bool take(std::string_view token) {
    while (at_ < size_of(text_) && std::isspace(static_cast<unsigned char>(text_[at_])) != 0) ++at_;
    token_at_ = at_;
    // Text that is pasted from a paper has the typographer's minus.
    if (token == "-" && text_.substr(at_).starts_with(minus_sign)) token = minus_sign;
    const bool found = text_.substr(at_).starts_with(token);
    at_ += found ? size_of(token) : 0;
    return found;
  }

  static Formula joined(Kind kind, int offset, Formula first) {
    Formula formula{kind, offset};
    formula.operands.push_back(std::move(first));
    return formula;
  }

  static Formula logic(WordOperation operation, int offset, std::vector<Formula> operands) {
    return {.kind = Kind::logic, .offset = offset, .operands = std::move(operands), .operation = operation};
  }
  static Formula number(int value, int offset) { return {Kind::number, offset, value}; }
  /// 1 where it is not 0.
  static Formula truth(Formula formula, int offset) {
    if (compares(formula.operation)) return formula;
    return logic(WordOperation::unequal, offset, {std::move(formula), number(0, offset)});
  }

  Formula choice(int depth) {
    Formula formula = either(depth);
    if (!take("?")) return formula;
    formula = logic(WordOperation::select, token_at_, {std::move(formula)});
    formula.operands.push_back(choice(depth + 1));
    if (!take(":")) fail_here("':', as in c ? a : b");
    formula.operands.push_back(choice(depth + 1));
    return formula;
  }

  Formula either(int depth) {
    Formula formula = both(depth);
    while (take("||")) {
      const int offset = token_at_;
      formula = logic(WordOperation::select, offset,
                      {std::move(formula), number(1, offset), truth(both(++depth), offset)});
    }
    return formula;
  }

  Formula both(int depth) {
    Formula formula = comparison(depth);
    while (take("&&")) {
      const int offset = token_at_;
      formula = logic(WordOperation::select, offset,
                      {std::move(formula), truth(comparison(++depth), offset), number(0, offset)});
    }
    return formula;
  }

  /// With whether its operands are to be swapped.
  std::optional<std::pair<WordOperation, bool>> take_relation() {
    using enum WordOperation;
    for (const auto& [token, operation, swaps] : {std::tuple("==", equal, false),
                                                  {"!=", unequal, false},
                                                  {">=", at_least, false},
                                                  {"<=", at_least, true},
                                                  {"<", less, false},
                                                  {">", less, true}}) {
      if (take(token)) return std::pair(operation, swaps);
    }
    return std::nullopt;
  }

  Formula comparison(int depth) {
    Formula formula = shifts(depth);
    const auto relation = take_relation();
    if (!relation) return formula;
    formula = logic(relation->first, token_at_, {std::move(formula)});
    formula.operands.push_back(shifts(depth + 1));
    if (relation->second) std::swap(formula.operands[0], formula.operands[1]);
    if (take_relation())
      throw FormulaError(token_at_, "comparisons do not chain; write a < b && b < c, or use brackets");
    return formula;
  }

  Formula shifts(int depth) {
    Formula formula = sum(depth);
    for (bool left = false; (left = take("<<")) || take(">>");) {
      formula = joined(left ? Kind::left_shift : Kind::right_shift, token_at_, std::move(formula));
      formula.operands.push_back(sum(++depth));
    }
    return formula;
  }

  Formula sum(int depth) {
    Formula formula = joined(Kind::sum, at_, product(depth));
    for (bool minus = false; (minus = take("-")) || take("+");) {
      const int offset = token_at_;
      formula.operands.push_back(minus ? joined(Kind::negation, offset, product(depth)) : product(depth));
    }
    return std::move(formula.operands.size() == 1 ? formula.operands[0] : formula);
  }

  Formula product(int depth) {
    Formula formula = factor(depth);
    while (take("*")) {
      formula = joined(Kind::product, token_at_, std::move(formula));
      formula.operands.push_back(factor(++depth));
    }
    return formula;
  }

  Formula bracketed(int depth) {
    Formula inner = choice(depth + 1);
    if (!take(")")) fail_here("')'");
    return inner;
  }

  Formula factor(int depth) {
    if (depth > max_formula_depth)
      throw FormulaError(at_,
                         fmt::format("this nests more than {} deep; give a part a name", max_formula_depth));
    if (take("+")) return factor(depth + 1);
    const int offset = at_;
    if (take("-")) return joined(Kind::negation, offset, factor(depth + 1));
    if (take("!")) return logic(WordOperation::equal, offset, {factor(depth + 1), number(0, offset)});
    Formula formula = take("(") ? bracketed(depth) : primary(depth);
    while (take("[")) formula = sliced(std::move(formula), ++depth);
    return formula;
  }

  Formula sliced(Formula word, int depth) {
    Formula formula = joined(Kind::slice, token_at_, std::move(word));
    formula.operands.push_back(sum(depth));
    // One bit is its own lowest. To repeat its formula would double the work at each depth.
    if (take(":")) formula.operands.push_back(sum(depth));
    if (!take("]")) fail_here("']'");
    return formula;
  }

  std::string_view take_word() {
    take("");
    while (at_ < size_of(text_) && is_word_character(text_[at_])) ++at_;
    return text_.substr(token_at_, at_ - token_at_);
  }

  Formula call(std::string_view name, int offset, int depth) {
    using enum WordOperation;
    Formula formula{Kind::delay, offset};
    for (const WordOperation operation : {minimum, maximum, magnitude, saturation}) {
      if (lower_case(name) == symbol_of(operation)) formula = logic(operation, offset, {});
    }
    if (formula.kind == Kind::delay && lower_case(name) != "reg")
      throw FormulaError(
          offset, fmt::format("unknown function {}; there are reg, abs, min, max and sat", in_quotes(name)));
    formula.operands.push_back(choice(depth + 1));
    if (formula.operation == saturation) {
      if (!take(",")) fail_here("',' and a type, as in sat(x, s8)");
      const std::string_view type = take_word();
      formula.type = parse_type(type, token_at_);
    } else if (formula.operation != magnitude && take(",")) {
      formula.operands.push_back(choice(depth + 1));
    } else if (formula.operation == minimum || formula.operation == maximum) {
      fail_here("',' and a second operand");
    }
    if (!take(")")) fail_here("')'");
    return formula;
  }

  Formula primary(int depth) {
    const int offset = at_;
    const std::string_view word = take_word();
    if (word.empty()) fail_here("a name, a whole number or '('");
    if (!is_identifier(word)) {
      constexpr std::size_t longest_number = 80;
      const std::optional<BigInt> value = word.size() > longest_number ? std::nullopt : parse_integer(word);
      if (!value)
        throw FormulaError(offset,
                           fmt::format("got {}; expected a whole number. A product needs its *, as in 2*x",
                                       in_quotes(word)));
      return {Kind::number, offset, *value};
    }
    if (!take("(")) return {Kind::name, offset, 0, std::string(word)};
    return call(word, offset, depth);
  }

  std::string_view text_;
  int at_ = 0;
  int token_at_ = 0;
};

}  // namespace

Formula parse_formula(std::string_view text) { return FormulaParser(text).parse(); }

WordType parse_type(std::string_view text, int offset) {
  const std::string name = lower_case(trimmed(text));
  for (WordType type{1, name.starts_with('s')}; type.width <= max_signal_bits; ++type.width) {
    if (type.name() == name) return type;
  }
  throw FormulaError(offset,
                     fmt::format("got {}; expected s or u and a width from 1 to {}, such as s16 or u8",
                                 in_quotes(name), max_signal_bits));
}

bool Formula::is_like(const Formula& other) const {
  return std::tie(kind, number, name, operation, type) ==
             std::tie(other.kind, other.number, other.name, other.operation, other.type) &&
         std::ranges::equal(operands, other.operands, &Formula::is_like);
}

std::vector<SignedDigit> signed_digits(BigInt value) {
  std::vector<SignedDigit> digits;
  const bool is_negative = value < 0;
  value = abs(value);
  for (int shift = 0; value != 0; ++shift, value >>= 1) {
    if (!bit_test(value, 0)) continue;
    // A run of ones is a difference. A last 3 stays a sum, which needs no inverters.
    const bool borrows = bit_test(value, 1) && value != 3;
    digits.push_back({shift, borrows != is_negative});
    value += borrows ? 1 : -1;
  }
  std::ranges::reverse(digits);
  return digits;
}

}  // namespace voltadd
