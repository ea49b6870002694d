#!/usr/bin/env python3
"""How closely a time limit is kept, and what a short one costs. Prints Markdown.

Usage: time_limits.py VOLTADD DATA_FOLDER {kept,cost}...
"""
import json
import random

from driver import change, main, row, run, table


def filter_of(taps, period, **more):
    draw = random.Random(1)
    return {"technology": "freepdk45", "clock_period": period, "min_snr": 30,
            "circuits": {"datapath": {"fir": [draw.randint(-100, 100) for _ in range(taps)], "input": "s12"}}, **more}


def adder(topology, width, period, **more):
    return {"technology": "freepdk45", "clock_period": period, "clocking": "pipeline",
            "circuits": {"topology": topology, "width": width}, **more}


MAPPED = {"cells": "library", "registers": True}
CASES = [
    ("ksa 256, basic cells", adder("ksa", 256, "600 ps"), [3]),
    ("auto 256, basic cells, 3 rails", adder("auto", 256, "3 ns", supply={"rails": 3}), [3]),
    ("auto 256, with registers", adder("auto", 256, "3 ns", **MAPPED), [5, 20]),
    ("s32 by s32", {"technology": "freepdk45", "clock_period": "3 ns", "circuits": {"datapath": {"multiply": ["s32", "s32"]}}},
     [5, 20]),
    ("64 taps", filter_of(64, "2 ns"), [5, 20]),
    ("64 taps, chip, 3 rails, latency 2", filter_of(64, "2 ns", chip=True, latency=2, supply={"rails": [0.7, 0.85, 1]}), [20]),
    ("256 taps", filter_of(256, "2 ns"), [10, 30]),
    ("1,024 taps", filter_of(1024, "20 ns"), [5, 180]),
]


def outcome(front):
    if "needed_time_s" in front:
        return "nothing: it asks for more time"
    if front.get("selected"):
        return f"{front['selected']['energy_fj']:,.0f} fJ at {front['selected']['snr_db'] or float('inf'):.0f} dB"
    return f"a front of {len(front['points'])}"


def kept():
    table("Circuit", "Limit (s)", "Time (s)", "Gives")
    for name, experiment, limits_s in CASES:
        for limit_s in limits_s:
            seconds, _, fronts = run(json.dumps(experiment), "--time-limit", str(limit_s))
            row(name, limit_s, f"{seconds:.1f}", outcome(fronts[0]))


def cost():
    table("Clock", "Limit (s)", "Time (s)", "Energy at 40 dB (fJ)", "Against no limit")
    for period in ("1 ns", "1 us"):
        experiment = json.dumps({"technology": "freepdk45", "clock_period": period, "min_snr": 40,
                                 "circuits": {"datapath": {"fir": [-3, 2, 19, 44, 56, 44, 19, 2, -3], "input": "s12"}}})
        free_fj = None
        for limit_s in (None, 8, 2):
            seconds, _, fronts = run(experiment, "--threads", "1", *(["--time-limit", str(limit_s)] if limit_s else []))
            energy_fj = fronts[0]["selected"]["energy_fj"]
            free_fj = free_fj or energy_fj
            row(period, limit_s or "none", f"{seconds:.1f}", f"{energy_fj:.0f}", change(energy_fj, free_fj) if limit_s else "")


if __name__ == "__main__":
    main(kept, cost)
