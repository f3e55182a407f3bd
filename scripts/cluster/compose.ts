// Solves a case in containers, with docker/compose.yaml.
import { mkdirSync } from 'node:fs';
import { basename, dirname, join, parse, resolve } from 'node:path';
import { program } from 'commander';
import { buildOne, down, type IDockerComposeOptions, upOne } from 'docker-compose';
import { projectPath } from '../lib/cutslab.js';

program
  .name('npm run compose --')
  .argument('<CASE>', 'a case file with its surfaces in or below its folder, or with --resume the folder of a run')
  .argument('[OPTIONS...]', 'after --, further options of `cutslab coordinator`')
  .option('--workers <N>', 'containers beside the coordinator', '1')
  .option('--out <DIR>', 'the output folder (default: out/NAME-OF-CASE)')
  .option('--resume', 'go on from the last checkpoint')
  .option('--standalone', 'call docker-compose in place of docker compose')
  .parse();
const [input, ...further] = program.args;
const { workers, out, resume, standalone } = program.opts<{
  workers: string;
  out?: string;
  resume?: boolean;
  standalone?: boolean;
}>();
if (!/^\d+$/.test(workers)) program.error('--workers takes a whole number.', { exitCode: 2 });

const folder = resolve(resume ? input : (out ?? join('out', parse(input).name)));
const task = resume ? ['/mnt/out', '--resume'] : [`/mnt/case/${basename(input)}`, '--out', '/mnt/out'];
const quoted = (word: string): string => `'${word.replaceAll("'", String.raw`'\''`)}'`;
const project: IDockerComposeOptions = {
  config: projectPath('docker/compose.yaml'),
  composeOptions: ['--project-name', `cutslab-${process.pid}`],
  executable: standalone ? { standalone } : undefined,
  log: true,
  env: {
    ...process.env,
    CUTSLAB_ARGUMENTS: [...task, ...further].map(quoted).join(' '),
    CUTSLAB_RANKS: `${Number(workers) + 1}`,
    CUTSLAB_CASE_FOLDER: resume ? folder : dirname(resolve(input)),
    CUTSLAB_OUT: folder,
    CUTSLAB_USER: process.getuid && `${process.getuid()}:${process.getgid!()}`,
  },
};

function report(failure: unknown): void {
  const { exitCode, message } = failure as { exitCode?: number; message?: string };
  if (message) console.error(`Compose cannot be run: ${message}`);
  process.exitCode ??= exitCode === 2 ? 2 : 1;
}

// Docker would make the folder as root.
mkdirSync(folder, { recursive: true });
// Compose gets a Ctrl-C too, and stops the coordinator in good order. This script stays to clear up.
process.on('SIGINT', () => {});
try {
  await buildOne('coordinator', project);
  await upOne('worker', { ...project, commandOptions: ['--scale', `worker=${workers}`] });
  await upOne('coordinator', {
    ...project,
    commandOptions: ['--abort-on-container-exit', '--exit-code-from', 'coordinator'],
  });
} catch (failure) {
  report(failure);
}
// The key goes with its volume, so that each job has its own.
await down({ ...project, commandOptions: ['--volumes'] }).catch(report);
