#pragma once

#include "graph/word_graph.hpp"

// Comparisons and selects of whole words, as gates.
namespace voltadd {

/// A word's bits, the lowest first. The last is its sign, and stands for all above it.
using SignedBits = std::vector<Literal>;

inline Literal bit_of(const SignedBits& word, int place) { return word[std::min(place, size_of(word) - 1)]; }
SignedBits constant_bits(WideInt value);

Literal is_less(WordGraph& graph, const SignedBits& x, const SignedBits& y);
Literal differs(WordGraph& graph, const SignedBits& x, const SignedBits& y = {always_false});
/// The lowest `width` bits of the result. It is not for a sum or a magnitude, which need an adder.
std::vector<Literal> logic_bits(WordGraph& graph, WordOperation operation,
                                const LogicOperands<SignedBits>& operands, const Range& limits, int width);

}  // namespace voltadd
