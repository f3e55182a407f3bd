# A hot, four-armed rotor turns in a stream that cools it. It conducts, so its arms cool before its hub.
# rotor.integral is the heat that it holds, and rotor.heat what it gives to the fluid per time.
mesh:
  box: [[-1, -0.8], [2, 0.8]]
  cells: [45, 24]
  refine: { levels: 1, distance: 0.1 }
bodies:
  - name: rotor
    shape:
      type: polygon
      points:
        [
          [0.45, -0.05],
          [0.45, 0.05],
          [0.12, 0.12],
          [0.05, 0.45],
          [-0.05, 0.45],
          [-0.12, 0.12],
          [-0.45, 0.05],
          [-0.45, -0.05],
          [-0.12, -0.12],
          [-0.05, -0.45],
          [0.05, -0.45],
          [0.12, -0.12],
        ]
    motion:
      rotate: { center: [0, 0], angle: t - tanh(t) }
    heat: { diffusivity: 0.02, capacity: 3, initial: 80 }
physics:
  type: navier-stokes
  viscosity: 0.02
  heat:
    diffusivity: 0.02
    initial: 20
    boundaries: { xmin: { value: 20 } }
boundaries:
  xmin: { velocity: [tanh(2*t), 0] }
  xmax: outflow
  rotor: wall
  default: slip
time: { end: 4, steps: 40 }
output:
  probes: { hub: [0, 0] }
