"""An invented standard-cell library in Liberty's format, so that the tests need no PDK."""

SLEWS_NS = [0.01, 0.05, 0.2, 0.8, 3.2]
LOADS_PF = [0.001, 0.004, 0.016, 0.064, 0.256]
# Name: function, unloaded delay in ns, and each input's arcs as (sense, when, share of that delay).
CELLS = {
    "xor2": ("A^B", 0.05, {"A": [("positive", "!B", 1.0), ("negative", "B", 1.2)],
                           "B": [("positive", "!A", 0.9), ("negative", "A", 1.1)]}),
    "and2": ("A&B", 0.04, {"A": [("positive", "", 1.0)], "B": [("positive", "", 1.1)]}),
    "ao21": ("(A&B)|C", 0.06, {"A": [("positive", "", 1.0)], "B": [("positive", "", 1.1)], "C": [("positive", "", 0.8)]}),
    "or2": ("A|B", 0.05, {"A": [("positive", "", 1.0)], "B": [("positive", "", 1.1)]}),
    "inv": ("!A", 0.015, {"A": [("negative", "", 1.0)]}),
}
# Name: each output's function with the sense of its arcs, unloaded delay in ns, size, and further attributes.
MORE_CELLS = {
    "inv_4": ({"Y": ("!A", "negative")}, 0.015, 4, ""),
    "buf_2": ({"Y": ("A", "positive")}, 0.03, 2, ""),
    "nand2": ({"Y": ("!(A&B)", "negative")}, 0.02, 1, ""),
    "nand2_2": ({"Y": ("!(A&B)", "negative")}, 0.02, 2, ""),
    "nand2_banned": ({"Y": ("!(A&B)", "negative")}, 0.002, 0.5, "dont_use : true;"),
    "shifter": ({"Y": ("A", "positive")}, 0.02, 0.3, "is_level_shifter : true; level_shifter_type : LH;"),
    "nor2": ({"Y": ("!(A|B)", "negative")}, 0.025, 1, ""),
    "aoi21": ({"Y": ("!((A&B)|C)", "negative")}, 0.03, 1, ""),
    "oai21": ({"Y": ("!((A|B)&C)", "negative")}, 0.03, 1, ""),
    "xnor2": ({"Y": ("!(A^B)", "non")}, 0.05, 1, ""),
    "fa": ({"S": ("A^B^C", "non"), "CO": ("(A&B)|(A&C)|(B&C)", "positive")}, 0.11, 1, ""),
}


def quoted(values):
    return '"' + ", ".join(f"{value:.6g}" for value in values) + '"'


def table(name, shape, value):
    rows = ", ".join(quoted(value(slew, load) for load in LOADS_PF) for slew in SLEWS_NS)
    return f"{name} ({shape}) {{ index_1 ({quoted(SLEWS_NS)}); index_2 ({quoted(LOADS_PF)}); values ({rows}); }}\n"


def arc(pin, sense, when, delay_ns, volts, falling, size=1):
    pace = volts / (volts - 0.4) ** 1.3
    condition = f'when : "{when}"; ' if when else ""
    text = f'timing () {{ related_pin : "{pin}"; timing_sense : {sense}_unate; {condition}\n'
    for edge, scale in (("rise", pace), ("fall", pace * falling)):
        text += table(f"cell_{edge}", "delays", lambda slew, load: scale * (delay_ns + 3 * load / size) + 0.2 * slew)
        text += table(f"{edge}_transition", "delays", lambda slew, load: scale * (0.015 + 6 * load / size) + 0.05 * slew)
    text += f'}}\ninternal_power () {{ related_pin : "{pin}"; {condition}\n'
    for edge, farads in (("rise", 0.001), ("fall", 0.003)):
        text += table(f"{edge}_power", "energies", lambda slew, load: size * farads * volts ** 2 * (1 + 0.2 * slew))
    return text + "}\n"


def library(volts, falling=0.9):
    """The file for one supply. A falling output takes `falling` times as long as a rising one."""
    text = f"""library (own_tt_{volts * 1000:.0f}) {{
delay_model : table_lookup; time_unit : "1ns"; voltage_unit : "1V"; current_unit : "1mA"; leakage_power_unit : "1nW";
capacitive_load_unit (1, pf); nom_voltage : {volts}; nom_temperature : 25; nom_process : 1;
"""
    for edge in ("rise", "fall"):
        for name, percent in (("input", 50), ("output", 50), ("slew_lower", 20), ("slew_upper", 80)):
            text += f"{name}_threshold_pct_{edge} : {percent};\n"
    for kind, name, slew in (("lu_table", "delays", "input_net_transition"), ("power_lut", "energies", "input_transition_time")):
        text += (f"{kind}_template ({name}) {{ variable_1 : {slew}; variable_2 : total_output_net_capacitance;\n"
                 f"index_1 ({quoted(SLEWS_NS)}); index_2 ({quoted(LOADS_PF)}); }}\n")
    for name, (function, delay_ns, inputs) in CELLS.items():
        text += f"cell (own_{name}) {{ area : {len(inputs) + 1}; cell_leakage_power : {0.1 * volts:.3g};\n"
        text += "".join(f"pin ({pin}) {{ direction : input; capacitance : 0.002; }}\n" for pin in inputs)
        text += f'pin (Y) {{ direction : output; function : "{function}";\n'
        for pin, arcs in inputs.items():
            text += "".join(arc(pin, sense, when, share * delay_ns, volts, falling) for sense, when, share in arcs)
        text += "}\n}\n"
    return text + "}\n"


def full_library(volts, limit=""):
    """With inverting gates, sizes, a full adder and ties too. `limit` goes on every output."""
    text = library(volts)[:-2]
    for name, (outputs, delay_ns, size, attributes) in MORE_CELLS.items():
        inputs = [pin for pin in "ABC" if pin in next(iter(outputs.values()))[0]]
        text += f"cell (own_{name}) {{ area : {size * len(inputs) * len(outputs)}; {attributes}\n"
        text += "".join(f"pin ({pin}) {{ direction : input; capacitance : {0.002 * size}; }}\n" for pin in inputs)
        for output, (function, sense) in outputs.items():
            text += f'pin ({output}) {{ direction : output; function : "{function}";\n'
            text += "".join(arc(pin, sense, "", delay_ns, volts, 0.9, size) for pin in inputs) + "}\n"
        text += "}\n"
    for bit in "01":
        text += f'cell (own_tie{bit}) {{ area : 1; pin (Y) {{ direction : output; function : "{bit}"; }} }}\n'
    return text.replace("direction : output;", f"direction : output; {limit}") + "}\n"


def flip_flop(name, volts, energy_pj, clock_limits):
    """Its hold time is longer than its delay, and its reset pin needs a tie."""
    def check(kind, time_ns):
        times = "".join(f'{edge}_constraint (scalar) {{ values ("{time_ns}"); }} ' for edge in ("rise", "fall"))
        return f'timing () {{ related_pin : "CK"; timing_type : {kind}_rising; {times}}}\n'

    def power(related, pj):
        tables = "".join(f'{edge}_power (scalar) {{ values ("{pj * volts ** 2:.6g}"); }} ' for edge in ("rise", "fall"))
        return f"internal_power () {{ {related} {tables}}}\n"

    timing = arc("CK", "non", "", 0.08, volts, 0.9).split("internal_power")[0]
    timing = timing.replace("timing_sense : non_unate", "timing_type : rising_edge")
    return (f'cell (own_{name}) {{ area : 12; ff (IQ, IQN) {{ clocked_on : "CK"; next_state : "D"; clear : "!RN"; }}\n'
            f'pin (CK) {{ direction : input; clock : true; capacitance : 0.002; {clock_limits}\n{power("", 0.003)}}}\n'
            f'pin (D) {{ direction : input; capacitance : 0.002;\n{check("setup", 0.04)}{check("hold", 0.2)}}}\n'
            'pin (RN) { direction : input; capacitance : 0.002; }\n'
            f'pin (Q) {{ direction : output; function : "IQ";\n{timing}'
            + power('related_pin : "CK";', energy_pj) + "}\n}\n")


def clock_gate(volts, attributes=""):
    """A latch and an AND, with a pin for scan tests."""
    setup = "".join(f'{edge}_constraint (scalar) {{ values ("0.05"); }} ' for edge in ("rise", "fall"))
    return (f'cell (own_icg) {{ area : 10; {attributes} clock_gating_integrated_cell : latch_posedge_precontrol;\n'
            'latch (IQ, IQN) { enable : "!CK"; data_in : "E|TE"; }\n'
            'pin (CK) { direction : input; clock : true; clock_gate_clock_pin : true; capacitance : 0.002; }\n'
            'pin (E) { direction : input; clock_gate_enable_pin : true; capacitance : 0.002;\n'
            f'timing () {{ related_pin : "CK"; timing_type : setup_rising; {setup}}}\n}}\n'
            'pin (TE) { direction : input; clock_gate_test_pin : true; capacitance : 0.002; }\n'
            'pin (GCK) { direction : output; clock_gate_out_pin : true; function : "CK&IQ";\n'
            + arc("CK", "positive", "", 0.06, volts, 0.9, 2) + "}\n}\n")


def clocked_library(volts, limit="", clock_limits="", with_false_cell=False):
    """With a flip-flop too. The false one would give back energy whenever its output changes."""
    cells = flip_flop("dff", volts, 0.006, clock_limits) + with_false_cell * flip_flop("dff_false", volts, -0.02, clock_limits)
    return full_library(volts, limit)[:-2] + cells.replace("direction : output;", f"direction : output; {limit}") + "}\n"
