import type { Cutter } from '../geometry/cut/cutter.js';
import type { Dimension } from '../geometry/surface.js';
import { Grid } from '../mesh/grid.js';
import { childrenOf, refine } from '../mesh/octree.js';
import { spreadEvenly } from '../mesh/partition.js';
import { Places } from '../mesh/places.js';
import type { Problem, Refinement } from '../problem/problem.js';
import { range } from '../support/arrays.js';
import { memoized } from '../support/memo.js';
import { CellGaps } from './cell-gaps.js';
import { type CoarseGap, type Coarseness, FILM_REACH } from './passage.js';
import { Walls } from './walls.js';

/** By dimension: when a cell is halved. So h is an eighth of √(gap × radius), or in 3D two ninths. */
const TO_HALVE: Record<Dimension, Coarseness> = {
  2: { cellsAcross: 3, cellsAcrossMouth: 1, cellsAcrossFilm: 0.2, bend: 0.015, thinBend: 0.006 },
  3: { cellsAcross: 1.5, cellsAcrossMouth: 1, cellsAcrossFilm: 0.1, bend: 0.05 },
};
/** A mesh is left as the case asks unless a gap is narrower than a cell, or a film, whose load is more sensitive, than one and a half. */
const TO_START: Partial<Coarseness>[] = [{ cellsAcross: 1 }, { cellsAcross: 1.5, leastReach: FILM_REACH }];
/** When the loads of a gap may be off by several hundredths. */
const DOUBTFUL: Coarseness = { cellsAcross: 1, cellsAcrossMouth: 0.25, cellsAcrossFilm: 0.01, bend: 0.2 };
/** How far from a mouth the cells are as fine as in it, in widths of the gap. */
const JET = 1;
const DEFAULT_LEVELS = 7;
/** Unless the case sets the levels, gaps add no more leaves than this, or than there are base cells. */
const LEAST_BUDGET = 8000;
/** What `Grid` can hold. */
const MOST_CODE_BITS = 36;
const MOST_DEPTH = 15;

/** A cell that is too coarse for a gap in it, and may not be halved. */
interface UnresolvedGap {
  readonly octant: number;
  readonly where: number[];
  readonly width: number;
}

/** What the gaps at one time ask of the tree. */
export interface GapSurvey {
  /** The grid that its octants belong to. */
  readonly grid: Grid;
  /** This rank's share of the octants to split. */
  readonly splits: readonly number[];
  /** The level of the finest cells that those make. */
  readonly depth: number;
  /** Of all ranks: the base cells that are among those octants or hold a film, and the gaps that are left too coarse. */
  readonly baseCells: ReadonlySet<number>;
  readonly unresolved: readonly UnresolvedGap[];
}

/** A cell, and a gap that it is too coarse for. */
interface Found {
  readonly octant: number;
  readonly gap: CoarseGap;
}

const octantsOf = (found: readonly Found[]): number[] => found.map(({ octant }) => octant);

type Setting = Pick<Problem, 'grid' | 'refinement' | 'physics' | 'bodies' | 'steady'>;

/** Heat alone is carried past moving walls by a mesh that follows them all, which finer cells would only hinder. */
const isOnByDefault = ({ physics, bodies, steady }: Setting): boolean =>
  physics.medium !== undefined || steady || !bodies.some(({ moves }) => moves);

const askedLevel = ({ bodies, boxes }: Refinement): number =>
  Math.max(0, ...[...bodies, ...boxes].map(({ levels }) => levels));

/** The finest level that a gap may be given. */
function finestGapLevel(setting: Setting): number {
  const { grid, refinement } = setting;
  const more = refinement.gaps ?? (isOnByDefault(setting) ? DEFAULT_LEVELS : 0);
  const baseBits = grid.cells.reduce((bits, cells) => bits + Math.ceil(Math.log2(cells)), 0);
  return Math.min(
    askedLevel(refinement) + more,
    MOST_DEPTH,
    Math.floor((MOST_CODE_BITS - baseBits) / grid.cells.length),
  );
}

export const gridOfDepth = memoized((settings: Problem['grid'], depth: number) => new Grid(settings, depth));

/** An octant of one grid, in another that differs in depth alone. */
export function sameOctant(octant: number, from: Grid, to: Grid): number {
  const [i, j, k] = from.cornerOf(octant).map((at) => at * 2 ** (to.depth - from.depth));
  return to.octant(i, j, k, from.levelOf(octant));
}

/** The octants of a level around a gap's mouth, where its jet spreads. No line across those meets the gap's two walls. */
function aroundMouth(grid: Grid, { mouth, width }: CoarseGap, level: number): number[] {
  if (!mouth) return [];
  const shift = grid.depth - level;
  const [along, up, deep = [0]] = range(grid.dimension).map((axis) => {
    const [first, last] = [-1, 1].map((side) => grid.locate(axis, mouth[axis] + side * JET * width) >> shift);
    return range(last - first + 1).map((k) => (first + k) << shift);
  });
  return along.flatMap((i) => up.flatMap((j) => deep.map((k) => grid.octant(i, j, k, level))));
}

/** Whether a leaf of some grid lies in a base cell that is split for a gap, or holds a film. */
export function liesInGap({ baseCells, grid }: GapSurvey, leaf: number, ofGrid: Grid): boolean {
  if (baseCells.size === 0) return false;
  const [i, j, k] = ofGrid.cornerOf(leaf).map((at) => (at >> ofGrid.depth) << grid.depth);
  return baseCells.has(grid.octant(i, j, k, 0));
}

/** This rank's share of the base cells that a wall may pass through, as octants of a grid. */
async function baseCellsAtWalls({ comm, grid: settings }: Problem, cutter: Cutter, grid: Grid): Promise<Float64Array> {
  const base = gridOfDepth(settings, 0);
  const places = new Places(base, cutter);
  const cells = await refine(comm, base, { splits: () => false, alsoSplit: [] });
  return cells.filter((cell) => places.of(cell) === 'near').map((cell) => sameOctant(cell, base, grid));
}

/** Finds the narrow gaps among the walls that a cutter holds, level by level. It is the same on any number of ranks. */
export async function surveyGaps(problem: Problem, cutter: Cutter): Promise<GapSurvey> {
  const { comm, refinement, physics, bodies } = problem;
  const grid = gridOfDepth(problem.grid, finestGapLevel(problem));
  const none: GapSurvey = { grid, splits: [], depth: 0, baseCells: new Set(), unresolved: [] };
  if (bodies.length === 0 || (!physics.medium && grid.depth === askedLevel(refinement))) return none;

  const walls = new Walls(problem, cutter);
  const levelAtWalls = Math.min(...refinement.bodies.map(({ levels }) => levels));
  const baseCount = problem.grid.cells.reduce((a, b) => a * b);
  let budget = refinement.gaps === undefined ? Math.max(LEAST_BUDGET, baseCount) : Infinity;
  let candidates = await spreadEvenly(comm, await baseCellsAtWalls(problem, cutter, grid));
  let splits: number[] = [];
  // Only a flow locks in a film.
  const heedsFilms = physics.medium !== undefined;
  const limits = { ...TO_HALVE[grid.dimension], ...(!heedsFilms && { cellsAcrossFilm: 0 }) };
  const surveyOf = memoized((octant: number) => new CellGaps(walls, grid.boundsOf(octant), limits.cellsAcross));
  const gapsIn = (octants: Iterable<number>, when: Coarseness): Found[] =>
    [...octants].flatMap((octant) => {
      const gap = surveyOf(octant).findCoarse(when);
      return gap ? [{ octant, gap }] : [];
    });
  /** Of some cells that are too coarse: all, or as many of the worst as the budget allows. None if it allows none. */
  const afford = async (coarse: Found[]): Promise<Found[] | undefined> => {
    const looser = {
      ...limits,
      bend: 2 * limits.bend,
      thinBend: undefined,
      cellsAcrossFilm: limits.cellsAcrossFilm / 2,
    };
    for (const when of [limits, looser, DOUBTFUL]) {
      const chosen = when === limits ? coarse : gapsIn(octantsOf(coarse), when);
      const [added] = await comm.sum([chosen.length * (2 ** grid.dimension - 1)]);
      if (added === 0) return undefined;
      if (added > budget) continue;
      budget -= added;
      return chosen;
    }
    return undefined;
  };

  const withFilms =
    !heedsFilms || refinement.gaps === 0 ? [] : [...candidates].filter((octant) => surveyOf(octant).findFilm(1));
  const filmCells = (await comm.gather(withFilms)).flat();
  for (let level = 0; ; level++) {
    const coarse = gapsIn(candidates, limits);
    const starts = (when: Partial<Coarseness>): boolean =>
      coarse.some(({ octant }) => gapsIn([octant], { ...limits, ...when }).length > 0);
    if (level <= levelAtWalls && !(await comm.any(TO_START.some(starts))))
      return { ...none, baseCells: new Set(filmCells) };
    const chosen = level < grid.depth && (await afford(coarse));
    if (chosen) {
      const jets = chosen.flatMap(({ gap }) => aroundMouth(grid, gap, level));
      // A mouth may lie just within a cell whose own samples miss it, so the cells around one are surveyed further too.
      const all = new Set((await comm.gather([...octantsOf(chosen), ...jets])).flat());
      const own = [...all].filter((_, k) => k % comm.size === comm.rank);
      splits = splits.concat(own);
      candidates = await spreadEvenly(comm, Float64Array.from(own.flatMap((octant) => childrenOf(grid, octant))));
      continue;
    }

    const doubtful = gapsIn(octantsOf(coarse), DOUBTFUL).map(({ octant, gap }) => ({
      octant,
      where: gap.middle.slice(0, grid.dimension),
      width: gap.width,
    }));
    const unresolved = (await comm.gather(doubtful)).flat();
    if (refinement.gaps === 0) return { ...none, unresolved };
    const baseCells = await comm.gather(splits.filter((octant) => grid.levelOf(octant) === 0));
    return { grid, splits, depth: level, baseCells: new Set([...baseCells.flat(), ...filmCells]), unresolved };
  }
}
