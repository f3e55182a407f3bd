import { applyAffine } from '../geometry/motion/affine.js';
import type { RigidBody } from '../geometry/motion/body.js';
import type { Problem } from '../problem/problem.js';
import type { Discretization } from '../space/discretization.js';
import type { Extension } from './extension.js';

/** The time at which the bodies stand where a cut at `time` sees them. In a frame's mesh they never leave their start. */
export const timeOfCut = ({ frame }: Problem, time: number): number => (frame ? 0 : time);

/** Moves the whole mesh with one body. */
export async function frameExtension(discretization: Discretization, frame: RigidBody): Promise<Extension> {
  const space = await discretization.space(1, undefined);
  const positions = Array.from(space.layout.keys, (key) => space.nodes.lattice.positionOf(key));
  return {
    space,
    async extend(time, fields) {
      for (const [kind, motion] of frame.motionSince(0, time).entries()) {
        for (const [axis, field] of fields[kind].entries())
          field.set(positions.map((position) => applyAffine(motion, axis, position, 0)));
      }
    },
  };
}
