# datapath, optimized: 175.75773958900584 fJ, mse 30.0367431640625
format: 1
circuit:
  datapath:
    inputs: {x: s7}
    signals:
      m3: "2*x + x"
      m5: "4*x + x"
      m7: "8*x - x"
      z2: "reg(m5)"
      z1: "reg(z2 - m7)"
      y: "reg(z1 + m3)"
    outputs: [y]
    filter: {fir: [3, -7, 5]}
clock_period: 370 ps
technology: freepdk45
timing_margin: 0.05
clocking: pipeline
supply: {max_step: 0.1}
precision:
  m3: {drop: [2, 2], constant: 4}
  m5: {drop: [0, 2]}
  m7: {drop: [0, 1], constant: -2}
  z2: {drop: [3]}
  z1: {drop: [0, 3]}
  y: {drop: [4, 0]}
  y_out: {drop: [0], constant: 1}
retiming: {latency: 1, lags: {z1: "000001110000111", y: "000111111000001111", y_out: "1"}}
cells: library
mapped:
  cells:
    z2_c0: {cell: va_dff_1, pins: {"CLK": clk, "D": "m5_c81.S"}}
    z2_c1: {cell: va_dff_1, pins: {"CLK": clk, "D": "m5_c92.S"}}
    z2_c2: {cell: va_dff_1, pins: {"CLK": clk, "D": "m5_c104.Y"}}
    z2_c3: {cell: va_dff_1, pins: {"CLK": clk, "D": "m5_c113.Y"}}
    z2_c4: {cell: va_dff_1, pins: {"CLK": clk, "D": "m5_c126.Y"}}
    z2_c5: {cell: va_dff_1, pins: {"CLK": clk, "D": "m5_c128.Y"}}
    z2_c6: {cell: va_dff_1, pins: {"CLK": clk, "D": "x[6]"}}
    z2_c7: {cell: va_dff_1, pins: {"CLK": clk, "D": "z2_c5.Q"}}
    m7_c8: {cell: va_dff_1, pins: {"CLK": clk, "D": "m7_c125.Y"}}
    z1_c9: {cell: va_dff_1, pins: {"CLK": clk, "D": "z1_c133.Y"}}
    z2_c10: {cell: va_dff_1, pins: {"CLK": clk, "D": "z2_c6.Q"}}
    m7_c11: {cell: va_dff_1, pins: {"CLK": clk, "D": "m7_c127.Y"}}
    z1_c12: {cell: va_dff_1, pins: {"CLK": clk, "D": "z1_c90.Y"}}
    z1_c13: {cell: va_dff_1, pins: {"CLK": clk, "D": "z1_c105.S"}}
    z1_c14: {cell: va_dff_1, pins: {"CLK": clk, "D": "z1_c129.S"}}
    z1_c15: {cell: va_dff_1, pins: {"CLK": clk, "D": "z1_c132.Y"}}
    z1_c16: {cell: va_dff_1, pins: {"CLK": clk, "D": "z1_c83.S"}}
    z1_c17: {cell: va_dff_1, pins: {"CLK": clk, "D": "z1_c95.S"}}
    z1_c18: {cell: va_dff_1, pins: {"CLK": clk, "D": "z1_c102.Y"}}
    z1_c19: {cell: va_dff_1, pins: {"CLK": clk, "D": "z1_c15.Q"}}
    m3_c20: {cell: va_dff_1, pins: {"CLK": clk, "D": "m3_c123.Y"}}
    y_c21: {cell: va_dff_1, pins: {"CLK": clk, "D": "y_c130.CO"}}
    y_c22: {cell: va_dff_1, pins: {"CLK": clk, "D": "m3_c74.Y"}}
    y_c23: {cell: va_dff_1, pins: {"CLK": clk, "D": "m3_c84.S"}}
    y_c24: {cell: va_dff_1, pins: {"CLK": clk, "D": "y_c100.Y"}}
    y_c25: {cell: va_dff_1, pins: {"CLK": clk, "D": "y_c116.S"}}
    y_c26: {cell: va_dff_1, pins: {"CLK": clk, "D": "y_c130.S"}}
    y_c27: {cell: va_dff_1, pins: {"CLK": clk, "D": "y_c85.S"}}
    y_c28: {cell: va_dff_1, pins: {"CLK": clk, "D": "y_c96.S"}}
    y_c29: {cell: va_dff_1, pins: {"CLK": clk, "D": "y_c107.S"}}
    y_c30: {cell: va_dff_1, pins: {"CLK": clk, "D": "y_c117.Y"}}
    y_c31: {cell: va_dff_1, pins: {"CLK": clk, "D": "y_c22.Q"}}
    y_c32: {cell: va_dff_1, pins: {"CLK": clk, "D": "y_c23.Q"}}
    y_c33: {cell: va_dff_1, pins: {"CLK": clk, "D": "y_c24.Q"}}
    y_c34: {cell: va_dff_1, pins: {"CLK": clk, "D": "y_c25.Q"}}
    y_c35: {cell: va_dff_1, pins: {"CLK": clk, "D": "y_c26.Q"}}
    x_c36: {cell: va_inv_2, pins: {"A": "x[3]"}}
    z1_c37: {cell: va_inv_0, pins: {"A": "z1_c12.Q"}}
    x_c38: {cell: va_inv_2, pins: {"A": "x[5]"}}
    x_c39: {cell: va_inv_1, pins: {"A": "x[4]"}}
    x_c40: {cell: va_inv_0, pins: {"A": "x[6]"}}
    z2_c41: {cell: va_inv_0, pins: {"A": "z2_c4.Q"}}
    m7_c42: {cell: va_inv_0, pins: {"A": "m7_c11.Q"}}
    z2_c43: {cell: va_inv_0, pins: {"A": "z2_c10.Q"}}
    x_c44: {cell: va_inv_2, pins: {"A": "x[1]"}}
    x_c45: {cell: va_inv_2, pins: {"A": "x[0]"}}
    m3_c46: {cell: va_nand2_0, pins: {"A": "x_c40.Y", "B": "x_c38.Y"}}
    m7_c47: {cell: va_nor2_1, pins: {"A": "x_c38.Y", "B": "x[2]"}}
    m7_c48: {cell: va_nand2_0, pins: {"A": "x_c39.Y", "B": "x[6]"}}
    m5_c49: {cell: va_nand2_0, pins: {"A": "x[5]", "B": "x[3]"}}
    m5_c50: {cell: va_nand2_0, pins: {"A": "x_c38.Y", "B": "x_c36.Y"}}
    m5_c51: {cell: va_nand2_0, pins: {"A": "x[4]", "B": "x[6]"}}
    m3_c52: {cell: va_nand2_0, pins: {"A": "x[5]", "B": "x[6]"}}
    m7_c53: {cell: va_nor2_2, pins: {"A": "x_c45.Y", "B": "x[3]"}}
    m5_c54: {cell: va_nand2_0, pins: {"A": "x[0]", "B": "x[2]"}}
    m7_c55: {cell: va_nor2_1, pins: {"A": "x_c44.Y", "B": "x[4]"}}
    m7_c56: {cell: va_nand2_0, pins: {"A": "x[5]", "B": "x_c40.Y"}}
    m7_c57: {cell: va_nor2_1, pins: {"A": "x_c39.Y", "B": "x[1]"}}
    m3_c58: {cell: va_nor2_2, pins: {"A": "x[1]", "B": "x[2]"}}
    m3_c59: {cell: va_nor2_1, pins: {"A": "x_c36.Y", "B": "x_c39.Y"}}
    m3_c60: {cell: va_nor2_1, pins: {"A": "x[5]", "B": "x[4]"}}
    m3_c61: {cell: va_nand2_0, pins: {"A": "x[4]", "B": "x[5]"}}
    m7_c62: {cell: va_inv_0, pins: {"A": "m7_c53.Y"}}
    m3_c63: {cell: va_inv_1, pins: {"A": "m3_c58.Y"}}
    m5_c64: {cell: va_inv_0, pins: {"A": "m5_c54.Y"}}
    m5_c65: {cell: va_nand2_0, pins: {"A": "m5_c50.Y", "B": "m5_c49.Y"}}
    m7_c66: {cell: va_xnor2_1, pins: {"A": "x_c36.Y", "B": "x[0]"}}
    m5_c67: {cell: va_xor2_1, pins: {"A": "x[6]", "B": "x[4]"}}
    m3_c68: {cell: va_nand2_0, pins: {"A": "m3_c46.Y", "B": "m3_c52.Y"}}
    m7_c69: {cell: va_xnor2_1, pins: {"A": "x_c36.Y", "B": "x[6]"}}
    m3_c70: {cell: va_xor2_1, pins: {"A": "x[4]", "B": "x[3]"}}
    m7_c71: {cell: va_xnor2_1, pins: {"A": "x[5]", "B": "x[2]"}}
    m3_c72: {cell: va_xor2_1, pins: {"A": "m3_c60.Y", "B": "m3_c61.Y"}}
    y_c73: {cell: va_xnor2_1, pins: {"A": "z2_c6.Q", "B": "z1_c18.Q"}}
    m3_c74: {cell: va_xnor2_1, pins: {"A": "x[1]", "B": "x[2]"}}
    m7_c75: {cell: va_xnor2_1, pins: {"A": "x[4]", "B": "x[1]"}}
    m7_c76: {cell: va_nor2_1, pins: {"A": "m7_c53.Y", "B": "m7_c55.Y"}}
    m5_c77: {cell: va_inv_0, pins: {"A": "m5_c67.Y"}}
    m3_c78: {cell: va_inv_0, pins: {"A": "m3_c68.Y"}}
    z1_c79: {cell: va_nor2_1, pins: {"A": "z2_c0.Q", "B": "m7_c66.Y"}}
    z1_c80: {cell: va_inv_0, pins: {"A": "z1_c79.Y"}}
    m5_c81: {cell: va_fa_1, pins: {"A": "x[1]", "B": "x[3]", "CI": "m5_c64.Y"}}
    m7_c82: {cell: va_xor2_1, pins: {"A": "m7_c75.Y", "B": "m7_c62.Y"}}
    z1_c83: {cell: va_fa_1, pins: {"A": "z2_c7.Q", "B": "z1_c9.Q", "CI": "m7_c8.Q"}}
    m3_c84: {cell: va_fa_1, pins: {"A": "x[2]", "B": "x[3]", "CI": "m3_c63.Y"}}
    y_c85: {cell: va_fa_1, pins: {"A": "m3_c20.Q", "B": "y_c21.Q", "CI": "z1_c19.Q"}}
    z1_c86: {cell: va_nor2_1, pins: {"A": "m7_c82.Y", "B": "z2_c1.Q"}}
    z1_c87: {cell: va_aoi21_1, pins: {"A": "m7_c82.Y", "B": "z2_c1.Q", "C": "z1_c80.Y"}}
    z1_c88: {cell: va_xnor2_1, pins: {"A": "m7_c82.Y", "B": "z2_c1.Q"}}
    m7_c89: {cell: va_nor2_2, pins: {"A": "m7_c76.Y", "B": "m7_c57.Y"}}
    z1_c90: {cell: va_xor2_1, pins: {"A": "z1_c88.Y", "B": "z1_c79.Y"}}
    m7_c91: {cell: va_aoi21_1, pins: {"A": "x[2]", "B": "x_c38.Y", "C": "m7_c89.Y"}}
    m5_c92: {cell: va_fa_1, pins: {"A": "x[2]", "B": "x[4]", "CI": "m5_c81.CO"}}
    m7_c93: {cell: va_xnor2_1, pins: {"A": "m7_c89.Y", "B": "m7_c71.Y"}}
    m3_c94: {cell: va_xnor2_1, pins: {"A": "m3_c84.CO", "B": "m3_c70.Y"}}
    z1_c95: {cell: va_fa_1, pins: {"A": "m7_c42.Y", "B": "z2_c43.Y", "CI": "z1_c83.CO"}}
    y_c96: {cell: va_fa_1, pins: {"A": "z1_c16.Q", "B": "z2_c6.Q", "CI": "y_c85.CO"}}
    y_c97: {cell: va_nor2_1, pins: {"A": "m3_c94.Y", "B": "z1_c37.Y"}}
    m7_c98: {cell: va_nor2_1, pins: {"A": "m7_c91.Y", "B": "m7_c47.Y"}}
    z1_c99: {cell: va_nor2_2, pins: {"A": "z1_c87.Y", "B": "z1_c86.Y"}}
    y_c100: {cell: va_xor2_1, pins: {"A": "m3_c94.Y", "B": "z1_c37.Y"}}
    m3_c101: {cell: va_aoi21_2, pins: {"A": "m3_c84.CO", "B": "m3_c70.Y", "C": "m3_c59.Y"}}
    z1_c102: {cell: va_inv_0, pins: {"A": "z1_c95.CO"}}
    m7_c103: {cell: va_nor2_1, pins: {"A": "m7_c98.Y", "B": "m7_c69.Y"}}
    m5_c104: {cell: va_xnor2_1, pins: {"A": "m5_c92.CO", "B": "m5_c65.Y"}}
    z1_c105: {cell: va_fa_1, pins: {"A": "z2_c2.Q", "B": "m7_c93.Y", "CI": "z1_c99.Y"}}
    m7_c106: {cell: va_xor2_1, pins: {"A": "m7_c98.Y", "B": "m7_c69.Y"}}
    y_c107: {cell: va_fa_1, pins: {"A": "z1_c17.Q", "B": "z2_c6.Q", "CI": "y_c96.CO"}}
    m3_c108: {cell: va_xnor2_1, pins: {"A": "m3_c101.Y", "B": "m3_c72.Y"}}
    m5_c109: {cell: va_oai21_1, pins: {"A": "m5_c92.CO", "B": "m5_c65.Y", "C": "m5_c50.Y"}}
    m7_c110: {cell: va_aoi21_2, pins: {"A": "x_c36.Y", "B": "x[6]", "C": "m7_c103.Y"}}
    m3_c111: {cell: va_oai21_2, pins: {"A": "m3_c101.Y", "B": "m3_c60.Y", "C": "m3_c61.Y"}}
    m3_c112: {cell: va_nand2_0, pins: {"A": "m3_c78.Y", "B": "m3_c111.Y"}}
    m5_c113: {cell: va_xor2_1, pins: {"A": "m5_c109.Y", "B": "m5_c77.Y"}}
    m7_c114: {cell: va_xnor2_1, pins: {"A": "m7_c110.Y", "B": "m5_c77.Y"}}
    m3_c115: {cell: va_xnor2_1, pins: {"A": "m3_c111.Y", "B": "m3_c68.Y"}}
    y_c116: {cell: va_fa_1, pins: {"A": "y_c97.Y", "B": "z1_c13.Q", "CI": "m3_c108.Y"}}
    y_c117: {cell: va_xnor2_1, pins: {"A": "y_c107.CO", "B": "y_c73.Y"}}
    m7_c118: {cell: va_inv_0, pins: {"A": "m7_c114.Y"}}
    z1_c119: {cell: va_nor2_1, pins: {"A": "m7_c118.Y", "B": "z2_c41.Y"}}
    m5_c120: {cell: va_oai21_1, pins: {"A": "m5_c109.Y", "B": "m5_c77.Y", "C": "m5_c51.Y"}}
    z1_c121: {cell: va_xnor2_1, pins: {"A": "m7_c114.Y", "B": "z2_c41.Y"}}
    m7_c122: {cell: va_oai21_1, pins: {"A": "m7_c110.Y", "B": "m5_c67.Y", "C": "m7_c48.Y"}}
    m3_c123: {cell: va_nand2_0, pins: {"A": "m3_c112.Y", "B": "m3_c52.Y"}}
    m5_c124: {cell: va_nand2_0, pins: {"A": "m5_c120.Y", "B": "m3_c46.Y"}}
    m7_c125: {cell: va_xnor2_1, pins: {"A": "m3_c78.Y", "B": "m7_c122.Y"}}
    m5_c126: {cell: va_xnor2_1, pins: {"A": "m5_c120.Y", "B": "m3_c68.Y"}}
    m7_c127: {cell: va_oai21_1, pins: {"A": "m3_c78.Y", "B": "m7_c122.Y", "C": "m7_c56.Y"}}
    m5_c128: {cell: va_nand2_0, pins: {"A": "m5_c124.Y", "B": "m3_c52.Y"}}
    z1_c129: {cell: va_fa_1, pins: {"A": "m7_c106.Y", "B": "z2_c3.Q", "CI": "z1_c105.CO"}}
    y_c130: {cell: va_fa_1, pins: {"A": "m3_c115.Y", "B": "z1_c14.Q", "CI": "y_c116.CO"}}
    z1_c131: {cell: va_nor2_1, pins: {"A": "z1_c129.CO", "B": "z1_c119.Y"}}
    z1_c132: {cell: va_xor2_1, pins: {"A": "z1_c129.CO", "B": "z1_c121.Y"}}
    z1_c133: {cell: va_aoi21_1, pins: {"A": "m7_c118.Y", "B": "z2_c41.Y", "C": "z1_c131.Y"}}
  outputs: ["1", "0", "y_c31.Q", "y_c32.Q", "y_c33.Q", "y_c34.Q", "y_c35.Q", "y_c27.Q", "y_c28.Q", "y_c29.Q", "y_c30.Q"]
voltages:
  z2_c0: 0.875343
  z2_c1: 0.875343
  z2_c2: 0.875343
  z2_c3: 0.875343
  z2_c4: 0.875343
  z2_c5: 0.875343
  z2_c6: 0.875343
  z2_c7: 0.875343
  m7_c8: 0.875343
  z1_c9: 0.875343
  z2_c10: 0.875343
  m7_c11: 0.875343
  z1_c12: 0.875343
  z1_c13: 0.875343
  z1_c14: 0.875343
  z1_c15: 0.875343
  z1_c16: 0.875343
  z1_c17: 0.875343
  z1_c18: 0.875343
  z1_c19: 0.875343
  m3_c20: 0.875343
  y_c21: 0.875343
  y_c22: 0.875343
  y_c23: 0.875343
  y_c24: 0.875343
  y_c25: 0.875343
  y_c26: 0.875343
  y_c27: 0.875343
  y_c28: 0.875343
  y_c29: 0.875343
  y_c30: 0.875343
  y_c31: 0.875343
  y_c32: 0.875343
  y_c33: 0.875343
  y_c34: 0.875343
  y_c35: 0.875343
  x_c36: 0.875343
  z1_c37: 0.875343
  x_c38: 0.875343
  x_c39: 0.875343
  x_c40: 0.875343
  z2_c41: 0.875343
  m7_c42: 0.875343
  z2_c43: 0.875343
  x_c44: 0.875343
  x_c45: 0.875343
  m3_c46: 0.875343
  m7_c47: 0.875343
  m7_c48: 0.875343
  m5_c49: 0.875343
  m5_c50: 0.875343
  m5_c51: 0.875343
  m3_c52: 0.875343
  m7_c53: 0.875343
  m5_c54: 0.875343
  m7_c55: 0.875343
  m7_c56: 0.875343
  m7_c57: 0.875343
  m3_c58: 0.875343
  m3_c59: 0.875343
  m3_c60: 0.875343
  m3_c61: 0.875343
  m7_c62: 0.875343
  m3_c63: 0.875343
  m5_c64: 0.875343
  m5_c65: 0.875343
  m7_c66: 0.875343
  m5_c67: 0.875343
  m3_c68: 0.875343
  m7_c69: 0.875343
  m3_c70: 0.875343
  m7_c71: 0.875343
  m3_c72: 0.875343
  y_c73: 0.875343
  m3_c74: 0.875343
  m7_c75: 0.875343
  m7_c76: 0.875343
  m5_c77: 0.875343
  m3_c78: 0.875343
  z1_c79: 0.875343
  z1_c80: 0.875343
  m5_c81: 0.875343
  m7_c82: 0.875343
  z1_c83: 0.875343
  m3_c84: 0.875343
  y_c85: 0.875343
  z1_c86: 0.875343
  z1_c87: 0.875343
  z1_c88: 0.875343
  m7_c89: 0.875343
  z1_c90: 0.875343
  m7_c91: 0.875343
  m5_c92: 0.875343
  m7_c93: 0.875343
  m3_c94: 0.875343
  z1_c95: 0.875343
  y_c96: 0.875343
  y_c97: 0.875343
  m7_c98: 0.875343
  z1_c99: 0.875343
  y_c100: 0.875343
  m3_c101: 0.875343
  z1_c102: 0.875343
  m7_c103: 0.875343
  m5_c104: 0.875343
  z1_c105: 0.875343
  m7_c106: 0.875343
  y_c107: 0.875343
  m3_c108: 0.875343
  m5_c109: 0.875343
  m7_c110: 0.875343
  m3_c111: 0.875343
  m3_c112: 0.875343
  m5_c113: 0.875343
  m7_c114: 0.875343
  m3_c115: 0.875343
  y_c116: 0.875343
  y_c117: 0.875343
  m7_c118: 0.875343
  z1_c119: 0.875343
  m5_c120: 0.875343
  z1_c121: 0.875343
  m7_c122: 0.875343
  m3_c123: 0.875343
  m5_c124: 0.875343
  m7_c125: 0.875343
  m5_c126: 0.875343
  m7_c127: 0.875343
  m5_c128: 0.875343
  z1_c129: 0.875343
  y_c130: 0.875343
  z1_c131: 0.875343
  z1_c132: 0.875343
  z1_c133: 0.875343
