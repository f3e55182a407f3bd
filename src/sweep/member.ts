// One run of a sweep: what its folder holds, and what is left to do.
import { join } from 'node:path';
import type { Case, CaseSource } from '../case/case.js';
import { compileCase } from '../case/compile.js';
import { applyOverride } from '../case/override.js';
import { Checkpoint } from '../output/checkpoint.js';
import { holdsCase } from '../output/saved-case.js';
import { readStatus, type Summary } from '../output/summary.js';
import { InputError } from '../support/errors.js';
import type { Combination } from './combinations.js';

export interface Member extends Combination {
  readonly folder: string;
  /** None if the combination is no valid case. */
  readonly theCase?: Case;
  /** Whether it goes on from a checkpoint. */
  readonly resumes: boolean;
  status: Summary['status'] | 'waiting';
  /** Why it has failed. */
  message?: string;
}

/** Results of another case are only replaced if `overwrite` allows it, or if that run has failed. */
export function memberOf(combination: Combination, base: CaseSource, out: string, overwrite: boolean): Member {
  const folder = join(out, combination.name);
  const member: Member = { ...combination, folder, resumes: false, status: 'waiting' };
  let theCase: Case;
  let isSameCase: boolean;
  try {
    theCase = compileCase(combination.overrides.reduce(applyOverride, base));
    isSameCase = holdsCase(folder, theCase.source);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { ...member, status: 'failed', message: error.message };
  }
  const status = readStatus(folder);
  const hasCheckpoint = Checkpoint.list(folder).length > 0;
  if (overwrite || status === 'failed' || (status !== 'finished' && !hasCheckpoint)) return { ...member, theCase };
  if (!isSameCase) {
    throw new InputError(
      `${folder} holds the results of another case: the case, one of its files or --set has changed. ` +
        'Replace all results with --overwrite, or choose another folder with --out.',
    );
  }
  return status === 'finished' ? { ...member, theCase, status } : { ...member, theCase, resumes: true };
}
