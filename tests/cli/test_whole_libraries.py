"""Every file, cell, arc and table of a library is read or named. OpenSTA, Yosys and Icarus read the original files."""
import json

import yaml
from datapath_checks import MAC
from harness import ROOT, Case, needs
from liberty_checks import opensta_excess
from own_library import arc, clock_gate, clocked_library, flip_flop, full_library, library

LIBRARIES = ROOT / "tests/data/libraries"
FIR = {"datapath": {"fir": [1, 3, 1], "input": "s4"}}
HEAD = library(1.2).split("cell (")[0]
MEMORY = 'cell (ram) { area : 99; bus (Q) { direction : output; } pin (CK) { direction : input; capacitance : 1; } }\n'
RIPPLE = """module m (input [2:0] a, b, output [3:0] s); wire z, c1, c2;
own_tie0 t (.Y(z));
own_fa f0 (.A(a[0]), .B(b[0]), .C(z), .S(s[0]), .CO(c1));
own_fa f1 (.A(a[1]), .B(b[1]), .C(c1), .S(s[1]), .CO(c2));
own_fa f2 (.A(a[2]), .B(b[2]), .C(c2), .S(s[2]), .CO(s[3]));
endmodule"""


def inverting(text):
    return text.replace('next_state : "D"; clear : "!RN"', 'next_state : "!D"; preset : "!RN"')


class WholeLibraries(Case):
    def design(self, files, circuit=None, **more):
        text = {"technology": {"liberty": files}, "clock_period": "3 ns", "circuits": [circuit or FIR], "max_error": 0, **more}
        self.warnings = self.voltadd("run", self.write("e.yaml", json.dumps(text)), "--selected-only", "--effort", 0.03,
                                     "--fresh", "--out", "out").stderr
        self.voltadd("pick", "out", "-o", "d.yaml")
        return yaml.safe_load(self.read("d.yaml"))["mapped"]

    def sign_off(self, *files):
        """With the library's files, and with voltadd's own copy of them. Gives the longest path."""
        for given in (["--liberty", *files], []):
            check = self.json("verify", "d.yaml", "--sta", *given)
            self.assertTrue(check["met"] and check["equivalent"] and check["proven"], check)
            self.assertLess(abs(opensta_excess(check)), 0.001)
        return check["clock_period_ps"] - check["sta_slack_ps"]

    def passed_over(self, *arguments):
        done = self.voltadd("characterize", "--liberty", *arguments)
        self.printed = done.stderr
        listed = yaml.safe_load(done.stdout.split("\nresiduals:")[0])["source"].get("passed_over", [])
        return {name: entry["what"] for entry in listed for name in entry["names"]}

    @needs("sta", "yosys", "iverilog")
    def test_a_file_without_gates_is_pooled(self):
        whole = self.design(self.write("all.lib", clocked_library(1.2)))
        files = [self.write("a_flops.lib", HEAD + flip_flop("dff", 1.2, 0.006, "") + "}"),
                 self.write("gates.lib", full_library(1.2))]
        self.assertEqual(self.design(files), whole)
        self.sign_off(*files)

    @needs("sta", "yosys", "iverilog")
    def test_a_flip_flop_may_invert(self):
        file = self.write("qn.lib", inverting(clocked_library(1.2))[:-2] + clock_gate(1.2) + "}")
        looped = {**MAC, "reset": {"name": "rst_n", "active": "low", "async": True}}
        adder = {"cells": "library", "clocking": "pipeline", "registers": True}
        for circuit, more in ((FIR, {"latency": 1}), ({"datapath": looped}, {"chip": True}),
                              ({"topology": "rca", "width": 3}, adder)):
            with self.subTest(circuit):
                self.assertIn("own_dff", str(self.design(file, circuit, clock_period="6 ns", **more)))
                self.sign_off(file)

    @needs("sta", "yosys")
    def test_a_sum_that_is_made_from_its_carry_is_timed_through_it(self):
        plain = full_library(1.2)
        start = 'pin (S) { direction : output;  function : "A^B^C";\n'
        direct = plain[plain.index(start) + len(start):plain.index("}\npin (CO)")]
        chained = arc("CO", "negative", "", 0.2, 1.2, 0.7)
        paths_ps = []
        for arcs in (direct, direct + chained):
            self.design(self.write("c.lib", plain.replace(start + direct, start + arcs)),
                        {"netlist": self.write("m.v", RIPPLE)}, cells="library", clocking="pipeline")
            paths_ps.append(self.sign_off("c.lib"))
        self.assertGreater(paths_ps[1], paths_ps[0] + 200)
        # The sum can change while the carry stays, and then nothing would time it.
        self.write("c.lib", plain.replace(start + direct, start + chained))
        self.assertIn("lack a delay", self.passed_over("c.lib")["own_fa"])

    @needs("sta", "yosys")
    def test_the_search_sees_that_way_too(self):
        file = str(LIBRARIES / "carry_to_sum.lib")
        adder = {"topology": "rca", "width": 4}
        slow = self.design(file, adder, cells="library", clocking="pipeline")
        period_ps = 0.9 * self.sign_off(file)
        self.assertIn("'fa'", str(slow))
        self.design(file, adder, cells="library", clocking="pipeline", clock_period=period_ps, timing_margin=0)
        self.assertLess(self.sign_off(file), period_ps)

    def test_energy_against_the_other_output_s_load_is_read_at_the_least(self):
        text = (LIBRARIES / "opposite_output_power.lib").read_text()
        rows = '"0.01, 0.01", ' * 3 + '"0.01, 0.01"'
        cube = text.replace(rows, '"0.01, 0.5", "0.02, 0.5", "0.03, 0.5", "0.04, 0.5"')
        square = text.replace(rows, '"0.01, 0.02", "0.03, 0.04"').replace("_power(p3)", "_power(p)")
        cells = [self.voltadd("characterize", "--liberty", self.write("c.lib", own)).stdout.split("\nlibrary: |")[1]
                 for own in (square, cube)]
        self.assertEqual(*cells)
        self.assertIn("the load on another output", self.passed_over("c.lib")["DFF"])
        self.assertIn("DFF", str(self.design("c.lib")))

    def test_listed_thresholds_are_pooled_and_those_in_a_folder_are_not(self):
        files = [self.write("lib/hvt.lib", clocked_library(1.2)),
                 self.write("lib/lvt.lib", full_library(1.2).replace("own_", "lvt_").replace("0.002;", "0.0005;"))]
        cells = str(self.design(files))
        self.mentions(cells, "own_dff", "lvt_")
        self.mentions(self.warnings, "hvt.lib and lvt.lib are pooled")
        slow = self.write("slow.lib", full_library(1.2).replace("_tt_", "_ss_"))
        for given, words in (("lib", ["'match'", "list the files"]), ([files[0], slow], ["'corner'"])):
            text = {"technology": {"liberty": given}, "clock_period": 999, "circuits": FIR}
            refusal = self.voltadd("run", self.write("e.yaml", json.dumps(text)), status=2).stderr
            self.mentions(refusal, "several libraries", *words)
            self.assertNotIn("--", refusal)

    def test_all_that_is_passed_over_is_named_with_its_reason(self):
        def gate(name, pins="A", body=None, more=""):
            body = arc("A", "positive", "", 0.03, 1.2, 1) if body is None else body
            return (f"cell ({name}) {{ area : 50; {more} pin ({', '.join(pins)}) {{ direction : input; capacitance : 0.002; }}\n"
                    f'pin (Y) {{ direction : output; function : "A"; {body} }} }}\n')

        flop = flip_flop("NAME", 1.2, 0.006, "").replace("own_", "")
        timed = arc("A", "positive", "", 0.03, 1.2, 1)
        cases = {"wide": (gate("wide", "ABCDE"), "more than 4 inputs"),
                 "tri": (gate("tri", body='three_state : "A";'), "three-state"),
                 "latch": (gate("latch", more='latch (IQ, IQN) { enable : "A"; }'), "latches"),
                 "filler": ("cell (filler) { area : 1; }", "no output"),
                 "free": (gate("free", body=timed.split("internal_power")[0]), "internal_power"),
                 "untimed": (gate("untimed", body="internal_power" + timed.split("internal_power")[1]), "lack a delay"),
                 "odd_axis": (gate("odd_axis", body=timed.replace("(delays)", "(far)")), "output_net_length"),
                 "stray": (gate("stray", body=timed + arc("N1", "positive", "", 9, 1.2, 1)), "no input or output"),
                 "dynamic_current": (gate("ccs", more="dynamic_current () { when : A; }"), "tables of these kinds"),
                 "own_inv": (gate("own_inv"), "second time"),
                 "only_here": (gate("only_here"), "some supply lacks"),
                 "falling": (flop.replace("NAME", "falling").replace('on : "CK"', 'on : "!CK"'), "flip-flops that do not store"),
                 "scan": (flop.replace("NAME", "scan").replace('state : "D"', 'state : "D^RN"'), "logic before their data"),
                 "own_nand2_banned": ("", "dont_use"), "ram.lib": ("", "memories"), "pads.lib": ("", "no file has gates")}
        far = 'lu_table_template (far) { variable_1 : output_net_length; index_1 ("1, 2"); }\n'
        for volts in (1.2, 1.4):
            extra = "".join(text for name, (text, _) in cases.items() if volts == 1.2 or name != "only_here")
            self.write(f"g{volts}.lib", full_library(volts)[:-2] + far + extra + "}")
        self.write("ram.lib", HEAD + MEMORY + "}")
        self.write("pads.lib", library(3.3).split("cell (")[0] + gate("pad") + "}")
        reasons = self.passed_over("g1.2.lib", "g1.4.lib", "ram.lib", "pads.lib")
        self.assertEqual(set(reasons), set(cases))
        for name, (_, words) in cases.items():
            self.assertIn(words, reasons[name])
            self.assertRegex(self.printed, f"{words}.*{name}")
        self.mentions(self.printed, "warning: ram.lib is passed over")
        self.assertIn("without '1.2'", self.passed_over(".", "--match", "1.2")["g1.4.lib"])
        self.assertEqual(self.passed_over(self.write("plain.lib", library(1.2))), {})
        text = {"technology": {"liberty": "g1.2.lib"}, "clock_period": 999, "circuits": FIR}
        self.mentions(self.voltadd("run", self.write("e.yaml", json.dumps(text)), status=2).stderr,
                      "no usable flip-flop", "rise of one clock pin: falling")
