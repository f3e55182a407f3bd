import { shiftsOnto } from '../geometry/periodic.js';
import { DONOR_COEFFICIENTS, DONOR_FRAME } from '../kernels/transfer.js';
import type { Grid } from '../mesh/grid.js';
import { range } from '../support/arrays.js';
import { NumberList } from '../support/number-list.js';
import type { Donors } from './donors.js';

/** The images of the donors that reach the box. One at a wall reaches `margin` times its size beyond itself. */
export function donorsInBox(donors: Donors, grid: Grid, margin: number): Donors {
  const { periods, dimension } = grid;
  if (!periods.some(Boolean)) return donors;
  const axes = range(dimension);
  const box = {
    low: axes.map((axis) => grid.coordinate(axis, 0)),
    high: axes.map((axis) => grid.coordinate(axis, grid.extent[axis])),
  };
  const length = donors.records.length / donors.atWall.length;
  const [records, atWall] = [new NumberList(donors.records.length), new NumberList()];
  donors.atWall.forEach((isAtWall, donor) => {
    const record = donors.records.subarray(donor * length, (donor + 1) * length);
    const reach = { low: [...box.low], high: [...box.high] };
    for (const axis of axes) {
      const corners = range(dimension + 1).map((k) => record[DONOR_FRAME + 3 * k + axis]);
      const [low, high] = [Math.min(...corners), Math.max(...corners)];
      reach.low[axis] = low - isAtWall * margin * (high - low);
      reach.high[axis] = high + isAtWall * margin * (high - low);
    }
    for (const shift of shiftsOnto(reach, box, periods)) {
      const first = records.extend(length);
      records.data.set(record, first);
      for (let at = 0; at < DONOR_COEFFICIENTS; at++) records.data[first + at] += shift[at % 3] ?? 0;
      atWall.push(isAtWall);
    }
  });
  return { ...donors, records: records.values, atWall: Uint8Array.from(atWall.values) };
}
