"""Transistors as voltadd puts them in its decks, against ngspice on the user's own card."""
import os
import re

from harness import ROOT, Case, needs

CARDS = ROOT / "tests/data/cards"
BENCH = """bench
{}
vd d 0 1
vg g 0 0.8 ac 1
.control
op
print i(vd)
ac lin 1 1g 1g
print imag(i(vg))
quit
.endc
.end
"""


@needs("ngspice")
class Cards(Case):
    def export(self, card, **options):
        self.write("card.sp", card + "\n.model pfet pmos level=1 kp=1e-4 vto=-0.4\n")
        model = re.sub("model_cards: .*", 'model_cards: ["card.sp"]\n  flatten: true', self.voltadd("models", "freepdk45").stdout)
        self.write("t.yaml", model.replace('"NMOS_VTG"', '"nfet"').replace('"PMOS_VTG"', '"pfet"'))
        self.write("d.yaml", "{circuit: {topology: rca, width: 1}, clock_period: 500, technology: t.yaml, voltages: 1}")
        return self.voltadd("export", "d.yaml", "--out", "x", "--vectors", 1, "--model-dir", ".", **options)

    def amperes(self, circuit):
        """The drain's steady current, and the gate's at 1 GHz."""
        log = self.call("ngspice", "-n", "-b", self.write("b.sp", BENCH.format(circuit))).stdout
        return [float(value) for value in re.findall(r"^\S*i\(v\S+ = (\S+)", log, re.M)]

    def devices(self):
        deck = self.read("x/adder.sp")
        return deck[deck.index("\n"):deck.index(".ends", deck.rindex(".subckt voltadd_p"))] + ".ends\n"

    def check(self, card, **options):
        self.export(card, **options)
        unit, letter = "" if "scale=1u" in card else "u", "x" if ".subckt nfet " in card else "m"
        wanted = self.amperes(f".include card.sp\n{letter}1 d g 0 0 nfet w=0.09{unit} l=0.05{unit}")
        devices = self.devices()
        found = self.amperes(devices + "x1 d g 0 0 voltadd_n1")
        self.assertLess(wanted[0], -1e-7)
        self.assertAlmostEqual(found[0] / wanted[0], 1, delta=1e-5, msg=card)
        # voltadd gives its drains and sources an area, which the gate does not see.
        self.assertAlmostEqual(found[1], wanted[1], delta=1e-4 * abs(wanted[1]), msg=card)
        return devices

    def test_each_card_gives_ngspice_s_own_currents_when_flat(self):
        for path in sorted(CARDS.iterdir()):
            self.assertNotIn(".param", self.check(path.read_text()), path.name)

    def test_without_ngspice_the_deck_keeps_the_card(self):
        self.assertIn(".param", self.check((CARDS / "caller_scope.sp").read_text(), env={**os.environ, "PATH": ""}))

    def test_a_device_that_cannot_be_flattened_is_kept_as_it_is(self):
        card = (CARDS / "caller_scope.sp").read_text().replace(
            "x1 d g s b leaf", ".model lookup pwl (x_array=[0 2] y_array=[0 1e-3])\na1 %vd(d s) %id(d s) lookup\nx1 d g s b leaf")
        self.check(card)

    def test_a_device_with_a_global_node_keeps_it(self):
        self.export(".model core nmos level=1 kp=1e-3\n.global g\n.subckt nfet d unused s b w=1u l=1u\n"
                    "m1 d g s b core w={w} l={l}\n.ends")
        wanted = self.amperes(".include card.sp\nx1 d 0 0 0 nfet w=0.09u l=0.05u")
        self.assertLess(wanted[0], -1e-7)
        self.assertAlmostEqual(self.amperes(self.devices() + "x1 d 0 0 0 voltadd_n1")[0] / wanted[0], 1, delta=1e-5)

    def test_sizes_that_a_device_cannot_take_are_refused(self):
        core = ".model core nmos level=1 kp=1e-3\n.subckt nfet d g s b wn=1u ln=1u\nm1 d g s b core w={wn} l={ln}\n.ends"
        self.mentions(self.export(core, status=2).stderr, "card.sp:2", "nfet")
        bins = ".model nfet.1 nmos level=54 version=4.8 lmin=1e-6 lmax=2e-6 wmin=1e-8 wmax=1e-5\n.param z=1"
        self.mentions(self.export(bins, status=2).stderr, "no bin")
