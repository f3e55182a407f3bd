# Turek and Hron's flag behind a disc, in their steady case FSI1. A is the middle of its tip.
parameters:
  speed: 0.2
  solid: 1000
  young: 1.4e6
  ramp: 1
mesh:
  box: [[0, 0], [2.5, 0.41]]
  cells: [61, 10]
  refine:
    levels: 3
    distance: 0.02
    boxes: # the near wake, and the corners of the tip
      - { min: [0, 0], max: [0.8, 0.41] }
      - { min: [0.58, 0.18], max: [0.62, 0.22], levels: 5 }
      - { min: [0.595, 0.185], max: [0.605, 0.215], levels: 7 }
bodies:
  - name: disc
    shape: { type: ball, center: [0.2, 0.2], radius: 0.05 }
  - name: flag
    shape: { type: box, min: [0.2, 0.19], max: [0.6, 0.21] }
    motion:
      elastic: { density: solid, young: young, poisson: 0.4 }
    markers: { A: [0.6, 0.2] }
physics: { type: navier-stokes, viscosity: 0.001, density: 1000 }
boundaries:
  xmin: { velocity: [ramp * 6 * speed * y * (0.41 - y) / 0.41^2, 0] }
  xmax: outflow
