"""Filters as SciPy designs them, against SciPy; and designs on signals other than their trace."""
import json

import numpy
from datapath_checks import DatapathCase, experiment
from harness import optimized
from scipy import signal

FOCUS = {"search": {"selected_only": True}}


def tones(count=1500, peak=100, seed=1):
    """A low tone and a little noise."""
    noise = numpy.random.default_rng(seed).normal(0, peak / 100, count)
    return numpy.round(0.9 * peak * numpy.sin(0.05 * numpy.arange(count)) + noise).astype(int)


def as_rows(x, **more):
    return [{"x": int(value), **{name: int(column[row]) for name, column in more.items()}} for row, value in enumerate(x)]


def snr_db(wanted, words):
    return 10 * numpy.log10(numpy.sum(numpy.square(wanted)) / numpy.sum(numpy.square(wanted - words)))


class FilterCase(DatapathCase):
    def selected(self, datapath, rows, **more):
        point = optimized(self.search(datapath, rows, period_ps=9000, **more))[0]["selected"]
        self.voltadd("pick", "out", "-o", "d.yaml")
        return point

    def words(self, rows, *outputs):
        return numpy.array(self.simulated({"outputs": outputs or ["y"]}, rows)).T

    def taps_read(self, text, status=0):
        """With the warnings, or only the complaint."""
        text = f"technology: freepdk45\nclock_period: 2 ns\ncircuits:\n  datapath:\n    input: s2\n    fir: {text}\n"
        done = self.voltadd("-q", "run", self.write("e.yaml", text), "--effort", 0.001, "--out", "out", status=status)
        if status:
            return done.stderr
        return json.loads(self.read("out/results.json"))["fronts"][0]["circuit"]["datapath"]["filter"]["fir"], done.stderr


class Coefficients(FilterCase):
    def test_taps_are_read_as_people_have_them(self):
        numpy.save(self.folder / "taps.npy", numpy.array([[-2, 9, -2]], dtype="float32"))
        numpy.savetxt(self.folder / "saved.txt", [-2, 9, -2], header="taps")
        for text in ("[-2., 9., -2.]", "[-2  9 -2]", '"-2, 9, -2"', "[−2, 9.0, −2]", "-2 9 -2", "taps.npy", "saved.txt",
                     self.write("a.coe", "; three taps\nradix = 16;\ncoefficient_width = 8;\ncoefdata = FE,\n09,\nFE;\n"),
                     self.write("b.coe", "Radix = 10;\nCoefData = -2.0, 9,\n-2;\n"),
                     self.write("c.coe", "radix=2;\ncoefdata=11110,01001,11110;"), self.write("row.csv", "-2,9,-2\r\n"),
                     self.write("pandas.csv", ",0\n0,-2.0\n1,9.0\n2,-2.0\n"), self.write("b.m", "b = [-2 9\n-2];"),
                     self.write("repr.txt", "array([-2.,  9.,\n       -2.], dtype=float32)")):
            with self.subTest(text):
                self.assertEqual(self.taps_read(text), ([-2, 9, -2], ""))
        for text, line in (("1\n\n2\n", 3), ("tap\n\n1\n2\n", 3), ('""\n1\n2\n', 1), ('1\n2\n""\n', 3), ("1,,2\n", 1)):
            self.mentions(self.taps_read(self.write("gap.csv", text))[1], f"gap.csv:{line}", "empty")
        taps, warnings = self.taps_read("[0xFE, 0x09, 0xFE]")
        self.assertEqual(taps, [254, 9, 254])
        self.mentions(warnings, "e.yaml:6", "0xFE is taken as the number 254")

    def test_taps_that_could_be_misread_are_refused_with_their_place(self):
        for text, *parts in (("[1, two]", "e.yaml:6", "fir[1]", "'two'"), ("absent.txt", "there is no file"),
                             ("[0, 0.0]", "every tap"),
                             (self.write("a.txt", "0,25\n0,5\n0,25\n"), "a.txt", "decimal points"),
                             (self.write("b.txt", "0,25;0,5;0,25\n"), "b.txt:1", "decimal points"),
                             (self.write("c.txt", "[0.1\n ... 0.2]"), "c.txt:2", "numpy.save"),
                             (self.write("d.txt", "nan\n1\n"), "d.txt:1", "'nan'"), ("[1e-9, 2e-9]", "always 0"),
                             (self.write("f.csv", "0.5\n(0.25)\n"), "f.csv:2"), (self.write("g.csv", "#N/A\n0.5\n"), "g.csv:1"),
                             (self.write("e.coe", "radix=16;\ncoefficient_width=4;\ncoefdata=1,\n1F;"), "e.coe:4", "4 bits")):
            with self.subTest(text):
                self.mentions(self.taps_read(text, status=2), *parts)

    def test_sections_that_cannot_be_built_are_refused(self):
        for keys, wanted in (({"sos": [[1, 0, 0, 1, -1, 0]]}, "not stable"), ({"sos": [[1, 2, 1, 1, 0.5]]}, "expected six"),
                             ({"sos": [1, 2, 1, 0, 0.5, 0]}, "a0"), ({"sos": [1, 2, 1, 1, 0.5, 0], "decimate": 2}, "only taps"),
                             ({"fir": [0.5, 0.5], "stop_band": {"from": 4000, "attenuation": 9}}, "Nyquist"),
                             ({"fir": [0.5, 0.5], "stop_band": {"from": 0.5, "attenuation": 9}}, "3.01 dB down")):
            text = experiment({"input": "s8", **keys})
            self.mentions(self.voltadd("run", self.write("e.yaml", text), status=2).stderr, "e.yaml:1:", wanted)

    def test_a_formula_may_be_pasted_from_a_paper(self):
        datapath = {"inputs": {"x": "s4"}, "signals": {"y": "3*x − REG(Abs(x))"}, "outputs": ["y"]}
        self.selected(datapath, as_rows([1, -2, 3]), max_error=0, **FOCUS)
        self.assertEqual(list(self.words(as_rows([1, -2, 3]))[0]), [3, -7, 7])


class AgainstScipy(FilterCase):
    def test_real_taps_meet_their_snr_against_lfilter_and_their_stop_band_on_tones(self):
        taps, x = signal.firwin(11, 0.25), tones()
        datapath = {"fir": list(taps), "input": "s8", "output": "s8", "stop_band": {"from": 0.6, "attenuation": "30 dB"}}
        point = self.selected(datapath, as_rows(x), min_snr=25, **FOCUS)
        self.assertAlmostEqual(snr_db(signal.lfilter([0, *taps], 1, x), self.words(as_rows(x))[0]), point["snr_db"], places=6)
        self.assertGreaterEqual(min(point["snr_db"] - 25, point["stop_band_attenuation_db"][0] - 30), 0)
        self.assertRegex(self.read("d.yaml"), r"p\d+: {drop: \[[^]]*64\]")
        times = numpy.arange(2000)
        for frequency in (0.603, 0.707, 0.811, 0.913):
            words = self.words(as_rows(numpy.round(64 * numpy.cos(numpy.pi * frequency * times + 0.3))))[0]
            self.assertLess(abs(2 * numpy.mean(words * numpy.exp(1j * numpy.pi * frequency * times))), 64 * 10 ** (-29 / 20))
        response = self.json("explain", "d.yaml")["frequency_response"]
        asked = 20 * numpy.log10(abs(signal.freqz(taps, worN=numpy.linspace(0, numpy.pi, 201))[1]))
        numpy.testing.assert_allclose(response["asked_db"], asked, atol=0.006)
        numpy.testing.assert_allclose(response["design_db"][:20], asked[:20], atol=1)
        self.mentions(self.voltadd("explain", "d.yaml").stdout, "asked (dB)  design (dB)")
        self.mentions(self.read("out/report.html"), '"design_db"')

    def test_a_decimator_gives_every_third_word_whenever_its_samples_come(self):
        x, enable = tones(600, 30), numpy.random.default_rng(2).random(600) < 0.6
        rows = as_rows(x, en=enable)
        for taps, target in (([1, -3, 7, 12, 7, -3, 0, 2], {"max_error": 0}), (list(signal.firwin(8, 0.3)), {"min_snr": 20})):
            datapath = {"fir": taps, "input": "s6", "enable": "en", "decimate": 3, "reset": True}
            point = self.selected(datapath, rows, **target, **FOCUS)
            ports = {"inputs": ["x", "en"], "outputs": ["y", "valid"], "reset": True}
            y, valid = numpy.array(self.words_by_every_route(ports, rows)).T
            self.assertEqual(list(numpy.flatnonzero(valid)), [row + 2 for row in numpy.flatnonzero(enable)[::3] if row + 2 < 600])
            wanted = signal.lfilter(taps, 1.0, x[enable])[::3][:sum(valid)]
            self.assertAlmostEqual(numpy.mean(numpy.square(wanted - y[valid == 1])), point["error"]["mse"], places=9)
            response = self.json("explain", "d.yaml")["frequency_response"]
            numpy.testing.assert_allclose(response["design_db"][:20], response["asked_db"][:20], atol=1.5)

    def test_an_output_saturates_and_a_warning_counts_how_often(self):
        rows = as_rows([7, 7, 7, -8, -8, -8, 1, 0])
        self.selected({"fir": [2, 1], "input": "s4", "output": "s5"}, rows, max_error=0, **FOCUS)
        self.assertEqual(list(self.words(rows)[0]), [0, 14, 15, 15, -9, -16, -16, -6])
        self.mentions(self.voltadd("evaluate", "d.yaml").stderr, "y saturates at s5 in 4 of 8 rows")

    def test_sections_meet_their_snr_against_sosfilt_and_come_to_rest(self):
        sections, x = signal.butter(3, 0.2, output="sos"), tones()
        numpy.save(self.folder / "sections.npy", sections)
        datapath = {"sos": "sections.npy", "input": "s8", "output": "s8", "reset": True}
        point = self.selected(datapath, as_rows(x), min_snr=25, **FOCUS)
        words = self.words(as_rows([*x, *[0] * 500]))[0]
        self.assertAlmostEqual(snr_db(signal.sosfilt(sections, [0, 0, *x[:-2]]), words[:len(x)]), point["snr_db"], places=6)
        self.assertGreaterEqual(point["snr_db"], 25)
        self.assertLessEqual(numpy.mean(numpy.square(words[-200:])), 1.05 * point["error"]["mse"])


class OtherSignals(FilterCase):
    FILTER = {"fir": [7, -7, 0, 32, 0, -7, 7], "input": "s8"}

    def snr_on(self, x):
        return snr_db(signal.lfilter([0, *self.FILTER["fir"]], 1.0, x), self.words(as_rows(x))[0])

    def test_a_design_that_is_fitted_to_its_trace_gets_a_warning_and_more_traces_cure_it(self):
        x, noise = tones(), numpy.random.default_rng(5).integers(-128, 128, 3000)
        point = self.selected(self.FILTER, as_rows(x), min_snr=20, **FOCUS)
        other = point["other_signals"]
        self.assertAlmostEqual(other["white_noise_snr_db"], self.snr_on(noise), delta=0.7)
        for key, gain in (("down_20_db_snr_db", 0.1), ("down_40_db_snr_db", 0.01)):
            self.assertAlmostEqual(other[key], self.snr_on(numpy.trunc(gain * x + numpy.sign(x) / 2)), places=6)
        self.assertLess(other["white_noise_snr_db"], point["snr_db"] - 6)
        self.mentions(self.voltadd("pick", "out").stderr, "relies on signals like its trace", "on white noise")

        traces = {"tones.csv": x, "noise.csv": noise, "quiet.csv": x // 8}
        for name, own in traces.items():
            numpy.savetxt(self.folder / name, own, fmt="%d")
        point = self.selected(self.FILTER, as_rows(x), min_snr=20, inputs={"trace": list(traces)}, **FOCUS)
        wanted = [self.snr_on(own) for own in traces.values()]
        numpy.testing.assert_allclose([own["snr_db"] for own in point["traces"]], wanted)
        self.assertAlmostEqual(point["snr_db"], min(wanted))
        self.assertGreaterEqual(min(wanted), 20)
        self.assertSameFigures(self.json("evaluate", "d.yaml"), point, "energy_fj", "error", "traces", "other_signals")

    def test_every_design_of_a_dc_blocker_comes_to_rest_within_its_own_noise(self):
        blocker = {"inputs": {"x": "s10"}, "types": {"a": "s17"}, "outputs": ["y"],
                   "signals": {"a": "reg(a - (a >> 5) + ((x - reg(x)) << 5))", "y": "a >> 5"}}
        x = tones(2000, 400) + 60
        points = optimized(self.search(blocker, as_rows(x), period_ps=9000))[0]["points"]
        self.assertGreater(len(points), 4)
        rows = as_rows([*x, *[0] * 3000])
        self.voltadd("pick", "out", "--max-error", 0, "-o", "d.yaml")
        exact = self.words(rows)[0][-1000:]
        for place, point in enumerate(points):
            self.voltadd("pick", "out", "--point", place, "-o", "d.yaml")
            resting = numpy.mean(numpy.square(self.words(rows)[0][-1000:] - exact))
            self.assertLessEqual(resting, point["error"]["mse"])
            self.assertAlmostEqual(resting ** 0.5, point["silence"]["rms_error"], delta=0.02 * resting ** 0.5 + 0.1)
