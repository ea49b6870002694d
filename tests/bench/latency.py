#!/usr/bin/env python3
"""What moved registers and supplies by stage are worth, and how steady and fast the search is. Prints Markdown.

Usage: latency.py VOLTADD DATA_FOLDER {by_hand,savings,loops,seeds,speed,taps}...
`speed` needs VOLTADD_BEFORE, the program of another commit.
"""
import json
import math
import os
import statistics
import sys
from pathlib import Path

import driver
from driver import DATA, TESTS, change, main, row, run, table, voltadd
from scipy import signal

sys.path.insert(0, str(TESTS / "cli"))
from cell_checks import LIBRARIES  # noqa: E402
from datapath_checks import scored_experiment  # noqa: E402
from latency_checks import LOOPS, loop_experiment, measured_loop, synthesized_loop  # noqa: E402

FIR = {"fir": [-3, 2, 19, 44, 56, 44, 19, 2, -3], "input": "s12"}
FIR_BY_HAND = {"inputs": {"x": "s12"}, "outputs": ["y"], "signals": {
    "m3": "2*x + x", "r1": "reg(x)", "r3": "reg(m3)", "r7": "reg(8*x - x)", "r11": "reg(8*x + m3)", "r19": "reg(16*x + m3)",
    "z8": "reg(r3)", "z7": "reg(2*r1 - z8)", "z6": "reg(z7 + r19)", "z5": "reg(z6 + 4*r11)", "z4": "reg(z5 + 8*r7)",
    "z3": "reg(z4 + 4*r11)", "z2": "reg(z3 + r19)", "z1": "reg(z2 + 2*r1)", "y": "reg(z1 - r3)"}}
MAC = {"inputs": {"x": "u8", "w": "s8", "first": "u1", "last": "u1"}, "types": {"acc": "s20"},
       "signals": {"acc": "reg((first ? 0 : acc) + x*w)", "valid": "reg(last)"},
       "outputs": {"acc": {"when": "valid"}, "valid": {}}}
MAC_BY_HAND = {**MAC, "signals": {"p": "reg(x*w)", "acc": "reg((reg(first) ? 0 : acc) + p)", "valid": "reg(reg(last))"}}
SUM = {"inputs": dict.fromkeys("abcd", "s10"), "signals": {"y": "reg(11*a + 27*b + 19*c + 5*d)"}, "outputs": ["y"]}
SUM_BY_HAND = {**SUM, "signals": {"p": "reg(11*a + 5*d)", "q": "reg(27*b + 19*c)", "y": "reg(p + q)"}}
SAMPLES = {"trace": str(TESTS.parent / "experiments/samples.csv")}
SKY130_SUPPLIES = {"liberty": [str(DATA / f"supplies/sky130_fd_sc_hd__ff_n40C_1v{volts}.lib.gz") for volts in (56, 65, 76, 95)]}
NEURON = {"inputs": {"trace": str(TESTS.parent / "experiments/neuron.csv")}}
# As written, by hand, and the rest of the experiment. At these clocks the textbook needs the upper half of the supplies.
CIRCUITS = {"FIR": (FIR, FIR_BY_HAND, {"clock_period": 2000, "min_snr": 50, "inputs": SAMPLES}),
            "MAC": (MAC, MAC_BY_HAND, {"clock_period": 2000, "min_snr": 40, **NEURON}),
            "Weighted sum": (SUM, SUM_BY_HAND, {"clock_period": 1900, "min_snr": 40})}


def selected(datapath, **keys):
    """The design for the target, by strategy."""
    text = json.dumps({"technology": SKY130_SUPPLIES, "circuits": {"datapath": datapath}, **keys})
    fronts = run(text, "--selected-only")[2]
    return {front["strategy"]: front["selected"] for front in fronts}


def supplies(point):
    return " / ".join(f"{volts:.2f}" for volts in sorted(set(point["voltages"].values())))


def energy_at(points, snr_db):
    return min(point["energy_fj"] for point in points if (point["snr_db"] or math.inf) >= snr_db)


def by_hand():
    table("Circuit", "As written (fJ)", "By hand (fJ)", "`latency: 1` (fJ)", "Against by hand", "Flip-flops: by hand, searched")
    for name, (written, piped, keys) in CIRCUITS.items():
        plain, hand, own = (selected(datapath, **keys, **more)["optimized"]
                            for datapath, more in ((written, {}), (piped, {}), (written, {"latency": 1})))
        row(name, *(f"{point['energy_fj']:.0f} at {supplies(point)} V" for point in (plain, hand, own)),
            f"{own['energy_fj'] / hand['energy_fj']:.3f}", f"{hand['flip_flops']}, {own['flip_flops']}")


def savings():
    table("Circuit", "Textbook (fJ)", "Bits", "Registers", "Supplies by stage", "Two rails, mixed", "Latency", "Best in all")
    in_all = []
    for name, (written, _, keys) in CIRCUITS.items():
        plain = selected(written, **keys, chip=True)
        staged, mixed = (selected(written, **keys, chip=True, latency=2, **more)
                         for more in ({"modules": "stage"}, {"supply": {"rails": 2}}))
        textbook_fj, bits_fj, moved_fj = (own["energy_fj"] for own in (plain["textbook"], plain["optimized"], staged["uniform"]))
        in_all.append(min(own["optimized"]["energy_fj"] for own in (staged, mixed)) / textbook_fj)
        row(name, f"{textbook_fj:.0f} at {supplies(plain['textbook'])} V", change(bits_fj, textbook_fj),
            f"{change(moved_fj, bits_fj)}, at {supplies(staged['uniform'])} V",
            *(change(own["optimized"]["energy_fj"], own["uniform"]["energy_fj"]) for own in (staged, mixed)),
            staged["optimized"]["latency"], change(in_all[-1], 1))
    print(f"\nThe median is {change(statistics.median(in_all), 1)}.")


def loops():
    table("Loop", "Library", "Fastest synthesis (ps)", "Energy against it", "Cheapest synthesis (ps)", "Energy against it")
    for formula in LOOPS:
        for library in LIBRARIES:
            cells = []
            theirs = synthesized_loop(formula, library, Path.cwd())
            for delay_ps, energy_fj, words in (theirs[0], theirs[-1]):
                run(loop_experiment(formula, library, math.ceil(delay_ps)))
                voltadd("pick", "results", "--out", "d.yaml")
                voltadd("export", "d.yaml", "--out", "x", "--vectors", "1")
                own_ps, own_fj, own_words = measured_loop(Path("x/datapath_mapped.v"), library)
                assert own_ps <= math.ceil(delay_ps) and own_words == words
                cells += [math.ceil(delay_ps), f"{own_fj / energy_fj:.2f}"]
            row(f"`{formula}`", library, *cells)


def seeds():
    snrs_db = (30, 40, 50, 60, 70)
    table("Filter", *(f"{snr_db} dB" for snr_db in snrs_db), "Exact", "Largest step down of the supply")
    nine = {"circuits": {"datapath": FIR}, "inputs": SAMPLES}
    for title, text in (("7 taps, sky130hd, one fixed supply", scored_experiment("fir", DATA)[0]),
                        ("9 taps, freepdk45, 1 ns", {**nine, "technology": "freepdk45", "clock_period": 1000}),
                        ("9 taps, SKY130, 2 ns", {**nine, "technology": SKY130_SUPPLIES, "clock_period": 2000})):
        fronts = [run(json.dumps(text), "--seed", str(seed))[2][0]["points"] for seed in range(5)]
        energies_fj = [[energy_at(points, snr_db) for points in fronts] for snr_db in (*snrs_db, math.inf)]
        volts = [[max(point["voltages"].values()) for point in points if (point["snr_db"] or math.inf) >= 20] for points in fronts]
        row(title, *(f"{100 * max(abs(own / statistics.mean(five) - 1) for own in five):.1f}%" for five in energies_fj),
            f"{100 * max(1 - higher / lower for own in volts for lower, higher in zip(own, own[1:])):.1f}%")


def speed():
    table("Experiment", "Before (s)", "Now (s)", "Ratio", "Energy, mean", "Energy, worst 15 dB", "With `latency: 1` (s)", "Ratio")
    nine = {"circuits": {"datapath": FIR}, "technology": str(TESTS.parent / "models/freepdk45.yaml"), "clock_period": 1000}
    now = driver.VOLTADD
    for title, text in (("freepdk45, 1 ns, two rails", {**nine, "inputs": {**SAMPLES, "holdout": "25%"}, "supply": {"rails": 2}}),
                        ("SKY130, 2 ns", {**nine, "inputs": SAMPLES, "technology": SKY130_SUPPLIES, "clock_period": 2000})):
        driver.VOLTADD = Path(os.environ["VOLTADD_BEFORE"])
        before_s, _, before = run(json.dumps(text))
        driver.VOLTADD = now
        seconds, _, fronts = run(json.dumps(text))
        later_s = run(json.dumps({**text, "latency": 1}))[0]
        ratios = [energy_at(fronts[0]["points"], snr_db) / energy_at(before[0]["points"], snr_db) for snr_db in range(20, 95)]
        row(title, f"{before_s:.1f}", f"{seconds:.1f}", f"{seconds / before_s:.2f}", change(statistics.geometric_mean(ratios), 1),
            change(max(statistics.geometric_mean(ratios[first:first + 15]) for first in range(0, 75, 15)), 1),
            f"{later_s:.1f}", f"{later_s / seconds:.2f}")


def taps():
    table("Taps", "Time (s)", "For each tap", "With `latency: 1` (s)", "For each tap", "Saving at 40 dB")
    for count in (16, 32, 64, 128):
        whole = [round(tap) for tap in 2 ** 11 * signal.firwin(count, 0.2)]
        text = {"technology": "freepdk45", "clock_period": 1200, "inputs": SAMPLES,
                "circuits": {"datapath": {"fir": whole, "input": "s12"}}}
        (plain_s, _, plain), (later_s, _, later) = (run(json.dumps({**text, **more}), "--effort", "0.5")
                                                    for more in ({}, {"latency": 1}))
        row(count, f"{plain_s:.0f}", f"{plain_s / count:.2f}", f"{later_s:.0f}", f"{later_s / count:.2f}",
            change(*(energy_at(own[0]["points"], 40) for own in (later, plain))))


main(by_hand, savings, loops, seeds, speed, taps)
