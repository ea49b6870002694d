"""What the tests of moved registers share."""
import re

from datapath_checks import exact_outputs
from harness import optimized
from rtl_checks import RtlCase

# At 1 ns a stage saves it over a third, which is far more than a short search varies by.
DEEP = {"inputs": {"a": "u10", "b": "u10", "c": "s9"}, "signals": {"s": "21*a + 11*b", "y": "reg(5*s - 3*c + 7)"}, "outputs": ["y"]}
EXACT_ONLY = {"max_error": 0, "search": {"selected_only": True}}


class LatencyCase(RtlCase):
    def front(self, text, effort=0.05):
        front = optimized(self.run_experiment(text, "--effort", effort, "--fresh"))[0]
        if front.get("selected"):
            self.voltadd("pick", "out", "-o", "d.yaml")
        return front

    def exported_words(self, datapath):
        """The rows of the exported testbench, which the RTL and the netlist must both pass: the inputs, and the outputs."""
        self.stand_ins(datapath.get("module", "datapath"))
        rows = [[int(word, 16) for word in line.split()] for line in self.read("x/vectors.txt").splitlines()]
        inputs = [{name: word - (kind[0] == "s") * (word >> int(kind[1:]) - 1 << int(kind[1:]))
                   for (name, kind), word in zip(datapath["inputs"].items(), row)} for row in rows]
        return inputs, [row[-len(datapath["outputs"]):] for row in rows]

    def check_delayed(self, datapath, latency):
        inputs, words = self.exported_words(datapath)
        text = self.read(f"x/{datapath.get('module', 'datapath')}.v")
        widths = [int(re.search(rf"output (?:signed )?\[(\d+):0\] {name}\b", text)[1]) + 1 for name in datapath["outputs"]]
        wanted = [[word % 2 ** width for word, width in zip(row, widths)] for row in exact_outputs(datapath, inputs)]
        self.assertEqual(words[latency:], wanted[:len(wanted) - latency])
