import type { Case } from '../case/case.js';
import { bytesFor, estimateUnknowns, misfit, unknownsFor } from '../inspection/estimate.js';
import { usableMemory, usableProcessors } from '../parallel/resources.js';

/** With fewer unknowns of a slab to itself, a rank waits for messages longer than it computes. */
const UNKNOWNS_PER_RANK = 50_000;
/** A process takes about a quarter of this before it holds any part of the problem. */
const BYTES_PER_RANK = 2 ** 29;
/** A rank can address 4 GiB, and the ranks' shares are not quite equal. */
const MOST_BYTES_PER_RANK = 3 * 2 ** 30;

/** As many ranks as this machine can run at once and the case can keep busy, or more if fewer cannot hold the case. */
export async function chooseRanks(theCase: Case, processors = Infinity): Promise<number> {
  const memory = usableMemory();
  const unrefined = unknownsFor(
    theCase,
    theCase.mesh.cells.reduce((a, b) => a * b),
  );
  // Reading the surfaces takes time. It is worth that where refinement or a lack of memory makes their shape matter.
  const unknowns = await estimateUnknowns(
    theCase,
    (most) => most < 2 * UNKNOWNS_PER_RANK || (most === unrefined && !misfit(theCase, most, 1)),
  );
  const bytes = bytesFor(theCase, unknowns, 0);
  // One rank is enough to refuse the case.
  if (bytes > memory) return 1;
  const useful = Math.min(unknowns / UNKNOWNS_PER_RANK, processors, usableProcessors(), memory / BYTES_PER_RANK);
  return Math.max(1, Math.floor(useful), Math.ceil(bytes / MOST_BYTES_PER_RANK));
}
