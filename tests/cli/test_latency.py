"""Registers that the search moves, and stages on their own supplies, against exact integers and Icarus Verilog."""
import json
import re

from datapath_checks import experiment
from harness import ROOT, needs
from latency_case import DEEP, EXACT_ONLY, LatencyCase


class Latency(LatencyCase):
    @needs("iverilog")
    def test_without_latency_registers_of_one_enable_move(self):
        datapath = {"inputs": {"a": "u10", "b": "u10", "c": "u10", "en": "u1"}, "outputs": ["y"],
                    "signals": {"s": "reg(7*a + 11*b - 5*c, en)", "y": "reg(s, en)"}}
        point = self.front(experiment(datapath, 600, latency=0, **EXACT_ONLY))["selected"]
        self.assertEqual((point["latency"], "retiming" in point), (0, True))
        self.check_delayed(datapath, 0)

    @needs("iverilog", "yosys", "sta")
    def test_an_adder_between_registers(self):
        for topology in ("rca", "auto"):
            with self.subTest(topology):
                text = {"technology": "freepdk45", "clock_period": 400 if topology == "rca" else 275, "registers": True,
                        "circuits": {"topology": topology, "width": 16}, "supply": {"rails": 1}, "latency": 2, **EXACT_ONLY}
                latency = self.front(json.dumps(text), 0.05)["selected"]["latency"]
                self.assertGreater(latency, 0)
                self.stand_ins("adder")
                rows = [[int(word, 16) for word in line.split()] for line in self.read("x/vectors.txt").splitlines()]
                self.assertEqual([row[2] for row in rows[2 + latency:]], [a + b for a, b, _ in rows[:-2 - latency]])
                self.call("yosys", "-q", "equivalence.ys", cwd="x")
                self.assertEqual(self.json("simulate", "d.yaml", "--samples", 500)["simulated"]["wce_seen"], 0)
                self.assertEqual(self.json("explain", "d.yaml")["latency"], latency)

    def test_a_stored_design_opens_and_a_changed_one_is_refused(self):
        stored = ROOT / "tests/data/retimed"
        for name in ("filter", "mac", "ksa"):
            done = self.voltadd("evaluate", stored / f"{name}.yaml", "--json")
            self.assertEqual(done.stderr, "")
            stated_fj = float((stored / f"{name}.yaml").read_text().split()[3 + (name == "ksa")])
            self.assertAlmostEqual(json.loads(done.stdout)["energy_fj"], stated_fj)
        text = (stored / "filter.yaml").read_text()
        for old, new, message in ((r"retiming: \{latency: 1", "retiming: {latency: 2", "not equal to its design"),
                                  (r"retiming: \{latency: 1", "retiming: {latency: 0", "retiming: the lags of"),
                                  (r'(lags: \{\w+: ")', r"\g<1>1", "Lags hold only for the design"),
                                  (r"retiming: .*", "", "not equal to its design")):
            done = self.voltadd("evaluate", self.write("d.yaml", re.sub(old, new, text)), status=2)
            self.mentions(done.stderr, "d.yaml:", message)

    def test_bad_input(self):
        adder = {"circuits": {"topology": "rca", "width": 8}}
        for more, message in (({"latency": -1}, "from 0 to 16"), ({"latency": [1, "soon"]}, "latency[1]"),
                              ({**adder, "latency": 1}, "'registers: true'"), ({**adder, "modules": "stage"}, "'registers: true'"),
                              ({"modules": "bit"}, "expected 'stage'")):
            done = self.voltadd("run", self.write("e.yaml", experiment(DEEP, **more)), "--dry-run", status=2)
            self.mentions(done.stderr, "e.yaml:1", message)

    @needs("yosys")
    def test_a_module_with_no_clock_is_refused(self):
        self.write("m.v", "module m (input [3:0] a, b, output [7:0] y); assign y = a * b; endmodule\n")
        text = json.dumps({"technology": "freepdk45", "clock_period": 900, "circuits": {"rtl": "m.v"}, "latency": 1})
        self.mentions(self.voltadd("run", self.write("e.yaml", text), "--dry-run", status=2).stderr, "module m has no clock")


class Stages(LatencyCase):
    UNEVEN = {"inputs": {"a": "u8", "b": "u8", "en": "u1"}, "outputs": ["y"],
              "signals": {"p": "reg(a*b)", "q": "reg(p + 1, en)", "y": "reg(reg(q))"}}

    @needs("sta", "yosys", "iverilog")
    def test_rails_meet_only_at_flip_flops(self):
        for more in ({}, {"chip": {"regulator": "none"}}, {"supply": {"rails": 2}}):
            with self.subTest(more):
                text = experiment(self.UNEVEN, 1100, modules="stage", **more, **EXACT_ONLY)
                results = self.run_experiment(text, "--effort", 0.03)
                front, one = results["fronts"][:2]
                point = front["selected"]
                self.assertLess(point["energy_fj"], 0.97 * one["selected"]["energy_fj"])
                self.assertGreater(front["nlopt"]["calls"], 0)
                self.assertLessEqual(len(set(point["voltages"].values())), more.get("supply", {}).get("rails", 16))
                cells, crossings = point["mapped"]["cells"], 0
                for name, cell in cells.items():
                    for pin, net in cell["pins"].items():
                        driver = net.split(".")[0]
                        if driver in cells and point["voltages"][driver] != point["voltages"][name]:
                            crossings += 1
                            self.assertRegex(f"{name} {cell['cell']}", "dff|icg|clock|voltadd_shift", (pin, net))
                self.assertGreater(crossings, 0)
                self.voltadd("pick", "out", "-o", "d.yaml")
                check = self.json("verify", "d.yaml", "--sta")
                self.assertTrue(check["met"] and check["proven"], check)

    def test_a_budget_is_kept(self):
        front = self.front(experiment(DEEP, 1000, modules="stage", latency=1, energy_budget="200 fJ"), 0.02)
        self.assertLessEqual(front["selected"]["energy_fj"], 200)
        self.assertEqual(front["modules"], "stage")
