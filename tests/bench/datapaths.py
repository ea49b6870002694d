#!/usr/bin/env python3
"""Datapaths against tuned word lengths through Yosys and ABC, both measured by the yardstick. Prints Markdown.

Usage: datapaths.py VOLTADD DATA_FOLDER {synthesis,rails,on_chip,transistors,large,pictures}...
"""
import csv
import json
import math
import statistics
import struct
import subprocess
import sys
import zlib
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path

from driver import DATA, TESTS, change, main, row, run, table, voltadd

sys.path.insert(0, str(TESTS / "cli"))
from cell_checks import LIBRARIES, ROUTED_FF, Netlist  # noqa: E402
from datapath_checks import (as_csv, experiment, measured, random_rows, read_rows, scored_experiment, shipped,  # noqa: E402
                             side_by_side)
from scoring import cost_of, points_of  # noqa: E402
from synthesize import mappings  # noqa: E402
from transistors import energy_fj  # noqa: E402

EXPERIMENTS = TESTS.parent / "experiments"


def synthesis():
    table("Datapath", "SNR asked (dB)", "SNR (dB)", "Energy (fJ)", "Against synthesis", "Own energy", "Time (s)")
    ratios = []
    for name in ("blur", "dot", "fir"):
        text, library, cases = scored_experiment(name, DATA)
        seconds, _, _ = run(json.dumps(text))
        path, bench = LIBRARIES[library]
        for snr_db, known_fj in cases:
            target = ["--max-error", "0"] if math.isinf(snr_db) else ["--min-snr", f"{snr_db}dB"]
            voltadd("pick", "results", "--out", "d.yaml", *target)
            voltadd("export", "d.yaml", "--out", "x", "--vectors", "1")
            theirs = measured(Path("x/datapath_mapped.v"), DATA / path, bench, text)
            assert theirs["delay_ps"] <= text["clock_period"] and theirs["snr_db"] >= snr_db, theirs
            ratios.append(theirs["energy_fj"] / known_fj)
            own_fj = json.loads(voltadd("evaluate", "d.yaml", "--json")[2])["energy_fj"]
            row(name, *(f"{snr:.1f}".replace("inf", "exact") for snr in (snr_db, theirs["snr_db"])), f"{theirs['energy_fj']:.0f}",
                change(ratios[-1], 1), change(own_fj, theirs["energy_fj"]), f"{seconds:.0f}")
    print(f"\nA mean of {change(statistics.mean(ratios), 1)}, and {change(max(ratios), 1)} at worst.")


def saved(ratio):
    return f"{100 * (1 - 1 / ratio):.1f}%"


def rails():
    """The README's table. A search on two rails holds the one on one supply."""
    voltadd("characterize", "--liberty", *DATA.glob("supplies/*ff_n40C*"), "--out", "sky130_ff.yaml")
    table("Circuit", "Clock (ps)", "Error", "Textbook (fJ)", "One supply (fJ)", "Two rails (fJ)", "Median, one supply",
          "Median, two rails", "Designs on two", "Time (s)")
    for name, period_ps in (("fir", 2500), ("image_filter", 1400), ("dot_product", 1800), ("registered_adder", 1100)):
        seconds, _, fronts = run(shipped(name, technology="sky130_ff.yaml", clock_period=period_ps))
        textbook, one, two = (points_of(next(front for front in fronts if front["strategy"] == strategy))
                              for strategy in ("textbook", "uniform", "optimized"))
        shown, energies_fj = side_by_side(fronts)
        row(name, period_ps, f"{shown['snr_db']:.1f} dB" if shown.get("snr_db") else f"mae {shown['error']['mae']:.1f}",
            *(f"{energy_fj:.0f}" for energy_fj in energies_fj),
            *(saved(statistics.median(energy / cost_of(points, own) for energy, own in textbook if cost_of(points, own) > 0))
              for points in (one, two)),
            f"{len(set(two) - set(one))} of {len(two)}", f"{seconds:.0f}")


def on_chip():
    table("Datapath", "Library", "Wire (fF)", "Exact (fJ)", "Without chip", "Own energy", "Yardstick's delay (ps)", "Clock (ps)",
          "Time against no chip")
    for name, library, period_ps in (("fir", "sky130hd", 9000), ("fir", "sky130hd", 4000), ("blur", "sg13g2", 2000),
                                     ("dot", "gf180", 12000)):
        text, _, _ = scored_experiment(name, DATA)
        path, bench = LIBRARIES[library]
        text.update(technology={"liberty": str(DATA / path)}, clock_period=period_ps)
        bare_seconds, _, bare = run(json.dumps(text))
        seconds, _, fronts = run(json.dumps({**text, "chip": True}))
        voltadd("pick", "results", "--out", "d.yaml", "--max-error", "0")
        voltadd("export", "d.yaml", "--out", "x", "--vectors", "1")
        theirs = measured(Path("x/datapath_mapped.v"), DATA / path, replace(bench, wire_ff=ROUTED_FF[library]), text)
        own_fj = fronts[0]["points"][-1]["energy_fj"]
        row(name, library, ROUTED_FF[library], f"{own_fj:.0f}", f"{bare[0]['points'][-1]['energy_fj']:.0f}",
            change(own_fj, theirs["energy_fj"]), f"{theirs['delay_ps']:.0f}", period_ps, f"{seconds / bare_seconds:.2f}")


# Yosys takes no cell with two outputs by itself, so it is also given the sums as ripples of the library's full adder.
RIPPLE = """(* techmap_celltype = "$lcu" *) module ripple #(parameter WIDTH = 2)
    (input [WIDTH-1:0] P, G, input CI, output [WIDTH-1:0] CO);
  wire [WIDTH:0] c = {CO, CI};
  assign CO = G | P & c[WIDTH-1:0];
endmodule
"""
FULL_ADDER = """(* techmap_celltype = "$fa" *) module full #(parameter WIDTH = 1) (input A, B, C, output X, Y);
  sky130_fd_sc_hd__fa_1 _TECHMAP_REPLACE_ (.A(A), .B(B), .CIN(C), .COUT(X), .SUM(Y));
endmodule
"""


def synthesized(rtl, library, bench, rows, period_ps):
    Path("ripple.v").write_text(RIPPLE)
    Path("full.v").write_text(FULL_ADDER)
    subprocess.run(["yosys", "-q", "-p", f"read_verilog {rtl}; synth -flatten -run :fine; maccmap; techmap -map ripple.v -map "
                    "+/techmap.v; opt -full; extract_fa -fa; techmap -map full.v; opt_clean; write_verilog -noattr with_fa.v"],
                   check=True)
    files = [file for source in (rtl, Path("with_fa.v")) for file in mappings(source.resolve(), library, bench, Path.cwd())]
    return min((netlist.run(rows[:500], period_ps)[0], file) for file in files
               if (netlist := Netlist(file, library, bench)).delay_ps <= period_ps)[1]


def transistors():
    """The baseline is the textbook's word lengths through Yosys and ABC. Both judges see the same 24 clocks."""
    table("Datapath", "SNR (dB)", "Synthesis, tables (fJ)", "Synthesis, transistors (fJ)", "Saved, tables", "Saved, transistors")
    path, bench = LIBRARIES["sky130hd"]
    flushed = 8
    for name, period_ps, snr_db in (("blur", 3500, 40), ("dot", 6000, 40), ("fir", 9000, 30.192)):
        text, _, _ = scored_experiment(name, DATA)
        rows = read_rows(Path(text["inputs"]["trace"]))
        text.update(technology={"liberty": str(DATA / path)}, clock_period=period_ps, min_snr=snr_db)
        run(json.dumps(text), "--selected-only")
        for strategy in ("optimized", "textbook"):
            voltadd("pick", "results", "--strategy", strategy, "--out", "d.yaml")
            voltadd("export", "d.yaml", "--out", strategy, "--vectors", "1")
        files = [synthesized(Path("textbook/datapath.v"), DATA / path, bench, rows, period_ps),
                 Path("optimized/datapath_mapped.v")]
        part = rows[200:232]
        tables = []
        for netlist in (Netlist(file, DATA / path, bench) for file in files):
            spent = [netlist.run(own, period_ps)[0] * (len(own) - 1) for own in (part, part[:flushed])]
            tables.append((spent[0] - spent[1]) / (len(part) - flushed))
        with ThreadPoolExecutor() as pool:
            spice = list(pool.map(lambda file: energy_fj(file, bench, period_ps, part, flushed), files))
        row(name, snr_db, f"{tables[0]:.0f}", f"{spice[0]:.0f}", saved(tables[0] / tables[1]), saved(spice[0] / spice[1]))


def large():
    taps = [round(8000 * (0.54 + 0.46 * math.cos(2 * math.pi * k / 63)) * math.sin(0.75 * k) / (math.pi * k))
            for k in (tap - 31.5 for tap in range(64))]
    Path("x.csv").write_text(as_csv(random_rows({"inputs": {"x": "s12"}}, 100_000, corners=0)))
    table("Taps", "Rows", "Time limit (s)", "Points", "Time (s)", "Memory (MB)")
    for limit in ([], ["--time-limit", "60"]):
        seconds, megabytes, fronts = run(experiment({"fir": taps, "input": "s12"}, 2000, inputs={"trace": "x.csv"}), *limit)
        row(64, "100,000", limit[-1] if limit else "none", len(fronts[0]["points"]), f"{seconds:.0f}", f"{megabytes:.0f}")


def png(lines):
    def chunk(kind, data):
        return struct.pack(">I", len(data)) + kind + data + struct.pack(">I", zlib.crc32(kind + data))

    return (b"\x89PNG\r\n\x1a\n" + chunk(b"IHDR", struct.pack(">II5B", len(lines[0]), len(lines), 8, 0, 0, 0, 0)) +
            chunk(b"IDAT", zlib.compress(b"".join(bytes([0, *line]) for line in lines), 9)) + chunk(b"IEND", b""))


def pictures():
    """Writes docs/image_filter.png: the picture, and its blur by each design."""
    width, latency, zoom, gap = 96, 3, 2, 3
    run(shipped("image_filter"))
    panels = [[own["pixel"] for own in read_rows(EXPERIMENTS / "picture.csv")]]
    table("SNR (dB)", "Energy (fJ)", "Flip-flops")
    for target in (["--max-error", "0"], ["--min-snr", "40dB"], ["--min-snr", "25dB"]):
        voltadd("pick", "results", "--out", "d.yaml", *target)
        voltadd("simulate", "d.yaml", "--words", "words.csv")
        words = [int(own["y"]) // 16 for own in csv.DictReader(Path("words.csv").read_text().splitlines())]
        panels.append(words[latency:] + words[-latency:])
        own = json.loads(voltadd("evaluate", "d.yaml", "--json")[2])
        row(f"{own['snr_db']:.1f}" if own["snr_db"] else "exact", f"{own['energy_fj']:.0f}", own["flip_flops"])
    lines = [[shade for panel in panels for shade in panel[start:start + width] + [255] * gap for _ in range(zoom)]
             for start in range(0, len(panels[0]), width) for _ in range(zoom)]
    (TESTS.parent / "docs/image_filter.png").write_bytes(png(lines))


main(synthesis, rails, on_chip, transistors, large, pictures)
