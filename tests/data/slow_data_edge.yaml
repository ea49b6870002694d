# Flip-flop c8 is on a higher supply than the inverter that drives it.
format: 1
circuit:
  topology: custom
  width: 5
  outputs:
    0: 1
    1: or
    2: p
  cells:
    g3_2: [pg3, pg2]
    g4_2: [pg4, g3_2]
clock_period: 540 ps
technology: freepdk45
timing_margin: 0.05
clocking: pipeline
supply: {max_step: 0.1}
registers: true
cells: library
mapped:
  cells:
    c0: {cell: va_dff_1, pins: {"CLK": clk, "D": "a[1]"}}
    c1: {cell: va_dff_1, pins: {"CLK": clk, "D": "b[1]"}}
    c2: {cell: va_dff_1, pins: {"CLK": clk, "D": "a[2]"}}
    c3: {cell: va_dff_1, pins: {"CLK": clk, "D": "b[2]"}}
    c4: {cell: va_dff_1, pins: {"CLK": clk, "D": "a[3]"}}
    c5: {cell: va_dff_1, pins: {"CLK": clk, "D": "b[3]"}}
    c6: {cell: va_dff_1, pins: {"CLK": clk, "D": "a[4]"}}
    c7: {cell: va_dff_1, pins: {"CLK": clk, "D": "b[4]"}}
    c8: {cell: va_dff_1, pins: {"CLK": clk, "D": "c17.Y"}}
    c9: {cell: va_dff_1, pins: {"CLK": clk, "D": "c19.Y"}}
    c10: {cell: va_dff_1, pins: {"CLK": clk, "D": "c21.S"}}
    c11: {cell: va_dff_1, pins: {"CLK": clk, "D": "c23.Y"}}
    c12: {cell: va_dff_1, pins: {"CLK": clk, "D": "c24.Y"}}
    c13: {cell: va_inv_0, pins: {"A": "c2.Q"}}
    c14: {cell: va_nor2_1, pins: {"A": "c1.Q", "B": "c0.Q"}}
    c15: {cell: va_nand2_0, pins: {"A": "c3.Q", "B": "c2.Q"}}
    c16: {cell: va_nand2_0, pins: {"A": "c6.Q", "B": "c7.Q"}}
    c17: {cell: va_inv_1, pins: {"A": "c14.Y"}}
    c18: {cell: va_inv_1, pins: {"A": "c15.Y"}}
    c19: {cell: va_xnor2_1, pins: {"A": "c3.Q", "B": "c13.Y"}}
    c20: {cell: va_xnor2_1, pins: {"A": "c6.Q", "B": "c7.Q"}}
    c21: {cell: va_fa_1, pins: {"A": "c4.Q", "B": "c5.Q", "CI": "c18.Y"}}
    c22: {cell: va_inv_0, pins: {"A": "c21.CO"}}
    c23: {cell: va_xnor2_1, pins: {"A": "c21.CO", "B": "c20.Y"}}
    c24: {cell: va_oai21_1, pins: {"A": "c22.Y", "B": "c20.Y", "C": "c16.Y"}}
  outputs: ["1", "c8.Q", "c9.Q", "c10.Q", "c11.Q", "c12.Q"]
voltages:
  c0: 0.545752
  c1: 0.54323
  c2: 0.645878
  c3: 0.639906
  c4: 0.611324
  c5: 0.620258
  c6: 0.5956
  c7: 0.608377
  c8: 0.568486
  c9: 0.541069
  c10: 0.611582
  c11: 0.643848
  c12: 0.615168
  c13: 0.745877
  c14: 0.5
  c15: 0.689342
  c16: 0.64671
  c17: 0.5
  c18: 0.789342
  c19: 0.568026
  c20: 0.6956
  c21: 0.711324
  c22: 0.606348
  c23: 0.685039
  c24: 0.706348
