"""What the benchmarks on public libraries share. Their arguments are the program, the data folder and the parts to run."""
import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

TESTS = Path(__file__).resolve().parents[1]
VOLTADD, DATA = (Path(path).resolve() for path in sys.argv[1:3])
os.environ["VOLTADD_DATA_DIR"] = str(DATA)


def voltadd(*arguments):
    """The seconds and the megabytes that it takes, and what it prints."""
    start = time.perf_counter()
    done = subprocess.run(["time", "-f", "%M", VOLTADD, "-q", *arguments], capture_output=True, text=True, check=True)
    return time.perf_counter() - start, int(done.stderr.split()[-1]) / 1000, done.stdout


def run(text, *options):
    Path("e.yaml").write_text(text)
    seconds, megabytes, _ = voltadd("run", "e.yaml", "--fresh", *options)
    return seconds, megabytes, json.loads(Path("results/results.json").read_text())["fronts"]


def row(*cells):
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def table(*titles):
    print("\n| " + " | ".join(titles) + " |\n" + "|---" * len(titles) + "|")


def change(value, base):
    return f"{100 * (value / base - 1):+.1f}%"


def main(*parts):
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        for name in sys.argv[3:]:
            {part.__name__: part for part in parts}[name]()
