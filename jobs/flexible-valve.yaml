# Two elastic leaflets in a channel, which a pulsing flow bends open. tip.dx and tip.dy follow the lower one's end.
parameters:
  stiffness: 4000
mesh:
  box: [[0, 0], [4, 1]]
  cells: [40, 10]
  refine: { levels: 1, distance: 0.1 }
bodies:
  - name: lower
    shape: { type: box, min: [1, 0], max: [1.04, 0.42] }
    motion:
      elastic: { density: 1, young: stiffness, poisson: 0.4, cell: 0.02 }
    markers: { tip: [1.02, 0.42] }
  - name: upper
    shape: { type: box, min: [1, 0.58], max: [1.04, 1] }
    motion:
      elastic: { density: 1, young: stiffness, poisson: 0.4, cell: 0.02 }
physics: { type: navier-stokes, viscosity: 0.02 }
boundaries:
  xmin: { velocity: [6 * y * (1 - y) * sin(pi * t / 2)^2, 0] }
  xmax: outflow
time: { end: 2, steps: 50 }
