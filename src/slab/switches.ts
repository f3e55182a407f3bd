import type { Monitor } from '../physics/physics.js';
import type { Assembler, Instant, State } from '../space/assembler.js';
import { memoized } from '../support/memo.js';

/** A smaller rise is not worth another solve. */
const LEAST_RISE = 0.01;

const integralsOf = memoized((switches: readonly Monitor[]) => switches.flatMap(({ integrals }) => integrals));

/** The switches that a state turns up beyond their values in `now`. Nothing if there are none. */
export async function risenSwitches(
  switches: readonly Monitor[],
  assembler: Assembler,
  state: State,
  now: Instant['uniforms'],
): Promise<Instant['uniforms'] | undefined> {
  if (switches.length === 0) return undefined;
  const totals = await assembler.totals(integralsOf(switches), state);
  const risen = switches
    .map(({ name, integrals, combine }) => [name, combine!(...totals.splice(0, integrals.length))!] as const)
    .filter(([name, value]) => value > now[name] + LEAST_RISE);
  return risen.length > 0 ? Object.fromEntries(risen) : undefined;
}
