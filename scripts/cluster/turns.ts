import { setImmediate } from 'node:timers/promises';
import { Communicator } from '../../src/parallel/communicator.js';
import { runLocally } from '../../src/parallel/local.js';
import { type Usage, usageOf } from '../../src/parallel/usage.js';

/**
 * Runs `program` once per rank in this process, one rank at a time, so that each can be charged its processor time. That is
 * the time of its computing alone: real ranks also compile the same code once each, and spend time on their messages.
 */
export function runInTurns<T>(
  size: number,
  program: (comm: Communicator, usage: () => Usage) => Promise<T>,
): Promise<T[]> {
  const charged = new Float64Array(size + 1);
  const nobody = size;
  let [running, since] = [nobody, processorSeconds()];
  const switchTo = (rank: number): void => {
    const now = processorSeconds();
    charged[running] += now - since;
    [running, since] = [rank, now];
  };
  return runLocally(size, async (local) => {
    const { rank } = local;
    // Node runs all that one immediate has set going before it takes the next.
    const awaitTurn = async (): Promise<void> => {
      await setImmediate();
      switchTo(rank);
      // A tick that a promise asks for comes after all promises that are ready.
      process.nextTick(switchTo, nobody);
    };
    const comm = new Communicator({
      rank,
      size,
      get traffic() {
        return local.traffic;
      },
      send(to, message) {
        switchTo(nobody);
        local.send(to, message);
        switchTo(rank);
      },
      receive: (from) => local.receive(from).finally(awaitTurn),
    });
    await awaitTurn();
    return program(comm, () => {
      switchTo(rank);
      return { ...usageOf(comm), cpuSeconds: charged[rank] };
    });
  });
}

function processorSeconds(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1e6;
}
