import type { Body, RigidBody } from '../geometry/motion/body.js';
import type { Arena } from '../kernels/memory.js';
import type { GridSettings } from '../mesh/grid.js';
import type { Communicator } from '../parallel/communicator.js';
import type { Physics } from '../physics/physics.js';
import type { Stabilization } from '../space/space.js';
import type { Stopwatch } from '../support/stopwatch.js';
import type { Warnings } from '../support/warnings.js';

export interface Method {
  readonly spaceOrder: number;
  readonly timeOrder: number;
  readonly stabilization: Stabilization;
  readonly rootFraction: number;
  readonly map: 'auto' | 'elastic' | 'rigid';
  readonly remap: number;
  readonly tolerance: number;
  /** If set, a slab is solved only until its error is this share of its change, or the tolerance is met. */
  readonly harmlessError?: number;
}

/** Cells within `distance` of a body are halved `levels` times. */
export interface Nearness {
  readonly levels: number;
  readonly distance: number;
}

export interface Refinement {
  readonly bodies: readonly Nearness[];
  readonly boxes: readonly { readonly min: number[]; readonly max: number[]; readonly levels: number }[];
  /** How many more times a cell may be halved for a narrow gap, if the case says. */
  readonly gaps?: number;
  readonly adapt?: { readonly unknowns: number; readonly levels: number; readonly every: number };
}

/** How free bodies touch. */
export interface ContactSettings {
  /** The distance at which they do. By default it follows their sizes. */
  readonly roughness?: number;
  readonly friction: number;
  readonly restitution: number;
}

/** A point of a body, whose path the history keeps. */
export interface Marker {
  readonly name: string;
  displacementAt(time: number): number[];
}

/** What is to be solved, and by whom. It is the same on every rank. */
export interface Problem {
  readonly comm: Communicator;
  readonly clock: Stopwatch;
  readonly warnings: Warnings;
  /** Owns all kernel memory of the run. */
  readonly arena: Arena;
  readonly grid: GridSettings;
  readonly refinement: Refinement;
  readonly bodies: readonly Body[];
  readonly markers: readonly Marker[];
  /** The body that the mesh is fixed to. As it sees them, all walls keep their places. */
  readonly frame?: RigidBody;
  readonly contact: ContactSettings;
  readonly physics: Physics;
  readonly method: Method;
  readonly steady: boolean;
}
