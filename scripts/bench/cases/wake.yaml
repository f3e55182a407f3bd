# The wake of a square bar at rest in a channel, at Re 100.
mesh:
  box: [[0, 0], [12, 4]]
  cells: [48, 16]
  refine: { levels: 2, distance: 0.2, boxes: [{ min: [2, 1.2], max: [5, 2.8] }] }
bodies: [{ name: bar, shape: { type: box, min: [2.53, 1.62], max: [3.13, 2.22] } }]
physics: { type: navier-stokes, viscosity: 0.006 }
boundaries: { xmin: { velocity: ['min(1, t)', 0] }, xmax: outflow, ymin: slip, ymax: slip }
time: { end: 6, steps: 50 }
