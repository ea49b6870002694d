"""Technologies from Liberty files as PDKs ship them."""
from harness import DATA, needs, needs_data
from liberty_checks import LibertyCase


def files(pattern):
    return sorted((DATA / "liberty").glob(pattern))


@needs_data("liberty")
class Liberty(LibertyCase):
    def test_gf180mcu(self):
        self.check_library(files("gf180mcu*"), "gf180mcu_fd_sc_mcu7t5v0__xor2_1", 1.8, far_gaps=2)

    def test_sg13g2(self):
        self.check_library(files("sg13g2*"), "sg13g2_xor2_1", 1.2)

    @needs("sta")
    def test_gf180mcu_against_opensta(self):
        self.check_against_opensta(files("gf180mcu*"), sklansky_excess=0.035)

    @needs("sta")
    def test_sg13g2_against_opensta(self):
        self.check_against_opensta(files("sg13g2*"))

    @needs("sta", "yosys")
    def test_gf180mcu_signs_off(self):
        self.check_signoff(files("gf180mcu*"))

    @needs("sta", "yosys")
    def test_sg13g2_signs_off(self):
        self.check_signoff(files("sg13g2*"))
