// One rank of a test job. Its argument is JSON: the start, the options, and the name of a program below.
import { writeSync } from 'node:fs';
import { exitStatus, launcherPlace, QuietExit, runJob } from '../../src/parallel/job.js';
import { InputError, RunError } from '../../src/support/errors.js';

const { start, options, program, culprit, error: errorKind, asLibrary } = JSON.parse(process.argv[2]);

const say = (fields) => writeSync(1, `${JSON.stringify(fields)}\n`);

function compute(seconds) {
  for (const end = performance.now() + 1000 * seconds; performance.now() < end;)
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 5);
}

async function announce(comm) {
  const pids = await comm.gather(process.pid);
  if (comm.rank === 0) say({ pids });
}

const programs = {
  async sum({ comm }) {
    const [sum] = await comm.sum([comm.rank + 1]);
    const sockets = await comm.gather(comm.traffic.sockets);
    if (comm.rank === 0) say({ sum, sockets });
  },
  async throws({ comm }) {
    await announce(comm);
    const Kind = { InputError, RunError, TypeError }[errorKind];
    if (culprit === undefined || comm.rank === culprit) throw new Kind('no such luck');
    await comm.receive(culprit);
  },
  async waits({ comm }) {
    await announce(comm);
    await comm.receive((comm.rank + 1) % comm.size);
  },
  async computes({ comm }) {
    await announce(comm);
    compute(600);
  },
  async computesAWhile({ comm }) {
    await announce(comm);
    if (comm.rank === 0) compute(4);
    await comm.barrier();
  },
  async dawdles({ comm }) {
    for (let rank = 0; rank < comm.size; rank++) {
      if (comm.rank === rank) compute(1.5 * options.silenceTimeout);
      await comm.any(false);
    }
  },
  async stops({ comm, stopRequested }) {
    await announce(comm);
    let signal;
    while (!(signal = await comm.reduce(await stopRequested(), (a, b) => a ?? b))) compute(0.01);
    if (comm.rank === 0) say({ signal });
  },
  async ignoresStop(job) {
    await programs.stops(job);
    await new Promise((resolve) => setTimeout(resolve, 200));
    say({ computing: true });
    compute(600);
  },
};

function report(error, aborted) {
  if (!(error instanceof QuietExit)) say({ error: error.constructor.name, message: error.message, aborted });
  process.exitCode = exitStatus(error);
}

if (start.kind === 'launcher') start.place = launcherPlace(process.env);
if (start.kind === 'local') {
  start.script ??= process.argv[1];
  start.args = [JSON.stringify({ ...JSON.parse(process.argv[2]), start: { kind: 'spawned' } })];
}
const onAbort = asLibrary ? undefined : (error) => report(error, true);
await runJob(start, programs[program], { ...options, onAbort }).catch(report);
