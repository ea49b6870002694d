#include "input/rtl/formula_writer.hpp"

#include <utility>

#include "input/rtl/rtl_module.hpp"
#include "support/keywords.hpp"

namespace voltadd {
namespace {

using Level = Expression::Level;

std::string bracketed(const Expression& x, Level loosest) {
  return x.level > loosest ? "(" + x.text + ")" : x.text;
}

}  // namespace

FormulaWriter::FormulaWriter(DatapathText& text) : text_(text), taken_{"reg", lower_case(text.clock)} {
  for (const std::string& port : text.source.value().header.ports) taken_.insert(lower_case(port));
}

Expression FormulaWriter::number(WideInt value) {
  return {fmt::to_string(value), {value, value}, value < 0 ? Level::product : Level::name};
}

Expression FormulaWriter::sum(const Expression& x, const Expression& y) {
  if (x.is(0) || y.is(0)) return x.is(0) ? y : x;
  if (x.is_constant() && y.is_constant()) return number(x.range.low + y.range.low);
  const std::string right = bracketed(y, Level::sum);
  return {bracketed(x, Level::sum) + (right.starts_with('-') ? " - " + right.substr(1) : " + " + right),
          x.range + y.range, Level::sum, std::max(x.depth, y.depth)};
}

Expression FormulaWriter::factor(const Expression& x) {
  const Expression own = x.depth > max_formula_depth / 4 ? named(x) : x;
  return {bracketed(own, Level::product), own.range, Level::product, own.depth + 1};
}

Expression FormulaWriter::negated(const Expression& x) {
  if (x.is_constant()) return number(-x.range.low);
  const Expression own = factor(x);
  return {own.text.starts_with('-') ? own.text.substr(1) : "-" + own.text, -x.range, Level::product,
          own.depth};
}

Expression FormulaWriter::product(const Expression& x, const Expression& y) {
  if (const Range range = x.range * y.range; range.low == range.high) return number(range.low);
  if (y.is_constant()) return product(y, x);
  if (x.is(1) || x.is(-1)) return x.is(1) ? y : negated(y);
  const Expression right = factor(x.is_constant() ? y : named(y));
  return {fmt::format("{}*{}", named(x).text, right.text),
          x.text == y.text ? x.range.squared() : x.range * y.range, Level::product, right.depth};
}

Expression FormulaWriter::shifted_right(const Expression& x, int bits) {
  if (bits == 0) return x;
  const Range range = x.range >> bits;
  if (range.low == range.high) return number(range.low);
  return {fmt::format("{} >> {}", plain(x), bits), range, Level::shift, 1};
}

std::string FormulaWriter::plain(const Expression& x) {
  return x.level == Level::shift ? x.text : named(x).text;
}

Expression FormulaWriter::compared(const Expression& x, std::string_view relation, const Expression& y,
                                   const std::string& label) {
  const Range gap = x.range - y.range;
  const bool can_be_less = gap.low < 0;
  const bool can_be_equal = gap.contains({0, 0});
  const bool can_be_more = gap.high > 0;
  const bool if_less = relation.starts_with('<') || relation == "!=";
  const bool if_equal = relation.ends_with('=') && relation != "!=";
  const bool if_more = relation.starts_with('>') || relation == "!=";
  const bool can_hold = (can_be_less && if_less) || (can_be_equal && if_equal) || (can_be_more && if_more);
  const bool can_fail = (can_be_less && !if_less) || (can_be_equal && !if_equal) || (can_be_more && !if_more);
  if (can_hold != can_fail) return number(can_hold ? 1 : 0);
  if (x.range == Range{0, 1} && (relation == "==" ? y.is(1) : relation == "!=" && y.is(0))) return x;
  const std::string left = plain(x);
  return signal(fmt::format("{} {} {}", left, relation, plain(y)), {0, 1}, std::nullopt, label);
}

Expression FormulaWriter::select(const Expression& condition, const Expression& if_true,
                                 const Expression& if_false, const std::string& label) {
  if (condition.is_constant() || if_true.text == if_false.text) return condition.is(0) ? if_false : if_true;
  if (if_true.is(1) && if_false.is(0)) return condition;
  if (if_true.is(0) && if_false.is(1)) return compared(condition, "==", number(0), label);
  const std::array parts{plain(condition), plain(if_true), plain(if_false)};
  return signal(fmt::format("{} ? {} : {}", parts[0], parts[1], parts[2]),
                if_true.range.joined(if_false.range), std::nullopt, label);
}

/// Of their magnitudes. Verilog leaves a division by 0 open; this gives what Yosys's divider does.
std::pair<Expression, Expression> FormulaWriter::long_division(const Expression& x, const Expression& y) {
  const auto magnitude = [&](const Expression& own) {
    return wrapped(select(compared(own, "<", number(0)), negated(own), own),
                   WordType::of({0, own.range.magnitude()}));
  };
  const Expression divisor = magnitude(y);
  Expression rest = magnitude(x);
  const WordType type = WordType::of(rest.range);
  Expression times = number(0);
  for (int place = type.width - 1; place >= 0; --place) {
    const Expression weight = number(WideInt{1} << place);
    const Expression fits = compared(shifted_right(rest, place), ">=", divisor);
    times = sum(times, product(weight, fits));
    rest = select(fits, wrapped(sum(rest, negated(product(weight, divisor))), type), rest);
  }
  return {select(compared(y, "==", number(0)), number(-1), times), rest};
}

Expression FormulaWriter::quotient(const Expression& x, const Expression& y) {
  const Expression is_negative = compared(x, "<", number(0));
  const int bits = WordType::of({0, x.range.magnitude()}).width;
  if (y.is_constant() && y.range.low > 0 && bits + 1 < max_factor_bits && y.range.low <= INT32_MAX) {
    // Granlund and Montgomery, 1994: a product with the reciprocal, rounded up, is never a whole step off.
    const int point = bits + WordType::of(y.range).width;
    const Expression scaled = named(product(number((WideInt{1} << point) / y.range.low + 1), x));
    reciprocals.insert(scaled.text);
    return sum(shifted_right(scaled, point), is_negative);
  }
  const Expression times = named(long_division(x, y).first);
  return select(compared(is_negative, "!=", compared(y, "<", number(0))), negated(times), times);
}

Expression FormulaWriter::remainder(const Expression& x, const Expression& y) {
  const Expression rest = long_division(x, y).second;
  return select(compared(x, "<", number(0)), negated(rest), rest);
}

Expression FormulaWriter::brought_near(const Expression& x, WordType type) {
  const WideInt step = -((x.range.low - type.range().low) >> type.width) * (WideInt{1} << type.width);
  if (step == 0 || x.range.high + step > type.range().high) return x;
  Expression near = sum(x, number(step));
  near.label = x.label;
  return near;
}

Expression FormulaWriter::wrapped(const Expression& x, WordType type) {
  if (type.width > max_signal_bits)
    throw RtlError(place, fmt::format("this needs {} bits; the limit is {}", type.width, max_signal_bits));
  if (type == WordType{} && x.range == Range{-1, 0}) return compared(x, "<", number(0), x.label);
  const Expression near = brought_near(x, type);
  return type.range().contains(near.range) ? near : signal(x.text, type.range(), type, x.label);
}

Expression FormulaWriter::named(const Expression& x) {
  return x.level == Level::name || x.is_constant() ? x : signal(x.text, x.range, std::nullopt, x.label);
}

Expression FormulaWriter::signal(const std::string& formula, const Range& range, std::optional<WordType> type,
                                 const std::string& label) {
  const auto [known, is_new] =
      by_formula_.try_emplace(fmt::format("{}:{}", type ? type->name() : "", formula));
  if (is_new) define(known->second = new_name(label), formula, type, label);
  return {known->second, range};
}

std::string FormulaWriter::new_name(const std::string& label) {
  std::string stem;
  for (const char letter : !label.empty()  ? label
                           : place.empty() ? "word"
                                           : "line" + place.substr(place.rfind(':') + 1)) {
    if (letter != ']') stem += std::isalnum(static_cast<unsigned char>(letter)) != 0 ? letter : '_';
  }
  stem.erase(0, stem.size() - std::min(stem.size(), longest_name / 2));
  if (!is_identifier(stem) || is_verilog_keyword(stem) || stem.starts_with("u_pd")) stem.insert(0, "n_");
  std::string name = stem;
  for (int copy = 2; !taken_.insert(lower_case(name)).second; ++copy) name = fmt::format("{}_{}", stem, copy);
  return name;
}

void FormulaWriter::define(const std::string& name, const std::string& formula, std::optional<WordType> type,
                           const std::string& label) {
  if (size_of(text_.signals) == max_datapath_nodes)
    throw RtlError(
        place, fmt::format("it has more than {} words and single gates; choose a smaller module with 'top'",
                           max_datapath_nodes));
  text_.signals.push_back({name, formula});
  places.push_back(place);
  if (type) text_.types.push_back({name, type->name()});
  DatapathText::Section& names = text_.source.value().names;
  if (!label.empty() && std::ranges::count(names, label, &DatapathText::Entry::text) == 0)
    names.push_back({name, label});
}

}  // namespace voltadd
