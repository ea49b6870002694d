"""What must hold in ngspice for any technology with transistors."""
from harness import Case, optimized


class SpiceCase(Case):
    cards = None  # The folder of the model cards.

    def verify(self, **options):
        return self.json("verify", "d.yaml", "--spice", "--samples", 8, "--model-dir", self.cards, **options)

    def check_close(self, result, pessimism=0.10):
        self.assertTrue(result["all_on_time"])
        self.assertGreater(len(result["paths"]), 2)
        for path in result["paths"]:
            self.assertTrue(-0.10 < path["model_error"] < pessimism, path)
        self.assertLess(abs(result["energy"]["model_error"]), 0.15)

    def check_optimized_design(self, technology, pessimism):
        front, = optimized(self.run_experiment(
            f"technology: {technology}\nclock_period: 140%\ncircuits: [{{topology: ksa, width: 4}}]\n"))
        self.voltadd("pick", "out", "--point", len(front["points"]) - 1, "-o", "d.yaml")
        result = self.verify()
        self.check_close(result, pessimism)
        self.assertEqual([word["spice"] for word in result["words"]], [word["sum"] for word in result["words"]])

    def check_shifters_and_cells_off(self, technology, low, high, clock):
        self.write("d.yaml", f"""circuit: {{topology: rca, width: 3}}
clock_period: {clock}
technology: {technology}
supply: {{level_shifters: true}}
voltages: {{default: {low}, sum2: {high}, g2_0: {high}, sum0: off}}""")
        self.check_close(self.verify())

    def check_pipeline(self, technology, settings, max_error, delay_error=0.05, energy_error=0.10):
        self.run_experiment(f"technology: {technology}\nclocking: pipeline\ncircuits: {{topology: sklansky, width: 4}}\n{settings}")
        self.voltadd("pick", "out", "--max-error", max_error, "-o", "d.yaml")
        result = self.json("verify", "d.yaml", "--spice", "--samples", 40, "--model-dir", self.cards)
        self.assertTrue(result["all_on_time"])
        self.assertLess(abs(result["worst_delay_error"]), delay_error)
        self.assertLess(abs(result["energy"]["model_error"]), energy_error)
        error = result["error"]
        self.assertLessEqual(error["spice_wce"], error["wce"])
        self.assertLessEqual(error["spice_mae"], 1.25 * error["model_mae"])
        if error["timing_closed"]:
            self.assertEqual([word["spice"] for word in result["words"]], [word["model"] for word in result["words"]])
        return error

    def check_library_cells(self, technology, period_ps, rails, slowest_error):
        self.run_experiment(f"technology: {technology}\nclocking: pipeline\ncells: library\nclock_period: {period_ps}\n"
                            f"max_error: 0\ncircuits: {{topology: auto, width: 4}}\nsupply: {{rails: {rails}}}",
                            "--selected-only", "--effort", 0.2)
        self.voltadd("pick", "out", "-o", "d.yaml")
        result = self.json("verify", "d.yaml", "--spice", "--samples", 30, "--model-dir", self.cards)
        self.assertTrue(result["all_on_time"])
        model_ps, spice_ps = (max(path[key] for path in result["paths"]) for key in ("model_ps", "spice_ps"))
        self.assertLess(abs(model_ps / spice_ps - 1), slowest_error)
        self.assertLess(abs(result["worst_delay_error"]), 0.10)
        self.assertLess(abs(result["energy"]["model_error"]), 0.10)
        self.assertEqual([word["spice"] for word in result["words"]], [word["sum"] for word in result["words"]])
