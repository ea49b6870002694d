"""The transistor-level checks, on public model cards."""
import os
import re

from harness import DATA, Case, needs, needs_data, optimized

CARDS = ["--spice", DATA / "spice/freepdk45_NMOS_VTG.inc", DATA / "spice/freepdk45_PMOS_VTG.inc", "--nmos", "NMOS_VTG",
         "--length", "50nm", "--nmos-width", 90, "--supply", 0.8, 1.0, "--points", 2]
EXPERIMENT = "technology: freepdk45\nclock_period: 140%\ncircuits: [{topology: ksa, width: 4}]\n"


@needs("ngspice")
@needs_data("spice")
class Spice(Case):
    def verify(self, **options):
        return self.json("verify", "d.yaml", "--spice", "--samples", 8, "--model-dir", DATA / "spice", **options)

    def check_close(self, result, pessimism=0.10):
        self.assertTrue(result["all_on_time"])
        self.assertGreater(len(result["paths"]), 2)
        for path in result["paths"]:
            self.assertTrue(-0.10 < path["model_error"] < pessimism, path)
        self.assertLess(abs(result["energy"]["model_error"]), 0.15)

    def test_optimized_designs_hold_in_spice(self):
        # The bounds that docs/technologies.md states.
        for technology, pessimism in (("freepdk45", 0.10), ("sky130", 0.20)):
            with self.subTest(technology):
                front, = optimized(self.run_experiment(EXPERIMENT.replace("freepdk45", technology)))
                self.voltadd("pick", "out", "--point", len(front["points"]) - 1, "-o", "d.yaml")
                result = self.verify()
                self.check_close(result, pessimism)
                self.assertEqual([word["spice"] for word in result["words"]], [word["sum"] for word in result["words"]])

    def test_a_design_with_level_shifters_and_cells_off_holds(self):
        self.write("d.yaml", """circuit: {topology: rca, width: 3}
clock_period: 500
technology: freepdk45
supply: {level_shifters: true}
voltages: {default: 0.7, sum2: 1.0, g2_0: 1.0, sum0: off}""")
        self.check_close(self.verify())

    def test_the_exported_deck_runs_by_itself(self):
        self.write("d.yaml", "circuit: {topology: rca, width: 2}\nclock_period: 300\ntechnology: freepdk45\nvoltages: 0.9")
        self.voltadd("export", "d.yaml", "--out", "x", "--model-dir", DATA / "spice", "--operands", 3, 2)
        log = self.call("ngspice", "-b", "adder.sp", cwd="x").stdout
        self.assertEqual([float(volts) > 0.45 for volts in re.findall(r"add0_bit\d += +(\S+)", log)], [True, False, True])
        self.assertTrue(1e-15 < float(re.search(r"energy0 += +(\S+)", log)[1]) < 1e-13)

    def test_characterizing_again_gives_the_built_in_delays(self):
        self.voltadd("characterize", *CARDS, "--pmos", "PMOS_VTG", "-o", "again.yaml")
        design = "circuit: {topology: ksa, width: 8}\nclock_period: 300\nvoltages: 1.0\ntechnology: "
        paths = [self.json("explain", self.write("d.yaml", design + name))["critical_path_ps"]
                 for name in ("again.yaml", "freepdk45")]
        self.assertAlmostEqual(paths[0] / paths[1], 1, delta=0.01)

    def test_a_missing_or_failing_ngspice_is_explained(self):
        self.mentions(self.voltadd("characterize", *CARDS, "--pmos", "absent", status=1).stderr, "ngspice failed", "absent")
        bare = {**os.environ, "PATH": ""}
        self.mentions(self.voltadd("characterize", *CARDS, "--pmos", "p", status=1, env=bare).stderr, "install ngspice")
