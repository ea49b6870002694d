#pragma once

#include <span>

#include "support/random.hpp"

namespace voltadd {

/// The same on every platform, since seeds are made from it.
struct KeyHash {
  std::size_t operator()(std::span<const int> key) const {
    std::uint64_t hash = 0;
    for (const int part : key) hash = hash * 0x9e3779b97f4a7c15ULL + static_cast<std::uint64_t>(part);
    return Random::mix(hash);
  }
  std::size_t operator()(std::span<const std::uint64_t> key) const {
    std::uint64_t hash = 0;
    for (const std::uint64_t part : key) hash = Random::mix(hash + part);
    return hash;
  }
};

}  // namespace voltadd
