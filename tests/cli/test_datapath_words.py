"""The words and errors of datapaths, against Python's integers, C and Icarus."""
import itertools
import random

from datapath_checks import (BLUR, DOT, DatapathCase, exact_outputs, experiment, metrics, random_block, random_datapath,
                             random_rows)
from harness import needs, optimized


class Words(DatapathCase):
    @needs("iverilog", "cc")
    def test_random_datapaths_give_the_same_words_by_every_route(self):
        for seed, datapath in [*enumerate(map(random_datapath, range(10))), *enumerate(map(random_block, (0, 1, 2, 5, 11)))]:
            rows = random_rows(datapath, 150, seed)
            exact = exact_outputs(datapath, rows)
            with self.subTest(datapath):
                points = optimized(self.search(datapath, rows, period_ps=9000))[0]["points"]
                self.assertEqual(points[-1]["error"]["wce"], 0)
                for place in (len(points) - 1, len(points) // 2):
                    self.voltadd("pick", "out", "--point", place, "-o", "d.yaml")
                    self.check_errors(points[place], exact, self.words_by_every_route(datapath, rows))

    def test_a_design_tuned_on_small_words_keeps_its_bound_on_every_input(self):
        datapath = {"inputs": {"a": "u4", "b": "s4", "c": "u3"}, "signals": {"t": "3*a - b", "y": "t + (t >> 1) + 2*c"},
                    "outputs": ["y"]}
        small = [{"a": a, "b": b, "c": c} for a, b, c in itertools.product(range(6), range(-2, 3), range(4))]
        every = [dict(zip("abc", row)) for row in itertools.product(range(16), range(-8, 8), range(8))]
        points = optimized(self.search(datapath, small))[0]["points"]
        self.assertGreater(len(points), 3)
        for place, point in enumerate(points):
            self.voltadd("pick", "out", "--point", place, "-o", "d.yaml")
            errors = metrics(exact_outputs(datapath, every), self.simulated(datapath, every))
            self.assertLessEqual(errors["wce"], point["wce_bound"])
        self.assertEqual(points[-1]["wce_bound"], 0)

    def test_the_short_form_of_a_filter_is_its_convolution(self):
        taps = [3, -7, 0, 29, 29, -7, 48, 1]
        rows = random_rows({"inputs": {"x": "s5"}}, 60)
        self.search({"fir": taps, "input": "s5"}, rows, "--selected-only", max_error=0)
        self.voltadd("pick", "out", "-o", "d.yaml")
        wanted = [[sum(tap * rows[time - k - 1]["x"] for k, tap in enumerate(taps) if time > k)] for time in range(len(rows))]
        self.assertEqual(self.simulated({"outputs": ["y"]}, rows), wanted)

    def test_an_accumulator_s_snr_holds_with_its_own_results_fed_back(self):
        draw = random.Random(1)
        rows = [{"p": draw.randint(-32, 31), "keep": int(time % 16 > 0), "first": int(time % 16 == 0)} for time in range(800)]
        datapath = {**DOT, "inputs": {**DOT["inputs"], "first": "u1"}, "outputs": {"y": {"when": "first"}}}
        results = self.search(datapath, rows, min_snr="20 dB", inputs={"trace": "rows.csv", "holdout": "25%"})
        point = optimized(results)[0]["selected"]
        self.assertTrue(20 <= point["snr_db"] < 40, point["snr_db"])
        self.assertIsNone(point.get("wce_bound"))
        self.voltadd("pick", "out", "-o", "d.yaml")
        for figures, own in ((point, rows[:600]), (point["validation"], rows[600:])):
            counted = [row["first"] for row in own]
            self.check_errors(figures, *(list(itertools.compress(words, counted))
                                         for words in (exact_outputs(datapath, own), self.simulated(datapath, own))))

    def test_uniform_inputs_are_labelled_as_sampled(self):
        results = self.run_experiment(experiment(BLUR), "--effort", 0.02)
        self.voltadd("pick", "out", "--point", 1, "-o", "d.yaml")
        self.mentions(self.voltadd("evaluate", "d.yaml").stdout, "sampled")
        rows = random_rows(BLUR, 20000, corners=0)
        self.assertAlmostEqual(optimized(results)[0]["points"][1]["error"]["mse"] /
                               metrics(exact_outputs(BLUR, rows), self.simulated(BLUR, rows))["mse"], 1, delta=0.05)
