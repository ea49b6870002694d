"""`topology: auto`, the textbook, and designs with cheap outputs, as a user meets them."""
import json
import random
import re

from harness import Case, needs, optimized
from scoring import cost_of, points_of

AUTO = "technology: freepdk45\nclock_period: 280 ps\ncircuits: {topology: auto, width: 6}\n"
# Every kind of output and of guess, with the same adder in Python and in Verilog.
EDITED = """circuit:
  topology: custom
  width: 8
  cells: {g4_3: [pg4, one3], g6_5: [pg6, or5]}
  carries: {4: one3, 5: g4_3, 6: a5}
  outputs: {0: 1, 1: b, 2: and, 3: or, 8: s7}
technology: freepdk45
clock_period: 400 ps
voltages: 0.9
"""
RULES = ["1", "b1", "a2 & b2", "a3 | b3", "a4 ^ b4 ^ 1", "a5 ^ b5 ^ (a4 | b4)", "a6 ^ b6 ^ a5",
         *["a7 ^ b7 ^ (a6 & b6 | (a6 ^ b6) & (a5 | b5))"] * 2]


class Auto(Case):
    def test_equal_input_gives_equal_bytes(self):
        for threads in (1, 3):
            self.run_experiment(AUTO + "clocking: pipeline\nsupply: {rails: 3}\nmax_error: 2\n", "--threads", threads,
                                "--effort", 0.05, out=threads)
        self.assertEqual(self.outputs("1"), self.outputs("3"))

    @needs("iverilog", "dot")
    def test_every_command_takes_a_picked_design(self):
        for settings in ("clocking: pipeline", "metric: er\ninputs: {signed: true, gaussian: {deviation: 4, rows: 1024}}"):
            fronts = self.run_experiment(AUTO + settings, "--effort", 0.05)["fronts"]
            for front in (fronts[0], fronts[4]):
                count = len(front["points"])
                for index in sorted({0, 1, count // 3, count // 2, count - 1}):
                    with self.subTest(settings=settings, strategy=front["strategy"], point=index):
                        self.voltadd("pick", "out", "--strategy", front["strategy"], "--point", index, "-o", "d.yaml")
                        point, again = front["points"][index], self.json("evaluate", "d.yaml")
                        self.assertSameFigures(again, point)
                        self.assertTrue(point["timing_closed"] and point["circuit"]["width"] == 6)
                        self.voltadd("explain", "d.yaml", "--operands", 5, 9)
                        self.voltadd("simulate", "d.yaml", "--samples", 100)
                        self.voltadd("export", "d.yaml", "--out", "x")
                        self.call("dot", "-Tsvg", "x/adder.dot")
                        self.call("iverilog", "-o", "testbench", "testbench.v", "adder_timed.v", cwd="x")
                        self.mentions(self.call("vvp", "testbench", cwd="x").stdout, "PASS")

    @needs("iverilog", "yosys", "verilator")
    def test_an_edited_design_is_the_adder_that_it_describes(self):
        rules = [re.sub(r"([ab])(\d)", r"\1[\2]", rule) for rule in RULES]
        word = eval("lambda a, b: " + " + ".join(f"(({rule}) << {k})" for k, rule in enumerate(rules)))
        bits = [[value >> k & 1 for k in range(8)] for value in range(256)]
        errors = [abs(a + b - word(bits[a], bits[b])) for a in range(256) for b in range(256)]
        for clocking in ("reset", "pipeline"):
            error = self.json("evaluate", self.write("d.yaml", f"{EDITED}clocking: {clocking}"))["error"]
            self.assertEqual((error["mae"], error["wce"]), (sum(errors) / len(errors), max(errors)))
            self.voltadd("export", "d.yaml", "--out", "x")
            self.call("iverilog", "-o", "testbench", "testbench.v", "adder_timed.v", cwd="x")
            self.mentions(self.call("vvp", "testbench", cwd="x").stdout, "PASS")
            # Verilator has no separate delays for rising and falling edges.
            self.call("verilator", "--lint-only", "--timing", "adder_timed.v" if clocking == "reset" else "adder.v", cwd="x")
        self.write("x/top.v", "module top (input [7:0] a, b, output equal);\n  wire [8:0] s, t;\n  adder dut (a, b, s);\n"
                   + "".join(f"  assign t[{k}] = {rule};\n" for k,
                             rule in enumerate(rules)) + "  assign equal = s == t;\nendmodule")
        self.call("yosys", "-q", "-p", "read_verilog adder.v top.v; prep -flatten -top top; sat -prove equal 1 -verify", cwd="x")

    def test_small_signed_data_gets_its_sign_copied(self):
        draw = random.Random(1)
        self.write("t.csv", "".join(f"{draw.randint(-8, 7)},{draw.randint(-8, 7)}\n" for _ in range(500)))
        fronts = self.run_experiment(AUTO.replace("6", "12") + "inputs: {trace: t.csv, signed: true}", "--effort", 0.05)["fronts"]
        for front in (fronts[0], fronts[4]):
            exact = front["points"][-1]
            self.assertEqual((exact["error"]["wce"], exact["circuit"]["outputs"]["11"]), (0, "s4"))
            self.assertGreater(exact["all_operands"]["wce"], 0)

    def test_the_summary_says_when_the_textbook_wins(self):
        self.write("e.yaml", AUTO.replace("auto", "ksa"))
        self.mentions(self.voltadd("run", "e.yaml", "--out", "out", "--effort", 0.05).stdout, "textbook", "topology: auto")
        self.mentions(self.read("out/front.svg"), "textbook")
        named = json.loads(self.read("out/results.json"))["fronts"]
        auto, = optimized(self.run_experiment(AUTO, "--effort", 0.05))
        for energy_fj, error in points_of(named[4]):
            self.assertLessEqual(cost_of(points_of(auto), error), energy_fj)
