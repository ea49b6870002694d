# A module as its user has it goes in, and a cheaper one with the same ports comes out.
technology: freepdk45
clock_period: 2 ns
circuits: {rtl: decimator.v, outputs: {y: {when: valid}}}
inputs: {trace: samples.csv}
chip: true
min_snr: 40 dB
