# A pulse through a pipe that forks. The file has open ends, which get the caps cap1 to cap3 by falling area.
# The wider branch ends in a Windkessel, and the narrower in a resistance.
mesh:
  box: [[-2.1, -2.3, -0.55], [2.8, 2.2, 0.55]]
  cells: [25, 23, 6]
bodies:
  - { name: duct, file: parts/fork.stl, caps: true, domain: inside }
physics: { type: navier-stokes, viscosity: 0.04 }
boundaries:
  duct/cap1: { flowRate: sin(pi*t)^2 }
  duct/cap2: { windkessel: { proximal: 10, capacitance: 0.005, distal: 60 } }
  duct/cap3: { windkessel: { proximal: 100 } }
time: { end: 2, steps: 40 }
method: { tolerance: 1e-7 }
output: { every: 4 }
