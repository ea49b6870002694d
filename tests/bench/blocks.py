#!/usr/bin/env python3
"""Users' modules against synthesis, and filters against SciPy. Prints Markdown.

Usage: blocks.py VOLTADD DATA_FOLDER {modules,filters}...
"""
import json
import sys
from pathlib import Path

import numpy
from driver import TESTS, main, row, run, table, voltadd
from scipy import signal

sys.path.insert(0, str(TESTS / "cli"))
from datapath_checks import as_csv, metrics  # noqa: E402
from rtl_checks import block_experiment, measured_block, synthesized_block  # noqa: E402
from synthesize import SCRIPTS  # noqa: E402

SAMPLES = TESTS.parent / "experiments/samples.csv"


def modules():
    table("Module", "Clock (ps)", "Synthesis (fJ)", "Exact (fJ)", "Against synthesis", "SNR (dB)", "Energy there (fJ)",
          "Against exact", "Time (s)")
    for name, snr_db, period_ps in (("lowpass", 35, 10000), ("lowpass", 35, 4500), ("neuron", 25, 10000), ("neuron", 25, 4500)):
        text, rows = block_experiment(name, period_ps)
        Path("rows.csv").write_text(as_csv(rows))
        seconds, _, _ = run(json.dumps(text))
        synthesis_fj, source = synthesized_block(text, rows, Path.cwd(), SCRIPTS)
        designs = []
        for target in (["--max-error", "0"], ["--min-snr", str(snr_db)]):
            voltadd("pick", "results", *target, "--out", "d.yaml")
            voltadd("export", "d.yaml", "--out", "x", "--vectors", "1")
            designs.append(measured_block(Path(f"x/{name}_mapped.v"), text, rows))
        (exact_fj, exact), (cheaper_fj, cheaper) = designs
        assert exact == source
        row(name, period_ps, f"{synthesis_fj:.0f}", f"{exact_fj:.0f}", f"{exact_fj / synthesis_fj:.3f}",
            f"{metrics(source, cheaper)['snr_db']:.1f}", f"{cheaper_fj:.0f}", f"{cheaper_fj / exact_fj:.3f}", f"{seconds:.0f}")


def designed(datapath, wanted, snr_db, scale=1):
    """The SNR against `wanted`, the point, and the seconds, for the cheapest design that has `snr_db` against it."""
    seconds, _, fronts = run(json.dumps({"technology": "freepdk45", "clock_period": 3000, "circuits": {"datapath": datapath},
                                         "inputs": {"trace": str(SAMPLES)}}))
    for place, point in enumerate(fronts[0]["points"]):
        if (point["snr_db"] or numpy.inf) < snr_db - 1:
            continue
        voltadd("pick", "results", "--point", str(place), "--out", "d.yaml")
        voltadd("simulate", "d.yaml", "--words", "words.csv")
        table_of_words = numpy.genfromtxt("words.csv", delimiter=",", names=True)
        words = table_of_words["y"][table_of_words["valid"] == 1] if "decimate" in datapath else table_of_words["y"]
        own = wanted[:len(words)]
        own_db = 10 * numpy.log10(numpy.sum(own ** 2) / numpy.sum((own - words / scale) ** 2))
        if own_db >= snr_db:
            return own_db, point, seconds


def filters():
    table("Filter", "SNR against SciPy (dB)", "Reported (dB)", "White noise (dB)", "Energy (fJ)", "Time (s)")
    x = numpy.loadtxt(SAMPLES, skiprows=1)
    taps, sections = signal.firwin(31, 0.2), signal.butter(4, 0.2, output="sos")
    late = signal.lfilter([0, *taps], 1, x)
    ports, band = {"input": "s12", "output": "s12"}, {"from": 0.33, "attenuation": 45}
    for title, datapath, wanted, scale in (
            ("`firwin(31, 0.2)`", {"fir": list(taps), **ports}, late, 1),
            ("The same, rounded by hand to 9 fraction bits", {"fir": list(numpy.round(512 * taps)), "input": "s12"}, late, 512),
            ("The same, with a stop band of 45 dB", {"fir": list(taps), **ports, "stop_band": band}, late, 1),
            ("The same, decimated by 4", {"fir": list(taps), **ports, "decimate": 4}, late[1::4], 1),
            ("`butter(4, 0.2)`", {"sos": sections.tolist(), **ports}, signal.sosfilt(sections, [0, 0, *x]), 1)):
        snr_db, point, seconds = designed(datapath, wanted, 40, scale)
        row(title, f"{snr_db:.2f}", f"{point['snr_db']:.2f}", f"{point['other_signals']['white_noise_snr_db']:.1f}",
            f"{point['energy_fj']:.0f}", f"{seconds:.0f}")


main(modules, filters)
