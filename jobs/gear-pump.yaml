# A gear pump lifts oil by 2 bar at 1500 rpm, through the passage of two teeth. In m, kg and s; results are per metre of width.
# Its gaps are a seventh of a cell, and the mesh refines itself there.
parameters: { teeth: 14, speed: 1500*2*pi/60, rise: 2e5 }
mesh:
  box: [[-0.022, -0.031], [0.022, 0.031]]
  cells: [44, 62]
bodies:
  - { name: casing, file: parts/pump-casing.stl, scale: 0.001, domain: inside }
  - name: upper
    file: parts/pump-gear.stl
    scale: 0.001
    offset: [0, 0.014]
    motion: { rotate: { center: [0, 0.014], angle: -speed*t } }
  - name: lower
    file: parts/pump-gear.stl
    scale: 0.001
    offset: [0, -0.014]
    motion: { rotate: { center: [0, -0.014], angle: speed*t + pi/teeth } }
physics: { type: navier-stokes, viscosity: 1e-3, density: 900 }
boundaries:
  xmin: outflow
  xmax: { pressure: rise }
time: { end: 2*(2*pi/teeth)/speed, steps: 32 }
output: { every: 2 }
