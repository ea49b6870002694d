"""Multipliers and a gated filter in public libraries, as the yardstick measures them."""
import csv
import json
import random
import struct

import yaml
from cell_checks import LIBRARIES, Netlist
from datapath_checks import limits
from harness import DATA, ROOT

KNOWN = ROOT / "tests/data/fronts/multipliers"
FILTER = {"fir": [3, 11, 11, 3], "input": "s12", "enable": "en"}


def known_front(name):
    """An experiment of tests/data/fronts/multipliers, its library's name, and each mae with the least energy known."""
    text = yaml.safe_load((KNOWN / f"{name}.yaml").read_text())
    library = text["technology"].removesuffix(".yaml")
    text.update(technology={"liberty": str(DATA / LIBRARIES[library][0])}, clock_period=float(text["clock_period"].split()[0]))
    rows = csv.DictReader((KNOWN / f"{name}.csv").read_text().splitlines())
    return text, library, [(float(row["mae"]), float(row["energy_fj"])) for row in rows]


def measured(folder, kind, library, period_ps):
    """An exported 8-bit multiplier's energy, and the mae of its table, which the netlist must bear out."""
    netlist = Netlist(folder / "datapath_mapped.v", DATA / LIBRARIES[library][0], LIBRARIES[library][1])
    rows = netlist.uniform_rows()
    energy_fj, words = netlist.run(rows, period_ps)
    table = struct.unpack("<65536" + "Hh"[kind == "s8"], (folder / "products.bin").read_bytes())
    assert [word["y"] for word in words] == [table[256 * row["a"] + row["b"]] % 65536 for row in rows]
    assert netlist.delay_ps <= period_ps
    least = limits(kind)[0]
    values = [(pattern - least) % 256 + least for pattern in range(256)]
    return energy_fj, sum(abs(values[k // 256] * values[k % 256] - product) for k, product in enumerate(table)) / 65536


def samples(every, count):
    """Each is held until the next."""
    draw = random.Random(1)
    return [{"x": x, "en": int(clock == 0)} for x in (draw.randint(-2048, 2047) for _ in range(count)) for clock in range(every)]


def gated_filter(library, period_ps):
    """The exact one. IHP marks its clock gates dont_use."""
    trust = {"trust": "sg13g2_lgcp_1"} if library == "sg13g2" else {}
    return json.dumps({"technology": {"liberty": str(DATA / LIBRARIES[library][0]), **trust}, "clock_period": period_ps,
                       "timing_margin": 0, "circuits": {"datapath": FILTER}, "inputs": {"trace": "rows.csv"}, "max_error": 0,
                       "search": {"selected_only": True}})
