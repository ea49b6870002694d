"""`chip`: what a layout adds is in the netlist, and the yardstick and OpenSTA agree with its price."""
import json
import re
from collections import Counter

import yaml
from cell_checks import Bench, Netlist
from datapath_checks import DatapathCase, experiment, random_rows
from harness import ROOT, needs, optimized
from own_library import clocked_library

FILTER = {"inputs": {"x": "s4"}, "signals": {"d": "reg(x)", "e": "reg(d)", "y": "reg(2*d + 6*e)"}, "outputs": ["y"]}
ROWS = random_rows(FILTER, 300)
OWN = {"liberty": "cells.lib", "wire": 1.5, "output_load": 6, "slew": 50}
ADDED = ("clock_tree", "hold", "regulator")


class ChipCase(DatapathCase):
    def pick(self, datapath=FILTER, **more):
        results = self.search(datapath, random_rows(datapath, 300), "--selected-only", **{"max_error": 0, **more})
        self.voltadd("pick", "out", "-o", "d.yaml")
        return optimized(results)[0]["selected"]

    def design(self):
        return yaml.safe_load(self.read("d.yaml"))

    def added(self):
        return Counter(re.findall(r"voltadd_([a-z]+)\d+", " ".join(self.design()["mapped"]["cells"])))


@needs("yosys", "sta", "iverilog")
class OwnLibrary(ChipCase):
    def setUp(self):
        super().setUp()
        self.write("cells.lib", clocked_library(1.2))

    def test_the_netlist_that_is_priced_is_the_one_exported(self):
        point = self.pick(technology=OWN, chip=True)
        self.assertEqual(set(self.added()), {"clock", "hold", "tie"})
        parts = point["energy_breakdown_fj"]
        self.assertAlmostEqual(sum(parts.values()) / point["energy_fj"], 1, places=6)
        self.assertGreater(min(parts["clock_tree"], parts["hold"]), 0)
        self.assertSameFigures(self.json("evaluate", "d.yaml"), point, "energy_fj", "area_um2", "delay_ps")
        self.words_by_every_route(FILTER, ROWS[:40])
        self.assertNotIn("1'b", self.read("x/datapath_mapped.v"))
        theirs = Netlist(self.folder / "x/datapath_mapped.v", self.folder / "cells.lib", Bench(1.5, 6, 50))
        self.assertTrue(theirs.tree)
        self.assertAlmostEqual(point["area_um2"], theirs.area)
        self.assertAlmostEqual(point["delay_ps"] / theirs.delay_ps, 1, delta=0.01)
        self.assertAlmostEqual(point["energy_fj"] / theirs.run(ROWS, 1500)[0], 1, delta=0.05)
        check = self.json("verify", "d.yaml", "--sta", "--liberty", "cells.lib")
        self.assertTrue(check["met"] and check["proven"], check)
        self.assertGreaterEqual(check["hold_slack_ps"], 0)

    def test_without_it_hold_fails_and_a_stored_design_gets_its_cells_from_the_key(self):
        bare = self.pick(technology=OWN)
        self.assertEqual([bare["energy_breakdown_fj"][part] for part in ADDED], [0, 0, 0])
        self.mentions(self.read("out/report.html"), "and regulators are left out")
        self.mentions(self.voltadd("export", "d.yaml", "--out", "x").stdout, "has a constant on", "insert_tiecells")
        done = self.voltadd("verify", "d.yaml", "--sta", "--liberty", "cells.lib", status=1)
        self.mentions(done.stdout, "Timing is met", "Hold is violated")
        self.write("d.yaml", self.read("d.yaml") + "chip: true\n")
        self.assertGreater(self.json("evaluate", "d.yaml")["energy_fj"], bare["energy_fj"])
        self.assertTrue(self.json("verify", "d.yaml", "--sta", "--liberty", "cells.lib")["met"])

    def test_port_delays_and_uncertainty_come_off_the_clock_as_in_opensta(self):
        self.pick(technology=OWN, chip={"clock_uncertainty": "60 ps", "input_delay": "1.2 ns", "output_delay": "900 ps"},
                  timing_margin=0)
        check = self.json("verify", "d.yaml", "--sta", "--liberty", "cells.lib")
        self.assertTrue(check["met"], check)
        self.assertLess(check["sta_slack_ps"], 1500 - 1200 - 60 - 40 + 0.1)
        self.assertAlmostEqual(check["sta_slack_ps"], check["model_slack_ps"], delta=1)

    def test_hold_goes_by_a_cell_s_quickest_arc(self):
        # A third of the delay, where the other input is high.
        quick = re.sub(r'timing \(\) \{ related_pin : "(.)"; timing_sense : (\w+); \n(.*?)\n\}\n',
                       lambda arc: arc[0] + f'timing () {{ related_pin : "{arc[1]}"; timing_sense : {arc[2]};\n' + re.sub(
                           r"values \(.*", lambda values: re.sub(r"[\d.]+", lambda ns: f"{float(ns[0]) / 3:.6f}", values[0]),
                           arc[3]) + "\n}\n", clocked_library(1.2), flags=re.S)
        self.write("cells.lib", quick)
        self.pick(technology=OWN, chip=True, period_ps=3000)
        self.assertGreaterEqual(self.json("verify", "d.yaml", "--sta", "--liberty", "cells.lib")["hold_slack_ps"], 0)


class Supplies(ChipCase):
    def test_a_regulator_is_paid_for_by_its_law(self):
        self.pick(chip={"supply": "1 V", "regulator": "none"})
        design = self.design()
        (rail_v,) = set(design["voltages"].values()) - {1}
        self.assertGreater(self.added()["shift"], 0)

        def priced(regulator):
            self.write("r.yaml", json.dumps({**design, "chip": {**design["chip"], "regulator": regulator}}))
            figures = self.json("evaluate", "r.yaml")
            self.assertAlmostEqual(sum(figures["energy_breakdown_fj"].values()) / figures["energy_fj"], 1, places=6)
            return figures["energy_breakdown_fj"]["regulator"], figures["energy_fj"]

        (none_fj, bare_fj), (half_fj, doubled_fj), (linear_fj, _) = map(priced, ("none", "50%", "linear"))
        self.assertEqual(none_fj, 0)
        # At 50%, the regulator loses as much as the rail spends. Only the shifters are on the chip's own supply.
        self.assertAlmostEqual(doubled_fj, bare_fj + half_fj, places=3)
        self.assertTrue(bare_fj / 4 < half_fj < bare_fj, (half_fj, bare_fj))
        self.assertAlmostEqual(linear_fj / half_fj, 1 / rail_v - 1, places=4)

    @needs("yosys", "sta", "iverilog")
    def test_each_output_below_the_chip_s_supply_has_a_shifter(self):
        self.pick(chip={"supply": "1 V", "regulator": "90%"})
        design = self.design()
        self.assertEqual({design["voltages"][net.split(".")[0]] for net in design["mapped"]["outputs"] if "." in net}, {1})
        self.assertTrue(self.json("verify", "d.yaml", "--sta")["met"])
        self.words_by_every_route(FILTER, ROWS[:40])
        self.mentions(self.voltadd("export", "d.yaml", "--chip-supply", "0.9V", "--out", "y", status=2).stderr, "priced for")

    def test_listed_rails_are_on_the_chip_already(self):
        point = self.pick(chip=True, period_ps=500, supply={"rails": [0.8, 0.9]})
        self.assertEqual(point["energy_breakdown_fj"]["regulator"], 0)


class Input(ChipCase):
    def test_bad_keys_are_named_with_their_line(self):
        for more, parts in (({"chip": {"regulator": "120%"}}, ["chip.regulator", "up to 100%"]),
                            ({"chip": {"regulator": "buck"}}, ["chip.regulator", "expected linear, none"]),
                            ({"chip": {"suply": 1}}, ["suply", "supply"]),
                            ({"chip": {"supply": "5 V"}}, ["chip.supply"]),
                            ({"chip": {"input_delay": "-1 ps"}}, ["chip.input_delay"]),
                            ({"chip": "yes please"}, ["chip", "true"]),
                            ({"chip": {"supply": 0.8}, "supply": {"rails": [0.8, 0.9]}}, ["above the chip's supply"])):
            with self.subTest(more):
                done = self.voltadd("run", self.write("e.yaml", experiment(FILTER, **more)), "--dry-run", status=2)
                self.mentions(done.stderr, "e.yaml:1:", *parts)

    def test_wires_are_a_routed_block_s_unless_they_are_given(self):
        self.write("cells.lib", clocked_library(1.2))
        # The smallest NAND2 has an area of 1.
        for technology, wire_pf in (({"liberty": "cells.lib"}, 0.00075), ({"liberty": "cells.lib", "wire": 0.2}, 0.0002)):
            self.pick(technology=technology, chip=True)
            self.voltadd("export", "d.yaml", "--out", "x", "--vectors", 1)
            loads_pf = re.findall(r"set_load (\S+) \[get_nets", self.read("x/datapath.sdc"))
            self.assertAlmostEqual(min(filter(None, map(float, loads_pf))), wire_pf)

    def test_a_spef_file_gives_the_wire_for_each_pin(self):
        self.write("cells.lib", clocked_library(1.2))
        text = (ROOT / "tests/data/spef/block.spef").read_text()
        command = ("characterize", "--liberty", "cells.lib", "--spef", "block.spef", "--out", "t.yaml")
        self.write("block.spef", text)
        self.mentions(self.voltadd(*command).stderr, "2 fF of wire for each pin")  # 1.5 + 4.5 fF on three pins.
        stored = self.read("t.yaml")
        for broken, part in ((text[:text.rindex("*END")], "cut short"), (text.replace("1 PF", "1 OHM"), "*C_UNIT 1 PF"),
                             (text.replace("0.0015", "much"), "'much'"), ("module m; endmodule", "expected *SPEF")):
            self.write("block.spef", broken)
            self.assertRegex(self.voltadd(*command, status=2).stderr, rf"block\.spef:\d+: .*{re.escape(part)}")
            self.assertEqual(self.read("t.yaml"), stored)
