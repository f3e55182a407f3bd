// Lists the validations, or runs them by name: npm run validate -- --help
// To add some, put a file in suites/ whose default export is a `Suite`.
import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { program } from 'commander';
import { projectPath } from '../lib/cutslab.js';
import { replaceSection } from '../lib/markdown.js';
import { tableOf } from './findings.js';
import { loadValidations, type NamedValidation } from './validation.js';

const options = program
  .name('npm run validate --')
  .description('Runs validations, writes their tables into the docs, and exits with 1 on a miss.')
  .argument('[names...]', 'validations, suites of them, or "all"; without any, they are listed')
  .option('--data <folder>', 'holds the reference data, which the list names')
  .option('--docs <folder>', 'where the pages with the tables are', projectPath('docs'))
  .parse()
  .opts<{ data?: string; docs: string }>();

function list(validations: readonly NamedValidation[]): void {
  const width = Math.max(...validations.map(({ name }) => name.length));
  for (const [k, { suite, name, about, data }] of validations.entries()) {
    if (suite !== validations[k - 1]?.suite) console.log(suite);
    console.log(`  ${name.padEnd(width)}  ${about}${data ? ` (needs ${data.join(', ')})` : ''}`);
  }
}

function select(validations: readonly NamedValidation[], asked: string): NamedValidation[] {
  const named = validations.filter(({ name }) => name === asked);
  const chosen = named.length > 0 ? named : validations.filter(({ suite }) => asked === suite || asked === 'all');
  if (chosen.length === 0) program.error(`There is no validation or suite "${asked}". Give no name to list them.`);
  return chosen;
}

function dataOf({ name, data = [] }: NamedValidation): string[] {
  return data.map((file) => {
    if (options.data === undefined) program.error(`${name} needs --data, a folder that holds ${file}.`);
    const path = resolve(options.data!, file);
    if (!existsSync(path)) program.error(`${name} needs ${path}, which does not exist.`);
    return path;
  });
}

/** Whether all that the validation requires is met. */
async function validate({ name, page, run }: NamedValidation, data: string[]): Promise<boolean> {
  const found = await run(...data);
  if (found.length === 0) throw new Error('It measured nothing.');
  const table = tableOf(found);
  console.log(`${name}\n${table}\n`);
  if (page) await replaceSection(join(options.docs, page), name, table);
  return found.every(({ met }) => met);
}

const validations = await loadValidations();
if (program.args.length === 0) list(validations);

const chosen = [...new Set(program.args.flatMap((asked) => select(validations, asked)))];
// Missing data is reported before any long run.
const data = chosen.map(dataOf);
for (const [k, validation] of chosen.entries()) {
  const fault = await validate(validation, data[k]).then(
    (met) => (met ? undefined : `Missed: ${validation.name}`),
    (error: Error) => `Failed: ${validation.name}: ${error.message}`,
  );
  if (fault === undefined) continue;
  console.error(fault);
  process.exitCode = 1;
}
