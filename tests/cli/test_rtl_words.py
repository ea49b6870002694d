"""Random modules against Icarus Verilog, with Debian's Yosys and with a current one; and the targets in a foundry's cells."""
import json
import os
import unittest
from pathlib import Path
from unittest import mock

from datapath_checks import as_csv, metrics, read_rows
from harness import needs, needs_data
from rtl_checks import MODULES, RtlCase, block_experiment, drawn_rows, measured_block, random_module, synthesized_block
from synthesize import SCRIPTS

CURRENT_YOSYS = Path(os.environ.get("VOLTADD_CURRENT_YOSYS", "absent"))


@needs("yosys", "iverilog")
class Words(RtlCase):
    PREFIX = "voltadd_"  # The yardstick's script for Yosys takes no space in a path.

    def check_random_module(self, seed):
        text, inputs, outputs = random_module(seed)
        rows = drawn_rows(inputs, 150, seed)
        front = self.search({"rtl": self.write("drawn.v", text)}, rows, clock_period="20 ns")
        self.assertTrue(front["circuit"]["datapath"]["source"]["proven"])
        run = ["drawn dut (.*)", inputs, outputs, rows]
        source = self.in_testbench(["drawn.v"], *run)
        self.voltadd("simulate", "d.yaml", "--trace", self.write("own.csv", as_csv(rows)), "--words", "words.csv")
        self.assertEqual([[row[name] for name in outputs] for row in read_rows(self.folder / "words.csv")], source)
        for sources in self.stand_ins("drawn"):
            self.assertEqual(self.in_testbench(sources, *run), source)

    def test_random_modules_give_the_words_of_icarus_verilog(self):
        for seed in range(14):
            with self.subTest(seed):
                self.check_random_module(seed)

    @unittest.skipUnless(CURRENT_YOSYS.is_dir(), "needs VOLTADD_CURRENT_YOSYS")
    def test_a_current_yosys_reads_them_too(self):
        with mock.patch.dict(os.environ, PATH=f"{CURRENT_YOSYS}:{os.environ['PATH']}"):
            self.assertNotIn("Yosys 0.23 ", self.call("yosys", "-V").stdout)
            for path in sorted(MODULES.glob("*.v")):
                self.assertNotIn("proof", self.read_only({"rtl": str(path)}).stderr)
            for seed in range(14, 20):
                with self.subTest(seed):
                    self.check_random_module(seed)

    @needs("sta")
    @needs_data("liberty")
    def test_the_exact_filter_beats_synthesis_and_35_db_saves_more(self):
        text, rows = block_experiment("lowpass")
        rows = rows[:1500]
        self.write("rows.csv", as_csv(rows))
        self.run_experiment(json.dumps(text), "--effort", 0.3)
        synthesis_fj, source = synthesized_block(text, rows, self.folder, SCRIPTS[:3])
        designs = []
        for target in (["--max-error", 0], ["--min-snr", 35]):
            self.voltadd("pick", "out", *target, "-o", "d.yaml")
            self.voltadd("export", "d.yaml", "--out", "x", "--vectors", 1)
            designs.append(measured_block(self.folder / "x/lowpass_mapped.v", text, rows))
        (exact_fj, exact), (cheaper_fj, cheaper) = designs
        self.assertEqual(exact, source)
        self.assertLess(exact_fj, synthesis_fj)
        self.assertLess(cheaper_fj, 0.85 * exact_fj)
        self.assertGreaterEqual(metrics(source, cheaper)["snr_db"], 35)
        check = self.json("verify", "d.yaml", "--sta")
        self.assertTrue(check["met"] and check["equivalent"] and check["proven"], check)
