// A slab on a mesh that is cut at its end, for walls that no mesh can follow. See docs/gaps.md.
import { Arena } from '../kernels/memory.js';
import { slopeWeights } from '../numerics/lagrange.js';
import type { Past } from '../remap/past.js';
import { pullBack, type Term } from '../remap/pullback.js';
import { TIME } from '../symbolic/expression.js';
import type { Epoch } from './epoch.js';
import { Solution } from './solution.js';

/**
 * The backward difference through some earlier solutions is ∂u/∂t = (u − ū) / τ̄, with ū a sum of them. This gives ū as a
 * solution at τ̄ before the cut, so that one implicit Euler step from it solves the slab. It gives nothing if the domain has
 * gained a part far from the earlier ones.
 */
export async function backwardStart(epoch: Epoch, pasts: readonly Past[]): Promise<Solution | undefined> {
  const { problem, assembler, cutTime, atCut } = epoch;
  const times = pasts.map(({ uniforms }) => uniforms[TIME]);
  const [inverseStep, ...slopes] = slopeWeights([0, ...times.map((time) => time - cutTime)], 0);
  using scratch = new Arena();
  const terms: Term[] = [];
  for (const [k, past] of pasts.entries())
    terms.push({ past, placement: await epoch.placementAt(times[k], scratch), weight: -slopes[k] / inverseStep });
  const arena = new Arena(epoch.discretization.arena);
  const value = arena.float64(assembler.layout.size);
  if (!(await pullBack(problem, assembler, terms, value))) return undefined;
  const uniforms: Record<string, number> = { ...atCut.uniforms, [TIME]: cutTime - 1 / inverseStep };
  for (const { state, initial } of problem.physics.globals?.lumped ?? [])
    uniforms[state] = terms.reduce((sum, { past, weight }) => sum + weight * (past.uniforms[state] ?? initial), 0);
  return new Solution(epoch, { configuration: atCut.configuration, uniforms, value }, arena);
}
