# A body within one base cell, refined six levels, that crosses a closed box.
mesh:
  box: [[0, 0, 0], [1, 1, 1]]
  cells: 4
  refine: { levels: 6 }
bodies:
  - name: speck
    shape: { type: ball, center: [0.13, 0.37, 0.62], radius: 0.006, segments: 16 }
    motion: { translate: [0.7*t, 0.1*t, 0] }
physics: { type: stokes, viscosity: 0.01 }
time: { end: 1, steps: 250 }
method: { tolerance: 1e-7 }
