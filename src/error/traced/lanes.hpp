#pragma once

#include <bit>
#include <cstdint>

#include "voltadd/error/inputs.hpp"

namespace voltadd {

/// One bit plane of a block. The compiler maps it onto whatever vector registers the target has.
using Lanes = std::uint64_t __attribute__((vector_size(8 * Trace::block_words), may_alias, aligned(64)));

/// Wraps Lanes for containers, which would drop its attributes.
struct alignas(64) LaneCell {
  Lanes bits{};
};

inline const Lanes* as_lanes(const Trace::Plane* planes) { return reinterpret_cast<const Lanes*>(planes); }

inline bool any(const Lanes& lanes) {
  std::uint64_t all = 0;
  for (int i = 0; i < Trace::block_words; ++i) all |= lanes[i];
  return all != 0;
}

/// Counts set bits lane by lane, and adds the lanes only at the end.
struct alignas(64) BitCount {
  std::array<std::uint64_t, Trace::block_words> lanes{};

  void add(const Lanes& bits) {
    std::array<std::uint64_t, Trace::block_words> words{};
    __builtin_memcpy(words.data(), &bits, sizeof(words));
#pragma GCC unroll 1
    for (int i = 0; i < Trace::block_words; ++i)
      lanes[i] += static_cast<std::uint64_t>(std::popcount(words[i]));
  }
  [[nodiscard]] double total() const {
    std::uint64_t sum = 0;
    for (const std::uint64_t lane : lanes) sum += lane;
    return static_cast<double>(sum);
  }
};

}  // namespace voltadd
