// Measures the transport between two network namespaces, which is TCP with CURVE.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { projectPath } from '../lib/cutslab.js';

export interface Link {
  /** From sending a short message to its arrival in the program of a rank that waits for it. */
  readonly latencySeconds: number;
  /** The processor time that a rank spends on sending one short message and receiving another, in a burst of them. */
  readonly secondsPerMessage: number;
  /** The same per byte of long messages. */
  readonly secondsPerByte: number;
}

const ip = (line: string): unknown => execFileSync('ip', line.split(' '));

/** It needs root, and Debian's iproute2. */
export async function measureLink(): Promise<Link> {
  const spaces = [0, 1].map((rank) => `cutslab-link-${process.pid}-${rank}`);
  const folder = mkdtempSync(join(tmpdir(), 'cutslab-link-'));
  const made: string[] = [];
  try {
    for (const space of spaces) {
      ip(`netns add ${space}`);
      made.push(space);
    }
    ip(`-n ${spaces[0]} link add eth0 type veth peer name eth0 netns ${spaces[1]}`);
    const outputs = spaces.map(async (space, rank) => {
      ip(`-n ${space} address add 10.0.0.${rank + 1}/24 dev eth0`);
      for (const link of ['lo', 'eth0']) ip(`-n ${space} link set ${link} up`);
      const program = [
        process.execPath,
        '--import',
        import.meta.resolve('tsx'),
        projectPath('scripts/cluster/link-end.ts'),
      ];
      const child = spawn('ip', ['netns', 'exec', space, ...program, `${rank}`, folder], {
        stdio: ['ignore', 'pipe', 'inherit'],
      });
      const [output] = await Promise.all([text(child.stdout), once(child, 'close')]);
      return output;
    });
    return JSON.parse((await Promise.all(outputs))[0]) as Link;
  } finally {
    for (const space of made) ip(`netns delete ${space}`);
    rmSync(folder, { recursive: true });
  }
}
