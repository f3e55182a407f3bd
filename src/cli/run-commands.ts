import { join, parse } from 'node:path';
import { type Command, Option } from 'commander';
import type { Plan } from '../session/plan.js';
import { parseDuration } from './duration.js';
import { type Launch, launch, RANK_COMMAND, takePart } from './launch.js';
import { countUpTo, setOption } from './options.js';

interface Options extends Launch {
  out?: string;
  set?: string[];
  overwrite?: boolean;
  walltime?: number;
  report: boolean;
}

interface Meeting {
  keyFile: string;
  listen: string;
  ranks: number;
  resume?: boolean;
}

const DEFAULT_PORT = 7373;

const ranksOption = (description: string): Option => new Option('-n, --ranks <N>', description).argParser(countUpTo());

function withJoining(command: Command): Command {
  return command
    .option('--network <INTERFACE>', 'the network interface or address to use between hosts')
    .option('--start-timeout <TIME>', 'how long to wait for all ranks to join (default: 5m)', parseDuration);
}

function withLeading(command: Command): Command {
  return withJoining(
    command
      .addOption(setOption())
      .option('--no-report', 'do not write report.html at the end')
      .option('--walltime <TIME>', 'checkpoint and stop before this time is up: 90s, 1h30m or 01:30:00', parseDuration),
  ).option('--silence-timeout <TIME>', 'how long a rank may give no sign of life (default: 60s)', parseDuration);
}

function withOutput(command: Command): Command {
  return command
    .option('--out <DIR>', 'the output folder (default: out/NAME-OF-CASE)')
    .option('--overwrite', 'replace the results of an earlier run');
}

const folderFor = (path: string, { out }: Options): string => out ?? join('out', parse(path).name);

// The case's reader is loaded late, so that the other ranks can be started first.
async function planRun(path: string, options: Options): Promise<Plan> {
  const plans = await import('../session/plan.js');
  return plans.planRun(path, folderFor(path, options), options);
}

async function planResume(folder: string, options: Options): Promise<Plan> {
  const plans = await import('../session/plan.js');
  return plans.planResume(folder, options);
}

export function addRunCommands(program: Command): void {
  const processes = 'the number of processes (default: what suits the machine and the case)';

  withLeading(withOutput(program.command('run').addOption(ranksOption(processes))))
    .description('solve a case; under srun or mpirun, each process is one rank')
    .argument('<CASE>', 'a YAML or JSON case file')
    .action((path: string, options: Options) =>
      launch(folderFor(path, options), () => planRun(path, options), options),
    );

  withLeading(program.command('resume').addOption(ranksOption(processes)))
    .description('go on from the last checkpoint, on any number of ranks')
    .argument('<DIR>', 'the output folder of the run')
    .action((folder: string, options: Options) => launch(folder, () => planResume(folder, options), options));

  program.command(RANK_COMMAND, { hidden: true }).action(() => takePart({ kind: 'spawned' }));

  withLeading(withOutput(program.command('coordinator')))
    .description('solve a case as rank 0, with workers that need no shared folder')
    .argument('<CASE>', 'a case file, or with --resume the output folder of a run')
    .addOption(ranksOption('the number of workers, plus one').makeOptionMandatory())
    .requiredOption('--key-file <FILE>', "the job's key, which is made if there is none")
    .option('--listen <HOST:PORT>', 'where to wait for the workers', `*:${DEFAULT_PORT}`)
    .addOption(new Option('--resume', 'go on from the last checkpoint').conflicts(['out', 'overwrite']))
    .action(async (path: string, options: Options & Meeting) => {
      const { ranks, listen, keyFile, network, resume } = options;
      const plan = await (resume ? planResume : planRun)(path, options);
      return takePart({ kind: 'coordinator', ranks, listen, keyFile, network }, async () => plan, options);
    });

  withJoining(program.command('worker'))
    .description("join a coordinator's job as one rank")
    .argument('<HOST:PORT>', "the coordinator's address")
    .requiredOption('--key-file <FILE>', "a copy of the coordinator's key file")
    .action((coordinator: string, options: Launch & Pick<Meeting, 'keyFile'>) =>
      takePart({ kind: 'worker', coordinator, keyFile: options.keyFile, network: options.network }, undefined, options),
    );
}
