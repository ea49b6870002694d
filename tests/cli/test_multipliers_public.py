"""The bounds that docs/multipliers.md states, in public libraries. tests/bench/multipliers.py measures every point."""
import json
import statistics

from cell_checks import LIBRARIES, Netlist
from datapath_checks import as_csv
from harness import DATA, Case, needs, needs_data, optimized
from multiplier_checks import gated_filter, known_front, measured, samples
from scoring import cost_of, points_of


@needs("yosys", "sta", "iverilog")
@needs_data("cells")
class PublicMultipliers(Case):
    def test_the_front_lies_below_the_best_known(self):
        text, library, cases = known_front("u8_sg13g2")
        points = points_of(optimized(self.run_experiment(json.dumps(text)))[0])
        ratios = [cost_of(points, mae + 5e-5) / known_fj for mae, known_fj in cases]
        self.assertLess(statistics.mean(ratios), 0.88)
        self.assertLess(max(ratios), 1)
        for mae, known_fj in (cases[0], cases[12]):
            self.voltadd("pick", "out", "-o", "d.yaml", "--max-error", mae)
            self.voltadd("export", "d.yaml", "--out", "x", "--vectors", 1)
            energy_fj, own_mae = measured(self.folder / "x", "u8", library, text["clock_period"])
            self.assertLessEqual(own_mae, mae)
            self.assertLess(energy_fj, known_fj)
            self.assertAlmostEqual(cost_of(points, mae) / energy_fj, 1, delta=0.05)

    def test_idle_clocks_add_less_than_half_to_a_sample_s_energy(self):
        path, bench = LIBRARIES["sky130hd"]
        energies_fj = []
        for every in (1, 16):
            rows = samples(every, 150)
            self.write("rows.csv", as_csv(rows))
            own = optimized(self.run_experiment(gated_filter("sky130hd", 8000), "--effort", 0.05))[0]["selected"]
            self.voltadd("pick", "out", "-o", "d.yaml")
            self.voltadd("export", "d.yaml", "--out", "x", "--vectors", 1)
            energies_fj.append(every * Netlist(self.folder / "x/datapath_mapped.v", DATA / path, bench).run(rows, 8000)[0])
            self.assertAlmostEqual(every * own["energy_fj"] / energies_fj[-1], 1, delta=0.05)
        self.assertLess(energies_fj[1], 1.5 * energies_fj[0])
        self.assertTrue(self.json("verify", "d.yaml", "--sta", "--liberty", DATA / path)["met"])
