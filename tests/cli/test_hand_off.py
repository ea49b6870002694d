"""What other tools make of an export, and the library's limits."""
import json
import re
from pathlib import Path

from datapath_checks import DOT, experiment
from harness import needs
from own_library import clocked_library
from test_chip import FILTER, ChipCase

OWN = {"liberty": "cells.lib"}
FANNED = {"inputs": {"x": "s3"}, "signals": {"t": "reg(x)", "p": "reg(3*t)", "q": "reg(5*t)", "r": "reg(7*t)"},
          "outputs": ["p", "q", "r"]}


@needs("yosys", "sta", "iverilog")
class Limits(ChipCase):
    def sign_off(self, status=0):
        return self.json("verify", "d.yaml", "--sta", "--liberty", "cells.lib", status=status)

    def most_sinks(self):
        cells = self.design()["mapped"]["cells"].values()
        nets = [net for cell in cells for net in cell["pins"].values() if "." in net]
        return max(map(nets.count, nets))

    def test_no_cell_drives_more_than_max_fanout(self):
        self.write("cells.lib", clocked_library(1.2, "max_fanout : 3;"))
        for chip in (False, True):
            self.pick(FANNED, technology=OWN, chip=chip, period_ps=3000)
            self.assertEqual(self.most_sinks(), 3)
        self.assertTrue(self.sign_off()["met"])
        self.write("cells.lib", clocked_library(1.2))
        self.pick(FANNED, technology=OWN, chip=True, period_ps=3000)
        self.assertGreater(self.most_sinks(), 3)
        self.write("cells.lib", clocked_library(1.2, "max_fanout : 3;"))
        self.write("d.yaml", json.dumps({**self.design(), "technology": OWN}))
        self.mentions(" ".join(self.sign_off(status=1)["broken_limits"]), "max_fanout")

    def test_a_clock_too_short_for_the_flip_flops_is_refused_and_fails_sign_off(self):
        for limits in ("min_period : 2;", "min_pulse_width_high : 0.9;"):
            with self.subTest(limits):
                self.write("cells.lib", clocked_library(1.2, clock_limits=limits))
                self.write("e.yaml", experiment(FILTER, 1700, technology=OWN, chip=True, max_error=0))
                self.assertRegex(self.voltadd("run", "e.yaml", "--effort", 0.02, "--fresh", status=3).stderr, r"about 20\d0 ps")
                self.pick(technology=OWN, chip=True, period_ps=2001)
                self.assertTrue(self.sign_off()["met"])
                self.write("d.yaml", json.dumps({**self.design(), "clock_period": 1700}))
                check = self.sign_off(status=1)
                self.assertGreater(check["sta_slack_ps"], 0)
                self.assertRegex(" ".join(check["broken_limits"]), "min_p.*OpenSTA|OpenSTA.*min_p")

    def warnings_on_a_netlist(self, liberty="cells.lib", **more):
        self.write("net.v", "module m(input a, input b, output [1:0] s); wire n; own_inv u0 (.A(a), .Y(n));\n"
                   "own_xnor2 u1 (.A(n), .B(b), .Y(s[0])); wire p, q; own_nand2_2 u2 (.A(n), .B(n), .Y(p));\n"
                   "own_and2 u3 (.A(p), .B(b), .Y(s[1])); endmodule\n")
        self.write("e.yaml", json.dumps({"technology": {"liberty": liberty, "output_load": 1}, "cells": "library",
                                         "clocking": "pipeline", "clock_period": 1500, "circuits": {"netlist": "net.v"}, **more}))
        return self.voltadd("run", "e.yaml", "--fresh").stderr

    def test_a_user_s_netlist_over_max_capacitance_gets_a_warning(self):
        self.write("cells.lib", clocked_library(1.2, "max_capacitance : 0.009;"))
        self.mentions(self.warnings_on_a_netlist(), "max_capacitance is broken on 1 net", "limit of 9 fF")

    def test_each_supply_has_the_limits_of_its_own_file_and_one_between_has_the_stricter(self):
        self.write("low.lib", clocked_library(1.0, "max_capacitance : 0.009; max_fanout : 2; max_transition : 5;"))
        self.write("high.lib", clocked_library(1.2, "max_capacitance : 0.1; max_fanout : 9; max_transition : 0.01;"))
        for volts, broken in ((1.0, ["max_capacitance", "max_fanout"]), (1.2, ["max_transition"]),
                              (1.1, ["max_capacitance", "max_fanout", "max_transition"])):
            warnings = self.warnings_on_a_netlist(["low.lib", "high.lib"], supply={"rails": [volts]})
            self.assertEqual(sorted(set(re.findall(r"(max_\w+) is broken", warnings))), broken, volts)


class Files(ChipCase):
    @needs("sta")
    def test_the_sdc_is_in_the_units_of_the_user_s_library(self):
        self.write("cells.lib", clocked_library(1.2))
        point = self.pick(technology=OWN, timing_margin=0)
        self.voltadd("export", "d.yaml", "--out", "x", "--vectors", 1)
        self.mentions(self.read("x/datapath.sdc"), "set_units -time ns -capacitance pF", "-period 1.5 ")
        self.write("mine.tcl", "read_liberty cells.lib\nread_verilog x/datapath_mapped.v\nlink_design datapath\n"
                               "read_sdc x/datapath.sdc\nreport_worst_slack -digits 4\n")
        printed = self.call("sta", "-no_splash", "-exit", "mine.tcl").stdout
        self.assertNotIn("Error", printed)
        self.assertAlmostEqual(1000 * float(printed.split()[-1]), 1500 - point["delay_ps"], delta=5)

    @needs("iverilog")
    def test_the_testbench_takes_flip_flops_that_start_unknown(self):
        for datapath, status, verdict in ((FILTER, 0, "PASS"), ({**DOT, "reset": True}, 0, "PASS"),
                                          ({**DOT, "signals": {"y": "reg(p + keep + y)"}}, 1, "need 'reset: true'")):
            self.pick(datapath)
            self.voltadd("export", "d.yaml", "--out", "x", "--vectors", 50)
            models, count = re.subn(r"(reg \w+) = [^;]+;|initial [^;]+;", lambda own: f"{own[1]};" if own[1] else "",
                                    self.read("x/cell_models.v"))
            self.assertGreater(count, 0)
            self.write("x/unknown.v", models)
            self.call("iverilog", "-o", "bench", "testbench.v", "datapath_mapped.v", "unknown.v", cwd="x")
            self.mentions(self.call("vvp", "bench", cwd="x", status=status).stdout, verdict)

    @needs("tclsh")
    def test_upf_names_only_ports_of_a_domain_and_leaves_openroad_no_shifter_to_add(self):
        self.pick()
        design = self.design()
        design["voltages"] = {name: 0.7 if name.startswith("y") else 0.8 for name in design["voltages"]}
        self.voltadd("export", self.write("d.yaml", json.dumps(design)), "--out", "x", "--vectors", 1)
        verilog = self.read("x/datapath_mapped.v")
        checker = Path(__file__).with_name("upf_commands.tcl")
        self.call("tclsh", checker, "ieee", "x/datapath.upf")
        names = re.findall(r"u_pd(\d)/([^\s}]+)", self.read("x/datapath.upf"))
        self.assertTrue(names)
        for domain, name in names:
            header = re.search(rf"module datapath_pd{domain}\b(.*?)\);", verilog, re.S)[1]
            self.assertRegex(header, rf"\b{re.escape(name)}\b")
        self.assertNotIn("set_level_shifter", self.call("tclsh", checker, "openroad", "x/datapath_mapped.upf").stdout)
