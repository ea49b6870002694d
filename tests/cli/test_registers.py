"""Adders between flip-flops, and what a single adder's results say that they leave out."""
import json
import re

from datapath_checks import DatapathCase
from harness import ROOT, needs, optimized
from scoring import cost_of, points_of


def adder(**more):
    return json.dumps({"technology": "freepdk45", "cells": "library", "clocking": "pipeline", "clock_period": 400,
                       "circuits": {"topology": "auto", "width": 5}, "search": {"effort": 0.05}, **more})


class Registers(DatapathCase):
    @needs("iverilog")
    def test_live_bits_pay_for_flip_flops_and_the_sum_comes_two_clocks_later(self):
        bare = optimized(self.run_experiment(adder(), out="bare"))[0]["points"][-1]
        results = self.run_experiment(adder(registers=True))
        points = optimized(results)[0]["points"]
        self.assertEqual(points[-1]["flip_flops"], 5 + 5 + 6)
        self.assertLess(points[len(points) // 2]["flip_flops"], 16)
        self.assertGreater(points[-1]["energy_fj"], 2 * bare["energy_fj"])
        textbook = next(front for front in results["fronts"] if front["strategy"] == "textbook")
        for energy_fj, error in points_of(textbook):
            self.assertLessEqual(cost_of(points_of(optimized(results)[0]), error), energy_fj)
        self.assertEqual(textbook["points"][-1]["flip_flops"], 16)

        self.voltadd("pick", "out", "--max-error", 0, "-o", "d.yaml")
        self.assertSameFigures(self.json("evaluate", "d.yaml"), points[-1], "energy_fj", "error", "delay_ps")
        self.voltadd("export", "d.yaml", "--out", "x", "--vectors", 100)
        pairs = [(a, (7 * a + 3) % 32) for a in range(32)]
        self.check_in_icarus("adder", [[*pair, word] for pair, word in zip(pairs, [0, 0, *map(sum, pairs)])])
        self.voltadd("pick", "out", "--point", len(points) // 2, "-o", "d.yaml")
        self.voltadd("export", "d.yaml", "--out", "x", "--vectors", 100)
        self.check_in_icarus("adder")

    @needs("sta", "yosys")
    def test_the_clock_covers_the_flip_flops_in_opensta(self):
        self.run_experiment(adder(registers=True, max_error=1), "--selected-only")
        # The bounds that docs/exports.md states for one supply, and for steps between supplies.
        for strategy, bound in (("uniform", 0.005), ("optimized", 0.02)):
            self.voltadd("pick", "out", "--strategy", strategy, "-o", "d.yaml")
            check = self.json("verify", "d.yaml", "--sta")
            self.assertTrue(check["met"] and check["equivalent"], check)
            self.assertAlmostEqual(check["sta_slack_ps"], check["model_slack_ps"], delta=bound * 400)

    @needs("sta", "yosys")
    def test_a_driver_on_a_lower_supply_lengthens_the_setup_time(self):
        check = self.json("verify", ROOT / "tests/data/slow_data_edge.yaml", "--sta")
        self.assertAlmostEqual(check["sta_slack_ps"], check["model_slack_ps"], delta=0.02 * 400)

    def test_a_file_with_too_short_a_setup_time_for_falling_data_is_named(self):
        own = (ROOT / "models/freepdk45.yaml").read_text()
        design = (ROOT / "tests/data/slow_data_edge.yaml").read_text().replace("freepdk45", "own.yaml")
        for text, is_short in ((own, False), (re.sub(r'(fall_constraint .*\(")[^"]*', r"\g<1>17, 23", own), True)):
            self.write("own.yaml", text)
            warnings = self.voltadd("evaluate", self.write("d.yaml", design)).stderr
            self.assertEqual("too short a setup time" in warnings, is_short, warnings)

    def test_results_without_registers_say_so(self):
        for registers in (False, True):
            printed = self.voltadd("run", self.write("e.yaml", adder(registers=registers, max_error=0)), "--selected-only",
                                   "--fresh").stdout
            self.assertEqual("egisters are left out" in printed, not registers, printed)

    def test_accumulate_warns_that_errors_are_not_fed_back(self):
        self.write("t.csv", "1\n2\n3\n")
        text = adder(cells="basic", inputs={"trace": "t.csv", "accumulate": 2})
        ran = self.voltadd("run", self.write("e.yaml", text), "--out", "out")
        self.mentions(ran.stderr, "one addition", "fed back", "docs/datapaths.md")
        for said in (ran.stdout, self.voltadd("pick", "out", "--point", 0).stderr):
            self.mentions(said, "SNR is for one addition")

    def test_an_adder_that_relies_on_its_trace_s_range_says_so_wherever_it_is_chosen(self):
        self.write("t.csv", "a,b\n" + "".join(f"{a},{b}\n" for a in range(4) for b in range(4)))
        text = adder(cells="basic", circuits={"topology": "auto", "width": 8}, inputs={"trace": "t.csv"}, max_error=0)
        ran = self.voltadd("run", self.write("e.yaml", text), "--out", "out")
        picked = self.voltadd("pick", "out", "-o", "d.yaml")
        for done in (ran, picked, self.voltadd("evaluate", "d.yaml")):
            self.mentions(done.stdout + done.stderr, "relies on")
        self.mentions(self.read("out/front.csv"), "relies_on_trace")
        self.assertTrue(optimized(json.loads(self.read("out/results.json")))[0]["selected"]["relies_on_trace"])
