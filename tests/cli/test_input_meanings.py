"""Inputs that could be read in two ways are read as their formats say, or are refused."""
import csv
import io
import json
import struct
import wave

import numpy
from datapath_checks import experiment
from harness import needs
from operand_checks import OperandCase

DIFFERENCE = {"inputs": {"p": "s5", "q": "s5"}, "signals": {"y": "p - q"}, "outputs": ["y"]}
DELAY = {"fir": [1, 1], "input": "s5"}
HALF_ADDER = ".model h\n.inputs a0 b0\n.outputs s0 s1\n.names a0 b0 s0\n10 1\n01 1\n.names a0 b0 s1\n11 1\n.end\n"
VHDL = """library ieee; use ieee.std_logic_1164.all; use ieee.std_logic_unsigned.all;
entity adder is port (a, b : in std_logic_vector(1 downto 0); {0} : out std_logic_vector(2 downto 0)); end;
architecture rtl of adder is begin {1} end;"""


class InputMeanings(OperandCase):
    def pick(self, datapath, **inputs):
        self.run_experiment(experiment(datapath, 3000, max_error=0, inputs=inputs), "--selected-only", "--effort", 0.001)
        self.voltadd("pick", "out", "-o", "d.yaml")

    def first_row(self, datapath, **inputs):
        self.pick(datapath, **inputs)
        self.voltadd("simulate", "d.yaml", "--words", "w.csv")
        return {name: int(value) for name, value in next(csv.DictReader(io.StringIO(self.read("w.csv")))).items()}

    def stereo(self):
        with wave.open(str(self.folder / "s.wav"), "wb") as file:
            file.setparams((2, 2, 8000, 0, "NONE", ""))
            file.writeframes(struct.pack("<8h", 1, -8, 2, 7, -3, 4, 5, 6))
        return "s.wav"

    def test_channels_go_by_left_and_right(self):
        file = self.stereo()
        self.assertEqual(self.rows(trace=file, columns={"a": "right", "b": "Left"})[0], (-8, 1))
        self.assertEqual(self.rows(trace=file, columns={"a": "b", "b": "a"})[0], (-8, 1))
        self.assertEqual(self.first_row(DIFFERENCE, trace=file, columns={"p": "right", "q": "left"})["y"], -9)
        self.assertEqual(self.first_row(DELAY, trace=file, columns={"x": "right"})["x"], -8)
        named = {"inputs": {"right": "s5", "left": "s5"}, "signals": {"y": "left - right"}, "outputs": ["y"]}
        self.assertEqual(self.first_row(named, trace=file)["y"], 9)

    def test_a_name_that_chooses_nothing_is_refused(self):
        numpy.save(self.folder / "s.npy", numpy.arange(8).reshape(4, 2))
        for datapath, file, columns, words in ((DIFFERENCE, self.stereo(), {"p": "mid", "q": "side"}, "left or right"),
                                               (DELAY, "s.wav", {"x": "mic"}, "'mic'"),
                                               (DIFFERENCE, "s.npy", {"p": "right", "q": "left"}, "column from 0 to 1"),
                                               (DIFFERENCE, "s.wav", {"p": "right"}, "another input has chosen")):
            text = experiment(datapath, inputs={"trace": file, "columns": columns})
            self.mentions(self.voltadd("run", self.write("e.yaml", text), status=2).stderr, words)

    def test_full_scale_is_held_at_the_largest_word_in_every_format(self):
        values = numpy.array([[1.0, -1.0], [0.5, 1.0]])
        numpy.savetxt(self.folder / "t.txt", values)
        numpy.save(self.folder / "t.npy", values)
        (self.folder / "t.wav").write_bytes(b"RIFF" + struct.pack("<I8sIHHIIHH4sI4f", 52, b"WAVEfmt ", 16, 3, 2, 8000, 64000, 8,
                                                                  32, b"data", 16, *values.flat))
        for file in ("t.txt", "t.npy", "t.wav"):
            self.assertEqual(self.rows(4, trace=file, fraction_bits=3), [(7, -8), (4, 7)])
            self.mentions(self.warnings, "+1.0", "largest word")
            self.assertEqual((self.rows(4, trace=file, fraction_bits=2), self.warnings), ([(4, -4), (2, 4)], ""))
        self.mentions(self.refusal(4, trace=self.write("over.txt", "a b\n1.01 0\n"), fraction_bits=3), "does not fit")

    def test_line_breaks_in_a_coe_vector_mean_nothing(self):
        for words, rows, how in ((["0102", "0304", "0506", "0708"], [(1, 2), (3, 4), (5, 6), (7, 8)], "upper half"),
                                 (["12", "34", "56", "78"], [(18, 52), (86, 120)], "in turn")):
            for layout in ("{},{},{},{};", "{},\n{},\n{},\n{};", "\n{}, {},\n{}, {};", "{},\n{},{},{}\n;"):
                text = "memory_initialization_radix=16;\nmemory_initialization_vector=" + layout.format(*words)
                self.assertEqual(self.rows(8, trace=self.write("t.coe", text)), rows)
                self.mentions(self.warnings, how)

    @needs("yosys")
    def test_a_backslash_joins_the_lines_of_a_blif_file(self):
        for whole, split in (("01 1", "0\\\n1 1"), ("01 1", "01\\\n1"), ("01 1", "0\\\n1 \\\n 1"), ("b0 s1", "b\\\n0 s1"),
                             ("inputs a0 b0", "inputs a0\\\nb0"), ("inputs a0 b0", "inputs a0 \\\n b0")):
            self.assertEqual(self.json("evaluate", self.write("h.blif", HALF_ADDER.replace(whole, split)))["error"]["wce"], 0)

    @needs("cc", "c++")
    def test_a_c_header_takes_any_names(self):
        names = ["int", "int_", "EOF", "NULL", "I", "EN", "INT8_MAX", "errno", "uint64_t", "floor"]
        total = " + ".join(f"{2 ** k}*{name}" for k, name in enumerate(names))
        self.pick({"module": "w", "inputs": dict.fromkeys(names, "u1"), "signals": {"BUFSIZ": total}, "outputs": ["BUFSIZ"]})
        self.voltadd("export", "d.yaml", "-o", "x")
        self.write("m.c", "#include <complex.h>\n#include <errno.h>\n#include <stdio.h>\n#include \"x/w.h\"\n"
                   "int main(void) { w_state s = {0}; w_inputs in = {1, 0, 0, 0, 1, 0, 0, 0, 0, 0};\n"
                   "in.int_ = in.EOF_ = in.EN = 1; w_outputs out = w_step(&s, in);\n"
                   'printf("%d %d", (int)*(uint64_t*)&out, BUFSIZ > 0 && EOF < 0); return 0; }')
        for compiler in (["cc", "-std=c99"], ["c++", "-x", "c++"]):
            self.call(*compiler, "-Wall", "-Werror", "m.c")
            self.assertEqual(self.call("./a.out").stdout, f"{1 + 2 + 4 + 16 + 32} 1")

    @needs("ghdl", "yosys")
    def test_the_way_from_vhdl_works_or_names_ghdl(self):
        def converted(port, body):
            self.write("adder.vhd", VHDL.format(port, body))
            advice = self.voltadd("evaluate", "adder.vhd", status=2).stderr.split("GHDL: ")[1].split(" >")[0]
            return self.write("adder.v", self.call(*advice.replace("FILE", "adder.vhd").replace("ENTITY", "adder").split()).stdout)

        self.assertEqual(self.json("evaluate", converted("s", "s <= ('0' & a) + b;"))["error"]["wce"], 0)
        table = """with a select s(0) <= '0' when "00", '1' when others; s(2 downto 1) <= b;"""
        for port, body, words in (("output", "output <= ('0' & a) + b;", "another name"), ("s", table, "when/else")):
            file = converted(port, body)
            clocked = self.write("e.yaml", json.dumps({"technology": "freepdk45", "clock_period": 999, "circuits": {"rtl": file}}))
            for command in (["evaluate", file], ["run", clocked]):
                self.mentions(self.voltadd(*command, status=2).stderr, "GHDL wrote", words)
        self.mentions(self.voltadd("evaluate", self.write("adder.v", ""), status=2).stderr, "empty", "-fsynopsys")
