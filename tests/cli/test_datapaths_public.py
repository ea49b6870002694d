"""Datapaths in public libraries, against tuned word lengths through Yosys and ABC."""
import json
import math
import statistics

from cell_checks import LIBRARIES
from datapath_checks import measured, scored_experiment
from harness import DATA, Case, needs, needs_data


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
