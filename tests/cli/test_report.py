"""report.html in headless Chromium."""
import csv
import io
import json
import re
from xml.etree import ElementTree

from datapath_checks import BLUR, DOT, experiment
from harness import SMALL, needs, optimized
from report_checks import ReportCase, number_in

FIR = {"fir": [3, 11, 11, 3], "input": "s8"}
MAPPED = ("technology: freepdk45\ncells: library\nclocking: pipeline\nclock_period: 250\nsupply: {rails: 2, gating: true}\n"
          "circuits: {topology: [rca, ksa], width: 6}\ninputs: {gaussian: {mean: 32, deviation: 12, rows: 2000}}")
LOWER_ORS = """module m #(parameter K = 0) (input [5:0] a, b, output [6:0] s);
assign s[K-1:0] = a[K-1:0] | b[K-1:0], s[6:K] = a[5:K] + b[5:K]; endmodule"""
# Whether any wire passes through the inside of a box.
CROSSES_A_BOX = """Array.from({length: node.getTotalLength()}, (_, at) => node.getPointAtLength(at)).some(({x, y}) =>
  [...document.querySelectorAll('#adder .box')].map((box) => box.getBBox()).some((box) =>
    x > box.x + 1 && x < box.x + box.width - 1 && y > box.y + 1 && y < box.y + box.height - 1))"""


@needs("chromium")
class Report(ReportCase):
    @needs("sta", "yosys", "iverilog")
    def test_a_filter_s_first_screen_answers_the_question(self):
        fronts = {front["strategy"]: front for front in self.report(
            experiment(FIR, 900, supply={"rails": 2}, chip={"regulator": "none"}), "--effort", 0.1)}
        page = self.page
        self.assertEqual((page.text("#target-name"), page.value("target.value"), page.text(".y-title")),
                         ("SNR at least", "40", "SNR (dB)"))
        self.assertIsPicked("--min-snr", "40")
        index, point = next((i, own) for i, own in enumerate(fronts["optimized"]["points"])
                            if (own["snr_db"] or 0) > 5 and len(set(own["voltages"].values())) == 2)
        snr_db = point["snr_db"] - 0.001
        page.type("#target", snr_db)
        self.assertEqual(self.chosen(), f"d, point {index}")
        low, high = sorted(set(point["voltages"].values()))
        self.assertEqual(self.key_figures()["Supplies"], f"{low:.3f} and {high:.3f} V")
        self.assertEqual(set(page.each("#adder .cell", "node.getAttribute('fill')")), {"rgb(68,1,84)", "rgb(253,231,37)"})
        for name, strategy in (("one supply", "uniform"), ("the textbook design", "textbook")):
            rival_fj = min(own["energy_fj"] for own in fronts[strategy]["points"] if (own["snr_db"] or 999) >= snr_db)
            energy, _, saving = self.savings()[name]
            self.assertAlmostEqual(number_in(energy) / rival_fj, 1, delta=0.011)
            self.assertAlmostEqual(number_in(saving.split("(")[-1]), 100 * (1 - point["energy_fj"] / rival_fj), delta=0.51)
        counted, left_out = page.text("#scope").split("It leaves out")
        self.mentions(counted, "clock tree", "flip-flops")
        self.mentions(left_out, "regulators", "second rail", "drives the inputs")
        page.value("scrollTo(0, 0)")
        self.assertLess(page.boxes("#commands")[0]["bottom"], 800)
        self.assertNotRegex(page.text("#key-figures") + page.text("#savings"), r"[1-9]\.?(\d\.?){5}")
        self.run_next_commands()

    def test_the_drawing_tells_what_the_netlist_has(self):
        for datapath in (FIR, BLUR, DOT):
            points = self.report(experiment(datapath, 3000), "--effort", 0.03)[0]["points"]
            self.go_to_the_first_point()
            for point in points:
                signals = self.page.each("#adder .signal title", "node.textContent")
                live = [k for k, net in enumerate(point["mapped"]["outputs"]) if net not in ("0", "1")]
                bits = re.findall(r"\d+", next(own for own in signals if "(output)" in own).split(":", 1)[1].split(";")[0])
                self.assertEqual(bits[-1:], [str(k) for k in live[:1]], signals)
                for name in {cell.rsplit("_c", 1)[0] for cell in point["voltages"]}:
                    self.assertFalse([own for own in signals if re.match(rf"{name} \((?!output).*no data", own)])
                self.page.press("ArrowRight")
            wires = self.page.each("#adder .wire", CROSSES_A_BOX)
            self.assertEqual(set(wires), {False})
        self.mentions(self.page.text("#notes"), "fed back")
        self.mentions(self.page.text("#figures"), "Error on silence")

    def test_the_controls_and_the_design_always_agree(self):
        self.report(SMALL.replace("200 ps", "90 ps"))
        page = self.page
        page.type("#target", 20)
        self.assertIsPicked("--max-error", "20")
        before = self.chosen()
        page.leave_and_go_back()
        self.assertEqual((page.value("target.value"), self.chosen()), ("20", before))
        page.navigate("Page.reload")
        self.assertEqual((page.value("target.value"), self.chosen()), ("20", before))

        for budget, target, words in ((1, 20, "A larger budget"), (1, "", "least energy found"), ("", 0, "least error found")):
            page.type("#budget", budget)
            page.type("#target", target)
            self.assertEqual(page.text("#design, #design-details"), "")
            self.mentions(page.text("#answer"), "No design has", words)
            offered = page.text("#answer")
            page.click("#answer button")
            self.assertEqual(page.text("#answer"), "")
            self.assertIn(self.chosen() + ":", offered)

        page.click("#markers .marker", 3)
        self.assertEqual(page.each("#target, #budget", "node.value"), ["", ""])
        label, point = self.chosen().split(", point ")
        page.leave_and_go_back()
        self.assertIsPicked("--front", label, "--point", point)

    def test_a_figure_typed_as_it_is_shown_finds_its_design(self):
        for text, options in ((SMALL.split("circuits")[0] + "circuits: {topology: ksa, width: 10}\nmetric: mse", ()),
                              (experiment(FIR, 3000), ("--effort", 0.03))):
            count = len(self.report(text, *options)[0]["points"])
            self.go_to_the_first_point()
            shown = []
            for _ in range(count):
                shown.append((self.chosen(), list(self.key_figures().values())[:2]))
                self.page.press("ArrowRight")
            self.assertEqual(len(dict(shown)), count)
            for box, place in (("#budget", 0), ("#target", 1)):
                for name, figures in shown[:-1]:
                    self.page.type(box, figures[place].split()[0])
                    self.assertEqual(self.chosen(), name, figures)
                self.page.type(box, "")

    def test_the_plot_follows_its_controls_and_is_saved_as_it_is_shown(self):
        fronts = self.report(MAPPED, "--effort", 0.1)
        page = self.page
        page.click("#circuits button", page.each("#circuits button", "node.textContent").index("ksa 6"))
        self.go_to_the_first_point()
        for _ in range(3):
            page.press("ArrowRight")
        point = fronts[3]["points"][3]
        self.assertEqual((self.chosen(), len(page.boxes("#adder .cell"))), ("ksa 6, point 3", len(point["voltages"])))
        figures = dict(page.table("#figures"))
        value, low, high = re.fullmatch(r"(\S+) \(95%: (\S+) to (\S+)\)", figures["Sampled mae"]).groups()
        self.assertTrue(1 <= (float(high) - float(low)) * 10 ** len(value.partition(".")[2]) <= 21, (value, low, high))
        self.assertSameFigures(self.json("evaluate", self.write("out/d.yaml", page.download("#download"))), point)

        page.select("#cost", "area_um2")
        page.click("#snr")
        page.mouse("mouseMoved", *page.centre(".ring"))
        area, snr = re.fullmatch(r".*: (\S+) µm², SNR (\S+) dB", page.text("#tooltip")).groups()
        self.assertAlmostEqual(float(area) / point["area_um2"], 1, delta=0.006)
        self.assertAlmostEqual(float(snr), point["snr_db"], delta=0.1)

        whole = self.ticks("x")
        x, y = page.centre(".ring")
        page.drag((x - 20, y - 20), (x + 40, y + 40))
        zoomed = self.ticks("x"), self.ticks("y")
        self.assertNotEqual(zoomed[0], whole)
        page.click("summary")
        page.click("#curves input")
        self.assertEqual((self.ticks("x"), self.ticks("y")), zoomed)
        picture = ElementTree.fromstring(page.download("#save-svg"))
        texts = [node.text for node in picture.iter("{http://www.w3.org/2000/svg}text")]
        self.assertEqual(texts, page.each("#chart text", "node.textContent"))
        self.assertLessEqual({"Area (µm²)", "SNR (dB)", "ksa 6", *zoomed[0]}, set(texts))
        self.assertNotIn("rca 6", texts)
        page.click("#curves input")
        page.click("#zoom-all")
        self.assertEqual(self.ticks("x"), whole)

    def test_an_adder_is_drawn_and_a_phone_shows_what_is_cut(self):
        self.write("t.csv", "a,b\n" + "".join(f"{i // 64},{i % 64}\n" for i in range(4096)))
        self.report(SMALL.replace("rca,", "rca, name: \"<i>it's</i>\",") + "inputs: {trace: t.csv}", width=390)
        page = self.page
        self.assertEqual(page.each(".legend", "node.textContent"), ["<i>it's</i> 6", "textbook", "ksa 6"])
        self.assertEqual(len(page.boxes(".break")), 1)
        page.click("#circuits button", 0)
        self.run_next_commands()
        page.click("#circuits button", 2)
        cells, bars = ([round(box["x"] + box["width"] / 2) for box in page.boxes(own)] for own in ("#adder .cell", "#bits rect"))
        self.assertEqual((len(cells), len(bars), cells[:6]), (23, 7, bars[:6]))
        page.value("chart.focus()")
        page.press("ArrowDown")
        self.assertNotIn("ksa 6", self.chosen())
        self.mentions(page.text("body"), "wins", "reference", "4096 rows", "energy saved", "Assumptions", "internal")
        page.click("summary")
        self.assertEqual(page.value("document.documentElement.scrollWidth"), 390)
        cut = page.each(".wide", "[node.scrollWidth > node.clientWidth + 1, node.previousSibling?.textContent.includes('Scroll')]")
        self.assertEqual({(is_cut, bool(has_cue)) for is_cut, has_cue in cut}, {(True, True), (False, False)})

    @needs("yosys")
    def test_netlists_count_as_they_do_in_pick_and_in_the_tables_for_a_paper(self):
        self.write("m.v", LOWER_ORS)
        circuits = [{"topology": "rca", "width": 6}, {"topology": "ksa", "width": 6},
                    *({"name": name, "netlist": "m.v", "parameters": {"K": k}} for name, k in (("=50%_a&b", 2), ("rough", 4)))]
        text = {"technology": "freepdk45", "cells": "library", "clocking": "pipeline", "clock_period": 1000,
                "supply": {"rails": [1]}, "circuits": circuits}
        points = [front["points"][0] for front in optimized({"fronts": self.report(json.dumps(text), "--effort", 0.05)})]
        page = self.page
        self.mentions(page.text("#lead"), "beats rough, =50%_a&b or rca 6 in both")
        self.assertLessEqual({"rough", "=50%_a&b"}, {row[0] for row in page.table("#energies")})
        for limit, name in ((100, "rough"), (0, "rca 6"), (1, "=50%_a&b")):
            page.type("#target", limit)
            self.assertEqual(self.chosen(), name)
            self.assertIsPicked("--max-error", limit)
        rows = [row for row in csv.DictReader(io.StringIO(page.download("#save-csv"))) if "textbook" not in row["label"]]
        self.assertEqual([(row["label"], row["meets_target"]) for row in rows],
                         [("rca 6", "true"), ("ksa 6", "true"), ("'=50%_a&b", "true"), ("rough", "false")])
        self.assertEqual([(float(row["energy_fj"]), float(row["mae"]), float(row["area_um2"])) for row in rows],
                         [(point["energy_fj"], point["error"]["mae"], point["area_um2"]) for point in points])
        latex = page.download("#save-latex")
        lines = [line[:-3].split(" & ") for line in latex.splitlines() if line.endswith(r" \\")]
        self.assertEqual([line[1:] for line in lines[1:]], [row[1:] for row in page.table("#circuits")[1:]])
        self.mentions(latex, r"=50\%\_a\&b & ", "{l" + "r" * (len(lines[0]) - 1) + "}", "It leaves out")
        self.assertTrue(latex.isascii())

    @needs("yosys")
    def test_it_opens_on_the_experiment_s_target_with_every_digit_of_the_worst_case(self):
        self.write("m.v", "module m (input [63:0] a, b, output [64:0] s); assign s = a | b; endmodule")
        self.report("technology: reference\nclock_period: 100 ps\nsupply: {rails: [1.2]}\nenergy_budget: 1 pJ\n"
                    "circuits: [{netlist: m.v, name: first}, {netlist: m.v, name: second}]")
        self.assertEqual((self.page.value("budget.value"), self.chosen()), ("1000", "first"))
        self.assertEqual(len({box["width"] for box in self.page.boxes("#markers .marker")}), 2)
        self.assertEqual(dict(self.page.table("#figures"))["wce"], str(2 ** 64 - 1))

    def test_each_panel_of_a_sweep_has_its_own_answer(self):
        self.report(SMALL.replace("200 ps", "[150 ps, 200 ps]").replace("width: 6", "width: [4, 6]") + "max_error: 2",
                    "--effort", 0.1)
        titles = self.page.each("#panel option", "node.textContent")
        self.assertEqual(len(titles), 4)
        for index, title in enumerate(titles):
            self.page.select("#panel", index)
            width, clock = re.findall(r"\d+", title)
            self.page.leave_and_go_back()
            self.mentions(self.page.text("#lead"), f"{width}-bit", f"{clock} ps")
            self.assertIsPicked("--width", width, "--clock", clock)

    def test_partial_runs_empty_fronts_and_dies_say_so(self):
        page = self.page
        self.report(SMALL.replace("6", "64"), "--time-limit", "1ms")
        self.mentions(page.text("#partial"), "stopped early")
        self.mentions(page.download("#save-svg"), "(partial)")

        self.voltadd("run", self.write("e.yaml", SMALL.replace("200 ps", "1 ps") + "overclock: false"), "--out", "out", status=3)
        page.open(self.folder / "out/report.html")
        self.mentions(page.text("#answer"), "No design was found", "slow the clock")
        page.type("#target", 1)
        self.go_to_the_first_point()
        page.click("#zoom-in")
        self.assertEqual(page.text("#design, #partial"), "")

        self.report("technology: freepdk45\nclock_period: 300\ncircuits: {topology: rca, width: 4}\nvariation: {delay: 5%}",
                    "--effort", 0.05)
        self.mentions(page.text("#key-figures"), "sampled dies", "Dies that meet timing")
        self.assertIsPicked("--max-error", page.value("target.value"))

    def test_multipliers_and_moved_registers(self):
        self.report(experiment({"multiply": ["u4", "u4"]}), "--effort", 0.02)
        self.assertFalse(self.page.value("snr.checked"))
        self.assertIsPicked("--max-error", self.page.value("target.value"))
        self.assertIn("the textbook design", self.savings())

        deep = {"inputs": {"a": "u6", "b": "u6"}, "signals": {"y": "reg(a*b)"}, "outputs": ["y"]}
        fronts = self.report(experiment(deep, 1000, latency=1, max_error=0), "--effort", 0.02, "--selected-only")
        self.assertEqual(self.key_figures()["Latency"], ["as written", "1 clock more"][fronts[0]["selected"]["latency"]])
        self.assertEqual("registers as written, on one supply" in self.savings(), fronts[0]["selected"]["latency"] > 0)
        self.assertIsPicked()
