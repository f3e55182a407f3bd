// Time to accuracy against body-fitted solvers. Their time is their own count, without start-up and compilation.
import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import {
  type Bench,
  brief,
  cube,
  type Figure,
  inScratch,
  job,
  python,
  quickest,
  readColumns,
  RELEASE,
  type Result,
  runCase,
} from './runs.js';

/** A command that succeeds where the peer is installed. */
const PEERS = { DOLFINx: ['/usr/bin/python3', '-c', 'import dolfinx, gmsh'], OpenFOAM: ['which', 'pimpleFoam'] };

/** A case, and a peer's run of the same problem. */
interface Contest {
  readonly name: string;
  readonly peer: keyof typeof PEERS;
  readonly limits: Pick<Figure, 'must' | 'aim'>;
  /** The release's time over the peer's, as measured where that was installed. */
  readonly releaseToPeer: number;
  readonly repeats: number;
  readonly job: string;
  readonly keys: Record<string, unknown>;
  /** The error of a run, and the most that it may be. Without the reference there is none. */
  errorOf(result: Result, data?: string): number | undefined;
  readonly largestError: number;
  runPeer(data: string): Promise<{ seconds: number; error: number }>;
}

const lastLine = (stdout: string): Record<string, number> =>
  JSON.parse(stdout.trim().split('\n').at(-1)!) as Record<string, number>;

/** Against the earlier commit, and against the peer: by a run of it if it is there, and else by way of the release. */
async function contest({ earlier, data }: Bench, entry: Contest): Promise<Figure[]> {
  const { name, peer, limits, releaseToPeer, repeats, keys, largestError } = entry;
  const before = await quickest(repeats, () => runCase(job(entry.job), { keys, build: earlier.folder() }));
  const now = await quickest(repeats, () => runCase(job(entry.job), { keys }));
  const error = entry.errorOf(now, data);
  if (error !== undefined && !(error <= largestError))
    throw new Error(`The error in ${name} is ${error}, above ${largestError}.`);
  const reached = error === undefined ? '' : `, error ${error.toPrecision(3)}`;
  const ours = `${now.summary.unknowns} unknowns, ${now.summary.slabs} slabs${reached}: ${brief(now.seconds)}`;
  const detail = `${ours} against ${brief(before.seconds)} s`;
  const figure = { name, value: now.seconds / before.seconds, unit: `× ${earlier.name}`, detail };

  const [program, ...probe] = PEERS[peer];
  if (!data || spawnSync(program, probe).status !== 0) {
    const value = figure.value * releaseToPeer;
    const how = `the peer was not run; the release took ${releaseToPeer} of its time`;
    const derived = { name: 'the same, derived', value, unit: `× ${peer}`, ...limits, detail: how };
    return earlier.name === RELEASE ? [figure, derived] : [figure];
  }
  const theirs = await quickest(repeats, () => entry.runPeer(data));
  const ofPeer = `error ${theirs.error.toPrecision(3)} in ${brief(theirs.seconds)} s`;
  return [
    figure,
    { name: 'the same', value: now.seconds / theirs.seconds, unit: `× ${peer}`, ...limits, detail: ofPeer },
  ];
}

export const heat = (bench: Bench): Promise<Figure[]> =>
  contest(bench, {
    name: "the paper's 3D heat problem",
    peer: 'DOLFINx',
    limits: { must: 0.2, aim: 0.1 },
    releaseToPeer: 0.3,
    repeats: 1,
    job: 'paper-heat-3d',
    keys: { 'mesh.cells': cube(24), 'time.steps': 8, 'method.timeOrder': 1 },
    errorOf: ({ summary }) => summary.errors!.l2,
    largestError: 1.56e-4,
    async runPeer(data) {
      const { seconds, l2 } = lastLine((await python(join(data, 'peers/heat_ale.py'), '24', '48')).stdout);
      return { seconds, error: l2 };
    },
  });

/** The largest miss of a drag from some time on, as a share of the reference's peak since then. */
function dragError(times: number[], drags: number[], path: string, from: number): number {
  const [at, known] = Object.values(readColumns(path));
  const referenceAt = (t: number): number => {
    const next = Math.max(
      1,
      at.findIndex((time) => time >= t - 1e-9),
    );
    return known[next - 1] + ((known[next] - known[next - 1]) * (t - at[next - 1])) / (at[next] - at[next - 1]);
  };
  const peak = Math.max(...known.filter((_, k) => at[k] >= from).map(Math.abs));
  return Math.max(...times.flatMap((t, k) => (t >= from - 1e-9 ? Math.abs(drags[k] - referenceAt(t)) : []))) / peak;
}

/** The parts of a contest in the drag of an oscillating body. */
function byDrag(body: string, from: number, script: string[]): Pick<Contest, 'job' | 'errorOf' | 'runPeer'> {
  const referenceIn = (data: string): string => join(data, `reference/oscillating-${body}.csv`);
  return {
    job: `oscillating-${body}`,
    errorOf: ({ history }, data) =>
      data === undefined ? undefined : dragError(history.t, history[`${body}.fx`], referenceIn(data), from),
    runPeer: (data) =>
      inScratch(async (folder) => {
        const forces = join(folder, 'forces.csv');
        const { seconds } = lastLine((await python(join(data, 'peers', script[0]), ...script.slice(1), forces)).stdout);
        const [times, drags] = Object.values(readColumns(forces));
        return { seconds, error: dragError(times, drags, referenceIn(data), from) };
      }),
  };
}

export const cylinder = (bench: Bench): Promise<Figure[]> =>
  contest(bench, {
    name: 'the oscillating cylinder',
    peer: 'DOLFINx',
    limits: { must: 0.75, aim: 0.3 },
    releaseToPeer: 1.5,
    repeats: 3,
    keys: {
      'mesh.cells': [43, 8],
      'mesh.refine': { levels: 2, distance: 0.03 },
      'time.steps': 25,
      'bodies.0.shape.segments': 128,
    },
    largestError: 0.005,
    ...byDrag('cylinder', 0.4, ['flow_ale.py', '0.012', '100']),
  });

export const sphere = (bench: Bench): Promise<Figure[]> =>
  contest(bench, {
    name: 'the oscillating sphere',
    peer: 'OpenFOAM',
    limits: { must: 0.25, aim: 0.1 },
    releaseToPeer: 0.59,
    repeats: 1,
    keys: {
      'mesh.cells': cube(7),
      'mesh.refine.levels': 1,
      'method.timeOrder': 2,
      time: { end: 1.5, steps: 9 },
      'bodies.0.shape.segments': 64,
    },
    largestError: 0.014,
    ...byDrag('sphere', 0.5, ['sphere_foam.py', '16', '150']),
  });
