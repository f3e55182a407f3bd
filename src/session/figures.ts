import type { RankFigures, Summary } from '../output/summary.js';
import { type Usage, usageOf } from '../parallel/usage.js';
import type { Run } from '../simulation/run.js';
import { NO_COUNTS } from '../simulation/simulation.js';

export const peakMemoryBytes = (): number => 1024 * process.resourceUsage().maxRSS;

/** What all ranks have used and sent, on rank 0. */
export async function measureRanks({
  comm,
  clock,
}: Run['problem']): Promise<Pick<Summary, 'peakMemoryBytes' | 'traffic' | 'perRank'>> {
  const phases = clock.counted as RankFigures['phases'];
  const perRank = await comm.collect<RankFigures>({ ...usageOf(comm), sockets: comm.traffic.sockets, phases });
  const sum = (key: keyof Usage): number => perRank.reduce((total, figures) => total + figures[key], 0);
  return {
    peakMemoryBytes: sum('peakMemoryBytes'),
    traffic: { bytes: sum('bytes'), messages: sum('messages') },
    perRank,
  };
}

/** What rank 0 knows without asking the others. `peakMemory` is their sum when it was last taken. */
export function summarize(
  { simulation, problem }: Run,
  peakMemory: number,
  status: Summary['status'],
  message?: string,
): Summary {
  const { slabs, innerSlabs, transfers, unknowns, solves, iterations, mostIterations } =
    simulation?.counts ?? NO_COUNTS;
  return {
    status,
    message,
    warnings: problem.warnings.list,
    ranks: problem.comm.size,
    slabs,
    innerSlabs,
    transfers,
    unknowns,
    iterations: { mean: iterations / Math.max(solves, 1), max: mostIterations, total: iterations },
    seconds: { total: process.uptime(), ...problem.clock.seconds },
    peakMemoryBytes: Math.max(peakMemory, peakMemoryBytes()),
  };
}
