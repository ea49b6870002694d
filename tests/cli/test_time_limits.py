"""What a search that is short of time gives. How closely the limit is kept is a benchmark: tests/bench/time_limits.py."""
import json

from datapath_checks import experiment
from harness import Case, optimized

SMALL = {"fir": [3, 11, 3], "input": "s8"}
RUSH = ("--effort", 1000, "--time-limit", "3s")
ADDER = {"technology": "freepdk45", "clock_period": "3 ns", "cells": "library", "clocking": "pipeline",
         "circuits": {"topology": "auto", "width": 8}}


class TimeLimits(Case):
    def test_a_rushed_search_still_answers_its_target(self):
        for text, options in ((experiment(SMALL, 5000, min_snr=20), ()),
                              (experiment(SMALL, 5000, min_snr=20, supply={"rails": [0.8, 1]}), ("--selected-only",)),
                              (json.dumps({**ADDER, "max_error": 8}), ())):
            with self.subTest(text):
                front, = optimized(self.run_experiment(text, *RUSH, *options))
                self.assertTrue(front["partial"])
                self.assertGreater(front["selected"]["error"]["mse"], 1)
                self.voltadd("pick", "out", "-o", "d.yaml")
                self.assertSameFigures(self.json("evaluate", "d.yaml"), front["selected"])

    def test_a_limit_that_is_not_reached_changes_nothing(self):
        for text in (experiment(SMALL, 900, min_snr=20, latency=1, supply={"rails": 2}), json.dumps({**ADDER, "max_error": 8})):
            free = self.run_experiment(text, "--effort", 0.01)
            self.assertEqual(self.run_experiment(text, "--effort", 0.01, "--time-limit", "1000 min", "--fresh"), free)
            self.assertFalse(free["partial"])

    def test_a_limit_too_short_for_one_mapping_is_said_and_costs_no_other_job(self):
        taps = [k * 7919 % 30011 - 15000 for k in range(1024)]
        text = json.loads(experiment({"fir": taps, "input": "s8"}, 20000, inputs={"gaussian": {"deviation": 30, "rows": 2048}}))
        text["circuits"].append({"name": "small", "datapath": {"fir": [1, 1], "input": "s2"}})
        done = self.voltadd("run", self.write("e.yaml", json.dumps(text)), "--out", "out", "--time-limit", "3s", "--effort", 0.01)
        self.assertRegex(done.stderr, r"too short for even one mapping.*allow \d+ s")
        large, small = optimized(json.loads(self.read("out/results.json")))
        self.assertEqual((large["partial"], large["points"]), (True, []))
        self.assertGreater(large["needed_time_s"], 3)
        self.assertTrue(small["points"])
        self.mentions(self.voltadd("pick", "out", "--front", "d", "--max-error", 0, status=3).stderr, "too short")
