"""Multipliers: voltadd's own and users', against Python's integers and Icarus."""
import ast
import csv
import itertools
import json
import re
import struct

from datapath_checks import DatapathCase, experiment, limits, metrics
from harness import needs, optimized

# Each leaves out what the low bits of its first operand give.
CUT = "module cut (input [%d:0] x, input [%d:0] w, output [%d:0] p); assign p = %s; endmodule"
SIGNED = "$signed({x[%d:1], 1'b0}) * $signed(w)"


def pairs(*types):
    """In the order of their bit patterns."""
    return list(itertools.product(*(sorted(range(limits(kind)[0], limits(kind)[1] + 1), key=lambda word: word % 2 ** 32)
                                    for kind in types)))


def errors(types, product):
    return metrics(*([[own(a, b)] for a, b in pairs(*types)] for own in (lambda a, b: a * b, product)))


class MultiplierCase(DatapathCase):
    def tables(self, shape, is_signed):
        """The products, which all three files must hold alike."""
        self.voltadd("export", "d.yaml", "--out", "x", "--vectors", 64)
        count = shape[0] * shape[1]
        npy = (self.folder / "x/products.npy").read_bytes()
        start = 10 + struct.unpack("<H", npy[8:10])[0]
        self.assertEqual((npy[:8], start % 64), (b"\x93NUMPY\1\0", 0))
        self.assertEqual(ast.literal_eval(npy[10:start].decode()), {"descr": "<i4", "fortran_order": False, "shape": shape})
        products = list(struct.unpack(f"<{count}i", npy[start:]))
        self.assertEqual(list(struct.unpack(f"<{count}{'h' if is_signed else 'H'}", (self.folder / "x/products.bin").read_bytes())),
                         products)
        self.assertEqual([int(word) for word in re.findall(r"-?\d+", self.read("x/products.h").split("=")[1])], products)
        return products


class Own(MultiplierCase):
    @needs("iverilog", "cc")
    def test_a_design_s_table_is_what_its_netlist_gives_and_has_its_errors(self):
        for types, shape in ((["u5", "u5"], (32, 32)), (["s4", "u5"], (16, 32))):
            front, *baselines = self.run_experiment(experiment({"multiply": types}, metric="mae"), "--effort", 0.02)["fronts"]
            self.assertEqual(front["points"][-1]["error"]["wce"], 0)
            self.assertIn("textbook", [own["strategy"] for own in baselines])
            place = len(front["points"]) // 2
            self.voltadd("pick", "out", "--point", place, "-o", "d.yaml")
            self.assertNotIn("sampling", self.json("evaluate", "d.yaml"))
            products = self.tables(shape, types[0] == "s4")
            rows = [{"a": a, "b": b} for a, b in pairs(*types)]
            words = self.words_by_every_route({"inputs": ["a", "b"], "outputs": ["y"]}, rows)
            self.assertEqual(words, [[product] for product in products])
            self.check_errors(front["points"][place], [[row["a"] * row["b"]] for row in rows], words)
            self.call("cc", "-fsyntax-only", "-Wall", "-Werror", "-x", "c", "x/products.h")
        self.run_experiment(experiment({"multiply": ["u2", "u9"]}, max_error=0), "--effort", 0.02, "--selected-only")
        self.voltadd("pick", "out", "-o", "d.yaml")
        self.mentions(self.voltadd("export", "d.yaml", "--out", "x").stderr, "no table of products")
        self.assertEqual(list(self.folder.glob("x/products.*")), [])

    def test_the_bits_that_are_kept_follow_the_trace(self):
        """An operand that is always small needs no adders for its high bits."""
        rows = [{"a": a, "b": b} for a, b in pairs("u2", "u5")] * 2
        uniform = self.run_experiment(experiment({"multiply": ["u5", "u5"]}), "--effort", 0.02)
        self.voltadd("pick", "out", "--max-error", 0, "-o", "d.yaml")
        self.write("rows.csv", "a,b\n" + "".join(f"{row['a']},{row['b']}\n" for row in rows))
        self.write("d.yaml", self.read("d.yaml") + "inputs: {trace: rows.csv}\n")
        tuned = optimized(self.search({"multiply": ["u5", "u5"]}, rows))[0]["points"][-1]
        self.assertEqual(tuned["error"]["wce"], 0)
        self.assertLess(tuned["energy_fj"], self.json("evaluate", "d.yaml")["energy_fj"])
        self.assertGreater(len(optimized(uniform)[0]["points"]), 5)

    def test_an_oversized_product_is_refused_at_once(self):
        wide = {f"x{k}": "s32" for k in range(34)}
        for datapath, *parts in (({"multiply": ["u8", "s33"]}, "up to 32 bits"), ({"multiply": ["u8"]}, "two operands"),
                                 ({"inputs": {"a": "u20"}, "signals": {"y": "a*a*a"}, "outputs": ["y"]}, "32"),
                                 ({"inputs": wide, "types": {"y": "s64"}, "outputs": ["y"],
                                   "signals": {"y": " + ".join(f"x{k}*x{k + 1}" for k in range(33))}}, "32768")):
            complaint = self.voltadd("run", self.write("e.yaml", experiment(datapath)), "--dry-run", status=2).stderr
            self.mentions(complaint, *parts)
            self.assertRegex(complaint, "e.yaml:1:")


@needs("yosys")
class Users(MultiplierCase):
    def text(self, *circuits, **more):
        return json.dumps({"technology": "freepdk45", "clock_period": 3000, "search": {"effort": 0.01}, **more,
                           "circuits": [{"function": "multiply", **own} if "netlist" in own else own for own in circuits]})

    def compared(self, *circuits, **more):
        printed = self.voltadd("compare", self.write("e.yaml", self.text(*circuits, **more)), "--format", "csv").stdout
        return list(csv.DictReader(printed.splitlines()))

    def test_errors_are_exact_and_signs_and_short_products_are_recognized(self):
        cases = [(CUT % (4, 3, 8, "(x & 30) * w"), ("u5", "u4"), lambda a, b: (a & ~1) * b),
                 (CUT % (3, 4, 8, SIGNED % 3), ("s4", "s5"), lambda a, b: (a & ~1) * b),
                 (CUT % (3, 3, 7, "$signed({1'b0, x}) * $signed(w) | 1'sb0"), ("u4", "s4"), lambda a, b: a * b),
                 (CUT % (4, 4, 4, "{5'b0, x} * w >> 5"), ("u5", "u5"), lambda a, b: a * b & ~31)]
        rows = self.compared(*({"netlist": self.write(f"m{k}.v", case[0])} for k, case in enumerate(cases)),
                             {"datapath": {"multiply": ["u5", "u4"]}})
        self.assertEqual(len(rows), 5)
        for row, (_, types, product) in zip(rows, cases):
            wanted = errors(types, product)
            for name in ("mae", "mse", "wce", "er"):
                self.assertAlmostEqual(float(row[name]), wanted[name], msg=(types, name))
            self.assertGreater(float(row["energy_fj"]), 0)
        (unsigned,) = self.compared({"netlist": "m1.v"}, inputs={"signed": False})
        self.assertGreater(float(unsigned["mae"]), 10 * float(rows[1]["mae"]))

    def test_errors_are_exact_up_to_12_by_12_bits_and_labelled_as_sampled_beyond(self):
        """It multiplies only the top two bits, so that its gates are few."""
        for width, is_sampled in ((12, False), (13, True)):
            top = width - 1
            self.write("m.v", CUT % (top, top, 2 * top + 1, f"x[{top}-:2] * w[{top}-:2] << {2 * top - 2}"))
            printed = self.voltadd("compare", self.write("e.yaml", self.text({"netlist": "m.v"}))).stdout
            self.assertEqual("Errors are sampled" in printed, is_sampled)
            self.assertEqual(str((2 ** width - 1) ** 2 - (9 << 2 * width - 4)) in printed, not is_sampled)

    @needs("sta", "iverilog")
    def test_it_is_run_beside_the_search_and_then_picked_exported_and_read_back_in_cells(self):
        self.write("m.v", CUT % (3, 3, 7, SIGNED % 3))
        text = self.text({"netlist": "m.v", "ports": {"a": "x", "product": "p"}}, {"datapath": {"multiply": ["s4", "s4"]}},
                         metric="mae", inputs={"signed": True})
        theirs = optimized(self.run_experiment(text))[0]
        self.assertEqual(theirs["rival"]["label"], "multiplier")
        self.voltadd("pick", "out", "--front", "m", "--point", 0, "-o", "d.yaml")
        self.assertSameFigures(self.json("evaluate", "d.yaml"), theirs["points"][0])
        self.assertEqual(self.tables((16, 16), True), [(a & ~1) * b for a, b in pairs("s4", "s4")])
        self.assertTrue(self.json("verify", "d.yaml", "--sta")["proven"])
        # Its mapped netlist keeps its cells.
        self.write("flat.v", self.read("x/datapath_mapped.v"))
        again = optimized(self.run_experiment(self.text({"netlist": "flat.v"}, metric="mae")))[0]
        self.mentions(" ".join(again["netlist_notes"]), "taken as they are")
        self.assertSameFigures(again["points"][0], theirs["points"][0], "error", "area_um2")

    def test_what_is_no_multiplier_is_named(self):
        self.write("m.v", CUT % (3, 3, 7, "x * w"))
        self.write("three.v", "module m (input [3:0] a, b, c, output [7:0] p); assign p = a * b + c; endmodule")
        self.write("wide.v", "module m (input [32:0] a, input [1:0] b, output [34:0] p); assign p = a + b; endmodule")
        for circuit, *parts in (({"netlist": "three.v"}, "two operands", "a, b, product"), ({"netlist": "wide.v"}, "up to 32"),
                                ({"netlist": "m.v", "sum_bits": 4}, "for an adder"),
                                ({"netlist": "m.v", "function": "divide"}, "multiply"),
                                ({"netlist": "m.v", "function": "add"}, "function: multiply")):
            self.mentions(self.voltadd("compare", self.write("e.yaml", self.text(circuit)), status=2).stderr, *parts)
        self.assertEqual(self.compared({"netlist": "three.v", "tie": {"c": 0}})[0]["wce"], "0")
        self.write("m.v", CUT % (3, 3, 7, "{x, w} ^ {w, x}"))
        self.mentions(self.voltadd("compare", self.write("e.yaml", self.text({"netlist": "m.v"}))).stderr, "is it a multiplier")
