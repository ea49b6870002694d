# datapath, optimized: 55.91121691579524 fJ, mse 0
format: 1
circuit:
  datapath:
    inputs: {x: s4, w: u3, first: u1, en: u1}
    types: {acc: s9}
    signals:
      acc: "reg((first ? 0 : acc) + x*w, en)"
      y: "sat(acc, s6)"
    outputs: [y]
    reset: true
clock_period: 440 ps
technology: freepdk45
timing_margin: 0.05
clocking: pipeline
supply: {max_step: 0.1}
precision: {}
retiming: {latency: 0, lags: {acc: "000000000000000000000000000000110000011110000011111"}}
cells: library
mapped:
  cells:
    acc_c0: {cell: va_icg_1, pins: {"CLK": clk, "E": "acc_c41.Y"}}
    voltadd_clock1: {cell: va_inv_0, pins: {"A": "acc_c0.GCLK"}}
    voltadd_clock0: {cell: va_inv_4, pins: {"A": "voltadd_clock1.Y"}}
    acc_c1: {cell: va_dff_1, pins: {"CLK": "voltadd_clock0.Y", "D": "acc_c64.Y"}}
    acc_c2: {cell: va_dff_1, pins: {"CLK": "voltadd_clock0.Y", "D": "acc_c74.Y"}}
    acc_c3: {cell: va_dff_1, pins: {"CLK": "voltadd_clock0.Y", "D": "acc_c84.Y"}}
    acc_c4: {cell: va_dff_1, pins: {"CLK": "voltadd_clock0.Y", "D": "acc_c103.Y"}}
    rst_c5: {cell: va_dff_1, pins: {"CLK": "voltadd_clock0.Y", "D": "rst_c16.Y"}}
    acc_c6: {cell: va_dff_1, pins: {"CLK": "voltadd_clock0.Y", "D": "acc_c114.Y"}}
    acc_part2_c7: {cell: va_dff_1, pins: {"CLK": "voltadd_clock0.Y", "D": "acc_part2_c69.Y"}}
    acc_c8: {cell: va_dff_1, pins: {"CLK": "voltadd_clock0.Y", "D": "acc_c112.S"}}
    acc_c9: {cell: va_dff_1, pins: {"CLK": "voltadd_clock0.Y", "D": "acc_c115.Y"}}
    acc_c10: {cell: va_dff_1, pins: {"CLK": "voltadd_clock0.Y", "D": "acc_c113.Y"}}
    acc_part2_c11: {cell: va_dff_1, pins: {"CLK": "voltadd_clock0.Y", "D": "acc_part2_c80.Y"}}
    acc_part2_c12: {cell: va_dff_1, pins: {"CLK": "voltadd_clock0.Y", "D": "acc_part2_c87.Y"}}
    acc_part2_c13: {cell: va_dff_1, pins: {"CLK": "voltadd_clock0.Y", "D": "acc_part2_c94.Y"}}
    acc_c14: {cell: va_inv_0, pins: {"A": "acc_c4.Q"}}
    en_c15: {cell: va_inv_0, pins: {"A": "en[0]"}}
    rst_c16: {cell: va_inv_0, pins: {"A": "rst[0]"}}
    acc_c17: {cell: va_inv_0, pins: {"A": "acc_c1.Q"}}
    acc_c18: {cell: va_inv_0, pins: {"A": "acc_c2.Q"}}
    acc_part2_c19: {cell: va_inv_0, pins: {"A": "acc_part2_c12.Q"}}
    first_c20: {cell: va_inv_0, pins: {"A": "first[0]"}}
    acc_c21: {cell: va_inv_0, pins: {"A": "acc_c3.Q"}}
    acc_c22: {cell: va_nand2_0, pins: {"A": "w[0]", "B": "x[1]"}}
    acc_c23: {cell: va_nand2_0, pins: {"A": "acc_part2_c19.Y", "B": "acc_part2_c11.Q"}}
    acc_c24: {cell: va_nor2_1, pins: {"A": "acc_c10.Q", "B": "acc_part2_c11.Q"}}
    acc_c25: {cell: va_nand2_0, pins: {"A": "x[1]", "B": "w[2]"}}
    acc_c26: {cell: va_nand2_0, pins: {"A": "x[1]", "B": "w[1]"}}
    acc_c27: {cell: va_nor2_1, pins: {"A": "acc_part2_c19.Y", "B": "acc_part2_c11.Q"}}
    acc_c28: {cell: va_nand2_1, pins: {"A": "w[0]", "B": "x[3]"}}
    acc_c29: {cell: va_nand2_0, pins: {"A": "w[2]", "B": "x[0]"}}
    acc_c30: {cell: va_nand2_0, pins: {"A": "x[3]", "B": "w[2]"}}
    acc_c31: {cell: va_nand2_0, pins: {"A": "w[0]", "B": "x[2]"}}
    acc_c32: {cell: va_nand2_0, pins: {"A": "acc_c6.Q", "B": "rst_c5.Q"}}
    acc_c33: {cell: va_nand2_0, pins: {"A": "w[2]", "B": "x[2]"}}
    acc_c34: {cell: va_nand2_0, pins: {"A": "w[0]", "B": "x[0]"}}
    acc_c35: {cell: va_nand2_0, pins: {"A": "x[3]", "B": "w[1]"}}
    acc_c36: {cell: va_nand2_0, pins: {"A": "w[1]", "B": "x[2]"}}
    acc_c37: {cell: va_nand2_0, pins: {"A": "w[1]", "B": "x[0]"}}
    acc_part2_c38: {cell: va_nand2_2, pins: {"A": "acc_c1.Q", "B": "first_c20.Y"}}
    acc_c39: {cell: va_nand2_0, pins: {"A": "acc_part2_c11.Q", "B": "acc_c10.Q"}}
    acc_part2_c40: {cell: va_nand2_0, pins: {"A": "acc_c3.Q", "B": "first_c20.Y"}}
    acc_c41: {cell: va_nand2_0, pins: {"A": "en_c15.Y", "B": "rst_c16.Y"}}
    acc_part2_c42: {cell: va_nand2_0, pins: {"A": "acc_c4.Q", "B": "first_c20.Y"}}
    acc_part2_c43: {cell: va_nand2_0, pins: {"A": "acc_c2.Q", "B": "first_c20.Y"}}
    acc_c44: {cell: va_inv_0, pins: {"A": "acc_c23.Y"}}
    acc_c45: {cell: va_inv_0, pins: {"A": "acc_c39.Y"}}
    acc_c46: {cell: va_inv_1, pins: {"A": "acc_c22.Y"}}
    acc_c47: {cell: va_inv_0, pins: {"A": "acc_c24.Y"}}
    acc_c48: {cell: va_inv_0, pins: {"A": "acc_c33.Y"}}
    acc_c49: {cell: va_inv_1, pins: {"A": "acc_c37.Y"}}
    acc_c50: {cell: va_inv_0, pins: {"A": "acc_c45.Y"}}
    acc_part2_c51: {cell: va_nor2_1, pins: {"A": "first[0]", "B": "acc_c32.Y"}}
    acc_c52: {cell: va_nand2_0, pins: {"A": "acc_c46.Y", "B": "acc_c49.Y"}}
    acc_c53: {cell: va_nand2_0, pins: {"A": "acc_c34.Y", "B": "acc_part2_c38.Y"}}
    acc_c54: {cell: va_nor2_1, pins: {"A": "acc_part2_c38.Y", "B": "acc_c34.Y"}}
    acc_c55: {cell: va_nor2_1, pins: {"A": "acc_c29.Y", "B": "acc_c26.Y"}}
    acc_c56: {cell: va_nand2_0, pins: {"A": "acc_c47.Y", "B": "acc_c39.Y"}}
    acc_c57: {cell: va_nor2_1, pins: {"A": "acc_c44.Y", "B": "acc_c27.Y"}}
    acc_c58: {cell: va_xnor2_1, pins: {"A": "acc_part2_c12.Q", "B": "acc_part2_c13.Q"}}
    acc_c59: {cell: va_inv_0, pins: {"A": "acc_c54.Y"}}
    acc_c60: {cell: va_inv_0, pins: {"A": "acc_c55.Y"}}
    acc_c61: {cell: va_xnor2_1, pins: {"A": "acc_c29.Y", "B": "acc_c26.Y"}}
    acc_c62: {cell: va_nand2_0, pins: {"A": "acc_c53.Y", "B": "acc_c59.Y"}}
    acc_c63: {cell: va_xnor2_1, pins: {"A": "acc_c49.Y", "B": "acc_c46.Y"}}
    acc_c64: {cell: va_nor2_1, pins: {"A": "acc_c62.Y", "B": "rst[0]"}}
    acc_c65: {cell: va_fa_1, pins: {"A": "acc_c8.Q", "B": "acc_c9.Q", "CI": "acc_part2_c7.Q"}}
    acc_c66: {cell: va_fa_1, pins: {"A": "acc_c36.Y", "B": "acc_c25.Y", "CI": "acc_c28.Y"}}
    acc_c67: {cell: va_fa_1, pins: {"A": "acc_c48.Y", "B": "acc_c35.Y", "CI": "acc_c28.Y"}}
    acc_c68: {cell: va_nand2_0, pins: {"A": "rst_c5.Q", "B": "acc_c65.S"}}
    acc_part2_c69: {cell: va_nor2_1, pins: {"A": "first[0]", "B": "acc_c68.Y"}}
    acc_c70: {cell: va_fa_1, pins: {"A": "acc_c63.Y", "B": "acc_part2_c43.Y", "CI": "acc_c59.Y"}}
    acc_c71: {cell: va_fa_1, pins: {"A": "acc_c52.Y", "B": "acc_c31.Y", "CI": "acc_c61.Y"}}
    acc_c72: {cell: va_oai21_1, pins: {"A": "acc_c47.Y", "B": "acc_c27.Y", "C": "acc_c23.Y"}}
    acc_c73: {cell: va_nor2_1, pins: {"A": "acc_c45.Y", "B": "acc_c27.Y"}}
    acc_c74: {cell: va_nor2_1, pins: {"A": "acc_c70.S", "B": "rst[0]"}}
    acc_c75: {cell: va_xnor2_1, pins: {"A": "acc_c56.Y", "B": "acc_c65.CO"}}
    acc_c76: {cell: va_nand2_0, pins: {"A": "acc_c75.Y", "B": "rst_c5.Q"}}
    acc_c77: {cell: va_xnor2_1, pins: {"A": "acc_c67.S", "B": "acc_c66.CO"}}
    acc_c78: {cell: va_inv_0, pins: {"A": "acc_c76.Y"}}
    acc_c79: {cell: va_oai21_1, pins: {"A": "acc_c56.Y", "B": "acc_c65.CO", "C": "acc_c50.Y"}}
    acc_part2_c80: {cell: va_nor2_1, pins: {"A": "first[0]", "B": "acc_c76.Y"}}
    acc_c81: {cell: va_fa_1, pins: {"A": "acc_c70.CO", "B": "acc_part2_c40.Y", "CI": "acc_c71.S"}}
    acc_c82: {cell: va_fa_1, pins: {"A": "acc_c66.S", "B": "acc_c60.Y", "CI": "acc_c71.CO"}}
    acc_c83: {cell: va_xnor2_1, pins: {"A": "acc_c79.Y", "B": "acc_c57.Y"}}
    acc_c84: {cell: va_nor2_1, pins: {"A": "acc_c81.S", "B": "rst[0]"}}
    acc_c85: {cell: va_nand2_1, pins: {"A": "acc_c83.Y", "B": "rst_c5.Q"}}
    acc_c86: {cell: va_aoi21_1, pins: {"A": "acc_c65.CO", "B": "acc_c73.Y", "C": "acc_c72.Y"}}
    acc_part2_c87: {cell: va_nor2_1, pins: {"A": "first[0]", "B": "acc_c85.Y"}}
    acc_c88: {cell: va_inv_0, pins: {"A": "acc_c82.CO"}}
    acc_c89: {cell: va_nand2_0, pins: {"A": "acc_c88.Y", "B": "acc_c77.Y"}}
    acc_c90: {cell: va_xnor2_1, pins: {"A": "acc_c86.Y", "B": "acc_c58.Y"}}
    acc_c91: {cell: va_xnor2_1, pins: {"A": "acc_c82.CO", "B": "acc_c77.Y"}}
    acc_c92: {cell: va_nand2_2, pins: {"A": "acc_c90.Y", "B": "rst_c5.Q"}}
    y_c93: {cell: va_nor2_1, pins: {"A": "acc_c92.Y", "B": "acc_c65.S"}}
    acc_part2_c94: {cell: va_nor2_1, pins: {"A": "first[0]", "B": "acc_c92.Y"}}
    acc_c95: {cell: va_nand2_0, pins: {"A": "acc_part2_c51.Y", "B": "acc_c91.Y"}}
    y_c96: {cell: va_nor2_1, pins: {"A": "acc_c90.Y", "B": "acc_c68.Y"}}
    y_c97: {cell: va_aoi21_1, pins: {"A": "acc_c85.Y", "B": "acc_c76.Y", "C": "acc_c90.Y"}}
    y_c98: {cell: va_aoi21_1, pins: {"A": "acc_c83.Y", "B": "acc_c78.Y", "C": "acc_c92.Y"}}
    acc_c99: {cell: va_xnor2_1, pins: {"A": "acc_c91.Y", "B": "acc_part2_c51.Y"}}
    acc_c100: {cell: va_fa_1, pins: {"A": "acc_c82.S", "B": "acc_part2_c42.Y", "CI": "acc_c81.CO"}}
    y_c101: {cell: va_nor2_2, pins: {"A": "y_c96.Y", "B": "y_c97.Y"}}
    y_c102: {cell: va_nor2_1, pins: {"A": "y_c93.Y", "B": "y_c98.Y"}}
    acc_c103: {cell: va_nor2_1, pins: {"A": "acc_c100.S", "B": "rst[0]"}}
    y_c104: {cell: va_inv_1, pins: {"A": "y_c102.Y"}}
    y_c105: {cell: va_aoi21_1, pins: {"A": "acc_c14.Y", "B": "y_c101.Y", "C": "y_c104.Y"}}
    y_c106: {cell: va_oai21_1, pins: {"A": "acc_c92.Y", "B": "y_c97.Y", "C": "y_c102.Y"}}
    y_c107: {cell: va_aoi21_1, pins: {"A": "acc_c21.Y", "B": "y_c101.Y", "C": "y_c104.Y"}}
    y_c108: {cell: va_aoi21_1, pins: {"A": "acc_c17.Y", "B": "y_c101.Y", "C": "y_c104.Y"}}
    y_c109: {cell: va_aoi21_1, pins: {"A": "acc_c32.Y", "B": "y_c101.Y", "C": "y_c104.Y"}}
    y_c110: {cell: va_aoi21_1, pins: {"A": "acc_c18.Y", "B": "y_c101.Y", "C": "y_c104.Y"}}
    acc_c111: {cell: va_oai21_1, pins: {"A": "acc_c66.CO", "B": "acc_c77.Y", "C": "acc_c89.Y"}}
    acc_c112: {cell: va_fa_1, pins: {"A": "acc_c67.CO", "B": "acc_c30.Y", "CI": "acc_c111.Y"}}
    acc_c113: {cell: va_inv_0, pins: {"A": "acc_c112.CO"}}
    acc_c114: {cell: va_xor2_1, pins: {"A": "acc_c99.Y", "B": "acc_c100.CO"}}
    acc_c115: {cell: va_oai21_1, pins: {"A": "acc_c100.CO", "B": "acc_c99.Y", "C": "acc_c95.Y"}}
  outputs: ["y_c108.Y", "y_c110.Y", "y_c107.Y", "y_c105.Y", "y_c109.Y", "y_c106.Y"]
voltages:
  acc_c0: 0.872428
  voltadd_clock1: 0.872428
  voltadd_clock0: 0.872428
  acc_c1: 0.872428
  acc_c2: 0.872428
  acc_c3: 0.872428
  acc_c4: 0.872428
  rst_c5: 0.872428
  acc_c6: 0.872428
  acc_part2_c7: 0.872428
  acc_c8: 0.872428
  acc_c9: 0.872428
  acc_c10: 0.872428
  acc_part2_c11: 0.872428
  acc_part2_c12: 0.872428
  acc_part2_c13: 0.872428
  acc_c14: 0.872428
  en_c15: 0.872428
  rst_c16: 0.872428
  acc_c17: 0.872428
  acc_c18: 0.872428
  acc_part2_c19: 0.872428
  first_c20: 0.872428
  acc_c21: 0.872428
  acc_c22: 0.872428
  acc_c23: 0.872428
  acc_c24: 0.872428
  acc_c25: 0.872428
  acc_c26: 0.872428
  acc_c27: 0.872428
  acc_c28: 0.872428
  acc_c29: 0.872428
  acc_c30: 0.872428
  acc_c31: 0.872428
  acc_c32: 0.872428
  acc_c33: 0.872428
  acc_c34: 0.872428
  acc_c35: 0.872428
  acc_c36: 0.872428
  acc_c37: 0.872428
  acc_part2_c38: 0.872428
  acc_c39: 0.872428
  acc_part2_c40: 0.872428
  acc_c41: 0.872428
  acc_part2_c42: 0.872428
  acc_part2_c43: 0.872428
  acc_c44: 0.872428
  acc_c45: 0.872428
  acc_c46: 0.872428
  acc_c47: 0.872428
  acc_c48: 0.872428
  acc_c49: 0.872428
  acc_c50: 0.872428
  acc_part2_c51: 0.872428
  acc_c52: 0.872428
  acc_c53: 0.872428
  acc_c54: 0.872428
  acc_c55: 0.872428
  acc_c56: 0.872428
  acc_c57: 0.872428
  acc_c58: 0.872428
  acc_c59: 0.872428
  acc_c60: 0.872428
  acc_c61: 0.872428
  acc_c62: 0.872428
  acc_c63: 0.872428
  acc_c64: 0.872428
  acc_c65: 0.872428
  acc_c66: 0.872428
  acc_c67: 0.872428
  acc_c68: 0.872428
  acc_part2_c69: 0.872428
  acc_c70: 0.872428
  acc_c71: 0.872428
  acc_c72: 0.872428
  acc_c73: 0.872428
  acc_c74: 0.872428
  acc_c75: 0.872428
  acc_c76: 0.872428
  acc_c77: 0.872428
  acc_c78: 0.872428
  acc_c79: 0.872428
  acc_part2_c80: 0.872428
  acc_c81: 0.872428
  acc_c82: 0.872428
  acc_c83: 0.872428
  acc_c84: 0.872428
  acc_c85: 0.872428
  acc_c86: 0.872428
  acc_part2_c87: 0.872428
  acc_c88: 0.872428
  acc_c89: 0.872428
  acc_c90: 0.872428
  acc_c91: 0.872428
  acc_c92: 0.872428
  y_c93: 0.872428
  acc_part2_c94: 0.872428
  acc_c95: 0.872428
  y_c96: 0.872428
  y_c97: 0.872428
  y_c98: 0.872428
  acc_c99: 0.872428
  acc_c100: 0.872428
  y_c101: 0.872428
  y_c102: 0.872428
  acc_c103: 0.872428
  y_c104: 0.872428
  y_c105: 0.872428
  y_c106: 0.872428
  y_c107: 0.872428
  y_c108: 0.872428
  y_c109: 0.872428
  y_c110: 0.872428
  acc_c111: 0.872428
  acc_c112: 0.872428
  acc_c113: 0.872428
  acc_c114: 0.872428
  acc_c115: 0.872428
