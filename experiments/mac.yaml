# A neuron: it adds up weights times activations, and then scales, rectifies and saturates the sum.
# scripts/make_traces.py makes the rows.
name: A MAC with saturation
technology: freepdk45
clock_period: 600 MHz
circuits:
  - name: mac
    datapath:
      module: mac
      reset: {name: rst_n, active: low, async: true}
      inputs: {x: u8, w: s8, first: u1, en: u1, last: u1}
      types: {acc: s20}
      signals:
        acc: "reg((first ? 0 : acc) + x*w, en)"
        y: sat(acc >> 7, u8)
        valid: reg(last)
      outputs: {y: {when: valid}, valid: {}}
chip: true
inputs: {trace: neuron.csv, holdout: 25%}
