#pragma once

#include <array>
#include <cstdint>

namespace voltadd {

using BitMatrix = std::array<std::uint64_t, 64>;

/// Turns 64 words into their planes, or planes into words. It swaps blocks of half the size, then of a
/// quarter, and so on.
inline void transpose(BitMatrix& bits) {
  std::uint64_t low_halves = UINT32_MAX;
  for (unsigned size = 32; size > 0; size /= 2, low_halves ^= low_halves << size) {
    for (unsigned row = 0; row < bits.size(); row = (row + size + 1) & ~size) {
      const std::uint64_t differ = (bits[row] >> size ^ bits[row + size]) & low_halves;
      bits[row] ^= differ << size;
      bits[row + size] ^= differ;
    }
  }
}

}  // namespace voltadd
