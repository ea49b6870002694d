"""Seeded random modules, and a user's testbench that runs a module or its stand-in in Icarus Verilog."""
import json
import random
import re

from cell_checks import LIBRARIES, Netlist
from datapath_checks import as_csv, limits
from harness import DATA, ROOT, Case, optimized
from synthesize import mappings

MODULES = ROOT / "tests/data/rtl"


def random_module(seed):
    """Every operator, on words of mixed widths and signs. Gives the text, and the types of its inputs and outputs."""
    draw = random.Random(seed)

    def declared(name):
        types[name] = draw.choice("su") + str(draw.randint(2, 7))
        return f"{'signed ' * (types[name][0] == 's')}[{int(types[name][1:]) - 1}:0] {name}"

    def word():
        name = draw.choice(names)
        top = int(types[name][1:]) - 1
        return draw.choice([name] * 5 + [f"{name}[{top}:{draw.randint(0, top)}]", f"{name}[{draw.randint(0, top)}:0]",
                                         f"$signed({name})", f"$unsigned({name})", f"{{{{2{{{name}[{top}]}}}}, {name}}}",
                                         f"{{{name}, 2'd{draw.randint(0, 3)}}}", f"{{{name}, {draw.choice(names)}}}"])

    def formula(depth):
        if depth == 0:
            return word()
        a, b = formula(depth - 1), formula(draw.randrange(depth))
        number = draw.choice([f"4'd{draw.randint(1, 15)}", f"5'sd{draw.randint(1, 15)}", f"-5'sd{draw.randint(1, 15)}"])
        return "(" + draw.choice([
            f"{a} + {b}", f"{a} + {b}", f"{a} - {b}", f"{word()} * {word()}", f"{a} * {number}", f"-{a}", f"~{a}",
            f"{a} + {number}",
            f"{a} {draw.choice(['&', '|', '^', '~^'])} {draw.choice([b, number, '{4{en}}'])}",
            f"{a} {draw.choice(['<<', '>>', '>>>'])} {draw.choice([2, 'a[1:0]'])}",
            f"{word()} {draw.choice('/%')} {draw.choice([number, 3, f'({word()} | 1)'])}",
            f"{a} {draw.choice(['<', '<=', '>', '>=', '==', '!=', '&&', '||'])} {draw.choice([b, number])}",
            f"{draw.choice(['&', '|', '^', '!'])}{word()}", f"en ? {a} : {b}", f"{word()} < {word()} ? {a} : {number}"]) + ")"

    types = {"en": "u1"}
    ports = [f"input {declared(name)}" for name in "abc"] + [f"output {declared('y')}", f"output reg {declared('z')}"]
    body, names = [f"reg {declared('r')};"], ["a", "b", "c", "r", "z"]
    for name in "tu":
        body.append(f"wire {declared(name)} = {formula(2)};")
        names.append(name)
    body += [f"assign y = t + {formula(1)};", f"always @(posedge clk{' or negedge rst_n' * (seed % 2)})",
             f"  if (!rst_n) begin r <= {draw.randint(0, 3)}; z <= 0; end",
             f"  else begin if (en) r <= {formula(2)}; if ({draw.choice(['en', 'a[0]', 't > b', 1])}) z <= u + {word()}; end"]
    text = f"module drawn (input clk, input rst_n, input en, {', '.join(ports)});\n" + "\n".join(body) + "\nendmodule\n"
    return text, {name: types[name] for name in ("en", *"abc")}, {name: types[name] for name in "yz"}


def drawn_rows(inputs, count, seed=1):
    draw = random.Random(seed)
    return [{name: draw.randint(*limits(kind)) for name, kind in inputs.items()} for _ in range(count)]


def block_experiment(name, period_ps=10000):
    """One of the two scored modules, in sg13g2 on uniform rows with a sample in three clocks of four; and those rows."""
    inputs = {"lowpass": {"in_data": "s10"}, "neuron": {"activation": "s8", "weight": "s8"}}[name]
    draw = random.Random(2)
    rows = [{"in_valid": int(draw.random() < 0.75), **row} for row in drawn_rows(inputs, 4000)]
    circuit = {"rtl": str(MODULES / f"{name}.v"), "outputs": {"out_data": {"when": "out_valid"}}}
    return {"technology": {"liberty": str(DATA / LIBRARIES["sg13g2"][0])}, "clock_period": period_ps, "circuits": circuit,
            "inputs": {"trace": "rows.csv"}}, rows


def measured_block(verilog, text, rows):
    """By the yardstick: the energy, and the words that count. Unset if it misses the clock."""
    netlist = Netlist(verilog, DATA / LIBRARIES["sg13g2"][0], LIBRARIES["sg13g2"][1])
    if netlist.delay_ps > text["clock_period"]:
        return None
    energy_fj, words = netlist.run([{**row, "rst_n": 1} for row in rows], text["clock_period"])
    half = 2048 * ("in_data" in rows[0])
    return energy_fj, [[(row["out_data"] + half) % 4096 - half] for row in words if row["out_valid"]]


def synthesized_block(text, rows, folder, scripts):
    library, bench = LIBRARIES["sg13g2"]
    files = mappings(ROOT / text["circuits"]["rtl"], DATA / library, bench, folder, scripts)
    return min(filter(None, (measured_block(file, text, rows) for file in files)))


class RtlCase(Case):
    def search(self, circuit, rows=None, effort=0.01, **more):
        """Gives the front, and leaves the design for its target in d.yaml."""
        inputs = {"inputs": {"trace": self.write("rows.csv", as_csv(rows))}} if rows else {}
        text = json.dumps({"technology": "freepdk45", "clock_period": "8 ns", "circuits": circuit, **inputs,
                           **({} if "min_snr" in more else {"max_error": 0, "search": {"selected_only": True}}), **more})
        front = optimized(self.run_experiment(text, "--effort", effort, "--fresh"))[0]
        self.voltadd("pick", "out", "-o", "d.yaml")
        return front

    def read_only(self, circuit, **options):
        text = json.dumps({"technology": "freepdk45", "clock_period": "8 ns", "circuits": circuit})
        return self.voltadd("run", self.write("e.yaml", text), "--dry-run", **options)

    def in_testbench(self, sources, instance, inputs, outputs, rows, reset=("rst_n", 0)):
        """`instance` connects the ports to wires of their own names, and the clock to clk. One clock of reset comes first."""
        def declared(kind, name, own):
            return f"{kind} {'signed ' * (own[0] == 's')}[{int(own[1:]) - 1}:0] {name}"
        name, level = reset
        lines = [f"module bench; reg clk = 0, {name} = {level};", *(declared("reg", *own) + " = 0;" for own in inputs.items()),
                 *(declared("wire", *own) + ";" for own in outputs.items()), instance + ";",
                 'initial begin $dumpfile("run.vcd"); $dumpvars(0, bench);', f"#5 clk = 1; #5 clk = 0; {name} = {1 - level};"]
        for row in rows:
            lines.append("".join(f"{port} = {value}; " for port, value in row.items()) +
                         f'#4 $display("= {" ".join(["%0d"] * len(outputs))}", {", ".join(outputs)}); #1 clk = 1; #5 clk = 0;')
        self.call("iverilog", "-g2012", "-o", "bench", self.write("bench.v", "\n".join(lines) + "\nend endmodule\n"), *sources)
        return [[int(word) for word in line.split()] for line in re.findall(r"(?m)^= (.*)", self.call("vvp", "bench").stdout)]

    def stand_ins(self, module):
        self.voltadd("export", "d.yaml", "--out", "x", "--vectors", 40)
        both = [f"x/{module}.v"], [f"x/{module}_mapped.v", "x/cell_models.v"]
        for sources in both:
            self.call("iverilog", "-o", "own", "x/testbench.v", *sources)
            self.mentions(self.call("vvp", "own", "+vectors=x/vectors.txt").stdout, "PASS")
        return both
