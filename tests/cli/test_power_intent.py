"""Both UPF files, against each dialect's own commands and options."""
from pathlib import Path

from harness import Case, needs

CHECKER = Path(__file__).with_name("upf_commands.tcl")
DESIGN = """circuit: {topology: rca, width: 4}
clock_period: 300
technology: freepdk45
supply: {level_shifters: true}
voltages: {default: 1.0, pg0: 0.6, sum0: 0.6, pg1: 0.6, sum3: 0.95}"""


@needs("tclsh")
class PowerIntent(Case):
    def export(self, *options):
        return self.voltadd("export", self.write("d.yaml", DESIGN), "--out", "x", *options).stdout

    def statements(self, dialect, name):
        return self.call("tclsh", CHECKER, dialect, f"x/{name}").stdout

    def test_each_crossing_is_stated_as_it_is(self):
        self.mentions(self.export(), "Crossing back to a 1 V chip takes 1 level shifter: about")
        self.mentions(self.statements("ieee", "adder.upf"), "PD0 -elements {u_pg0 u_pg1 u_sum0}", "{ON_CHIP 1}",
                      "-ports {a b} -driver_supply CHIP", "-ports s -receiver_supply CHIP",
                      "OUT0 -domain PD0 -elements u_sum0/s -rule low_to_high", "{u_sum3/c u_sum3/p u_sum3/s} -no_shift",
                      "SHIFT2 -domain PD2 -elements {u_g1_0/g_hi u_g1_0/g_lo u_g1_0/p_hi u_sum1/c u_sum1/p}")
        self.assertNotRegex(self.read("x/adder.upf"), "u_sum0/s.*-no_shift")
        self.mentions(self.statements("openroad", "adder_openroad.upf"), "-domain PD1 -voltage 0.95",
                      "SHIFT2 -domain PD2 -applies_to inputs -rule low_to_high -threshold 0.25 -location self")
        # OpenROAD would put an output strategy on nets between the domains, and never on a port.
        self.assertNotIn("-applies_to outputs", self.read("x/adder_openroad.upf"))
        self.mentions(self.read("x/adder_openroad.upf"), "level shifters, which OpenROAD does not add")

    def test_a_low_chip_shifts_the_operands_instead(self):
        self.mentions(self.export("--chip-supply", "0.6V"), "without level shifters")
        self.assertRegex(self.statements("ieee", "adder.upf"), "SHIFT2 .*u_pg2/a")

    def test_the_checker_tells_the_dialects_apart(self):
        self.export()
        self.call("tclsh", CHECKER, "openroad", "x/adder.upf", status=1)
        self.call("tclsh", CHECKER, "ieee", "x/adder_openroad.upf", status=1)
