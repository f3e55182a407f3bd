import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { scratch, start } from '../cli/cutslab.js';

const ip = (line) => execFileSync('ip', line.split(' '));

/** Hosts with these names, as network namespaces on a bridge that leads nowhere else. They last for one test. */
export function createHosts(names) {
  const [hub, ...spaces] = ['hub', ...names].map((name) => `cutslab-${process.pid}-${name}`);
  for (const space of [hub, ...spaces]) {
    ip(`netns add ${space}`);
    onTestFinished(() => void ip(`netns delete ${space}`));
  }
  ip(`-n ${hub} link add hub up type bridge`);
  const hostsFile = join(scratch(), 'hosts');
  const address = (i) => `10.0.0.${i + 1}`;
  writeFileSync(hostsFile, names.map((name, i) => `${address(i)} ${name}\n`).join(''));

  return spaces.map((space, i) => {
    ip(`-n ${hub} link add port${i} up master hub type veth peer name eth0 netns ${space}`);
    ip(`-n ${space} address add ${address(i)}/24 dev eth0`);
    for (const link of ['lo', 'eth0']) ip(`-n ${space} link set ${link} up`);
    return {
      unplug: () => ip(`-n ${hub} link set port${i} down`),
      /** Isolated hosts reach only those that are not. */
      isolate: () => ip(`-n ${hub} link set port${i} type bridge_slave isolated on`),
      /** Starts cutslab. As in a container, /mnt holds only the `volumes`, given as in a Compose file. */
      cutslab(args, { volumes = [], env } = {}) {
        const mounts = volumes.map(
          ({ source, target, read_only }) =>
            `mkdir ${target} && mount --bind -o ${read_only ? 'ro' : 'rw'} ${source} ${target}`,
        );
        const steps = [
          `hostname ${names[i]}`,
          `mount --bind ${hostsFile} /etc/hosts`,
          'mount -t tmpfs tmpfs /mnt',
          ...mounts,
          'exec cutslab "$@"',
        ];
        const command = ['unshare', '--uts', 'sh', '-c', steps.join(' && '), 'sh', ...args];
        return start('ip', ['netns', 'exec', space, ...command], { env: { ...process.env, ...env } });
      },
    };
  });
}
