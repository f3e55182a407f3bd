# A ball of a million facets that moves, away from the middle of the box.
mesh:
  box: [[0, 0, 0], [1, 1, 1]]
  cells: 24
bodies:
  - name: ball
    shape: { type: ball, center: [0.43, 0.55, 0.46], radius: 0.3, segments: 1416 }
    motion: { translate: [0.1*t, 0, 0] }
physics: { type: heat, diffusivity: 1, exact: x + 2*y + t }
time: { end: 0.01, steps: 1 }
