#pragma once

#include <algorithm>
#include <chrono>
#include <cstdio>
#include <exception>
#include <limits>

namespace voltadd::bench {

class Timer {
 public:
  [[nodiscard]] double seconds() const {
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
  }

 private:
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
};

/// Seconds for one call: the best of five rounds of at least 50 ms.
template <class Action>
double seconds_per_call(Action action) {
  double best = std::numeric_limits<double>::infinity();
  for (int round = 0; round < 5; ++round) {
    const Timer timer;
    int calls = 0;
    for (; calls == 0 || timer.seconds() < 0.05; ++calls) action();
    best = std::min(best, timer.seconds() / calls);
  }
  return best;
}

/// A benchmark checks its own results, and throws if they are wrong.
template <class Benchmark>
int run_benchmark(Benchmark benchmark) {
  try {
    benchmark();
    return 0;
  } catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 1;
  }
}

}  // namespace voltadd::bench
