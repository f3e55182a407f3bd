version: 1
mesh:
  box:
    - - -2
      - -2
    - - 2
      - 2
  cells: 13
bodies:
  - name: disk
    shape:
      type: ball
      center:
        - 0.05
        - 0.1
      radius: 0.4
      segments: 24
    motion:
      free:
        density: 1.5
        force:
          - 0.5 * t
          - 0
        torque: 0.1 * t
physics:
  type: navier-stokes
  viscosity: 0.3
  gravity:
    - 0
    - -1
  heat:
    diffusivity: 0.5
    source: 0.2 * t * x
    initial: 1
    expansion: 0.3
    reference: 1
    boundaries:
      disk:
        value: 1 + t^2
      xmin:
        flux: t
      default:
        value: 1
time:
  end: 0.75
  steps: 6
method:
  tolerance: 1e-11
output:
  every: 6
  probes:
    side:
      - 0.9
      - 0.4
