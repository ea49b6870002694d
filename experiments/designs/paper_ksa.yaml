# The overclocked Kogge-Stone adder of Kedem and Muntimadugu's paper, with delays that reproduce its table.
# Try: voltadd explain paper_ksa.yaml --operands 86 59
circuit: {topology: ksa, width: 8}
clock_period: 7 ps
delays:
  {default: 2, g1_0: 3, g3_0: 4, g4_1: 3, g4_0: 4, g5_2: 3, g5_0: 4,
   pg0: 0, pg1: 0, pg2: 0, pg3: 0, pg4: 0, pg5: 0, pg6: 0, pg7: 0,
   sum0: 1, sum1: 1, sum2: 1, sum3: 1, sum4: 1, sum5: 1, sum6: 1, sum7: 1}
