format: 1
technology: technology.yaml
clock_period: 150 ps
circuits: [{topology: rca, width: 2}]
supply: {rails: [0.6, 1.2]}
inputs: {trace: trace.csv}
max_error: 0
