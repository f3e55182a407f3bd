import type { RankFigures, Summary } from '../output/summary.js';
import type { Communicator } from '../parallel/communicator.js';
import type { Run } from '../simulation/run.js';

export const peakMemoryBytes = (): number => 1024 * process.resourceUsage().maxRSS;

/** What all ranks have used and sent, on rank 0. */
export async function measureRanks(
  comm: Communicator,
): Promise<Pick<Summary, 'peakMemoryBytes' | 'traffic' | 'perRank'>> {
  const { user, system } = process.cpuUsage();
  const perRank = await comm.collect<RankFigures>({
    peakMemoryBytes: peakMemoryBytes(),
    cpuSeconds: (user + system) / 1e6,
    ...comm.traffic,
  });
  const sum = (key: keyof RankFigures): number => perRank.reduce((total, figures) => total + figures[key], 0);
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
  const {
    slabs = 0,
    transfers = 0,
    unknowns = 0,
    solves = 0,
    iterations = 0,
    mostIterations = 0,
  } = simulation?.counts ?? {};
  return {
    status,
    message,
    warnings: problem.warnings.list,
    ranks: problem.comm.size,
    slabs,
    transfers,
    unknowns,
    iterations: { mean: iterations / Math.max(solves, 1), max: mostIterations, total: iterations },
    seconds: { total: process.uptime(), ...problem.clock.seconds },
    peakMemoryBytes: Math.max(peakMemory, peakMemoryBytes()),
  };
}
