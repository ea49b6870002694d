"""Datapaths in public libraries, against tuned word lengths through Yosys and ABC."""
import json
import math
import statistics
from dataclasses import replace

from cell_checks import LIBRARIES, ROUTED_FF
from datapath_checks import measured, scored_experiment
from harness import DATA, Case, needs, needs_data, optimized


@needs("yosys", "sta", "iverilog")
@needs_data("cells")
class PublicDatapaths(Case):
    def test_every_snr_is_reached_below_the_energy_of_synthesis(self):
        # The bounds that docs/datapaths.md states. tests/bench/datapaths.py runs all three datapaths.
        ratios = []
        text, library, cases = scored_experiment("dot", DATA)
        path, bench = LIBRARIES[library]
        self.run_experiment(json.dumps(text))
        for snr_db, known_fj in cases:
            with self.subTest(snr_db=snr_db):
                target = ["--max-error", 0] if math.isinf(snr_db) else ["--min-snr", f"{snr_db}dB"]
                self.voltadd("pick", "out", "-o", "d.yaml", *target)
                self.voltadd("export", "d.yaml", "--out", "x", "--vectors", 1)
                theirs = measured(self.folder / "x/datapath_mapped.v", DATA / path, bench, text)
                own = self.json("evaluate", "d.yaml")
                self.assertGreaterEqual(theirs["snr_db"], snr_db)
                self.assertLessEqual(theirs["delay_ps"], text["clock_period"])
                self.assertAlmostEqual(own["delay_ps"] / theirs["delay_ps"], 1, delta=0.01)
                self.assertAlmostEqual(own["energy_fj"] / theirs["energy_fj"], 1, delta=0.05)
                ratios.append(theirs["energy_fj"] / known_fj)
                self.assertLess(ratios[-1], 1)
        check = self.json("verify", "d.yaml", "--sta", "--liberty", DATA / path)
        self.assertTrue(check["met"] and check["equivalent"], check)
        self.assertAlmostEqual(own["delay_ps"] / (text["clock_period"] - check["sta_slack_ps"]), 1, delta=0.01)
        self.assertEqual(len(ratios), 4)
        self.assertLess(statistics.mean(ratios), 0.94)

    def test_on_a_chip_the_yardstick_finds_the_clock_met_and_the_energy_at_routed_wires(self):
        # The bounds that docs/chip.md states.
        text, _, _ = scored_experiment("blur", DATA)
        for library, period_ps in (("sky130hd", 3000), ("sg13g2", 2000), ("gf180", 11000)):
            with self.subTest(library):
                path, bench = LIBRARIES[library]
                text.update(technology={"liberty": str(DATA / path)}, clock_period=period_ps, chip=True, min_snr=35)
                own = optimized(self.run_experiment(json.dumps(text), "--selected-only", "--effort", 0.05))[0]["selected"]
                self.voltadd("pick", "out", "-o", "d.yaml")
                self.voltadd("export", "d.yaml", "--out", "x", "--vectors", 1)
                verilog = self.folder / "x/datapath_mapped.v"
                theirs = measured(verilog, DATA / path, replace(bench, wire_ff=ROUTED_FF[library]), text)
                self.assertLessEqual(theirs["delay_ps"], period_ps)
                self.assertAlmostEqual(own["energy_fj"] / theirs["energy_fj"], 1, delta=0.03)
                self.assertNotRegex(verilog.read_text(), r"1'b|dfxbp|__fah")
                self.assertTrue(self.json("verify", "d.yaml", "--sta", "--liberty", DATA / path)["met"])
