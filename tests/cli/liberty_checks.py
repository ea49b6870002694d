"""What must hold for any library."""
import re

from harness import VOLTADD, Case, optimized
from sta_check import critical_paths_ps


def table_value(path, cell, row, column):
    """The largest delay at one place in all of a cell's tables, with that place's slew and load. In ns and pF."""
    text = re.split(rf"cell ?\({cell}\)", path.read_text())[1]
    tables = re.findall(r'cell_(?:rise|fall) ?\(\w+\) *\{(.*?)\}', re.split(r"\n *cell ?\(", text)[0], re.DOTALL)
    lists = [[[float(word) for word in quoted.replace("\\", "").split(",")] for quoted in re.findall(r'"([^"]*)"', table)]
             for table in tables]
    return max(table[2 + row][column] for table in lists), lists[0][0][row], lists[0][1][column]


def opensta_excess(check):
    """The share by which OpenSTA's longest path is longer than the model's."""
    return (check["model_slack_ps"] - check["sta_slack_ps"]) / (check["clock_period_ps"] - check["model_slack_ps"])


class LibertyCase(Case):
    def check_library(self, files, xor, volts, far_gaps=0):
        made = self.voltadd("characterize", "--liberty", *files)
        warnings = [line for line in made.stderr.splitlines() if not line.startswith("info: ")]
        self.assertEqual(["far apart" in line for line in warnings], [True] * far_gaps)
        self.assertEqual(made.stdout, self.voltadd("characterize", "--liberty", *reversed(files)).stdout)
        self.write("t.yaml", made.stdout)
        for front in optimized(self.run_experiment(
                "technology: t.yaml\nclock_period: 112%\n"
                "circuits: [{topology: rca, width: 16}, {topology: ksa, width: 16}]", "--effort", 0.1)):
            self.assertGreater(len(front["points"]), 5)
            self.assertEqual(front["points"][-1]["error"]["mae"], 0)

        # A 1-bit adder's sum cell is the XOR alone. Take its delay from the exported model.
        delay_ns, slew_ns, load_pf = table_value(files[0], xor, 1, 2)
        text = self.voltadd("characterize", "--liberty", *files, "--slew", f"{slew_ns}ns", "--cell", f"xor2={xor}").stdout
        self.write("t.yaml", re.sub(r"output_load: .*", f"output_load: {load_pf} pF", text))
        design = "circuit: {topology: rca, width: 1}\nclock_period: 1 ns\ntechnology: t.yaml\nvoltages: "
        self.voltadd("export", self.write("d.yaml", design + str(volts)), "--out", "x")
        delay_ps = float(re.search(r"sum_timed #\(([\d.]+) ", self.read("x/adder_timed.v"))[1])
        self.assertAlmostEqual(delay_ps / 1000 / delay_ns, 1, places=5)
        self.mentions(self.voltadd("evaluate", self.write("d.yaml", design + str(volts - 0.1)), status=2).stderr, "out of range")

    def check_against_opensta(self, files, sklansky_excess=0.005):
        """At the bounds that docs/exports.md states."""
        for index, topology, width in ((0, "rca", 16), (-1, "ksa", 32), (0, "sklansky", 64), (-1, "ladner-fischer", 64)):
            own_ps, other_ps = critical_paths_ps(VOLTADD, self.folder, files, index, topology, width)
            excess = sklansky_excess if topology == "sklansky" else 0.005
            self.assertTrue(0.995 < own_ps / other_ps < 1 + excess, (topology, own_ps, other_ps))

    def check_signoff(self, files):
        """On rails at the library's supplies: closed designs, and one that is late on purpose."""
        self.voltadd("characterize", "--liberty", *files, "-o", "t.yaml")
        rails = re.search(r"library_supplies: (.*)", self.read("t.yaml"))[1]
        head = "technology: t.yaml\nclocking: pipeline\n"
        fronts = optimized(self.run_experiment(
            head + f"overclock: false\nclock_period: 135% of ksa\nsupply: {{rails: {rails}, gating: true}}\n"
            "circuits: {topology: [auto, sklansky], width: 12}", "--effort", 0.1))
        for front in fronts:
            for index in (len(front["points"]) // 2, len(front["points"]) - 1):
                self.voltadd("pick", "out", "--front", front["label"], "--point", index, "-o", "d.yaml")
                check = self.json("verify", "d.yaml", "--sta", "--liberty", *files)
                self.assertTrue(check["met"] and check["equivalent"] and check["proven"] and check["late_on_purpose"] == 0, check)
                supplies = set(front["points"][index]["voltages"].values())
                bound = 0.005 if len(supplies - {0}) == 1 else 0.08
                self.assertLess(opensta_excess(check), bound)
                if 0 not in supplies:  # OpenSTA drops the paths that a cell which is off blocks.
                    self.assertGreater(opensta_excess(check), -bound)
        self.voltadd("export", "d.yaml", "--out", "x", "--liberty", *files)
        self.mentions(self.call("sta", "-exit", "sta.tcl", cwd="x").stdout, "slack (MET)")
        self.call("yosys", "equivalence.ys", cwd="x")
        self.write("x/adder_mapped.v", re.sub(r"assign s\[3\] = .*;", "assign s[3] = a[3];", self.read("x/adder_mapped.v")))
        self.call("yosys", "equivalence.ys", cwd="x", status=1)

        late = head + f"clock_period: {fronts[0]['clock_period_ps']}\ncircuit: {{topology: rca, width: 16}}\nvoltages: "
        self.write("d.yaml", late + rails.strip("[]").split(",")[-1])
        check = self.json("verify", "d.yaml", "--sta", "--liberty", *files)
        self.assertTrue(check["met"] and check["late_on_purpose"] > 0, check)
        self.assertLess(abs(opensta_excess(check)), 0.005)
        self.voltadd("export", "d.yaml", "--out", "x", "--liberty", *files)
        self.assertRegex(self.read("x/late_paths.txt"), r"0\.\.\d+ +s\[16\]")
        self.write("x/adder.sdc", re.sub("set_false_path.*", "", self.read("x/adder.sdc")))
        self.mentions(self.call("sta", "-exit", "sta.tcl", cwd="x").stdout, "slack (VIOLATED)")

        self.write("d.yaml", late + str(float(rails.strip("[]").split(",")[-1]) - 0.05))
        self.mentions(self.voltadd("export", "d.yaml", "--out", "x", "--liberty", *files, status=2).stderr, f"rails: {rails}")
        self.voltadd("export", "d.yaml", "--out", "x")
        self.assertFalse((self.folder / "x/adder_mapped.v").exists())
