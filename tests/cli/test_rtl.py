"""A user's module goes in, and its export runs in the user's own testbench."""
import json
import random

from datapath_checks import metrics
from harness import ROOT, needs
from rtl_checks import MODULES, RtlCase, drawn_rows

LOWPASS = {"rtl": str(MODULES / "lowpass.v"), "parameters": {"W": 6}, "outputs": {"out_data": {"when": "out_valid"}}}
LOWPASS_PORTS = {"in_valid": "u1", "in_data": "s6"}, {"out_valid": "u1", "out_data": "s8"}
LOWPASS_INSTANCE = "lowpass #(.W(6)) dut (clk, rst_n, in_valid, in_data, out_valid, out_data)"
HEAD = "module m (input clk, input other, input en, input [3:0] x, output reg [3:0] y);\n"


@needs("yosys", "iverilog")
class StandIn(RtlCase):
    def test_a_cheaper_filter_takes_the_source_s_place_with_the_snr_that_is_reported(self):
        rows = drawn_rows(LOWPASS_PORTS[0], 400)
        front = self.search(LOWPASS, rows, min_snr=15)
        point = front["selected"]
        self.assertLess(point["energy_fj"], 0.85 * front["points"][-1]["energy_fj"])
        source = self.in_testbench([LOWPASS["rtl"]], LOWPASS_INSTANCE, *LOWPASS_PORTS, rows)
        for sources in self.stand_ins("lowpass"):
            words = self.in_testbench(sources, LOWPASS_INSTANCE, *LOWPASS_PORTS, rows)
            self.assertEqual([valid for valid, _ in words], [valid for valid, _ in source])
            snr_db = metrics(*([[word] for valid, word in own if valid] for own in (source, words)))["snr_db"]
            self.assertAlmostEqual(snr_db, point["snr_db"], places=6)
        self.assertGreaterEqual(snr_db, 15)
        self.mentions(self.voltadd("explain", "d.yaml").stdout, "The exact design is proven equal to it",
                      "May be approximated: out_data, sum, tap[0], tap[1], tap[2], tap[3].", "Kept exact: out_valid.")
        self.write("other.v", "module other; lowpass #(.W(7)) dut (); endmodule")
        self.call("iverilog", "-o", "other", "other.v", "x/lowpass.v")
        self.mentions(self.call("vvp", "other", status=1).stdout, "designed for another W")

    def test_a_counter_is_no_feedback_and_leaves_the_error_a_bound(self):
        rows = drawn_rows({"x": "s5"}, 300)
        circuit = {"rtl": str(ROOT / "experiments/decimator.v"), "parameters": {"W": 5}}
        point = self.search(circuit, rows, min_snr=12, search={"selected_only": True})["selected"]
        self.assertTrue(0 < point["error"]["wce"] <= point["wce_bound"] < 16, point["wce_bound"])
        self.assertNotIn("silence", point)

    def test_a_packed_line_with_a_synchronous_reset_keeps_its_words(self):
        circuit = {"rtl": str(MODULES / "packed.v"), "types": {"x": "s8"}}
        rows = drawn_rows({"x": "s8"}, 60)
        self.search(circuit, rows)
        rows = [{**row, "reset": int(place == 30)} for place, row in enumerate(rows)]
        run = ["packed_line #(3, -2) dut (y, x, reset, clk)", {"x": "s8"}, {"y": "s10"}, rows, ("reset", 1)]
        source = self.in_testbench([circuit["rtl"]], *run)
        self.assertEqual(source[31], [-7])
        for sources in self.stand_ins("packed_line"):
            self.assertEqual(self.in_testbench(sources, *run), source)
        self.mentions(self.voltadd("explain", "d.yaml").stdout, "approximated: line[15:8], line[23:16], line[7:0], total, y.")
        del circuit["types"]
        self.mentions(self.read_only(circuit).stderr, "packed.v:8: x is not declared as signed", "types: {x: s8}")

    def test_control_stays_exact_in_a_design_that_errs(self):
        inputs, outputs = {"start": "u1", "sample": "u6", "shift": "u2"}, {"done": "u1", "status": "u4", "mean": "u8"}
        rows = drawn_rows(inputs, 300)
        front = self.search({"rtl": str(MODULES / "framed.v")}, rows, min_snr=10, search={"selected_only": True})
        run = ["framed dut (clk, rst_n, start, sample, shift, 4'd0, done, mean, status)", inputs, outputs, rows]
        source = self.in_testbench([MODULES / "framed.v"], *run)
        for sources in self.stand_ins("framed"):
            words = self.in_testbench(sources, *run)
            self.assertEqual([row[:2] for row in words], [row[:2] for row in source])
            self.assertAlmostEqual(metrics(*([row[2:] for row in own] for own in (source, words)))["snr_db"],
                                   front["selected"]["snr_db"], places=6)
        self.mentions(self.voltadd("explain", "d.yaml").stdout, "Kept exact: done, index, state, status.")

    def test_paths_that_the_trace_never_takes_stay_whole(self):
        circuit = {"rtl": self.write("m.v", """module m (input clk, input rst, input write, input [5:0] x, output reg [11:0] y);
          reg [5:0] gain;
          always @(posedge clk) if (rst) gain <= 45; else if (write) gain <= x;
          always @(posedge clk) y <= gain * x;
          endmodule""")}
        rows = [{"write": 0, "x": row["x"] & ~1} for row in drawn_rows({"x": "u6"}, 200)]
        self.search(circuit, rows, min_snr=20)
        later = [{"write": 0, "x": 62}, {"write": 1, "x": 20}, {"write": 0, "x": 63}, {"write": 0, "x": 0}]
        run = ["m dut (.*)", {"write": "u1", "x": "u6"}, {"y": "u12"}, later, ("rst", 1)]
        for sources in self.stand_ins("m"):
            words = self.in_testbench(sources, *run)
            self.assertAlmostEqual(words[1][0], 45 * 62, delta=500)
            self.assertAlmostEqual(words[3][0], 20 * 63, delta=500)
        self.voltadd("pick", "out", "--max-error", 0, "-o", "d.yaml")
        self.mentions(self.read("d.yaml"), "precision: {}")

    def test_the_user_s_own_dump_gives_the_rows_of_a_table(self):
        draw = random.Random(3)
        rows = [{"in_valid": int(draw.random() < 0.7), "in_data": draw.randint(-32, 31)} for _ in range(200)]
        self.in_testbench([LOWPASS["rtl"]], LOWPASS_INSTANCE, *LOWPASS_PORTS, rows)
        from_table = self.search(LOWPASS, rows)["selected"]
        from_dump = self.search(LOWPASS, inputs={"trace": "run.vcd"})
        self.mentions(from_dump["inputs_description"], "200 rows")
        self.assertSameFigures(from_dump["selected"], from_table)

    def test_an_export_never_replaces_the_source(self):
        self.search({"rtl": self.write("m.v", HEAD + "always @(posedge clk) y <= x + y; endmodule")})
        self.mentions(self.voltadd("export", "d.yaml", "--out", ".", status=2).stderr, "m.v was not made by voltadd")
        self.mentions(self.read("m.v"), "y <= x + y")


@needs("yosys")
class Reading(RtlCase):
    def test_what_cannot_be_taken_is_refused_with_its_line_and_the_way_out(self):
        for body, *parts in (
                ("reg [3:0] r; always @(posedge clk) r <= x;\nalways @(posedge other) y <= r;", "m.v:3", "two clocks", "enable"),
                ("\nalways @* if (en) y = x;", "m.v:3", "'y' is a latch", "every path"),
                ("\nreg [3:0] ram [0:4095]; always @(posedge clk) begin ram[{x, y}] <= x; y <= ram[y]; end", "m.v:3", "4096 words"),
                ("\nwire [3:0] bus = en ? x : 4'bz;\nalways @(posedge clk) y <= bus;", "m.v:3", "tristate", "outside"),
                ("\nalways @(negedge clk) y <= x;", "m.v:3", "falling edge", "posedge"),
                ("wire gated = clk & en;\nalways @(posedge gated) y <= x;", "m.v:3", "'gated'", "an enable in place of a gate"),
                ("wire any = other | en;\nalways @(posedge clk or posedge any) if (any) y <= 0; else y <= x;", "m.v:3", "'any'"),
                ("\nwire [3:0] w = x + w;\nalways @(posedge clk) y <= w;", "m.v:3", "no register between"),
                ("wire [3:0] w;\nabsent part (x, w);\nalways @(posedge clk) y <= w;", "m.v:3", "'absent'", "'sources'"),
                ("\nalways @(posedge clk) y <= x + clk;", "m.v:3", "read as data"),
                ("\nalways @(posedge clk) y <= x +;", "m.v:3", "syntax error")):
            with self.subTest(body):
                self.mentions(self.read_only({"rtl": self.write("m.v", HEAD + body + "\nendmodule\n")}, status=2).stderr, *parts)
        inout = self.write("m.v", "module m (input x,\n inout y, output z); assign z = x; endmodule")
        self.mentions(self.read_only({"rtl": inout}, status=2).stderr, "m.v:2", "'y' is an inout")

    def test_a_latch_that_no_output_reads_does_no_harm(self):
        text = HEAD + "reg idle; always @* if (en) idle = other;\nalways @(posedge clk) y <= x * 3; endmodule"
        self.assertEqual(self.read_only({"rtl": self.write("m.v", text)}).stderr, "")

    def test_a_mean_of_three_is_proven(self):
        text = """module m (input clk, input signed [9:0] x, output reg signed [9:0] y); reg signed [9:0] r, s;
          always @(posedge clk) begin {r, s} <= {x, r}; y <= (x + r + s) / 3; end endmodule"""
        self.assertEqual(self.read_only({"rtl": self.write("m.v", text)}).stderr, "")

    def test_a_wrong_key_gets_its_place_and_the_names_that_there_are(self):
        for more, *parts in (({"outputs": {"out_dat": {}}}, "outputs.out_dat", "did you mean 'out_data'"),
                             ({"outputs": {"out_data": {"when": "sum"}}}, "when", "has 12 bits"),
                             ({"exact": ["total"]}, "exact[0]", "no signal 'total'"), ({"types": {"in_data": "s7"}}, "s6 or u6"),
                             ({"idle": {"in_valid": 2}}, "idle.in_valid", "from 0 to 1"), ({"top": "highpass"}, "no module"),
                             ({"parameters": {"N": 1}}, "no parameter 'N'"), ({"rtl": "absent.v"}, "absent.v")):
            with self.subTest(more):
                self.mentions(self.read_only({**LOWPASS, **more}, status=2).stderr, *parts)

    def test_a_list_of_parameters_sweeps_and_a_named_wire_can_be_kept_exact(self):
        self.mentions(self.read_only({**LOWPASS, "parameters": {"W": [4, 5]}}).stdout, "lowpass W=4", "lowpass W=5")
        self.search({**LOWPASS, "parameters": {"W": 3}, "exact": "sum"})
        signals = json.loads(self.voltadd("explain", "d.yaml", "--json").stdout)["signals"]
        self.assertEqual([own["source_name"] for own in signals if "source_name" in own and not own["exact"]], ["out_data"])
