"""Loops beside what Yosys and ABC make of them."""
from cell_checks import LIBRARIES, Netlist
from datapath_checks import experiment
from harness import DATA
from synthesize import mappings

# Each has its formula, and the same in Verilog with the shifts written out, from which synthesis makes less logic.
LOOPS = {"y - (y >> 3) + 5*u + 3*w": "y - (y >>> 3) + (u <<< 2) + u + (w <<< 1) + w",
         "y + u - w": "y + u - w",
         "(y >> 1) + (y >> 2) + 7*u - w": "(y >>> 1) + (y >>> 2) + (u <<< 3) - u - w"}


def loop_experiment(formula, library, period_ps):
    datapath = {"inputs": {"u": "s8", "w": "s8"}, "types": {"y": "s15"}, "signals": {"y": f"reg({formula})"}, "outputs": ["y"]}
    return experiment(datapath, period_ps, technology={"liberty": str(DATA / LIBRARIES[library][0])}, max_error=0,
                      timing_margin=0, search={"selected_only": True})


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
