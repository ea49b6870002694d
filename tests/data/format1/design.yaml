# rca 2, optimized: 7.75 fJ, mae 0
format: 1
circuit: {topology: rca, width: 2}
clock_period: 150 ps
technology: results/inputs/33db3b3ce2e7bd88-technology.yaml
timing_margin: 0
inputs: {trace: results/inputs/b4cd5aeb0a2655c1-trace.csv}
voltages:
  pg0: 1.2
  pg1: 1.2
  g1_0: 0.6
  sum0: 0.6
  sum1: 0.6
