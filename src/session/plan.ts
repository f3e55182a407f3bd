import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import type { Case } from '../case/case.js';
import { compileCase } from '../case/compile.js';
import { readCaseFile } from '../case/load.js';
import { applyOverride } from '../case/override.js';
import { findResults, OUTPUT } from '../output/folder.js';
import { InputError } from '../support/errors.js';
import { rounded } from '../support/wording.js';

/** What the user has asked for: plain data that rank 0 sends to the others. */
export interface Plan {
  readonly theCase: Case;
  /** The output folder: its absolute path, and its name in messages. */
  readonly folder: { readonly path: string; readonly name: string };
  readonly resume: boolean;
  /** Seconds from the start of rank 0 by which the run must have stopped. */
  readonly walltime?: number;
  /** Whether a finished run writes report.html. */
  readonly report: boolean;
  /** Sentences for the user. */
  readonly notes: readonly string[];
}

interface Options {
  /** Overrides of the form `a.b=VALUE`. */
  readonly set?: readonly string[];
  readonly overwrite?: boolean;
  readonly walltime?: number;
  readonly report?: boolean;
}

/** A step's length counts as kept if it changes by less than this share. */
const SAME_STEP = 1e-9;

export function planRun(path: string, folder: string, { set, overwrite, walltime, report = true }: Options): Plan {
  const theCase = compileCase(readCaseFile(path, set));
  if (findResults(folder).length > 0 && !overwrite) {
    throw new InputError(
      `${folder} holds the results of another run. Replace them with --overwrite, choose another folder with --out, ` +
        `or go on with: cutslab resume ${folder}`,
    );
  }
  return { theCase, folder: { path: resolve(folder), name: folder }, resume: false, walltime, report, notes: [] };
}

/** Takes up the case that a run has saved. A new end time alone changes the number of steps, not their length. */
export function planResume(folder: string, { set = [], walltime, report = true }: Options): Plan {
  const path = join(folder, OUTPUT.case);
  if (!existsSync(path))
    throw new InputError(`${folder} holds no run to resume: it has no ${OUTPUT.case}. Give a run's output folder.`);
  const saved = readCaseFile(path);
  let source = set.reduce(applyOverride, saved);
  const [before, after] = [saved, source].map((version) => compileCase(version).time);
  if (!before && set.length > 0)
    throw new InputError(`${path}: a steady run cannot go on with other settings. Solve it anew with cutslab run.`);

  const notes: string[] = [];
  const setsSteps = set.some((override) => /^\s*time\s*(\.steps\s*)?=/.test(override));
  if (before && after && !after.isFree && after.end !== before.end && after.steps === before.steps && !setsSteps) {
    const exact = (after.end / before.end) * before.steps;
    const steps = Math.ceil(exact * (1 - SAME_STEP));
    source = applyOverride(source, `time.steps=${steps}`);
    if (steps > exact * (1 + SAME_STEP)) {
      const [from, to] = [before.end / before.steps, after.end / steps].map((step) => rounded(step, 6));
      notes.push(`The new end time is no multiple of the step ${from}, which is shortened to ${to}.`);
    }
  }
  const theCase = compileCase(source);
  return { theCase, folder: { path: resolve(folder), name: folder }, resume: true, walltime, report, notes };
}
