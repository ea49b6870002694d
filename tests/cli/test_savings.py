"""A saving is told against the best baseline that any search found, and what spoils a design is said."""
import json
import re

import yaml
from datapath_checks import DatapathCase, as_csv, experiment, random_rows
from harness import optimized
from own_library import clocked_library
from scoring import cost_of, points_of
from test_chip import FILTER

SMALL = {"fir": [1, 3, -2], "input": "s4"}
QUICK = ("--effort", 0.02, "--fresh")


def adder(width, period_ps, **more):
    return json.dumps({"technology": "freepdk45", "cells": "library", "clocking": "pipeline", "registers": True,
                       "clock_period": period_ps, "circuits": {"topology": "rca", "width": width}, "supply": {"rails": 1}, **more})


def fronts_of(results, strategy):
    return [points_of(front) for front in results["fronts"] if front["strategy"] == strategy]


class SavingsCase(DatapathCase):
    def assertNeverDearer(self, front, other, allowance=1.01):
        self.assertTrue(other)
        for energy_fj, error in other:
            self.assertLessEqual(cost_of(front, error), allowance * energy_fj)

    def printed(self, text, *options, status=0):
        done = self.voltadd("run", self.write("e.yaml", text), "--out", "out", *QUICK, *options, status=status)
        return " ".join((done.stdout + done.stderr).split())


class Baselines(SavingsCase):
    def test_the_textbook_takes_any_mapping_of_the_same_adder(self):
        results = self.run_experiment(adder(2, 500), *QUICK)
        self.assertNeverDearer(*fronts_of(results, "textbook"), *fronts_of(results, "optimized"), allowance=1)

    def test_on_listed_rails_the_baselines_are_those_of_the_best_single_one(self):
        both, *alone = (self.run_experiment(experiment(SMALL, 700, supply={"rails": rails}), *QUICK)
                        for rails in ([0.7, 1.0], [0.7], [1.0]))
        for results in alone:
            self.assertNeverDearer(*fronts_of(both, "textbook"), *fronts_of(results, "textbook"), allowance=1.02)
            self.assertNeverDearer(*fronts_of(both, "uniform"), *fronts_of(results, "optimized"), allowance=1.02)

    def test_more_rails_never_cost_more_in_runs_of_their_own(self):
        one, two, three = (fronts_of(self.run_experiment(experiment(SMALL, 300, supply={"rails": rails}), *QUICK), "optimized")[0]
                           for rails in (1, 2, 3))
        self.assertNeverDearer(two, one)
        self.assertNeverDearer(three, two)

    def test_more_effort_than_the_default_never_costs_more(self):
        usual, more = (self.run_experiment(adder(3, 350), "--effort", effort, "--fresh") for effort in (1, 1.2))
        for strategy in ("optimized", "textbook"):
            self.assertNeverDearer(*fronts_of(more, strategy), *fronts_of(usual, strategy))

    def test_a_slower_clock_never_costs_more_in_a_sweep_or_its_shards(self):
        text = experiment(SMALL, [400, 401, 402, 403], chip=True)
        results = self.run_experiment(text, *QUICK)
        for strategy in ("optimized", "textbook"):
            fronts = fronts_of(results, strategy)
            for faster, slower in zip(fronts, fronts[1:]):
                self.assertNeverDearer(slower, faster)
        last = optimized(results)[-1]
        for point in last["points"][1::4]:
            self.voltadd("pick", "out", "--clock", 403, "--energy-budget", point["energy_fj"], "-o", "d.yaml")
            self.assertSameFigures(self.json("evaluate", "d.yaml"), point)
        for shard in ("1/2", "2/2"):
            self.voltadd("run", "experiment.yaml", "--out", "parts", "--effort", 0.02, "--shard", shard)
        self.voltadd("merge", "parts", "--out", "merged")
        self.assertEqual(self.read("merged/results.json"), self.read("out/results.json"))

    def test_the_textbook_names_the_carry_network_that_it_has(self):
        results = self.run_experiment(adder(16, 600), *QUICK)
        (textbook,) = (front for front in results["fronts"] if front["strategy"] == "textbook")
        exact = textbook["points"][-1]
        self.assertEqual(exact["error"]["mae"], 0)
        self.assertGreater(len(exact["circuit"]["cells"]), 15)  # A ripple has 15, and needs a higher supply at this clock.


class Answers(SavingsCase):
    def test_a_second_rail_is_set_against_one_supply_at_the_target(self):
        datapath = {"fir": [3, 11, 3], "input": "s6"}
        text = self.printed(experiment(datapath, 900, supply={"rails": 2}, min_snr=30, chip={"regulator": "none"}),
                            "--selected-only")
        selected = {front["strategy"]: front["selected"] for front in json.loads(self.read("out/results.json"))["fronts"]}
        one_fj, two_fj = (selected[strategy]["energy_fj"] for strategy in ("uniform", "optimized"))
        self.assertLess(two_fj, one_fj)
        pattern = r"30 dB: ([\d.]+) fJ \(([\d.]+) .W\) on one supply, and ([\d.]+) fJ \(.*?\) on two \(([\d.]+)% less\)"
        for page in (text, self.read("out/report.html")):
            self.assertRegex(page, pattern)
        told = list(map(float, re.search(pattern, text).groups()))
        for figure, wanted in zip(told, (one_fj, one_fj / 0.9, two_fj, 100 * (1 - two_fj / one_fj))):
            self.assertAlmostEqual(figure / wanted, 1, delta=0.05)
        self.assertNotIn("needs a median", text)

    def test_no_credit_goes_to_a_rail_that_no_design_uses_and_a_slow_clock_is_a_frequency(self):
        text = self.printed(experiment(SMALL, "16 kHz", supply={"rails": 2}, min_snr=20))
        self.mentions(text, "No design uses a second rail; everything is at the lowest supply", "16 kHz")
        self.assertNotIn("e+07", text)

    def test_a_strobe_stays_exact_and_a_constant_output_is_told(self):
        datapath = {"inputs": {"x": "s8", "go": "u1", "tag": "u2"}, "outputs": ["y", "valid", "label"],
                    "signals": {"y": "reg(x + reg(x))", "valid": "reg(go)", "label": "reg(tag)"}}
        rows = random_rows(datapath, 300)
        self.write("rows.csv", as_csv(rows))
        self.mentions(self.printed(experiment(datapath, min_snr=15, inputs={"trace": "rows.csv"})),
                      "output 'label' has become a constant")
        for target in (["--min-snr", "15dB"], ["--max-error", 1e9]):
            self.voltadd("pick", "out", *target, "-o", "d.yaml")
            self.assertEqual([words[1] for words in self.simulated(datapath, rows)][1:], [row["go"] for row in rows][:-1])
        marked = {**datapath, "outputs": {"y": {}, "valid": {}, "label": {"exact": True}}}
        self.assertNotIn("constant", self.printed(experiment(marked, min_snr=15, inputs={"trace": "rows.csv"})))
        self.voltadd("pick", "out", "-o", "d.yaml")
        self.assertEqual([words[2] for words in self.simulated(datapath, rows)][1:], [row["tag"] for row in rows][:-1])

    def test_held_back_rows_that_miss_the_target_are_told(self):
        loud = random_rows({"inputs": {"x": "s8"}}, 300)
        self.write("rows.csv", as_csv(loud + [{"x": row["x"] // 32} for row in loud[:100]]))
        text = experiment({"fir": [1, 2, 1], "input": "s8"}, min_snr=25, inputs={"trace": "rows.csv", "holdout": "25%"})
        self.mentions(self.printed(text), "held back miss the target", "not 25")

    def test_a_clock_that_the_exact_design_misses_is_told_with_a_period_that_it_meets(self):
        datapath = {"fir": [1, 3], "input": "s4"}
        for period_ps, more, status in ((60, {}, 0), (200, {}, 0), (60, {"min_snr": 20}, 3)):
            needed = re.search(r"exact design misses the clock.*?about (\d+) ps",
                               self.printed(experiment(datapath, period_ps, **more), status=status))
            self.assertNotIn("misses the clock", self.printed(experiment(datapath, int(needed[1]), max_error=0)))
            self.assertLess(int(needed[1]), 330)


class ImpossibleTables(SavingsCase):
    def cells(self, technology):
        text = self.printed(experiment(FILTER, technology=technology, max_error=0), "--selected-only")
        self.voltadd("pick", "out", "-o", "d.yaml")
        return text, {cell["cell"] for cell in yaml.safe_load(self.read("d.yaml"))["mapped"]["cells"].values()}

    def test_a_cell_that_gives_energy_back_is_named_once_and_used_only_on_trust(self):
        self.write("cells.lib", clocked_library(1.2, with_false_cell=True))
        made = self.voltadd("characterize", "--liberty", "cells.lib", "--out", "t.yaml")
        self.mentions(made.stderr, "own_dff_false give a negative energy for a whole cycle")
        for technology in ("t.yaml", {"liberty": "cells.lib"}):
            text, cells = self.cells(technology)
            self.assertEqual(text.count("own_dff_false"), 1)
            self.assertEqual({cell for cell in cells if "dff" in cell}, {"own_dff"})
        self.assertIn("own_dff_false", self.cells({"liberty": "cells.lib", "trust": ["*_false"]})[1])
        self.write("d.yaml", json.dumps({**yaml.safe_load(self.read("d.yaml")), "technology": "t.yaml"}))
        self.mentions(self.voltadd("evaluate", "d.yaml").stderr, "own_dff_false", "its energy is too low")
