"""An exported filter, placed and routed by qflow in the OSU 0.18 um cells, and timed with the wires that it got."""
import re
from collections import Counter
from pathlib import Path

from harness import needs
from test_chip import ChipCase

CELLS = Path("/usr/share/qflow/tech/osu018/osu018_stdcells")
# Yosys only flattens the netlist, in place of qflow's own synthesis.
KEEP = f"""read_liberty -lib -ignore_miss_dir -setattr blackbox {CELLS}.lib
read_verilog datapath.v
hierarchy -top datapath
flatten
opt_clean -purge
write_blif -buf BUFX2 A Y datapath_mapped.blif
"""
PERIOD_PS = 3000


@needs("qflow", "graywolf", "qrouter", "tcsh", "sta", "iverilog")
class Layout(ChipCase):
    PREFIX = "voltadd_test_"  # qflow takes no folder with a space in its name.

    def route(self):
        for folder in ("synthesis", "layout"):
            (self.folder / folder).mkdir()
        self.write("source/datapath.v", self.read("x/datapath_mapped.v"))
        self.write("source/keep.ys", KEEP)
        self.write("project_vars.sh", 'set yosys_options = "-s keep.ys"\nset nofanout = 1\n')
        self.call("qflow", "-T", "osu018", "synthesize", "place", "route", "datapath", timeout=600)
        self.mentions(self.read("log/route.log"), "No failed routes!")

    def wires_pf(self):
        """By driver. Each line is a net's tree of resistors and capacitors. The resistors add under 1 ps."""
        nets = [line.split(maxsplit=4) for line in self.read("layout/datapath.rc").splitlines()]
        return {net[2]: sum(map(float, re.findall(r"\( \S+ (\S+)", net[4]))) for net in nets}

    def test_a_routed_filter_meets_setup_and_hold_with_its_own_clock_tree(self):
        self.run_experiment(f"technology: {{liberty: {CELLS}.lib}}\nclock_period: {PERIOD_PS} ps\nmin_snr: 40 dB\n"
                            "circuits: {datapath: {fir: [3, 13, 13, 3], input: s8}}\n"
                            "chip: {clock_uncertainty: 50 ps, input_delay: 300 ps}\n", "--effort", 0.1, "--selected-only")
        self.voltadd("pick", "out", "-o", "d.yaml")
        self.voltadd("export", "d.yaml", "--out", "x", "--vectors", 200)
        self.call("iverilog", "-o", "bench", "testbench.v", "datapath_mapped.v", f"{CELLS}.v", cwd="x")
        self.mentions(self.call("vvp", "bench", cwd="x").stdout, "PASS: 200 rows")

        self.route()
        routed = re.sub(r"(?m)^(FILL |wire (vdd|gnd) ).*\n", "", self.read("synthesis/datapath.rtlnopwr.v"))
        priced = Counter(cell["cell"] for cell in self.design()["mapped"]["cells"].values())
        placed = Counter(re.findall(r"(?m)^(\w+) \w+ \( \.", routed))
        self.assertEqual((priced - placed, set(placed - priced) - {"BUFX2"}), (Counter(), set()))  # Each output gains a buffer.
        wires_pf = self.wires_pf()
        self.assertGreaterEqual(len(wires_pf), priced.total())

        # The clock now comes through the tree, so the ports' clock is taken to be as late as the flip-flops'.
        constraints = re.sub(r"(?m)^set_load .*get_nets.*\n|^set_clock_(transition|uncertainty).*\n", "",
                             self.read("x/datapath.sdc"))
        nets = [f"{{{driver[4:]}}}" if driver.startswith("PIN/") else f"-of_objects [get_pins {driver}]" for driver in wires_pf]
        loads = "".join(f"set_load {pf:.6f} [get_nets {net}]\n" for net, pf in zip(nets, wires_pf.values()))
        self.write("routed.v", routed)
        setup = f"read_liberty {CELLS}.lib\nread_verilog routed.v\nlink_design datapath\n{constraints}{loads}"
        setup += "set_propagated_clock clock\n"
        printed = self.sta(setup + "report_checks -from [all_registers -clock_pins] -digits 4\n")
        latency_ns = float(re.search(r"(\S+) +clock network delay \(propagated\)", printed)[1])
        self.assertGreater(latency_ns, 0.1)
        printed = self.sta(f"{setup}set_input_delay {0.3 + latency_ns} -clock clock [get_ports {{x[*]}}]\n"
                           f"set_output_delay {-latency_ns} -clock clock [all_outputs]\n"
                           "report_checks -path_delay max -digits 4\nreport_checks -path_delay min -digits 4\n")
        setup_ns, hold_ns = map(float, re.findall(r"(\S+) +slack", printed))
        print(f"Slack after routing: {1000 * setup_ns:.0f} ps for setup, {1000 * hold_ns:.0f} ps for hold")
        self.assertGreaterEqual(min(setup_ns, hold_ns), 0)
        self.assertLess(setup_ns, 0.25 * PERIOD_PS / 1000)  # The clock is a real constraint.

    def sta(self, script):
        printed = self.call("sta", "-no_splash", "-exit", self.write("routed.tcl", script)).stdout
        self.assertNotRegex(printed, "Error|not found")
        return printed
