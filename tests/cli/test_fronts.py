"""The search against the best fronts known from an earlier prototype."""
import json

from harness import ROOT, Case, optimized
from scoring import energy_excess, points_of, read_front

FRONTS = ROOT / "tests" / "data" / "fronts"


class Fronts(Case):
    def check_front(self, experiment, most_mean, most_worst):
        """Gives the front and its worst excess."""
        self.voltadd("run", experiment, "--out", experiment.stem)
        front, = optimized(json.loads(self.read(f"{experiment.stem}/results.json")))
        mean, worst = energy_excess(points_of(front), read_front(experiment.with_suffix(".csv")))
        self.assertLessEqual(mean, most_mean)
        self.assertLessEqual(worst, most_worst)
        return front, worst

    def test_every_front_is_within_a_tenth_of_a_percent(self):
        experiments = sorted(FRONTS.glob("*.yaml"))
        self.assertEqual(len(experiments), 11)
        for experiment in experiments:
            with self.subTest(experiment.stem):
                front, worst = self.check_front(experiment, 0.1, 1)
                if experiment.stem == "ksa8_mae_rails_bit":
                    self.assertTrue(front["proven_optimal"])
                    self.assertLess(worst, 1e-6)  # The file has nine digits.

    def test_the_best_known_fronts_of_auto_are_beaten(self):
        for name in ("cell", "rails3"):
            with self.subTest(name):
                self.check_front(FRONTS / f"auto/freepdk45_16_mae_{name}.yaml", -12, 0)

    def test_the_best_known_fronts_are_matched_over_dies_and_approached_on_counted_rails(self):
        for folder, most in (("dies", (0, 3)), ("rails", (0.4, 3.5))):
            for experiment in sorted((FRONTS / folder).glob("*.yaml")):
                with self.subTest(experiment.stem):
                    self.check_front(experiment, *most)
