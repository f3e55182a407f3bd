// Feeds mutated inputs to the parsers, and fails on a hang or on any error but an InputError.
// npx tsx scripts/fuzz/main.ts [SECONDS] [SEED]
import { fork } from 'node:child_process';
import { mkdtempSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { mutate, seededRandom } from './mutate.js';
import { TARGETS } from './targets.js';
import type { Outcome, Trial } from './worker.js';

const HANG_SECONDS = 20;

const [seconds = 60, seed = 1] = process.argv.slice(2).map(Number);
const random = seededRandom(seed);
// Only another process can be stopped in the middle of a loop.
const worker = fork(new URL('./worker.ts', import.meta.url), { serialization: 'advanced' });

function attempt(trial: Trial): Promise<Outcome> {
  return new Promise((resolve) => {
    const settle = (outcome: Outcome): void => {
      clearTimeout(timer);
      worker.off('message', settle).off('exit', died);
      resolve(outcome);
    };
    const died = (): void => settle({ failure: 'the process died' });
    const timer = setTimeout(settle, 1000 * HANG_SECONDS, { failure: `no answer in ${HANG_SECONDS} s` });
    worker.on('message', settle).on('exit', died).send(trial);
  });
}

const names = Object.keys(TARGETS);
const tally = Object.fromEntries(names.map((name) => [name, { accepted: 0, refused: 0 }]));
for (const end = Date.now() + 1000 * seconds; Date.now() < end;) {
  const target = names[random(names.length)];
  const { samples, tokens } = TARGETS[target];
  const input = mutate(samples[random(samples.length)], tokens, random);
  const outcome = await attempt({ target, input });
  if (typeof outcome === 'string') {
    tally[target][outcome]++;
    continue;
  }
  const path = join(mkdtempSync(join(tmpdir(), 'cutslab-fuzz-')), target);
  writeFileSync(path, input);
  console.error(`The ${target} parser failed on ${path}: ${outcome.failure}`);
  process.exitCode = 1;
  break;
}
worker.kill('SIGKILL');
console.table(tally);
