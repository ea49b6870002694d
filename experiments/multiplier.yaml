# The front of an 8-bit multiplier. Its errors are counted on all 65,536 pairs of operands.
name: An 8-bit multiplier
technology: freepdk45
clock_period: 1 GHz
circuits: {datapath: {multiply: [u8, u8]}}
metric: mae
