# A supply for each stage of a pipeline, beside two rails whose cells are mixed. Each case has one supply for a baseline.
name: Supplies by stage
technology: freepdk45
clock_period: 1 GHz
circuits:
  - name: fir
    datapath: {fir: [-3, 2, 19, 44, 56, 44, 19, 2, -3], input: s12}
latency: 1
chip: true
inputs: {trace: samples.csv}
min_snr: 50 dB
search: {selected_only: true}
cases:
  - {name: by stage, modules: stage}
  - {name: mixed, supply: {rails: 2}}
