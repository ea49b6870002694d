"""Every entry of the two tables in docs/reference.md that say what each kind of design can do."""
import json
import re
import subprocess

import yaml
from datapath_checks import as_csv
from harness import ROOT, VOLTADD, Case, needs
from own_library import library

ADDER = "module m (input [2:0] a, b, output [3:0] s); assign s = {a[2:1] + 3'd0 + b[2:1], a[0] | b[0]}; endmodule"
NAMED, AUTO, VERILOG = {"topology": "rca", "width": 3}, {"topology": "auto", "width": 3}, {"netlist": "m.v"}
LIBRARY = {"cells": "library"}
KINDS = {
    "Named": {"circuits": NAMED}, "`auto`": {"circuits": AUTO}, "Verilog": {"circuits": VERILOG},
    "Named, library": {"circuits": NAMED, **LIBRARY}, "`auto`, library": {"circuits": AUTO, **LIBRARY},
    "Verilog, library": {"circuits": VERILOG, **LIBRARY}, "With registers": {"circuits": NAMED, "registers": True},
    "Datapath": {"circuits": {"datapath": {"inputs": {"a": "u3", "b": "u3"}, "signals": {"y": "reg(a + 2*b)"}, "outputs": "y"}}},
}
SETTING = {"technology": "freepdk45", "clock_period": 400, "clocking": "pipeline", "inputs": {"trace": "rows.csv"}}
WRITTEN = {
    "Chain errors": {"circuit": {"width": 3}, "chain_errors": {"1-2": 4}},
    "Given delays": {"circuit": NAMED, "clock_period": 3, "delays": 1}, "Verilog alone": {"circuit": VERILOG},
}


def entries(title):
    """Each feature, kind and outcome of the table with that title."""
    table = re.search(rf"(?m)^\| {title} \|.*\n(\|.*\n)+", (ROOT / "docs/reference.md").read_text())[0]
    head, _, *rows = ([cell.strip() for cell in line.strip("|").split("|")] for line in table.splitlines())
    return [(row[0].strip("`"), kind, outcome) for row in rows for kind, outcome in zip(head[1:], row[1:], strict=True)]


def supplies(front):
    return [{volts for volts in point["voltages"].values() if volts} for point in front["points"]]


def designs(front):
    return [(point["voltages"], point.get("mapped"), point.get("circuit"), point.get("precision")) for point in front["points"]]


def differs(front, plain):
    return designs(front) != designs(plain)


def meets_another_clock(front, plain):
    return front["clock_period_ps"] != 400 and differs(front, plain)


# What shows that a key took effect, from the front with it and the front without.
EFFECTS = {
    "cells: basic": lambda front, _: not any("mapped" in point for point in front["points"]),
    "clocking: reset": lambda front, plain: front["points"][-1]["energy_fj"] != plain["points"][-1]["energy_fj"],
    "registers: true": lambda front, _: front["points"][-1]["flip_flops"] > 0,
    "chip: true": lambda front, plain: "mapped" in front["points"][-1] and differs(front, plain),
    "overclock: true": lambda front, _: not front["points"][0]["timing_closed"],
    "supply: {gating: true}": lambda front, plain: differs(front, plain) or front["allowed"] != plain["allowed"],
    "supply: {rails: [0.8]}": lambda front, _: supplies(front)[-1] == {0.8},
    "modules: all": lambda front, _: max(map(len, supplies(front))) == 1,
    "modules: level": lambda front, plain: front["modules"] == "level" and differs(front, plain),
    "modules: [[pg0, pg1]]": lambda front, _: all(own["voltages"]["pg0"] == own["voltages"]["pg1"] for own in front["points"]),
    "modules: stage": lambda front, plain: front["modules"] == "stage" and differs(front, plain),
    "latency: 1": lambda front, _: bool(front["as_written"]),
    "search: {seed: 1}": differs,
    "clock_period: 300% of ksa": meets_another_clock,
    "clock_period: 300%": meets_another_clock,
    "variation: {delay: 3%, dies: 100}": lambda front, _: all(point["dies"]["count"] == 100 for point in front["points"]),
    "search: {tune_for: uniform}": differs,
}
# What each command must print.
PRINTED = {"evaluate": "mae", "evaluate --variation 3% --dies 100": "dies within the reported error",
           "explain": "mae|mse", "simulate": "mae",
           "explain --operands 1 2": r"1 \+ 2", "export --out x": "Wrote", "export --out x --operands 1 2": "Wrote",
           "verify --sta": "is proven equal"}


class Features(Case):
    def setUp(self):
        super().setUp()
        self.write("m.v", ADDER)
        self.write("own.lib", library(1.2))
        self.write("rows.csv", as_csv([{"a": 4 * (row % 2) + row % 3 // 2, "b": row * row % 5} for row in range(64)]))

    def check_outcome(self, command, outcome):
        done = subprocess.run([VOLTADD, *command], cwd=self.folder, capture_output=True, text=True)
        self.assertEqual(done.returncode, 2 if outcome == "no" else 0, done.stderr)
        self.assertEqual("is not applied: " in done.stderr, outcome == "warns", done.stderr)
        if outcome == "no":
            self.assertRegex(done.stderr, r"error: [ed]\.yaml(:\d+)?: \S+: \w+ \w+ \w+")
        return done.stdout

    def front(self, kind, more, outcome="yes"):
        text = json.dumps({**SETTING, **KINDS[kind], **more})
        self.check_outcome(["run", self.write("e.yaml", text), "--out", "out", "--effort", "0.03"], outcome)
        if outcome == "no":
            return None
        fronts = json.loads(self.read("out/results.json"))["fronts"]
        return {**fronts[0], "allowed": [front["allowed"] for front in fronts]}

    @needs("yosys")
    def test_each_key_on_each_kind(self):
        plain = {kind: self.front(kind, {}) for kind in KINDS}
        table = entries("In an experiment")
        self.assertEqual({entry[:2] for entry in table}, {(feature, kind) for feature in EFFECTS for kind in KINDS})
        for feature, kind, outcome in table:
            with self.subTest(feature=feature, kind=kind):
                front = self.front(kind, yaml.safe_load(feature), outcome)
                if outcome == "yes":
                    self.assertTrue(front["points"] and EFFECTS[feature](front, plain[kind]))
                if outcome == "warns":
                    self.assertEqual(designs(front), designs(plain[kind]))

    @needs("yosys", "sta", "iverilog")
    def test_each_command_on_each_kind(self):
        table = entries("On a design")
        self.assertEqual({command for command, _, _ in table}, set(PRINTED))
        for kind in dict.fromkeys(kind for _, kind, _ in table):
            if kind in WRITTEN:
                self.write("d.yaml", json.dumps(WRITTEN[kind]))
            else:
                front = self.front(kind, {"technology": {"liberty": "own.lib"}, "clock_period": 900} if kind == "Named" else {})
                self.voltadd("pick", "out", "-o", "d.yaml", "--point", len(front["points"]) - 1)
            for command, outcome in ((command, outcome) for command, own, outcome in table if own == kind):
                with self.subTest(command=command, kind=kind):
                    name, *options = command.split()
                    options += ["--liberty", "own.lib"] * (name == "verify" and kind == "Named")
                    printed = self.check_outcome([name, "d.yaml", *options], outcome)
                    if outcome != "no":
                        self.assertRegex(printed, PRINTED[command])
