import type { Case } from '../case/case.js';
import { misfit } from '../inspection/estimate.js';
import type { Communicator } from '../parallel/communicator.js';

/** The share of the memory that a run may plan on. The rest is for the run before it, and for what else the machine does. */
const MEMORY_SHARE = 0.6;

/** The most unknowns in a slab that the case allows and that fit. `ranksHere` share the machine of rank 0. */
export function budgetOf(comm: Communicator, theCase: Case, ranksHere = comm.size): Promise<number> {
  let { unknowns } = theCase.accuracy!;
  while (unknowns > 1 && misfit(theCase, unknowns / MEMORY_SHARE, comm.size, ranksHere))
    unknowns = Math.floor(0.9 * unknowns);
  return comm.broadcast(unknowns);
}
