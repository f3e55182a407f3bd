# A flat paddle that starts to turn in a round vessel, at Re 75. Most slabs need a new cut.
mesh: { box: [[-0.42, -0.42, 0], [0.42, 0.42, 0.7]], cells: [10, 10, 8] }
bodies:
  - { name: vessel, domain: inside, shape: { type: cylinder, from: [0, 0, -0.1], to: [0, 0, 0.8], radius: 0.4 } }
  - name: paddle
    shape: { type: box, min: [-0.19, -0.015, 0.2], max: [0.19, 0.015, 0.31] }
    refine: { levels: 1 }
    motion: { rotate: { center: [0, 0, 0], axis: [0, 0, 1], angle: 5*t } }
physics: { type: navier-stokes, viscosity: 0.0015 }
boundaries: { zmax: slip }
time: { end: 0.1, steps: 4 }
