#pragma once

#include "support/size.hpp"
#include "voltadd/timing/simulator.hpp"
#include "voltadd/timing/timing.hpp"

namespace voltadd {

/// The outputs for one addition from reset, by the rule that the error engine sums over.
inline Word word_read(const Windows& windows, const Operands& operands) {
  Word word;
  for (int k = 0, generator = -1; k < size_of(windows); ++k) {
    const bool propagates = operands.a[k] != operands.b[k];
    word[k] = (propagates && windows[k].propagate) != (generator >= windows[k].lowest);
    if (!propagates) generator = operands.a[k] ? k : -1;
  }
  return word;
}

/// Operands whose only carry is generated at `generator` and reaches output k. With `pass`, bit k propagates
/// it too.
inline Operands chain_operands(int generator, int k, bool pass) {
  Operands operands;
  operands.b[generator] = true;
  for (int bit = generator; bit < k + (pass ? 1 : 0); ++bit) operands.a[bit] = true;
  return operands;
}

}  // namespace voltadd
