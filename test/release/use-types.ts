// A user's program that names every released type and each of its members. It is compiled, and not run.
import { cutSurface, InputError, RunError, solve } from 'cutslab';
import type { CutOptions, Equation, Language, Result, Slab, SolveOptions, SurfaceQuadrature, Term } from 'cutslab';

type Row = Record<string, number | undefined>;

function diffusion(language: Language): Equation {
  const { value, rate, test, formula, add, sub, mul, div, grad, dot, normal, penalty } = language;
  const [u, v]: Term[] = [value('u'), test('u')];
  const slope: readonly Term[] = grad(u);
  const source: Term = formula('k * u', { k: 2, u });
  return {
    initial: { u: formula('x'), w: 1 },
    volume: add(mul(sub(rate('u'), source), v, 2), dot(slope, grad(v)), div(u, 2)),
    boundary: (name: string): Term => (name === 'xmin' ? mul(penalty, dot(normal, [1, normal[0]])) : 0),
  };
}

/** An equation can be built on another, and needs no boundary. */
function derived(language: Language): Equation {
  const { initial, volume, boundary } = diffusion(language);
  const terms: Term[] = [volume, initial.u, boundary?.('xmin') ?? 0];
  return { initial, volume: language.add(...terms) };
}

async function onSlab(slab: Slab): Promise<void> {
  const facts: [number, number, Row] = [slab.rank, slab.time, slab.row];
  const values: (Record<string, number> | undefined)[] = await slab.evaluate([[0, 1]] as const);
  if (values[0]?.u === facts[1]) slab.stop();
}

const options: SolveOptions = { ranks: 2, set: ['time=null'] as const, equation: derived, onSlab };
const result: Result = await solve('case.yaml', options);
await solve({ mesh: {} });
await solve({}, { onSlab: () => {} });

const grid: CutOptions = { cells: 4, degree: 3 };
const { inside, surface, repairs }: SurfaceQuadrature = await cutSurface('part.stl', grid);
await cutSurface('part.stl');

export const status: 'finished' | 'stopped' = result.status;
export const history: readonly Row[] = result.history;
export const errors: Readonly<Record<string, number>> | undefined = result.errors;
export const texts: (readonly string[])[] = [result.notes, repairs];
export const arrays: Float64Array[] = [inside.points, inside.weights, surface.points, surface.weights, surface.normals];
export const failures: Error[] = [new InputError('wrong'), new RunError('failed')];
