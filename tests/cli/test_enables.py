"""Enables, clock gates, resets and each output's own target, against Icarus, OpenSTA and the yardstick."""
import random
import re

from cell_checks import Bench, Netlist
from datapath_checks import MAC, DatapathCase, exact_outputs, experiment, metrics, random_rows
from harness import ROOT, needs, optimized
from own_library import clock_gate, clocked_library

FILTER = {"fir": [3, 11, 11, 3], "input": "s6", "enable": "en"}
EXACT = {"max_error": 0, "search": {"selected_only": True}}


def samples(every, count=64):
    draw = random.Random(1)
    return [{"x": x, "en": int(clock == 0)} for x in (draw.randint(-32, 31) for _ in range(count)) for clock in range(every)]


class Gating(DatapathCase):
    def selected(self, datapath, rows, **more):
        point = optimized(self.search(datapath, rows, **{**EXACT, **more}))[0]["selected"]
        self.voltadd("pick", "out", "-o", "d.yaml")
        return point

    def own_technology(self, attributes="", **more):
        return {"liberty": self.write("own.lib", clocked_library(1.2)[:-2] + clock_gate(1.2, attributes) + "}\n"), **more}

    def test_a_clock_is_gated_only_where_that_saves_energy(self):
        busy, idle = (self.selected(FILTER, samples(every), period_ps=3000) for every in (1, 16))
        self.assertEqual(idle["samples_per_clock"], 1 / 16)
        self.assertGreater(idle["clock_gates"], 0)
        self.assertAlmostEqual(idle["energy_per_sample_fj"], 16 * idle["energy_fj"])
        self.assertLess(idle["clock_energy_fj"], busy["clock_energy_fj"] / 4)
        share = f"lock takes {100 * idle['clock_energy_fj'] / idle['energy_fj']:.0f}% of the energy"
        for command in (["run", "experiment.yaml", "--out", "out", "--effort", 0.02], ["evaluate", "d.yaml"]):
            self.mentions(" ".join(self.voltadd(*command).stdout.split()), share, "A sample comes every 16 clocks")
        self.mentions(self.read("out/front.csv"), "clock_gates,energy_per_sample_fj")
        lone = {"inputs": {"x": "s6", "en": "u1"}, "signals": {"y": "x + reg(x[0], en)"}, "outputs": ["y"]}
        self.assertEqual(self.selected(lone, samples(2))["clock_gates"], 0)

    def test_the_built_in_clocked_cells_leak_like_gates_at_every_supply(self):
        """A latch that ngspice starts halfway draws a thousand times as much."""
        for name in ("freepdk45", "sky130"):
            for library in (ROOT / f"models/{name}.yaml").read_text().split("library (")[1:]:
                leaks_nw = dict(re.findall(r'cell \("(\w+)"\) .*cell_leakage_power : ([\d.e-]+)', library))
                for cell in ("va_dff_1", "va_dffr_1", "va_icg_1"):
                    self.assertLess(float(leaks_nw[cell]), 10 * float(leaks_nw["va_fa_1"]), (name, cell))
            self.assertGreater(self.selected(FILTER, samples(4), period_ps=6000, technology=name)["clock_gates"], 0)

    @needs("yosys")
    def test_the_yardstick_agrees_on_the_energy_of_a_gated_filter(self):
        rows = samples(8)
        point = self.selected(FILTER, rows, period_ps=9000, technology=self.own_technology(wire=0.5, output_load=5))
        self.voltadd("export", "d.yaml", "--out", "x", "--vectors", 1)
        self.assertRegex(self.read("x/datapath_mapped.v"), r"own_icg .*\.TE\(1'b0\)")
        netlist = Netlist(self.folder / "x/datapath_mapped.v", self.folder / "own.lib", Bench(0.5, 5, 60))
        self.assertAlmostEqual(point["energy_fj"] / netlist.run(rows, 9000)[0], 1, delta=0.05)

    @needs("sta", "iverilog", "yosys")
    def test_opensta_agrees_where_the_path_to_a_gate_is_the_longest(self):
        """The clock reaches a gate before it reaches the flip-flops, so its enable has less time."""
        datapath = {"inputs": {"x": "s8", "t": "s8"}, "signals": {"y": "reg(x, reg(x) + reg(t) > 100)"}, "outputs": ["y"]}
        for more in ({"technology": self.own_technology(), "period_ps": 9000},
                     {"chip": True, "supply": {"rails": 2}, "period_ps": 1200}):
            point = self.selected(datapath, random_rows(datapath, 200, corners=0), **more)
            self.assertGreater(point["clock_gates"], 0)
            check = self.json("verify", "d.yaml", "--sta")
            self.assertTrue(check["met"] and check["proven"], check)
            self.assertRegex(self.read("d.yaml"), check["endpoint"].split("/u_")[1] + r'"?: {cell: "?\w+_icg')
            self.assertAlmostEqual(point["delay_ps"] / (more["period_ps"] - check["sta_slack_ps"]), 1, delta=0.01)

    def test_a_library_with_no_usable_gate_gets_multiplexers_and_a_warning(self):
        technology = self.own_technology("dont_use : true;")
        self.assertEqual(self.selected(FILTER, samples(8), period_ps=9000, technology=technology)["clock_gates"], 0)
        self.mentions(self.voltadd("run", "experiment.yaml", "--dry-run").stderr, "own_icg is marked dont_use", "'trust'")
        trusted = self.selected(FILTER, samples(8), period_ps=9000, technology={**technology, "trust": "own_icg"})
        self.assertGreater(trusted["clock_gates"], 0)

    @needs("sta", "iverilog", "yosys")
    def test_an_asynchronous_reset_uses_the_flip_flops_pins_and_needs_no_clock(self):
        for active, level in (("low", 0), ("high", 1)):
            datapath = {**MAC, "module": "voice_mac", "clock": "clk_i", "reset": {"name": "clear", "active": active, "async": True}}
            self.selected(datapath, random_rows(MAC, 100), period_ps=3000, chip=active == "high")
            self.assertTrue(self.json("verify", "d.yaml", "--sta")["proven"])
            self.voltadd("export", "d.yaml", "--out", "x", "--vectors", 1)
            self.assertNotIn("va_dff_1", self.read("x/voice_mac_mapped.v"))
            self.mentions(self.read("x/voice_mac.sdc"), "clk_i", "set_false_path")
            self.write("x/own.v", f"""module own; reg clk = 0, clear = {level}; wire [5:0] y; wire valid;
voice_mac dut (.clk_i(clk), .clear(clear), .x(4'd5), .w(4'd3), .first(1'b0), .en(1'b1), .y(y), .valid(valid));
initial begin #1 clear = !clear; repeat (4) #1 clk = !clk; #1 $display("%d", y); clear = !clear; #1 $display("%d", y); end
endmodule""")
            for sources in (["voice_mac.v"], ["voice_mac_mapped.v", "cell_models.v"]):
                self.call("iverilog", "-o", "own", "own.v", *sources, cwd="x")
                self.assertEqual(self.call("vvp", "own", cwd="x").stdout.split(), ["15", "0"])


class Outputs(DatapathCase):
    def test_each_output_meets_its_own_target_at_every_point(self):
        signals = {"p": "a*b", "q": "3*a + b", "sign": "a - b < 0", "same": "a + b"}
        datapath = {"inputs": {"a": "s6", "b": "s6"}, "signals": signals,
                    "outputs": {"p": {"min_snr": "20 dB"}, "q": {"min_snr": 30}, "sign": {}, "same": {"exact": True}}}
        rows = random_rows(datapath, 300, corners=0)
        front = optimized(self.search(datapath, rows))[0]
        self.assertGreater(front["selected"]["error"]["mse"], 0)
        exact = list(zip(*exact_outputs(datapath, rows)))
        for place in range(0, len(front["points"]), 3):
            self.voltadd("pick", "out", "--point", place, "-o", "d.yaml")
            words = list(zip(*self.simulated(datapath, rows)))
            self.assertEqual(words[2:], exact[2:])
            for k, target in enumerate((20, 30)):
                snr_db = metrics([exact[k]], [words[k]])["snr_db"]
                self.assertGreaterEqual(snr_db, target)
                self.assertAlmostEqual(front["points"][place]["outputs"][k]["snr_db"] or snr_db, snr_db)
        self.assertRegex(self.voltadd("evaluate", "d.yaml").stdout, r"SNR by output: p .*\(target 20\), q .*\(target 30\)")

    def test_a_formula_that_cannot_be_built_gets_its_line_and_column(self):
        for formula, culprit, wanted in (("a ? b", None, "':'"), ("sat(a, b)", "b)", "such as s16"), ("b + abs(a, b)", ",", "')'"),
                                         ("b + a[2:5]", "[", "higher first"), ("a + min(b)", ")", "','"), ("a < b < 3", "< 3", "<"),
                                         ("reg(a, b, a)", ", a)", "')'"), ("a + b / 2", "/", ">>")):
            with self.subTest(formula):
                datapath = f'{{inputs: {{a: s6, b: s6}}, outputs: [y], signals: {{\n  y: "{formula}"}}}}'
                text = experiment("@").replace('"@"', datapath)
                complaint = self.voltadd("run", self.write("e.yaml", text), status=2).stderr
                column = int(re.search(r"e.yaml:2:(\d+)", complaint)[1]) - len('  y: "') - 1
                self.assertEqual(column, formula.index(culprit) if culprit else len(formula), complaint)
                self.mentions(complaint, wanted)

    def test_a_select_needs_no_quotes_on_a_line_of_its_own_and_a_leading_not_is_never_lost(self):
        text = ("technology: freepdk45\nclock_period: 2 ns\ncircuits:\n  datapath:\n    inputs: {a: s4, b: s4}\n"
                "    outputs: [y]\n    signals:\n      y: %s  # What? This: no more.\n")
        results = self.run_experiment(text % "reg(a > 0 ? a[2:0] : b, b)", "--effort", 0.01)
        self.assertEqual(results["fronts"][0]["circuit"]["datapath"]["signals"], {"y": "reg(a > 0 ? a[2:0] : b, b)"})
        for formula, *parts in (("!a + b", "e.yaml:8", "in quotes"), ("!a", "e.yaml:8", "in quotes"), ("! a", "in quotes"),
                                ("!a && b", "in quotes"), ("a ? b : c", "e.yaml:8:18", "'c'")):
            self.mentions(self.voltadd("run", self.write("e.yaml", text % formula), status=2).stderr, *parts)

    def test_names_that_would_break_a_file_are_refused(self):
        for keys in ({"module": "a b"}, {"module": "../up"}, {"module": "wire"}, {"module": "testbench"}, {"clock": "x"},
                     {"reset": {"name": "clk"}}, {"reset": {"name": "w"}}, {"reset": {"active": "up"}}):
            self.mentions(self.voltadd("run", self.write("e.yaml", experiment({**MAC, **keys})), status=2).stderr, "e.yaml:1:")
