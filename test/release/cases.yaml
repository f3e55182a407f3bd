# Between them, these cases give every released key a value that shapes their results.
# They keep to what the release got right: wide gaps, smooth starts, low Péclet numbers, and no backflow.

heat-3d:
  version: 1
  parameters: { pace: 0.3, drift: pace * t }
  mesh: { box: [[-1, -1, -1], [1, 1.1, 0.9]], cells: 5 }
  bodies:
    - name: wedge
      file: parts/wedge.obj
      scale: 0.6
      offset: [-0.25, -0.2, -0.22]
      motion: { translate: [drift, 0, -drift / 2], rotate: { center: [0, 0.1, 0], axis: [1, 2, 2], angle: 0.8 * t } }
  physics: { type: heat, diffusivity: 0.7, velocity: [0.2, 0.1 * x, 0], source: t * (1 + x * z), initial: 1 }
  boundaries: { wedge: { value: 1 + t^2 }, zmax: { flux: t * y }, zmin: { value: 1 } }
  time: { end: 0.6, steps: 8 }
  method: { tolerance: 1e-12, remap: 0.25 }
  output: { every: 8, probes: { near: [0.6, 0.5, 0.3], within: [0, 0, -0.1] } }

moving-body:
  mesh: { box: [[0, -2], [5, 2]], cells: [15, 12], refine: { levels: 1 } }
  bodies:
    - name: vane
      shape: { type: box, min: [1.7, -0.2], max: [2.35, 0.23] }
      motion: { translate: [0, 0.3 * t^3], rotate: { center: [2, 0], angle: 0.5 * t^3 } }
  physics: { type: navier-stokes, viscosity: 0.2, density: 1.3 }
  boundaries: { xmin: { velocity: [t^2, 0] }, xmax: outflow, vane: wall, default: slip }
  time: { end: 1, steps: 8 }
  method: { tolerance: 1e-11, remap: 0.1 }
  output: { every: 8, probes: { wake: [3, 0.3] } }

free-body:
  mesh: { box: [[-2, -2], [2, 2]], cells: 13 }
  bodies:
    - name: disk
      shape: { type: ball, center: [0.05, 0.1], radius: 0.4, segments: 24 }
      motion: { free: { density: 1.5, force: [0.5 * t, 0], torque: 0.1 * t } }
  physics:
    type: navier-stokes
    viscosity: 0.3
    gravity: [0, -1]
    heat:
      diffusivity: 0.5
      source: 0.2 * t * x
      initial: 1
      expansion: 0.3
      reference: 1
      boundaries: { disk: { value: 1 + t^2 }, xmin: { flux: t }, default: { value: 1 } }
  time: { end: 0.75, steps: 6 }
  method: { tolerance: 1e-11 }
  output: { every: 6, probes: { side: [0.9, 0.4] } }

graded-mesh:
  mesh:
    box: [[-2, -2], [2, 2]]
    cells: [10, 12]
    grading: { exponent: [0.8, 0.9], center: [0.45, 0.55] }
    refine: { levels: 1, distance: 0.3, boxes: [{ min: [1, 1], max: [1.6, 1.7], levels: 2 }] }
  bodies: [{ shape: { type: polygon, points: [[-0.4, -0.3], [0.5, -0.2], [0.1, 0.1], [0, 0.5]] } }]
  physics: { type: heat, diffusivity: 1, exact: sin(x) * exp(y / 2) }
  method: { spaceOrder: 1, rootFraction: 0.9, tolerance: 1e-12 }

adapted-mesh:
  mesh: { box: [[0, 0], [1, 1]], cells: 6, refine: { adapt: { unknowns: 700, levels: 2, every: 2 } } }
  physics: { type: heat, diffusivity: 1, exact: exp(-20 * (x - 0.3 - t)^2 - 30 * (y - 0.43)^2) }
  time: { end: 0.25, steps: 5 }
  method: { timeOrder: 0, tolerance: 1e-12 }

formulas:
  parameters:
    circular: sin(x) + 2*cos(y) + 3*tan(x/2) + 4*asin(x/2) + 5*acos(y/2) + 6*atan(x) + 7*atan2(y, 1 + x)
    hyperbolic: sinh(x) + 2*cosh(y) + 3*tanh(x) + 4*exp(-y) + 5*log(1 + x) + 6*sqrt(1 + y)
    powers: -2^2 + 2^3^2 / 100 + x**2 + abs(-pi) + min(3, 1, 2) + 2*max(1, 3, 2)
    tests: '(1 < 2) + 2*(2 <= 2) + 4*(1 > 2) + 8*(2 >= 2) + 16*(1 == 1) + 32*(1 != 1) + 64*(1 && 0) + 128*(1 || 0) + (!0 ? 3 : 5)'
    # A user's name keeps its meaning, even if a later version has a use for it.
    shear: 2
    T: 3
  mesh: { box: [[0, 0], [1, 1]], cells: 2 * shear }
  physics: { type: heat, diffusivity: 1 / T, source: circular + hyperbolic + powers + tests / 10 + shear * T }
  boundaries: { default: { value: 0 } }
  method: { spaceOrder: 3, tolerance: 1e-12 }

sections:
  mesh: { box: [[-3, -3], [3, 3]], cells: 16 }
  bodies:
    - { name: a/b, file: parts/wedge.obj, slice: 0.2, refine: { levels: 1, distance: 0.2 } }
    - { name: '=tank', file: parts/cylinder.step.gz, tolerance: 0.2, scale: 0.28, domain: inside }
  physics: { type: heat, diffusivity: 1 }
  boundaries: { a/b: { flux: 1 }, '=tank': { value: x } }
  method: { stabilization: ghost, tolerance: 1e-12 }

displacement:
  mesh: { box: [[-2, -2], [2, 2]], cells: 12 }
  bodies:
    - shape: { type: cylinder, from: [-0.4, 0], to: [0.4, 0.1], radius: 0.25 }
      motion: { displacement: [0.3 * t^2 * x, 0.2 * t^2 * x^2] }
  physics: { type: heat, diffusivity: 1, exact: cos(x + t) * sin(y + 1) }
  time: { end: 0.5, steps: 2 }
  method: { timeOrder: 2, map: elastic, tolerance: 1e-12 }

frames:
  mesh: { box: [[-2, -2], [2.5, 2.5]], cells: 12 }
  bodies:
    - motion: { frames: { files: [parts/wedge.obj, parts/wedge-bent.obj], times: [0, 0.8], period: 2 } }
  physics: { type: heat, diffusivity: 1, exact: cos(x + t) * sin(y + 1) }
  time: { end: 0.5, steps: 2 }
  method: { timeOrder: 3, tolerance: 1e-12 }

exact-flow:
  mesh: { box: [[-2, -2], [2, 2]], cells: 12 }
  bodies: [{ shape: { type: ball, center: [0.1, 0], radius: 0.4 }, motion: { translate: [0.2 * t, 0] } }]
  physics:
    type: navier-stokes
    viscosity: 1
    exact: { velocity: [sin(x + t) * cos(y), -cos(x + t) * sin(y)], pressure: x * y }
    heat: { diffusivity: 2, exact: cos(x - y + t) }
  time: { end: 0.2, steps: 2 }
  method: { map: rigid, tolerance: 1e-11 }

steady-stokes:
  mesh: { box: [[-2, -2], [2, 2]], cells: 12 }
  bodies:
    - name: rotor
      shape: { type: ball, center: [0.1, 0], radius: 0.4, segments: 32 }
      motion: { rotate: { center: [0, 0], angle: t } }
  physics: { type: stokes, viscosity: 0.5, density: 2, source: [0.1 * y, 0.2] }
  boundaries: { xmax: { traction: [0.3, 0.1 * y] }, ymin: slip }
  method: { spaceOrder: 3, tolerance: 1e-11 }
  output: { probes: { a: [1, 1] } }

sprung-body:
  # The fluid and the body start in one rigid motion.
  parameters: { u: 0.2 - 0.3 * y, v: 0.1 + 0.3 * x }
  mesh: { box: [[-2, -2], [2, 2]], cells: 12 }
  bodies:
    - name: block
      shape: { type: box, min: [-0.4, -0.3], max: [0.4, 0.3] }
      motion:
        free:
          density: 2
          velocity: [0.2, 0.1]
          spin: 0.3
          spring: { translation: [3, 5], rotation: 0.4 }
          damper: { translation: 0.5, rotation: 0.1 }
  physics: { type: navier-stokes, viscosity: 0.3, initial: [u, v] }
  boundaries: { block: wall, default: { velocity: [u, v] } }
  time: { end: 0.2, steps: 2 }
  method: { tolerance: 1e-11 }

locked-body:
  mesh: { box: [[-2, -2], [2, 2]], cells: 12 }
  bodies:
    - name: block
      shape: { type: box, min: [-0.4, -0.3], max: [0.4, 0.3] }
      motion: { free: { density: 2, lock: [y, rz], force: [1, 1], torque: 1 } }
  physics: { type: stokes, viscosity: 1 }
  boundaries: { block: slip }
  method: { tolerance: 1e-11 }

hinged-body-3d:
  mesh: { box: [[-2, -2, -2], [2, 2, 2]], cells: 5 }
  bodies:
    - name: rod
      shape: { type: cylinder, from: [-0.4, 0, -0.1], to: [0.4, 0.1, 0.1], radius: 0.3, segments: 6 }
      motion: { free: { density: 2, hinge: [0.3, 0, 0], axis: [1, 2, 2], torque: [0.1, 0.2, 0.3] } }
  physics: { type: stokes, viscosity: 1 }
  method: { tolerance: 1e-11 }
  output: { probes: { a: [1, 0.5, 0.7] } }
