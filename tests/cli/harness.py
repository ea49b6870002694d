"""Runs the installed-style program in a scratch folder. CTest sets the paths in the environment."""
import json
import os
import shutil
import subprocess
import tempfile
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
VOLTADD = os.environ.get("VOLTADD", str(ROOT / "build" / "voltadd"))
DATA = Path(os.environ.get("VOLTADD_DATA_DIR") or "absent")
EXACT = ["rca", "ksa", "brent-kung", "sklansky", "han-carlson", "ladner-fischer"]
OUTPUTS = ["results.json", "front.csv", "front.svg", "report.html"]

SMALL = """technology: reference
clock_period: 200 ps
circuits: [{topology: rca, width: 6}, {topology: ksa, width: 6}]
"""


def needs(*programs):
    """Skips without these programs, except in CI, which installs them."""
    missing = [program for program in programs if not shutil.which(program)]
    return unittest.skipIf(missing and not os.environ.get("CI"), f"needs {missing}")


def needs_data(folder):
    return unittest.skipUnless((DATA / folder).is_dir(), f"needs {folder}/ in VOLTADD_DATA_DIR")


class Case(unittest.TestCase):
    PREFIX = "voltadd test "

    def setUp(self):
        folder = tempfile.TemporaryDirectory(prefix=self.PREFIX)
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def write(self, name, text):
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text, encoding="utf-8")
        return name

    def read(self, name):
        return (self.folder / name).read_text(encoding="utf-8")

    def call(self, *command, status=0, cwd=".", **options):
        done = subprocess.run([str(word) for word in command], cwd=self.folder / cwd, capture_output=True,
                              text=True, **options)
        self.assertEqual(done.returncode, status, f"{command}\n{done.stdout[-2000:]}\n{done.stderr[-2000:]}")
        return done

    def voltadd(self, *arguments, **options):
        return self.call(VOLTADD, *arguments, **options)

    def json(self, *arguments, **options):
        return json.loads(self.voltadd(*arguments, "--json", **options).stdout)

    def run_experiment(self, text, *options, out="out"):
        self.voltadd("run", self.write("experiment.yaml", text), "--out", out, *options)
        return json.loads(self.read(f"{out}/results.json"))

    def outputs(self, out="out"):
        return {name: (self.folder / out / name).read_bytes() for name in OUTPUTS}

    def assertSameFigures(self, evaluated, point, *keys):
        self.assertEqual(*(without_mred({key: figures[key] for key in keys or ("energy_fj", "error")})
                           for figures in (evaluated, point)))

    def mentions(self, text, *parts):
        for part in parts:
            self.assertIn(part, text)


def without_mred(value):
    """A point has none unless that is its metric."""
    return {key: without_mred(own) for key, own in value.items() if key != "mred"} if isinstance(value, dict) else value


def optimized(results):
    return [front for front in results["fronts"] if front["strategy"] == "optimized"]


if __name__ == "__main__":
    result = unittest.main(module=None, exit=False, verbosity=2).result
    raise SystemExit(1 if not result.wasSuccessful() else 77 if len(result.skipped) == result.testsRun else 0)
