import { expect, test } from 'vitest';
import { box } from '../simulation/cases.js';
import { solve } from '../simulation/solve.js';

test.each([2, 3])('a flow along a wall just beyond a line of the grid dies away, in %sD', async (dimension) => {
  const along = (x, y, z) => [x, y, z].slice(0, dimension);
  const { history } = await solve({
    mesh: { box: [along(0, 0, 0), along(4, 3, 3)], cells: along(4, 3, 3) },
    bodies: [box(dimension, [-1, -1, -1], [5, 1 - 1e-9, 4])],
    physics: { type: 'stokes', viscosity: 1, initial: along('sin(4*x)', 'cos(3*x)', 0) },
    boundaries: { xmin: 'outflow', xmax: 'outflow' },
    time: { end: 0.4, steps: 20 },
  });
  for (let step = 1; step < history.length; step++) expect(history[step].energy).toBeLessThan(history[step - 1].energy);
});
