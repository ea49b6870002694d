// Comparisons are balanced trees. Against a constant most of their gates fold away, so that x < 0 is a wire
// and x > 255 is an OR of the top bits.
#include "graph/word_logic.hpp"

namespace voltadd {
namespace {

/// What some neighbouring places say of two words.
struct SpanOrder {
  Literal less;
  Literal passes;  ///< The places below decide. It may be anything where `less` is true.
};

SpanOrder order_of(WordGraph& graph, const SignedBits& x, const SignedBits& y, int low, int end) {
  if (end - low == 1) {
    const bool is_sign = end == std::max(size_of(x), size_of(y));
    const Literal x_low = inverse(bit_of(x, low), !is_sign);
    const Literal y_high = inverse(bit_of(y, low), is_sign);
    const Literal less = graph.create_and(x_low, y_high);
    return {less, graph.create_or(x_low, y_high)};
  }
  const SpanOrder lower = order_of(graph, x, y, low, (low + end) / 2);
  const SpanOrder upper = order_of(graph, x, y, (low + end) / 2, end);
  const Literal less = graph.create_or(upper.less, graph.create_and(upper.passes, lower.less));
  return {less, graph.create_and(upper.passes, lower.passes)};
}

Literal any_of(WordGraph& graph, std::span<const Literal> bits) {
  if (bits.size() == 1) return bits[0];
  const Literal lower = any_of(graph, bits.first(bits.size() / 2));
  return graph.create_or(lower, any_of(graph, bits.subspan(bits.size() / 2)));
}

SignedBits selected(WordGraph& graph, Literal condition, const SignedBits& if_true,
                    const SignedBits& if_false) {
  SignedBits bits(std::max(if_true.size(), if_false.size()));
  for (int place = 0; place < size_of(bits); ++place)
    bits[place] = graph.create_select(condition, bit_of(if_true, place), bit_of(if_false, place));
  return bits;
}

SignedBits result_bits(WordGraph& graph, WordOperation operation, const LogicOperands<SignedBits>& operands,
                       const Range& limits) {
  using enum WordOperation;
  const auto& [x, y, z] = operands;
  switch (operation) {
    case less:
    case at_least:
      return {inverse(is_less(graph, x, y), operation == at_least), always_false};
    case equal:
    case unequal:
      return {inverse(differs(graph, x, y), operation == equal), always_false};
    case select:
      return selected(graph, differs(graph, x), y, z);
    case minimum:
    case maximum: {
      // Either of two equal words will do. Against 0, one way round needs only the sign.
      const bool swaps = std::ranges::count(x, always_false) == size_of(x);
      const Literal first_is_less = swaps ? inverse(is_less(graph, y, x)) : is_less(graph, x, y);
      return selected(graph, inverse(first_is_less, operation == maximum), x, y);
    }
    default: {
      const SignedBits low = constant_bits(limits.low);
      const SignedBits high = constant_bits(limits.high);
      const SignedBits capped = selected(graph, is_less(graph, high, x), high, x);
      return selected(graph, is_less(graph, x, low), low, capped);
    }
  }
}

}  // namespace

SignedBits constant_bits(WideInt value) {
  SignedBits bits(WordType::of({std::min<WideInt>(-1, value), std::max<WideInt>(0, value)}).width);
  for (int place = 0; place < size_of(bits); ++place)
    bits[place] = inverse(always_false, (value >> place & 1) != 0);
  return bits;
}

Literal is_less(WordGraph& graph, const SignedBits& x, const SignedBits& y) {
  return order_of(graph, x, y, 0, std::max(size_of(x), size_of(y))).less;
}

Literal differs(WordGraph& graph, const SignedBits& x, const SignedBits& y) {
  std::vector<Literal> places(std::max(x.size(), y.size()));
  for (int place = 0; place < size_of(places); ++place)
    places[place] = graph.create_xor(bit_of(x, place), bit_of(y, place));
  return any_of(graph, places);
}

std::vector<Literal> logic_bits(WordGraph& graph, WordOperation operation,
                                const LogicOperands<SignedBits>& operands, const Range& limits, int width) {
  SignedBits bits = result_bits(graph, operation, operands, limits);
  bits.resize(width, bits.back());
  return bits;
}

}  // namespace voltadd
