import { compileCase } from '../case/compile.js';
import { readCaseFile } from '../case/load.js';
import { checkCase } from '../inspection/check.js';
import { sketch } from '../inspection/sketch.js';
import { writeWhole } from '../output/files.js';
import { InputError } from '../support/errors.js';

export interface CheckOptions {
  readonly set?: string[];
  readonly draw?: string;
}

export async function check(path: string, { set, draw }: CheckOptions): Promise<void> {
  // Also a guard against `--draw case.yaml`.
  if (draw !== undefined && !/\.svg$/i.test(draw))
    throw new InputError(`--draw ${draw}: give a name that ends in .svg.`);
  const theCase = compileCase(readCaseFile(path, set));
  const findings = await checkCase(theCase, console.error);
  for (const fact of findings.facts) console.log(fact);
  if (draw) writeWhole(draw, [sketch(theCase, findings)]);
}
