"""Designs in library cells, as the yardstick measures them. It shares no code with voltadd."""
import json
import re
import sys
from pathlib import Path

from harness import Case

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "yardstick"))
from measure import Bench, Netlist  # noqa: E402

# Under the data folder, each with the wire, the output load and the slew that `characterize` chooses for it.
LIBRARIES = {
    "sg13g2": ("liberty/sg13g2_stdcell_typ_1p20V_25C.lib", Bench(0.7018, 7.018, 45)),
    "sky130hd": ("cells/sky130_fd_sc_hd_tt_1v80.lib.gz", Bench(0.5835, 5.835, 64)),
    "gf180": ("cells/gf180mcu_7t_tt_3v30.lib.gz", Bench(1.161, 11.61, 344)),
}
# For each pin: as measured on routed blocks, and for gf180 by the rule of thumb that fits those.
ROUTED_FF = {"sky130hd": 1.45, "sg13g2": 1.89, "gf180": 2.32}


def experiment(library, period_ps, circuit, **more):
    return json.dumps({"technology": {"liberty": str(library)}, "cells": "library", "clocking": "pipeline",
                       "clock_period": period_ps, "timing_margin": 0, "circuits": circuit, **more})


def measured(verilog, library, bench, period_ps):
    """A mapped netlist's figures, and its operands with their sums."""
    netlist = Netlist(verilog, library, bench)
    rows = netlist.uniform_rows()
    energy_fj, words = netlist.run(rows, period_ps)
    return {"delay_ps": netlist.delay_ps, "area_um2": netlist.area, "energy_fj": energy_fj,
            "sums": [(row["a"], row["b"], word["s"]) for row, word in zip(rows, words)]}


class CellCase(Case):
    """Checks of the design in d.yaml, at the bounds that docs/cells.md states."""

    def check_in_yardstick(self, point, library, bench, period_ps, folder="x"):
        self.voltadd("export", "d.yaml", "--out", folder, "--vectors", 1)
        theirs = measured(self.folder / folder / "adder_mapped.v", library, bench, period_ps)
        self.assertEqual([a + b for a, b, _ in theirs["sums"]], [word for _, _, word in theirs["sums"]])
        self.assertLessEqual(theirs["delay_ps"], period_ps)
        self.assertAlmostEqual(point["delay_ps"] / theirs["delay_ps"], 1, delta=0.01)
        self.assertAlmostEqual(point["energy_fj"] / theirs["energy_fj"], 1, delta=0.05)
        self.assertAlmostEqual(point["area_um2"], theirs["area_um2"], places=2)
        return theirs["energy_fj"]

    def check_signoff(self, *options):
        check = self.json("verify", "d.yaml", "--sta", *options)
        self.assertTrue(check["met"] and check["equivalent"] and check["proven"], check)
        return check

    def shortest_path_in_opensta_ps(self):
        """Of the design that was exported to x."""
        setup = self.read("x/sta.tcl").split("if {$faults}")[0]
        self.write("x/early.tcl", setup + "report_checks -path_delay min -digits 5\n")
        printed = self.call("sta", "-no_splash", "-exit", "early.tcl", cwd="x").stdout
        unit_ps = float(re.search(r"library's: (\S+) ps", next((self.folder / "x").glob("*.sdc")).read_text())[1])
        return unit_ps * float(re.search(r"([\d.]+) +data arrival time", printed)[1])
