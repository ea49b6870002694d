"""Searches that are long enough for a stage to pay, and loops against Yosys and ABC."""
import math
import re
import tempfile
from pathlib import Path

from datapath_checks import as_csv, exact_outputs, experiment, random_rows, read_rows
from harness import needs, needs_data, optimized
from latency_case import DEEP, EXACT_ONLY, LatencyCase
from latency_checks import LOOPS, loop_experiment, measured_loop, synthesized_loop


class Savings(LatencyCase):
    @needs("iverilog", "cc", "sta", "yosys")
    def test_a_stage_saves_energy_and_every_export_is_one_clock_late(self):
        written = self.front(experiment(DEEP, 1000, **EXACT_ONLY), 0.3)["selected"]
        self.assertEqual((written["latency"], "retiming" in written), (0, False))
        front = self.front(experiment(DEEP, 1000, latency=1, **EXACT_ONLY), 0.3)
        point = front["selected"]
        self.assertEqual(point["latency"], 1)
        self.assertLess(point["energy_fj"], 0.8 * written["energy_fj"])
        self.assertAlmostEqual(front["as_written"][-1]["energy_fj"], written["energy_fj"])
        self.assertAlmostEqual(front["saving"]["registers"], 1 - point["energy_fj"] / written["energy_fj"])
        self.assertSameFigures(self.json("evaluate", "d.yaml"), point, "energy_fj", "error", "latency")
        self.check_delayed(DEEP, 1)
        check = self.json("verify", "d.yaml", "--sta")
        self.assertTrue(check["met"] and check["equivalent"] and check["proven"], check)
        self.write("main.c", '#include <stdio.h>\n#include "x/datapath.h"\nint main(void) { datapath_state state = {0};\n'
                   '  for (int i = 1; i < 7; ++i) { datapath_inputs in = {i, 100, -i};\n'
                   '    printf("%d ", (int)datapath_step(&state, in).y); } }\n')
        self.call("cc", "-Wall", "-Werror", "-o", "main", "main.c")
        wanted = exact_outputs(DEEP, [{"a": i, "b": 100, "c": -i} for i in range(1, 6)])
        self.assertEqual(self.call("./main").stdout.split(), [str(word) for word, in [[0], *wanted]])

    def test_explain_shows_each_stage(self):
        point = self.front(experiment(DEEP, 1000, latency=1, chip=True, **EXACT_ONLY), 0.3)["selected"]
        explained = self.json("explain", "d.yaml")
        self.assertEqual(explained["latency"], 1)
        self.assertAlmostEqual(sum(stage["energy_fj"] for stage in explained["stages"]), point["energy_fj"])
        self.assertEqual(sum(stage["flip_flops"] for stage in explained["stages"]), point["flip_flops"])
        self.assertAlmostEqual(max(stage["longest_path_ps"] for stage in explained["stages"]), explained["critical_path_ps"], 3)
        self.mentions(self.voltadd("explain", "d.yaml").stdout, "the outputs come 1 clock later than written",
                      "Stage 0 starts at the inputs", "clock and ties")

    def test_a_sweep_is_one_plot_and_more_latency_never_costs_more(self):
        alone = [self.front(experiment(DEEP, 1000, **more), 0.15) for more in ({}, {"latency": 0}, {"latency": 1})]
        swept = optimized(self.run_experiment(experiment(DEEP, 1000, latency=[0, 1, 2]), "--effort", 0.15))
        self.assertEqual([front["label"] for front in swept], ["d, latency 0", "d, latency 1", "d, latency 2"])
        for fronts in (alone, swept):
            for less, more in zip(fronts, fronts[1:]):
                self.assertLessEqual(max(point["latency"] for point in more["points"]), more["latency"])
                for point in less["points"]:
                    self.assertLessEqual(min(own["energy_fj"] for own in more["points"]
                                             if own["error"]["mse"] <= point["error"]["mse"]), point["energy_fj"])
        self.assertLess(swept[1]["points"][-1]["energy_fj"], swept[0]["points"][-1]["energy_fj"])
        self.assertEqual(self.read("out/front.svg").count("d on freepdk45"), 1)
        self.mentions(self.read("out/front.svg"), "latency 0", "latency 2")
        self.assertNotIn("latency 0 wins", self.read("out/report.html"))
        self.assertIn(",latency,", self.read("out/front.csv").splitlines()[0])

    @needs("iverilog")
    def test_an_approximate_design_has_the_words_that_its_error_was_counted_on(self):
        fir = {"inputs": {"x": "s9"}, "outputs": ["y"], "reset": True,
               "signals": {"m": "21*x", "z": "reg(11*x)", "y": "reg(z - 11*m)"}}
        trace = {"trace": self.write("rows.csv", as_csv(random_rows(fir, 300, corners=0)))}
        text = experiment(fir, 550, latency=1, min_snr=45, inputs=trace, search={"selected_only": True})
        point = self.front(text, 0.2)["selected"]
        self.assertEqual(point["latency"], 1)
        self.voltadd("simulate", "d.yaml", "--words", "words.csv")
        _, words = self.exported_words(fir)
        width = int(re.search(r"output signed \[(\d+):0\] y", self.read("x/datapath.v"))[1]) + 1
        self.assertEqual(words[1:20], [[row["y"] % 2 ** width] for row in read_rows(self.folder / "words.csv")[:19]])

    def test_a_slow_die_errs_only_in_the_rows_that_are_late(self):
        self.front(experiment(DEEP, 1000, latency=1, timing_margin=0, **EXACT_ONLY), 0.3)
        self.write("d.yaml", self.read("d.yaml") + "variation: {delay: 3%, dies: 100}\n")
        figures = self.json("evaluate", "d.yaml")
        self.assertEqual(figures["latency"], 1)
        self.assertLess(figures["dies"]["closed_share"]["value"], 0.9)
        self.assertLess(figures["error"]["er"], 0.05)


@needs("yosys")
@needs_data("cells")
class Loops(LatencyCase):
    def test_the_fastest_clock_of_synthesis_is_met_with_less_energy(self):
        for formula in list(LOOPS)[::2]:
            # ABC takes no space in a path.
            with self.subTest(formula), tempfile.TemporaryDirectory() as folder:
                delay_ps, energy_fj, words = synthesized_loop(formula, "sg13g2", Path(folder))[0]
                self.front(loop_experiment(formula, "sg13g2", math.ceil(delay_ps)), 1)
                self.voltadd("export", "d.yaml", "--out", "x", "--vectors", 1)
                own_ps, own_fj, own_words = measured_loop(self.folder / "x/datapath_mapped.v", "sg13g2")
                self.assertEqual(own_words, words)
                self.assertLessEqual(own_ps, math.ceil(delay_ps))
                self.assertLess(own_fj, 0.8 * energy_fj)


class Seeds(LatencyCase):
    def test_a_seed_repeats_and_another_searches_anew(self):
        def energies(**search):
            return [point["energy_fj"] for point in self.front(experiment(DEEP, 1500, search=search), 0.01)["points"]]
        seeded = energies(seed=3)
        self.assertEqual(energies(seed=3), seeded)
        self.assertNotEqual(energies(), seeded)
