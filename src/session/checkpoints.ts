import { isDeepStrictEqual } from 'node:util';
import type { Ladder, LadderState } from '../accuracy/ladder.js';
import { type ElasticState, elasticStateOf, restoreElastic } from '../bodies/elastic/body.js';
import { FreeBodies, type FreeBodiesState } from '../bodies/free-bodies.js';
import { type Case, fieldsOfCase } from '../case/case.js';
import { tablesOfMotions } from '../case/table-spans.js';
import { componentsOfFields } from '../forms/field.js';
import { Checkpoint, Damage, discardUnfinished, type Manifest } from '../output/checkpoint.js';
import type { History } from '../output/history.js';
import { readStatus } from '../output/summary.js';
import type { Run } from '../simulation/run.js';
import type { SelfCheckState } from '../simulation/self-check.js';
import { type Counts, NO_COUNTS, Simulation } from '../simulation/simulation.js';
import type { StepControlState } from '../simulation/step-control.js';
import type { Ranges } from '../slab/bounds.js';
import { Epoch } from '../slab/epoch.js';
import { InputError, RunError } from '../support/errors.js';
import type { Warning } from '../support/warnings.js';
import type { FileAccess } from './access.js';
import { arraysOfPast, type PastState, restorePast, stateOfPast } from './past-snapshot.js';
import type { Plan } from './plan.js';
import type { Mark } from './recorder.js';
import type { Samples } from './sampler.js';
import { restoreSnapshots, type Snapshot, takeSnapshot } from './snapshot.js';

/** What a checkpoint holds beside the solution. */
interface State extends Mark {
  readonly cutTime: number;
  /** Whether that cut took account of gaps. The first format's did not. */
  readonly heedsGaps?: boolean;
  /** If the last slab was cut at its end: the solution before it. */
  readonly earlier?: PastState;
  readonly counts: Counts;
  readonly accumulatedError: number;
  readonly warnings?: readonly Warning[];
  readonly ranges?: Ranges;
  readonly ladder?: LadderState;
  readonly selfCheck?: SelfCheckState;
  readonly stepControl?: StepControlState;
  readonly elastic?: ElasticState;
  readonly coupling?: FreeBodiesState;
  /** The states of lumped models, such as a Windkessel's pressure. */
  readonly lumped?: Readonly<Record<string, number>>;
  /** Averages and tracers. Their arrays are one more part, with this checksum. */
  readonly samples?: { readonly settings: Samples['settings']; readonly part: string };
  /** The data of the case as it was then. */
  readonly case: unknown;
  /** The id of each table that moves a body. */
  readonly tables?: Readonly<Record<string, number>>;
}

/** Times this close, as a share of the end time, differ by rounding alone. */
const SAME_TIME = 1e-12;

/** The parts of a case that the stored solution and the history's columns depend on. */
function fixedParts(theCase: Case): Record<string, unknown> {
  const { mesh, bodies, physics, method, output, time, accuracy } = theCase;
  return {
    mesh,
    // The saved case names copies of the files.
    bodies: bodies.map(({ motion, ...body }) => ({
      ...body,
      file: undefined,
      files: body.files && Object.keys(body.files),
      motion: { ...motion, frames: { ...motion?.frames, files: undefined } },
    })),
    // The runs of a ladder are compared in the same columns, and over one span.
    accuracy: accuracy && { of: accuracy.of, from: accuracy.from },
    time: accuracy ? time : time !== undefined,
    'physics.type': physics.type,
    'the set of fields in physics': componentsOfFields(fieldsOfCase(theCase)),
    'method.spaceOrder': method.spaceOrder,
    'method.stabilization': method.stabilization,
    'method.rootFraction': method.rootFraction,
    'method.map': method.map,
    'output.probes': output.probes,
  };
}

/** How many of the case's steps count as done at a time. It lies between two if they adapt, or their length has changed. */
function stepAt(time: number, { source, time: span }: Case): number {
  if (!span) return 1;
  const left = 1 - time / span.end;
  if (left < -SAME_TIME)
    throw new InputError(
      `${source.path}: time.end is ${span.end}, but the run has reached t = ${time}. Set a later one.`,
    );
  if (left < SAME_TIME) return span.steps;
  const done = span.tolerance
    ? Math.floor((time / span.end + SAME_TIME) * span.steps)
    : Math.round((time / span.end) * span.steps);
  return Math.min(done, span.steps - 1);
}

/** The result of `read`, or the damage that it has found. */
function unlessDamaged<T>(read: () => T): { found?: T; damage?: string } {
  try {
    return { found: read() };
  } catch (error) {
    if (error instanceof Damage) return { damage: error.message };
    throw error;
  }
}

function samplesOf(checkpoint: Checkpoint, { state, parts }: Manifest<State>): Samples | undefined {
  if (!state.samples) return undefined;
  const { settings, part } = state.samples;
  return { settings, arrays: checkpoint.readPart(parts.length, { state, parts: [...parts, part] }) };
}

/** Saves a run's state, and brings it back on any number of ranks. */
export class Checkpoints {
  /** Those of the checkpoint that was restored. */
  samples: Samples | undefined;

  constructor(
    private readonly given: Run,
    private readonly folder: Plan['folder'],
    private readonly access: FileAccess,
    private readonly ladder?: Ladder,
  ) {}

  private get run(): Run {
    return this.ladder?.run ?? this.given;
  }

  /** Rank 0 passes the history and the samples. */
  async save(history?: History, samples?: Samples): Promise<void> {
    const { theCase, errors, simulation, control } = this.run;
    const { solution, earlier, counts, freeBodies } = simulation!;
    // Slabs that adapt may reach several checkpoints between two rows.
    const checkpoint = new Checkpoint(this.folder.path, counts.slabs + (control ? counts.innerSlabs : 0));
    const snapshot = [...takeSnapshot(solution), ...(earlier ? arraysOfPast(earlier) : [])];
    const parts = await this.access.writeEach(snapshot, (arrays, rank) => checkpoint.writePart(rank, arrays));
    if (!history) return;
    history.flush();
    const state: State = {
      time: solution.time,
      cutTime: solution.epoch.cutTime,
      heedsGaps: solution.epoch.gaps !== undefined,
      earlier: earlier && stateOfPast(earlier),
      ...history.mark,
      counts,
      accumulatedError: errors?.accumulated ?? 0,
      warnings: this.run.problem.warnings.list,
      ranges: simulation!.bounds.ranges,
      ladder: this.ladder?.state,
      selfCheck: this.run.selfCheck?.state,
      stepControl: control?.state,
      elastic: elasticStateOf(this.run.problem.bodies),
      coupling: freeBodies?.state,
      lumped: solution.lumpedStates,
      samples: samples && { settings: samples.settings, part: checkpoint.writePart(parts.length, samples.arrays) },
      case: theCase.source.data,
      tables: tablesOfMotions(theCase),
    };
    checkpoint.commit({ state, parts });
  }

  /** Puts the run where the last whole checkpoint was taken. Gives nothing if it has to begin anew. */
  async restore(note: (text: string) => void): Promise<Mark | undefined> {
    const { comm } = this.run.problem;
    const { path, name } = this.folder;
    const stored = await comm.broadcast(comm.rank === 0 ? Checkpoint.list(path).map(({ slabs }) => slabs) : []);
    const checkpoints = stored.map((slabs) => new Checkpoint(path, slabs));
    for (const [index, checkpoint] of checkpoints.entries()) {
      const { damage, manifest, splits, samples } = await this.inspect(checkpoint);
      if (damage) {
        const next = index + 1 < checkpoints.length ? ' Falling back to the one before.' : '';
        note(`The checkpoint ${name}/${checkpoint.name} is damaged: ${damage}.${next}`);
        continue;
      }
      await this.load(checkpoint, manifest!, splits!);
      this.samples = samples;
      if (comm.rank === 0) {
        discardUnfinished(path);
        for (const damaged of checkpoints.slice(0, index)) damaged.discard();
      }
      return manifest!.state;
    }
    if (checkpoints.length > 0) throw new RunError(`No checkpoint in ${name} is whole. Start anew with cutslab run.`);
    if (comm.rank === 0 && (readStatus(path) ?? 'failed') !== 'failed')
      throw new InputError(`${name} holds no checkpoint to go on from. Start anew with cutslab run.`);
    note('The run had not reached its first checkpoint, and starts from the beginning.');
    return undefined;
  }

  /** Checks every file of a checkpoint, and gives what is needed to cut its mesh. All ranks learn of any damage. */
  private async inspect(
    checkpoint: Checkpoint,
  ): Promise<{ damage?: string; manifest?: Manifest<State>; splits?: number[]; samples?: Samples }> {
    const { comm } = this.run.problem;
    const head = await comm.broadcast(comm.rank === 0 ? unlessDamaged(() => checkpoint.readManifest<State>()) : {});
    const manifest = head.found;
    if (!manifest) return head;
    const own = unlessDamaged(() =>
      this.access
        .deal(manifest.parts.length)
        .flatMap((part) => (part === undefined ? [] : [...checkpoint.readPart(part, manifest)[0]])),
    );
    const samples = await comm.broadcast(comm.rank === 0 ? unlessDamaged(() => samplesOf(checkpoint, manifest)) : {});
    const damage = await comm.reduce(own.damage, (lower, upper) => lower ?? upper);
    return { manifest, splits: own.found, samples: samples.found, damage: damage ?? samples.damage };
  }

  private async load(checkpoint: Checkpoint, manifest: Manifest<State>, alsoSplit: number[]): Promise<void> {
    const { access } = this;
    const { theCase } = this.given;
    const { time, cutTime, counts, accumulatedError, case: data } = manifest.state;
    // Only a resumed run has a case to read on every rank.
    const { compileCase } = await import('../case/compile.js');
    const [before, now] = [compileCase({ ...theCase.source, data }, theCase.tables), theCase].map(fixedParts);
    for (const [name, id] of Object.entries(tablesOfMotions(theCase)))
      [before[`tables.${name}`], now[`tables.${name}`]] = [manifest.state.tables?.[name], id];
    const changed = Object.keys(now).find((key) => !isDeepStrictEqual(before[key], now[key]));
    if (changed) {
      throw new InputError(
        `${theCase.source.path}: ${changed} differs from the checkpoint's, and cannot change during a run. ` +
          'Leave it as it was, or start anew with cutslab run.',
      );
    }
    await this.ladder?.restore(manifest.state.ladder!);
    const { run } = this;
    const { problem } = run;
    run.step = stepAt(time, run.theCase);

    function* snapshots(): Generator<Snapshot | undefined> {
      for (const part of access.deal(manifest.parts.length))
        yield part === undefined ? undefined : checkpoint.readPart(part, manifest);
    }
    const freeBodies = FreeBodies.of(problem);
    if (freeBodies) freeBodies.state = manifest.state.coupling!;
    restoreElastic(problem.bodies, manifest.state.elastic ?? []);
    const { heedsGaps, earlier } = manifest.state;
    const request = { time: cutTime, alsoSplit, ignoresGaps: !heedsGaps, looksBack: earlier !== undefined };
    const epoch = await Epoch.cut(problem, request);
    const solution = await problem.clock.time('checkpoint', () => restoreSnapshots(epoch, time, snapshots()));
    run.simulation = new Simulation(
      problem,
      solution.withLumpedStates(manifest.state.lumped ?? {}),
      { ...NO_COUNTS, ...counts },
      freeBodies,
    );
    run.simulation.bounds.ranges = { ...manifest.state.ranges };
    run.simulation.earlier = earlier && restorePast(earlier, snapshots());
    if (run.selfCheck && manifest.state.selfCheck) run.selfCheck.state = manifest.state.selfCheck;
    if (run.control && manifest.state.stepControl) run.control.state = manifest.state.stepControl;
    problem.warnings.list.push(...(manifest.state.warnings ?? []));
    if (run.errors) run.errors.accumulated = accumulatedError;
  }
}
