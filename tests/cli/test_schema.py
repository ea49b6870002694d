"""The schemas and the readers judge the same files alike: valid files with every key, each changed in one place."""
import functools
import json
import re
import subprocess

import jsonschema
import yaml
from harness import ROOT, VOLTADD, Case, needs
from own_library import clocked_library, library

EXPERIMENTS = ["""
format: 1
name: all keys
technology: [reference]
clock_period: [200 ps, 80% of ksa]
circuits:
  - {topology: gear, width: [4], r: 1, p: 1, name: short}
  - {topology: custom, width: 2, cells: {top: [pg1, pg0]}, carries: {1: pg0}}
metric: er
modules: {low: [pg0, sum0]}
energy_budget: 80 fJ
max_error: 5%
timing_margin: 5%
variation: {threshold: 20 mV, yield: 99%, dies: 100, seed: 1}
clocking: reset
overclock: true
supply: {rails: [0.9, 1.2], gating: true, max_step: 0.1, level_shifters: {delay: 4, energy: 2}}
inputs: {a: 0.5, b: 25%, signed: true}
search: {effort: 1, time_limit: 2 min, selected_only: false, tune_for: inputs, margin: 5%}
""", """
clock_period: 5 GHz
min_snr: 30 dB
timing_margin: [5%]
cases:
  - name: one
    technology: reference
    circuits: {topology: kogge-stone, width: 4}
    modules: bit
    metric: [mae, EP]
    supply: {rail_count: [1, 2]}
    inputs: {gaussian: {mean: 1, deviation: 2, rows: 2000, seed: 1}, holdout: 10%}
""", """
technology: reference
clock_period: 200
circuits: {topology: [aca], width: 4, p: [1]}
inputs: {trace: t.csv, validation: t.csv, radix: hex, columns: {a: a, b: b}, fraction_bits: 1, clock: c, edge: rising,
         accumulate: 4}
""", """
technology: {liberty: [own.lib], name: n, credit: c, corner: tt, temperature: 25, match: own, cell: {xor2: own_xor2}, slew: 50,
             wire: 0.5, output_load: 5, dont_use: [own_inv], trust: [own_or2]}
cells: library
clocking: pipeline
clock_period: 900
circuits: {topology: auto, width: 4}
""", """
technology: own.yaml
clock_period: 900
circuits:
  - name: d
    datapath: {inputs: {a: s4, b: u1}, types: {y: s6}, signals: {y: reg(a + b*y)},
               outputs: {y: {when: b, exact: false, min_snr: 9 dB}}, reset: true}
chip: {supply: 1 V, regulator: 85%, clock_uncertainty: 5 ps, input_delay: 1, output_delay: 1}
""", "{technology: own.yaml, clock_period: 900, circuits: {datapath: {fir: [1, 3], input: s4, enable: en}}}", """
technology: own.yaml
clock_period: 900
circuits:
  - datapath: {sos: [[1, 1, 0, 4, -1, 0]], input: s4, output: s4, decimate: 1, stop_band: {from: 0.9, to: 1, attenuation: 3 dB}}
  - datapath: {inputs: {x: s4, c: u1}, signals: {y: reg(x + c)}, outputs: [y], starts: {y: 1}, unreset: [y], exact: y, idle: {c: 0}}
inputs: {trace: [x.csv, x.csv]}
""", """
technology: own.yaml
clock_period: 900
circuits: {rtl: m.v, name: n, top: m, parameters: {W: [2]}, outputs: {y: {exact: false}}, types: {x: s2}, exact: [y], idle: {c: 0}}
""", """
technology: own.yaml
clock_period: 900
circuits: {datapath: {multiply: [u2, s3], module: m, clock: c, reset: {name: r, active: low, async: false}}}
""",
               "{technology: own.yaml, clock_period: 900, circuits: {topology: rca, width: 2}, registers: true, chip: true}"]
DESIGNS = ["""
format: 1
circuit: {topology: aca, width: 3, p: 1}
clock_period: 200
technology: reference
voltages: {default: 1.1 V, sum0: "off"}
timing_margin: 0.1
clocking: pipeline
supply: {max_step: 0.1, level_shifters: false}
inputs: {a: [0.5, 0.5, 0.1]}
""", "{circuit: {topology: rca, width: 2}, clock_period: 3, delays: {default: 1}}",
           "{circuit: {topology: loa, width: 3, k: 1}, clock_period: 3, delays: 1}",
           "{circuit: {topology: custom, width: 2, outputs: {0: or}}, clock_period: 3, delays: 1}",
           "{circuit: {netlist: m.v, function: add, top: m, width: 1, name: n, ports: {a: a}, carry_in: 0, tie: {t: 0},"
           " sum_bits: 2}}",
           "{circuit: {width: 4}, chain_errors: {1-2: 4}}", """
circuit: {topology: rca, width: 1}
clock_period: 300
technology: own.yaml
clocking: pipeline
cells: library
mapped:
  cells:
    x: {cell: own_xor2, pins: {A: "a[0]", B: "b[0]"}}
    n: {cell: own_nand2, pins: {A: "a[0]", B: "b[0]"}}
    c: {cell: own_inv, pins: {A: n.Y}}
  outputs: [x.Y, c.Y]
voltages: 1
""", """
circuit: {datapath: {inputs: {a: u2}, signals: {y: a}, outputs: [y]}}
clock_period: 300
technology: own.yaml
chip: {regulator: none}
precision: {y_out: {drop: [2], constant: 1}}
mapped: {cells: {}, outputs: [1, 0]}
voltages: 1
"""]
VALUES = [None, "nonsense", "Nonsense", -1, 0.5, 1000, "3 kg", [], [[[1]]], {"nonsense": 1}]
# Faults of form. A schema can't know of the others, such as a supply beyond the technology's or a missing file.
FORM = re.compile("unknown (key|value|topology|metric)|missing key '(?!pg|and0|or0|x'|threshold|alpha|p_energy)|"
                  "wrong unit '[^%]|not a finite number|not true or false|expected a whole number|expected a map|expected a single|"
                  "is missing|list is empty|needs '[rpk]'|takes no '[rpk]'|expected 0 or more|two inputs")


def changes(node):
    """Copies of a document that differ from it in one place."""
    for value in VALUES:
        yield value
    if isinstance(node, str):
        yield node.upper()
    elif isinstance(node, (int, float)):
        yield str(node)
    elif isinstance(node, list):
        for changed in changes(node[0]):
            yield [changed, *node[1:]]
    elif isinstance(node, dict):
        yield {**node, "nonsense": 1}
        yield {**node, "x-note": 1}
        for key, value in node.items():
            rest = {other: node[other] for other in node if other != key}
            yield rest
            yield {**rest, str(key).upper().replace("_", "-"): value}
            for changed in changes(value):
                yield {**rest, key: changed}


def inlined(schema):
    """Without references, which take most of a validation's time."""
    @functools.cache
    def target(pointer):
        return expanded(functools.reduce(dict.__getitem__, pointer.split("/")[1:], schema))

    def expanded(node):
        if isinstance(node, dict):
            return target(node["$ref"]) if "$ref" in node else {key: expanded(value) for key, value in node.items()}
        return [expanded(item) for item in node] if isinstance(node, list) else node
    return expanded(schema)


def remembering(schema):
    """A validator that checks each list once: changed copies share the long tables of their document."""
    passed = {}

    def items(validator, value, instance, own):
        if (id(own), id(instance)) not in passed:
            errors = list(jsonschema.Draft7Validator.VALIDATORS["items"](validator, value, instance, own))
            if not errors:
                passed[id(own), id(instance)] = own, instance  # Held, so that their ids are not reused.
            yield from errors
    return jsonschema.validators.extend(jsonschema.Draft7Validator, {"items": items})(
        {key: value for key, value in schema.items() if key != "$schema"})  # That key would pick the plain class again.


class Schema(Case):
    def setUp(self):
        """A small library of cells, since it is read thousands of times."""
        super().setUp()
        self.voltadd("characterize", "--liberty", self.write("clocked.lib", clocked_library(1.0)), "--out", "own.yaml")

    def compare(self, kind, document, *command, sample=1):
        schema = json.loads(self.voltadd("schema", kind).stdout)
        jsonschema.Draft7Validator.check_schema(schema)
        validator = remembering(inlined(schema))
        faults = []
        for changed in [document, *list(changes(document))[::sample]]:
            self.write("f.yaml", json.dumps(changed))
            done = subprocess.run([VOLTADD, *command], cwd=self.folder, capture_output=True, text=True)
            self.assertIn(done.returncode, (0,) if changed is document else (0, 2), done.stderr)
            if done.returncode == 0 and not validator.is_valid(changed):
                error = jsonschema.exceptions.best_match(validator.iter_errors(changed))
                faults.append(f"only the schema refuses {list(error.absolute_path)}: {error.message[:200]}")
            if done.returncode != 0 and FORM.search(done.stderr) and validator.is_valid(changed):
                faults.append(f"only the reader refuses: {done.stderr[:200]}")
        self.assertFalse(faults, "\n".join(faults))

    @needs("yosys")
    def test_experiments(self):
        self.write("x.csv", "x\n1\n2\n")
        self.write("m.v", "module m #(parameter W = 2) (input c, input [1:0] x, output [2:0] y); assign y = x + c; endmodule")
        self.write("t.csv", "a,b\n1,2\n")
        self.write("own.lib", library(1.2))
        for text in EXPERIMENTS:
            with self.subTest(text):
                self.compare("experiment", yaml.safe_load(text), "run", "f.yaml", "--dry-run")

    @needs("yosys")
    def test_designs(self):
        self.write("m.v", "module m (input a, b, t, output [1:0] s); assign s = a + b; endmodule")
        for text in DESIGNS:
            with self.subTest(text):
                self.compare("design", yaml.safe_load(text), "evaluate", "f.yaml")

    def test_technologies(self):
        self.write("d.yaml", "{circuit: {topology: rca, width: 2}, clock_period: 300, technology: f.yaml, voltages: 0}")
        for name, sample in (("reference", 1), ("freepdk45", 7)):
            with self.subTest(name):
                model = yaml.safe_load((ROOT / f"models/{name}.yaml").read_text())
                self.compare("technology", {key: model[key] for key in model if key not in ("arcs", "library")},
                             "evaluate", "d.yaml", sample=sample)
        # The tables of arcs are long, and all of one form.
        self.compare("technology", model, "evaluate", "d.yaml", sample=len(list(changes(model))) // 50)
