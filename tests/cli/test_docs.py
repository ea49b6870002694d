"""The shipped experiments, the schemas, and the layering."""
import json
import re

import jsonschema
import pandas
import yaml
from harness import ROOT, Case, optimized
from scoring import cost_of, points_of

LAYERS = ["support", "library", "netlist", "circuit", "technology", "timing", "error", "datapath", "graph", "evaluate",
          "physical", "search", "proof", "input", "study", "report", "export", "silicon", "cli", "python"]
# Installed headers keep their released paths, so some stand outside their layer's folder.
DISPLACED = {"voltadd/error/evaluator.hpp": "evaluate", "voltadd/experiment/load.hpp": "input",
             "voltadd/experiment/run.hpp": "report"}


def layer_of(path):
    return LAYERS.index(DISPLACED.get(path) or path.removeprefix("voltadd/").split("/")[0])


class Docs(Case):
    def validate(self, kind, text):
        jsonschema.validate(yaml.safe_load(text), json.loads(self.voltadd("schema", kind).stdout))

    def test_every_shipped_experiment_runs_and_fits_the_schema(self):
        for path in sorted((ROOT / "experiments").glob("*.yaml")):
            with self.subTest(path.name):
                self.validate("experiment", path.read_text())
                self.voltadd("run", path, "--out", path.stem, "--effort", 0.02)
                table = pandas.read_csv(self.folder / path.stem / "front.csv")
                self.assertEqual((table.energy_fj.dtype, table.mae.dtype, table.selected.dtype), (float, float, bool))
        rca, ksa, _ = (points_of(front) for front in optimized(json.loads(self.read("rca_vs_ksa/results.json"))))
        self.assertLess(cost_of(rca, 500), cost_of(ksa, 500))  # The fronts cross.
        self.assertLess(ksa[-1][1], rca[-1][1])
        self.validate("design", self.voltadd("pick", "fir", "--min-snr", "30 dB").stdout)

    def test_the_schemas_fit_the_shipped_files_and_catch_a_typo(self):
        for path in (ROOT / "models").iterdir():
            self.validate("technology", path.read_text())
        for path in (ROOT / "experiments/designs").iterdir():
            self.validate("design", path.read_text())
            self.voltadd("evaluate", path)
        with self.assertRaises(jsonschema.ValidationError):
            self.validate("experiment", (ROOT / "experiments/fir.yaml").read_text() + "metrik: mae")

    def test_the_starter_works_with_every_line_uncommented(self):
        self.voltadd("init")
        self.mentions(self.voltadd("init", status=2).stderr, "exists already")
        head, body = self.read("experiment.yaml").split("format: 1")
        self.assertTrue((self.folder / re.search(r"\$schema=(\S+)", head)[1]).exists())
        self.write("operands.csv", "a,b\n1,2\n-3,4\n")
        text = re.sub(r"(?m)^( *)# ", r"\1", body)
        self.validate("experiment", text)
        self.run_experiment(text, "--effort", 0.05)

    def test_links_in_the_manual_lead_somewhere(self):
        for page in [ROOT / "README.md", *(ROOT / "docs").glob("*.md")]:
            for file, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text()):
                target = page.parent / file if file else page
                self.assertTrue(target.exists(), f"{page.name}: {file}")
                if anchor:
                    titles = re.findall(r"(?m)^#+ (.*)", target.read_text().lower())
                    self.assertIn(anchor, [re.sub(r"[^\w -]", "", title).replace(" ", "-") for title in titles], page.name)

    def test_only_one_folder_knows_json(self):
        users = {path.parent for path in (ROOT / "src").rglob("*pp") if re.search(r"nlohmann|\bJson\b", path.read_text())}
        self.assertEqual(users, {ROOT / "src/report/json"})

    def test_the_search_asks_the_evaluate_layer_for_errors_and_energy(self):
        for path in (ROOT / "src/search").rglob("*pp"):
            own_model = r"error_metrics?\(|windows_at\(|windows_within_margin|(?<!model)\.energy\("
            self.assertNotRegex(path.read_text(), own_model, path)

    def test_no_layer_includes_a_later_one(self):
        for root in (ROOT / "src", ROOT / "include"):
            for path in root.rglob("*pp"):
                for header in re.findall(r'#include "([^"]+)"', path.read_text()):
                    self.assertLessEqual(layer_of(header), layer_of(str(path.relative_to(root))), f"{path}: {header}")
