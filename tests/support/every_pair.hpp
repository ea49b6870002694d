#pragma once

#include <cassert>

#include "support/fixtures.hpp"

namespace voltadd::test {

struct PortShape {
  int width;
  int bits;
  bool is_signed;
  bool carry_in = false;
};

struct PairTally {
  ErrorMetrics metrics;  ///< Without nmed and the worst case.
  ErrorHistogram histogram;
  double wcre = 0;
};

/// In plain integers, over every operand pair or every row of a trace.
inline PairTally tally_pairs(const PortShape& shape, const Inputs& inputs, const WordFunction& read) {
  assert(shape.width > 0 && shape.width < 32 && shape.bits > 0 && shape.bits <= 64);
  PairTally tally{{}, {std::vector<double>(shape.bits), std::vector<double>(shape.bits)}};
  ErrorMetrics& metrics = tally.metrics;
  metrics.mred = 0;
  const auto value = [&](std::uint64_t word, int bits) {
    const std::uint64_t top = word << (64 - bits);
    return shape.is_signed ? static_cast<std::int64_t>(top) >> (64 - bits)
                           : static_cast<std::int64_t>(top >> (64 - bits));
  };
  const auto add = [&](std::uint64_t a, std::uint64_t b, double chance) {
    const std::int64_t sum =
        value(value(a, shape.width) + value(b, shape.width) + (shape.carry_in ? 1 : 0), shape.bits);
    const auto error = static_cast<double>(sum - value(read(a, b), shape.bits));
    if (chance == 0 || error == 0) return;
    const double ratio = sum == 0 ? 0 : std::abs(error / static_cast<double>(sum));
    metrics.mae += chance * std::abs(error);
    metrics.mse += chance * error * error;
    metrics.er += chance;
    metrics.bias += chance * error;
    metrics.mred += chance * ratio;
    metrics.wce = std::max(metrics.wce, std::abs(error));
    tally.wcre = std::max(tally.wcre, ratio);
    (error > 0 ? tally.histogram.positive : tally.histogram.negative)[std::ilogb(error)] += chance;
  };
  for (std::size_t i = 0; inputs.trace && i < inputs.trace->rows(); ++i)
    add(inputs.trace->row(i).a.to_ullong(), inputs.trace->row(i).b.to_ullong(),
        1 / static_cast<double>(inputs.trace->rows()));
  for (std::uint64_t both = 0; !inputs.trace && both >> 2 * shape.width == 0; ++both) {
    double chance = 1;
    for (int k = 0; k < 2 * shape.width; ++k) {
      const std::vector<double>& chances = k < shape.width ? inputs.a : inputs.b;
      const double one = chances.empty() ? 0.5 : chances[k % shape.width];
      chance *= (both >> k & 1U) != 0 ? one : 1 - one;
    }
    add(both % (std::uint64_t{1} << shape.width), both >> shape.width, chance);
  }
  return tally;
}

inline void check_histogram(const ErrorHistogram& got, const ErrorHistogram& expected) {
  const auto at = [](const std::vector<double>& chances, std::size_t k) {
    return k < chances.size() ? chances[k] : 0;
  };
  for (std::size_t k = 0; k < std::max(got.positive.size(), expected.positive.size()); ++k) {
    CHECK(at(got.positive, k) == near(at(expected.positive, k)));
    CHECK(at(got.negative, k) == near(at(expected.negative, k)));
  }
}

}  // namespace voltadd::test
