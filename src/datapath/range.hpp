#pragma once

#include <algorithm>
#include <cassert>
#include <cstdint>
#include <string>

namespace voltadd {

/// Holds any signal's value, signed or not, and any sum of shifted ones.
using WideInt = __int128;

inline constexpr int max_signal_bits = 64;

/// The bits below place `count`.
constexpr std::uint64_t low_mask(int count) {
  return count >= max_signal_bits ? UINT64_MAX : (std::uint64_t{1} << std::max(0, count)) - 1;
}

/// The whole numbers from `low` to `high`.
struct Range {
  WideInt low = 0;
  WideInt high = 0;

  Range operator+(const Range& other) const { return {low + other.low, high + other.high}; }
  Range operator-() const { return {-high, -low}; }
  Range operator-(const Range& other) const { return *this + -other; }
  Range operator*(const Range& other) const {
    const auto [least, most] =
        std::minmax({low * other.low, low * other.high, high * other.low, high * other.high});
    return {least, most};
  }
  Range operator>>(int bits) const { return {low >> bits, high >> bits}; }
  [[nodiscard]] Range joined(const Range& other) const {
    return {std::min(low, other.low), std::max(high, other.high)};
  }
  [[nodiscard]] Range with_zero() const { return joined({}); }
  [[nodiscard]] Range squared() const {
    const WideInt least = std::max<WideInt>({0, low, -high});
    return {least * least, magnitude() * magnitude()};
  }
  [[nodiscard]] Range within(const Range& other) const {
    return {std::max(low, other.low), std::min(high, other.high)};
  }
  [[nodiscard]] bool contains(const Range& other) const { return low <= other.low && other.high <= high; }
  [[nodiscard]] WideInt magnitude() const { return std::max(-low, high); }
  bool operator==(const Range&) const = default;
};

/// Two's complement if signed.
struct WordType {
  int width = 1;
  bool is_signed = false;

  /// The narrowest that holds `range`.
  static WordType of(const Range& range) {
    WordType type{1, range.low < 0};
    while (!type.range().contains(range)) ++type.width;
    return type;
  }
  [[nodiscard]] Range range() const {
    const WideInt count = WideInt{1} << width;
    return is_signed ? Range{-count / 2, count / 2 - 1} : Range{0, count - 1};
  }
  /// The value of a word whose sign is extended to 64 bits.
  [[nodiscard]] WideInt value(std::uint64_t word) const {
    return is_signed ? WideInt{static_cast<std::int64_t>(word)} : WideInt{word};
  }
  /// The low bits of `word`, with their sign extended.
  [[nodiscard]] std::uint64_t wrap(std::uint64_t word) const {
    assert(width > 0 && width <= max_signal_bits);
    const int spare = 64 - width;
    return is_signed ? static_cast<std::uint64_t>(static_cast<std::int64_t>(word << spare) >> spare)
                     : word << spare >> spare;
  }
  [[nodiscard]] std::string name() const { return (is_signed ? "s" : "u") + std::to_string(width); }
  bool operator==(const WordType&) const = default;
};

}  // namespace voltadd
