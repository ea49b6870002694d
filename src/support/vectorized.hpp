#pragma once

namespace voltadd {

#if defined(__x86_64__)
template <class Kernel>
[[gnu::flatten, gnu::target("avx512f,avx512vl,avx512vpopcntdq,popcnt")]] void run_avx512(Kernel& kernel) {
  kernel();
}
template <class Kernel>
[[gnu::flatten, gnu::target("avx2,popcnt")]] void run_avx2(Kernel& kernel) {
  kernel();
}
#endif

/// Runs `kernel` compiled for the widest vectors that this processor has, so that one binary runs anywhere.
template <class Kernel>
void run_vectorized(Kernel kernel) {
#if defined(__x86_64__)
  if (__builtin_cpu_supports("avx512vpopcntdq") && __builtin_cpu_supports("avx512vl"))
    return run_avx512(kernel);
  if (__builtin_cpu_supports("avx2")) return run_avx2(kernel);
#endif
  kernel();
}

}  // namespace voltadd
