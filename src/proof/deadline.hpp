#pragma once

#include <chrono>
#include <stdexcept>

namespace voltadd {

/// How long a proof takes cannot be foreseen, so under a time limit it must be able to stop.
struct ProofDeadline {
  struct Passed : std::runtime_error {
    Passed() : std::runtime_error("the time for the proof is over") {}
  };

  std::chrono::steady_clock::time_point end = std::chrono::steady_clock::time_point::max();

  [[nodiscard]] bool has_passed() const { return std::chrono::steady_clock::now() > end; }
  void check() const {
    if (has_passed()) throw Passed();
  }
};

}  // namespace voltadd
