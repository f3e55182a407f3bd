import { Groups } from '../support/groups.js';
import type { Channel } from './communicator.js';

/**
 * Runs tasks side by side that all send and receive in the same order, with their like messages joined into one. A
 * message takes far longer to arrive than to fill. What a task sends is not copied, so it must leave that as it is.
 */
export async function inLanes(channel: Channel, tasks: readonly ((lane: Channel) => Promise<void>)[]): Promise<void> {
  // By rank, the joined messages in their order.
  const outgoing = new Groups<{ parts: unknown[]; count: number }>();
  const incoming = new Groups<Promise<unknown[]>>();
  const laneOf = (lane: number): Channel => {
    const [sent, received]: number[][] = [[], []];
    const next = <T>(turns: number[], messages: Groups<T>, rank: number, open: () => T): T => {
      const turn = (turns[rank] = (turns[rank] ?? -1) + 1);
      if (turn === (messages.get(rank)?.length ?? 0)) messages.add(rank, open());
      return messages.get(rank)![turn];
    };
    return {
      send(to, message) {
        const joined = next(sent, outgoing, to, () => ({ parts: [], count: 0 }));
        joined.parts[lane] = message;
        if (++joined.count === tasks.length) channel.send(to, joined.parts);
      },
      receive: async <T>(from: number) =>
        (await next(received, incoming, from, () => channel.receive(from)))[lane] as T,
    };
  };
  await Promise.all(tasks.map((task, lane) => task(laneOf(lane))));
}
