#!/usr/bin/env bash
# Runs clang-format and clang-tidy on all C++ code, tests included; flake8 on all Python, and mypy on its source.
set -euo pipefail
cd "$(dirname "$0")/.."

scripts/install_dependencies.sh build python test bench lint
find src include tests -name '*.[ch]pp' -print0 | xargs -0 clang-format --dry-run --Werror
flake8
mypy --strict --cache-dir=/dev/null scripts/*.py src/python/voltadd

# Library headers are slow to parse, so clang-tidy gets a layer at a time. Before version 22 it also ran each check on them.
# The static analyzer looks into included .cpp files only if the including file has "UnifiedSource" in its name. Its node
# limit bounds its time, and it spends those nodes on our code and not inside the standard library.
python_headers=$(/usr/bin/python3 -c 'import sysconfig; print(sysconfig.get_path("include"))')
mapfile -t flags <scripts/compile_flags.txt
units=$(mktemp -d)
trap 'rm -rf "$units"' EXIT
unify() {
  printf '#include "%s"  // NOLINT\n' "${@:2}" >"$units/UnifiedSource_$1.cpp"
}
shopt -s globstar
for layer in src/*/; do unify "$(basename "$layer")" "$PWD/$layer"**/*.cpp; done
unify tests "$PWD"/tests/**/*_test.cpp "$PWD"/tests/support/*.cpp

printf '%s\0' "$units"/*.cpp tests/main.cpp tests/{bench,fuzz,package}/*.cpp |
  xargs -0 -P "$(nproc)" -I{} clang-tidy-22 --quiet --config-file=.clang-tidy {} -- \
    "${flags[@]}" -isystem "$python_headers" -Xclang -analyzer-config -Xclang max-nodes=15000,c++-stdlib-inlining=false
