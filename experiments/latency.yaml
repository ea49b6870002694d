# The filter of fir.yaml with its registers moved, and with up to two more stages of them.
name: A FIR filter with more latency
technology: freepdk45
clock_period: 1 GHz
circuits:
  - name: fir
    datapath: {fir: [-3, 2, 19, 44, 56, 44, 19, 2, -3], input: s12}
latency: [0, 1, 2]
chip: true
inputs: {trace: samples.csv}
