"""Datapaths in exact integers, seeded random ones, and a design's words by every route."""
import ast
import csv
import json
import math
import operator
import random
import re
from pathlib import Path

import yaml
from cell_checks import LIBRARIES, Netlist
from harness import ROOT, Case
from scoring import cost_of, points_of

BLUR = {"inputs": {"a": "u4", "b": "u4"}, "signals": {"v": "reg(a + 2*b)", "y": "reg(v + reg(v))"}, "outputs": ["y"]}
DOT = {"inputs": {"p": "s6", "keep": "u1"}, "types": {"y": "s10"}, "signals": {"y": "reg(p + keep*y)"}, "outputs": ["y"]}
OPERATORS = {ast.Add: operator.add, ast.Sub: operator.sub, ast.Mult: operator.mul, ast.LShift: operator.lshift,
             ast.RShift: operator.rshift, ast.Lt: operator.lt, ast.LtE: operator.le, ast.Gt: operator.gt, ast.GtE: operator.ge,
             ast.Eq: operator.eq, ast.NotEq: operator.ne, ast.And: all, ast.Or: any, ast.USub: operator.neg,
             ast.Invert: operator.not_}
MAC = {"inputs": {"x": "s4", "w": "s4", "first": "u1", "en": "u1"}, "types": {"acc": "s12"},
       "signals": {"acc": "reg((first ? 0 : acc) + x*w, en)", "y": "sat(max(acc, 0) >> 1, u6)", "valid": "reg(en)"},
       "outputs": {"y": {"when": "valid"}, "valid": {}}}
SCORED = ROOT / "tests/data/fronts/datapaths"


def experiment(datapath, period_ps=1500, **more):
    return json.dumps({"technology": "freepdk45", "clock_period": period_ps, "circuits": [{"name": "d", "datapath": datapath}],
                       **more})


def limits(kind):
    width, signed = int(kind[1:]), kind[0] == "s"
    return -signed * 2 ** (width - 1), 2 ** (width - signed) - 1


def parsed(formula):
    """c ? a : b is read as Python's `c if a else b`, and ! as ~, which bind alike."""
    for ours, python in ((r"\?", " if "), (r":(?!\d+\])", " else "), ("&&", " and "), (r"\|\|", " or "), ("!(?!=)", "~")):
        formula = re.sub(ours, python, str(formula))
    return ast.parse(formula, mode="eval").body


def exact_outputs(datapath, rows):
    """Python's own parser and integers say what the formulas mean."""
    trees = {name: parsed(text) for name, text in datapath["signals"].items()}
    known = {}

    def signal(name, time):
        if name in datapath["inputs"]:
            return rows[time][name]
        if (name, time) not in known:
            known[name, time] = value(trees[name], time)
            if name in datapath.get("types", {}):
                least, most = limits(datapath["types"][name])
                known[name, time] = (known[name, time] - least) % (most - least + 1) + least
        return known[name, time]

    def value(tree, time):
        if isinstance(tree, ast.Call) and tree.func.id == "reg":
            loads = (then for then in reversed(range(time)) if len(tree.args) == 1 or value(tree.args[1], then))
            return next((value(tree.args[0], then) for then in loads), 0)
        if isinstance(tree, ast.Call) and tree.func.id == "sat":
            return sorted([value(tree.args[0], time), *limits(tree.args[1].id)])[1]
        if isinstance(tree, ast.Call):
            return {"abs": abs, "min": min, "max": max}[tree.func.id](*(value(own, time) for own in tree.args))
        if isinstance(tree, ast.IfExp):
            return value(tree.test if value(tree.body, time) else tree.orelse, time)
        if isinstance(tree, ast.Compare):
            return int(OPERATORS[type(tree.ops[0])](value(tree.left, time), value(tree.comparators[0], time)))
        if isinstance(tree, ast.BoolOp):
            return int(OPERATORS[type(tree.op)](value(own, time) for own in tree.values))
        if isinstance(tree, ast.Subscript):
            high, low = (tree.slice.lower, tree.slice.upper) if isinstance(tree.slice, ast.Slice) else [tree.slice] * 2
            return value(tree.value, time) % 2 ** (high.value + 1) >> low.value
        if isinstance(tree, ast.BinOp):
            return OPERATORS[type(tree.op)](value(tree.left, time), value(tree.right, time))
        if isinstance(tree, ast.UnaryOp):
            return int(OPERATORS[type(tree.op)](value(tree.operand, time)))
        return signal(tree.id, time) if isinstance(tree, ast.Name) else tree.value

    # Every signal is asked for in every row, which keeps the recursion shallow.
    return [[{name: signal(name, time) for name in trees}[name] for name in datapath["outputs"]] for time in range(len(rows))]


def random_datapath(seed):
    """Odd seeds have feedback, and every fifth has words of about 60 bits."""
    draw = random.Random(seed)
    inputs = {name: draw.choice("su") + str(draw.randint(2, 8)) for name in "abc"[:draw.randint(1, 3)]}
    names, signals, types = list(inputs), {}, {}

    def term(depth):
        word = draw.choice(names) if depth == 0 or draw.random() < 0.6 else f"({total(depth - 1)})"
        return draw.choice([word, word, f"reg({word})", f"({word} >> {draw.randint(1, 3)})", f"({word} << 2)", f"g*{word}",
                            f"{draw.randint(-13, 13)}*{word}", f"-{word}"])

    def total(depth):
        terms = [term(depth) for _ in range(draw.randint(1, 3))] + [str(draw.randint(1, 40))] * (draw.random() < 0.3)
        return terms[0] + "".join(draw.choice([" + ", " - "]) + own for own in terms[1:])

    for name in ("t", "u", "y"):
        signals[name] = draw.choice(["reg({})", "{}"]).format(f"{names[-1]} + {total(1)}")
        if name == "u" and seed % 2:
            types[name] = draw.choice("su") + str(draw.randint(6, 12))
            signals[name] = f"reg(t + {draw.choice(['g*u', 'u - (u >> 2)', '(u >> 1)', '-reg(u)'])})"
        names.append(name)
    if seed % 5 == 0:
        signals["y"] = f"(t << 44) - {signals['y']}"
    return {"inputs": {**inputs, "g": "u1"}, "types": types, "signals": signals, "outputs": draw.choice([["y"], ["t", "y"]]),
            "reset": seed % 3 == 0}


def random_block(seed):
    """With products, logic and enables. Odd seeds have feedback, and the ports differ from seed to seed."""
    draw = random.Random(seed)
    inputs = {name: draw.choice("su") + str(draw.randint(2, 5)) for name in "abc"}
    names = list(inputs)

    def small():
        word = draw.choice(names)
        return draw.choice([word, word, f"({word} >> 1)", f"({word} - {draw.choice('abc')})"]) if word in inputs else \
            draw.choice([f"sat({word}, s4)", f"sat({word} >> 2, u4)"])

    def condition():
        relation = f"{draw.choice(names)} {draw.choice(['<', '<=', '>', '>=', '==', '!='])} {draw.choice([*names, 0, 3, -2])}"
        return draw.choice(["g", relation, relation, f"g && {relation}", f"!g || {relation}", f"{draw.choice(names)}[1]", "b"])

    def term():
        word, other, factor = draw.choice(names), draw.choice([*names, 0, 5]), small()
        return draw.choice([f"{factor}*{small()}", f"{draw.randint(-6, 6)}*{factor}*{small()}", f"{factor}*{factor}",
                            f"({condition()} ? {word} : {other})", f"({condition()})", f"abs({word})", f"min({word}, {other})",
                            f"max({other}, {word} >> 1)", f"{word}[4:1]", f"reg({word}, g)", f"reg({word}, {condition()})", word])

    def total():
        return f"{term()} {draw.choice('+-')} {term()}"

    signals = {"t": f"{small()}*{small()} + 4*c + {term()}"}
    names.append("t")
    signals["u"] = draw.choice([f"reg(sat(u + {total()}, s9), g)", "reg(sat((a > 0 ? u : t) - b, u7))"]) if seed % 2 else \
        f"reg({total()}, g)"
    names.append("u")
    signals["y"] = draw.choice([f"u + {total()}", f"sat(u + {term()}, s7)", f"max(u, {term()})"])
    reset = {"name": "clear", "active": draw.choice(["low", "high"]), "async": seed % 4 < 2}
    return {"inputs": {**inputs, "g": "u1"}, "signals": signals, "outputs": ["t", "y"],
            **({"module": "block", "clock": "tick", "reset": reset} if seed % 3 else {})}


def random_rows(datapath, count, seed=1, corners=0.3):
    draw = random.Random(seed)
    return [{name: draw.choice(limits(kind)) if draw.random() < corners else draw.randint(*limits(kind))
             for name, kind in datapath["inputs"].items()} for _ in range(count)]


def as_csv(rows):
    return ",".join(rows[0]) + "\n" + "".join(",".join(map(str, row.values())) + "\n" for row in rows)


def read_rows(path):
    return [{name: int(word) for name, word in row.items()} for row in csv.DictReader(path.read_text().splitlines())]


def metrics(exact, words):
    pairs = [pair for rows in zip(exact, words) for pair in zip(*rows)]
    errors = [abs(wanted - word) for wanted, word in pairs]
    mse = sum(error ** 2 for error in errors) / len(errors)
    power = sum(wanted ** 2 for wanted, _ in pairs) / len(errors)
    return {"mae": sum(errors) / len(errors), "mse": mse, "wce": max(errors), "er": sum(map(bool, errors)) / len(errors),
            "snr_db": 10 * math.log10(power / mse) if mse else math.inf}


def scored_experiment(name, data):
    """An experiment of tests/data/fronts/datapaths, its library's name, and each SNR with the energy that synthesis needs."""
    text = yaml.safe_load((SCORED / f"{name}.yaml").read_text())
    library = text["technology"].removesuffix(".yaml")
    text.update(technology={"liberty": str(data / LIBRARIES[library][0])}, clock_period=float(text["clock_period"].split()[0]),
                inputs={"trace": str(SCORED / text["inputs"]["trace"])})
    cases = csv.DictReader((SCORED / f"{name}.csv").read_text().splitlines())
    return text, library, [(float(case["snr_db"]), float(case["energy_fj"])) for case in cases]


def shipped(name, **more):
    text = yaml.safe_load((ROOT / f"experiments/{name}.yaml").read_text())
    if "inputs" in text:
        text["inputs"]["trace"] = str(ROOT / "experiments" / text["inputs"]["trace"])
    return json.dumps({**text, **more})


def side_by_side(fronts):
    """The textbook's first point with 40 dB or a mae of 8; and there, its energy, that on one supply, and that on rails."""
    by_strategy = {front["strategy"]: front for front in fronts}
    point = next(own for own in by_strategy["textbook"]["points"]
                 if ((own["snr_db"] or math.inf) >= 40 if "datapath" in fronts[0] else own["error"]["mae"] <= 8))
    return point, [cost_of(points_of(by_strategy[strategy]), point["error"][fronts[0]["metric"]])
                   for strategy in ("textbook", "uniform", "optimized")]


def measured(verilog, library, bench, text):
    """The yardstick's figures for a mapped design of that experiment, with the SNR of the netlist's own words."""
    datapath, rows = text["circuits"][0]["datapath"], read_rows(Path(text["inputs"]["trace"]))
    netlist = Netlist(verilog, library, bench)
    energy_fj, words = netlist.run(rows, text["clock_period"])
    exact = exact_outputs(datapath, rows)
    (name,) = datapath["outputs"]
    span = 2 ** len(netlist.outputs[name])
    least = -span // 2 if min(exact)[0] < 0 else 0
    snr_db = metrics(exact, [[(row[name] - least) % span + least] for row in words])["snr_db"]
    return {"energy_fj": energy_fj, "delay_ps": netlist.delay_ps, "snr_db": snr_db}


class DatapathCase(Case):
    """Checks of the design in d.yaml."""

    def search(self, datapath, rows, *options, **more):
        self.write("rows.csv", as_csv(rows))
        text = experiment(datapath, **{"inputs": {"trace": "rows.csv"}, **more})
        return self.run_experiment(text, "--effort", 0.02, "--fresh", *options)

    def simulated(self, datapath, rows):
        self.voltadd("simulate", "d.yaml", "--trace", self.write("other.csv", as_csv(rows)), "--words", "words.csv")
        return [[row[name] for name in datapath["outputs"]] for row in read_rows(self.folder / "words.csv")]

    def in_c(self, datapath, rows):
        inputs, outputs = list(datapath["inputs"]), list(datapath["outputs"])
        module = datapath.get("module", "datapath")
        self.write("x/main.c", f"""#include <inttypes.h>
#include <stdio.h>
#include "{module}.h"
int main(void) {{
  {module}_state state = {{0}};
  {module}_inputs in;
  while (scanf({' '.join(['" %" SCNd64'] * len(inputs))}, {', '.join(f'&in.{name}' for name in inputs)}) > 0) {{
    {module}_outputs out = {module}_step(&state, in);
    printf({' '.join(['"%" PRId64 " "'] * len(outputs))} "\\n", {', '.join(f'out.{name}' for name in outputs)});
  }}
}}
""")
        self.call("cc", "-std=c99", "-Wall", "-Wextra", "-Werror", "-fsanitize=undefined", "-fno-sanitize-recover", "main.c",
                  "-o", "main", cwd="x")
        printed = self.call("./main", cwd="x", input=as_csv(rows).split("\n", 1)[1].replace(",", " ")).stdout
        return [[int(word) for word in line.split()] for line in printed.splitlines()]

    def check_in_icarus(self, module, vectors=None):
        """The RTL and the mapped netlist, on the exported vectors and on these."""
        for sources in ([f"{module}.v"], [f"{module}_mapped.v", "cell_models.v"]):
            self.call("iverilog", "-o", "bench", "testbench.v", *sources, cwd="x")
            self.mentions(self.call("vvp", "bench", cwd="x").stdout, "PASS")
            if vectors:
                self.write("x/own.txt", "".join(" ".join(f"{word % 2 ** 64:x}" for word in row) + "\n" for row in vectors))
                self.mentions(self.call("vvp", "bench", "+vectors=own.txt", cwd="x").stdout, f"PASS: {len(vectors)} rows")

    def words_by_every_route(self, datapath, rows):
        words = self.simulated(datapath, rows)
        self.voltadd("export", "d.yaml", "--out", "x", "--vectors", 60)
        self.assertEqual(self.in_c(datapath, rows), words)
        reset = datapath.get("reset")
        reset = [int(reset is not True and reset.get("active") == "low")] if reset else []
        self.check_in_icarus(datapath.get("module", "datapath"), [[*row.values(), *reset, *own] for row, own in zip(rows, words)])
        return words

    def check_errors(self, figures, exact, words):
        wanted = metrics(exact, words)
        for name in ("mae", "mse", "wce", "er"):
            self.assertTrue(math.isclose(figures["error"][name], wanted[name], rel_tol=1e-9), (name, figures["error"], wanted))
        if wanted["mse"]:
            self.assertAlmostEqual(figures["snr_db"], wanted["snr_db"], places=6)
