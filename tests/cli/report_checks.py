"""Uses report.html as a person would, and holds it against results.json and `voltadd pick`."""
import re
import shlex

from browser import Browser
from harness import VOLTADD, Case


def number_in(text):
    return float(re.search(r"-?[\d.]+(e-?\d+)?", text)[0])


def without_comments(design):
    return [line.replace('"', "") for line in design.splitlines() if not line.startswith("#")]


class ReportCase(Case):
    @classmethod
    def setUpClass(cls):
        cls.page = Browser()
        cls.addClassCleanup(cls.page.close)

    def tearDown(self):
        self.assertEqual(self.page.faults(), [])

    def report(self, text, *options, width=1280):
        fronts = self.run_experiment(text, *options)["fronts"]
        self.page.open(self.folder / "out/report.html", width)
        return fronts

    def key_figures(self):
        return dict(self.page.each("#key-figures div", "[node.firstChild.textContent, node.lastChild.firstChild.textContent]"))

    def savings(self):
        return {row[0]: row[1:] for row in self.page.table("#savings")[1:]}

    def chosen(self):
        return self.page.text("#chosen")

    def go_to_the_first_point(self):
        self.page.value("chart.focus()")
        self.page.press("Home")

    def assertIsPicked(self, *options):
        """The page's file is the one that `pick` writes for these options, and for the page's own command."""
        offered = without_comments(self.page.download("#download"))
        for words in (["pick", ".", *options, "--out", "design.yaml"],
                      shlex.split(self.page.text("#commands").splitlines()[0])[1:]):
            self.voltadd(*words, cwd="out")
            self.assertEqual(offered, without_comments(self.read("out/design.yaml")), words)

    def run_next_commands(self):
        lines = self.page.text("#commands").splitlines()
        self.assertEqual(len(lines), 3)
        for line in lines:
            self.call("sh", "-c", line.replace("voltadd", shlex.quote(VOLTADD), 1), cwd="out")

    def ticks(self, axis):
        return self.page.each(f".{axis}-tick", "node.textContent")
