"""The built-in technologies against the public model cards that they were made from."""
from datapath_checks import BLUR, experiment
from harness import DATA, ROOT, needs, needs_data, optimized
from setup_checks import stored_edges
from spice_checks import SpiceCase


@needs("ngspice")
@needs_data("spice")
class Spice(SpiceCase):
    cards = DATA / "spice"

    def test_optimized_designs_hold_in_spice(self):
        # The bounds that docs/technologies.md states.
        for technology, pessimism in (("freepdk45", 0.10), ("sky130", 0.20)):
            with self.subTest(technology):
                self.check_optimized_design(technology, pessimism)

    def test_closed_pipelines_hold_back_to_back(self):
        # The bounds that the README states.
        for technology in ("freepdk45", "sky130"):
            with self.subTest(technology):
                self.check_pipeline(technology, "clock_period: 135%\noverclock: false", 0, delay_error=0.05, energy_error=0.04)

    def test_designs_in_library_cells_hold(self):
        # The bounds that docs/cells.md states.
        self.check_library_cells("freepdk45", 180, 2, 0.05)
        self.check_library_cells("freepdk45", 220, 2, 0.05)
        self.check_library_cells("sky130", 600, 1, 0.05)

    def test_a_datapath_on_two_rails_reads_the_predicted_words(self):
        front, = optimized(self.run_experiment(experiment(BLUR, 330, min_snr="25 dB", supply={"rails": 2}), "--selected-only",
                                               "--effort", 0.2))
        on_two = [i for i, point in enumerate(front["points"]) if len(set(point["voltages"].values())) == 2]
        self.voltadd("pick", "out", "--point", on_two[0], "-o", "d.yaml")
        result = self.json("verify", "d.yaml", "--spice", "--samples", 24, "--model-dir", self.cards)
        self.assertGreater(len({word["model"] for word in result["words"]}), 4)
        self.assertEqual([word["spice"] for word in result["words"]], [word["model"] for word in result["words"]])
        self.assertLess(abs(result["energy"]["model_error"]), 0.10)

    def test_the_flip_flops_store_each_edge_that_keeps_their_setup_time_and_miss_a_much_later_one(self):
        for technology in ("freepdk45", "sky130"):
            self.write("d.yaml", f"circuit: {{topology: rca, width: 1}}\nclock_period: 1000\ntechnology: {technology}\n"
                                 f"voltages: {1 if technology == 'freepdk45' else 1.8}")
            self.voltadd("export", "d.yaml", "--out", "x", "--model-dir", self.cards)
            cells = self.read("x/adder.sp").rpartition(".ends")[0] + ".ends\n"
            for share, is_stored in ((1, True), (0.3, False)):
                for check, stored in stored_edges(technology, cells, share, self.folder / "x"):
                    self.assertEqual(stored, is_stored, (technology, share, check))

    def test_a_gated_filter_reads_the_predicted_words_in_sky130(self):
        self.write("rows.csv", "x,en\n" + "".join(f"{5 * row % 7 - 3},{int(row % 3 == 0)}\n" for row in range(18)))
        datapath = {"fir": [1, 2], "input": "s3", "enable": "en", "reset": {"active": "low", "async": True}}
        self.run_experiment(experiment(datapath, 3000, technology="sky130", max_error=0, inputs={"trace": "rows.csv"}),
                            "--selected-only", "--effort", 0.05)
        self.voltadd("pick", "out", "-o", "d.yaml")
        self.mentions(self.read("d.yaml"), "va_icg_1", "va_dffr_1")
        result = self.json("verify", "d.yaml", "--spice", "--samples", 18, "--model-dir", self.cards)
        self.assertGreater(len({word["model"] for word in result["words"]}), 3)
        self.assertEqual([word["spice"] for word in result["words"]], [word["model"] for word in result["words"]])
        self.assertLess(abs(result["energy"]["model_error"]), 0.10)

    def test_the_hardest_stored_overclocked_design_keeps_its_bound(self):
        result = self.json("verify", ROOT / "tests/data/overclocked/fitted/sky130_ksa8_rails3_worst.yaml", "--spice",
                           "--samples", 200, "--model-dir", self.cards)
        self.assertLess(abs(result["energy"]["model_error"]), 0.04)
        self.assertLessEqual(result["error"]["spice_wce"], result["error"]["wce"])
        self.assertLessEqual(result["error"]["spice_mae"], 1.25 * result["error"]["model_mae"])

    def test_a_design_with_level_shifters_and_cells_off_holds(self):
        self.check_shifters_and_cells_off("freepdk45", 0.7, 1.0, 500)

    def test_characterizing_again_gives_the_built_in_delays(self):
        self.voltadd("characterize", "--spice", *(self.cards / f"freepdk45_{kind}MOS_VTG.inc" for kind in "NP"),
                     "--nmos", "NMOS_VTG", "--pmos", "PMOS_VTG", "--length", "50nm", "--nmos-width", 90,
                     "--supply", 0.8, 1.0, "--points", 2, "-o", "again.yaml")
        design = "circuit: {topology: ksa, width: 8}\nclock_period: 300\nvoltages: 1.0\ntechnology: "
        for clocking in ("reset", "pipeline"):
            paths = [self.json("explain", self.write("d.yaml", f"{design}{name}\nclocking: {clocking}"))["critical_path_ps"]
                     for name in ("again.yaml", "freepdk45")]
            self.assertAlmostEqual(paths[0] / paths[1], 1, delta=0.01)
