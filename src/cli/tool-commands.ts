// Each action imports its own module, so that no command waits for another's to load.
import { type Command, Option } from 'commander';
import type { CheckOptions } from './check.js';
import type { ConvergeOptions } from './converge.js';
import type { CutOptions } from './cut.js';
import type { InitOptions } from './init.js';
import { collect, countUpTo, parseShare, setOption } from './options.js';
import type { ReportOptions } from './report.js';
import type { SweepOptions } from './sweep.js';

const MOST_CUT_CELLS = 1024;
const MOST_LEVELS = 12;
const MOST_FRAMES = 300;
const MOST_RANKS = 1024;
const STUDY_RANK = 'converge-rank';

export function addToolCommands(program: Command): void {
  program
    .command('init')
    .description('write a case.yaml that runs into the current folder; with no argument, list the examples')
    .argument('[EXAMPLE|SURFACE]', 'the name of an example, or a surface file')
    .addOption(
      new Option('--as <USE>', 'what the part is for (default: stream)').choices(['stream', 'stirrer', 'duct']),
    )
    .option('--overwrite', 'replace the files that are there')
    .action(async (choice: string | undefined, options: InitOptions) =>
      (await import('./init.js')).init(choice, options),
    );

  program
    .command('check')
    .description('read a case, follow its motion and estimate its size, without solving it')
    .argument('<CASE>', 'a YAML or JSON case file')
    .addOption(setOption())
    .option('--draw <FILE>', "write an SVG of the mesh and the bodies' path")
    .action(async (path: string, options: CheckOptions) => (await import('./check.js')).check(path, options));

  program
    .command('cut')
    .description('cut a surface with a grid around it, and print its volume and area')
    .argument('<SURFACE>', 'an STL, OBJ, PLY or STEP file')
    .option('--cells <N>', 'cells along each axis', countUpTo(MOST_CUT_CELLS), 16)
    .option('--json', 'print JSON')
    .action(async (path: string, options: CutOptions) => (await import('./cut.js')).cut(path, options));

  program
    .command('converge')
    .description('halve the cells and the time step again and again, and print how the errors or the loads converge')
    .argument('<CASE>', 'a YAML or JSON case file')
    .option('--levels <K>', "how many meshes, the case's own being the first", countUpTo(MOST_LEVELS), 3)
    .option('-n, --ranks <N>', 'processes to solve on', countUpTo(MOST_RANKS), 1)
    .addOption(setOption())
    .option('--condition', 'add the condition numbers of the mass and stiffness matrices', false)
    .option('--json', 'print JSON')
    .action(async (path: string, options: ConvergeOptions) =>
      (await import('./converge.js')).runStudy(path, options, STUDY_RANK),
    );
  program.command(STUDY_RANK, { hidden: true }).action(async () => (await import('./converge.js')).joinStudy());

  program
    .command('sweep')
    .description('solve a case for all combinations of some values, side by side, and tabulate and plot the results')
    .argument('<CASE>', 'a YAML or JSON case file')
    .requiredOption('--vary <KEY=A,B,...>', 'a key of the case and its values; may be repeated', collect)
    .requiredOption('--out <DIR>', 'the folder for the table and the runs')
    .addOption(setOption())
    .option('-j, --jobs <N>', 'runs at a time (default: what the cores and the memory allow)', countUpTo())
    .option('-n, --ranks <N>', 'processes for each run (default: its share of the cores)', countUpTo(MOST_RANKS))
    .option('--part <K/N>', 'run only the Kth of N parts, and write no table', parseShare)
    .option('--overwrite', 'solve the finished combinations again')
    .option('--no-report', 'do not write a report.html for each run')
    .action(async (path: string, options: SweepOptions) => (await import('./sweep.js')).sweep(path, options));

  program
    .command('report')
    .description('write DIR/report.html from the results so far')
    .argument('<DIR>', 'the output folder of a run')
    .option('--png', 'also write pictures into DIR/frames')
    .addOption(new Option('--field <NAME>', 'what they show: u, speed, pressure or vorticity').implies({ png: true }))
    .option('--frames <N>', 'the most times to show (default: 25 in 2D, 13 in 3D)', countUpTo(MOST_FRAMES))
    .action(async (folder: string, options: ReportOptions) => (await import('./report.js')).report(folder, options));
}
