# Adds up two products a clock. `keep` is 0 when a new sum starts, and `done` is 1 while y holds a finished one.
# scripts/make_traces.py makes the products.
name: A dot product
technology: freepdk45
clock_period: 1.25 GHz
circuits:
  - name: dot
    datapath:
      inputs: {p: s16, q: s16, keep: u1, done: u1}
      types: {y: s21}
      signals:
        y: reg(p + q + keep*y)
      outputs: {y: {when: done}}
chip: true
supply: {rails: 2}
inputs: {trace: products.csv, holdout: 25%}
