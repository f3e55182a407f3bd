# A pitched-blade impeller stirs a syrup at a Reynolds number of 30. In m, kg and s.
parameters: { speed: 1, diameter: 0.1, reynolds: 30 }
mesh:
  box: [[-0.105, -0.105, -0.065], [0.105, 0.105, 0.065]]
  cells: [13, 13, 8]
  follow: impeller
bodies:
  - name: impeller
    file: ../../jobs/parts/impeller.stl
    scale: 0.001
    refine: { levels: 2, distance: 0.008 }
    motion: { rotate: { center: [0, 0, 0], axis: [0, 0, 1], angle: 2*pi*speed*t } }
  - name: tank
    domain: inside
    shape: { type: cylinder, from: [0, 0, -0.06], to: [0, 0, 0.06], radius: 0.1 }
    patches: { level: { near: [0, 0, 0.06] } }
physics: { type: navier-stokes, viscosity: speed*diameter^2/reynolds, density: 1000 }
boundaries: { tank/level: slip }
output:
  slices: { y: 0 }
