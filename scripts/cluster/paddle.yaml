# A small flow with everything that a checkpoint has to carry: a body that drifts and turns, with frequent remaps.
mesh:
  box: [[0, 0], [2, 1]]
  cells: [14, 7]
bodies:
  - name: paddle
    shape: { type: box, min: [0.62, 0.41], max: [1.03, 0.6] }
    motion:
      translate: [0.2*sin(t), 0]
      rotate: { center: [0.825, 0.505], angle: t }
physics: { type: navier-stokes, viscosity: 0.05 }
boundaries:
  xmin: { velocity: ['4*y*(1-y)*(1-exp(-4*t))', 0] }
  xmax: outflow
time: { end: 0.4, steps: 8 }
method: { tolerance: 1e-10, remap: 0.15 }
output: { every: 1, checkpointEvery: 2 }
