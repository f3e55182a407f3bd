import { interiorOf } from '../forms/field.js';
import { applyAffine } from '../geometry/motion/affine.js';
import type { Body, RigidBody } from '../geometry/motion/body.js';
import type { Configuration } from '../kernels/element.js';
import type { Arena } from '../kernels/memory.js';
import type { Discretization } from '../space/discretization.js';
import type { Region } from '../space/region.js';
import { Images } from './periodic-collars.js';

function movedWith(
  body: RigidBody,
  { reference, mesh }: Region,
  cutTime: number,
  time: number,
  arena: Arena,
): Configuration {
  const [displacement, velocity] = body.motionSince(cutTime, time);
  const positions = arena.float64(reference.positions);
  const velocities = arena.float64(positions.length);
  const images = new Images([body], cutTime, mesh.cells.grid.periods);
  for (let at = 0; at < positions.length; at += 3) {
    const point = images.beside([positions[at], positions[at + 1], positions[at + 2]]);
    for (let axis = 0; axis < reference.dimension; axis++) {
      positions[at + axis] += applyAffine(displacement, axis, point, 0);
      velocities[at + axis] = applyAffine(velocity, axis, point, 0);
    }
  }
  return { ...reference, positions, velocities };
}

/** The meshes inside the moving bodies, by region. Each moves rigidly with its body, so what it holds is not smeared. */
export function placeInteriors(
  bodies: readonly Body[],
  { regions }: Discretization,
  cutTime: number,
  time: number,
  arena: Arena,
): Map<string, Configuration> {
  const placed = new Map<string, Configuration>();
  for (const body of bodies) {
    const region = regions.get(interiorOf(body.name));
    if (region && body.moves && body.rigid) placed.set(region.name, movedWith(body, region, cutTime, time, arena));
  }
  return placed;
}
