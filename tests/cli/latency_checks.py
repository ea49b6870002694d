"""Circuits as written and pipelined by hand, and loops beside what Yosys and ABC make of them."""
import json

from cell_checks import LIBRARIES, Netlist
from harness import DATA, ROOT
from synthesize import mappings

FIR = {"fir": [-3, 2, 19, 44, 56, 44, 19, 2, -3], "input": "s12"}
FIR_BY_HAND = {"inputs": {"x": "s12"}, "outputs": ["y"], "signals": {
    "m3": "2*x + x", "r1": "reg(x)", "r3": "reg(m3)", "r7": "reg(8*x - x)", "r11": "reg(8*x + m3)", "r19": "reg(16*x + m3)",
    "z8": "reg(r3)", "z7": "reg(2*r1 - z8)", "z6": "reg(z7 + r19)", "z5": "reg(z6 + 4*r11)", "z4": "reg(z5 + 8*r7)",
    "z3": "reg(z4 + 4*r11)", "z2": "reg(z3 + r19)", "z1": "reg(z2 + 2*r1)", "y": "reg(z1 - r3)"}}
MAC = {"inputs": {"x": "u8", "w": "s8", "first": "u1", "last": "u1"}, "types": {"acc": "s20"},
       "signals": {"acc": "reg((first ? 0 : acc) + x*w)", "valid": "reg(last)"},
       "outputs": {"acc": {"when": "valid"}, "valid": {}}}
MAC_BY_HAND = {**MAC, "signals": {"p": "reg(x*w)", "acc": "reg((reg(first) ? 0 : acc) + p)", "valid": "reg(reg(last))"}}
SUM = {"inputs": dict.fromkeys("abcd", "s10"), "signals": {"y": "reg(11*a + 27*b + 19*c + 5*d)"}, "outputs": ["y"]}
SUM_BY_HAND = {**SUM, "signals": {"p": "reg(11*a + 5*d)", "q": "reg(27*b + 19*c)", "y": "reg(p + q)"}}
SAMPLES = {"trace": str(ROOT / "experiments/samples.csv")}
SKY130_SUPPLIES = {"liberty": [str(DATA / f"supplies/sky130_fd_sc_hd__ff_n40C_1v{volts}.lib.gz") for volts in (56, 65, 76, 95)]}

# Each has its formula, and the same in Verilog with the shifts written out, from which synthesis makes less logic.
LOOPS = {"y - (y >> 3) + 5*u + 3*w": "y - (y >>> 3) + (u <<< 2) + u + (w <<< 1) + w",
         "y + u - w": "y + u - w",
         "(y >> 1) + (y >> 2) + 7*u - w": "(y >>> 1) + (y >>> 2) + (u <<< 3) - u - w"}


def loop_experiment(formula, library, period_ps):
    datapath = {"inputs": {"u": "s8", "w": "s8"}, "types": {"y": "s15"}, "signals": {"y": f"reg({formula})"}, "outputs": ["y"]}
    return json.dumps({"technology": {"liberty": str(DATA / LIBRARIES[library][0])}, "clock_period": period_ps, "max_error": 0,
                       "timing_margin": 0, "circuits": {"datapath": datapath}, "search": {"selected_only": True}})


def measured_loop(verilog, library):
    """By the yardstick: the delay, the energy and the words."""
    netlist = Netlist(verilog, DATA / LIBRARIES[library][0], LIBRARIES[library][1])
    return netlist.delay_ps, *netlist.run(netlist.uniform_rows(), netlist.delay_ps + 1)


def synthesized_loop(formula, library, folder):
    """The netlists that no other beats in both delay and energy, the fastest first."""
    (folder / "loop.v").write_text("module datapath(input clk, input signed [7:0] u, input signed [7:0] w, "
                                   f"output reg signed [14:0] y);\n  always @(posedge clk) y <= {LOOPS[formula]};\nendmodule\n")
    found = sorted((measured_loop(file, library) for file in
                    mappings(folder / "loop.v", DATA / LIBRARIES[library][0], LIBRARIES[library][1], folder)),
                   key=lambda own: own[:2])
    return [own for place, own in enumerate(found) if all(own[1] < other[1] for other in found[:place])]
