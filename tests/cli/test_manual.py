"""Every command that the README and the manual show, and the figures that they print."""
import os
import re
from pathlib import Path

from datapath_checks import shipped, side_by_side
from harness import DATA, ROOT, VOLTADD, Case, needs, needs_data
from own_library import library

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
# CI runs the scripts itself, and test_from_source runs pip.
RUN_ELSEWHERE = ("scripts/", "python3 -m venv")


def numbers_in(text):
    return [float(number) for number in re.findall(r"(?<![\w.])\d+\.?\d*(?:e-\d+)?", text)]


@needs("iverilog", "yosys", "sta", "parallel")
class Manual(Case):
    def setUp(self):
        super().setUp()
        for name in ("experiments", "build"):
            (self.folder / name).symlink_to(Path(VOLTADD).parent if name == "build" else ROOT / name)

    def shell(self, block):
        path = {**os.environ, "PATH": f"{Path(VOLTADD).parent}:{os.environ['PATH']}"}
        return self.call("bash", "-euo", "pipefail", "-c", block, env=path).stdout

    def check_shown(self, shown, printed):
        """The page may show only the first lines."""
        for wanted, line in zip(shown.splitlines(), printed.splitlines() + [""] * len(shown)):
            self.assertEqual(re.sub(r"[\d.\s]+", "", line), re.sub(r"[\d.\s]+", "", wanted))
            for own, stated in zip(numbers_in(line), numbers_in(wanted)):
                self.assertAlmostEqual(own, stated, delta=0.03 * stated, msg=line)

    def test_the_commands_run_and_print_what_is_shown(self):
        """The pages share one folder, and the tutorial comes first, as for a reader."""
        self.write("my_cells.lib", library(1.2))
        for page in sorted(PAGES, key=lambda page: page.name != "tutorial.md"):
            for block, shown in re.findall(r"```sh\n(.*?)```(?:\s*```text\n(.*?)```)?", page.read_text(), re.DOTALL):
                with self.subTest(page=page.name, block=block):
                    if not block.startswith(RUN_ELSEWHERE):
                        self.check_shown(shown, self.shell(block))
        self.assertTrue((self.folder / "exported/adder.upf").exists())

    @needs_data("supplies")
    def test_the_headline_of_the_blur_in_foundry_cells(self):
        self.voltadd("characterize", "--liberty", *DATA.glob("supplies/*ff_n40C*"), "--out", "sky130.yaml")
        point, energies_fj = side_by_side(
            self.run_experiment(shipped("image_filter", technology="sky130.yaml", clock_period=1400))["fronts"])
        cells = re.search(r"blur.*\| (\S+) dB \| (\S+) \| (\S+) .*\| (\S+) .*\|", PAGES[0].read_text()).groups()
        for own, stated in zip([point["snr_db"], *energies_fj], cells, strict=True):
            self.assertAlmostEqual(own / float(stated.replace(",", "")), 1, delta=0.01)

    def test_commands_on_the_reader_s_own_files_lack_only_those(self):
        """These are the indented ones. They name a PDK, a foundry's library or another repository."""
        commands = [line for page in PAGES for line in re.findall(r"(?m)^    voltadd (.*)", page.read_text().replace("\\\n", ""))]
        self.assertTrue(commands)
        for command in commands:
            if any(word.startswith("/") and Path(word).exists() for word in command.split()):
                self.assertIn("wrote", self.shell(f"voltadd {command} 2>&1"))
            else:
                self.assertRegex(self.shell(f"! voltadd {command} 2>&1"), "No such file|there is no file|no such file", command)
