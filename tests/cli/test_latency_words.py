"""Whole blocks with moved registers give their words later, by exact integers and by their sources in Icarus Verilog."""
import json

from datapath_checks import MAC, experiment, random_block, random_datapath
from harness import needs
from latency_case import EXACT_ONLY, LatencyCase
from rtl_checks import MODULES, drawn_rows


class Words(LatencyCase):
    @needs("iverilog")
    def test_strobes_enables_and_resets_keep_their_meaning(self):
        for reset in (False, True, {"name": "clear", "active": "low", "async": True}):
            with self.subTest(reset=reset):
                mac = {**MAC, "inputs": {**MAC["inputs"], "x": "s7", "w": "s7"}, "types": {"acc": "s16"}, "reset": reset}
                point = self.front(experiment(mac, 440, latency=2, **EXACT_ONLY), 0.02)["selected"]
                self.assertGreater(point["latency"], 0)
                self.check_delayed(mac, point["latency"])

    @needs("iverilog")
    def test_random_datapaths_meet_a_clock_that_they_miss_as_written(self):
        # These are deep enough: in a shallow block, the flip-flops and enables alone take most of the clock.
        for datapath in (random_datapath(2), random_datapath(6), random_block(1), random_block(4)):
            with self.subTest(datapath):
                self.voltadd("run", self.write("e.yaml", experiment(datapath, 100, **EXACT_ONLY)), "--effort", 0.005, status=3)
                period_ps = 0.8 * json.loads(self.read("results/results.json"))["fronts"][0]["exact_period_ps"]
                point = self.front(experiment(datapath, period_ps, latency=3, **EXACT_ONLY), 0.03)["selected"]
                self.assertIn("retiming", point)
                self.check_delayed(datapath, point["latency"])

    @needs("iverilog", "yosys")
    def test_a_module_gives_its_sources_words_later(self):
        inputs, outputs = {"in_valid": "u1", "activation": "s8", "weight": "s8"}, {"out_valid": "u1", "out_data": "u8"}
        rows = drawn_rows(inputs, 150)
        circuit = {"rtl": str(MODULES / "neuron.v"), "outputs": {"out_data": {"when": "out_valid"}}}
        latency = self.search(circuit, rows, 0.05, clock_period="620 ps", latency=1)["selected"]["latency"]
        self.assertEqual(latency, 1)
        instance = "neuron dut (.*)"
        wanted = self.in_testbench([MODULES / "neuron.v"], instance, inputs, outputs, rows)
        self.assertGreater(sum(valid for valid, _ in wanted), 2)
        for sources in self.stand_ins("neuron"):
            self.assertEqual(self.in_testbench(sources, instance, inputs, outputs, rows)[latency:], wanted[:-latency])
