version: 1
mesh:
  box:
    - - 0
      - -2
    - - 5
      - 2
  cells:
    - 15
    - 12
  refine:
    levels: 1
bodies:
  - name: vane
    shape:
      type: box
      min:
        - 1.7
        - -0.2
      max:
        - 2.35
        - 0.23
    motion:
      translate:
        - 0
        - 0.3 * t^3
      rotate:
        center:
          - 2
          - 0
        angle: 0.5 * t^3
physics:
  type: navier-stokes
  viscosity: 0.2
  density: 1.3
boundaries:
  xmin:
    velocity:
      - t^2
      - 0
  xmax: outflow
  vane: wall
  default: slip
time:
  end: 1
  steps: 8
method:
  tolerance: 1e-11
  remap: 0.1
output:
  every: 8
  probes:
    wake:
      - 3
      - 0.3
