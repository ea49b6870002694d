"""Tries the setup times of a built-in technology in ngspice, with a bench that shares nothing with `characterize`."""
import itertools
import re
import subprocess

from harness import ROOT


def numbers(text):
    return [float(word) for word in text.split(",")]


def setup_times(technology):
    """The supply, cell, level of the data, its slew and its setup time in ps, at the lowest and the highest supply."""
    libraries = (ROOT / f"models/{technology}.yaml").read_text().split("nom_voltage :")[1:]
    for library, cell, level in itertools.product((libraries[0], libraries[-1]), ("va_dff_1", "va_dffr_1"), (0, 1)):
        pattern = rf'cell \("{cell}"\).*?{("fall", "rise")[level]}_constraint \((\w+)\) {{ values \("(.*?)"'
        template, setups_ps = re.search(pattern, library, re.S).groups()
        slews_ps = re.search(rf'lu_table_template \({template}\).*?index_1 \("(.*?)"', library)[1]
        for slew_ps, setup_ps in zip(numbers(slews_ps), numbers(setups_ps)):
            yield float(library.split(";")[0]), cell, level, slew_ps, setup_ps


def stored_edges(technology, cells, share, folder):
    """Each flip-flop stores one level, and gets the other that share of its setup time before the next clock."""
    checks = list(setup_times(technology))
    deck, measures = cells, ""
    for i, (volts, cell, level, slew_ps, setup_ps) in enumerate(checks):
        edge_ps, ramp_ps = 7000 - share * setup_ps, slew_ps / 0.6
        deck += (f"vs{i} s{i} 0 {volts}\nvc{i} c{i} 0 pulse(0 {volts} 995p 10p 10p 2990p 6000p)\n"
                 f"vd{i} d{i} 0 pwl({edge_ps - ramp_ps / 2}p {volts * (1 - level)} {edge_ps + ramp_ps / 2}p {volts * level})\n"
                 f"x{i} c{i} d{i} {f's{i}' if 'dffr' in cell else ''} q{i} s{i} {cell}\ncq{i} q{i} 0 1f\n")
        measures += f".measure tran stored{i} find v(q{i}) at=9500p\n"
    (folder / "setup.sp").write_text(f"{deck}.options chgtol=1e-16\n.tran 5p 9600p\n{measures}.end\n")
    printed = subprocess.run(["ngspice", "-b", "setup.sp"], cwd=folder, capture_output=True, text=True, check=True).stdout
    for i, check in enumerate(checks):
        volts, _, level, _, _ = check
        yield check, round(float(re.search(rf"^stored{i}\s*=\s*(\S+)", printed, re.M)[1]) / volts) == level
