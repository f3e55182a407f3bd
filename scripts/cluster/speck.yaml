# A body within one base cell, refined six levels. It moves by about a cell in a step, and is cut anew for each.
mesh:
  box: [[0, 0, 0], [1, 1, 1]]
  cells: 8
  refine: { levels: 6 }
bodies:
  - name: speck
    shape: { type: ball, center: [0.19, 0.43, 0.69], radius: 0.015, segments: 24 }
    motion: { translate: [40*t^2, 5*t^2, 0] }
physics: { type: stokes, viscosity: 0.01 }
time: { end: 0.008, steps: 2 }
method: { remap: 0 }
