import type { KernelFloat64 } from '../kernels/memory.js';
import { distanceFromIdentity, rigidRotations } from '../motion/rotation.js';
import { type Dense, multiplied, summedMatrices, transposed } from '../numerics/dense.js';
import type { Assembler, State } from '../space/assembler.js';
import { middleWeights } from './middle-state.js';
import type { TimeBasis } from './time-basis.js';

/** A Jacobian is further off than this for other reasons. */
const NEGLIGIBLE_ANGLE = 1e-3;

/** A rotation of the vector fields in a vector of all fields. */
export class Turn {
  constructor(
    private readonly assembler: Assembler,
    private readonly rotation: Dense,
  ) {}

  forth(vector: KernelFloat64): void {
    this.rotate(vector, this.rotation);
  }

  back(vector: KernelFloat64): void {
    this.rotate(vector, transposed(this.rotation));
  }

  private rotate(vector: KernelFloat64, [[xx, xy, xz], [yx, yy, yz], [zx, zy, zz]]: Dense): void {
    const { assembler } = this;
    for (const { components } of assembler.fields.filter(({ isVector }) => isVector)) {
      const [xs, ys, zs] = components.map((component) => assembler.part(vector, component));
      for (let i = 0; i < xs.length; i++) {
        const x = xs[i];
        const y = ys[i];
        const z = zs[i];
        xs[i] = xx * x + xy * y + xz * z;
        ys[i] = yx * x + yy * y + yz * z;
        zs[i] = zx * x + zy * y + zz * z;
      }
    }
  }
}

/** A step of Björck and Bowie's iteration, which takes a mean of rotations close to one. */
const straightened = (near: Dense): Dense =>
  summedMatrices(near, 0.5, summedMatrices(near, -1, multiplied(near, multiplied(transposed(near), near))));

/**
 * Where the whole mesh turns with a rotor, a Jacobian J turns with it: after the rotation R it is R J Rᵀ, but for the change
 * of the flow as the rotor sees it. So one Jacobian serves all time nodes, and several slabs, far better than J itself.
 */
export class Turning {
  /** From the mesh of the Jacobian to that of each time node, and to the slab's middle. None if that is not called for. */
  turns: { readonly nodes: readonly Turn[]; readonly middle: Turn } | undefined;
  /** The same since the cut. */
  private rotations: { readonly nodes: readonly Dense[]; readonly middle: Dense } | undefined;
  private ofJacobian: Dense | undefined;

  constructor(
    private readonly assembler: Assembler,
    private readonly time: TimeBasis,
  ) {}

  /** Takes up a slab. In 2D it does nothing, since each slab has a new Jacobian there, beside an old LU. */
  async follow(states: readonly State[]): Promise<void> {
    const { discretization, fields } = this.assembler;
    const { dimension, positions } = discretization.reference;
    const configurations = states.map(({ configuration }) => configuration);
    const mayTurn =
      dimension === 3 && fields.some(({ isVector }) => isVector) && configurations[0].positions !== positions;
    const nodes = mayTurn ? await rigidRotations(discretization, configurations) : undefined;
    this.rotations = nodes && { nodes, middle: this.middleOf(nodes) };
    this.update();
  }

  /** Tells that there is a new Jacobian: an approximate one of the slab's middle, or exact ones. */
  recordJacobian(isOfMiddle: boolean): void {
    this.ofJacobian = isOfMiddle ? this.rotations?.middle : undefined;
    this.update();
  }

  private middleOf(nodes: readonly Dense[]): Dense {
    const zero = nodes[0].map((row) => row.map(() => 0));
    const mean = middleWeights(this.time).reduce((sum, weight, k) => summedMatrices(sum, weight, nodes[k]), zero);
    return straightened(straightened(mean));
  }

  private update(): void {
    const { assembler, rotations, ofJacobian } = this;
    this.turns = undefined;
    if (!rotations || !ofJacobian) return;
    const since = (rotation: Dense): Dense => multiplied(rotation, transposed(ofJacobian));
    if (rotations.nodes.every((rotation) => distanceFromIdentity(since(rotation)) < NEGLIGIBLE_ANGLE)) return;
    const turnTo = (rotation: Dense): Turn => new Turn(assembler, since(rotation));
    this.turns = { nodes: rotations.nodes.map(turnTo), middle: turnTo(rotations.middle) };
  }
}
