import { along } from '../geometry/facets.js';
import { readSurface } from '../geometry/files/read.js';
import { rounded } from '../support/wording.js';
import { type Rotor, rotorOf } from './rotor.js';
import { FIRST_ACCURACY, list, type Part, pointWriter, type Starter } from './starter.js';

/** In diameters of the rotor: the usual tank, with the room below and above the blades. */
const TANK = { diameter: 3, below: 1, above: 2, leastAbove: 0.5 };
/** In diameters too: the room between the tank and the box, and how far a shaft reaches out of the fluid at least. */
const MARGIN = 0.05;

/** Along the axis: the tank's floor, and the fluid's level, which is on the side of the shaft. */
function floorAndLevel({ diameter, whole, blades }: Rotor): [number, number] {
  const isUpright = whole[1] - blades[1] >= blades[0] - whole[0] - MARGIN * diameter;
  const [up, [lower, upper]] = isUpright ? [1, [0, 1]] : [-1, [1, 0]];
  const floor = Math.min(up * blades[lower] - TANK.below * diameter, up * whole[lower] - TANK.leastAbove * diameter);
  const shaft = (up * (whole[upper] - blades[upper])) / diameter - MARGIN;
  const above = shaft < TANK.leastAbove ? TANK.above : Math.min(TANK.above, shaft);
  return [up * floor, blades[upper] + up * above * diameter];
}

/** A case in which a part turns in a round tank, in the part's own units. */
export async function stirrer({ path, file }: Part): Promise<Starter> {
  const { surface, repairs } = await readSurface(path);
  const rotor = rotorOf(surface);
  const { center, axis, diameter } = rotor;
  const radius = rounded((TANK.diameter * diameter) / 2, 3);
  const heights = floorAndLevel(rotor);
  const [floor, level] = heights.map((height) => along(center, height, axis));
  const reach = axis.map((slant) => radius * Math.sqrt(1 - slant ** 2) + MARGIN * diameter);
  const low = reach.map((out, k) => Math.min(floor[k], level[k]) - out);
  const high = reach.map((out, k) => Math.max(floor[k], level[k]) + out);
  const [roughly, exactly] = [pointWriter(surface, 3), pointWriter(surface, 5)];
  const direction = list(axis.map((slant) => Number(slant.toFixed(6))));

  const text = `\
# A part stirs a round tank with no baffles. The flow is steady as the part sees it. Lengths are those of the file.
# The power number is impeller.power / (density * speed^3 * diameter^5).
parameters:
  speed: 1 # turns per unit of time
  diameter: ${rounded(diameter, 4)} # of the circle that the part sweeps
  reynolds: 10 # the flow stops being steady at a few hundred
  viscosity: speed * diameter^2 / reynolds # kinematic; or give your fluid's
  density: 1

mesh:
  box: [${roughly(low)}, ${roughly(high)}]
  follow: impeller # the mesh turns with it

bodies:
  - name: impeller
    file: ${JSON.stringify(file)}
    motion:
      rotate: { center: ${exactly(center)}, axis: ${direction}, angle: 2*pi*speed*t }
  - name: tank
    domain: inside
    shape: { type: cylinder, from: ${exactly(floor)}, to: ${exactly(level)}, radius: ${radius} }
    patches: { level: { near: ${roughly(level)} } }

physics: { type: navier-stokes, viscosity: viscosity, density: density }

boundaries:
  tank/level: slip # the fluid's surface stays flat; all else is a wall

accuracy: # the run refines until the error is below the tolerance, or the unknowns are spent
  of: [impeller.power]
  tolerance: ${FIRST_ACCURACY.tolerance}
  unknowns: ${FIRST_ACCURACY.unknowns}
`;
  const depth = rounded(Math.abs(heights[1] - heights[0]), 3);
  const notes = [
    `The axis is taken to be ${direction} through ${exactly(center)}, since ${rotor.reason}.`,
    `The part sweeps a diameter of ${rounded(diameter, 4)}, in the file's units.`,
    `Assumed: a tank ${rounded(2 * radius, 3)} wide and ${depth} deep with no baffles, one turn per unit of time, a density of 1 and a Reynolds number of 10.`,
  ];
  return { text, notes, repairs };
}
