// Time against an earlier commit, on the same cases.
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, rmSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { memoized } from '../../src/support/memo.js';
import { projectPath } from '../lib/cutslab.js';
import { type Bench, brief, type Figure, type Result, runCase } from './runs.js';

const isBuilt = (folder: string): boolean => existsSync(join(folder, 'dist/cli/main.js'));
const git = (folder: string, ...args: string[]): string =>
  execFileSync('git', args, { cwd: folder, encoding: 'utf8' }).trim();

/** Takes a commit out of the history and builds it, unless that has been done before. */
function build(commit: string): string {
  const folder = projectPath(`out/bench/builds/${commit}`);
  if (isBuilt(folder)) return folder;
  process.stderr.write(`Building ${commit}\n`);
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder, { recursive: true });
  git(projectPath(''), 'archive', '--output', join(folder, 'sources.tar'), commit);
  execFileSync('tar', ['-xf', 'sources.tar'], { cwd: folder });
  // Installing builds too.
  execFileSync('npm', ['ci', '--include=dev', '--no-audit', '--no-fund'], { cwd: folder, stdio: ['ignore', 2, 2] });
  return folder;
}

/** `against` is a revision of this repository, or the folder of a checkout that is built. */
export function earlierBuild(against: string): Bench['earlier'] {
  if (isBuilt(against)) {
    const name = existsSync(join(against, '.git'))
      ? git(against, 'rev-parse', '--short=7', 'HEAD')
      : 'the earlier build';
    return { name, folder: () => resolve(against) };
  }
  const name = git(projectPath(''), 'rev-parse', '--short=7', `${against}^{commit}`);
  return { name, folder: memoized(() => build(name)) };
}

/** The largest difference between the forces and moments of two runs, as a share of the largest of their kind. */
function loadDifference(now: Result, before: Result): number {
  const differences = [/\.f[xyz]$/, /\.m[xyz]$/].map((kind) => {
    const names = Object.keys(before.history).filter((name) => kind.test(name));
    const [ours, theirs] = [now, before].map(({ history }) => names.flatMap((name) => history[name]));
    return Math.max(...ours.map((load, i) => Math.abs(load - theirs[i]))) / Math.max(...theirs.map(Math.abs));
  });
  return Math.max(...differences);
}

/** The time of a case on one rank over the earlier commit's, and how far their loads are apart. */
export async function againstEarlier(
  { earlier }: Bench,
  path: string,
  limits: Pick<Figure, 'must' | 'aim'> = {},
): Promise<{ figure: Figure; now: Result }> {
  const before = await runCase(path, { build: earlier.folder() });
  const now = await runCase(path);
  const { unknowns, slabs, transfers } = now.summary;
  const difference = loadDifference(now, before);
  const isOneMesh = unknowns === before.summary.unknowns && transfers === before.summary.transfers;
  const loads = isOneMesh && difference >= 0 ? `; loads within ${difference.toExponential(0)} of their peak` : '';
  const size = `${unknowns} unknowns, ${slabs} slabs, ${transfers} remaps`;
  const detail = `${size}: ${brief(now.seconds)} against ${brief(before.seconds)} s${loads}`;
  const value = now.seconds / before.seconds;
  return { figure: { name: `\`${basename(path)}\``, value, unit: `× ${earlier.name}`, ...limits, detail }, now };
}

/** The same of one of the project's own cases. */
export const ownCase =
  (name: string) =>
  async (bench: Bench): Promise<Figure[]> => [
    (await againstEarlier(bench, projectPath(`scripts/bench/cases/${name}.yaml`))).figure,
  ];

export async function stirredTank(bench: Bench): Promise<Figure[]> {
  const path = join(bench.data!, 'cases/stirred-tank.yaml');
  const { figure, now } = await againstEarlier(bench, path, { must: 0.25, aim: 0.1 });
  const { seconds } = await runCase(path, { ranks: 2 });
  const detail = `${brief(seconds)} against ${brief(now.seconds)} s`;
  const speedUp = { value: now.seconds / seconds, unit: '× as fast', must: 1.65, aim: 1.9, atLeast: true };
  return [figure, { name: 'the same on 2 ranks', ...speedUp, detail }];
}

export async function shedding(bench: Bench): Promise<Figure[]> {
  return [(await againstEarlier(bench, join(bench.data!, 'cases/shedding.yaml'), { must: 0.35, aim: 0.15 })).figure];
}
