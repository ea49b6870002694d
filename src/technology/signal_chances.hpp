#pragma once

#include <vector>

namespace voltadd {

/// How often the signals of every span of bits are 1. Switching energy and chain probabilities follow from
/// it.
class SignalChances {
 public:
  explicit SignalChances(int width) : width_(width), generate_(cells(), 0.0), propagate_(cells(), 0.0) {}

  /// The chance that bits hi..lo give a carry out; 0 for an empty span.
  [[nodiscard]] double generate(int hi, int lo) const { return lo > hi ? 0 : generate_[index(hi, lo)]; }
  /// The chance that bits hi..lo all propagate.
  [[nodiscard]] double propagate(int hi, int lo) const { return propagate_[index(hi, lo)]; }
  /// The chance that the carry into bit k is 1 and comes from `generator`.
  [[nodiscard]] double live(int generator, int k) const { return generate_from_[index(k - 1, generator)]; }

  /// For each `hi`, call with `lo` falling from `hi` to 0.
  void set(int hi, int lo, double generated_at_lo, double all_propagate) {
    generate_from_[index(hi, lo)] = generated_at_lo;
    generate_[index(hi, lo)] = generate(hi, lo + 1) + generated_at_lo;
    propagate_[index(hi, lo)] = all_propagate;
  }

 private:
  [[nodiscard]] std::size_t cells() const { return index(width_, 0); }
  [[nodiscard]] static std::size_t index(int hi, int lo) {
    return static_cast<std::size_t>(hi) * (hi + 1) / 2 + lo;
  }

  int width_;
  std::vector<double> generate_;
  std::vector<double> propagate_;
  std::vector<double> generate_from_ = generate_;
};

}  // namespace voltadd
