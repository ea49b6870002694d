# One adder as it would be built: between registers, in library cells, on one supply and on two.
name: An adder between registers
technology: freepdk45
cells: library
registers: true
clocking: pipeline
clock_period: 600 ps
circuits: {topology: auto, width: 16}
chip: true
supply: {rails: 2}
