import type { Space } from '../space/space.js';

/** An extension of the bodies' motion to the mesh, which is linear on each cell. */
export interface Extension {
  readonly space: Space;
  /** Sets the displacement since the cut and the velocity, by component, on the space's unknowns. They start as zero. */
  extend(time: number, fields: readonly [displacement: Float64Array[], velocity: Float64Array[]]): Promise<void>;
}
