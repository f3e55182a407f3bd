import { readFileSync } from 'node:fs';
import { Command, CommanderError } from 'commander';
import { keepEarlySignal } from '../parallel/signals.js';
import { packagePath } from '../support/package.js';
import { reportFailure } from './failure.js';
import { restartIfConfined } from './restart.js';
import { addRunCommands } from './run-commands.js';
import { addToolCommands } from './tool-commands.js';

keepEarlySignal();

// A run goes on when nobody reads its messages any more, as after `| head`.
for (const stream of [process.stdout, process.stderr]) {
  stream.on('error', (error: NodeJS.ErrnoException) => {
    if (error.code !== 'EPIPE') throw error;
  });
}

const { version } = JSON.parse(readFileSync(packagePath('package.json'), 'utf8')) as { version: string };
const program = new Command('cutslab')
  .description('Heat transport and incompressible flow around moving surfaces, with no meshing')
  .version(version)
  .exitOverride();
addRunCommands(program);
addToolCommands(program);

function fail(error: unknown): void {
  // Commander has printed its own message. A wrong command line is wrong input.
  if (error instanceof CommanderError) process.exitCode = error.exitCode === 0 ? 0 : 2;
  else reportFailure(error);
}

if (!restartIfConfined()) program.parseAsync().catch(fail);
