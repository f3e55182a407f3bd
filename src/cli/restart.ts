import { spawn } from 'node:child_process';
import { addressSpace } from '../parallel/resources.js';
import { STOP_SIGNALS } from '../parallel/signals.js';

/** With it, WebAssembly checks its addresses, in place of reserving 10 GiB around each memory to trap them. */
const NO_RESERVATIONS = '--disable-wasm-trap-handler';
/** Enough for the reservations of the kernels and of the STEP reader, and for Node itself. */
const AMPLE_BYTES = 32 * 2 ** 30;
const RESTARTED = 'CUTSLAB_RESTARTED';

/**
 * Under a low `ulimit -v`, as on login nodes, hands the command to a Node that needs less address space, and tells
 * whether it did. Node takes the option only as it starts.
 */
export function restartIfConfined(): boolean {
  if (process.env[RESTARTED] && process.channel) {
    // Whoever kills the first process means this one.
    process.on('disconnect', () => process.kill(process.pid, 'SIGKILL')).channel!.unref();
  }
  const hasOption = [...process.execArgv, process.env.NODE_OPTIONS].some((text) => text?.includes(NO_RESERVATIONS));
  if (hasOption || addressSpace() >= AMPLE_BYTES) return false;

  const child = spawn(process.execPath, [NO_RESERVATIONS, ...process.execArgv, ...process.argv.slice(1)], {
    stdio: ['inherit', 'inherit', 'inherit', 'ipc'],
    // The C library reserves 64 MiB for each thread that allocates, unless they share.
    env: { MALLOC_ARENA_MAX: '2', ...process.env, [RESTARTED]: 'yes' },
  });
  for (const signal of STOP_SIGNALS) process.on(signal, () => child.kill(signal));
  child.on('exit', (status, signal) => {
    if (!signal) process.exit(status);
    process.removeAllListeners(signal).kill(process.pid, signal);
  });
  return true;
}
