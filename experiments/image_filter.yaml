# A 3 by 3 Gaussian blur that takes one column of three pixels a clock. Its output is 16 times the blurred pixel.
# scripts/make_traces.py makes the picture, which is 96 pixels wide.
name: An image filter
technology: freepdk45
clock_period: 1.6 GHz
circuits:
  - name: blur
    datapath:
      inputs: {above: u8, pixel: u8, below: u8}
      signals:
        right: reg(above + 2*pixel + below)
        middle: reg(right)
        left: reg(middle)
        y: reg(left + 2*middle + right)
      outputs: [y]
chip: true
supply: {rails: 2}
inputs: {trace: picture.csv}
