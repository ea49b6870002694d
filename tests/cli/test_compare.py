"""The table of `compare`, against enumeration in Python, `evaluate`, and the published adders' own descriptions."""
import csv
import io
import re

from harness import ROOT, Case, needs

ADDERS = ROOT / "experiments/adders"
COLUMNS = ["label", "area_um2", "delay_ps", "power_uw", "energy_fj", "mae", "nmed", "mred", "mse", "er", "wce"]
SETTING = "technology: freepdk45\nclocking: pipeline\nclock_period: 500 ps\n"
LOA = """module m (input [5:0] a, b, output [6:0] s);
  wire [6:3] c; assign c[3] = a[2] & b[2], s[2:0] = a[2:0] | b[2:0], s[6] = c[6]; genvar i;
  for (i = 3; i < 6; i = i + 1) assign s[i] = a[i] ^ b[i] ^ c[i], c[i+1] = a[i] & b[i] | (a[i] ^ b[i]) & c[i];
endmodule"""


def eta1(a, b, k):
    low = 0
    for i in reversed(range(k)):
        if (a & b) >> i & 1:
            low += 2 ** (i + 1) - 1
            break
        low += (a ^ b) & 2 ** i
    return ((a >> k) + (b >> k) << k) + low


def hoeraa(a, b, k):
    carry = (a & b) >> k - 1 & 1
    top = (a & b) >> k - 2 & 1 if carry else (a | b) >> k - 1 & 1
    return ((a >> k) + (b >> k) + carry << k) + (top << k - 1) + ((a | b) & 2 ** (k - 2)) + 2 ** (k - 2) - 1


def herloa(a, b, k):
    # The two highest inexact bits are added exactly, but for a sum of 4, which saturates.
    pair = (a >> k - 2 & 3) + (b >> k - 2 & 3)
    low = (pair << k - 2) + (a | b) % 2 ** (k - 2)
    if pair == 4 and (a & b) >> k - 2 & 1:
        low = 2 ** k - 1
    return ((a >> k) + (b >> k) << k) + low


def metrics_of(add, width):
    pairs = [(a + b, a + b - add(a, b)) for a in range(2 ** width) for b in range(2 ** width)]

    def mean(values):
        return sum(values) / len(pairs)

    mae = mean(abs(error) for _, error in pairs)
    return {"mae": mae, "nmed": mae / (2 ** (width + 1) - 2), "mred": mean(abs(error) / true for true, error in pairs if true),
            "mse": mean(error ** 2 for _, error in pairs), "er": mean(error != 0 for _, error in pairs),
            "wce": max(abs(error) for _, error in pairs)}


@needs("yosys")
class Compare(Case):
    def table(self, text, *options):
        return self.voltadd("compare", self.write("e.yaml", text), *options).stdout

    def rows(self, text, *options):
        done = self.voltadd("compare", self.write("e.yaml", text), "--format", "csv", *options)
        self.notes = done.stderr
        self.assertEqual(done.stdout.splitlines()[0].split(","), COLUMNS)
        return {row.pop("label"): {key: float(value or "nan") for key, value in row.items()}
                for row in csv.DictReader(io.StringIO(done.stdout))}

    def test_the_published_adders_err_as_they_are_described(self):
        models = {"eta1": eta1, "hoeraa": hoeraa, "herloa": herloa}
        rows = self.rows(SETTING + f"circuits: {{netlist: '{ADDERS}/*.v', parameters: {{N: 6, K: [2, 4, 6]}}}}")
        self.assertEqual(len(rows), 9)
        for label, row in rows.items():
            name, k = re.fullmatch(r"(\w+) N=6 K=(\d)", label).groups()
            for key, value in metrics_of(lambda a, b: models[name](a, b, int(k)), 6).items():
                self.assertAlmostEqual(row[key], value, places=9, msg=f"{label} {key}")

    def test_a_built_in_adder_and_its_verilog_get_one_row(self):
        self.write("m.v", LOA)
        for cells, share in (("basic", 1e-9), ("library", 0.02)):
            circuits = "circuits: [{topology: loa, width: 6, k: 3}, {netlist: m.v}]"
            own, written = self.rows(f"{SETTING}cells: {cells}\n{circuits}").values()
            self.mentions(self.notes, f"{cells} cells of freepdk45 at 1 V", "clock of 500 ps", "Registers are left out")
            for key, value in own.items():
                self.assertAlmostEqual(written[key] / value, 1, delta=share if key in COLUMNS[:5] else 1e-9, msg=key)

    def test_a_row_is_the_design_on_the_highest_rail_whatever_is_swept(self):
        rows = self.rows(SETTING + "circuits: {topology: [rca, ksa], width: 16}\nsupply: {rails: [0.6, 0.8], gating: true}\n"
                         "metric: [mae, er]\nmax_error: 0.5")
        self.assertEqual(list(rows), ["rca 16", "ksa 16"])
        self.mentions(self.notes, "at 0.8 V", "rca 16: It misses the clock")
        design = self.json("evaluate", self.write("d.yaml", SETTING + "circuit: {topology: ksa, width: 16}\nvoltages: 0.8"))
        for key in COLUMNS[1:5]:
            self.assertAlmostEqual(rows["ksa 16"][key] / design[key], 1, places=9)
        self.assertTrue(rows["rca 16"]["wce"] == 0 and rows["rca 16"]["delay_ps"] > 500)

    def test_datapaths_registers_and_auto(self):
        rows = self.rows(SETTING + "cells: library\ncases:\n- circuits: {name: sum, datapath: {fir: [1, 1], input: u4}}\n"
                         "- {registers: true, circuits: {topology: [rca, auto], width: 4}}\n"
                         "- {name: bare, circuits: {topology: rca, width: 4}}", "--effort", 0.05)
        self.assertEqual([row["wce"] for row in rows.values()], [0] * 4)
        self.assertGreater(min(rows[label]["area_um2"] for label in ("sum", "rca 4", "auto 4")),
                           2 * rows["rca 4, bare"]["area_um2"])
        self.mentions(self.notes, "Registers are counted", "auto 4: This is the cheapest adder")

    def test_each_format_keeps_a_name_as_text_and_a_worst_case_whole(self):
        text = SETTING + r"circuits: {topology: loa, width: 64, k: 62, name: '=a_b|c & \x 50%'}"
        worst = str(2 ** 61)
        self.mentions(self.table(text), r"=a_b|c & \x 50%", worst, "MRED", "500 ps")
        self.mentions(self.table(text, "--format", "csv"), r"'=a_b|c & \x 50%", f",{worst}\n")
        head, rule, row = self.table(text, "--format", "markdown").splitlines()[:3]
        self.assertEqual([len(re.findall(r"(?<!\\)\|", line)) for line in (head, rule, row)], [12] * 3)
        latex = self.table(text, "--format", "latex")
        self.mentions(latex, r"=a\_b\textbar{}c \& \textbackslash{}x 50\%", rf"& {worst} \\", "500 ps")
        self.assertTrue(latex.isascii() and not re.search(r"(?<!\\)%", latex))
        self.mentions(self.voltadd("compare", "e.yaml", "--format", "tex", status=2).stderr, "latex")
