# A low-pass filter of 9 taps. The last quarter of the signal is held back; validation.svg shows SNR on it.
# scripts/make_traces.py makes the signal.
name: A FIR filter
technology: freepdk45
clock_period: 1 GHz
circuits:
  - name: fir
    datapath: {fir: [-3, 2, 19, 44, 56, 44, 19, 2, -3], input: s12}
chip: true
supply: {rails: 2}
inputs: {trace: samples.csv, holdout: 25%}
