"""Variation, NLopt's part in the search, and searches that are short of time."""
import csv
import io
import json
import os
import random
import statistics
from pathlib import Path

from harness import SMALL, VOLTADD, Case, optimized
from scoring import cost_of, energy_excess, points_of

VARIED = "technology: reference\nclock_period: 220 ps\ncircuits: {topology: ksa, width: 8}\nvariation: {threshold: 20 mV}\n"
WITHOUT_NLOPT = {**os.environ, "LD_PRELOAD": str(Path(VOLTADD).parent / "tests/libfailing_nlopt.so")}


class Dies(Case):
    def test_a_picked_design_has_its_figures_again_and_plain_dies_agree(self):
        front, = optimized(self.run_experiment(VARIED.replace("8}", "3}").replace("220", "170") + "energy_budget: 9", "--effort",
                                               0.1))
        point = front["selected"]
        self.assertTrue(8.999 < point["energy_fj"] <= 9)
        self.voltadd("pick", "out", "-o", "d.yaml")
        again = self.json("evaluate", "d.yaml")
        for key in point.keys() - {"voltages"}:
            self.assertSameFigures(again, point, key)
        self.mentions(self.voltadd("evaluate", "d.yaml").stdout, "3000 sampled dies", "holds on 99%", "99th percentile")
        draw, errors = random.Random(1), []
        for _ in range(300):
            delays = {cell: {"p": 30, "s": 30, "g": 25 if cell.endswith("_0") else 28}[cell[0]] * volts / 1.2
                      * (0.8 / (volts - 0.4 - draw.gauss(0, 0.02))) ** 1.5 for cell, volts in point["voltages"].items()}
            self.write("die.yaml", json.dumps({"circuit": front["circuit"], "clock_period": 170, "delays": delays}))
            errors.append(self.json("evaluate", "die.yaml")["error"]["mae"])
        self.assertLess(abs(statistics.fmean(errors) - point["error"]["mae"]), 3.5 * statistics.stdev(errors) / 300 ** 0.5)
        row = next(row for row in csv.DictReader(io.StringIO(self.read("out/front.csv"))) if row["selected"] == "true")
        self.assertEqual([float(row["error_low"]), float(row["error_high"])], point["dies"]["mae"]["ci95"])

    def test_equal_input_gives_equal_bytes(self):
        for threads in (1, 3):
            self.run_experiment(VARIED + "supply: {rails: 2}\nmetric: wce", "--threads", threads, "--effort", 0.05, out=threads)
        self.assertEqual(self.outputs("1"), self.outputs("3"))

    def test_designs_for_variation_beat_those_for_a_margin_on_the_same_dies(self):
        own, guessed = optimized(self.run_experiment(VARIED + "cases: [{name: a}, {name: b, search: {margin: 10%}}]", "--effort",
                                                     0.3))
        self.assertLess(points_of(own)[-1][1], points_of(guessed)[-1][1] / 100)
        self.assertLess(statistics.median(cost_of(points_of(own), error) / energy for energy, error in points_of(guessed)), 1)

    def test_bad_variations_and_unknown_delays_are_named(self):
        for variation, words in (("3%", "expected a map"), ("{threshold: 20}", "such as 20 mV"), ("{yield: 99%}", "either"),
                                 ("{delay: 3%, threshold: 0.02}", "either"), ("{delay: 3%, yield: 100%}", "less than 100%")):
            done = self.voltadd("run", self.write("e.yaml", f"{SMALL}variation: {variation}"), status=2)
            self.mentions(done.stderr, "e.yaml:4", "variation", words)
        design = "circuit: {topology: rca, width: 2}\nclock_period: 400\nvariation: {threshold: 20 mV}\n"
        self.mentions(self.voltadd("evaluate", self.write("d.yaml", design + "delays: 1"), status=2).stderr, "needs a technology")
        self.write("d.yaml", design + "technology: freepdk45\nvoltages: 0.8")
        self.assertEqual(self.voltadd("evaluate", "d.yaml").stderr, "")
        self.write("d.yaml", self.read("d.yaml").replace("20 mV", "60 mV"))
        self.mentions(self.voltadd("evaluate", "d.yaml").stderr, "no delays below", "extrapolated")

    def test_failures_of_nlopt_are_shown_and_cost_energy(self):
        self.write("e.yaml", VARIED)
        fronts, texts = [], []
        for env in (os.environ, {**WITHOUT_NLOPT, "NLOPT_LACKS": "lbfgs"}, WITHOUT_NLOPT):
            texts.append(self.voltadd("run", "e.yaml", "--fresh", "--effort", 0.2, env=env).stdout)
            fronts.append(json.loads(self.read("results/results.json"))["fronts"][0])
        whole, lacking, failing = fronts
        self.assertEqual(lacking["nlopt"]["failures"], 0)
        self.mentions(texts[2], "{failures} of {calls} NLopt calls failed".format(**failing["nlopt"]))
        self.assertLess(energy_excess(points_of(lacking), points_of(failing))[0], -0.3)
        self.assertLess(energy_excess(points_of(whole), points_of(failing))[0], -0.3)

    def test_a_long_search_logs_its_progress_and_gains_on_one_supply(self):
        self.write("e.yaml", "technology: freepdk45\nclock_period: 80%\ncircuits: {topology: rca, width: 200}")
        self.assertRegex(self.voltadd("run", "e.yaml", "--dry-run").stdout, r"\d+ (min|s) +to do")
        # A slow machine gets more time, so that its speed does not decide the test.
        for limit in ("7s", "20s", "60s"):
            self.assertRegex(self.voltadd("run", "e.yaml", "--fresh", "--time-limit", limit).stderr, r"\d+%.* about \d+ s left")
            front = json.loads(self.read("results/results.json"))["fronts"][0]
            self.assertTrue(front["partial"])
            if (gain := front["gains"]["uniform"]["energy_ratio"]["best"]) > 1.2:
                break
        self.assertGreater(gain, 1.2)
