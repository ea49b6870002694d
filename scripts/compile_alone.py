#!/usr/bin/env python3
"""Checks that every source file compiles by itself. The build takes a layer at a time, which hides a missing include.

Headers take most of the time. So files share a chain of precompiled headers, which holds only what every one of them
includes, and never a file's own header. The chain's order could hide what a header lacks, so each is compiled too.
"""
import os
import re
import subprocess
import sys
import tempfile
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from pathlib import Path

Header = Path | str  # The project's by its path, and a library's by its name.

ROOTS = [Path("include"), Path("src"), Path("tests")]
# Rough times to parse, in units of one of the project's headers.
COSTS: dict[Header, int] = {"algorithm": 10, "boost/multiprecision/cpp_int.hpp": 40, "doctest/doctest.h": 5, "filesystem": 20,
                            "fmt/format.h": 15, "functional": 10, "nlohmann/json.hpp": 20, "tbb/parallel_for.h": 15}
LINK_COST = 40  # Of one more link in a chain.
FLAGS = Path(__file__).with_name("compile_flags.txt").read_text(encoding="utf-8").split()
COMPILER = ["clang++-22", *FLAGS, "-Wno-pragma-once-outside-header",
            *subprocess.check_output(["/usr/bin/python3-config", "--includes"], text=True).split()]


@cache
def reach(file: Header) -> frozenset[Header]:
    """The file and the headers that it names, itself or through the project's headers."""
    names = re.findall(r'^#include [<"](.+)[>"]', file.read_text(encoding="utf-8"), re.MULTILINE) if isinstance(file, Path) else []
    found = (next((root / name for root in [Path(file).parent, *ROOTS] if (root / name).is_file()), name) for name in names)
    return frozenset([file]).union(*map(reach, found))


@cache
def shareable(file: Path) -> frozenset[Header]:
    own = {header for header in reach(file) if isinstance(header, Path) and header.stem == file.stem}
    return frozenset(header for header in reach(file) if not reach(header) & own)


def best_group(files: list[Path], held: frozenset[Header]) -> list[Path]:
    """The files that gain most from a link of their own; none if no link is worth its cost."""
    users = Counter(header for file in files for header in shareable(file) - held)
    gains = {header: (users[header] - 1) * sum(COSTS.get(own, 1) for own in reach(header) - held)
             for header in sorted(users, key=str)}
    if max(gains.values(), default=0) <= LINK_COST:
        return []
    best = max(gains, key=gains.__getitem__)
    return [file for file in files if best in shareable(file)]


def compiles(files: list[Path], held: frozenset[Header], options: list[str], pool: ThreadPoolExecutor) -> bool:
    """`options` name the chain so far, which has the headers `held`."""
    passed = True
    while group := best_group(files, held):
        files = [file for file in files if file not in group]
        shared = frozenset.intersection(*map(shareable, group))
        with tempfile.TemporaryDirectory() as folder:
            link = Path(folder, "shared.hpp")
            names = sorted(header for header in shared - held if isinstance(header, str))
            paths = sorted(str(header.resolve()) for header in shared - held if isinstance(header, Path))
            link.write_text("".join(f"#include <{name}>\n" for name in names + paths), encoding="utf-8")
            subprocess.run([*COMPILER, *options, "-fpch-instantiate-templates", link, "-o", f"{link}.pch"], check=True)
            passed &= compiles(group, shared, ["-include-pch", f"{link}.pch"], pool)
    statuses = pool.map(subprocess.call, ([*COMPILER, *options, "-fsyntax-only", "-x", "c++", str(file)] for file in files))
    return not any(list(statuses)) and passed


def main() -> int:
    os.chdir(Path(__file__).resolve().parents[1])
    files = sorted(file for root in ROOTS for file in root.rglob("*.[ch]pp"))
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        return 0 if compiles(files, frozenset(), [], pool) else 1


if __name__ == "__main__":
    sys.exit(main())
