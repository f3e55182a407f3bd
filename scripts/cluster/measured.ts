// What was counted in a run, by rank and phase.
import type { RankFigures } from '../../src/output/summary.js';
import type { Usage } from '../../src/parallel/usage.js';

export interface Measured {
  readonly unknowns: number;
  readonly timeNodes: number;
  readonly slabs: number;
  readonly iterations: number;
  readonly perRank: readonly RankFigures[];
  readonly history: readonly (readonly number[])[];
}

/** The phases of summary.json, by the part of a run that they belong to. */
export const PARTS = {
  cut: ['cut', 'aggregate'],
  'set-up': ['space', 'map', 'transfer', 'precondition'],
  assembly: ['assemble'],
  solve: ['solve'],
};
export const ALL_PARTS = Object.values(PARTS).flat();

/** A figure of each rank, summed over some phases. */
export const ofRanks = ({ perRank }: Measured, figure: keyof Usage, phases: readonly string[]): number[] =>
  perRank.map((rank) => phases.reduce((sum, phase) => sum + (rank.phases[phase]?.[figure] ?? 0), 0));

export const most = (...which: Parameters<typeof ofRanks>): number => Math.max(...ofRanks(...which));

/** The busiest rank's processor time over the mean. */
export function imbalance(run: Measured, phases: readonly string[]): number {
  const seconds = ofRanks(run, 'cpuSeconds', phases);
  return (Math.max(...seconds) * seconds.length) / seconds.reduce((a, b) => a + b);
}
