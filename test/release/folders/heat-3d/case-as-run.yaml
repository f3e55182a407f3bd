version: 1
parameters:
  pace: 0.3
  drift: pace * t
mesh:
  box:
    - - -1
      - -1
      - -1
    - - 1
      - 1.1
      - 0.9
  cells: 5
bodies:
  - name: wedge
    file: case-as-run/6ad420a9bfb3-wedge.obj
    scale: 0.6
    offset:
      - -0.25
      - -0.2
      - -0.22
    motion:
      translate:
        - drift
        - 0
        - -drift / 2
      rotate:
        center:
          - 0
          - 0.1
          - 0
        axis:
          - 1
          - 2
          - 2
        angle: 0.8 * t
physics:
  type: heat
  diffusivity: 0.7
  velocity:
    - 0.2
    - 0.1 * x
    - 0
  source: t * (1 + x * z)
  initial: 1
boundaries:
  wedge:
    value: 1 + t^2
  zmax:
    flux: t * y
  zmin:
    value: 1
time:
  end: 0.6
  steps: 8
method:
  tolerance: 1e-12
  remap: 0.25
output:
  every: 8
  probes:
    near:
      - 0.6
      - 0.5
      - 0.3
    within:
      - 0
      - 0
      - -0.1
