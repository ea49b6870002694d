#!/usr/bin/env python3
"""Multipliers against the best known, and a filter that is mostly idle, measured by the yardstick. Prints Markdown.

Usage: multipliers.py VOLTADD DATA_FOLDER {known,others,wide,idle}...
"""
import json
import statistics
import sys
from pathlib import Path

from driver import DATA, TESTS, change, main, row, run, table, voltadd

sys.path.insert(0, str(TESTS / "cli"))
from cell_checks import LIBRARIES, Netlist  # noqa: E402
from datapath_checks import as_csv  # noqa: E402
from multiplier_checks import gated_filter, known_front, measured, samples  # noqa: E402
from scoring import cost_of, points_of  # noqa: E402
from synthesize import mappings  # noqa: E402

HEADS = ("Multiplier", "Library", "Clock (ps)", "Exact (fJ)", "Exact", "Mean", "Worst", "Textbook, mean", "Own energy", "Time (s)")


def scored(text, library, cases):
    kind = text["circuits"]["datapath"]["multiply"][0]
    seconds, _, fronts = run(json.dumps(text))
    textbook = points_of(next(front for front in fronts if front["strategy"] == "textbook"))
    energies, ratios, textbooks, own = [], [], [], []
    for mae, known_fj in cases:
        most = mae + 5e-5  # The files have four decimals.
        voltadd("pick", "results", "--out", "d.yaml", "--max-error", str(most))
        voltadd("export", "d.yaml", "--out", "x", "--vectors", "1")
        energy_fj, own_mae = measured(Path("x"), kind, library, text["clock_period"])
        assert own_mae <= most
        energies.append(energy_fj)
        ratios.append(energy_fj / known_fj)
        textbooks.append(cost_of(textbook, most) / known_fj)
        own.append(cost_of(points_of(fronts[0]), most) / energy_fj)
    row(f"{kind} by {kind}", library, f"{text['clock_period']:.0f}", f"{energies[0]:.0f}",
        *(f"{ratio:.3f}" for ratio in (ratios[0], statistics.mean(ratios), max(ratios), statistics.mean(textbooks))),
        change(statistics.mean(own), 1), f"{seconds:.0f}")
    return ratios


def known():
    table(*HEADS)
    ratios = [ratio for name in ("u8_sg13g2", "s8_sky130hd") for ratio in scored(*known_front(name))]
    print(f"\nA mean of {statistics.mean(ratios):.3f} over {len(ratios)} points.")


def cut_array(cut):
    """An unsigned array with no bits below column `cut`, whose adders take the earliest bits first; and its mae."""
    def dropped(a, b):
        return sum((a >> i & b >> j & 1) << i + j for i in range(cut) for j in range(cut - i) if max(i, j) < 8)

    errors = [dropped(a, b) for a in range(256) for b in range(256)]
    constant = statistics.median_low(errors)
    lines, carries = ["module cut (input [7:0] a, b, output [15:0] y);"], []
    for column in range(16):
        bits = carries + [(0, f"(a[{i}] & b[{column - i}])") for i in range(8) if column >= cut and 0 <= column - i < 8]
        bits, carries = bits + [(-1, "1'b1")] * (constant >> column & 1), []
        while len(bits) > 1:
            bits.sort()
            count = 2 + len(bits) % 2
            (time, _), (x, y, z) = bits[count - 1], ([bit for _, bit in bits[:count]] + ["1'b0"])[:3]
            k = len(lines)
            lines.append(f"wire s{k} = {x} ^ {y} ^ {z}, c{k} = {x} & {y} | {z} & ({x} ^ {y});")
            bits[:count] = [(time + 2, f"s{k}")]
            carries.append((time + 1, f"c{k}"))
        lines.append(f"assign y[{column}] = {bits[0][1] if bits else 0};")
    return "\n".join([*lines, "endmodule"]), statistics.mean(abs(error - constant) for error in errors)


def others():
    """Where nothing is known, the rival is such an array through Yosys and ABC."""
    table(*HEADS)
    for library, period_ps in (("gf180", 25000), ("sky130hd", 3000), ("sg13g2", 2000)):
        path, bench = LIBRARIES[library]
        cases = []
        for cut in (0, 2, 4, 6, 8, 10):
            verilog, mae = cut_array(cut)
            Path("cut.v").write_text(verilog)
            files = mappings(Path("cut.v").resolve(), DATA / path, bench, Path.cwd())
            netlists = [Netlist(file, DATA / path, bench) for file in files]
            best = min((own for own in netlists if own.delay_ps <= period_ps), key=lambda own: own.run(own.uniform_rows(200))[0])
            cases.append((mae, best.run(best.uniform_rows(), period_ps)[0]))
        text = {**known_front("u8_sg13g2")[0], "technology": {"liberty": str(DATA / path)}, "clock_period": period_ps}
        scored(text, library, cases)


def wide():
    table("Multiplier", "Library", "Points", "Time (s)", "Memory (MB)")
    for name, kind, period_ps in (("u8_sg13g2", "u16", 8000), ("s8_sky130hd", "s16", 16000)):
        text, library, _ = known_front(name)
        seconds, megabytes, fronts = run(json.dumps({**text, "clock_period": period_ps,
                                                     "circuits": {"datapath": {"multiply": [kind, kind]}}}))
        row(f"{kind} by {kind}", library, len(fronts[0]["points"]), f"{seconds:.0f}", f"{megabytes:.0f}")


def idle():
    table("Library", "A sample every clock (fJ)", "Every 16 clocks (fJ)", "Ratio", "Clock gates", "The clock's share", "Own energy")
    for library, period_ps in (("sky130hd", 8000), ("sg13g2", 4000), ("gf180", 25000)):
        energies_fj = []
        for every in (1, 16):
            rows = samples(every, 500)
            Path("rows.csv").write_text(as_csv(rows))
            own = run(gated_filter(library, period_ps))[2][0]["selected"]
            voltadd("pick", "results", "--out", "d.yaml")
            voltadd("export", "d.yaml", "--out", "x", "--vectors", "1")
            netlist = Netlist(Path("x/datapath_mapped.v"), DATA / LIBRARIES[library][0], LIBRARIES[library][1])
            energies_fj.append(every * netlist.run(rows, period_ps)[0])
        row(library, *(f"{energy_fj:.0f}" for energy_fj in energies_fj), f"{energies_fj[1] / energies_fj[0]:.2f}",
            own["clock_gates"], f"{100 * own['clock_energy_fj'] / own['energy_fj']:.0f}%",
            change(own["energy_per_sample_fj"], energies_fj[1]))


main(known, others, wide, idle)
