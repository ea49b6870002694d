#!/usr/bin/env bash
# Installs the Debian 12 packages that are missing: install_dependencies.sh [build] [python] [test] [bench] [lint]
set -euo pipefail

declare -A packages=(
  [build]="g++ make cmake libnlopt-dev libnlopt-cxx-dev libboost-graph-dev libspdlog-dev libyaml-cpp-dev libcli11-dev
           nlohmann-json3-dev libtbb-dev libfmt-dev libsndfile1-dev zlib1g-dev libbdd-dev libcadical-dev"
  [python]="pybind11-dev python3-dev python3-numpy python3-pip python3-venv"
  [test]="doctest-dev python3 python3-jsonschema python3-yaml python3-numpy python3-scipy python3-pandas iverilog verilator yosys ngspice opensta
          ghdl graphviz tcl parallel chromium git dpkg-dev file qflow qflow-tech-osu018 graywolf qrouter tcsh"
  [bench]="libpagmo-dev libeigen3-dev libboost-serialization-dev iverilog ngspice python3 time"
  [lint]="clang-22 clang-format clang-tidy-22 libclang-rt-22-dev flake8 mypy"
)

if ! command -v dpkg-query >/dev/null; then
  echo "This is not Debian, so nothing is installed. The build needs the equivalents of: ${packages[build]}" >&2
  exit 0
fi

missing=()
for group in "$@"; do
  for package in ${packages[$group]}; do
    [[ $(dpkg-query -W -f='${db:Status-Status}' "$package" 2>/dev/null) == installed ]] || missing+=("$package")
  done
done
((${#missing[@]})) || exit 0

sudo=()
((EUID == 0)) || sudo=(sudo)
echo "Installing ${missing[*]}" >&2
"${sudo[@]}" apt-get update -qq
"${sudo[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}"
