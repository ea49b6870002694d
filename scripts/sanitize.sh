#!/usr/bin/env bash
# Runs the tests under ASan and UBSan, and each libFuzzer target briefly. Arguments go to CMake.
set -euo pipefail
cd "$(dirname "$0")/.."

scripts/install_dependencies.sh build test lint
# Clang 22's sanitized code is a fifth faster than Clang 14's, but it finds a deprecated call inside std::stable_sort.
cmake -S . -B build-sanitize -DCMAKE_CXX_COMPILER=clang++-22 -DCMAKE_BUILD_TYPE=Debug \
  -DCMAKE_CXX_FLAGS_DEBUG="-gline-tables-only -fsanitize-address-use-after-return=never -Wno-deprecated-declarations" \
  -DVOLTADD_SANITIZE=ON -DVOLTADD_TESTS=ON "$@"
cmake --build build-sanitize --parallel "$(nproc)"
# A small quarantine keeps the leak check at each exit short. Undefined behaviour shows as an illegal instruction.
export ASAN_OPTIONS=${ASAN_OPTIONS:-quarantine_size_mb=32:handle_sigill=1:malloc_context_size=8}
# The other command-line tests spend their time in outside programs, or repeat a search at full size.
ctest --test-dir build-sanitize --output-on-failure --parallel "$(nproc)" \
  --exclude-regex 'cli_(cells_public|datapath_words|datapaths_public|docs|features|from_source|fronts|latency_savings|latency_words|layout|manual|memory|multipliers_public|package|python|report|rtl_words|savings|schema|spice|time_limits|verilog)'
