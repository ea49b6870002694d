# A custom prefix graph, pruned: bits 4 and up see no carry from below bit 2.
circuit:
  topology: custom
  name: pruned
  width: 8
  cells:
    g1_0: [pg1, pg0]
    g2_0: [pg2, g1_0]
    g3_2: [pg3, pg2]
    g4_2: [pg4, g3_2]
    g5_4: [pg5, pg4]
    g5_2: [g5_4, g3_2]
    g6_2: [pg6, g5_2]
    g7_6: [pg7, pg6]
    g7_2: [g7_6, g5_2]
clock_period: 300 ps
technology: freepdk45
voltages: {default: 0.8, pg0: 0.7, sum0: 0.6}
