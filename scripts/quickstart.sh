#!/usr/bin/env bash
# Installs what is missing, builds build/voltadd, and compares ripple-carry with Kogge-Stone into results/.
set -euo pipefail
cd "$(dirname "$0")/.."

scripts/install_dependencies.sh build
cmake -S . -B build
cmake --build build --target voltadd_cli --parallel "$(nproc)"
build/voltadd run experiments/rca_vs_ksa.yaml --out results
