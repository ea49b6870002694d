"""report.html in headless Chromium."""
import html
import json
import os
import re
from pathlib import Path

from datapath_checks import BLUR, experiment
from harness import SMALL, Case, needs, optimized

# A frame never comes under virtual time, so timers stand in for it.
FRAMES = "<script>requestAnimationFrame = (draw) => setTimeout(draw, 0);</script>"


class Report(Case):
    def probe(self, curve=5):
        """What the probe sees as it clicks through the page."""
        page = self.read("out/report.html")
        self.assertNotRegex(page, r"<(script|link|img)[^>]*(src|href)=")
        probe = f"const probedCurve = {curve};\n" + Path(__file__).with_name("report_probe.js").read_text()
        self.write("probe.html", page.replace("<body>", "<body>" + FRAMES).replace("</body>", f"<script>{probe}</script></body>"))
        dom = self.call("chromium", "--headless", "--disable-gpu", "--no-first-run", "--disable-background-networking",
                        "--disable-component-update", "--disable-sync", "--disable-quic",
                        *(["--no-sandbox"] if os.geteuid() == 0 else []), f"--user-data-dir={self.folder / 'profile'}",
                        "--window-size=500,1000", "--virtual-time-budget=5000", "--dump-dom",
                        (self.folder / "probe.html").as_uri(), timeout=120).stdout
        seen = json.loads(html.unescape(re.search(r"<pre>(.*)</pre>", dom, re.DOTALL)[1]))
        self.assertEqual((seen["errors"], seen["hiddenMarkers"], seen["axisIsBroken"]), ([], 0, True))
        return seen

    @needs("chromium")
    def test_a_design_in_library_cells_is_drawn_and_downloaded(self):
        fronts = self.run_experiment(
            "technology: freepdk45\ncells: library\nclocking: pipeline\nclock_period: 250\nsupply: {rails: 2, gating: true}\n"
            "circuits: {topology: [rca, ksa], width: 6}\ninputs: {gaussian: {mean: 32, deviation: 12, rows: 2000}}",
            "--effort", 0.1)["fronts"]
        seen = self.probe()
        point = fronts[5]["points"][3]
        self.assertEqual(len(seen["colours"]), len(point["voltages"]))
        self.mentions(seen["text"].lower(), "area", "delay", "power")
        self.assertEqual((seen["costAxis"], seen["costs"]), ("Area (µm²)", [own["area_um2"] for own in fronts[5]["points"]]))
        value, low, high = re.fullmatch(r"(\S+) \(95%: (\S+) to (\S+)\)", seen["figures"]["Sampled mae"]).groups()
        self.assertEqual(seen["figures"]["mae"], value)
        self.assertTrue(1 <= (float(high) - float(low)) * 10 ** len(value.partition(".")[2]) <= 21, (value, low, high))
        self.assertSameFigures(self.json("evaluate", self.write("out/d.yaml", seen["design"])), point)

    @needs("chromium")
    def test_a_datapath_is_drawn_as_its_graph_and_downloaded(self):
        fronts = self.run_experiment(experiment(BLUR), "--effort", 0.1)["fronts"]
        seen = self.probe(0)
        self.assertEqual(seen["afterClick"], "d, optimized: point 3")
        self.mentions(seen["text"], "Flip-flops", "energy than the textbook", "bits ")
        self.assertGreaterEqual(len(seen["colours"]), 5)
        self.assertSameFigures(self.json("evaluate", self.write("out/d.yaml", seen["design"])), fronts[0]["points"][3])

    @needs("chromium")
    def test_a_point_can_be_reached_and_downloaded(self):
        self.write("t.csv", "a,b\n" + "".join(f"{i // 64},{i % 64}\n" for i in range(4096)))
        ksa = optimized(self.run_experiment(SMALL.replace("rca,", "rca, name: '<i>slow</i>',") + "inputs: {trace: t.csv}"))[1]
        seen = self.probe()
        self.assertTrue(seen["focused"])
        winner = seen["lead"].split(" wins")[0]
        self.assertEqual(seen["afterKeys"], f"{winner}, optimized: point 1")
        self.assertEqual(seen["legend"], ["<i>slow</i> 6", "textbook", "ksa 6"])
        self.assertNotIn(f"{winner}, optimized", seen["afterDown"])
        self.assertEqual(seen["afterClick"], "ksa 6, optimized: point 3")
        self.assertEqual((len(seen["colours"]), seen["bars"]), (23, 7))
        self.assertGreater(len(set(seen["colours"])), 1)
        self.assertFalse(seen["firstCurveShown"])
        self.mentions(seen["text"], "wins", "reference", "4096 rows", "energy saved", "Assumptions", "internal")
        self.assertEqual(seen["columns"], seen["barColumns"])
        self.assertGreater(seen["histogramBars"], 2)
        whole, closer, again, boxed = seen["spans"]
        self.assertEqual((closer, again), (whole / 2, whole))
        self.assertLess(boxed, whole / 4)
        exact = re.search(r"info: (.*), point (\d+)", self.voltadd("pick", "out", "--max-error", 0).stderr)
        self.assertEqual(seen["forTarget"], f"{exact[1]}, optimized: point {exact[2]}")
        self.mentions(seen["unmet"], "No design")
        self.assertTrue(seen["legendFits"])
        self.assertEqual(seen["axis"], "SNR (dB)")
        self.assertSameFigures(self.json("evaluate", self.write("out/d.yaml", seen["design"])), ksa["points"][3])

    @needs("chromium", "yosys")
    def test_it_opens_on_the_selected_design_with_every_digit_of_its_worst_case(self):
        self.write("m.v", "module m (input [63:0] a, b, output [64:0] s); assign s = a | b; endmodule")
        fronts = self.run_experiment("technology: reference\nclock_period: 100 ps\nsupply: {rails: [1.2]}\nenergy_budget: 1 pJ\n"
                                     "circuits: [{netlist: m.v, name: first}, {netlist: m.v, name: second}]")["fronts"]
        seen = self.probe(0)
        self.assertEqual((seen["opening"], seen["markers"]), ("first, netlist: point 0 (selected)", len(fronts)))
        self.assertEqual(seen["figures"]["wce"], str(2 ** 64 - 1))
