# A ball check valve in oil, under a pressure that swings to both sides. In m, kg and s; results are per metre of width.
# A spring holds the ball on its seat until the pressure lifts it. xmax.flow shows what passes, and ball.contact.fx the seat's force.
parameters: { swing: 400, period: 0.2, preload: 0.2 }
mesh:
  box: [[0, -0.006], [0.036, 0.006]]
  cells: [36, 12]
bodies:
  - name: ball
    shape: { type: ball, center: [0.0164, 0], radius: 0.003 }
    motion:
      free:
        density: 1400
        lock: [y, rz]
        force: [-preload, 0]
        spring: { translation: 600 }
        damper: { translation: 2 }
  - name: upper
    shape: { type: box, min: [0.0115, 0.0018], max: [0.014, 0.007] }
  - name: lower
    shape: { type: box, min: [0.0115, -0.007], max: [0.014, -0.0018] }
physics: { type: navier-stokes, viscosity: 6e-5, density: 900 }
boundaries:
  xmin: { pressure: swing * sin(2 * pi * t / period) }
  xmax: { pressure: 0 }
time: { end: 1.25 * period, steps: 50 }
