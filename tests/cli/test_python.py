"""The Python package, from the build folder."""
import contextlib
import json
import os
import re
import signal
import subprocess
import sys
import unittest
from pathlib import Path

import numpy
import yaml
from datapath_checks import DatapathCase, exact_outputs, experiment, random_block, random_datapath, random_rows
from harness import ROOT, SMALL, VOLTADD, needs
from word_cases import DESIGNS, LATE_PIPELINE, WordCase

PACKAGES = Path(VOLTADD).parent / "python"
ENV = {**os.environ, "PYTHONPATH": str(PACKAGES)}
MAPPED = {"technology": "freepdk45", "cells": "library", "clocking": "pipeline", "clock_period": 400, "search": {"effort": 0.03}}
if PACKAGES.is_dir():
    sys.path.insert(0, str(PACKAGES))
    import voltadd


@unittest.skipUnless(PACKAGES.is_dir(), "needs -DVOLTADD_PYTHON=ON")
class Python(WordCase):
    def test_it_answers_as_the_command_line_does(self):
        results = voltadd.run({**yaml.safe_load(SMALL), "clock_period": numpy.float64(200)}, self.folder / "own")
        self.assertEqual(results, self.run_experiment(SMALL))
        self.assertEqual(self.outputs("own"), self.outputs())
        self.voltadd("pick", "out", "--max-error", 2, "-o", "d.yaml")
        for source in (results, dict(results), self.folder / "out"):
            self.assertEqual(voltadd.evaluate(voltadd.pick(source, max_error=2)), self.json("evaluate", "d.yaml"))
        self.assertEqual(voltadd.evaluate(self.folder / "d.yaml"), self.json("evaluate", "d.yaml"))

    def test_compare_gives_the_table_of_the_command_line(self):
        rows = voltadd.compare(self.folder / self.write("e.yaml", SMALL))
        self.assertEqual([(row["label"], row["wce"], row["supply_v"]) for row in rows], [("rca 6", 0, 1.2), ("ksa 6", 0, 1.2)])
        for kind in ("text", "csv", "markdown", "latex"):
            self.assertEqual(rows.table(kind), self.voltadd("compare", "e.yaml", "--format", kind).stdout)
        self.assertEqual(rows[1]["energy_fj"], float(rows.table("csv").splitlines()[2].split(",")[4]))

    def test_a_design_in_library_cells(self):
        results = voltadd.run({"technology": "freepdk45", "cells": "library", "clocking": "pipeline", "clock_period": 250,
                               "circuits": {"topology": "auto", "width": 4}, "search": {"effort": 0.1}})
        design = voltadd.pick(results, max_error=0)
        self.assertSameFigures(voltadd.evaluate(design), results["fronts"][0]["points"][-1], "area_um2", "delay_ps", "power_uw")
        self.assertEqual(list(voltadd.add(design, numpy.array([15, 3]), numpy.array([1, 9]))), [16, 12])

    @needs("sta", "yosys", "iverilog")
    def test_explain_export_and_verify_are_the_commands(self):
        for circuit in ({"topology": "ksa", "width": 4}, {"datapath": {"fir": [1, 2], "input": "u3"}}):
            results = voltadd.run({**MAPPED, "circuits": circuit, "max_error": 0}, self.folder / "out")
            design = voltadd.pick(results)
            self.voltadd("pick", "out", "-o", "d.yaml")
            self.assertEqual(voltadd.explain(design), self.json("explain", "d.yaml"))
            self.assertEqual(voltadd.verify(design, sta=True), self.json("verify", "d.yaml", "--sta"))
            self.mentions(voltadd.export(design, self.folder / "own", vectors=7), "_mapped.v")
            self.voltadd("export", "d.yaml", "--out", "x", "--vectors", 7)
            self.assertEqual(*({path.name: path.read_bytes() for path in (self.folder / name).iterdir()} for name in ("own", "x")))
        with self.assertWarnsRegex(UserWarning, "is late"):
            self.assertFalse(voltadd.verify({**design, "clock_period": 50}, sta=True)["met"])
        self.assertRaisesRegex(voltadd.InputError, "--nonsense", voltadd.explain, design, nonsense=1)

    @needs("yosys")
    def test_add_gives_the_words_of_simulate_where_the_clock_is_missed(self):
        verilog = self.folder / self.write("m.v", "module m (input [5:0] a, b, output [6:0] s); assign s = a + b; endmodule")
        named = {"topology": "rca", "width": 6}
        for more in ({"circuits": named}, {"circuits": {"netlist": verilog}}, {"circuits": named, "registers": True}):
            point = voltadd.pick(voltadd.run({**MAPPED, **more}), max_error=0)
            design = self.folder / self.write("d.yaml", json.dumps({**point, "clock_period": 250}))
            self.voltadd("simulate", design, "--samples", 500, "--words", "words.csv")
            a, b, exact, read, _ = numpy.loadtxt(self.folder / "words.csv", dtype=int, delimiter=",", skiprows=1).T
            self.assertEqual((read != exact).any(), "registers" not in more)
            with self.assertWarnsRegex(UserWarning, "misses its clock") if "registers" in more else contextlib.nullcontext():
                self.assertEqual(voltadd.add(design, a, b).tolist(), read.tolist(), more)

    def test_a_datapath_gives_the_words_of_the_command_line(self):
        for datapath in (random_block(1), random_datapath(1), random_datapath(5)):
            rows = random_rows(datapath, 100)
            results = voltadd.run(json.loads(experiment(datapath, 6000, search={"effort": 0.01})), self.folder / "out")
            place = len(results["fronts"][0]["points"]) // 2
            model = voltadd.Datapath(voltadd.pick(results, point=place))
            self.voltadd("pick", "out", "--point", place, "-o", "d.yaml")
            columns = {name: numpy.array([row[name] for row in rows]) for name in datapath["inputs"]}
            for words, wanted in ((model(**columns), DatapathCase.simulated(self, datapath, rows)),
                                  (model.exact(**columns), exact_outputs(datapath, rows))):
                self.assertEqual(numpy.column_stack([words[name] for name in datapath["outputs"]]).tolist(), wanted)
        with self.assertRaises(voltadd.InputError):
            model(**{**columns, "g": 2})

    def test_a_design_keeps_its_trace_and_its_structure(self):
        trace = self.folder / self.write("t é.csv", "a,b\n3,9\n12,7\n1,1\n")
        results = voltadd.run({"technology": "reference", "clock_period": "5 GHz", "inputs": {"trace": trace},
                               "circuits": {"topology": "auto", "width": 4}})
        trace.unlink()
        point = results["fronts"][0]["points"][1]
        self.assertEqual(voltadd.evaluate(voltadd.pick(results, point=1))["energy_fj"], point["energy_fj"])

    def test_faults_have_the_messages_of_the_command_line(self):
        path = self.folder / self.write("e.yaml", SMALL + "metrik: mae")
        with self.assertRaises(ValueError) as caught:
            voltadd.run(path)
        self.assertEqual(f"error: {caught.exception}\n", self.voltadd("run", path, status=2).stderr)
        with self.assertRaisesRegex(voltadd.InputError, "circuit.width: .*1 to 256"):
            voltadd.evaluate({"circuit": {"topology": "rca", "width": 0}})
        with self.assertWarnsRegex(UserWarning, "no design fits"):
            results = voltadd.run({**yaml.safe_load(SMALL), "energy_budget": 1})
        self.assertRaises(voltadd.Unmet, voltadd.pick, results)
        self.assertRaisesRegex(voltadd.InputError, "wrong unit", voltadd.pick, results, energy_budget="3 kg")
        adder = voltadd.Adder(yaml.safe_load(DESIGNS[0]))
        for a in ([128], [-1], [1.5]):
            self.assertRaisesRegex(voltadd.InputError, "^a: ", adder, a, 0)

    @needs("iverilog")
    def test_add_gives_the_words_of_the_verilog(self):
        for design in [*DESIGNS, LATE_PIPELINE]:
            a, b, words = numpy.array(self.verilog_words(design), dtype=numpy.uint64).T
            expected = words.astype(numpy.int8) if "signed" in design else words
            self.assertEqual(voltadd.add(self.folder / "d.yaml", a, b).tolist(), expected.tolist(), design)

    @needs("yosys")
    def test_add_broadcasts_and_takes_netlists(self):
        path = self.folder / self.write("m.v",
                                        "module m (input signed [7:0] a, b, output signed [8:0] s); assign s = a + b; endmodule")
        values = numpy.arange(-128, 128, dtype=numpy.int8)
        self.assertTrue((voltadd.add(path, values[::-3, None], values) == values[::-3, None].astype(int) + values).all())
        self.assertEqual(voltadd.add(path, [], []).shape, (0,))
        self.assertEqual(voltadd.add(path, -3, 1), -2)

    def test_ctrl_c_ends_a_search(self):
        script = ("import signal, voltadd\nsignal.signal(signal.SIGALRM, signal.default_int_handler)\nsignal.setitimer(0, 0.5)\n"
                  "voltadd.run({'technology': 'reference', 'clock_period': 300, 'search': {'effort': 1000},"
                  " 'circuits': {'topology': 'ksa', 'width': 32}})")
        done = subprocess.run([sys.executable, "-c", script], env=ENV, capture_output=True, text=True, timeout=120)
        self.assertEqual(done.returncode, -signal.SIGINT, done.stderr)

    def test_the_example_of_the_manual(self):
        code, shown = re.findall(r"```(?:python|text)\n(.*?)```", (ROOT / "docs/python.md").read_text(), re.DOTALL)
        printed = self.call(sys.executable, "-c", code, env=ENV).stdout
        own, stated = (numpy.array(json.loads(f"[{','.join(re.findall(r'[0-9.]+', text))}]")) for text in (printed, shown))
        numpy.testing.assert_allclose(own, stated, rtol=0.1)
