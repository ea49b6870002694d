"""The commands that take datapaths, and their bad input."""
import csv
import json

import yaml
from datapath_checks import BLUR, DOT, DatapathCase, as_csv, exact_outputs, experiment, limits, metrics, random_rows
from harness import needs, optimized
from scoring import cost_of, points_of


class Commands(DatapathCase):
    def test_the_front_is_never_above_its_baselines_and_a_design_reads_back(self):
        results = self.search(BLUR, random_rows(BLUR, 300), period_ps=350, supply={"rails": 2})
        fronts = {front["strategy"]: front for front in results["fronts"]}
        for better, worse in (("optimized", "uniform"), ("uniform", "textbook"), ("textbook", "truncated")):
            for energy_fj, error in points_of(fronts[worse]):
                self.assertLessEqual(cost_of(points_of(fronts[better]), error), energy_fj)
        self.assertEqual(set(fronts["optimized"]["saving"]), {"precision", "rails"})
        point = fronts["optimized"]["points"][-2]
        self.voltadd("pick", "out", "--energy-budget", point["energy_fj"], "-o", "d.yaml")
        (self.folder / "rows.csv").unlink()
        self.assertSameFigures(self.json("evaluate", "d.yaml"), point, "energy_fj", "error", "delay_ps", "area_um2", "snr_db")
        self.assertLessEqual(point["delay_ps"], 350)
        signals = self.json("explain", "d.yaml")["signals"]
        self.assertLessEqual({"v", "y"}, {signal["name"] for signal in signals})
        self.assertAlmostEqual(sum(signal["energy_fj"] for signal in signals) / point["energy_fj"], 1, delta=1e-6)
        self.assertAlmostEqual(sum(signal["error_share"] for signal in signals), 1, delta=1e-6)
        rows = list(csv.DictReader(self.read("out/front.csv").splitlines()))
        points = [point for front in results["fronts"] for point in front["points"]]
        self.assertEqual([int(row["flip_flops"]) for row in rows],
                         [json.dumps(point["mapped"]).count("va_dff") for point in points])
        self.assertEqual(fronts["truncated"]["points"][-1]["flip_flops"], 6 + 6 + 7)  # v, reg(v) and y, at their full widths.

    @needs("sta", "yosys", "iverilog")
    def test_a_design_on_two_rails_signs_off_and_a_faster_clock_does_not(self):
        self.search({**DOT, "reset": True}, random_rows(DOT, 200), "--selected-only", period_ps=600, min_snr="20 dB",
                    supply={"rails": 2})
        design = self.voltadd("pick", "out").stdout
        check = self.json("verify", self.write("d.yaml", design), "--sta")
        self.assertTrue(check["met"] and check["equivalent"] and check["proven"], check)
        self.assertAlmostEqual(check["sta_slack_ps"], check["model_slack_ps"], delta=0.02 * 600)
        self.write("d.yaml", design.replace("clock_period: 600 ps", "clock_period: 150 ps"))
        self.assertFalse(self.json("verify", "d.yaml", "--sta", status=1)["met"])

    def test_dies_close_at_the_yield_and_a_design_without_room_errs_on_many(self):
        rows = random_rows(DOT, 200)
        nominal, varied = (
            optimized(self.search(DOT, rows, "--selected-only", period_ps=600, max_error=1e-3, **more))[0]["selected"]
            for more in ({"timing_margin": 0}, {"variation": {"delay": "10%", "dies": 400, "yield": "99%"}}))
        self.assertLess(varied["delay_ps"], 0.97 * nominal["delay_ps"])
        self.assertGreaterEqual(varied["dies"]["closed_share"]["value"], 0.99)
        design = yaml.safe_load(self.voltadd("pick", "out").stdout)
        self.assertEqual(self.json("evaluate", self.write("d.yaml", json.dumps(design)))["dies"], varied["dies"])
        tight = self.json("evaluate", self.write("d.yaml", json.dumps({**design, "clock_period": 0.8 * varied["delay_ps"]})))
        self.assertLess(tight["dies"]["closed_share"]["value"], 0.05)
        self.assertGreater(tight["error"]["mse"], tight["nominal_error"]["mse"] + 1)

    def test_a_stopped_search_is_partial_and_its_designs_hold(self):
        datapath = {"fir": [5, -23, 47, 91, 47, -23, 5], "input": "s10"}
        results = self.run_experiment(experiment(datapath, 6000), "--time-limit", "1ms")
        self.assertTrue(results["partial"])
        self.voltadd("pick", "out", "--max-error", 0, "-o", "d.yaml")
        self.assertSameFigures(self.json("evaluate", "d.yaml"), optimized(results)[0]["points"][-1])

    def test_each_metric_meets_its_target(self):
        rows = random_rows(BLUR, 200)
        for metric, target in (("mae", 2), ("wce", 4), ("er", 0.6)):
            with self.subTest(metric):
                front = optimized(self.search(BLUR, rows, "--selected-only", metric=metric, max_error=target))[0]
                self.voltadd("pick", "out", "-o", "d.yaml")
                self.assertLessEqual(metrics(exact_outputs(BLUR, rows), self.simulated(BLUR, rows))[metric], target)
                self.assertLess(front["selected"]["energy_fj"], front["points"][-1]["energy_fj"])

    def test_threads_and_shards_change_no_byte(self):
        self.search(DOT, random_rows(DOT, 100), "--threads", 1, period_ps=[600, 900])
        for shard in ("1/2", "2/2"):
            self.voltadd("run", "experiment.yaml", "--effort", 0.02, "--out", "parts", "--shard", shard, "--threads", 3)
        self.voltadd("merge", "parts")
        self.assertEqual(self.outputs("parts"), self.outputs())

    def test_each_input_may_have_a_file_of_its_own_in_any_format(self):
        rows = random_rows(BLUR, 50)
        self.write("a.hex", "".join(f"{row['a']:x}\n" for row in rows))
        self.write("b.csv", as_csv([{"time": 0, "second": row["b"]} for row in rows]))
        apart = self.search(BLUR, rows, inputs={"trace": {"a": "a.hex", "b": "b.csv"}, "columns": {"b": "second"}})
        self.assertEqual(optimized(apart)[0]["points"], optimized(self.search(BLUR, rows))[0]["points"])

    @needs("iverilog", "cc")
    def test_names_that_other_languages_reserve_stay_names(self):
        datapath = {"inputs": {"wire": "u3", "state": "s3"}, "signals": {"begin": "reg(wire - state)", "module": "begin + 1"},
                    "outputs": ["module"]}
        rows = random_rows(datapath, 40)
        self.search(datapath, rows, max_error=0)
        self.voltadd("pick", "out", "-o", "d.yaml")
        self.assertEqual(self.words_by_every_route(datapath, rows), exact_outputs(datapath, rows))


class BadInput(DatapathCase):
    def refused(self, formula, trace="a,b,g\n1,2,1\n"):
        self.write("rows.csv", trace)
        return self.voltadd("run", self.write("e.yaml", f"""technology: freepdk45
clock_period: 1 ns
inputs: {{trace: rows.csv}}
circuits:
  - datapath:
      inputs: {{a: s8, b: u8, g: u1}}
      signals:
        y: {formula}
      outputs: [y]
"""), status=2).stderr

    def test_a_fault_in_a_formula_is_shown_by_line_and_column(self):
        for formula, culprit, words in (("a + bb", "bb", "unknown name"), ("a + 2*y", "y", "register"),
                                        ("reg(a + y)", "y", "type"), ("a*a*a*a*(a)*b", "*b", "32"),
                                        ("a / 2", "/", ">>"), ("a << b", "<<", "whole number"), ("'a + (b ]'", "]", "')'"),
                                        ("a + 0.5*b", ".5", "fraction")):
            with self.subTest(formula):
                self.mentions(self.refused(formula), f"e.yaml:8:{12 + formula.index(culprit)}:", "signals.y", words)

    def test_limits_are_named(self):
        self.mentions(self.refused("a << 60"), "e.yaml:8", "64")
        self.mentions(self.refused("(" * 5000 + "a" + ")" * 5000), "e.yaml:8", "100")
        text = experiment({"fir": [1] * 1025, "input": "s8"})
        self.mentions(self.voltadd("run", self.write("e.yaml", text), status=2).stderr, "1025 taps", "1024")

    def test_a_trace_must_fit_the_inputs(self):
        self.mentions(self.refused("a + b", "a,c,g\n1,2,1\n"), "rows.csv", "'b'")
        self.mentions(self.refused("a + b", f"a,b,g\n1,2,1\n1,{limits('u8')[1] + 1},1\n"), "rows.csv:3", "256")

    def test_a_netlist_that_is_not_its_precision_is_refused(self):
        self.search(BLUR, random_rows(BLUR, 50), max_error=0)
        design = self.voltadd("pick", "out").stdout
        self.write("d.yaml", design.replace("a + 2*b", "a + 2*b + 1"))
        self.mentions(self.voltadd("evaluate", "d.yaml", status=2).stderr, "d.yaml", "mapped")

    def test_a_fault_in_a_register_bit_that_no_trace_reaches_is_refused_by_name(self):
        counter = {"inputs": {"x": "u2"}, "types": {"y": "u24"}, "signals": {"y": "reg(y + x)"}, "outputs": ["y"]}
        self.search(counter, random_rows(counter, 50), period_ps=4000)
        design = yaml.safe_load(self.voltadd("pick", "out", "--max-error", 0).stdout)

        def flip_flop_behind(net):
            cell = design["mapped"]["cells"][net.rsplit(".", 1)[0]]
            return cell if "D" in cell["pins"] else flip_flop_behind(cell["pins"]["A"])

        top, below = (flip_flop_behind(design["mapped"]["outputs"][bit]) for bit in (23, 22))
        top["pins"]["D"] = below["pins"]["D"]
        self.write("d.yaml", json.dumps(design))
        for command in (["evaluate"], ["verify", "--sta"], ["export", "--out", "x"]):
            self.mentions(self.voltadd(*command, "d.yaml", status=2).stderr, "d.yaml", "not equal", "y[23]")
