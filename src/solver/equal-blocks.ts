import type { Field } from '../forms/field.js';
import { Arena } from '../kernels/memory.js';
import type { Assembler } from '../space/assembler.js';
import { Groups } from '../support/groups.js';
import type { Linearization } from './linearization.js';
import { diagonalOf } from './scaling.js';

/** With more nodes on each rank, a cycle for each component takes much memory, and messages take little time. */
const MANY_NODES = 80_000;
/** The diagonals of blocks that are alike differ by less than this factor. Along a slip wall they differ by more. */
const ALIKE = 3;

async function areAlike(assembler: Assembler, { components }: Field, linearization: Linearization): Promise<boolean> {
  using arena = new Arena();
  const diagonal = await diagonalOf(arena.float64(assembler.layout.size), assembler, linearization);
  const [first, ...others] = components.map((component) => assembler.part(diagonal, component));
  const differs = others.some((other) =>
    other.some((entry, i) => entry > ALIKE * first[i] || first[i] > ALIKE * entry),
  );
  return !(await assembler.layout.comm.any(differs));
}

/**
 * A field's components, in groups that one solver can serve: those whose diagonal blocks share their values, as in a
 * projection, or on a large mesh all of a vector's, if they are alike. That takes about a tenth more iterations.
 */
export async function withEqualBlocks(
  assembler: Assembler,
  field: Field,
  linearization: Linearization,
): Promise<string[][]> {
  const { value, rate } = linearization.jacobian;
  const groups = new Groups<string, string>();
  for (const component of field.components) {
    const index = assembler.indexOf(component);
    const addresses = [value, rate].map((matrix) => matrix.block(index, index)?.values.byteOffset);
    groups.add(addresses.join(), component);
  }
  if (groups.size === 1 || !field.isVector) return [...groups.values()];
  const { layout } = assembler.spaceOf(field.components[0]);
  const isLarge = (await layout.count()) > MANY_NODES * layout.comm.size;
  return isLarge && (await areAlike(assembler, field, linearization)) ? [[...field.components]] : [...groups.values()];
}
