# ksa 6, optimized: 129.49956435272762 fJ, mae 0
# Timing is closed: the error holds on any die that meets timing, whatever was added before.
format: 1
circuit: {topology: ksa, width: 6}
clock_period: 240 ps
technology: freepdk45
timing_margin: 0.05
clocking: pipeline
supply: {max_step: 0.1}
registers: true
retiming: {latency: 1, by_joins: true, lags: {a: "------", b: "------", s: "0000000010000000100011101000001001010001111110011111"}}
cells: library
mapped:
  cells:
    a_c0: {cell: va_dff_1, pins: {"CLK": clk, "D": "a[0]"}}
    b_c1: {cell: va_dff_1, pins: {"CLK": clk, "D": "b[0]"}}
    a_c2: {cell: va_dff_1, pins: {"CLK": clk, "D": "a[1]"}}
    b_c3: {cell: va_dff_1, pins: {"CLK": clk, "D": "b[1]"}}
    a_c4: {cell: va_dff_1, pins: {"CLK": clk, "D": "a[2]"}}
    b_c5: {cell: va_dff_1, pins: {"CLK": clk, "D": "b[2]"}}
    s_c6: {cell: va_dff_1, pins: {"CLK": clk, "D": "s_c79.Y"}}
    s_c7: {cell: va_dff_1, pins: {"CLK": clk, "D": "s_c54.Y"}}
    a_c8: {cell: va_dff_1, pins: {"CLK": clk, "D": "a[3]"}}
    b_c9: {cell: va_dff_1, pins: {"CLK": clk, "D": "b[3]"}}
    s_c10: {cell: va_dff_1, pins: {"CLK": clk, "D": "s_c83.Y"}}
    s_c11: {cell: va_dff_1, pins: {"CLK": clk, "D": "s_c59.Y"}}
    s_c12: {cell: va_dff_1, pins: {"CLK": clk, "D": "s_c80.Y"}}
    a_c13: {cell: va_dff_1, pins: {"CLK": clk, "D": "a[4]"}}
    b_c14: {cell: va_dff_1, pins: {"CLK": clk, "D": "b[4]"}}
    s_c15: {cell: va_dff_1, pins: {"CLK": clk, "D": "s_c62.Y"}}
    s_c16: {cell: va_dff_1, pins: {"CLK": clk, "D": "s_c73.Y"}}
    s_c17: {cell: va_dff_1, pins: {"CLK": clk, "D": "s_c82.Y"}}
    s_c18: {cell: va_dff_1, pins: {"CLK": clk, "D": "s_c84.Y"}}
    a_c19: {cell: va_dff_1, pins: {"CLK": clk, "D": "a[5]"}}
    b_c20: {cell: va_dff_1, pins: {"CLK": clk, "D": "b[5]"}}
    s_c21: {cell: va_dff_1, pins: {"CLK": clk, "D": "s_c61.Y"}}
    s_c22: {cell: va_dff_1, pins: {"CLK": clk, "D": "s_c74.Y"}}
    s_c23: {cell: va_dff_1, pins: {"CLK": clk, "D": "s_c60.Y"}}
    s_c24: {cell: va_dff_1, pins: {"CLK": clk, "D": "s_c78.Y"}}
    s_c25: {cell: va_dff_1, pins: {"CLK": clk, "D": "s_c55.Y"}}
    s_c26: {cell: va_dff_1, pins: {"CLK": clk, "D": "s_c58.Y"}}
    s_c27: {cell: va_dff_1, pins: {"CLK": clk, "D": "s_c81.Y"}}
    s_c28: {cell: va_dff_1, pins: {"CLK": clk, "D": "s_c77.Y"}}
    s_c29: {cell: va_dff_1, pins: {"CLK": clk, "D": "s_c75.Y"}}
    s_c30: {cell: va_dff_1, pins: {"CLK": clk, "D": "s_c23.Q"}}
    s_c31: {cell: va_dff_1, pins: {"CLK": clk, "D": "s_c24.Q"}}
    s_c32: {cell: va_inv_0, pins: {"A": "s_c18.Q"}}
    s_c33: {cell: va_inv_0, pins: {"A": "s_c22.Q"}}
    s_c34: {cell: va_inv_0, pins: {"A": "s_c15.Q"}}
    s_c35: {cell: va_inv_0, pins: {"A": "s_c12.Q"}}
    s_c36: {cell: va_inv_0, pins: {"A": "s_c21.Q"}}
    a_c37: {cell: va_inv_0, pins: {"A": "a_c4.Q"}}
    b_c38: {cell: va_inv_0, pins: {"A": "b_c5.Q"}}
    s_c39: {cell: va_inv_0, pins: {"A": "s_c6.Q"}}
    s_c40: {cell: va_nand2_0, pins: {"A": "a_c2.Q", "B": "b_c3.Q"}}
    s_c41: {cell: va_nand2_0, pins: {"A": "s_c21.Q", "B": "s_c15.Q"}}
    s_c42: {cell: va_nor2_1, pins: {"A": "a_c37.Y", "B": "b_c38.Y"}}
    s_c43: {cell: va_nand2_0, pins: {"A": "b_c1.Q", "B": "a_c0.Q"}}
    s_c44: {cell: va_nor2_1, pins: {"A": "a_c19.Q", "B": "b_c20.Q"}}
    s_c45: {cell: va_nand2_0, pins: {"A": "b_c9.Q", "B": "a_c8.Q"}}
    s_c46: {cell: va_nand2_0, pins: {"A": "s_c11.Q", "B": "s_c7.Q"}}
    s_c47: {cell: va_nor2_1, pins: {"A": "s_c16.Q", "B": "s_c17.Q"}}
    s_c48: {cell: va_nand2_0, pins: {"A": "a_c13.Q", "B": "b_c14.Q"}}
    s_c49: {cell: va_nand2_0, pins: {"A": "b_c38.Y", "B": "a_c37.Y"}}
    s_c50: {cell: va_inv_0, pins: {"A": "s_c43.Y"}}
    s_c51: {cell: va_inv_0, pins: {"A": "s_c45.Y"}}
    s_c52: {cell: va_inv_1, pins: {"A": "s_c40.Y"}}
    s_c53: {cell: va_xor2_1, pins: {"A": "a_c2.Q", "B": "b_c3.Q"}}
    s_c54: {cell: va_xor2_1, pins: {"A": "a_c4.Q", "B": "b_c5.Q"}}
    s_c55: {cell: va_xnor2_1, pins: {"A": "s_c39.Y", "B": "s_c7.Q"}}
    s_c56: {cell: va_xor2_1, pins: {"A": "b_c3.Q", "B": "a_c2.Q"}}
    s_c57: {cell: va_nand2_0, pins: {"A": "s_c47.Y", "B": "s_c32.Y"}}
    s_c58: {cell: va_xor2_1, pins: {"A": "s_c10.Q", "B": "s_c11.Q"}}
    s_c59: {cell: va_xor2_1, pins: {"A": "a_c8.Q", "B": "b_c9.Q"}}
    s_c60: {cell: va_xor2_1, pins: {"A": "b_c1.Q", "B": "a_c0.Q"}}
    s_c61: {cell: va_xor2_1, pins: {"A": "b_c20.Q", "B": "a_c19.Q"}}
    s_c62: {cell: va_xor2_1, pins: {"A": "b_c14.Q", "B": "a_c13.Q"}}
    s_c63: {cell: va_inv_0, pins: {"A": "s_c53.Y"}}
    s_c64: {cell: va_nand2_0, pins: {"A": "s_c62.Y", "B": "s_c59.Y"}}
    s_c65: {cell: va_nand2_0, pins: {"A": "s_c56.Y", "B": "s_c54.Y"}}
    s_c66: {cell: va_nand2_0, pins: {"A": "s_c51.Y", "B": "s_c62.Y"}}
    s_c67: {cell: va_nand2_0, pins: {"A": "s_c50.Y", "B": "s_c56.Y"}}
    s_c68: {cell: va_nor2_1, pins: {"A": "s_c63.Y", "B": "s_c43.Y"}}
    s_c69: {cell: va_nand2_0, pins: {"A": "s_c42.Y", "B": "s_c59.Y"}}
    s_c70: {cell: va_oai21_1, pins: {"A": "s_c46.Y", "B": "s_c39.Y", "C": "s_c35.Y"}}
    s_c71: {cell: va_inv_0, pins: {"A": "s_c70.Y"}}
    s_c72: {cell: va_oai21_2, pins: {"A": "s_c52.Y", "B": "s_c42.Y", "C": "s_c49.Y"}}
    s_c73: {cell: va_nand2_0, pins: {"A": "s_c48.Y", "B": "s_c66.Y"}}
    s_c74: {cell: va_aoi21_1, pins: {"A": "s_c61.Y", "B": "s_c48.Y", "C": "s_c44.Y"}}
    s_c75: {cell: va_oai21_1, pins: {"A": "s_c71.Y", "B": "s_c41.Y", "C": "s_c33.Y"}}
    s_c76: {cell: va_nand2_0, pins: {"A": "s_c68.Y", "B": "s_c54.Y"}}
    s_c77: {cell: va_xnor2_1, pins: {"A": "s_c57.Y", "B": "s_c36.Y"}}
    s_c78: {cell: va_xor2_1, pins: {"A": "s_c56.Y", "B": "s_c50.Y"}}
    s_c79: {cell: va_nand2_1, pins: {"A": "s_c67.Y", "B": "s_c40.Y"}}
    s_c80: {cell: va_nand2_0, pins: {"A": "s_c45.Y", "B": "s_c69.Y"}}
    s_c81: {cell: va_xnor2_1, pins: {"A": "s_c70.Y", "B": "s_c34.Y"}}
    s_c82: {cell: va_nor2_1, pins: {"A": "s_c64.Y", "B": "s_c72.Y"}}
    s_c83: {cell: va_oai21_1, pins: {"A": "s_c65.Y", "B": "s_c43.Y", "C": "s_c72.Y"}}
    s_c84: {cell: va_nor2_1, pins: {"A": "s_c76.Y", "B": "s_c64.Y"}}
  outputs: ["s_c30.Q", "s_c31.Q", "s_c25.Q", "s_c26.Q", "s_c27.Q", "s_c28.Q", "s_c29.Q"]
voltages:
  a_c0: 0.941755
  b_c1: 0.941755
  a_c2: 0.941755
  b_c3: 0.941755
  a_c4: 0.941755
  b_c5: 0.941755
  s_c6: 0.941755
  s_c7: 0.941755
  a_c8: 0.941755
  b_c9: 0.941755
  s_c10: 0.941755
  s_c11: 0.941755
  s_c12: 0.941755
  a_c13: 0.941755
  b_c14: 0.941755
  s_c15: 0.941755
  s_c16: 0.941755
  s_c17: 0.941755
  s_c18: 0.941755
  a_c19: 0.941755
  b_c20: 0.941755
  s_c21: 0.941755
  s_c22: 0.941755
  s_c23: 0.941755
  s_c24: 0.941755
  s_c25: 0.941755
  s_c26: 0.941755
  s_c27: 0.941755
  s_c28: 0.941755
  s_c29: 0.941755
  s_c30: 0.941755
  s_c31: 0.941755
  s_c32: 0.941755
  s_c33: 0.941755
  s_c34: 0.941755
  s_c35: 0.941755
  s_c36: 0.941755
  a_c37: 0.941755
  b_c38: 0.941755
  s_c39: 0.941755
  s_c40: 0.941755
  s_c41: 0.941755
  s_c42: 0.941755
  s_c43: 0.941755
  s_c44: 0.941755
  s_c45: 0.941755
  s_c46: 0.941755
  s_c47: 0.941755
  s_c48: 0.941755
  s_c49: 0.941755
  s_c50: 0.941755
  s_c51: 0.941755
  s_c52: 0.941755
  s_c53: 0.941755
  s_c54: 0.941755
  s_c55: 0.941755
  s_c56: 0.941755
  s_c57: 0.941755
  s_c58: 0.941755
  s_c59: 0.941755
  s_c60: 0.941755
  s_c61: 0.941755
  s_c62: 0.941755
  s_c63: 0.941755
  s_c64: 0.941755
  s_c65: 0.941755
  s_c66: 0.941755
  s_c67: 0.941755
  s_c68: 0.941755
  s_c69: 0.941755
  s_c70: 0.941755
  s_c71: 0.941755
  s_c72: 0.941755
  s_c73: 0.941755
  s_c74: 0.941755
  s_c75: 0.941755
  s_c76: 0.941755
  s_c77: 0.941755
  s_c78: 0.941755
  s_c79: 0.941755
  s_c80: 0.941755
  s_c81: 0.941755
  s_c82: 0.941755
  s_c83: 0.941755
  s_c84: 0.941755
