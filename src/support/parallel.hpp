#pragma once

#include <tbb/parallel_for.h>
#include <tbb/partitioner.h>

#include <vector>

namespace voltadd {

/// task(0) … task(count − 1) on all threads, with the results in order whichever thread made them.
template <class Task>
auto parallel_map(int count, Task task) {
  std::vector<decltype(task(0))> results(count);
  tbb::parallel_for(
      0, count, [&](int i) { results[i] = task(i); }, tbb::simple_partitioner{});
  return results;
}

}  // namespace voltadd
