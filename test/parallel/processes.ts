import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync, mkdirSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { createInterface } from 'node:readline';
import ts from 'typescript';
import { afterAll, beforeAll, vi } from 'vitest';

let root;
const started = [];

// Plain JavaScript, since a loader in every thread of every rank would take most of the tests' time.
beforeAll(() => {
  root = mkdtempSync(join(tmpdir(), 'cutslab-ranks-'));
  const sources = readdirSync('src/parallel', { recursive: true }).map((name) => join('src/parallel', name));
  for (const source of [
    ...sources.filter((name) => name.endsWith('.ts')),
    'src/support/errors.ts',
    'test/parallel/rank.ts',
  ]) {
    const target = join(root, source.replace(/ts$/, 'js'));
    mkdirSync(dirname(target), { recursive: true });
    writeFileSync(target, ts.transpile(readFileSync(source, 'utf8'), { target: 'es2023', module: 'esnext' }));
  }
  writeFileSync(join(root, 'package.json'), '{"type": "module"}');
  symlinkSync(resolve('node_modules'), join(root, 'node_modules'));
});
afterAll(() => {
  for (const child of started) child.kill('SIGKILL');
  rmSync(root, { recursive: true });
});

export const newFolder = () => mkdtempSync(join(root, 'job-'));

/** Starts rank.ts. `done` waits until it and all processes that share its output have ended. */
export function startRank(settings, env = {}) {
  const child = spawn(process.execPath, [join(root, 'test/parallel/rank.js'), JSON.stringify(settings)], { env });
  started.push(child);
  const lines = [];
  let stderr = '';
  createInterface(child.stdout).on('line', (line) => lines.push(JSON.parse(line)));
  child.stderr.on('data', (data) => (stderr += data));
  return {
    pid: child.pid,
    said: (key) => vi.waitUntil(() => lines.find((line) => key in line)?.[key], { timeout: 60_000, interval: 10 }),
    done: once(child, 'close').then(([status, signal]) => ({
      status: status ?? signal,
      stderr,
      errors: lines.filter((line) => line.error),
      ...Object.assign({}, ...lines.filter((line) => !line.error)),
    })),
  };
}

export async function freeAddress() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return `127.0.0.1:${port}`;
}
