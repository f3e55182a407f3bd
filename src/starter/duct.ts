import { massProperties } from '../geometry/mass.js';
import { boundsOf } from '../geometry/surface.js';
import { rounded } from '../support/wording.js';
import { type Duct, type End, findDuct } from './duct-ends.js';
import { FIRST_ACCURACY, list, type Part, pointWriter, type Starter } from './starter.js';

/** In base cells: the room between the duct and the box. It keeps the ends off the grid's planes. */
const MARGIN = 0.3;
/** Base cells across the duct, but no more in all than the first of several runs can afford. */
const CELLS = { across: 1.5, inFluid: 150, along: 200 };

/** A name as YAML reads it back, within a list too. */
const scalar = (name: string): string => (/^[\w/.]+$/.test(name) ? name : JSON.stringify(name));

const diameterOf = ({ area }: End): number => Math.sqrt((4 * area) / Math.PI);

function gridAround({ surface }: Duct): { box: number[][]; cells: number[] } {
  const { low, high } = boundsOf(surface);
  const { volume, area } = massProperties(surface);
  const sides = high.map((to, axis) => to - low[axis]);
  const hydraulicDiameter = (4 * volume) / area;
  const edge = Math.max(
    hydraulicDiameter / CELLS.across,
    Math.cbrt(volume / CELLS.inFluid),
    Math.max(...sides) / CELLS.along,
  );
  return {
    box: [low.map((from) => from - MARGIN * edge), high.map((to) => to + MARGIN * edge)],
    cells: sides.map((side) => Math.ceil(side / edge + 2 * MARGIN)),
  };
}

/** A case with a steady flow through a part, in its own units. */
export async function duct(part: Part): Promise<Starter> {
  const found = await findDuct(part);
  const { surface, ends, repairs } = found;
  const [inlet, ...outlets] = ends;
  const { box, cells } = gridAround(found);
  const [roughly, exactly] = [pointWriter(surface, 3), pointWriter(surface, 5)];
  const picked = ends.flatMap(({ name, near }) => (near ? `      ${name}: { near: ${exactly(near)} }` : []));
  const bodyKeys = [
    `    file: ${JSON.stringify(found.file)}`,
    '    domain: inside',
    ...(found.hasCaps ? ['    caps: true # lids on the open ends'] : []),
    ...(picked.length > 0 ? ['    patches:', ...picked] : []),
  ];
  const columns = [
    `duct/${inlet.name}.pressure`,
    ...(outlets.length > 1 ? outlets.map(({ name }) => `duct/${name}.flow`) : []),
  ];

  const text = `\
# A steady flow through a part. Lengths are those of the file. The pressure drop is the inlet's pressure.
parameters:
  speed: 1 # the mean at the inlet
  diameter: ${rounded(diameterOf(inlet), 5)} # of a circle as large as the inlet
  reynolds: 20 # a higher one needs more unknowns
  viscosity: speed * diameter / reynolds # kinematic; or give your fluid's
  density: 1

mesh:
  box: [${box.map(roughly).join(', ')}]
  cells: ${list(cells)} # to start from

bodies:
  - name: duct
${bodyKeys.join('\n')}

physics: { type: navier-stokes, viscosity: viscosity, density: density }

boundaries: # all else is a wall
  ${scalar(`duct/${inlet.name}`)}: { flowRate: speed * pi * diameter^2 / 4 }
${outlets.map(({ name }) => `  ${scalar(`duct/${name}`)}: { pressure: 0 }`).join('\n')}

accuracy: # the run refines until the error is below the tolerance, or the unknowns are spent
  of: ${list(columns.map(scalar))}
  tolerance: ${FIRST_ACCURACY.tolerance}
  unknowns: ${FIRST_ACCURACY.unknowns}
`;
  const notes = [
    `${found.finding}:`,
    ...ends.map(
      (end, k) =>
        `  ${end.name}, ${k === 0 ? 'the inlet' : 'an outlet'}, ${rounded(diameterOf(end), 3)} wide, at ${roughly(end.center)}`,
    ),
    "Assumed: the file's units, developed inflow at a mean speed of 1, one pressure at all outlets, a density of 1 and a Reynolds number of 20.",
  ];
  return { text, notes, repairs, files: found.text === undefined ? {} : { [found.file]: found.text } };
}
