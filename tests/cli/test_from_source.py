"""Installs that build the project anew: FetchContent and pip. They configure and link for themselves, and reuse objects."""
import os
import shlex
import shutil
import sys
from pathlib import Path

from harness import ROOT, SMALL, VOLTADD, needs
from user_project import FILTER, UserCase

REUSE = f"-DCMAKE_CXX_COMPILER_LAUNCHER={sys.executable};{ROOT / 'tests/cli/reuse_objects.py'};{Path(VOLTADD).parent}"
JOB = """import sys, voltadd
design = voltadd.pick(voltadd.run("e.yaml"), max_error=0)
print(voltadd.__file__.startswith(sys.prefix), voltadd.evaluate(design)["error"]["mae"], voltadd.add(design, [40], [2]))
blur = voltadd.Datapath(voltadd.pick(voltadd.run("filter.yaml"), max_error=0))
print(blur(x=[1, 0, 0, 0])["y"])"""


@needs("git")
class FromSource(UserCase):
    def setUp(self):
        """A repository of the working tree, so that uncommitted changes are tested too."""
        super().setUp()
        self.origin = self.folder / "origin"
        for name in ("src", "include", "models", "scripts"):
            shutil.copytree(ROOT / name, self.origin / name)
        for name in ("CMakeLists.txt", "pyproject.toml"):
            shutil.copy(ROOT / name, self.origin)
        for command in (["init", "-b", "main"], ["add", "."], ["commit", "-m", "Snapshot"]):
            self.call("git", "-c", "user.name=test", "-c", "user.email=test@example.invalid", *command, cwd="origin")

    def test_fetch_content(self):
        self.check_example(f"-DVOLTADD_GIT_URL=file://{self.origin}", REUSE)

    def test_pip_with_no_index(self):
        self.call(sys.executable, "-m", "venv", "--system-site-packages", "env")
        pip = [self.folder / "env/bin/pip", "--disable-pip-version-check", "install", "--no-index", "--no-cache-dir"]
        # From a folder and from a URL, pip runs the same build in a source tree, so one is enough.
        self.mentions(self.call(*pip, "--dry-run", ".", cwd="origin").stdout, "Would install voltadd")
        self.call(*pip, f"git+{self.origin.as_uri()}", env={**os.environ, "CMAKE_ARGS": shlex.quote(REUSE)})
        shutil.rmtree(self.origin)
        self.write("e.yaml", SMALL + "search: {effort: 0.05}")
        self.write("filter.yaml", FILTER)
        self.assertEqual(self.call(self.folder / "env/bin/python", "-c", JOB).stdout, "True 0.0 [42]\n[0 1 2 1]\n")
        self.assertTrue(list(self.folder.glob("env/lib/*/site-packages/voltadd/_core.pyi")))
