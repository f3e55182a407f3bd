import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { basename, extname, isAbsolute, join, relative, sep } from 'node:path';
import { compileCase } from '../case/compile.js';
import { readCaseFile } from '../case/load.js';
import { caseJsonSchema } from '../case/schema.js';
import { writeWhole } from '../output/files.js';
import { suggestion } from '../schema/words.js';
import { STARTERS, type Use } from '../starter/starters.js';
import { InputError } from '../support/errors.js';
import { packagePath } from '../support/package.js';

const EXAMPLES = packagePath('jobs');
const CASE = 'case.yaml';
const SCHEMA = 'case.schema.json';

export interface InitOptions {
  readonly as?: Use;
  readonly overwrite?: boolean;
}

/** A case's text, and the content of the surfaces that it names, by their paths. */
interface Draft {
  readonly text: string;
  readonly surfaces: [path: string, content: Buffer][];
}

const examplePath = (name: string): string => join(EXAMPLES, `${name}.yaml`);
const exampleNames = (): string[] => readdirSync(EXAMPLES).flatMap((file) => /^(.*)\.yaml$/.exec(file)?.[1] ?? []);
const isFile = (path: string): boolean => existsSync(path) && statSync(path).isFile();

function listExamples(): void {
  const names = exampleNames();
  const width = Math.max(...names.map(({ length }) => length));
  for (const name of names) {
    const comment = /^(#.*\n)*/.exec(readFileSync(examplePath(name), 'utf8'))![0].replace(/\s*^#\s*/gm, ' ');
    console.log(`${name.padEnd(width)}  ${comment.trim().replace(/(?<=\.) .*/, '')}`);
  }
  console.error('\nStart from one with: cutslab init NAME. Or from your own surface: cutslab init part.stl');
}

function fromExample(name: string): Draft {
  const path = examplePath(name);
  const files = compileCase(readCaseFile(path)).bodies.flatMap(({ file }) => file ?? []);
  return {
    text: readFileSync(path, 'utf8'),
    surfaces: files.map((file) => [file, readFileSync(join(EXAMPLES, file))]),
  };
}

/** A surface below the current folder stays where it is. */
async function fromSurface(path: string, use: Use = 'stream'): Promise<Draft> {
  const steps = relative('.', path).split(sep);
  const file = steps[0] === '..' || isAbsolute(steps.join(sep)) ? basename(path) : steps.join('/');
  const { text, notes, repairs, files = {} } = await STARTERS[use]({ path, file });
  for (const repair of repairs) console.error(`${path}: ${repair}`);
  for (const note of notes) console.error(note);
  const made = Object.entries(files).map(([name, content]): Draft['surfaces'][0] => [name, Buffer.from(content)]);
  return { text, surfaces: [[file, readFileSync(path)], ...made] };
}

async function draftFor(choice: string, use?: Use): Promise<Draft> {
  const names = exampleNames();
  const name = choice.replace(/\.yaml$/, '');
  if (names.includes(name) && use) throw new InputError(`--as is for a surface, and ${name} is an example.`);
  if (names.includes(name)) return fromExample(name);
  if (extname(choice) !== '' || isFile(choice)) return fromSurface(choice, use);
  throw new InputError(`${choice} is neither a surface file nor an example. ${suggestion(choice, names)}`);
}

/** Writes a case, its surfaces and its schema into the current folder: all of them, or none if one is in the way. */
export async function init(choice: string | undefined, { as: use, overwrite }: InitOptions): Promise<void> {
  if (choice === undefined && use) throw new InputError(`Name the surface: cutslab init part.stl --as ${use}`);
  if (choice === undefined) return listExamples();
  const { text, surfaces } = await draftFor(choice, use);
  const files = new Map<string, Buffer>([
    [CASE, Buffer.from(`# yaml-language-server: $schema=${SCHEMA}\n${text}`)],
    [SCHEMA, Buffer.from(`${JSON.stringify(caseJsonSchema())}\n`)],
    ...surfaces,
  ]);
  const changed = [...files].filter(([path, bytes]) => !(isFile(path) && readFileSync(path).equals(bytes)));
  const inTheWay = changed.find(([path]) => existsSync(path));
  if (inTheWay && !overwrite)
    throw new InputError(`${inTheWay[0]} is here already. Replace it with --overwrite, or use another folder.`);
  for (const [path, bytes] of changed) writeWhole(path, [bytes]);
  const done = changed.length > 0 ? `Wrote ${changed.map(([path]) => path).join(', ')}` : `${CASE} is as it should be`;
  console.error(`${done}. Solve it with: cutslab run ${CASE}`);
}
