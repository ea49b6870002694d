# yaml-language-server: $schema=voltadd-experiment.schema.json
# Run with: voltadd run THIS_FILE --out results
# A list in place of a topology, width, clock period, metric, technology, margin or rail count sweeps it.
# Without 'registers' and 'chip', the adder is alone and in the paper's basic cells, whose paths may be late.
format: 1

technology: freepdk45       # one of `voltadd models`, a file, or {liberty: cells.lib}
clock_period: 600 ps        # or 2.5 GHz, or a share of a circuit's critical path, such as 75% of rca
circuits:                   # also ksa, brent-kung, sklansky, han-carlson, ladner-fischer, gear, aca, eta-ii, loa, custom
  - {topology: rca, width: 8}
  - {topology: auto, width: 8}    # the search chooses the structure too; {netlist: mine.v} adds your own
metric: mae                 # mae, mse, wce, er, nmed or mred

registers: true             # flip-flops on the operands and the sum
chip: true                  # routed wires, a clock tree, hold buffers, level shifters and a regulator
clocking: pipeline          # one addition a clock; in basic cells also reset, with every net at 0 before each
modules: cell               # which cells share a supply: cell, bit, level or all

# energy_budget: 60 fJ      # select the design of least error within this
# max_error: 100            # or the design of least energy within this

supply:
  rails: 2                  # how many supplies the cells share, or their voltages, such as [0.8, 0.9, 1.0]
  # gating: true            # a named adder may drop its low bits
  # max_step: 0.1 V         # how far a cell may sit above its driver; default: the technology's

# timing_margin: 10%        # the error holds when delays grow this much; default: the technology's

# variation:                # errors become means over dies, in place of a margin
#   threshold: 20 mV        # the deviation of each cell's threshold

# inputs:                   # default: uniform
#   trace: operands.csv     # columns a and b
#   signed: true
#   holdout: 25%            # rows kept back to check for overfitting

# search:
#   effort: 4               # more work, for a better front
#   time_limit: 60 s        # for each job
