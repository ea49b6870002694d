"""Designs in a library's own cells, on the project's own Liberty files and built-in technologies."""
import csv
import json
import re

import yaml
from cell_checks import CellCase, experiment
from harness import needs, optimized
from measure import Bench, Netlist
from own_library import full_library

BENCH = Bench(0.5, 5, 50)
TECHNOLOGY = {"liberty": "own.lib", "wire": 0.5, "output_load": 5, "slew": 50}
AUTO = {"topology": "auto", "width": 6}
QUICK = ("--effort", 0.3)


class Cells(CellCase):
    def setUp(self):
        super().setUp()
        self.library = self.folder / self.write("own.lib", full_library(1.2))

    def search(self, *options, period_ps=700, circuit=AUTO, **more):
        text = experiment("", period_ps, circuit, **{"technology": TECHNOLOGY, **more})
        return self.run_experiment(text, *([] if "--effort" in options else QUICK), *options)

    def selected(self, **more):
        """The exact design, which is also written to d.yaml."""
        front, = optimized(self.search("--selected-only", **{"max_error": 0, **more}))
        self.voltadd("pick", "out", "-o", "d.yaml")
        return front["selected"]

    def cells(self):
        return [instance["cell"] for instance in yaml.safe_load(self.read("d.yaml"))["mapped"]["cells"].values()]

    @needs("yosys")
    def test_an_exact_adder_is_what_the_yardstick_measures_and_beats_basic_cells(self):
        point = self.selected()
        self.check_in_yardstick(point, self.library, BENCH, 700)
        self.assertNotIn("own_nand2_banned", self.cells())
        self.assertSameFigures(self.json("evaluate", "d.yaml"), point, "energy_fj", "error", "area_um2", "delay_ps", "power_uw")
        self.assertAlmostEqual(point["power_uw"], 1000 * point["energy_fj"] / 700)
        row = next(csv.DictReader(self.read("out/front.csv").splitlines()))
        self.assertTrue(all(float(row[key]) > 0 for key in ("area_um2", "delay_ps", "power_uw")), row)
        self.selected(cells="basic", overclock=False)
        self.voltadd("export", "d.yaml", "--out", "x", "--liberty", "own.lib")
        basic = Netlist(self.folder / "x/adder_mapped.v", self.library, BENCH)
        self.assertLess(point["energy_fj"], basic.run(basic.uniform_rows(), 700)[0])

    @needs("yosys")
    def test_every_point_s_netlist_has_the_error_reported_and_no_constant_input(self):
        for metric, signed in (("mae", False), ("mse", True), ("wce", False), ("er", True)):
            front, *baselines = self.search(circuit={"topology": "auto", "width": 4}, metric=metric,
                                            inputs={"signed": signed})["fronts"]
            self.assertIn("textbook", [baseline["strategy"] for baseline in baselines])
            self.assertGreater(len(front["points"]), 3)
            for index in range(0, len(front["points"]), 1 + len(front["points"]) // 4):
                self.voltadd("pick", "out", "--point", index, "-o", "d.yaml")
                self.voltadd("export", "d.yaml", "--out", "x")
                self.assertNotRegex(self.read("x/adder_mapped.v"), r"\.\w+\(1'b")
                rows = [{"a": a, "b": b} for a in range(16) for b in range(16)]
                words = Netlist(self.folder / "x/adder_mapped.v", self.library, BENCH).run(rows, 700)[1]
                errors = [abs(row["a"] + row["b"] - word["s"]) for row, word in zip(rows, words)]
                if not signed:
                    own = front["points"][index]["error"]
                    self.assertEqual((own["mae"], own["wce"]), (sum(errors) / 256, max(errors)))
                self.assertSameFigures(self.json("evaluate", "d.yaml"), front["points"][index])

    def test_the_same_bytes_at_any_thread_count(self):
        self.search("--threads", 1)
        alone = self.outputs()
        self.search("--threads", 3, "--fresh")
        self.assertEqual(self.outputs(), alone)

    def test_a_named_topology_keeps_its_graph(self):
        ripple, tree = (self.selected(period_ps=2000, circuit={"topology": name, "width": 8}) for name in ("rca", "ksa"))
        self.assertEqual(yaml.safe_load(self.read("d.yaml"))["circuit"]["topology"], "ksa")
        self.assertGreater(tree["area_um2"], 1.3 * ripple["area_um2"])
        text = experiment("", 560, {"topology": "rca", "width": 16}, technology=TECHNOLOGY, max_error=0)
        self.voltadd("run", self.write("e.yaml", text), *QUICK, status=3)

    @needs("yosys")
    def test_cells_that_are_not_to_be_used_and_limits_on_loads(self):
        self.selected(technology={**TECHNOLOGY, "dont_use": ["own_fa", "*nor*"]})
        self.assertFalse([cell for cell in self.cells() if "fa" in cell or "nor" in cell])
        for limit, share_of in (("max_capacitance : 0.0055;", lambda netlist, net: netlist.load[net][2] / 5.5),
                                ("max_transition : 0.085;", lambda netlist, net: max(netlist.slew[net]) / 85)):
            free, held = (max(share_of(netlist, gate.output) for gate in netlist.gates)
                          for netlist in map(self.netlist_under, ("", limit)))
            self.assertGreater(free, 1)
            self.assertLessEqual(held, 1)

    def netlist_under(self, limit):
        self.write("own.lib", full_library(1.2, limit))
        self.selected(period_ps=750, circuit={"topology": "sklansky", "width": 6})
        self.voltadd("export", "d.yaml", "--out", "x")
        return Netlist(self.folder / "x/adder_mapped.v", self.library, BENCH)

    @needs("yosys", "sta", "iverilog")
    def test_every_command_takes_a_mapped_design(self):
        self.selected(max_error=1)
        self.check_signoff()
        self.voltadd("export", "d.yaml", "--out", "x")
        self.call("iverilog", "-o", "testbench", "testbench.v", "adder_timed.v", cwd="x")
        self.mentions(self.call("vvp", "testbench", cwd="x").stdout, "PASS")
        self.assertLessEqual(self.json("explain", "d.yaml")["critical_path_ps"], 700)
        simulated = self.json("simulate", "d.yaml")
        self.assertAlmostEqual(simulated["simulated"]["mae"]["value"], simulated["model"]["mae"], delta=0.05)

    @needs("sta")
    def test_the_shortest_path_is_opensta_s(self):
        for more in ({}, {"technology": "freepdk45", "period_ps": 400, "supply": {"rails": [1.0]}}):
            self.selected(**more)
            self.voltadd("export", "d.yaml", "--out", "x")
            self.assertAlmostEqual(self.json("explain", "d.yaml")["shortest_path_ps"] / self.shortest_path_in_opensta_ps(), 1,
                                   delta=0.005)

    def test_a_netlist_that_differs_from_its_circuit_is_refused(self):
        self.selected()
        design = yaml.safe_load(self.read("d.yaml"))
        outputs = design["mapped"]["outputs"]
        outputs[0], outputs[1] = outputs[1], outputs[0]
        self.mentions(self.voltadd("evaluate", self.write("d.yaml", json.dumps(design)), status=2).stderr, "d.yaml", "output 0")

    @needs("yosys", "sta")
    def test_rails_are_modules_with_their_shifters_and_sign_off(self):
        for supply in ({"rails": 2}, {"rails": [0.6, 1.0], "level_shifters": True}):
            point = self.selected(technology="freepdk45", period_ps=200, timing_margin="5%", supply=supply)
            self.assertEqual(len(set(point["voltages"].values())), 2)
            self.assertAlmostEqual(200 - self.check_signoff()["sta_slack_ps"], point["delay_ps"], delta=0.02 * 200)
            self.voltadd("export", "d.yaml", "--out", "x")
            netlist = self.read("x/adder_mapped.v")
            domains = re.findall(r"create_power_domain PD\d+ -elements \{(\w+)\}", self.read("x/adder_mapped.upf"))
            self.assertEqual([bool(re.search(rf"adder_\w+ {name} ", netlist)) for name in domains], [True, True])
            self.assertEqual("shifter" in netlist, point["energy_breakdown_fj"]["level_shifters"] > 0)

    @needs("yosys", "sta")
    def test_a_library_s_level_shifter_is_where_it_was_paid_for(self):
        files = [self.write(f"own_{volts}.lib", full_library(volts)) for volts in (0.8, 1.4)]
        self.write("d.yaml", json.dumps({
            "circuit": {"topology": "rca", "width": 1}, "clock_period": 900, "clocking": "pipeline", "cells": "library",
            "technology": {"liberty": files}, "supply": {"level_shifters": True}, "voltages": {"default": 1.4, "n": 0.8},
            "mapped": {"cells": {"x": {"cell": "own_xor2", "pins": {"A": "a[0]", "B": "b[0]"}},
                                 "n": {"cell": "own_nand2", "pins": {"A": "a[0]", "B": "b[0]"}},
                                 "c": {"cell": "own_inv", "pins": {"A": "n.Y"}}}, "outputs": ["x.Y", "c.Y"]}}))
        figures = self.json("evaluate", "d.yaml")
        self.assertGreater(figures["energy_breakdown_fj"]["level_shifters"], 0)
        self.assertAlmostEqual(figures["area_um2"], 3 + 2 + 2 + 0.3)
        self.check_signoff("--liberty", *files)
        self.voltadd("export", "d.yaml", "--out", "x")
        self.assertEqual(self.read("x/adder_mapped.v").count("own_shifter "), 1)

    def test_a_stopped_search_is_partial_and_shards_merge(self):
        # The first mapping meets this clock, so the machine's speed does not decide the test.
        for limit in ("1ms", "0.2s"):
            front, = optimized(self.search("--time-limit", limit, "--effort", 1000, period_ps=6000,
                                           circuit={"topology": "auto", "width": 8}))
            self.assertTrue(front["partial"] and front["points"])
        self.search(circuit={"topology": ["rca", "auto"], "width": 3})
        for shard in ("1/2", "2/2"):
            self.voltadd("run", "experiment.yaml", "--out", "parts", "--shard", shard, *QUICK)
        self.voltadd("merge", "parts")
        self.assertEqual(self.outputs("parts"), self.outputs())

    def test_modules_budgets_traces_and_dies(self):
        built_in = {"technology": "freepdk45", "period_ps": 250}
        plain = self.selected(**built_in, modules="all")
        self.assertEqual(len(set(plain["voltages"].values())), 1)
        varied = self.selected(**built_in, modules="all", variation={"threshold": "20 mV", "dies": 200}, max_error=0.1)
        self.assertGreaterEqual(varied["dies"]["closed_share"]["value"], 0.95)
        for modules in ("bit", "cell"):
            self.assertLess(self.selected(**built_in, modules=modules)["energy_fj"], 1.03 * plain["energy_fj"])
        budget_fj = plain["energy_fj"] / 2
        point = self.selected(**built_in, energy_budget=budget_fj, max_error=20)
        self.assertTrue(0.6 * budget_fj < point["energy_fj"] <= budget_fj)
        text = experiment("", 700, AUTO, technology=TECHNOLOGY, min_snr="15 dB",
                          inputs={"signed": True, "gaussian": {"deviation": 4, "rows": 3000}, "holdout": "30%"})
        point = optimized(self.run_experiment(text, *QUICK, "--selected-only"))[0]["selected"]
        self.assertTrue(15 <= point["snr_db"] < 21 and point["validation"]["snr_db"] > 14, point["snr_db"])

    @needs("yosys")
    def test_the_narrowest_adders(self):
        for width in (1, 2):
            self.check_in_yardstick(self.selected(circuit={"topology": "auto", "width": width}), self.library, BENCH, 700)

    @needs("yosys")
    def test_a_users_verilog(self):
        own = self.selected()
        self.voltadd("export", "d.yaml", "--out", "x")
        back = self.selected(circuit={"netlist": "x/adder_mapped.v"})
        self.assertEqual(back["area_um2"], own["area_um2"])
        self.assertAlmostEqual(back["energy_fj"] / own["energy_fj"], 1, delta=0.005)
        self.assertAlmostEqual(back["delay_ps"] / own["delay_ps"], 1, delta=0.005)
        self.write("plus.v", "module plus (input [5:0] a, b, output [6:0] s); assign s = a + b; endmodule")
        for verilog in ("plus.v", "x/adder.v"):
            point = self.selected(circuit={"netlist": verilog})
            self.assertLess(point["energy_fj"], 1.15 * own["energy_fj"])
            self.check_in_yardstick(point, self.library, BENCH, 700, folder="y")

    def test_what_library_cells_need_is_said(self):
        def refusal(**more):
            text = experiment("", 700, AUTO, **{"technology": TECHNOLOGY, **more})
            return self.voltadd("run", self.write("e.yaml", text), status=2).stderr

        self.write("old.yaml", self.voltadd("characterize", "--liberty", "own.lib").stdout.split("\nlibrary:")[0])
        self.mentions(refusal(technology="old.yaml"), "e.yaml:1", "remake the file", "characterize --liberty")
        self.mentions(refusal(clocking="reset"), "pipeline")
        self.mentions(refusal(technology={"liberty": "absent.lib"}), "technology.liberty", "absent.lib")
