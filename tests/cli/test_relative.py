"""The mean relative error as a metric to optimize, and the error's distribution."""
import csv
import io

from harness import Case, optimized


class Relative(Case):
    def words(self, *options):
        self.voltadd("simulate", "d.yaml", "--words", "w.csv", *options)
        return [(int(row["sum"]), int(row["error"])) for row in csv.DictReader(io.StringIO(self.read("w.csv")))]

    def test_fronts_for_mred_are_exact_and_no_worse_than_those_for_mae(self):
        self.write("all.csv", "a,b\n" + "".join(f"{a},{b}\n" for a in range(64) for b in range(64)))
        experiment = ("technology: reference\nclock_period: 200\nsupply: {rails: 2}\nmetric: [MRE, mae]\n"
                      "circuits: [{topology: rca, width: 6}, {topology: auto, width: 6}]")
        fronts = optimized(self.run_experiment(experiment, "--effort", 0.3))
        self.assertIsNone(fronts[1]["points"][0]["error"]["mred"])
        for front, other in (fronts[:2], fronts[2:]):
            index = len(front["points"]) // 2
            self.voltadd("pick", "out", "--front", front["label"], "--point", index, "-o", "d.yaml")
            ratios = [abs(error) / true for true, error in self.words("--trace", "all.csv") if true]
            point = front["points"][index]
            self.assertAlmostEqual(point["error"]["mred"], sum(ratios) / 4096, places=10)
            self.assertEqual(point["wcre"], max(ratios))
            self.voltadd("pick", "out", "--front", other["label"], "--budget", point["energy_fj"], "-o", "d.yaml")
            self.assertLessEqual(point["error"]["mred"], 1.02 * self.json("evaluate", "d.yaml")["error"]["mred"])

    def test_late_paths_in_a_pipeline_count(self):
        self.write("t.csv", "a,b\n" + "".join(f"{i * 37 % 256},{i * i % 251}\n" for i in range(900)))
        design = "circuit: {topology: rca, width: 8}\nclock_period: 150\nclocking: pipeline\ntechnology: freepdk45\nvoltages: 1\n"
        self.write("d.yaml", design + "timing_margin: 0\ninputs: {trace: t.csv}")
        found, words = self.json("evaluate", "d.yaml"), self.words("--back-to-back")
        self.assertAlmostEqual(found["error"]["mred"], sum(abs(error) / true for true, error in words if true) / 900, places=12)
        for k, chance in enumerate(found["histogram"]["negative"]):
            self.assertAlmostEqual(chance, sum(2 ** k <= -error < 2 ** (k + 1) for _, error in words) / 900, places=12)
        self.assertGreater(sum(found["histogram"]["negative"]), 0)

        self.write("d.yaml", design + "timing_margin: 0")
        low, high = self.json("evaluate", "d.yaml")["sampling"]["mred"]["ci95"]
        self.assertLess(abs(self.json("simulate", "d.yaml", "--back-to-back")["simulated"]["mred"]["value"] - (low + high) / 2),
                        high - low)
        self.mentions(self.voltadd("explain", "d.yaml").stdout, "Distribution of the error (sampled)", "-128")

    def test_a_sampled_nmed_has_its_interval_in_the_table(self):
        self.run_experiment("technology: reference\nclock_period: 200\nmetric: nmed\ninputs: {gaussian: {mean: 30, deviation: 9}}\n"
                            "circuits: {topology: rca, width: 6}", "--effort", 0.05)
        rows = [row for row in csv.DictReader(io.StringIO(self.read("out/front.csv"))) if float(row["error"]) > 1e-3]
        self.assertGreater(len(rows), 5)
        for row in rows:
            self.assertTrue(float(row["error_low"]) < float(row["nmed"]) < float(row["error_high"]) < 1.5 * float(row["nmed"]), row)
